//! A YAML file as a whole: choosing its documents, writing them back, and checking the result.

use alloc::format;
use alloc::string::{String, ToString};
use alloc::vec::Vec;

use super::abridge::abridged;
use super::read::{self, Stream};
use super::write::{Fallback, YamlWriter};
use crate::document::input::options::{ParseOptions, Selection, widest_limits};
use crate::document::layout::lines::{has_break, line_break};
use crate::document::report::error::{DocumentError, DocumentErrorKind};
use crate::document::report::position::Position;
use crate::document::tree::equality::Equality;
use crate::document::tree::scalar::Scalar;
use crate::document::tree::{Child, NodeId, Tree};
use crate::message::Shown;
use crate::node::{Node, NodeKind};
use crate::pointer::Pointer;

pub struct YamlFile {
    pub stream: Stream,
    /// The document that is being edited, or `None` for an array of all of them.
    selected: Option<usize>,
}

/// Why a new text is not what the edit should give.
enum Mismatch {
    Unreadable(String),
    /// A pointer into the array of all documents.
    At(Pointer),
    /// YAML 1.1 readers refuse an anchor that is defined twice.
    RepeatedAnchor,
    /// See [`unterminated_scalar`].
    UnterminatedScalar,
}

impl YamlFile {
    pub fn parse(text: &str, options: &ParseOptions) -> Result<Self, DocumentError> {
        let stream = read::parse(text, options)?;
        let last = stream.documents.len().saturating_sub(1);
        let selected = match options.selection {
            Selection::All => None,
            Selection::Only if last > 0 => {
                let second = stream.documents[1].root.origin.map_or(0, |id| stream.nodes[id].start);
                return Err(
                    DocumentErrorKind::SeveralDocuments(last + 1).at(Position::of(text, second))
                );
            }
            Selection::Only => Some(0),
            Selection::Index(index) if index <= last => Some(index),
            Selection::Index(index) => {
                return Err(DocumentErrorKind::NoSuchDocument { index, last }.into());
            }
        };
        Ok(Self { stream, selected })
    }

    pub fn empty() -> Self {
        Self { stream: Stream::empty(), selected: Some(0) }
    }

    pub fn root(&self) -> Tree {
        match self.selected.map(|index| self.stream.documents.get(index)) {
            Some(Some(document)) => document.root.clone(),
            Some(None) => Scalar::Blank.into(),
            None => Tree::array(documents_with_content(&self.stream)),
        }
    }

    /// `text`, which this was read from, changed so that it reads as `edited`.
    pub fn rewrite(&self, text: &str, edited: &Tree) -> Result<String, DocumentErrorKind> {
        let documents = self.edited_documents(edited)?;
        let attempt = |fallback| self.attempt(text, &documents, fallback);
        attempt(Fallback::None).or_else(|mismatch| {
            attempt(Fallback::NoBlockScalars)
                .or_else(|_| attempt(Fallback::NoCopiedText))
                .map_err(|_| self.explain(mismatch))
        })
    }

    /// Every document that the new text must have.
    fn edited_documents(&self, edited: &Tree) -> Result<Vec<Child>, DocumentErrorKind> {
        let Some(index) = self.selected else {
            if edited.kind() != NodeKind::Array || edited.annotation.is_some() {
                let cause = "all the documents together must stay an array";
                return Err(DocumentErrorKind::Unwritable(cause.into()));
            }
            return Ok(edited.children().map(|(_, child)| child.clone()).collect());
        };
        let old = self.stream.documents.iter();
        let mut documents = Vec::from_iter(old.map(|old| Child::original(old.root.clone())));
        match documents.get_mut(index) {
            Some(document) => document.tree = edited.clone(),
            None => documents.push(Child::new(edited.clone())),
        }
        // An empty document is only here if it is the only one, and then nothing was written to it.
        documents.retain(|document| {
            !document.tree.is_blank() || document.tree.origin != document.slot.node()
        });
        Ok(documents)
    }

    /// Writes the text, reads it back, and compares.
    fn attempt(
        &self,
        text: &str,
        documents: &[Child],
        fallback: Fallback,
    ) -> Result<String, Mismatch> {
        let writer = YamlWriter::new(text, &self.stream.nodes, fallback);
        let new = writer.stream(&self.stream.documents, documents);
        let (short_text, short_documents) = abridged(text, &self.stream, &new, documents);
        // A mismatch is looked for again in the whole text, where its indices are the real ones.
        let ending = self
            .check(text, &short_text, &short_documents, fallback)
            .or_else(|_| self.check(text, &new, documents, fallback))?;
        Ok(new + ending)
    }

