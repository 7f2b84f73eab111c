use std::collections::{BTreeMap, HashSet};

use serde::{Deserialize, Serialize};
use typed_json_pointer::{Fields, Patch, Policy, path, try_path};

#[derive(Serialize, Deserialize, Fields)]
struct Pod {
    containers: Vec<Container>,
    foreign: Vec<Foreign>,
    spares: Option<Vec<Foreign>>,
    finalizers: Option<Vec<String>>,
    labels: BTreeMap<String, String>,
    roles: HashSet<String>,
}

#[derive(Serialize, Deserialize, Fields)]
struct Container {
    name: String,
    image: Option<String>,
}

#[derive(Serialize, Deserialize)]
struct Foreign {
    port: u16,
}

fn main() {
    path!(Pod, containers[.nmae == "app"]); //~ no field `nmae` ~ similar name
    try_path!(Pod, foreign[.prot == 80]); //~ no field `prot` ~ similar name
    path!(Pod, containers[.name == 1]); //~ the selector's key is a ~ compared with a `{integer}`
    try_path!(Pod, foreign[.port == "80"]); //~ key is a `u16`, but it is compared with a `&str`
    path!(Pod, containers[.image == "app"]); //~ if the key is an `Option`, put `?` after it
    path!(Pod, containers[.name = "app"]); //~ a selector compares with `==`
    path!(Pod, containers[.name != "app"]); //~ a selector compares with `==`
    path!(Pod, finalizers[. == "x"]); //~ put `?` after it ~ !the selector's key
    try_path!(Pod, spares[.port == 80]); //~ put `?` after it ~ !no field ~ !brackets
    path!(Pod, containers[.name == "app" && .image == None]); //~ a selector compares one key
    path!(Pod, labels[. == "x"]); //~ a map's entry is named by its key
    path!(Pod, roles[. == "x"]); //~ has no order
    path!(Vec<Pod>, [*].containers[.name == "app"]); //~ both `[*]`
    path!(Vec<Pod>, [.containers[*].name == "app"]); //~ cannot have `[*]`
    path!(Pod, containers[.name == "app"]).pointer(); //~ SelectorPath
    Policy::new().read_only(path!(Pod, containers[.name == "app"])); //~ SelectorPath
    Patch::builder_for::<Container>().remove(path!(Pod, containers[.name == "app"])); //~ starts at `Container`
}
