//! Where each node stands in the text.
//!
//! The parser's spans count characters, run into comments and leave out the indicators. So a cursor
//! follows its events through the text instead. No value that is read depends on it.

use std::collections::HashSet;
use std::ops::Range;

use saphyr_parser::{Event, ScalarStyle};

use crate::formats::lines::{
    indentation, line_end, line_start, next_line, skip_comments, starts_line,
};
use crate::formats::tree::ShapeId;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Form {
    Scalar(ScalarStyle),
    Alias,
    Block,
    Flow,
    /// A mapping of one entry without braces, as in `[a: 1]`.
    Pair,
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
pub struct Shape {
    pub form: Form,
    pub parent: Option<ShapeId>,
    pub children: Vec<ShapeId>,
    pub indicator: Indicator,
    pub is_mapping: bool,
    /// Whether its key is `<<`.
    pub is_merged: bool,
    /// The column of the block collection around it.
    pub outer_column: usize,
    /// The start of the key, or the dash.
    pub entry: usize,
    /// The end of the indicator.
    pub lead: usize,
    /// The start of the value, with its anchor and its tag.
    pub start: usize,
    pub anchor: Option<Range<usize>>,
    pub tag: Option<Range<usize>>,
    /// The start of the value proper.
    pub body: usize,
    /// A block collection ends with its last line, and the comments indented under that.
    pub end: usize,
}

impl Shape {
    pub fn is_block_scalar(&self) -> bool {
        matches!(self.form, Form::Scalar(ScalarStyle::Literal | ScalarStyle::Folded))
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

struct Open {
    id: ShapeId,
    column: usize,
    /// The start of the entry whose key has passed.
    entry: Option<usize>,
}

pub struct Locator<'a> {
    text: &'a str,
    at: usize,
    open: Vec<Open>,
    /// Those of the present document.
    anchors: HashSet<&'a str>,
    pub repeated_anchors: usize,
    pub shapes: Vec<Shape>,
    /// Of the latest key or value.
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
            shapes: Vec::new(),
            last_scalar: 0..0,
        }
    }

    pub fn depth(&self) -> usize {
        self.open.len()
    }

    /// Moves past `event`. Returns the shape of a value that starts with it; a key has none.
    pub fn pass(&mut self, event: &Event<'_>) -> Option<ShapeId> {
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

    /// For a token that could as well start a plain scalar.
    fn eat_spaced(&mut self, token: &str) -> bool {
        let after = self.text.as_bytes().get(self.next_token() + token.len());
        after.is_none_or(u8::is_ascii_whitespace) && self.eat(token)
    }

    fn start_document(&mut self, is_explicit: bool) {
        self.anchors.clear();
        while self.eat_spaced("...") || (is_explicit && self.eat("%")) {
            self.at = line_end(self.text, self.at);
        }
        if is_explicit {
            self.eat("---");
        }
    }

    fn node(&mut self, event: &Event<'_>, anchor: usize, has_tag: bool) -> Option<ShapeId> {
        let (entry, indicator) = self.enter();
        let parent = self.open.last();
        let mut shape = Shape {
            form: Form::Alias,
            parent: parent.map(|open| open.id),
            children: Vec::new(),
            indicator: indicator.unwrap_or(Indicator::None),
            is_mapping: matches!(event, Event::MappingStart(..)),
            is_merged: false,
            outer_column: parent.map_or(0, |open| open.column),
            entry,
            lead: self.at,
            start: 0,
            anchor: None,
            tag: None,
            body: 0,
            end: 0,
        };
        let first_token = self.next_token();
        for _ in 0..usize::from(anchor > 0) + usize::from(has_tag) {
            let word = self.word();
            let is_anchor = self.text[word.clone()].starts_with('&');
            self.repeated_anchors +=
                usize::from(is_anchor && !self.anchors.insert(&self.text[word.clone()]));
            *(if is_anchor { &mut shape.anchor } else { &mut shape.tag }) = Some(word);
        }
        let is_blank =
            matches!(event, Event::Scalar(text, ScalarStyle::Plain, ..) if text.is_empty());
        shape.body = if is_blank { self.at } else { self.next_token() };
        shape.start = first_token.min(shape.body);
        self.at = shape.body;
        shape.form = self.body(event, shape.parent);
        shape.end = self.at;
        if shape.parent.is_none() && starts_line(self.text, shape.start) {
            (shape.entry, shape.lead) = (shape.start, shape.start);
        }

        let is_collection = !matches!(shape.form, Form::Scalar(_) | Form::Alias);
        if !is_collection {
            self.last_scalar = shape.body..shape.end;
            indicator?;
        }
        let id = self.shapes.len();
        if let Some(parent) = shape.parent {
            self.shapes[parent].children.push(id);
        }
        if is_collection {
            let column = if shape.form == Form::Block {
                shape.column(self.text)
            } else {
                shape.outer_column
            };
            self.open.push(Open { id, column, entry: None });
        }
        self.shapes.push(shape);
        indicator.map(|_| id)
    }

    /// Moves past what leads to a node. Returns where its entry starts, and no indicator for a key.
    fn enter(&mut self) -> (usize, Option<Indicator>) {
        let Some(open) = self.open.last_mut() else { return (self.at, Some(Indicator::None)) };
        let Shape { form, is_mapping, .. } = self.shapes[open.id];
        if let Some(entry) = open.entry.take() {
            let has_colon = if form == Form::Block { self.eat_spaced(":") } else { self.eat(":") };
            return (entry, Some(if has_colon { Indicator::Colon } else { Indicator::Key }));
        }
        if form == Form::Flow {
            self.eat(",");
        }
        self.at = self.next_token();
        let entry = self.at;
        if is_mapping {
            self.eat_spaced("?");
            self.open.last_mut().into_iter().for_each(|open| open.entry = Some(entry));
            return (entry, None);
        }
        let has_dash = form == Form::Block && self.eat("-");
        (entry, Some(if has_dash { Indicator::Dash } else { Indicator::None }))
    }

    /// An anchor, an alias or a tag.
    fn word(&mut self) -> Range<usize> {
        let start = self.next_token();
        let rest = &self.text[start..];
        let length = match rest.strip_prefix("!<") {
            Some(_) => rest.find('>').map(|at| at + 1),
            None => rest.find([' ', '\t', '\n', '\r', ',', '[', ']', '{', '}']),
        };
        self.at = start + length.unwrap_or(rest.len());
        start..self.at
    }

    fn body(&mut self, event: &Event<'_>, parent: Option<ShapeId>) -> Form {
        match event {
            Event::Scalar(value, style, ..) => {
                match style {
                    ScalarStyle::Plain => self.pass_letters(value),
                    ScalarStyle::SingleQuoted => self.pass_quoted(b'\''),
                    ScalarStyle::DoubleQuoted => self.pass_quoted(b'"'),
                    ScalarStyle::Literal | ScalarStyle::Folded => self.pass_block_scalar(value),
                }
                Form::Scalar(*style)
            }
            Event::Alias(_) => {
                self.word();
                Form::Alias
            }
            Event::SequenceStart(..) if self.eat("[") => Form::Flow,
            Event::MappingStart(..) if self.eat("{") => Form::Flow,
            _ if parent.is_some_and(|id| self.shapes[id].form != Form::Block) => Form::Pair,
            _ => Form::Block,
        }
    }

    /// Without quotes, a scalar's text and its value differ only in white space.
    fn pass_letters(&mut self, value: &str) {
        let is_letter = |c: &char| !matches!(c, ' ' | '\t' | '\n' | '\r');
        if let Some(last) = value.chars().filter(is_letter).count().checked_sub(1) {
            let mut letters = self.text[self.at..].char_indices().filter(|(_, c)| is_letter(c));
            self.at =
                letters.nth(last).map_or(self.text.len(), |(at, c)| self.at + at + c.len_utf8());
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
        self.pass_letters(value);
        let letters = value.trim_end_matches([' ', '\t', '\n']);
        let blank_lines = value[letters.len()..].split_inclusive('\n').count();
        for _ in usize::from(!letters.is_empty())..blank_lines {
            self.at = next_line(self.text, self.at).unwrap_or(self.at);
        }
        self.at = line_end(self.text, self.at);
    }

    fn close(&mut self) {
        let Some(Open { id, column, .. }) = self.open.pop() else { return };
        match self.shapes[id].form {
            Form::Flow => {
                self.eat(",");
                self.eat(if self.shapes[id].is_mapping { "}" } else { "]" });
            }
            Form::Block => {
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
        self.shapes[id].end = self.at;
    }
}
