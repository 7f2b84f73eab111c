//! One hop: from a reference to the value that it names.

use alloc::borrow::Cow;
use alloc::string::String;
use alloc::sync::Arc;
use alloc::vec::Vec;
use std::collections::HashMap;

use percent_encoding::percent_decode_str;
use serde_json::Value;

use crate::limits::LimitError;
use crate::node::Node;
use crate::pointer::AnyPointer;
use crate::refs::dialect::role::{Role, Sibling};
use crate::refs::dialect::scope::{Scope, text};
use crate::refs::error::RefErrorKind;
use crate::refs::maps::{Address, AddressMap, QuickHash};
use crate::refs::path::{Key, Step, Trail};
use crate::refs::registry::Registry;
use crate::refs::registry::index::{Index, Path, Place};
use crate::refs::registry::loader::Form;
use crate::refs::uri;
use crate::token::{self, ParseErrorKind, raw};

/// A registry, and its documents' roots for as long as `'r`, which may outlast this borrow.
#[derive(Clone, Copy)]
pub(crate) struct Library<'c, 'r> {
    pub registry: &'c Registry<'c>,
    pub root: &'c dyn Fn(usize) -> &'r Value,
}

impl Registry<'_> {
    pub(crate) fn with_library<'r, T>(&'r self, work: impl FnOnce(Library<'_, 'r>) -> T) -> T {
        work(Library { registry: self, root: &|document| self.documents[document].root.value() })
    }
}

/// A value and its place.
#[derive(Clone, Copy)]
pub(crate) struct Spot<'r> {
    pub value: &'r Value,
    pub step: Step,
    pub scope: Scope,
}

/// A reference that is yet to be resolved. For a `$ref` the spot is the object that holds it, and
/// for a link it is the member's value.
#[derive(Clone, Copy)]
pub(crate) struct Mention<'r> {
    pub spot: Spot<'r>,
    /// `None` if it is `null`.
    pub written: Option<&'r str>,
}

/// The `$ref`, if `value` is a reference.
pub(crate) fn reference<'v>(
    value: &'v Value,
    scope: Scope,
    registry: &Registry<'_>,
) -> Option<&'v str> {
    match scope.role {
        Role::Data | Role::Link(_) => None,
        Role::Example => example_reference(value).filter(|_| registry.options.refs_in_examples),
        _ => text(value, "$ref"),
    }
}

/// The `$ref` of an example, unless it is clearly a field of the instance: a phrase, or a URL among
/// other fields as in SCIM.
pub(crate) fn example_reference(value: &Value) -> Option<&str> {
    let is_phrase = |text: &str| text.contains(' ') && !text.contains(['.', '/', '#']);
    let is_field = |text: &str| value.child_count() > 1 && uri::is_absolute(text);
    text(value, "$ref").filter(|text| !is_phrase(text) && !is_field(text))
}

/// Whether a reference is a schema in its own right, beyond what it refers to.
pub(crate) fn adds_constraints(value: &Value, scope: Scope) -> bool {
    value.child_count() > 1
        && value.members().any(|(name, _)| scope.sibling(name) == Sibling::Conjoined)
}

/// Why a reference names nothing. It is cheap: no pointer in it is spelled out yet.
#[derive(Clone)]
pub(crate) enum Miss {
    Other(RefErrorKind),
    Absent(Want),
    /// The pointer got to this step, and has this left.
    Stopped {
        at: Step,
        rest: Arc<str>,
        is_reference: bool,
    },
    Loop(Arc<[Step]>),
}

/// A file that the registry lacks.
#[derive(Clone)]
pub(crate) struct Want {
    pub uri: String,
    pub form: Form,
    /// The scope of the reference, with the role that the file's root would have.
    pub referrer: Option<Scope>,
}

impl<E: Into<RefErrorKind>> From<E> for Miss {
    fn from(cause: E) -> Self {
        Self::Other(cause.into())
    }
}

/// Takes hops, and remembers what makes the next ones cheaper.
#[derive(Default)]
pub(crate) struct Resolver<'r> {
    pub trail: Trail<'r>,
    /// The step of each path of the index that was taken.
    steps: HashMap<usize, Step, QuickHash>,
    /// What each fragment names in a resource.
    fragments: HashMap<(usize, &'r str), Spot<'r>>,
    /// Where each `$ref` leads that a pointer has passed through.
    passed: AddressMap<Spot<'r>>,
    impassable: AddressMap<Miss>,
    /// The `$ref`s that are being passed through, outermost first.
    passing: Vec<Step>,
}

