//! Values that must be decoded as a whole still keep the parts that a patch does not name.

use std::collections::BTreeMap;

use serde::{Deserialize, Deserializer, Serialize};
use serde_json::json;
use typed_json_pointer::{Fields, merge};

use super::structs::{Device, device};
use super::{add, cause, patched, refused, replace, transfer};

fn named(name: &str, key_of: &str) -> Device {
    Device { name: name.into(), ..device(key_of) }
}

#[test]
fn a_function_that_normalizes_leaves_the_other_elements() {
    fn trimmed<'de, D: Deserializer<'de>>(json: D) -> Result<Vec<Device>, D::Error> {
        let trim = |device: Device| Device { name: device.name.trim().into(), ..device };
        Ok(Vec::deserialize(json)?.into_iter().map(trim).collect())
    }
    #[derive(Debug, Serialize, Deserialize, Fields)]
    struct Owner {
        #[serde(deserialize_with = "trimmed")]
        devices: Vec<Device>,
    }
    let new = patched(
        Owner { devices: vec![device("a"), device("b")] },
        &[replace("/devices/1/name", json!(" x "))],
    );
    assert_eq!(new.devices, [device("a"), named("x", "b")]);
}

#[test]
fn a_deserialize_written_by_hand_normalizes_and_leaves_flattened_fields() {
    #[derive(Debug, PartialEq, Serialize, Fields)]
    #[serde(transparent)]
    struct Escaped(Vec<String>);

    impl<'de> Deserialize<'de> for Escaped {
        fn deserialize<D: Deserializer<'de>>(json: D) -> Result<Self, D::Error> {
            Ok(Self(
                Vec::<String>::deserialize(json)?
                    .iter()
                    .map(|it| it.replace('<', "&lt;"))
                    .collect(),
            ))
        }
    }

    #[derive(Debug, PartialEq, Serialize, Fields)]
    struct Clamped {
        n: u8,
        #[serde(flatten)]
        device: Device,
    }

    impl<'de> Deserialize<'de> for Clamped {
        fn deserialize<D: Deserializer<'de>>(json: D) -> Result<Self, D::Error> {
            let json = serde_json::Value::deserialize(json)?;
            let device = Device::deserialize(&json).map_err(serde::de::Error::custom)?;
            Ok(Self { n: json["n"].as_u64().unwrap_or(0).min(9) as u8, device })
        }
    }

    assert_eq!(patched(Escaped(Vec::new()), &[add("/-", json!("<b>"))]).0, ["&lt;b>"]);
    let new = patched(
        Clamped { n: 0, device: device("a") },
        &[replace("/n", json!(50)), replace("/name", json!("b"))],
    );
    assert_eq!(new, Clamped { n: 9, device: named("b", "a") });
}

#[test]
fn a_new_variant_takes_over_the_fields_that_it_shares() {
    #[derive(Debug, PartialEq, Serialize, Deserialize, Fields)]
    #[serde(tag = "state")]
    enum Login {
        Open { device: Device },
        Closed { device: Device },
    }
    assert_eq!(
        patched(Login::Open { device: device("a") }, &[replace("/state", json!("Closed"))]),
        Login::Closed { device: device("a") }
    );

    #[derive(Debug, PartialEq, Serialize, Deserialize, Fields)]
    #[serde(untagged)]
    enum Size {
        Small { n: u8 },
        Large { n: u16 },
    }
    assert_eq!(patched(Size::Large { n: 300 }, &[replace("/n", json!(5))]), Size::Small { n: 5 });
}

#[test]
fn a_struct_cannot_be_written_as_an_array() {
    assert_eq!(
        cause(&refused(Some(device("a")), &[replace("", json!(["b", "stolen"]))])),
        "Decode "
    );
    assert_eq!(
        cause(&refused(vec![device("a")], &[add("/-", json!(["b", "stolen"]))])),
        "Decode /1"
    );
}

#[test]
fn a_newtype_that_gets_another_key_stays_the_same_value() {
    #[derive(Debug, PartialEq, Serialize, Deserialize, Fields)]
    struct Group(Vec<Device>);

    let groups = BTreeMap::from([("a".to_owned(), Group(vec![device("x")]))]);
    let new = patched(groups, &[transfer("move", "/a", "/b"), replace("/b/0/name", json!("y"))]);
    assert_eq!(new["b"].0, [named("y", "x")]);
}

