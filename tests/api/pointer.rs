use std::collections::BTreeMap;
use std::hash::{BuildHasher, RandomState};

use serde::{Deserialize, Serialize};
use serde_json::json;
use typed_json_pointer::ParseErrorKind::*;
use typed_json_pointer::{
    AnyPointer, Append, EditError, EvalError, Nav, ParseError, Patch, PatchError, Pointer, Token,
    as_fragment, as_member, pointer,
};

use crate::generate::{Seed, check};
use crate::support::{any, nav, reports};

fn fault<T: std::fmt::Debug>(
    result: Result<T, ParseError>,
) -> (typed_json_pointer::ParseErrorKind, usize) {
    result.map_err(|error| (error.kind(), error.offset())).unwrap_err()
}

#[test]
fn the_text_decides_the_kind() {
    const END: Pointer<Append> = pointer!("/tags/-");
    const THROUGH: Pointer<Nav> = pointer!("/-/x");
    assert_eq!(any("/tags/-").as_append(), Some(&END));
    assert_eq!(any("/-/x").as_nav(), Some(&THROUGH));
    assert!(any("").is_nav() && any("/a-").is_nav() && any("/-").is_append());
    assert_eq!(fault("/a/-".parse::<Pointer<Nav>>()), (UnexpectedDash, 3));
    assert_eq!(fault("/a".parse::<Pointer<Append>>()), (MissingDash, 2));
    assert_eq!(fault(Pointer::<Nav>::try_from(AnyPointer::from(END))), (UnexpectedDash, 6));
    assert_eq!(Pointer::<Append>::try_from(any("/tags/-")).unwrap(), END);
}

#[test]
fn a_bad_escape_is_found_at_every_offset() {
    for len in 1..70 {
        for offset in 1..=len {
            let mut text = format!("/{}", "x".repeat(len));
            text.replace_range(offset..=offset, "~");
            assert_eq!(fault(text.parse::<AnyPointer>()), (BadEscape, offset));
        }
    }
    assert_eq!(fault("a/b".parse::<AnyPointer>()), (MissingSlash, 0));
}

