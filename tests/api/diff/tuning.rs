//! Patterns, unordered arrays and `smallest`, case by case.

use serde_json::{Value, json};
use typed_json_pointer::{DiffOptions, NodeMut, Patch, Pattern, diff_with, pointer};

use super::record;
use crate::support::{in_arrays, in_objects, parse, read_shared};

fn pattern(text: &str) -> Pattern {
    text.parse().unwrap()
}

fn ignoring(text: &str) -> DiffOptions {
    DiffOptions::new().ignore_pattern(pattern(text))
}

fn unordered(text: &str) -> DiffOptions {
    DiffOptions::new().unordered(pattern(text))
}

/// The diff as `op path` lines, once it is seen to apply.
fn outline(old: &Value, new: &Value, options: &DiffOptions) -> Vec<String> {
    let patch = diff_with(old, new, options);
    patch.apply_to_copy(old).unwrap();
    patch.iter().map(|operation| format!("{} {}", operation.kind(), operation.path())).collect()
}

#[test]
fn a_star_is_a_wildcard_only_in_a_pattern() {
    let (old, new) = (json!({"*": {"t": 1}, "a": {"t": 1}}), json!({"*": {"t": 2}, "a": {}}));
    assert_eq!(outline(&old, &new, &DiffOptions::new().ignore(pointer!("/*/t"))), ["remove /a/t"]);
    assert!(outline(&old, &new, &ignoring("/*/t")).is_empty());
    assert!(outline(&json!([[1]]), &json!([[2, 3]]), &ignoring("/*/*")).is_empty());
}

#[test]
fn ignored_values_do_not_steer_the_alignment() {
    let task = |id: u8, stamp: u8| json!({"id": id, "at": {"a": stamp, "b": stamp, "c": stamp}});
    let (old, new) = (json!([task(1, 1), task(2, 2)]), json!([task(2, 1)]));
    assert_eq!(outline(&old, &new, &ignoring("/*/at")), ["remove /0"]);
    let swapped = json!([task(2, 1), task(1, 2)]);
    assert_eq!(outline(&old, &swapped, &ignoring("/*/at").detect_moves(true)).len(), 1);
    // Nor as a key.
    assert_eq!(outline(&old, &new, &ignoring("/*/at").match_by_key("at")), ["remove /0"]);
}

#[test]
fn overlapping_patterns_all_count() {
    let doc = |n: u8| json!({"a": {"x": n, "y": n, "z": n}, "b": {"x": n, "y": n}});
    let options = ignoring("/*/x").ignore_pattern(pattern("/a/y"));
    assert_eq!(outline(&doc(1), &doc(2), &options), ["replace /a/z", "replace /b/y"]);
}

#[test]
fn each_array_has_the_key_of_its_most_specific_pattern() {
    let doc = |id: u8, name: u8| {
        let list = json!([{"id": id, "name": name}]);
        json!({"a": list, "b": list, "c": {"d": list}})
    };
    let (broad, narrow) = (("/*", "id"), ("/b", "name"));
    for keys in [[broad, narrow], [narrow, broad]] {
        let options = keys.iter().fold(DiffOptions::new().match_by_key("name"), |options, key| {
            options.match_by_key_at(pattern(key.0), key.1)
        });
        assert_eq!(
            outline(&doc(1, 1), &doc(1, 2), &options),
            ["replace /a/0/name", "remove /b/0", "add /b/0", "remove /c/d/0", "add /c/d/0"]
        );
    }
}

#[test]
fn unordered_arrays_are_multisets() {
    let diff = |old, new| outline(&old, &new, &unordered(""));
    assert!(diff(json!([1, 2, 2, [3, 4]]), json!([[3, 4], 2, 1, 2])).is_empty());
    assert_eq!(diff(json!([1, 2, 2]), json!([2, 1, 1])), ["replace /2"]);
    assert_eq!(diff(json!([1, 2, 3]), json!([3, 1])), ["remove /1"]);
    assert_eq!(diff(json!([1, 3]), json!([1, 2, 3])), ["add /1"]);
    assert_eq!(diff(json!([1]), json!([1.0])), ["replace /0"]);
    assert_eq!(diff(json!([[3, 4]]), json!([[4, 3]])).len(), 2);
}

