//! The text of an edited document: copied where a value is still in its place, and new elsewhere.

mod block;
mod flow;
mod placed;

use std::cell::Cell;

use saphyr_parser::ScalarStyle;
use typed_json_pointer::Node;

use super::locate::{Form, Indicator, Shape};
use super::spell::Quotes;
use crate::formats::lines::{line_break, line_end, line_start, starts_line};
use crate::formats::tree::{ShapeId, Tree};

/// How much style to give up, since what stands around a value can change its meaning.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd)]
pub enum Caution {
    None,
    /// No new block scalar, which would take in an indented comment after it.
    Quoted,
    /// Nor is the text of a moved or copied value reused, with its anchors and aliases.
    Respelled,
}

pub struct Writer<'a> {
    text: &'a str,
    shapes: &'a [Shape],
    caution: Caution,
    line_break: &'static str,
    /// How far the file indents a mapping under its key, and how far a sequence.
    mapping_indent: usize,
    sequence_indent: usize,
    /// The old block scalar that was written last, until something ends it.
    open_scalar: Cell<Option<ShapeId>>,
}

/// An entry of a collection that is still in its place.
enum Entry<'t> {
    /// The old entry with this index. One whose key is `<<` has no value of its own.
    Old(usize, Option<&'t Tree>),
    New(Option<&'t str>, &'t Tree),
}

impl<'a> Writer<'a> {
    pub fn new(text: &'a str, shapes: &'a [Shape], caution: Caution) -> Self {
        let indent = |is_mapping| {
            let nested = shapes.iter().find(|shape| {
                (shape.form, shape.indicator, shape.is_mapping)
                    == (Form::Block, Indicator::Colon, is_mapping)
            });
            nested.map(|shape| shape.column(text).saturating_sub(shape.outer_column))
        };
        let mapping_indent = indent(true).unwrap_or(2).max(1);
        let sequence_indent = indent(false).unwrap_or(mapping_indent);
        Self {
            text,
            shapes,
            caution,
            line_break: line_break(text),
            mapping_indent,
            sequence_indent,
            open_scalar: Cell::new(None),
        }
    }

    /// The whole file, with `tree` as the document that `root` was.
    pub fn file(&self, tree: &Tree, root: ShapeId) -> String {
        let shape = &self.shapes[root];
        if self.is_kept(tree, root) {
            return self.kept(tree, root, 0) + &self.between(shape.end..self.text.len(), 0);
        }
        let (new, rest) =
            (self.replacement(tree, root), &self.text[line_end(self.text, shape.end)..]);
        if starts_line(self.text, shape.start) {
            [&self.text[..line_start(self.text, shape.start)], new.trim_ascii_start(), rest]
                .concat()
        } else {
            [&self.text[..shape.lead], &new, rest].concat()
        }
    }

    /// Whether `tree` can be written as the text of `id` with the changes inside it.
    fn is_kept(&self, tree: &Tree, id: ShapeId) -> bool {
        let shape = &self.shapes[id];
        tree.origin == Some(id)
            && match shape.form {
                Form::Scalar(_) => tree.scalar().is_some(),
                Form::Block => {
                    tree.child_count() > 0
                        || shape.children.iter().any(|&id| self.shapes[id].is_merged)
                }
                Form::Alias | Form::Flow | Form::Pair => true,
            }
    }

    /// The text from `from` to the end of a value that [`is_kept`](Self::is_kept). An alias stays
    /// even if the edit went into it: reading back then shows whether its anchor changed alike.
    fn kept(&self, tree: &Tree, id: ShapeId, from: usize) -> String {
        let shape = &self.shapes[id];
        match shape.form {
            Form::Scalar(_) | Form::Alias => {
                self.open_scalar.set(shape.is_block_scalar().then_some(id));
                self.text[from..shape.end].into()
            }
            Form::Flow | Form::Pair => {
                self.text[from..shape.body].to_owned() + &self.kept_flow(tree, id)
            }
            Form::Block => self.kept_block(tree, id, from),
        }
    }

    /// In the order of the text. An old entry that is left out was removed.
    fn entries<'t>(&self, tree: &'t Tree, id: ShapeId) -> Vec<Entry<'t>> {
        let Shape { children, is_mapping, .. } = &self.shapes[id];
        let merges = (0..children.len()).filter(|&index| self.shapes[children[index]].is_merged);
        let mut entries: Vec<_> = merges.map(|index| Entry::Old(index, None)).collect();
        for (name, child) in tree.children() {
            match child.slot.map(|slot| children.binary_search(&slot)) {
                Some(Ok(index)) => entries.push(Entry::Old(index, Some(&child.tree))),
                // It comes through `<<`, and nothing has taken its place.
                Some(Err(_)) if child.slot == child.tree.origin && !self.is_opened(&child.tree) => {
                }
                _ => entries.push(Entry::New(name, &child.tree)),
            }
        }
        if *is_mapping {
            entries.sort_by_key(
                |entry| if let Entry::Old(index, _) = entry { *index } else { usize::MAX },
            );
        }
        entries
    }

    /// Whether a blank has become a collection.
    fn is_opened(&self, tree: &Tree) -> bool {
        tree.scalar().is_none()
            && tree
                .origin
                .is_some_and(|id| self.shapes[id].form == Form::Scalar(ScalarStyle::Plain))
    }

    /// Those that a string in the place of `id`, or beside it, takes.
    fn quotes(&self, id: ShapeId) -> Quotes {
        let shape = &self.shapes[id];
        Quotes::of(&self.text[shape.body..shape.end])
    }

    fn new_line(&self, column: usize) -> String {
        format!("{}{}", self.line_break, " ".repeat(column))
    }
}
