use std::collections::BTreeMap;

use serde::Serialize;
use typed_json_pointer::{Fields, jmap, jmap_path, path};

#[derive(Serialize, Fields)]
struct Response {
    list: Vec<Email>,
    created: BTreeMap<String, Email>,
}

#[derive(Serialize, Fields)]
struct Email {
    thread_id: String,
    size: u64,
    #[serde(serialize_with = "u64::serialize")]
    received_at: u64,
}

#[derive(Serialize, Fields)]
struct Get {
    ids: Vec<String>,
}

fn misuse(get: &Get) {
    jmap_path!(Response, list[*].thred_id); //~ no field `thred_id` ~ similar name
    jmap_path!(Response, list.thread_id); //~ put `[…]` after it
    jmap_path!(Response, created[*].size); //~ maps over an array, but this is a map
    jmap_path!(Response, list[-]); //~ have no value of their own
    jmap_path!(Response, list[*].received_at); //~ use an untyped `ResultReference`
    jmap_path!(Response, list[.size == 1]); //~ cannot have a selector

    let (new, ids) = (|| jmap::Arguments::new(get), path!(Get, ids));
    new().refer(&ids, "c", "n", jmap_path!(Response, list[*].size)); //~ the reference selects a `Vec<u64>`
    new().refer(&ids, "c", "n", jmap_path!(Response, list[0].thread_id)); //~ the argument is a `Vec<
    new().refer(&ids, "c", "n", jmap_path!("/list/*/threadId")); //~ write `jmap_path!(Response, 
    new().refer(path!(Email, size), "c", "n", jmap_path!(Response, list[0].size)); //~ starts at `Get`
}

fn main() {}
