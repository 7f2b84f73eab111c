//! Applies a typed patch to a document, shows a failure, and finds the patch again by diffing.

use serde_json::Value;
use typed_json_pointer::{Append, Nav, Patch, Pointer, diff, pointer};

const NAME: Pointer<Nav> = pointer!("/users/0/name");
const NEW_TAG: Pointer<Append> = pointer!("/tags/-");

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let before: Value = serde_json::from_str(include_str!("data/team.json"))?;
    let mut doc = before.clone();

    let patch =
        Patch::builder().test(NAME, "Ada").add(NEW_TAG, "rust").remove(pointer!("/draft")).build();
    let undo = patch.apply_and_invert(&mut doc)?;
    println!("patch:  {patch}\nresult: {doc}\nundo:   {undo}\ndiff:   {}\n", diff(&before, &doc));

    let typo = Patch::builder()
        .remove(pointer!("/tags"))
        .replace(pointer!("/users/0/nmae"), "Grace")
        .build();
    if let Err(error) = typo.apply(&mut doc) {
        println!("{}\nunchanged: {doc}", error.report());
    }
    Ok(())
}
