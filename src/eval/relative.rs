use alloc::string::String;

use super::{EvalError, walk};
use crate::message::At;
use crate::node::{Node, NodeKind};
use crate::pointer::relative::IndexOffset;
use crate::pointer::{Navigable, Pointer, RelativePointer};
use crate::token::{self, raw};

/// What a [`RelativePointer`] leads to.
#[derive(Debug, PartialEq, Eq)]
pub enum RelativeTarget<'a, N: ?Sized> {
    /// A value of the document.
    Value(&'a N),
    /// For `#` on a member: its name.
    Name(String),
    /// For `#` on an element: its index.
    Index(usize),
}

/// A [`RelativePointer`] leads nowhere.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum RelativeError {
    /// The start, or the place reached, does not exist.
    #[error(transparent)]
    Eval(#[from] EvalError),
    /// It goes up more levels than this starting point has.
    #[error("going up from {} leaves the document", At(.0.as_str()))]
    AboveRoot(Pointer),
    /// It adds to or subtracts from the index of this value, which is not in an array.
    #[error("cannot step sideways from {}: it is not an element of an array", At(.0.as_str()))]
    NotAnElement(Pointer),
    /// It steps from this element to before the first.
    #[error("stepping back from {} leaves the array", At(.0.as_str()))]
    BeforeFirst(Pointer),
    /// It asks for the name of the root.
    #[error("the root has no name or index")]
    RootHasNoName,
}

impl RelativePointer {
    /// Evaluates from the value that `start` names in `doc`.
    ///
    /// # Errors
    ///
    /// `start` names nothing, or the pointer leads out of the document or to nothing.
    pub fn get<'a, N: Node + ?Sized>(
        &self,
        doc: &'a N,
        start: &Pointer<impl Navigable>,
    ) -> Result<RelativeTarget<'a, N>, RelativeError> {
        start.get(doc)?;
        let ancestor =
            (0..self.levels).try_fold(start.as_str(), |at, _| Some(raw::split_last(at)?.0));
        let ancestor =
            ancestor.ok_or_else(|| RelativeError::AboveRoot(Pointer::copied(start.as_str())))?;
        let mut reached = String::from(ancestor);
        if let Some(index_offset) = self.index_offset {
            let (array, index) = as_element(doc, ancestor)
                .ok_or_else(|| RelativeError::NotAnElement(Pointer::copied(ancestor)))?;
            let index = match index_offset {
                IndexOffset::Forward(by) => Some(index.saturating_add(by)),
                IndexOffset::Back(by) => index.checked_sub(by),
            };
            reached.truncate(array.len());
            token::push_index(
                &mut reached,
                index.ok_or_else(|| RelativeError::BeforeFirst(Pointer::copied(ancestor)))?,
            );
        }
        if let Some(tail) = self.tail() {
            return Ok(RelativeTarget::Value(walk::get(doc, &(reached + tail))?));
        }
        walk::get(doc, &reached)?;
        let (_, last) = raw::split_last(&reached).ok_or(RelativeError::RootHasNoName)?;
        Ok(match as_element(doc, &reached) {
            Some((_, index)) => RelativeTarget::Index(index),
            None => RelativeTarget::Name(last.name().into_owned()),
        })
    }
}

/// The array's pointer and the index, if `pointer` names an element.
fn as_element<'p, N: Node + ?Sized>(doc: &N, pointer: &'p str) -> Option<(&'p str, usize)> {
    let (parent, last) = raw::split_last(pointer)?;
    walk::find(doc, parent).filter(|parent| parent.kind() == NodeKind::Array)?;
    Some((parent, last.index()?))
}
