use miette::{Diagnostic, NarratableReportHandler, Report};
use serde_json::{Value, json};
use typed_json_pointer::jmap::PatchObject;
use typed_json_pointer::{Patch, Pointer, Policy, RelativePointer, jmap_path, merge, pointer};

use crate::support::nav;

/// The source text with its label in brackets, and the help.
fn shown(error: &dyn Diagnostic) -> (String, Option<String>) {
    let marked = error.labels().into_iter().flatten().map(|label| {
        let contents = error.source_code().unwrap().read_span(&(0..0).into(), 1, 1).unwrap();
        let mut text = String::from_utf8(contents.data().into()).unwrap();
        text.insert(label.offset() + label.len(), ']');
        text.insert(label.offset(), '[');
        text
    });
    NarratableReportHandler::new().render_report(&mut String::new(), error).unwrap();
    (marked.collect(), error.help().map(|help| help.to_string()))
}

fn patch_object(entries: Value) -> PatchObject {
    serde_json::from_value(entries).unwrap()
}

#[test]
fn a_failed_token_has_a_label_and_a_suggestion_in_every_error() {
    let (mut doc, typo) = (json!({"é": {"name": {}}}), pointer!("/é/nmae/x"));
    let patch = Patch::builder().remove(&typo).build();
    let relative: RelativePointer = "0/nmae/x".parse().unwrap();
    let errors: [Box<dyn Diagnostic>; 9] = [
        Box::new(typo.get(&doc).unwrap_err()),
        Box::new(typo.get_as::<u8>(&doc).unwrap_err()),
        Box::new(typo.remove(&mut doc).unwrap_err()),
        Box::new(patch.apply(&mut doc).unwrap_err()),
        Box::new(patch.apply_as(&doc).unwrap_err()),
        Box::new(patch.apply_str(&doc.to_string()).unwrap_err()),
        Box::new(relative.get(&doc, &pointer!("/é")).unwrap_err()),
        Box::new(jmap_path!("/é/nmae/x").get(&doc).unwrap_err()),
        Box::new(patch_object(json!({"é/nmae/x": 1})).apply(&mut doc).unwrap_err()),
    ];
    for error in errors {
        let expected = ("/é/[nmae]/x".into(), Some(r#"did you mean "name"?"#.into()));
        assert_eq!(shown(&*error), expected, "{error}");
    }
}

#[test]
fn a_place_at_fault_is_labelled_whole() {
    let doc = json!({"a": [1, "x"]});
    let patch = Patch::builder().test(pointer!("/a"), 1).build();
    let errors: [(Box<dyn Diagnostic>, _); 4] = [
        (Box::new(patch.apply_to_copy(&doc).unwrap_err()), "[/a]"),
        (Box::new(Policy::new().hidden(pointer!("/a")).check(&patch).unwrap_err()), "[/a]"),
        (Box::new(merge::diff(&doc, &json!({"a": null})).unwrap_err()), "[/a]"),
        (Box::new(pointer!("/a").get_as::<Vec<u8>>(&doc).unwrap_err()), "[/a/1]"),
    ];
    for (error, expected) in errors {
        assert_eq!(shown(&*error).0, expected, "{error}");
    }
}

#[test]
fn a_syntax_error_points_into_its_text() {
    for (text, offset) in [("/a~2", 2), ("a", 0)] {
        let report = Report::new(text.parse::<Pointer>().unwrap_err()).with_source_code(text);
        let (marked, help) = shown(report.as_ref());
        assert_eq!((marked.find('['), help.is_some()), (Some(offset), true));
    }
    let error = patch_object(json!({"a/b~": 1})).apply(&mut json!({})).unwrap_err();
    assert_eq!(shown(&error).0, "a/b[~]");
}

#[test]
#[cfg(feature = "refs")]
fn a_reference_is_its_own_source_text() {
    for (reference, expected) in
        [("#/a%20~2", "#/a%20[~]2"), ("#/a%2", "#/a[%]2"), ("#/b", "/[b]"), ("#b", "[#b]")]
    {
        let mut registry = typed_json_pointer::refs::Registry::new();
        registry.insert("schema", json!({"a": {"$ref": reference}})).unwrap();
        assert_eq!(shown(&registry.dereference("schema").unwrap_err()).0, expected);
    }
}

#[test]
fn text_that_could_harm_or_flood_a_terminal_is_left_out() {
    for text in ["/\u{1b}[2J".into(), format!("/{}", "x".repeat(1000))] {
        let error = nav(&text).get(&json!({})).unwrap_err();
        assert!(error.source_code().is_none() && error.labels().is_none());
    }
}
