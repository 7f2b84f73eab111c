//! Matching the rules of a policy against a place, one token at a time.

use alloc::string::String;
use alloc::vec::Vec;

use super::error::{PolicyError, PolicyErrorKind};
use crate::pointer::Pattern;
use crate::pointer::pattern::PatternStep;
use crate::token::raw::{self, RawToken};
use crate::token::{push_index, push_name};

const USUAL_PATH_LEN: usize = 64;

#[derive(Clone, Debug)]
pub(super) struct Rule {
    pattern: Pattern,
    /// The number of steps in the pattern.
    len: usize,
    kind: RuleKind,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum RuleKind {
    ReadOnly,
    Hidden,
    Allow,
}

impl Rule {
    pub fn new(pattern: Pattern, kind: RuleKind) -> Self {
        Self { len: pattern.steps().count(), pattern, kind }
    }

    /// The step of the pattern at `depth`, or `None` if the pattern has ended before it.
    fn step(&self, depth: usize) -> Option<PatternStep<'_>> {
        if depth < self.len { self.pattern.steps().nth(depth) } else { None }
    }

    /// Whether the rule still concerns the child `token` of a place at `depth` that it concerns.
    fn continues_with(&self, depth: usize, token: RawToken<'_>) -> bool {
        // A wildcard that may match too much is safe in a rule that forbids, but not in one that allows.
        let is_too_wide = self.kind == RuleKind::Allow && self.pattern.is_approximate(depth);
        depth >= self.len || (self.pattern.admits(depth, token) && !is_too_wide)
    }
}

/// What a patch does at a place.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Access {
    Read,
    /// It replaces the value, and so whatever may be below it.
    Overwrite,
    /// An insertion or a removal, which shifts the elements after it if it is in an array.
    Resize,
    /// A merge into an object, which first replaces anything else that is there.
    Merge,
    /// It changes this very value. What is below it is checked separately.
    Change,
    /// It adds or removes a container, whose children are checked separately.
    ChangeParent,
}

/// The way from a container to one child.
#[derive(Clone, Copy)]
pub(crate) enum PolicyStep<'a> {
    Name(&'a str),
    Index(usize),
}

/// A place in a document, with the rules whose patterns match it so far.
///
/// A walk over a tree moves one cursor down and up again, so no token is matched twice, however
/// many values lie below it.
pub(crate) struct RuleCursor<'p> {
    path: String,
    depth: usize,
    /// The rules whose patterns end at or above this place, or could end below it.
    rules: Vec<&'p Rule>,
    has_allow_list: bool,
}

impl<'p> RuleCursor<'p> {
    /// At the root, for no rules at all. It then only keeps track of the path.
    pub fn unrestricted() -> Self {
        Self::new([].iter())
    }

    pub(super) fn new(rules: impl Iterator<Item = &'p Rule>) -> Self {
        let rules = Vec::from_iter(rules);
        let has_allow_list = rules.iter().any(|rule| rule.kind == RuleKind::Allow);
        Self { path: String::new(), depth: 0, rules, has_allow_list }
    }

    /// A cursor at the same place for the rules about hidden places alone.
    pub fn only_hidden(&self) -> Self {
        let rules = self.rules.iter().copied().filter(|rule| rule.kind == RuleKind::Hidden);
        Self { path: self.path.clone(), depth: self.depth, ..Self::new(rules) }
    }

    pub fn path(&self) -> &str {
        &self.path
    }

    /// Runs `visit` with the cursor at a child of this place.
    #[inline]
    pub fn within<R>(&mut self, step: PolicyStep<'_>, visit: impl FnOnce(&mut Self) -> R) -> R {
        let (len, depth, rules) = (self.path.len(), self.depth, self.push(step));
        let result = visit(self);
        self.path.truncate(len);
        (self.depth, self.rules) = (depth, rules);
        result
    }

    /// Like [`within`](Self::within), for a new last element, which an allow list may also name as `-`.
    pub fn within_appended<R>(&mut self, index: usize, visit: impl FnOnce(&mut Self) -> R) -> R {
        let allows_end = |rule: &&Rule| {
            let is_end =
                matches!(rule.step(self.depth), Some(PatternStep::Only(token)) if token.is_dash());
            rule.kind == RuleKind::Allow && rule.len == self.depth + 1 && is_end
        };
        let end_rule = self.rules.iter().copied().find(allows_end);
        self.within(PolicyStep::Index(index), |cursor| {
            cursor.rules.extend(end_rule);
            visit(cursor)
        })
    }

