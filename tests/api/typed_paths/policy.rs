use std::collections::BTreeMap;

use serde_json::{Value, json};
use typed_json_pointer::jmap::PatchObject;
use typed_json_pointer::{ErrorClass, Node, Pattern, Pointer, Policy, PolicyErrorKind, merge};

use crate::generate::{Seed, check};
use crate::support::patch;

fn pattern(text: &str) -> Pattern {
    text.parse().unwrap()
}

/// Every value of `doc`, with its pointer.
fn values(doc: &Value, at: Pointer) -> Vec<(Pointer, &Value)> {
    let members = doc.members().map(|(name, member)| (&at / name, member));
    let elements = doc
        .as_array()
        .into_iter()
        .flatten()
        .enumerate()
        .map(|(index, element)| (&at / index, element));
    members
        .chain(elements)
        .flat_map(|(at, child)| values(child, at))
        .chain([(at.clone(), doc)])
        .collect()
}

fn matching<'a>(doc: &'a Value, pattern: &Pattern) -> Vec<(Pointer, &'a Value)> {
    values(doc, Pointer::root()).into_iter().filter(|(at, _)| pattern.matches(at)).collect()
}

fn some_pattern(seed: &mut Seed, doc: &Value) -> Pattern {
    let pointer = seed.near(doc);
    let tokens = pointer.tokens().map(|token| if seed.one_in(4) { "*".into() } else { token });
    Pointer::from_tokens(tokens).into()
}

/// `doc` after each kind of random patch that `policy` passes.
fn outcomes(seed: &mut Seed, doc: &Value, policy: &Policy) -> Vec<Value> {
    let json_patch = patch((0..=seed.below(2)).map(|_| seed.operation(doc)).collect());
    let (target, value) = (seed.near(doc), seed.value(1));
    let merge_patch =
        target.tokens().rev().fold(value.clone(), |inner, token| json!({token.name(): inner}));
    let (mut object, mut merged, mut record) = (PatchObject::new(), doc.clone(), doc.clone());
    merge::apply(&mut merged, &merge_patch);
    let is_applied = object.insert(&target, value).is_ok() && object.apply(&mut record).is_ok();
    [
        policy.check(&json_patch).ok().and(json_patch.apply_to_copy(doc).ok()),
        policy.check_merge(&merge_patch).ok().map(|()| merged),
        (is_applied && policy.check_patch_object(&object).is_ok()).then_some(record),
    ]
    .into_iter()
    .flatten()
    .collect()
}

#[test]
fn a_patch_that_passes_leaves_every_protected_value_as_it_was() {
    fn property(mut seed: Seed) {
        let doc = seed.object(4, 3);
        let protected = some_pattern(&mut seed, &doc);
        let policy = if seed.one_in(2) {
            Policy::new().read_only(&protected)
        } else {
            Policy::new().hidden(&protected)
        };
        for patched in outcomes(&mut seed, &doc, &policy) {
            assert!(policy.check_result(&doc, &patched).is_ok());
            assert_eq!(matching(&patched, &protected), matching(&doc, &protected), "{protected}");
        }
    }
    check(4000, property as fn(_));
}

#[test]
fn a_patch_that_passes_an_allow_list_leaves_the_other_scalars() {
    fn property(mut seed: Seed) {
        let doc = seed.object(4, 3);
        let allowed = some_pattern(&mut seed, &doc);
        let json_patch = patch(json!([seed.operation(&doc)]));
        let passes = Policy::new().allow(&allowed).check(&json_patch).is_ok();
        let Some(patched) = json_patch.apply_to_copy(&doc).ok().filter(|_| passes) else { return };
        assert!(
            Policy::new().allow(&allowed).check_result(&doc, &patched).is_ok(),
            "{allowed} {json_patch}"
        );
        let is_allowed = |at: &Pointer| {
            (0..9).filter_map(|len| at.split_at(len)).any(|(head, _)| allowed.matches(head))
        };
        for (at, value) in values(&doc, Pointer::root()) {
            let is_scalar = !value.is_array() && !value.is_object();
            assert!(
                !is_scalar || is_allowed(&at) || at.find(&patched) == Some(value),
                "{allowed} {json_patch}"
            );
        }
    }
    check(4000, property as fn(_));
}

