use super::error::{EvalError, Found};
use super::suggest::Suggestions;
use crate::node::NodeKind;

/// What a streaming reader remembers of a value that a pointer leads through. It is enough to build
/// the error that a walk in a `Value` would give.
pub(crate) struct StreamedValue<'p> {
    pub kind: NodeKind,
    pub child_count: usize,
    /// The part of the pointer that is left at this value.
    rest: &'p str,
    suggestions: Suggestions<'p>,
}

impl<'p> StreamedValue<'p> {
    pub fn new(kind: NodeKind, rest: &'p str) -> Self {
        Self { kind, child_count: 0, rest, suggestions: Suggestions::new(rest) }
    }

    #[inline]
    pub fn add_member(&mut self, name: &str) {
        self.child_count += 1;
        self.suggestions.offer(name, self.child_count);
    }

    /// The outcome for this value, once it has ended. `below` is the outcome for the child that the
    /// pointer names, or `None` if there was no such child.
    pub fn conclude<T>(
        &self,
        pointer: &str,
        below: Option<Result<T, EvalError>>,
    ) -> Result<T, EvalError> {
        match below {
            Some(Ok(target)) => Ok(target),
            Some(Err(mut error)) => {
                error.suggest_joined(self.rest, self.suggestions.joined());
                Err(error)
            }
            None => {
                let found = Found::new("json", self.kind, self.child_count, &self.suggestions);
                Err(EvalError::new(pointer, self.rest, found))
            }
        }
    }
}
