//! Building a tree, and noting where each value and table stands.

use std::ops::Range;

use serde_json::Number;
use toml_edit::visit::{self, Visit};
use toml_edit::{Array, ArrayOfTables, Document, InlineTable, Item, Table, Value};
use typed_json_pointer::Limits;

use crate::failure::Flaw;
use crate::formats::lines::Position;
use crate::formats::pasted;
use crate::formats::tree::{Child, Content, Mark, ShapeId, Tree, max_depth};

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Form {
    Scalar,
    Array,
    InlineTable,
    /// The `a` of `a.b = 1`.
    Dotted,
    /// The `a` of `[a.b]`.
    Implicit,
    /// A table under a header.
    Section,
    /// The array of `[[a]]`.
    Sections,
    Root,
}

impl Form {
    /// Whether it stands after a `=`.
    pub fn is_value(self) -> bool {
        matches!(self, Self::Scalar | Self::Array | Self::InlineTable)
    }

    /// Whether it is written with headers.
    pub fn has_headers(self) -> bool {
        matches!(self, Self::Implicit | Self::Section | Self::Sections)
    }
}

pub struct Shape {
    pub form: Form,
    /// A value's text. For a section, only the start counts, which is that of its header.
    pub span: Range<usize>,
    pub children: Vec<ShapeId>,
}

pub struct Parsed {
    pub tree: Tree,
    pub shapes: Vec<Shape>,
}

pub fn parse(text: &str, limits: &Limits) -> Result<Parsed, Flaw> {
    let document = Document::parse(text).map_err(|error| {
        let at = Position::of(text, error.span().map_or(0, |span| span.start));
        pasted::explained(at.flaw(format!("invalid TOML: {}", error.message())), text)
    })?;
    check_depth(&document, text, max_depth(limits))?;
    let mut builder = Builder { text, shapes: Vec::new(), line_starts: Vec::new() };
    let tree = builder.table(document.as_table(), Form::Root);
    Ok(Parsed { tree, shapes: builder.shapes })
}

/// The parser bounds brackets and dotted keys each, but not their product.
fn check_depth(document: &Document<&str>, text: &str, max: usize) -> Result<(), Flaw> {
    let mut gauge = Gauge { room: max, offset: 0, is_exceeded: false };
    gauge.visit_table(document.as_table());
    if gauge.is_exceeded {
        return Err(Position::of(text, gauge.offset).flaw(format!(
            "tables and arrays are nested more than {max} deep; --max-depth raises the limit"
        )));
    }
    Ok(())
}

struct Gauge {
    /// The levels that may still be entered.
    room: usize,
    /// Of the latest container that has a place in the text.
    offset: usize,
    is_exceeded: bool,
}

impl Gauge {
    fn enter(&mut self, span: Option<Range<usize>>, visit: impl FnOnce(&mut Self)) {
        if self.is_exceeded {
            return;
        }
        self.offset = span.map_or(self.offset, |span| span.start);
        self.is_exceeded = self.room == 0;
        if !self.is_exceeded {
            self.room -= 1;
            visit(self);
            self.room += 1;
        }
    }
}

impl Visit<'_> for Gauge {
    fn visit_table(&mut self, table: &Table) {
        self.enter(table.span(), |gauge| visit::visit_table(gauge, table));
    }

    fn visit_inline_table(&mut self, table: &InlineTable) {
        self.enter(table.span(), |gauge| visit::visit_inline_table(gauge, table));
    }

    fn visit_array(&mut self, array: &Array) {
        self.enter(array.span(), |gauge| visit::visit_array(gauge, array));
    }

    fn visit_array_of_tables(&mut self, array: &ArrayOfTables) {
        self.enter(array.span(), |gauge| visit::visit_array_of_tables(gauge, array));
    }
}

impl Parsed {
    /// Where a value's text starts. A table without text of its own starts with its first child.
    pub fn offset(&self, tree: &Tree) -> Option<usize> {
        let mut shape = &self.shapes[tree.origin?];
        while matches!(shape.form, Form::Dotted | Form::Implicit | Form::Sections) {
            shape = &self.shapes[*shape.children.first()?];
        }
        Some(shape.span.start)
    }
}

