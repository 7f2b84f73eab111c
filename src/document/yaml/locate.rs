//! Where each node stands in the text.
//!
//! The parser's spans count characters, run into comments and leave out the indicators. So a cursor
//! follows its events through the text instead. Only layout depends on it, never a value.

use alloc::boxed::Box;
use alloc::vec::Vec;
use core::ops::Range;
use std::collections::HashSet;

use saphyr_parser::{Event, ScalarStyle};

use crate::document::layout::lines::{
    indentation, line_end, line_start, next_line, skip_comments, start_of_comments_above,
    starts_line,
};
use crate::document::tree::{NodeId, NodeTable};

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum YamlStyle {
    Scalar(ScalarStyle),
    Alias,
    Block,
    Flow,
    /// A mapping of one entry without braces, as in `[a: 1]`.
    SinglePair,
}

/// What stands directly before a value.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Indicator {
    Colon,
    /// A key that lacks its colon, as in `{a}`.
    Key,
    Dash,
    /// The value is a document, or an element in brackets.
    None,
}

/// A value, and the entry that holds it. The offsets ascend.
pub struct YamlNode {
    pub style: YamlStyle,
    /// Whether it stands inside brackets.
    pub is_in_flow: bool,
    pub children: Vec<NodeId>,
    pub indicator: Indicator,
    pub is_mapping: bool,
    /// Whether its key is `<<`.
    pub is_merge_entry: bool,
    /// The column of the block collection around it.
    pub outer_column: usize,
    /// The start of the key, or the dash.
    pub entry: usize,
    /// The end of the indicator.
    pub indicator_end: usize,
    /// The start of the value, with its anchor and its tag.
    pub start: usize,
    properties: Option<Box<Properties>>,
    /// The start of the value after its anchor and its tag.
    pub body: usize,
    /// A block collection ends with its last line, and the comments indented under that.
    pub end: usize,
}

/// Few nodes have an anchor or a tag, so these are kept apart.
#[derive(Default)]
struct Properties {
    anchor: Option<Range<usize>>,
    tag: Option<Range<usize>>,
}

impl YamlNode {
    pub fn anchor(&self) -> Option<Range<usize>> {
        self.properties.as_ref()?.anchor.clone()
    }

    pub fn tag(&self) -> Option<Range<usize>> {
        self.properties.as_ref()?.tag.clone()
    }

    pub fn is_block_scalar(&self) -> bool {
        matches!(self.style, YamlStyle::Scalar(ScalarStyle::Literal | ScalarStyle::Folded))
    }

    /// A block scalar's `|` or `>`, with its indicators.
    pub fn header<'a>(&self, text: &'a str) -> &'a str {
        text[self.body..].split_ascii_whitespace().next().unwrap_or("")
    }

    /// The column of a block collection's entries.
    pub fn column(&self, text: &str) -> usize {
        self.body - line_start(text, self.body)
    }
}

struct OpenNode {
    id: NodeId,
    column: usize,
    /// The start of the entry whose key has been read, and whose value comes next.
    entry: Option<usize>,
}

pub struct Locator<'a> {
    text: &'a str,
    at: usize,
    open: Vec<OpenNode>,
    /// The names of the anchors in the present document.
    anchors: HashSet<&'a str>,
    pub repeated_anchors: usize,
    /// Where each anchor and each alias starts, in ascending order.
    pub anchor_offsets: Vec<usize>,
    pub nodes: NodeTable<YamlNode>,
    /// The start of each document's first line.
    pub document_starts: Vec<usize>,
    /// The text of the latest key or scalar value.
    pub last_scalar: Range<usize>,
}

impl<'a> Locator<'a> {
    pub fn new(text: &'a str) -> Self {
        Self {
            text,
            at: 0,
            open: Vec::new(),
            anchors: HashSet::new(),
            repeated_anchors: 0,
            anchor_offsets: Vec::new(),
            nodes: NodeTable(Vec::new()),
            document_starts: Vec::new(),
            last_scalar: 0..0,
        }
    }

    pub fn depth(&self) -> usize {
        self.open.len()
    }

    /// Moves past `event`. Returns the node of a value that starts with it; a key has none.
    pub fn pass(&mut self, event: &Event<'_>) -> Option<NodeId> {
        match event {
            Event::DocumentStart(is_explicit) => self.start_document(*is_explicit),
            Event::SequenceEnd | Event::MappingEnd => self.close(),
            Event::Alias(_) => return self.node(event, 0, false),
            Event::Scalar(_, _, anchor, tag)
            | Event::SequenceStart(anchor, tag)
            | Event::MappingStart(anchor, tag) => return self.node(event, *anchor, tag.is_some()),
            _ => {}
        }
        None
    }

