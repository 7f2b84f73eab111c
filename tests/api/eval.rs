use serde_json::json;
use typed_json_pointer::EvalErrorKind::*;
use typed_json_pointer::{AnyPointer, EvalOptions, Nav, NodeKind, Pointer, pointer};

use crate::generate::{Seed, check};
use crate::support::{nav, reports};

#[test]
fn rfc_6901_examples() {
    let doc = json!({"foo": ["bar", "baz"], "": 0, "a/b": 1, "c%d": 2, "e^f": 3, "g|h": 4,
        "i\\j": 5, "k\"l": 6, " ": 7, "m~n": 8});
    for (string, fragment, expected) in [
        (r#""""#, "#", doc.clone()),
        (r#""/foo""#, "#/foo", json!(["bar", "baz"])),
        (r#""/foo/0""#, "#/foo/0", json!("bar")),
        (r#""/""#, "#/", json!(0)),
        (r#""/a~1b""#, "#/a~1b", json!(1)),
        (r#""/c%d""#, "#/c%25d", json!(2)),
        (r#""/e^f""#, "#/e%5Ef", json!(3)),
        (r#""/g|h""#, "#/g%7Ch", json!(4)),
        (r#""/i\\j""#, "#/i%5Cj", json!(5)),
        (r#""/k\"l""#, "#/k%22l", json!(6)),
        (r#""/ ""#, "#/%20", json!(7)),
        (r#""/m~0n""#, "#/m~0n", json!(8)),
    ] {
        let pointer = Pointer::<Nav>::from_json_string(string).unwrap();
        assert_eq!(pointer.get(&doc), Ok(&expected));
        assert_eq!(Pointer::<Nav>::from_uri_fragment(fragment).unwrap(), pointer);
        assert_eq!([pointer.to_json_string(), pointer.to_uri_fragment()], [string, fragment]);
    }
}

#[test]
fn reported_get_faults() {
    for case in reports("get") {
        let pointer = case["pointer"].as_str().unwrap().parse::<AnyPointer>().ok();
        let found = pointer.and_then(|pointer| pointer.into_member().find(&case["doc"]));
        assert_eq!(found, case.get("expected"), "{case}");
    }
}

#[test]
fn errors_tell_their_causes_apart() {
    let mut doc = json!({"foo": ["bar", null]});
    for (text, kind, position, found, message) in [
        (
            "/x~1y/z",
            MissingMember,
            0,
            NodeKind::Object,
            r#"no member "x/y" in the object at the root"#,
        ),
        (
            "/foo/2",
            IndexOutOfBounds,
            1,
            NodeKind::Array,
            "index 2 is out of bounds for the array at /foo, whose length is 2",
        ),
        ("/foo/18446744073709551616", IndexOutOfBounds, 1, NodeKind::Array, "out of bounds"),
        ("/foo/-/x", IndexOutOfBounds, 1, NodeKind::Array, "the end of the array at /foo"),
        ("/foo/01", InvalidIndex, 1, NodeKind::Array, r#""01" is not an index"#),
        ("/foo/1/a", WrongType, 2, NodeKind::Null, "in the null at /foo/1"),
    ] {
        let pointer = nav(text);
        let error = pointer.get(&doc).unwrap_err();
        assert_eq!((error.kind(), error.position(), error.found()), (kind, position, Some(found)));
        assert_eq!((error.pointer().as_str(), error.tree_name()), (text, "json"));
        assert_eq!(Some(error.token()), pointer.tokens().nth(position));
        assert!(error.to_string().contains(message), "{error}");
        assert_eq!(pointer.get_mut(&mut doc), Err(error));
    }
}

#[test]
fn only_a_near_miss_is_suggested() {
    let doc = json!({"name": 0, "description": 0, "ID": 0, "b": 0});
    for (typo, meant) in [
        ("/nme", Some("name")),
        ("/descirptoin", Some("description")),
        ("/id", Some("ID")),
        ("/a", None),
        ("/other", None),
    ] {
        assert_eq!(nav(typo).get(&doc).unwrap_err().suggestion(), meant);
    }
}

#[test]
fn messages_are_short_and_hold_no_control_character() {
    let long = Pointer::root() / "\u{1b}[2J\n" / "é".repeat(100_000);
    let report = long.get(&json!({})).unwrap_err().report();
    assert!(
        report.len() < 1000 && !report.contains('\u{1b}') && report.lines().count() == 3,
        "{report}"
    );
}

#[test]
fn get_mut_changes_in_place() {
    let mut doc = json!({"a": [1]});
    *pointer!("/a/0").get_mut(&mut doc).unwrap() = json!(2);
    assert_eq!(doc, json!({"a": [2]}));
}

#[test]
fn agrees_with_both_peers() {
    fn property(mut seed: Seed) {
        let doc = seed.value(4);
        let pointer = seed.near(&doc);
        assert_eq!(pointer.find(&doc), doc.pointer(pointer.as_str()));
        assert_eq!(
            pointer.get(&doc).ok(),
            jsonptr::Pointer::parse(pointer.as_str()).unwrap().resolve(&doc).ok()
        );
        assert_eq!(pointer.find_mut(&mut doc.clone()).as_deref(), pointer.find(&doc));
    }
    check(2000, property as fn(_));
}

#[test]
fn names_of_every_length_are_found_in_objects_of_every_size() {
    let names: Vec<_> =
        (0..40).flat_map(|len| ["", "/", "é"].map(|end| "k".repeat(len) + end)).collect();
    for size in 1..names.len() {
        let doc: serde_json::Value =
            names[..size].iter().map(|name| (name, json!([name]))).collect();
        for (index, name) in names.iter().enumerate() {
            let found = (Pointer::root() / name / 0).find(&doc).and_then(|value| value.as_str());
            assert_eq!(found, (index < size).then_some(name.as_str()));
        }
    }
}

#[test]
fn leniency_is_separate_for_arrays_and_objects() {
    let doc = json!({"foo": ["bar"]});
    let (arrays, objects) =
        (EvalOptions::new().lenient_arrays(true), EvalOptions::new().lenient_objects(true));
    for (text, allowing, other) in [
        ("/foo/2", &arrays, &objects),
        ("/foo/-", &arrays, &objects),
        ("/foo/a", &arrays, &objects),
        ("/bar", &objects, &arrays),
    ] {
        assert_eq!(nav(text).get_with(&doc, allowing), Ok(None));
        assert_eq!(nav(text).get_with(&doc, other), nav(text).get(&doc).map(Some));
    }
    let error = pointer!("/bar/baz").get_with(&doc, &objects).unwrap_err();
    assert_eq!((error.kind(), error.position(), error.found()), (WrongType, 1, None));
    assert_eq!(pointer!("/foo/0").get_with(&doc, &arrays), Ok(Some(&json!("bar"))));
}

#[test]
fn a_trace_links_its_steps_and_ends_as_get_does() {
    fn property(mut seed: Seed) {
        let doc = seed.value(3);
        let pointer = seed.near(&doc);
        let trace = pointer.trace(&doc);
        assert_eq!(trace.result().map_err(Clone::clone), pointer.get(&doc));
        assert_eq!(
            trace.failure().map(|step| step.position()),
            pointer.get(&doc).err().map(|error| error.position())
        );
        for (position, step) in trace.steps().iter().enumerate() {
            let (before, rest) = pointer.split_at(position).unwrap();
            assert_eq!(
                (before.find(&doc), rest.first().as_ref()),
                (Some(step.input()), Some(step.token()))
            );
        }
    }
    check(500, property as fn(_));
}
