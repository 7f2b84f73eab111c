//! Building a patch against a document: selectors, enum variants and missing parents.

use alloc::format;
use alloc::string::String;
use alloc::vec::Vec;
use core::mem;

use serde_json::Value;

use super::conditions::{holds_variant, is_missing_member, is_selected};
use super::edit::{Edit, EditPlace};
use super::error::BuildErrorKind;
use super::options::BuildOptions;
use crate::eval::walk;
use crate::node::{NodeMut, tree};
use crate::patch::{Action, Operation, OperationKind, Patch, PatchError};
use crate::pointer::{AnyPointer, Pointer};
use crate::token;
use crate::token::raw;
use crate::typed::error::TypedError;
use crate::typed::path::condition::{Condition, Selector, Tagging, Variant};
use crate::typed::path::steps::{ParentKind, ParentKinds};

pub(super) fn build(
    edits: Vec<Edit>,
    mut doc: Value,
    options: &BuildOptions,
) -> Result<Patch, TypedError> {
    let (mut patch, mut entered) = (Vec::new(), Vec::new());
    let outcome = edits
        .into_iter()
        .try_for_each(|edit| apply(edit, &mut doc, options, &mut patch, &mut entered));
    doc.discard();
    outcome.map(|()| patch.into())
}

/// The pointer to an enum, and the name of a variant that it holds.
type HeldVariant = (String, &'static str);

/// Appends the operations for `edit` to `patch`, and applies them to `doc`.
///
/// `entered` has the untagged variants that the previous edit was inside. They are not checked again,
/// because each check deserializes the whole enum.
pub(super) fn apply(
    mut edit: Edit,
    doc: &mut Value,
    options: &BuildOptions,
    patch: &mut Vec<Operation>,
    entered: &mut Vec<HeldVariant>,
) -> Result<(), TypedError> {
    let mut resolver = PathResolver {
        doc,
        edit: &edit,
        key_tests: Vec::new(),
        known_variants: mem::take(entered),
    };
    let source = edit.source.as_deref().map(|source| resolver.resolve(source, PathRole::Source));
    let source = source.transpose()?.map(|source| source.current);
    let moved = source.as_deref().filter(|_| edit.kind == OperationKind::Move);
    let target = resolver.resolve(&edit.target, PathRole::Target { moved })?;
    // A move can shift array elements or remove an enum, so the variants are then checked again.
    if moved.is_none() {
        *entered = target.untagged_variants;
    }
    patch.append(&mut resolver.key_tests);

    let mut kind = edit.effective_kind();
    if kind == OperationKind::Add && target.ends_at_match {
        kind = OperationKind::Replace;
    }
    let mut run = EditRunner { doc, patch, index: edit.index, kind };
    if matches!(kind, OperationKind::Add | OperationKind::Move | OperationKind::Copy) {
        for parent in missing_parents(run.doc, &target.current, edit.target.info.parents) {
            if options.guard_parents {
                let path = parent.path().into_member();
                run.patch.push(Action::Test { path, value: Value::Null }.into());
            }
            run.apply(alloc::vec![parent])?;
        }
    }

    // RFC 6902 refuses a move into the element that takes the source's index once that is removed.
    let needs_copy = moved.filter(|from| {
        target.is_shifted_by_selector && raw::is_proper_prefix(from, &target.after_removal)
    });
    let removal = needs_copy.map(|from| Action::Remove { path: Pointer::copied(from) }.into());
    let path = if removal.is_some() { target.current } else { target.after_removal };
    let is_accepted_as_missing = kind == OperationKind::Test
        && options.guard_parents
        && edit.value.json.is_null()
        && is_missing_member(run.doc, &path);
    if kind == OperationKind::Test && edit.value.has_f32 {
        // Whoever applies the patch compares numbers exactly. So the `test` gets each `f32` with
        // the digits that the document has.
        if let Some(found) = walk::find(run.doc, &path).filter(|found| edit.value.equals(found)) {
            edit.value.json = tree::duplicate(found);
        }
    }
    edit.target.set_pointer(path);
    if let (Some(place), Some(source)) = (&mut edit.source, source) {
        place.set_pointer(source);
    }

    let mut operations = Vec::new();
    edit.push_operations(
        if removal.is_some() { OperationKind::Copy } else { kind },
        &mut operations,
    );
    operations.extend(removal);
    if is_accepted_as_missing {
        run.patch.append(&mut operations);
        return Ok(());
    }
    run.apply(operations)
}

/// Applies the operations of one edit, and reports a failure as that edit's.
struct EditRunner<'a> {
    doc: &'a mut Value,
    patch: &'a mut Vec<Operation>,
    index: usize,
    kind: OperationKind,
}

