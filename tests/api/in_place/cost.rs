//! Small patches that once cost too much. Memory is asserted; the effort shows as allocated bytes.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};
use serde_json::value::RawValue;
use serde_json::{Value, json};
use typed_json_pointer::jmap::{PatchObject, PatchObjectOptions};
use typed_json_pointer::{EditOptions, ErrorClass, Fields, Limit, Limits, Policy, merge, pointer};

use super::{add, cause, transfer};
use crate::support::{in_arrays, patch};

const MIB: u64 = 1 << 20;

#[derive(Clone, Debug, Default, Serialize, Deserialize, Fields)]
struct Outer {
    #[serde(flatten)]
    inner: Inner,
}

#[derive(Clone, Debug, Default, Serialize, Deserialize, Fields)]
struct Inner {
    list: Vec<Value>,
    any: Value,
    #[serde(skip_serializing_if = "Option::is_none")]
    n: Option<u8>,
}

fn with_list(list: Vec<Value>) -> Outer {
    Outer { inner: Inner { list, any: json!({}), n: None } }
}

/// Asserts the most memory in use at once, and the total that was allocated, in MiB.
#[track_caller]
fn within(peak: u64, total: u64, run: impl FnOnce()) {
    let used = allocation_counter::measure(run);
    assert!(used.bytes_max < peak * MIB && used.bytes_total < total * MIB, "{used:?}");
}

#[test]
fn copies_of_a_long_string() {
    let mut value = with_list(vec![json!("x".repeat(100_000))]);
    let copies = patch(vec![transfer("copy", "/list/0", "/list/-"); 1300].into());
    within(300, 600, || assert_eq!(copies.apply_as(&value).unwrap().inner.list.len(), 1301));
    within(300, 600, || copies.apply_in_place(&mut value).unwrap());
}

#[test]
fn copies_of_empty_containers() {
    let doubling = patch(vec![transfer("copy", "/list", "/list/-"); 13].into());
    let options = EditOptions::new().limits(Limits::new().with(Limit::CopyBytes, 2 << 20));
    within(4, 8, || {
        let error = doubling.apply_as_with(&with_list(vec![json!({})]), &options).unwrap_err();
        assert_eq!(error.class(), ErrorClass::OverLimit);
    });
}

#[test]
fn placing_an_error_in_a_grown_value() {
    let mut operations = vec![transfer("copy", "/list", "/list/-"); 14];
    operations.push(add("/n", json!(-1)));
    let (value, grow) = (with_list(vec![json!(-1)]), patch(operations.into()));
    within(32, 200, || assert_eq!(cause(&grow.apply_as(&value).unwrap_err()), "Decode /n"));
}

#[test]
fn many_wrong_jmap_keys_beside_a_large_array() {
    let mut value = with_list(vec![json!(1); 5000]);
    let wrong =
        PatchObject::from(serde_json::Map::from_iter((0..70).map(|n| (format!("k{n}"), json!(1)))));
    let options = PatchObjectOptions::new().limits(Limits::new().with(Limit::CopyBytes, 2 << 20));
    assert!(
        (1..5).contains(&wrong.apply_as_with(&value, &options).unwrap_err().properties().len())
    );
    assert_eq!(wrong.apply_in_place_with(&mut value, &options).unwrap_err().properties().len(), 32);
}

#[test]
fn many_wrong_jmap_keys_beside_a_large_array_in_the_patch() {
    let keys =
        (0..70).map(|n| (format!("k{n}"), json!(1))).chain([("list".into(), json!(vec![1; 5000]))]);
    let wrong = PatchObject::from(serde_json::Map::from_iter(keys));
    let options = PatchObjectOptions::new().limits(Limits::new().with(Limit::CopyBytes, 2 << 20));
    let error = wrong.apply_in_place_with(&mut Outer::default(), &options).unwrap_err();
    assert!((2..12).contains(&error.properties().len()), "{error:?}");
}

#[test]
fn harmless_nulls_beside_a_large_value() {
    let nulls = |count| Value::from_iter((0..count).map(|n| (format!("k{n}"), Value::Null)));
    let value = with_list(vec![json!(1); 125_000]);
    within(64, 200, || drop(merge::apply_as(&value, &json!({"any": nulls(20)})).unwrap()));

    #[derive(Serialize, Deserialize)]
    struct WithRaw {
        raw: Box<RawValue>,
        list: Vec<u8>,
        map: BTreeMap<String, u8>,
        open: Open,
    }
    #[derive(Serialize, Deserialize)]
    struct Open {
        #[serde(flatten)]
        rest: BTreeMap<String, Value>,
    }
    let text = json!({"raw": vec![1; 100_000], "list": vec![1; 125_000], "map": {}, "open": {}})
        .to_string();
    let value: WithRaw = serde_json::from_str(&text).unwrap();
    within(64, 200, || {
        drop(merge::apply_as(&value, &json!({"map": nulls(1000), "open": nulls(1000)})).unwrap())
    });
}

#[test]
fn checking_a_result_takes_linear_effort() {
    let policy = Policy::new().read_only(pointer!("/*/*/x")).read_only(pointer!("/0/0/x"));
    let deep = |last: u8| in_arrays(120, json!(["x".repeat(900_000), last]));
    let (old, new) = (deep(0), deep(1));
    within(8, 16, || policy.check_result(&old, &new).unwrap());

    let wide = |n: u8| json!({"k".repeat(200_000): vec![n; 50_000]});
    let (old, new) = (wide(0), wide(1));
    within(16, 32, || policy.check_result(&old, &new).unwrap());
}

#[test]
fn a_value_of_any_depth_is_refused_without_recursion() {
    let deep = typed_json_pointer::Patch::builder()
        .add(pointer!("/any"), in_arrays(100_000, json!(0)))
        .build();
    let mut value = Outer::default();
    assert_eq!(deep.apply_as(&value).unwrap_err().class(), ErrorClass::OverLimit);
    assert_eq!(deep.apply_in_place(&mut value).unwrap_err().class(), ErrorClass::OverLimit);
}
