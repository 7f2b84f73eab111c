//! Knowing values by where they are in memory.

use core::hash::{BuildHasherDefault, Hash, Hasher};
use std::collections::{HashMap, HashSet};

use serde_json::Value;

/// A value's identity while the registry lives.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Address(usize);

pub(crate) type FastHash = BuildHasherDefault<AddressHasher>;
pub(crate) type AddressMap<T> = HashMap<Address, T, FastHash>;
pub(crate) type AddressSet = HashSet<Address, FastHash>;

impl Address {
    pub fn of(value: &Value) -> Self {
        Self(core::ptr::from_ref(value).addr())
    }
}

/// No input chooses an address or a serial number, so one multiplication is enough.
#[derive(Default)]
pub(crate) struct AddressHasher(u64);

impl Hasher for AddressHasher {
    fn write(&mut self, bytes: &[u8]) {
        bytes.iter().for_each(|&byte| self.write_usize(byte.into()));
    }

    fn write_usize(&mut self, address: usize) {
        self.0 = (self.0 ^ address as u64).wrapping_mul(0x9e37_79b9_7f4a_7c15).rotate_left(26);
    }

    fn finish(&self) -> u64 {
        self.0
    }
}