impl EditRunner<'_> {
    fn apply(&mut self, operations: Vec<Operation>) -> Result<(), TypedError> {
        let step = Patch::from(operations);
        step.apply(self.doc)
            .map_err(|error| PatchError::new(self.index, self.kind, error.into()))?;
        self.patch.append(&mut step.into());
        Ok(())
    }
}

/// A path with an index in place of each selector.
#[derive(Default)]
struct ResolvedPath {
    /// The pointer into the document as it is now.
    current: String,
    /// The pointer for the operation. It differs from `current` for the target of a move, which
    /// counts the elements that are left once the source has been removed.
    after_removal: String,
    /// Whether that difference is at a selector.
    is_shifted_by_selector: bool,
    /// Whether the last step is a selector that found its element.
    ends_at_match: bool,
    /// The untagged variants that the path leads into.
    untagged_variants: Vec<HeldVariant>,
}

/// Which of an edit's paths is resolved.
#[derive(Clone, Copy, PartialEq)]
enum PathRole<'a> {
    Source,
    /// `moved` is the pointer to the value that is removed before the target is written, if any.
    Target {
        moved: Option<&'a str>,
    },
}

struct PathResolver<'a> {
    doc: &'a Value,
    edit: &'a Edit,
    /// The `test` operations which ensure that each index still holds the selected element.
    key_tests: Vec<Operation>,
    known_variants: Vec<HeldVariant>,
}

