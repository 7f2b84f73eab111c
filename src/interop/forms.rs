//! The descriptions and regular expressions that the `schemars` and `utoipa` schemas share.

use alloc::format;
use alloc::string::String;

use crate::patch::OperationKind;

/// One character of a token.
pub(super) const CHARACTER: &str = "([^/~]|~[01])";

pub(super) const POINTER: &str = "A JSON Pointer (RFC 6901).";
pub(super) const APPEND_POINTER: &str = "A JSON Pointer that ends in \"/-\".";
pub(super) const NAV_POINTER: &str = "A JSON Pointer that does not end in \"/-\".";
pub(super) const RELATIVE_POINTER: &str = "A Relative JSON Pointer.";
pub(super) const PATTERN: &str = "A JSON Pointer in which \"*\" is any one token.";
pub(super) const OPERATION: &str = "One operation of a JSON Patch.";
pub(super) const DESCRIPTION: &str = "Free text. Anything but a string is ignored.";
pub(super) const PATCH: &str = "A JSON Patch (RFC 6902).";
pub(super) const JMAP_PATH: &str = "A JSON Pointer in which \"*\" maps over an array.";
pub(super) const JMAP_REFERENCE: &str = "A JMAP ResultReference (RFC 8620).";
pub(super) const JMAP_PATCH: &str = "A JMAP PatchObject (RFC 8620).";

/// A regular expression for any tokens, without anchors.
pub(super) fn tokens() -> String {
    format!("(/{CHARACTER}*)*")
}

pub(super) fn pointer_regex(ending: &str) -> String {
    format!("^{}{ending}$", tokens())
}

pub(super) fn relative_regex() -> String {
    format!("^(0|[1-9][0-9]*)([+-](0|[1-9][0-9]*))?(#|{})$", tokens())
}

/// The member that an operation requires beside `op` and `path`.
#[derive(Clone, Copy)]
pub(super) enum Operand {
    Value,
    From,
}

impl Operand {
    pub fn of(kind: OperationKind) -> Option<Self> {
        match kind {
            OperationKind::Add | OperationKind::Replace | OperationKind::Test => Some(Self::Value),
            OperationKind::Move | OperationKind::Copy => Some(Self::From),
            OperationKind::Remove => None,
        }
    }

    pub fn name(self) -> &'static str {
        match self {
            Self::Value => "value",
            Self::From => "from",
        }
    }
}
