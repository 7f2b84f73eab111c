//! Under each of serde's attributes, a path finds its field in what serde really writes.
#![allow(dead_code, reason = "skipped fields are never read")]

use std::collections::BTreeMap;
use std::marker::PhantomData;

use serde::{Deserialize, Deserializer, Serialize, Serializer};
use serde_json::{json, to_value};
use typed_json_pointer::{Fields, Patch, path};

macro_rules! finds {
    ($instance:expr, $($path:expr => $expected:expr),+ $(,)?) => {{
        let doc = to_value($instance).unwrap();
        $(assert_eq!($path.pointer().find(&doc), Some(&json!($expected)), "{} in {doc}", $path);)+
    }};
}

#[test]
fn renames_even_crossed_ones() {
    #[derive(Serialize, Fields)]
    #[serde(rename = "Other", rename_all(serialize = "kebab-case", deserialize = "UPPERCASE"))]
    struct Crossed {
        #[serde(rename = "b")]
        a: u8,
        #[serde(rename = "a", alias = "z", default)]
        b: u8,
        #[serde(rename(serialize = "x/y~", deserialize = "no"))]
        c: u8,
        #[serde(rename(deserialize = "no"), skip_deserializing)]
        d_e: u8,
        r#type: u8,
    }
    finds!(
        Crossed { a: 1, b: 2, c: 3, d_e: 4, r#type: 5 },
        path!(Crossed, a) => 1, path!(Crossed, b) => 2, path!(Crossed, c) => 3,
        path!(Crossed, d_e) => 4, path!(Crossed, r#type) => 5,
    );
}

#[test]
#[allow(non_snake_case, non_camel_case_types, reason = "serde has rules for these too")]
fn every_rule_of_rename_all() {
    macro_rules! each {
        ($($rule:tt)*) => {$({
            #[derive(Serialize, Fields)]
            #[serde(rename_all = $rule)]
            struct Names { two_words: u8, _lead__x2_y: u8, mixedCase: u8, type_: u8 }
            finds!(
                Names { two_words: 1, _lead__x2_y: 2, mixedCase: 3, type_: 4 },
                path!(Names, two_words) => 1, path!(Names, _lead__x2_y) => 2,
                path!(Names, mixedCase) => 3, path!(Names, type_) => 4,
            );

            #[derive(Serialize, Fields)]
            #[serde(rename_all = $rule, rename_all_fields = $rule)]
            enum Kinds {
                TwoWords { in_side: u8 },
                HTTP2Odd_one(u8),
                #[serde(rename_all = "UPPERCASE", rename = "own")]
                Own { in_side: u8 },
            }
            finds!(Kinds::TwoWords { in_side: 1 }, path!(Kinds, TwoWords.in_side) => 1);
            finds!(Kinds::HTTP2Odd_one(2), path!(Kinds, HTTP2Odd_one.0) => 2);
            finds!(Kinds::Own { in_side: 3 }, path!(Kinds, Own.in_side) => 3);
        })*};
    }
    each!("lowercase" "UPPERCASE" "PascalCase" "camelCase" "snake_case" "SCREAMING_SNAKE_CASE" "kebab-case" "SCREAMING-KEBAB-CASE");
}

#[derive(Clone, Serialize, Fields)]
struct Inner {
    n: u8,
}

#[test]
fn flatten_transparent_and_skip() {
    #[derive(Serialize, Fields)]
    #[serde(transparent)]
    struct Clear<T> {
        #[serde(skip)]
        cache: u8,
        marker: PhantomData<T>,
        inner: Inner,
    }
    #[derive(Serialize, Fields)]
    struct Gaps(
        #[serde(skip)] u8,
        u8,
        #[serde(skip_serializing)] u8,
        #[serde(skip_serializing_if = "Option::is_none")] Option<u8>,
    );
    #[derive(Serialize, Fields)]
    enum Choice {
        One(u8),
    }
    #[derive(Serialize, Fields)]
    #[serde(tag = "kind")]
    struct Outer {
        #[serde(flatten)]
        inner: Option<Inner>,
        #[serde(flatten)]
        rest: BTreeMap<String, u8>,
        #[serde(flatten)]
        choice: Choice,
        clear: Clear<()>,
        gaps: Gaps,
    }
    let outer = Outer {
        inner: Some(Inner { n: 1 }),
        rest: [("k".into(), 2)].into(),
        choice: Choice::One(3),
        clear: Clear { cache: 0, marker: PhantomData, inner: Inner { n: 4 } },
        gaps: Gaps(0, 5, 0, Some(6)),
    };
    finds!(
        outer,
        path!(Outer, inner?.n) => 1, path!(Outer, rest["k"]) => 2, path!(Outer, choice.One.0) => 3,
        path!(Outer, clear.inner.n) => 4, path!(Outer, gaps.1) => 5, path!(Outer, gaps.3?) => 6,
    );
}

#[test]
fn the_four_taggings() {
    macro_rules! each {
        ($([$($tagging:tt)*])*) => {$({
            #[derive(Serialize, Fields)]
            #[serde($($tagging)*)]
            enum Shape {
                Unit,
                Named { r: u8 },
                Wrapped(Inner),
                #[serde(skip)]
                Hidden(u8),
                #[serde(untagged)]
                Bare(u8, u8),
            }
            finds!(Shape::Named { r: 1 }, path!(Shape, Named.r) => 1);
            finds!(Shape::Wrapped(Inner { n: 2 }), path!(Shape, Wrapped.0.n) => 2);
        })*};
    }
    each!([] [tag = "t", content = "c"] [untagged]);

    #[derive(Serialize, Fields)]
    #[serde(tag = "t")]
    enum Internal {
        Named {
            r: u8,
        },
        Wrapped(Inner),
        #[serde(untagged)]
        Bare(u8),
    }
    finds!(Internal::Named { r: 1 }, path!(Internal, Named.r) => 1);
    finds!(Internal::Wrapped(Inner { n: 2 }), path!(Internal, Wrapped.0.n) => 2);
    finds!(Internal::Bare(3), path!(Internal, Bare.0) => 3);

    #[derive(Serialize, Fields)]
    #[serde(tag = "t", content = "c")]
    enum Adjacent {
        Pair(u8, u8),
    }
    finds!(Adjacent::Pair(1, 2), path!(Adjacent, Pair.1) => 2);
}

#[derive(Debug, PartialEq)]
struct Seconds(u64);

mod as_text {
    use super::*;

    pub fn serialize<S: Serializer>(seconds: &Seconds, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_str(&seconds.0)
    }

    pub fn deserialize<'de, D: Deserializer<'de>>(deserializer: D) -> Result<Seconds, D::Error> {
        String::deserialize(deserializer)?.parse().map(Seconds).map_err(serde::de::Error::custom)
    }
}

mod write_only {
    pub use super::as_text::serialize;
}

#[derive(Serialize, Deserialize)]
#[serde(remote = "Seconds")]
struct RemoteSeconds(u64);

#[test]
fn with_writes_and_reads_by_the_fields_own_functions() {
    #[derive(Serialize, Fields)]
    struct Job<'a, T: std::fmt::Display, U> {
        #[serde(with = "as_text")]
        timeout: Seconds,
        #[serde(with = "write_only")]
        age: Seconds,
        #[serde(with = "RemoteSeconds")]
        pause: Seconds,
        #[serde(serialize_with = "shout")]
        name: String,
        #[serde(serialize_with = "shown")]
        label: &'a T,
        #[serde(serialize_with = "listed", bound = "U: Serialize")]
        one: U,
    }
    fn shout<S: Serializer>(text: &str, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.serialize_str(&text.to_uppercase())
    }
    fn shown<S: Serializer>(
        value: &impl std::fmt::Display,
        serializer: S,
    ) -> Result<S::Ok, S::Error> {
        serializer.collect_str(value)
    }
    fn listed<S: Serializer>(value: &impl Serialize, serializer: S) -> Result<S::Ok, S::Error> {
        [value].serialize(serializer)
    }

    type Plain = Job<'static, u8, u8>;
    let job = Job {
        timeout: Seconds(1),
        age: Seconds(2),
        pause: Seconds(3),
        name: "a".into(),
        label: &4,
        one: 5,
    };
    finds!(&job, path!(Plain, timeout) => "1", path!(Plain, name) => "A", path!(Plain, one) => [5]);
    let patch = Patch::builder_for::<Plain>()
        .test(path!(Plain, timeout), Seconds(1))
        .test(path!(Plain, age), Seconds(2))
        .test(path!(Plain, pause), Seconds(3))
        .test(path!(Plain, name), "a")
        .test(path!(Plain, label), &4)
        .test(path!(Plain, one), 5)
        .build_against(&job);
    assert_eq!(patch.unwrap().len(), 6);

    let doc = to_value(&job).unwrap();
    assert_eq!(path!(Plain, timeout).get_as(&doc).unwrap(), Seconds(1));
    assert_eq!(path!(Plain, pause).decode_str(&doc.to_string()).unwrap(), Seconds(3));
    assert_eq!(path!(Plain, name).get_as(&doc).unwrap(), "A");
    assert!(path!(Plain, age).get_as(&doc).unwrap_err().to_string().contains("no function"));
}

/// This module imports none of serde's traits, because serde's own derive needs no import.
mod functions_of_traits {
    use serde_json::json;
    use typed_json_pointer::{Fields, Patch, path};

    #[derive(Debug, PartialEq, serde::Serialize, serde::Deserialize, Fields)]
    struct Own<'a> {
        #[serde(with = "Option")]
        required: Option<u8>,
        #[serde(with = "Option")]
        text: Option<std::borrow::Cow<'a, str>>,
        #[serde(deserialize_with = "Option::deserialize")]
        read: Option<u8>,
        #[serde(serialize_with = "u8::serialize")]
        written: u8,
    }

    struct WriteOnly;

    impl WriteOnly {
        fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
            serializer.serialize_u8(7)
        }
    }

    #[derive(serde::Serialize, Fields)]
    struct Report {
        #[serde(with = "WriteOnly")]
        field: WriteOnly,
        #[serde(with = "Vec")]
        earlier: Vec<Report>,
        #[serde(with = "u8")]
        count: u8,
    }

    #[test]
    fn with_may_name_the_fields_own_type() {
        let mut own = Own { required: None, text: None, read: None, written: 0 };
        let patch = Patch::builder_for::<Own>().replace(path!(Own, required), Some(1)).build();
        own = patch.unwrap().apply_as(&own).unwrap();
        assert_eq!(path!(Own, required).get_as(&json!(own)).unwrap(), Some(1));

        let patch = Patch::builder_for::<Report>().replace(path!(Report, field), WriteOnly).build();
        assert_eq!(json!(patch.unwrap())[0]["value"], 7);
        assert!(path!(Report, field).get_as(&json!({"field": 7})).is_err());
    }
}

#[test]
fn a_newtype_may_hold_what_borrows_for_exactly_its_own_lifetime() {
    #[derive(Serialize)]
    struct Word<'a>(&'a str);

    impl<'de> Deserialize<'de> for Word<'de> {
        fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
            Deserialize::deserialize(deserializer).map(Word)
        }
    }

    #[derive(Serialize, Fields)]
    struct Name<'a>(Word<'a>);

    finds!(Name(Word("a")), path!(Name, 0) => "a");
}
