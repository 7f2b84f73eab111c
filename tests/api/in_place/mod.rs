//! Patching Rust values in place, and what `apply_as` promises about the places that it leaves.

mod containers;
mod cost;
mod generics;
mod model;
mod policy;
mod properties;
mod round_trip;
mod structs;
mod whole;

use std::fmt::Debug;

use serde_json::{Value, json};
use typed_json_pointer::{PatchInPlace, TypedError};

use crate::support::patch;

fn add(path: &str, value: Value) -> Value {
    json!({"op": "add", "path": path, "value": value})
}

fn replace(path: &str, value: Value) -> Value {
    json!({"op": "replace", "path": path, "value": value})
}

fn remove(path: &str) -> Value {
    json!({"op": "remove", "path": path})
}

fn transfer(op: &str, from: &str, path: &str) -> Value {
    json!({"op": op, "from": from, "path": path})
}

/// `value` after the operations, which must apply.
#[track_caller]
fn patched<T: PatchInPlace>(mut value: T, operations: &[Value]) -> T {
    patch(operations.into()).apply_in_place(&mut value).unwrap();
    value
}

/// The error of operations that must fail, and must leave the value as it is.
#[track_caller]
fn refused<T: PatchInPlace + Debug>(mut value: T, operations: &[Value]) -> TypedError {
    let before = format!("{value:?}");
    let error = patch(operations.into()).apply_in_place(&mut value).unwrap_err();
    assert_eq!(format!("{value:?}"), before);
    error
}

/// The name of an error's kind, and its place.
fn cause(error: &TypedError) -> String {
    let kind = format!("{:?}", error.kind());
    format!("{} {}", kind.split('(').next().unwrap(), error.pointer())
}
