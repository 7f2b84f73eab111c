//! YAML and TOML.

use serde_json::json;
use typed_json_pointer::document::{
    ChangeOptions, Document, DocumentErrorKind, Format, ParseOptions, Position, WarningKind,
};
use typed_json_pointer::{DiffOptions, Limit, Limits, NodeMut, Pointer, pointer};

use crate::support::{in_arrays, patch};

fn yaml(text: &str) -> Document {
    Document::parse(text, Format::Yaml).unwrap()
}

#[test]
fn order_and_digits_need_no_feature_of_serde_json() {
    let mut document = yaml("z: 123456789012345678901234567890\n");
    document.merge(&yaml("m: {z: 1.50, a: 1e999}\nb: 1\n")).unwrap();
    let text = "z: 123456789012345678901234567890\nm: {z: 1.50, a: 1e999}\nb: 1\n";
    assert_eq!(document.to_text().unwrap(), text);

    let changed = text.replace("890\n", "891\n").replace("1.50", "1.5");
    document.apply(&document.diff(&yaml(&changed), &DiffOptions::new()).unwrap()).unwrap();
    assert_eq!(document.to_text().unwrap(), changed);
}

#[test]
fn a_failed_change_leaves_the_document_and_its_clones_alone() {
    let original = yaml("a: [1] # c\n");
    let mut document = original.clone();
    let failing =
        json!([{"op": "remove", "path": "/a/0"}, {"op": "test", "path": "/a", "value": 1}]);
    document.apply(&patch(failing)).unwrap_err();
    document.set(pointer!("/a/-"), &json!(2)).unwrap();
    assert_eq!(document.to_text().unwrap(), "a: [1, 2] # c\n");
    assert_eq!(original.to_text().unwrap(), "a: [1] # c\n");
}

#[test]
fn an_alias_can_catch_up_in_a_later_change() {
    let mut document = yaml("v: &v 1\nw: *v\n");
    document.set(pointer!("/v"), &json!(2)).unwrap();
    let error = document.to_text().unwrap_err();
    assert!(matches!(error.kind(), DocumentErrorKind::SharedValue(at) if at.as_str() == "/w"));
    document.set(pointer!("/w"), &json!(2)).unwrap();
    document
        .set_with(pointer!("/v"), &json!(3), &ChangeOptions::new().follow_aliases(true))
        .unwrap();
    assert_eq!(document.to_text().unwrap(), "v: &v 3\nw: *v\n");
    assert_eq!(document.to_value().unwrap(), json!({"v": 3, "w": 3}));
}

#[test]
fn a_warning_has_its_place() {
    let options = ParseOptions::new().name("a.yaml");
    let text = "a: [!Ref b, .nan, 2020-01-01]\nm: 0644\nb: yes\nplain: [1.2.3, 007, '0644']";
    let warnings =
        Document::parse_with(text, Format::Yaml, &options).unwrap().conversion_warnings();
    let found = warnings.iter().map(|warning| (warning.kind(), warning.pointer().as_str()));
    assert_eq!(
        Vec::from_iter(found),
        [
            (WarningKind::Tag, "/a/0"),
            (WarningKind::NotFinite, "/a/1"),
            (WarningKind::Date, "/a/2"),
            (WarningKind::LeadingZero, "/m"),
            (WarningKind::Yaml11, "/b"),
        ]
    );
    assert_eq!(warnings[3].position(), Some(Position { line: 2, column: 4 }));
    assert!(warnings[3].to_string().starts_with("a.yaml: line 2, column 4: 0644"));
}

#[test]
fn limits_bound_reading_and_changing() {
    let is_over = |limit, kind: &DocumentErrorKind| matches!(kind, DocumentErrorKind::Limit(error) if error.limit() == limit);
    let shallow = ParseOptions::new().limits(Limits::new().with(Limit::Depth, 2));
    for (format, fits, too_deep) in
        [(Format::Yaml, "a: [1]", "a: [[1]]"), (Format::Toml, "a = [1]", "a = [[1]]")]
    {
        let error = Document::parse_with(too_deep, format, &shallow).unwrap_err();
        assert!(is_over(Limit::Depth, error.kind()), "{error}");
        let mut document = Document::parse_with(fits, format, &shallow).unwrap();
        document.set(pointer!("/a/0"), &json!([])).unwrap_err();
        document.merge(&json!({"b": {"c": {}}})).unwrap_err();
    }

    // Each level doubles what the first anchor holds.
    let doubling: String =
        (1..16).map(|n| format!("a{n}: &a{n} [*a{0}, *a{0}]\n", n - 1)).collect();
    let mut document = yaml(&format!("a0: &a0 x\n{doubling}"));
    let follow = ChangeOptions::new().follow_aliases(true);
    let error =
        document.set_with(pointer!("/a0"), &json!("x".repeat(1 << 20)), &follow).unwrap_err();
    assert!(is_over(Limit::CopyBytes, error.kind()), "{error}");
}

