use serde_json::{Value, json};
use typed_json_pointer::{
    Action, EditErrorKind, EditOptions, Limit, OperationKind, Patch, pointer,
};

use crate::support::{patch, reports};

/// Runs a case in the format of json-patch-tests, with the patch as text.
pub fn run_case(case: &Value, patch: &str) {
    let mut doc = case["doc"].clone();
    let applied = patch.parse::<Patch>().is_ok_and(|patch| patch.apply(&mut doc).is_ok());
    assert_eq!(applied, case.get("error").is_none(), "{case}");
    match case.get("expected") {
        Some(expected) if applied => assert_eq!(&doc, expected, "{case}"),
        _ => assert_eq!(doc.to_string(), case["doc"].to_string(), "{case}"),
    }
}

#[test]
fn reported_patch_faults() {
    for case in reports("patch") {
        run_case(&case, &case["patch"].to_string());
    }
}

#[test]
fn the_builder_writes_the_rfc_form() {
    let built = Patch::builder()
        .test(pointer!("/a"), "Ada")
        .add(pointer!("/q/-"), Value::Null)
        .describe("why")
        .remove(pointer!("/o/-").into_member())
        .replace(pointer!(""), 1)
        .move_to(pointer!("/a"), pointer!("/b"))
        .copy_to(pointer!("/b"), pointer!("/q/-"))
        .build();
    let text = concat!(
        r#"[{"op":"test","path":"/a","value":"Ada"},{"op":"add","path":"/q/-","value":null,"description":"why"},"#,
        r#"{"op":"remove","path":"/o/-"},{"op":"replace","path":"","value":1},"#,
        r#"{"op":"move","from":"/a","path":"/b"},{"op":"copy","from":"/b","path":"/q/-"}]"#,
    );
    assert_eq!(built.to_string(), text);
    assert_eq!(text.parse::<Patch>().unwrap(), built);
    let add = &built.as_slice()[1];
    assert_eq!(
        (add.kind(), add.description(), add.value()),
        (OperationKind::Add, Some("why"), Some(&Value::Null))
    );
    assert!(matches!(add.action(), Action::Add { path, .. } if path.is_append()));

    let mut cbor = Vec::new();
    ciborium::into_writer(&built, &mut cbor).unwrap();
    assert_eq!(ciborium::from_reader::<Patch, _>(&*cbor).unwrap(), built);
}

#[test]
fn members_that_an_operation_does_not_use_are_ignored() {
    let text = r#"[{"from":7,"from":"~","value":1,"value":2,"x":[{}],"description":5,"path":"/a","op":"remove"}]"#;
    assert_eq!(text.parse::<Patch>().unwrap(), Patch::builder().remove(pointer!("/a")).build());
}

#[test]
fn a_malformed_operation_is_named() {
    for (operation, message) in [
        (r#"{"op":"add","path":"/a"}"#, r#"operation 1 has no "value""#),
        (r#"{"op":"remove","op":"remove","path":"/a"}"#, r#"operation 1 has more than one "op""#),
        (r#"{"op":"remove","path":"/b","path":"/a"}"#, r#"operation 1 has more than one "path""#),
        (r#"{"op":"Add","path":"/a"}"#, r#"operation 1 has the op "Add""#),
        (r#"{"op":"copy","path":"/a","from":null}"#, r#"operation 1 has a "from" of type null"#),
        (
            r#"{"op":"move","path":"/a","from":"b"}"#,
            r#"operation 1 has the from "b": invalid JSON pointer at byte 0"#,
        ),
        (r#"{"op":"remove","path":1}"#, "a string as the path of operation 1"),
        (r#"["remove","/a"]"#, "operation 1 to be an object"),
    ] {
        let error =
            format!(r#"[{{"op":"remove","path":"/a"}},{operation}]"#).parse::<Patch>().unwrap_err();
        assert!(error.to_string().contains(message), "{error}");
    }
}

#[test]
fn an_error_shows_the_operation_and_a_caret() {
    let patch =
        Patch::builder().add(pointer!("/n"), 1).replace(pointer!("/users/0/nmae"), "Bo").build();
    let error = patch.apply(&mut json!({"users": [{"name": "Ada"}]})).unwrap_err();
    let expected = r#"operation 1 (replace) failed: no member "nmae" in the object at /users/0
  /users/0/nmae
           ^^^^ did you mean "name"?"#;
    assert_eq!(error.report(), expected);
}

#[test]
fn operations_see_earlier_ones_and_a_copy_leaves_the_input() {
    let doc = json!({"items": ["pear"], "count": 3, "oldField": "value"});
    let edits = patch(json!([
        {"op": "add", "path": "/items/-", "value": "apple"},
        {"op": "test", "path": "/items/1", "value": "apple"},
        {"op": "replace", "path": "/count", "value": 5},
        {"op": "remove", "path": "/oldField"},
    ]));
    assert_eq!(edits.apply_to_copy(&doc).unwrap(), json!({"items": ["pear", "apple"], "count": 5}));
    assert_eq!(Patch::new().apply_to_copy(&doc).unwrap(), doc);
}

#[test]
fn self_doubling_copies_are_refused() {
    for start in [json!({}), json!({"text": "x".repeat(1000)})] {
        let bomb = patch(
            (0..60).map(|n| json!({"op": "copy", "from": "", "path": format!("/{n}")})).collect(),
        );
        let mut doc = start.clone();
        let mut error = None;
        let used = allocation_counter::measure(|| error = bomb.apply(&mut doc).err());
        let error = error.unwrap();
        assert!(
            matches!(error.kind(), EditErrorKind::Limit(over) if over.limit() == Limit::CopyBytes)
        );
        assert!(used.bytes_max < 256 << 20, "{used:?}");
        assert_eq!(doc, start);
    }
}

#[test]
fn a_million_tokens_overflow_nothing() {
    let path = "/a".repeat(1_000_000);
    for op in ["add", "remove", "replace", "move", "copy", "test"] {
        let long = patch(json!([{"op": op, "path": path, "from": "/b", "value": 1}]));
        let mut doc = json!({"a": {}, "b": 1});
        let error =
            long.apply_with(&mut doc, &EditOptions::new().create_parents(true)).unwrap_err();
        assert!(error.report().len() < 1000);
        assert_eq!(doc, json!({"a": {}, "b": 1}));
    }
}

#[test]
fn pointers_are_taken_by_value_or_by_reference() {
    let (nav, end, any) = (pointer!("/a"), pointer!("/q/-"), crate::support::any("/b"));
    let borrowed = Patch::builder().remove(&nav).add(&end, 1).copy_to(&nav, &any).build();
    assert_eq!(
        borrowed,
        Patch::builder().remove(nav.clone()).add(end, 1).copy_to(nav, any).build()
    );
}
