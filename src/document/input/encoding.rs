//! From bytes to text.

use alloc::format;
use alloc::string::String;
use alloc::vec::Vec;

use crate::document::report::error::{DocumentError, DocumentErrorKind};
use crate::document::report::position::Position;

/// An encoding that [`decode`] reads.
#[doc(hidden)] // For the command only.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Encoding {
    /// UTF-8.
    Utf8,
    /// UTF-16, little-endian.
    Utf16Le,
    /// UTF-16, big-endian.
    Utf16Be,
}

impl Encoding {
    /// Tells the encoding by the first four bytes, as YAML 1.2 does in section 5.2. Also returns
    /// the length of the byte-order mark, which is 0 if there is none.
    ///
    /// ```
    /// use typed_json_pointer::document::Encoding;
    ///
    /// assert_eq!(Encoding::detect(b"\xff\xfe1\0")?, (Encoding::Utf16Le, 2));
    /// # Ok::<(), typed_json_pointer::document::DocumentError>(())
    /// ```
    ///
    /// # Errors
    ///
    /// The text is UTF-32.
    pub fn detect(bytes: &[u8]) -> Result<(Self, usize), DocumentError> {
        // Without a mark, the first character is ASCII, so the zeros around it show the encoding.
        Ok(match bytes {
            [0xff, 0xfe, 0, 0, ..]
            | [0, 0, 0xfe, 0xff, ..]
            | [0, 0, 0, 1..=255, ..]
            | [1..=255, 0, 0, 0, ..] => {
                let cause = "the text is UTF-32; save it as UTF-8";
                return Err(DocumentErrorKind::Encoding(cause.into()).into());
            }
            [0xef, 0xbb, 0xbf, ..] => (Self::Utf8, 3),
            [0xff, 0xfe, ..] => (Self::Utf16Le, 2),
            [0xfe, 0xff, ..] => (Self::Utf16Be, 2),
            [1..=255, 0, ..] => (Self::Utf16Le, 0),
            [0, 1..=255, ..] => (Self::Utf16Be, 0),
            _ => (Self::Utf8, 0),
        })
    }
}

/// Decodes a file's bytes as UTF-8 or UTF-16. A byte-order mark stays, as U+FEFF, so that a
/// [`Document`](crate::document::Document) writes it back.
///
/// ```
/// use typed_json_pointer::document::decode;
///
/// assert_eq!(decode(b"\xfe\xff\0[\0]".to_vec())?, "\u{feff}[]");
/// # Ok::<(), typed_json_pointer::document::DocumentError>(())
/// ```
///
/// # Errors
///
/// The bytes are in another encoding, such as a legacy code page. The error has the position.
pub fn decode(bytes: Vec<u8>) -> Result<String, DocumentError> {
    let (encoding, _) = Encoding::detect(&bytes)?;
    let malformed_after = |valid: &str, cause| {
        // The mark takes up no column.
        let valid = valid.strip_prefix('\u{feff}').unwrap_or(valid);
        DocumentErrorKind::Encoding(cause).at(Position::of(valid, valid.len()))
    };
    let unit = match encoding {
        Encoding::Utf16Le => u16::from_le_bytes,
        Encoding::Utf16Be => u16::from_be_bytes,
        Encoding::Utf8 => {
            return String::from_utf8(bytes).map_err(|error| {
                let (valid, rest) = error.as_bytes().split_at(error.utf8_error().valid_up_to());
                let cause = format!(
                    "the byte 0x{:02X} is not UTF-8; the text may be in a legacy code page \
                     such as Windows-1252, so save it as UTF-8",
                    rest[0]
                );
                malformed_after(&String::from_utf8_lossy(valid), cause)
            });
        }
    };
    let units = bytes.chunks_exact(2).map(|pair| unit([pair[0], pair[1]]));
    let text: String = char::decode_utf16(units).map_while(Result::ok).collect();
    if 2 * text.encode_utf16().count() < bytes.len() {
        let cause = "the text is not valid UTF-16; it may be cut short";
        return Err(malformed_after(&text, cause.into()));
    }
    Ok(text)
}
