//! Finding one pointer's target during a scan, without building a tree.

use alloc::borrow::Cow;
use alloc::vec::Vec;
use core::ops::Range;

use super::Observer;
use super::lex;
use crate::eval::streamed::StreamedValue;
use crate::eval::{EvalError, Found};
use crate::node::NodeKind;
use crate::token::raw;

/// Stands for the end of a target whose closing bracket has not been seen yet.
const UNKNOWN: usize = usize::MAX;

pub(crate) struct Search<'p> {
    pointer: &'p str,
    /// The open containers that the pointer leads through.
    levels: Vec<Level<'p>>,
    /// The last occurrence of the target so far. Repeated names can give it several.
    pub target: Option<Range<usize>>,
    /// The offset in the whole input of the chunk that is being scanned.
    pub offset: usize,
    outcome: Option<Result<(), EvalError>>,
}

/// An open container on the way to the target.
struct Level<'p> {
    value: StreamedValue<'p>,
    name: Cow<'p, str>,
    index: Option<usize>,
    /// The part of the pointer that is left after this level.
    rest: &'p str,
    has_wanted_name: bool,
    /// The outcome inside the child that the pointer names, once that child has been scanned.
    child_outcome: Option<Result<(), EvalError>>,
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
        Self { pointer, levels: Vec::new(), target: None, offset: 0, outcome: None }
    }

    /// The target's span, once the whole input is scanned.
    pub fn finish(self) -> Result<Range<usize>, EvalError> {
        self.outcome.transpose()?;
        self.target
            .ok_or_else(|| EvalError::new(self.pointer, self.pointer, Found::nothing("json")))
    }

    /// Passes an outcome to the innermost level, or makes it the final one.
    fn report(&mut self, outcome: Result<(), EvalError>) {
        *self.levels.last_mut().map_or(&mut self.outcome, |level| &mut level.child_outcome) =
            Some(outcome);
    }

    /// Handles the start of the root, or of a child of the innermost level.
    fn enter(&mut self, first: u8, start: usize, end: usize) {
        let rest = match self.levels.last_mut() {
            None => self.pointer,
            Some(level) if level.value.kind == NodeKind::Array => {
                level.value.child_count += 1;
                if level.index != Some(level.value.child_count - 1) {
                    return;
                }
                level.rest
            }
            Some(level) if level.has_wanted_name => level.rest,
            Some(_) => return,
        };
        let value = StreamedValue::new(kind_of(first), rest);
        match raw::split_first(rest) {
            None => {
                self.target = Some(self.offset + start..end.saturating_add(self.offset));
                self.report(Ok(()));
            }
            Some((token, rest)) if value.kind.is_container() => self.levels.push(Level {
                value,
                name: token.name(),
                index: token.index(),
                rest,
                has_wanted_name: false,
                child_outcome: None,
            }),
            Some(_) => self.report(value.conclude(self.pointer, None)),
        }
    }

    fn note_name(&mut self, quoted: &str) {
        if let Some(level) = self.levels.last_mut() {
            let name = lex::unquote(quoted);
            level.value.add_member(&name);
            level.has_wanted_name = name == level.name;
        }
    }

    /// Handles the closing bracket of the innermost level, or of one of its children.
    fn leave(&mut self, depth: usize, end: usize) {
        if let Some(target) = self.target.as_mut().filter(|target| target.end == UNKNOWN) {
            target.end = self.offset + end;
        } else if depth < self.levels.len() {
            if let Some(Level { value, child_outcome, .. }) = self.levels.pop() {
                self.report(value.conclude(self.pointer, child_outcome));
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
