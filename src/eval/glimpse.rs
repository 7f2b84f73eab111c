use super::error::{EvalError, Found};
use super::suggest::Suggestions;
use crate::node::NodeKind;

/// What is remembered of a value that streams by: enough to fail as a walk in a `Value` would.
pub(crate) struct Glimpse<'p> {
    pub kind: NodeKind,
    pub child_count: usize,
    /// The pointer from this value on.
    rest: &'p str,
    suggestions: Suggestions<'p>,
}

impl<'p> Glimpse<'p> {
    pub fn new(kind: NodeKind, rest: &'p str) -> Self {
        Self { kind, child_count: 0, rest, suggestions: Suggestions::new(rest) }
    }

    #[inline]
    pub fn add_member(&mut self, name: &str) {
        self.child_count += 1;
        self.suggestions.offer(name, self.child_count);
    }

    /// The outcome for this value, given that for the child which the pointer names, if any.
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
