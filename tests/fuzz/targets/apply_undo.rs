#![no_main]

use serde_json::json;
use typed_json_pointer::{EditOptions, Limit, Limits, Patch};

const OPS: [&str; 6] = ["add", "remove", "replace", "move", "copy", "test"];
const TOKENS: [&str; 7] = ["/a", "/b", "/0", "/1", "/2", "/-", "/~1"];

/// Up to three tokens, three bits each, so that most pointers lead somewhere.
fn pointer(bits: u16) -> String {
    (0..3).filter_map(|place| TOKENS.get(usize::from(bits >> (3 * place) & 7)).copied()).collect()
}

libfuzzer_sys::fuzz_target!(|input: (bool, bool, Vec<(u8, u16, u16)>)| {
    let (create, ignore, steps) = input;
    let values = [json!(1), json!([]), json!({"b": [0]})];
    let operations = steps.into_iter().map(|(op, path, from)| {
        let (op, value) = (OPS[usize::from(op) % 6], &values[usize::from(op) / 6 % 3]);
        json!({"op": op, "path": pointer(path), "from": pointer(from), "value": value})
    });
    let patch: Patch = serde_json::from_value(operations.collect()).unwrap();
    let limits = Limits::new().with(Limit::CopyBytes, 1 << 16);
    let options = EditOptions::new().create_parents(create).ignore_missing(ignore).limits(limits);
    let before = json!({"b": [[1, 2], {"-": 3, "a": 4}], "a": {"1": 5, "0": []}, "/": 6});
    let mut doc = before.clone();
    match patch.apply_and_invert_with(&mut doc, &options) {
        Ok(inverse) => assert_eq!(inverse.apply_to_copy(&doc), Ok(before)),
        Err(_) => assert_eq!(doc.to_string(), before.to_string()),
    }
});