#[test]
fn two_names_for_one_key_are_refused() {
    #[derive(Debug, Eq, Serialize, Deserialize)]
    struct Caseless(String);

    impl PartialEq for Caseless {
        fn eq(&self, other: &Self) -> bool {
            self.0.eq_ignore_ascii_case(&other.0)
        }
    }

    impl std::hash::Hash for Caseless {
        fn hash<H: std::hash::Hasher>(&self, state: &mut H) {
            self.0.to_ascii_lowercase().hash(state);
        }
    }

    let mut map = std::collections::HashMap::<Caseless, u8>::new();
    assert!(merge::apply_in_place(&mut map, &json!({"a": 1, "A": 2})).is_err());
    merge::apply_in_place(&mut map, &json!({"a": 1, "b": 2})).unwrap();
    assert!(merge::apply_in_place(&mut map, &json!({"A": 2})).is_err());
}

#[test]
fn nested_values_that_are_each_decoded_whole_take_no_exponential_time() {
    #[derive(Debug, Serialize, Deserialize, Fields)]
    struct Chain<T> {
        next: Option<Box<Chain<T>>>,
        #[serde(default = "Option::default")]
        value: Option<T>,
    }
    let chain = (0..40).fold(Chain::<u8> { next: None, value: None }, |next, _| Chain {
        next: Some(Box::new(next)),
        value: None,
    });
    let operations = Vec::from_iter(
        (0..40).map(|depth| replace(&format!("{}/value", "/next".repeat(depth)), json!(1))),
    );
    assert_eq!(json!(patched(chain, &operations)).to_string().matches('1').count(), 40);
}

#[test]
fn a_write_that_a_transparent_type_would_drop_is_refused() {
    #[derive(Debug, PartialEq, Serialize, Fields)]
    #[serde(transparent)]
    struct Labels(BTreeMap<String, String>);

    impl<'de> Deserialize<'de> for Labels {
        fn deserialize<D: Deserializer<'de>>(json: D) -> Result<Self, D::Error> {
            let mut labels = BTreeMap::<String, String>::deserialize(json)?;
            labels.retain(|name, _| !name.starts_with('_'));
            Ok(Self(labels))
        }
    }

    let labels = || Labels(BTreeMap::from([("a".into(), "1".into())]));
    assert_eq!(cause(&refused(labels(), &[add("/_b", json!("2"))])), "Dropped /_b");
    assert_eq!(json!(patched(labels(), &[add("/b", json!("2"))])), json!({"a": "1", "b": "2"}));
}

#[test]
fn a_side_effect_of_a_transparent_type_is_refused() {
    #[derive(Debug, PartialEq, Serialize, Fields)]
    #[serde(transparent)]
    struct Aliases(BTreeMap<String, u8>);

    impl<'de> Deserialize<'de> for Aliases {
        fn deserialize<D: Deserializer<'de>>(json: D) -> Result<Self, D::Error> {
            let mut aliases = BTreeMap::<String, u8>::deserialize(json)?;
            let mut seen = std::collections::BTreeSet::new();
            aliases.retain(|_, id| seen.insert(*id));
            Ok(Self(aliases))
        }
    }

    let aliases = Aliases(BTreeMap::from([("a".into(), 1), ("b".into(), 2)]));
    assert_eq!(cause(&refused(aliases, &[replace("/a", json!(2))])), "SideEffect /b");
}

#[test]
fn an_untagged_variant_stays_if_another_would_lose_a_field() {
    #[derive(Debug, PartialEq, Serialize, Deserialize, Fields)]
    #[serde(untagged)]
    enum Size {
        Small { n: u8 },
        Large { n: u16, unit: char },
    }
    assert_eq!(
        patched(Size::Large { n: 300, unit: 'm' }, &[replace("/n", json!(5))]),
        Size::Large { n: 5, unit: 'm' }
    );
}

#[test]
fn the_content_of_a_newtype_struct_is_patched_as_serde_does_not_skip_it() {
    #[derive(Debug, PartialEq, Serialize, Deserialize, Fields)]
    struct Ids(#[serde(skip)] Vec<u8>);

    assert_eq!(json!(Ids(vec![1])), json!([1]));
    assert_eq!(serde_json::from_value::<Ids>(json!([1])).unwrap(), Ids(vec![1]));
    assert_eq!(patched(Ids(vec![1]), &[add("/-", json!(2))]), Ids(vec![1, 2]));
    assert_eq!(patched(Ids(vec![1]), &[replace("", json!([3]))]), Ids(vec![3]));
}
