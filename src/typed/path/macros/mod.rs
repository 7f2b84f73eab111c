pub(crate) mod cursor;
pub(crate) mod foreign;

/// A [`TypedPath`](crate::TypedPath) into a Rust type. A misspelt field does not compile.
///
/// Every struct and enum on the way must derive [`Fields`](trait@crate::Fields), and a field must be
/// visible where the path is written. For types from other crates, use [`try_path!`](crate::try_path).
///
/// | Step | Goes into |
/// |---|---|
/// | `.name`, `.0` | a field of a struct, a tuple or a newtype |
/// | `.Variant` | an enum's variant, whose fields come next: `shape.Circle.radius`, `body.Text.0` |
/// | `?` | an `Option` |
/// | `[expression]` | a sequence by index, a map by key, or a `Value` by index, name or pointer |
/// | `[-]` | the end of a sequence |
/// | `[*]` | every element or entry; the result is then a [`Pattern`](crate::Pattern) |
///
/// `Box`, `Rc`, `Arc`, `Cow` and references need no step. A path says where a value would be: it
/// does not test that an `Option` is `Some`, or which variant an enum has.
///
/// ```
/// # #[cfg(feature = "derive")] {
/// use std::collections::BTreeMap;
/// use typed_json_pointer::{Fields, path, pointer};
///
/// #[derive(Fields)]
/// struct Node {
///     labels: Option<BTreeMap<String, String>>,
///     children: Vec<Node>,
///     extra: serde_json::Value,
/// }
///
/// let key = "x.io/tier";
/// assert_eq!(path!(Node, children[0].labels?[key]).pointer(), "/children/0/labels/x.io~1tier");
/// assert_eq!(path!(Node, extra[pointer!("/a/b")]).pointer(), "/extra/a/b");
/// assert_eq!(path!(Node, children[*].extra).as_str(), "/children/*/extra");
/// # }
/// ```
#[macro_export]
macro_rules! path {
    ($root:ty $(, $($step:tt)*)?) => {
        $crate::__steps!(@first exact ($crate::__private::root::<$root>()) $($($step)*)?)
    };
    ($($other:tt)*) => {
        ::core::compile_error!("write the type, a comma and the steps, as in `path!(User, address?.city)`")
    };
}

/// [`path!`](crate::path) for types that cannot take the derive, as a `Result` with a
/// [`PathError`](crate::PathError). It needs no feature.
///
/// The syntax and the checks while compiling are the same. A struct that derives `Fields` is
/// followed by that. For any other, the field's JSON name is the one, among those that its
/// `Deserialize` asks for, that equals the field's name apart from case and punctuation. Where there
/// is not exactly one, or the field has aliases, spell it out: `ref_path as "$ref"`.
///
/// That list does not show renames that cross, as when `a` is written as `"b"` and `b` as `"a"`, a
/// name that is written otherwise than it is read or not at all, or a field's `with`. Spell out such a
/// name, and write a field that has `with` through an untyped pointer.
///
/// ```
/// use typed_json_pointer::try_path;
///
/// #[derive(serde::Deserialize)]
/// #[serde(rename_all = "camelCase")]
/// struct Schema {
///     all_of: Option<Vec<Schema>>,
///     #[serde(rename = "$ref")]
///     target: String,
/// }
///
/// assert_eq!(try_path!(Schema, all_of?[0].target as "$ref")?.pointer(), "/allOf/0/$ref");
/// assert!(try_path!(Schema, target).is_err());
/// # Ok::<(), typed_json_pointer::PathError>(())
/// ```
#[macro_export]
macro_rules! try_path {
    ($root:ty $(, $($step:tt)*)?) => {
        $crate::__steps!(@first checked ($crate::__private::root::<$root>()) $($($step)*)?)
    };
    ($($other:tt)*) => {
        ::core::compile_error!("write the type, a comma and the steps, as in `try_path!(User, address?.city)`")
    };
}

