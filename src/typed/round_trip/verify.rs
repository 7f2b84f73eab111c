//! Comparing an edited draft with what the decoded value serializes as.
//!
//! Throughout, `sent` is a node of the draft, and `kept` is the node at the same place of the
//! output. The walk recurses no deeper than `Serialize` did, or than the depth limit allows.

use alloc::string::String;
use alloc::vec::Vec;

use serde::de::{Error as _, Unexpected};
use serde_json::Error;

use super::experiment::Experiments;
use crate::decode::probe::Sentinel;
use crate::edit::EditError;
use crate::node::{Node, NodeKind, NodeMut};
use crate::token::{push_index, push_name};
use crate::typed::draft::compare::{
    ElementIndex, Equality, MemberMatcher, equal, locate_difference,
};
use crate::typed::draft::object::{Object, ObjectKind};
use crate::typed::draft::tree::{Array, ArrayKind, Content, Draft, State};
use crate::typed::error::{TypedError, TypedErrorKind};

/// Which names a patch may use for a field.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Names {
    /// Only the one that serde writes.
    Written,
    /// Also that of a field which serde only reads, and an alias of one that it writes.
    Read,
}

/// The first places that differ in the output although the patch did not name them.
#[derive(Default)]
pub(super) struct Unnamed {
    pub changed: Option<String>,
    /// A new member of an object in which the patch has named another. It may be a default that the
    /// patch has brought about, as by a change of variant.
    pub appeared: Option<String>,
}

/// Refuses a write that `output` lacks. `base` is the pointer to the draft, for errors.
pub(super) fn verify(
    experiments: &Experiments<'_>,
    output: &Draft<'_>,
    names: Names,
    base: &str,
) -> Result<Unnamed, TypedError> {
    let mut verifier =
        Verifier { experiments, names, base, place: String::new(), unnamed: Unnamed::default() };
    verifier.node(experiments.draft, Some(output), Naming::Unnamed)?;
    Ok(verifier.unnamed)
}

/// Whether the patch has named a place, or one above it.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Naming {
    Named,
    Unnamed,
}

impl Naming {
    fn of(self, node: &Draft<'_>) -> Self {
        let is_named = matches!(node.state, State::Written | State::Confirmed) || node.is_renamed;
        if is_named { Self::Named } else { self }
    }
}

struct Verifier<'v> {
    experiments: &'v Experiments<'v>,
    names: Names,
    base: &'v str,
    place: String,
    unnamed: Unnamed,
}

