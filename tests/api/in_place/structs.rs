//! Fields that JSON does not show in full, names, and a type's own validation.

use std::collections::BTreeMap;
use std::time::Duration;

use indexmap::IndexMap;
use serde::{Deserialize, Deserializer, Serialize};
use serde_json::json;
use serde_with::{DurationSeconds, serde_as};
use typed_json_pointer::jmap::PatchObject;
use typed_json_pointer::{Fields, merge};

use super::{add, cause, patched, refused, remove, replace, transfer};

#[serde_as]
#[derive(Debug, PartialEq, Serialize, Deserialize, Fields)]
pub struct User {
    #[serde(skip_deserializing)]
    pub id: u64,
    pub name: String,
    #[serde(skip_serializing, alias = "pw")]
    pub password_hash: String,
    #[serde(default, alias = "admin")]
    pub is_admin: bool,
    #[serde_as(as = "DurationSeconds<u64>")]
    pub age: Duration,
    pub order: IndexMap<String, u8>,
    pub nickname: Option<Option<String>>,
    pub ratio: f32,
    pub limit: Option<f64>,
    pub devices: Vec<Device>,
    #[serde(flatten)]
    pub extra: BTreeMap<String, u8>,
}

#[derive(Debug, PartialEq, Serialize, Deserialize, Fields)]
pub struct Device {
    #[serde(alias = "label")]
    pub name: String,
    #[serde(default, skip_serializing)]
    pub key: String,
}

pub fn device(name: &str) -> Device {
    Device { name: name.into(), key: format!("key of {name}") }
}

pub fn user() -> User {
    User {
        id: 7,
        name: "Ada".into(),
        password_hash: "hash".into(),
        is_admin: false,
        age: Duration::from_millis(1250),
        order: [("z".into(), 1), ("a".into(), 2)].into(),
        nickname: Some(None),
        ratio: 0.1,
        limit: Some(f64::INFINITY),
        devices: vec![device("a"), device("b")],
        extra: [("k".into(), 1)].into(),
    }
}

/// `==` ignores the order of an `IndexMap`.
#[track_caller]
pub fn assert_same(actual: &User, expected: &User) {
    assert_eq!(format!("{actual:?}"), format!("{expected:?}"));
}

#[test]
fn only_the_named_field_changes_in_each_format() {
    let expected = User { name: "Alan".into(), ..user() };
    assert_same(&patched(user(), &[]), &user());
    assert_same(&patched(user(), &[replace("/name", json!("Alan"))]), &expected);

    let (mut merged, mut updated, change) = (user(), user(), json!({"name": "Alan"}));
    merge::apply_in_place(&mut merged, &change).unwrap();
    serde_json::from_value::<PatchObject>(change).unwrap().apply_in_place(&mut updated).unwrap();
    assert_same(&merged, &expected);
    assert_same(&updated, &expected);
}

#[test]
fn writing_back_what_a_client_has_read_loses_nothing() {
    let plain = || User { nickname: None, limit: None, ..user() };
    let mut sent: serde_json::Value = serde_json::to_string(&plain()).unwrap().parse().unwrap();
    sent["name"] = json!("Alan");
    assert_same(&patched(plain(), &[replace("", sent)]), &User { name: "Alan".into(), ..plain() });
}

#[test]
fn only_the_name_that_serde_writes_is_known() {
    for (operation, expected) in [
        (add("/password_hash", json!(1)), "Dropped /password_hash"),
        (add("/pw", json!(1)), "Dropped /pw"),
        (add("/admin", json!(1)), "Dropped /admin"),
        (replace("/id", json!(8)), "Dropped /id"),
        (remove("/id"), "Dropped /id"),
        (add("/devices/0/key", json!("x")), "Dropped /devices/0/key"),
        (add("/devices/-", json!({"name": "c", "key": "x"})), "Dropped /devices/2/key"),
        (add("/devices/-", json!({"label": "c"})), "Dropped /devices/2/label"),
        (remove("/name"), "Decode "),
        (replace("/ratio", json!(1e39)), "Decode /ratio"),
        (transfer("copy", "/password_hash", "/name"), "Patch /password_hash"),
    ] {
        assert_eq!(cause(&refused(user(), &[replace("/k", json!(2)), operation])), expected);
    }
    let test = |path, value| json!({"op": "test", "path": path, "value": value});
    let reads =
        [test("/id", json!(7)), test("/ratio", json!(0.1)), test("/ratio", json!(0.1_f32 as f64))];
    assert_same(&patched(user(), &reads), &user());
    assert_eq!(patched(user(), &[transfer("copy", "/id", "/j")]).extra["j"], 7);
    assert_eq!(
        merge::apply_in_place(&mut user(), &json!({"pw": null})).unwrap_err().pointer(),
        "/pw"
    );
}

