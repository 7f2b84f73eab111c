use alloc::sync::Arc;
use core::fmt;

use super::uri::DEFAULT_BASE;
use crate::message::Shown;
use crate::pointer::{Nav, Pointer};

/// A place in a document of a [`Registry`](super::Registry). It displays as `uri#pointer`.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Location {
    pub(crate) uri: Arc<str>,
    pub(crate) pointer: Pointer<Nav>,
}

impl Location {
    /// The normalised URI under which the document was inserted or loaded.
    pub fn uri(&self) -> &str {
        &self.uri
    }

    /// The pointer from that document's root.
    pub fn pointer(&self) -> &Pointer<Nav> {
        &self.pointer
    }
}

impl fmt::Display for Location {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let uri = if self.uri() == DEFAULT_BASE { "" } else { self.uri() };
        write!(f, "{uri}{}", self.pointer.to_uri_fragment())
    }
}

/// A location in a message, where a long one is shortened.
pub(crate) struct Brief<'a>(pub &'a Location);

impl fmt::Display for Brief<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        const LONG: usize = 1000;
        match self.0.pointer.as_str() {
            long if long.len() > LONG => {
                let document = Location { uri: Arc::clone(&self.0.uri), pointer: Pointer::root() };
                write!(f, "{document}{}", Shown(long))
            }
            _ => self.0.fmt(f),
        }
    }
}
