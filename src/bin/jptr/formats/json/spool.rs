//! Formatting a value as it streams by, into memory or, if it is large, a temporary file.
//!
//! It cannot go straight out: the rest of the input may be broken, or repeat its key.

use std::fmt;
use std::io::{self, BufWriter, Seek, Write};

use serde::de::{DeserializeSeed, Error, MapAccess, SeqAccess, Visitor};
use serde::{Deserializer, Serialize};
use tempfile::SpooledTempFile;

use crate::output::Layout;

const IN_MEMORY: usize = 4 << 20;
/// With `arbitrary_precision`, `serde_json` presents a number as a map with this one key.
pub const NUMBER_KEY: &str = "$serde_json::private::Number";

#[derive(Clone, Copy)]
pub struct Spool {
    pub layout: Layout,
    /// Whether a string at the top goes without quotes and escapes.
    pub raw: bool,
}

impl<'de> DeserializeSeed<'de> for Spool {
    type Value = SpooledTempFile;

    fn deserialize<D: Deserializer<'de>>(
        self,
        deserializer: D,
    ) -> Result<SpooledTempFile, D::Error> {
        let mut printer =
            Printer { out: BufWriter::new(SpooledTempFile::new(IN_MEMORY)), spool: self, depth: 0 };
        deserializer.deserialize_any(&mut printer)?;
        printer.put("\n")?;
        let mut file = written(printer.out.into_inner().map_err(io::IntoInnerError::into_error))?;
        written(file.rewind())?;
        Ok(file)
    }
}

fn written<T, E: Error>(result: io::Result<T>) -> Result<T, E> {
    result.map_err(|error| {
        E::custom(format_args!("cannot keep the result in a temporary file: {error}"))
    })
}

struct Printer {
    out: BufWriter<SpooledTempFile>,
    spool: Spool,
    depth: usize,
}

impl Printer {
    fn put<E: Error>(&mut self, text: &str) -> Result<(), E> {
        written(self.out.write_all(text.as_bytes()))
    }

    fn scalar<E: Error>(&mut self, scalar: impl Serialize) -> Result<(), E> {
        written(serde_json::to_writer(&mut self.out, &scalar).map_err(io::Error::from))
    }

    /// `text`, and then a new line where the layout has them.
    fn break_after<E: Error>(&mut self, text: &str) -> Result<(), E> {
        self.put(text)?;
        if self.spool.layout == Layout::Pretty {
            self.put("\n")?;
            (0..self.depth).try_for_each(|_| self.put("  "))?;
        }
        Ok(())
    }

    fn close<E: Error>(&mut self, is_empty: bool, empty: &str, bracket: &str) -> Result<(), E> {
        self.depth -= 1;
        if is_empty {
            self.put(empty)
        } else {
            self.break_after("").and_then(|()| self.put(bracket))
        }
    }
}

/// A value, and what goes before it if it turns out to exist.
struct Child<'a>(&'a mut Printer, Option<&'static str>);

impl<'de> DeserializeSeed<'de> for Child<'_> {
    type Value = ();

    fn deserialize<D: Deserializer<'de>>(self, deserializer: D) -> Result<(), D::Error> {
        self.1.map_or(Ok(()), |separator| self.0.break_after(separator))?;
        deserializer.deserialize_any(self.0)
    }
}

impl<'de> Visitor<'de> for &mut Printer {
    type Value = ();

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("JSON")
    }

    fn visit_unit<E: Error>(self) -> Result<(), E> {
        self.scalar(())
    }

    fn visit_bool<E: Error>(self, flag: bool) -> Result<(), E> {
        self.scalar(flag)
    }

    fn visit_i64<E: Error>(self, number: i64) -> Result<(), E> {
        self.scalar(number)
    }

    fn visit_u64<E: Error>(self, number: u64) -> Result<(), E> {
        self.scalar(number)
    }

    fn visit_str<E: Error>(self, text: &str) -> Result<(), E> {
        if self.spool.raw && self.depth == 0 { self.put(text) } else { self.scalar(text) }
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut seq: A) -> Result<(), A::Error> {
        let mut is_empty = true;
        self.depth += 1;
        while seq.next_element_seed(Child(self, Some(if is_empty { "[" } else { "," })))?.is_some()
        {
            is_empty = false;
        }
        self.close(is_empty, "[]", "]")
    }

    fn visit_map<A: MapAccess<'de>>(self, mut map: A) -> Result<(), A::Error> {
        let mut name = map.next_key::<String>()?;
        if name.as_deref() == Some(NUMBER_KEY) {
            return self.scalar(
                map.next_value::<String>()?
                    .parse::<serde_json::Number>()
                    .map_err(A::Error::custom)?,
            );
        }
        let (is_empty, mut separator) = (name.is_none(), "{");
        self.depth += 1;
        while let Some(current) = name {
            self.break_after(separator)?;
            self.scalar(current)?;
            self.put(if self.spool.layout == Layout::Pretty { ": " } else { ":" })?;
            map.next_value_seed(Child(self, None))?;
            (name, separator) = (map.next_key()?, ",");
        }
        self.close(is_empty, "{}", "}")
    }
}
