//! Finding the field that a member of a struct's object belongs to, where `flatten` mixes several.

use alloc::boxed::Box;
use alloc::string::String;
use alloc::vec::Vec;
use core::any::Any;
use core::cell::OnceCell;
use core::ops::Range;

use serde_json::Error;

use super::whole::Target;
use crate::decode::probe::Sentinel;
use crate::token::push_name;
use crate::typed::draft::object::{Member, Object, ObjectKind};
use crate::typed::draft::source::Input;
use crate::typed::draft::tree::{Content, Draft, State};
use crate::typed::in_place::load::{defer, flattened};
use crate::typed::in_place::reflect::{
    EnumRepresentation, ReflectedField, ReflectedVariant, Role, Structure, Style, TypeInfo,
};
use crate::typed::round_trip::experiment::{DecodeBudget, Experiments};

/// A type that flattens itself has no end, so the search for a name stops after this many levels.
const MAX_NESTING: usize = 16;

pub(super) enum Owner {
    /// A field that has this name.
    Field(&'static ReflectedField),
    /// A flattened field. It is planned later, with all its members at once.
    Flattened,
    None,
}

/// How strongly a type lays claim to the name of a member, from the weakest claim on.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Claim {
    None,
    /// A map takes what no other field does.
    Rest,
    /// Only its `Deserialize` knows.
    Unknown,
    /// It is an alias, or the name of a field that serde does not write. No patch may use it.
    Reserved,
    Declared,
}

/// A flattened field, and its share of the parent's members.
pub(super) struct Part {
    pub field: &'static ReflectedField,
    kind: ObjectKind,
    /// The positions of the members that it wrote.
    original: Range<usize>,
    added: Vec<usize>,
    absent_removals: Vec<String>,
    is_changed: bool,
    /// Its JSON form, once a probe has needed that.
    captured: OnceCell<Option<Draft<'static>>>,
}

/// The fields of one value, to which the changed members of its object are assigned in turn.
pub(super) struct Owners<'a> {
    variant: &'static ReflectedVariant,
    value: &'a dyn Any,
    parts: Vec<Part>,
    budget: &'a DecodeBudget<'a>,
}

impl<'a> Owners<'a> {
    pub fn new(
        variant: &'static ReflectedVariant,
        value: &'a dyn Any,
        budget: &'a DecodeBudget<'a>,
    ) -> Result<Self, Error> {
        let mut parts = Vec::new();
        if variant.fields.iter().any(|field| matches!(field.role, Role::Flattened)) {
            // This counts the members in the order in which `load` lists them.
            let mut position =
                usize::from(matches!(variant.tagging, EnumRepresentation::Internal(_)));
            for field in variant.fields {
                let written = field.serialized(value)?;
                if !matches!(field.role, Role::Flattened) {
                    position += usize::from(written.is_some());
                    continue;
                }
                let members =
                    written.map(|it| flattened(defer(it, &field.describe))).transpose()?;
                let (kind, len) = members.map_or((ObjectKind::Map, 0), |it| (it.kind, it.len()));
                let original = position..position + len;
                position = original.end;
                parts.push(Part {
                    field,
                    kind,
                    original,
                    added: Vec::new(),
                    absent_removals: Vec::new(),
                    is_changed: false,
                    captured: OnceCell::new(),
                });
            }
        }
        Ok(Self { variant, value, parts, budget })
    }

    /// Finds the owner of the member at `position`, or of one that is not there and was removed.
    pub fn assign(&mut self, position: Option<usize>, name: &str) -> Owner {
        let writer =
            position.and_then(|at| self.parts.iter().position(|it| it.original.contains(&at)));
        if let Some(index) = writer {
            self.parts[index].is_changed = true;
            return Owner::Flattened;
        }
        let is_named =
            |field: &&ReflectedField| matches!(field.role, Role::Member(own) if own == name);
        if let Some(field) = self.variant.fields.iter().find(is_named) {
            return Owner::Field(field);
        }
        let Some(index) = self.claimant(name) else { return Owner::None };
        let part = &mut self.parts[index];
        part.is_changed = true;
        match position {
            Some(position) => part.added.push(position),
            None => part.absent_removals.push(name.into()),
        }
        Owner::Flattened
    }

    pub fn changed_parts(&self) -> impl Iterator<Item = &Part> {
        self.parts.iter().filter(|part| part.is_changed)
    }

    /// Whether `name` is that of a field beside `part`, and not of one in it.
    pub fn is_beside(&self, part: &Part, name: &str) -> bool {
        claim_of_variant(self.variant, name, 0) >= Claim::Reserved
            && claim_of_field(part.field, name, 0) < Claim::Reserved
    }

    /// The index of the flattened field that takes a new member.
    fn claimant(&self, name: &str) -> Option<usize> {
        let claims =
            Vec::from_iter(self.parts.iter().map(|part| claim_of_field(part.field, name, 0)));
        let first = |wanted| claims.iter().position(|&claim| claim == wanted);
        match claim_of_variant(self.variant, name, 0) {
            Claim::None | Claim::Reserved => None,
            Claim::Unknown if claims.iter().filter(|&&claim| claim != Claim::None).count() > 1 => {
                let reads = |index: &usize| {
                    claims[*index] == Claim::Unknown && self.reads(&self.parts[*index], name)
                };
                (0..claims.len()).find(reads).or(first(Claim::Rest))
            }
            strongest => first(strongest),
        }
    }

