//! Writing an edited document into its file's text, and proving that it means what it should.
//!
//! A table's lines may be spread over the file, so the edit is a list of splices. Each line is
//! written and removed with the break before it, and the text is given one more for its first line.

use std::collections::HashSet;
use std::ops::Range;

use serde_json::Value;
use typed_json_pointer::{Node, NodeKind, Pointer};

use super::read::{self, Form};
use super::value::{Values, key};
use crate::formats::lines::{
    indentation, line_break, line_end, line_start, next_line, previous_line_end,
};
use crate::formats::tree::{ShapeId, Tree};

/// `text` with the changes that led from its tree to `edited`.
pub fn rewrite(text: &str, edited: &Tree) -> Result<String, String> {
    if edited.kind() != NodeKind::Object {
        return Err("a TOML document must be a table".into());
    }
    check_fit(edited, &mut Pointer::root())?;
    let line_break = line_break(text);
    let padded = [line_break, text].concat();
    // Shapes are numbered alike with and without the break.
    let old = read::parse(&padded).map_err(|flaw| flaw.cause)?;
    let values = Values { text: &padded, shapes: &old.shapes, line_break };
    let mut writer = Writer { values, text: &padded, line_break, splices: Vec::new() };
    writer.section_table(edited, old.tree.origin.unwrap_or_default(), &mut Vec::new());

    let new = writer.finish();
    let new = match line_end(text, 0) {
        0 if !text.is_empty() => &new[next_line(&new, 0).unwrap_or(0)..],
        _ => new.trim_start_matches(['\r', '\n']),
    };
    let read = read::parse(new)
        .map_err(|flaw| format!("the new text could not be read back: {}", flaw.cause))?;
    match edited.difference(&read.tree) {
        Some(place) => Err(format!(
            "the value at {:?} would not be what the edit leaves there",
            place.as_str()
        )),
        None => Ok(new.into()),
    }
}

fn check_fit(tree: &Tree, place: &mut Pointer) -> Result<(), String> {
    let lack = match tree.scalar() {
        Some(Value::Null) => "TOML has no null",
        Some(Value::Number(number)) if number.as_f64().is_none() => "TOML's numbers have 64 bits",
        Some(Value::Number(number)) if !number.is_f64() && !number.is_i64() => {
            "TOML's integers have 64 bits"
        }
        _ => {
            return tree.children().enumerate().try_for_each(|(index, (name, child))| {
                place.push(name.map_or_else(|| index.to_string(), str::to_owned).as_str());
                check_fit(&child.tree, place).map(|()| drop(place.pop()))
            });
        }
    };
    Err(format!("{lack}, so it cannot hold the value at {:?}", place.as_str()))
}

/// What comes first among splices at one place.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Rank {
    Pair,
    Section,
    Removal,
}

/// The table whose header a pair stands under, and how many names of the path are that header's.
#[derive(Clone, Copy)]
struct Home {
    id: ShapeId,
    names: usize,
}

struct Writer<'a> {
    values: Values<'a>,
    text: &'a str,
    line_break: &'static str,
    splices: Vec<(Range<usize>, Rank, String)>,
}

fn is_table_array(tree: &Tree) -> bool {
    tree.kind() == NodeKind::Array
        && tree.child_count() > 0
        && tree.children().all(|(_, child)| child.tree.kind() == NodeKind::Object)
}

