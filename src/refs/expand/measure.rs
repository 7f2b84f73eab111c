//! Measuring the output without generating it, so that one past a limit is refused in advance.

use serde_json::Value;

use super::output::{Contents, OutputNode};
use super::plan::{Origin, Plan};
use crate::limits::{Limit, LimitError};
use crate::node::Node;
use crate::node::compact::{name_len, punctuation_len, string_len, value_len};
use crate::refs::maps::AddressMap;
use crate::refs::path::{ChildKey, children};

#[derive(Clone, Copy)]
struct Size {
    /// The length as compact JSON.
    bytes: usize,
    /// The levels of containers, which is 0 for a scalar.
    height: usize,
}

/// The length of the output as compact JSON, if the output is within the limits.
pub(super) fn output_len(plan: &Plan<'_>) -> Result<usize, LimitError> {
    Ok(measure_node(plan, plan.root(), 0, &mut AddressMap::default())?.bytes)
}

/// An inlined value is the same wherever it lands, so its size is memoized in `copies`. The time is
/// then linear in the input, even if the output is exponential in it.
fn measure_node<'p>(
    plan: &'p Plan<'p>,
    node: OutputNode<'p>,
    depth: usize,
    copies: &mut AddressMap<Size>,
) -> Result<Size, LimitError> {
    let options = plan.input.options();
    let copy = match node {
        OutputNode::Input(value, Origin::Inlined) => Some(value),
        _ => None,
    };
    let size = match copy.and_then(|value| copies.get(value)) {
        Some(&size) => size,
        None => match plan.contents_or_verbatim(node) {
            Contents::Verbatim(value) => Size::of(value),
            Contents::Text(text) => Size { bytes: string_len(text), height: 0 },
            container => {
                options.check_depth(depth + 1)?;
                let children = container.children();
                let mut size = Size { bytes: punctuation_len(children.len()), height: 1 };
                for (key, child) in children {
                    size.add(key, measure_node(plan, child, depth + 1, copies)?);
                    options.limits.check(Limit::ExpansionBytes, size.bytes)?;
                }
                size
            }
        },
    };
    if let Some(value) = copy {
        copies.or_insert(value, size);
    }
    options.check_depth(depth + size.height)?;
    Ok(size)
}

impl Size {
    /// The recursion is bounded, because the registry refuses a deeply nested document.
    fn of(value: &Value) -> Self {
        if !value.is_object() && !value.is_array() {
            return Self { bytes: value_len(value, &|_| None), height: 0 };
        }
        let mut size = Self { bytes: punctuation_len(value.child_count()), height: 1 };
        children(value).for_each(|(key, child)| size.add(key, Self::of(child)));
        size
    }

    fn add(&mut self, key: ChildKey<'_>, child: Self) {
        let member = child.bytes.saturating_add(key.name().map_or(0, name_len));
        self.bytes = self.bytes.saturating_add(member);
        self.height = self.height.max(child.height + 1);
    }
}