    /// Moves to a child, and returns the rules of the parent.
    fn push(&mut self, step: PolicyStep<'_>) -> Vec<&'p Rule> {
        let start = self.path.len() + 1;
        if self.path.capacity() == 0 {
            self.path.reserve(USUAL_PATH_LEN);
        }
        match step {
            PolicyStep::Name(name) => push_name(&mut self.path, name),
            PolicyStep::Index(index) => push_index(&mut self.path, index),
        }
        let mut rules = self.rules.clone();
        if !rules.is_empty() {
            let token = raw::tokens(&self.path[start - 1..]).next();
            rules.retain(|rule| token.is_some_and(|token| rule.continues_with(self.depth, token)));
        }
        self.depth += 1;
        core::mem::replace(&mut self.rules, rules)
    }

    /// A cursor at `pointer`, which is relative to this place.
    pub fn at(&self, pointer: &str) -> Self {
        let (mut rules, mut depth) = (self.rules.clone(), self.depth);
        for token in raw::tokens(pointer) {
            rules.retain(|rule| rule.continues_with(depth, token));
            depth += 1;
        }
        Self { path: [&self.path, pointer].concat(), depth, rules, ..*self }
    }

    /// A cursor at the same place, without the rules that lead to a member which `is_other` names.
    pub fn without_members(&self, is_other: &dyn Fn(&str) -> bool) -> Self {
        let mut cursor = self.at("");
        cursor.rules.retain(|rule| {
            !matches!(rule.step(self.depth), Some(PatternStep::Only(token)) if is_other(&token.name()))
        });
        cursor
    }

    /// Whether no change at or below this place can break a rule.
    pub fn is_unrestricted(&self) -> bool {
        self.violation(Access::Overwrite).is_none()
    }

    /// Whether some rule tells apart the places below this one.
    pub fn has_rules_below(&self) -> bool {
        self.rules.iter().any(|rule| rule.len > self.depth)
    }

    /// The members of this place that a read-only or hidden rule names.
    pub fn protected_names(&self) -> Vec<String> {
        let name = |rule: &&Rule| match rule.step(self.depth) {
            Some(PatternStep::Only(token)) if rule.kind != RuleKind::Allow => {
                Some(token.name().into_owned())
            }
            _ => None,
        };
        self.rules.iter().filter_map(name).collect()
    }

    /// Whether some rule is about one particular element of the array at this place.
    pub fn names_an_index(&self) -> bool {
        let is_index = |step| matches!(step, PatternStep::Only(token) if token.index().is_some());
        self.rules.iter().any(|rule| rule.step(self.depth).is_some_and(is_index))
    }

    /// Checks `access`, which is not [`Access::Resize`], at this place.
    pub fn check(&self, access: Access) -> Result<(), PolicyError> {
        self.violation(access).map_or(Ok(()), |broken| Err(refusal(&self.path, broken)))
    }

    /// Checks `access` at `pointer`, which is relative to this place.
    pub fn check_at(&self, pointer: &str, access: Access) -> Result<(), PolicyError> {
        if self.is_unrestricted() {
            return Ok(());
        }
        match raw::split_last(pointer).filter(|_| access == Access::Resize) {
            Some((parent, token)) => self
                .at(parent)
                .resize_violation(token)
                .map_or(Ok(()), |broken| Err(refusal(&[&self.path, pointer].concat(), broken))),
            None => self.at(pointer).check(access),
        }
    }

    fn violation(&self, access: Access) -> Option<Violation<'p>> {
        let reaches = |rule: &Rule| match (rule.step(self.depth), access) {
            (_, Access::Read) => rule.kind == RuleKind::Hidden,
            (None, _) | (_, Access::Overwrite | Access::Resize) => true,
            (Some(next), Access::Merge) => could_be_an_index(next),
            (_, Access::Change | Access::ChangeParent) => false,
        };
        let allows = |rule: &Rule| match (rule.step(self.depth), access) {
            (None, _) | (_, Access::ChangeParent) => true,
            (Some(PatternStep::Any), Access::Merge) => rule.len == self.depth + 1,
            (Some(next), Access::Merge) => !could_be_an_index(next),
            _ => false,
        };
        self.first_violation(&reaches, &allows)
            .filter(|broken| access != Access::Read || matches!(broken, Violation::Protected(_)))
    }

    /// The violation by an insertion or a removal of the child `token` of this place.
    fn resize_violation(&self, token: RawToken<'_>) -> Option<Violation<'p>> {
        // The end of an array could be any index.
        let first_shifted = if token.is_dash() { Some(0) } else { token.index() };
        let reaches = |rule: &Rule| {
            rule.continues_with(self.depth, token)
                || matches!(rule.step(self.depth), Some(PatternStep::Only(own))
                    if first_shifted.zip(own.index()).is_some_and(|(first, own)| first <= own))
        };
        let allows = |rule: &Rule| {
            let shifts_others = token.index().is_some()
                && matches!(rule.step(self.depth), Some(PatternStep::Only(_)));
            rule.len <= self.depth + 1 && rule.continues_with(self.depth, token) && !shifts_others
        };
        self.first_violation(&reaches, &allows)
    }

    fn first_violation(
        &self,
        reaches: &dyn Fn(&Rule) -> bool,
        allows: &dyn Fn(&Rule) -> bool,
    ) -> Option<Violation<'p>> {
        let mut is_allowed = !self.has_allow_list;
        for &rule in &self.rules {
            match rule.kind {
                RuleKind::Allow => is_allowed = is_allowed || allows(rule),
                _ if reaches(rule) => return Some(Violation::Protected(rule)),
                _ => {}
            }
        }
        (!is_allowed).then_some(Violation::NotAllowed)
    }
}

enum Violation<'p> {
    Protected(&'p Rule),
    NotAllowed,
}

fn refusal(path: &str, violation: Violation<'_>) -> PolicyError {
    match violation {
        Violation::Protected(Rule { pattern, kind: RuleKind::Hidden, .. }) => {
            PolicyError::new(path, PolicyErrorKind::Hidden, Some(pattern))
        }
        Violation::Protected(rule) => {
            PolicyError::new(path, PolicyErrorKind::ReadOnly, Some(&rule.pattern))
        }
        Violation::NotAllowed => PolicyError::new(path, PolicyErrorKind::NotAllowed, None),
    }
}

fn could_be_an_index(step: PatternStep<'_>) -> bool {
    match step {
        PatternStep::Any => true,
        PatternStep::Only(token) => token.index().is_some(),
    }
}
