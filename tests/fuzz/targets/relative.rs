#![no_main]

use typed_json_pointer::{RelativePointer, pointer};

libfuzzer_sys::fuzz_target!(|text: &str| {
    match text.parse::<RelativePointer>() {
        Ok(relative) => {
            assert_eq!(relative.to_string(), text);
            let doc = serde_json::json!({"a": [[0, 1, 2], {"b": 3}]});
            if let Err(error) = relative.get(&doc, &pointer!("/a/0/1")) {
                assert!(!error.to_string().is_empty());
            }
        }
        Err(error) => assert!(text.is_char_boundary(error.offset())),
    }
});
