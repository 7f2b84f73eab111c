//! `path!` and `try_path!`, and what they expand to.
//!
//! `__steps!` takes one step at a time off the input, and wraps a call around the `cursor` for it.
//! Where the call depends on which traits a type has, `dispatch` chooses it. For a struct without
//! `Fields`, `foreign` finds the JSON names.

pub(crate) mod cursor;
pub(crate) mod dispatch;
mod foreign;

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
/// | `[.field == value]`, `[. == value]` | the element of a sequence that has this key; the result is then a [`SelectorPath`](crate::SelectorPath) |
/// | `[-]` | the end of a sequence |
/// | `[*]` | every element or entry; the result is then a [`Pattern`](crate::Pattern) |
///
/// `Box`, `Rc`, `Arc`, `Cow` and references need no step. A path's pointer says where a value would
/// be: it does not test that an `Option` is `Some`, or which variant an enum has.
///
/// The left side of a selector is itself a path from the element, such as `.metadata.name?`. The
/// right side is borrowed, and has the type of that key.
///
/// Brackets work on the sequences and maps of the standard library and on `serde_json::Value`. The
/// features `indexmap` and `smallvec` add the collections of those crates.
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
        $crate::__steps!(@first exact path ($crate::__private::root::<$root>()) $($($step)*)?)
    };
    ($($other:tt)*) => {
        ::core::compile_error!("write the type, a comma and the steps, as in `path!(User, address?.city)`")
    };
}

/// [`path!`](crate::path) for types that cannot take the derive, as a `Result` with a
/// [`PathError`](crate::PathError). It needs no feature.
///
/// The syntax and the checks while compiling are the same. A map's key can also be of any type that
/// implements `Serialize`, such as a `Uuid`.
///
/// A struct that derives `Fields` is followed by that. For any other, the field's JSON name is the
/// one, among those that its `Deserialize` asks for, that equals the field's name apart from case and
/// punctuation. If there is none, spell it out: `ref_path as "$ref"`.
///
/// A field may be read under several names: it has aliases, or `pbjson` generated it. The path then
/// has the name that `Serialize` writes, which is found by serializing a sample value. Where that does
/// not work, spell the name out. A spelled-out name that turns out to be an alias is an error.
///
/// `Deserialize` does not show renames that cross, as when `a` is written as `"b"` and `b` as `"a"`, a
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
        $crate::__steps!(@first checked path ($crate::__private::root::<$root>()) $($($step)*)?)
    };
    ($($other:tt)*) => {
        ::core::compile_error!("write the type, a comma and the steps, as in `try_path!(User, address?.city)`")
    };
}

/// Takes one step at a time. Its state is:
/// - `$mode`: `exact`, or `checked` for `try_path!`;
/// - `$make`: what the result is. That is the name of a method of the cursor, `key` for the left side
///   of a selector, or `jmap_one` and `jmap_list` for a JMAP path before and after a wildcard;
/// - `$cursor`: the expression for the steps so far.
#[doc(hidden)]
#[macro_export]
macro_rules! __steps {
    // A field has no dot before it if it is the first step.
    (@first $mode:ident $make:ident $cursor:tt $([$($index:tt)*] $($rest:tt)*)?) => {
        $crate::__steps!($mode $make $cursor $([$($index)*] $($rest)*)?)
    };
    (@first $mode:ident $make:ident $cursor:tt ? $($rest:tt)*) => {
        $crate::__steps!($mode $make $cursor ? $($rest)*)
    };
    (@first $mode:ident $make:ident $cursor:tt $($rest:tt)*) => {
        $crate::__steps!($mode $make $cursor . $($rest)*)
    };

    (@field exact $make:ident ($cursor:expr) $field:tt [] $($rest:tt)*) => {
        $crate::__steps!(exact $make ($crate::__private::Cursor::field($cursor, |fields| &fields.$field)) $($rest)*)
    };
    (@field exact $make:ident $cursor:tt $field:tt [$name:literal] $($rest:tt)*) => {
        ::core::compile_error!("`path!` knows each name from the derive; only `try_path!` takes `as`")
    };
    (@field checked $make:ident ($cursor:expr) $field:tt [$($name:literal)?] $($rest:tt)*) => {
        $crate::__steps!(checked $make ({
            use $crate::__private::ChooseFieldStep as _;
            let cursor = $cursor;
            let spelling = (::core::stringify!($field), ::core::option::Option::None$(.or(::core::option::Option::Some($name)))?);
            (&&&&cursor.target()).field_step().field(cursor, |fields| &fields.$field, spelling, $crate::__steps!(@is_last $($rest)*), $crate::__steps!(@none_check $($rest)*))
        }) $($rest)*)
    };
    // Only the last field of a path can be removed, so only that is examined.
    (@is_last ? $(,)?) => { true };
    (@is_last $($rest:tt)*) => { false };
    (@none_check ? $(,)?) => {
        |value| {
            use $crate::__private::ChooseNoneCheck as _;
            (&&$crate::__private::FieldValue(value)).holds_none()
        }
    };
    (@none_check $($rest:tt)*) => {
        |_| false
    };

    // The end of the path.
    ($mode:ident key ($cursor:expr)) => {
        $cursor
    };
    (exact jmap_one ($cursor:expr) $(,)?) => {
        $crate::__private::jmap::without_wildcard($cursor)
    };
    (exact jmap_list ($cursor:expr) $(,)?) => {{
        use $crate::__private::jmap::ChooseListElement as _;
        let cursor = $cursor;
        (&&cursor.target()).list_element().with_wildcard(cursor)
    }};
    (exact $make:ident ($cursor:expr) $(,)?) => {
        $cursor.$make()
    };
    (checked $make:ident ($cursor:expr) $(,)?) => {
        $cursor.checked($crate::__private::Cursor::$make)
    };

    ($mode:ident $make:ident ($cursor:expr) ? $($rest:tt)*) => {
        $crate::__steps!($mode $make ({
            use $crate::__private::ChooseContentStep as _;
            let cursor = $cursor;
            (&&cursor.target()).content_step().content(cursor)
        }) $($rest)*)
    };
    ($mode:ident $make:ident ($cursor:expr) [-] $($rest:tt)*) => {
        $crate::__steps!($mode $make ($crate::__private::Cursor::end($cursor)) $($rest)*)
    };
    ($mode:ident $make:ident $cursor:tt [*] $($rest:tt)*) => {
        $crate::__wildcard!($mode $make $cursor $($rest)*)
    };
    ($mode:ident $make:ident $cursor:tt [. $($selector:tt)*] $($rest:tt)*) => {
        $crate::__selector!($mode $make $cursor [$($rest)*] [] $($selector)*)
    };
    (exact $make:ident ($cursor:expr) [$index:expr] $($rest:tt)*) => {
        $crate::__steps!(exact $make ($crate::__private::Cursor::index($cursor, &$index)) $($rest)*)
    };
    (checked $make:ident ($cursor:expr) [$index:expr] $($rest:tt)*) => {
        $crate::__steps!(checked $make ({
            use $crate::__private::ChooseIndexStep as _;
            let cursor = $cursor;
            (&&&cursor.target()).index_step().index(cursor, &$index, ::core::stringify!($index))
        }) $($rest)*)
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
        ::core::compile_error!("a path's steps are `.field`, `.Variant`, `?`, `[index]`, `[.field == value]`, `[-]` and `[*]`")
    };
}