impl Verifier<'_> {
    /// `kept` is `None` where the output has no counterpart that is known.
    fn node(
        &mut self,
        sent: &Draft<'_>,
        kept: Option<&Draft<'_>>,
        naming: Naming,
    ) -> Result<(), TypedError> {
        let naming = naming.of(sent);
        if naming == Naming::Unnamed && sent.state == State::Untouched {
            return kept.map_or(Ok(()), |kept| self.untouched(sent, Some(kept)));
        }
        match (&sent.content, kept.map(|kept| &kept.content)) {
            // A `RawValue` keeps whatever it is given.
            (_, Some(Content::Raw(_))) => Ok(()),
            (Content::Object(sent), Some(Content::Object(kept))) => self.object(sent, kept, naming),
            (Content::Array(sent), Some(Content::Array(kept))) => self.array(sent, kept, naming),
            // serde also reads a struct from an array, by position, which would set fields that have no name in its JSON.
            (Content::Array(_), Some(Content::Object(kept))) if kept.kind == ObjectKind::Struct => {
                Err(self.error(TypedErrorKind::Decode(Error::invalid_type(
                    Unexpected::Seq,
                    &"an object",
                ))))
            }
            (Content::Object(_) | Content::Array(_), _) => {
                self.require_read(Sentinel::InvalidBytes)?;
                self.children_without_output(sent, naming)
            }
            _ => self.scalar(sent, kept),
        }
    }

    fn untouched(&mut self, sent: &Draft<'_>, kept: Option<&Draft<'_>>) -> Result<(), TypedError> {
        if self.unnamed.changed.is_some()
            || kept.is_some_and(|kept| equal(sent, kept, Equality::SameOutput))
        {
            return Ok(());
        }
        let mut place = self.place.clone();
        if let Content::NonFinite(float) = locate_difference(sent, kept, &mut place).content {
            self.place = place;
            return Err(self.non_finite(float));
        }
        self.unnamed.changed = Some(place);
        Ok(())
    }

    fn scalar(&mut self, sent: &Draft<'_>, kept: Option<&Draft<'_>>) -> Result<(), TypedError> {
        let number =
            (sent.kind() == NodeKind::Number).then(|| sent.scalar_value().as_f64()).flatten();
        let is_kept = match (&sent.content, kept.map(|kept| &kept.content)) {
            (Content::NonFinite(float), _) => return Err(self.non_finite(*float)),
            (_, Some(Content::NonFinite(_))) if sent.kind() != NodeKind::Null => {
                return Err(self.out_of_range());
            }
            (_, Some(Content::F32(0.0)))
                if number.is_some_and(|it| it != 0.0 && it as f32 == 0.0) =>
            {
                return Err(self.out_of_range());
            }
            // A float keeps the nearest value that it has.
            (_, Some(Content::F32(float))) => number.is_some_and(|number| number as f32 == *float),
            (_, Some(Content::Number(float))) if float.is_f64() => number == float.as_f64(),
            _ => kept.is_some_and(|kept| kept.kind() == sent.kind() && kept.scalar_eq(sent)),
        };
        match sent.kind() {
            _ if is_kept => Ok(()),
            // It may be another spelling of what was kept, or a typo that `#[serde(other)]` caught.
            NodeKind::String => self.require_read(Sentinel::UnknownString),
            _ => self.require_read(Sentinel::InvalidBytes),
        }
    }

    fn object(
        &mut self,
        sent: &Object<Draft<'_>>,
        kept: &Object<Draft<'_>>,
        naming: Naming,
    ) -> Result<(), TypedError> {
        let (mut outputs, len) = (MemberMatcher::new(kept), self.place.len());
        let mut has_named_member = naming == Naming::Named || sent.is_resized();
        let (mut found, mut aliased) = (0, Vec::new());
        for (position, member) in sent.members().iter().enumerate() {
            let Some(value) = &member.value else { continue };
            has_named_member |= naming.of(value) == Naming::Named;
            let output = outputs.next(&member.name);
            found += usize::from(output.is_some());
            if naming == Naming::Unnamed && position < sent.original_len() && !outputs.is_in_order()
            {
                self.unnamed.changed.get_or_insert_with(|| self.place.clone());
            }
            push_name(&mut self.place, &member.name);
            match (output, naming.of(value)) {
                // A flattened map has taken the name of a field that serde writes but does not read.
                (Some(output), Naming::Named)
                    if kept.kind == ObjectKind::Flattened
                        && is_overridden(kept, &member.name, output) =>
                {
                    return Err(self.error(TypedErrorKind::Dropped));
                }
                (Some(output), _) => self.node(value, Some(output), naming)?,
                (None, Naming::Named) => {
                    aliased.extend(self.absent_member(&member.name, value, kept)?)
                }
                (None, Naming::Unnamed) if value.state == State::Untouched => {
                    self.untouched(value, None)?
                }
                // `skip_serializing_if` may leave out a container once the patch has emptied it.
                (None, Naming::Unnamed) => self.node(value, None, naming)?,
            }
            self.place.truncate(len);
        }
        for name in sent.absent_removals() {
            push_name(&mut self.place, name);
            self.absent_removal(kept)?;
            self.place.truncate(len);
        }
        let has_new_members = kept.len() > found && naming == Naming::Unnamed;
        let is_new = |name: &&str| {
            sent.position(name).is_none() && !aliased.iter().any(|field| field == name)
        };
        for name in kept.iter().map(|(name, _)| name).filter(|_| has_new_members).filter(is_new) {
            push_name(&mut self.place, name);
            let Unnamed { changed, appeared } = &mut self.unnamed;
            let first = if has_named_member && !sent.omits(name) { appeared } else { changed };
            first.get_or_insert_with(|| self.place.clone());
            self.place.truncate(len);
        }
        Ok(())
    }

    /// The patch wrote the member `name`, and the output `parent` does not have it. If that is fine,
    /// this returns the name of the field that has read it.
    fn absent_member(
        &mut self,
        name: &str,
        sent: &Draft<'_>,
        parent: &Object<Draft<'_>>,
    ) -> Result<Option<String>, TypedError> {
        self.require_read(Sentinel::InvalidBytes)?;
        let is_empty = is_empty(sent);
        // serde does not say which fields it leaves out beside `flatten`, but such a value is empty.
        let is_omitted =
            |field: &str| parent.omits(field) || (parent.kind == ObjectKind::Flattened && is_empty);
        let field = if parent.omits(name) {
            Some(name.into())
        } else {
            self.experiments.field_name(&self.place)
        };
        match field.as_deref() {
            Some(field) if field == name && is_omitted(field) && is_empty => {
                self.children_without_output(sent, Naming::Named)
            }
            Some(field) if field == name && is_omitted(field) => {
                self.node(sent, None, Naming::Named)
            }
            _ if self.names == Names::Written && !parent.kind.is_map() => {
                Err(self.error(TypedErrorKind::Dropped))
            }
            // It is a field that serde reads but never writes.
            Some(field) if field == name => self.children_without_output(sent, Naming::Named),
            // An alias is accepted only if the write shows under the field's own name, where a policy sees it.
            Some(field) if parent.get(field).is_some() || is_omitted(field) => {
                self.node(sent, parent.get(field), Naming::Named)
            }
            // A `Serialize` that is written by hand may leave out an empty value without saying so.
            None if is_empty && !parent.has_typed_keys && parent.kind != ObjectKind::OrderedMap => {
                Ok(())
            }
            // Otherwise it is a map key that does not serialize back to its token.
            _ => Err(self.error(TypedErrorKind::Dropped)),
        }?;
        Ok(field)
    }

    /// The patch removed a member that was not there, which is fine if the type could have had it.
    fn absent_removal(&mut self, parent: &Object<Draft<'_>>) -> Result<(), TypedError> {
        if !parent.kind.is_map() {
            self.require_read(Sentinel::InvalidBytes)?;
        }
        let may_be_key = parent.has_typed_keys && parent.len() > 0;
        if may_be_key && parent.kind.is_map() && self.experiments.is_respelled_key(&self.place) {
            return Err(self.error(TypedErrorKind::Dropped));
        }
        self.check_budget()
    }

    fn array(
        &mut self,
        sent: &Array<'_>,
        kept: &Array<'_>,
        naming: Naming,
    ) -> Result<(), TypedError> {
        let (is_list, len) = (kept.kind == ArrayKind::List, self.place.len());
        let mut lookup = None;
        let (mut matched, mut unmatched) = (Vec::new(), Vec::new());
        for (index, element) in sent.elements.iter().enumerate() {
            let counterpart = kept.elements.get(index).filter(|_| is_list);
            let is_untouched =
                naming.of(element) == Naming::Unnamed && element.state == State::Untouched;
            // A set, or a list that sorts itself, keeps an element at another index.
            let may_move = !is_list
                || (naming.of(element) == Naming::Named
                    && counterpart.is_none_or(|kept| !equal(element, kept, Equality::Test)));
            let found = may_move.then(|| {
                let lookup = lookup.get_or_insert_with(|| ElementIndex::new(&kept.elements));
                lookup
                    .find(element, if is_untouched { Equality::SameOutput } else { Equality::Test })
            });
            push_index(&mut self.place, index);
            match found.flatten() {
                Some(position) => matched.push(position),
                None if is_untouched => self.untouched(element, counterpart)?,
                None => {
                    unmatched.push(index);
                    self.node(element, counterpart, naming)?;
                }
            }
            self.place.truncate(len);
        }
        if !is_list {
            // Each write that is kept in another spelling needs an element that no other accounts for.
            let mut is_taken = alloc::vec![false; kept.elements.len()];
            matched.into_iter().for_each(|position| is_taken[position] = true);
            if let Some(&index) = unmatched.get(is_taken.iter().filter(|taken| !**taken).count()) {
                push_index(&mut self.place, index);
                return Err(self.error(TypedErrorKind::Dropped));
            }
        }
        Ok(())
    }

    /// Checks that the type reads the named children of a value that has no counterpart to compare with.
    fn children_without_output(
        &mut self,
        sent: &Draft<'_>,
        naming: Naming,
    ) -> Result<(), TypedError> {
        let len = self.place.len();
        let is_touched =
            |child: &Draft<'_>| naming.of(child) == Naming::Named || child.state == State::Entered;
        for (name, member) in sent.members().filter(|(_, member)| is_touched(member)) {
            push_name(&mut self.place, name);
            self.require_read(Sentinel::InvalidBytes)?;
            self.children_without_output(member, naming.of(member))?;
            self.place.truncate(len);
        }
        for name in sent.as_object().into_iter().flat_map(|object| object.absent_removals()) {
            push_name(&mut self.place, name);
            self.require_read(Sentinel::InvalidBytes)?;
            self.place.truncate(len);
        }
        // A sequence that is read has each of its elements read.
        for (index, element) in sent.as_array().into_iter().flat_map(|it| &it.elements).enumerate()
        {
            if is_touched(element) && element.kind().is_container() {
                push_index(&mut self.place, index);
                self.children_without_output(element, naming.of(element))?;
                self.place.truncate(len);
            }
        }
        Ok(())
    }

    fn require_read(&self, sentinel: Sentinel) -> Result<(), TypedError> {
        if !self.experiments.is_read(&self.place, sentinel) {
            return Err(self.error(TypedErrorKind::Dropped));
        }
        self.check_budget()
    }

    fn check_budget(&self) -> Result<(), TypedError> {
        let over_limit = |error| EditError::over_limit(&[self.base, &self.place].concat(), error);
        Ok(self.experiments.budget.check().map_err(over_limit)?)
    }

    fn non_finite(&self, float: f64) -> TypedError {
        let cause = alloc::format!("JSON has no {float}, and null would mean something else");
        self.error(TypedErrorKind::Encode(Error::custom(cause)))
    }

    fn out_of_range(&self) -> TypedError {
        let cause = "invalid value: a number out of range, expected one that the float can hold";
        self.error(TypedErrorKind::Decode(Error::custom(cause)))
    }

    fn error(&self, kind: TypedErrorKind) -> TypedError {
        TypedError::new(&[self.base, &self.place].concat(), kind)
    }
}

/// Whether a later member of `object` has the same name as `member`, and another value.
fn is_overridden(object: &Object<Draft<'_>>, name: &str, member: &Draft<'_>) -> bool {
    object.get(name).is_some_and(|last| {
        !core::ptr::addr_eq(last, member) && !equal(member, last, Equality::Test)
    })
}

/// Whether it is the default of most types: null, false, zero, or without content.
fn is_empty(value: &Draft<'_>) -> bool {
    match &value.content {
        Content::String(text) => text.is_empty(),
        Content::Array(array) => array.elements.is_empty(),
        Content::Object(object) => object.iter().all(|(_, member)| is_empty(member)),
        Content::Bool(flag) => !flag,
        _ => value.scalar_value().as_f64().is_none_or(|number| number == 0.0),
    }
}
