//! Writing a draft: untouched text is copied, and what is new is laid out as its neighbours are.

mod gap;
pub(super) mod style;

use alloc::borrow::Cow;
use alloc::rc::Rc;
use alloc::string::{String, ToString};
use alloc::vec::Vec;
use core::cell::OnceCell;
use core::mem;
use core::ops::Range;

use serde_json::Value;

use super::draft::container::Part;
use super::draft::{Draft, Origin};
use crate::node::{Node, NodeKind};
use gap::{Gap, Standing};
use style::{Habits, Style, first_line_end};

/// What is still to be written. A list of these takes the place of recursion.
enum Task<'d, 't> {
    Copy(Range<usize>),
    Write(Cow<'static, str>),
    /// A value in its own place, in the container that is `Around` it.
    Kept(&'d Draft<'t>, Around),
    /// A value that is new here, and the style of its neighbours.
    Placed(&'d Draft<'t>, Rc<Style>),
    Shift(Option<Shift>),
}

/// A container of the text, whose style is worked out only if it is needed.
type Around = Option<Rc<Surroundings>>;

struct Surroundings {
    start: usize,
    parent: Around,
    style: OnceCell<Rc<Style>>,
    /// For a new child, which in an array takes after the first.
    child_style: OnceCell<Rc<Style>>,
}

impl Surroundings {
    fn new(start: usize, parent: Around, style: OnceCell<Rc<Style>>) -> Rc<Self> {
        Rc::new(Self { start, parent, style, child_style: OnceCell::new() })
    }
}

/// The change of indentation in a value that was moved.
#[derive(Clone)]
struct Shift {
    from: String,
    to: String,
}

/// Gives `write` the whole text of `root`, in pieces.
pub(super) fn print<'t, E>(
    root: &Draft<'t>,
    habits: &Habits<'t>,
    write: impl FnMut(&str) -> Result<(), E>,
) -> Result<(), E> {
    let span = habits.text.root.clone();
    let mut plan = Plan { habits, tasks: alloc::vec![Task::Copy(0..span.start)] };
    plan.in_place_of(span.clone(), root, &None);
    plan.copy(span.end..habits.source.len());

    let mut output = Output { write, shift: None };
    let mut pending = Vec::new();
    loop {
        pending.extend(plan.tasks.drain(..).rev());
        match pending.pop() {
            None => return Ok(()),
            Some(Task::Copy(span)) => output.put(&habits.source[span])?,
            Some(Task::Write(text)) => output.put(&text)?,
            Some(Task::Shift(shift)) => output.shift = shift,
            Some(Task::Kept(node, around)) => plan.original(node, around),
            Some(Task::Placed(node, style)) => plan.placed(node, style, &output.shift),
        }
    }
}

struct Output<W> {
    write: W,
    shift: Option<Shift>,
}

impl<E, W: FnMut(&str) -> Result<(), E>> Output<W> {
    fn put(&mut self, text: &str) -> Result<(), E> {
        let Some(shift) = &self.shift else { return (self.write)(text) };
        for (number, line) in text.split_inclusive(['\n', '\r']).enumerate() {
            let is_shifted = number > 0 && !line.starts_with(['\n', '\r']);
            (self.write)(&if is_shifted { shift.apply(line) } else { line.into() })?;
        }
        // A text that ends with a line end is followed by a token at the margin.
        if text.ends_with(['\n', '\r']) { (self.write)(&shift.apply("")) } else { Ok(()) }
    }
}

impl Shift {
    fn apply<'a>(&self, line: &'a str) -> Cow<'a, str> {
        line.strip_prefix(&*self.from).map_or(line.into(), |rest| [&self.to, rest].concat().into())
    }
}

/// The tasks for one value, in order.
struct Plan<'h, 'd, 't> {
    habits: &'h Habits<'t>,
    tasks: Vec<Task<'d, 't>>,
}

