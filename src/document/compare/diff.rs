//! The patch between two documents, with values that keep their tags, dates and spelling.

use alloc::borrow::Cow;
use alloc::format;
use alloc::string::ToString;
use alloc::sync::Arc;
use alloc::vec::Vec;

use serde_json::Value;

use super::placeholders::{Placeholders, Replaced};
use crate::diff::{DiffOptions, diff_with};
use crate::document::change::typos::is_string_like_entry;
use crate::document::input::format::Format;
use crate::document::input::options::widest_limits;
use crate::document::parsed::Document;
use crate::document::report::error::{DocumentError, DocumentErrorKind};
use crate::document::report::warning::Warning;
use crate::document::source::SourceTree;
use crate::document::source::convert::Purpose;
use crate::document::tree::equality::Equality;
use crate::document::tree::scalar::Scalar;
use crate::document::tree::{Child, KeyType, Spelling, Tree};
use crate::document::yaml::spell::{self, Quotes, YamlContext};
use crate::eval::walk;
use crate::merge;
use crate::message::Shown;
use crate::node::{Node, NodeMut};
use crate::patch::{Operation, OperationKind, Patch};
use crate::pointer::Pointer;

/// Comparing. In two documents of one format, values differ if any reader tells them apart: `yes`
/// from `"yes"`, or a date from a string. A value with a YAML tag is compared and replaced whole.
impl Document {
    /// The JSON Patch that turns this document into `new`, as a YAML document.
    ///
    /// ```
    /// use typed_json_pointer::DiffOptions;
    /// use typed_json_pointer::document::{Document, Format};
    ///
    /// let mut old = Document::parse("a: !Ref b # c\n", Format::Yaml)?;
    /// let patch = old.diff(&Document::parse("a: yes", Format::Yaml)?, &DiffOptions::new())?;
    /// assert_eq!(patch.to_text()?, "- op: replace\n  path: /a\n  value: yes\n");
    /// old.apply(&patch)?;
    /// assert_eq!(old.to_text()?, "a: yes # c\n");
    /// # Ok::<(), typed_json_pointer::document::DocumentError>(())
    /// ```
    ///
    /// # Errors
    ///
    /// As [`to_value_lossy`](Self::to_value_lossy), for either document. Or `options` disregard a
    /// difference inside a value with a tag, which would be overwritten along with that value.
    pub fn diff(&self, new: &Self, options: &DiffOptions) -> Result<Self, DocumentError> {
        let comparison = Comparison::new(self, new)?;
        let mut operations = comparison.operations(options)?;
        if comparison.has_typed_keys() {
            operations = self.with_key_types(operations, &comparison.new.source.root)?;
        }
        Ok(patch_document(&operations))
    }

    /// [`diff`](Self::diff) as plain JSON, with a warning for each value that loses its type there.
    ///
    /// # Errors
    ///
    /// A value of the patch has no JSON form.
    #[doc(hidden)] // For the command only.
    pub fn diff_as_json(
        &self,
        new: &Self,
        options: &DiffOptions,
    ) -> Result<(Patch, Vec<Warning>), DocumentError> {
        let holder = patch_document(&Comparison::new(self, new)?.operations(options)?);
        let patch = serde_json::from_value(holder.to_value()?)
            .map_err(|error| DocumentErrorKind::InvalidPatch(error.to_string()))?;
        Ok((patch, holder.conversion_warnings()))
    }