    fn next_token(&self) -> usize {
        skip_comments(self.text, self.at)
    }

    fn eat(&mut self, token: &str) -> bool {
        let start = self.next_token();
        let is_there = self.text[start..].starts_with(token);
        if is_there {
            self.at = start + token.len();
        }
        is_there
    }

    /// As `eat`, for a token that could also be the start of a plain scalar.
    fn eat_spaced(&mut self, token: &str) -> bool {
        let after = self.text.as_bytes().get(self.next_token() + token.len());
        after.is_none_or(u8::is_ascii_whitespace) && self.eat(token)
    }

    fn start_document(&mut self, is_explicit: bool) {
        self.anchors.clear();
        while self.eat_spaced("...") {
            self.at = line_end(self.text, self.at);
        }
        let first_line = line_start(self.text, self.next_token());
        let with_comments = start_of_comments_above(self.text, first_line);
        let start = match self.document_starts.last() {
            // The comments above a file's first `---` are about the whole file.
            None if is_explicit => first_line,
            None => with_comments,
            Some(_) => with_comments.max(next_line(self.text, self.at).unwrap_or(self.text.len())),
        };
        self.document_starts.push(start);
        while is_explicit && self.eat("%") {
            self.at = line_end(self.text, self.at);
        }
        if is_explicit {
            self.eat("---");
        }
    }

    fn node(&mut self, event: &Event<'_>, anchor: usize, has_tag: bool) -> Option<NodeId> {
        let (entry, indicator) = self.enter();
        let outer_column = self.open.last().map_or(0, |open| open.column);
        let parent = self.open.last().map(|open| open.id);
        let mut node = YamlNode {
            style: YamlStyle::Alias,
            is_in_flow: parent.is_some_and(|id| self.nodes[id].style != YamlStyle::Block),
            children: Vec::new(),
            indicator: indicator.unwrap_or(Indicator::None),
            is_mapping: matches!(event, Event::MappingStart(..)),
            is_merge_entry: false,
            outer_column,
            entry,
            indicator_end: self.at,
            start: 0,
            properties: None,
            body: 0,
            end: 0,
        };
        let first_token = self.next_token();
        for _ in 0..usize::from(anchor > 0) + usize::from(has_tag) {
            let word = self.word();
            let is_anchor = self.text[word.clone()].starts_with('&');
            self.repeated_anchors +=
                usize::from(is_anchor && !self.anchors.insert(&self.text[word.clone()]));
            let Properties { anchor, tag } = &mut **node.properties.get_or_insert_default();
            *(if is_anchor { anchor } else { tag }) = Some(word);
        }
        let is_blank =
            matches!(event, Event::Scalar(text, ScalarStyle::Plain, ..) if text.is_empty());
        node.body = if is_blank { self.at } else { self.next_token() };
        node.start = first_token.min(node.body);
        self.at = node.body;
        node.style = self.body(event, node.is_in_flow);
        node.end = self.at;
        if parent.is_none() && starts_line(self.text, node.start) {
            (node.entry, node.indicator_end) = (node.start, node.start);
        } else if let (None, Some(&start)) = (parent, self.document_starts.last()) {
            // After a byte-order mark, a root without `---` does not start its line either.
            node.indicator_end = node.indicator_end.max(start);
        }

        let is_collection = !matches!(node.style, YamlStyle::Scalar(_) | YamlStyle::Alias);
        if !is_collection {
            self.last_scalar = node.body..node.end;
            indicator?;
        }
        let id = self.nodes.next_id();
        if let Some(parent) = parent {
            self.nodes[parent].children.push(id);
        }
        if is_collection {
            let column = if node.style == YamlStyle::Block {
                node.column(self.text)
            } else {
                node.outer_column
            };
            self.open.push(OpenNode { id, column, entry: None });
        }
        self.nodes.0.push(node);
        indicator.map(|_| id)
    }

