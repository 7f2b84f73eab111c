#![no_main]

use typed_json_pointer::{AnyPointer, Pointer, syntax};

libfuzzer_sys::fuzz_target!(|text: &str| {
    if let Err(error) = AnyPointer::from_json_string(text) {
        assert!(text.is_char_boundary(error.offset()));
    }
    let parsed = text.parse::<AnyPointer>();
    assert_eq!(parsed.is_ok(), syntax::parse(text).tree().is_some());
    let Ok(pointer) = parsed else { return };
    assert_eq!(Pointer::from_tokens(pointer.tokens()), pointer);
    assert_eq!(AnyPointer::from_json_string(&pointer.to_json_string()).as_ref(), Ok(&pointer));
    let doc = serde_json::json!({"a": [0, {"~/": 1, "name": 2}], "": {"-": 3}});
    let found = pointer.into_member().get(&doc).map_err(|error| error.report());
    assert_eq!(found.ok(), doc.pointer(text));
});
