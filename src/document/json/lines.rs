//! JSON Lines as the text of one array, and back. Lines that are not edited keep their bytes.

use alloc::string::String;
use core::ops::Range;

use serde::de::IgnoredAny;
use serde_json::Deserializer;

use crate::document::report::error::{DocumentError, DocumentErrorKind};
use crate::document::report::position::Position;

const BREAKS: [char; 2] = ['\n', '\r'];

#[derive(Clone)]
pub(super) struct LineLayout {
    line_break: &'static str,
    /// The white space after the last value, which is all the text if it has no value.
    ending: String,
    was_empty: bool,
    /// False for a file of indented values, in which a new value may have several lines too.
    has_one_line_each: bool,
}

impl LineLayout {
    /// Puts commas between the values of `text`, and brackets around them.
    pub fn join(
        text: &str,
        explain: fn(&serde_json::Error, &str) -> DocumentError,
    ) -> Result<(String, Self), DocumentError> {
        let (mut array, mut has_one_line_each) = (String::from("["), true);
        let (mut values, mut end) = (Deserializer::from_str(text).into_iter::<IgnoredAny>(), 0);
        while let Some(value) = values.next() {
            value.map_err(|error| explain(&error, text))?;
            let start = skip_white_space(text, end);
            if end > 0 && !text[end..start].contains(BREAKS) {
                let cause = "a second value stands on this line; JSON Lines has one on each".into();
                return Err(DocumentErrorKind::Syntax(cause).at(Position::of(text, start)));
            }
            array.extend([if end > 0 { "," } else { "" }, &text[end..values.byte_offset()]]);
            end = values.byte_offset();
            has_one_line_each &= !text[start..end].contains(BREAKS);
        }
        let line_break = if text.contains("\r\n") { "\r\n" } else { "\n" };
        let (ending, was_empty) = (text[end..].into(), end == 0);
        Ok((array + "]", Self { line_break, ending, was_empty, has_one_line_each }))
    }

    /// Reverses [`join`](Self::join), on an array that may have been edited.
    pub fn split(&self, array: &str) -> Result<String, DocumentError> {
        if !array.starts_with('[') {
            let cause = "all the lines together must stay an array".into();
            return Err(DocumentErrorKind::Unwritable(cause).into());
        }
        let (mut text, mut end) = (String::with_capacity(array.len()), 1);
        while let Some(element) = next_element(array, end) {
            let gap = array[end..element.start].replace(',', "");
            text += if text.is_empty() || gap.contains(BREAKS) { &gap } else { self.line_break };
            self.push_value(&mut text, &array[element.clone()]);
            end = element.end;
        }
        Ok(match (text.is_empty(), self.was_empty) {
            (true, false) => text,
            (false, true) => text + self.line_break,
            _ => text + &self.ending,
        })
    }

    /// A line break in JSON is never inside a string, so it can simply be left out.
    fn push_value(&self, text: &mut String, value: &str) {
        if !self.has_one_line_each {
            return text.push_str(value);
        }
        let space = if value.contains("\": ") { " " } else { "" };
        for line in value.split(BREAKS).map(str::trim_ascii) {
            text.extend([line, if line.ends_with(',') { space } else { "" }]);
        }
    }
}

fn skip_white_space(text: &str, at: usize) -> usize {
    text.len() - text[at..].trim_ascii_start().len()
}

/// The element of a valid array that follows the offset `at`.
fn next_element(array: &str, at: usize) -> Option<Range<usize>> {
    let at = skip_white_space(array, at);
    let start = skip_white_space(array, at + usize::from(array[at..].starts_with(',')));
    let mut values = Deserializer::from_str(&array[start..]).into_iter::<IgnoredAny>();
    values.next()?.ok()?;
    Some(start..start + values.byte_offset())
}