    /// Moves past what leads to a node. Returns where its entry starts, and no indicator for a key.
    fn enter(&mut self) -> (usize, Option<Indicator>) {
        let Some(open) = self.open.last_mut() else { return (self.at, Some(Indicator::None)) };
        let YamlNode { style, is_mapping, .. } = self.nodes[open.id];
        if let Some(entry) = open.entry.take() {
            let has_colon =
                if style == YamlStyle::Block { self.eat_spaced(":") } else { self.eat(":") };
            return (entry, Some(if has_colon { Indicator::Colon } else { Indicator::Key }));
        }
        if style == YamlStyle::Flow {
            self.eat(",");
        }
        self.at = self.next_token();
        let entry = self.at;
        if is_mapping {
            self.eat_spaced("?");
            self.open.last_mut().into_iter().for_each(|open| open.entry = Some(entry));
            return (entry, None);
        }
        let has_dash = style == YamlStyle::Block && self.eat("-");
        (entry, Some(if has_dash { Indicator::Dash } else { Indicator::None }))
    }

    /// Moves past an anchor, an alias or a tag.
    fn word(&mut self) -> Range<usize> {
        let start = self.next_token();
        let rest = &self.text[start..];
        let length = match rest.strip_prefix("!<") {
            Some(_) => rest.find('>').map(|at| at + 1),
            None => rest.find([' ', '\t', '\n', '\r', ',', '[', ']', '{', '}']),
        };
        if rest.starts_with(['&', '*']) {
            self.anchor_offsets.push(start);
        }
        self.at = start + length.unwrap_or(rest.len());
        start..self.at
    }

    fn body(&mut self, event: &Event<'_>, is_in_flow: bool) -> YamlStyle {
        match event {
            Event::Scalar(value, style, ..) => {
                match style {
                    ScalarStyle::Plain => self.pass_unquoted(value),
                    ScalarStyle::SingleQuoted => self.pass_quoted(b'\''),
                    ScalarStyle::DoubleQuoted => self.pass_quoted(b'"'),
                    ScalarStyle::Literal | ScalarStyle::Folded => self.pass_block_scalar(value),
                }
                YamlStyle::Scalar(*style)
            }
            Event::Alias(_) => {
                self.word();
                YamlStyle::Alias
            }
            Event::SequenceStart(..) if self.eat("[") => YamlStyle::Flow,
            Event::MappingStart(..) if self.eat("{") => YamlStyle::Flow,
            _ if is_in_flow => YamlStyle::SinglePair,
            _ => YamlStyle::Block,
        }
    }

    /// Without quotes, a scalar's text and its value differ only in white space. So the text ends
    /// after as many other characters as the value has.
    fn pass_unquoted(&mut self, value: &str) {
        let is_visible = |c: &char| !matches!(c, ' ' | '\t' | '\n' | '\r');
        let trimmed = value.trim_end_matches(|c| !is_visible(&c));
        if self.text[self.at..].starts_with(trimmed) {
            self.at += trimmed.len();
        } else if let Some(last) = value.chars().filter(is_visible).count().checked_sub(1) {
            let mut visible = self.text[self.at..].char_indices().filter(|(_, c)| is_visible(c));
            self.at =
                visible.nth(last).map_or(self.text.len(), |(at, c)| self.at + at + c.len_utf8());
        }
    }

    fn pass_quoted(&mut self, quote: u8) {
        let (bytes, mut at) = (self.text.as_bytes(), self.at + 1);
        self.at = loop {
            match (bytes.get(at..).unwrap_or_default(), quote) {
                ([b'\\', ..], b'"') | ([b'\'', b'\'', ..], b'\'') => at += 2,
                ([], _) => break bytes.len(),
                ([byte, ..], _) if *byte == quote => break at + 1,
                _ => at += 1,
            }
        };
    }

    fn pass_block_scalar(&mut self, value: &str) {
        self.at = line_end(self.text, self.at);
        self.pass_unquoted(value);
        let content = value.trim_end_matches([' ', '\t', '\n']);
        let blank_lines = value[content.len()..].split_inclusive('\n').count();
        for _ in usize::from(!content.is_empty())..blank_lines {
            self.at = next_line(self.text, self.at).unwrap_or(self.at);
        }
        self.at = line_end(self.text, self.at);
    }

    fn close(&mut self) {
        let Some(OpenNode { id, column, .. }) = self.open.pop() else { return };
        match self.nodes[id].style {
            YamlStyle::Flow => {
                self.eat(",");
                self.eat(if self.nodes[id].is_mapping { "}" } else { "]" });
            }
            YamlStyle::Block => {
                self.at = line_end(self.text, self.at);
                while let Some(line) = next_line(self.text, self.at) {
                    let indent = indentation(self.text, line).len();
                    if indent <= column || !self.text[line + indent..].starts_with('#') {
                        break;
                    }
                    self.at = line_end(self.text, line);
                }
            }
            _ => {}
        }
        self.nodes[id].end = self.at;
    }
}
