//! Printing any result as YAML while it is serialized, so that none of it is held.

use alloc::string::{String, ToString};
use alloc::vec::Vec;
use alloc::{format, vec};
use std::io::{self, Write};

use serde::Serialize;
use serde_json::Serializer;
use serde_json::ser::{CharEscape, CompactFormatter, Formatter};

use super::spell::{self, Quotes, YamlContext};
use crate::document::tree::KeyType;

/// `verbatim` may give the YAML to write in place of a string.
pub fn write(
    mut out: impl Write,
    value: &impl Serialize,
    verbatim: &dyn Fn(&str) -> Option<String>,
) -> io::Result<()> {
    let formatter = YamlFormatter { open: Vec::new(), string: None, verbatim };
    value.serialize(&mut Serializer::with_formatter(&mut out, formatter))?;
    out.write_all(b"\n")
}

/// What was last written of an open collection.
#[derive(Clone, Copy, PartialEq, Eq)]
enum LastWritten {
    Nothing,
    Dash,
    Key,
    Value,
}

struct YamlFormatter<'a> {
    verbatim: &'a dyn Fn(&str) -> Option<String>,
    open: Vec<LastWritten>,
    /// The string that is being serialized, since how to quote it depends on all of it.
    string: Option<String>,
}

fn new_line(levels: usize) -> String {
    format!("\n{}", "  ".repeat(levels))
}

impl YamlFormatter<'_> {
    fn scalar<W: Write + ?Sized>(&mut self, out: &mut W, text: &str) -> io::Result<()> {
        match &mut self.string {
            // This is a fragment of a string, or a number that is a key.
            Some(string) => string.push_str(text),
            None => write!(out, "{}{text}", if self.open.is_empty() { "" } else { " " })?,
        }
        Ok(())
    }

    fn start_entry<W: Write + ?Sized>(
        &mut self,
        out: &mut W,
        entry: LastWritten,
    ) -> io::Result<()> {
        match self.open[..] {
            [LastWritten::Nothing] => {}
            [.., LastWritten::Dash, LastWritten::Nothing] => out.write_all(b" ")?,
            _ => out.write_all(new_line(self.open.len() - 1).as_bytes())?,
        }
        self.set(entry);
        Ok(())
    }

    fn set(&mut self, state: LastWritten) {
        self.open.last_mut().into_iter().for_each(|open| *open = state);
    }

    fn close<W: Write + ?Sized>(&mut self, out: &mut W, empty: &str) -> io::Result<()> {
        if self.open.pop() == Some(LastWritten::Nothing) { self.scalar(out, empty) } else { Ok(()) }
    }
}

macro_rules! scalars {
    ($($write:ident($type:ty))*) => {$(
        fn $write<W: Write + ?Sized>(&mut self, out: &mut W, value: $type) -> io::Result<()> {
            self.scalar(out, &value.to_string())
        }
    )*};
}

macro_rules! silent {
    ($($event:ident)*) => {$(
        fn $event<W: Write + ?Sized>(&mut self, _: &mut W) -> io::Result<()> {
            Ok(())
        }
    )*};
}

impl Formatter for YamlFormatter<'_> {
    scalars! {
        write_bool(bool) write_f32(f32) write_f64(f64)
        write_i8(i8) write_i16(i16) write_i32(i32) write_i64(i64) write_i128(i128)
        write_u8(u8) write_u16(u16) write_u32(u32) write_u64(u64) write_u128(u128)
    }

    silent! { end_array_value end_object_key end_object_value }

    fn write_null<W: Write + ?Sized>(&mut self, out: &mut W) -> io::Result<()> {
        self.scalar(out, "null")
    }

    fn write_number_str<W: Write + ?Sized>(&mut self, out: &mut W, json: &str) -> io::Result<()> {
        self.scalar(out, &spell::number(json))
    }

    fn begin_string<W: Write + ?Sized>(&mut self, _: &mut W) -> io::Result<()> {
        self.string = Some(String::new());
        Ok(())
    }

    fn write_string_fragment<W: Write + ?Sized>(
        &mut self,
        out: &mut W,
        text: &str,
    ) -> io::Result<()> {
        self.scalar(out, text)
    }

    fn write_char_escape<W: Write + ?Sized>(
        &mut self,
        out: &mut W,
        escape: CharEscape,
    ) -> io::Result<()> {
        let mut json = vec![b'"'];
        CompactFormatter.write_char_escape(&mut json, escape)?;
        json.push(b'"');
        self.scalar(out, &serde_json::from_slice::<String>(&json)?)
    }

    fn end_string<W: Write + ?Sized>(&mut self, out: &mut W) -> io::Result<()> {
        let (text, depth) = (self.string.take().unwrap_or_default(), self.open.len());
        if self.open.last() == Some(&LastWritten::Key) {
            let key = spell::key(
                &text,
                KeyType::String,
                Quotes::None,
                YamlContext::Block,
                &new_line(depth - 1),
            );
            return out.write_all(key.as_bytes());
        }
        let literal = || {
            let (header, lines) = spell::literal(&text, &new_line(depth.max(1)))?;
            Some(format!("{header}{lines}"))
        };
        let spelled = (self.verbatim)(&text).or_else(literal);
        self.scalar(
            out,
            &spelled.unwrap_or_else(|| spell::string(&text, Quotes::None, YamlContext::Block)),
        )
    }

    fn begin_array<W: Write + ?Sized>(&mut self, _: &mut W) -> io::Result<()> {
        self.open.push(LastWritten::Nothing);
        Ok(())
    }

    fn begin_array_value<W: Write + ?Sized>(&mut self, out: &mut W, _: bool) -> io::Result<()> {
        self.start_entry(out, LastWritten::Dash)?;
        out.write_all(b"-")
    }

    fn end_array<W: Write + ?Sized>(&mut self, out: &mut W) -> io::Result<()> {
        self.close(out, "[]")
    }

    fn begin_object<W: Write + ?Sized>(&mut self, out: &mut W) -> io::Result<()> {
        self.begin_array(out)
    }

    fn begin_object_key<W: Write + ?Sized>(&mut self, out: &mut W, _: bool) -> io::Result<()> {
        self.start_entry(out, LastWritten::Key)
    }

    fn begin_object_value<W: Write + ?Sized>(&mut self, _: &mut W) -> io::Result<()> {
        self.set(LastWritten::Value);
        Ok(())
    }

    fn end_object<W: Write + ?Sized>(&mut self, out: &mut W) -> io::Result<()> {
        self.close(out, "{}")
    }
}
