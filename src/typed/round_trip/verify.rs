//! Comparing an edited draft with what the decoded value serializes as.
//!
//! Throughout, `sent` is a node of the draft, and `kept` is the node at the same place of the
//! output. The walk recurses no deeper than `Serialize` did, or than the depth limit allows.

use alloc::string::String;
use alloc::vec::Vec;

use serde::de::Error as _;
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

/// Refuses a write that `output` lacks. Otherwise returns the first place that has changed although
/// the patch did not name it, if there is one. `base` is the pointer to the draft, for errors.
pub(super) fn verify(
    experiments: &Experiments<'_>,
    output: &Draft<'_>,
    names: Names,
    base: &str,
) -> Result<Option<String>, TypedError> {
    let mut verifier = Verifier { experiments, names, base, place: String::new(), changed: None };
    verifier.node(experiments.draft, Some(output), Role::Unnamed)?;
    Ok(verifier.changed)
}

/// Whether the patch has named a place, or one above it.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Role {
    Named,
    Unnamed,
}

impl Role {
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
    changed: Option<String>,
}

impl Verifier<'_> {
    /// `kept` is `None` where the output has no counterpart that is known.
    fn node(
        &mut self,
        sent: &Draft<'_>,
        kept: Option<&Draft<'_>>,
        role: Role,
    ) -> Result<(), TypedError> {
        let role = role.of(sent);
        if role == Role::Unnamed && sent.state == State::Untouched {
            return kept.map_or(Ok(()), |kept| self.untouched(sent, Some(kept)));
        }
        match (&sent.content, kept.map(|kept| &kept.content)) {
            // A `RawValue` keeps whatever it is given.
            (_, Some(Content::Raw(_))) => Ok(()),
            (Content::Object(sent), Some(Content::Object(kept))) => self.object(sent, kept, role),
            (Content::Array(sent), Some(Content::Array(kept))) => self.array(sent, kept, role),
            (Content::Object(_) | Content::Array(_), _) => {
                self.require_read(Sentinel::InvalidBytes)?;
                self.children_without_output(sent, role)
            }
            _ => self.scalar(sent, kept),
        }
    }

    fn untouched(&mut self, sent: &Draft<'_>, kept: Option<&Draft<'_>>) -> Result<(), TypedError> {
        if self.changed.is_some()
            || kept.is_some_and(|kept| equal(sent, kept, Equality::SameOutput))
        {
            return Ok(());
        }
        let mut place = self.place.clone();
        if let Content::NonFinite(float) = locate_difference(sent, kept, &mut place).content {
            self.place = place;
            return Err(self.non_finite(float));
        }
        self.changed = Some(place);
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
        role: Role,
    ) -> Result<(), TypedError> {
        let (mut outputs, len) = (MemberMatcher::new(kept), self.place.len());
        let mut has_named_member = role == Role::Named || sent.is_resized();
        for (position, member) in sent.members().iter().enumerate() {
            let Some(value) = &member.value else { continue };
            has_named_member |= role.of(value) == Role::Named;
            let output = outputs.next(&member.name);
            if role == Role::Unnamed && position < sent.original_len() && !outputs.is_in_order() {
                self.changed.get_or_insert_with(|| self.place.clone());
            }
            push_name(&mut self.place, &member.name);
            match (output, role.of(value)) {
                (Some(output), _) => self.node(value, Some(output), role)?,
                (None, Role::Named) => self.absent_member(&member.name, value, kept)?,
                (None, Role::Unnamed) if value.state == State::Untouched => {
                    self.untouched(value, None)?
                }
                // `skip_serializing_if` may leave out a container once the patch has emptied it.
                (None, Role::Unnamed) => self.node(value, None, role)?,
            }
            self.place.truncate(len);
        }
        for name in sent.absent_removals() {
            push_name(&mut self.place, name);
            self.absent_removal(kept)?;
            self.place.truncate(len);
        }
        // A change of its own members may bring an object new ones, such as a variant's defaults.
        if !has_named_member {
            if let Some((name, _)) = kept.iter().find(|(name, _)| sent.position(name).is_none()) {
                push_name(&mut self.place, name);
                self.changed.get_or_insert_with(|| self.place.clone());
                self.place.truncate(len);
            }
        }
        Ok(())
    }

    /// The patch wrote the member `name`, and the output `parent` does not have it.
    fn absent_member(
        &mut self,
        name: &str,
        sent: &Draft<'_>,
        parent: &Object<Draft<'_>>,
    ) -> Result<(), TypedError> {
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
            Some(field) if field == name && is_omitted(field) => {
                return if is_empty {
                    self.children_without_output(sent, Role::Named)
                } else {
                    self.node(sent, None, Role::Named)
                };
            }
            _ if self.names == Names::Written && !parent.kind.is_map() => {}
            // A field that serde reads but never writes.
            Some(field) if field == name => return self.children_without_output(sent, Role::Named),
            // An alias is accepted only if the write shows under the field's own name, where a policy sees it.
            Some(field) if parent.get(field).is_some() || is_omitted(field) => {
                return self.node(sent, parent.get(field), Role::Named);
            }
            // A `Serialize` that is written by hand may leave out an empty value without saying so.
            None if is_empty && !parent.has_typed_keys && parent.kind != ObjectKind::OrderedMap => {
                return Ok(());
            }
            // Otherwise it is a map key that does not serialize back to its token.
            _ => {}
        }
        Err(self.error(TypedErrorKind::Dropped))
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
        self.check_effort()
    }

    fn array(&mut self, sent: &Array<'_>, kept: &Array<'_>, role: Role) -> Result<(), TypedError> {
        let (is_list, len) = (kept.kind == ArrayKind::List, self.place.len());
        let mut lookup = None;
        let (mut matched, mut unmatched) = (Vec::new(), Vec::new());
        for (index, element) in sent.elements.iter().enumerate() {
            let counterpart = kept.elements.get(index).filter(|_| is_list);
            let is_untouched =
                role.of(element) == Role::Unnamed && element.state == State::Untouched;
            // A set, or a list that sorts itself, keeps an element at another index.
            let may_move = !is_list
                || (role.of(element) == Role::Named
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
                    self.node(element, counterpart, role)?;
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
    fn children_without_output(&mut self, sent: &Draft<'_>, role: Role) -> Result<(), TypedError> {
        let len = self.place.len();
        let is_touched =
            |child: &Draft<'_>| role.of(child) == Role::Named || child.state == State::Entered;
        for (name, member) in sent.members().filter(|(_, member)| is_touched(member)) {
            push_name(&mut self.place, name);
            self.require_read(Sentinel::InvalidBytes)?;
            self.children_without_output(member, role.of(member))?;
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
                self.children_without_output(element, role.of(element))?;
                self.place.truncate(len);
            }
        }
        Ok(())
    }

    fn require_read(&self, sentinel: Sentinel) -> Result<(), TypedError> {
        if !self.experiments.is_read(&self.place, sentinel) {
            return Err(self.error(TypedErrorKind::Dropped));
        }
        self.check_effort()
    }

    fn check_effort(&self) -> Result<(), TypedError> {
        let over_limit = |error| EditError::over_limit(&[self.base, &self.place].concat(), error);
        Ok(self.experiments.effort.check().map_err(over_limit)?)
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
