use std::collections::BTreeMap;

use serde::de::{DeserializeOwned, DeserializeSeed};
use serde_json::{Value, json};
use typed_json_pointer::{AccessErrorKind, NodeMut, Pointer, PointerSet, pointer};

use crate::generate::{Seed, check};
use crate::support::{in_arrays, nav, parse};

/// Compares each streaming form with parsing and then `get_as`, down to the message.
fn assert_agrees<T: DeserializeOwned + PartialEq + std::fmt::Debug>(
    pointer: &Pointer,
    bytes: &[u8],
) {
    let mut streamed = vec![pointer.decode_slice::<T>(bytes)];
    #[cfg(feature = "std")]
    streamed.push(pointer.decode_reader(bytes));
    streamed.extend(std::str::from_utf8(bytes).map(|text| pointer.decode_str(text)));
    let context = format!("{pointer} in {}", String::from_utf8_lossy(bytes));
    for outcome in streamed {
        match serde_json::from_slice::<Value>(bytes) {
            Ok(doc) => assert_eq!(
                outcome.map_err(|error| error.report()),
                pointer.get_as(&doc).map_err(|error| error.report()),
                "{context}"
            ),
            Err(expected) => assert!(
                matches!(outcome.unwrap_err().kind(), AccessErrorKind::Input(error) if error.line() == expected.line()),
                "{context}"
            ),
        }
    }
}

/// JSON text in which names often repeat.
fn text(seed: &mut Seed, depth: usize) -> String {
    let len = seed.below(5);
    let mut list = |item: fn(&mut Seed, usize) -> String| {
        (0..len).map(|_| item(seed, depth - 1)).collect::<Vec<_>>().join(" ,\n")
    };
    match (depth, len % 3) {
        (0, _) => seed.value(0).to_string(),
        (_, 1) => format!("[{}]", list(text)),
        _ => format!(
            "{{{}}}",
            list(|seed, depth| format!(
                "{}: {}",
                seed.pick(&[r#""a""#, r#""\u0061""#, r#""0""#, r#""a\/b""#]),
                text(seed, depth)
            ))
        ),
    }
}

#[test]
fn agrees_with_parsing_even_on_repeated_keys_and_damage() {
    fn property(mut seed: Seed) {
        let text = text(&mut seed, 3);
        let pointer = seed.near(&parse(&text));
        let mut bytes = text.into_bytes();
        if seed.one_in(2) {
            let at = seed.below(bytes.len());
            bytes[at] = seed.pick(b"\xff\x01\"\\,:]}[{ 0e.-x");
        }
        assert_agrees::<Value>(&pointer, &bytes);
        assert_agrees::<Option<u8>>(&pointer, &bytes);
        assert_agrees::<BTreeMap<String, String>>(&pointer, &bytes);
    }
    check(3000, property as fn(_));
}

#[test]
fn the_skipped_parts_are_checked_too() {
    let (deep, too_deep) =
        (in_arrays(126, json!(0)).to_string(), in_arrays(127, json!(0)).to_string());
    let long = "9".repeat(400);
    for other in [
        r#""\ud800""#,
        r#""\udc00\ud800""#,
        r#""\ud83d\ude00""#,
        r#""\u12g4""#,
        r#""\x""#,
        "1e999",
        "1e-999",
        "1.7e308",
        "1.8e308",
        "01",
        "-",
        "-0",
        "1.",
        ".5",
        "1e",
        "1E+2",
        "tru",
        "nul",
        "[1,]",
        r#"{"a":1,}"#,
        "{1:2}",
        "1} x",
        &deep,
        &too_deep,
        &long,
    ] {
        assert_agrees::<u8>(&pointer!("/a"), format!(r#"{{"a":1,"b":{other}}}"#).as_bytes());
    }
    assert_agrees::<u8>(&pointer!("/nmae"), br#"{"name":1}"#);
    assert_agrees::<u8>(&pointer!(""), b"");
}

#[test]
fn a_string_can_be_borrowed_from_the_text() {
    // Only the fast path can borrow, so this also shows that it takes all valid text.
    fn property(mut seed: Seed) {
        let other = text(&mut seed, 3);
        let text = format!(
            "\r\n     [{other},\t-1.5E+300, \"\\ud83d\\ude00\", {{\"k\": 0, \"\\u006b\": \"b\"}}] "
        );
        assert_eq!(pointer!("/3/k").decode_str::<&str>(&text).unwrap(), "b");
    }
    check(500, property as fn(_));
}

#[test]
fn skipping_builds_no_tree() {
    let text = Value::from_iter((0..20_000).map(|id| json!({"id": id, "name": "x"}))).to_string();
    let used = allocation_counter::measure(|| {
        assert_eq!(pointer!("/19999/id").decode_str::<u32>(&text).unwrap(), 19_999)
    });
    assert!(used.bytes_max < 10_000, "{used:?}");
}

#[test]
fn a_set_agrees_with_single_lookups() {
    fn property(mut seed: Seed) {
        let text = text(&mut seed, 3);
        let doc = parse(&text);
        let set: PointerSet = (0..seed.below(6)).map(|_| seed.near(&doc)).collect();
        let expected: Vec<_> =
            set.as_slice().iter().map(|pointer| pointer.get(&doc).cloned()).collect();
        assert_eq!(set.decode_str(&text).unwrap(), expected, "{text}");
        assert_eq!(set.decode_slice(text.as_bytes()).unwrap(), expected);
        assert!(set.decode_str(&(text + "x")).is_err());
    }
    check(2000, property as fn(_));
}

#[test]
fn a_seed_works_in_other_formats() {
    use serde::de::IntoDeserializer;
    use serde::de::value::Error;

    let numbered = BTreeMap::from([(7_u8, vec!["a", "b"]), (8, vec![])]);
    let input = IntoDeserializer::<Error>::into_deserializer(numbered);
    assert_eq!(pointer!("/7/1").seed::<String>().deserialize(input).unwrap().unwrap(), "b");

    let input = toml::Deserializer::parse("when = 2020-01-01\n[a]\nb = [1.5]").unwrap();
    assert_eq!(pointer!("/a/b/0").seed::<f64>().deserialize(input).unwrap(), Ok(1.5));
}

#[test]
fn a_format_without_a_depth_limit_overflows_nothing() {
    let deep = Value::Array(vec![in_arrays(100_000, json!(0)), json!(1)]);
    assert_eq!(pointer!("/1").seed::<u8>().deserialize(&deep).unwrap(), Ok(1));
    let long = nav(&"/0".repeat(100_001));
    assert!(long.seed::<u8>().deserialize(&deep).is_err() && long.get_serialized(&deep).is_err());
    deep.discard();
}
