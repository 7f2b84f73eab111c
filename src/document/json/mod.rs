//! JSON, with or without comments, and JSON Lines.
//!
//! JSON stays text, and the module `text` edits it. `editor` connects a change to that module,
//! `pieces` holds the result without copying what is unchanged, and `lines` presents JSON Lines as
//! the text of one array.

mod editor;
mod lines;
mod pieces;

use alloc::borrow::Cow;
use alloc::string::String;
use alloc::vec;
use alloc::vec::Vec;

use lines::LineLayout;
use pieces::{Piece, PieceWriter};
use serde_json::Value;

use super::change::plan::Plan;
use super::input::format::Format;
use super::input::options::{ParseOptions, Selection};
use super::report::error::{DocumentError, DocumentErrorKind};
use super::report::mistake::JsonMistake;
use super::report::position::Position;
use crate::limits::{Limit, Limits};
use crate::node::tree;
use crate::pointer::Pointer;
use crate::stream::PointerSet;
use crate::text::draft::names::first_repeated_name;
use crate::text::{TextOptions, blank_comments, edit};

#[derive(Clone)]
pub(super) struct JsonText {
    /// The text before the latest change.
    source: String,
    /// The text after that change, if there was one.
    edited: Option<Vec<Piece>>,
    allows_comments: bool,
    /// For JSON Lines, what is needed to turn the array back into lines.
    lines: Option<LineLayout>,
}

impl JsonText {
    pub fn parse(
        text: String,
        format: Format,
        options: &ParseOptions,
    ) -> Result<Self, DocumentError> {
        let (source, lines) = match options.selection {
            Selection::All => {
                let (array, layout) = LineLayout::join(&text, syntax_error)?;
                (array, Some(layout))
            }
            _ => (text, None),
        };
        let json = Self { source, edited: None, allows_comments: format == Format::Jsonc, lines };
        json.offsets(&json.source, &[Pointer::root()])?;
        // The scan above has already refused what is deeper than the default.
        if options.limits.get(Limit::Depth) < Limits::new().get(Limit::Depth) {
            let depth = tree::extent(&json.to_value()?).height;
            options.limits.check(Limit::Depth, depth).map_err(DocumentErrorKind::Limit)?;
        }
        Ok(json)
    }

    pub fn run(&mut self, plan: &Plan<'_, Value>) -> Result<(), DocumentError> {
        if self.edited.is_some() {
            self.source = self.pieces().concat();
            self.edited = Some(vec![Piece::Kept(0..self.source.len())]);
        }
        let mut writer = PieceWriter::new(&self.source);
        let options = TextOptions::new().comments(self.allows_comments).edit(plan.options.clone());
        edit::to_writer(plan, &self.source, &mut writer, &options)
            .map_err(|error| DocumentError::of_change(error.into_kind()))?;
        self.edited = Some(writer.finish());
        Ok(())
    }

    pub fn to_value(&self) -> Result<Value, DocumentError> {
        let text = self.current();
        serde_json::from_str(&self.plain(&text)).map_err(|error| syntax_error(&error, &text))
    }

    pub fn positions(&self, pointers: &[Pointer]) -> Vec<Option<Position>> {
        let text = self.current();
        let offsets = self.offsets(&text, pointers).unwrap_or_else(|_| vec![None; pointers.len()]);
        let positions = Position::of_each(&text, &offsets).into_iter();
        positions.map(|position| position.map(|position| self.in_file(position))).collect()
    }

    pub fn to_text(&self) -> Result<String, DocumentError> {
        Ok(self.checked_pieces()?.concat())
    }

    /// The file's new text in pieces, unless it is not safe to write.
    pub fn checked_pieces(&self) -> Result<Vec<Cow<'_, str>>, DocumentError> {
        if self.edited.is_some() {
            if let Some(span) = first_repeated_name(&self.plain(&self.source)) {
                let position = self.in_file(Position::of(&self.source, span.start));
                let name = serde_json::from_str(&self.source[span]).unwrap_or_default();
                return Err(DocumentErrorKind::RepeatedName(name).at(position));
            }
        }
        Ok(match &self.lines {
            Some(layout) => vec![layout.split(&self.current())?.into()],
            None => self.pieces(),
        })
    }

    fn pieces(&self) -> Vec<Cow<'_, str>> {
        match &self.edited {
            Some(pieces) => pieces.iter().map(|piece| piece.text(&self.source).into()).collect(),
            None => vec![self.source.as_str().into()],
        }
    }

    fn current(&self) -> Cow<'_, str> {
        if self.edited.is_some() {
            self.pieces().concat().into()
        } else {
            self.source.as_str().into()
        }
    }

    /// `text` without comments, with everything else at the same offset.
    fn plain<'t>(&self, text: &'t str) -> Cow<'t, str> {
        if self.allows_comments { blank_comments(text) } else { text.into() }
    }

    /// Checks all of `text`, and finds where each pointer's target starts in it.
    fn offsets(
        &self,
        text: &str,
        pointers: &[Pointer],
    ) -> Result<Vec<Option<usize>>, DocumentError> {
        let mut set = PointerSet::new();
        pointers.iter().for_each(|pointer| set.push(pointer.clone()));
        let spans = set.spans_in(&self.plain(text)).map_err(|error| syntax_error(&error, text))?;
        Ok(spans.into_iter().map(|span| Some(span.ok()?.start)).collect())
    }

    /// Takes away the column of the bracket that was put before JSON Lines.
    fn in_file(&self, position: Position) -> Position {
        let added = usize::from(self.lines.is_some() && position.line == 1);
        Position { column: (position.column - added).max(1), ..position }
    }
}

/// `serde_json` counts columns in bytes, and a [`Position`] counts characters.
fn syntax_error(error: &serde_json::Error, text: &str) -> DocumentError {
    let earlier_lines = text.split_inclusive('\n').take(error.line().saturating_sub(1));
    let offset = earlier_lines.map(str::len).sum::<usize>() + error.column().saturating_sub(1);
    let offset = (0..=offset.min(text.len())).rfind(|&at| text.is_char_boundary(at)).unwrap_or(0);
    let mistake = if text.trim_ascii().is_empty() {
        JsonMistake::Other("the input is empty; expected a JSON value".into())
    } else {
        JsonMistake::of(error, &text[offset..])
    };
    DocumentErrorKind::Json(mistake).at(Position::of(text, offset))
}
