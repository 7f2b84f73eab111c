use serde_json::json;
use typed_json_pointer::{Action, Patch, PointerSet, pointer};

use crate::support::nav;

#[test]
fn a_failed_test_shows_both_values_unless_it_is_redacted() {
    let patch = Patch::builder().test(pointer!("/v"), "wanted").build();
    let error = patch.apply(&mut json!({"v": ["secret"]})).unwrap_err();
    assert!(error.to_string().ends_with(r#": expected "wanted", found ["secret"]"#), "{error}");
    let error = error.redacted();
    assert!(error.to_string().ends_with(r#"expected "wanted""#));
    assert!(!format!("{error:?}").contains("secret"));

    let error = patch.apply(&mut json!({"v": "\u{202e}x".repeat(9000)})).unwrap_err().to_string();
    assert!(error.len() < 600 && error.ends_with('…') && !error.contains('\u{202e}'), "{error}");
    let error = patch.apply(&mut json!({"V": 1})).unwrap_err();
    assert!(error.report().contains("did you mean") && !error.redacted().report().contains('V'));
}

#[test]
fn an_unescaped_slash_is_pointed_out_by_every_reader() {
    let doc =
        json!({"labels": {"x.io/y": 1, "app": "a", "app/tier": 2, "/users/{id}": {"get": 3}}});
    for (pointer, hint) in [
        ("/labels/x.io/y", Some("x.io~1y")),
        ("/labels/app/tier", Some("app~1tier")),
        ("/labels//users/{id}/get", Some("~1users~1{id}")),
        ("/labels/x.io/yz", None),
    ] {
        let (pointer, text) = (nav(pointer), doc.to_string());
        let report = pointer.get(&doc).unwrap_err().report();
        assert_eq!(
            report.split_once("did you mean ").map(|it| it.1.trim_matches(['"', '?'])),
            hint
        );
        assert_eq!(pointer.span_in(&text).unwrap_err().report(), report);
        assert_eq!(pointer.get_serialized(&doc).unwrap_err().report(), report);
        let found = PointerSet::from_iter([pointer]).decode_str(&text).unwrap();
        assert_eq!(found[0].as_ref().unwrap_err().report(), report);
    }
}

#[test]
fn an_operation_displays_in_its_wire_form() {
    let patch = Patch::from(vec![Action::Remove { path: pointer!("/a") }]);
    assert_eq!(patch.as_slice()[0].to_string(), r#"{"op":"remove","path":"/a"}"#);
    assert_eq!(Patch::from(Vec::from(patch.clone())), patch);
}
