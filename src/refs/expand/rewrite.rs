//! The text that each kept reference has in the output.

use alloc::string::String;
use alloc::sync::Arc;
use alloc::vec::Vec;

use super::discriminator::{Mapped, name_at};
use super::hoist::Homes;
use super::inlining::{Fate, Rewritten};
use super::input::{Input, Refusal};
use super::plan::Plan;
use crate::refs::dialect::json_schema::validates;
use crate::refs::dialect::role::Link;
use crate::refs::dialect::scope::{Scope, text};
use crate::refs::error::RefErrorKind;
use crate::refs::graph::embed::dynamic_name;
use crate::refs::graph::{Site, Target};
use crate::refs::maps::Address;
use crate::refs::path::Key;
use crate::refs::resolve::link::{is_scheme_uri, is_uri, schema_fragment};
use crate::refs::resolve::lookup::Spot;
use crate::refs::uri;
use crate::refs::warning::RefWarningKind;

/// How the output names a site's target.
enum Naming<'r> {
    /// By this URI, which is not in the output.
    Outside(String),
    /// By the fragment as it was written.
    Fragment(Spot<'r>),
    /// By its pointer in an embedded resource.
    Embedded(Spot<'r>),
    Home(Spot<'r>),
    Place(Spot<'r>),
}

impl<'r> Plan<'r> {
    pub fn rewrite_references(&mut self) -> Result<(), Refusal> {
        if !self.keeps_references() {
            return Ok(());
        }
        let root = self.input.graph.root;
        self.root_reference = self.input.embedded(root.scope).map(|number| {
            let fragment = self.pointer_in(number, root);
            [&self.ids.embedded[number].id, fragment.trim_end_matches('#')].concat().into()
        });
        let kept = (0..self.fates.len()).filter(|&site| matches!(self.fates[site], Fate::Kept(_)));
        let namings = kept.map(|site| Ok((site, self.naming(&self.input.graph.sites[site])?)));
        let namings: Vec<_> = namings.collect::<Result<_, Refusal>>()?;

        let homed = namings.iter().filter_map(|(_, naming)| {
            if let Naming::Home(target) = naming { Some(*target) } else { None }
        });
        let heirs = self.input.graph.heirs.found.iter().copied();
        let flat_heirs = heirs.filter(|heir| self.input.embedded(heir.scope).is_none());
        let mut homes = self.find_homes(&homed.chain(flat_heirs).collect::<Vec<_>>())?;
        let places = self.places(&namings, &mut homes)?;
        let (mut mapped, mut bytes) = (Mapped::new(&self.input), 0);
        let renamed = mapped.renamed_heirs(&self.input, &homes);
        self.input.graph.notes.extend(renamed);
        for (number, naming) in namings {
            if matches!(self.fates[number], Fate::Inlined(_)) {
                continue;
            }
            let site = &self.input.graph.sites[number];
            let (text, warning) = match naming {
                Naming::Outside(uri) => self.input.outside(site, &uri),
                Naming::Fragment(target) => {
                    (self.qualify(site, target, &uri::with_fragment_of("", site.written))?, None)
                }
                Naming::Embedded(target) => (self.in_embedded(site, target)?, None),
                Naming::Home(target) => self.at_home(site, target, &homes, &mut mapped)?,
                Naming::Place(target) => {
                    let place = self.input.chain(target.value).find_map(|value| places.get(value));
                    match place.or(homes.get(target.value)) {
                        Some(place) => (Some(Arc::clone(place)), None),
                        None => self.input.in_another_api(site, target),
                    }
                }
            };
            bytes += text.as_ref().map_or(0, |text| text.len());
            self.input.registry.options.check_memory(bytes)?;
            let step = site.spot.step;
            self.fates[number] = Fate::Kept(text);
            if let Some(warning) = warning {
                self.input.graph.note(step, "$ref", warning);
            }
        }
        Ok(())
    }

    fn naming(&self, site: &Site<'r>) -> Result<Naming<'r>, Refusal> {
        let target = match &site.target {
            Target::Inside(target) => *target,
            Target::Outside(uri) => return Ok(Naming::Outside(uri.clone())),
        };
        let is_intact = |scope: &Scope| {
            self.input.embedded(*scope).is_some() || self.input.is_in_top_resource(*scope)
        };
        let name = dynamic_name(site);
        if name.is_some() || site.link() == Some(Link::Recursive) {
            let holders = name.map_or(&[][..], |name| self.input.embedder.holders(&name));
            if is_intact(&target.scope) && holders.iter().all(is_intact) {
                return Ok(Naming::Fragment(target));
            } else if holders.len() > 1 || site.link() == Some(Link::Recursive) {
                return Err(RefErrorKind::MixedDialects(self.input.location(site.spot.step)).into());
            }
        }
        let is_anchor =
            || !matches!(uri::split(site.written).1.bytes().next(), None | Some(b'/' | b'%'));
        Ok(if site.role().names_a_place() {
            if self.keeps_fragment(site) { Naming::Fragment(target) } else { Naming::Place(target) }
        } else if site.link() == Some(Link::Dynamic) && is_intact(&target.scope) && is_anchor() {
            Naming::Fragment(target)
        } else if self.input.embedded(target.scope).is_some() {
            Naming::Embedded(target)
        } else {
            Naming::Home(target)
        })
    }

    /// Finds the places that are named, and shelves what must be in the output and has none.
    fn places(
        &mut self,
        namings: &[(usize, Naming<'r>)],
        homes: &mut Homes,
    ) -> Result<Homes, Refusal> {
        let named = || {
            namings.iter().filter_map(|(site, naming)| {
                if let Naming::Place(target) = naming { Some((*site, *target)) } else { None }
            })
        };
        if named().next().is_none() {
            return Ok(Homes::default());
        }
        let places = self.find_places(named().map(|(_, target)| target.value))?;
        let is_needed = |(site, target): &(usize, Spot<'r>)| {
            self.input.graph.sites[*site].link().is_none()
                && self.input.chain(target.value).all(|value| places.get(value).is_none())
        };
        let needed: Vec<_> = named().filter(is_needed).map(|(_, target)| target).collect();
        needed.iter().for_each(|target| homes.want(target.value));
        self.shelve(homes, &needed)?;
        Ok(places)
    }

    fn pointer_in(&self, resource: usize, target: Spot<'r>) -> String {
        let top = Address::of(self.ids.embedded[resource].root.value);
        Key::pointer(self.input.graph.resolver.trail.keys(Some(top), target.step)).to_uri_fragment()
    }

    fn in_embedded(&self, site: &Site<'r>, target: Spot<'r>) -> Result<Option<Arc<str>>, Refusal> {
        let Some(number) = self.input.embedded(target.scope) else { return Ok(None) };
        let root = self.ids.embedded[number].root;
        // What an old draft ignores beside the resource's own `$ref` is left out.
        if !root.scope.dialect.applies_siblings() && self.input.graph.site(root.value).is_some() {
            let keys =
                self.input.graph.resolver.trail.keys(Some(Address::of(root.value)), target.step);
            if keys.first().and_then(|key| key.name()).is_some_and(validates) {
                return Err(self.not_embeddable(site, target));
            }
        }
        self.qualify(site, target, &self.pointer_in(number, target))
    }

    /// `fragment`, after the URI of the target's resource if the site is in another.
    fn qualify(
        &self,
        site: &Site<'r>,
        target: Spot<'r>,
        fragment: &str,
    ) -> Result<Option<Arc<str>>, Refusal> {
        let resource = match self.input.embedded(target.scope) {
            same if same == self.input.embedded(site.spot.scope) => {
                return Ok(Some(if fragment.is_empty() { "#" } else { fragment }.into()));
            }
            Some(number) => &self.ids.embedded[number].id,
            None => self.ids.root.as_ref().ok_or_else(|| self.not_embeddable(site, target))?,
        };
        Ok(Some(if fragment == "#" {
            Arc::clone(resource)
        } else {
            [resource, fragment].concat().into()
        }))
    }

    fn not_embeddable(&self, site: &Site<'r>, target: Spot<'r>) -> Refusal {
        self.input.refuse(site, RefErrorKind::NotEmbeddable(self.input.location(target.step)))
    }

    fn at_home(
        &self,
        site: &Site<'r>,
        target: Spot<'r>,
        homes: &Homes,
        mapped: &mut Mapped<'r>,
    ) -> Result<Rewritten, Refusal> {
        let Some(home) = homes.get(target.value) else { return Ok((None, None)) };
        if site.link() == Some(Link::Mapping)
            && !is_uri(site.written)
            && **home == schema_fragment(site.written)
        {
            return Ok((None, None));
        }
        if site.link() == Some(Link::Scheme) && !is_scheme_uri(site.spot.scope, site.written) {
            return Ok((name_at(home).map(Arc::from), None));
        }
        let text = match self.input.embedded(site.spot.scope) {
            Some(_) => self.qualify(site, target, home)?,
            None => Some(Arc::clone(home)),
        };
        Ok((text, mapped.lost_name(&self.input, site, home).map(RefWarningKind::Renamed)))
    }
}

impl<'r> Input<'r> {
    /// A reference from the output to `uri`.
    pub fn outside(&self, site: &Site<'r>, uri: &str) -> Rewritten {
        let root = self.graph.root;
        let (own, output) = (self.resource(site.spot.scope), self.resource(root.scope));
        let keyword = root.scope.dialect.identifiers().map(|identifiers| identifiers.keyword());
        let states_base = ["$self"]
            .into_iter()
            .chain(keyword)
            .filter_map(|keyword| text(root.value, keyword))
            .any(uri::is_absolute);
        let has_same_base = own.base == output.base
            && self.embedded(site.spot.scope).is_none()
            && (uri::is_local(uri) || (states_base && self.is_in_top_resource(site.spot.scope)));
        let is_rooted = uri::is_local(uri) && site.written.starts_with('/');
        let is_fragment = site.written.starts_with('#');
        if uri::is_absolute(site.written) || has_same_base || is_rooted || is_fragment {
            return (None, None);
        }
        let text = |uri: &str| Some(uri::with_fragment_of(uri, site.written).into());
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
    pub fn in_another_api(&self, site: &Site<'r>, target: Spot<'r>) -> Rewritten {
        let location = self.location(target.step);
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
            text.filter(|_| !uri::is_absolute(site.written)),
            Some(RefWarningKind::External(location.uri().into())),
        )
    }
}
