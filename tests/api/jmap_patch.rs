use serde_json::{Value, json};
use typed_json_pointer::Pointer;
use typed_json_pointer::jmap::{PatchObject, PatchObjectErrorKind as Kind, PatchObjectOptions};

use crate::generate::{Seed, check};
use crate::support::in_arrays;

fn patch(entries: Value) -> PatchObject {
    serde_json::from_value(entries).unwrap()
}

#[test]
fn sets_removes_and_resets() {
    let default_of = |property: &Pointer| (property == "/order").then_some(json!(0));
    let mut record = json!({"o": {"a": 1, "0": 1}, "q": [1], "order": 5, "tag": 1});
    let update = patch(
        json!({"o/a": null, "o/none": null, "o/0": 2, "o/-": 3, "q": [], "order": null, "a~1b": 4, "tag": 2, "tags": 3}),
    );
    update.apply_with(&mut record, &PatchObjectOptions::new().defaults(default_of)).unwrap();
    assert_eq!(
        record,
        json!({"o": {"0": 2, "-": 3}, "q": [], "order": 0, "a/b": 4, "tag": 2, "tags": 3})
    );
}

#[test]
fn each_broken_rule_is_invalid_patch_and_changes_nothing() {
    let before = json!({"o": {"a": 1}, "q": [{"x": 1}], "n": 1});
    let refusal = |mut entries: Value| {
        entries["first"] = json!(1);
        let mut record = before.clone();
        let error = patch(entries).apply(&mut record).unwrap_err();
        assert_eq!((&record, &json!(error)["type"]), (&before, &json!("invalidPatch")));
        error.kind().clone()
    };
    for key in ["q/0", "q/-", "q/0/x"] {
        assert_eq!(refusal(json!({key: null})), Kind::InsideArray);
    }
    for key in ["none/a", "n/a", "o/a/b", "/o"] {
        assert!(matches!(refusal(json!({key: 1})), Kind::Parent(_)), "{key}");
    }
    assert_eq!(refusal(json!({"o": {}, "o!": 1, "o/a": 2})), Kind::Overlap("o".into()));
    assert!(matches!(refusal(json!({"a~": 1})), Kind::Syntax(error) if error.offset() == 1));
    assert!(matches!(refusal(json!({"a": in_arrays(127, json!(0))})), Kind::Limit(_)));
}

#[test]
fn a_generated_patch_is_narrow_and_knows_what_null_means() {
    let diff = |old, new| {
        PatchObject::diff(&old, &new).map(Value::from).map_err(|error| error.kind().clone())
    };
    assert_eq!(
        diff(json!({"o": {"a": 1, "b": 1}, "q": [1]}), json!({"o": {"a": 2}, "q": [1, 2]})),
        Ok(json!({"o/a": 2, "o/b": null, "q": [1, 2]}))
    );
    assert_eq!(
        diff(json!({"o": {"a": 1}}), json!({"o": {"a": null}})),
        Ok(json!({"o": {"a": null}}))
    );
    assert_eq!(diff(json!({"a": 1}), json!({"a": null})), Err(Kind::Inexpressible));
    assert_eq!(diff(json!([]), json!({})), Err(Kind::NotAnObject));
}

#[test]
fn a_generated_patch_applies() {
    fn property(mut seed: Seed, nullable: bool) {
        let default_of = |property: &Pointer| {
            (nullable && property.as_str().len() % 2 == 0).then_some(Value::Null)
        };
        let options = PatchObjectOptions::new().defaults(default_of);
        let mut old = seed.object(4, 3);
        let new = seed.edited(&old);
        match PatchObject::diff_with(&old, &new, &options) {
            Ok(patch) => assert_eq!((patch.apply_with(&mut old, &options), old), (Ok(()), new)),
            Err(error) => assert!(
                !new.is_object()
                    || new.pointer(&format!("/{}", error.key())).is_none_or(Value::is_null)
            ),
        }
    }
    check(3000, property as fn(_, _));
}

#[test]
fn a_hundred_thousand_keys() {
    let mut record = json!({"o": Value::from_iter((0..100_000).map(|n| (n.to_string(), 0)))});
    patch((1..100_000).map(|n| (format!("o/{n}"), Value::Null)).collect())
        .apply(&mut record)
        .unwrap();
    assert_eq!(record, json!({"o": {"0": 0}}));
}

#[test]
fn on_request_a_key_may_replace_inside_an_array() {
    let options = PatchObjectOptions::new().into_arrays(true);
    let record = json!({"parts": [{"v": 1, "w": 2}, "b"]});
    let apply = |entries: Value| {
        let (patch, mut record) =
            (serde_json::from_value::<PatchObject>(entries).unwrap(), record.clone());
        assert!(patch.apply(&mut record).is_err());
        patch
            .apply_with(&mut record, &options)
            .map(|()| record)
            .map_err(|error| error.kind().clone())
    };
    let patched = apply(json!({"parts/0/v": 3, "parts/0/w": null, "parts/1": "c"}));
    assert_eq!(patched, Ok(json!({"parts": [{"v": 3}, "c"]})));
    for resizing in [json!({"parts/-": 1}), json!({"parts/-/v": 1}), json!({"parts/1": null})] {
        assert_eq!(apply(resizing), Err(Kind::ResizesArray));
    }
    for missing in [json!({"parts/2": 1}), json!({"parts/01": 1}), json!({"parts/1/v": 1})] {
        assert!(matches!(apply(missing), Err(Kind::Parent(_))));
    }
}
