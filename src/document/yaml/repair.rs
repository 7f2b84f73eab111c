//! Two things that people's YAML has and the parser refuses: a surrogate pair among the escapes of a
//! string, and a closing bracket that is not indented past its key.
//!
//! Only the parser knows where these are syntax and where they are text. So a first pass masks all
//! of them, to learn which are inside which kind of scalar. Only those that are syntax are then
//! repaired. Lines keep their numbers.

use alloc::format;
use alloc::string::String;
use alloc::vec::Vec;
use core::ops::Range;

use saphyr_parser::{Event, Parser, ScalarStyle, ScanError};

use super::locate::Locator;
use crate::document::layout::lines::{indentation, line_end, next_line};
use crate::document::report::error::{DocumentError, DocumentErrorKind};
use crate::document::report::mistake::advice_on_pasted_text;
use crate::document::report::position::Position;

const PAIR_LENGTH: usize = r"\ud83d\ude00".len();
const MAX_PADDING: usize = 256;

#[derive(Clone, Copy)]
enum Repair {
    SurrogatePair(char),
    Bracket,
}

/// The text to parse instead of `text`, unless it has nothing to repair.
pub fn repaired(text: &str, max_depth: usize) -> Option<Result<String, DocumentError>> {
    let (mut repairs, padding) = brackets(text);
    repairs.extend(
        text.match_indices(r"\u")
            .filter_map(|(at, _)| Some((at, Repair::SurrogatePair(pair_at(text, at)?)))),
    );
    repairs.sort_unstable_by_key(|&(at, _)| at);
    if repairs.is_empty() {
        return None;
    }
    let hidden = rewritten(text, &repairs, padding, |_| r"\u0000\u0000".into());
    let scalars = match scalars(text, &hidden, max_depth) {
        Ok(scalars) => scalars,
        Err(error) => return Some(Err(explain(&error, text, &hidden))),
    };
    repairs.retain(|&(at, repair)| {
        let around = scalars.get(scalars.partition_point(|(range, _)| range.end <= at));
        let style = around.filter(|(range, _)| range.contains(&at)).map(|(_, style)| *style);
        match repair {
            Repair::SurrogatePair(_) => style == Some(ScalarStyle::DoubleQuoted),
            Repair::Bracket => style.is_none(),
        }
    });
    Some(Ok(rewritten(text, &repairs, padding, |c| format!(r"\U{:08X}", u32::from(c)))))
}

/// The parser's error about `parsed`, placed in the `text` that it was made from.
pub fn explain(error: &ScanError, text: &str, parsed: &str) -> DocumentError {
    let (line, column) = (error.marker().line(), error.marker().col() + 1);
    let indent = |text: &str| {
        let start = (1..line).try_fold(0, |at, _| next_line(text, at));
        start.map_or(0, |at| indentation(text, at).len())
    };
    let column = (column + indent(text)).saturating_sub(indent(parsed)).max(1);
    let cause = format!("invalid YAML: {}{}", error.info(), advice_on_pasted_text(text, line));
    DocumentErrorKind::Syntax(cause).at(Position { line, column })
}

/// Each closing bracket that starts a line, and a column that lies past every key.
fn brackets(text: &str) -> (Vec<(usize, Repair)>, usize) {
    let (mut repairs, mut deepest, mut previous) = (Vec::new(), 0, "");
    for start in core::iter::successors(Some(0), |&at| next_line(text, at)) {
        let line = &text[start..line_end(text, start)];
        let content = line.trim_start_matches(' ');
        if content.starts_with([']', '}']) && !opens_block_scalar(previous) {
            repairs.push((start + line.len() - content.len(), Repair::Bracket));
        }
        deepest = deepest.max(line.len() - line.trim_start_matches([' ', '-', '?', ':']).len());
        previous = if content.is_empty() { previous } else { line };
    }
    (repairs, MAX_PADDING.min(deepest + 2))
}

/// A block scalar's first line sets its indentation, so that one must not move.
fn opens_block_scalar(line: &str) -> bool {
    let last = line.split_ascii_whitespace().take_while(|word| !word.starts_with('#')).last();
    let header = last.and_then(|word| word.strip_prefix(['|', '>']));
    header.is_some_and(|rest| rest.bytes().all(|byte| matches!(byte, b'+' | b'-' | b'1'..=b'9')))
}

fn pair_at(text: &str, at: usize) -> Option<char> {
    let unit = |at: usize| {
        let digits = text.get(at..at + PAIR_LENGTH / 2)?.strip_prefix(r"\u")?;
        u16::from_str_radix(digits, 16).ok()
    };
    let decoded = char::decode_utf16([unit(at)?, unit(at + PAIR_LENGTH / 2)?]).next()?.ok()?;
    let backslashes = text[..at].bytes().rev().take_while(|&byte| byte == b'\\').count();
    (decoded.len_utf16() == 2 && backslashes % 2 == 0).then_some(decoded)
}

fn rewritten(
    text: &str,
    repairs: &[(usize, Repair)],
    padding: usize,
    escape: fn(char) -> String,
) -> String {
    let (mut out, mut copied) = (String::with_capacity(text.len()), 0);
    for &(at, repair) in repairs {
        let (new, length) = match repair {
            Repair::SurrogatePair(c) => (escape(c), PAIR_LENGTH),
            Repair::Bracket => (" ".repeat(padding), 0),
        };
        out.extend([&text[copied..at], &new]);
        copied = at + length;
    }
    out + &text[copied..]
}

/// The range and the style of each scalar. It stops where the nesting is too deep, which the reader
/// then reports.
fn scalars(
    text: &str,
    hidden: &str,
    max_depth: usize,
) -> Result<Vec<(Range<usize>, ScalarStyle)>, ScanError> {
    let (mut locator, mut scalars) = (Locator::new(text), Vec::new());
    for event in Parser::new_from_str(hidden) {
        let (event, _) = event?;
        locator.pass(&event);
        if locator.depth() > max_depth {
            break;
        }
        if let Event::Scalar(_, style, ..) = event {
            scalars.push((locator.last_scalar.clone(), style));
        }
    }
    Ok(scalars)
}
