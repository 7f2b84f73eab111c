//! Inferring the formatting of the text, so that what is new can look like its neighbours.

use alloc::string::String;
use core::cell::{Cell, OnceCell};
use core::ops::Range;

use super::gap::{BLANKS, Gap, LINE_BREAKS};
use crate::text::scan::index::{Child, IndexedText};
use crate::text::scan::lex::{peek, string_at};

/// How the children of one container are formatted.
#[derive(Clone)]
pub(super) struct Style {
    /// The comma and the white space between two children.
    pub separator: String,
    /// The colon after a name, with the spaces around it.
    pub colon: &'static str,
    /// The indentation of the line that a child is on.
    pub indent: String,
    /// The space, if any, inside the braces of a new object on one line.
    pub padding: &'static str,
}

impl Style {
    /// The line break before each child, if they have lines of their own.
    pub fn line_break(&self) -> Option<&str> {
        let at = self.separator.bytes().rposition(|byte| matches!(byte, b'\n' | b'\r'))?;
        Some(if self.separator[..=at].ends_with("\r\n") {
            "\r\n"
        } else {
            &self.separator[at..=at]
        })
    }

    pub fn on_one_line(&self) -> Self {
        let separator = if self.colon.ends_with(' ') { ", " } else { "," };
        Self { separator: separator.into(), ..self.clone() }
    }

    /// The style of a new container that is one of these children.
    pub fn nested(&self, layout: &SourceLayout<'_>) -> Self {
        let Some(line_break) = self.line_break() else { return self.clone() };
        let indent = [&self.indent, layout.indent_unit()].concat();
        Self { separator: [",", line_break, &indent].concat(), indent, ..*self }
    }
}

/// The original text, and what is inferred from it. Nothing is inferred until something new is
/// written.
pub(super) struct SourceLayout<'t> {
    /// The text with its comments, which are blanked out in `text`.
    pub source: &'t str,
    pub text: &'t IndexedText<'t>,
    indent_unit: OnceCell<&'t str>,
    root_style: OnceCell<Style>,
    /// The bytes that were written so far, or were read or cloned to lay something out. Copies make
    /// the printer do such work many times for one stretch of text, so it counts towards a limit.
    pub cost: Cell<usize>,
}

impl<'t> SourceLayout<'t> {
    pub fn new(source: &'t str, text: &'t IndexedText<'t>) -> Self {
        Self {
            source,
            text,
            indent_unit: OnceCell::new(),
            root_style: OnceCell::new(),
            cost: Cell::new(0),
        }
    }

    pub fn add_cost(&self, bytes: usize) {
        self.cost.set(self.cost.get().saturating_add(bytes));
    }