struct Builder<'a> {
    text: &'a str,
    shapes: Vec<Shape>,
    /// Filled when a position is first needed.
    line_starts: Vec<usize>,
}

impl Builder<'_> {
    fn node(&mut self, form: Form, span: Option<Range<usize>>, content: Content) -> Tree {
        let tree = Tree { origin: Some(self.shapes.len()), ..content.into() };
        let children = tree.children().filter_map(|(_, child)| child.slot).collect();
        self.shapes.push(Shape { form, span: span.unwrap_or_default(), children });
        tree
    }

    fn table(&mut self, table: &Table, form: Form) -> Tree {
        let members =
            table.iter().filter_map(|(name, item)| Some((name.into(), self.item(item)?.into())));
        let content = Content::Object(members.collect());
        self.node(form, table.span(), content)
    }

    fn item(&mut self, item: &Item) -> Option<Tree> {
        Some(match item {
            Item::None => return None,
            Item::Value(value) => self.value(value),
            Item::Table(table) if table.is_dotted() => self.table(table, Form::Dotted),
            Item::Table(table) if table.is_implicit() => self.table(table, Form::Implicit),
            Item::Table(table) => self.table(table, Form::Section),
            Item::ArrayOfTables(tables) => {
                let elements =
                    tables.iter().map(|table| Child::from(self.table(table, Form::Section)));
                let content = Content::Array(elements.collect());
                self.node(Form::Sections, None, content)
            }
        })
    }

    fn value(&mut self, value: &Value) -> Tree {
        let span = value.span().unwrap_or_default();
        let (scalar, mark) = match value {
            Value::Array(elements) => {
                let content =
                    Content::Array(elements.iter().map(|value| self.value(value).into()).collect());
                return self.node(Form::Array, Some(span), content);
            }
            Value::InlineTable(table) => {
                let members =
                    table.iter().map(|(name, value)| (name.into(), self.value(value).into()));
                let content = Content::Object(members.collect());
                let form = if table.is_dotted() { Form::Dotted } else { Form::InlineTable };
                return self.node(form, Some(span), content);
            }
            Value::String(text) => {
                // A string is the same whichever line breaks the file was saved with.
                let source =
                    Some(&self.text[span.clone()]).filter(|source| source.contains("\r\n"));
                let plain =
                    source.and_then(|source| source.replace("\r\n", "\n").parse::<Value>().ok());
                (plain.as_ref().and_then(Value::as_str).unwrap_or(text.value()).into(), None)
            }
            Value::Integer(number) => ((*number.value()).into(), None),
            Value::Boolean(flag) => ((*flag.value()).into(), None),
            Value::Datetime(_) => (self.text[span.clone()].into(), Some(Mark::Typed)),
            Value::Float(_) => self.float(span.clone()),
        };
        Tree { mark, ..self.node(Form::Scalar, Some(span), Content::Scalar(scalar)) }
    }

    /// From the text, so that its digits stay.
    fn float(&mut self, span: Range<usize>) -> (serde_json::Value, Option<Mark>) {
        let digits = self.text[span.clone()].trim_start_matches('+').replace('_', "");
        if let Ok(number) = digits.parse::<Number>() {
            return (number.into(), None);
        }
        if self.line_starts.is_empty() {
            let ends = self.text.match_indices('\n').map(|(at, _)| at + 1);
            self.line_starts = [0].into_iter().chain(ends).collect();
        }
        let line = self.line_starts.partition_point(|&start| start <= span.start);
        let column = self.text[self.line_starts[line - 1]..span.start].chars().count() + 1;
        let spelling =
            if digits.ends_with("nan") { ".nan".into() } else { digits.replace("inf", ".inf") };
        (spelling.into(), Some(Mark::NotFinite(Position { line, column })))
    }
}
