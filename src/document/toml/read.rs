//! Building a tree, and noting where each value and table stands.

use alloc::format;
use alloc::sync::Arc;
use alloc::vec::Vec;
use core::ops::Range;

use toml_edit::visit::{self, Visit};
use toml_edit::{Array, ArrayOfTables, Document, InlineTable, Item, Table, Value};

use crate::document::input::options::ParseOptions;
use crate::document::report::error::{DocumentError, DocumentErrorKind};
use crate::document::report::mistake::advice_on_pasted_text;
use crate::document::report::position::{DocumentName, Position, TextLocation};
use crate::document::tree::scalar::Scalar;
use crate::document::tree::{Annotation, AnnotationKind, Child, NodeId, NodeTable, Spelling, Tree};
use crate::limits::{Limit, Limits};

/// How a value is written.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum TomlStyle {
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

impl TomlStyle {
    /// Whether it stands after a `=`.
    pub fn is_value(self) -> bool {
        matches!(self, Self::Scalar | Self::Array | Self::InlineTable)
    }

    /// Whether it is written with headers.
    pub fn has_headers(self) -> bool {
        matches!(self, Self::Implicit | Self::Section | Self::Sections)
    }
}

pub struct TomlNode {
    pub style: TomlStyle,
    /// A value's text. For a section, only the start counts, which is that of its header.
    pub span: Range<usize>,
    pub children: Vec<NodeId>,
}

impl TomlNode {
    /// How `text` spells this node, if that can be used in another document.
    pub fn spelling(&self, text: &str) -> Option<Spelling> {
        match self.style {
            TomlStyle::Scalar => {
                let text = text[self.span.clone()].replace("\r\n", "\n").into();
                Some(Spelling::Scalar { text, fits_flow: true })
            }
            style => style.is_value().then_some(Spelling::Flow),
        }
    }
}

pub fn parse(
    text: &str,
    options: &ParseOptions,
) -> Result<(Tree, NodeTable<TomlNode>), DocumentError> {
    let document = Document::parse(text).map_err(|error| {
        let at = Position::of(text, error.span().map_or(0, |span| span.start));
        let advice = advice_on_pasted_text(text, at.line);
        DocumentErrorKind::Syntax(format!("invalid TOML: {}{advice}", error.message())).at(at)
    })?;
    check_depth(&document, text, &options.limits)?;
    let (nodes, name) = (NodeTable(Vec::new()), &options.name);
    let mut builder =
        TableReader { text, name, nodes, line_starts: Vec::new(), latest: (0, Position::START) };
    let tree = builder.table(document.as_table(), TomlStyle::Root);
    Ok((tree, builder.nodes))
}

/// The parser bounds the nesting of brackets and the length of dotted keys, but not their product.
fn check_depth(
    document: &Document<&str>,
    text: &str,
    limits: &Limits,
) -> Result<(), DocumentError> {
    let max = limits.get(Limit::Depth);
    let mut check = DepthCheck { room: max, offset: 0, is_exceeded: false };
    check.visit_table(document.as_table());
    let depth = if check.is_exceeded { max + 1 } else { 0 };
    limits
        .check(Limit::Depth, depth)
        .map_err(|error| DocumentErrorKind::Limit(error).at(Position::of(text, check.offset)))
}

struct DepthCheck {
    /// The levels that may still be entered.
    room: usize,
    /// The start of the latest container that has a span in the text.
    offset: usize,
    is_exceeded: bool,
}

impl DepthCheck {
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

impl Visit<'_> for DepthCheck {
    fn visit_table(&mut self, table: &Table) {
        self.enter(table.span(), |check| visit::visit_table(check, table));
    }

    fn visit_inline_table(&mut self, table: &InlineTable) {
        self.enter(table.span(), |check| visit::visit_inline_table(check, table));
    }

    fn visit_array(&mut self, array: &Array) {
        self.enter(array.span(), |check| visit::visit_array(check, array));
    }

    fn visit_array_of_tables(&mut self, array: &ArrayOfTables) {
        self.enter(array.span(), |check| visit::visit_array_of_tables(check, array));
    }
}

/// Where a value's text starts. A table without text of its own starts with its first child.
pub fn offset(nodes: &NodeTable<TomlNode>, id: NodeId) -> Option<usize> {
    let mut node = &nodes[id];
    while matches!(node.style, TomlStyle::Dotted | TomlStyle::Implicit | TomlStyle::Sections) {
        node = &nodes[*node.children.first()?];
    }
    Some(node.span.start)
}

