//! Giving the target of each kept reference a pointer in the output.
//!
//! A target that the output already has keeps its place. Any other is *hoisted*: it is added, under
//! a free name, to a section such as `$defs` or `components/schemas`.

use alloc::string::String;
use alloc::sync::Arc;
use alloc::vec::Vec;
use alloc::{format, vec};

use serde_json::Value;

use super::inlining::RefAction;
use super::input::{ExpandError, FALLBACK_SECTION};
use super::output::OutputNode;
use super::plan::{Origin, Plan};
use crate::limits::LimitError;
use crate::node::Node;
use crate::refs::dialect::rules::{DefsSection, SectionPath};
use crate::refs::error::RefErrorKind;
use crate::refs::maps::{AddressMap, AddressSet, StrMap};
use crate::refs::path::{ChildKey, keys_in, pointer_of, str_member};
use crate::refs::resolve::lookup::ScopedNode;

/// The URI fragment of each requested value in the output, once it is known.
#[derive(Default)]
pub(super) struct TargetPointers {
    fragments: AddressMap<Option<Arc<str>>>,
    /// How many values have their fragment.
    known: usize,
    /// The total length of the fragments, each of which repeats all the names above it.
    bytes: usize,
    /// If it is set, a target's place counts only if it is directly in one of these sections.
    required_sections: Option<Vec<DefsSection>>,
    /// The names in each section that has been hoisted into, by the section's last key. Each name
    /// has the suffix to try next if it is asked for again.
    names: StrMap<'static, StrMap<'static, usize>>,
}

/// Recording fails if the fragments pass the memory budget.
type Recorded = Result<(), LimitError>;

const FIRST_SUFFIX: usize = 2;

impl TargetPointers {
    /// Finds or makes a place for each of `targets`, and for each embedded resource.
    pub fn new<'r>(plan: &mut Plan<'r>, targets: &[ScopedNode<'r>]) -> Result<Self, ExpandError> {
        let (mut pointers, mut resources) = (Self::default(), Vec::new());
        pointers.required_sections =
            plan.input.options().named_targets.then(|| plan.input.all_sections());
        for resource in plan.ids.embedded.iter().filter(|resource| resource.is_outermost) {
            resources.push(resource.root);
            pointers.request(resource.root.value);
        }
        targets.iter().for_each(|target| pointers.request(target.value));
        if plan.root_reference.is_none() {
            pointers.record(plan, plan.input.graph.root.value, &[])?;
        }
        pointers.record_below(plan, OutputNode::BareRoot, &mut Vec::new())?;
        pointers.hoist(plan, &resources)?;
        pointers.fill_aliases(plan)?;
        pointers.hoist(plan, targets)?;
        pointers.required_sections = None;
        Ok(pointers)
    }

    pub fn request(&mut self, value: &Value) {
        self.fragments.or_insert(value, None);
    }

    pub fn get(&self, value: &Value) -> Option<&Arc<str>> {
        self.fragments.get(value)?.as_ref()
    }

    /// Whether `value` was requested and has no place yet.
    fn is_missing(&self, value: &Value) -> bool {
        matches!(self.fragments.get(value), Some(None))
    }

