//! `Ok` from `apply_as` means that nothing else has changed, and that no write was lost.

use std::collections::{BTreeMap, HashMap, HashSet};

use indexmap::IndexMap;
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};
use serde_json::value::RawValue;
use serde_json::{Value, json};
use serde_with::serde_as;
use typed_json_pointer::{ErrorClass, Patch, merge};
use uuid::Uuid;

use super::{add, cause, remove, replace};
use crate::support::patch;

/// The text of the result, or the cause of the failure.
fn outcome<T: Serialize + DeserializeOwned>(value: &T, operations: &[Value]) -> String {
    let patched = patch(operations.into()).apply_as(value);
    patched.map_or_else(|error| cause(&error), |new| serde_json::to_string(&new).unwrap())
}

#[test]
fn order_digits_and_repeated_keys_are_kept() {
    #[serde_as]
    #[derive(Serialize, Deserialize)]
    struct Record {
        n: u8,
        order: IndexMap<String, f64>,
        raw: Box<RawValue>,
        #[serde_as(as = "serde_with::Map<_, _>")]
        pairs: Vec<(String, u8)>,
    }
    let text = r#"{"n":0,"order":{"z":0.5,"a":2.5},"raw":{"b": [1.00, 1e2], "a":0.10},"pairs":{"k":1,"j":2,"k":3}}"#;
    let mut record: Record = serde_json::from_str(text).unwrap();
    assert_eq!(outcome(&record, &[replace("/n", json!(1))]), text.replace(r#""n":0"#, r#""n":1"#));
    let inside =
        [add("/order/m", json!(1.5)), add("/raw/c", json!(1)), replace("/pairs/j", json!(9))];
    assert_eq!(
        outcome(&record, &inside),
        r#"{"n":0,"order":{"z":0.5,"a":2.5,"m":1.5},"raw":{"b":[1.00, 1e2],"a":0.10,"c":1},"pairs":{"k":1,"j":9,"k":3}}"#
    );
    // serde_json does not read this one back exactly from text.
    record.order["z"] = 51.248178375505404;
    assert_eq!(Patch::new().apply_as(&record).unwrap().order["z"], record.order["z"]);
}

#[test]
fn some_of_a_null_stays_some() {
    #[derive(Debug, PartialEq, Serialize, Deserialize)]
    struct Nulls {
        #[serde(skip_serializing_if = "Option::is_none")]
        any: Option<Value>,
        twice: Option<Option<u8>>,
    }
    #[derive(Debug, PartialEq, Serialize, Deserialize)]
    struct Outer {
        #[serde(flatten)]
        flat: Nulls,
        nested: Nulls,
    }
    let nulls = || Nulls { any: Some(Value::Null), twice: Some(None) };
    let outer = Outer { flat: nulls(), nested: nulls() };
    assert_eq!(Patch::new().apply_as(&outer).unwrap(), outer);
}

#[test]
fn a_place_that_would_change_unnamed_is_an_error() {
    #[derive(Debug, Serialize, Deserialize)]
    #[serde(untagged)]
    enum Contact {
        Short { name: String },
        Full { name: String, phone: u8 },
        Float(f64),
        Integer(u8),
    }
    let full = Contact::Full { name: "Ada".into(), phone: 1 };
    assert_eq!(outcome(&full, &[]), "Lossy /phone");
    assert_eq!(outcome(&(0, Contact::Integer(1)), &[replace("/0", json!(1))]), "Lossy /1");

    #[derive(Debug, Serialize, Deserialize)]
    struct Row {
        #[serde(skip_deserializing)]
        id: u8,
    }
    let error = Patch::new().apply_as(&Row { id: 7 }).unwrap_err();
    assert_eq!((cause(&error).as_str(), error.class()), ("Lossy /id", ErrorClass::Internal));

    #[derive(Serialize, Deserialize)]
    struct Located {
        #[serde(flatten)]
        point: Option<Point>,
    }
    #[derive(Serialize, Deserialize)]
    struct Point {
        x: u8,
        y: u8,
    }
    let located = Located { point: Some(Point { x: 1, y: 2 }) };
    assert_eq!(outcome(&located, &[remove("/x")]), "SideEffect /y");
    assert_eq!(outcome(&located, &[remove("/x"), remove("/y")]), "{}");
}

#[test]
fn a_write_that_would_be_altered_is_an_error() {
    assert_eq!(outcome(&vec![Some(1_f32)], &[replace("/0", json!(1e39))]), "Decode /0");
    assert_eq!(outcome(&vec![1_f32], &[add("/-", json!(-1e39))]), "Decode /1");
    assert_eq!(outcome(&vec![1_f32], &[replace("/0", json!(1e-60))]), "Decode /0");

    #[derive(Serialize, Deserialize)]
    enum Colour {
        #[serde(alias = "rouge")]
        Red,
        #[serde(other)]
        Other,
    }
    for (name, expected) in
        [("Rde", "Dropped /0"), ("rouge", r#"["Red"]"#), ("Other", r#"["Other"]"#)]
    {
        assert_eq!(outcome(&vec![Colour::Red], &[replace("/0", json!(name))]), expected);
    }

    let (id, upper) = (Uuid::from_u128(0xab), "00000000-0000-0000-0000-0000000000AB");
    let by_id = BTreeMap::from([(id, id)]);
    assert_eq!(
        outcome(&by_id, &[add(&format!("/{upper}"), json!(id))]),
        format!("Dropped /{upper}")
    );
    assert!(merge::apply_as(&by_id, &json!({upper: null})).is_err());
    assert!(merge::apply_as(&by_id, &json!({Uuid::nil(): null})).is_ok());
    // Another spelling of a value is still that value.
    assert_eq!(outcome(&by_id, &[add(&format!("/{id}"), json!(upper))]), json!(by_id).to_string());
}

#[test]
fn a_flattened_map_beside_a_flattened_enum_still_round_trips() {
    #[derive(Serialize, Deserialize)]
    #[serde(tag = "type")]
    enum Kind {
        Only { n: u8 },
    }
    #[derive(Serialize, Deserialize)]
    struct Event {
        #[serde(flatten)]
        kind: Kind,
        #[serde(flatten)]
        rest: HashMap<String, Value>,
    }
    let event: Event = serde_json::from_value(json!({"type": "Only", "n": 1})).unwrap();
    let new = patch(json!([replace("/n", json!(2))])).apply_as(&event).unwrap();
    assert!(matches!(new.kind, Kind::Only { n: 2 }));
}

#[test]
fn an_f32_has_two_spellings_for_test() {
    let test =
        |value: f64| outcome(&[0.1_f32], &[json!({"op": "test", "path": "", "value": [value]})]);
    assert_eq!([test(0.1), test(0.1_f32.into()), test(0.100000001)], ["[0.1]", "[0.1]", "Patch "]);
}

#[cfg(feature = "diff")]
#[test]
fn a_diff_replaces_a_changed_set_whole_and_can_spell_an_f32_short() {
    use typed_json_pointer::{DiffOptions, diff_as, diff_as_with};

    let sets =
        |last| vec![(0, HashSet::<u8>::from_iter(0..30)), (1, (0..30).chain([last]).collect())];
    assert!(diff_as(&sets(40), &sets(40)).unwrap().is_empty());
    assert_eq!(
        merge::diff_as(&BTreeMap::from([(0, sets(40))]), &BTreeMap::from([(0, sets(40))])).unwrap(),
        json!({})
    );
    let change = diff_as(&sets(40), &sets(41)).unwrap();
    assert_eq!((change.len(), change.apply_as(&sets(40)).unwrap()), (1, sets(41)));

    let short = diff_as_with(&[0_f32], &[0.1], &DiffOptions::new().shortest_f32(true)).unwrap();
    assert_eq!(short.to_string(), r#"[{"op":"replace","path":"/0","value":0.1}]"#);
}

#[test]
fn a_field_that_is_left_out_does_not_come_back_as_its_default() {
    fn yes() -> bool {
        true
    }
    #[derive(Serialize, Deserialize)]
    struct Flag {
        #[serde(default = "yes", skip_serializing_if = "std::ops::Not::not")]
        active: bool,
        n: u8,
    }
    #[derive(Serialize, Deserialize)]
    struct Flattened {
        #[serde(flatten)]
        flag: Flag,
    }
    let (flag, change) = (|| Flag { active: false, n: 0 }, [replace("/n", json!(1))]);
    assert_eq!(
        [outcome(&flag(), &change), outcome(&Flattened { flag: flag() }, &change)],
        ["Lossy /active"; 2]
    );
}

#[test]
fn a_double_option_that_is_read_by_hand_still_works() {
    fn present<'de, D: serde::Deserializer<'de>>(json: D) -> Result<Option<Option<u8>>, D::Error> {
        Option::deserialize(json).map(Some)
    }
    #[derive(Serialize, Deserialize)]
    struct Update {
        #[serde(default, deserialize_with = "present", skip_serializing_if = "Option::is_none")]
        d: Option<Option<u8>>,
        n: u8,
    }
    assert_eq!(
        outcome(&Update { d: Some(None), n: 0 }, &[replace("/n", json!(1))]),
        r#"{"d":null,"n":1}"#
    );
}

#[test]
fn reading_a_raw_value_leaves_its_text() {
    let text = r#"[{ "a" : 1, "b": "\u0041" },0]"#;
    let record: (Box<RawValue>, u8) = serde_json::from_str(text).unwrap();
    let reads = [
        json!({"op": "test", "path": "/0", "value": {"a": 1, "b": "A"}}),
        super::transfer("copy", "/0/a", "/1"),
        remove("/2"),
    ];
    assert_eq!(outcome(&record, &reads), text.replace(",0]", ",1]"));
}
