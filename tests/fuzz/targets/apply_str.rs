#![no_main]

use serde_json::{Value, json};
use typed_json_pointer::text::{TextErrorKind, TextOptions, blank_comments};
use typed_json_pointer::{EditErrorKind, EditOptions, Limit, Limits, Patch};

const OPS: [&str; 6] = ["add", "remove", "replace", "move", "copy", "test"];
/// Text is made of these, so that much of it is JSON with comments.
const PIECES: [&str; 24] = [
    "[",
    "]",
    "{",
    "}",
    ",",
    ",",
    "\"a\":",
    "\"b\" : ",
    "\"\\u0061\":",
    "1",
    "2.50",
    "\"/*\"",
    "[]",
    "{}",
    "[1,2]",
    "{\"a\":[0]}",
    " ",
    "\n",
    "\n  ",
    "\r\n\t",
    "\r",
    "// c,\n",
    "/* ] */",
    "/*\n*/",
];

const TOKENS: [&str; 6] = ["/a", "/b", "/0", "/1", "/2", "/-"];

/// Up to two tokens, so that most pointers lead somewhere.
fn pointer(bits: u8) -> String {
    [bits & 7, bits >> 3 & 7]
        .iter()
        .filter_map(|&token| TOKENS.get(usize::from(token)).copied())
        .collect()
}

fn is_over_copy_bytes(kind: &EditErrorKind) -> bool {
    matches!(kind, EditErrorKind::Limit(over) if over.limit() == Limit::CopyBytes)
}

libfuzzer_sys::fuzz_target!(|input: (bool, Vec<[u8; 3]>, &[u8])| {
    let (is_lenient, steps, pieces) = input;
    let text: String =
        pieces.iter().map(|&piece| PIECES[usize::from(piece) % PIECES.len()]).collect();
    let values = [json!(1), json!([]), json!({"b": [0]})];
    let operations = steps.into_iter().map(|[op, path, from]| {
        let (op, value) = (OPS[usize::from(op) % 6], &values[usize::from(op) / 6 % 3]);
        json!({"op": op, "path": pointer(path), "from": pointer(from), "value": value})
    });
    let patch: Patch = serde_json::from_value(operations.collect()).unwrap();
    let edit = EditOptions::new().create_parents(is_lenient).ignore_missing(is_lenient);
    let edit = edit.limits(Limits::new().with(Limit::CopyBytes, 1 << 16));
    let options = TextOptions::new().comments(true).edit(edit.clone());

    let outcome = patch.apply_str_with(&text, &options).map_err(|error| error.into_kind());
    let Ok(doc) = blank_comments(&text).parse::<Value>() else {
        return assert!(matches!(outcome, Err(TextErrorKind::Input(_))));
    };
    assert_eq!(Patch::new().apply_str_with(&text, &options).unwrap(), text);
    match (outcome, patch.apply_to_copy_with(&doc, &edit)) {
        (Ok(patched), Ok(expected)) => {
            assert_eq!(blank_comments(&patched).parse().ok(), Some(expected))
        }
        // Text has costs that a `Value` lacks, such as white space, so it may reach the limit first.
        (Err(TextErrorKind::Patch(error)), _) if is_over_copy_bytes(error.kind()) => {}
        (Err(TextErrorKind::Edit(error)), Ok(_)) if is_over_copy_bytes(error.kind()) => {}
        (Err(TextErrorKind::Patch(error)), Err(expected)) => assert_eq!(error, expected),
        different => panic!("{different:?}"),
    }
});
