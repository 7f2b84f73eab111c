//! Writing an edited document into its file's text, and reading that back to check it.
//!
//! A table's lines may be spread over the file, so the edit is a list of splices. Each line is
//! written and removed with the break before it, and the text is given one more for its first line.

use alloc::format;
use alloc::string::String;
use alloc::vec::Vec;
use core::ops::Range;
use std::collections::HashSet;

use super::keys::{key, names_at};
use super::placed::{SectionBody, is_table_array};
use super::read::{self, TomlStyle};
use super::value::SourceText;
use crate::document::input::options::{ParseOptions, widest_limits};
use crate::document::layout::lines::{
    ends_in_blank_line, indentation, line_break, line_end, line_start, next_line, previous_line_end,
};
use crate::document::tree::equality::Equality;
use crate::document::tree::scalar::Scalar;
use crate::document::tree::{NodeId, Slot, Tree};
use crate::message::Shown;
use crate::node::{Node, NodeKind};
use crate::pointer::Pointer;

/// `text` with the changes that led from its tree to `edited`, or why they cannot be written.
pub fn rewrite(text: &str, edited: &Tree) -> Result<String, String> {
    if edited.kind() != NodeKind::Object {
        return Err("a TOML document must be a table".into());
    }
    check_representable(edited, &mut Pointer::root())?;
    let options = &ParseOptions::new().limits(widest_limits());
    let unreadable = |error| format!("the new text could not be read back: {error}");
    let line_break = line_break(text);
    let padded = [line_break, text].concat();
    // The nodes get the same ids with and without the extra break.
    let (old, nodes) = read::parse(&padded, options).map_err(unreadable)?;
    let source = SourceText { text: &padded, nodes: &nodes, line_break };
    let mut writer = TomlWriter { source, text: &padded, line_break, splices: Vec::new() };
    old.origin.into_iter().for_each(|root| writer.section_table(edited, root, &mut Vec::new()));

    let new = writer.finish();
    let new = match line_end(text, 0) {
        0 if !text.is_empty() => &new[next_line(&new, 0).unwrap_or(0)..],
        _ => new.trim_start_matches(['\r', '\n']),
    };
    let (read, _) = read::parse(new, options).map_err(unreadable)?;
    match edited.difference(&read, Equality::Values) {
        Some(place) => Err(format!(
            "the value at \"{}\" would not be what the edit leaves there",
            Shown(place.as_str())
        )),
        None => Ok(new.into()),
    }
}

fn check_representable(tree: &Tree, place: &mut Pointer) -> Result<(), String> {
    let lack = match tree.as_scalar() {
        Some(Scalar::Null | Scalar::Blank) => "TOML has no null",
        Some(number) if number.is_integer() && number.text().parse::<i64>().is_err() => {
            "TOML's integers have 64 bits"
        }
        Some(Scalar::Number(json)) if !json.parse().is_ok_and(f64::is_finite) => {
            "TOML's numbers have 64 bits"
        }
        _ => {
            return tree.children().enumerate().try_for_each(|(index, (name, child))| {
                match name {
                    Some(name) => place.push(name),
                    None => place.push(index),
                }
                check_representable(&child.tree, place).map(|()| drop(place.pop()))
            });
        }
    };
    Err(format!("{lack}, so it cannot hold the value at \"{}\"", Shown(place.as_str())))
}

/// The order of splices that start at the same offset.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum SpliceOrder {
    Pair,
    Section,
    Removal,
    /// One name in a key. It is dropped if its line is removed.
    Rename,
}

/// The table whose header a pair stands under.
#[derive(Clone, Copy)]
struct EnclosingHeader {
    /// How many names of the path stand in that header.
    names: usize,
    /// The end of the line of its last pair, or of its header.
    pairs_end: usize,
}

struct TomlWriter<'a> {
    source: SourceText<'a>,
    text: &'a str,
    line_break: &'static str,
    splices: Vec<(Range<usize>, SpliceOrder, String)>,
}

