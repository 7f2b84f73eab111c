//! Writing an edited document into its file's text, and proving that it means what it should.
//!
//! A table's lines may be spread over the file, so the edit is a list of splices. Each line is
//! written and removed with the break before it, and the text is given one more for its first line.

use std::collections::HashSet;
use std::ops::Range;

use serde_json::Value;
use typed_json_pointer::{Limits, Node, NodeKind, Pointer};

use super::placed::{Body, is_table_array};
use super::read::{self, Form};
use super::value::Values;
use crate::formats::lines::{indentation, line_break, line_end, next_line, previous_line_end};
use crate::formats::tree::{ShapeId, Tree};

/// `text` with the changes that led from its tree to `edited`.
pub fn rewrite(text: &str, edited: &Tree, limits: &Limits) -> Result<String, String> {
    if edited.kind() != NodeKind::Object {
        return Err("a TOML document must be a table".into());
    }
    check_fit(edited, &mut Pointer::root())?;
    let line_break = line_break(text);
    let padded = [line_break, text].concat();
    // Shapes are numbered alike with and without the break.
    let old = read::parse(&padded, limits).map_err(|flaw| flaw.cause)?;
    let values = Values { text: &padded, shapes: &old.shapes, line_break };
    let mut writer = Writer { values, text: &padded, line_break, splices: Vec::new() };
    writer.section_table(edited, old.tree.origin.unwrap_or_default(), &mut Vec::new());

    let new = writer.finish();
    let new = match line_end(text, 0) {
        0 if !text.is_empty() => &new[next_line(&new, 0).unwrap_or(0)..],
        _ => new.trim_start_matches(['\r', '\n']),
    };
    let read = read::parse(new, limits)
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

/// The table whose header a pair stands under.
#[derive(Clone, Copy)]
struct Home {
    /// How many names of the path are that header's.
    names: usize,
    /// The end of the line of its last pair, or of its header.
    pairs_end: usize,
}

struct Writer<'a> {
    values: Values<'a>,
    text: &'a str,
    line_break: &'static str,
    splices: Vec<(Range<usize>, Rank, String)>,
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

    fn insert_sections(&mut self, end: usize, lines: String) {
        self.insert(self.values.past_comments(end), Rank::Section, lines);
    }

    fn section_table<'t>(&mut self, tree: &'t Tree, id: ShapeId, path: &mut Vec<&'t str>) {
        self.table(
            tree,
            id,
            path,
            Home { names: path.len(), pairs_end: self.values.pairs_end(id) },
        );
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
        let moved = tree.origin.filter(|&origin| origin != id);
        let brings_headers = moved.is_some_and(|origin| self.form(origin).has_headers())
            && (is_table || is_table_array(tree));
        match self.form(id) {
            Form::Section if is_table && brings_headers => self.refill(tree, id, path),
            Form::Sections if is_table_array(tree) => self.table_array(tree, id, path),
            _ if brings_headers => return false,
            form if form.is_value() => {
                let remark = moved.map_or("", |origin| self.values.remark(origin));
                let span = self.values.shapes[id].span.clone();
                self.splices.push((span, Rank::Pair, self.values.write(tree, Some(id)) + remark));
            }
            Form::Section if is_table => self.section_table(tree, id, path),
            Form::Implicit if is_table && tree.child_count() > 0 => {
                self.section_table(tree, id, path)
            }
            Form::Dotted if is_table && tree.child_count() > 0 => self.table(tree, id, path, home),
            Form::Dotted => return self.collapse(tree, id, &path[home.names..]),
            _ => return false,
        }
        true
    }

    /// Puts the lines of a moved table under the header of `id`.
    fn refill<'t>(&mut self, tree: &'t Tree, id: ShapeId, path: &mut Vec<&'t str>) {
        let Body { pairs, sections } = self.values.body(tree, path, false);
        self.values.shapes[id].children.iter().for_each(|&child| self.remove(child));
        self.insert(self.values.pairs_end(id), Rank::Pair, pairs);
        self.insert_sections(self.values.end(id), sections);
    }

    /// Writes one pair where the dotted keys of `id` began.
    fn collapse(&mut self, tree: &Tree, id: ShapeId, key: &[&str]) -> bool {
        let leaves = self.values.leaves(id);
        let starts = leaves.iter().map(|&leaf| self.values.shapes[leaf].span.start);
        let Some(start) = starts.min() else { return false };
        let mut line = self.values.pair_lines(key, tree, indentation(self.text, start));
        // The comment of a removed key goes with it.
        if let ([only], false) = (&leaves[..], tree.origin == Some(id)) {
            line += self.values.remark(*only);
        }
        self.insert(self.values.above(start), Rank::Pair, line);
        self.remove(id);
        true
    }

    fn table_array<'t>(&mut self, tree: &'t Tree, id: ShapeId, path: &mut Vec<&'t str>) {
        let old = &self.values.shapes[id].children;
        let (mut next, mut end, mut leading) = (0, None, String::new());
        for (_, child) in tree.children() {
            if let Some(index) = child.slot.and_then(|slot| old.binary_search(&slot).ok()) {
                old[next..index].iter().for_each(|&removed| self.remove(removed));
                self.section_table(&child.tree, old[index], path);
                (next, end) =
                    (index + 1, Some(self.values.past_comments(self.values.end(old[index]))));
            } else {
                let lines = self.values.section(&child.tree, path, true);
                match end {
                    Some(end) => self.insert(end, Rank::Section, lines),
                    None => leading += &lines,
                }
            }
        }
        if !leading.is_empty() {
            self.insert_before(old[0], &leading);
        }
        old[next..].iter().for_each(|&removed| self.remove(removed));
    }

    fn insert_before(&mut self, section: ShapeId, lines: &str) {
        let above = self.values.above_comments(self.values.shapes[section].span.start);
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
            || shape.children.iter().any(|&child| self.form(child).has_headers());
        let last_pair = self.values.last_pair(id);
        let indent = last_pair.map_or("", |span| indentation(self.text, span.start));
        let (mut pairs, mut sections) = (String::new(), String::new());
        for &(name, tree) in new {
            path.push(name);
            match self.values.sections(tree, path, has_sections) {
                Some(lines) => sections += &lines,
                None => pairs += &self.values.pair_lines(&path[home.names..], tree, indent),
            }
            path.pop();
        }
        let end = self.values.end(id);
        match shape.form {
            _ if pairs.is_empty() => {}
            Form::Implicit => self.insert_sections(end, self.values.header(path, false) + &pairs),
            Form::Root if last_pair.is_none() => {
                self.insert(self.values.before_sections(), Rank::Pair, pairs)
            }
            _ => self.insert(self.values.pairs_end(id), Rank::Pair, pairs),
        }
        if !sections.is_empty() {
            let after_pairs = if shape.form == Form::Dotted { home.pairs_end } else { 0 };
            self.insert_sections(end.max(after_pairs), sections);
        }
    }

    fn remove(&mut self, id: ShapeId) {
        let shape = &self.values.shapes[id];
        if shape.form.is_value() {
            let lines = self.values.above(shape.span.start)..line_end(self.text, shape.span.end);
            return self.splices.push((lines, Rank::Removal, String::new()));
        }
        if shape.form == Form::Section {
            self.remove_lines(id, shape.span.start);
        }
        shape.children.iter().for_each(|&child| self.remove(child));
    }

    /// A section's header and pairs, and the blank line before them.
    fn remove_lines(&mut self, id: ShapeId, header: usize) {
        let above = self.values.above(header);
        let blank = previous_line_end(self.text, above)
            .filter(|&end| self.text[end..above].trim_ascii().is_empty());
        self.splices.push((
            blank.unwrap_or(above)..self.values.pairs_end(id),
            Rank::Removal,
            String::new(),
        ));
    }

    /// Whether a header that follows its own subtables, as `add` writes one, has lost its pairs.
    fn is_spent_header(&self, id: ShapeId, kept: &HashSet<ShapeId>) -> bool {
        let shape = &self.values.shapes[id];
        shape.form == Form::Section
            && !kept.is_empty()
            && self.values.last_pair(id).is_some()
            && kept.iter().all(|&child| self.values.end(child) < shape.span.start)
    }
}