    /// Checks that `new` reads as `documents`. Returns the line break that it still needs, if any.
    fn check(
        &self,
        text: &str,
        new: &str,
        documents: &[Child],
        fallback: Fallback,
    ) -> Result<&'static str, Mismatch> {
        let read = read::parse(new, &ParseOptions::new().limits(widest_limits()))
            .map_err(|error| Mismatch::Unreadable(error.into_kind().to_string()))?;
        let expected = Tree::array(documents.iter().cloned());
        let actual = Tree::array(documents_with_content(&read));
        if let Some(place) = expected.difference(&actual, Equality::ValuesAndKeys) {
            return Err(Mismatch::At(place));
        }
        if read.repeated_anchors > self.stream.repeated_anchors {
            return Err(Mismatch::RepeatedAnchor);
        }

        let (old_end, new_end) =
            (unterminated_scalar(text, &self.stream), unterminated_scalar(new, &read));
        if old_end.is_some_and(|id| has_other_counterpart(&expected, id, &actual, new_end)) {
            return Err(Mismatch::UnterminatedScalar);
        }
        if new_end.is_some_and(|id| has_other_counterpart(&actual, id, &expected, old_end)) {
            if fallback == Fallback::None {
                return Err(Mismatch::Unreadable("it ends in a block scalar".into()));
            }
            return Ok(line_break(text));
        }
        Ok("")
    }

    fn explain(&self, mismatch: Mismatch) -> DocumentErrorKind {
        DocumentErrorKind::Unwritable(match mismatch {
            Mismatch::Unreadable(cause) if cause.contains("unknown anchor") => {
                "an alias would be left without its anchor; replace or remove the alias too".into()
            }
            Mismatch::Unreadable(cause) if cause.contains("<<") => {
                "an anchor that `<<` merges would no longer be a mapping".into()
            }
            Mismatch::Unreadable(cause) => format!("the new text could not be read back: {cause}"),
            Mismatch::At(place) => {
                let place = match (self.selected, place.split_first()) {
                    (None, _) => place.clone(),
                    (index, Some((document, inside))) if document.index() == index => inside,
                    _ => return unwritable("another document of the file would change"),
                };
                if !self.stream.alias_targets.is_empty() || !self.stream.merge_sources.is_empty() {
                    return DocumentErrorKind::SharedValue(place);
                }
                let place = Shown(place.as_str());
                format!("the value at \"{place}\" would not be what the edit leaves there")
            }
            Mismatch::UnterminatedScalar => {
                "its last value would gain a line break for most readers, since the file ends \
                 without one; add that break, or write `|-` or `>-` there"
                    .into()
            }
            Mismatch::RepeatedAnchor => "an anchor would be defined twice".into(),
        })
    }
}

fn unwritable(cause: &str) -> DocumentErrorKind {
    DocumentErrorKind::Unwritable(cause.into())
}

fn documents_with_content(stream: &Stream) -> impl Iterator<Item = Child> {
    let roots = stream.documents.iter().map(|document| &document.root);
    roots.filter(|root| !root.is_blank()).cloned().map(Child::original)
}

/// A block scalar that keeps its last line break, though the file ends without one. Readers disagree
/// on whether its value has that break, so no value may become or cease to be one.
fn unterminated_scalar(text: &str, stream: &Stream) -> Option<NodeId> {
    let last = stream.nodes.0.last()?;
    let is_unterminated = last.is_block_scalar()
        && last.end == text.len()
        && !last.header(text).contains('-')
        && has_break(&text[last.body..])
        && !text.ends_with(['\n', '\r']);
    is_unterminated.then(|| NodeId::new(stream.nodes.0.len() - 1))
}

/// Whether `tree` has a value from the node `id` in a place where `other` has none from `other_id`.
fn has_other_counterpart(tree: &Tree, id: NodeId, other: &Tree, other_id: Option<NodeId>) -> bool {
    if tree.origin == Some(id) {
        return other_id.is_none() || other.origin != other_id;
    }
    tree.paired_children(other).any(|(_, child, counterpart)| {
        counterpart
            .is_some_and(|other| has_other_counterpart(&child.tree, id, &other.tree, other_id))
    })
}
