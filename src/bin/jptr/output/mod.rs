//! The one place that writes.
//!
//! JSON is laid out by `indented`, either while a value is serialized or, through `reformat`, while
//! JSON text streams by. `replace` replaces a file atomically, and `identity` tells whether two names
//! are one file.

pub mod identity;
mod indented;
pub mod reformat;
pub mod replace;

use std::io::{self, BufWriter, ErrorKind, Write};

use indented::Indenter;
use serde::Serialize;
use serde_json::Serializer;

use crate::failure::{Failure, Outcome};

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Layout {
    Pretty,
    Compact,
}

impl Layout {
    pub fn write(self, mut out: impl Write, value: &impl Serialize) -> io::Result<()> {
        match self {
            Self::Pretty => {
                value.serialize(&mut Serializer::with_formatter(&mut out, Indenter::pretty()))?
            }
            Self::Compact => serde_json::to_writer(&mut out, value)?,
        }
        out.write_all(b"\n")
    }

    pub fn print(self, value: &impl Serialize) -> Outcome {
        print_with(|out| self.write(out, value))
    }
}

/// Writes to standard output. A reader that has had enough, such as `head`, is no failure.
pub fn print_with(
    write: impl FnOnce(&mut BufWriter<io::StdoutLock<'_>>) -> io::Result<()>,
) -> Outcome {
    let mut out = BufWriter::with_capacity(1 << 16, io::stdout().lock());
    match write(&mut out).and_then(|()| out.flush()) {
        Err(error) if error.kind() != ErrorKind::BrokenPipe => {
            Err(Failure::of_writing(error, "to standard output"))
        }
        _ => Ok(()),
    }
}
