//! Decoding a stream of bytes to text, and encoding text as it was.
//!
//! A sliding window keeps the latest text, so that an error in a stream can still be explained.

use std::io::{self, Read, Write};

use encoding_rs::{Decoder, DecoderResult, UTF_8, UTF_16BE, UTF_16LE};
use typed_json_pointer::document::{Encoding, Position};

const CHUNK: usize = 1 << 16;

/// How a file's text is stored.
#[derive(Clone, Copy)]
pub struct FileEncoding {
    encoding: Encoding,
    has_byte_order_mark: bool,
}

impl FileEncoding {
    /// A writer that takes UTF-8 and passes it to `out` in this encoding. The mark comes first.
    pub fn encoder<W: Write>(self, out: W) -> io::Result<impl Write> {
        let utf8 = UTF_8.new_decoder_without_bom_handling();
        let mut encoder = Encoder { out, encoding: self.encoding, utf8 };
        encoder.write_all(if self.has_byte_order_mark { "\u{feff}" } else { "" }.as_bytes())?;
        Ok(encoder)
    }
}

/// A place in a stream: its line, from 1, and how much of that line comes before it.
#[derive(Clone, Copy)]
struct LineProgress {
    line: usize,
    bytes: usize,
    chars: usize,
}

impl LineProgress {
    fn after(self, text: &str) -> Self {
        let (line, tail) = match text.rsplit_once('\n') {
            Some((_, tail)) => (
                Self {
                    line: self.line + text.bytes().filter(|&b| b == b'\n').count(),
                    bytes: 0,
                    chars: 0,
                },
                tail,
            ),
            None => (self, text),
        };
        Self {
            line: line.line,
            bytes: line.bytes + tail.len(),
            chars: line.chars + tail.chars().count(),
        }
    }
}

enum DecodingState {
    Reading,
    Ended,
    /// Decoding stopped at the end of the window, on this byte.
    Malformed(u8),
}

/// Reads as UTF-8 without a byte-order mark, whatever the input is.
pub struct DecodedText {
    encoding: FileEncoding,
    bytes: Box<dyn Read>,
    decoder: Decoder,
    state: DecodingState,
    /// The latest text: all of it, unless it is being streamed.
    window: String,
    /// Where the window starts.
    start: LineProgress,
    /// How much of the window `read` has handed out.
    served: usize,
    /// Whether all the text before the window is white space.
    was_blank: bool,
}

impl DecodedText {
    pub fn new(mut bytes: Box<dyn Read>) -> io::Result<Self> {
        let mut head = Vec::new();
        bytes.by_ref().take(4).read_to_end(&mut head)?;
        let (encoding, mark) = Encoding::detect(&head).map_err(io::Error::other)?;
        let decoder = match encoding {
            Encoding::Utf8 => UTF_8,
            Encoding::Utf16Le => UTF_16LE,
            Encoding::Utf16Be => UTF_16BE,
        };
        Ok(Self {
            encoding: FileEncoding { encoding, has_byte_order_mark: mark > 0 },
            bytes: Box::new(io::Cursor::new(head.split_off(mark)).chain(bytes)),
            decoder: decoder.new_decoder_without_bom_handling(),
            state: DecodingState::Reading,
            window: String::new(),
            start: LineProgress { line: 1, bytes: 0, chars: 0 },
            served: 0,
            was_blank: true,
        })
    }

    pub fn window(&self) -> &str {
        &self.window
    }

    /// The text from its very start, unless streaming has left that behind.
    pub fn head(&self) -> Option<&str> {
        (self.start.line == 1 && self.start.bytes == 0).then_some(&self.window)
    }

    pub fn encoding(&self) -> FileEncoding {
        self.encoding
    }

    pub fn into_string(self) -> String {
        self.window
    }

    /// `size` is a guess, which saves growing the text step by step.
    pub fn decode_all(&mut self, size: usize) -> io::Result<()> {
        let _ = self.window.try_reserve_exact(size);
        while self.decode_chunk()? {}
        Ok(())
    }

