use typed_json_pointer::pointer;

fn main() {
    let _ = pointer!("users/0");
    let _ = pointer!("/backup~");
    let _ = typed_json_pointer::jmap_path!("list/*/id");
}