impl PathResolver<'_> {
    fn resolve(
        &mut self,
        place: &EditPlace,
        role: PathRole<'_>,
    ) -> Result<ResolvedPath, TypedError> {
        let moved = if let PathRole::Target { moved } = role { moved } else { None };
        let (mut path, mut node) = (ResolvedPath::default(), Some(self.doc));
        let (mut rest, mut position) = (place.pointer.as_str(), 0);
        loop {
            let next = raw::split_first(rest);
            let mut selector = None;
            for (_, condition) in place.info.conditions.iter().filter(|(at, _)| *at == position) {
                match condition {
                    Condition::Selector(found) => selector = Some(found),
                    // Writing an untagged variant's whole content makes the enum that variant.
                    Condition::Variant(variant)
                        if variant.is_untagged() && next.is_none() && role != PathRole::Source => {}
                    Condition::Variant(variant) => {
                        let parent = next.map(|_| place.info.parents.get(position));
                        self.check_variant(node, &path.current, variant, rest, parent)?;
                        if variant.is_untagged() {
                            path.untagged_variants.push((path.current.clone(), variant.name));
                        }
                    }
                }
            }
            let Some((token, after)) = next else { return Ok(path) };
            let removed_index = moved
                .and_then(raw::split_last)
                .filter(|&(array, _)| array == path.current && node.is_some_and(Value::is_array))
                .and_then(|(_, element)| element.index());

            // The element's index now, and after the removal.
            let indices = if let Some(selector) = selector {
                let may_append = after.is_empty()
                    && self.edit.kind == OperationKind::Add
                    && place.info.parents.get(position) == ParentKind::Array;
                let Some(index) = self.select(node, &path.current, selector, may_append)? else {
                    path.current.push_str("/-");
                    path.after_removal.push_str("/-");
                    return Ok(path);
                };
                let is_shifted = removed_index.is_some_and(|removed| removed < index);
                path.is_shifted_by_selector |= is_shifted;
                path.ends_at_match = after.is_empty();
                Some((index, index - usize::from(is_shifted)))
            } else {
                let index = token
                    .index()
                    .filter(|&index| removed_index.is_some_and(|removed| removed <= index));
                index.map(|index| (index.saturating_add(1), index))
            };
            if let Some((current, after_removal)) = indices {
                token::push_index(&mut path.current, current);
                token::push_index(&mut path.after_removal, after_removal);
                node = node.and_then(|array| array.get(current));
            } else {
                path.current.push_str(raw::before(rest, after));
                path.after_removal.push_str(raw::before(rest, after));
                node = node.and_then(|parent| walk::step(parent, token));
            }
            (rest, position) = (after, position.saturating_add(1));
        }
    }

    /// The index of the one element of `array` that matches. `None` means that the value is appended.
    fn select(
        &mut self,
        array: Option<&Value>,
        array_pointer: &str,
        selector: &Selector,
        may_append: bool,
    ) -> Result<Option<usize>, TypedError> {
        let elements = array.and_then(Value::as_array).map_or(&[][..], Vec::as_slice);
        let mut matches =
            (0..elements.len()).filter(|&index| is_selected(&elements[index], selector));
        let (kind, reason) = match (matches.next(), matches.next()) {
            (Some(index), None) => {
                self.push_key_tests(array_pointer, index, &elements[index], selector);
                return Ok(Some(index));
            }
            (None, _) if may_append => return Ok(None),
            (None, _) => (BuildErrorKind::NoMatch, format!("no element matches {selector}")),
            (Some(first), Some(second)) => (
                BuildErrorKind::SeveralMatches,
                format!("the elements {first} and {second} both match {selector}"),
            ),
        };
        Err(self.edit.error(Pointer::copied(array_pointer), kind, reason))
    }

    fn push_key_tests(&mut self, array: &str, index: usize, element: &Value, selector: &Selector) {
        let variant_signs = selector.variants.iter().filter_map(|(pointer, variant)| {
            let mut sign = pointer.clone();
            match variant.tagging {
                // The key's pointer has the variant's name.
                Tagging::External => return None,
                Tagging::Tag(tag) => token::push_name(&mut sign, tag),
                Tagging::Untagged { .. } => {}
            }
            Some(sign)
        });
        for pointer in variant_signs.chain([selector.key.clone()]) {
            // RFC 6902 cannot test that a key is missing, so the whole element is tested then.
            let (pointer, value) =
                walk::find(element, &pointer).map_or(("", element), |value| (&pointer, value));
            let mut path = String::from(array);
            token::push_index(&mut path, index);
            let path = Pointer::from_valid((path + pointer).into());
            let test = Operation::from(Action::Test { path, value: tree::duplicate(value) });
            // The two paths of a move or a copy often go through the same element.
            if !self.key_tests.iter().any(|earlier| earlier.path_text() == test.path_text()) {
                self.key_tests.push(test);
            }
        }
    }

    /// Fails unless `value`, which is at `pointer`, is `variant`. The path goes on with `rest`, and
    /// takes `value` for a parent of the kind `expected`.
    fn check_variant(
        &self,
        value: Option<&Value>,
        pointer: &str,
        variant: &Variant,
        rest: &str,
        expected: Option<ParentKind>,
    ) -> Result<(), TypedError> {
        let name = variant.name;
        let is_other_kind = match (value, expected) {
            (Some(Value::Object(_)), Some(kind)) => kind == ParentKind::Array,
            (Some(Value::Array(_)), Some(kind)) => kind.is_object(),
            _ => false,
        };
        let is_known =
            self.known_variants.iter().any(|known| known.0 == pointer && known.1 == name);
        if !is_other_kind && (is_known || holds_variant(value, variant, rest)) {
            return Ok(());
        }
        let reason = format!(
            "the value is not the variant \"{name}\"; to change the variant, write the whole enum"
        );
        Err(self.edit.error(Pointer::copied(pointer), BuildErrorKind::OtherVariant, reason))
    }
}

/// The operations that create the parents of `target`, or none unless all of them can be created.
fn missing_parents(doc: &Value, target: &str, kinds: ParentKinds) -> Vec<Operation> {
    let mut operations = Vec::new();
    let (mut container, mut node, mut rest, mut position) = (None, Some(doc), target, 0);
    while let Some((token, after)) = raw::split_first(rest) {
        if node.is_none_or(Value::is_null) {
            let Some(value) = kinds.get(position).empty_value() else { return Vec::new() };
            let path = raw::before(target, rest);
            // An `add` would shift a `null` element instead of taking its place.
            let action = if node.is_some() && container.is_some_and(Value::is_array) {
                Action::Replace { path: Pointer::copied(path), value }
            } else {
                Action::Add { path: AnyPointer::copied(path), value }
            };
            operations.push(action.into());
        }
        (container, node) = (node, node.and_then(|parent| walk::step(parent, token)));
        (rest, position) = (after, position.saturating_add(1));
    }
    operations
}
