#![no_main]

use serde_json::{Value, json};
use typed_json_pointer::{DiffOptions, Pointer, diff_with};

/// A few bits for each value, so that equal and similar elements are common.
fn value(bytes: &mut impl Iterator<Item = u8>, depth: usize) -> Value {
    let byte = bytes.next().unwrap_or(0);
    match (byte % 4, byte / 4) {
        (2, len) if depth < 4 => (0..len).map(|_| value(bytes, depth + 1)).collect(),
        (3, names) if depth < 4 => {
            let present =
                ["id", "b", "a"].into_iter().zip(0..).filter(|(_, bit)| names >> bit & 1 == 1);
            present.map(|(name, _)| (name, value(bytes, depth + 1))).collect()
        }
        (_, number) => json!(number % 8),
    }
}

fn sorted(mut value: Value) -> Value {
    // Equal objects must have one text, whatever the order of their members.
    value.sort_all_objects();
    value.as_array_mut().into_iter().for_each(|all| all.sort_by_cached_key(Value::to_string));
    value
}

libfuzzer_sys::fuzz_target!(|input: ([bool; 4], Vec<u8>, Vec<u8>)| {
    let ([moves, guard, keyed, unordered], old, new) = input;
    let [old, new] = [old, new].map(|bytes| value(&mut bytes.into_iter(), 0));
    let options = DiffOptions::new().detect_moves(moves).guard(guard);
    let options = if keyed { options.match_by_key("id") } else { options };
    let options = if unordered { options.unordered(Pointer::root()) } else { options };
    let patches = [false, true].map(|on| diff_with(&old, &new, &options.clone().smallest(on)));
    assert!(patches[1].to_string().len() <= patches[0].to_string().len());
    for patch in patches {
        let result = patch.apply_to_copy(&old).unwrap();
        assert!(result == new || unordered && sorted(result) == sorted(new.clone()));
    }
});
