//! Resolving one reference.
//!
//! `lookup` does the work for every stage: it finds the resource that the URI names, and follows
//! the pointer or the anchor from there. `link` adds the rules for references that are not spelled
//! `$ref`, such as a discriminator's mapping. A failure is at first a cheap `Unresolved`, and
//! `explain` turns it into a [`RefError`] only if it is to be reported.
//!
//! This file has the public API for that: [`resolve()`] and [`Resolved`], which also follow a chain of
//! references to its end.

pub(super) mod explain;
pub(super) mod link;
pub(super) mod lookup;

use alloc::vec::Vec;
use core::{fmt, mem};

use explain::Reporter;
use lookup::{Resolver, ScopedNode, adds_constraints, reference_in};
use serde_json::Value;

use super::dialect::role::Role;
use super::dialect::scope::Scope;
use super::error::{RefError, RefErrorKind};
use super::location::Location;
use super::maps::AddressMap;
use super::registry::Registry;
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
    let pointer = registry.lookup("")?.resolve(reference)?.location.pointer;
    Ok((walk::reach(doc, pointer.as_str()).0, pointer))
}

/// A value in a [`Registry`], from which further references can be resolved.
#[derive(Clone)]
pub struct Resolved<'r> {
    registry: &'r Registry<'r>,
    value: &'r Value,
    scope: Scope,
    location: Location,
}

impl Registry<'_> {
    /// The value that `uri` names, with or without a fragment, even if it is itself a reference.
    ///
    /// # Errors
    ///
    /// `uri` names nothing.
    pub fn lookup(&self, uri: &str) -> Result<Resolved<'_>, RefError> {
        Resolved::locate(self, None, uri, None)
    }

    /// Like [`lookup`](Self::lookup), then follows references to the end of their chain.
    ///
    /// Members beside a `$ref` are ignored, unless they validate, as they can from 2019-09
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
        self.value
    }

    /// Its document and pointer.
    pub fn location(&self) -> Location {
        self.location.clone()
    }

    /// The URI that references in the value are relative to: the nearest `$id`, or the document's.
    pub fn base_uri(&self) -> &'r str {
        &self.registry.index.resource(self.scope).base
    }

    /// [`Registry::lookup`] for a reference that is relative to [`base_uri`](Self::base_uri).
    ///
    /// # Errors
    ///
    /// `reference` names nothing.
    pub fn lookup(&self, reference: &str) -> Result<Self, RefError> {
        let from = Scope { role: Role::Unknown, ..self.scope };
        Self::locate(self.registry, Some(from), reference, None)
    }

    /// [`Registry::resolve`] for a reference that is relative to [`base_uri`](Self::base_uri).
    ///
    /// # Errors
    ///
    /// A reference on the way names nothing, or the chain is a loop.
    pub fn resolve(&self, reference: &str) -> Result<Self, RefError> {
        self.lookup(reference)?.follow()
    }

    /// `holder` is the location of the reference, unless the caller passed it as an argument.
    fn locate(
        registry: &'r Registry<'r>,
        from: Option<Scope>,
        reference: &str,
        holder: Option<&Location>,
    ) -> Result<Self, RefError> {
        let mut resolver = Resolver::default();
        let outcome = registry.with_view(|view| resolver.lookup(view, from, reference));
        let mut reporter = Reporter::new(registry, &resolver.paths);
        let ScopedNode { value, path, scope } =
            outcome.map_err(|cause| reporter.error(reference, holder.cloned(), &cause))?;
        Ok(Self { registry, value, scope, location: reporter.location(path) })
    }

    fn follow(mut self) -> Result<Self, RefError> {
        let options = &self.registry.options;
        let (mut chain, mut positions) = (Vec::new(), AddressMap::default());
        while let Some(reference) = reference_in(self.value, self.scope.role, options)
            .filter(|_| !adds_constraints(self.value, self.scope))
        {
            let first = *positions.or_insert(self.value, chain.len());
            if first < chain.len() {
                let kind = RefErrorKind::Loop(chain[first..].into());
                return Err(RefError::new(reference, Some(self.location), kind));
            }
            let next =
                Self::locate(self.registry, Some(self.scope), reference, Some(&self.location))?;
            chain.push(mem::replace(&mut self, next).location);
        }
        Ok(self)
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
