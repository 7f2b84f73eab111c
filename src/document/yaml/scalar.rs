//! Tag resolution: the type of a scalar under YAML 1.2's core schema, in which `no` and `2020-01-01`
//! are strings, and whether YAML 1.1 would give it another.

use alloc::format;
use alloc::string::{String, ToString};

use saphyr_parser::Tag;

use crate::document::tree::scalar::Scalar;
use crate::document::tree::{AnnotationKind, KeyType};

const STANDARD_TAG_PREFIX: &str = "tag:yaml.org,2002:";

/// A tag as it is written without directives, and the standard ones in their short form.
pub fn tag_name(tag: &Tag) -> String {
    let whole = [tag.handle.as_str(), &tag.suffix].concat();
    match whole.strip_prefix(STANDARD_TAG_PREFIX) {
        Some(name) => format!("!!{name}"),
        None if whole.starts_with('!') => whole,
        None => format!("!<{whole}>"),
    }
}

/// The value of a scalar, or why it has none.
pub fn resolve(
    text: &str,
    is_plain: bool,
    tag: Option<&str>,
) -> Result<(Scalar, Option<AnnotationKind>), String> {
    let string = |annotation| Ok((Scalar::string(text), annotation));
    let fits: fn(&Scalar) -> bool = match tag {
        None if is_plain && text.is_empty() => return Ok((Scalar::Blank, None)),
        None if is_plain && may_have_a_type(text) => |_| true,
        None | Some("!" | "!!str") => return string(None),
        Some("!!timestamp") => return string(Some(AnnotationKind::StringTag("!!timestamp"))),
        Some("!!binary") => return string(Some(AnnotationKind::StringTag("!!binary"))),
        Some("!!null") => |value| *value == Scalar::Null,
        Some("!!bool") => |value| matches!(value, Scalar::Bool(_)),
        Some("!!int") => Scalar::is_integer,
        Some("!!float") => |value| matches!(value, Scalar::Number(_)),
        Some("!!map" | "!!seq") => |_| false,
        Some(tag) => {
            // What the tag means is unknown, so a value is only resolved if no spelling is lost.
            let value = is_plain.then(|| core_schema(text).ok()).flatten();
            let value = value.filter(|value| text.is_empty() || value.text() == text);
            let tag = AnnotationKind::Tag(tag.into());
            return Ok((value.unwrap_or_else(|| Scalar::string(text)), Some(tag)));
        }
    };
    let value = core_schema(text)?;
    if (is_not_finite(text) && matches!(tag, None | Some("!!float"))) || !value.fits_json() {
        return string(Some(AnnotationKind::NotFinite));
    }
    if !fits(&value) {
        return Err(format!("{text:?} does not fit its tag {}", tag.unwrap_or("")));
    }
    let differs_in_yaml_1_1 = match value {
        Scalar::String(_) if is_timestamp(text) => return string(Some(AnnotationKind::Date)),
        Scalar::String(_) => has_type_in_yaml_1_1(text),
        Scalar::Number(_) => is_other_number_in_yaml_1_1(text),
        _ => false,
    };
    Ok((value, differs_in_yaml_1_1.then(|| AnnotationKind::Yaml11(text.into()))))
}

/// The type of a key that is a plain scalar without a tag.
pub fn key_type(text: &str) -> KeyType {
    let is_string = text.is_empty()
        || !may_have_a_type(text)
        || matches!(resolve(text, true, None), Ok((Scalar::String(_), None)));
    if is_string { KeyType::String } else { KeyType::Implicit }
}

pub fn collection_annotation(
    tag: Option<&str>,
    is_mapping: bool,
) -> Result<Option<AnnotationKind>, String> {
    match (tag, is_mapping) {
        (None | Some("!"), _) | (Some("!!map"), true) | (Some("!!seq"), false) => Ok(None),
        (
            Some(tag @ ("!!map" | "!!seq" | "!!str" | "!!null" | "!!bool" | "!!int" | "!!float")),
            _,
        ) => Err(format!(
            "a {} does not fit its tag {tag}",
            if is_mapping { "mapping" } else { "list" }
        )),
        (Some(tag), _) => Ok(Some(AnnotationKind::Tag(tag.into()))),
    }
}

/// A quick test that is false for most text: no word longer than `false` has a type in YAML.
fn may_have_a_type(text: &str) -> bool {
    match text.bytes().next().map(|first| first.to_ascii_lowercase()) {
        Some(b't' | b'f' | b'y' | b'n' | b'o') => text.len() <= "false".len(),
        first => !first.is_some_and(|first| first.is_ascii_alphabetic()),
    }
}

fn unsigned(text: &str) -> &str {
    text.strip_prefix(['-', '+']).unwrap_or(text)
}

fn is_digits(text: &str) -> bool {
    !text.is_empty() && text.bytes().all(|byte| byte.is_ascii_digit())
}