    /// Records that `value` is at `path`, if it is missing.
    fn record(&mut self, plan: &Plan<'_>, value: &Value, path: &[ChildKey<'_>]) -> Recorded {
        let name = path.last().and_then(|key| key.name());
        let is_in = |section: &DefsSection| name.is_some_and(|it| keys_in(section.1, it) == path);
        let counts =
            |sections: &Vec<_>| sections.iter().any(is_in) || plan.embedded_at(value).is_some();
        if self.is_missing(value) && self.required_sections.as_ref().is_none_or(counts) {
            let fragment = pointer_of(path).to_uri_fragment();
            (self.known, self.bytes) = (self.known + 1, self.bytes + fragment.len());
            *self.fragments.or_insert(value, None) = Some(fragment.into());
            plan.input.options().check_memory(self.bytes)?;
        }
        Ok(())
    }

    /// Records the missing values in `node`, which is at `path`. Inlined copies are skipped: they
    /// can be huge, and a reference should point at the original.
    ///
    /// The recursion is bounded, because without copies the output is about as deep as a document.
    fn record_below<'p>(
        &mut self,
        plan: &'p Plan<'p>,
        node: OutputNode<'p>,
        path: &mut Vec<ChildKey<'p>>,
    ) -> Recorded {
        match node {
            _ if self.known == self.fragments.len() => return Ok(()),
            OutputNode::Input(_, Origin::Inlined) => return Ok(()),
            OutputNode::Input(value, _) => {
                self.record(plan, value, path)?;
                if !plan.target_ancestors.contains(value) || plan.embedded_at(value).is_some() {
                    return Ok(());
                }
            }
            _ => {}
        }
        for (key, child) in plan.contents(node).children() {
            path.push(key);
            self.record_below(plan, child, path)?;
            path.pop();
        }
        Ok(())
    }

    /// Records `value` as the definition `name` in `section`, and the missing values in it.
    fn record_definition(
        &mut self,
        plan: &Plan<'_>,
        value: &Value,
        section: SectionPath,
        name: &str,
    ) -> Recorded {
        let node = OutputNode::Input(value, Origin::Hoisted);
        self.record_below(plan, node, &mut keys_in(section, name))
    }

    /// Adds those of `targets` to the output that are still missing.
    pub fn hoist<'r>(
        &mut self,
        plan: &mut Plan<'r>,
        targets: &[ScopedNode<'r>],
    ) -> Result<(), ExpandError> {
        let (mut missing, mut paths, mut listed) = (Vec::new(), Vec::new(), AddressSet::default());
        for &target in targets {
            if self.is_missing(target.value) && listed.insert(target.value) {
                missing.push(target);
                paths.push(target.path);
            }
        }
        let reporter = plan.input.reporter();
        reporter.check_budget(&paths)?;
        // A parent sorts first, so that a target inside another is not added twice.
        for (_, position) in reporter.sorted_locations(&paths) {
            let target = missing[position];
            if self.is_missing(target.value) {
                let section = plan.input.section(target.scope.role).unwrap_or(FALLBACK_SECTION);
                let name = self.free_name(plan, section, &plan.input.preferred_name(target))?;
                self.record_definition(plan, target.value, section, &name)?;
                plan.section_mut(section).hoisted.push((name, target.value));
            }
        }
        Ok(())
    }

    /// Takes the name `preferred` in `section`, with a number after it if it is in use.
    fn free_name(
        &mut self,
        plan: &Plan<'_>,
        section: SectionPath,
        preferred: &str,
    ) -> Result<String, RefErrorKind> {
        // A code generator would give `address` and `Address` the same type name. It names the
        // root's type after its title.
        let named = plan.input.options().named_targets;
        let key = |name: &str| match named {
            true => name.replace(|c: char| !c.is_alphanumeric(), "").to_ascii_lowercase(),
            false => String::from(name),
        };
        let taken = self.names.or_insert(section[section.len() - 1], StrMap::default());
        if taken.len() == 0 {
            for (name, _) in plan.members_at(section)? {
                taken.or_insert(key(name), FIRST_SUFFIX);
            }
            if let (true, Some(title)) = (named, str_member(plan.input.graph.root.value, "title")) {
                taken.or_insert(key(title), FIRST_SUFFIX);
            }
        }
        let mut name = String::from(preferred);
        while taken.contains(&key(&name)) {
            let suffix = taken.or_insert(key(preferred), FIRST_SUFFIX);
            name = format!("{preferred}_{suffix}");
            *suffix += 1;
        }
        taken.or_insert(key(&name), FIRST_SUFFIX);
        Ok(name)
    }

    /// A definition such as `Pet: {$ref: pet.yaml}` already gives its target a name, so the target
    /// takes the place of that reference.
    fn fill_aliases(&mut self, plan: &mut Plan<'_>) -> Recorded {
        let graph = &plan.input.graph;
        let (mut aliases, mut filled) = (Vec::new(), Vec::new());
        for &(_, section) in plan.input.sections() {
            for (name, node) in plan.members_at(section).unwrap_or_default() {
                let OutputNode::Input(value, _) = node else { continue };
                if self.is_missing(value) {
                    self.record_definition(plan, value, section, name)?;
                }
                if let (Some(edge), 1) = (graph.edge(value), value.child_count()) {
                    aliases.push((edge, section, name));
                }
            }
        }
        for (edge, section, name) in aliases {
            let Some(ScopedNode { value, scope, .. }) = graph.edges[edge].target() else {
                continue;
            };
            // A target that is itself a reference is not moved, since chains are already shortened.
            let can_move = plan.input.is_external(scope) && graph.edge(value).is_none();
            if can_move && self.is_missing(value) {
                filled.push((edge, value));
                self.record_definition(plan, value, section, name)?;
            }
        }
        for (edge, target) in filled {
            plan.actions[edge] = RefAction::Inlined(target);
        }
        Ok(())
    }

    /// Finds the requested values in the output, inlined copies included. This is for references
    /// that name a position in an API, such as an operation's channel or an `operationRef`. They
    /// should point into `channels` or `paths`, so components and extensions are searched last.
    pub fn find_positions(&mut self, plan: &Plan<'_>) -> Recorded {
        let (members, mut visited) = (plan.contents(plan.root()).children(), AddressSet::default());
        for is_late in [false, true] {
            for &(key, node) in &members {
                let name = key.name().unwrap_or_default();
                if is_late == (name == "components" || name.starts_with("x-")) {
                    self.record_copies(plan, node, &mut vec![key], &mut visited)?;
                }
            }
        }
        Ok(())
    }

    /// The recursion is bounded, because the depth is checked.
    fn record_copies<'p>(
        &mut self,
        plan: &'p Plan<'p>,
        node: OutputNode<'p>,
        path: &mut Vec<ChildKey<'p>>,
        visited: &mut AddressSet,
    ) -> Recorded {
        if let OutputNode::Input(value, origin) = node {
            let graph = &plan.input.graph;
            // A reference that names a position is not a position itself.
            if graph.edge(value).is_some_and(|edge| graph.edges[edge].role().names_a_position())
                || (origin == Origin::Inlined && !visited.insert(value))
            {
                return Ok(());
            }
            for value in graph.chain(value) {
                self.record(plan, value, path)?;
            }
            if plan.is_verbatim(value) && !plan.target_ancestors.contains(value) {
                return Ok(());
            }
        }
        for (key, child) in plan.contents(node).children() {
            path.push(key);
            plan.input.options().check_depth(path.len())?;
            self.record_copies(plan, child, path, visited)?;
            path.pop();
        }
        Ok(())
    }
}