#[test]
fn numbers_with_the_same_bits_are_different_elements_and_keys() {
    let by_key = DiffOptions::new().match_by_key("id").detect_moves(true);
    for pair in [json!([0, 0.0]), json!([-1, u64::MAX]), json!([1.0, 1.0_f64.to_bits()])] {
        let (a, b) = (&pair[0], &pair[1]);
        assert!(outline(&pair, &json!([b, a]), &unordered("")).is_empty(), "{pair}");
        let (a, b) = (json!({"id": a}), json!({"id": b}));
        let (old, new) = (json!([a, b]), json!([b, a]));
        assert!(outline(&old, &new, &unordered("")).is_empty(), "{pair}");
        assert_eq!(outline(&old, &new, &by_key).len(), 1, "{pair}");
    }
}

#[test]
fn nested_unordered_arrays_keep_their_elements_apart() {
    let options = unordered("").unordered(pattern("/*"));
    let pair = |a: u8, b: u8| json!({"a": a, "b": b});
    let (straight, crossed) = (json!([pair(1, 2), pair(3, 4)]), json!([pair(1, 4), pair(3, 2)]));
    let turned = json!([pair(3, 4), pair(1, 2)]);
    assert!(outline(&json!([straight, crossed]), &json!([crossed, turned]), &options).is_empty());
}

#[test]
fn an_edited_element_is_found_anywhere_in_an_unordered_array() {
    let old: Value = (0..500).map(record).collect();
    let edited = |id| {
        let mut record = record(id);
        record["active"] = json!(false);
        record
    };
    let new: Value = (0..500).map(|n| edited(n * 7 % 500)).collect();
    let expected: Vec<_> = (0..500).map(|id| format!("replace /{id}/active")).collect();
    assert_eq!(outline(&old, &new, &unordered("")), expected);
    assert_eq!(outline(&old, &new, &unordered("").match_by_key("id")), expected);

    let (old, new) = (json!([{"id": 1, "v": 1}, {"id": 2}]), json!([{"id": 2}, {"id": 3, "v": 1}]));
    assert_eq!(outline(&old, &new, &unordered("").match_by_key("id")), ["remove /0", "add /1"]);
}

#[test]
fn a_pattern_overrides_positional_and_an_index_overrides_a_pattern() {
    let (old, new) = (json!({"a": [1, 2], "b": [1, 2]}), json!({"a": [2, 1], "b": [2, 1]}));
    let options = unordered("/a").positional(true);
    assert_eq!(outline(&old, &new, &options), ["replace /b/0", "replace /b/1"]);
    let options = unordered("/*").ignore(pointer!("/a/0"));
    assert_eq!(outline(&old, &new, &options), ["replace /a/1"]);
}

#[test]
fn smallest_overwrites_no_ignored_value() {
    let old = json!({"a": {"t": 1, "x": [1], "y": 1, "z": 1}, "b": {"y": 1, "z": 1}});
    let new = json!({"a": {"t": 1, "x": [2, 3, 4], "y": 2, "z": 2}, "b": {"y": 2, "z": 2}});
    assert_eq!(outline(&old, &new, &DiffOptions::new().smallest(true)), ["replace "]);
    assert_eq!(
        outline(&old, &new, &ignoring("/*/t").smallest(true)),
        ["replace /a/x", "replace /a/y", "replace /a/z", "replace /b"]
    );
    let (old, new) = (json!([{"t": 1}, 1, 2]), json!([{"t": 1}, 3, 4]));
    assert_eq!(outline(&old, &new, &ignoring("/*/t").smallest(true)), ["replace /1", "replace /2"]);
}

