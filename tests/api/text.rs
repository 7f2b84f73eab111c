use serde_json::{Value, json};
use typed_json_pointer::text::{TextErrorKind, TextOptions, blank_comments};
use typed_json_pointer::{
    EditErrorKind, EditOptions, Limit, Limits, Node, NodeMut, Patch, PointerSet, merge, pointer,
};

use crate::generate::{Seed, check};
use crate::support::{in_arrays, in_objects, parse, patch};

const COMMENTS: TextOptions = TextOptions::new().comments(true);
const SPACES: &[&str] = &["", "", " ", "\n", "\n  ", "\r\n\t", "\n\n    ", "  \n", "\r"];
const NOTES: &[&str] = &["/* a, ] */", "// b, \" }\n", "\n  // c\r\n  ", "/*\n*/", " /**/ "];

struct Writer<'a> {
    seed: &'a mut Seed,
    has_comments: bool,
    repeats_names: bool,
}

impl Writer<'_> {
    fn gap(&mut self) -> String {
        let note =
            if self.has_comments && self.seed.one_in(4) { self.seed.pick(NOTES) } else { "" };
        [self.seed.pick(SPACES), note, self.seed.pick(SPACES)].concat()
    }

    fn padded(&mut self, text: &str) -> String {
        [&self.gap(), text, &self.gap()].concat()
    }

    fn value(&mut self, value: &Value) -> String {
        let mut children = Vec::new();
        for (name, member) in value.members() {
            let name = json!(name).to_string().replace('a', self.seed.pick(&["a", "\\u0061"]));
            if self.repeats_names && self.seed.one_in(5) {
                children.push(format!("{name}:[7]"));
            }
            children.push([self.padded(&name), self.value(member)].join(":"));
        }
        children.extend(value.as_array().into_iter().flatten().map(|item| self.value(item)));
        let has_comma = self.has_comments && !children.is_empty() && self.seed.one_in(3);
        let end = if has_comma || children.is_empty() { self.gap() } else { String::new() };
        let inside = [&*children.join(","), if has_comma { "," } else { "" }, &end].concat();
        self.padded(&match value {
            Value::Array(_) => format!("[{inside}]"),
            Value::Object(_) => format!("{{{inside}}}"),
            scalar => scalar.to_string(),
        })
    }
}

/// Sometimes with containers of several pages.
fn document(seed: &mut Seed) -> Value {
    match seed.below(12) {
        0 => (0..60 + seed.below(150)).map(|_| seed.value(1)).collect(),
        1 => (0..60 + seed.below(150)).map(|n| (format!("a{n}"), seed.value(1))).collect(),
        _ => seed.value(3),
    }
}

fn spaced(seed: &mut Seed) -> (String, Value, TextOptions) {
    let (doc, has_comments) = (document(seed), seed.one_in(2));
    let text = Writer { seed, has_comments, repeats_names: true }.value(&doc);
    (text, doc, TextOptions::new().comments(has_comments))
}

#[test]
fn agrees_with_apply_in_result_and_error() {
    fn property(mut seed: Seed) {
        let (text, mut doc, options) = spaced(&mut seed);
        assert_eq!(Patch::new().apply_str_with(&text, &options).unwrap(), text);
        let limits = Limits::new().with(Limit::Depth, 5).with(Limit::CopyBytes, 3000);
        let edit = EditOptions::new().create_parents(seed.one_in(3)).ignore_missing(seed.one_in(3));
        let edit = if seed.one_in(4) { edit.limits(limits) } else { edit };
        let (original, mut operations) = (parse(&blank_comments(&text)), Vec::new());
        for _ in 0..seed.below(25) {
            let operation = seed.operation(&doc);
            if patch(json!([operation])).apply_with(&mut doc, &edit).is_ok() || seed.one_in(20) {
                operations.push(operation);
            }
        }
        let patch = patch(operations.into());
        let outcome = patch.apply_str_with(&text, &options.edit(edit.clone()));
        let context = format!("{patch} on {text:?} gives {outcome:?}");
        match (
            outcome.map_err(|error| error.into_kind()),
            patch.apply_to_copy_with(&original, &edit),
        ) {
            (Ok(patched), Ok(expected)) => {
                let json = blank_comments(&patched);
                assert_eq!(json.parse::<Value>().ok(), Some(expected), "{context}");
                assert!(json == patched || blank_comments(&text) != text, "{context}");
            }
            (Err(TextErrorKind::Patch(error)), Err(expected)) => {
                assert_eq!(error, expected, "{context}")
            }
            _ => panic!("{context}"),
        }
    }
    check(800, property as fn(_));
}