    /// One level of indentation: what the first indented line has beyond the root's indentation.
    pub fn indent_unit(&self) -> &'t str {
        self.indent_unit.get_or_init(|| {
            let (root, json) = (self.text.root.clone(), self.text.json);
            let base = self.indent_at(root.start);
            let mut lines =
                json[root].split(LINE_BREAKS).skip(1).filter(|line| !line.trim_ascii().is_empty());
            let indent = |line: &str| {
                leading_blanks(&self.source[line.as_ptr().addr() - json.as_ptr().addr()..])
            };
            let unit = lines
                .find_map(|line| indent(line).strip_prefix(base).filter(|unit| !unit.is_empty()));
            // Children that are not indented are a style too. Only an empty root tells nothing.
            unit.unwrap_or(if self.text.children(self.text.root.start).next().is_some() {
                ""
            } else {
                "  "
            })
        })
    }

    /// The indentation of the line that `at` is on.
    pub fn indent_at(&self, at: usize) -> &'t str {
        let line = self.source[..at].rfind(LINE_BREAKS).map_or(0, |end| end + 1);
        self.add_cost(at - line);
        leading_blanks(&self.source[line..at])
    }

    /// The style that the root would have as a child.
    pub fn root_style(&self) -> &Style {
        self.root_style.get_or_init(|| {
            let (root, bytes) = (self.text.root.clone(), self.text.json.as_bytes());
            let (mut at, mut colon, mut comma) = (root.start, None, None);
            // The first colon shows whether the text has spaces, or else the first comma does.
            while at < root.end && colon.is_none() {
                let is_spaced = || bytes.get(at + 1).is_some_and(u8::is_ascii_whitespace);
                match bytes[at] {
                    b'"' => at += string_at(self.text.json, at).len() - 1,
                    b':' => colon = Some(is_spaced()),
                    b',' => comma = comma.or_else(|| Some(is_spaced())),
                    _ => {}
                }
                at += 1;
            }
            let line_break = first_line_break(&self.text.json[root.clone()]);
            let is_spaced = colon.or(comma).unwrap_or(line_break.is_some());
            let indent = self.indent_at(root.start);
            let separator = match line_break {
                Some(line_break) => [",", line_break, indent].concat(),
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

    /// The style of the container at `start`, judged by its first two children. What they do not
    /// show comes from `parent`.
    pub fn style_of(&self, start: usize, parent: &Style) -> Style {
        let mut children = self.text.children(start);
        let Some(first) = children.next() else { return parent.nested(self) };
        let colon = self.colon_of(&first).unwrap_or(parent.colon);
        let opening = Gap(&self.source[start + 1..first.name.start]);
        let separator = match (children.next(), opening.last_line()) {
            (Some(second), _) => {
                Gap(&self.source[first.value.end..second.name.start]).to_separator()
            }
            (None, Some(line)) => [",", line].concat(),
            (None, None) if parent.line_break().is_none() && first.name.is_empty() => {
                parent.separator.clone()
            }
            (None, None) => Style { colon, ..parent.clone() }.on_one_line().separator,
        };
        let line = Gap(&separator).last_line().or(opening.last_line());
        let indent = line.map_or(&*parent.indent, |line| line.trim_start_matches(LINE_BREAKS));
        let padding = self.padding_of(start).unwrap_or(parent.padding);
        Style { indent: indent.into(), separator, colon, padding }
    }

    /// Adjusts `style`, so that a new container among its children looks like the one at `model`: on
    /// one line or on several. `None` means that no adjustment is needed.
    pub fn style_like(&self, model: Range<usize>, style: &Style) -> Option<Style> {
        let json = &self.text.json[model.clone()];
        let inside = json.strip_prefix(['[', '{'])?.trim_ascii_start();
        if inside.len() == 1 {
            return None;
        }
        let padding = self.padding_of(model.start).unwrap_or(style.padding);
        let opening = Gap(&json[1..json.len() - inside.len()]);
        match (style.line_break(), first_line_break(opening.0)) {
            // As in `[{`, where a container has several lines but does not start on one of its own.
            (None, Some(line_break)) => {
                let indent = self.indent_at(model.end - 1);
                let separator = [",", line_break, indent].concat();
                Some(Style { separator, indent: indent.into(), padding, ..*style })
            }
            (None, None) => Some(Style { padding, ..style.clone() }),
            (Some(_), _) => {
                first_line_break(json).is_none().then(|| Style { padding, ..style.on_one_line() })
            }
        }
    }

    /// The padding of the container at `start`, if it is an object with a member on its first line.
    fn padding_of(&self, start: usize) -> Option<&'static str> {
        match self.source.as_bytes()[start..] {
            [b'{', b' ', b'"', ..] => Some(" "),
            [b'{', b'"', ..] => Some(""),
            _ => None,
        }
    }

    /// The comments after the value at `span`, if its member or element has the line to itself.
    pub fn trailing_comment(&self, span: Range<usize>) -> Option<String> {
        let (json, mut end) = (self.text.json, span.end);
        if peek(json.as_bytes(), &mut end)? == b',' {
            end += 1;
            peek(json.as_bytes(), &mut end);
        }
        self.add_cost(end - span.end);
        let comment = Gap(&self.source[span.end..end]).trailing_comment()?;
        let line = self.source[..span.start].rfind(LINE_BREAKS)? + 1;
        self.add_cost(span.start - line);
        let first = line + leading_blanks(&self.source[line..]).len();
        let is_named = || {
            json[first..].starts_with('"')
                && json[first + string_at(json, first).len()..span.start].trim_ascii() == ":"
        };
        (first == span.start || is_named()).then_some(comment)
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
    &line[..line.len() - line.trim_start_matches(BLANKS).len()]
}

/// The first line break in `text`: LF, CRLF or CR.
pub(super) fn first_line_break(text: &str) -> Option<&'static str> {
    let line = text.split('\n').next()?;
    match line.find('\r') {
        Some(at) if at + 1 == line.len() && line.len() < text.len() => Some("\r\n"),
        Some(_) => Some("\r"),
        None => (line.len() < text.len()).then_some("\n"),
    }
}
