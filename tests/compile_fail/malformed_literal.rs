use typed_json_pointer::pointer;

fn main() {
    let _ = pointer!("users/0"); //~ must be empty or start with `/`
    let _ = pointer!("/backup~"); //~ write `~` as `~0`
    let _ = typed_json_pointer::jmap_path!("list/*/id"); //~ must be empty or start with `/`
}
