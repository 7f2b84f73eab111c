//! JMAP paths and references that are checked against Rust types.

use std::collections::{BTreeMap, BTreeSet};

use serde::{Deserialize, Serialize};
use serde_json::{Value, json};
use typed_json_pointer::jmap::{self, Arguments, Invocation, Resolver, ResultReference};
use typed_json_pointer::{Fields, jmap_path, path, try_path};

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize, Fields)]
struct Id(u8);

#[derive(Serialize, Fields)]
struct Ids(Vec<Id>);

#[derive(Serialize, Fields)]
struct Response<T> {
    list: Vec<T>,
}

#[derive(Serialize, Fields)]
#[serde(rename_all = "camelCase")]
struct Email {
    thread_id: Id,
    mailbox_ids: BTreeSet<Id>,
    wrapped: Ids,
    references: Option<Box<[Id]>>,
    grid: Vec<Vec<u8>>,
    pair: (u8, bool),
    headers: BTreeMap<String, u8>,
}

#[derive(Default, Serialize, Deserialize, Fields)]
#[serde(rename_all = "camelCase")]
struct Get {
    ids: Vec<Id>,
    #[serde(skip_serializing_if = "Option::is_none")]
    other_ids: Option<Vec<Id>>,
    filter: BTreeMap<String, Vec<Id>>,
}

type Emails = Response<Email>;

fn response() -> Value {
    let email = |n| Email {
        thread_id: Id(n),
        mailbox_ids: [Id(n), Id(9)].into(),
        wrapped: Ids(vec![Id(n)]),
        references: (n == 1).then(|| [Id(7), Id(8)].into()),
        grid: vec![vec![n, n], vec![0]],
        pair: (n, true),
        headers: [("*".into(), n)].into(),
    };
    json!(Response { list: vec![email(1), email(2)] })
}

#[test]
fn the_target_type_is_what_the_wildcards_make() {
    let doc = response();
    macro_rules! selects {
        ($([$($step:tt)*]: $type:ty = $expected:tt;)*) => {$(
            let path: jmap::TypedPath<Emails, $type> = jmap_path!(Response<Email>, $($step)*);
            assert_eq!(json!(path.get_as(&doc).unwrap()), json!($expected), "{path}");
        )*};
    }
    selects! {
        [list[1].thread_id]: Id = 2;
        [list[0].grid]: Vec<Vec<u8>> = [[1, 1], [0]];
        [list[*].thread_id]: Vec<Id> = [1, 2];
        [list[*].mailbox_ids]: Vec<Id> = [1, 9, 2, 9];
        [list[*].mailbox_ids[*]]: Vec<Id> = [1, 9, 2, 9];
        [list[*].wrapped]: Vec<Id> = [1, 2];
        [list[*].references]: Vec<Option<Id>> = [7, 8, null];
        [list[0].references?[*]]: Vec<Id> = [7, 8];
        [list[*].grid]: Vec<Vec<u8>> = [[1, 1], [0], [2, 2], [0]];
        [list[*].grid[*]]: Vec<u8> = [1, 1, 0, 2, 2, 0];
        [list[*].pair]: Vec<Value> = [1, true, 2, true];
        [list[*].headers["*"]]: Vec<u8> = [1, 2];
    }
}

#[test]
fn a_typed_path_is_an_ordinary_one_on_the_wire() {
    const fn same(text: &'static str) -> &'static str {
        text
    }
    let typed = jmap_path!(Emails, list[*].thread_id,);
    assert_eq!(jmap::Path::from(&typed), jmap_path!(same("/list/*/threadId"),));
    assert_eq!(ResultReference::new("c", "Email/get", typed).path.as_str(), "/list/*/threadId");
    assert_eq!(ResultReference::new("c", "Email/get", path!(Emails, list)).path.as_str(), "/list");
}

#[test]
fn a_server_resolves_the_arguments_that_a_client_builds() {
    let thread_ids = jmap_path!(Emails, list[*].thread_id);
    let mut arguments = Arguments::new(&Get { ids: vec![Id(0)], ..Get::default() })
        .refer(path!(Get, ids), "c1", "Email/get", &thread_ids)
        .refer(path!(Get, other_ids), "c0", "Foo/query", try_path!(Get, ids).unwrap())
        .build()
        .unwrap();
    let expected = json!({
        "#ids": {"resultOf": "c1", "name": "Email/get", "path": "/list/*/threadId"},
        "filter": {},
        "#otherIds": {"resultOf": "c0", "name": "Foo/query", "path": "/ids"},
    });
    assert_eq!(arguments.to_string(), expected.to_string());

    let responses = [
        Invocation::new("Foo/query", json!({"ids": [5]}), "c0"),
        Invocation::new("Email/get", response(), "c1"),
    ];
    Resolver::new().resolve(&responses, &mut arguments).unwrap();
    let get = Get::deserialize(arguments).unwrap();
    assert_eq!(get.ids, thread_ids.get_as(&response()).unwrap());
    assert_eq!(get.other_ids, Some(vec![Id(5)]));
}

#[test]
fn only_a_member_of_the_arguments_object_can_be_a_reference() {
    let error = Arguments::new(&Get::default())
        .refer(path!(Get, filter["in"]), "c", "Email/get", jmap_path!(Emails, list[*].thread_id))
        .build()
        .unwrap_err();
    assert!(error.pointer() == "/filter/in" && error.to_string().contains("top-level"), "{error}");
    assert!(Arguments::new(&[1]).build().is_err());
}
