use serde_json::{Value, json};
use typed_json_pointer::{EditOptions, Patch};

use crate::generate::{Seed, check};
use crate::support::patch;

/// Operations that apply to `doc`, and their result, found one operation at a time.
fn applicable(
    doc: &Value,
    options: &EditOptions,
    tries: usize,
    mut next: impl FnMut(&Value) -> Value,
) -> (Patch, Value) {
    let (mut whole, mut result) = (Patch::new(), doc.clone());
    for _ in 0..tries {
        let single = patch(json!([next(&result)]));
        let before = result.to_string();
        match single.apply_with(&mut result, options) {
            Ok(()) => whole.extend(single),
            Err(_) => assert_eq!(result.to_string(), before, "{single}"),
        }
    }
    (whole, result)
}

fn assert_atomic_and_invertible(
    doc: &Value,
    options: &EditOptions,
    (edits, result): (Patch, Value),
) {
    let mut edited = doc.clone();
    let inverse = edits.apply_and_invert_with(&mut edited, options).unwrap();
    assert_eq!(edited.to_string(), result.to_string());
    let stored: Patch = inverse.to_string().parse().unwrap();
    assert_eq!(stored.apply_to_copy(&edited).as_ref(), Ok(doc), "{edits} undone by {inverse}");

    let mut owned = doc.clone();
    edits.clone().apply_owned_with(&mut owned, options).unwrap();
    assert_eq!(owned.to_string(), result.to_string());

    for last in ["", "/wide/none"] {
        let mut failing = edits.clone();
        failing.extend(patch(json!([{"op": "test", "path": last, "value": "never"}])));
        let mut untouched = doc.clone();
        assert_eq!(failing.apply_with(&mut untouched, options).unwrap_err().index(), edits.len());
        failing.apply_owned_with(&mut untouched, options).unwrap_err();
        assert_eq!(untouched.to_string(), doc.to_string(), "{edits}");
    }
}

#[test]
fn a_patch_rolls_back_and_its_inverse_restores() {
    fn property(mut seed: Seed, create: bool, ignore: bool) {
        let options = EditOptions::new().create_parents(create).ignore_missing(ignore);
        let doc = seed.value(4);
        let edits = applicable(&doc, &options, 8, |doc| seed.operation(doc));
        assert_atomic_and_invertible(&doc, &options, edits);
    }
    check(2000, property as fn(_, _, _));
}

#[test]
fn so_does_one_that_removes_much_of_a_wide_object() {
    fn property(mut seed: Seed, ignore: bool) {
        let options = EditOptions::new().ignore_missing(ignore);
        let wide: Value = (0..150).rev().map(|n| (format!("k{n}"), json!([n]))).collect();
        let doc = json!({"wide": wide, "other": []});
        let edits = applicable(&doc, &options, 70, |doc| {
            let mut member = || format!("/wide/k{}", seed.below(160));
            let (path, from) = (member(), member());
            match seed.below(30) {
                0 => seed.operation(doc),
                1..=6 => {
                    json!({"op": seed.pick(&["add", "move", "copy"]), "path": path, "from": from, "value": 0})
                }
                _ => json!({"op": "remove", "path": path}),
            }
        });
        assert_atomic_and_invertible(&doc, &options, edits);
    }
    check(100, property as fn(_, _));
}

#[test]
fn agrees_with_json_patch() {
    fn property(mut seed: Seed) {
        let mut ours = seed.value(4);
        for _ in 0..6 {
            let operations = json!([seed.operation(&ours)]);
            let mut theirs = ours.clone();
            let peer: json_patch::Patch = serde_json::from_value(operations.clone()).unwrap();
            let applied = patch(operations.clone()).apply(&mut ours).is_ok();
            assert_eq!(applied, json_patch::patch(&mut theirs, &peer).is_ok(), "{operations}");
            assert_eq!(ours, theirs, "{operations}");
        }
    }
    check(2000, property as fn(_));
}
