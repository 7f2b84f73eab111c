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

use super::output::Step;
use crate::pointer::pattern::PatternStep;
use crate::pointer::trie::{Branch, Trie};

/// The patterns of [`DiffOptions`](super::DiffOptions), with what each one asks for.
#[derive(Clone, Debug)]
pub(super) struct Rules {
    trie: Trie,
    /// One for each node of the trie.
    rules: Vec<Rule>,
}

#[derive(Clone, Debug, Default, PartialEq)]
pub(super) struct Rule {
    /// The child node for `*`, which the trie itself knows nothing of.
    wildcard: Option<Branch>,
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

impl Rules {
    pub fn ignore(&mut self, pattern: &mut dyn Iterator<Item = PatternStep<'_>>) {
        self.insert(pattern, |ancestor| ancestor.contains_ignored = true).is_ignored = true;
    }

    /// The rule for `pattern`, which is added if it is new.
    pub fn entry(&mut self, pattern: &mut dyn Iterator<Item = PatternStep<'_>>) -> &mut Rule {
        self.insert(pattern, |_| {})
    }

    fn insert(
        &mut self,
        pattern: &mut dyn Iterator<Item = PatternStep<'_>>,
        update_ancestor: fn(&mut Rule),
    ) -> &mut Rule {
        let mut node = Trie::ROOT;
        for step in pattern {
            let rule = &mut self.rules[node.0];
            update_ancestor(rule);
            node = match step {
                PatternStep::Any => {
                    *rule.wildcard.get_or_insert_with(|| self.trie.add_detached_node())
                }
                PatternStep::Only(token) => self.trie.insert_child(node, token),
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
    sets: RefCell<Vec<Vec<Branch>>>,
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
    pub fn child(&self, parent: Scope, step: Step<'_>) -> Scope {
        if parent.has_rules() { self.follow(parent, step) } else { parent }
    }

    /// The member that identifies the elements of an array, by the most specific pattern.
    pub fn key(&self, array: Scope) -> Option<&'a str> {
        let nodes = &self.sets.borrow()[array.id as usize];
        nodes.iter().find_map(|node| self.rules.rules[node.0].key.as_deref())
    }

    fn follow(&self, parent: Scope, step: Step<'_>) -> Scope {
        let Rules { trie, rules } = self.rules;
        let nth_node = |n: usize| self.sets.borrow()[parent.id as usize].get(n).copied();
        let mut scope = Scope::default();
        for node in (0..).map_while(nth_node) {
            let named = match step {
                Step::Member(name) => trie.member(node, name),
                Step::Element(index) => trie.element(node, index),
            };
            scope = named.map_or(scope, |node| self.extend(scope, node));
            scope = rules[node.0].wildcard.map_or(scope, |node| self.extend(scope, node));
        }
        scope
    }

    /// The scope that has the nodes of `scope`, and then `node`.
    fn extend(&self, scope: Scope, node: Branch) -> Scope {
        let (mut sets, old_id) = (self.sets.borrow_mut(), scope.id as usize);
        let id = *self.extensions.borrow_mut().entry((old_id, node.0)).or_insert(sets.len());
        if id == sets.len() {
            let nodes = [&sets[old_id][..], &[node]].concat();
            sets.push(nodes);
        }
        let (trie, rules, rule) = (&self.rules.trie, &self.rules.rules, &self.rules.rules[node.0]);
        let ignores_all = rule.wildcard.is_some_and(|any| rules[any.0].is_ignored);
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
