//! JSON Pointer (RFC 6901) with the pointer's kind in its type.
#![no_std]
#![forbid(unsafe_code)]
#![warn(missing_docs)]

extern crate alloc;
#[cfg(feature = "std")]
extern crate std;

mod codec;
#[cfg(feature = "diff")]
mod diff;
mod edit;
mod eval;
pub mod jmap;
mod limits;
pub mod merge;
mod message;
mod node;
mod patch;
mod pointer;
#[cfg(feature = "refs")]
pub mod refs;
#[cfg(feature = "schemars")]
mod schema;
pub mod syntax;
pub mod token;

pub use codec::{AccessError, AccessErrorKind, PointerSet, Seed};

#[cfg(feature = "diff")]
pub use diff::{DiffOptions, diff, diff_with};
pub use edit::{EditError, EditErrorKind, EditOptions};
pub use eval::{
    EvalError, EvalErrorKind, EvalOptions, RelativeError, RelativeTarget, Trace, TraceStep,
};
pub use limits::{Limit, LimitError, Limits};
pub use node::{Node, NodeKind, NodeMut};
pub use patch::{Action, Operation, OperationKind, Patch, PatchBuilder, PatchError};
pub use pointer::{
    AnyPointer, Append, AsPointer, Kind, Nav, Navigable, Pointer, RelativePointer, Tokens,
    as_fragment, as_member,
};
pub use token::Token;
pub use token::error::{ParseError, ParseErrorKind};

/// What the macros expand to. Not part of the API.
#[doc(hidden)]
pub mod __private {
    pub use crate::jmap::path::literal as jmap_literal;
    pub use crate::pointer::literal::{Literal, checked_ends_in_dash};
}
