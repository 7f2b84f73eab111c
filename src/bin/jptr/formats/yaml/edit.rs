//! Writing an edited document into its file's text, and proving that it means what it should.

use typed_json_pointer::{Limits, Pointer};

use super::locate::{Form, Shape};
use super::read::{self, Stream};
use super::scalar::read_alike;
use super::write::{Caution, Writer};
use crate::formats::lines::{has_break, line_break};
use crate::formats::tree::{ShapeId, Tree};

enum Mismatch {
    Unreadable(String),
    At(Pointer),
    /// YAML 1.1 readers refuse a name that is defined twice.
    RepeatedAnchor,
    OtherDocument,
    OpenEnd,
}

/// `text`, which `stream` was read from, with `edited` as the document `index`.
pub fn rewrite(
    text: &str,
    stream: &Stream,
    index: usize,
    edited: &Tree,
    limits: &Limits,
) -> Result<String, String> {
    let root = stream.documents[index].origin.unwrap_or_default();
    let attempt = |caution| {
        let mut new = Writer::new(text, &stream.shapes, caution).file(edited, root);
        let read = read::parse(&new, limits).map_err(|flaw| Mismatch::Unreadable(flaw.cause))?;
        compare(&read, stream, index, edited)?;
        if read.repeated_anchors > stream.repeated_anchors {
            return Err(Mismatch::RepeatedAnchor);
        }
        let (old_end, new_end) = (open_end(text, &stream.shapes), open_end(&new, &read.shapes));
        // Whether a value is the open end, before and after.
        let turns = |was_open: bool| {
            let is = |tree: &Tree, end: Option<ShapeId>| end.is_some() && tree.origin == end;
            let stays = |old: &Tree, new: &Tree| {
                (is(old, old_end), is(new, new_end)) != (was_open, !was_open)
            };
            edited.difference_with(&read.documents[index], &stays).is_some()
        };
        if old_end.is_some() && turns(true) {
            return Err(Mismatch::OpenEnd);
        }
        if new_end.is_some() && turns(false) {
            if caution == Caution::None {
                return Err(Mismatch::Unreadable("it ends in a block scalar".into()));
            }
            new += line_break(text);
        }
        Ok(new)
    };
    let mismatch = match attempt(Caution::None) {
        Ok(new) => return Ok(new),
        Err(mismatch) => mismatch,
    };
    let has_aliases =
        stream.shapes.iter().any(|shape| shape.form == Form::Alias || shape.is_merged);
    attempt(Caution::Quoted).or_else(|_| attempt(Caution::Respelled)).map_err(|_| match mismatch {
        Mismatch::Unreadable(cause) if cause.contains("unknown anchor") => {
            "an alias would be left without its anchor; replace or remove the alias too".into()
        }
        Mismatch::Unreadable(cause) if cause.contains("<<") => {
            "an anchor that `<<` merges would no longer be a mapping".into()
        }
        Mismatch::Unreadable(cause) => format!("the new text could not be read back: {cause}"),
        Mismatch::At(place) => {
            let (place, shared) =
                (place.as_str(), "; an anchor, an alias or `<<` ties it to another place");
            format!(
                "the value at {place:?} would not be what the edit leaves there{}",
                if has_aliases { shared } else { "" }
            )
        }
        Mismatch::OpenEnd => "its last value would gain a line break for most readers, since the \
            file ends without one; add that break, or write `|-` or `>-` there"
            .into(),
        Mismatch::RepeatedAnchor => "an anchor would be defined twice".into(),
        Mismatch::OtherDocument => "another document of the file would change".into(),
    })
}

fn compare(read: &Stream, old: &Stream, index: usize, edited: &Tree) -> Result<(), Mismatch> {
    if read.documents.len() != old.documents.len() {
        return Err(Mismatch::OtherDocument);
    }
    read.documents.iter().zip(&old.documents).enumerate().try_for_each(|(at, (read, old))| {
        let mismatch = if at == index {
            edited.difference_with(read, &read_alike).map(Mismatch::At)
        } else {
            old.difference(read).map(|_| Mismatch::OtherDocument)
        };
        mismatch.map_or(Ok(()), Err)
    })
}

/// A block scalar that keeps its last line break, though the file ends without one. Readers disagree
/// on whether its value has that break, so no value may become or cease to be one.
fn open_end(text: &str, shapes: &[Shape]) -> Option<ShapeId> {
    let last = shapes.last()?;
    let is_open = last.is_block_scalar()
        && last.end == text.len()
        && !last.header(text).contains('-')
        && has_break(&text[last.body..])
        && !text.ends_with(['\n', '\r']);
    is_open.then(|| shapes.len() - 1)
}