#[test]
fn merging_agrees_with_merging_a_value() {
    fn property(mut seed: Seed) {
        let ((text, mut doc, options), patch) = (spaced(&mut seed), seed.value(3));
        let merged = merge::apply_str_with(&text, &patch, &options).unwrap();
        merge::apply(&mut doc, &patch);
        assert_eq!(parse(&blank_comments(&merged)), doc, "{patch} on {text:?}");
    }
    check(400, property as fn(_));
}

#[test]
fn replacing_a_scalar_changes_only_its_span() {
    fn property(mut seed: Seed) {
        let (mut text, doc, options) = spaced(&mut seed);
        let (pointer, json) = (seed.existing(&doc), blank_comments(&text).into_owned());
        let span = pointer.span_in(&json).unwrap();
        assert_eq!(&parse(&json[span.clone()]), pointer.get(&doc).unwrap());
        let spans = PointerSet::from_iter([pointer.clone()]).spans_in(&json).unwrap();
        assert_eq!(spans, [Ok(span.clone())]);
        let patched = Patch::builder().replace(pointer, 42).build().apply_str_with(&text, &options);
        text.replace_range(span, "42");
        assert_eq!(patched.unwrap(), text);
    }
    check(200, property as fn(_));
}

#[test]
fn comments_on_their_own_lines_outlive_any_removal_of_scalars() {
    fn property(mut seed: Seed) {
        let lines = (0..6).map(|n| format!("  // above {n}\n  \"k{n}\": {n}"));
        let text = format!("{{\n{}\n}}", Vec::from_iter(lines).join(", // after\n"));
        let doomed = Vec::from_iter((0..6).filter(|_| seed.one_in(2)));
        let removals = doomed.iter().map(|n| json!({"op": "remove", "path": format!("/k{n}")}));
        let patched = patch(removals.collect()).apply_str_with(&text, &COMMENTS).unwrap();
        assert_eq!(patched.matches("\n  // above").count(), 6, "{patched}");
        assert_eq!(
            patched.matches("after").count(),
            (0..5).filter(|n| !doomed.contains(n)).count()
        );
    }
    check(100, property as fn(_));
}

fn edited(text: &str, operations: Value) -> String {
    patch(operations).apply_str_with(text, &COMMENTS).unwrap()
}

