//! Scalars under YAML 1.2's core schema, in which `no` and `2020-01-01` are strings.

use saphyr_parser::Tag;
use serde_json::{Number, Value};

use crate::formats::lines::Position;
use crate::formats::tree::{Mark, Tree};

const CORE: &str = "tag:yaml.org,2002:";

/// A tag as it is written without directives, and the standard ones in their short form.
pub fn tag_name(tag: &Tag) -> String {
    let whole = [tag.handle.as_str(), &tag.suffix].concat();
    match whole.strip_prefix(CORE) {
        Some(name) => format!("!!{name}"),
        None if whole.starts_with('!') => whole,
        None => format!("!<{whole}>"),
    }
}

pub fn resolve(
    text: &str,
    is_plain: bool,
    tag: Option<&str>,
    at: Position,
) -> Result<(Value, Option<Mark>), String> {
    let fits: fn(&Value) -> bool = match tag {
        None if is_plain => |_| true,
        None | Some("!" | "!!str") => return Ok((text.into(), None)),
        Some("!!timestamp" | "!!binary") => return Ok((text.into(), Some(Mark::Typed))),
        Some("!!null") => Value::is_null,
        Some("!!bool") => Value::is_boolean,
        Some("!!int") => |value| value.as_number().is_some_and(is_integer),
        Some("!!float") => Value::is_number,
        Some("!!map" | "!!seq") => |_| false,
        Some(tag) => {
            let value = is_plain.then(|| plain(text).ok()).flatten().filter(|value| {
                // What the tag means is unknown, so no spelling may be lost.
                let json = value.to_string();
                text.is_empty() || json == text
            });
            return Ok((value.unwrap_or_else(|| text.into()), Some(Mark::Tag(tag.into(), at))));
        }
    };
    if is_not_finite(text) && matches!(tag, None | Some("!!float")) {
        return Ok((text.into(), Some(Mark::NotFinite(at))));
    }
    let value = Some(plain(text)?).filter(fits);
    let value =
        value.ok_or_else(|| format!("{text:?} does not fit its tag {}", tag.unwrap_or("")))?;
    let mark = match &value {
        Value::Null if text.is_empty() && tag.is_none() => Some(Mark::Blank),
        Value::Number(_) if has_telling_zero(text) => Some(Mark::LeadingZero(text.into(), at)),
        Value::String(_) if is_old_boolean(text) => Some(Mark::OldBoolean),
        _ => None,
    };
    Ok((value, mark))
}

pub fn collection_mark(
    tag: Option<&str>,
    is_mapping: bool,
    at: Position,
) -> Result<Option<Mark>, String> {
    match (tag, is_mapping) {
        (None | Some("!"), _) | (Some("!!map"), true) | (Some("!!seq"), false) => Ok(None),
        (
            Some(tag @ ("!!map" | "!!seq" | "!!str" | "!!null" | "!!bool" | "!!int" | "!!float")),
            _,
        ) => Err(format!(
            "a {} does not fit its tag {tag}",
            if is_mapping { "mapping" } else { "list" }
        )),
        (Some(tag), _) => Ok(Some(Mark::Tag(tag.into(), at))),
    }
}

/// Whether two equal values are also equal for a reader with YAML 1.1's rules and typed numbers.
pub fn read_alike(a: &Tree, b: &Tree) -> bool {
    let traits = |tree: &Tree| {
        let is_read_otherwise = matches!(tree.mark, Some(Mark::LeadingZero(..) | Mark::OldBoolean));
        (is_read_otherwise, tree.scalar().and_then(Value::as_number).map(is_integer))
    };
    traits(a) == traits(b)
}

fn is_old_boolean(text: &str) -> bool {
    ["y", "n", "yes", "no", "on", "off"].iter().any(|word| word.eq_ignore_ascii_case(text))
}

fn is_integer(number: &Number) -> bool {
    !number.as_str().contains(['.', 'e', 'E'])
}

fn unsigned(text: &str) -> &str {
    text.strip_prefix(['-', '+']).unwrap_or(text)
}

fn is_not_finite(text: &str) -> bool {
    matches!(unsigned(text), ".inf" | ".Inf" | ".INF") || matches!(text, ".nan" | ".NaN" | ".NAN")
}

/// `007` is 7 in octal too.
fn has_telling_zero(text: &str) -> bool {
    let digits = unsigned(text);
    digits.starts_with('0')
        && digits.bytes().all(|byte| byte.is_ascii_digit())
        && !matches!(digits.trim_start_matches('0').as_bytes(), [] | [b'1'..=b'7'])
}

fn plain(text: &str) -> Result<Value, String> {
    let no_form = || format!("the number {text} has no JSON form; quote it to keep it as text");
    for (prefix, radix) in [("0x", 16), ("0o", 8)] {
        let digits = text
            .strip_prefix(prefix)
            .filter(|rest| !rest.is_empty() && rest.chars().all(|c| c.is_digit(radix)));
        if let Some(digits) = digits {
            return u128::from_str_radix(digits, radix)
                .ok()
                .and_then(Number::from_u128)
                .map(Value::Number)
                .ok_or_else(no_form);
        }
    }
    Ok(match text {
        "" | "~" | "null" | "Null" | "NULL" => Value::Null,
        "true" | "True" | "TRUE" => true.into(),
        "false" | "False" | "FALSE" => false.into(),
        _ => decimal(text.starts_with('-'), unsigned(text))
            .map_or_else(|| text.into(), Value::Number),
    })
}

/// Respells `007`, `.5` and `1.` as JSON wants them, and keeps every other digit.
fn decimal(is_negative: bool, unsigned: &str) -> Option<Number> {
    let (mantissa, exponent) =
        unsigned.split_at(unsigned.find(['e', 'E']).unwrap_or(unsigned.len()));
    let (whole, fraction) = mantissa.split_at(mantissa.find('.').unwrap_or(mantissa.len()));
    let is_digits = whole.bytes().chain(fraction.bytes().skip(1)).all(|byte| byte.is_ascii_digit());
    if !is_digits || matches!(mantissa, "" | ".") {
        return None;
    }
    let whole =
        Some(whole.trim_start_matches('0')).filter(|digits| !digits.is_empty()).unwrap_or("0");
    let fraction = if fraction == "." { ".0" } else { fraction };
    [if is_negative { "-" } else { "" }, whole, fraction, exponent].concat().parse().ok()
}
