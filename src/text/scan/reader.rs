//! Scanning a reader a part at a time.

use alloc::vec::Vec;
use std::io::{self, BufReader, Read};

use serde_json::de::IoRead;

use super::lex::{LOOKAHEAD, peek};
use super::search::Search;
use super::{Extent, Halt, Scanner, explain};
use crate::decode::{AccessError, AccessErrorKind};

/// Small enough to stay in the cache between reading, checking and scanning.
const PART: usize = 1 << 16;

/// Gives the target's text, in pieces, to `write`, with a new sink for each time that it occurs.
pub(crate) fn extract<S>(
    pointer: &str,
    mut input: impl Read,
    mut new_sink: impl FnMut() -> S,
    write: impl Fn(&mut S, &str) -> io::Result<()>,
) -> Result<S, AccessError> {
    let (mut scanner, mut search) = (Scanner::default(), Search::new(pointer));
    let (mut window, mut position, mut sink) = (Vec::new(), Position::default(), None);
    loop {
        // A token that was cut short is scanned again, so the window doubles while it lasts.
        let wanted = window.len().max(PART);
        window.reserve(wanted);
        let read = input.by_ref().take(wanted as u64).read_to_end(&mut window);
        let is_last = read.as_ref().is_ok_and(|&count| count < wanted);
        let json = core::str::from_utf8(&window)
            .or_else(|error| core::str::from_utf8(&window[..error.valid_up_to()]))
            .unwrap_or_default();
        let is_whole = is_last && json.len() == window.len();
        let extent = if is_whole { Extent::Whole } else { Extent::Part };

        let mut outcome = scanner.run(json, 0, extent, &mut search);
        if let Ok(mut at) = outcome {
            if peek(json.as_bytes(), &mut at).is_some() || !is_whole {
                outcome = Err(Halt { resume: at, reached: at });
            }
        }
        let scanned = outcome.as_ref().map_or_else(|halt| halt.resume, |&end| end);

        if let Some(target) = search.target.as_ref().filter(|target| target.end > search.passed) {
            let start = target.start.checked_sub(search.passed);
            sink = sink.filter(|_| start.is_none());
            let piece = &json[start.unwrap_or(0)..scanned.min(target.end - search.passed)];
            write(sink.get_or_insert_with(&mut new_sink), piece)
                .map_err(|error| AccessError::new(pointer, AccessErrorKind::Output(error)))?;
        }
        let Err(halt) = outcome else {
            search.finish()?;
            return Ok(sink.unwrap_or_else(new_sink));
        };

        position.pass(&json[..scanned]);
        // Three more, for a character that is cut short.
        if is_last || read.is_err() || halt.reached + LOOKAHEAD + 3 < window.len() {
            let rest = window[scanned..].chain(Failing(read.err()));
            let rest = rest.chain(input.take(if is_last { 0 } else { u64::MAX }));
            let error =
                explain(IoRead::new(BufReader::new(position.stand_in(&scanner).chain(rest))));
            return Err(AccessError::new(pointer, AccessErrorKind::Input(error)));
        }
        search.passed += scanned;
        window.drain(..scanned);
    }
}

/// How many whole lines were passed, and how many bytes after them.
#[derive(Default)]
struct Position {
    lines: usize,
    bytes: usize,
}

impl Position {
    fn pass(&mut self, text: &str) {
        // Summing bytes, in blocks that cannot overflow one, compiles to vector instructions.
        let in_block = |block: &[u8]| block.iter().map(|&byte| u8::from(byte == b'\n')).sum::<u8>();
        let lines: usize = text.as_bytes().chunks(224).map(in_block).map(usize::from).sum();
        self.lines += lines;
        self.bytes = match (lines > 0).then(|| text.rfind('\n')).flatten() {
            Some(line_end) => text.len() - line_end - 1,
            None => self.bytes + text.len(),
        };
    }

    /// In place of the input that is gone: text that leads `serde_json` to the same state, line
    /// and column.
    fn stand_in(&self, scanner: &Scanner) -> impl Read + use<> {
        let prefix = scanner.shortest_prefix();
        let spaces =
            if self.lines == 0 { self.bytes.saturating_sub(prefix.len()) } else { self.bytes };
        let repeated = |byte, count: usize| io::repeat(byte).take(count as u64);
        io::Cursor::new(prefix).chain(repeated(b'\n', self.lines)).chain(repeated(b' ', spaces))
    }
}

/// Fails as the input did, if it did.
struct Failing(Option<io::Error>);

impl Read for Failing {
    fn read(&mut self, _: &mut [u8]) -> io::Result<usize> {
        self.0.take().map_or(Ok(0), Err)
    }
}