impl<'r> Resolver<'r> {
    /// What `reference` names when it stands in the scope `from`.
    pub fn hop(
        &mut self,
        library: Library<'_, 'r>,
        from: Option<Scope>,
        reference: &str,
    ) -> Result<Spot<'r>, Miss> {
        let spot = self.follow(library, from, reference)?;
        Ok(from.map_or(spot, |from| adopted(&library.registry.index, from, spot)))
    }

    /// [`hop`](Self::hop) for a reference in a document, where most are written many times.
    pub fn hop_again(
        &mut self,
        library: Library<'_, 'r>,
        from: Scope,
        reference: &'r str,
    ) -> Result<Spot<'r>, Miss> {
        if !reference.starts_with('#') || from.role.names_a_place() {
            return self.hop(library, Some(from), reference);
        }
        let spot = match self.fragments.get(&(from.resource, reference)) {
            Some(&spot) => spot,
            None => {
                let spot = self.follow(library, Some(from), reference)?;
                self.fragments.insert((from.resource, reference), spot);
                spot
            }
        };
        Ok(adopted(&library.registry.index, from, spot))
    }

    fn follow(
        &mut self,
        library: Library<'_, 'r>,
        from: Option<Scope>,
        reference: &str,
    ) -> Result<Spot<'r>, Miss> {
        let Registry { options, index, .. } = library.registry;
        let (mut spot, pointer) = self.start(library, from, reference)?;
        let passes_any = options.through_refs || from.is_some_and(|from| from.role.names_a_place());
        let (mut rest, mut aliases) = (&*pointer, Vec::new());
        loop {
            let left = self.descend(index, &mut spot, rest);
            if left.is_empty() {
                return Ok(spot);
            } else if left.len() < rest.len() {
                aliases.clear();
            }
            rest = left;
            let inner = self::reference(spot.value, spot.scope, library.registry);
            let Some(inner) = inner.filter(|_| passes_any || spot.scope.role.is_collection())
            else {
                return Err(Miss::Stopped {
                    at: spot.step,
                    rest: rest.into(),
                    is_reference: inner.is_some(),
                });
            };
            if let Err(too_many) = LimitError::check_recursion(aliases.len()) {
                return Err(self.loop_in(&aliases, spot).unwrap_or(too_many.into()));
            }
            aliases.push(spot.step);
            spot = self.pass(library, spot, inner)?;
        }
    }

    /// After a document was added, a `$ref` that led nowhere may lead somewhere.
    pub fn forget_misses(&mut self) {
        self.impassable = AddressMap::default();
    }

    /// Recursion is safe: `passing` is bounded.
    fn pass(
        &mut self,
        library: Library<'_, 'r>,
        site: Spot<'r>,
        reference: &str,
    ) -> Result<Spot<'r>, Miss> {
        let address = Address::of(site.value);
        if let Some(&target) = self.passed.get(&address) {
            return Ok(target);
        } else if let Some(miss) = self.impassable.get(&address).cloned() {
            return Err(miss);
        } else if let Some(miss) = self.loop_in(&self.passing, site) {
            return Err(miss);
        }
        LimitError::check_recursion(self.passing.len())?;
        self.passing.push(site.step);
        let outcome = self.hop(library, Some(site.scope), reference);
        self.passing.pop();
        match &outcome {
            Ok(target) => drop(self.passed.insert(address, *target)),
            Err(miss) => drop(self.impassable.insert(address, miss.clone())),
        }
        outcome
    }

    fn loop_in(&self, earlier: &[Step], site: Spot<'r>) -> Option<Miss> {
        let again =
            earlier.iter().rposition(|&step| core::ptr::eq(self.trail.value(step), site.value))?;
        Some(Miss::Loop(earlier[again..].into()))
    }

    /// The resource or anchor that `reference` names, and the pointer to follow from there.
    fn start<'t>(
        &mut self,
        library: Library<'_, 'r>,
        from: Option<Scope>,
        reference: &'t str,
    ) -> Result<(Spot<'r>, Cow<'t, str>), Miss> {
        let Registry { options, index, .. } = library.registry;
        if options.strict {
            uri::check_strictly(reference)?;
        }
        let (document, fragment) = uri::split(reference);
        let resource = match from {
            Some(from) if document.is_empty() => from.resource,
            _ => resource_named(index, from, document, fragment)?,
        };
        let pointer = match fragment {
            plain if !plain.contains('%') && token::is_pointer(plain) => Ok(Cow::Borrowed(plain)),
            _ => AnyPointer::from_uri_reference(reference)
                .map(|pointer| String::from(pointer).into()),
        };
        match pointer {
            Ok(pointer) => return Ok((self.root_of(library, resource), pointer)),
            Err(error) if error.kind() == ParseErrorKind::MissingSlash => {}
            Err(error) => return Err(RefErrorKind::InvalidFragment(error).into()),
        }
        // The escapes were checked on the way to finding that this is no pointer.
        let name = percent_decode_str(fragment).decode_utf8_lossy();
        match index.anchored(resource, &name) {
            Some(holder) if holder.is_ambiguous => Err(RefErrorKind::Ambiguous(name.into()).into()),
            Some(holder) => Ok((self.spot(library, holder.first), Cow::Borrowed(""))),
            None => Err(RefErrorKind::UnknownAnchor(name.into()).into()),
        }
    }

    pub fn root_of(&mut self, library: Library<'_, 'r>, resource: usize) -> Spot<'r> {
        self.spot(library, library.registry.index.resources[resource].root)
    }

    pub fn spot(&mut self, library: Library<'_, 'r>, place: Place) -> Spot<'r> {
        let step = self.step(library, place.path);
        Spot { value: self.trail.value(step), step, scope: place.scope }
    }

    /// Recursion is safe: a path is no longer than its document is deep.
    fn step(&mut self, library: Library<'_, 'r>, path: usize) -> Step {
        if let Some(&step) = self.steps.get(&path) {
            return step;
        }
        let step = match &library.registry.index.paths[path] {
            Path::Document(document) => self.trail.start(*document, (library.root)(*document)),
            Path::Member(parent, name) => {
                let parent = self.step(library, *parent);
                self.member(parent, name).unwrap_or(parent)
            }
            Path::Element(parent, index) => {
                let parent = self.step(library, *parent);
                self.trail.push(parent, Key::Index(*index), &self.trail.value(parent)[*index])
            }
        };
        self.steps.insert(path, step);
        step
    }

    /// The trail needs the document's own copy of the name, which the crate's walker does not give.
    pub fn member(&mut self, parent: Step, name: &str) -> Option<Step> {
        let (name, child) = self.trail.value(parent).as_object()?.get_key_value(name)?;
        Some(self.trail.push(parent, Key::Name(name), child))
    }

    /// Moves `spot` along `pointer` as far as it goes, and returns the rest.
    fn descend<'p>(&mut self, index: &Index, spot: &mut Spot<'r>, mut pointer: &'p str) -> &'p str {
        while let Some((token, rest)) = raw::split_first(pointer) {
            let step = match spot.value {
                Value::Array(elements) => token.index().and_then(|at| {
                    Some(self.trail.push(spot.step, Key::Index(at), elements.get(at)?))
                }),
                _ => self.member(spot.step, &token.name()),
            };
            let Some(step) = step else { break };
            let (name, value) = (self.trail.key(step).and_then(Key::name), self.trail.value(step));
            *spot = Spot { value, step, scope: index.enter(spot.scope, spot.value, name, value) };
            pointer = rest;
        }
        pointer
    }
}

