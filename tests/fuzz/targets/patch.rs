#![no_main]

use typed_json_pointer::Patch;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    if let Ok(patch) = serde_json::from_slice::<Patch>(bytes) {
        assert_eq!(patch.to_string().parse::<Patch>().unwrap(), patch);
    }
});
