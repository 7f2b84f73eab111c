use std::collections::BTreeMap;

use serde_json::json;
use typed_json_pointer::{AccessErrorKind, EditOptions, Patch, pointer};

#[test]
fn a_default_stands_in_only_for_an_absent_value() {
    let doc = json!({"n": 1, "null": null});
    assert_eq!(pointer!("/n").get_as_or(&doc, 7).unwrap(), 1);
    assert_eq!(pointer!("/a/b").get_as_or(&doc, 7).unwrap(), 7);
    let error = pointer!("/null").get_as_or(&doc, 7).unwrap_err();
    assert!(matches!(error.kind(), AccessErrorKind::Decode(_)) && error.pointer() == "/null");
    assert!(matches!(
        pointer!("/a").get_as::<u8>(&doc).unwrap_err().kind(),
        AccessErrorKind::Eval(_)
    ));
}

#[test]
fn sets_and_updates_rust_values() {
    let mut doc = json!({"q": []});
    pointer!("/q/-").set_as(&mut doc, (1, "a")).unwrap();
    pointer!("/a/b")
        .set_as_with(&mut doc, [true], &EditOptions::new().create_parents(true))
        .unwrap();
    pointer!("/q/0/1").update_as(&mut doc, |text: String| text.len()).unwrap();
    for _ in 0..2 {
        pointer!("/count/runs").update_as_or(&mut doc, 10, |runs| runs + 1).unwrap();
    }
    assert!(pointer!("/q").update_as(&mut doc, |n: u8| n).is_err());
    assert_eq!(doc, json!({"q": [[1, 1]], "a": {"b": [true]}, "count": {"runs": 12}}));
}

#[test]
fn a_value_without_a_json_form_is_an_error() {
    let (odd, mut doc) = (BTreeMap::from([([1], 2)]), json!([0]));
    assert!(matches!(
        pointer!("/0").set_as(&mut doc, &odd).unwrap_err().kind(),
        AccessErrorKind::Encode(_)
    ));
    assert!(Patch::builder().add_as(pointer!("/-"), &odd).is_err());
    let patch = Patch::builder()
        .replace_as(pointer!("/0"), (1, 2))
        .unwrap()
        .test_as(pointer!(""), [[1, 2]])
        .unwrap();
    assert_eq!(patch.build().apply(&mut doc), Ok(()));
}
