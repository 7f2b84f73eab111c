mod properties;
mod tuning;

use std::ops::Range;

use serde_json::{Value, json};
use typed_json_pointer::{
    DiffOptions, NodeMut, OperationKind, Patch, Pointer, diff, diff_with, pointer,
};

use crate::generate::{Seed, check};
use crate::support::{in_arrays, in_objects, nav, parse, read_shared, reports};

/// The diff as `op path` lines, once it is seen to apply.
fn outline(old: Value, new: Value, options: DiffOptions) -> Vec<String> {
    let patch = diff_with(&old, &new, &options);
    assert_eq!(patch.apply_to_copy(&old).unwrap(), new);
    patch.iter().map(|operation| format!("{} {}", operation.kind(), operation.path())).collect()
}

fn aligned(old: Value, new: Value) -> Vec<String> {
    outline(old, new, DiffOptions::new())
}

fn record(id: usize) -> Value {
    json!({"id": id, "name": format!("n{id}"), "kind": "user", "active": true, "tags": ["a", "b"]})
}

#[test]
fn reported_diff_faults() {
    for case in reports("diff") {
        let len = aligned(case["old"].clone(), case["new"].clone()).len() as u64;
        assert!((1..=case["max_ops"].as_u64().unwrap()).contains(&len), "{case}");
    }
}

#[test]
fn an_edit_beside_an_insertion_or_a_removal_is_nested() {
    let mut edited = record(1);
    edited["active"] = json!(false);
    assert_eq!(
        aligned(json!([record(1)]), json!([record(9), edited])),
        ["add /0", "replace /1/active"]
    );
    assert_eq!(
        aligned(json!([record(0), record(1)]), json!([edited])),
        ["remove /0", "replace /0/active"]
    );
    assert_eq!(
        aligned(json!([record(1), record(2)]), json!([record(9), edited])),
        ["add /0", "replace /1/active", "remove /2"]
    );
    assert_eq!(aligned(json!([{"a": 1}]), json!([{"b": 7}, {"a": 2}])), ["add /0", "replace /1/a"]);
}

#[test]
fn edited_elements_that_shifted_by_one_are_found() {
    let edited = |id| {
        let mut record = record(id);
        record["active"] = json!(false);
        record
    };
    for len in [3, 8, 9, 10, 200] {
        let lines = aligned((0..len).map(record).collect(), (1..=len).map(edited).collect());
        assert_eq!((lines.len(), lines[0].as_str()), (len + 1, "remove /0"));
        assert_eq!(
            aligned((0..len).map(record).collect(), (1..=len).map(record).collect()).len(),
            2
        );
    }
}

#[test]
fn a_long_array_of_edited_records_still_aligns() {
    for shift in [1, 10] {
        let stamped = |id, stamp| json!({"id": id, "name": format!("n{id}"), "twice": id * 2, "stamp": stamp});
        let old = (0..500).map(|id| stamped(id, 1)).collect();
        let new = (shift..500 + shift).map(|id| stamped(id, 2)).collect();
        assert_eq!(aligned(old, new).len(), 500 + shift);
    }
}

#[test]
fn records_of_one_shape_pair_as_others_do() {
    let mut seed = Seed::new(1);
    let mut records = |ids: Range<usize>| -> Vec<_> {
        ids.map(|id| json!({"id": id, "kind": seed.below(3), "size": seed.below(4)})).collect()
    };
    let (mut old, mut new) = (records(0..203), records(300..503));
    // The last pair is beyond doubt, whether or not its shape differs from the others.
    [old[202], new[202]] =
        [json!({"id": -1, "kind": 9, "size": 9}), json!({"id": -2, "kind": 9, "size": 9})];
    let uniform = aligned(old.clone().into(), new.clone().into());
    [old[202]["more"], new[202]["more"]] = [json!(0), json!(0)];
    assert_eq!(uniform, aligned(old.into(), new.into()));
    assert!(uniform.iter().any(|line| line.starts_with("add")));
}

#[test]
fn an_element_that_keeps_nothing_is_replaced_whole() {
    assert_eq!(aligned(json!([[1, 2, 3], 0]), json!([[4, 5, 6], 0])), ["replace /0"]);
    assert_eq!(
        aligned(json!([[1, 2, 3], 0]), json!([[4, 2, 6], 0])),
        ["replace /0/0", "replace /0/2"]
    );
}