#[test]
fn smallest_counts_every_byte() {
    let odd = "é~/\"\\\n\u{1}\u{7f}";
    for (guard, moves) in [(false, false), (false, true), (true, false), (true, true)] {
        let options = DiffOptions::new().guard(guard).detect_moves(moves);
        let mut winners = Vec::new();
        for padding in 0..400 {
            let kept = json!([odd, "k".repeat(padding), -2.5e-9, null, false, true, {}, [[]]]);
            let old = json!({"kept": kept, odd: 1, "from\n": [1], "gone": 0, "x": 1, "y": 1});
            let new = json!({"kept": kept, odd: 2, "to": [1], "come": 7, "x": 2, "y": 2});
            let builder = Patch::builder();
            let builder = if guard { builder.test(pointer!(""), old.clone()) } else { builder };
            let whole = builder.replace(pointer!(""), new.clone()).build();
            let fine = diff_with(&old, &new, &options);
            let is_whole = whole.to_string().len() < fine.to_string().len();
            let smallest = diff_with(&old, &new, &options.clone().smallest(true));
            assert_eq!(smallest, if is_whole { whole } else { fine });
            winners.push(is_whole);
        }
        assert!(winners.contains(&true) && winners.contains(&false));
    }
}

#[test]
fn depth_overflows_nothing_and_hides_nothing() {
    const DEPTH: usize = 10_000;
    for nest in [in_arrays, in_objects] {
        let pair = |a: u8, b: u8| Value::Array(vec![nest(DEPTH, json!(a)), nest(DEPTH, json!(b))]);
        let (old, turned, changed) = (pair(1, 2), pair(2, 1), pair(3, 1));
        assert!(diff_with(&old, &turned, &unordered("")).is_empty());
        assert_eq!(diff_with(&old, &changed, &unordered("").smallest(true)).len(), 1);
        let leaves = "/*".repeat(DEPTH + 1);
        assert!(diff_with(&old, &changed, &ignoring(&leaves).smallest(true)).is_empty());
        assert_eq!(diff_with(&old, &changed, &ignoring(&(leaves + "/x"))).len(), 2);
        [old, turned, changed].into_iter().for_each(Value::discard);
    }
    // The paths of a change at every level would take 100 MB.
    let [old, new] = [1, 2].map(|n| {
        (0..DEPTH).fold(json!(n), |inner, _| Value::from_iter([("a", inner), ("n", json!(n))]))
    });
    assert_eq!(diff_with(&old, &new, &DiffOptions::new().smallest(true)).len(), 1);
    [old, new].into_iter().for_each(Value::discard);
}

#[test]
#[ignore = "needs JSON_POINTER_DATA"]
fn real_posts_in_another_order_with_other_counts_are_unchanged() {
    let old = parse(&read_shared("corpus/twitter.json"));
    let mut new = old.clone();
    let posts = new["statuses"].as_array_mut().unwrap();
    posts.reverse();
    posts.iter_mut().for_each(|post| post["retweet_count"] = json!(-1));
    let options = unordered("/statuses");
    assert_eq!(outline(&old, &new, &options).len(), 100);
    let options = options.ignore_pattern(pattern("/statuses/*/retweet_count"));
    assert!(outline(&old, &new, &options).is_empty());
}

#[cfg(feature = "derive")]
#[test]
fn a_wildcard_in_a_flattened_map_leaves_out_the_fields_beside_it() {
    use std::collections::BTreeMap;

    use typed_json_pointer::{Fields, path};

    #[derive(serde::Serialize, serde::Deserialize, Fields)]
    struct User {
        roles: Vec<u8>,
        #[serde(flatten)]
        extra: BTreeMap<String, Vec<u8>>,
    }

    let old = json!({"roles": [1, 2], "tags": [1, 2]});
    let new = json!({"roles": [2, 1], "tags": [2, 1]});
    let only_roles = ["replace /roles/0", "replace /roles/1"];
    let by_index = || DiffOptions::new().positional(true);
    assert_eq!(outline(&old, &new, &by_index().ignore_pattern(path!(User, extra[*]))), only_roles);
    assert_eq!(outline(&old, &new, &by_index().unordered(path!(User, extra[*]))), only_roles);
    // A plain wildcard at the same place still matches every member.
    let both = by_index().ignore_pattern(path!(User, extra[*])).unordered(pattern("/*"));
    assert!(outline(&old, &new, &both).is_empty());
}
