#![no_main]

use typed_json_pointer::{AnyPointer, Nav, Pointer};

libfuzzer_sys::fuzz_target!(|text: &str| {
    if let Err(error) = Pointer::<Nav>::from_uri_reference(text) {
        assert!(text.is_char_boundary(error.offset()));
    }
    if let Ok(pointer) = AnyPointer::from_bare_fragment(text) {
        assert_eq!(AnyPointer::from_uri_fragment(&pointer.to_uri_fragment()), Ok(pointer));
    }
    let doc =
        serde_json::json!({"$defs": {"a": {"$id": "b", "$anchor": "c"}, "d": {"$ref": text}}});
    match typed_json_pointer::refs::resolve(&doc, "#/$defs/d") {
        Ok((value, pointer)) => assert_eq!(pointer.find(&doc), Some(value)),
        Err(error) => assert!(!error.report().contains('\u{1b}')),
    }
});
