use serde_json::json;
use typed_json_pointer::RelativeTarget::{Index, Name, Value};
use typed_json_pointer::{ParseErrorKind, RelativeError, RelativePointer, pointer};

fn relative(text: &str) -> RelativePointer {
    text.parse().unwrap()
}

#[test]
fn evaluates_from_an_element_and_from_a_member() {
    let doc = json!({"foo": ["bar", "baz"], "highly": {"nested": {"objects": true}}, "7": 0});
    let (element, member) = (pointer!("/foo/1"), pointer!("/highly/nested"));
    for (start, text, expected) in [
        (&element, "0", Value(&doc["foo"][1])),
        (&element, "1/0", Value(&doc["foo"][0])),
        (&element, "0-1", Value(&doc["foo"][0])),
        (&element, "2/highly/nested/objects", Value(&json!(true))),
        (&element, "0#", Index(1)),
        (&element, "0-1#", Index(0)),
        (&element, "1#", Name("foo".into())),
        (&member, "0/objects", Value(&json!(true))),
        (&member, "2/foo/0", Value(&doc["foo"][0])),
        (&member, "0#", Name("nested".into())),
        (&pointer!("/7"), "0#", Name("7".into())),
    ] {
        assert_eq!(relative(text).get(&doc, start), Ok(expected), "{text}");
        assert_eq!(
            serde_json::from_value::<RelativePointer>(json!(relative(text))).unwrap().to_string(),
            text
        );
    }
}

#[test]
fn each_way_out_has_its_error() {
    let (doc, start) = (json!({"q": [0]}), pointer!("/q/0"));
    let error = |text| relative(text).get(&doc, &start).unwrap_err();
    assert_eq!(error("99999999999999999999999"), RelativeError::AboveRoot(start.clone()));
    assert_eq!(error("1+1"), RelativeError::NotAnElement(pointer!("/q")));
    assert_eq!(error("0-1"), RelativeError::BeforeFirst(start.clone()));
    assert_eq!(error("2#"), RelativeError::RootHasNoName);
    assert!(matches!(
        [error("0+1#"), error("0/x")],
        [RelativeError::Eval(_), RelativeError::Eval(_)]
    ));
    assert!(relative("1").get(&doc, &pointer!("/none")).is_err());
}

#[test]
fn syntax_errors_have_offsets() {
    use ParseErrorKind::*;
    for (text, kind, offset) in [
        ("", BadNumber, 0),
        ("0+01", BadNumber, 2),
        ("1#/a", TrailingText, 2),
        ("1a", MissingSlash, 1),
        ("10/~", BadEscape, 3),
    ] {
        let error = text.parse::<RelativePointer>().unwrap_err();
        assert_eq!((error.kind(), error.offset()), (kind, offset));
    }
}
