use serde_json::{Value, json};
use typed_json_pointer::{NodeMut, Pointer, merge};

use crate::generate::{Seed, check};
use crate::support::{in_objects, keeps_order, parse, reports};

fn merged(mut doc: Value, patch: &Value) -> Value {
    merge::apply(&mut doc, patch);
    doc
}

#[test]
fn rfc_7396_appendix() {
    for [doc, patch, result] in [
        [r#"{"a":"b"}"#, r#"{"a":"c"}"#, r#"{"a":"c"}"#],
        [r#"{"a":"b"}"#, r#"{"b":"c"}"#, r#"{"a":"b","b":"c"}"#],
        [r#"{"a":"b"}"#, r#"{"a":null}"#, "{}"],
        [r#"{"a":"b","b":"c"}"#, r#"{"a":null}"#, r#"{"b":"c"}"#],
        [r#"{"a":["b"]}"#, r#"{"a":"c"}"#, r#"{"a":"c"}"#],
        [r#"{"a":"c"}"#, r#"{"a":["b"]}"#, r#"{"a":["b"]}"#],
        [r#"{"a":{"b":"c"}}"#, r#"{"a":{"b":"d","c":null}}"#, r#"{"a":{"b":"d"}}"#],
        [r#"{"a":[{"b":"c"}]}"#, r#"{"a":[1]}"#, r#"{"a":[1]}"#],
        [r#"["a","b"]"#, r#"["c","d"]"#, r#"["c","d"]"#],
        [r#"{"a":"b"}"#, r#"["c"]"#, r#"["c"]"#],
        [r#"{"a":"foo"}"#, "null", "null"],
        [r#"{"a":"foo"}"#, r#""bar""#, r#""bar""#],
        [r#"{"e":null}"#, r#"{"a":1}"#, r#"{"e":null,"a":1}"#],
        ["[1,2]", r#"{"a":"b","c":null}"#, r#"{"a":"b"}"#],
        ["{}", r#"{"a":{"bb":{"ccc":null}}}"#, r#"{"a":{"bb":{}}}"#],
    ]
    .map(|row| row.map(parse))
    {
        assert_eq!(merged(doc.clone(), &patch), result);
        assert_eq!(merged(doc.clone(), &merge::diff(&doc, &result).unwrap()), result);
    }
}

#[test]
fn reported_merge_faults() {
    for case in reports("merge") {
        assert_eq!(merged(case["doc"].clone(), &case["patch"]), case["expected"]);
    }
}

#[test]
fn a_new_null_member_cannot_be_expressed() {
    let error = merge::diff(&json!({"a": 1}), &json!({"a": {"b/c": null}})).unwrap_err();
    assert_eq!(error.pointer(), "/a/b~1c");
    assert_eq!(
        merge::diff(&json!({"n": null, "o": {}}), &json!({"n": null, "o": {}})),
        Ok(json!({}))
    );
}

#[test]
fn member_order_survives_few_removals_and_many() {
    for step in [2, 30] {
        let name = |n: usize| format!("{n:02}");
        let doc: Value = (0..60).rev().map(|n| (name(n), json!({}))).collect();
        let patch = (0..60)
            .map(|n| (name(n), if n % step == 0 { Value::Null } else { json!({"x": 1}) }))
            .collect();
        let mut expected: Vec<_> = (0..60).filter(|n| n % step != 0).map(name).collect();
        if keeps_order() {
            expected.reverse();
        }
        assert!(merged(doc, &patch).as_object().unwrap().keys().eq(&expected));
    }
}

#[test]
fn agrees_with_json_patch_and_diffs_apply() {
    fn property(mut seed: Seed) {
        let (old, patch) = (seed.value(3), seed.value(3));
        let mut theirs = old.clone();
        json_patch::merge(&mut theirs, &patch);
        assert_eq!(merged(old.clone(), &patch), theirs);
        assert_eq!(merged(old.clone(), &merge::diff(&old, &theirs).unwrap()), theirs);
        let new = seed.edited(&old);
        match merge::diff(&old, &new) {
            Ok(patch) => assert_eq!(merged(old, &patch), new),
            Err(error) => assert_eq!(error.pointer().find(&new), Some(&Value::Null)),
        }
    }
    check(2000, property as fn(_));
}

#[test]
fn wide_objects_agree_with_json_patch() {
    fn property(mut seed: Seed) {
        let [mut doc, patch] = [(); 2].map(|()| {
            let members =
                (0..seed.below(300)).map(|_| (seed.below(400).to_string(), seed.value(1)));
            json!({"wide": Value::from_iter(members)})
        });
        let ours = merged(doc.clone(), &patch);
        json_patch::merge(&mut doc, &patch);
        assert_eq!(ours, doc);
    }
    check(100, property as fn(_));
}

#[test]
fn depth_overflows_nothing() {
    let (mut old, new) = (in_objects(50_000, json!(1)), in_objects(50_000, json!([2])));
    let patch = merge::diff(&old, &new).unwrap();
    merge::apply(&mut old, &patch);
    assert!(Pointer::root().test(&old, &new));
    merge::apply(&mut old, &json!({"a": null}));
    assert_eq!(old, json!({}));
    [new, patch].into_iter().for_each(Value::discard);
}