fn is_not_finite(text: &str) -> bool {
    matches!(unsigned(text), ".inf" | ".Inf" | ".INF") || matches!(text, ".nan" | ".NaN" | ".NAN")
}

/// A date such as `2001-12-14`, alone or with a time after it.
fn is_timestamp(text: &str) -> bool {
    if text.as_bytes().get(4) != Some(&b'-') {
        return false;
    }
    let (date, time) = text.split_once(['T', 't', ' ']).unwrap_or((text, "0:0"));
    let is_time_character = |c: char| c.is_ascii_digit() || ":.+- Zz".contains(c);
    date.len() <= "2001-12-14".len()
        && date.split('-').map(is_digits).eq([true; 3])
        && time.contains(':')
        && time.chars().all(is_time_character)
}

/// For a string of YAML 1.2: whether it is a boolean, `=`, `<<`, or a number with underscores, in
/// binary or in base 60.
fn has_type_in_yaml_1_1(text: &str) -> bool {
    const WORDS: [&str; 8] = ["y", "n", "yes", "no", "on", "off", "=", "<<"];
    if !unsigned(text).starts_with(|c: char| c.is_ascii_digit() || c == '.') {
        return WORDS.iter().any(|word| word.eq_ignore_ascii_case(text));
    }
    let number = unsigned(text).replace('_', "");
    if let Some((first, rest)) = number.split_once(':') {
        let (rest, fraction) = rest.split_once('.').unwrap_or((rest, ""));
        let is_base_60 =
            |part: &str| is_digits(part) && (part.len() == 1 || (part.len() == 2 && part < "60"));
        return is_digits(first)
            && rest.split(':').all(is_base_60)
            && (fraction.is_empty() || is_digits(fraction));
    }
    let is_binary = |digits: &str| is_digits(digits) && digits.bytes().all(|digit| digit < b'2');
    number.strip_prefix("0b").is_some_and(is_binary)
        || !matches!(core_schema(&number), Ok(Scalar::String(_)))
}

/// For a number of YAML 1.2: whether YAML 1.1 reads it as octal, or as a string.
fn is_other_number_in_yaml_1_1(text: &str) -> bool {
    let digits = unsigned(text);
    if digits.starts_with("0x") {
        return false;
    }
    // `007` is 7 in octal too.
    let has_leading_zero = digits.starts_with('0')
        && is_digits(digits)
        && !matches!(digits.trim_start_matches('0').as_bytes(), [] | [b'1'..=b'7']);
    let has_bare_exponent = digits.split_once(['e', 'E']).is_some_and(|(mantissa, exponent)| {
        !mantissa.contains('.') || !exponent.starts_with(['+', '-'])
    });
    let has_sign_before_point = digits.starts_with('.') && digits != text;
    has_leading_zero || has_bare_exponent || has_sign_before_point || digits.starts_with("0o")
}

fn core_schema(text: &str) -> Result<Scalar, String> {
    for (prefix, radix) in [("0x", 16), ("0o", 8)] {
        let digits = text
            .strip_prefix(prefix)
            .filter(|rest| !rest.is_empty() && rest.chars().all(|c| c.is_digit(radix)));
        if let Some(digits) = digits {
            return match u128::from_str_radix(digits, radix) {
                Ok(number) => Ok(Scalar::number(&number.to_string())),
                Err(_) => {
                    Err(format!("the number {text} is too large; quote it to keep it as text"))
                }
            };
        }
    }
    Ok(match text {
        "" | "~" | "null" | "Null" | "NULL" => Scalar::Null,
        "true" | "True" | "TRUE" => Scalar::Bool(true),
        "false" | "False" | "FALSE" => Scalar::Bool(false),
        _ => decimal(text).unwrap_or_else(|| Scalar::string(text)),
    })
}

/// Respells `007`, `.5` and `1.` as JSON wants them, and keeps every other digit.
fn decimal(text: &str) -> Option<Scalar> {
    let (sign, digits) = (if text.starts_with('-') { "-" } else { "" }, unsigned(text));
    let (mantissa, exponent) = digits.split_at(digits.find(['e', 'E']).unwrap_or(digits.len()));
    let (whole, fraction) = mantissa.split_at(mantissa.find('.').unwrap_or(mantissa.len()));
    let is_valid = whole.bytes().chain(fraction.bytes().skip(1)).all(|byte| byte.is_ascii_digit())
        && !matches!(mantissa, "" | ".")
        && (exponent.is_empty() || is_digits(unsigned(&exponent[1..])));
    is_valid.then(|| {
        let whole = Some(whole.trim_start_matches('0')).filter(|rest| !rest.is_empty());
        let fraction = if fraction == "." { ".0" } else { fraction };
        Scalar::number(&[sign, whole.unwrap_or("0"), fraction, exponent].concat())
    })
}
