#![no_main]

use serde_json::Value;
use typed_json_pointer::AnyPointer;

libfuzzer_sys::fuzz_target!(|text: &str| {
    let (pointer, json) = text.split_once('\n').unwrap_or(("/0", text));
    let Ok(pointer) = pointer.parse().map(AnyPointer::into_member) else { return };
    let doc = serde_json::from_str::<Value>(json).ok();
    let expected = doc.as_ref().and_then(|doc| pointer.find(doc));
    assert_eq!(pointer.decode_str::<Value>(json).ok().as_ref(), expected);
    assert_eq!(pointer.decode_reader::<Value>(json.as_bytes()).ok().as_ref(), expected);
});
