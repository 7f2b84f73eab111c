//! The size and depth of the output, found without making it.

use serde_json::Value;

use super::inlining::RefAction;
use super::output::{Contents, OutputNode};
use super::plan::{Origin, Plan};
use crate::limits::{Limit, LimitError};
use crate::refs::maps::{Address, AddressMap};
use crate::refs::path::ChildKey;
use crate::refs::registry::Registry;

#[derive(Clone, Copy)]
struct Size {
    bytes: usize,
    height: usize,
}

struct Measurer<'p> {
    plan: &'p Plan<'p>,
    /// An inlined value is the same wherever it lands, so it is measured once.
    inlined: AddressMap<Size>,
}

impl Plan<'_> {
    /// Whether the output is surely within the limits, because it only rearranges an input that is
    /// far from them. Measuring costs about as much as making it.
    pub fn is_surely_small(&self) -> bool {
        /// For shelves, `allOf`s and a `$schema`.
        const MORE_LEVELS: usize = 8;
        const MORE_BYTES: usize = 64;
        /// A byte's escape is up to six long. A value, or a reference's name, can stand twice.
        const GROWTH: usize = 6 * 2;
        let Registry { options, index, .. } = self.input.registry;
        let texts = (0..self.actions.len()).map(|edge| self.text(edge).len() + MORE_BYTES);
        let bytes =
            texts.fold(index.bytes + MORE_BYTES, usize::saturating_add).saturating_mul(GROWTH);
        self.actions.iter().all(|action| matches!(action, RefAction::Kept(_)))
            && self.ids.embedded.is_empty()
            && options.check_depth(index.height + MORE_LEVELS).is_ok()
            && options.limits.check(Limit::ExpansionBytes, bytes).is_ok()
    }

    /// The bytes of compact JSON, if the output is within the limits.
    pub fn measure(&self) -> Result<usize, LimitError> {
        Ok(Measurer { plan: self, inlined: AddressMap::default() }.piece(self.root(), 0)?.bytes)
    }
}

impl<'p> Measurer<'p> {
    fn piece(&mut self, piece: OutputNode<'p>, depth: usize) -> Result<Size, LimitError> {
        let address = match piece {
            OutputNode::Node(value, Origin::Inlined) => Some(Address::of(value)),
            _ => None,
        };
        let size = match address.and_then(|address| self.inlined.get(&address)) {
            Some(&size) => size,
            None => match self.plan.contents_or_verbatim(piece) {
                Contents::Verbatim(value) => Size::of(value),
                Contents::Text(text) => Size { bytes: text_len(text), height: 0 },
                Contents::Array(elements) => {
                    self.container(elements.into_iter().map(|piece| (0, piece)), depth)?
                }
                Contents::Object(members) => self.container(
                    members.into_iter().map(|(name, piece)| (text_len(name) + ":".len(), piece)),
                    depth,
                )?,
            },
        };
        self.inlined.extend(address.map(|address| (address, size)));
        self.plan.input.registry.options.check_depth(depth + size.height)?;
        Ok(size)
    }

    /// Each child comes with the bytes of its name.
    fn container(
        &mut self,
        children: impl ExactSizeIterator<Item = (usize, OutputNode<'p>)>,
        depth: usize,
    ) -> Result<Size, LimitError> {
        let options = &self.plan.input.registry.options;
        options.check_depth(depth + 1)?;
        let mut total = Size { bytes: "[]".len() + children.len().saturating_sub(1), height: 1 };
        for (name_bytes, piece) in children {
            let child = self.piece(piece, depth + 1)?;
            total.bytes = total.bytes.saturating_add(name_bytes).saturating_add(child.bytes);
            total.height = total.height.max(child.height + 1);
            options.limits.check(Limit::ExpansionBytes, total.bytes)?;
        }
        Ok(total)
    }
}

impl Size {
    /// Recursion is safe: the registry refuses a deep document.
    fn of(value: &Value) -> Self {
        let bytes = match value {
            Value::Null | Value::Bool(true) => "true".len(),
            Value::Bool(false) => "false".len(),
            Value::String(text) => text_len(text),
            Value::Number(_) => serde_json::to_string(value).map_or(0, |text| text.len()),
            Value::Array(_) | Value::Object(_) => {
                let mut total = Self { bytes: "[".len(), height: 1 };
                for (key, child) in ChildKey::children(value) {
                    let child = Self::of(child);
                    let name = key.name().map_or(0, |name| text_len(name) + ":".len());
                    total.bytes += name + child.bytes + ",".len();
                    total.height = total.height.max(child.height + 1);
                }
                return Self { bytes: total.bytes.max("[]".len()), ..total };
            }
        };
        Self { bytes, height: 0 }
    }
}

/// The length of `text` as a JSON string.
fn text_len(text: &str) -> usize {
    let extra = |byte: u8| match byte {
        b'"' | b'\\' | b'\x08' | b'\t' | b'\n' | b'\x0c' | b'\r' => 1,
        ..b' ' => "u0000".len(),
        _ => 0,
    };
    // Without a branch, a chunk is tested at once.
    let has_escapes = |chunk: &&[u8]| {
        chunk
            .iter()
            .fold(0, |any, &byte| any | u8::from((byte < b' ') | (byte == b'"') | (byte == b'\\')))
            != 0
    };
    let chunks = text.as_bytes().chunks_exact(16);
    let escaped = chunks.remainder().iter().chain(chunks.filter(has_escapes).flatten());
    text.len() + 2 + escaped.map(|&byte| extra(byte)).sum::<usize>()
}
