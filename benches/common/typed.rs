//! Jobs on Rust values.

use std::collections::BTreeMap;
use std::hint::black_box;

use json_patch::jsonptr::PointerBuf;
use json_patch::{AddOperation, PatchOperation, RemoveOperation, ReplaceOperation, TestOperation};
use serde::{Deserialize, Serialize};
use serde_json::{from_value, json, to_value};
use typed_json_pointer::{Patch, diff_as, path};
use typed_json_pointer_derive::Fields;

use super::job::{Job, keep};

#[derive(Clone, Serialize, Deserialize, Fields)]
struct Team {
    version: u64,
    members: Vec<User>,
}

#[derive(Clone, Serialize, Deserialize, Fields)]
#[serde(rename_all = "camelCase")]
struct User {
    id: u64,
    display_name: String,
    tags: Vec<String>,
    quota: BTreeMap<String, u32>,
    address: Option<Address>,
}

#[derive(Clone, Serialize, Deserialize, Fields)]
struct Address {
    street: String,
    city: String,
}

fn team(size: u64) -> Team {
    let user = |id| User {
        id,
        display_name: format!("User {id}"),
        tags: vec!["json".into(), "rust".into()],
        quota: [("disk".into(), 10), ("mail".into(), 2)].into(),
        address: Some(Address { street: format!("{id} High Street"), city: "Leeds".into() }),
    };
    Team { version: 1, members: (0..size).map(user).collect() }
}

fn typed_patch(i: usize, key: &str) -> Patch {
    Patch::builder_for::<Team>()
        .test(path!(Team, version), 1)
        .replace(path!(Team, members[i].display_name), "Ada")
        .add(path!(Team, members[i].tags[-]), "new")
        .add(path!(Team, members[i].quota[key]), 20)
        .remove(path!(Team, members[i].address?))
        .build()
        .unwrap()
}

/// It does not escape the key, as such code seldom does.
fn formatted_patch(i: usize, key: &str) -> json_patch::Patch {
    let path = |text: String| PointerBuf::parse(text).unwrap();
    json_patch::Patch(vec![
        PatchOperation::Test(TestOperation { path: path("/version".into()), value: json!(1) }),
        PatchOperation::Replace(ReplaceOperation {
            path: path(format!("/members/{i}/displayName")),
            value: json!("Ada"),
        }),
        PatchOperation::Add(AddOperation {
            path: path(format!("/members/{i}/tags/-")),
            value: json!("new"),
        }),
        PatchOperation::Add(AddOperation {
            path: path(format!("/members/{i}/quota/{key}")),
            value: json!(20),
        }),
        PatchOperation::Remove(RemoveOperation { path: path(format!("/members/{i}/address")) }),
    ])
}

/// One call is too short for the clock.
fn repeated<T>(times: u64, run: impl Fn() -> T) -> impl FnMut() {
    move || (0..times).for_each(|_| drop(black_box(run())))
}

#[cfg(feature = "derive")]
fn patch_in_place(old: &'static Team, patch: Patch, i: usize, times: u64) -> impl FnMut() {
    let mut team = old.clone();
    move || {
        for _ in 0..times {
            patch.apply_in_place(black_box(&mut team)).unwrap();
            // Each run must find the record unpatched. Putting it back counts against this crate.
            let (user, unpatched) = (&mut team.members[i], &old.members[i]);
            user.display_name.clone_from(&unpatched.display_name);
            user.tags.pop();
            user.quota.remove("cpu");
            user.address.clone_from(&unpatched.address);
        }
    }
}

#[cfg_attr(not(feature = "derive"), allow(unused_variables, reason = "patching in place needs it"))]
fn value_jobs([in_place, applying, diffing]: [&'static str; 3], size: u64) -> Vec<Job> {
    let (i, times) = (size as usize / 2, 1000 / size);
    let (old, ours, theirs) = (keep(team(size)), typed_patch(i, "cpu"), formatted_patch(i, "cpu"));
    let new = keep(ours.apply_as(old).unwrap());
    let by_peer = move || {
        let mut doc = to_value(old).unwrap();
        json_patch::patch(&mut doc, &theirs).unwrap();
        from_value::<Team>(doc).unwrap()
    };
    vec![
        #[cfg(feature = "derive")]
        Job::new(in_place, patch_in_place(old, ours.clone(), i, times.max(10)))
            .against("to_value, json_patch, from_value", repeated(times.max(10), by_peer.clone())),
        Job::new(applying, repeated(times, move || ours.apply_as(old).unwrap()))
            .against("to_value, json_patch, from_value", repeated(times, by_peer)),
        Job::new(diffing, repeated(times, move || diff_as(old, new).unwrap())).against(
            "to_value twice, json_patch",
            repeated(times, move || {
                json_patch::diff(&to_value(old).unwrap(), &to_value(new).unwrap())
            }),
        ),
    ]
}

pub fn typed_jobs() -> Vec<Job> {
    let building = Job::new(
        "typed, build 5 operations",
        repeated(1000, || typed_patch(black_box(7), black_box("cpu"))),
    )
    .against(
        "format! with json-patch",
        repeated(1000, || formatted_patch(black_box(7), black_box("cpu"))),
    );
    let small = value_jobs(
        ["typed, in place, 1 record", "typed, apply_as, 1 record", "typed, diff_as, 1 record"],
        1,
    );
    let medium = value_jobs(
        [
            "typed, in place, 20 records",
            "typed, apply_as, 20 records",
            "typed, diff_as, 20 records",
        ],
        20,
    );
    let large = value_jobs(
        [
            "typed, in place, 1,000 records",
            "typed, apply_as, 1,000 records",
            "typed, diff_as, 1,000 records",
        ],
        1000,
    );
    [building].into_iter().chain(small).chain(medium).chain(large).collect()
}
