//! Writing an edited document into its file's text, and proving that it means what it should.

use typed_json_pointer::{Limits, Pointer};

use super::locate::{Form, Shape};
use super::read::{self, Stream};
use super::scalar::read_alike;
use super::write::{Caution, Writer};
use crate::formats::lines::line_break;
use crate::formats::tree::Tree;

enum Mismatch {
    Unreadable(String),
    At(Pointer),
    /// YAML 1.1 readers refuse a name that is defined twice.
    RepeatedAnchor,
    OtherDocument,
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
        // Readers disagree on whether such a scalar ends in a line break.
        if ends_in_block_scalar(&new, &read.shapes) && !ends_in_block_scalar(text, &stream.shapes) {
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
            edited.difference_with(read, read_alike).map(Mismatch::At)
        } else {
            old.difference(read).map(|_| Mismatch::OtherDocument)
        };
        mismatch.map_or(Ok(()), Err)
    })
}

/// One that keeps its last line break, though the file has none.
fn ends_in_block_scalar(text: &str, shapes: &[Shape]) -> bool {
    shapes.last().is_some_and(|last| {
        last.is_block_scalar()
            && last.end == text.len()
            && !last.header(text).contains('-')
            && !text.ends_with(['\n', '\r'])
    })
}
