use alloc::vec::Vec;

use super::{EvalError, walk};
use crate::node::Node;
use crate::pointer::{Kind, Navigable, Pointer};
use crate::token::{Token, raw};

/// Every step of one evaluation, from [`Pointer::trace`].
#[derive(Debug)]
pub struct Trace<'a, N: ?Sized> {
    root: &'a N,
    steps: Vec<TraceStep<'a, N>>,
}

/// One token applied to one value.
#[derive(Debug)]
pub struct TraceStep<'a, N: ?Sized> {
    token: Token<'static>,
    position: usize,
    input: &'a N,
    output: Result<&'a N, EvalError>,
}

impl<K: Kind> Pointer<K> {
    /// Evaluates the pointer and records each step, up to the first that fails.
    ///
    /// ```
    /// # use {serde_json::json, typed_json_pointer::pointer};
    /// let doc = json!({"a": [true]});
    /// let trace = pointer!("/a/1/b").trace(&doc);
    /// assert_eq!(trace.steps().len(), 2);
    /// assert_eq!(trace.failure().unwrap().input(), &json!([true]));
    /// ```
    pub fn trace<'a, N: Node + ?Sized>(&self, doc: &'a N) -> Trace<'a, N>
    where
        K: Navigable,
    {
        let mut steps = Vec::new();
        let (mut node, mut rest) = (Some(doc), self.as_str());
        while let (Some(input), Some((token, after))) = (node, raw::split_first(rest)) {
            node = walk::step(input, token);
            let output = node.ok_or_else(|| walk::explain(doc, self.as_str()));
            steps.push(TraceStep {
                token: token.decode().into_owned(),
                position: steps.len(),
                input,
                output,
            });
            rest = after;
        }
        Trace { root: doc, steps }
    }
}

impl<'a, N: ?Sized> Trace<'a, N> {
    /// The steps, in order. Only the last can have failed.
    pub fn steps(&self) -> &[TraceStep<'a, N>] {
        &self.steps
    }

    /// The step that failed, if one did.
    pub fn failure(&self) -> Option<&TraceStep<'a, N>> {
        self.steps.last().filter(|step| step.output.is_err())
    }

    /// What [`Pointer::get`] returns.
    ///
    /// # Errors
    ///
    /// The last step failed.
    pub fn result(&self) -> Result<&'a N, &EvalError> {
        self.steps.last().map_or(Ok(self.root), TraceStep::output)
    }
}

impl<'a, N: ?Sized> TraceStep<'a, N> {
    /// The token.
    pub fn token(&self) -> &Token<'static> {
        &self.token
    }

    /// The number of tokens before it.
    pub fn position(&self) -> usize {
        self.position
    }

    /// The value that the token was applied to.
    pub fn input(&self) -> &'a N {
        self.input
    }

    /// The value that it led to.
    ///
    /// # Errors
    ///
    /// The reason that it led nowhere.
    pub fn output(&self) -> Result<&'a N, &EvalError> {
        self.output.as_ref().copied()
    }
}
