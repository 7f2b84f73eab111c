//! Navigating among lines that end in LF, CRLF or CR. Every position is a byte offset.

const BREAKS: [char; 2] = ['\n', '\r'];

fn is_break(byte: &u8) -> bool {
    matches!(byte, b'\n' | b'\r')
}

/// The line break that `text` uses first.
pub fn line_break(text: &str) -> &'static str {
    match text.as_bytes()[line_end(text, 0)..] {
        [b'\r', b'\n', ..] => "\r\n",
        [b'\r', ..] => "\r",
        _ => "\n",
    }
}

pub fn has_break(text: &str) -> bool {
    text.as_bytes().iter().any(is_break)
}

pub fn line_start(text: &str, at: usize) -> usize {
    text.as_bytes()[..at].iter().rposition(is_break).map_or(0, |end| end + 1)
}

/// Where the line's break is, or the end of the text.
pub fn line_end(text: &str, at: usize) -> usize {
    text.as_bytes()[at..].iter().position(is_break).map_or(text.len(), |length| at + length)
}

/// The start of the line after the one that holds `at`.
pub fn next_line(text: &str, at: usize) -> Option<usize> {
    let end = line_end(text, at);
    (end < text.len()).then(|| end + if text[end..].starts_with("\r\n") { 2 } else { 1 })
}

/// The end of the line before the one that holds `at`.
pub fn previous_line_end(text: &str, at: usize) -> Option<usize> {
    let start = line_start(text, at);
    start.checked_sub(if text[..start].ends_with("\r\n") { 2 } else { 1 })
}

/// The indentation of the line that holds `at`.
pub fn indentation(text: &str, at: usize) -> &str {
    let line = &text[line_start(text, at)..];
    &line[..line.len() - line.trim_start_matches([' ', '\t']).len()]
}

/// Whether only spaces and tabs come before `at` on its line.
pub fn starts_line(text: &str, at: usize) -> bool {
    let before = text[..at].trim_end_matches([' ', '\t']);
    before.is_empty() || before.ends_with(BREAKS)
}

/// The text from `at` to the end of its line if that is only spaces and a `#` comment, or else "".
pub fn rest_of_line(text: &str, at: usize) -> &str {
    let rest = text[at..].trim_start_matches([' ', '\t']);
    let is_last = rest.is_empty() || rest.starts_with(['#', '\n', '\r']);
    if is_last { &text[at..line_end(text, at)] } else { "" }
}

/// The first place from `at` on that is neither white space nor in a `#` comment.
pub fn skip_comments(text: &str, mut at: usize) -> usize {
    loop {
        at = match text.as_bytes()[at..] {
            [b' ' | b'\t' | b'\n' | b'\r', ..] => at + 1,
            // A byte-order mark may stand before each document of a YAML stream.
            [0xef, 0xbb, 0xbf, ..] => at + 3,
            [b'#', ..] => line_end(text, at),
            _ => return at,
        };
    }
}

/// The start of the comment lines directly above the line that holds `at`, or of that line if there
/// are none. A comment that is about the whole file, such as a shebang, is not counted.
pub fn start_of_comments_above(text: &str, at: usize) -> usize {
    const FILE_COMMENTS: [&str; 4] = ["#!", "#:", "#cloud-config", "# yaml-language-server:"];
    let mut start = line_start(text, at);
    while let Some(end) = previous_line_end(text, start) {
        let line = text[line_start(text, end)..end].trim_ascii_start();
        if !line.starts_with('#') || FILE_COMMENTS.iter().any(|prefix| line.starts_with(prefix)) {
            break;
        }
        start = line_start(text, end);
    }
    start
}

/// `lines`, in which each line follows its break, without the blank lines at the start.
pub fn without_leading_blank_lines(lines: &str) -> &str {
    let content = lines.len() - lines.trim_ascii_start().len();
    if content == lines.len() {
        ""
    } else {
        &lines[previous_line_end(lines, content).unwrap_or(0)..]
    }
}

/// Whether the last line of `text`, which has no break after it, is blank.
pub fn ends_in_blank_line(text: &str) -> bool {
    starts_line(text, text.len())
}
