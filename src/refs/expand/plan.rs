//! Everything that is decided about an output before it is made.

use alloc::collections::BTreeMap;
use alloc::string::String;
use alloc::sync::Arc;
use alloc::vec::Vec;

use serde_json::Value;

use super::fate::{self, Fate, Goal};
use super::ids::Ids;
use super::input::{Input, Refusal, Shelf};
use super::mix::Mix;
use crate::refs::role::Link;

/// Members of the input.
pub(super) type Overlay<'r> = Arc<[(&'r str, &'r Value)]>;

pub(super) struct Plan<'r> {
    pub input: Input<'r>,
    pub mix: Mix,
    pub ids: Ids<'r>,
    /// One for each site.
    pub fates: Vec<Fate<'r>>,
    /// For an inlined site, what the references between it and the value of its fate lay over that.
    pub overlays: Vec<Option<Overlay<'r>>>,
    pub shelved: BTreeMap<Shelf, Vec<(String, &'r Value)>>,
    /// If the root is part of an embedded resource, the output is this reference to it.
    pub root_reference: Option<Arc<str>>,
    pub has_links: bool,
    pub has_dynamic_references: bool,
}

impl<'r> Plan<'r> {
    pub fn new(mut input: Input<'r>, goal: Goal) -> Result<Self, Refusal> {
        let (mix, ids) = (Mix::new(&mut input)?, Ids::new(&mut input));
        let fates = fate::decide(&input, &mix, goal)?;
        let overlays = alloc::vec![None; fates.len()];
        let has_dynamic_references =
            input.graph.sites.iter().any(|site| site.link() == Some(Link::Dynamic));
        let has_links = input.graph.sites.iter().any(|site| site.link().is_some());
        let (shelved, root_reference) = (BTreeMap::new(), None);
        Ok(Self {
            input,
            mix,
            ids,
            fates,
            overlays,
            shelved,
            root_reference,
            has_links,
            has_dynamic_references,
        })
    }

    pub fn keeps_references(&self) -> bool {
        !self.ids.embedded.is_empty() || self.fates.iter().any(|fate| matches!(fate, Fate::Kept(_)))
    }

    /// The site that `value` is and the value that it gives way to, if it is inlined.
    pub fn inlined(&self, value: &Value) -> Option<(usize, &'r Value)> {
        let site = self.input.graph.site(value)?;
        match self.fates[site] {
            Fate::Inlined(target) => Some((site, target)),
            Fate::Kept(_) => None,
        }
    }

    /// What a site that is kept says in the output.
    pub fn text(&self, site: usize) -> &str {
        match &self.fates[site] {
            Fate::Kept(Some(text)) => text,
            _ => self.input.graph.sites[site].written,
        }
    }
}
