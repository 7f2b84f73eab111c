use std::collections::{BTreeMap, BTreeSet, HashMap};

use serde::{Serialize, Serializer};
use serde_json::value::{RawValue, to_raw_value};
use serde_json::{Value, json};
use typed_json_pointer::pointer;

use crate::generate::{Seed, check};

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
enum Data {
    Unit,
    Numbers(i128, f32, f64, char),
    Newtype(Box<Data>),
    Fields {
        #[serde(rename = "a/b")]
        renamed: Option<Box<Data>>,
        #[serde(skip_serializing_if = "Vec::is_empty")]
        list: Vec<Data>,
        #[serde(flatten)]
        rest: HashMap<&'static str, bool>,
    },
    Pair {
        left: Marker,
        right: Wrapper,
    },
    Keys(BTreeMap<i32, BTreeMap<bool, ()>>),
    Set(BTreeSet<&'static str>),
    Persistent(rpds::RedBlackTreeMap<&'static str, rpds::Vector<Data>>),
    Bytes(#[serde(serialize_with = "as_bytes")] Vec<u8>),
    Raw(Box<RawValue>),
    #[serde(untagged)]
    Json(Value),
}

#[derive(Serialize)]
struct Marker;

#[derive(Serialize)]
struct Wrapper((u8, [u8; 1]));

fn as_bytes<S: Serializer>(bytes: &[u8], serializer: S) -> Result<S::Ok, S::Error> {
    serializer.serialize_bytes(bytes)
}

fn data(seed: &mut Seed, depth: usize) -> Data {
    match seed.below(if depth == 0 { 8 } else { 14 }) {
        0 => Data::Unit,
        1 => Data::Numbers(-5, 0.1, f64::NAN, 'é'),
        2 => Data::Pair { left: Marker, right: Wrapper((1, [2])) },
        3 => Data::Keys([(1, [(true, ())].into()), (-2, [].into())].into()),
        4 => Data::Set([seed.name(), seed.name()].into()),
        5 => Data::Bytes(vec![4, 5]),
        6 => Data::Raw(to_raw_value(&seed.value(2)).unwrap()),
        7 => Data::Json(seed.value(2)),
        8 | 9 => Data::Newtype(Box::new(data(seed, depth - 1))),
        10 | 11 => Data::Persistent(
            [(seed.name(), (0..2).map(|_| data(seed, depth - 1)).collect())].into_iter().collect(),
        ),
        _ => Data::Fields {
            renamed: seed.one_in(2).then(|| Box::new(data(seed, depth - 1))),
            list: (0..seed.below(3)).map(|_| data(seed, depth - 1)).collect(),
            rest: [(seed.name(), true)].into(),
        },
    }
}

#[test]
fn agrees_with_to_value_and_then_get() {
    fn property(mut seed: Seed) {
        let data = data(&mut seed, 3);
        let doc = serde_json::to_value(&data).unwrap();
        let pointer = seed.near(&doc);
        assert_eq!(
            pointer.get_serialized(&data).map_err(|error| error.report()),
            pointer.get(&doc).cloned().map_err(|error| error.report()),
            "{pointer} in {doc}"
        );
    }
    check(5000, property as fn(_));
}

#[test]
fn only_the_addressed_part_is_converted() {
    let data = (BTreeMap::from([([1], "a key with no JSON form")]), BTreeSet::from(["b", "c"]));
    assert_eq!(pointer!("/1/1").get_serialized(&data).unwrap(), json!("c"));
    assert!(pointer!("/0").get_serialized(&data).is_err());
}
