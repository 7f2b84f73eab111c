//! The options that apply to particular places, and finding those that apply to a given value.
//!
//! The patterns form a trie. Because of wildcards a value can match several of its nodes at once,
//! as in a nondeterministic automaton. A [`Scope`] stands for one such set of nodes, and scopes are
//! created as the walk first needs them (a lazy subset construction).

use alloc::collections::BTreeMap;
use alloc::string::String;
use alloc::vec;
use alloc::vec::Vec;
use core::cell::RefCell;

use super::output::ChildStep;
use crate::pointer::pattern::{Pattern, PatternStep};
use crate::pointer::trie::{NodeId, Trie};

/// The patterns of [`DiffOptions`](super::DiffOptions), with what each one asks for.
#[derive(Clone, Debug)]
pub(super) struct Rules {
    trie: Trie,
    /// One for each node of the trie.
    rules: Vec<Rule>,
}

/// What the options ask for at the places that one pattern matches.
#[derive(Clone, Debug, Default, PartialEq)]
pub(super) struct Rule {
    /// The child nodes for `*`, which the trie itself knows nothing of, the most specific first.
    wildcards: Vec<Wildcard>,
    is_ignored: bool,
    contains_ignored: bool,
    pub is_unordered: bool,
    pub is_replaced_whole: bool,
    pub key: Option<String>,
}

impl Default for Rules {
    fn default() -> Self {
        Self { trie: Trie::default(), rules: vec![Rule::default()] }
    }
}

#[derive(Clone, Debug, PartialEq)]
struct Wildcard {
    /// A typed path into a flattened map leaves out the fields beside that map.
    excluded_names: Vec<&'static str>,
    node: NodeId,
}

/// The steps of a pattern, each with the names that it leaves out if it is a wildcard.
type Steps<'s, 'p> = &'s mut dyn Iterator<Item = (PatternStep<'p>, &'p [&'static str])>;

pub(super) fn steps_of(
    pattern: &Pattern,
) -> impl Iterator<Item = (PatternStep<'_>, &[&'static str])> {
    pattern.steps().enumerate().map(|(position, step)| (step, pattern.excluded_names(position)))
}

impl Rules {
    pub fn ignore(&mut self, steps: Steps<'_, '_>) {
        self.insert(steps, |ancestor| ancestor.contains_ignored = true).is_ignored = true;
    }

    /// The rule for a pattern, which is added if it is new.
    pub fn entry(&mut self, steps: Steps<'_, '_>) -> &mut Rule {
        self.insert(steps, |_| {})
    }

    fn insert(&mut self, steps: Steps<'_, '_>, update_ancestor: fn(&mut Rule)) -> &mut Rule {
        let mut node = Trie::ROOT;
        for (step, excluded) in steps {
            let rule = &mut self.rules[node.0];
            update_ancestor(rule);
            node = match (step, rule.wildcards.iter().find(|it| it.excluded_names == excluded)) {
                (PatternStep::Only(token), _) => self.trie.insert_child(node, token),
                (PatternStep::Any, Some(wildcard)) => wildcard.node,
                (PatternStep::Any, None) => {
                    let node = self.trie.add_detached_node();
                    let at = if excluded.is_empty() { rule.wildcards.len() } else { 0 };
                    rule.wildcards.insert(at, Wildcard { excluded_names: excluded.into(), node });
                    node
                }
            };
            self.rules.resize_with(self.trie.len(), Rule::default);
        }
        &mut self.rules[node.0]
    }
}

/// The set of patterns that match a value or something inside it, and what they say together.
#[derive(Clone, Copy, Default)]
pub(super) struct Scope {
    /// The index of the set in [`Scopes`]. The empty set, which is the default, has 0.
    pub id: u32,
    pub is_ignored: bool,
    /// Whether something inside the value may be ignored.
    pub contains_ignored: bool,
    /// Whether any change inside the value is one `replace` of all of it.
    pub is_replaced_whole: bool,
    /// Whether an array must be compared by position, because a pattern names one of its indices or
    /// ignores all of its elements.
    pub is_indexed: bool,
    is_unordered: bool,
}

impl Scope {
    pub fn has_rules(self) -> bool {
        self.id != 0
    }

    /// Whether the order of an array's elements plays no part.
    pub fn is_multiset(self) -> bool {
        self.is_unordered && !self.is_indexed
    }
}

/// The sets of trie nodes that the walk has met so far.
pub(super) struct Scopes<'a> {
    rules: &'a Rules,
    /// The nodes of each set, the most specific first.
    sets: RefCell<Vec<Vec<NodeId>>>,
    /// For a set and a node, the set that has this node as well.
    extensions: RefCell<BTreeMap<(usize, usize), usize>>,
}

impl<'a> Scopes<'a> {
    pub fn new(rules: &'a Rules) -> Self {
        Self { rules, sets: vec![Vec::new()].into(), extensions: RefCell::default() }
    }

    pub fn root(&self) -> Scope {
        let (empty, has_rules) = (Scope::default(), self.rules.rules != [Rule::default()]);
        if has_rules { self.extend(empty, Trie::ROOT) } else { empty }
    }

    /// The scope of the child at `step`, in a container whose scope is `parent`.
    #[inline]
    pub fn child(&self, parent: Scope, step: ChildStep<'_>) -> Scope {
        if parent.has_rules() { self.follow(parent, step) } else { parent }
    }

    /// The member that identifies the elements of an array, by the most specific pattern.
    pub fn key(&self, array: Scope) -> Option<&'a str> {
        let nodes = &self.sets.borrow()[array.id as usize];
        nodes.iter().find_map(|node| self.rules.rules[node.0].key.as_deref())
    }

    fn follow(&self, parent: Scope, step: ChildStep<'_>) -> Scope {
        let Rules { trie, rules } = self.rules;
        let nth_node = |n: usize| self.sets.borrow()[parent.id as usize].get(n).copied();
        let mut scope = Scope::default();
        for node in (0..).map_while(nth_node) {
            let named = match step {
                ChildStep::Member(name) => trie.member(node, name),
                ChildStep::Element(index) => trie.element(node, index),
            };
            scope = named.map_or(scope, |node| self.extend(scope, node));
            for Wildcard { excluded_names, node } in &rules[node.0].wildcards {
                if !matches!(step, ChildStep::Member(name) if excluded_names.contains(&name)) {
                    scope = self.extend(scope, *node);
                }
            }
        }
        scope
    }

    /// The scope that has the nodes of `scope`, and then `node`.
    fn extend(&self, scope: Scope, node: NodeId) -> Scope {
        let (mut sets, old_id) = (self.sets.borrow_mut(), scope.id as usize);
        let id = *self.extensions.borrow_mut().entry((old_id, node.0)).or_insert(sets.len());
        if id == sets.len() {
            let nodes = [&sets[old_id][..], &[node]].concat();
            sets.push(nodes);
        }
        let (trie, rules, rule) = (&self.rules.trie, &self.rules.rules, &self.rules.rules[node.0]);
        let ignores_all = rule.wildcards.iter().any(|any| rules[any.node.0].is_ignored);
        Scope {
            id: id as u32,
            is_ignored: scope.is_ignored || rule.is_ignored,
            contains_ignored: scope.contains_ignored || rule.contains_ignored,
            is_replaced_whole: scope.is_replaced_whole || rule.is_replaced_whole,
            is_indexed: scope.is_indexed || ignores_all || trie.has_elements(node),
            is_unordered: scope.is_unordered || rule.is_unordered,
        }
    }
}
