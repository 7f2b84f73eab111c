//! The hash maps of this module.
//!
//! Each distinct `HashMap<K, V>` adds over a thousand lines of LLVM IR to every user's build. These
//! maps therefore keep their values in a `Vec`, and all share two hash tables that map a key to a
//! position in it. They cannot be iterated, so no output depends on the order of hashes.

use alloc::borrow::Cow;
use alloc::vec::Vec;
use core::hash::{BuildHasherDefault, Hasher};
use core::ptr;
use std::collections::HashMap;

use serde_json::Value;

/// The identity of a value: its address in memory, which is stable while the registry lives.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Address(usize);

impl Address {
    pub fn of<T>(value: &T) -> Self {
        Self(ptr::from_ref(value).addr())
    }
}

impl From<&Value> for Address {
    fn from(value: &Value) -> Self {
        Self::of(value)
    }
}

/// A map between integers that the input cannot choose, such as addresses and serial numbers.
pub(crate) type IntMap = HashMap<usize, usize, BuildHasherDefault<IntHasher>>;

/// Fibonacci hashing. It need not resist collision attacks, because no input chooses the keys.
#[derive(Default)]
pub(crate) struct IntHasher(u64);

impl Hasher for IntHasher {
    fn write(&mut self, bytes: &[u8]) {
        bytes.iter().for_each(|&byte| self.write_usize(byte.into()));
    }

    fn write_usize(&mut self, key: usize) {
        self.0 = (self.0 ^ key as u64).wrapping_mul(0x9e37_79b9_7f4a_7c15).rotate_left(26);
    }

    fn finish(&self) -> u64 {
        self.0
    }
}

/// A map whose keys are JSON values, compared by identity.
pub(crate) type AddressMap<V> = DenseMap<IntMap, V>;
pub(crate) type AddressSet = AddressMap<()>;

/// A map whose keys are strings, either owned or borrowed for `'k`.
pub(crate) type StrMap<'k, V> = DenseMap<StrTable<'k>, V>;
type StrTable<'k> = HashMap<Cow<'k, str>, usize>;
pub(crate) type StrSet<'k> = StrMap<'k, ()>;

#[derive(Clone)]
pub(crate) struct DenseMap<Table, V> {
    positions: Table,
    values: Vec<V>,
}

impl<Table: Default, V> Default for DenseMap<Table, V> {
    fn default() -> Self {
        Self { positions: Table::default(), values: Vec::new() }
    }
}

impl<Table, V> DenseMap<Table, V> {
    pub fn len(&self) -> usize {
        self.values.len()
    }

    /// The value at `position`. If that is one past the end, `new` is stored there first.
    fn fill(&mut self, position: usize, new: V) -> &mut V {
        if position == self.values.len() {
            self.values.push(new);
        }
        &mut self.values[position]
    }
}

impl<V> AddressMap<V> {
    pub fn get(&self, key: impl Into<Address>) -> Option<&V> {
        Some(&self.values[find_int(&self.positions, key.into().0)?])
    }

    pub fn contains(&self, key: impl Into<Address>) -> bool {
        self.get(key).is_some()
    }

    /// The value of `key`, which becomes `new` if there is none.
    pub fn or_insert(&mut self, key: impl Into<Address>, new: V) -> &mut V {
        let position = int_position(&mut self.positions, key.into().0);
        self.fill(position, new)
    }
}

impl AddressSet {
    /// Adds `value`, and returns whether it is new.
    pub fn insert(&mut self, value: &Value) -> bool {
        let len = self.len();
        self.or_insert(value, ());
        self.len() > len
    }
}

impl<'k, V> StrMap<'k, V> {
    pub fn get(&self, key: &str) -> Option<&V> {
        Some(&self.values[find_str(&self.positions, key)?])
    }

    pub fn contains(&self, key: &str) -> bool {
        self.get(key).is_some()
    }

    /// The value of `key`, which becomes `new` if there is none.
    pub fn or_insert(&mut self, key: impl Into<Cow<'k, str>>, new: V) -> &mut V {
        let position = str_position(&mut self.positions, key.into());
        self.fill(position, new)
    }
}

impl<'k> StrSet<'k> {
    /// Adds `key`, and returns whether it is new.
    pub fn insert(&mut self, key: impl Into<Cow<'k, str>>) -> bool {
        let len = self.len();
        self.or_insert(key, ());
        self.len() > len
    }
}

// These four are not inlined, so that the hash tables' code is optimized once and not at each use.

#[inline(never)]
fn find_int(table: &IntMap, key: usize) -> Option<usize> {
    table.get(&key).copied()
}

#[inline(never)]
fn find_str(table: &StrTable<'_>, key: &str) -> Option<usize> {
    table.get(key).copied()
}

#[inline(never)]
fn int_position(table: &mut IntMap, key: usize) -> usize {
    let next = table.len();
    *table.entry(key).or_insert(next)
}

#[inline(never)]
fn str_position<'k>(table: &mut StrTable<'k>, key: Cow<'k, str>) -> usize {
    let next = table.len();
    *table.entry(key).or_insert(next)
}
