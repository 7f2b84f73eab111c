use std::collections::{BTreeMap, BTreeSet};

use serde::{Deserialize, Serialize};
use serde_json::{Value, json};
use typed_json_pointer::jmap::PatchObject;
use typed_json_pointer::{EditOptions, ErrorClass, Limit, Limits, Patch, TypedErrorKind, merge};

use crate::support::patch;

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
struct Item {
    display_name: String,
    #[serde(default, skip_serializing_if = "Option::is_none", alias = "mobile")]
    phone: Option<String>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    children: Vec<Item>,
    #[serde(default, skip_serializing)]
    password: String,
    #[serde(skip_deserializing)]
    computed: u8,
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
struct Record {
    #[serde(flatten)]
    item: Item,
    #[serde(flatten)]
    maybe: Option<Maybe>,
    shape: Option<Shape>,
    set: BTreeSet<u8>,
    ratio: f32,
    map: BTreeMap<String, Option<u8>>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
struct Maybe {
    level: u8,
    #[serde(skip_serializing_if = "Option::is_none")]
    hint: Option<u8>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(tag = "type")]
enum Shape {
    Dot,
    Circle { radius: u8 },
}

fn item() -> Item {
    Item { children: vec![Item::default(); 2], ..Item::default() }
}

fn record() -> Record {
    Record {
        item: item(),
        maybe: Some(Maybe { level: 1, hint: None }),
        shape: Some(Shape::Dot),
        ..Record::default()
    }
}

fn add(path: &str, value: Value) -> Value {
    json!({"op": "add", "path": path, "value": value})
}

/// The place of the write that is refused as dropped.
fn dropped<T: Serialize + serde::de::DeserializeOwned>(
    value: &T,
    operations: &[Value],
) -> Option<String> {
    let error = patch(operations.into()).apply_as(value).err()?;
    assert!(matches!(error.kind(), TypedErrorKind::Dropped), "{error}");
    Some(error.pointer().to_string())
}

#[test]
fn a_write_that_the_type_ignores_is_refused_with_or_without_flatten() {
    let child = json!({"displayName": "", "phone": null, "fone": null});
    let cases = [
        (vec![add("/display_name", json!("x"))], Some("/display_name")),
        (vec![add("/fone", json!(null))], Some("/fone")),
        (vec![add("/computed", json!(1))], Some("/computed")),
        (vec![add("/children/-", child.clone())], Some("/children/2/fone")),
        (
            vec![add("/children/1/x", json!(1)), json!({"op": "remove", "path": "/children/0"})],
            Some("/children/0/x"),
        ),
        (
            vec![add("/children/0/x", json!(1)), add("/children/0", json!({"displayName": ""}))],
            Some("/children/1/x"),
        ),
        (
            vec![
                add("/children/0/x", json!(1)),
                json!({"op": "move", "from": "/children/0", "path": "/children/1"}),
            ],
            Some("/children/1/x"),
        ),
        (vec![json!({"op": "copy", "from": "/displayName", "path": "/name"})], Some("/name")),
        (vec![add("/phone", json!(null))], None),
        (vec![add("/mobile", json!("1"))], None),
        (vec![add("/password", json!("secret"))], None),
        (vec![add("/children", json!([]))], None),
        (
            vec![add("/children/0/x", json!(1)), json!({"op": "remove", "path": "/children/0"})],
            None,
        ),
        (vec![add("/x", json!("1")), json!({"op": "move", "from": "/x", "path": "/phone"})], None),
        (vec![json!({"op": "move", "from": "/children/0", "path": "/children/-"})], None),
    ];
    for (operations, expected) in cases {
        assert_eq!(dropped(&item(), &operations).as_deref(), expected, "{operations:?}");
        assert_eq!(
            dropped(&record(), &operations).as_deref(),
            expected,
            "flattened: {operations:?}"
        );
    }
    for (operation, expected) in [
        (add("/shape/radius", json!(1)), Some("/shape/radius")),
        (add("/level", json!("high")), Some("/level")),
        (add("/hint", json!(null)), None),
        (add("/shape", json!({"type": "Circle", "radius": 1})), None),
        (add("/set", json!([2, 1, 2])), None),
        (add("/ratio", json!(0.1)), None),
        (add("/map/k", json!(null)), None),
    ] {
        assert_eq!(dropped(&record(), &[operation]).as_deref(), expected);
    }
}

#[test]
fn many_writes_are_checked_alike_and_within_the_limits() {
    let list = vec![item(); 300];
    let mut operations =
        Vec::from_iter((0..300).map(|at| add(&format!("/{at}/phone"), json!(null))));
    assert_eq!(dropped(&list, &operations), None);
    let tight = EditOptions::new().limits(Limits::new().with(Limit::CopyBytes, 10_000));
    let error = patch(operations.clone().into()).apply_as_with(&list, &tight).unwrap_err();
    assert_eq!(error.class(), ErrorClass::OverLimit);
    operations.push(add("/299/children/1/fone", json!(null)));
    assert_eq!(dropped(&list, &operations).as_deref(), Some("/299/children/1/fone"));
}

#[test]
fn an_error_has_the_value_at_fault_and_a_class() {
    for (operation, pointer, class) in [
        (
            add("/children/1/displayName", json!(1)),
            "/children/1/displayName",
            ErrorClass::CannotApply,
        ),
        (
            add("/shape", json!({"type": "Circle", "radius": -1})),
            "/shape/radius",
            ErrorClass::CannotApply,
        ),
        (
            json!({"op": "remove", "path": "/children/0/displayName"}),
            "/children/0",
            ErrorClass::CannotApply,
        ),
        (json!({"op": "remove", "path": "/phone"}), "/phone", ErrorClass::CannotApply),
        (
            json!({"op": "test", "path": "/phone", "value": 1}),
            "/phone",
            ErrorClass::FailedPrecondition,
        ),
        (
            json!({"op": "test", "path": "/level", "value": 2}),
            "/level",
            ErrorClass::FailedPrecondition,
        ),
    ] {
        let error = patch(json!([operation])).apply_as(&record()).unwrap_err();
        assert_eq!((error.pointer().as_str(), error.class()), (pointer, class), "{error}");
    }
    let lossy = Patch::new().apply_as(&Item { computed: 9, ..item() }).unwrap_err();
    assert_eq!((lossy.pointer().as_str(), lossy.class()), ("/computed", ErrorClass::Internal));
}

#[test]
fn a_merge_patch_is_checked_too() {
    let merged =
        merge::apply_as(&record(), &json!({"phone": null, "displayName": "A", "map": {"k": null}}));
    assert_eq!(merged.unwrap().item.display_name, "A");
    for (patch, pointer) in [
        (json!({"fone": null}), "/fone"),
        (json!({"other": {"a": 1}}), "/other"),
        (json!({"shape": {"radius": 1}}), "/shape/radius"),
        (json!({"ratio": "x"}), "/ratio"),
        (json!({"children": [{"displayName": "", "fone": null}]}), "/children/0/fone"),
    ] {
        assert_eq!(merge::apply_as(&record(), &patch).unwrap_err().pointer(), pointer);
    }
}

#[test]
fn a_patch_object_lists_every_invalid_property() {
    let apply =
        |entries| serde_json::from_value::<PatchObject>(entries).unwrap().apply_as(&record());
    assert_eq!(apply(json!({"map/k": 1, "phone": null})).unwrap().map["k"], Some(1));
    let error =
        apply(json!({"displayName": null, "fone": 1, "map/k": "x", "phone": "1", "set": ["y"]}))
            .unwrap_err();
    let sent = json!(error);
    assert_eq!(sent["type"], "invalidProperties");
    assert_eq!(sent["properties"], json!(["displayName", "fone", "map/k", "set"]));
    assert_eq!(apply(json!({"set/0": 1})).unwrap_err().error_type(), "invalidPatch");
}

#[test]
fn large_sound_writes_pass_and_large_unsound_ones_take_little_memory() {
    #[derive(Debug, Default, Serialize, Deserialize)]
    #[serde(tag = "type")]
    enum Big {
        #[default]
        Empty,
        Full {
            list: Vec<Item>,
            map: BTreeMap<String, Item>,
            set: std::collections::HashSet<u32>,
        },
    }
    let sent = json!({"displayName": "", "phone": null});
    let (list, set) = (vec![&sent; 1500], Vec::from_iter(0..3000));
    let map = Value::from_iter((0..1500).map(|n| (n.to_string(), sent.clone())));
    assert_eq!(
        dropped(
            &Big::Empty,
            &[add("", json!({"type": "Full", "list": list, "map": map, "set": set}))]
        ),
        None
    );

    let (key, mut wide) = ("k".repeat(20_000), sent);
    (0..2000).for_each(|n| wide[n.to_string()] = 1.into());
    let (old, change) = (BTreeMap::from([(key.clone(), item())]), json!({&key: &wide}));
    let patch = patch(json!([add(&format!("/{key}"), wide)]));
    let used = allocation_counter::measure(|| {
        assert!(patch.apply_as(&old).is_err() && merge::apply_as(&old, &change).is_err());
    });
    assert!(used.bytes_max < 4 << 20, "{used:?}");
}

#[test]
fn a_detour_through_a_value_hides_no_dropped_write() {
    fn via_value<'de, D: serde::Deserializer<'de>>(json: D) -> Result<Item, D::Error> {
        serde_json::from_value(Value::deserialize(json)?).map_err(serde::de::Error::custom)
    }
    #[derive(Serialize, Deserialize)]
    struct Outer {
        #[serde(deserialize_with = "via_value")]
        item: Item,
        #[serde(skip_serializing_if = "Option::is_none")]
        any: Option<Value>,
    }
    let outer = Outer { item: item(), any: None };
    assert_eq!(dropped(&outer, &[add("/item/typo", json!(1))]).as_deref(), Some("/item/typo"));
    assert_eq!(dropped(&outer, &[add("/item/phone", json!(null)), add("/any", json!(null))]), None);
}

#[test]
fn a_value_that_does_not_read_itself_is_not_the_patchs_fault() {
    let infinite = Record { ratio: f32::INFINITY, ..record() };
    let error = patch(json!([add("/level", json!(2))])).apply_as(&infinite).unwrap_err();
    assert_eq!((error.pointer().as_str(), error.class()), ("/ratio", ErrorClass::Internal));
    assert_eq!(PatchObject::new().apply_as(&infinite).unwrap_err().error_type(), "serverFail");
    assert_eq!(dropped(&infinite, &[add("/ratio", json!(1))]), None);
}

#[test]
fn a_redacted_error_quotes_nothing_of_the_value() {
    #[derive(Debug, Serialize, Deserialize)]
    #[serde(tag = "kind", content = "c")]
    enum Credential {
        Token(String),
        Pin(u32),
    }
    let token = Credential::Token("s3cret".into());
    let error = patch(json!([add("/kind", json!("Pin"))])).apply_as(&token).unwrap_err().redacted();
    assert!(error.to_string().ends_with("/c does not fit its type: expected u32"), "{error}");
    let update: PatchObject = serde_json::from_value(json!({"kind": "Pin"})).unwrap();
    let error = update.apply_as(&token).unwrap_err();
    assert!(!format!("{error:?}").contains("s3cret") && error.properties() == ["kind"]);
}

#[test]
fn the_place_is_found_among_many_equal_values() {
    let mut children = vec![json!({"displayName": "", "computed": 1}); 100];
    children.push(json!({"displayName": 1}));
    let error = patch(json!([add("/children", children.into())])).apply_as(&record()).unwrap_err();
    assert_eq!(error.pointer(), "/children/100/displayName");
}

#[test]
fn a_float_that_json_lacks_does_not_become_none() {
    type Limits = Vec<Option<f64>>;
    let is_refused =
        |error: typed_json_pointer::TypedError| matches!(error.kind(), TypedErrorKind::Encode(_));
    let unbounded: Limits = vec![Some(f64::INFINITY)];
    assert!(Patch::new().apply_as(&unbounded).is_err_and(is_refused));
    assert!(merge::diff_as(&Limits::new(), &unbounded).is_err_and(is_refused));
    let build = |float| {
        Patch::builder_for::<Limits>().add(typed_json_pointer::path!(Limits, [0]?), float).build()
    };
    assert!(build(f64::NAN).is_err_and(is_refused));
    assert_eq!(build(1.5).unwrap().apply_as(&vec![None]).unwrap(), [Some(1.5)]);
}