#[test]
fn no_depth_overflows_the_stack() {
    let unlimited = ParseOptions::new().limits(Limits::new().with(Limit::Depth, usize::MAX));
    for text in ["- ".repeat(100_000), "[".repeat(100_000), "? ".repeat(100_000)] {
        Document::parse_with(text, Format::Yaml, &unlimited).unwrap_err();
    }
    let deep = in_arrays(100_000, json!(1));
    let mut document = Document::parse_with("a: 1", Format::Yaml, &unlimited).unwrap();
    document.set(pointer!("/a"), &deep).unwrap_err();
    deep.discard();

    // The deepest that is allowed, on a test's small stack.
    for start in ["- ", "[", "{a: "] {
        let end = start.trim_end_matches(['-', ' ', 'a', ':']).replace('[', "]").replace('{', "}");
        let nested = |depth, leaf| format!("{}{leaf}{}", start.repeat(depth), end.repeat(depth));
        let parse = |text: &str| Document::parse_with(text, Format::Yaml, &unlimited);
        parse(&nested(257, "1")).unwrap_err();
        let depth = if start == "- " { 256 } else { 250 };
        let (old, new) = (nested(depth, "&x 1"), nested(depth, "&x yes"));
        let mut document = parse(&old).unwrap();
        let patch = document.diff(&parse(&new).unwrap(), &DiffOptions::new()).unwrap();
        document.apply(&patch).unwrap();
        assert_eq!(document.to_text().unwrap(), new);
        assert!(document.get(&Pointer::root()).unwrap().to_text().unwrap().contains("yes"));
    }
}

#[test]
fn no_string_is_mistaken_for_a_placeholder_in_a_diff() {
    let values = ["!Ref a", "yes", r#""\0#0""#, r#""\0#1""#, r#""\0#+0""#, r#"!T ["\0#0"]"#];
    for (first, second) in values.iter().flat_map(|a| values.iter().map(move |b| (a, b))) {
        let new = yaml(&format!("a: {second}\nb: [1, {first}, {second}]\n"));
        for options in [DiffOptions::new(), DiffOptions::new().guard(true).detect_moves(true)] {
            let mut old = yaml(&format!("a: {first}\nb: [{second}, {first}]\n"));
            old.apply(&old.diff(&new, &options).unwrap()).unwrap();
            assert_eq!(old.to_yaml().unwrap(), new.to_yaml().unwrap());
        }
    }
}

#[test]
fn the_order_of_members_below_a_tag_is_no_difference() {
    let (old, new) = (yaml("a: !T [{x: 1, z: 2}]"), yaml("a: !T [{z: 2, x: 1}]"));
    assert_eq!(old.diff(&new, &DiffOptions::new()).unwrap().to_value().unwrap(), json!([]));
}

#[test]
fn a_diff_overwrites_no_ignored_value_below_a_tag() {
    let (old, options) = (yaml("a: !T {x: 1, z: 2}"), DiffOptions::new().ignore(pointer!("/a/z")));
    for new in ["a: !T {x: 1, z: 3}", "a: {x: 5, z: 3}"] {
        let message = old.diff(&yaml(new), &options).unwrap_err().to_string();
        assert!(message.contains("\"/a/z\" cannot be disregarded"), "{message}");
    }
    let patch = old.diff(&yaml("a: !T {x: 5, z: 2}"), &options).unwrap();
    assert_eq!(patch.to_text().unwrap(), "- op: replace\n  path: /a\n  value: !T {x: 5, z: 2}\n");
}

#[test]
fn a_document_that_was_taken_out_of_another_can_be_changed_and_compared() {
    let stack = yaml("a: &x {b: !Ref c, on: yes} # c\nd: *x\n");
    let mut part = stack.get(&pointer!("/d")).unwrap();
    part.merge(&stack.get(&pointer!("/a")).unwrap()).unwrap();
    part.set(pointer!("/on"), &stack).unwrap();
    assert_eq!(part.positions(&[pointer!("/on/a")]), [None]);
    let mut copy = yaml("");
    copy.apply(&copy.diff(&part, &DiffOptions::new()).unwrap()).unwrap();
    assert_eq!(copy.to_yaml().unwrap(), part.to_yaml().unwrap());
    assert_eq!(copy.get(&pointer!("/on/d/b")).unwrap().to_text().unwrap(), "!Ref c\n");
}

#[test]
fn documents_at_the_greatest_depth_can_be_compared() {
    let options = ParseOptions::new().limits(Limits::new().with(Limit::Depth, usize::MAX));
    let deep = |leaf: &str| {
        let lines = (0..255).map(|level| format!("{}a:\n", " ".repeat(level)));
        let text = format!("{}{}{leaf}\n", String::from_iter(lines), " ".repeat(255));
        Document::parse_with(text, Format::Yaml, &options).unwrap()
    };
    let (old, new) = (deep("80: !T a"), deep("80: yes"));
    for old in [old, yaml("1: a")] {
        let (mut patched, mut merged) = (deep("b: 1"), deep("b: 1"));
        patched.set(pointer!(""), &old).unwrap();
        merged.set(pointer!(""), &old).unwrap();
        patched.apply(&patched.diff(&new, &DiffOptions::new()).unwrap()).unwrap();
        merged.merge(&merged.diff_merge(&new).unwrap()).unwrap();
        assert_eq!(patched.to_text().unwrap(), new.to_text().unwrap());
        assert_eq!(merged.to_text().unwrap(), new.to_text().unwrap());
    }
}
