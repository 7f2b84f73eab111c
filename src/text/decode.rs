//! Finding and decoding one pointer's target in JSON text.

use alloc::borrow::Cow;
use alloc::vec::Vec;
use core::ops::Range;

use serde::Deserialize;
use serde_json::Value;
use serde_json::de::SliceRead;

use super::draft::Draft;
use super::draft::container::FromText;
use super::draft::names::NameIndex;
use super::scan::index::IndexedText;
use super::scan::lex::unquote;
use super::scan::search::Search;
use super::scan::{explain, scan};
use crate::decode::decoder::decode;
use crate::decode::locate::locate_in_buffer;
use crate::decode::source::{Source, View};
use crate::decode::{AccessError, AccessErrorKind};
use crate::eval::{EvalError, walk};
use crate::node::order::KEEPS_ORDER;
use crate::node::sort;
use crate::pointer::{Kind, Nav, Navigable, Pointer};
use crate::stream::PointerSet;

/// Reading JSON text. Results and errors are those of parsing and then [`get_as`](Self::get_as):
/// the whole input is checked, and the last of two equal names wins. The
/// [manual](crate::manual::text) lists the few exceptions.
impl<K: Kind> Pointer<K> {
    /// The range of `json` that is the target's text.
    ///
    /// ```
    /// # use typed_json_pointer::pointer;
    /// let json = r#"{"limits": [1E3, 2.50]}"#;
    /// assert_eq!(&json[pointer!("/limits/1").span_in(json)?], "2.50");
    /// # Ok::<(), typed_json_pointer::AccessError>(())
    /// ```
    ///
    /// # Errors
    ///
    /// The text is not JSON, or lacks the target.
    pub fn span_in(&self, json: &str) -> Result<Range<usize>, AccessError>
    where
        K: Navigable,
    {
        find_span(self.as_str(), json)
    }

