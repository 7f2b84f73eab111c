//! Making the parents that a typed write lacks.

use serde_json::Value;

use crate::eval::walk;
use crate::patch::{Action, Operation, Patch};
use crate::pointer::{AnyPointer, Nav, Pointer};
use crate::token::raw;
use crate::typed::path::steps::ParentKinds;

/// The operations that make the parents of what `operation` writes, if all of them can be made.
pub(super) fn missing_parents(doc: &Value, operation: &Operation, kinds: ParentKinds) -> Patch {
    let target = target_before_removal(doc, operation);
    let Some((parent, _)) = raw::split_last(target.as_str()) else { return Patch::new() };
    let (reached, missing) = walk::reach(doc, parent);
    let existing = raw::before(parent, missing);
    let ends = parent.match_indices('/').map(|(slash, _)| slash).chain([parent.len()]);
    let parents = (0..).zip(ends).map(|(position, end)| (position, &parent[..end]));
    let lacking = parents.filter(|(_, path)| {
        path.len() > existing.len() || (path.len() == existing.len() && reached.is_null())
    });
    let actions = lacking.map(|(position, path)| {
        let value = kinds.empty_parent(position)?;
        let holder = raw::split_last(path).and_then(|(holder, _)| walk::find(doc, holder));
        // An `add` would shift a `null` element instead of taking its place.
        Some(match holder {
            Some(Value::Array(_)) if path == existing => {
                Action::Replace { path: Pointer::copied(path), value }
            }
            _ => Action::Add { path: AnyPointer::copied(path), value },
        })
    });
    actions.collect::<Option<Patch>>().unwrap_or_default()
}

/// A move's target counts the elements that are left once its source is gone.
fn target_before_removal(doc: &Value, operation: &Operation) -> Pointer {
    let target = operation.path().into_member();
    let shifted = || {
        let Action::Move { from, .. } = operation.action() else { return None };
        let (array, source) = from.split_last()?;
        let (token, rest) = raw::split_first(raw::strip_prefix(target.as_str(), array.as_str())?)?;
        let index = token.index().filter(|&index| Some(index) >= source.index())?;
        array.find(doc)?.as_array()?;
        Some((array / index.checked_add(1)?).concat(&Pointer::<Nav>::copied(rest)))
    };
    shifted().unwrap_or(target)
}
