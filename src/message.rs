//! Input quoted in a message: short, and safe to print on a terminal.

use alloc::string::{String, ToString};
use core::fmt::{self, Display, Write};
use core::ops::Range;

use serde_json::Value;

/// Characters kept at each end of a long text.
const KEPT: usize = 100;

/// Text with its control characters escaped and, if it is long, its middle left out.
pub(crate) struct Shown<'a>(pub &'a str);

impl Display for Shown<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let head = self.0.char_indices().nth(KEPT);
        let tail = self.0.char_indices().nth_back(KEPT);
        match (head, tail) {
            (Some((head, _)), Some((tail, _))) if head < tail => {
                write_escaped(f, &self.0[..head])?;
                f.write_char('…')?;
                write_escaped(f, &self.0[tail..])
            }
            _ => write_escaped(f, self.0),
        }
    }
}

fn write_escaped(f: &mut fmt::Formatter<'_>, text: &str) -> fmt::Result {
    text.chars().try_for_each(|c| {
        let reorders_text = matches!(c, '\u{202a}'..='\u{202e}' | '\u{2066}'..='\u{2069}');
        if c.is_control() || reorders_text {
            write!(f, "{}", c.escape_default())
        } else {
            f.write_char(c)
        }
    })
}

/// A pointer in a sentence. The empty pointer, which would be invisible, displays as "the root".
pub(crate) struct At<'a>(pub &'a str);

impl Display for At<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.0 {
            "" => f.write_str("the root"),
            text => Shown(text).fmt(f),
        }
    }
}

/// Two indented lines: `text`, and carets under `span`.
pub(crate) fn underline(text: &str, span: Range<usize>) -> String {
    let before = Shown(&text[..span.start]).to_string();
    let marked = Shown(&text[span.clone()]).to_string();
    alloc::format!(
        "  {before}{marked}{}\n  {}{}",
        Shown(&text[span.end..]),
        " ".repeat(before.chars().count()),
        "^".repeat(marked.chars().count().max(1)),
    )
}

/// How many characters of a value a message shows.
const PREVIEW: usize = 80;

/// The start of `value`, as compact JSON. Stopping there also bounds the recursion of `Display`.
pub(crate) fn preview(value: &Value) -> String {
    struct TruncatingWriter {
        text: String,
        room: usize,
    }

    impl Write for TruncatingWriter {
        fn write_str(&mut self, more: &str) -> fmt::Result {
            more.chars().try_for_each(|c| {
                self.room = self.room.checked_sub(1).ok_or(fmt::Error)?;
                self.text.write_char(c)
            })
        }
    }

    let mut start = TruncatingWriter { text: String::new(), room: PREVIEW };
    if write!(start, "{value}").is_err() {
        start.text.push('…');
    }
    Shown(&start.text).to_string()
}
