use alloc::boxed::Box;
use alloc::format;
use alloc::string::String;
use core::fmt::{self, Display};
use core::ops::Range;

use super::suggest::Suggestions;
use crate::message::{At, Shown, underline};
use crate::node::{Node, NodeKind};
use crate::pointer::AnyPointer;
use crate::token::{self, Token, raw};

/// A pointer names nothing in a document.
///
/// ```
/// use serde_json::json;
/// use typed_json_pointer::{EvalErrorKind, pointer};
///
/// let doc = json!({"users": [{"name": "Ada"}]});
/// let error = pointer!("/users/0/nmae").get(&doc).unwrap_err();
/// assert_eq!((error.kind(), error.position()), (EvalErrorKind::MissingMember, 2));
/// assert_eq!(
///     error.report(),
///     r#"no member "nmae" in the object at /users/0
///   /users/0/nmae
///            ^^^^ did you mean "name"?"#
/// );
/// ```
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub struct EvalError(Box<Details>);

#[derive(Clone, Debug, PartialEq, Eq)]
struct Details {
    pointer: AnyPointer,
    span: Range<usize>,
    found: Found,
}

/// The cause of an [`EvalError`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum EvalErrorKind {
    /// An object has no member of that name.
    MissingMember,
    /// The token is not an index, and the value is an array.
    InvalidIndex,
    /// The index is past the array's end, or is `-`.
    IndexOutOfBounds,
    /// The value is neither an object nor an array.
    WrongType,
}

/// A description of the value at which a walk stopped.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Found {
    tree: &'static str,
    kind: Option<NodeKind>,
    array_len: usize,
    suggestion: Option<String>,
}

impl Found {
    pub fn nothing(tree: &'static str) -> Self {
        Self { tree, kind: None, array_len: 0, suggestion: None }
    }

    /// Describes `node`, which lacks the first token of `rest`.
    pub fn at<N: Node + ?Sized>(node: &N, rest: &str) -> Self {
        Self::new(node.tree_name(), node.kind(), node.child_count(), &Suggestions::of(node, rest))
    }

    pub fn new(
        tree: &'static str,
        kind: NodeKind,
        child_count: usize,
        suggestions: &Suggestions<'_>,
    ) -> Self {
        let array_len = if kind == NodeKind::Array { child_count } else { 0 };
        Self { tree, kind: Some(kind), array_len, suggestion: suggestions.best() }
    }
}

impl EvalError {
    /// `rest` is the tail of `pointer` that starts with the failed token.
    pub(crate) fn new(pointer: &str, rest: &str, found: Found) -> Self {
        let start = pointer.len().min(pointer.len() - rest.len() + 1);
        let len = raw::split_first(rest).map_or(0, |(token, _)| token.text.len());
        Self(Box::new(Details {
            pointer: AnyPointer::copied(pointer),
            span: start..start + len,
            found,
        }))
    }

    /// Offers `joined` as the suggestion: a member name with a `/` in it, from the object where
    /// `rest` was left of the pointer. It is taken if it covers the failed token. Call this for the
    /// innermost object first, since the first such name wins.
    pub(crate) fn suggest_joined(&mut self, rest: &str, joined: Option<&str>) {
        let Some(name) =
            joined.filter(|_| self.suggestion().is_none_or(|name| !name.contains('/')))
        else {
            return;
        };
        let spanned = raw::tokens(rest).scan(0, |len, token| {
            *len += token.name().len() + 1;
            (*len <= name.len() + 1).then_some(token.text.len() + 1)
        });
        if self.pointer().as_str().len() - rest.len() + spanned.sum::<usize>() >= self.0.span.end {
            self.0.found.suggestion = Some(name.into());
        }
    }

    pub(crate) fn forget_suggestion(&mut self) {
        self.0.found.suggestion = None;
    }

    /// What went wrong.
    pub fn kind(&self) -> EvalErrorKind {
        match self.found() {
            Some(NodeKind::Object) => EvalErrorKind::MissingMember,
            Some(NodeKind::Array) if token::is_array_location(self.raw_token()) => {
                EvalErrorKind::IndexOutOfBounds
            }
            Some(NodeKind::Array) => EvalErrorKind::InvalidIndex,
            _ => EvalErrorKind::WrongType,
        }
    }

    /// The whole pointer.
    pub fn pointer(&self) -> &AnyPointer {
        &self.0.pointer
    }

    /// The token that could not be followed.
    pub fn token(&self) -> Token<'_> {
        token::unescape_lenient(self.raw_token()).into()
    }

    /// The number of tokens before that one.
    pub fn position(&self) -> usize {
        raw::count(self.reached())
    }

    /// The range of the token in the pointer's text.
    pub fn span(&self) -> Range<usize> {
        self.0.span.clone()
    }

    /// The kind of value that the token was applied to. It is `None` only when lenient
    /// evaluation had already found nothing.
    pub fn found(&self) -> Option<NodeKind> {
        self.0.found.kind
    }

    /// The [`Node::tree_name`] of that value.
    pub fn tree_name(&self) -> &'static str {
        self.0.found.tree
    }

    /// The member that was probably meant. Its name is close to the missing one, or has a `/` that
    /// the pointer did not escape.
    pub fn suggestion(&self) -> Option<&str> {
        self.0.found.suggestion.as_deref()
    }

    /// The message, then the pointer with carets under the token, and any suggestion.
    pub fn report(&self) -> String {
        Self::report_under(self, Some(self))
    }

    /// `message`, followed by the pointer of `cause` with carets under the failed token.
    pub(crate) fn report_under(message: &dyn Display, cause: Option<&Self>) -> String {
        let Some(cause) = cause else { return format!("{message}") };
        let carets = underline(cause.pointer().as_str(), cause.span());
        match cause.suggestion() {
            Some(name) => {
                format!("{message}\n{carets} did you mean \"{}\"?", Shown(&token::escape(name)))
            }
            None => format!("{message}\n{carets}"),
        }
    }

    fn raw_token(&self) -> &str {
        &self.pointer().as_str()[self.span()]
    }

    fn reached(&self) -> &str {
        &self.pointer().as_str()[..self.0.span.start.saturating_sub(1)]
    }
}

impl Display for EvalError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let token = self.token();
        let (name, at, len) = (Shown(token.name()), At(self.reached()), self.0.found.array_len);
        match (self.kind(), self.found()) {
            (EvalErrorKind::MissingMember, _) => {
                write!(f, "no member \"{name}\" in the object at {at}")
            }
            (EvalErrorKind::InvalidIndex, _) => write!(
                f,
                "\"{name}\" is not an index into the array at {at}: write digits, with no sign or leading zero"
            ),
            (EvalErrorKind::IndexOutOfBounds, _) if token.is_dash() => {
                write!(f, "\"-\" is the end of the array at {at}, where there is no element")
            }
            (EvalErrorKind::IndexOutOfBounds, _) => {
                write!(
                    f,
                    "index {name} is out of bounds for the array at {at}, whose length is {len}"
                )
            }
            (_, Some(kind)) => write!(
                f,
                "cannot look up \"{name}\" in the {kind} at {at}: it is not an object or an array"
            ),
            (_, None) => write!(f, "cannot look up \"{name}\": there is no value at {at}"),
        }
    }
}
