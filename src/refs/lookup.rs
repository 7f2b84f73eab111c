//! One hop: from a reference to the value that it names.

use alloc::string::String;
use alloc::sync::Arc;
use alloc::vec::Vec;

use percent_encoding::percent_decode_str;
use serde_json::Value;

use super::index::{Place, Scope};
use super::role::{Role, Sibling};
use super::{Location, RefError, RefErrorKind, Registry, uri};
use crate::eval::walk;
use crate::limits::MAX_RECURSION;
use crate::node::Node;
use crate::pointer::{AnyPointer, Pointer};
use crate::token::{ParseErrorKind, raw};

/// A value and its place.
#[derive(Clone, Debug)]
pub(super) struct Spot<'r> {
    pub value: &'r Value,
    pub place: Place,
}

impl<'r> Spot<'r> {
    /// The `$ref`, if this value is a reference.
    pub fn reference(&self) -> Option<&'r str> {
        reference(self.value, self.place.scope)
    }

    pub fn is_mapping(&self) -> bool {
        self.place.scope.role == Role::Mapping
    }

    pub fn sibling(&self, name: &str) -> Sibling {
        self.place.scope.role.sibling(name, self.place.scope.dialect)
    }

    /// Whether it is a schema in its own right, beyond what it refers to.
    pub fn adds_constraints(&self) -> bool {
        self.value.members().any(|(name, _)| self.sibling(name) == Sibling::Conjoined)
    }
}

pub(super) fn reference(value: &Value, scope: Scope) -> Option<&str> {
    if scope.role == Role::Mapping {
        return value.as_str();
    }
    value.member("$ref").filter(|_| scope.role.can_refer())?.as_str()
}

