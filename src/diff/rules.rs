//! What the options say about particular places, and which of it bears on the place at hand.

use alloc::collections::BTreeMap;
use alloc::string::String;
use alloc::vec;
use alloc::vec::Vec;

use super::output::Step;
use crate::pointer::pattern::PatternStep;
use crate::pointer::trie::{Branch, Trie};

#[derive(Clone, Debug)]
pub(super) struct Rules {
    trie: Trie,
    /// One for each branch.
    rules: Vec<Rule>,
}

#[derive(Clone, Debug, Default)]
struct Rule {
    wildcard: Option<Branch>,
    is_ignored: bool,
    leads_to_ignored: bool,
    is_unordered: bool,
    key: Option<String>,
}

impl Default for Rules {
    fn default() -> Self {
        Self { trie: Trie::default(), rules: vec![Rule::default()] }
    }
}

impl Rules {
    pub fn ignore<'p>(&mut self, steps: impl Iterator<Item = PatternStep<'p>>) {
        self.follow(steps, |above| above.leads_to_ignored = true).is_ignored = true;
    }

    pub fn set_unordered<'p>(&mut self, steps: impl Iterator<Item = PatternStep<'p>>) {
        self.follow(steps, |_| {}).is_unordered = true;
    }

    pub fn set_key<'p>(&mut self, steps: impl Iterator<Item = PatternStep<'p>>, name: String) {
        self.follow(steps, |_| {}).key = Some(name);
    }

    fn follow<'p>(
        &mut self,
        steps: impl Iterator<Item = PatternStep<'p>>,
        on_the_way: fn(&mut Rule),
    ) -> &mut Rule {
        let mut at = Trie::ROOT;
        for step in steps {
            let rule = &mut self.rules[at.0];
            on_the_way(rule);
            at = match step {
                PatternStep::Any => *rule.wildcard.get_or_insert_with(|| self.trie.sprout()),
                PatternStep::Only(token) => self.trie.grow(at, token),
            };
            self.rules.resize_with(self.trie.len(), Rule::default);
        }
        &mut self.rules[at.0]
    }
}

/// The patterns that a place lies on the way to, or at the end of.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Scope(usize);

impl Scope {
    /// No rule bears on the place, or on any below it.
    pub const FREE: Self = Self(0);
}

/// What decides which elements of two arrays belong together.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Order {
    /// Their index, since a rule tells them apart by it, or ignores them all.
    Indexed,
    Unordered,
    /// No rule says.
    Usual,
}

/// The scopes met so far. There can be exponentially many, so each is made on the first visit.
pub(super) struct Scopes<'a> {
    rules: &'a Rules,
    /// The branches of each scope, the most specific first.
    branches: Vec<Vec<Branch>>,
    known: BTreeMap<Vec<Branch>, Scope>,
    next: Vec<Branch>,
}

impl<'a> Scopes<'a> {
    /// The scopes, and that of the root.
    pub fn new(rules: &'a Rules) -> (Self, Scope) {
        let mut scopes =
            Self { rules, branches: Vec::new(), known: BTreeMap::new(), next: Vec::new() };
        let root = &rules.rules[Trie::ROOT.0];
        if rules.trie.len() > 1 || root.is_ignored || root.is_unordered || root.key.is_some() {
            scopes.next.push(Trie::ROOT);
        }
        let root = scopes.intern_next();
        (scopes, root)
    }

    #[inline]
    pub fn below(&mut self, scope: Scope, step: Step<'_>) -> Scope {
        if scope == Scope::FREE { scope } else { self.take_step(scope, step) }
    }

    #[inline]
    pub fn is_ignored(&self, scope: Scope) -> bool {
        self.rules_of(scope).any(|rule| rule.is_ignored)
    }

    #[inline]
    pub fn leads_to_ignored(&self, scope: Scope) -> bool {
        self.rules_of(scope).any(|rule| rule.leads_to_ignored)
    }

    #[inline]
    pub fn key(&self, array: Scope) -> Option<&'a str> {
        self.rules_of(array).find_map(|rule| rule.key.as_deref())
    }

    #[inline]
    pub fn order(&self, array: Scope) -> Order {
        let Rules { trie, rules } = self.rules;
        let ignores_all = |rule: &Rule| rule.wildcard.is_some_and(|any| rules[any.0].is_ignored);
        if self.branches_of(array).iter().any(|&at| trie.has_elements(at))
            || self.rules_of(array).any(ignores_all)
        {
            Order::Indexed
        } else if self.rules_of(array).any(|rule| rule.is_unordered) {
            Order::Unordered
        } else {
            Order::Usual
        }
    }

    #[inline]
    fn branches_of(&self, scope: Scope) -> &[Branch] {
        if scope == Scope::FREE { &[] } else { &self.branches[scope.0 - 1] }
    }

    #[inline]
    fn rules_of(&self, scope: Scope) -> impl Iterator<Item = &'a Rule> {
        let rules = &self.rules.rules;
        self.branches_of(scope).iter().map(|at| &rules[at.0])
    }

    fn take_step(&mut self, scope: Scope, step: Step<'_>) -> Scope {
        let Rules { trie, rules } = self.rules;
        self.next.clear();
        for &at in &self.branches[scope.0 - 1] {
            self.next.extend(match step {
                Step::Member(name) => trie.member(at, name),
                Step::Element(index) => trie.element(at, index),
            });
            self.next.extend(rules[at.0].wildcard);
        }
        self.intern_next()
    }

    fn intern_next(&mut self) -> Scope {
        if self.next.is_empty() {
            return Scope::FREE;
        }
        self.known.get(&self.next).copied().unwrap_or_else(|| {
            self.branches.push(self.next.clone());
            self.known.insert(self.next.clone(), Scope(self.branches.len()));
            Scope(self.branches.len())
        })
    }
}
