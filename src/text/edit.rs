//! From text to text: one scan, the edits, one copy.

use alloc::borrow::Cow;
use alloc::string::String;
use core::convert::Infallible;

use super::draft::Draft;
use super::draft::container::Original;
use super::error::{TextError, TextErrorKind};
use super::options::TextOptions;
use super::print::print;
use super::print::style::Habits;
use super::scan::comments::blank_comments;
use super::scan::index::Indexed;
use crate::edit::EditOptions;
use crate::node::NodeMut;

/// A patch of any kind.
pub(crate) trait Edit {
    fn edit<'t>(
        &'t self,
        draft: &mut Draft<'t>,
        options: &EditOptions,
    ) -> Result<(), TextErrorKind>;
}

fn run<R>(
    patch: &impl Edit,
    source: &str,
    options: &TextOptions,
    finish: impl for<'t> FnOnce(&Draft<'t>, &Habits<'t>) -> Result<R, TextErrorKind>,
) -> Result<R, TextError> {
    let json = if options.comments { blank_comments(source) } else { Cow::Borrowed(source) };
    let text = Indexed::new(&json).map_err(|error| TextError::new(TextErrorKind::Input(error)))?;
    let mut draft = Draft::original(&text, text.root.clone());
    let outcome = patch
        .edit(&mut draft, &options.edit)
        .and_then(|()| finish(&draft, &Habits::new(source, &text)));
    draft.discard();
    outcome.map_err(TextError::new)
}

pub(crate) fn to_string(
    patch: &impl Edit,
    source: &str,
    options: &TextOptions,
) -> Result<String, TextError> {
    run(patch, source, options, |draft, habits| {
        // With room to grow, so that it is seldom copied.
        let mut output = String::with_capacity(source.len() + source.len() / 16 + 256);
        let Ok(()) = print(draft, habits, |piece| {
            output.push_str(piece);
            Ok::<(), Infallible>(())
        });
        Ok(output)
    })
}

#[cfg(feature = "std")]
pub(crate) fn to_writer(
    patch: &impl Edit,
    source: &str,
    output: impl std::io::Write,
    options: &TextOptions,
) -> Result<(), TextError> {
    use std::io::{BufWriter, Write};

    run(patch, source, options, |draft, habits| {
        let mut output = BufWriter::new(output);
        let written = print(draft, habits, |piece| output.write_all(piece.as_bytes()));
        written.and_then(|()| output.flush()).map_err(TextErrorKind::Output)
    })
}