    /// Decodes the target from JSON text, and builds no tree.
    ///
    /// ```
    /// # use typed_json_pointer::pointer;
    /// let text = r#"{"users": [{"name": "Ada"}, {"name": "Alan"}]}"#;
    /// let name: String = pointer!("/users/1/name").decode_str(text)?;
    /// assert_eq!(name, "Alan");
    /// # Ok::<(), typed_json_pointer::AccessError>(())
    /// ```
    ///
    /// # Errors
    ///
    /// The text is not JSON, lacks the target, or holds no `T` there. A `&str` cannot borrow a
    /// string that has an escape.
    pub fn decode_str<'de, T: Deserialize<'de>>(&self, json: &'de str) -> Result<T, AccessError>
    where
        K: Navigable,
    {
        decode_target(self.as_str(), &json[self.span_in(json)?])
    }

    /// [`decode_str`](Self::decode_str) for bytes.
    ///
    /// # Errors
    ///
    /// As `decode_str`.
    pub fn decode_slice<'de, T: Deserialize<'de>>(&self, json: &'de [u8]) -> Result<T, AccessError>
    where
        K: Navigable,
    {
        // Checking UTF-8 once is faster than once for each string.
        let text = core::str::from_utf8(json);
        self.decode_str(text.map_err(|_| not_json(self.as_str(), explain(SliceRead::new(json))))?)
    }

    /// [`decode_str`](Self::decode_str) for a reader, which it buffers. It needs memory for the
    /// target and the longest string, not for the whole input.
    ///
    /// # Errors
    ///
    /// As `decode_str`, or reading fails.
    #[cfg(feature = "std")]
    pub fn decode_reader<T: serde::de::DeserializeOwned>(
        &self,
        json: impl std::io::Read,
    ) -> Result<T, AccessError>
    where
        K: Navigable,
    {
        use alloc::string::String;

        let target =
            super::scan::reader::extract(self.as_str(), json, String::new, |target, piece| {
                target.push_str(piece);
                Ok(())
            });
        decode_target(self.as_str(), &target?)
    }

    /// Copies the target's text, as it stands, from a reader to a writer, which it returns. It
    /// needs memory for the longest string, not for the whole target.
    ///
    /// Text is written before the rest of the input has been read, which may turn out to be invalid
    /// or to repeat a name. So `new_writer` should make a temporary file or a buffer. It is called
    /// again if a later member with the same name replaces the target.
    ///
    /// ```
    /// # use typed_json_pointer::pointer;
    /// let input = r#"{"a": 1, "a": [2.0, 3]}"#.as_bytes();
    /// assert_eq!(pointer!("/a").extract_reader(input, Vec::new)?, b"[2.0, 3]");
    /// # Ok::<(), typed_json_pointer::AccessError>(())
    /// ```
    ///
    /// # Errors
    ///
    /// The input is not JSON or lacks the target, or reading or writing fails.
    #[cfg(feature = "std")]
    pub fn extract_reader<W: std::io::Write>(
        &self,
        json: impl std::io::Read,
        new_writer: impl FnMut() -> W,
    ) -> Result<W, AccessError>
    where
        K: Navigable,
    {
        let write = |writer: &mut W, piece: &str| writer.write_all(piece.as_bytes());
        super::scan::reader::extract(self.as_str(), json, new_writer, write)
    }
}

impl PointerSet {
    /// [`Pointer::span_in`] for each pointer, with one scan of the text.
    ///
    /// # Errors
    ///
    /// The text is not JSON.
    #[inline]
    pub fn spans_in(&self, json: &str) -> serde_json::Result<Vec<Result<Range<usize>, EvalError>>> {
        let text = IndexedText::new(json)?;
        let root = Draft::from_text(&text, text.root.clone());
        let span =
            |pointer: &Pointer| Ok(walk::get(&root, pointer.as_str())?.span().unwrap_or_default());
        Ok(self.as_slice().iter().map(span).collect())
    }
}

fn not_json(pointer: &str, error: serde_json::Error) -> AccessError {
    AccessError::new(pointer, AccessErrorKind::Input(error))
}

fn find_span(pointer: &str, json: &str) -> Result<Range<usize>, AccessError> {
    let mut search = Search::new(pointer);
    scan(json, &mut search).map_err(|error| not_json(pointer, error))?;
    Ok(search.finish()?)
}

/// Decodes the target's text as a `T`. `serde_json::from_str` is not used for that, because it
/// would differ from a `Value` on repeated names, on the order of members and, with
/// `arbitrary_precision`, on numbers.
fn decode_target<'de, T: Deserialize<'de>>(
    pointer: &str,
    json: &'de str,
) -> Result<T, AccessError> {
    let text = IndexedText::new(json).map_err(|error| not_json(pointer, error))?;
    let source = TextValue { text: &text, start: 0, end: json.len() };
    decode(source).map_err(|fault| {
        let place = Pointer::<Nav>::copied(pointer).concat(&locate_in_buffer::<T>(source, &fault));
        AccessError::undecodable(pointer, place, fault.cause)
    })
}

/// A value in the text, as the decoder reads it.
#[derive(Clone, Copy)]
struct TextValue<'i, 'de> {
    text: &'i IndexedText<'de>,
    start: usize,
    end: usize,
}

impl<'de> Source<'de> for TextValue<'_, 'de> {
    fn view(self) -> View<'de, Self> {
        let json = self.text.json;
        let at = |span: Range<usize>| Self { start: span.start, end: span.end, ..self };
        let (token, children) = (&json[self.start..self.end], || self.text.children(self.start));
        match token.as_bytes().first() {
            Some(b'"') => View::String(unquote(token)),
            Some(b'[') => View::Array(children().map(|child| at(child.value)).collect()),
            Some(b'{') => {
                // As in a `Value`, a repeated name keeps its first position and its last value.
                let children: Vec<_> = children().collect();
                let names =
                    NameIndex::new(json, &mut children.iter().map(|child| child.name.clone()));
                let mut members = Vec::with_capacity(children.len());
                for (_, offset) in names.distinct() {
                    let last = &children[children.partition_point(|it| it.name.start < offset)];
                    members.push((unquote(&json[last.name.clone()]), at(last.value.clone())));
                }
                if !KEEPS_ORDER {
                    sort::sort_by(&mut members, |a, b| a.0.cmp(&b.0));
                }
                View::Object(members)
            }
            _ => View::Scalar(token.parse::<Value>().unwrap_or_default()),
        }
    }

    fn is_null(self) -> bool {
        self.text.json.as_bytes().get(self.start) == Some(&b'n')
    }

    fn text(self) -> Cow<'de, str> {
        self.text.json[self.start..self.end].into()
    }
}
