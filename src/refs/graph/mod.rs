//! Every reference that can be reached from a root, with its target.

pub(super) mod check;
mod cycles;
pub(super) mod embed;
mod lint;
mod load;
pub(super) mod scan;
mod subtypes;

use alloc::string::String;
use alloc::vec::Vec;
use std::collections::{HashMap, HashSet};

use scan::Scanner;
use serde_json::Value;
use subtypes::Heirs;

use super::dialect::role::{Link, Role, Thing};
use super::dialect::scope::{Scope, text};
use super::error::{RefError, RefErrorKind};
use super::maps::{Address, AddressMap};
use super::path::{Key, Step};
use super::registry::loader::Form;
use super::resolve::explain::Reporter;
use super::resolve::link::{LinkTarget, Links};
use super::resolve::lookup::{Library, Mention, Miss, Resolver, Spot, Want};
use super::uri;
use super::warning::RefWarningKind;
use crate::node::Node;

/// A `$ref` or a link that is not broken.
pub(crate) struct Site<'r> {
    pub spot: Spot<'r>,
    pub written: &'r str,
    pub target: Target<'r>,
}

pub(crate) enum Target<'r> {
    Inside(Spot<'r>),
    /// It stays outside the output, in the document that has this URI.
    Outside(String),
}

impl<'r> Site<'r> {
    pub fn target(&self) -> Option<Spot<'r>> {
        if let Target::Inside(target) = self.target { Some(target) } else { None }
    }

    pub fn role(&self) -> Role {
        self.spot.scope.role
    }

    pub fn link(&self) -> Option<Link> {
        if let Role::Link(link) = self.role() { Some(link) } else { None }
    }
}

pub(crate) struct Graph<'r> {
    pub root: Spot<'r>,
    pub sites: Vec<Site<'r>>,
    pub broken: Vec<(Mention<'r>, Miss)>,
    pub notes: Vec<(Step, RefWarningKind)>,
    pub resolver: Resolver<'r>,
    pub scanner: Scanner<'r>,
    pub heirs: Heirs<'r>,
    site_at: AddressMap<usize>,
    /// Set while documents can still be loaded.
    loading: Option<Loading<'r>>,
}

#[derive(Default)]
struct Loading<'r> {
    asked: HashSet<(String, Form)>,
    /// A later document may hold the `$id` that an earlier reference wanted.
    waiting: HashMap<String, Vec<Mention<'r>>>,
    /// How many of the index's names were held against `waiting`.
    names: usize,
}

impl<'r> Graph<'r> {
    /// A graph that has yet to [`explore`](Self::explore).
    pub fn new(root: Spot<'r>, resolver: Resolver<'r>) -> Self {
        let mut scanner = Scanner::default();
        scanner.enqueue(root);
        let (sites, broken, notes, heirs, site_at) = Default::default();
        Self { root, sites, broken, notes, resolver, scanner, heirs, site_at, loading: None }
    }

    /// The graph of what `uri`, an argument, names. It has yet to explore.
    pub fn of_entry(library: Library<'_, 'r>, uri: &str) -> Result<Self, RefError> {
        let mut resolver = Resolver::default();
        match resolver.hop(library, None, uri) {
            Ok(root) => Ok(Self::new(root, resolver)),
            Err(miss) => Err(Reporter::new(library.registry, &resolver.trail).unplaced(uri, &miss)),
        }
    }

    /// Forgets what was found, and starts from another root.
    pub fn restart(&mut self, root: Spot<'r>) {
        let loading = self.loading.as_ref().map(|_| Loading::default());
        *self = Self { loading, ..Self::new(root, core::mem::take(&mut self.resolver)) };
    }

    /// Makes [`explore`](Self::explore) stop at each file that is missing.
    pub fn ask_for_files(&mut self) {
        self.loading = Some(Loading::default());
    }

