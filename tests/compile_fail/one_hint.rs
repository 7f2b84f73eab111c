//! Each mistake gets the advice that helps, and none that contradicts it.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};
use typed_json_pointer::{Fields, Patch, path, try_path};

#[derive(Serialize, Deserialize, Fields)]
struct Job {
    meta: Meta,
    #[serde(serialize_with = "Option::serialize")]
    timeout: Option<u8>,
    retries: Option<u8>,
    scores: Vec<Option<u8>>,
    #[serde(flatten)]
    flat: Option<Meta>,
    owners: BTreeMap<Owner, u8>,
}

#[derive(Serialize, Deserialize)]
struct Meta {
    name: Option<String>,
    tags: Vec<String>,
}

#[derive(PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
struct Owner(String);

fn main() {
    try_path!(Job, meta?.name); //~ remove the `?` ~ !put `?`
    try_path!(Job, meta.tags?[0]); //~ remove the `?` ~ !put `?`
    try_path!(Job, meta.name??); //~ remove the `?` ~ !put `?`
    try_path!(Job, meta.tags?); //~ remove the `?` ~ !put `?`
    path!(Job, owners[Owner("a".into())]); //~ `try_path!` also takes any other key
    try_path!(Job, owners["a"]); //~ this map's keys are `Owner`

    let mut job = Patch::builder_for::<Job>();
    job.remove(path!(Job, timeout?)); //~ write `None` ~ !put `?`
    job.remove(path!(Job, timeout)); //~ write `None` ~ !put `?`
    job.move_to(path!(Job, timeout), path!(Job, scores[0])); //~ written whole ~ !put `?`
    job.remove(path!(Job, flat?)); //~ go on to one of its fields ~ !put `?`
    job.move_to(path!(Job, scores[0]?), path!(Job, retries?)); //~ use `copy_to` ~ !put `?`
}
