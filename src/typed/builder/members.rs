//! The edits as one write for each object member, which is what a merge patch and a JMAP patch object
//! consist of. Neither format has an order, so edits that overlap are combined first.

use alloc::collections::BTreeMap;
use alloc::format;
use alloc::string::String;
use alloc::vec::Vec;
use core::mem;

use serde_json::{Map, Value};

use super::against;
use super::edit::Edit;
use super::error::{BuildError, BuildErrorKind};
use super::options::BuildOptions;
use crate::eval::walk;
use crate::patch::OperationKind;
use crate::pointer::Pointer;
use crate::token::raw;
use crate::typed::error::TypedError;
use crate::typed::path::types::field_info::FieldInfo;

const MERGE_PATCH: &str = "a merge patch";

/// The final state of a member. No write is inside another.
pub(crate) struct MemberWrite {
    pub pointer: Pointer,
    /// `None` if the member is removed.
    pub value: Option<Value>,
    info: FieldInfo,
    /// The index and the kind of the edit that wrote the whole member, for an error.
    origin: (usize, OperationKind),
}

impl MemberWrite {
    /// Fails if the value is a `null` that does not mean the same as removing the member.
    pub fn check_null(&self, format: &str) -> Result<(), TypedError> {
        match &self.value {
            Some(Value::Null) => self.check_null_at(&self.pointer, self.info, format),
            _ => Ok(()),
        }
    }

    fn check_null_at(&self, at: &Pointer, info: FieldInfo, format: &str) -> Result<(), TypedError> {
        if info.null_equals_missing() {
            return Ok(());
        }
        let reason = format!(
            "in {format}, null removes a member, and that is not known to give the same value here; \
             use `remove` if you mean that, and a JSON Patch otherwise"
        );
        Err(self.inexpressible(at, reason))
    }

    pub fn inexpressible(&self, at: &Pointer, reason: String) -> TypedError {
        let ((index, call), kind) = (self.origin, BuildErrorKind::Inexpressible);
        BuildError { index, call: call.as_str(), pointer: at.clone(), kind, reason }.into()
    }

    /// Applies a later edit, which is inside this member, to the member's value.
    fn absorb(&mut self, mut edit: Edit) -> Result<(), TypedError> {
        // The edit runs on a temporary document that has only this member. Conditions on the values
        // above the member cannot be checked there.
        let depth = raw::count(self.pointer.as_str());
        edit.target.info.conditions.retain(|&(position, _)| position as usize >= depth);
        let mut doc = Value::Null;
        *member_mut(&mut doc, &self.pointer) = self.value.take().unwrap_or_default();
        against::apply(edit, &mut doc, &BuildOptions::new(), &mut Vec::new(), &mut Vec::new())?;
        self.value = walk::find_mut(&mut doc, self.pointer.as_str()).map(mem::take);
        Ok(())
    }

    /// Changes `value` so that merging it has the effect of replacing the old value with it.
    fn make_replacing(
        &self,
        value: &mut Value,
        at: &Pointer,
        info: FieldInfo,
    ) -> Result<(), TypedError> {
        let object = match value {
            Value::Object(object) => object,
            Value::Null => return self.check_null_at(at, info, MERGE_PATCH),
            _ => return Ok(()),
        };
        let Some(members) = info.members().map(|list| list()) else {
            let reason = "a merge patch cannot replace this object, because old members that it does \
                          not name would stay; write the members one by one, or use `merge::diff_as`";
            return Err(self.inexpressible(at, reason.into()));
        };
        for (name, member) in object.iter_mut() {
            let field = members.iter().find(|(field, _)| field == name);
            let info = field.map_or(FieldInfo::UNKNOWN, |&(_, info)| info);
            self.make_replacing(member, &(at / name), info)?;
        }
        for (name, _) in members {
            object.entry(name).or_insert(Value::Null);
        }
        Ok(())
    }
}

/// `format` names the kind of patch in an error.
pub(super) fn member_writes(
    edits: Vec<Edit>,
    format: &str,
) -> Result<Vec<MemberWrite>, TypedError> {
    let mut last_edit_of = BTreeMap::<String, usize>::new();
    for edit in &edits {
        check_expressible(edit, format)?;
        last_edit_of.insert(edit.target.pointer.as_str().into(), edit.index);
    }
    // Each write is at the index of the edit that began it.
    let mut writes = Vec::<Option<MemberWrite>>::new();
    for edit in edits {
        // Of the edited places at or above this one, the outermost decides. Its last edit overwrites
        // the edits before it, and those after it change its value.
        let text = edit.target.pointer.as_str();
        let mut prefixes = (0..text.len()).filter(|&end| text.as_bytes()[end] == b'/');
        let outer = prefixes.find_map(|end| last_edit_of.get(&text[..end]));
        let deciding = outer.or(last_edit_of.get(text)).map_or(edit.index, |&index| index);
        writes.push(None);
        if deciding == edit.index {
            let is_removal = edit.effective_kind() == OperationKind::Remove;
            writes[deciding] = Some(MemberWrite {
                pointer: edit.target.pointer.into_member(),
                value: (!is_removal).then_some(edit.value.json),
                info: edit.target.info.target,
                origin: (edit.index, edit.kind),
            });
        } else if let Some(Some(earlier)) = writes.get_mut(deciding) {
            earlier.absorb(edit)?;
        }
    }
    Ok(writes.into_iter().flatten().collect())
}

fn check_expressible(edit: &Edit, format: &str) -> Result<(), TypedError> {
    let place = &edit.target;
    let mut positions = (0..).take(raw::count(place.pointer.as_str()));
    let reason = match edit.kind {
        OperationKind::Move | OperationKind::Copy | OperationKind::Test => {
            format!("{format} has no `{}`; use a JSON Patch", edit.kind)
        }
        _ if positions.all(|position| place.info.parents.get(position).is_object()) => {
            return Ok(());
        }
        _ => format!(
            "{format} cannot name an element of an array; write the whole array, or use a JSON Patch"
        ),
    };
    Err(edit.error(place.known_prefix(), BuildErrorKind::Inexpressible, reason))
}

pub(super) fn merge_patch(edits: Vec<Edit>) -> Result<Value, TypedError> {
    let mut patch = Value::Object(Map::new());
    for mut write in member_writes(edits, MERGE_PATCH)? {
        let mut value = write.value.take();
        if let Some(value) = &mut value {
            write.make_replacing(value, &write.pointer, write.info)?;
        }
        *member_mut(&mut patch, &write.pointer) = value.unwrap_or_default();
    }
    Ok(patch)
}

/// The value at `pointer`, with objects created on the way. Each value on the way must be an object
/// or `null`, which holds because no write is inside another.
fn member_mut<'a>(doc: &'a mut Value, pointer: &Pointer) -> &'a mut Value {
    raw::tokens(pointer.as_str()).fold(doc, |parent, token| &mut parent[&*token.name()])
}