#[test]
fn what_is_new_looks_like_its_neighbours_and_leaves_no_trace() {
    let object = json!({"x": [1, 2]});
    for (before, path, value, after) in [
        (r#"{"a":1}"#, "/b", &object, r#"{"a":1,"b":{"x":[1,2]}}"#),
        (r#"{ "a" : 1 }"#, "/b", &json!(2), r#"{ "a" : 1, "b" : 2 }"#),
        (r#"{"a": {}}"#, "/a/b", &object, r#"{"a": {"b": {"x": [1, 2]}}}"#),
        (r#"{"a": { }}"#, "/a/b", &json!(2), r#"{"a": { "b": 2 }}"#),
        ("[1, 2]", "/0", &json!(0), "[0, 1, 2]"),
        ("[1,2,]", "/2", &json!(0), "[1,2,0,]"),
        ("[ 1\n, 2\n]", "/2", &json!(0), "[ 1\n, 2\n, 0\n]"),
        ("[\n  1,\n\n  2\n]", "/1", &json!(0), "[\n  1,\n  0,\n\n  2\n]"),
        ("[\n  // one\n  1\n]", "/0", &json!(0), "[\n  0,\n  // one\n  1\n]"),
        (
            "[\n  1, // one\n  // two\n  2\n]",
            "/1",
            &json!(0),
            "[\n  1, // one\n  0,\n  // two\n  2\n]",
        ),
        ("[\n  1 // one\n]", "/1", &json!(0), "[\n  1, // one\n  0\n]"),
        ("[\n  1, // one\n]", "/1", &json!(0), "[\n  1, // one\n  0,\n]"),
        ("[1 /* one */]", "/1", &json!(0), "[1, /* one */ 0]"),
        ("{\n  // none\n}", "/a", &json!(0), "{\n  // none\n  \"a\": 0\n}"),
        ("{\n  \"a\": [1]\n}", "/a/1", &object, "{\n  \"a\": [1, {\"x\": [1, 2]}]\n}"),
        ("{\n   \"a\": []\n}", "/a/0", &json!(0), "{\n   \"a\": [\n      0\n   ]\n}"),
        (
            "{\r\n\t\"a\": 1\r\n}\r\n",
            "/b",
            &object,
            "{\r\n\t\"a\": 1,\r\n\t\"b\": {\r\n\t\t\"x\": [\r\n\t\t\t1,\r\n\t\t\t2\r\n\t\t]\r\n\t}\r\n}\r\n",
        ),
    ] {
        assert_eq!(edited(before, json!([{"op": "add", "path": path, "value": value}])), after);
        assert_eq!(edited(after, json!([{"op": "remove", "path": path}])), before);
    }
}

#[test]
fn formatted_text_stays_as_its_formatter_would_write_it() {
    fn property(mut seed: Seed) {
        let mut doc = json!({"pad": [0], "doc": seed.value(3)});
        let write =
            if seed.one_in(2) { serde_json::to_string } else { serde_json::to_string_pretty };
        let (text, mut operations) = (write(&doc).unwrap(), Vec::new());
        for _ in 0..6 {
            let mut operation = seed.operation(&doc["doc"]);
            for member in ["path", "from"] {
                operation[member] = format!("/doc{}", operation[member].as_str().unwrap()).into();
            }
            let applies =
                doc.get("doc").is_some() && patch(json!([operation])).apply(&mut doc).is_ok();
            operations.extend(applies.then_some(operation));
        }
        // Sorted maps would put a new member elsewhere, so only the lines are compared.
        let lines = |text: &str| {
            let mut lines =
                Vec::from_iter(text.lines().map(|line| line.trim_end_matches(',').len()));
            lines.sort_unstable();
            lines
        };
        let (patched, expected) = (edited(&text, operations.into()), write(&doc).unwrap());
        assert_eq!(lines(&patched), lines(&expected), "{text} to {patched}");
    }
    check(600, property as fn(_));
}

#[test]
fn a_moved_value_keeps_its_spelling_and_a_replaced_one_its_line() {
    let text = "{\n  \"a\": {\n    \"n\": 1E5 // big\n  },\n  \"b\": {\n    \"l\": [1]\n  }\n}";
    let operations = json!([
        {"op": "move", "from": "/a", "path": "/b/a"},
        {"op": "replace", "path": "/b/l", "value": [2, 3]},
    ]);
    assert_eq!(
        edited(text, operations),
        "{\n  \"b\": {\n    \"l\": [2, 3],\n    \"a\": {\n      \"n\": 1E5 // big\n    }\n  }\n}"
    );
}

#[test]
fn a_moved_value_brings_the_comment_after_it() {
    for (before, from, path, after) in [
        ("[\n  1, // one\n  2 // two\n]", "/0", "/1", "[\n  2, // two\n  1 // one\n]"),
        ("[\n  1, // one\n  2 // two\n]", "/1", "/0", "[\n  2, // two\n  1 // one\n]"),
        (
            "{\n  \"a\": 1, /* c */\n  \"b\": 2,\n}",
            "/a",
            "/z",
            "{\n  \"b\": 2,\n  \"z\": 1, /* c */\n}",
        ),
        ("[\n  1, 2, // both\n  3\n]", "/1", "/2", "[\n  1, // both\n  3, 2\n]"),
    ] {
        assert_eq!(edited(before, json!([{"op": "move", "from": from, "path": path}])), after);
    }
}

#[test]
fn a_new_container_takes_after_the_one_it_replaces_or_follows() {
    let (rows, cuddled) = ("[\n  { \"a\": 1 }\n]", "[{\n  \"a\": 1\n}]");
    for (before, op, path, after) in [
        (rows, "add", "/1", "[\n  { \"a\": 1 },\n  { \"b\": [2] }\n]"),
        (rows, "replace", "/0", "[\n  { \"b\": [2] }\n]"),
        (rows, "add", "/0/z", "[\n  { \"a\": 1, \"z\": { \"b\": [2] } }\n]"),
        (cuddled, "add", "/1", "[{\n  \"a\": 1\n}, {\n  \"b\": [\n    2\n  ]\n}]"),
        (cuddled, "replace", "/0", "[{\n  \"b\": [\n    2\n  ]\n}]"),
    ] {
        assert_eq!(edited(before, json!([{"op": op, "path": path, "value": {"b": [2]}}])), after);
    }
}

#[test]
fn a_long_gap_outlives_many_removals() {
    let (gap, count) = ("\n".repeat(30_000), 30_000);
    let text = format!("[0,{gap}{}2]", "1,".repeat(count));
    let removals = (1..=count).rev().map(|at| json!({"op": "remove", "path": format!("/{at}")}));
    assert_eq!(edited(&text, removals.collect()), format!("[0,{gap}2]"));
}

#[test]
fn a_repeated_name_shadows_no_edit() {
    let text = r#"{"a": 1, "b": 2, "\u0061": 3}"#;
    assert_eq!(edited(text, json!([{"op": "remove", "path": "/a"}])), r#"{"b": 2}"#);
    let replace = json!([{"op": "replace", "path": "/a", "value": 4}]);
    assert_eq!(edited(text, replace), r#"{"a": 1, "b": 2, "\u0061": 4}"#);
}

#[test]
fn text_that_is_not_json_is_refused_with_its_place() {
    for (text, options, line) in [
        ("{\n// why\n}", TextOptions::new(), 2),
        ("[1,\n]", TextOptions::new(), 2),
        ("/* a\nb */ [\n,]", COMMENTS, 3),
        ("[1] /* open", COMMENTS, 1),
        ("{\"a\":\n,}", COMMENTS, 2),
    ] {
        let error = Patch::new().apply_str_with(text, &options).unwrap_err();
        assert!(
            matches!(error.kind(), TextErrorKind::Input(cause) if cause.line() == line),
            "{text}"
        );
    }
}

#[test]
fn limits_hold_and_depth_overflows_nothing() {
    let doubling =
        patch((0..60).map(|_| json!({"op": "copy", "from": "", "path": "/-"})).collect());
    let small = EditOptions::new().limits(Limits::new().with(Limit::CopyBytes, 1 << 20));
    let error = doubling.apply_str_with("[0]", &TextOptions::new().edit(small)).unwrap_err();
    assert!(
        matches!(error.kind(), TextErrorKind::Patch(error) if matches!(error.kind(), EditErrorKind::Limit(_)))
    );

    let unbounded = EditOptions::new().limits(Limits::new().with(Limit::Depth, usize::MAX));
    let unbounded = TextOptions::new().edit(unbounded);
    let deep = Patch::builder().add(pointer!("/-"), in_arrays(30_000, json!(0)));
    let deep = deep.copy_to(pointer!("/0"), pointer!("/-")).build();
    assert!(deep.apply_str("[]").is_err());
    assert_eq!(deep.apply_str_with("[]", &unbounded).unwrap().len(), 120_005);

    let nested = in_objects(30_000, json!(0));
    assert!(matches!(merge::apply_str("1", &nested).unwrap_err().kind(), TextErrorKind::Edit(_)));
    assert!(merge::apply_with(&mut json!(1), &nested, &EditOptions::new()).is_err());
    assert_eq!(merge::apply_str_with("1", &nested, &unbounded).unwrap().len(), 180_001);
    nested.discard();
}

#[cfg(feature = "std")]
#[test]
fn a_writer_gets_all_or_nothing_and_memory_follows_the_patch() {
    let text = Value::from_iter(0..200_000).to_string();
    let patch = Patch::builder().replace(pointer!("/100000"), "x").build();
    let (options, mut output) = (TextOptions::new(), Vec::with_capacity(text.len()));
    let used =
        allocation_counter::measure(|| patch.apply_str_to(&text, &mut output, &options).unwrap());
    assert_eq!(output, text.replace("100000", "\"x\"").as_bytes());
    assert!(used.bytes_max < text.len() as u64 / 2, "{used:?}");

    output.clear();
    assert!(patch.apply_str_to("[]", &mut output, &options).is_err() && output.is_empty());
    let error = patch.apply_str_to(&text, &mut [0; 9][..], &options).unwrap_err();
    assert!(matches!(error.kind(), TextErrorKind::Output(_)));
}
