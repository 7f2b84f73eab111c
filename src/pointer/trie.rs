//! A trie of pointers: each node is a prefix that one or more of them share.

use alloc::collections::BTreeMap;
use alloc::string::String;
use alloc::vec::Vec;

use crate::token::raw::{self, RawToken};

/// The number of a node. Nodes are numbered, not nested, so that dropping a long pointer does not
/// recurse.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct NodeId(pub usize);

/// The maps in a trie hold `usize` and not [`NodeId`]. Other modules use the same two map types,
/// and each further type would add to the compile time.
#[derive(Clone, Debug)]
pub(crate) struct Trie {
    nodes: Vec<TrieNode>,
    /// For a node and an array index, the child. That child is also there under the index's digits.
    by_index: BTreeMap<(usize, usize), usize>,
}

#[derive(Clone, Debug, Default)]
struct TrieNode {
    is_end: bool,
    has_elements: bool,
    by_name: BTreeMap<String, usize>,
}

impl Default for Trie {
    fn default() -> Self {
        Self { nodes: alloc::vec![TrieNode::default()], by_index: BTreeMap::new() }
    }
}

impl Trie {
    pub const ROOT: NodeId = NodeId(0);

    pub fn insert(&mut self, pointer: &str) {
        let end = raw::tokens(pointer).fold(Self::ROOT, |at, token| self.insert_child(at, token));
        self.nodes[end.0].is_end = true;
    }

    /// The child of `parent` for `token`, which is added if there is none.
    pub fn insert_child(&mut self, parent: NodeId, token: RawToken<'_>) -> NodeId {
        let name = token.name();
        if let Some(child) = self.member(parent, &name) {
            return child;
        }
        let child = self.add_detached_node();
        self.nodes[parent.0].by_name.insert(name.into_owned(), child.0);
        if let Some(index) = token.index() {
            self.nodes[parent.0].has_elements = true;
            self.by_index.insert((parent.0, index), child.0);
        }
        child
    }

    /// Adds a node that no token leads to.
    pub fn add_detached_node(&mut self) -> NodeId {
        self.nodes.push(TrieNode::default());
        NodeId(self.nodes.len() - 1)
    }

    pub fn len(&self) -> usize {
        self.nodes.len()
    }

    /// Whether a pointer ends at this node.
    pub fn is_end(&self, node: NodeId) -> bool {
        self.nodes[node.0].is_end
    }

    pub fn member(&self, parent: NodeId, name: &str) -> Option<NodeId> {
        self.nodes[parent.0].by_name.get(name).copied().map(NodeId)
    }

    pub fn element(&self, parent: NodeId, index: usize) -> Option<NodeId> {
        if !self.has_elements(parent) {
            return None;
        }
        self.by_index.get(&(parent.0, index)).copied().map(NodeId)
    }

    /// Whether the token of some child is an array index.
    pub fn has_elements(&self, parent: NodeId) -> bool {
        self.nodes[parent.0].has_elements
    }
}
