//! A value that is new to its place in a block collection, or at the top.

use serde_json::Value;
use typed_json_pointer::{Node, NodeKind};

use super::{Caution, Writer};
use crate::formats::lines::{
    has_break, indentation, line_end, next_line, previous_line_end, rest_of_line, starts_line,
};
use crate::formats::tree::{ShapeId, Tree};
use crate::formats::yaml::locate::{Form, Indicator, Shape};
use crate::formats::yaml::spell::{self, Quotes, Within};

#[derive(Clone, Copy)]
pub struct Place<'a> {
    indicator: Indicator,
    /// Of the key or the dash.
    column: usize,
    quotes: Quotes,
    /// The value that stood here.
    old: Option<&'a Shape>,
}

impl Place<'_> {
    pub fn entry(name: Option<&str>, column: usize, quotes: Quotes) -> Self {
        let indicator = if name.is_some() { Indicator::Colon } else { Indicator::Dash };
        Self { indicator, column, quotes, old: None }
    }
}

/// A value's text, split so that a comment can go on its first line.
#[derive(Default)]
struct Piece {
    /// What stands on the line of the key or the dash.
    head: String,
    remark: String,
    /// Further lines, each after its break.
    below: String,
}

impl Piece {
    fn after(self, indicator: Indicator, space: &str) -> String {
        let Self { head, remark, below } = self;
        match indicator {
            _ if !head.is_empty() => [space, &head, &remark, &below].concat(),
            Indicator::Dash if remark.is_empty() && !below.is_empty() => {
                [" ", below.trim_ascii_start()].concat()
            }
            Indicator::None if below.is_empty() => [space, "null", &remark].concat(),
            _ => remark + &below,
        }
    }
}

