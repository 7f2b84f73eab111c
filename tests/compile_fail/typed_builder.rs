use serde::Serialize;
use typed_json_pointer::{Fields, Patch, path, pointer};

#[derive(Serialize, Fields)]
struct User {
    id: u64,
    name: String,
    active: bool,
    tags: Vec<String>,
    point: (u64, u64),
    nickname: Option<String>,
}

fn main() {
    let mut user = Patch::builder_for::<User>();
    user.replace(path!(User, active), "true"); //~ leads to a `bool`, but the value is a `&str`
    user.replace(path!(User, id), 1_u32); //~ give a `u64`
    user.replace(path!(User, nickname), "Al"); //~ wrap the value in `Some`
    user.remove(path!(User, name)); //~ if it is required, `replace` its value
    user.remove(path!(User, nickname)); //~ put `?` after it
    user.remove(path!(User, point.0)); //~ can be removed
    user.remove(path!(User, tags[-])); //~ can be removed
    user.replace(path!(User, tags[-]), "a"); //~ only `add`
    user.test(path!(User, tags[-]), "a"); //~ only `add`
    user.copy_to(path!(User, id), path!(User, name)); //~ must have one type
    user.move_to(path!(User, tags[0]), path!(User, nickname)); //~ put `?` after that field
    user.move_to(path!(User, name), path!(User, nickname?)); //~ use `copy_to`
    user.copy_to(path!(User, id), path!(User, point.0)); //~ cannot be the target
    user.remove(path!(Vec<u8>, [0])); //~ a typed path that starts at `User`
    user.remove(pointer!("/name")); //~ write `path!(User, …)`

    let _ = Patch::builder().add("/name", 1); //~ write `pointer!("/…")`
    let _ = Patch::builder().remove("/name"); //~ write `pointer!("/…")`
    let _ = Patch::builder().add(pointer!("/range"), 1..2); //~ use `add_as`
}
