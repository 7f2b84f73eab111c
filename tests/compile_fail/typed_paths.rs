use std::collections::{BTreeMap, HashSet};

use serde::{Deserialize, Serialize};
use typed_json_pointer::{Fields, path, try_path};

#[derive(Serialize, Deserialize, Fields)]
struct User {
    display_name: String,
    tags: Vec<String>,
    roles: HashSet<String>,
    quota: BTreeMap<String, u32>,
    address: Option<Address>,
    history: Option<Vec<Address>>,
    homes: Vec<Address>,
    foreign: Foreign,
    secret: secret::Secret,
    #[serde(skip)]
    cache: u8,
    #[serde(serialize_with = "Address::serialize")]
    custom: Address,
    #[serde(flatten)]
    flat: Address,
}

#[derive(Serialize, Deserialize, Fields)]
struct Address {
    city: String,
}

#[derive(Serialize, Deserialize)]
struct Foreign {
    image: Option<Address>,
}

mod secret {
    #[derive(serde::Serialize, serde::Deserialize, typed_json_pointer::Fields)]
    pub struct Secret {
        key: u8,
    }
}

fn main() {
    path!(User, dispaly_name); //~ no field `dispaly_name` ~ similar name ~ display_name
    path!(User, address.city); //~ put `?` after it
    path!(User, history[0]); //~ put `?` after it
    path!(User, homes.city); //~ put `[…]` after it
    path!(User, display_name?); //~ remove the `?`
    path!(User, foreign.image); //~ add `#[derive(Fields)]` ~ use `try_path!`
    path!(User, secret.key); //~ private
    path!(User, cache); //~ SkippedBySerde
    path!(User, custom.city); //~ cannot go on from here ~ `replace` it whole
    path!(User, homes[-].city); //~ cannot go on from here
    path!(User, flat).pointer(); //~ go on to one of its fields
    path!(User, tags["first"]); //~ a sequence takes a `usize`
    path!(User, roles[0]); //~ has no order
    path!(User, quota[1]); //~ a map takes its key type
    path!(User, quota[-]); //~ a sequence that can grow
    path!(User.tags); //~ a comma
    typed_json_pointer::Policy::new().read_only("/id"); //~ write `pointer!("/…")`
    path!(User, tags/0); //~ a path's steps are
    try_path!(User, foreign.imgae); //~ no field `imgae` ~ similar name
    try_path!(User, foreign.image.city); //~ put `?` after it
    try_path!(User, dispaly_name); //~ similar name
}
