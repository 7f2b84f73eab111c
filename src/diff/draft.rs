//! Holding edits back for as long as a container around them may yet be replaced whole.

use alloc::vec::Vec;

use serde_json::Value;

use super::options::DiffOptions;
use super::output::{Edit, Output, Step};
use super::size::Sizes;
use crate::patch::Patch;

/// An element that kept nothing is replaced whole, if it would take more changes than this.
const MAX_CHANGES_TO_A_STRANGER: u64 = 2;

/// A step to a container, or to an edit.
struct Line<'a> {
    depth: usize,
    step: Step<'a>,
    edit: Option<Edit<'a>>,
}

/// An open container that may be replaced whole.
struct Candidate<'a> {
    depth: usize,
    replacement: Edit<'a>,
    /// The index of its own line.
    line: usize,
    cost_before: u64,
}

pub(super) struct Draft<'a> {
    output: Output<'a>,
    /// Empty while there is no candidate.
    lines: Vec<Line<'a>>,
    candidates: Vec<Candidate<'a>>,
    /// With `smallest`, an edit costs its bytes. Otherwise it costs 1.
    sizes: Option<Sizes>,
    cost: u64,
}

impl<'a> Draft<'a> {
    pub fn new(options: &DiffOptions) -> Self {
        Self {
            output: Output::new(options.guard),
            lines: Vec::new(),
            candidates: Vec::new(),
            sizes: options.smallest.then(|| Sizes::new(options.guard)),
            cost: 0,
        }
    }

    /// Steps into a container that is not to be replaced.
    #[inline]
    pub fn enter(&mut self, depth: usize, step: Step<'a>) {
        self.push(Line { depth, step, edit: None });
    }

    /// Steps into a container that [`leave`](Self::leave) may replace.
    pub fn enter_candidate(
        &mut self,
        depth: usize,
        step: Step<'a>,
        old: &'a Value,
        new: &'a Value,
    ) {
        self.candidates.push(Candidate {
            depth,
            replacement: Edit::Replace { old, new },
            line: self.lines.len(),
            cost_before: self.cost,
        });
        self.enter(depth, step);
    }

    #[inline]
    pub fn write(&mut self, depth: usize, step: Step<'a>, edit: Edit<'a>) {
        self.push(Line { depth, step, edit: Some(edit) });
        if !self.candidates.is_empty() {
            self.cost += self.sizes.as_mut().map_or(1, |sizes| sizes.of(depth, edit));
        }
    }

    /// Ends the container at `depth`.
    #[inline]
    pub fn leave(&mut self, depth: usize) {
        if self.candidates.last().is_some_and(|candidate| candidate.depth == depth) {
            self.judge_candidate();
        }
    }

    /// Rules out replacing any container that is open.
    #[inline]
    pub fn settle(&mut self) {
        if !self.lines.is_empty() {
            self.candidates.clear();
            self.lines.drain(..).for_each(|line| emit(&mut self.output, line));
        }
    }

    /// Makes room for edits that are likely to come, unless a replacement may take their place.
    pub fn expect(&mut self, edits: usize) {
        if self.candidates.is_empty() {
            self.output.reserve(edits);
        }
    }

    pub fn finish(self) -> Patch {
        self.output.finish()
    }

    #[inline]
    fn push(&mut self, line: Line<'a>) {
        if let Some(sizes) = &mut self.sizes {
            sizes.go(line.depth, line.step);
        }
        if self.candidates.is_empty() {
            emit(&mut self.output, line);
        } else {
            self.lines.push(line);
        }
    }

    fn judge_candidate(&mut self) {
        let Some(Candidate { depth, replacement, line, cost_before }) = self.candidates.pop()
        else {
            return;
        };
        let cost = self.cost - cost_before;
        let limit = match &mut self.sizes {
            Some(sizes) if cost > 0 => sizes.of(depth, replacement),
            _ => MAX_CHANGES_TO_A_STRANGER,
        };
        let is_replaced = cost > limit;
        if is_replaced {
            self.lines.truncate(line + 1);
            self.lines[line].edit = Some(replacement);
            self.cost = cost_before + limit;
        } else if cost == 0 {
            self.lines.truncate(line);
        }
        // The elements around a stranger are not strangers for that.
        if self.candidates.is_empty() || (is_replaced && self.sizes.is_none()) {
            self.settle();
        }
    }
}

#[inline]
fn emit<'a>(output: &mut Output<'a>, line: Line<'a>) {
    output.go(line.depth, line.step);
    if let Some(edit) = line.edit {
        output.write(edit);
    }
}