/// The step `[*]`, which changes what the path becomes.
#[doc(hidden)]
#[macro_export]
macro_rules! __wildcard {
    ($mode:ident key $($rest:tt)*) => {
        ::core::compile_error!("a selector compares one key, so its left side cannot have `[*]`")
    };
    ($mode:ident selector_path $($rest:tt)*) => {
        ::core::compile_error!("a path cannot have both `[*]`, which is for patterns, and a selector, which is for the builder")
    };
    ($mode:ident jmap_one $($rest:tt)*) => {
        $crate::__wildcard!($mode jmap_list $($rest)*)
    };
    ($mode:ident jmap_list ($cursor:expr) $($rest:tt)*) => {
        $crate::__steps!($mode jmap_list ($crate::__private::Cursor::each_element($cursor)) $($rest)*)
    };
    ($mode:ident $make:ident ($cursor:expr) $($rest:tt)*) => {
        $crate::__steps!($mode pattern ($crate::__private::Cursor::any($cursor)) $($rest)*)
    };
}

/// The step `[.key == value]`. After the state of `__steps!` come the steps that follow the selector,
/// the tokens of the key so far, and the selector's remaining tokens.
#[doc(hidden)]
#[macro_export]
macro_rules! __selector {
    ($mode:ident path $($rest:tt)*) => {
        $crate::__selector!($mode selector_path $($rest)*)
    };
    ($mode:ident selector_path $cursor:tt $rest:tt $key:tt == $value:tt && . $($second:tt)*) => {
        ::core::compile_error!("a selector compares one key; for several, find the element's index yourself and `test` each of them")
    };
    ($mode:ident selector_path ($cursor:expr) [$($rest:tt)*] [$($key:tt)*] == $value:expr) => {
        $crate::__steps!($mode selector_path ({
            use $crate::__private::{ChooseContentStep as _, TraitProbeFallback as _};
            let cursor = $cursor;
            let cursor = (&&cursor.target()).content_step().before_selector(cursor);
            let round_trip = cursor.element_traits().round_trip();
            let key = $crate::__steps!(@first $mode key ($crate::__private::Cursor::element(&cursor)) $($key)*);
            $crate::__private::Cursor::select(cursor, key, &$value, round_trip)
        }) $($rest)*)
    };
    ($mode:ident selector_path $cursor:tt $rest:tt [$($key:tt)*] $next:tt $($unread:tt)*) => {
        $crate::__selector!($mode selector_path $cursor $rest [$($key)* $next] $($unread)*)
    };
    ($mode:ident selector_path $($rest:tt)*) => {
        ::core::compile_error!("a selector compares with `==`, as in `[.name == \"app\"]` or `[. == \"x\"]`")
    };
    ($mode:ident pattern $($rest:tt)*) => {
        $crate::__wildcard!($mode selector_path)
    };
    ($mode:ident key $($rest:tt)*) => {
        ::core::compile_error!("the left side of a selector cannot have another selector")
    };
    ($($jmap:tt)*) => {
        ::core::compile_error!("a JMAP path cannot have a selector: RFC 8620 knows only names, indices and `[*]`")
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
