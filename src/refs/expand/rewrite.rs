//! The text that each kept reference has in the output.

use alloc::string::String;
use alloc::sync::Arc;
use alloc::vec::Vec;

use super::discriminator::{DiscriminatorNames, name_at};
use super::hoist::TargetPointers;
use super::inlining::{RefAction, Rewritten};
use super::input::{ExpandError, Input};
use super::plan::Plan;
use crate::refs::dialect::json_schema::validates;
use crate::refs::dialect::role::Link;
use crate::refs::dialect::scope::{Scope, text};
use crate::refs::error::RefErrorKind;
use crate::refs::graph::embed::dynamic_name;
use crate::refs::graph::{ResolvedRef, Target};
use crate::refs::maps::Address;
use crate::refs::path::ChildKey;
use crate::refs::resolve::link::{is_scheme_uri, is_uri, schema_fragment};
use crate::refs::resolve::lookup::ScopedNode;
use crate::refs::uri;
use crate::refs::warning::RefWarningKind;

/// How the output names a site's target.
enum TargetForm<'r> {
    /// By this URI, which is not in the output.
    Outside(String),
    /// By the fragment as it was written.
    Fragment(ScopedNode<'r>),
    /// By its pointer in an embedded resource.
    Embedded(ScopedNode<'r>),
    Home(ScopedNode<'r>),
    IndexedNode(ScopedNode<'r>),
}

impl<'r> Plan<'r> {
    pub fn rewrite_references(&mut self) -> Result<(), ExpandError> {
        if !self.keeps_references() {
            return Ok(());
        }
        let root = self.input.graph.root;
        self.root_reference = self.input.embedded(root.scope).map(|number| {
            let fragment = self.pointer_in(number, root);
            [&self.ids.embedded[number].id, fragment.trim_end_matches('#')].concat().into()
        });
        let kept = (0..self.actions.len())
            .filter(|&edge| matches!(self.actions[edge], RefAction::Kept(_)));
        let namings = kept.map(|edge| Ok((edge, self.naming(&self.input.graph.edges[edge])?)));
        let namings: Vec<_> = namings.collect::<Result<_, ExpandError>>()?;

        let homed = namings.iter().filter_map(|(_, naming)| {
            if let TargetForm::Home(target) = naming { Some(*target) } else { None }
        });
        let subtypes = self.input.graph.subtypes.found.iter().copied();
        let flat_heirs = subtypes.filter(|subtype| self.input.embedded(subtype.scope).is_none());
        let mut pointers = self.find_homes(&homed.chain(flat_heirs).collect::<Vec<_>>())?;
        let places = self.places(&namings, &mut pointers)?;
        let (mut mapped, mut bytes) = (DiscriminatorNames::new(&self.input), 0);
        let renamed = mapped.renamed_subtypes(&self.input, &pointers);
        self.input.graph.warnings.extend(renamed);
        for (number, naming) in namings {
            if matches!(self.actions[number], RefAction::Inlined(_)) {
                continue;
            }
            let edge = &self.input.graph.edges[number];
            let (text, warning) = match naming {
                TargetForm::Outside(uri) => self.input.outside(edge, &uri),
                TargetForm::Fragment(target) => {
                    (self.qualify(edge, target, &uri::with_fragment_of("", edge.written))?, None)
                }
                TargetForm::Embedded(target) => (self.in_embedded(edge, target)?, None),
                TargetForm::Home(target) => self.at_home(edge, target, &pointers, &mut mapped)?,
                TargetForm::IndexedNode(target) => {
                    let place = self.input.chain(target.value).find_map(|value| places.get(value));
                    match place.or(pointers.get(target.value)) {
                        Some(place) => (Some(Arc::clone(place)), None),
                        None => self.input.in_another_api(edge, target),
                    }
                }
            };
            bytes += text.as_ref().map_or(0, |text| text.len());
            self.input.registry.options.check_memory(bytes)?;
            let path = edge.node.path;
            self.actions[number] = RefAction::Kept(text);
            if let Some(warning) = warning {
                self.input.graph.note(path, "$ref", warning);
            }
        }
        Ok(())
    }

    fn naming(&self, edge: &ResolvedRef<'r>) -> Result<TargetForm<'r>, ExpandError> {
        let target = match &edge.target {
            Target::Inside(target) => *target,
            Target::Outside(uri) => return Ok(TargetForm::Outside(uri.clone())),
        };
        let is_intact = |scope: &Scope| {
            self.input.embedded(*scope).is_some() || self.input.is_in_top_resource(*scope)
        };
        let name = dynamic_name(edge);
        if name.is_some() || edge.link() == Some(Link::Recursive) {
            let holders = name.map_or(&[][..], |name| self.input.embedder.holders(&name));
            if is_intact(&target.scope) && holders.iter().all(is_intact) {
                return Ok(TargetForm::Fragment(target));
            } else if holders.len() > 1 || edge.link() == Some(Link::Recursive) {
                return Err(RefErrorKind::MixedDialects(self.input.location(edge.node.path)).into());
            }
        }
        let is_anchor =
            || !matches!(uri::split(edge.written).1.bytes().next(), None | Some(b'/' | b'%'));
        Ok(if edge.role().names_a_position() {
            if self.keeps_fragment(edge) {
                TargetForm::Fragment(target)
            } else {
                TargetForm::IndexedNode(target)
            }
        } else if edge.link() == Some(Link::Dynamic) && is_intact(&target.scope) && is_anchor() {
            TargetForm::Fragment(target)
        } else if self.input.embedded(target.scope).is_some() {
            TargetForm::Embedded(target)
        } else {
            TargetForm::Home(target)
        })
    }

    /// Finds the places that are named, and shelves what must be in the output and has none.
    fn places(
        &mut self,
        namings: &[(usize, TargetForm<'r>)],
        pointers: &mut TargetPointers,
    ) -> Result<TargetPointers, ExpandError> {
        let named = || {
            namings.iter().filter_map(|(edge, naming)| {
                if let TargetForm::IndexedNode(target) = naming {
                    Some((*edge, *target))
                } else {
                    None
                }
            })
        };
        if named().next().is_none() {
            return Ok(TargetPointers::default());
        }
        let places = self.find_places(named().map(|(_, target)| target.value))?;
        let is_needed = |(edge, target): &(usize, ScopedNode<'r>)| {
            self.input.graph.edges[*edge].link().is_none()
                && self.input.chain(target.value).all(|value| places.get(value).is_none())
        };
        let needed: Vec<_> = named().filter(is_needed).map(|(_, target)| target).collect();
        needed.iter().for_each(|target| pointers.want(target.value));
        self.hoist(pointers, &needed)?;
        Ok(places)
    }

    fn pointer_in(&self, resource: usize, target: ScopedNode<'r>) -> String {
        let top = Address::of(self.ids.embedded[resource].root.value);
        ChildKey::pointer(self.input.graph.resolver.paths.keys(Some(top), target.path))
            .to_uri_fragment()
    }

    fn in_embedded(
        &self,
        edge: &ResolvedRef<'r>,
        target: ScopedNode<'r>,
    ) -> Result<Option<Arc<str>>, ExpandError> {
        let Some(number) = self.input.embedded(target.scope) else { return Ok(None) };
        let root = self.ids.embedded[number].root;
        // What an old draft ignores beside the resource's own `$ref` is left out.
        if !root.scope.dialect.applies_siblings() && self.input.graph.edge(root.value).is_some() {
            let keys =
                self.input.graph.resolver.paths.keys(Some(Address::of(root.value)), target.path);
            if keys.first().and_then(|key| key.name()).is_some_and(validates) {
                return Err(self.not_embeddable(edge, target));
            }
        }
        self.qualify(edge, target, &self.pointer_in(number, target))
    }

    /// `fragment`, after the URI of the target's resource if the site is in another.
    fn qualify(
        &self,
        edge: &ResolvedRef<'r>,
        target: ScopedNode<'r>,
        fragment: &str,
    ) -> Result<Option<Arc<str>>, ExpandError> {
        let resource = match self.input.embedded(target.scope) {
            same if same == self.input.embedded(edge.node.scope) => {
                return Ok(Some(if fragment.is_empty() { "#" } else { fragment }.into()));
            }
            Some(number) => &self.ids.embedded[number].id,
            None => self.ids.root.as_ref().ok_or_else(|| self.not_embeddable(edge, target))?,
        };
        Ok(Some(if fragment == "#" {
            Arc::clone(resource)
        } else {
            [resource, fragment].concat().into()
        }))
    }

    fn not_embeddable(&self, edge: &ResolvedRef<'r>, target: ScopedNode<'r>) -> ExpandError {
        self.input.refuse(edge, RefErrorKind::NotEmbeddable(self.input.location(target.path)))
    }

    fn at_home(
        &self,
        edge: &ResolvedRef<'r>,
        target: ScopedNode<'r>,
        pointers: &TargetPointers,
        mapped: &mut DiscriminatorNames<'r>,
    ) -> Result<Rewritten, ExpandError> {
        let Some(home) = pointers.get(target.value) else { return Ok((None, None)) };
        if edge.link() == Some(Link::Mapping)
            && !is_uri(edge.written)
            && **home == schema_fragment(edge.written)
        {
            return Ok((None, None));
        }
        if edge.link() == Some(Link::Scheme) && !is_scheme_uri(edge.node.scope, edge.written) {
            return Ok((name_at(home).map(Arc::from), None));
        }
        let text = match self.input.embedded(edge.node.scope) {
            Some(_) => self.qualify(edge, target, home)?,
            None => Some(Arc::clone(home)),
        };
        Ok((text, mapped.lost_name(&self.input, edge, home).map(RefWarningKind::Renamed)))
    }
}

impl<'r> Input<'r> {
    /// A reference from the output to `uri`.
    pub fn outside(&self, edge: &ResolvedRef<'r>, uri: &str) -> Rewritten {
        let root = self.graph.root;
        let (own, output) = (self.resource(edge.node.scope), self.resource(root.scope));
        let keyword = root.scope.dialect.identifiers().map(|identifiers| identifiers.keyword());
        let states_base = ["$self"]
            .into_iter()
            .chain(keyword)
            .filter_map(|keyword| text(root.value, keyword))
            .any(uri::is_absolute);
        let has_same_base = own.base == output.base
            && self.embedded(edge.node.scope).is_none()
            && (uri::is_local(uri) || (states_base && self.is_in_top_resource(edge.node.scope)));
        let is_rooted = uri::is_local(uri) && edge.written.starts_with('/');
        let is_fragment = edge.written.starts_with('#');
        if uri::is_absolute(edge.written) || has_same_base || is_rooted || is_fragment {
            return (None, None);
        }
        let text = |uri: &str| Some(uri::with_fragment_of(uri, edge.written).into());
        if !uri::is_local(uri) {
            return (text(uri), None);
        }
        match uri::relative(&output.base, uri) {
            Some(relative) => (text(&relative), None),
            // The output's base is remote, and an absolute path would tell of this machine.
            None => {
                let relative = uri::relative(&self.registry.documents[output.document].uri, uri);
                (relative.as_deref().and_then(text), Some(RefWarningKind::External(uri.into())))
            }
        }
    }

    /// An `operationRef` to an operation that the output does not have.
    pub fn in_another_api(&self, edge: &ResolvedRef<'r>, target: ScopedNode<'r>) -> Rewritten {
        let location = self.location(target.path);
        let output = &self.resource(self.graph.root.scope).base;
        let base = &self.resource(target.scope).base;
        let document = if uri::is_local(base) {
            uri::relative(output, base)
        } else {
            Some(String::from(&**base))
        };
        let text =
            document.map(|document| (document + &location.pointer().to_uri_fragment()).into());
        (
            text.filter(|_| !uri::is_absolute(edge.written)),
            Some(RefWarningKind::External(location.uri().into())),
        )
    }
}