/// A new member or element.
type Newcomer<'d, 't> = (Option<&'d str>, &'d Draft<'t>);

impl<'d, 't> Plan<'_, 'd, 't> {
    fn copy(&mut self, span: Range<usize>) {
        match self.tasks.last_mut() {
            Some(Task::Copy(last)) if last.end == span.start => last.end = span.end,
            _ => self.tasks.push(Task::Copy(span)),
        }
    }

    fn write(&mut self, text: impl Into<Cow<'static, str>>) {
        self.tasks.push(Task::Write(text.into()));
    }

    /// The recursion ends within the depth of the text.
    fn style(&self, around: &Around) -> Rc<Style> {
        let Some(around) = around else { return Rc::new(self.habits.outermost().clone()) };
        let derive = || Rc::new(self.habits.style_of(around.start, &self.style(&around.parent)));
        Rc::clone(around.style.get_or_init(derive))
    }

    fn child_style(&self, around: &Surroundings, style: &Rc<Style>) -> Rc<Style> {
        Rc::clone(around.child_style.get_or_init(|| {
            let first = self.habits.text.children(around.start).next();
            let element = first.filter(|child| child.name.is_empty());
            let like = element.and_then(|element| self.habits.style_like(element.value, style));
            like.map_or_else(|| Rc::clone(style), Rc::new)
        }))
    }

    /// `node` where the value at `span` stood.
    fn in_place_of(&mut self, span: Range<usize>, node: &'d Draft<'t>, around: &Around) {
        match &node.origin {
            Origin::Text(_, own) if *own == span => {
                self.tasks.push(Task::Kept(node, around.clone()))
            }
            Origin::Scalar(scalar) => self.write(scalar.to_string()),
            _ => {
                let style = self.style(around);
                let style = self.habits.style_like(span, &style).map_or(style, Rc::new);
                self.tasks.push(Task::Placed(node, style));
            }
        }
    }

    fn placed(&mut self, node: &'d Draft<'t>, style: Rc<Style>, outer: &Option<Shift>) {
        let span = match &node.origin {
            Origin::Scalar(scalar) => return self.write(scalar.to_string()),
            Origin::NewArray | Origin::NewObject => return self.new_container(node, &style),
            Origin::Text(_, span) => span.clone(),
        };
        let is_one_line = first_line_end(&self.habits.source[span.clone()]).is_none();
        let from = if is_one_line { &style.indent } else { self.habits.indent_at(span.start) };
        let to =
            outer.as_ref().map_or(style.indent.as_str().into(), |outer| outer.apply(&style.indent));
        self.tasks
            .push(Task::Shift((from != to).then(|| Shift { from: from.into(), to: to.into() })));
        let style = Rc::new(Style { indent: from.into(), ..Style::clone(&style) });
        self.original(node, Some(Surroundings::new(0, None, style.into())));
        self.tasks.push(Task::Shift(outer.clone()));
    }

    fn new_container(&mut self, node: &'d Draft<'t>, style: &Style) {
        let [open, close] = if node.kind() == NodeKind::Array { ["[", "]"] } else { ["{", "}"] };
        let mut children = Vec::new();
        if let Some(container) = node.entered() {
            container.for_each_part(|part| {
                if let Part::New(name, child) = part {
                    children.push((name, child));
                }
            });
        }
        self.write(open);
        if !children.is_empty() {
            let inner = Rc::new(style.nested(self.habits));
            let gaps = match inner.line_end() {
                None if open == "{" => (inner.padding.into(), inner.padding.into()),
                _ => filled(style, &inner),
            };
            self.insert(gaps, &children, &inner, &inner);
        }
        self.write(close);
    }

    fn insert(
        &mut self,
        (before, after): (String, String),
        children: &[Newcomer<'d, 't>],
        style: &Style,
        child_style: &Rc<Style>,
    ) {
        // A moved value brings the comment after it.
        let remarked = |gap: String, remark: Option<String>| match remark {
            Some(remark) => Gap(&gap).with_remark(&remark),
            None => gap,
        };
        let (mut gap, mut remark) = (before, None);
        for &(name, child) in children {
            gap = remarked(gap, remark);
            remark = child.span().and_then(|span| self.habits.remark(span));
            if let Some(name) = name {
                gap.extend([&Value::from(name).to_string(), style.colon]);
            }
            self.write(mem::replace(&mut gap, style.separator.clone()));
            self.tasks.push(Task::Placed(child, Rc::clone(child_style)));
        }
        self.write(remarked(after, remark));
    }

    /// A value of the text, with the edits inside it.
    fn original(&mut self, node: &'d Draft<'t>, parent: Around) {
        let span = node.span().unwrap_or_default();
        let Some(container) = node.entered() else { return self.copy(span) };
        let around = Surroundings::new(span.start, parent, OnceCell::new());
        let mut stretch = Stretch { start: span.start + 1, ordinal: 0, newcomers: Vec::new() };
        let inside = Some(Rc::clone(&around));
        self.copy(span.start..stretch.start);
        container.for_each_part(|part| {
            (stretch.start, stretch.ordinal) = match part {
                Part::New(name, child) => return stretch.newcomers.push((name, child)),
                Part::Untouched { span, ordinals } => {
                    self.between(&mut stretch, span.start, ordinals.start, &around);
                    self.copy(span.clone());
                    (span.end, ordinals.end)
                }
                Part::Kept(slot, child) => {
                    let (start, value) = (slot.child.name.start, slot.child.value.clone());
                    self.between(&mut stretch, start, slot.ordinal, &around);
                    self.copy(start..value.start);
                    self.in_place_of(value.clone(), child, &inside);
                    (value.end, slot.ordinal + 1)
                }
            };
        });
        self.between(&mut stretch, span.end - 1, container.original_len(), &around);
        self.copy(span.end - 1..span.end);
    }

    /// The text up to `end`, where the child number `ordinal` or the closing bracket stands.
    #[inline]
    fn between(
        &mut self,
        stretch: &mut Stretch<'d, 't>,
        end: usize,
        ordinal: usize,
        around: &Rc<Surroundings>,
    ) {
        if ordinal == stretch.ordinal && stretch.newcomers.is_empty() {
            return self.copy(stretch.start..end);
        }
        let is_first = stretch.ordinal == 0;
        let is_last = matches!(self.habits.source.as_bytes()[end], b']' | b'}');
        let left =
            self.without_removed(stretch.start..end, ordinal - stretch.ordinal, around.start);
        if stretch.newcomers.is_empty() {
            return self.write(left);
        }
        let (gap, style) = (Gap(&left), self.style(&Some(Rc::clone(around))));
        let gaps = match (is_first, is_last) {
            (_, false) => gap.split_before_child(&style.separator),
            (false, true) => gap.split_after_child(&style.separator),
            (true, true) => return self.fill(gap, &stretch.newcomers, around),
        };
        let child_style = self.child_style(around, &style);
        self.insert(gaps, &mem::take(&mut stretch.newcomers), &style, &child_style);
    }

    /// What is left of `span` in the container at `container`, without the `count` children in it.
    fn without_removed(&self, span: Range<usize>, count: usize, container: usize) -> String {
        let source = self.habits.source;
        let is_first = span.start == container + 1;
        let is_last = matches!(source.as_bytes()[span.end], b']' | b'}');
        let mut removed =
            self.habits.text.children_from(container, span.start).take(count).peekable();
        let mut left = String::from(
            &source[span.start..removed.peek().map_or(span.end, |child| child.name.start)],
        );
        // Comments that are settled, so that a long run of removals does not read them again.
        let mut settled = String::new();
        let (mut ends_in_comma, mut plain_breaks) = (false, None);
        while let Some(child) = removed.next() {
            let next = removed.peek().map(|next| next.name.start);
            let after = Gap(&source[child.value.end..next.unwrap_or(span.end)]);
            let standing = match (is_first, is_last && next.is_none()) {
                (_, true) => Standing::Last,
                (true, false) => Standing::First,
                (false, false) => Standing::Between,
            };
            ends_in_comma = after.comma().is_some();
            // A long gap that outlives many removals is not read again for each.
            if plain_breaks.is_some_and(|breaks| after.yields_to_plain(breaks, standing)) {
                continue;
            }
            left = Gap(&left).joined(after, standing, !settled.is_empty());
            let cut = Gap(&left).settled_len();
            settled.extend(left.drain(..cut));
            plain_breaks = settled.is_empty().then(|| Gap(&left).breaks().count());
        }
        let left = settled + &left;
        if count == 0 || !is_last || (ends_in_comma && !is_first) {
            return left;
        }
        let left = Gap(&left).without_comma();
        // An indented container that is emptied closes up, as a formatter would write it.
        if is_first && Gap(&left).own_line() == Some(&left) { String::new() } else { left }
    }

    /// Children for a container that has none left.
    fn fill(&mut self, gap: Gap<'_>, children: &[Newcomer<'d, 't>], around: &Rc<Surroundings>) {
        let outer = self.style(&around.parent);
        let (comments, closing) = gap.split_closing();
        let (style, gaps) = match Gap(closing).last_line() {
            _ if gap.0.is_empty() => {
                let style = self.style(&Some(Rc::clone(around)));
                let gaps = filled(&outer, &style);
                (style, gaps)
            }
            Some(line) => {
                let line = [line, self.habits.indent_unit()].concat();
                let indent = line.trim_start_matches(['\n', '\r']).into();
                let style = Style { separator: [",", &line].concat(), indent, ..*outer };
                (Rc::new(style), ([comments, &line].concat(), closing.into()))
            }
            None => (Rc::new(outer.on_one_line()), (gap.0.into(), closing.into())),
        };
        self.insert(gaps, children, &style, &style);
    }
}

/// The text since the last child that stays, and the children that are new in it.
struct Stretch<'d, 't> {
    start: usize,
    /// Of the first original child after `start`.
    ordinal: usize,
    newcomers: Vec<Newcomer<'d, 't>>,
}

/// The gaps inside the brackets of a container that had nothing between them.
fn filled(outer: &Style, inner: &Style) -> (String, String) {
    let line = |style: &Style| inner.line_end().map(|end| [end, &style.indent].concat());
    (line(inner).unwrap_or_default(), line(outer).unwrap_or_default())
}
