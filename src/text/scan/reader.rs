//! Scanning a reader one chunk at a time.

use alloc::vec::Vec;
use std::io::{self, BufReader, Read};

use serde_json::de::IoRead;

use super::lex::{LOOKAHEAD, peek};
use super::search::Search;
use super::{Input, Scanner, Stop, explain};
use crate::decode::{AccessError, AccessErrorKind};

/// Small enough to stay in the cache between reading, checking and scanning.
const CHUNK: usize = 1 << 16;

/// Passes the target's text to `write`, in pieces. Repeated names can make the target occur several
/// times. Each occurrence gets a new sink, and the last is returned.
pub(crate) fn extract<S>(
    pointer: &str,
    mut input: impl Read,
    mut new_sink: impl FnMut() -> S,
    write: impl Fn(&mut S, &str) -> io::Result<()>,
) -> Result<S, AccessError> {
    let (mut scanner, mut search) = (Scanner::default(), Search::new(pointer));
    let (mut window, mut position, mut sink) = (Vec::new(), LineAndColumn::default(), None);
    loop {
        // An incomplete token is scanned again with the next chunk. The window doubles for as long as
        // that goes on, so that a long string takes linear time.
        let wanted = window.len().max(CHUNK);
        window.reserve(wanted);
        let read = input.by_ref().take(wanted as u64).read_to_end(&mut window);
        let is_last = read.as_ref().is_ok_and(|&count| count < wanted);
        let json = core::str::from_utf8(&window)
            .or_else(|error| core::str::from_utf8(&window[..error.valid_up_to()]))
            .unwrap_or_default();
        let is_whole = is_last && json.len() == window.len();
        let input_kind = if is_whole { Input::Complete } else { Input::Partial };

        let mut outcome = scanner.run(json, 0, input_kind, &mut search);
        if let Ok(mut at) = outcome {
            if peek(json.as_bytes(), &mut at).is_some() || !is_whole {
                outcome = Err(Stop { resume: at, reached: at });
            }
        }
        let scanned = outcome.as_ref().map_or_else(|stop| stop.resume, |&end| end);

        if let Some(target) = search.target.as_ref().filter(|target| target.end > search.offset) {
            let start = target.start.checked_sub(search.offset);
            sink = sink.filter(|_| start.is_none());
            let piece = &json[start.unwrap_or(0)..scanned.min(target.end - search.offset)];
            write(sink.get_or_insert_with(&mut new_sink), piece)
                .map_err(|error| AccessError::new(pointer, AccessErrorKind::Output(error)))?;
        }
        let Err(stop) = outcome else {
            search.finish()?;
            return Ok(sink.unwrap_or_else(new_sink));
        };

        position.pass(&json[..scanned]);
        // The token is invalid, not just incomplete, if enough input follows the place where it
        // failed. The three extra bytes allow for an incomplete UTF-8 character.
        if is_last || read.is_err() || stop.reached + LOOKAHEAD + 3 < window.len() {
            let rest = window[scanned..].chain(ReplayedError(read.err()));
            let rest = rest.chain(input.take(if is_last { 0 } else { u64::MAX }));
            let error = explain(IoRead::new(BufReader::new(
                position.substitute_prefix(&scanner).chain(rest),
            )));
            return Err(AccessError::new(pointer, AccessErrorKind::Input(error)));
        }
        search.offset += scanned;
        window.drain(..scanned);
    }
}

/// How many whole lines were passed, and how many bytes after them.
#[derive(Default)]
struct LineAndColumn {
    lines: usize,
    bytes: usize,
}

impl LineAndColumn {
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

    /// A substitute for the input that was already dropped: text that brings `serde_json` to the
    /// same state, line and column, so that its error message is the right one.
    fn substitute_prefix(&self, scanner: &Scanner) -> impl Read + use<> {
        let prefix = scanner.shortest_prefix();
        let spaces =
            if self.lines == 0 { self.bytes.saturating_sub(prefix.len()) } else { self.bytes };
        let repeated = |byte, count: usize| io::repeat(byte).take(count as u64);
        io::Cursor::new(prefix).chain(repeated(b'\n', self.lines)).chain(repeated(b' ', spaces))
    }
}

/// A reader that returns the input's I/O error once more, if there was one.
struct ReplayedError(Option<io::Error>);

impl Read for ReplayedError {
    fn read(&mut self, _: &mut [u8]) -> io::Result<usize> {
        self.0.take().map_or(Ok(0), Err)
    }
}
