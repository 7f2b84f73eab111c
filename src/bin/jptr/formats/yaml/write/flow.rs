//! Collections in brackets.

use saphyr_parser::ScalarStyle;
use typed_json_pointer::Node;

use super::{Caution, Entry, Writer};
use crate::formats::lines::has_break;
use crate::formats::list::{Item, List};
use crate::formats::tree::{ShapeId, Tree};
use crate::formats::yaml::locate::{Form, Indicator};
use crate::formats::yaml::spell::{self, Quotes, Within};

impl Writer<'_> {
    pub(super) fn kept_flow(&self, tree: &Tree, id: ShapeId) -> String {
        let shape = &self.shapes[id];
        let children = shape.children.iter().map(|&child| &self.shapes[child]);
        // Where the neighbours are written as in JSON, so is what is new.
        let quotes = children
            .clone()
            .next_back()
            .map_or(Quotes::None, |last| Quotes::of(&self.text[last.entry..]));
        let items = self.entries(tree, id).into_iter().map(|entry| match entry {
            Entry::Old(index, tree) => {
                Item::Kept(index, self.old_item(tree, shape.children[index]))
            }
            Entry::New(None, tree) => Item::New(self.inline(tree, quotes, Within::Flow)),
            Entry::New(Some(name), tree) => {
                let key = spell::key(name, quotes, Within::Flow, " ");
                Item::New(format!("{key} {}", self.inline(tree, quotes, Within::Flow)))
            }
        });
        let bracket = usize::from(shape.form == Form::Flow);
        let list = List {
            text: self.text,
            inside: shape.body + bracket..shape.end - bracket,
            items: children.map(|child| child.entry..child.end).collect(),
            line_break: self.line_break,
            indent: shape.outer_column + self.mapping_indent,
        };
        let inside = list.rewrite(&items.collect::<Vec<_>>());
        match shape.form {
            Form::Pair if tree.child_count() == 1 => inside,
            _ if shape.is_mapping => format!("{{{inside}}}"),
            _ => format!("[{inside}]"),
        }
    }

    fn old_item(&self, tree: Option<&Tree>, id: ShapeId) -> String {
        let shape = &self.shapes[id];
        let Some(tree) = tree else { return self.text[shape.entry..shape.end].into() };
        if self.is_kept(tree, id) {
            return self.kept(tree, id, shape.entry);
        }
        let before = &self.text[shape.entry..shape.start];
        let separator = match shape.indicator {
            Indicator::Key => ": ",
            Indicator::Colon if shape.lead == shape.end => " ",
            _ => "",
        };
        let value = self.inline(tree, self.quotes(id), Within::Flow);
        [before, separator, &self.with_anchor_of(shape, value)].concat()
    }

    /// A value that is not in its old place, on one line.
    pub(super) fn inline(&self, tree: &Tree, quotes: Quotes, within: Within) -> String {
        let reused =
            tree.origin.filter(|&id| self.is_kept(tree, id)).and_then(|id| self.reused(tree, id));
        reused.filter(|text| !has_break(text)).unwrap_or_else(|| {
            spell::inline(tree, quotes, within, |child| self.inline(child, quotes, Within::Flow))
        })
    }

    /// The value's own text, if that can stand between brackets. A scalar keeps its spelling at
    /// any caution, since `no` and `"no"` differ for some readers.
    fn reused(&self, tree: &Tree, id: ShapeId) -> Option<String> {
        let shape = &self.shapes[id];
        let body = &self.text[shape.body..shape.end];
        match shape.form {
            Form::Block | Form::Pair => None,
            Form::Scalar(ScalarStyle::Plain) if body.is_empty() || !spell::fits_in_flow(body) => {
                None
            }
            _ if shape.is_block_scalar() => None,
            _ if self.caution < Caution::Respelled => Some(self.kept(tree, id, shape.start)),
            Form::Scalar(_) => Some(match &shape.tag {
                Some(tag) => format!("{} {body}", &self.text[tag.clone()]),
                None => body.into(),
            }),
            Form::Alias | Form::Flow => None,
        }
    }
}
