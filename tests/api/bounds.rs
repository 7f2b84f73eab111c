//! Small input that asks for much.

use serde_json::{Value, json};
use typed_json_pointer::jmap::{Invocation, PatchObject, ResolveErrorKind, Resolver};
use typed_json_pointer::{EditErrorKind, EditOptions, Limit, Limits, Patch, pointer};

use crate::support::{in_arrays, patch};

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
