//! What remains to be done for one member or element.

use core::ops::Range;

use serde_json::Value;

use super::output::{Edit, Step};
use super::rules::Scope;

#[derive(Clone, Copy)]
pub(super) struct Task<'a> {
    pub step: Step<'a>,
    pub job: Job<'a>,
}

#[derive(Clone, Copy)]
pub(super) enum Job<'a> {
    Write(Edit<'a>),
    /// Two arrays or two objects.
    Compare {
        old: &'a Value,
        new: &'a Value,
        scope: Scope,
    },
    /// As many old as new elements, from this step on, in a free scope. A task for each pair would
    /// take as much memory as the patch.
    Pairs {
        old: &'a [Value],
        new: &'a [Value],
    },
    /// A comparison that was made early. Its tasks are `start..end` of the planner's `early`.
    Resume {
        old: &'a Value,
        new: &'a Value,
        start: usize,
        end: usize,
        keeps: bool,
    },
}

impl Task<'_> {
    /// The elements that the task is for.
    #[inline]
    pub fn indices(&self) -> Range<usize> {
        match (self.step, self.job) {
            (Step::Element(first), Job::Pairs { old, .. }) => first..first + old.len(),
            (Step::Element(index), _) => index..index + 1,
            (Step::Member(_), _) => 0..0,
        }
    }
}

/// Whether the values are two arrays or two objects.
#[inline]
pub(super) fn have_insides(old: &Value, new: &Value) -> bool {
    matches!((old, new), (Value::Array(_), Value::Array(_)) | (Value::Object(_), Value::Object(_)))
}

/// Parts of two arrays that begin at the same index.
#[derive(Clone, Copy)]
pub(super) struct Slices<'a> {
    pub old: &'a [Value],
    pub new: &'a [Value],
    pub offset: usize,
}

impl Slices<'_> {
    /// The part with these indices in the arrays.
    #[inline]
    pub fn part(self, indices: Range<usize>) -> Self {
        let range = indices.start - self.offset..indices.end - self.offset;
        Self { old: &self.old[range.clone()], new: &self.new[range], offset: indices.start }
    }
}