/// Takes one step at a time. Its state is which macro was called, what to make, and the cursor.
#[doc(hidden)]
#[macro_export]
macro_rules! __steps {
    (@first $mode:ident $cursor:tt $field:ident $($rest:tt)*) => {
        $crate::__steps!($mode path $cursor . $field $($rest)*)
    };
    (@first $mode:ident $cursor:tt $([$($index:tt)*] $($rest:tt)*)?) => {
        $crate::__steps!($mode path $cursor $([$($index)*] $($rest)*)?)
    };
    (@first $mode:ident $cursor:tt ? $($rest:tt)*) => {
        $crate::__steps!($mode path $cursor ? $($rest)*)
    };
    (@first $mode:ident $cursor:tt $($rest:tt)*) => {
        $crate::__steps!($mode path $cursor . $($rest)*)
    };

    (@field exact $make:ident ($cursor:expr) $field:tt [] $($rest:tt)*) => {
        $crate::__steps!(exact $make ($crate::__private::Cursor::field($cursor, |fields| &fields.$field)) $($rest)*)
    };
    (@field exact $make:ident $cursor:tt $field:tt [$name:literal] $($rest:tt)*) => {
        ::core::compile_error!("`path!` knows each name from the derive; only `try_path!` takes `as`")
    };
    (@field checked $make:ident ($cursor:expr) $field:tt [$($name:literal)?] $($rest:tt)*) => {
        $crate::__steps!(checked $make ({
            #[allow(unused_imports)]
            use $crate::__private::{ViaFields as _, ViaSerdeNames as _, ViaOption as _};
            let cursor = $cursor;
            let spelling = (::core::stringify!($field), ::core::option::Option::None$(.or(::core::option::Option::Some($name)))?);
            (&&&cursor.target()).source().field(cursor, |fields| &fields.$field, spelling)
        }) $($rest)*)
    };

    (exact $make:ident ($cursor:expr) $(,)?) => {
        $cursor.$make()
    };
    (checked $make:ident ($cursor:expr) $(,)?) => {
        $cursor.checked($crate::__private::Cursor::$make)
    };
    ($mode:ident $make:ident ($cursor:expr) ? $($rest:tt)*) => {
        $crate::__steps!($mode $make ($crate::__private::Cursor::content($cursor)) $($rest)*)
    };
    ($mode:ident $make:ident ($cursor:expr) [-] $($rest:tt)*) => {
        $crate::__steps!($mode $make ($crate::__private::Cursor::end($cursor)) $($rest)*)
    };
    ($mode:ident $make:ident ($cursor:expr) [*] $($rest:tt)*) => {
        $crate::__steps!($mode pattern ($crate::__private::Cursor::any($cursor)) $($rest)*)
    };
    ($mode:ident $make:ident ($cursor:expr) [$index:expr] $($rest:tt)*) => {
        $crate::__steps!($mode $make ($crate::__private::Cursor::index($cursor, &$index)) $($rest)*)
    };
    ($mode:ident $make:ident $cursor:tt . $field:tt as $name:literal $($rest:tt)*) => {
        $crate::__steps!(@field $mode $make $cursor $field [$name] $($rest)*)
    };
    ($mode:ident $make:ident $cursor:tt . $field:ident $($rest:tt)*) => {
        $crate::__steps!(@field $mode $make $cursor $field [] $($rest)*)
    };
    ($mode:ident $make:ident $cursor:tt . $position:tt $($rest:tt)*) => {
        $crate::__positions!($position $mode $make $cursor $($rest)*)
    };
    ($($unknown:tt)*) => {
        ::core::compile_error!("a path's steps are `.field`, `.Variant`, `?`, `[index]`, `[-]` and `[*]`")
    };
}

/// In `pair.0.1`, the `0.1` is one token, which only a table can split. `$d` is a dollar sign.
macro_rules! define_positions {
    ($d:tt $($pair:tt $first:tt $second:tt)*) => {
        #[doc(hidden)]
        #[macro_export]
        macro_rules! __positions {
            $(($pair $d mode:ident $d make:ident $d cursor:tt $d($d rest:tt)*) => {
                $crate::__steps!(@field $d mode $d make $d cursor $first [] . $second $d($d rest)*)
            };)*
            ($d single:tt $d mode:ident $d make:ident $d cursor:tt $d($d rest:tt)*) => {
                $crate::__steps!(@field $d mode $d make $d cursor $d single [] $d($d rest)*)
            };
        }
    };
}

define_positions! { $
    0.0 0 0  0.1 0 1  0.2 0 2  0.3 0 3  0.4 0 4  0.5 0 5  0.6 0 6  0.7 0 7
    1.0 1 0  1.1 1 1  1.2 1 2  1.3 1 3  1.4 1 4  1.5 1 5  1.6 1 6  1.7 1 7
    2.0 2 0  2.1 2 1  2.2 2 2  2.3 2 3  2.4 2 4  2.5 2 5  2.6 2 6  2.7 2 7
    3.0 3 0  3.1 3 1  3.2 3 2  3.3 3 3  3.4 3 4  3.5 3 5  3.6 3 6  3.7 3 7
    4.0 4 0  4.1 4 1  4.2 4 2  4.3 4 3  4.4 4 4  4.5 4 5  4.6 4 6  4.7 4 7
    5.0 5 0  5.1 5 1  5.2 5 2  5.3 5 3  5.4 5 4  5.5 5 5  5.6 5 6  5.7 5 7
    6.0 6 0  6.1 6 1  6.2 6 2  6.3 6 3  6.4 6 4  6.5 6 5  6.6 6 6  6.7 6 7
    7.0 7 0  7.1 7 1  7.2 7 2  7.3 7 3  7.4 7 4  7.5 7 5  7.6 7 6  7.7 7 7
}
