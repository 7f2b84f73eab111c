//! Writing a draft as text. Untouched text is copied, and what is new looks like its neighbours.
//!
//! The [`Printer`] works through a stack of [`Task`]s, in place of recursion. A task makes text only
//! when its turn comes, so the output is counted against the limit before more of it is made.
//! `style` infers the indentation and the separators from the original text. `gap` joins and splits
//! the white space, commas and comments between children.

mod gap;
mod style;

use alloc::borrow::Cow;
use alloc::boxed::Box;
use alloc::rc::Rc;
use alloc::string::{String, ToString};
use alloc::vec::{self, Vec};
use core::cell::OnceCell;
use core::mem;
use core::ops::Range;

use gap::{Gap, Gaps, LINE_BREAKS};
use serde_json::Value;
use style::{SourceLayout, Style, first_line_break};

use super::draft::container::{Part, TextSlot};
use super::draft::{Draft, Origin};
use super::error::TextErrorKind;
use super::scan::index::{Child, IndexedText};
use crate::edit::EditError;
use crate::limits::{Limit, Limits};
use crate::node::{Node, NodeKind};

/// What reindenting a line costs beyond its bytes, since very short lines are slow to write.
const REINDENTED_LINE_COST: usize = 8;

/// What remains to be written.
enum Task<'d, 't> {
    /// A range of the source.
    Copy(Range<usize>),
    Write(Cow<'static, str>),
    /// A node, where the value at this range stood.
    InPlaceOf(Range<usize>, &'d Draft<'t>, Parent),
    /// A node that is new in its place, with the style of its neighbours.
    Inserted(&'d Draft<'t>, Rc<Style>),
    Between(Box<Between<'d, 't>>),
    Siblings(Box<Siblings<'d, 't>>),
    /// Applies to all text from here on.
    Reindent(Option<Reindent>),
}

/// A container of the source, whose style is inferred only if something new needs it.
struct SourceContainer {
    /// The offset of its opening bracket.
    start: usize,
    parent: Parent,
    style: OnceCell<Rc<Style>>,
    /// The style for a new child, which in an array is laid out like the first element.
    child_style: OnceCell<Rc<Style>>,
}

/// `None` for the parent of the root.
type Parent = Option<Rc<SourceContainer>>;

/// A new member with its name, or a new element.
type NewChild<'d, 't> = (Option<&'d str>, &'d Draft<'t>);

/// The source between two children that are kept, or such a child and a bracket.
struct Between<'d, 't> {
    container: Rc<SourceContainer>,
    span: Range<usize>,
    /// How many children in `span` were removed.
    removed_count: usize,
    inserted: Vec<NewChild<'d, 't>>,
}

/// Consecutive new children that remain to be written.
struct Siblings<'d, 't> {
    children: vec::IntoIter<NewChild<'d, 't>>,
    /// The gap before the next of them, and the gap after the last.
    gaps: Gaps,
    style: Rc<Style>,
    child_style: Rc<Style>,
}

/// The change of indentation for the lines of a value that was moved or copied.
#[derive(Clone)]
struct Reindent {
    from: String,
    to: String,
}

impl Reindent {
    /// The new start of `line`, and the rest of it.
    fn apply<'a>(&'a self, line: &'a str) -> [&'a str; 2] {
        line.strip_prefix(&*self.from).map_or(["", line], |rest| [&self.to, rest])
    }
}

/// Passes the text of `root`, a draft of `source`, to `sink` a piece at a time. It fails once the
/// bytes that it has written or read for layout exceed `free_bytes` plus [`Limit::CopyBytes`].
pub(super) fn print<'t>(
    root: &Draft<'t>,
    source: &'t str,
    text: &'t IndexedText<'t>,
    limits: &Limits,
    free_bytes: usize,
    sink: impl FnMut(&str) -> Result<(), TextErrorKind>,
) -> Result<(), TextErrorKind> {
    let layout = &SourceLayout::new(source, text);
    let mut printer =
        Printer { layout, limits, free_bytes, sink, reindent: None, planned: Vec::new() };
    printer.copy(0..text.root.start);
    printer.planned.push(Task::InPlaceOf(text.root.clone(), root, None));
    printer.copy(text.root.end..source.len());
    let mut stack = Vec::new();
    loop {
        stack.extend(printer.planned.drain(..).rev());
        match stack.pop() {
            None => return Ok(()),
            Some(Task::Copy(span)) => printer.emit(&source[span])?,
            Some(Task::Write(text)) => printer.emit(&text)?,
            Some(Task::InPlaceOf(span, node, parent)) => printer.in_place_of(span, node, parent),
            Some(Task::Inserted(node, style)) => printer.inserted(node, &style),
            Some(Task::Between(between)) => printer.between(*between),
            Some(Task::Siblings(siblings)) => printer.next_sibling(siblings),
            Some(Task::Reindent(reindent)) => printer.reindent = reindent,
        }
    }
}