    /// The overlay that [`merge`](Self::merge) needs to turn this document into `new`, as a YAML
    /// document.
    ///
    /// ```
    /// use typed_json_pointer::document::{Document, Format};
    ///
    /// let old = Document::parse("a: 1\nb: 2", Format::Yaml)?;
    /// let overlay = old.diff_merge(&Document::parse("a: 0644", Format::Yaml)?)?;
    /// assert_eq!(overlay.to_value()?, serde_json::json!({"a": 644, "b": null}));
    /// # Ok::<(), typed_json_pointer::document::DocumentError>(())
    /// ```
    ///
    /// # Errors
    ///
    /// No merge patch can make the change: it sets a member to `null`, takes the tag off a
    /// mapping, or changes the type of a key, as from `443` to `"443"`.
    pub fn diff_merge(&self, new: &Self) -> Result<Self, DocumentError> {
        let comparison = Comparison::new(self, new)?;
        let overlay = comparison.overlay()?;
        // A scalar overlay replaces everything, so no old key is left.
        if comparison.has_typed_keys() && comparison.new.source.root.as_scalar().is_none() {
            let mut merged = self.clone();
            merged.limits = widest_limits();
            merged.merge(&overlay)?;
            let (merged, mut mappings) = (merged.as_tree()?, Vec::new());
            let wanted = &comparison.new.source.root;
            find_mistyped_keys(&merged.root, wanted, &mut Pointer::root(), &mut mappings);
            if let Some((pointer, ..)) = mappings.first() {
                let cause = format!(
                    "a merge patch cannot change the type of a key, as from 443 to \"443\", in the \
                     mapping at \"{}\"; use a JSON Patch",
                    Shown(pointer.as_str())
                );
                return Err(DocumentErrorKind::Unwritable(cause).into());
            }
        }
        Ok(overlay)
    }

    /// [`diff_merge`](Self::diff_merge) as plain JSON, in which every key is a string, with a
    /// warning for each value that loses its type there.
    ///
    /// # Errors
    ///
    /// No merge patch can make the change, or a value of the patch has no JSON form.
    #[doc(hidden)] // For the command only.
    pub fn diff_merge_as_json(&self, new: &Self) -> Result<(Value, Vec<Warning>), DocumentError> {
        let overlay = Comparison::new(self, new)?.overlay()?;
        Ok((overlay.to_value()?, overlay.conversion_warnings()))
    }

    /// A pointer cannot say whether a key is `443` or `"443"`. So this tries the operations out, and
    /// replaces each mapping in which a key would end up with the wrong type.
    fn with_key_types(
        &self,
        operations: Vec<TreeOperation>,
        new: &Tree,
    ) -> Result<Vec<TreeOperation>, DocumentError> {
        let patched = |operations: &[TreeOperation]| {
            let mut copy = self.clone();
            copy.limits = widest_limits();
            copy.apply(&patch_document(operations))?;
            copy.as_tree().map(Cow::into_owned)
        };
        let result = patched(&operations)?;
        let mut mappings = Vec::new();
        find_mistyped_keys(&result.root, new, &mut Pointer::root(), &mut mappings);
        if mappings.is_empty() {
            return Ok(operations);
        }
        let mut replacements = Vec::new();
        for (pointer, actual, wanted) in &mappings {
            let mut value = result.export(actual, Purpose::PrintInPatch)?;
            copy_key_types(&mut value, wanted);
            let patch = Patch::builder().replace(pointer.clone(), Value::Null).build();
            replacements
                .extend(patch.into_iter().map(|operation| (operation, Some(value.clone()))));
        }

        // The operations inside those mappings are now needless, unless they test or shift something.
        let is_needed = |(operation, _): &&TreeOperation| {
            let is_inside = |(mapping, ..): &(Pointer, _, _)| operation.path().starts_with(mapping);
            operation.kind() == OperationKind::Test || !mappings.iter().any(is_inside)
        };
        let short: Vec<_> =
            operations.iter().filter(is_needed).chain(&replacements).cloned().collect();
        let is_enough =
            patched(&short).is_ok_and(|other| other.root.equals(&result.root, Equality::Values));
        Ok(if is_enough { short } else { [operations, replacements].concat() })
    }
}

/// An operation, with the tree that takes the place of its `value`.
type TreeOperation = (Operation, Option<Tree>);

/// One of the two documents, and its JSON with placeholders.
struct Side<'a> {
    source: Cow<'a, SourceTree>,
    value: Value,
}

struct Comparison<'a> {
    old: Side<'a>,
    new: Side<'a>,
    placeholders: Placeholders,
    is_yaml: bool,
}

