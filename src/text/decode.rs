//! Finding and decoding one pointer's target in JSON text.

use alloc::borrow::Cow;
use alloc::vec::Vec;
use core::ops::Range;

use serde::Deserialize;
use serde_json::Value;
use serde_json::de::SliceRead;

use super::draft::Draft;
use super::draft::container::Original;
use super::scan::index::Indexed;
use super::scan::lex::unquote;
use super::scan::search::Search;
use super::scan::{explain, scan};
use crate::decode::decoder::decode;
use crate::decode::locate::narrow;
use crate::decode::source::{Source, View};
use crate::decode::{AccessError, AccessErrorKind};
use crate::eval::{EvalError, walk};
use crate::node::order::KEEPS_ORDER;
use crate::pointer::{Kind, Nav, Navigable, Pointer};
use crate::stream::PointerSet;

/// Reading JSON text. Results and errors are those of parsing and then [`get_as`](Self::get_as):
/// the whole input is checked, and the last of two equal names wins. The
/// [manual](crate::manual::text) lists the few exceptions.
impl<K: Kind> Pointer<K> {
    /// The bytes of `json` that spell the target.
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

    /// [`decode_str`](Self::decode_str) for a reader, which it buffers. Memory follows the target
    /// and the longest string, not the input.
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

    /// Copies the target's text, as it stands, from a reader to a writer, which it returns. Memory
    /// follows the longest string, not the target.
    ///
    /// Text is written before the rest of the input is known to be sound, or not to repeat a name.
    /// So `new_writer` should make a scratch place; it is called again if a later target wins.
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
    pub fn spans_in(&self, json: &str) -> serde_json::Result<Vec<Result<Range<usize>, EvalError>>> {
        let text = Indexed::new(json)?;
        let root = Draft::original(&text, text.root.clone());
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

/// `serde_json::from_str` would differ from a `Value` on repeated names, on the order of members
/// and, with `arbitrary_precision`, on numbers.
fn decode_target<'de, T: Deserialize<'de>>(
    pointer: &str,
    json: &'de str,
) -> Result<T, AccessError> {
    let text = Indexed::new(json).map_err(|error| not_json(pointer, error))?;
    let source = Spanned { text: &text, start: 0, end: json.len() };
    decode(source).map_err(|fault| {
        let place = Pointer::<Nav>::copied(pointer).concat(&narrow::<T>(source, &fault));
        AccessError::undecodable(pointer, place, fault.cause)
    })
}

#[derive(Clone, Copy)]
struct Spanned<'i, 'de> {
    text: &'i Indexed<'de>,
    start: usize,
    end: usize,
}

impl<'de> Source<'de> for Spanned<'_, 'de> {
    fn view(self) -> View<'de, Self> {
        let json = self.text.json;
        let at = |span: Range<usize>| Self { start: span.start, end: span.end, ..self };
        let (token, children) = (&json[self.start..self.end], || self.text.children(self.start));
        match token.as_bytes().first() {
            Some(b'"') => View::String(unquote(token)),
            Some(b'[') => View::Array(children().map(|child| at(child.value)).collect()),
            Some(b'{') => {
                let members = children().map(|child| (unquote(&json[child.name]), at(child.value)));
                View::Object(as_in_a_map(members.collect()))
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

/// A repeated name keeps its first place and its last value.
fn as_in_a_map<'i, 'de>(
    mut members: Vec<(Cow<'de, str>, Spanned<'i, 'de>)>,
) -> Vec<(Cow<'de, str>, Spanned<'i, 'de>)> {
    let mut order: Vec<usize> = (0..members.len()).collect();
    order.sort_by(|&a, &b| members[a].0.cmp(&members[b].0));
    order.dedup_by(|later, first| {
        let is_repeated = members[*later].0 == members[*first].0;
        if is_repeated {
            members[*first].1 = members[*later].1;
        }
        is_repeated
    });
    if KEEPS_ORDER {
        order.sort_unstable();
    }
    order.into_iter().map(|at| (core::mem::take(&mut members[at].0), members[at].1)).collect()
}