    /// Whether the `Deserialize` of a flattened field would read a member of this name.
    fn reads(&self, part: &Part, name: &str) -> bool {
        let Some(value) = (part.field.get)(self.value) else { return false };
        let target = Target { is_flattened: true, ..Target::new((part.field.describe.0)(), value) };
        let Some(draft) = part.captured.get_or_init(|| target.capture(value).ok()) else {
            return true;
        };
        let round_trip = |input: Input<'_>| target.capture(&*(target.info.codec.decode)(input)?);
        let mut place = String::new();
        push_name(&mut place, name);
        // Past the limit, the field's own check refuses the member.
        self.budget.check().is_err()
            || Experiments { draft, round_trip: &round_trip, budget: self.budget }
                .is_read(&place, Sentinel::InvalidBytes)
    }
}

impl Part {
    /// Runs `visit` on an object of this field's members alone, which it borrows from `parent`.
    pub fn with_members<'a, R>(
        &self,
        parent: &mut Object<Draft<'a>>,
        visit: &mut dyn FnMut(&mut Draft<'a>) -> R,
    ) -> R {
        let positions = || self.original.clone().chain(self.added.iter().copied());
        let mut object = Box::new(Object::new(self.kind, self.original.len() + self.added.len()));
        self.absent_removals.iter().for_each(|name| object.push_absent_removal(name));
        for position in positions() {
            let name = parent.members()[position].name.clone();
            let value = parent.member_at(position).1.map(|value| self.adopt(value.take()));
            if self.original.contains(&position) {
                object.push_original(Member { name, value });
            } else {
                object.push(Member { name, value });
            }
        }
        let mut members =
            Draft { state: State::Entered, ..Draft::untouched(Content::Object(object)) };
        let result = visit(&mut members);
        if let Content::Object(object) = members.content {
            for (position, member) in positions().zip(object.into_members()) {
                if let Some((slot, value)) = parent.member_at(position).1.zip(member.value) {
                    *slot = Draft {
                        origin: value.origin.map(|origin| origin + self.original.start),
                        ..value
                    };
                }
            }
        }
        result
    }

    /// Renumbers a member's origin for this field. One that was moved here from another is new.
    fn adopt<'a>(&self, mut value: Draft<'a>) -> Draft<'a> {
        match value.origin {
            Some(origin) if self.original.contains(&origin) => {
                Draft { origin: Some(origin - self.original.start), ..value }
            }
            None if value.state == State::Written => value,
            _ => match value.load_all() {
                Ok(()) => value.written_copy(),
                // What has no JSON form stays deferred, and no type decodes that.
                Err(_) => Draft { state: State::Written, origin: None, ..value },
            },
        }
    }
}

/// Whether a member that `is_changed` has the name of a field, and a flattened map has written that
/// name too. serde gives the members of a flattened enum to a map beside it as well.
pub(super) fn is_written_twice(
    variant: &ReflectedVariant,
    object: &Object<Draft<'_>>,
    is_changed: &dyn Fn(usize) -> bool,
) -> bool {
    let original = &object.members()[..object.original_len()];
    let is_repeated = |position: usize| {
        let name = &original[position].name;
        claim_of_variant(variant, name, 0) == Claim::Declared
            && original[..position].iter().any(|it| it.name == *name)
    };
    variant.fields.iter().any(|field| matches!(field.role, Role::Flattened))
        && (0..original.len()).any(|position| is_changed(position) && is_repeated(position))
}

fn claim_of_type(info: TypeInfo, name: &str, depth: usize) -> Claim {
    match info.structure {
        _ if depth > MAX_NESTING => Claim::None,
        Structure::Opaque => match (info.codec.field_names)() {
            Some(names) => declares(names.contains(&name)),
            None => Claim::Unknown,
        },
        Structure::Json | Structure::Map(_) => Claim::Rest,
        Structure::Sequence(_) => Claim::None,
        Structure::Wrapper(wrapper) => claim_of_type((wrapper.content.0)(), name, depth + 1),
        Structure::Derived(derived) => {
            let claims = derived.variants.iter().map(|variant| match variant.tagging {
                EnumRepresentation::External => declares(variant.name == name),
                EnumRepresentation::Adjacent(tag, content) => {
                    declares(name == tag || name == content)
                }
                EnumRepresentation::Internal(_) | EnumRepresentation::Untagged => {
                    claim_of_variant(variant, name, depth + 1)
                }
            });
            claims.max().unwrap_or(Claim::None)
        }
    }
}

/// The claim of the object that holds the variant's fields.
fn claim_of_variant(variant: &ReflectedVariant, name: &str, depth: usize) -> Claim {
    match (variant.tagging, variant.style) {
        (EnumRepresentation::Internal(tag), _) if tag == name => Claim::Declared,
        (_, Style::Custom) => Claim::Unknown,
        (_, Style::Unit | Style::Array) => Claim::None,
        _ => variant
            .fields
            .iter()
            .map(|field| claim_of_field(field, name, depth))
            .max()
            .unwrap_or(Claim::None),
    }
}

fn claim_of_field(field: &ReflectedField, name: &str, depth: usize) -> Claim {
    match field.role {
        Role::Member(own) if own == name => Claim::Declared,
        Role::Flattened | Role::Unnamed => claim_of_type((field.describe.0)(), name, depth),
        _ if field.other_names.contains(&name) => Claim::Reserved,
        _ => Claim::None,
    }
}

fn declares(is_own_name: bool) -> Claim {
    if is_own_name { Claim::Declared } else { Claim::None }
}
