use alloc::boxed::Box;
use core::fmt;

use crate::message::At;
use crate::patch::ErrorClass;
use crate::pointer::{Pattern, Pointer};

/// A [`Policy`](crate::Policy) refuses a patch.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub struct PolicyError(Box<Details>);

#[derive(Clone, Debug, PartialEq, Eq)]
struct Details {
    index: Option<usize>,
    pointer: Pointer,
    kind: PolicyErrorKind,
    pattern: Option<Pattern>,
}

/// The rule behind a [`PolicyError`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum PolicyErrorKind {
    /// It could change a read-only place.
    ReadOnly,
    /// It could change or reveal a hidden place.
    Hidden,
    /// It could change a place that is not on the allow list.
    NotAllowed,
}

impl PolicyError {
    pub(super) fn new(path: &str, kind: PolicyErrorKind, pattern: Option<&Pattern>) -> Self {
        Self(Box::new(Details {
            index: None,
            pointer: Pointer::copied(path),
            kind,
            pattern: pattern.cloned(),
        }))
    }

    pub(crate) fn in_operation(mut self, index: usize) -> Self {
        self.0.index = Some(index);
        self
    }

    /// Which kind of rule it is.
    pub fn kind(&self) -> PolicyErrorKind {
        self.0.kind
    }

    /// The operation's index, from 0, if the patch is a JSON Patch.
    pub fn index(&self) -> Option<usize> {
        self.0.index
    }

    /// The patch's pointer that is refused.
    pub fn pointer(&self) -> &Pointer {
        &self.0.pointer
    }

    /// The read-only or hidden place.
    pub fn pattern(&self) -> Option<&Pattern> {
        self.0.pattern.as_ref()
    }

    /// [`ErrorClass::Forbidden`].
    pub fn class(&self) -> ErrorClass {
        ErrorClass::Forbidden
    }
}

impl fmt::Display for PolicyError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.index() {
            Some(index) => write!(f, "operation {index}"),
            None => f.write_str("the patch"),
        }?;
        write!(f, " is forbidden at {}: it could ", At(self.pointer().as_str()))?;
        let place = At(self.pattern().map_or("", Pattern::as_str));
        match self.kind() {
            PolicyErrorKind::ReadOnly => write!(f, "change {place}, which is read-only"),
            PolicyErrorKind::Hidden => write!(f, "change or reveal {place}, which is hidden"),
            PolicyErrorKind::NotAllowed => {
                f.write_str("change a place that is not on the allow list")
            }
        }
    }
}
