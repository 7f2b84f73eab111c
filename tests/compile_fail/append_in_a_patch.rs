use typed_json_pointer::{Append, Patch, Pointer, pointer};

const END: Pointer<Append> = pointer!("/tags/-");

fn main() {
    let _ = Patch::builder().remove(END); //~ this needs a `Pointer<Nav>`
    let _ = Patch::builder().replace(END, 1); //~ this needs a `Pointer<Nav>`
    let _ = Patch::builder().test(END, 1); //~ this needs a `Pointer<Nav>`
    let _ = Patch::builder().move_to(END, pointer!("/a")); //~ this needs a `Pointer<Nav>`
    let _ = Patch::builder().copy_to(END, pointer!("/a")); //~ this needs a `Pointer<Nav>`
}