impl TomlWriter<'_> {
    fn style(&self, id: NodeId) -> TomlStyle {
        self.source.nodes[id].style
    }

    fn finish(mut self) -> String {
        self.splices.sort_by_key(|(range, order, _)| (range.start, *order));
        let (mut out, mut copied, mut follows_removal) = (String::new(), 0, false);
        let end = (self.text.len()..self.text.len(), SpliceOrder::Removal, String::new());
        for (range, order, new) in self.splices.iter().chain([&end]) {
            if range.start > copied {
                if follows_removal {
                    drop_doubled_blank_line(&mut out, &self.text[copied..]);
                }
                out += &self.text[copied..range.start];
            } else if *order == SpliceOrder::Rename && range.start < copied {
                continue;
            }
            out += new;
            let is_adjacent = range.start <= copied && new.is_empty();
            follows_removal = *order == SpliceOrder::Removal || (follows_removal && is_adjacent);
            copied = copied.max(range.end);
        }
        out
    }

    fn insert(&mut self, at: usize, order: SpliceOrder, lines: String) {
        self.splices.push((at..at, order, lines));
    }

    fn insert_sections(&mut self, end: usize, lines: String) {
        self.insert(self.source.past_comments(end), SpliceOrder::Section, lines);
    }

    fn section_table<'t>(&mut self, tree: &'t Tree, id: NodeId, path: &mut Vec<&'t str>) {
        self.table(
            tree,
            id,
            path,
            EnclosingHeader { names: path.len(), pairs_end: self.source.pairs_end(id) },
        );
    }

    fn table<'t>(
        &mut self,
        tree: &'t Tree,
        id: NodeId,
        path: &mut Vec<&'t str>,
        header: EnclosingHeader,
    ) {
        let (node, mut kept, mut new) = (&self.source.nodes[id], HashSet::new(), Vec::new());
        for (name, child) in tree.children() {
            let slot = child.slot.node().filter(|slot| node.children.binary_search(slot).is_ok());
            path.extend(name);
            match slot.filter(|&slot| self.update(&child.tree, slot, path, header)) {
                Some(slot) => {
                    kept.insert(slot);
                    if let (Slot::Renamed(_), Some(name)) = (child.slot, name) {
                        let (in_header, in_pair) = (path.len() - 1, path.len() - 1 - header.names);
                        self.rename(slot, &key(&[name]), in_header, Some(in_pair));
                    }
                }
                None => new.push((name.unwrap_or(""), &child.tree)),
            }
            path.pop();
        }
        node.children
            .iter()
            .filter(|child| !kept.contains(child))
            .for_each(|&child| self.remove(child));
        if !new.is_empty() {
            self.add(&new, id, path, header);
        } else if self.is_needless_header(id, &kept) {
            self.remove_lines(id, node.span.start);
        }
    }

    /// Writes `tree` where `id` stands, if it can be written in that node's style.
    fn update<'t>(
        &mut self,
        tree: &'t Tree,
        id: NodeId,
        path: &mut Vec<&'t str>,
        header: EnclosingHeader,
    ) -> bool {
        let is_table = tree.kind() == NodeKind::Object;
        let moved = tree.origin.filter(|&origin| origin != id);
        let brings_headers = moved.is_some_and(|origin| self.style(origin).has_headers())
            && (is_table || is_table_array(tree));
        match self.style(id) {
            TomlStyle::Section if is_table && brings_headers => self.replace_body(tree, id, path),
            TomlStyle::Sections if is_table_array(tree) => self.table_array(tree, id, path),
            _ if brings_headers => return false,
            style if style.is_value() => {
                let line_comment = moved.map_or("", |origin| self.source.line_comment(origin));
                let span = self.source.nodes[id].span.clone();
                self.splices.push((
                    span,
                    SpliceOrder::Pair,
                    self.source.write(tree, Some(id)) + line_comment,
                ));
            }
            TomlStyle::Section if is_table => self.section_table(tree, id, path),
            TomlStyle::Implicit if is_table && tree.child_count() > 0 => {
                self.section_table(tree, id, path)
            }
            TomlStyle::Dotted if is_table && tree.child_count() > 0 => {
                self.table(tree, id, path, header)
            }
            TomlStyle::Dotted => return self.replace_dotted_keys(tree, id, &path[header.names..]),
            _ => return false,
        }
        true
    }

    /// Replaces the name of the node `id` in every header and every dotted key that has it. It is the
    /// name with the index `in_header` of a header, and `in_pair` of a pair that is not under one of
    /// the node's own headers.
    fn rename(&mut self, id: NodeId, name: &str, in_header: usize, in_pair: Option<usize>) {
        let node = &self.source.nodes[id];
        let index = match node.style {
            TomlStyle::Section => Some(in_header),
            style => in_pair.filter(|_| style.is_value()),
        };
        if let Some(index) = index {
            let names = names_at(self.text, line_start(self.text, node.span.start));
            let splice = |old: &Range<usize>| (old.clone(), SpliceOrder::Rename, name.into());
            self.splices.extend(names.get(index).map(splice));
        }
        if !node.style.is_value() {
            let in_pair = in_pair.filter(|_| node.style == TomlStyle::Dotted);
            node.children.iter().for_each(|&child| self.rename(child, name, in_header, in_pair));
        }
    }

    /// Puts the lines of a moved table under the header of `id`.
    fn replace_body<'t>(&mut self, tree: &'t Tree, id: NodeId, path: &mut Vec<&'t str>) {
        let SectionBody { pairs, sections } = self.source.body(tree, path, false);
        self.source.nodes[id].children.iter().for_each(|&child| self.remove(child));
        self.insert(self.source.pairs_end(id), SpliceOrder::Pair, pairs);
        self.insert_sections(self.source.end(id), sections);
    }

    /// Writes one pair where the dotted keys of `id` began.
    fn replace_dotted_keys(&mut self, tree: &Tree, id: NodeId, key: &[&str]) -> bool {
        let leaves = self.source.leaves(id);
        let starts = leaves.iter().map(|&leaf| self.source.nodes[leaf].span.start);
        let Some(start) = starts.min() else { return false };
        let mut line = self.source.pair_lines(key, tree, indentation(self.text, start));
        // The comment of a removed key goes with it.
        if let ([only], false) = (&leaves[..], tree.origin == Some(id)) {
            line += self.source.line_comment(*only);
        }
        self.insert(self.source.above(start), SpliceOrder::Pair, line);
        self.remove(id);
        true
    }

    fn table_array<'t>(&mut self, tree: &'t Tree, id: NodeId, path: &mut Vec<&'t str>) {
        let old = &self.source.nodes[id].children;
        let (mut next, mut end, mut leading) = (0, None, String::new());
        for (_, child) in tree.children() {
            if let Some(index) = child.slot.node().and_then(|slot| old.binary_search(&slot).ok()) {
                old[next..index].iter().for_each(|&removed| self.remove(removed));
                self.section_table(&child.tree, old[index], path);
                (next, end) =
                    (index + 1, Some(self.source.past_comments(self.source.end(old[index]))));
            } else {
                let lines = self.source.section(&child.tree, path, true);
                match end {
                    Some(end) => self.insert(end, SpliceOrder::Section, lines),
                    None => leading += &lines,
                }
            }
        }
        if !leading.is_empty() {
            self.insert_before(old[0], &leading);
        }
        old[next..].iter().for_each(|&removed| self.remove(removed));
    }

    fn insert_before(&mut self, section: NodeId, lines: &str) {
        let above = self.source.above_comments(self.source.nodes[section].span.start);
        let at = self.text[..above].trim_ascii_end().len();
        // At the top of the file, the blank line goes after the new section.
        let (at, blank) =
            if at == 0 { (above, self.line_break) } else { (line_end(self.text, at), "") };
        self.insert(at, SpliceOrder::Section, [lines, blank].concat());
    }

    /// New members become sections in the root and in a table that has sections, and else pairs.
    fn add<'t>(
        &mut self,
        new: &[(&'t str, &'t Tree)],
        id: NodeId,
        path: &mut Vec<&'t str>,
        header: EnclosingHeader,
    ) {
        let node = &self.source.nodes[id];
        let has_sections = node.style == TomlStyle::Root
            || node.children.iter().any(|&child| self.style(child).has_headers());
        let last_pair = self.source.last_pair(id);
        let indent = last_pair.map_or("", |span| indentation(self.text, span.start));
        let (mut pairs, mut sections) = (String::new(), String::new());
        for &(name, tree) in new {
            path.push(name);
            match self.source.sections(tree, path, has_sections) {
                Some(lines) => sections += &lines,
                None => pairs += &self.source.pair_lines(&path[header.names..], tree, indent),
            }
            path.pop();
        }
        let end = self.source.end(id);
        match node.style {
            _ if pairs.is_empty() => {}
            TomlStyle::Implicit => {
                self.insert_sections(end, self.source.header(path, false) + &pairs)
            }
            TomlStyle::Root if last_pair.is_none() => {
                self.insert(self.source.before_sections(), SpliceOrder::Pair, pairs)
            }
            _ => self.insert(self.source.pairs_end(id), SpliceOrder::Pair, pairs),
        }
        if !sections.is_empty() {
            let after_pairs = if node.style == TomlStyle::Dotted { header.pairs_end } else { 0 };
            self.insert_sections(end.max(after_pairs), sections);
        }
    }

    fn remove(&mut self, id: NodeId) {
        let node = &self.source.nodes[id];
        if node.style.is_value() {
            let lines = self.source.above(node.span.start)..line_end(self.text, node.span.end);
            return self.splices.push((lines, SpliceOrder::Removal, String::new()));
        }
        if node.style == TomlStyle::Section {
            self.remove_lines(id, node.span.start);
        }
        node.children.iter().for_each(|&child| self.remove(child));
    }

    /// Removes a section's header and pairs, and the blank line before them.
    fn remove_lines(&mut self, id: NodeId, header: usize) {
        let above = self.source.above(header);
        let blank = previous_line_end(self.text, above)
            .filter(|&end| self.text[end..above].trim_ascii().is_empty());
        self.splices.push((
            blank.unwrap_or(above)..self.source.pairs_end(id),
            SpliceOrder::Removal,
            String::new(),
        ));
    }

    /// Whether a header that follows its own subtables, as `add` writes one, has lost its pairs.
    fn is_needless_header(&self, id: NodeId, kept: &HashSet<NodeId>) -> bool {
        let node = &self.source.nodes[id];
        node.style == TomlStyle::Section
            && !kept.is_empty()
            && self.source.last_pair(id).is_some()
            && kept.iter().all(|&child| self.source.end(child) < node.span.start)
    }
}

/// A removal has brought `out` and `rest` together. If both have a blank line there, one goes.
fn drop_doubled_blank_line(out: &mut String, rest: &str) {
    let is_blank = |start| rest[start..line_end(rest, start)].trim_ascii().is_empty();
    if next_line(rest, 0).is_some_and(is_blank) && ends_in_blank_line(out) {
        out.truncate(previous_line_end(out, out.len()).unwrap_or(0));
    }
}
