//! Spelling values so that YAML 1.1 and 1.2 read the same thing.

use alloc::format;
use alloc::string::String;
use alloc::vec::Vec;
use core::fmt::Write;

use crate::document::tree::scalar::Scalar;
use crate::document::tree::{AnnotationKind, Content, KeyType, Tree};

/// A longer key needs a `?` before it.
const LONGEST_KEY: usize = 1000;

/// The quotes that a string gets if it allows them.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Quotes {
    None,
    Single,
    Double,
}

impl Quotes {
    /// The quotes that `text` starts with.
    pub fn of(text: &str) -> Self {
        match text.as_bytes().first() {
            Some(b'\'') => Self::Single,
            Some(b'"') => Self::Double,
            _ => Self::None,
        }
    }
}

/// Whether a value stands outside or inside brackets, which decides what a plain scalar may hold.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum YamlContext {
    Block,
    Flow,
}

/// A string on one line.
pub fn string(text: &str, quotes: Quotes, context: YamlContext) -> String {
    match quotes {
        _ if text.contains(needs_escape) => double_quoted(text),
        Quotes::None if can_be_plain(text, context) => text.into(),
        Quotes::Single => format!("'{}'", text.replace('\'', "''")),
        _ => double_quoted(text),
    }
}

/// YAML 1.1 takes an exponent only after a point, and with a sign.
pub fn number(json: &str) -> String {
    let Some((mantissa, exponent)) = json.split_once(['e', 'E']) else { return json.into() };
    let point = if mantissa.contains('.') { "" } else { ".0" };
    let sign = if exponent.starts_with(['+', '-']) { "" } else { "+" };
    format!("{mantissa}{point}e{sign}{exponent}")
}

/// A key with its colon. `new_line` leads to the key's column, or is a space between braces.
pub fn key(
    name: &str,
    key_type: KeyType,
    quotes: Quotes,
    context: YamlContext,
    new_line: &str,
) -> String {
    let key = match key_type {
        KeyType::String => string(name, quotes, context),
        KeyType::Implicit => name.into(),
    };
    if key.len() > LONGEST_KEY { format!("? {key}{new_line}:") } else { key + ":" }
}

/// An item between brackets: `value`, after its key if it has one.
pub fn flow_entry(name: Option<&str>, key_type: KeyType, quotes: Quotes, value: String) -> String {
    match name {
        Some(name) => format!("{} {value}", key(name, key_type, quotes, YamlContext::Flow, " ")),
        None => value,
    }
}

/// The header of a block scalar, and its lines, each after `new_line`. Only for text that needs
/// none of the rarer headers, and that an editor which trims lines would not change.
pub fn literal(text: &str, new_line: &str) -> Option<(&'static str, String)> {
    let (header, body) = text.strip_suffix('\n').map_or(("|-", text), |body| ("|", body));
    let fits = |line: &str| {
        !line.ends_with([' ', '\t']) && !line.contains(|c| c != '\t' && needs_escape(c))
    };
    let is_bare = !body.is_empty() && !body.starts_with([' ', '\t', '\n']) && !body.ends_with('\n');
    (text.contains('\n') && is_bare && body.split('\n').all(fits))
        .then(|| (header, indented_lines(body, new_line)))
}

/// Each of `lines` after `new_line`. An empty line is not indented.
pub fn indented_lines(lines: &str, new_line: &str) -> String {
    let start =
        |line: &str| if line.is_empty() { new_line.trim_end_matches(' ') } else { new_line };
    lines.split('\n').flat_map(|line| [start(line), line]).collect()
}

/// A value on one line, with its tag. `child` spells what is inside it.
pub fn inline(
    tree: &Tree,
    quotes: Quotes,
    context: YamlContext,
    child: &dyn Fn(&Tree) -> String,
) -> String {
    let items = || {
        let items = tree
            .children()
            .map(|(name, item)| flow_entry(name, item.key, quotes, child(&item.tree)));
        items.collect::<Vec<_>>().join(", ")
    };
    let body = match (&tree.content, tree.annotation_kind()) {
        (Content::Array(_), _) => format!("[{}]", items()),
        (Content::Object(_), _) => format!("{{{}}}", items()),
        (_, Some(AnnotationKind::Yaml11(spelling))) => String::from(&**spelling),
        (Content::Scalar(plain), Some(AnnotationKind::NotFinite | AnnotationKind::Date)) => {
            plain.text().into()
        }
        (Content::Scalar(Scalar::Null), Some(_)) if context == YamlContext::Block => String::new(),
        (Content::Scalar(Scalar::String(text)), _) => string(text, quotes, context),
        (Content::Scalar(Scalar::Number(json)), None) => number(json),
        (Content::Scalar(other), _) => other.text().into(),
    };
    with_tag(tree, &body)
}

/// `body`, after the tag of `tree` if it has one.
pub fn with_tag(tree: &Tree, body: &str) -> String {
    let tag = match tree.annotation_kind() {
        Some(AnnotationKind::Tag(tag)) => tag,
        Some(AnnotationKind::StringTag(tag)) => *tag,
        _ => return body.into(),
    };
    if body.is_empty() { tag.into() } else { format!("{tag} {body}") }
}

/// A text that two values have in common only if they mean the same.
pub fn canonical(tree: &Tree) -> String {
    inline(tree, Quotes::None, YamlContext::Flow, &canonical)
}

/// Whether a plain scalar that stood outside brackets can stand inside them.
pub fn fits_flow(plain: &str) -> bool {
    !plain.contains([',', '[', ']', '{', '}', ':', '?']) && !plain.ends_with('-')
}

/// YAML 1.1 also breaks lines at U+0085, U+2028 and U+2029.
fn needs_escape(c: char) -> bool {
    c.is_control() || matches!(c, '\u{2028}' | '\u{2029}' | '\u{feff}' | '\u{fffe}' | '\u{ffff}')
}

fn double_quoted(text: &str) -> String {
    let mut out = String::from('"');
    for c in text.chars() {
        match c {
            '"' | '\\' | '\n' | '\r' | '\t' => out.extend(c.escape_default()),
            _ if needs_escape(c) => _ = write!(out, "\\u{:04X}", u32::from(c)),
            _ => out.push(c),
        }
    }
    out + "\""
}

fn can_be_plain(text: &str, context: YamlContext) -> bool {
    const INDICATORS: &str = "?:,[]{}#&*!|>'\"%@`";
    text.trim() == text
        && !text.starts_with(|c| INDICATORS.contains(c))
        && !["- ", "---", "..."].iter().any(|start| text.starts_with(start))
        && !text.contains(": ")
        && !text.contains(" #")
        && !text.ends_with(':')
        && (context == YamlContext::Block || fits_flow(text))
        && !may_be_typed(text)
}

/// Whether some reader may take `text` for a null, a boolean, a number, a time or a date.
fn may_be_typed(text: &str) -> bool {
    const WORDS: [&str; 15] = [
        "", "~", "null", "true", "false", "y", "n", "yes", "no", "on", "off", "=", "<<", ".inf",
        ".nan",
    ];
    let unsigned = text.strip_prefix(['+', '-']).unwrap_or(text);
    let is_numeric = |c: char| c.is_ascii_hexdigit() || "xXoO_.,:+-tTZ ".contains(c);
    WORDS.iter().any(|word| word.eq_ignore_ascii_case(unsigned))
        || (unsigned.starts_with(|c: char| c.is_ascii_digit() || matches!(c, '.' | '_'))
            && unsigned.chars().all(is_numeric))
}
