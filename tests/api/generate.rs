//! Seeded random input. Names and scalars come from small sets, so that they collide.

use quickcheck::{Arbitrary, Gen, QuickCheck, Testable};
use serde_json::{Value, json};
use typed_json_pointer::{Node, Pointer};

const NAMES: &[&str] = &["z", "a", "id", "b", "0", "1", "01", "-", "", "a/b", "~1", "*", "é %"];

pub fn check(tests: u64, property: impl Testable) {
    QuickCheck::new()
        .rng(Gen::from_size_and_seed(12, 6901))
        .tests(tests)
        .max_tests(tests)
        .quickcheck(property);
}

/// A source of random input. A failure prints its seed.
#[derive(Clone, Debug)]
pub struct Seed(u64);

impl Arbitrary for Seed {
    fn arbitrary(source: &mut Gen) -> Self {
        // `u64::arbitrary` favours a few edge values.
        Self((0..8).fold(0, |seed, _| seed << 8 | u64::from(u8::arbitrary(source))))
    }
}

impl Seed {
    #[cfg(any(feature = "diff", feature = "schemars", all(feature = "derive", feature = "std")))]
    pub fn new(seed: u64) -> Self {
        Self(seed)
    }

    pub fn below(&mut self, bound: usize) -> usize {
        self.0 = self.0.wrapping_mul(6364136223846793005).wrapping_add(1442695040888963407);
        (self.0 >> 33) as usize % bound
    }

    pub fn one_in(&mut self, times: usize) -> bool {
        self.below(times) == 0
    }

    pub fn pick<T: Clone>(&mut self, items: &[T]) -> T {
        items[self.below(items.len())].clone()
    }

    pub fn name(&mut self) -> &'static str {
        self.pick(NAMES)
    }

    pub fn value(&mut self, depth: usize) -> Value {
        let len = self.below(5);
        match self.below(if depth == 0 { 1 } else { 5 }) {
            0 => self.pick(&[
                json!(null),
                json!(true),
                json!(0),
                json!(1),
                json!(1.0),
                json!(-2.5),
                json!("x"),
                json!("\"\n"),
            ]),
            1 | 2 => (0..len).map(|_| self.value(depth - 1)).collect(),
            _ => self.object(len, depth),
        }
    }

    pub fn object(&mut self, len: usize, depth: usize) -> Value {
        (0..len).map(|_| (self.name(), self.value(depth - 1))).collect()
    }

    /// A pointer to a value of `doc`.
    pub fn existing(&mut self, mut doc: &Value) -> Pointer {
        let mut pointer = Pointer::root();
        while doc.child_count() > 0 && !self.one_in(if pointer.is_root() { 20 } else { 3 }) {
            let index = self.below(doc.child_count());
            let (name, child) = match doc.members().nth(index) {
                Some((name, child)) => (name.to_owned(), child),
                None => (index.to_string(), &doc[index]),
            };
            pointer.push(name);
            doc = child;
        }
        pointer
    }

    /// A pointer to a value of `doc`, or a little beyond one.
    pub fn near(&mut self, doc: &Value) -> Pointer {
        let mut pointer = self.existing(doc);
        if self.one_in(3) {
            pointer.pop();
            pointer.push(self.name());
        }
        while self.one_in(4) {
            pointer.push(self.name());
        }
        pointer
    }

    /// An operation in the wire form that often applies to `doc`.
    pub fn operation(&mut self, doc: &Value) -> Value {
        let op = self.pick(&["add", "remove", "replace", "move", "move", "copy", "test"]);
        let path = self.near(doc);
        let from = if self.one_in(8) { self.near(doc) } else { self.existing(doc) };
        let value = match path.find(doc) {
            Some(actual) if op == "test" && !self.one_in(4) => actual.clone(),
            _ => self.value(2),
        };
        json!({"op": op, "path": path, "from": from, "value": value})
    }
}

impl Seed {
    /// `doc` after a few random operations.
    pub fn edited(&mut self, doc: &Value) -> Value {
        (0..=self.below(5)).fold(doc.clone(), |doc, _| {
            crate::support::patch(json!([self.operation(&doc)])).apply_to_copy(&doc).unwrap_or(doc)
        })
    }
}