fn adopted<'r>(index: &Index, from: Scope, target: Spot<'r>) -> Spot<'r> {
    let is_foreign = index.resource(from).document != index.resource(target.scope).document;
    Spot { scope: from.adopt(target.scope, target.value, is_foreign), ..target }
}

/// The resource that the part of a reference before its fragment names.
fn resource_named(
    index: &Index,
    from: Option<Scope>,
    document: &str,
    fragment: &str,
) -> Result<usize, Miss> {
    let base = from.map_or(uri::DEFAULT_BASE, |from| &index.resource(from).base);
    let uri = uri::join(base, document)?;
    let role = from.filter(|_| fragment.is_empty()).map(|from| from.role);
    let form =
        role.filter(|role| role.is_vague()).map_or(Form::Document, |role| Form::of(role, &uri));
    let text = || index.texts.get(&*uri).copied();
    match (form, index.named(&uri, from)) {
        (_, Some(holder)) if form == Form::Text || role == Some(Role::Code) => {
            Ok(text().unwrap_or(holder.first))
        }
        (_, Some(holder)) if holder.is_ambiguous => Err(RefErrorKind::Ambiguous(uri).into()),
        (_, Some(holder)) => Ok(holder.first),
        (_, None) => text().filter(|_| form != Form::Document).ok_or_else(|| {
            let role = role.map_or(Role::Unknown, Role::of_target);
            Miss::Absent(Want { uri, form, referrer: from.map(|from| Scope { role, ..from }) })
        }),
    }
}
