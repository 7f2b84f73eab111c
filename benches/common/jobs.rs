//! Jobs that run on each document.

use std::hint::black_box;

use jsonptr::PointerBuf;
use serde_json::{Value, json};
use typed_json_pointer::{DiffOptions, Patch, Pointer, diff, diff_with};

use super::input::Document;
use super::job::{Job, keep};

fn each<T, U>(items: &'static [T], run: impl Fn(&'static T) -> U) -> impl FnMut() {
    move || items.iter().for_each(|item| drop(black_box(run(black_box(item)))))
}

/// `patch` must apply again to its own result.
pub fn applying(name: &'static str, doc: &Value, patch: Patch) -> Job {
    let theirs: json_patch::Patch = serde_json::from_value(json!(patch)).unwrap();
    let (mut our_doc, mut their_doc) = (doc.clone(), doc.clone());
    Job::new(name, move || patch.apply(&mut our_doc).unwrap())
        .against("json_patch::patch", move || json_patch::patch(&mut their_doc, &theirs).unwrap())
}

pub fn diffing(name: &'static str, old: &'static Value, new: &'static Value) -> Job {
    Job::new(name, move || diff(old, new))
        .against("json_patch::diff", move || json_patch::diff(old, new))
}

/// All six operations around every sixth leaf, with no net change.
pub fn mixed_patch(document: &Document) -> Patch {
    let (spare, other) = (Pointer::root() / "spare", Pointer::root() / "other");
    let builder = document.leaves.iter().step_by(6).fold(Patch::builder(), |builder, leaf| {
        let value = leaf.get(document.value).unwrap();
        builder
            .test(leaf, value.clone())
            .copy_to(leaf, &spare)
            .replace(leaf, 0)
            .remove(leaf)
            .move_to(&spare, leaf)
            .add(&other, 1)
    });
    builder.build()
}

pub fn jobs_on(document: &Document) -> Vec<Job> {
    let &Document { text, value: doc, leaves, .. } = document;
    let texts = keep(Vec::from_iter(leaves.iter().map(Pointer::to_string)));
    let parsed =
        keep(Vec::from_iter(texts.iter().map(|text| PointerBuf::parse(text.as_str()).unwrap())));
    let replaces = leaves
        .iter()
        .zip(0..)
        .fold(Patch::builder(), |builder, (leaf, n)| builder.replace(leaf, json!(-1 - n)));
    let replaces = replaces.build();
    let wire = keep(replaces.to_string());
    let changed = keep(replaces.apply_to_copy(doc).unwrap());
    let shortened =
        keep(Patch::builder().remove(&document.main_array / 0).build().apply_to_copy(doc).unwrap());
    let positional = DiffOptions::new().positional(true);
    let late = &leaves[leaves.len() * 99 / 100];
    assert_eq!([diff(doc, changed).len(), diff(doc, shortened).len()], [leaves.len(), 1]);

    vec![
        Job::new("parse", each(texts, |text| text.parse::<Pointer>().unwrap())).against(
            "PointerBuf::parse",
            each(texts, |text| PointerBuf::parse(text.as_str()).unwrap()),
        ),
        Job::new("get", each(leaves, move |leaf| leaf.get(doc).unwrap()))
            .against("jsonptr resolve", each(parsed, move |leaf| leaf.resolve(doc).unwrap())),
        Job::new(
            "parse and get",
            each(texts, move |text| text.parse::<Pointer>().unwrap().get(doc).unwrap()),
        )
        .against("Value::pointer", each(texts, move |text| doc.pointer(text).unwrap())),
        Job::new("decode a patch", move || serde_json::from_str::<Patch>(wire).unwrap())
            .against("json_patch::Patch", move || {
                serde_json::from_str::<json_patch::Patch>(wire).unwrap()
            }),
        applying("apply replaces", doc, replaces),
        applying("apply all six operations", doc, mixed_patch(document)),
        diffing("diff, leaves changed", doc, changed),
        Job::new("diff, positional", move || diff_with(doc, changed, &positional))
            .against("json_patch::diff", move || json_patch::diff(doc, changed)),
        diffing("diff, first element removed", doc, shortened),
        Job::new("decode_str", move || late.decode_str::<Value>(text).unwrap()).against(
            "from_str, Value::pointer",
            move || {
                serde_json::from_str::<Value>(text)
                    .unwrap()
                    .pointer(late.as_str())
                    .cloned()
                    .unwrap()
            },
        ),
    ]
}
