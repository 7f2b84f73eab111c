//! Taking values out of one document, to write them into another or to print them.

use alloc::sync::Arc;
use alloc::vec::Vec;

use serde_json::Value;

use super::SourceTree;
use crate::document::input::format::Format;
use crate::document::report::error::{DocumentError, DocumentErrorKind};
use crate::document::report::warning::{Warning, WarningKind};
use crate::document::tree::scalar::Scalar;
use crate::document::tree::{Annotation, AnnotationKind, Child, Content, KeyType, Slot, Tree};
use crate::limits::{Limit, Limits};
use crate::node::tree;
use crate::pointer::Pointer;

/// What a value is taken out of its document for.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Purpose {
    /// To be written into a document of this format.
    WriteInto(Format),
    /// To be printed as YAML in a uniform style. Only what has a tag keeps its own.
    Print,
    /// To be printed as a value of a YAML patch, spelled as it is.
    PrintInPatch,
}

/// The values of a change, in the document that they come from.
pub(crate) struct Operands<'a> {
    source: &'a SourceTree,
    trees: Vec<&'a Tree>,
}

impl<'a> Operands<'a> {
    pub fn new(source: &'a SourceTree, trees: impl IntoIterator<Item = &'a Tree>) -> Self {
        Self { source, trees: trees.into_iter().collect() }
    }

    /// Converts JSON values, unless one is deeper than `max_depth`, since converting recurses.
    pub fn from_values(values: &[&Value], max_depth: usize) -> Result<Vec<Tree>, DocumentError> {
        let limits = Limits::new().with(Limit::Depth, max_depth);
        let convert = |value: &&Value| {
            let depth = tree::extent(*value).height;
            limits.check(Limit::Depth, depth).map_err(DocumentErrorKind::Limit)?;
            Ok(Tree::from_json(value))
        };
        values.iter().map(convert).collect()
    }

    pub fn format(&self) -> Format {
        self.source.format()
    }

    /// A number such as `0644` is decimal or octal, depending on the reader. Another format gets
    /// the decimal value, so this warns of each.
    pub fn warnings_for(&self, target: Format) -> Vec<Warning> {
        let mut warnings = Vec::new();
        if target != self.format() {
            let collect = |tree: &&Tree| tree.collect_warnings(&mut Pointer::root(), &mut warnings);
            self.trees.iter().for_each(collect);
            warnings.retain(|warning| warning.kind == WarningKind::LeadingZero);
        }
        warnings
    }

    pub fn to_values(&self) -> Result<Vec<Value>, DocumentError> {
        self.trees.iter().map(|tree| tree.to_value()).collect()
    }

    pub fn to_trees(&self, target: Format) -> Result<Vec<Tree>, DocumentError> {
        self.trees.iter().map(|tree| self.source.export(tree, Purpose::WriteInto(target))).collect()
    }
}

impl SourceTree {
    /// A copy of `tree`, a part of this document, that no longer refers to this document's text.
    pub fn export(&self, tree: &Tree, purpose: Purpose) -> Result<Tree, DocumentError> {
        let (target, purpose) = match purpose {
            Purpose::WriteInto(format) => (format, purpose),
            Purpose::Print if tree.tag().is_none() => (Format::Yaml, purpose),
            Purpose::Print | Purpose::PrintInPatch => (Format::Yaml, Purpose::PrintInPatch),
        };
        let is_same_format = target == self.format();
        let mut content = tree.map_children(&mut |child| {
            let key = if is_same_format { child.key } else { KeyType::String };
            self.export(&child.tree, purpose).map(|tree| Child { tree, slot: Slot::New, key })
        })?;
        if tree.is_blank() {
            content = Content::Scalar(Scalar::Null);
        }
        let keeps_spelling = is_same_format && purpose != Purpose::Print;
        let spelling = keeps_spelling.then(|| self.spelling_of(tree)).flatten();
        let exported = Tree { annotation: tree.annotation.clone(), spelling, ..content.into() };
        match target {
            _ if is_same_format || tree.annotation.is_none() => Ok(exported),
            Format::Toml => yaml_to_toml(exported),
            _ => Ok(toml_to_yaml(exported, purpose)),
        }
    }
}

fn with_annotation(tree: Tree, kind: Option<AnnotationKind>) -> Tree {
    let location = tree.annotation.as_ref().map(|old| old.location.clone()).unwrap_or_default();
    Tree { annotation: kind.map(|kind| Arc::new(Annotation { kind, location })), ..tree }
}

/// A time without seconds, such as `22:22`, is more often a pair of ports.
const HOURS_AND_MINUTES: usize = "22:22".len();

fn yaml_to_toml(tree: Tree) -> Result<Tree, DocumentError> {
    if let Some(error) = tree.tag().and_then(|_| tree.inconvertible_to("TOML")) {
        return Err(error);
    }
    let text = tree.as_str().unwrap_or("");
    let may_be_date = match tree.annotation_kind() {
        Some(AnnotationKind::NotFinite) => {
            let spelling = text.trim_start_matches('+').to_ascii_lowercase();
            return Ok(Tree { content: Content::Scalar(Scalar::string(&spelling)), ..tree });
        }
        Some(AnnotationKind::StringTag(tag)) => *tag == "!!timestamp",
        _ => text.len() > HOURS_AND_MINUTES,
    };
    let kind = (may_be_date && is_toml_date(text)).then_some(AnnotationKind::Date);
    Ok(with_annotation(tree, kind))
}

#[cfg(feature = "toml_edit")]
fn is_toml_date(text: &str) -> bool {
    text.parse::<toml_edit::Datetime>().is_ok()
}

#[cfg(not(feature = "toml_edit"))]
fn is_toml_date(_: &str) -> bool {
    false
}

/// YAML has no time of day. In a file it becomes a string. It is printed in a form that
/// [`yaml_to_toml`] turns into a time again.
fn toml_to_yaml(tree: Tree, purpose: Purpose) -> Tree {
    let text = tree.as_str().unwrap_or("");
    if text.as_bytes().get(2) != Some(&b':') {
        return tree;
    }
    let kind = match purpose {
        Purpose::WriteInto(_) => None,
        _ if text.len() > HOURS_AND_MINUTES => Some(AnnotationKind::Yaml11(text.into())),
        _ => Some(AnnotationKind::StringTag("!!timestamp")),
    };
    with_annotation(tree, kind)
}