impl<'a> Comparison<'a> {
    fn new(old: &'a Document, new: &'a Document) -> Result<Self, DocumentError> {
        // Between formats, a TOML date equals the JSON string that it is printed as.
        let replaced =
            if old.format == new.format { Replaced::AllLosses } else { Replaced::NothingElse };
        let is_yaml = (old.format, new.format) == (Format::Yaml, Format::Yaml);
        // The prefix is fixed so that the patch is the same on every run. A string of the documents
        // that starts with it gets a placeholder too, so that it cannot be mistaken for one.
        let mut placeholders = Placeholders::with_prefix("\u{0}#".into());
        let mut side = |document: &'a Document| {
            let source = document.as_tree()?;
            placeholders.encode(&source, replaced).map(|value| Side { source, value })
        };
        let (new, old) = (side(new)?, side(old)?);
        Ok(Self { old, new, placeholders, is_yaml })
    }

    fn operations(&self, options: &DiffOptions) -> Result<Vec<TreeOperation>, DocumentError> {
        let patch = diff_with(&self.old.value, &self.new.value, options);
        let with_tree = |operation: Operation| {
            let tree = operation.value().map(|value| self.tree_for(&operation, value));
            Ok((operation, tree.transpose()?))
        };
        let operations = patch.into_iter().map(with_tree).collect::<Result<Vec<_>, _>>();
        operations.and_then(|all| self.check_tagged_collections(&all, options).map(|()| all))
    }

    /// A list or a mapping with a tag is replaced whole, so this refuses if `options` disregard a
    /// difference inside one. It finds out by comparing their contents without the tags.
    fn check_tagged_collections(
        &self,
        operations: &[TreeOperation],
        options: &DiffOptions,
    ) -> Result<(), DocumentError> {
        let old_root = &self.old.source.root;
        let tagged = Vec::from_iter(operations.iter().filter_map(|(operation, new)| {
            let (old, new) = (walk::find(old_root, operation.path_text())?, new.as_ref()?);
            let is_replaced = operation.kind() == OperationKind::Replace
                && old.as_scalar().is_none()
                && old.tag().or(new.tag()).is_some();
            is_replaced.then(|| (operation.path_text(), new.to_value_lossy()))
        }));
        if tagged.is_empty() {
            return Ok(());
        }
        let (mut patched, mut wanted) = (old_root.to_value_lossy(), old_root.to_value_lossy());
        for (path, new) in tagged {
            if let Some(old) = walk::find_mut(&mut wanted, path) {
                *old = new;
            }
        }
        let is_applied = diff_with(&patched, &wanted, options).apply(&mut patched).is_ok();
        match diff_with(&patched, &wanted, &DiffOptions::new()).iter().next() {
            Some(left_out) if is_applied => Err(DocumentErrorKind::Unwritable(format!(
                "the difference at \"{}\" cannot be disregarded, because it is inside a value with \
                 a YAML tag, which is replaced whole",
                Shown(left_out.path_text())
            ))
            .into()),
            _ => Ok(()),
        }
    }

    fn overlay(&self) -> Result<Document, DocumentError> {
        let Self { old, new, .. } = self;
        let changes = merge::diff(&old.value, &new.value).map_err(DocumentErrorKind::MergeDiff)?;
        overlay(&changes, Some(&old.source.root), &new.source, &new.source.root)
            .map(Document::new_yaml)
    }

    /// Whether both are YAML, and one has a key such as `443` that is not a string.
    fn has_typed_keys(&self) -> bool {
        self.is_yaml
            && [&self.old, &self.new].iter().any(|side| has_implicit_key(&side.source.root))
    }

    /// An operation's path nearly always leads to its value in one of the documents, where the value
    /// has its spelling. If later operations shift it, the placeholders still give its meaning.
    fn tree_for(&self, operation: &Operation, value: &Value) -> Result<Tree, DocumentError> {
        let side = if operation.kind() == OperationKind::Test { &self.old } else { &self.new };
        let path = operation.path_text();
        match walk::find(&side.source.root, path) {
            Some(tree) if walk::find(&side.value, path) == Some(value) => {
                side.source.export(tree, Purpose::PrintInPatch)
            }
            _ => self.placeholders.put_back(&Tree::from_json(value)),
        }
    }
}

