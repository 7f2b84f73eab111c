//! Jobs with input of their own: hard cases, `$ref` and JMAP. At scale 10 each has 100,000 items.

use serde_json::{Value, json};
use typed_json_pointer::jmap::PatchObject;
use typed_json_pointer::refs::Registry;
use typed_json_pointer::{
    DiffOptions, Node, Patch, Pointer, diff, diff_with, jmap_path, merge, pointer,
};

use super::input::Random;
use super::job::{Job, keep};
use super::jobs::{applying, diffing};

pub fn special_jobs(scale: usize) -> Vec<Job> {
    let count = 10_000 * scale;
    [diff_jobs, wide_object_jobs, jmap_jobs, ref_jobs]
        .into_iter()
        .flat_map(|jobs| jobs(count))
        .collect()
}

fn diff_jobs(count: usize) -> Vec<Job> {
    let mut random = Random(1);
    let mut two = |item: fn(&mut Random) -> Value| {
        [(); 2].map(|()| keep(Value::from_iter((0..count).map(|_| item(&mut random)))))
    };
    let numbers = two(|random| random.below(1 << 30).into());
    let bits = two(|random| random.below(2).into());
    let records =
        two(|random| json!({"id": random.below(1 << 30), "kind": random.below(3), "name": "x"}));
    let (forwards, backwards) =
        (keep(Value::from_iter(0..count)), keep(Value::from_iter((0..count).rev())));
    let deep =
        [1, 2].map(|leaf| keep((0..count).fold(json!(leaf), |inner, _| Value::Array(vec![inner]))));
    let moves = DiffOptions::new().detect_moves(true);
    let stamped =
        |stamp: usize| move |id: usize| json!({"id": id, "name": format!("n{id}"), "at": stamp});
    let (before, after) = (
        keep(Value::from_iter((0..count).map(stamped(1)))),
        keep(Value::from_iter((1..count).map(stamped(2)))),
    );
    let reversed = keep(Value::from_iter((0..count).rev().map(stamped(2))));
    let ignoring = DiffOptions::new().ignore_pattern(pointer!("/*/at"));
    let unordered = DiffOptions::new().unordered(Pointer::root());
    let smallest = DiffOptions::new().smallest(true);
    vec![
        diffing("diff, unrelated numbers", numbers[0], numbers[1]),
        diffing("diff, zeros and ones", bits[0], bits[1]),
        diffing("diff, unrelated records", records[0], records[1]),
        Job::new("diff, reversed, with moves", move || diff_with(forwards, backwards, &moves)),
        Job::new("diff, nested arrays", move || diff(deep[0], deep[1])),
        Job::new("diff, ignoring a pattern", move || diff_with(before, after, &ignoring))
            .against("json_patch::diff", move || json_patch::diff(before, after)),
        Job::new("diff, unordered, all edited", move || diff_with(before, reversed, &unordered))
            .against("json_patch::diff", move || json_patch::diff(before, reversed)),
        Job::new("diff, smallest", move || diff_with(before, after, &smallest))
            .against("json_patch::diff", move || json_patch::diff(before, after)),
    ]
}

/// Each job removes every member and puts them back.
fn wide_object_jobs(count: usize) -> Vec<Job> {
    let names = || (0..count).map(|n| format!("k{n}"));
    let [full, nulls] = [json!(0), Value::Null]
        .map(|value| keep(Value::from_iter(names().map(|name| (name, value.clone())))));
    let emptying =
        names().fold(Patch::builder(), |builder, name| builder.remove(Pointer::root() / name));
    let refilling = names().fold(emptying, |builder, name| builder.add(Pointer::root() / name, 0));
    let updates =
        [nulls, full].map(|entries| PatchObject::from(entries.as_object().unwrap().clone()));
    let [mut ours, mut theirs, mut record] = [(); 3].map(|()| full.clone());
    vec![
        applying("apply, wide object", full, refilling.build()),
        Job::new("merge, wide object", move || {
            [nulls, full].map(|patch| merge::apply(&mut ours, patch))
        })
        .against("json_patch::merge", move || {
            [nulls, full].map(|patch| json_patch::merge(&mut theirs, patch))
        }),
        Job::new("JMAP PatchObject", move || {
            updates.iter().for_each(|update| update.apply(&mut record).unwrap())
        }),
    ]
}

fn jmap_jobs(count: usize) -> Vec<Job> {
    let item = |n| json!({"id": format!("m{n}"), "threadId": "t", "size": n});
    let doc = keep(json!({"list": Value::from_iter((0..count).map(item))}));
    let by_hand = move || {
        let items = doc.get("list")?.as_array()?;
        let mut ids = Vec::with_capacity(items.len());
        for item in items {
            ids.push(item.get("id")?);
        }
        Some(ids)
    };
    vec![
        Job::new("JMAP /list/*/id", move || jmap_path!("/list/*/id").get(doc).unwrap())
            .against("a hand-written loop", by_hand),
    ]
}

/// What users of `Value::pointer` do. It knows no base URI, anchor, loop or data.
fn count_resolving(value: &Value, root: &Value) -> usize {
    let own = value["$ref"].as_str().and_then(|reference| root.pointer(&reference[1..]));
    let children =
        value.members().map(|member| member.1).chain(value.as_array().into_iter().flatten());
    usize::from(own.is_some()) + children.map(|child| count_resolving(child, root)).sum::<usize>()
}

fn ref_jobs(count: usize) -> Vec<Job> {
    let definition = |n: usize| match n % 2 {
        0 => json!({"type": "string", "description": "A leaf."}),
        _ => {
            json!({"properties": {"leaf": {"$ref": format!("#/$defs/d{}", n - 1)}, "next": {"$ref": format!("#/$defs/d{n}")}}})
        }
    };
    let schema = keep(
        json!({"$defs": Value::from_iter((0..count).map(|n| (format!("d{n}"), definition(n))))}),
    );
    let registry = move || {
        let mut registry = Registry::new();
        registry.insert_borrowed("schema", schema).unwrap();
        registry
    };
    vec![
        Job::new("$ref check", move || registry().check("schema").unwrap())
            .against("a walk with Value::pointer", move || count_resolving(schema, schema)),
        Job::new("$ref dereference", move || {
            serde_json::to_writer(std::io::sink(), &registry().dereference("schema").unwrap())
        }),
    ]
}
