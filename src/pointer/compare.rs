//! Equality, order and hash, all by the text alone.
//!
//! There is no `Borrow<str>`: pointers sort by token, not as their text does.

use core::cmp::Ordering;
use core::hash::{Hash, Hasher};

use super::{AnyPointer, AsPointer, Kind, Pointer, Tokens};

impl<K: Kind, P: AsPointer> PartialEq<P> for Pointer<K> {
    fn eq(&self, other: &P) -> bool {
        self.as_str() == other.as_ref()
    }
}

impl<P: AsPointer> PartialEq<P> for AnyPointer {
    fn eq(&self, other: &P) -> bool {
        self.as_str() == other.as_ref()
    }
}

impl<K: Kind, P: AsPointer> PartialOrd<P> for Pointer<K> {
    fn partial_cmp(&self, other: &P) -> Option<Ordering> {
        Some(self.tokens().cmp(Tokens::new(other.as_ref())))
    }
}

impl<P: AsPointer> PartialOrd<P> for AnyPointer {
    fn partial_cmp(&self, other: &P) -> Option<Ordering> {
        Some(self.tokens().cmp(Tokens::new(other.as_ref())))
    }
}

impl_for_every_pointer!(impl Eq {});

impl_for_every_pointer!(impl Ord {
    /// Token by token, a parent first; indices by number, then names, then `-`.
    fn cmp(&self, other: &Self) -> Ordering {
        self.tokens().cmp(other.tokens())
    }
});

impl_for_every_pointer!(impl Hash {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.as_str().hash(state);
    }
});

impl_for_every_pointer!(impl PartialEq<str> {
    fn eq(&self, text: &str) -> bool {
        self.as_str() == text
    }
});

impl_for_every_pointer!(impl PartialEq<&str> {
    fn eq(&self, text: &&str) -> bool {
        self.as_str() == *text
    }
});