struct TableReader<'a> {
    text: &'a str,
    name: &'a DocumentName,
    nodes: NodeTable<TomlNode>,
    /// Filled when a position is first needed.
    line_starts: Vec<usize>,
    /// The latest offset and its position, from which the next on the same line is counted.
    latest: (usize, Position),
}

impl TableReader<'_> {
    /// Records the node that `tree` was read from.
    fn node(&mut self, style: TomlStyle, span: Option<Range<usize>>, tree: Tree) -> Tree {
        let origin = Some(self.nodes.next_id());
        let children = tree.children().filter_map(|(_, child)| child.slot.node()).collect();
        self.nodes.0.push(TomlNode { style, span: span.unwrap_or_default(), children });
        Tree { origin, ..tree }
    }

    fn table(&mut self, table: &Table, style: TomlStyle) -> Tree {
        let members =
            table.iter().filter_map(|(name, item)| Some((name, Child::original(self.item(item)?))));
        let tree = Tree::object(members);
        self.node(style, table.span(), tree)
    }

    fn item(&mut self, item: &Item) -> Option<Tree> {
        Some(match item {
            Item::None => return None,
            Item::Value(value) => self.value(value),
            Item::Table(table) if table.is_dotted() => self.table(table, TomlStyle::Dotted),
            Item::Table(table) if table.is_implicit() => self.table(table, TomlStyle::Implicit),
            Item::Table(table) => self.table(table, TomlStyle::Section),
            Item::ArrayOfTables(tables) => {
                let elements = tables.iter().map(|table| self.table(table, TomlStyle::Section));
                let tree = Tree::array(elements.map(Child::original));
                self.node(TomlStyle::Sections, None, tree)
            }
        })
    }

    fn value(&mut self, value: &Value) -> Tree {
        let span = value.span().unwrap_or_default();
        let source = &self.text[span.clone()];
        let (scalar, annotation) = match value {
            Value::Array(elements) => {
                let tree =
                    Tree::array(elements.iter().map(|value| Child::original(self.value(value))));
                return self.node(TomlStyle::Array, Some(span), tree);
            }
            Value::InlineTable(table) => {
                let members =
                    table.iter().map(|(name, value)| (name, Child::original(self.value(value))));
                let tree = Tree::object(members);
                let style =
                    if table.is_dotted() { TomlStyle::Dotted } else { TomlStyle::InlineTable };
                return self.node(style, Some(span), tree);
            }
            Value::String(text) => {
                // A string is the same whichever line breaks the file was saved with.
                let with_lf = source.contains("\r\n").then(|| source.replace("\r\n", "\n"));
                let parsed = with_lf.and_then(|source| source.parse::<Value>().ok());
                (
                    Scalar::string(parsed.as_ref().and_then(Value::as_str).unwrap_or(text.value())),
                    None,
                )
            }
            Value::Integer(number) => (Scalar::number(&format!("{}", number.value())), None),
            Value::Boolean(flag) => (Scalar::Bool(*flag.value()), None),
            Value::Datetime(_) => (Scalar::string(source), Some(AnnotationKind::Date)),
            Value::Float(_) => float(source),
        };
        let annotation = annotation.map(|kind| {
            let position = Some(self.position(span.start));
            Arc::new(Annotation {
                kind,
                location: TextLocation { name: self.name.clone(), position },
            })
        });
        self.node(TomlStyle::Scalar, Some(span), Tree { annotation, ..scalar.into() })
    }

    /// Tables are not visited in the order of the text, so the line is found by a binary search.
    fn position(&mut self, offset: usize) -> Position {
        if self.line_starts.is_empty() {
            let ends = self.text.match_indices('\n').map(|(at, _)| at + 1);
            self.line_starts = [0].into_iter().chain(ends).collect();
        }
        let line = self.line_starts.partition_point(|&start| start <= offset);
        let (from, position) = match self.latest {
            (from, position) if position.line == line && from <= offset => (from, position),
            _ => (self.line_starts[line - 1], Position { line, column: 1 }),
        };
        self.latest = (offset, position.advanced(self.text, from, offset));
        self.latest.1
    }
}

/// A float is read from its text, so that its digits stay.
fn float(source: &str) -> (Scalar, Option<AnnotationKind>) {
    let digits = source.trim_start_matches('+').replace('_', "");
    match digits.trim_start_matches('-') {
        "nan" => (Scalar::string(".nan"), Some(AnnotationKind::NotFinite)),
        "inf" => (Scalar::string(&digits.replace("inf", ".inf")), Some(AnnotationKind::NotFinite)),
        _ => (Scalar::number(&digits), None),
    }
}
