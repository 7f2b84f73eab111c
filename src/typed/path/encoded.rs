use serde_json::{Error, Value};

use crate::node::{NodeMut, tree};
use crate::typed::finite::Finite;

/// The JSON form of a value that is written at a path, or compared with what is there.
#[derive(Clone, Debug, Default)]
pub struct Encoded {
    pub(crate) json: Value,
    /// An `f32` has two spellings: `to_value` widens 0.1 to 0.10000000149011612, and `to_string`
    /// writes 0.1.
    pub(crate) has_f32: bool,
}

impl Encoded {
    /// `check` and `encode` serialize the same value. NaN and infinity are errors.
    #[inline]
    pub(super) fn new(
        check: &dyn Fn(Finite) -> Result<(), Error>,
        encode: &dyn Fn() -> Result<Value, Error>,
    ) -> Result<Self, Error> {
        let has_f32 = check(Finite::EverywhereAndOnF32).is_err();
        if has_f32 {
            check(Finite::Everywhere)?;
        }
        Ok(Self { json: encode()?, has_f32 })
    }

    /// The equality of RFC 6902's `test`, except that an `f32` may have either spelling.
    pub(crate) fn equals(&self, found: &Value) -> bool {
        tree::equal(&self.json, found, |own, found| {
            own.scalar_eq(found)
                || (self.has_f32 && short_spelling(own).is_some_and(|own| own.scalar_eq(found)))
        })
    }
}

/// If `number` is a widened `f32`, the number that parsing that `f32`'s text gives.
fn short_spelling(number: &Value) -> Option<Value> {
    let wide = number.as_f64().filter(|_| number.is_f64())?;
    let narrow = wide as f32;
    if f64::from(narrow) != wide {
        return None;
    }
    serde_json::to_string(&narrow).ok()?.parse().ok()
}