    /// Resolves references until none is left, or until one needs a file that was not asked for.
    pub fn explore(&mut self, library: Library<'_, 'r>) -> Option<Want> {
        self.resolver.forget_misses();
        if let Some(loading) = &mut self.loading {
            let names = &library.registry.index.names;
            for name in &names[core::mem::replace(&mut loading.names, names.len())..] {
                self.scanner.found.extend(loading.waiting.remove(&**name).into_iter().flatten());
            }
        }
        loop {
            while let Some(mention) = self.scanner.found.pop_front() {
                let outcome = self.resolve(library, mention);
                match (outcome, &mut self.loading) {
                    (Err(Miss::Absent(want)), Some(loading)) => {
                        if loading.asked.insert((want.uri.clone(), want.form)) {
                            self.scanner.found.push_front(mention);
                            return Some(want);
                        }
                        loading.waiting.entry(want.uri.clone()).or_default().push(mention);
                        self.add_miss(library, mention, Miss::Absent(want));
                    }
                    (Err(miss), _) => self.add_miss(library, mention, miss),
                    (Ok(Some(target)), _) => self.add_site(library, mention, target),
                    (Ok(None), _) => {}
                }
            }
            if !self.scanner.scan_next(library.registry, &mut self.resolver.trail) {
                return None;
            }
            self.sites.reserve(self.scanner.found.len());
            self.site_at.reserve(self.scanner.found.len());
        }
    }

