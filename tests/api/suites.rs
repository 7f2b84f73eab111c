//! Public suites. They live outside the repository; see `docs/testing.md`.

use std::collections::BTreeMap;

use serde_json::value::RawValue;
use typed_json_pointer::{AnyPointer, token};

use crate::support::{cases, parse, read_shared};

#[test]
#[ignore = "needs JSON_POINTER_DATA"]
fn json_patch_tests() {
    let mut count = 0;
    for file in ["tests.json", "spec_tests.json"] {
        let text = read_shared(&format!("suites/json-patch-tests/{file}"));
        for case in serde_json::from_str::<Vec<&RawValue>>(&text).unwrap() {
            // Raw text, because a `Value` would hide a repeated `op`.
            let members: BTreeMap<&str, &RawValue> = serde_json::from_str(case.get()).unwrap();
            crate::patch::run_case(&parse(case.get()), members["patch"].get());
            count += 1;
        }
    }
    assert_eq!(count, 112);
}

/// Each string of a format suite, and whether it is valid.
fn format_cases(file: &str) -> Vec<(String, bool)> {
    let groups = cases(&read_shared(&format!("suites/json-schema-formats/{file}")));
    let tests = groups.iter().flat_map(|group| group["tests"].as_array().unwrap());
    tests
        .filter_map(|test| Some((test["data"].as_str()?.to_owned(), test["valid"] == true)))
        .collect()
}

#[test]
#[ignore = "needs JSON_POINTER_DATA"]
fn pointer_format() {
    let cases = format_cases("json-pointer.json");
    assert_eq!(cases.len(), 34);
    for (text, valid) in cases {
        assert_eq!(
            [text.parse::<AnyPointer>().is_ok(), token::is_pointer(&text)],
            [valid; 2],
            "{text}"
        );
    }
}
