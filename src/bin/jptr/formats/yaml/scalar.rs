//! Scalars under YAML 1.2's core schema, in which `no` and `2020-01-01` are strings.

use saphyr_parser::Tag;
use serde_json::{Number, Value};

pub fn resolve(text: &str, is_plain: bool, tag: Option<&Tag>) -> Result<Value, String> {
    let Some(tag) = tag else { return if is_plain { plain(text) } else { Ok(text.into()) } };
    let fits = match core_name(tag)? {
        "str" | "timestamp" | "binary" | "" => return Ok(text.into()),
        "null" => Value::is_null,
        "bool" => Value::is_boolean,
        "int" | "float" => Value::is_number,
        _ => return Err(unknown(tag)),
    };
    Some(plain(text)?)
        .filter(fits)
        .ok_or_else(|| format!("{text:?} does not fit its tag !!{}", tag.suffix))
}

pub fn check_collection_tag(tag: Option<&Tag>) -> Result<(), String> {
    match tag {
        Some(tag) if !matches!(core_name(tag)?, "map" | "seq" | "") => Err(unknown(tag)),
        _ => Ok(()),
    }
}

/// The name after `!!`, or nothing for the bare tag `!`.
fn core_name(tag: &Tag) -> Result<&str, String> {
    match (tag.handle.as_str(), tag.suffix.as_str()) {
        ("", "!") | ("!", "") => Ok(""),
        (_, name) if tag.is_yaml_core_schema() => Ok(name),
        _ => Err(unknown(tag)),
    }
}

fn unknown(tag: &Tag) -> String {
    format!("the YAML tag {}{} has no JSON form", tag.handle, tag.suffix)
}

fn plain(text: &str) -> Result<Value, String> {
    let unsigned = text.strip_prefix(['-', '+']).unwrap_or(text);
    let no_form = || format!("the number {text} has no JSON form; quote it to keep it as text");
    if matches!(unsigned, ".inf" | ".Inf" | ".INF") || matches!(text, ".nan" | ".NaN" | ".NAN") {
        return Err(no_form());
    }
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
        _ => decimal(text.starts_with('-'), unsigned).map_or_else(|| text.into(), Value::Number),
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
