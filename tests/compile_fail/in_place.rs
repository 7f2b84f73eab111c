use serde::{Deserialize, Serialize};
use typed_json_pointer::{Fields, Patch};

#[derive(Serialize, Fields)]
struct WriteOnly {
    name: String,
}

#[derive(Serialize, Deserialize, Fields)]
struct Borrowing<'a> {
    name: &'a str,
}

#[derive(Serialize, Deserialize)]
struct Foreign {
    name: String,
}

#[derive(Serialize, Deserialize, Fields)]
struct Page<T> {
    items: Vec<T>,
}

fn patch_all(patch: &Patch, a: &mut WriteOnly, b: &mut Borrowing<'_>, c: &mut Foreign, d: &mut Page<Foreign>) {
    _ = patch.apply_in_place(a); //~ `WriteOnly` cannot be patched in place ~ lacks `Deserialize`
    _ = patch.apply_in_place(b); //~ cannot be patched in place ~ borrows
    _ = patch.apply_in_place(c); //~ use `apply_as`
    _ = patch.apply_in_place(d); //~ the type arguments of a generic type
}

fn main() {}