impl Writer<'_> {
    fn form(&self, id: ShapeId) -> Form {
        self.values.shapes[id].form
    }

    fn finish(mut self) -> String {
        self.splices.sort_by_key(|(range, rank, _)| (range.start, *rank));
        let (mut out, mut copied) = (String::new(), 0);
        for (range, _, new) in &self.splices {
            out.extend([&self.text[copied..range.start.max(copied)], new]);
            copied = copied.max(range.end);
        }
        out + &self.text[copied..]
    }

    fn insert(&mut self, at: usize, rank: Rank, lines: String) {
        self.splices.push((at..at, rank, lines));
    }

    fn section_table<'t>(&mut self, tree: &'t Tree, id: ShapeId, path: &mut Vec<&'t str>) {
        self.table(tree, id, path, Home { id, names: path.len() });
    }

    fn table<'t>(&mut self, tree: &'t Tree, id: ShapeId, path: &mut Vec<&'t str>, home: Home) {
        let (shape, mut kept, mut new) = (&self.values.shapes[id], HashSet::new(), Vec::new());
        for (name, child) in tree.children() {
            let slot = child.slot.filter(|slot| shape.children.binary_search(slot).is_ok());
            path.extend(name);
            match slot.filter(|&slot| self.update(&child.tree, slot, path, home)) {
                Some(slot) => _ = kept.insert(slot),
                None => new.push((name.unwrap_or(""), &child.tree)),
            }
            path.pop();
        }
        shape
            .children
            .iter()
            .filter(|child| !kept.contains(child))
            .for_each(|&child| self.remove(child));
        if !new.is_empty() {
            self.add(&new, id, path, home);
        } else if self.is_spent_header(id, &kept) {
            self.remove_lines(id, shape.span.start);
        }
    }

    /// Writes `tree` where `id` stands, if it can have that form.
    fn update<'t>(
        &mut self,
        tree: &'t Tree,
        id: ShapeId,
        path: &mut Vec<&'t str>,
        home: Home,
    ) -> bool {
        let is_table = tree.kind() == NodeKind::Object;
        match self.form(id) {
            form if form.is_value() => {
                let span = self.values.shapes[id].span.clone();
                self.splices.push((span, Rank::Pair, self.values.write(tree, Some(id))));
            }
            Form::Section if is_table => self.section_table(tree, id, path),
            Form::Implicit if is_table && tree.child_count() > 0 => {
                self.section_table(tree, id, path)
            }
            Form::Dotted if is_table && tree.child_count() > 0 => self.table(tree, id, path, home),
            Form::Sections if is_table_array(tree) => self.table_array(tree, id, path),
            _ => return false,
        }
        true
    }

    fn table_array<'t>(&mut self, tree: &'t Tree, id: ShapeId, path: &mut Vec<&'t str>) {
        let old = &self.values.shapes[id].children;
        let (mut next, mut end) = (0, None);
        for (_, child) in tree.children() {
            if let Some(index) = child.slot.and_then(|slot| old.binary_search(&slot).ok()) {
                old[next..index].iter().for_each(|&removed| self.remove(removed));
                self.section_table(&child.tree, old[index], path);
                (next, end) = (index + 1, Some(self.end(old[index])));
            } else {
                let lines = self.section(&child.tree, path, true);
                match end {
                    Some(end) => self.insert(end, Rank::Section, lines),
                    None => self.insert_before(old[0], &lines),
                }
            }
        }
        old[next..].iter().for_each(|&removed| self.remove(removed));
    }

    fn insert_before(&mut self, section: ShapeId, lines: &str) {
        let above = self.above_comments(self.values.shapes[section].span.start);
        let at = self.text[..above].trim_ascii_end().len();
        // At the top of the file, the blank line goes after the new section.
        let (at, blank) =
            if at == 0 { (above, self.line_break) } else { (line_end(self.text, at), "") };
        self.insert(at, Rank::Section, [lines, blank].concat());
    }

    /// New members become sections where the table has such, or nothing else, and pairs otherwise.
    fn add<'t>(
        &mut self,
        new: &[(&'t str, &'t Tree)],
        id: ShapeId,
        path: &mut Vec<&'t str>,
        home: Home,
    ) {
        let shape = &self.values.shapes[id];
        let has_sections = shape.form == Form::Root
            || shape.children.iter().any(|&child| {
                matches!(self.form(child), Form::Implicit | Form::Section | Form::Sections)
            });
        let last_pair = self.last_pair(id);
        let indent = last_pair.map_or("", |span| indentation(self.text, span.start));
        let (mut pairs, mut sections) = (String::new(), String::new());
        for &(name, tree) in new {
            path.push(name);
            match self.sections(tree, path, has_sections) {
                Some(lines) => sections += &lines,
                None => pairs += &self.pair_line(&path[home.names..], tree, indent),
            }
            path.pop();
        }
        let end = self.end(id);
        match shape.form {
            _ if pairs.is_empty() => {}
            Form::Implicit => self.insert(end, Rank::Section, self.header(path, false) + &pairs),
            Form::Root if last_pair.is_none() => {
                self.insert(self.before_sections(), Rank::Pair, pairs)
            }
            _ => self.insert(self.pairs_end(id), Rank::Pair, pairs),
        }
        if !sections.is_empty() {
            let after_pairs = if shape.form == Form::Dotted { self.pairs_end(home.id) } else { 0 };
            self.insert(end.max(after_pairs), Rank::Section, sections);
        }
    }

    /// `tree` as sections, if it was written so before or is new and `is_wanted` so.
    fn sections<'t>(
        &self,
        tree: &'t Tree,
        path: &mut Vec<&'t str>,
        is_wanted: bool,
    ) -> Option<String> {
        let was = tree
            .origin
            .map(|id| matches!(self.form(id), Form::Implicit | Form::Section | Form::Sections));
        match tree.kind() {
            _ if !was.unwrap_or(is_wanted) => None,
            NodeKind::Object => Some(self.section(tree, path, false)),
            _ => is_table_array(tree).then(|| {
                tree.children().map(|(_, child)| self.section(&child.tree, path, true)).collect()
            }),
        }
    }

    fn section<'t>(&self, tree: &'t Tree, path: &mut Vec<&'t str>, is_element: bool) -> String {
        let only_tables = !is_element
            && tree.children().all(|(_, child)| {
                child.tree.kind() == NodeKind::Object || is_table_array(&child.tree)
            });
        let (mut pairs, mut sections) = (String::new(), String::new());
        let was_section = tree.origin.filter(|&id| self.form(id) == Form::Section);
        for (name, child) in tree.children() {
            path.extend(name);
            match self.sections(&child.tree, path, only_tables) {
                Some(lines) => sections += &lines,
                None => {
                    if let Some(slot) = child
                        .slot
                        .filter(|&slot| was_section.is_some() && self.form(slot).is_value())
                    {
                        let start = self.values.shapes[slot].span.start;
                        pairs += &self.text[self.above_comments(start)..self.above(start)];
                    }
                    pairs += &self.pair_line(&path[path.len() - 1..], &child.tree, "");
                }
            }
            path.pop();
        }
        if only_tables && pairs.is_empty() && !sections.is_empty() {
            return sections;
        }
        self.header(path, is_element) + &pairs + &sections
    }

    fn header(&self, path: &[&str], is_element: bool) -> String {
        let (open, close) = if is_element { ("[[", "]]") } else { ("[", "]") };
        [self.line_break, self.line_break, open, &key(path), close].concat()
    }

    /// A moved value brings the comment after it.
    fn pair_line(&self, path: &[&str], tree: &Tree, indent: &str) -> String {
        let end = tree
            .origin
            .filter(|&id| self.form(id).is_value())
            .map(|id| self.values.shapes[id].span.end);
        let rest = end.map(|end| &self.text[end..line_end(self.text, end)]);
        let remark = rest.filter(|rest| rest.trim_ascii_start().starts_with('#')).unwrap_or("");
        [self.line_break, indent, &self.values.pair(path, tree), remark].concat()
    }

    fn remove(&mut self, id: ShapeId) {
        let shape = &self.values.shapes[id];
        if shape.form.is_value() {
            let lines = self.above(shape.span.start)..line_end(self.text, shape.span.end);
            return self.splices.push((lines, Rank::Removal, String::new()));
        }
        if shape.form == Form::Section {
            self.remove_lines(id, shape.span.start);
        }
        shape.children.iter().for_each(|&child| self.remove(child));
    }

    /// A section's header and pairs, and the blank line before them.
    fn remove_lines(&mut self, id: ShapeId, header: usize) {
        let above = self.above(header);
        let blank = previous_line_end(self.text, above)
            .filter(|&end| self.text[end..above].trim_ascii().is_empty());
        self.splices.push((
            blank.unwrap_or(above)..self.pairs_end(id),
            Rank::Removal,
            String::new(),
        ));
    }

    /// Whether a header that follows its own subtables, as `add` writes one, has lost its pairs.
    fn is_spent_header(&self, id: ShapeId, kept: &HashSet<ShapeId>) -> bool {
        let shape = &self.values.shapes[id];
        shape.form == Form::Section
            && !kept.is_empty()
            && self.last_pair(id).is_some()
            && kept.iter().all(|&child| self.end(child) < shape.span.start)
    }

    fn last_pair(&self, id: ShapeId) -> Option<&Range<usize>> {
        let spans = self.values.leaves(id).into_iter().map(|leaf| &self.values.shapes[leaf].span);
        spans.max_by_key(|span| span.end)
    }

    /// The end of the line of a table's last pair, or of its header.
    fn pairs_end(&self, id: ShapeId) -> usize {
        line_end(
            self.text,
            self.last_pair(id).map_or(self.values.shapes[id].span.start, |span| span.end),
        )
    }

    /// The end of the last line of anything in `id`.
    fn end(&self, id: ShapeId) -> usize {
        let shape = &self.values.shapes[id];
        let own = match shape.form {
            Form::Root => self.text.trim_ascii_end().len(),
            Form::Section => shape.span.start,
            form if form.is_value() => return line_end(self.text, shape.span.end),
            _ => 0,
        };
        shape
            .children
            .iter()
            .map(|&child| self.end(child))
            .fold(line_end(self.text, own), usize::max)
    }

    /// Where the first pair of the file goes.
    fn before_sections(&self) -> usize {
        let headers = self.values.shapes.iter().filter(|shape| shape.form == Form::Section);
        let first = headers.map(|shape| self.above_comments(shape.span.start)).min();
        line_end(self.text, self.text[..first.unwrap_or(self.text.len())].trim_ascii_end().len())
    }

    /// The break before the line that holds `at`.
    fn above(&self, at: usize) -> usize {
        previous_line_end(self.text, at).unwrap_or(0)
    }

    /// The break before the comments directly above that line.
    fn above_comments(&self, at: usize) -> usize {
        let mut end = self.above(at);
        while self.text[line_start(self.text, end)..end].trim_ascii_start().starts_with('#') {
            end = self.above(end);
        }
        end
    }
}
