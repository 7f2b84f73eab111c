#![no_main]

use serde_json::{Value, json};
use typed_json_pointer::jmap::{PatchObject, Path};

libfuzzer_sys::fuzz_target!(|text: &str| {
    let doc = json!({"a": [[{"b": [1]}, {"b": []}], [{"b": [2], "*": 3}]], "*": {"c": 4}});
    if let Ok(path) = text.parse::<Path>() {
        assert_eq!(path.to_string(), text);
        match path.get(&doc) {
            Ok(selection) => assert_eq!(path.get_as::<Value>(&doc).unwrap(), selection.to_value()),
            Err(error) => assert_eq!(error.pointer().clone().into_member().get(&doc), Err(error)),
        }
    }
    let entries = text.split(',').map(|key| (key.to_owned(), json!(key.len().checked_sub(3))));
    let mut record = doc.clone();
    if PatchObject::from(entries.collect::<serde_json::Map<_, _>>()).apply(&mut record).is_err() {
        assert_eq!(record.to_string(), doc.to_string());
    }
});
