//! Comparing numbers by exact value, whether or not some crate in the build has turned on
//! `serde_json/arbitrary_precision`.

use serde_json::Number;

/// `Number` has an inherent `as_str` only with that feature, and an inherent method wins over a
/// trait's. So this trait is used exactly when the feature is off.
#[allow(dead_code, reason = "unused with arbitrary_precision")]
trait BinaryFallback {
    fn as_str(&self) -> Option<&str> {
        None
    }
}

impl BinaryFallback for Number {}

/// The number's digits, if `serde_json` keeps them.
#[allow(clippy::useless_conversion, reason = "converts a `&str` with arbitrary_precision")]
pub(crate) fn digits(number: &Number) -> Option<&str> {
    number.as_str().into()
}

pub(crate) fn keeps_digits() -> bool {
    digits(&Number::from(0)).is_some()
}

pub(crate) fn equal(a: &Number, b: &Number) -> bool {
    if a == b {
        return true;
    }
    if let (Some(a), Some(b)) = (digits(a), digits(b)) {
        return Decimal::new(a).equals(&Decimal::new(b));
    }
    let same = |integer: &Number, float: &Number| match (integer.as_i128(), float.as_f64()) {
        (Some(integer), Some(value)) => float.is_f64() && integer_equals_float(integer, value),
        _ => false,
    };
    same(a, b) || same(b, a)
}

/// Either cast can round, but both comparisons hold only if the numbers are exactly equal.
/// `integer` has at most 64 bits.
pub(super) fn integer_equals_float(integer: i128, float: f64) -> bool {
    integer as f64 == float && float as i128 == integer
}

/// A number in normalized form: `0.digits × 10^(point + exponent)`, with no zero at either end of
/// the digits. They may still contain the decimal point, which is skipped.
struct Decimal<'a> {
    negative: bool,
    digits: &'a str,
    point: i128,
    exponent: &'a str,
}

impl<'a> Decimal<'a> {
    fn new(text: &'a str) -> Self {
        let (mantissa, exponent) = text.split_once(['e', 'E']).unwrap_or((text, "0"));
        let unsigned = mantissa.trim_start_matches('-');
        let significant = unsigned.trim_start_matches(['0', '.']);
        let first = (unsigned.len() - significant.len()) as i128;
        let dot = unsigned.find('.').unwrap_or(unsigned.len()) as i128;
        Self {
            negative: mantissa.starts_with('-'),
            digits: significant.trim_end_matches(['0', '.']),
            point: dot - first + i128::from(first > dot),
            exponent,
        }
    }

    fn equals(&self, other: &Self) -> bool {
        if self.digits.is_empty() || other.digits.is_empty() {
            return self.digits == other.digits;
        }
        let is_digit = u8::is_ascii_digit;
        self.negative == other.negative
            && self.digits.bytes().filter(is_digit).eq(other.digits.bytes().filter(is_digit))
            && difference(self.exponent, other.exponent) == Some(other.point - self.point)
    }
}

/// `a - b` for signed decimal integers of any length, if it fits.
fn difference(a: &str, b: &str) -> Option<i128> {
    let digit = |text: &str, place: usize| {
        let value = text.bytes().nth_back(place).and_then(|byte| char::from(byte).to_digit(10));
        i128::from(value.unwrap_or(0)) * if text.starts_with('-') { -1 } else { 1 }
    };
    (0..a.len().max(b.len())).rev().try_fold(0_i128, |total, place| {
        total.checked_mul(10)?.checked_add(digit(a, place) - digit(b, place))
    })
}