    /// Whether there was nothing but white space so far.
    pub fn is_blank(&self) -> bool {
        self.was_blank && self.window.trim_ascii().is_empty()
    }

    /// Takes a line and a column in bytes, both from 1. Returns the column in characters, and the
    /// text from there on.
    pub fn locate(&self, line: usize, byte: usize) -> Option<(usize, &str)> {
        let earlier = self.window.split_inclusive('\n').take(line.checked_sub(self.start.line)?);
        let passed = if line == self.start.line { self.start.bytes } else { 0 };
        let offset =
            earlier.map(str::len).sum::<usize>() + byte.saturating_sub(1).checked_sub(passed)?;
        let offset =
            (0..=offset.min(self.window.len())).rfind(|&at| self.window.is_char_boundary(at))?;
        let (before, rest) = self.window.split_at(offset);
        Some((self.start.after(before).chars + 1, rest))
    }

    /// Where and why decoding failed, if it did.
    pub fn malformed(&self) -> Option<(Position, String)> {
        let DecodingState::Malformed(byte) = self.state else { return None };
        let cause = match self.encoding.encoding {
            Encoding::Utf8 => format!(
                "the byte 0x{byte:02X} is not UTF-8; the text may be in a legacy code page \
                 such as Windows-1252, so save it as UTF-8"
            ),
            _ => "the text is not valid UTF-16; it may be cut short".into(),
        };
        let end = self.start.after(&self.window);
        Some((Position { line: end.line, column: end.chars + 1 }, cause))
    }

    /// Adds to the window. Returns `false` at the end of the input.
    fn decode_chunk(&mut self) -> io::Result<bool> {
        match self.state {
            DecodingState::Reading => {}
            DecodingState::Ended => return Ok(false),
            DecodingState::Malformed(_) => return Err(io::ErrorKind::InvalidData.into()),
        }
        let mut chunk = Vec::with_capacity(CHUNK);
        let is_last = self.bytes.by_ref().take(CHUNK as u64).read_to_end(&mut chunk)? < CHUNK;
        let mut text = String::with_capacity(2 * CHUNK);
        let (result, read) =
            self.decoder.decode_to_string_without_replacement(&chunk, &mut text, is_last);
        self.window.push_str(&text);
        if let DecoderResult::Malformed(bad, after) = result {
            let first = read.saturating_sub(usize::from(bad + after));
            self.state = DecodingState::Malformed(chunk.get(first).copied().unwrap_or_default());
        } else if is_last {
            self.state = DecodingState::Ended;
        }
        Ok(true)
    }

    /// Slides the window. The last chunk stays, since the parser may still report an error in it.
    fn slide_window(&mut self) {
        let keep_from = self.window.len().saturating_sub(CHUNK);
        let cut = (0..=keep_from).rfind(|&at| self.window.is_char_boundary(at)).unwrap_or(0);
        self.was_blank = self.is_blank();
        self.start = self.start.after(&self.window[..cut]);
        self.window.drain(..cut);
        self.served -= cut;
    }
}

impl Read for DecodedText {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        while self.served == self.window.len() {
            self.slide_window();
            if !self.decode_chunk()? {
                break;
            }
        }
        let count = (&self.window.as_bytes()[self.served..]).read(buffer)?;
        self.served += count;
        Ok(count)
    }
}

struct Encoder<W> {
    out: W,
    encoding: Encoding,
    /// It holds the first bytes of a character that a write cuts in two.
    utf8: Decoder,
}

impl<W: Write> Write for Encoder<W> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let unit_bytes = match self.encoding {
            Encoding::Utf8 => return self.out.write(bytes),
            Encoding::Utf16Le => u16::to_le_bytes,
            Encoding::Utf16Be => u16::to_be_bytes,
        };
        let mut units = [0; 256];
        let (_, read, written, _) = self.utf8.decode_to_utf16(bytes, &mut units, false);
        units[..written].iter().try_for_each(|&unit| self.out.write_all(&unit_bytes(unit)))?;
        Ok(read)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.out.flush()
    }
}
