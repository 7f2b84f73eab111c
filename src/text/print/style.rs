//! How new text is laid out: as its neighbours are.

use alloc::string::String;
use core::cell::OnceCell;
use core::ops::Range;

use super::gap::Gap;
use crate::text::scan::index::{Child, Indexed};
use crate::text::scan::lex::peek;

/// How the children of one container are set apart.
#[derive(Clone)]
pub(crate) struct Style {
    /// With its comma.
    pub separator: String,
    pub colon: &'static str,
    /// Of the line that a child is on.
    pub indent: String,
    /// Inside the braces of a new object that stands on one line.
    pub padding: &'static str,
}

impl Style {
    /// The line end before each child, if they have lines of their own.
    pub fn line_end(&self) -> Option<&str> {
        Some(Gap(&self.separator).last_line()?.trim_end_matches([' ', '\t']))
    }

    pub fn on_one_line(&self) -> Self {
        let separator = if self.colon.ends_with(' ') { ", " } else { "," };
        Self { separator: separator.into(), ..self.clone() }
    }

    /// The style of a new container that is one of these children.
    pub fn nested(&self, habits: &Habits<'_>) -> Self {
        let Some(line_end) = self.line_end() else { return self.clone() };
        let indent = [&self.indent, habits.indent_unit()].concat();
        Self { separator: [",", line_end, &indent].concat(), indent, ..*self }
    }
}

/// What the text shows of its author's ways. It is only looked at when something new is written.
pub(crate) struct Habits<'t> {
    /// With its comments.
    pub source: &'t str,
    pub text: &'t Indexed<'t>,
    indent_unit: OnceCell<&'t str>,
    outermost: OnceCell<Style>,
}

impl<'t> Habits<'t> {
    pub fn new(source: &'t str, text: &'t Indexed<'t>) -> Self {
        Self { source, text, indent_unit: OnceCell::new(), outermost: OnceCell::new() }
    }