struct Printer<'l, 'd, 't, S> {
    layout: &'l SourceLayout<'t>,
    limits: &'l Limits,
    free_bytes: usize,
    sink: S,
    reindent: Option<Reindent>,
    /// The tasks that the current one expands into, in the order of the output.
    planned: Vec<Task<'d, 't>>,
}

impl<'d, 't, S: FnMut(&str) -> Result<(), TextErrorKind>> Printer<'_, 'd, 't, S> {
    /// Reindents `text`, checks the limit, and passes it to the sink.
    fn emit(&mut self, text: &str) -> Result<(), TextErrorKind> {
        let mut write = |piece: &str| {
            self.layout.add_cost(piece.len());
            let counted = self.layout.cost.get().saturating_sub(self.free_bytes);
            let checked = self.limits.check(Limit::CopyBytes, counted);
            checked.map_err(|error| TextErrorKind::Edit(EditError::layout_over_limit(error)))?;
            (self.sink)(piece)
        };
        let Some(reindent) = &self.reindent else { return write(text) };
        // Each line after the first is reindented, unless it is empty. An empty last line is
        // reindented too, since a token follows on it.
        let mut rest = text;
        while let Some(line_break) = rest.find(LINE_BREAKS) {
            let line = rest[line_break..].trim_start_matches(LINE_BREAKS);
            let [indent, line_rest] = reindent.apply(line);
            self.layout.add_cost(REINDENTED_LINE_COST);
            write(&rest[..rest.len() - line.len()])?;
            write(indent)?;
            rest = line_rest;
        }
        write(rest)
    }

    fn copy(&mut self, span: Range<usize>) {
        match self.planned.last_mut() {
            Some(Task::Copy(last)) if last.end == span.start => last.end = span.end,
            _ => self.planned.push(Task::Copy(span)),
        }
    }

    fn write(&mut self, text: impl Into<Cow<'static, str>>) {
        self.planned.push(Task::Write(text.into()));
    }

    /// Counts one use of `style`, since that reads or clones its strings.
    fn counted(&self, style: Rc<Style>) -> Rc<Style> {
        self.layout.add_cost(style.separator.len().max(style.indent.len()));
        style
    }

    /// The style of the children of `container`. It recurses no deeper than the source is nested.
    fn style(&self, container: Option<&Rc<SourceContainer>>) -> Rc<Style> {
        self.counted(match container {
            None => Rc::new(self.layout.root_style().clone()),
            Some(container) => Rc::clone(container.style.get_or_init(|| {
                Rc::new(
                    self.layout.style_of(container.start, &self.style(container.parent.as_ref())),
                )
            })),
        })
    }

    fn in_place_of(&mut self, span: Range<usize>, node: &'d Draft<'t>, parent: Parent) {
        match &node.origin {
            Origin::Text(_, own) if *own == span => self.source_value(node, parent),
            Origin::Scalar(scalar) => self.write(scalar.to_string()),
            _ => {
                let style = self.style(parent.as_ref());
                self.inserted(node, &self.layout.style_like(span, &style).map_or(style, Rc::new));
            }
        }
    }

    fn inserted(&mut self, node: &'d Draft<'t>, style: &Rc<Style>) {
        let span = match &node.origin {
            Origin::Scalar(scalar) => return self.write(scalar.to_string()),
            Origin::NewArray | Origin::NewObject => return self.new_container(node, style),
            Origin::Text(_, span) if !node.kind().is_container() => return self.copy(span.clone()),
            Origin::Text(_, span) => span.clone(),
        };
        // A moved or copied container is laid out as at its old place, and reindented on the way out.
        let style = self.counted(Rc::clone(style));
        let is_one_line = first_line_break(&self.layout.source[span.clone()]).is_none();
        let from = if is_one_line { &style.indent } else { self.layout.indent_at(span.start) };
        let to = self
            .reindent
            .as_ref()
            .map_or(["", &style.indent], |outer| outer.apply(&style.indent))
            .concat();
        self.planned.push(Task::Reindent((from != to).then(|| Reindent { from: from.into(), to })));
        let style = Rc::new(Style { indent: from.into(), ..Style::clone(&style) }).into();
        let parent =
            SourceContainer { start: 0, parent: None, style, child_style: OnceCell::new() };
        self.source_value(node, Some(Rc::new(parent)));
        self.planned.push(Task::Reindent(self.reindent.clone()));
    }

    fn new_container(&mut self, node: &'d Draft<'t>, style: &Style) {
        let [open, close] = if node.kind() == NodeKind::Array { ["[", "]"] } else { ["{", "}"] };
        let mut children = Vec::new();
        if let Some(container) = node.entered() {
            container.for_each_part(&mut |part| {
                if let Part::New(name, child) = part {
                    children.push((name, child));
                }
            });
        }
        self.write(open);
        if !children.is_empty() {
            let inner = self.counted(Rc::new(style.nested(self.layout)));
            let gaps = match inner.line_break() {
                None if open == "{" => (inner.padding.into(), inner.padding.into()),
                _ => gaps_inside_brackets(style, &inner),
            };
            let (children, style) = (children.into_iter(), Rc::clone(&inner));
            self.next_sibling(Box::new(Siblings { children, gaps, style, child_style: inner }));
        }
        self.write(close);
    }

    fn next_sibling(&mut self, mut siblings: Box<Siblings<'d, 't>>) {
        let Siblings { children, gaps, style, child_style } = &mut *siblings;
        let mut before = mem::take(&mut gaps.0);
        let Some((name, child)) = children.next() else { return self.write(before) };
        if let Some(name) = name {
            before += &Value::from(name).to_string();
            before += style.colon;
        }
        self.write(before);
        self.planned.push(Task::Inserted(child, Rc::clone(child_style)));
        let after = if children.len() == 0 { &gaps.1 } else { &style.separator };
        // A moved or copied value brings along the comment after it.
        gaps.0 = match child.span().and_then(|span| self.layout.trailing_comment(span)) {
            Some(comment) => Gap(after).with_trailing_comment(&comment),
            None => after.clone(),
        };
        self.planned.push(Task::Siblings(siblings));
    }

    /// Plans a value of the source, with the edits inside it.
    fn source_value(&mut self, node: &'d Draft<'t>, parent: Parent) {
        let span = node.span().unwrap_or_default();
        let Some(children) = node.entered() else { return self.copy(span) };
        let (style, child_style) = (OnceCell::new(), OnceCell::new());
        let container = Rc::new(SourceContainer { start: span.start, parent, style, child_style });
        // The end of the last kept child, the ordinal after its own, and what was inserted since.
        let (mut end, mut next_ordinal, mut inserted) = (span.start + 1, 0, Vec::new());
        self.copy(span.start..end);
        let mut plan_part = |part: Part<'d, Draft<'t>>| {
            let (kept, ordinals) = match &part {
                Part::New(name, child) => return inserted.push((*name, *child)),
                Part::Untouched { span, ordinals } => (span.clone(), ordinals.clone()),
                Part::InSlot(TextSlot { ordinal, child }, ..) => {
                    (child.name.start..child.value.end, *ordinal..ordinal + 1)
                }
            };
            let (span, removed_count) = (end..kept.start, ordinals.start - next_ordinal);
            (end, next_ordinal) = (kept.end, ordinals.end);
            if removed_count == 0 && inserted.is_empty() {
                self.copy(span);
            } else {
                let (container, inserted) = (Rc::clone(&container), mem::take(&mut inserted));
                let between = Between { container, span, removed_count, inserted };
                self.planned.push(Task::Between(Box::new(between)));
            }
            let Part::InSlot(slot, new_name, child) = part else { return self.copy(kept) };
            let Child { name, value } = slot.child.clone();
            match new_name {
                Some(new_name) => self.write(Value::from(new_name).to_string()),
                None => self.copy(name.clone()),
            }
            self.copy(name.end..value.start);
            self.planned.push(Task::InPlaceOf(value, child, Some(Rc::clone(&container))));
        };
        children.for_each_part(&mut plan_part);
        // The closing bracket ends the last gap, just as a child ends the others.
        let ordinals = children.original_len..children.original_len;
        plan_part(Part::Untouched { span: span.end - 1..span.end, ordinals });
    }

    fn between(&mut self, between: Between<'d, 't>) {
        let Between { container, span, removed_count, inserted } = between;
        let SourceLayout { source, text, .. } = self.layout;
        let is_first = span.start == container.start + 1;
        let is_last = matches!(source.as_bytes()[span.end], b']' | b'}');
        // The gaps around the removed children.
        let (mut gaps, mut start) = (Vec::new(), span.start);
        for child in text.children_from(container.start, start).take(removed_count) {
            gaps.push(Gap(&source[mem::replace(&mut start, child.value.end)..child.name.start]));
        }
        gaps.push(Gap(&source[start..span.end]));
        let gap = Gap::join_all(&gaps, is_first, is_last);
        if inserted.is_empty() {
            return self.write(gap);
        }
        let style = self.style(Some(&container));
        let like_first_element = || {
            let element = text.children(container.start).next().filter(|it| it.name.is_empty());
            let like = element.and_then(|element| self.layout.style_like(element.value, &style));
            like.map_or_else(|| Rc::clone(&style), Rc::new)
        };
        let child_style = Rc::clone(container.child_style.get_or_init(like_first_element));
        let (gaps, style, child_style) = match (is_first, is_last) {
            (_, false) => (Gap(&gap).split_before_child(&style.separator), style, child_style),
            (false, true) => {
                (Gap(&gap).split_after_last_child(&style.separator), style, child_style)
            }
            (true, true) => {
                let (gaps, style) = self.layout_of_empty(Gap(&gap), style, &container.parent);
                (gaps, Rc::clone(&style), style)
            }
        };
        self.next_sibling(Box::new(Siblings {
            children: inserted.into_iter(),
            gaps,
            style,
            child_style,
        }));
    }

    /// The layout of new children in a container that has no others, only `gap` between its brackets.
    fn layout_of_empty(&self, gap: Gap<'_>, own: Rc<Style>, parent: &Parent) -> (Gaps, Rc<Style>) {
        let outer = self.style(parent.as_ref());
        let (comments, closing) = gap.split_off_final_space();
        match Gap(closing).last_line() {
            _ if gap.0.is_empty() => (gaps_inside_brackets(&outer, &own), own),
            Some(line) => {
                let line = [line, self.layout.indent_unit()].concat();
                let indent = line.trim_start_matches(LINE_BREAKS).into();
                let style = Style { separator: [",", &line].concat(), indent, ..*outer };
                (([comments, &line].concat(), closing.into()), Rc::new(style))
            }
            None => ((gap.0.into(), closing.into()), Rc::new(outer.on_one_line())),
        }
    }
}

/// The gaps after the opening and before the closing bracket, in a container that had none.
fn gaps_inside_brackets(outer: &Style, inner: &Style) -> Gaps {
    let line = |style: &Style| inner.line_break().map(|end| [end, &style.indent].concat());
    (line(inner).unwrap_or_default(), line(outer).unwrap_or_default())
}
