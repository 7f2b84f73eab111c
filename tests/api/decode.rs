//! Decoding a target as a Rust type: the same from text as from a `Value`, and with the place.

use std::borrow::Cow;
use std::collections::BTreeMap;
use std::fmt::Debug;

use serde::Deserialize;
use serde_json::value::RawValue;
use serde_json::{Value, json};
use typed_json_pointer::{AccessError, jmap_path, pointer};

use crate::generate::{Seed, check};
use crate::support::parse;

#[derive(Debug, Deserialize, PartialEq)]
struct Pair<'a> {
    a: &'a str,
    b: u8,
}

#[derive(Debug, Deserialize, PartialEq)]
#[serde(untagged)]
enum Loose<'a> {
    Integer(i64),
    Float(f64),
    Text(&'a str),
    Pair(Pair<'a>),
    Other(Value),
}

#[derive(Debug, Deserialize, PartialEq)]
#[serde(rename_all = "lowercase")]
enum Tagged {
    A,
    B(f32, Option<bool>),
    C {
        a: f64,
    },
    #[serde(rename = "1")]
    One(Box<Tagged>),
}

#[derive(Debug, Deserialize, PartialEq)]
struct Flat<'a> {
    #[serde(borrow)]
    a: Option<Cow<'a, str>>,
    #[serde(flatten)]
    rest: BTreeMap<String, f64>,
}

fn text(seed: &mut Seed, depth: usize) -> String {
    let float = (seed.below(1 << 30) as f64 / 11_111_111.1).to_string();
    let scalars =
        ["1", "-0", "1.5", "1.50", "300", "1e2", "null", "true", "\"a\"", "\"1\"", &float, &float];
    let len = seed.below(4);
    match seed.below(if depth == 0 { 1 } else { 4 }) {
        0 => seed.pick(&scalars).into(),
        1 => format!("[{}]", Vec::from_iter((0..len).map(|_| text(seed, depth - 1))).join(",")),
        _ => {
            let member =
                |_| format!("\"{}\":{}", seed.pick(&["a", "b", "c", "1"]), text(seed, depth - 1));
            format!("{{{}}}", Vec::from_iter((0..len).map(member)).join(","))
        }
    }
}

fn assert_agrees<'a, T: Deserialize<'a> + Debug>(text: &'a str, doc: &'a Value) {
    let shown = |outcome: Result<T, AccessError>| {
        outcome.map(|it| format!("{it:?}")).map_err(|it| it.to_string())
    };
    let pointer = pointer!("/0");
    assert_eq!(shown(pointer.decode_str(text)), shown(pointer.get_as(doc)), "{text}");
}

#[test]
fn text_decodes_as_a_value_does() {
    fn property(mut seed: Seed) {
        let text = &format!("[{}]", text(&mut seed, 2));
        let doc = &parse(text);
        macro_rules! each {
            ($($target:ty),*) => { $(assert_agrees::<$target>(text, doc);)* };
        }
        each!(f64, f32, u8, i128, char, (), Value, &str, &[u8], Pair, Loose, Tagged, Flat);
        each!(Vec<f64>, Vec<Loose>, (u8, f64), Option<Vec<Pair>>, BTreeMap<u8, f64>, BTreeMap<&str, Tagged>);
    }
    check(1500, property as fn(_));
}

