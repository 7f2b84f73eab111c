//! Merge Patch on text.

use alloc::string::String;
use alloc::vec::Vec;
use core::mem;

use serde_json::Value;

use super::checked::check_depth;
use crate::edit::EditOptions;
use crate::node::{Node, NodeKind, NodeMut, tree};
use crate::patch::apply::PatchTarget;
use crate::text::draft::Draft;
use crate::text::edit::{self, Edit};
use crate::text::{TextError, TextErrorKind, TextOptions};

/// Merges `patch` into JSON text. Only the bytes that it names change, as in
/// [`Patch::apply_str`](crate::Patch::apply_str).
///
/// ```
/// # use {serde_json::json, typed_json_pointer::merge};
/// let merged = merge::apply_str(r#"{"a": 1.50, "b": 2}"#, &json!({"b": null, "c": [3, 4]}))?;
/// assert_eq!(merged, r#"{"a": 1.50, "c": [3, 4]}"#);
/// # Ok::<(), typed_json_pointer::text::TextError>(())
/// ```
///
/// # Errors
///
/// The text is not JSON, the patch is too deep, or the indentation of what is new would go over
/// [`Limit::CopyBytes`](crate::Limit::CopyBytes).
#[inline]
pub fn apply_str(json: &str, patch: &Value) -> Result<String, TextError> {
    apply_str_with(json, patch, &TextOptions::new())
}

/// [`apply_str`] with options.
///
/// # Errors
///
/// As `apply_str`, except for what the options allow.
#[inline]
pub fn apply_str_with(
    json: &str,
    patch: &Value,
    options: &TextOptions,
) -> Result<String, TextError> {
    edit::to_string(&MergePatch(patch), json, options)
}

/// [`apply_str_with`] into a writer, which it buffers and flushes.
///
/// # Errors
///
/// As `apply_str_with`, in which case nothing is written; or writing fails.
#[cfg(feature = "std")]
pub fn apply_str_to(
    json: &str,
    patch: &Value,
    output: impl std::io::Write,
    options: &TextOptions,
) -> Result<(), TextError> {
    edit::to_writer(&MergePatch(patch), json, output, options)
}

struct MergePatch<'p>(&'p Value);

impl Edit for MergePatch<'_> {
    #[inline]
    fn edit<'t>(
        &'t self,
        draft: &mut Draft<'t>,
        options: &EditOptions,
    ) -> Result<(), TextErrorKind> {
        check_depth(self.0, options).map_err(TextErrorKind::Edit)?;
        let Value::Object(changes) = self.0 else {
            mem::replace(draft, Draft::from_value(self.0)).discard();
            return Ok(());
        };
        // An object is taken out while it is merged, so that no recursion is needed.
        let (mut current, mut ancestors) = ((take_object(draft), changes.iter()), Vec::new());
        loop {
            let (object, changes) = &mut current;
            match changes.next() {
                Some((name, Value::Null)) => {
                    object.remove_member(name).into_iter().for_each(|(_, old)| old.discard())
                }
                Some((name, Value::Object(nested))) => {
                    let child =
                        object.member_mut(name).map_or_else(Draft::empty_object, take_object);
                    ancestors.push((mem::replace(&mut current, (child, nested.iter())), name));
                }
                Some((name, value)) => put(object, name, Draft::from_value(value)),
                None => {
                    let Some((parent, name)) = ancestors.pop() else { break };
                    let (child, _) = mem::replace(&mut current, parent);
                    put(&mut current.0, name, child);
                }
            }
        }
        *draft = current.0;
        Ok(())
    }

    fn size(&self) -> usize {
        tree::extent(self.0).bytes
    }
}

/// Takes the object out of `target`. Any other value is dropped, and gives an empty object.
#[inline]
fn take_object<'t>(target: &mut Draft<'t>) -> Draft<'t> {
    let old = mem::replace(target, Draft::empty_object());
    if old.kind() == NodeKind::Object {
        return old;
    }
    old.discard();
    Draft::empty_object()
}

#[inline]
fn put<'t>(object: &mut Draft<'t>, name: &str, value: Draft<'t>) {
    match object.member_mut(name) {
        Some(member) => mem::replace(member, value).discard(),
        None => object.insert_member(object.child_count(), name, value),
    }
}
