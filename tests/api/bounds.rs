//! Small input that asks for much.

use serde_json::{Value, json};
use typed_json_pointer::jmap::{Invocation, PatchObject, ResolveErrorKind, Resolver};
use typed_json_pointer::text::{TextError, TextErrorKind, TextOptions};
use typed_json_pointer::{
    EditErrorKind, EditOptions, ErrorClass, Limit, Limits, Patch, merge, pointer,
};

use crate::support::{in_arrays, in_objects, patch};

#[test]
fn an_inverse_stays_within_the_limits() {
    let round = [
        json!({"op": "add", "path": "/b", "value": 0}),
        json!({"op": "move", "from": "/a", "path": "/b"}),
        json!({"op": "add", "path": "/a", "value": 0}),
        json!({"op": "move", "from": "/b", "path": "/a"}),
    ];
    let patch = patch(round.into_iter().cycle().take(4000).collect());
    let original = json!({"a": Value::from_iter(0..1000), "z": 1});
    let (mut doc, limits) = (original.clone(), Limits::new().with(Limit::CopyBytes, 1 << 20));
    let options = EditOptions::new().limits(limits);
    let error = patch.apply_and_invert_with(&mut doc, &options).unwrap_err();
    assert!(matches!(error.kind(), EditErrorKind::Limit(over) if over.limit() == Limit::CopyBytes));
    assert_eq!(doc.to_string(), original.to_string());
    assert_eq!(patch.apply_with(&mut doc, &options), Ok(()));
}

#[test]
fn a_selection_that_is_empty_still_counts() {
    let list = Value::from_iter((0..5000).map(|_| json!({"ids": []})));
    let responses = [Invocation::new("Foo/get", json!({"list": list}), "c")];
    let reference = json!({"resultOf": "c", "name": "Foo/get", "path": "/list/*/ids"});
    let mut arguments = Value::from_iter((0..100).map(|n| (format!("#{n}"), reference.clone())));
    let mut resolver = Resolver::with_limits(Limits::new().with(Limit::JmapBytes, 1 << 20));
    let error = resolver.resolve(&responses, &mut arguments).unwrap_err();
    assert!(
        matches!(error.kind(), ResolveErrorKind::Limit(over) if over.limit() == Limit::JmapBytes)
    );
}

#[test]
fn whatever_holds_a_deep_value_drops_it() {
    let deep = || in_arrays(100_000, json!(0));
    let mut object = PatchObject::new();
    object.insert(pointer!("/a"), deep()).unwrap();
    object.insert(pointer!("/a"), deep()).unwrap();
    assert!(object.insert(pointer!(""), deep()).is_err());
    assert!(object.apply(&mut json!({})).is_err());

    let mut patch = Patch::builder().test(pointer!(""), deep()).add(pointer!("/a"), deep()).build();
    assert!(patch.apply(&mut json!(1)).unwrap_err().to_string().contains("[[[…, found 1"));
    patch.retain(|operation| operation.path().is_root());
    assert_eq!(patch.into_iter().len(), 1);
}

#[test]
fn a_patch_of_the_deepest_document_parses_again() {
    let text = |depth| {
        Patch::builder().add(pointer!(""), in_arrays(depth, json!("]\"["))).build().to_string()
    };
    assert_eq!(text(127).parse::<Patch>().unwrap().to_string(), text(127));
    assert!(text(128).parse::<Patch>().is_err() && "[".repeat(100_000).parse::<Patch>().is_err());
}

#[cfg(feature = "refs")]
#[test]
fn a_fixed_ceiling_says_that_it_is_fixed() {
    use typed_json_pointer::refs::{RefErrorKind, RefOptions, Registry};

    for (max, is_fixed) in [(200, false), (1000, true)] {
        let options = RefOptions::new().limits(Limits::new().with(Limit::Depth, max));
        let error =
            Registry::with_options(options).insert("a", in_arrays(300, json!(0))).unwrap_err();
        assert!(matches!(error.kind(), RefErrorKind::Limit(over) if over.is_fixed() == is_fixed));
    }
}

#[test]
fn references_that_fail_count_too() {
    let list = Value::from_iter((0..5000).map(|_| json!({"ids": []})).chain([json!({})]));
    let responses = [Invocation::new("Foo/get", json!({"list": list}), "c")];
    let mut arguments =
        json!({"#ids": {"resultOf": "c", "name": "Foo/get", "path": "/list/*/ids"}});
    let mut resolver = Resolver::with_limits(Limits::new().with(Limit::JmapBytes, 1 << 18));
    let errors =
        Vec::from_iter((0..20).map(|_| resolver.resolve(&responses, &mut arguments).unwrap_err()));
    assert!(matches!(
        (errors[0].kind(), errors[19].kind()),
        (ResolveErrorKind::Eval(_), ResolveErrorKind::Limit(_))
    ));
}

fn text_options(copy_bytes: usize) -> TextOptions {
    let limits = Limits::new().with(Limit::CopyBytes, copy_bytes);
    TextOptions::new().comments(true).edit(EditOptions::new().limits(limits))
}