    /// How much further in than the root the first indented line is.
    pub fn indent_unit(&self) -> &'t str {
        self.indent_unit.get_or_init(|| {
            let (root, json) = (self.text.root.clone(), self.text.json);
            let base = self.indent_at(root.start);
            let mut lines =
                json[root].split(['\n', '\r']).skip(1).filter(|line| !line.trim_ascii().is_empty());
            let indent = |line: &str| {
                leading_blanks(&self.source[line.as_ptr().addr() - json.as_ptr().addr()..])
            };
            let unit = lines
                .find_map(|line| indent(line).strip_prefix(base).filter(|unit| !unit.is_empty()));
            // Children at the margin are a habit too.
            unit.unwrap_or(if self.text.children(self.text.root.start).next().is_some() {
                ""
            } else {
                "  "
            })
        })
    }

    /// The indentation of the line that `at` is on.
    pub fn indent_at(&self, at: usize) -> &'t str {
        leading_blanks(
            &self.source[self.source[..at].rfind(['\n', '\r']).map_or(0, |end| end + 1)..at],
        )
    }

    /// The style that the root would have as a child.
    pub fn outermost(&self) -> &Style {
        self.outermost.get_or_init(|| {
            let (root, bytes) = (self.text.root.clone(), self.text.json.as_bytes());
            let (mut at, mut colon, mut comma) = (root.start, None, None);
            // The first colon tells, or else the first comma.
            while at < root.end && colon.is_none() {
                let is_spaced = || bytes.get(at + 1).is_some_and(u8::is_ascii_whitespace);
                match bytes[at] {
                    b'"' => at += self.text.string_at(at).len() - 1,
                    b':' => colon = Some(is_spaced()),
                    b',' => comma = comma.or_else(|| Some(is_spaced())),
                    _ => {}
                }
                at += 1;
            }
            let line_end = first_line_end(&self.text.json[root.clone()]);
            let is_spaced = colon.or(comma).unwrap_or(line_end.is_some());
            let indent = self.indent_at(root.start);
            let separator = match line_end {
                Some(line_end) => [",", line_end, indent].concat(),
                None => if is_spaced { ", " } else { "," }.into(),
            };
            Style {
                separator,
                colon: if is_spaced { ": " } else { ":" },
                indent: indent.into(),
                padding: "",
            }
        })
    }

    /// The style of the container at `start`, by its first two children, or else by its parent.
    pub fn style_of(&self, start: usize, parent: &Style) -> Style {
        let mut children = self.text.children(start);
        let Some(first) = children.next() else { return parent.nested(self) };
        let colon = self.colon_of(&first).unwrap_or(parent.colon);
        let opening = Gap(&self.source[start + 1..first.name.start]);
        let separator = match (children.next(), opening.last_line()) {
            (Some(second), _) => {
                Gap(&self.source[first.value.end..second.name.start]).as_separator()
            }
            (None, Some(line)) => [",", line].concat(),
            (None, None) if parent.line_end().is_none() && first.name.is_empty() => {
                parent.separator.clone()
            }
            (None, None) => Style { colon, ..parent.clone() }.on_one_line().separator,
        };
        let line = Gap(&separator).last_line().or(opening.last_line());
        let indent = line.map_or(&*parent.indent, |line| line.trim_start_matches(['\n', '\r']));
        let padding = self.padding_of(start).unwrap_or(parent.padding);
        Style { indent: indent.into(), separator, colon, padding }
    }

    /// The style for a container that takes after the one at `model`, among children of `style`.
    pub fn style_like(&self, model: Range<usize>, style: &Style) -> Option<Style> {
        let json = &self.text.json[model.clone()];
        let inside = json.strip_prefix(['[', '{'])?.trim_ascii_start();
        if inside.len() == 1 {
            return None;
        }
        let padding = self.padding_of(model.start).unwrap_or(style.padding);
        let opening = Gap(&json[1..json.len() - inside.len()]);
        match (style.line_end(), first_line_end(opening.0)) {
            // As in `[{`, where a container has lines though the children around it have none.
            (None, Some(line_end)) => {
                let indent = self.indent_at(model.end - 1);
                let separator = [",", line_end, indent].concat();
                Some(Style { separator, indent: indent.into(), padding, ..*style })
            }
            (None, None) => Some(Style { padding, ..style.clone() }),
            (Some(_), _) => {
                first_line_end(json).is_none().then(|| Style { padding, ..style.on_one_line() })
            }
        }
    }

    /// Of the container at `start`, if it is an object with a member on its first line.
    fn padding_of(&self, start: usize) -> Option<&'static str> {
        match self.source.as_bytes()[start..] {
            [b'{', b' ', b'"', ..] => Some(" "),
            [b'{', b'"', ..] => Some(""),
            _ => None,
        }
    }

    /// The comments after the value at `span`, if its child has the line to itself.
    pub fn remark(&self, span: Range<usize>) -> Option<String> {
        let (json, mut end) = (self.text.json, span.end);
        if peek(json.as_bytes(), &mut end)? == b',' {
            end += 1;
            peek(json.as_bytes(), &mut end);
        }
        let remark = Gap(&self.source[span.end..end]).remark()?;
        let line = self.source[..span.start].rfind(['\n', '\r'])? + 1;
        let first = line + leading_blanks(&self.source[line..]).len();
        let is_named = || {
            json[first..].starts_with('"')
                && json[first + self.text.string_at(first).len()..span.start].trim_ascii() == ":"
        };
        (first == span.start || is_named()).then_some(remark)
    }

    fn colon_of(&self, child: &Child) -> Option<&'static str> {
        let (before, after) = self.text.json[child.name.end..child.value.start].split_once(':')?;
        Some(match (before.is_empty(), after.is_empty()) {
            (true, true) => ":",
            (true, false) => ": ",
            (false, true) => " :",
            (false, false) => " : ",
        })
    }
}

fn leading_blanks(line: &str) -> &str {
    &line[..line.len() - line.trim_start_matches([' ', '\t']).len()]
}

/// The first line end in `text`.
pub(super) fn first_line_end(text: &str) -> Option<&'static str> {
    let line = text.split('\n').next()?;
    match line.find('\r') {
        Some(at) if at + 1 == line.len() && line.len() < text.len() => Some("\r\n"),
        Some(_) => Some("\r"),
        None => (line.len() < text.len()).then_some("\n"),
    }
}
