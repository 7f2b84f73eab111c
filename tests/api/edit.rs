use serde_json::{Value, json};
use typed_json_pointer::{EditErrorKind, EditOptions, Limit, Limits, NodeMut, Pointer, pointer};

use crate::support::{any, in_arrays, keeps_digits, keeps_order, nav, parse};

const CREATE: EditOptions = EditOptions::new().create_parents(true);

#[test]
fn each_edit_returns_what_it_displaced() {
    let mut doc = json!({"a": 1, "q": [1]});
    assert_eq!(pointer!("/a").add(&mut doc, json!(2)), Ok(Some(json!(1))));
    assert_eq!(pointer!("/q/0").add(&mut doc, json!(0)), Ok(None));
    assert_eq!(pointer!("/q/1").set(&mut doc, json!(5)), Ok(Some(json!(1))));
    assert_eq!(any("/q/-").set(&mut doc, json!(6)), Ok(None));
    assert_eq!(pointer!("/a").replace(&mut doc, json!(3)), Ok(json!(2)));
    assert_eq!(pointer!("/q/0").move_to(&mut doc, pointer!("/a")), Ok(Some(json!(3))));
    assert_eq!(pointer!("/a").copy_to(&mut doc, any("/q/-")), Ok(None));
    assert_eq!(pointer!("/a").remove(&mut doc), Ok(json!(0)));
    assert_eq!(Pointer::root().add(&mut doc, json!(null)), Ok(Some(json!({"q": [5, 6, 0]}))));
}

#[test]
fn a_dash_is_a_member_on_an_object_whatever_the_kind() {
    let mut doc = json!({"o": {}, "q": []});
    assert_eq!(pointer!("/o/-").set(&mut doc, json!(1)), Ok(None));
    assert_eq!(pointer!("/o/-").add(&mut doc, json!(2)), Ok(Some(json!(1))));
    assert_eq!(nav("/q/-").add(&mut doc, json!(3)), Ok(None));
    assert!(
        nav("/q/-").remove(&mut doc).is_err() && nav("/q/-").replace(&mut doc, json!(0)).is_err()
    );
    assert_eq!(doc, json!({"o": {"-": 2}, "q": [3]}));
}

#[test]
fn set_needs_its_target() {
    let mut doc = json!({"q": []});
    assert!(
        pointer!("/new").set(&mut doc, json!(1)).is_err()
            && pointer!("/q/0").set(&mut doc, json!(1)).is_err()
    );
    assert_eq!(doc, json!({"q": []}));
}

#[test]
fn parents_are_created_on_request_or_not_at_all() {
    let before = json!({"n": 1, "q": [], "z": null});
    for (text, member, expected) in [
        ("/a", "a", json!(7)),
        ("/a/b/-", "a", json!({"b": [7]})),
        ("/a/0/5/-/x", "a", json!([{"5": {"-": {"x": 7}}}])),
        ("/q/0/x", "q", json!([{"x": 7}])),
    ] {
        let mut doc = before.clone();
        assert_eq!(any(text).set_with(&mut doc, json!(7), &CREATE), Ok(None));
        assert_eq!(doc[member], expected);
    }
    for text in ["/n/a/b", "/z/a", "/q/1/x", "/q/-/x", &"/a".repeat(128)] {
        let mut doc = before.clone();
        assert!(any(text).set_with(&mut doc, json!(7), &CREATE).is_err(), "{text}");
        assert_eq!(doc, before);
    }
}

#[test]
fn remove_ignores_a_missing_target_on_request() {
    let (mut doc, options) = (json!({"q": [1]}), EditOptions::new().ignore_missing(true));
    for text in ["/x", "/x/y", "/q/1", "/q/0/a"] {
        assert_eq!(nav(text).remove_with(&mut doc, &options), Ok(None));
        assert!(nav(text).remove(&mut doc).is_err());
    }
    assert_eq!(
        Pointer::root().remove_with(&mut doc, &options).unwrap_err().kind(),
        &EditErrorKind::RemoveRoot
    );
}