#[test]
fn building() {
    let mut built = Pointer::root() / "a/b" / 0 / String::from("~");
    assert_eq!(built, "/a~1b/0/~0");
    assert_eq!(built.pop(), Some(Token::from("~")));
    assert_eq!(&built / "-", built.at_end());
    assert_eq!(built.concat(&pointer!("/x/-")), "/a~1b/0/x/-");
    assert_eq!(format!("{:?}", built.at_end()), r#"Append["a/b", 0, "-"]"#);
    let mut literal = pointer!("/x");
    assert_eq!((literal.pop(), literal.pop()), (Some("x".into()), None));
    assert!(literal.is_root());
}

#[test]
fn parts_are_whole_tokens() {
    let tags = pointer!("/tags/0/x");
    assert!(tags.starts_with(pointer!("/tags")) && tags.starts_with(Pointer::root()));
    assert!(!tags.starts_with(pointer!("/tag")) && !tags.starts_with(pointer!("/")));
    assert!(tags.ends_with(pointer!("/0/x")) && !pointer!("/ax").ends_with(pointer!("/x")));
    assert_eq!(tags.strip_prefix(pointer!("/tags")).unwrap(), "/0/x");
    assert_eq!(tags.strip_prefix(pointer!("/tag")), None);
    assert_eq!(tags.common_prefix(pointer!("/tags/01")), "/tags");
    assert_eq!(tags.split_at(1), Some((pointer!("/tags"), pointer!("/0/x"))));
    assert_eq!(tags.split_at(4), None);
    assert_eq!(tags.split_first(), Some(("tags".into(), pointer!("/0/x"))));
    assert_eq!(tags.split_last(), Some((pointer!("/tags/0"), "x".into())));
    assert_eq!((tags.first(), tags.last()), (Some("tags".into()), Some("x".into())));
    assert_eq!((Pointer::root().parent(), Pointer::root().last()), (None, None));
}

#[test]
fn an_append_never_loses_its_dash() {
    let end = pointer!("/a/-");
    assert_eq!(end.strip_prefix(&end), None);
    assert_eq!(end.split_at(2), None);
    assert_eq!(any("/-").split_first(), None);
    assert!(any("/a/-").split_first().unwrap().1.is_append());
}

#[test]
fn order_is_by_token() {
    let sorted =
        ["", "/2", "/2/x", "/10", "/a", "/a/0", "/a/b", "/a/-", "/a!", "/a~1", "/a0", "/-"];
    assert!(sorted.map(any).is_sorted_by(|a, b| a < b));
}

#[test]
fn equality_order_and_hash_agree_across_kinds() {
    fn property(mut seed: Seed) {
        let mut random = || Pointer::from_tokens((0..seed.below(3)).map(|_| seed.name()));
        let (a, b, hasher) = (random(), random(), RandomState::new());
        let parsed = any(b.as_str());
        assert_eq!(a == parsed, a.cmp(&b).is_eq());
        assert_eq!(a.partial_cmp(&parsed), Some(b.cmp(&a).reverse()));
        assert_eq!(a == parsed, hasher.hash_one(&a) == hasher.hash_one(&parsed));
    }
    check(1000, property as fn(_));
}

#[test]
fn every_form_round_trips() {
    fn property(names: Vec<String>, append: bool) {
        let built = Pointer::from_tokens(&names);
        assert!(built.tokens().eq(names.iter().map(Token::from)));
        assert!(built.tokens().rev().eq(names.iter().rev().map(Token::from)));
        let pointer: AnyPointer = if append { built.at_end().into() } else { built.into() };
        let fragment = pointer.to_uri_fragment();
        assert!(
            fragment[1..]
                .bytes()
                .all(|b| b.is_ascii_alphanumeric() || b"-._~!$&'()*+,;=:@/?%".contains(&b))
        );
        for parsed in [
            pointer.to_string().parse(),
            AnyPointer::from_uri_fragment(&fragment),
            AnyPointer::from_bare_fragment(&pointer.to_bare_fragment()),
            AnyPointer::from_uri_reference(&format!("https://example.com/x{fragment}")),
            AnyPointer::from_json_string(&pointer.to_json_string()),
            Ok(serde_json::from_value(json!(pointer)).unwrap()),
        ] {
            assert_eq!(parsed.unwrap(), pointer);
        }
    }
    check(500, property as fn(_, _));
}

#[test]
fn offsets_are_in_the_text_as_given() {
    let fragment = Pointer::<Nav>::from_uri_fragment;
    assert_eq!(fault(fragment("/a")), (MissingHash, 0));
    assert_eq!(fault(fragment("#a")), (MissingSlash, 1));
    assert_eq!(fault(fragment("#/a%2")), (BadPercentEscape, 3));
    assert_eq!(fault(fragment("#/%20%ff")), (BadUtf8, 5));
    assert_eq!(fault(fragment("#/%20%7e2")), (BadEscape, 5));
    assert_eq!(fault(fragment("#/a/%2D")), (UnexpectedDash, 4));
    assert_eq!(fault(AnyPointer::from_uri_reference("x.json#/~")), (BadEscape, 8));
    assert_eq!(fault(AnyPointer::from_json_string(r#""/\"\u00e9\ud83d\ude00~""#)), (BadEscape, 22));
    assert_eq!(fault(AnyPointer::from_json_string(r#""/a" x"#)), (BadJsonString, 5));
    assert_eq!(fault(AnyPointer::from_json_string("")), (BadJsonString, 0));
    assert!(AnyPointer::from_uri_reference("x.json").unwrap().is_root());
}

#[test]
fn reported_fragment_faults() {
    for case in reports("fragment") {
        let parsed = AnyPointer::from_uri_fragment(case["fragment"].as_str().unwrap());
        assert_eq!(
            parsed.as_ref().ok().map(AnyPointer::as_str),
            case["pointer"].as_str(),
            "{case}"
        );
    }
}

#[test]
fn serde_keeps_kinds_keys_and_adapters() {
    #[derive(Serialize, Deserialize)]
    struct Stored {
        keys: BTreeMap<AnyPointer, Pointer<Append>>,
        #[serde(with = "as_fragment")]
        fragment: Pointer<Append>,
        #[serde(with = "as_member")]
        member: Pointer<Nav>,
    }
    let text =
        r##"{"keys":{"/2":"/-","/10/-":"/a/-"},"fragment":"#/a%20b/-","member":"/signs/-"}"##;
    let stored: Stored = serde_json::from_str(text).unwrap();
    assert_eq!((stored.fragment.as_str(), &stored.member), ("/a b/-", &nav("/signs/-")));
    assert_eq!(serde_json::to_string(&stored).unwrap(), text);
    let refused = serde_json::from_str::<Pointer<Nav>>(r#""/a/-""#).unwrap_err();
    assert!(refused.to_string().contains("end of an array"), "{refused}");
}

#[test]
fn types_are_small_and_cross_threads() {
    fn error<T: std::error::Error + Send + Sync + 'static>() -> usize {
        size_of::<T>() / size_of::<usize>()
    }
    fn value<T: Send + Sync + Unpin + 'static>() -> usize {
        size_of::<T>() / size_of::<usize>()
    }
    assert_eq!([value::<Pointer>(), value::<AnyPointer>(), value::<Patch>()], [3, 4, 3]);
    assert_eq!(
        [error::<EvalError>(), error::<EditError>(), error::<ParseError>(), error::<PatchError>()],
        [1, 1, 2, 3]
    );
}