#[test]
fn a_variant_can_change_one_member_at_a_time() {
    #[derive(Debug, PartialEq, Serialize, Deserialize, Fields)]
    #[serde(tag = "type")]
    enum Shape {
        Circle {
            radius: u8,
            #[serde(skip)]
            area: u8,
        },
        Square {
            side: u8,
        },
        #[serde(other)]
        Unknown,
    }
    let circle = || Shape::Circle { radius: 1, area: 3 };
    assert_eq!(
        patched(circle(), &[replace("/radius", json!(2))]),
        Shape::Circle { radius: 2, area: 3 }
    );
    let to_square = [replace("/type", json!("Square")), transfer("move", "/radius", "/side")];
    assert_eq!(patched(circle(), &to_square), Shape::Square { side: 1 });
    assert_eq!(
        cause(&refused(circle(), &[replace("/type", json!("Sqare")), remove("/radius")])),
        "Dropped /type"
    );
    assert_eq!(
        cause(&refused(circle(), &[replace("/type", json!("Unknown"))])),
        "SideEffect /radius"
    );
}

#[derive(Deserialize)]
struct Unchecked {
    low: u8,
    high: u8,
    devices: Vec<Device>,
}

#[test]
fn a_types_own_validation_runs_and_its_other_fields_stay() {
    #[derive(Debug, PartialEq, Serialize, Deserialize, Fields)]
    #[serde(try_from = "Unchecked")]
    struct Converted {
        low: u8,
        high: u8,
        devices: Vec<Device>,
        #[serde(skip)]
        width: u8,
        #[serde(skip)]
        visits: u8,
    }

    impl TryFrom<Unchecked> for Converted {
        type Error = &'static str;

        fn try_from(Unchecked { low, high, devices }: Unchecked) -> Result<Self, Self::Error> {
            Ok(Self { low, high, devices, width: high.checked_sub(low).ok_or("empty")?, visits: 0 })
        }
    }

    #[derive(Debug, PartialEq, Serialize, Fields)]
    struct ByHand {
        low: u8,
        high: u8,
        devices: Vec<Device>,
    }

    impl<'de> Deserialize<'de> for ByHand {
        fn deserialize<D: Deserializer<'de>>(json: D) -> Result<Self, D::Error> {
            let Converted { low, high, devices, .. } = Converted::deserialize(json)?;
            Ok(Self { low, high, devices })
        }
    }

    #[derive(Debug, Serialize, Fields)]
    #[serde(transparent)]
    struct NotEmpty(Vec<u8>);

    impl<'de> Deserialize<'de> for NotEmpty {
        fn deserialize<D: Deserializer<'de>>(json: D) -> Result<Self, D::Error> {
            let items = Some(Vec::deserialize(json)?).filter(|items: &Vec<u8>| !items.is_empty());
            items.map(Self).ok_or_else(|| serde::de::Error::custom("empty"))
        }
    }

    let converted =
        || Converted { low: 1, high: 2, devices: vec![device("a")], width: 1, visits: 9 };
    let renamed = vec![Device { name: "b".into(), ..device("a") }];
    assert_eq!(
        patched(converted(), &[replace("/high", json!(5)), replace("/devices/0/name", json!("b"))]),
        Converted { high: 5, width: 4, devices: renamed, ..converted() }
    );
    let by_hand = || ByHand { low: 1, high: 2, devices: vec![device("a")] };
    assert_eq!(patched(by_hand(), &[replace("/low", json!(0))]), ByHand { low: 0, ..by_hand() });
    for error in [
        refused(converted(), &[replace("/low", json!(3))]),
        refused(by_hand(), &[replace("/low", json!(3))]),
        refused(NotEmpty(vec![1]), &[remove("/0")]),
    ] {
        assert!(error.to_string().ends_with("empty"), "{error}");
    }
}

#[test]
fn a_deserializer_may_borrow_a_string_for_a_moment() {
    #[derive(Debug, PartialEq, Serialize)]
    struct Code(String);

    impl<'de> Deserialize<'de> for Code {
        fn deserialize<D: Deserializer<'de>>(json: D) -> Result<Self, D::Error> {
            <&str>::deserialize(json).map(|text| Self(text.into()))
        }
    }

    #[derive(Debug, PartialEq, Serialize, Deserialize, Fields)]
    struct Country {
        code: Option<Code>,
    }

    let countries = patched(
        vec![Country { code: None }],
        &[add("/0/code", json!("fr")), add("/-", json!({"code": "de"}))],
    );
    assert_eq!(json!(countries), json!([{"code": "fr"}, {"code": "de"}]));
}