#[test]
fn a_move_may_go_up_but_not_into_itself() {
    let mut doc = json!({"a": {"b": 1}});
    let error = pointer!("/a").move_to(&mut doc, pointer!("/a/b")).unwrap_err();
    assert_eq!(error.kind(), &EditErrorKind::MoveIntoItself);
    let error = pointer!("/x").move_to(&mut doc, pointer!("/x")).unwrap_err();
    assert!(matches!(error.kind(), EditErrorKind::From(_)));
    pointer!("/a/b").move_to(&mut doc, pointer!("/a")).unwrap();
    assert_eq!(doc, json!({"a": 1}));
}

#[test]
fn member_order_survives() {
    let mut doc = parse(r#"{"m":1,"w":2,"k":3,"c":4}"#);
    pointer!("/m").remove(&mut doc).unwrap();
    pointer!("/w").move_to(&mut doc, pointer!("/no/where")).unwrap_err();
    pointer!("/w").add(&mut doc, json!(0)).unwrap();
    assert_eq!(
        doc.to_string(),
        if keeps_order() { r#"{"w":0,"k":3,"c":4}"# } else { r#"{"c":4,"k":3,"w":0}"# }
    );
}

#[test]
fn test_compares_numbers_by_exact_value() {
    let mut cases = vec![
        ("1", "1.0", true),
        ("0", "-0.0", true),
        ("100", "1e2", true),
        ("0.05", "5e-2", true),
        ("10.5", "0.105E2", true),
        ("-1", "1.0", false),
        ("1", "1.5", false),
        ("1", "10", false),
        ("9007199254740993", "9007199254740992.0", false),
        ("18446744073709551615", "18446744073709551616.0", false),
        (r#"[{"a":1,"b":2}]"#, r#"[{"b":2.0,"a":1}]"#, true),
        (r#"{"a":1}"#, r#"{"b":1}"#, false),
        ("[]", "{}", false),
        ("1", r#""1""#, false),
    ];
    if keeps_digits() {
        cases.extend([
            ("1e400", "10e399", true),
            ("1e400", "1e401", false),
            ("0.1", "0.10000000000000000000001", false),
            (
                "1e1000000000000000000000000000000000000000000",
                "10e999999999999999999999999999999999999999999",
                true,
            ),
        ]);
    }
    for (a, b, equal) in cases {
        let test = |x, y| Pointer::root().test(&parse(x), &parse(y));
        assert_eq!([test(a, b), test(b, a)], [equal; 2], "{a} and {b}");
    }
    assert!(!pointer!("/missing").test(&json!({}), &Value::Null));
}

#[test]
fn the_default_depth_is_what_serde_json_reads_back() {
    let mut doc = json!({});
    pointer!("/a").add(&mut doc, in_arrays(126, json!(0))).unwrap();
    assert_eq!(parse(&doc.to_string()), doc);
    assert!(serde_json::from_str::<Value>(&in_arrays(128, json!(0)).to_string()).is_err());
    pointer!("/b").add(&mut doc, json!([])).unwrap();
    for refused in [
        pointer!("/c").add(&mut doc, in_arrays(127, json!(0))),
        pointer!("/c").add(&mut doc, in_arrays(200_000, json!(0))),
        pointer!("/a").move_to(&mut doc, pointer!("/b/0")),
        pointer!("/a").copy_to(&mut doc, pointer!("/b/0")),
    ] {
        assert!(
            matches!(refused.unwrap_err().kind(), EditErrorKind::Limit(error) if error.limit() == Limit::Depth)
        );
    }
}

#[test]
fn deep_values_are_copied_and_compared_without_recursion() {
    let unlimited = EditOptions::new().limits(Limits::new().with(Limit::Depth, usize::MAX));
    let mut doc = Value::Array(vec![in_arrays(100_000, json!({"k": [1, 2]}))]);
    pointer!("/0").copy_to_with(&mut doc, pointer!("/-"), &unlimited).unwrap();
    assert!(pointer!("/0").test(&doc, &doc[1]));
    doc.discard();
}