fn patch_document(operations: &[TreeOperation]) -> Document {
    let string = |text: &str| Tree::from(Scalar::string(text));
    let entries = operations.iter().map(|(operation, value)| {
        let members = [
            ("op", Some(string(operation.kind().as_str()))),
            ("from", operation.source().map(|from| string(from.as_str()))),
            ("path", Some(string(operation.path_text()))),
            ("value", value.clone()),
        ];
        let present =
            members.into_iter().filter_map(|(name, tree)| Some((name, Child::new(tree?))));
        Child::new(Tree::object(present))
    });
    Document::new_yaml(Tree::array(entries))
}

/// The merge patch `changes`, with each value taken from `new`, which is a part of `source`.
fn overlay(
    changes: &Value,
    old: Option<&Tree>,
    source: &SourceTree,
    new: &Tree,
) -> Result<Tree, DocumentError> {
    let old = old.filter(|old| old.as_object().is_some());
    let (Value::Object(changes), Some(old), Some(members)) = (changes, old, new.as_object()) else {
        let mut value = source.export(new, Purpose::PrintInPatch)?;
        // Without quotes, `merge` would take this string for a typo.
        if old.is_some() && is_string_like_entry(new) {
            let text = spell::string(new.as_str().unwrap_or(""), Quotes::Double, YamlContext::Flow);
            value.spelling =
                Some(Arc::new(Spelling::Scalar { text: text.into(), fits_flow: true }));
        }
        return Ok(value);
    };
    if let Some(tag) = old.tag() {
        let cause =
            format!("a merge patch cannot take the tag {tag} off a mapping; use a JSON Patch");
        return Err(DocumentErrorKind::Unwritable(cause).into());
    }
    let mut children = Vec::new();
    for (name, change) in changes {
        let child = match members.get(name) {
            Some(member) => {
                let tree = overlay(change, old.member(name), source, &member.tree)?;
                Child { key: member.key, ..Child::new(tree) }
            }
            None => Child::new(Scalar::Null.into()),
        };
        children.push((name.as_str(), child));
    }
    Ok(Tree::object(children))
}

fn has_implicit_key(tree: &Tree) -> bool {
    tree.children()
        .any(|(_, child)| child.key == KeyType::Implicit || has_implicit_key(&child.tree))
}

/// Lists the outermost mappings of `actual` that have a key of another type than in `wanted`.
fn find_mistyped_keys<'t>(
    actual: &'t Tree,
    wanted: &'t Tree,
    pointer: &mut Pointer,
    found: &mut Vec<(Pointer, &'t Tree, &'t Tree)>,
) {
    let pairs = || actual.paired_children(wanted).enumerate();
    if pairs().any(|(_, (_, child, other))| other.is_some_and(|other| other.key != child.key)) {
        return found.push((pointer.clone(), actual, wanted));
    }
    for (index, (name, child, other)) in pairs() {
        if let Some(other) = other.filter(|other| other.tree.child_count() > 0) {
            match name {
                Some(name) => pointer.push(name),
                None => pointer.push(index),
            }
            find_mistyped_keys(&child.tree, &other.tree, pointer, found);
            pointer.pop();
        }
    }
}

fn copy_key_types(tree: &mut Tree, model: &Tree) {
    for (index, (name, other)) in model.children().enumerate() {
        let inner = match name {
            Some(name) => {
                tree.as_object_mut().and_then(|members| members.get_mut(name)).map(|child| {
                    child.key = other.key;
                    &mut child.tree
                })
            }
            None => tree.element_mut(index),
        };
        inner.into_iter().for_each(|inner| copy_key_types(inner, &other.tree));
    }
}