#[test]
fn each_rule_refuses_what_it_should_and_no_more() {
    use PolicyErrorKind::{Hidden, NotAllowed, ReadOnly};

    let guarded = Policy::new()
        .read_only(pattern("/id"))
        .read_only(pattern("/list/2"))
        .hidden(pattern("/users/*/key"));
    let listed = Policy::new()
        .allow(pattern("/tags/-"))
        .allow(pattern("/list/1"))
        .allow(pattern("/users/*"));
    for (policy, op, from, path, expected) in [
        (&guarded, "replace", "", "", Some(ReadOnly)),
        (&guarded, "move", "/id", "/x", Some(ReadOnly)),
        (&guarded, "add", "", "/id/x", Some(ReadOnly)),
        (&guarded, "remove", "", "/list/0", Some(ReadOnly)),
        (&guarded, "add", "", "/list/-", Some(ReadOnly)),
        (&guarded, "test", "", "/users", Some(Hidden)),
        (&guarded, "copy", "/users/0/key/0", "/x", Some(Hidden)),
        (&guarded, "remove", "", "/users/0", Some(Hidden)),
        (&guarded, "replace", "", "/idea", None),
        (&guarded, "copy", "/id", "/x", None),
        (&guarded, "test", "", "/id", None),
        (&guarded, "replace", "", "/list/0", None),
        (&guarded, "remove", "", "/list/3", None),
        (&guarded, "remove", "", "/users/0/name", None),
        (&listed, "add", "", "/tags/0", Some(NotAllowed)),
        (&listed, "remove", "", "/list/1", Some(NotAllowed)),
        (&listed, "move", "/x", "/users/0", Some(NotAllowed)),
        (&listed, "replace", "", "/users", Some(NotAllowed)),
        (&listed, "copy", "/x", "/tags/-", None),
        (&listed, "replace", "", "/list/1", None),
        (&listed, "remove", "", "/users/0", None),
    ] {
        let outcome =
            policy.check(&patch(json!([{"op": op, "from": from, "path": path, "value": 0}])));
        assert_eq!(outcome.err().map(|error| error.kind()), expected, "{op} {from} {path}");
    }

    assert_eq!(guarded.check_merge(&json!({"name": {"id": 1}})), Ok(()));
    assert_eq!(listed.check_merge(&json!({"users": {"ada": null}})), Ok(()));
    let error = guarded.check_merge(&json!({"users": {}})).unwrap_err();
    assert_eq!(error.class(), ErrorClass::Forbidden);
    assert_eq!(
        error.to_string(),
        "the patch is forbidden at /users: it could change or reveal /users/*/key, which is hidden"
    );
}

#[test]
fn a_result_is_refused_if_a_protected_value_differs() {
    fn property(mut seed: Seed) {
        let old = seed.object(4, 3);
        let (protected, new) = (some_pattern(&mut seed, &old), seed.edited(&old));
        let found = |doc| BTreeMap::from_iter(matching(doc, &protected));
        // A member "0" is another place than an element 0.
        let holders = |doc| {
            let above = found(doc)
                .into_keys()
                .flat_map(|at| std::iter::successors(at.parent(), |at| at.parent()));
            Vec::from_iter(above.map(|at| at.find(doc).map(Value::is_array)))
        };
        match Policy::new().read_only(&protected).check_result(&old, &new) {
            Ok(()) => assert_eq!(found(&old), found(&new), "{protected} {old} {new}"),
            Err(_) => assert_ne!(
                (found(&old), holders(&old)),
                (found(&new), holders(&new)),
                "{protected} {old} {new}"
            ),
        }
    }
    check(2000, property as fn(_));

    let reordered =
        |place| Policy::new().read_only(pattern(place)).check_result(&[[1, 2]], &[[2, 1]]);
    assert!(reordered("/0").is_err() && reordered("/0/0").is_err());
    let listed = Policy::new().allow(pattern("/meta/note"));
    assert!(listed.check_result(&json!({"meta": null}), &json!({"meta": {"note": 1}})).is_ok());
    let error = listed.check_result(&json!({"meta": [1]}), &json!({"meta": {}})).unwrap_err();
    assert_eq!((error.pointer().as_str(), error.class()), ("/meta/0", ErrorClass::Forbidden));
}
