//! A model with every serde attribute that `Fields` follows, and random values and patches for it.
//! All that is serialized survives a round trip.

use std::collections::{BTreeMap, BTreeSet, HashMap, VecDeque};

use serde::{Deserialize, Deserializer, Serialize};
use serde_json::{Value, json};
use serde_with::{DisplayFromStr, serde_as};
use typed_json_pointer::jmap::PatchObject;
use typed_json_pointer::{Fields, Patch, Pointer};

use crate::generate::Seed;
use crate::support::patch;

/// State that serde skips. It is left out of `==`, so that a value equals its round trip.
#[derive(Clone, Copy, Debug, Default)]
pub struct Secret(pub usize);

impl PartialEq for Secret {
    fn eq(&self, _: &Self) -> bool {
        true
    }
}

#[serde_as]
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, Fields)]
#[serde(rename_all = "camelCase")]
pub struct Account {
    pub id: u8,
    #[serde(rename = "a/b")]
    pub display_name: String,
    #[serde(skip)]
    pub secret: Secret,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub pin: Option<u8>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub devices: Vec<Device>,
    #[serde(default = "seven")]
    pub level: u8,
    #[serde_as(as = "DisplayFromStr")]
    pub port: u8,
    #[serde(deserialize_with = "at_most_two")]
    pub queue: VecDeque<Device>,
    pub settings: Settings,
    pub main: Option<Box<Device>>,
    pub by_name: HashMap<String, Device>,
    pub by_number: BTreeMap<u8, Option<String>>,
    pub set: BTreeSet<u8>,
    pub pair: (u8, Device),
    pub grid: [u8; 2],
    pub shapes: Vec<Internal>,
    pub external: External,
    pub adjacent: Adjacent,
    pub untagged: Untagged,
    pub range: Range,
    pub page: Page<Foreign>,
    pub clear: Clear,
    pub open: Open,
    pub any: Value,
    #[serde(flatten)]
    pub audit: Audit,
}

fn seven() -> u8 {
    7
}

fn at_most_two<'de, D: Deserializer<'de>>(json: D) -> Result<VecDeque<Device>, D::Error> {
    let devices = VecDeque::deserialize(json)?;
    if devices.len() > 2 { Err(serde::de::Error::custom("too many")) } else { Ok(devices) }
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, Fields)]
#[serde(deny_unknown_fields)]
pub struct Device {
    pub name: String,
    pub key: Option<u8>,
    #[serde(skip)]
    pub secret: Secret,
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize, Fields)]
#[serde(default)]
pub struct Settings {
    pub level: u8,
    pub name: Option<String>,
    #[serde(skip)]
    pub secret: Secret,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, Fields)]
#[serde(tag = "type", rename_all = "lowercase", rename_all_fields = "lowercase")]
pub enum Internal {
    Dot,
    Circle { level: u8 },
    Ring { level: u8, name: Option<String> },
    Wrapped(Settings),
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, Fields)]
#[serde(rename_all = "lowercase")]
pub enum External {
    Dot,
    Circle { level: u8 },
    Ring(u8, String),
    Wrapped(Device),
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, Fields)]
#[serde(tag = "type", content = "c", rename_all = "lowercase")]
pub enum Adjacent {
    Dot,
    Circle(u8),
    Ring { level: u8 },
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, Fields)]
#[serde(untagged)]
pub enum Untagged {
    Number(u8),
    Both { level: u8, name: String },
    Named { name: String },
    List(Vec<u8>),
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, Fields)]
#[serde(try_from = "Bounds")]
pub struct Range {
    pub low: u8,
    pub high: u8,
}

#[derive(Deserialize)]
struct Bounds {
    low: u8,
    high: u8,
}

impl TryFrom<Bounds> for Range {
    type Error = &'static str;

    fn try_from(Bounds { low, high }: Bounds) -> Result<Self, Self::Error> {
        if low <= high { Ok(Self { low, high }) } else { Err("low is above high") }
    }
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, Fields)]
pub struct Page<T> {
    pub items: Vec<T>,
    #[serde(skip)]
    pub secret: Secret,
}

/// It does not derive `Fields`.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Foreign {
    pub level: u8,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub name: Option<String>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, Fields)]
#[serde(transparent)]
pub struct Clear {
    pub devices: Vec<Device>,
    #[serde(skip)]
    pub secret: Secret,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, Fields)]
pub struct Open {
    pub id: u8,
    #[serde(flatten)]
    pub foreign: Foreign,
    #[serde(flatten)]
    pub rest: BTreeMap<String, u8>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, Fields)]
pub struct Audit {
    pub author: String,
    #[serde(flatten)]
    pub review: Option<Review>,
    #[serde(skip)]
    pub secret: Secret,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, Fields)]
pub struct Review {
    pub low: u8,
    pub high: u8,
}

fn small(seed: &mut Seed) -> u8 {
    seed.below(3) as u8
}

fn text(seed: &mut Seed) -> String {
    seed.pick(&["x", "dot", "circle", "ring", "wrapped", "1"]).into()
}

fn maybe<T>(seed: &mut Seed, make: impl FnOnce(&mut Seed) -> T) -> Option<T> {
    (!seed.one_in(3)).then(|| make(seed))
}