impl Writer<'_> {
    pub(super) fn new_entry(&self, name: Option<&str>, tree: &Tree, place: Place<'_>) -> String {
        self.open_scalar.set(None);
        let new_line = self.new_line(place.column);
        let key = name
            .map_or("-".into(), |name| spell::key(name, Quotes::None, Within::Block, &new_line));
        new_line + &key + &self.piece(tree, place).after(place.indicator, " ")
    }

    /// What takes the place of `id`, from its indicator to the end of its last line. The anchor
    /// and the comments around the old value stay.
    pub(super) fn replacement(&self, tree: &Tree, id: ShapeId) -> String {
        let old = &self.shapes[id];
        let place = Place {
            indicator: old.indicator,
            column: old.outer_column,
            quotes: self.quotes(id),
            old: Some(old),
        };
        let mut piece = self.piece(tree, place);
        piece.head = self.with_anchor_of(old, piece.head);

        let (mut space, mut remark) =
            (&self.text[old.lead..old.start], self.remark(old).to_owned());
        if old.form == Form::Block {
            space = "";
            if tree.origin == Some(id) {
                // Its entries are gone, and these lines are the comments that stood among them.
                let comments =
                    self.lines_above_entries(old).to_owned() + &self.block_lines(tree, id);
                piece.below = comments.trim_ascii_end().into();
            }
        } else if has_break(space) && (piece.head.is_empty() || !piece.below.is_empty()) {
            remark.insert_str(0, space.trim_ascii_end());
            space = "";
        }
        if remark.contains('#') || (piece.below.is_empty() && old.body < old.end) {
            piece.remark.insert_str(0, &remark);
        }
        let colon = if old.indicator == Indicator::Key {
            self.new_line(old.outer_column) + ":"
        } else {
            String::new()
        };
        colon + &piece.after(old.indicator, if space.is_empty() { " " } else { space })
    }

    pub(super) fn with_anchor_of(&self, old: &Shape, value: String) -> String {
        match &old.anchor {
            Some(anchor) if !value.starts_with(['&', '*']) => {
                format!("{} {value}", &self.text[anchor.clone()]).trim_end_matches(' ').into()
            }
            _ => value,
        }
    }

    fn piece(&self, tree: &Tree, place: Place<'_>) -> Piece {
        let reusable = |&id: &ShapeId| {
            self.caution < Caution::Respelled
                && self.is_kept(tree, id)
                && self.shapes[id].form != Form::Pair
        };
        if let Some(id) = tree.origin.filter(reusable) {
            return self.moved(tree, id, place);
        }
        let tag = tree.tag().unwrap_or("");
        if let Some((header, below)) = self.literal(tree, place) {
            return Piece {
                head: format!("{tag} {header}").trim_start().into(),
                below,
                ..Piece::default()
            };
        }
        let brackets =
            place.old.filter(|old| old.form == Form::Flow).and_then(|old| old.children.first());
        if tree.child_count() == 0 || brackets.is_some() {
            let inside = brackets.filter(|_| tree.child_count() > 0);
            let quotes =
                inside.map_or(place.quotes, |&id| Quotes::of(&self.text[self.shapes[id].entry..]));
            return Piece { head: self.inline(tree, quotes, Within::Block), ..Piece::default() };
        }
        let column = self.inner_column(tree, place);
        let entries = tree.children().map(|(name, child)| {
            self.new_entry(name, &child.tree, Place::entry(name, column, Quotes::None))
        });
        Piece { head: tag.into(), below: entries.collect(), ..Piece::default() }
    }

    fn literal(&self, tree: &Tree, place: Place<'_>) -> Option<(&'static str, String)> {
        let text = tree.scalar().and_then(Value::as_str)?;
        if self.caution > Caution::None || place.quotes == Quotes::Double {
            return None;
        }
        let old_lines = place
            .old
            .filter(|old| old.is_block_scalar())
            .map(|old| &self.text[line_end(self.text, old.body)..old.end]);
        let old_column = old_lines
            .filter(|lines| !lines.trim_ascii().is_empty())
            .map(|lines| indentation(lines, lines.len() - lines.trim_ascii_start().len()).len());
        let step = if place.indicator == Indicator::Dash { 2 } else { self.mapping_indent };
        spell::literal(text, &self.new_line(old_column.unwrap_or(place.column + step).max(1)))
    }

    /// Of the entries of a block collection at `place`.
    fn inner_column(&self, tree: &Tree, place: Place<'_>) -> usize {
        let is_mapping = tree.kind() == NodeKind::Object;
        match (place.indicator, place.old) {
            (Indicator::None, _) => 0,
            (Indicator::Dash, _) => place.column + 2,
            (_, Some(old)) if old.form == Form::Block && old.is_mapping == is_mapping => {
                old.column(self.text)
            }
            _ if is_mapping => place.column + self.mapping_indent,
            _ => place.column + self.sequence_indent,
        }
    }

    /// The text of `id`, comments included, indented for `place`.
    fn moved(&self, tree: &Tree, id: ShapeId, place: Place<'_>) -> Piece {
        let shape = &self.shapes[id];
        let remark =
            Some(self.remark(shape)).filter(|remark| remark.contains('#')).unwrap_or("").into();
        if shape.form == Form::Block {
            let properties = [&shape.anchor, &shape.tag].into_iter().flatten();
            let head =
                properties.map(|range| &self.text[range.clone()]).collect::<Vec<_>>().join(" ");
            let lines = self.lines_above_entries(shape).to_owned() + &self.block_lines(tree, id);
            let below = shifted(&lines, shape.column(self.text), self.inner_column(tree, place));
            return Piece { head, remark, below };
        }
        let mut head = shifted(&self.kept(tree, id, shape.start), shape.outer_column, place.column);
        if shape.is_block_scalar() {
            let below = head.split_off(line_end(&head, 0));
            return Piece { head, below, ..Piece::default() };
        }
        Piece { head, remark, ..Piece::default() }
    }

    /// The blanks and the comment that end a value's line, or the first line if it has a block.
    fn remark(&self, shape: &Shape) -> &str {
        let from = match shape.form {
            Form::Block => properties_end(shape),
            _ if shape.is_block_scalar() => shape.body + shape.header(self.text).len(),
            _ => shape.end,
        };
        rest_of_line(self.text, from)
    }

    /// The comments between a block collection's key and its first entry.
    fn lines_above_entries(&self, shape: &Shape) -> &str {
        let start = line_end(self.text, properties_end(shape));
        let end =
            previous_line_end(self.text, shape.body).filter(|_| starts_line(self.text, shape.body));
        end.and_then(|end| self.text.get(start..end)).unwrap_or("")
    }
}

fn properties_end(shape: &Shape) -> usize {
    [&shape.anchor, &shape.tag]
        .into_iter()
        .flatten()
        .map(|range| range.end)
        .fold(shape.lead, usize::max)
}

/// `text` with each line but the first moved as far as `from` is from `to`.
fn shifted(text: &str, from: usize, to: usize) -> String {
    let mut out = String::with_capacity(text.len());
    let mut start = 0;
    loop {
        let next = next_line(text, start);
        let line = &text[start..next.unwrap_or(text.len())];
        if start == 0 || line_end(line, 0) == 0 {
            out += line;
        } else {
            let content = line.trim_start_matches(' ');
            out.extend([
                &" ".repeat((line.len() - content.len() + to).saturating_sub(from)),
                content,
            ]);
        }
        let Some(next) = next else { return out };
        start = next;
    }
}