#[test]
fn only_real_changes_are_reported_in_sorted_order() {
    assert_eq!(aligned(json!([1]), json!([1.0])), ["replace /0"]);
    assert!(aligned(parse(r#"[{"a":1,"b":[2]}]"#), parse(r#"[{"b":[2],"a":1}]"#)).is_empty());
    assert_eq!(
        aligned(parse(r#"{"z":1,"m":1}"#), parse(r#"{"z":2,"a":1}"#)),
        ["add /a", "remove /m", "replace /z"]
    );
}

#[test]
fn positional_mode_goes_by_index() {
    let positional = |old, new| outline(old, new, DiffOptions::new().positional(true));
    assert_eq!(
        positional(
            json!({"title": "draft", "tags": ["fp"]}),
            json!({"title": "published", "tags": ["fp", "effect"]})
        ),
        ["add /tags/1", "replace /title"]
    );
    assert_eq!(
        positional(json!({"count": 1, "name": "Alice"}), json!({"active": true, "count": 2})),
        ["add /active", "replace /count", "remove /name"]
    );
    assert_eq!(
        positional(
            json!({"users": [{"id": 1, "name": "Alice"}], "count": 1}),
            json!({"users": [{"id": 1, "name": "Bob"}, {"id": 2, "name": "Charlie"}], "count": 2})
        ),
        ["replace /count", "replace /users/0/name", "add /users/1"]
    );
    assert_eq!(positional(json!([1, 2, 3]), json!([2])), ["replace /0", "remove /2", "remove /1"]);
    assert_eq!(positional(json!(1), json!("a")), ["replace "]);
    assert!(positional(json!([[1]]), json!([[1]])).is_empty());
}

#[test]
fn a_short_patch_of_a_long_array_holds_little_memory() {
    let [old, new] = [0, 1].map(|n| Value::from_iter((0..50_000).map(|i| n * u8::from(i < 100))));
    let mut patch = None;
    let used = allocation_counter::measure(|| {
        patch = Some(diff_with(&old, &new, &DiffOptions::new().positional(true)));
    });
    assert_eq!(patch.unwrap().len(), 100);
    assert!(used.bytes_current < 100_000, "{used:?}");
}

#[test]
fn moves_and_keys() {
    let moves = || DiffOptions::new().detect_moves(true);
    assert_eq!(outline(json!([1, 2, 3, 4]), json!([2, 3, 4, 1]), moves()), ["move /3"]);
    assert_eq!(
        outline(json!({"old": [1], "k": 0}), json!({"new": [1], "k": 0}), moves()),
        ["move /new"]
    );
    let (old, new) = (
        json!([{"id": 1, "v": 1}, {"id": 2}, {"id": 3}]),
        json!([{"id": 2}, {"id": 3}, {"id": 1, "v": 2}]),
    );
    assert_eq!(outline(old, new, moves().match_by_key("id")), ["move /2", "replace /2/v"]);
    let keyed = DiffOptions::new().match_by_key("id");
    assert_eq!(
        outline(json!([{"id": 1, "v": 0}]), json!([{"id": 2, "v": 0}]), keyed),
        ["remove /0", "add /0"]
    );
    assert_eq!(outline((0..3000).collect(), (0..3000).rev().collect(), moves()).len(), 2999);
}

#[test]
fn a_guarded_patch_refuses_a_changed_document() {
    let patch =
        diff_with(&json!({"a": 1, "b": 1}), &json!({"a": 2}), &DiffOptions::new().guard(true));
    assert!(patch.apply_to_copy(&json!({"a": 1, "b": 1, "c": 0})).is_ok());
    for changed in [json!({"a": 5, "b": 1}), json!({"a": 1, "b": 5})] {
        assert_eq!(
            patch.apply_to_copy(&changed).unwrap_err().operation_kind(),
            OperationKind::Test
        );
    }
}

#[test]
fn ignored_pointers_are_whole_tokens() {
    let options = DiffOptions::new()
        .ignore(pointer!("/t"))
        .ignore(pointer!("/q/0/t"))
        .ignore(pointer!("/q/1"));
    let (old, new) =
        (json!({"t": 1, "tt": 1, "q": [{"t": 1}, 1]}), json!({"tt": 2, "q": [{"t": 2}]}));
    assert_eq!(
        diff_with(&old, &new, &options),
        Patch::builder().replace(pointer!("/tt"), 2).build()
    );
    assert!(diff_with(&old, &new, &DiffOptions::new().ignore(Pointer::root())).is_empty());
}

#[test]
fn every_combination_of_options_applies_here_and_in_json_patch() {
    fn property(mut seed: Seed) {
        let old = match seed.below(3) {
            0 => (0..seed.below(12)).map(|_| seed.value(1)).collect(),
            _ => seed.value(3),
        };
        let new = match (seed.below(4), &old) {
            (0, _) => seed.value(3),
            (1, Value::Array(items)) => items.iter().map(|_| seed.pick(items)).collect(),
            _ => seed.edited(&old),
        };
        let ignored = seed.near(&old);
        for flags in 0..32 {
            let on = |bit: u8| flags >> bit & 1 == 1;
            let mut options = DiffOptions::new().positional(on(0)).detect_moves(on(1)).guard(on(2));
            options = if on(3) { options.match_by_key("id") } else { options };
            options = if on(4) { options.ignore(&ignored) } else { options };
            let patch = diff_with(&old, &new, &options);
            assert_eq!(patch, diff_with(&old, &new, &options));
            assert!(patch.iter().all(|operation| match operation.kind() {
                OperationKind::Move => on(1),
                OperationKind::Test => on(2),
                kind => kind != OperationKind::Copy,
            }));
            let mut results = [patch.apply_to_copy(&old).unwrap(), old.clone(), new.clone()];
            let peer: json_patch::Patch = serde_json::from_str(&patch.to_string()).unwrap();
            json_patch::patch(&mut results[1], &peer).unwrap();
            for result in results.iter_mut().filter(|_| on(4)) {
                if ignored.remove(result).is_err() && ignored.is_root() {
                    *result = Value::Null;
                }
            }
            assert!(
                results[0] == results[2] && results[1] == results[2],
                "{old} to {new}: {patch} ({flags})"
            );
        }
    }
    check(600, property as fn(_));
}

#[test]
fn a_few_edits_to_a_long_array_cost_no_more_than_that() {
    fn property(mut seed: Seed) {
        let variety = seed.pick(&[2, 50, 1_000_000]);
        let old: Vec<_> = (0..3000).map(|_| seed.below(variety)).collect();
        let (mut new, edits) = (old.clone(), 1 + seed.below(12));
        for _ in 0..edits {
            let at = seed.below(new.len());
            if seed.one_in(2) {
                new.insert(at, seed.below(variety))
            } else {
                new.remove(at);
            }
        }
        assert!(aligned(old.into(), new.into()).len() <= edits);
    }
    check(40, property as fn(_));
}

#[test]
fn alignment_recovers_after_a_long_insertion() {
    let mut seed = Seed::new(1);
    let mut bits = |len| (0..len).map(|_| json!(seed.below(2))).collect::<Vec<_>>();
    let (head, block, tail) = (bits(4000), bits(1500), bits(4000));
    let new = [&[json!(7)][..], &head, &block, &tail, &[json!(7)]].concat();
    assert_eq!(aligned([head, tail].concat().into(), new.into()).len(), 1502);
    assert_eq!(aligned((0..5000).collect(), (1000..5000).chain(0..1000).collect()).len(), 2000);
}

#[test]
fn depth_overflows_nothing() {
    for nest in [in_arrays, in_objects] {
        let (mut old, new) = (nest(20_000, json!(1)), nest(20_000, json!(2)));
        let patch = diff(&old, &new);
        assert_eq!(patch.len(), 1);
        patch.apply(&mut old).unwrap();
        assert!(diff(&old, &new).is_empty());
        assert_eq!(diff_with(&json!([0]), &new, &DiffOptions::new().guard(true)).len(), 2);
        [old, new].into_iter().for_each(Value::discard);
    }
}

#[test]
#[ignore = "needs JSON_POINTER_DATA"]
fn removing_the_first_element_of_a_real_array_is_one_operation() {
    for (file, first) in [
        ("twitter", "/statuses/0"),
        ("citm_catalog", "/performances/0"),
        ("canada", "/features/0/geometry/coordinates/0"),
    ] {
        let old = parse(&read_shared(&format!("corpus/{file}.json")));
        let removal = Patch::builder().remove(nav(first)).build();
        assert_eq!(diff(&old, &removal.apply_to_copy(&old).unwrap()), removal);
    }
}