#[test]
fn the_reported_differences_are_gone() {
    let text = "[96.36279947347471]";
    assert_eq!(
        pointer!("").decode_str::<Value>(text).unwrap(),
        pointer!("").get_as::<Value>(&parse(text)).unwrap()
    );
    assert_eq!(pointer!("").decode_str::<Loose>("1.5").unwrap(), Loose::Float(1.5));
    let error = pointer!("").decode_str::<Pair>(r#"{"a":"1"}"#).unwrap_err();
    assert!(error.to_string().ends_with("missing field `b`"), "{error}");
    let repeated = r#"{"a":"1","b":1,"b":2}"#;
    assert_eq!(pointer!("").decode_str::<Pair>(repeated).unwrap(), Pair { a: "1", b: 2 });
}

#[test]
fn text_gives_what_a_value_has_lost() {
    let text = format!("[{}, [1.0,  2]]", u128::MAX);
    assert_eq!(pointer!("/0").decode_str::<u128>(&text).unwrap(), u128::MAX);
    assert_eq!(pointer!("/1").decode_str::<&RawValue>(&text).unwrap().get(), "[1.0,  2]");
}

#[test]
#[allow(dead_code, reason = "only the errors are looked at")]
fn an_error_names_the_place_inside_the_target() {
    #[derive(Debug, Deserialize)]
    struct Outer {
        list: Vec<Shape>,
        #[serde(flatten)]
        size: Size,
    }
    #[derive(Debug, Deserialize)]
    struct Size {
        label: String,
        width: u8,
        inner: Option<Box<Size>>,
    }
    #[derive(Debug, Deserialize)]
    #[serde(tag = "type")]
    enum Shape {
        Line { count: u16, ends: (u8, u8), mode: Option<Tagged> },
    }

    let good = json!({"t": {
        "list": [{"type": "Line", "count": 300, "ends": [1, 2], "mode": "a"}],
        "label": "x", "width": 1, "inner": {"label": "y", "width": 2},
    }});
    for (place, bad) in [
        ("/t/list", json!(1)),
        ("/t/list/0/type", json!("Arc")),
        ("/t/list/0/ends/1", json!(300)),
        ("/t/list/0/ends", json!([1])),
        ("/t/list/0/mode", json!("z")),
        ("/t/width", json!("x")),
        ("/t/label", json!(1)),
        ("/t/inner/width", json!(null)),
        ("/t/inner", json!({"width": 1})),
    ] {
        let mut doc = good.clone();
        *doc.pointer_mut(place).unwrap() = bad;
        let target = pointer!("/t");
        for outcome in [target.get_as::<Outer>(&doc), target.decode_str(&doc.to_string())] {
            let error = outcome.unwrap_err();
            assert_eq!((error.place().unwrap().as_str(), error.pointer().as_str()), (place, "/t"));
            assert!(error.to_string().starts_with(&format!("cannot decode the value at {place}:")));
        }
    }

    let doc = json!({"list": [{"ids": [1]}, {"ids": [2, "x"]}]});
    let error = jmap_path!("/list/*/ids").get_as::<Vec<u8>>(&doc).unwrap_err();
    assert_eq!(error.place().unwrap(), "/list/1/ids/1");
}

#[cfg(feature = "std")]
#[test]
fn a_reader_agrees_wherever_its_parts_end() {
    use typed_json_pointer::AccessErrorKind;

    fn property(mut seed: Seed) {
        let item = r#"{"é\ud83d\ude00": [-12.5e+3, true, null, "", {}, []], "a": 123456}"#;
        let padding = seed.pick(&[" ", "\n"]).repeat((1 << 16) - seed.below(2 * item.len()));
        let mut bytes = format!("{padding}[{item},\n{item}]").into_bytes();
        if seed.one_in(2) {
            let at = padding.len() + seed.below(2 * item.len());
            bytes[at] = seed.pick(b"\xff\x01\"\\,:]}[{ 0e.-x");
        }
        if seed.one_in(6) {
            bytes.truncate(bytes.len() - seed.below(item.len()));
        }
        let pointer =
            seed.pick(&[pointer!(""), pointer!("/0"), pointer!("/1/a"), pointer!("/0/b")]);
        match (
            pointer.decode_reader::<Value>(&*bytes),
            serde_json::from_reader::<_, Value>(&*bytes),
        ) {
            (Err(error), Err(expected)) => {
                let AccessErrorKind::Input(error) = error.kind() else { panic!("{error}") };
                assert_eq!(error.to_string(), expected.to_string());
            }
            (outcome, doc) => assert_eq!(
                outcome.map_err(|error| error.report()),
                pointer.get_as(&doc.unwrap()).map_err(|error| error.report())
            ),
        }
    }
    check(200, property as fn(_));

    let long = "x".repeat(300_000);
    let text = format!(r#"{{"a": ["{long}"], "b": "{long}", "a": ["{long}y"]}}"#);
    assert_eq!(pointer!("/a/0").decode_reader::<String>(text.as_bytes()).unwrap(), long + "y");
}

#[cfg(feature = "std")]
#[test]
fn a_reader_that_fails_is_not_taken_for_the_end() {
    use std::io::{self, Read};

    struct Broken;
    impl Read for Broken {
        fn read(&mut self, _: &mut [u8]) -> io::Result<usize> {
            Err(io::Error::other("unplugged"))
        }
    }
    for text in ["", "[1", "[1]"] {
        let error = pointer!("/0").decode_reader::<u8>(text.as_bytes().chain(Broken)).unwrap_err();
        assert!(error.to_string().contains("unplugged"), "{error}");
    }
}
