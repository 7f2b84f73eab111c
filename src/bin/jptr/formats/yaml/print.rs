//! Printing any result as YAML while it is serialized, so that none of it is held.

use std::io::{self, Write};

use serde::Serialize;
use serde_json::Serializer;
use serde_json::ser::{CharEscape, CompactFormatter, Formatter};

use super::spell::{self, Quotes, Within};
use crate::formats::stand_in;

pub fn write(mut out: impl Write, value: &impl Serialize) -> io::Result<()> {
    value.serialize(&mut Serializer::with_formatter(&mut out, Printer::default()))?;
    out.write_all(b"\n")
}

/// What an open collection has had so far.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Open {
    Nothing,
    Dash,
    Key,
    Value,
}

#[derive(Default)]
struct Printer {
    open: Vec<Open>,
    /// The string that is passing, since how to quote it depends on all of it.
    string: Option<String>,
}

fn new_line(levels: usize) -> String {
    format!("\n{}", "  ".repeat(levels))
}

impl Printer {
    fn scalar<W: Write + ?Sized>(&mut self, out: &mut W, text: &str) -> io::Result<()> {
        match &mut self.string {
            // A number that is a key.
            Some(string) => string.push_str(text),
            None => write!(out, "{}{text}", if self.open.is_empty() { "" } else { " " })?,
        }
        Ok(())
    }

    fn start_entry<W: Write + ?Sized>(&mut self, out: &mut W, entry: Open) -> io::Result<()> {
        match self.open[..] {
            [Open::Nothing] => {}
            [.., Open::Dash, Open::Nothing] => out.write_all(b" ")?,
            _ => out.write_all(new_line(self.open.len() - 1).as_bytes())?,
        }
        self.set(entry);
        Ok(())
    }

    fn set(&mut self, state: Open) {
        self.open.last_mut().into_iter().for_each(|open| *open = state);
    }

    fn close<W: Write + ?Sized>(&mut self, out: &mut W, empty: &str) -> io::Result<()> {
        if self.open.pop() == Some(Open::Nothing) { self.scalar(out, empty) } else { Ok(()) }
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

impl Formatter for Printer {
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
        if self.open.last() == Some(&Open::Key) {
            let key = spell::key(&text, Quotes::None, Within::Block, &new_line(depth - 1));
            return out.write_all(key.as_bytes());
        }
        let literal = || {
            let (header, lines) = spell::literal(&text, &new_line(depth.max(1)))?;
            Some(format!("{header}{lines}"))
        };
        let spelled = stand_in::yaml_of(&text).or_else(literal);
        self.scalar(
            out,
            &spelled.unwrap_or_else(|| spell::string(&text, Quotes::None, Within::Block)),
        )
    }

    fn begin_array<W: Write + ?Sized>(&mut self, _: &mut W) -> io::Result<()> {
        self.open.push(Open::Nothing);
        Ok(())
    }

    fn begin_array_value<W: Write + ?Sized>(&mut self, out: &mut W, _: bool) -> io::Result<()> {
        self.start_entry(out, Open::Dash)?;
        out.write_all(b"-")
    }

    fn end_array<W: Write + ?Sized>(&mut self, out: &mut W) -> io::Result<()> {
        self.close(out, "[]")
    }

    fn begin_object<W: Write + ?Sized>(&mut self, out: &mut W) -> io::Result<()> {
        self.begin_array(out)
    }

    fn begin_object_key<W: Write + ?Sized>(&mut self, out: &mut W, _: bool) -> io::Result<()> {
        self.start_entry(out, Open::Key)
    }

    fn begin_object_value<W: Write + ?Sized>(&mut self, _: &mut W) -> io::Result<()> {
        self.set(Open::Value);
        Ok(())
    }

    fn end_object<W: Write + ?Sized>(&mut self, out: &mut W) -> io::Result<()> {
        self.close(out, "{}")
    }
}
