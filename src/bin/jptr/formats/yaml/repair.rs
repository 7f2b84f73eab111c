//! Two things that people's YAML has and the parser refuses: a surrogate pair among the escapes of a
//! string, and a closing bracket that is not indented past its key.
//!
//! Only the parser knows where these are syntax and where they are text. So a first pass hides all
//! of them to learn that, and the result mends only the former. Lines keep their numbers.

use std::ops::Range;

use saphyr_parser::{Event, Parser, ScalarStyle, ScanError};

use super::locate::Locator;
use crate::failure::Flaw;
use crate::formats::lines::{Position, indentation, line_end, next_line};
use crate::formats::pasted;

const PAIR_LENGTH: usize = r"\ud83d\ude00".len();
const MAX_PADDING: usize = 256;

#[derive(Clone, Copy)]
enum Spot {
    Pair(char),
    Bracket,
}

/// The text to parse instead of `text`, unless it has nothing to repair.
pub fn repaired(text: &str, max_depth: usize) -> Option<Result<String, Flaw>> {
    let (mut spots, padding) = brackets(text);
    spots.extend(
        text.match_indices(r"\u").filter_map(|(at, _)| Some((at, Spot::Pair(pair_at(text, at)?)))),
    );
    spots.sort_unstable_by_key(|&(at, _)| at);
    if spots.is_empty() {
        return None;
    }
    let hidden = rewritten(text, &spots, padding, |_| r"\u0000\u0000".into());
    let scalars = match scalars(text, &hidden, max_depth) {
        Ok(scalars) => scalars,
        Err(error) => return Some(Err(flaw(&error, text, &hidden))),
    };
    spots.retain(|&(at, spot)| {
        let around = scalars.get(scalars.partition_point(|(range, _)| range.end <= at));
        let style = around.filter(|(range, _)| range.contains(&at)).map(|(_, style)| *style);
        match spot {
            Spot::Pair(_) => style == Some(ScalarStyle::DoubleQuoted),
            Spot::Bracket => style.is_none(),
        }
    });
    Some(Ok(rewritten(text, &spots, padding, |c| format!(r"\U{:08X}", u32::from(c)))))
}

/// The parser's error about `parsed`, placed in the `text` that it was made from.
pub fn flaw(error: &ScanError, text: &str, parsed: &str) -> Flaw {
    let (line, column) = (error.marker().line(), error.marker().col() + 1);
    let indent = |text: &str| {
        let start = (1..line).try_fold(0, |at, _| next_line(text, at));
        start.map_or(0, |at| indentation(text, at).len())
    };
    let column = (column + indent(text)).saturating_sub(indent(parsed)).max(1);
    pasted::explained(
        Position { line, column }.flaw(format!("invalid YAML: {}", error.info())),
        text,
    )
}

/// Each closing bracket that starts a line, and a column that lies past every key.
fn brackets(text: &str) -> (Vec<(usize, Spot)>, usize) {
    let (mut spots, mut deepest, mut previous) = (Vec::new(), 0, "");
    for start in std::iter::successors(Some(0), |&at| next_line(text, at)) {
        let line = &text[start..line_end(text, start)];
        let content = line.trim_start_matches(' ');
        if content.starts_with([']', '}']) && !opens_block_scalar(previous) {
            spots.push((start + line.len() - content.len(), Spot::Bracket));
        }
        deepest = deepest.max(line.len() - line.trim_start_matches([' ', '-', '?', ':']).len());
        previous = if content.is_empty() { previous } else { line };
    }
    (spots, MAX_PADDING.min(deepest + 2))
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
    spots: &[(usize, Spot)],
    padding: usize,
    escape: fn(char) -> String,
) -> String {
    let (mut out, mut copied) = (String::with_capacity(text.len()), 0);
    for &(at, spot) in spots {
        let (new, length) = match spot {
            Spot::Pair(c) => (escape(c), PAIR_LENGTH),
            Spot::Bracket => (" ".repeat(padding), 0),
        };
        out.extend([&text[copied..at], &new]);
        copied = at + length;
    }
    out + &text[copied..]
}

/// Up to where the nesting is too deep, which the reader then reports.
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