fn repeated(count: usize, operation: Value) -> Patch {
    patch(vec![operation; count].into())
}

/// Asserts that `apply` is refused for `CopyBytes`, and that it takes little memory to get there.
#[track_caller]
fn assert_over_copy_bytes(apply: impl FnOnce(&TextOptions) -> Result<String, TextError>) {
    let mut outcome = None;
    let used = allocation_counter::measure(|| outcome = Some(apply(&text_options(1 << 20))));
    let error = outcome.unwrap().map(|text| text.len()).unwrap_err();
    let kind = match error.kind() {
        TextErrorKind::Patch(error) => error.kind(),
        TextErrorKind::Edit(error) => error.kind(),
        other => panic!("{other}"),
    };
    assert!(
        matches!(kind, EditErrorKind::Limit(over) if over.limit() == Limit::CopyBytes),
        "{error}"
    );
    assert!(
        error.to_string().contains("limit on bytes added by copy, which is 1048576"),
        "{error}"
    );
    assert_eq!(error.class(), ErrorClass::OverLimit);
    assert!(used.bytes_max < 16 << 20, "{used:?}");
}

#[test]
fn a_copy_of_text_counts_all_that_a_value_would_not_keep() {
    let doubling = repeated(19, json!({"op": "copy", "from": "/a", "path": "/a/-"}));
    for content in [
        " ".repeat(10_000),
        format!("/*{}*/", "x".repeat(10_000)),
        format!("1.{}", "0".repeat(10_000)),
        format!("\"{}\"", r"\u0041".repeat(2_000)),
        format!("{{\"k\": \"{}\", \"k\": 0}}", "x".repeat(10_000)),
        format!("{{{}\"\":0}}", "\"\":0,".repeat(2_000)),
        "[[]],".repeat(2_000),
    ] {
        let text = format!(r#"{{"a": [{content}]}}"#);
        assert_over_copy_bytes(|options| doubling.apply_str_with(&text, options));
    }
    let error = doubling.apply_str(&format!(r#"{{"a": [{}]}}"#, " ".repeat(10_000))).unwrap_err();
    assert!(matches!(error.kind(), TextErrorKind::Patch(error) if error.index() == 13), "{error}");
}

#[test]
fn new_indentation_counts() {
    let numbers = in_objects(120, Value::from_iter(0..5_000));
    let indented = "{\n        \"z\": 0\n}";
    assert_over_copy_bytes(|options| merge::apply_str_with(indented, &numbers, options));
    let add = Patch::builder().add(pointer!("/b"), numbers).build();
    assert_over_copy_bytes(|options| add.apply_str_with(indented, options));

    let wide = " ".repeat(20_000);
    let nested = in_objects(120, json!(0));
    assert_over_copy_bytes(|options| {
        merge::apply_str_with(&format!("{{\n{wide}\"z\": 0\n}}"), &nested, options)
    });
    // A separator is repeated for each new element, and an indentation for each moved line.
    let appends = repeated(1_000, json!({"op": "add", "path": "/-", "value": 0}));
    assert_over_copy_bytes(|options| appends.apply_str_with(&format!("[0,{wide}0]"), options));
    let text = format!("{{\"a\": [{}0], \"b\": [\n{wide}0\n]}}", "0,\n".repeat(1_000));
    let moving = Patch::builder().move_to(pointer!("/a"), pointer!("/b/-")).build();
    assert_over_copy_bytes(|options| moving.apply_str_with(&text, options));
}

#[test]
fn the_text_after_a_copied_value_counts() {
    let copies = repeated(1_000, json!({"op": "copy", "from": "/a", "path": "/b/-"}));
    for after in [format!("// {}", "x".repeat(20_000)), " ".repeat(20_000)] {
        let text = format!("{{\n  \"a\": 1, {after}\n  \"b\": [\n    0\n  ]\n}}");
        assert_over_copy_bytes(|options| copies.apply_str_with(&text, options));
    }
}

#[cfg(feature = "std")]
#[test]
fn a_writer_gets_nothing_of_text_that_goes_over_the_limit() {
    let (text, mut output) = (format!("[0,{}0]", " ".repeat(20_000)), Vec::new());
    let appends = repeated(1_000, json!({"op": "add", "path": "/-", "value": 0}));
    assert_over_copy_bytes(|options| {
        appends.apply_str_to(&text, &mut output, options).map(|()| String::new())
    });
    assert!(output.is_empty());
}

#[test]
fn ordinary_indentation_is_free_even_where_copies_are_forbidden() {
    let (mut doc, options) = (json!({"a": {"b": [1, 2]}}), text_options(0));
    let text = format!("{doc:#}");
    let added = json!({"z": {"list": Value::from_iter((0..20_000).map(|id| json!({"id": id})))}});
    merge::apply(&mut doc, &added);
    assert_eq!(merge::apply_str_with(&text, &added, &options).unwrap(), format!("{doc:#}"));
}