    /// It is `None` for what turns out to be no reference.
    fn resolve(
        &mut self,
        library: Library<'_, 'r>,
        mention: Mention<'r>,
    ) -> Result<Option<Target<'r>>, Miss> {
        let Mention { spot, written } = mention;
        let written = written.ok_or(RefErrorKind::Null)?;
        let Role::Link(kind) = spot.scope.role else {
            let target = self.resolver.hop_again(library, spot.scope, written)?;
            if matches!(spot.scope.role, Role::Text | Role::Code) {
                self.require_text(library, spot.scope, written, target)?;
            }
            return Ok(Some(Target::Inside(target)));
        };
        let mut links = Links { library, resolver: &mut self.resolver, root: self.root };
        Ok(match links.resolve(kind, spot, written)? {
            LinkTarget::Nothing => None,
            LinkTarget::Value(target) => Some(Target::Inside(target)),
            LinkTarget::File(uri) => Some(Target::Outside(uri)),
        })
    }

    /// A file that was read as a document is wanted once more where its text is meant. The document
    /// serves if it is a string or an alias, or if the loader has no texts.
    fn require_text(
        &self,
        library: Library<'_, 'r>,
        from: Scope,
        written: &str,
        target: Spot<'r>,
    ) -> Result<(), Miss> {
        let (document, fragment) = uri::split(written);
        let is_alias = target.value.child_count() == 1 && text(target.value, "$ref").is_some();
        if target.value.is_string() || is_alias || document.is_empty() || !fragment.is_empty() {
            return Ok(());
        }
        let uri = uri::join(&library.registry.index.resource(from).base, document)?;
        if from.role == Role::Text && Form::of(from.role, &uri) != Form::Text {
            return Ok(());
        }
        let key = (uri, Form::Text);
        let is_unasked = self.loading.as_ref().is_some_and(|loading| !loading.asked.contains(&key));
        if is_unasked || (uri::is_local(&key.0) && library.registry.failures.contains_key(&key)) {
            return Err(Miss::Absent(Want { uri: key.0, form: Form::Text, referrer: Some(from) }));
        }
        Ok(())
    }

    fn add_site(&mut self, library: Library<'_, 'r>, mention: Mention<'r>, target: Target<'r>) {
        let site =
            Site { spot: mention.spot, written: mention.written.unwrap_or_default(), target };
        // An operation is only pointed at. It is in the output if something else puts it there.
        if let Some(target) = site.target().filter(|_| site.link() != Some(Link::Operation)) {
            self.scanner.enqueue(target);
            if site.role().is_collection() && target.scope.role == Role::SCHEMA {
                self.enqueue_entries(library, site.role(), target);
            } else if self.root.scope.role == Role::One(Thing::Api) {
                self.enqueue_heirs(library, site.spot.step, target);
            }
        }
        self.site_at.insert(Address::of(site.spot.value), self.sites.len());
        self.sites.push(site);
    }

    fn enqueue_heirs(&mut self, library: Library<'_, 'r>, site: Step, target: Spot<'r>) {
        let document = |scope| library.registry.index.resource(scope).document;
        if target.scope.role == Role::SCHEMA && document(target.scope) != document(self.root.scope)
        {
            let heirs = self.heirs.find(library, &mut self.resolver, site, target);
            heirs.iter().for_each(|&heir| self.scanner.enqueue(heir));
        }
    }

    /// A map of properties is often kept among the definitions, as if it were a schema.
    fn enqueue_entries(&mut self, library: Library<'_, 'r>, role: Role, map: Spot<'r>) {
        for (key, value) in Key::containers(map.value) {
            let scope = library.registry.index.enter(
                map.scope.with_role(role),
                map.value,
                key.name(),
                value,
            );
            if self.scanner.scope(value).is_none() {
                let step = self.resolver.trail.push(map.step, key, value);
                self.scanner.enqueue(Spot { value, step, scope });
            }
        }
    }

    fn add_miss(&mut self, library: Library<'_, 'r>, mention: Mention<'r>, miss: Miss) {
        let Mention { spot, written } = mention;
        match (miss, spot.scope.role) {
            (Miss::Absent(want), _)
                if library.registry.options.keep_remote && !uri::is_local(&want.uri) =>
            {
                self.keep_remote(library, mention, want)
            }
            (
                _,
                Role::Link(
                    Link::Mapping | Link::Operation | Link::Scheme | Link::File | Link::Page,
                ),
            ) => {
                let written = written.unwrap_or_default().into();
                self.notes.push((spot.step, RefWarningKind::NamesNothing(written)));
            }
            (miss, _) => self.broken.push((mention, miss)),
        }
    }

    /// A pointer or a name can also end in a remote document by way of another `$ref`. That one
    /// stays, so it does too if it is still looked up in the same place.
    fn keep_remote(&mut self, library: Library<'_, 'r>, mention: Mention<'r>, want: Want) {
        let (scope, written) = (mention.spot.scope, mention.written.unwrap_or_default());
        let (index, document) = (&library.registry.index, uri::split(written).0);
        let named = uri::join(&index.resource(scope).base, document);
        if uri::is_absolute(written) || named.is_ok_and(|named| named == want.uri) {
            self.add_site(library, mention, Target::Outside(want.uri));
        } else if matches!(scope.role, Role::Link(Link::Mapping | Link::Scheme)) {
            self.notes.push((mention.spot.step, RefWarningKind::External(want.uri)));
        } else if document.is_empty() && scope.resource == self.root.scope.resource {
            self.add_site(library, mention, Target::Outside(want.uri));
        } else {
            self.broken.push((mention, Miss::Absent(want)));
        }
    }

    /// Warns about the member `name` of the object at `step`.
    pub fn note(&mut self, step: Step, name: &str, kind: RefWarningKind) {
        let step = self.resolver.member(step, name).unwrap_or(step);
        self.notes.push((step, kind));
    }

    /// How many references there are, broken or not. Links that validate nothing are not counted.
    pub fn references(&self) -> usize {
        let counts =
            |site: &&Site<'_>| matches!(site.link(), None | Some(Link::Dynamic | Link::Recursive));
        let count = self.sites.iter().filter(counts).count();
        // A reference on a loop is both a site and broken.
        count + self.broken.iter().filter(|(at, _)| self.site(at.spot.value).is_none()).count()
    }

    /// The number of the site that `value` is.
    #[inline]
    pub fn site(&self, value: &Value) -> Option<usize> {
        self.site_at.get(&Address::of(value)).copied()
    }

    /// The target of `value`, if that is a `$ref`.
    pub fn target(&self, value: &Value) -> Option<Spot<'r>> {
        Some(&self.sites[self.site(value)?]).filter(|site| site.link().is_none())?.target()
    }
}
