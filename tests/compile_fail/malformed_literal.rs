use typed_json_pointer::pointer;

fn main() {
    let _ = pointer!("users/0");
    let _ = pointer!("/backup~");
}
