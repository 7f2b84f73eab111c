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

use gap::{Gap, LINE_BREAKS, RemovedAt};
use serde_json::Value;
use style::{SourceLayout, Style, first_line_break};

use super::draft::container::Part;
use super::draft::{Draft, Origin};
use super::error::TextErrorKind;
use super::scan::index::IndexedText;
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
    Between(Box<Between<'d, 't>>, Rc<SourceContainer>),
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
    span: Range<usize>,
    /// How many children in `span` were removed.
    removed_count: usize,
    inserted: Vec<NewChild<'d, 't>>,
}

/// Consecutive new children that remain to be written.
struct Siblings<'d, 't> {
    children: vec::IntoIter<NewChild<'d, 't>>,
    /// The gap before the next of them, and the gap after the last.
    gaps: (String, String),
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

/// Passes the text of `root`, a draft of `source`, to `sink` a piece at a time. The cost of that may
/// be `free_bytes` plus [`Limit::CopyBytes`].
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
            Some(Task::Between(between, container)) => printer.between(*between, &container),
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
            self.siblings(children, gaps, Rc::clone(&inner), inner);
        }
        self.write(close);
    }

    fn siblings(
        &mut self,
        children: Vec<NewChild<'d, 't>>,
        gaps: (String, String),
        style: Rc<Style>,
        child_style: Rc<Style>,
    ) {
        let siblings = Siblings { children: children.into_iter(), gaps, style, child_style };
        self.planned.push(Task::Siblings(Box::new(siblings)));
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
        children.for_each_part(&mut |part| {
            let (kept, ordinals) = match &part {
                Part::New(name, child) => return inserted.push((*name, *child)),
                Part::Untouched { span, ordinals } => (span.clone(), ordinals.clone()),
                Part::InSlot(slot, ..) => {
                    (slot.child.name.start..slot.child.value.end, slot.ordinal..slot.ordinal + 1)
                }
            };
            self.plan_between(
                end..kept.start,
                ordinals.start - next_ordinal,
                &mut inserted,
                &container,
            );
            (end, next_ordinal) = (kept.end, ordinals.end);
            let Part::InSlot(slot, new_name, child) = part else { return self.copy(kept) };
            match new_name {
                Some(name) => self.write(Value::from(name).to_string()),
                None => self.copy(slot.child.name.clone()),
            }
            self.copy(slot.child.name.end..slot.child.value.start);
            self.planned.push(Task::InPlaceOf(
                slot.child.value.clone(),
                child,
                Some(Rc::clone(&container)),
            ));
        });
        self.plan_between(
            end..span.end - 1,
            children.original_len - next_ordinal,
            &mut inserted,
            &container,
        );
        self.copy(span.end - 1..span.end);
    }

    fn plan_between(
        &mut self,
        span: Range<usize>,
        removed_count: usize,
        inserted: &mut Vec<NewChild<'d, 't>>,
        container: &Rc<SourceContainer>,
    ) {
        if removed_count == 0 && inserted.is_empty() {
            return self.copy(span);
        }
        let between = Between { span, removed_count, inserted: mem::take(inserted) };
        self.planned.push(Task::Between(Box::new(between), Rc::clone(container)));
    }

    fn between(&mut self, between: Between<'d, 't>, container: &Rc<SourceContainer>) {
        let is_first = between.span.start == container.start + 1;
        let is_last = matches!(self.layout.source.as_bytes()[between.span.end], b']' | b'}');
        let gap = self.join_gaps(&between, container.start, is_first, is_last);
        if between.inserted.is_empty() {
            return self.write(gap);
        }
        let style = self.style(Some(container));
        let gaps = match (is_first, is_last) {
            (_, false) => Gap(&gap).split_before_child(&style.separator),
            (false, true) => Gap(&gap).split_after_last_child(&style.separator),
            (true, true) => return self.fill_empty(Gap(&gap), between.inserted, style, container),
        };
        let child_style = container.child_style.get_or_init(|| {
            let first = self.layout.text.children(container.start).next();
            let element = first.filter(|child| child.name.is_empty());
            let like = element.and_then(|element| self.layout.style_like(element.value, &style));
            like.map_or_else(|| Rc::clone(&style), Rc::new)
        });
        self.siblings(between.inserted, gaps, style, Rc::clone(child_style));
    }

    /// The one gap that is left of `between` without its removed children. The flags say whether it
    /// reaches the opening and the closing bracket.
    fn join_gaps(
        &self,
        between: &Between<'_, '_>,
        container: usize,
        is_first: bool,
        is_last: bool,
    ) -> String {
        let (source, span) = (self.layout.source, &between.span);
        let mut removed = self
            .layout
            .text
            .children_from(container, span.start)
            .take(between.removed_count)
            .peekable();
        let mut gap = String::from(
            &source[span.start..removed.peek().map_or(span.end, |child| child.name.start)],
        );
        // Two things keep a long run of removals linear. The start of the gap, up to its last
        // comment, can no longer change and is set aside. And while the gap has no comment, its line
        // breaks are counted only when it changes.
        let (mut finished, mut line_breaks, mut ends_in_comma) = (String::new(), None, false);
        while let Some(child) = removed.next() {
            let next = removed.peek().map(|next| next.name.start);
            let after = Gap(&source[child.value.end..next.unwrap_or(span.end)]);
            let removed_at = match (is_first, is_last && next.is_none()) {
                (_, true) => RemovedAt::End,
                (true, false) => RemovedAt::Start,
                (false, false) => RemovedAt::Middle,
            };
            ends_in_comma = after.comma().is_some();
            if line_breaks.is_some_and(|count| after.is_dropped_by_join(count, removed_at)) {
                continue;
            }
            gap = Gap(&gap).join(after, removed_at, !finished.is_empty());
            if Gap(&gap).has_comment() {
                let (comments, space) = Gap(&gap).split_off_final_space();
                finished += comments;
                gap = space.into();
            }
            line_breaks = finished.is_empty().then(|| Gap(&gap).line_breaks().count());
        }
        let gap = finished + &gap;
        // Before the closing bracket, a comma stays only if there was a trailing one.
        if between.removed_count == 0 || !is_last || (ends_in_comma && !is_first) {
            return gap;
        }
        let gap = Gap(&gap).without_comma();
        // An indented container that is emptied becomes `[]` or `{}`, as a formatter would write it.
        if is_first && Gap(&gap).blank_last_line() == Some(&gap) { String::new() } else { gap }
    }

    /// Plans new children for a container that has no others, and only `gap` between its brackets.
    fn fill_empty(
        &mut self,
        gap: Gap<'_>,
        children: Vec<NewChild<'d, 't>>,
        own_style: Rc<Style>,
        container: &SourceContainer,
    ) {
        let outer = self.style(container.parent.as_ref());
        let (comments, closing) = gap.split_off_final_space();
        let (gaps, style) = match Gap(closing).last_line() {
            _ if gap.0.is_empty() => (gaps_inside_brackets(&outer, &own_style), own_style),
            Some(line) => {
                let line = [line, self.layout.indent_unit()].concat();
                let indent = line.trim_start_matches(LINE_BREAKS).into();
                let style = Style { separator: [",", &line].concat(), indent, ..*outer };
                (([comments, &line].concat(), closing.into()), Rc::new(style))
            }
            None => ((gap.0.into(), closing.into()), Rc::new(outer.on_one_line())),
        };
        self.siblings(children, gaps, Rc::clone(&style), style);
    }
}

/// The gaps after the opening and before the closing bracket, in a container that had none.
fn gaps_inside_brackets(outer: &Style, inner: &Style) -> (String, String) {
    let line = |style: &Style| inner.line_break().map(|end| [end, &style.indent].concat());
    (line(inner).unwrap_or_default(), line(outer).unwrap_or_default())
}
