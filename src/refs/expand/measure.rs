//! The size and depth of the output, found without making it.

use std::io;

use serde::Serialize;

use super::plan::Plan;
use super::shape::{Origin, Piece, Shape};
use crate::limits::{Limit, LimitError};
use crate::refs::address::{Address, AddressMap};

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
    /// The bytes of compact JSON, if the output is within the limits.
    pub fn measure(&self) -> Result<usize, LimitError> {
        Ok(Measurer { plan: self, inlined: AddressMap::default() }.piece(self.root(), 0)?.bytes)
    }
}

impl<'p> Measurer<'p> {
    fn piece(&mut self, piece: Piece<'p>, depth: usize) -> Result<Size, LimitError> {
        let address = match piece {
            Piece::Node(value, Origin::Inlined) => Some(Address::of(value)),
            _ => None,
        };
        let size = match address.and_then(|address| self.inlined.get(&address)) {
            Some(&size) => size,
            None => match self.plan.shape(piece) {
                Shape::Scalar(value) => Size { bytes: text_len(value), height: 0 },
                Shape::Text(text) => Size { bytes: text_len(text), height: 0 },
                Shape::Array(elements) => {
                    self.container(elements.into_iter().map(|piece| (0, piece)), depth)?
                }
                Shape::Object(members) => self.container(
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
        children: impl ExactSizeIterator<Item = (usize, Piece<'p>)>,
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

fn text_len(scalar: &(impl Serialize + ?Sized)) -> usize {
    struct Counter(usize);

    impl io::Write for Counter {
        fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
            self.0 += bytes.len();
            Ok(bytes.len())
        }

        fn flush(&mut self) -> io::Result<()> {
            Ok(())
        }
    }

    let mut counter = Counter(0);
    serde_json::to_writer(&mut counter, scalar).map_or(0, |()| counter.0)
}
