//! Resolving single references.

use alloc::vec::Vec;
use core::fmt;
use std::collections::HashMap;

use serde_json::Value;

use super::index::{Address, Scope};
use super::lookup::Spot;
use super::role::Role;
use super::{Location, RefError, RefErrorKind, Registry};
use crate::eval::walk;
use crate::pointer::{AnyPointer, Nav, Pointer};

/// Resolves `reference` in a single document, following a chain of references to its end.
/// Returns the value and its pointer.
///
/// A plain pointer to a value takes one walk. An anchor, an `$id` or a chain needs the document
/// to be indexed, so for many of those keep a [`Registry`].
///
/// ```
/// use serde_json::json;
/// use typed_json_pointer::refs;
///
/// let schema = json!({"definitions": {"id": {"$ref": "#/definitions/uuid"}, "uuid": {"type": "string"}}});
/// let (value, pointer) = refs::resolve(&schema, "#/definitions/id")?;
/// assert_eq!((value, pointer.as_str()), (&json!({"type": "string"}), "/definitions/uuid"));
/// # Ok::<(), refs::RefError>(())
/// ```
///
/// # Errors
///
/// A reference on the way names nothing in `doc`, or the chain is a loop.
pub fn resolve<'a>(doc: &'a Value, reference: &str) -> Result<(&'a Value, Pointer<Nav>), RefError> {
    if let Ok(pointer) = AnyPointer::from_uri_fragment(reference).map(AnyPointer::into_member) {
        if let Some(value) = pointer.find(doc).filter(|value| value.get("$ref").is_none()) {
            return Ok((value, pointer));
        }
    }
    let mut registry = Registry::new();
    registry.insert_borrowed("", doc)?;
    let pointer = registry.lookup("")?.resolve(reference)?.spot.place.pointer;
    Ok((walk::reach(doc, pointer.as_str()).0, pointer))
}

/// A value in a [`Registry`], from which further references can be resolved.
#[derive(Clone)]
pub struct Resolved<'r> {
    registry: &'r Registry<'r>,
    spot: Spot<'r>,
}

impl Registry<'_> {
    /// The value that `uri` names, with or without a fragment, even if it is itself a reference.
    ///
    /// # Errors
    ///
    /// `uri` names nothing.
    pub fn lookup(&self, uri: &str) -> Result<Resolved<'_>, RefError> {
        Ok(Resolved { registry: self, spot: self.entry(uri)? })
    }

    /// Like [`lookup`](Self::lookup), then follows references to the end of their chain.
    ///
    /// Members beside a `$ref` are passed over, unless they validate, as they can from 2019-09
    /// on: the chain ends at such a schema, so that no constraint is lost.
    ///
    /// # Errors
    ///
    /// A reference on the way names nothing, or the chain is a loop.
    pub fn resolve(&self, uri: &str) -> Result<Resolved<'_>, RefError> {
        self.lookup(uri)?.follow()
    }
}

impl<'r> Resolved<'r> {
    /// The value.
    pub fn value(&self) -> &'r Value {
        self.spot.value
    }

    /// Its document and pointer.
    pub fn location(&self) -> Location {
        self.registry.location(&self.spot.place)
    }

    /// The URI that references in the value are relative to: the nearest `$id`, or the document's.
    pub fn base_uri(&self) -> &'r str {
        &self.registry.index.resources[self.spot.place.scope.resource].base
    }

    /// [`Registry::lookup`] for a reference that is relative to [`base_uri`](Self::base_uri).
    ///
    /// # Errors
    ///
    /// `reference` names nothing.
    pub fn lookup(&self, reference: &str) -> Result<Self, RefError> {
        let from = Scope { role: Role::Unknown, ..self.spot.place.scope };
        let spot = self
            .registry
            .hop(Some(from), reference)
            .map_err(|kind| RefError::new(reference, None, kind))?;
        Ok(Self { spot, ..*self })
    }

    /// [`Registry::resolve`] for a reference that is relative to [`base_uri`](Self::base_uri).
    ///
    /// # Errors
    ///
    /// A reference on the way names nothing, or the chain is a loop.
    pub fn resolve(&self, reference: &str) -> Result<Self, RefError> {
        self.lookup(reference)?.follow()
    }

    fn follow(self) -> Result<Self, RefError> {
        let Self { registry, mut spot } = self;
        let (mut chain, mut positions) = (Vec::new(), HashMap::new());
        while let Some(reference) = spot.reference().filter(|_| !spot.adds_constraints()) {
            if let Some(first) = positions.insert(Address::of(spot.value), chain.len()) {
                return Err(registry.broken(&spot, RefErrorKind::Loop(chain[first..].into())));
            }
            chain.push(registry.location(&spot.place));
            spot = registry
                .hop(Some(spot.place.scope), reference)
                .map_err(|kind| registry.broken(&spot, kind))?;
        }
        Ok(Self { registry, spot })
    }
}

impl fmt::Debug for Resolved<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Resolved")
            .field("location", &self.location())
            .field("value", self.value())
            .finish()
    }
}