fn some<T, C: FromIterator<T>>(seed: &mut Seed, make: impl Fn(&mut Seed) -> T) -> C {
    (0..seed.below(3)).map(|_| make(seed)).collect()
}

fn secret(seed: &mut Seed) -> Secret {
    Secret(1 + seed.below(1 << 30))
}

fn device(seed: &mut Seed) -> Device {
    Device { name: text(seed), key: maybe(seed, small), secret: secret(seed) }
}

fn settings(seed: &mut Seed) -> Settings {
    Settings { level: small(seed), name: maybe(seed, text), secret: secret(seed) }
}

fn foreign(seed: &mut Seed) -> Foreign {
    Foreign { level: small(seed), name: maybe(seed, text) }
}

pub fn account(seed: &mut Seed) -> Account {
    let (level, name) = (small(seed), text(seed));
    let shapes = [
        Internal::Dot,
        Internal::Circle { level },
        Internal::Ring { level, name: maybe(seed, text) },
        Internal::Wrapped(settings(seed)),
    ];
    let externals = [
        External::Dot,
        External::Circle { level },
        External::Ring(level, text(seed)),
        External::Wrapped(device(seed)),
    ];
    Account {
        id: small(seed),
        display_name: text(seed),
        secret: secret(seed),
        pin: maybe(seed, small),
        devices: some(seed, device),
        level: small(seed),
        port: small(seed),
        queue: some(seed, device),
        settings: settings(seed),
        main: maybe(seed, device).map(Box::new),
        by_name: some(seed, |seed| (text(seed), device(seed))),
        by_number: [(2, None)]
            .into_iter()
            .chain(maybe(seed, |seed| (small(seed), maybe(seed, text))))
            .collect(),
        set: some(seed, small),
        pair: (small(seed), device(seed)),
        grid: [small(seed), small(seed)],
        shapes: some(seed, |seed| seed.pick(&shapes)),
        external: seed.pick(&externals),
        adjacent: seed.pick(&[Adjacent::Dot, Adjacent::Circle(level), Adjacent::Ring { level }]),
        untagged: seed.pick(&[
            Untagged::Number(level),
            Untagged::Both { level, name: name.clone() },
            Untagged::Named { name },
            Untagged::List(vec![level]),
        ]),
        range: Range { low: level, high: level + small(seed) },
        page: Page { items: some(seed, foreign), secret: secret(seed) },
        clear: Clear { devices: some(seed, device), secret: secret(seed) },
        open: Open {
            id: small(seed),
            foreign: foreign(seed),
            rest: some(seed, |seed| (text(seed), small(seed))),
        },
        any: seed.value(2),
        audit: Audit {
            author: text(seed),
            review: maybe(seed, |seed| Review { low: small(seed), high: small(seed) }),
            secret: secret(seed),
        },
    }
}

/// A patch in one of the three formats.
#[derive(Debug)]
pub enum AnyPatch {
    Json(Patch),
    Merge(Value),
    Jmap(PatchObject),
}

/// A place in `doc`, or beside one, with a value that often fits there.
fn write(seed: &mut Seed, doc: &Value, other: &Value) -> (Pointer, Value) {
    let source = if seed.one_in(2) { other } else { doc };
    let mut place = seed.existing(source);
    if seed.one_in(5) {
        place.pop();
        place.push(seed.pick(&[
            "-", "0", "1", "name", "level", "low", "high", "pin", "type", "c", "x", "secret",
        ]));
    }
    let value = match (seed.below(8), place.find(other), place.find(doc)) {
        (0, ..) => Value::Null,
        (1, ..) => seed.value(1),
        (2, _, Some(same)) => same.clone(),
        (3, ..) => text(seed).into(),
        (_, Some(fitting), _) => fitting.clone(),
        _ => {
            let sibling = place.parent().and_then(|parent| (parent / 0).find(other).cloned());
            sibling.unwrap_or_else(|| small(seed).into())
        }
    };
    (place, value)
}

/// A patch that often applies to `doc`.
pub fn any_patch(seed: &mut Seed, doc: &Value) -> AnyPatch {
    let other = json!(account(seed));
    let writes = Vec::from_iter((0..=seed.below(5) / 2).map(|_| write(seed, doc, &other)));
    match seed.below(4) {
        0 => AnyPatch::Merge(writes.into_iter().fold(json!({}), |mut all, (place, value)| {
            let nested =
                place.tokens().rev().fold(value, |inner, token| json!({token.name(): inner}));
            all.as_object_mut().unwrap().extend(nested.as_object().cloned().unwrap_or_default());
            all
        })),
        1 => {
            let mut object = PatchObject::new();
            for (place, value) in writes.into_iter().filter(|(place, _)| !place.is_root()) {
                object.insert(place, value).unwrap();
            }
            AnyPatch::Jmap(object)
        }
        _ => AnyPatch::Json(patch(Value::from_iter(writes.into_iter().map(|(path, value)| {
            let op =
                seed.pick(&["add", "add", "replace", "replace", "remove", "move", "copy", "test"]);
            let from = match path.parent().filter(|_| !seed.one_in(3)) {
                Some(parent) => {
                    parent.concat(&parent.find(doc).map(|it| seed.existing(it)).unwrap_or_default())
                }
                None => seed.existing(doc),
            };
            json!({"op": op, "from": from, "path": path, "value": value})
        })))),
    }
}
