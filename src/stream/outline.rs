use alloc::string::String;
use alloc::vec::Vec;

use crate::eval::streamed::StreamedValue;
use crate::eval::suggest::MAX_MEMBERS;
use crate::node::NodeKind;

/// What is remembered of a value that several pointers may lead through. It is enough to build the
/// error for any of them whose target is missing.
pub(super) struct Outline {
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
        // One name more than the maximum is kept, which shows that the object is too large for
        // suggestions.
        if self.names.len() <= MAX_MEMBERS {
            self.names.push(name.into());
        }
    }

    /// Whether `name` is the one member so far.
    pub fn is_only(&self, name: &str) -> bool {
        self.names == [name]
    }

    /// The value as a single pointer would have recorded it, with `rest` left of that pointer.
    pub fn to_streamed_value<'p>(&self, rest: &'p str) -> StreamedValue<'p> {
        let mut streamed = StreamedValue::new(self.kind, rest);
        self.names.iter().for_each(|name| streamed.add_member(name));
        streamed.child_count = self.child_count;
        streamed
    }
}
