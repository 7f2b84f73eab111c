use std::path::PathBuf;

use serde_json::Value;
use typed_json_pointer::{AnyPointer, Patch, Pointer};

/// A `Nav`, with a final `-` read as a member name.
pub fn nav(text: &str) -> Pointer {
    any(text).into_member()
}

pub fn any(text: &str) -> AnyPointer {
    text.parse().unwrap()
}

pub fn parse(json: &str) -> Value {
    serde_json::from_str(json).unwrap()
}

pub fn patch(operations: Value) -> Patch {
    serde_json::from_value(operations).unwrap()
}

pub fn cases(json: &str) -> Vec<Value> {
    serde_json::from_str(json).unwrap()
}

/// The cases of one type from `reports.json`.
pub fn reports(kind: &str) -> Vec<Value> {
    let mut cases = cases(include_str!("../cases/reports.json"));
    cases.retain(|case| case["type"] == kind);
    assert!(!cases.is_empty());
    cases
}

/// A path in the folder of public suites and corpus files.
pub fn shared(path: &str) -> PathBuf {
    let folder =
        std::env::var_os("JSON_POINTER_DATA").expect("set JSON_POINTER_DATA; see docs/testing.md");
    PathBuf::from(folder).join(path)
}

pub fn read_shared(path: &str) -> String {
    std::fs::read_to_string(shared(path)).unwrap()
}

pub fn keeps_order() -> bool {
    parse(r#"{"b":0,"a":0}"#).to_string().starts_with(r#"{"b""#)
}

pub fn keeps_digits() -> bool {
    parse("1.50").to_string().len() == 4
}

/// `leaf` inside `depth` arrays. Give it to `NodeMut::discard` if it is deep.
pub fn in_arrays(depth: usize, leaf: Value) -> Value {
    (0..depth).fold(leaf, |inner, _| Value::Array(vec![inner]))
}

/// `leaf` inside `depth` objects, each with the one member `a`.
pub fn in_objects(depth: usize, leaf: Value) -> Value {
    (0..depth).fold(leaf, |inner, _| Value::from_iter([("a", inner)]))
}
