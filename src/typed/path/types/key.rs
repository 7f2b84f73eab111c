//! What may stand between the brackets of a step into a map.

use alloc::borrow::Cow;
use alloc::boxed::Box;
use alloc::rc::Rc;
use alloc::string::{String, ToString};

/// A type whose name as a map key is known without running `Serialize`, which could fail.
pub trait MapKey {
    fn name(&self) -> Cow<'_, str>;
}

/// What a path may give for a key of the type `K`: a `K`, a reference to one, or another string type.
pub trait KeyFor<K> {
    fn name(&self) -> Cow<'_, str>;
}

impl<K: MapKey> KeyFor<K> for K {
    #[inline]
    fn name(&self) -> Cow<'_, str> {
        MapKey::name(self)
    }
}

impl<K: MapKey> KeyFor<K> for &K {
    #[inline]
    fn name(&self) -> Cow<'_, str> {
        K::name(self)
    }
}

macro_rules! strings {
    ($($(#[$attribute:meta])* $key:ty: $($other:ty),*;)*) => {$(
        $(#[$attribute])*
        const _: () = {
            impl MapKey for $key {
                #[inline]
                fn name(&self) -> Cow<'_, str> {
                    Cow::Borrowed(self)
                }
            }

            $(impl KeyFor<$key> for $other {
                #[inline]
                fn name(&self) -> Cow<'_, str> {
                    Cow::Borrowed(self)
                }
            })*
        };
    )*};
}

strings! {
    String: str, &str, &&str, Cow<'_, str>;
    &str: str, String, &String;
    Box<str>: str, &str, String, &String;
    Cow<'_, str>: str, &str, String, &String;
    Rc<str>: str, &str, String, &String;
    #[cfg(target_has_atomic = "ptr")]
    alloc::sync::Arc<str>: str, &str, String, &String;
}

macro_rules! displayed {
    ($($key:ty)*) => {$(
        impl MapKey for $key {
            fn name(&self) -> Cow<'_, str> {
                self.to_string().into()
            }
        }
    )*};
}

displayed! { i8 i16 i32 i64 i128 isize u8 u16 u32 u64 u128 usize bool char }
