//! A small JMAP server runs a query, a get and a thread call, each fed by the one before.

use serde_json::{Value, json};
use typed_json_pointer::jmap::{Invocation, Resolver, ResultReference};
use typed_json_pointer::{jmap_path, pointer};

fn request() -> [Invocation; 3] {
    let found = ResultReference::new("t0", "Email/query", jmap_path!("/ids"));
    let threads = ResultReference::new("t1", "Email/get", jmap_path!("/list/*/threadId"));
    [
        Invocation::new("Email/query", json!({"limit": 2}), "t0"),
        Invocation::new("Email/get", json!({"#ids": found}), "t1"),
        Invocation::new("Thread/get", json!({"#ids": threads}), "t2"),
    ]
}

fn run_method(store: &Value, call: &Invocation) -> Result<Value, Box<dyn std::error::Error>> {
    let (table, method) = call.name.split_once('/').ok_or("not a method name")?;
    if method == "query" {
        let mut ids: Vec<&str> = jmap_path!("/*/id").get_as(&store[table])?;
        ids.truncate(pointer!("/limit").get_as_or(&call.arguments, usize::MAX)?);
        return Ok(json!({"ids": ids}));
    }
    let ids: Vec<&str> = pointer!("/ids").get_as(&call.arguments)?;
    let records = store[table].as_array().into_iter().flatten();
    Ok(
        json!({"list": records.filter(|record| ids.iter().any(|id| record["id"] == *id)).collect::<Vec<_>>()}),
    )
}

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let store = json!({
        "Email": [{"id": "m1", "threadId": "a"}, {"id": "m2", "threadId": "b"}, {"id": "m3", "threadId": "a"}],
        "Thread": [{"id": "a", "emailIds": ["m1", "m3"]}, {"id": "b", "emailIds": ["m2"]}],
    });

    let (mut resolver, mut responses) = (Resolver::new(), Vec::new());
    for mut call in request() {
        let response = match resolver.resolve(&responses, &mut call.arguments) {
            Ok(()) => Invocation::new(&call.name, run_method(&store, &call)?, &call.call_id),
            Err(error) => Invocation::new("error", serde_json::to_value(error)?, &call.call_id),
        };
        println!("{}", serde_json::to_string(&response)?);
        responses.push(response);
    }

    let emails: Vec<&str> = jmap_path!("/list/*/emailIds").get_as(&responses[2].arguments)?;
    println!("every email in those threads: {emails:?}");
    Ok(())
}
