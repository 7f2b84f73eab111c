use serde_json::json;
use typed_json_pointer::pointer;

fn main() {
    let mut doc = json!({"tags": []});
    let end = pointer!("/tags/-");
    let _ = end.get(&doc); //~ this needs a `Pointer<Nav>`
    let _ = end.remove(&mut doc); //~ this needs a `Pointer<Nav>`
    let _ = end.replace(&mut doc, json!(1)); //~ this needs a `Pointer<Nav>`
    let _ = end.test(&doc, &json!(1)); //~ this needs a `Pointer<Nav>`
    let _ = end.move_to(&mut doc, &pointer!("/a")); //~ this needs a `Pointer<Nav>`
    let _ = end.copy_to(&mut doc, &pointer!("/a")); //~ this needs a `Pointer<Nav>`
}
