//! A client chains a query, a get and a thread call, each fed by the one before. A small server
//! resolves the references and answers.

use std::error::Error;

use serde::{Deserialize, Serialize};
use serde_json::{Value, to_value};
use typed_json_pointer::jmap::{Arguments, Invocation, Resolver};
use typed_json_pointer::{TypedError, jmap_path, path};
// In your own crate, turn on the feature `derive` and import `typed_json_pointer::Fields`.
use typed_json_pointer_derive::Fields;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
struct Id(String);

#[derive(Clone, Serialize, Fields)]
#[serde(rename_all = "camelCase")]
struct Email {
    id: Id,
    thread_id: Id,
}

#[derive(Serialize, Fields)]
#[serde(rename_all = "camelCase")]
struct Thread {
    id: Id,
    email_ids: Vec<Id>,
}

#[derive(Serialize, Deserialize)]
struct Query {
    limit: usize,
}

#[derive(Serialize, Fields)]
struct QueryResponse {
    ids: Vec<Id>,
}

#[derive(Default, Serialize, Deserialize, Fields)]
struct Get {
    ids: Vec<Id>,
}

#[derive(Serialize, Fields)]
struct GetResponse<T> {
    list: Vec<T>,
}

fn request() -> Result<[Invocation; 3], TypedError> {
    let query = Arguments::new(&Query { limit: 2 });
    let found = jmap_path!(QueryResponse, ids);
    let emails = Arguments::new(&Get::default()).refer(path!(Get, ids), "c0", "Email/query", found);
    let thread_ids = jmap_path!(GetResponse<Email>, list[*].thread_id);
    let threads =
        Arguments::new(&Get::default()).refer(path!(Get, ids), "c1", "Email/get", thread_ids);
    Ok([
        Invocation::new("Email/query", query.build()?, "c0"),
        Invocation::new("Email/get", emails.build()?, "c1"),
        Invocation::new("Thread/get", threads.build()?, "c2"),
    ])
}

fn run_method(store: &[Email], call: &Invocation) -> Result<Value, Box<dyn Error>> {
    Ok(match &*call.name {
        "Email/query" => {
            let Query { limit } = Query::deserialize(&call.arguments)?;
            let ids = store.iter().take(limit).map(|email| email.id.clone()).collect();
            to_value(QueryResponse { ids })?
        }
        "Email/get" => {
            let Get { ids } = Get::deserialize(&call.arguments)?;
            let list = store.iter().filter(|email| ids.contains(&email.id)).cloned().collect();
            to_value(GetResponse { list })?
        }
        "Thread/get" => {
            let Get { ids } = Get::deserialize(&call.arguments)?;
            let thread = |id| {
                let emails = store.iter().filter(|email| email.thread_id == id);
                Thread { email_ids: emails.map(|email| email.id.clone()).collect(), id }
            };
            to_value(GetResponse { list: ids.into_iter().map(thread).collect() })?
        }
        name => return Err(format!("unknown method {name}").into()),
    })
}

fn main() -> Result<(), Box<dyn Error>> {
    let store = [("m1", "a"), ("m2", "b"), ("m3", "a")]
        .map(|(id, thread)| Email { id: Id(id.into()), thread_id: Id(thread.into()) });

    let (mut resolver, mut responses) = (Resolver::new(), Vec::new());
    for mut call in request()? {
        println!("> {}", serde_json::to_string(&call)?);
        let response = match resolver.resolve(&responses, &mut call.arguments) {
            Ok(()) => Invocation::new(&call.name, run_method(&store, &call)?, &call.call_id),
            Err(error) => Invocation::new("error", to_value(error)?, &call.call_id),
        };
        println!("< {}", serde_json::to_string(&response)?);
        responses.push(response);
    }

    let email_ids = jmap_path!(GetResponse<Thread>, list[*].email_ids);
    let emails: Vec<Id> = email_ids.get_as(&responses[2].arguments)?;
    println!("every email in those threads: {emails:?}");
    assert_eq!(emails, ["m1", "m3", "m2"].map(|id| Id(id.into())));
    Ok(())
}
