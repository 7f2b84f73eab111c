//! The options that apply to particular places, and finding those that apply to a given value.
//!
//! The patterns form a trie. Because of wildcards a value can match several of its nodes at once,
//! as in a nondeterministic automaton. A [`Scope`] stands for one such set of nodes, and scopes are
//! created as the walk first needs them (a lazy subset construction).

use alloc::collections::BTreeMap;
use alloc::string::String;
use alloc::vec;
use alloc::vec::Vec;
use core::ops::Index;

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

/// Identifies the set of patterns that match a value or something inside it.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct Scope(usize);

impl Scope {
    /// No pattern matches the value, or anything inside it.
    pub const NO_RULES: Self = Self(0);

    pub fn id(self) -> usize {
        self.0
    }
}

/// What the patterns of one [`Scope`] say together.
#[derive(Clone, Default)]
pub(super) struct ScopeRules<'a> {
    /// The trie nodes that match, the most specific first.
    nodes: Vec<Branch>,
    pub is_ignored: bool,
    /// Whether something inside the value may be ignored.
    pub contains_ignored: bool,
    /// Whether an array must be compared by position, because a pattern names one of its indices or
    /// ignores all of its elements.
    pub is_indexed: bool,
    is_unordered: bool,
    /// Whether any change inside the value is one `replace` of all of it.
    pub is_replaced_whole: bool,
    /// The member that identifies an array's elements.
    pub key: Option<&'a str>,
}

impl ScopeRules<'_> {
    /// Whether the order of an array's elements plays no part.
    pub fn is_multiset(&self) -> bool {
        self.is_unordered && !self.is_indexed
    }
}

/// The scopes that the walk has met so far. Index it with a [`Scope`].
pub(super) struct Scopes<'a> {
    rules: &'a Rules,
    scopes: Vec<ScopeRules<'a>>,
    /// For a scope and a trie node, the scope that has this node as well.
    extensions: BTreeMap<(usize, usize), usize>,
}

impl<'a> Scopes<'a> {
    /// Returns the scope of the root too.
    pub fn new(rules: &'a Rules) -> (Self, Scope) {
        let mut scopes =
            Self { rules, scopes: vec![ScopeRules::default()], extensions: BTreeMap::new() };
        let has_rules = rules.rules != [Rule::default()];
        let root =
            if has_rules { scopes.extend(Scope::NO_RULES, Trie::ROOT) } else { Scope::NO_RULES };
        (scopes, root)
    }

    /// The scope of the child at `step`, in a container whose scope is `parent`.
    #[inline]
    pub fn child(&mut self, parent: Scope, step: Step<'_>) -> Scope {
        if parent == Scope::NO_RULES { parent } else { self.follow(parent, step) }
    }

    #[inline]
    pub fn child_unless_ignored(&mut self, parent: Scope, step: Step<'_>) -> Option<Scope> {
        Some(self.child(parent, step))
            .filter(|&scope| scope == Scope::NO_RULES || !self[scope].is_ignored)
    }

    fn follow(&mut self, parent: Scope, step: Step<'_>) -> Scope {
        let Rules { trie, rules } = self.rules;
        let mut scope = Scope::NO_RULES;
        for index in 0..self[parent].nodes.len() {
            let node = self[parent].nodes[index];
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
    fn extend(&mut self, scope: Scope, node: Branch) -> Scope {
        if let Some(&known) = self.extensions.get(&(scope.0, node.0)) {
            return Scope(known);
        }
        let Rules { trie, rules } = self.rules;
        let (mut merged, rule) = (self[scope].clone(), &rules[node.0]);
        merged.nodes.push(node);
        merged.is_ignored |= rule.is_ignored;
        merged.contains_ignored |= rule.contains_ignored;
        merged.is_indexed |=
            trie.has_elements(node) || rule.wildcard.is_some_and(|any| rules[any.0].is_ignored);
        merged.is_unordered |= rule.is_unordered;
        merged.is_replaced_whole |= rule.is_replaced_whole;
        merged.key = merged.key.or(rule.key.as_deref());
        self.extensions.insert((scope.0, node.0), self.scopes.len());
        self.scopes.push(merged);
        Scope(self.scopes.len() - 1)
    }
}

impl<'a> Index<Scope> for Scopes<'a> {
    type Output = ScopeRules<'a>;

    fn index(&self, scope: Scope) -> &ScopeRules<'a> {
        &self.scopes[scope.0]
    }
}
