//! Whole jobs, from text to text.

use serde_json::{Value, json};
use typed_json_pointer::{Patch, Pointer};

use super::input::Document;
use super::job::{Job, keep};
use super::jobs::mixed_patch;

fn patching(name: &'static str, text: &'static str, patch: Patch) -> Job {
    let theirs: json_patch::Patch = patch.convert().unwrap();
    let by_peer = move || {
        let mut doc: Value = serde_json::from_str(text).unwrap();
        json_patch::patch(&mut doc, &theirs).unwrap();
        serde_json::to_string(&doc).unwrap()
    };
    let expected = patch.apply_to_copy(&text.parse().unwrap()).unwrap();
    assert_eq!(patch.apply_str(text).unwrap().parse::<Value>().unwrap(), expected);
    Job::new(name, move || patch.apply_str(text).unwrap())
        .against("parse, json_patch, print", by_peer)
}

fn replacing<'a>(leaves: impl Iterator<Item = &'a Pointer>) -> Patch {
    leaves.fold(Patch::builder(), |builder, leaf| builder.replace(leaf, "changed")).build()
}

/// About 4 KB of the document's own values.
fn excerpt(document: &Document) -> Value {
    fn cut(value: &Value, room: &mut usize) -> Option<Value> {
        *room = room.checked_sub(2)?;
        Some(match value {
            Value::Array(items) => items.iter().map_while(|item| cut(item, room)).collect(),
            Value::Object(members) => {
                let member = |(name, member): (&String, _)| {
                    *room = room.saturating_sub(name.len() + 2);
                    Some((name.clone(), cut(member, room)?))
                };
                members.iter().map_while(member).collect()
            }
            scalar => {
                *room = room.saturating_sub(scalar.to_string().len());
                scalar.clone()
            }
        })
    }
    json!({"id": 1, "items": cut(document.main_array.get(document.value).unwrap(), &mut 4300)})
}

pub fn text_jobs(document: &Document) -> Vec<Job> {
    let &Document { text, leaves, .. } = document;
    let few = replacing(leaves.iter().step_by(leaves.len() / 10));
    let root = Pointer::root();
    let three = Patch::builder().test(&root / "id", 1).replace(&root / "id", 2);
    let three = three.add((&root / "items").at_end(), json!({"new": true})).build();
    let late = &leaves[leaves.len() * 99 / 100];
    vec![
        patching("text, 10 replaces", text, few.clone()),
        patching("text, 1,000 replaces", text, replacing(leaves.iter())),
        patching("text, all six operations", text, mixed_patch(document)),
        patching("text of 4 KB, 3 operations", keep(excerpt(document).to_string()), three),
        Job::new("text, 10 replaces", move || few.apply_str(text).unwrap()).against(
            "sonic-rs parse and print",
            move || {
                sonic_rs::to_string(&sonic_rs::from_str::<sonic_rs::Value>(text).unwrap()).unwrap()
            },
        ),
        Job::new("text, decode_reader", move || {
            late.decode_reader::<Value>(text.as_bytes()).unwrap()
        })
        .against("our decode_str", move || late.decode_str::<Value>(text).unwrap()),
    ]
}
