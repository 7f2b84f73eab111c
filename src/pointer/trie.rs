//! Many pointers that share their common prefixes.

use alloc::collections::BTreeMap;
use alloc::string::String;
use alloc::vec::Vec;

use crate::token::raw::{self, RawToken};

/// A prefix of one of the pointers. Branches are numbered, not nested, so that a long pointer
/// is dropped without recursion.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Branch(pub usize);

#[derive(Clone, Debug)]
pub(crate) struct Trie {
    forks: Vec<Fork>,
}

#[derive(Clone, Debug, Default)]
struct Fork {
    is_end: bool,
    by_name: BTreeMap<String, Branch>,
    by_index: BTreeMap<usize, Branch>,
}

impl Default for Trie {
    fn default() -> Self {
        Self { forks: alloc::vec![Fork::default()] }
    }
}

impl Trie {
    pub const ROOT: Branch = Branch(0);

    pub fn insert(&mut self, pointer: &str) {
        let end = raw::tokens(pointer).fold(Self::ROOT, |at, token| self.grow(at, token));
        self.forks[end.0].is_end = true;
    }

    /// The branch for `token` below `at`, which is made if there is none.
    pub fn grow(&mut self, at: Branch, token: RawToken<'_>) -> Branch {
        let fresh = Branch(self.forks.len());
        let fork = &mut self.forks[at.0];
        let branch = *fork.by_name.entry(token.name().into_owned()).or_insert(fresh);
        if branch == fresh {
            fork.by_index.extend(token.index().map(|index| (index, fresh)));
            self.sprout();
        }
        branch
    }

    /// A new branch that no token leads to.
    pub fn sprout(&mut self) -> Branch {
        self.forks.push(Fork::default());
        Branch(self.forks.len() - 1)
    }

    pub fn len(&self) -> usize {
        self.forks.len()
    }

    /// Whether a pointer ends here.
    pub fn is_end(&self, at: Branch) -> bool {
        self.forks[at.0].is_end
    }

    pub fn member(&self, at: Branch, name: &str) -> Option<Branch> {
        self.forks[at.0].by_name.get(name).copied()
    }

    pub fn element(&self, at: Branch, index: usize) -> Option<Branch> {
        self.forks[at.0].by_index.get(&index).copied()
    }

    #[cfg(feature = "diff")]
    pub fn has_elements(&self, at: Branch) -> bool {
        !self.forks[at.0].by_index.is_empty()
    }
}
