use alloc::string::String;
use alloc::vec::Vec;

use crate::eval::Found;
use crate::eval::suggest::MAX_MEMBERS;
use crate::node::NodeKind;

/// What is remembered of a value that streamed by: enough to say why it lacked a child.
pub(crate) struct Outline {
    kind: NodeKind,
    pub child_count: usize,
    names: Vec<String>,
}

impl Outline {
    pub fn new(kind: NodeKind) -> Self {
        Self { kind, child_count: 0, names: Vec::new() }
    }

    pub fn add_member(&mut self, name: &str) {
        self.child_count += 1;
        if self.child_count <= MAX_MEMBERS {
            self.names.push(name.into());
        }
    }

    /// Whether `name` is the one member so far.
    pub fn is_only(&self, name: &str) -> bool {
        self.names == [name]
    }

    /// What the same miss would have found in a `serde_json::Value`.
    pub fn lacking(&self, rest: &str) -> Found {
        Found::new("json", self.kind, self.child_count, self.names.iter().map(String::as_str), rest)
    }
}