impl Registry<'_> {
    pub(super) fn document_of(&self, scope: Scope) -> usize {
        self.index.resources[scope.resource].document
    }

    pub(super) fn location(&self, place: &Place) -> Location {
        Location {
            uri: Arc::clone(&self.documents[self.document_of(place.scope)].uri),
            pointer: place.pointer.clone(),
        }
    }

    pub(super) fn spot(&self, place: Place) -> Spot<'_> {
        let root = self.documents[self.document_of(place.scope)].root();
        Spot { value: walk::reach(root, place.pointer.as_str()).0, place }
    }

    /// The error for the `$ref` at `site`.
    pub(super) fn broken(&self, site: &Spot<'_>, kind: RefErrorKind) -> RefError {
        RefError::new(site.reference().unwrap_or_default(), Some(self.location(&site.place)), kind)
    }

    /// What a URI given as an argument names.
    pub(super) fn entry(&self, uri: &str) -> Result<Spot<'_>, RefError> {
        self.hop(None, uri).map_err(|kind| RefError::new(uri, None, kind))
    }

    /// What `reference` names when it stands in the scope `from`.
    pub(super) fn hop(
        &self,
        from: Option<Scope>,
        reference: &str,
    ) -> Result<Spot<'_>, RefErrorKind> {
        let (mut spot, mut pending) = self.start(from, reference)?;
        let max_passed = MAX_RECURSION + raw::count(&pending);
        let mut passed = Vec::new();
        loop {
            let rest = self.descend(&mut spot, &pending);
            if rest.is_empty() {
                spot.place.scope =
                    from.map_or(spot.place.scope, |from| self.adopt(from, spot.place.scope));
                return Ok(spot);
            }
            let Some(inner) = spot.reference().filter(|_| self.options.through_refs) else {
                let whole = [spot.place.pointer.as_str(), rest].concat();
                return Err(RefErrorKind::Eval(walk::stopped_at(spot.value, &whole, rest)));
            };
            passed.push(self.location(&spot.place));
            if passed.len() > max_passed {
                let again =
                    passed.iter().rev().skip(1).position(|earlier| Some(earlier) == passed.last());
                return Err(RefErrorKind::Loop(
                    passed[passed.len() - 1 - again.unwrap_or(max_passed)..].into(),
                ));
            }
            let (next, prefix) = self.start(Some(spot.place.scope), inner)?;
            (spot, pending) = (next, prefix + rest);
        }
    }

    /// The resource or anchor that `reference` names, and the pointer to follow from there.
    fn start(
        &self,
        from: Option<Scope>,
        reference: &str,
    ) -> Result<(Spot<'_>, String), RefErrorKind> {
        if self.options.strict {
            uri::check_strictly(reference)?;
        }
        let (document, fragment) = uri::split(reference);
        let resource = match from {
            Some(from) if document.is_empty() => from.resource,
            Some(from) => self
                .resource_named(uri::join(&self.index.resources[from.resource].base, document)?)?,
            None => self.resource_named(uri::join(uri::DEFAULT_BASE, document)?)?,
        };
        match AnyPointer::from_uri_reference(reference) {
            Ok(pointer) => {
                return Ok((
                    self.spot(self.index.resources[resource].root.clone()),
                    pointer.into(),
                ));
            }
            Err(error) if error.kind() == ParseErrorKind::MissingSlash => {}
            Err(error) => return Err(RefErrorKind::InvalidFragment(error)),
        }
        // The escapes were checked on the way to finding that this is no pointer.
        let decoded = percent_decode_str(fragment).decode_utf8_lossy();
        let anchored = self.only(self.index.anchored(resource, &decoded).iter(), &decoded)?;
        Ok((
            anchored.ok_or_else(|| RefErrorKind::UnknownAnchor(decoded.into_owned()))?,
            String::new(),
        ))
    }

    fn resource_named(&self, uri: String) -> Result<usize, RefErrorKind> {
        let roots =
            self.index.named(&uri).iter().map(|&resource| &self.index.resources[resource].root);
        match self.only(roots, &uri)? {
            Some(root) => Ok(root.place.scope.resource),
            None => {
                Err(self.failures.get(&uri).cloned().unwrap_or(RefErrorKind::UnknownDocument(uri)))
            }
        }
    }

    /// The first of the places that share `name`, unless their values differ.
    fn only<'p>(
        &self,
        places: impl Iterator<Item = &'p Place>,
        name: &str,
    ) -> Result<Option<Spot<'_>>, RefErrorKind> {
        let mut spots = places.map(|place| self.spot(place.clone()));
        let Some(first) = spots.next() else { return Ok(None) };
        if spots.any(|other| other.value != first.value) {
            return Err(RefErrorKind::Ambiguous(name.into()));
        }
        Ok(Some(first))
    }

    /// Moves `spot` along `pointer` as far as it goes, and returns the rest.
    fn descend<'p>(&self, spot: &mut Spot<'_>, pointer: &'p str) -> &'p str {
        let mut rest = pointer;
        while let Some((token, after)) = raw::split_first(rest) {
            let Some(child) = walk::step(spot.value, token) else { break };
            let name = spot.value.is_object().then(|| token.name());
            spot.place.scope = self.index.enter(spot.place.scope, name.as_deref(), child);
            (spot.value, rest) = (child, after);
        }
        let whole = [spot.place.pointer.as_str(), raw::before(pointer, rest)].concat();
        spot.place.pointer = Pointer::from_valid(whole.into());
        rest
    }

    /// A target whose own place says little is whatever the reference stands for.
    fn adopt(&self, from: Scope, mut target: Scope) -> Scope {
        if matches!(from.role, Role::Unknown | Role::Data) {
            return target;
        }
        let is_guessed = !self.index.resources[target.resource].is_declared;
        let is_foreign = self.document_of(from) != self.document_of(target);
        if matches!(target.role, Role::Unknown | Role::Data) || (is_guessed && is_foreign) {
            target.role = if from.role == Role::Mapping { Role::SCHEMA } else { from.role };
        }
        if is_guessed {
            target.dialect = from.dialect;
        }
        target
    }
}
