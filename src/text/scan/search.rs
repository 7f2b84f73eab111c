//! Following one pointer while the scanner passes.

use alloc::borrow::Cow;
use alloc::vec::Vec;
use core::ops::Range;

use super::Observer;
use super::lex;
use crate::eval::glimpse::Glimpse;
use crate::eval::{EvalError, Found};
use crate::node::NodeKind;
use crate::token::raw;

/// The end of a target that is still open.
const UNKNOWN: usize = usize::MAX;

pub(crate) struct Search<'p> {
    pointer: &'p str,
    /// The open containers that the pointer leads through.
    levels: Vec<Level<'p>>,
    /// The latest place of the target. Repeated names can give it several.
    pub target: Option<Range<usize>>,
    /// How much input came before the text being scanned.
    pub passed: usize,
    outcome: Option<Result<(), EvalError>>,
}

struct Level<'p> {
    glimpse: Glimpse<'p>,
    name: Cow<'p, str>,
    index: Option<usize>,
    /// The pointer from the wanted child on.
    rest: &'p str,
    has_wanted_name: bool,
    below: Option<Result<(), EvalError>>,
}

/// The kind of the value that starts with this byte.
pub(crate) fn kind_of(first: u8) -> NodeKind {
    match first {
        b'{' => NodeKind::Object,
        b'[' => NodeKind::Array,
        b'"' => NodeKind::String,
        b't' | b'f' => NodeKind::Bool,
        b'n' => NodeKind::Null,
        _ => NodeKind::Number,
    }
}

impl<'p> Search<'p> {
    pub fn new(pointer: &'p str) -> Self {
        Self { pointer, levels: Vec::new(), target: None, passed: 0, outcome: None }
    }

    /// The target's span, once the whole input is scanned.
    pub fn finish(self) -> Result<Range<usize>, EvalError> {
        self.outcome.transpose()?;
        self.target
            .ok_or_else(|| EvalError::new(self.pointer, self.pointer, Found::nothing("json")))
    }

    fn settle(&mut self, outcome: Result<(), EvalError>) {
        *self.levels.last_mut().map_or(&mut self.outcome, |level| &mut level.below) = Some(outcome);
    }

    /// The root starts, or a child of the innermost level.
    fn enter(&mut self, first: u8, start: usize, end: usize) {
        let rest = match self.levels.last_mut() {
            None => self.pointer,
            Some(level) if level.glimpse.kind == NodeKind::Array => {
                level.glimpse.child_count += 1;
                if level.index != Some(level.glimpse.child_count - 1) {
                    return;
                }
                level.rest
            }
            Some(level) if level.has_wanted_name => level.rest,
            Some(_) => return,
        };
        let glimpse = Glimpse::new(kind_of(first), rest);
        match raw::split_first(rest) {
            None => {
                self.target = Some(self.passed + start..end.saturating_add(self.passed));
                self.settle(Ok(()));
            }
            Some((token, rest)) if glimpse.kind.is_container() => self.levels.push(Level {
                glimpse,
                name: token.name(),
                index: token.index(),
                rest,
                has_wanted_name: false,
                below: None,
            }),
            Some(_) => self.settle(glimpse.conclude(self.pointer, None)),
        }
    }

    fn note_name(&mut self, quoted: &str) {
        if let Some(level) = self.levels.last_mut() {
            let name = lex::unquote(quoted);
            level.glimpse.add_member(&name);
            level.has_wanted_name = name == level.name;
        }
    }

    /// The innermost level closes, or one of its children does.
    fn leave(&mut self, depth: usize, end: usize) {
        if let Some(target) = self.target.as_mut().filter(|target| target.end == UNKNOWN) {
            target.end = self.passed + end;
        } else if depth < self.levels.len() {
            if let Some(Level { glimpse, below, .. }) = self.levels.pop() {
                self.settle(glimpse.conclude(self.pointer, below));
            }
        }
    }
}

impl Observer for Search<'_> {
    #[inline(always)]
    fn name(&mut self, depth: usize, json: &str, span: Range<usize>) {
        if depth == self.levels.len() {
            self.note_name(&json[span]);
        }
    }

    #[inline(always)]
    fn scalar(&mut self, depth: usize, first: u8, span: Range<usize>) {
        if depth == self.levels.len() {
            self.enter(first, span.start, span.end);
        }
    }

    #[inline(always)]
    fn open(&mut self, depth: usize, bracket: u8, start: usize) {
        if depth == self.levels.len() {
            self.enter(bracket, start, UNKNOWN);
        }
    }

    #[inline(always)]
    fn close(&mut self, depth: usize, end: usize) {
        if depth <= self.levels.len() {
            self.leave(depth, end);
        }
    }
}
