//! The manual. It exists only in the documentation.

/// The pages link to each other by Markdown reference labels. Each page defines its labels as file
/// names, for readers of the repository. Markdown uses the first definition of a label, so putting
/// these before the page makes the same links work in rustdoc.
macro_rules! links {
    () => {
        "[builders]: crate::manual::builders
[command]: crate::manual::command
[comparison]: crate::manual::comparison
[diffs]: crate::manual::diffs
[documents]: crate::manual::documents
[jmap]: crate::manual::jmap
[limits]: crate::manual::limits
[patches]: crate::manual::patches
[performance]: crate::manual::performance
[refs]: crate::manual::refs
[rust-types]: crate::manual::rust_types
[text]: crate::manual::text
[typed-access]: crate::manual::typed_access
"
    };
}

macro_rules! pages {
    ($($module:ident $file:literal)*) => {$(
        #[doc = links!()]
        #[doc = include_str!(concat!("../docs/", $file))]
        pub mod $module {}
    )*};
}

pages! {
    builders "builders.md"
    command "command.md"
    comparison "comparison.md"
    design "design.md"
    diffs "diffs.md"
    documents "documents.md"
    jmap "jmap.md"
    limits "limits.md"
    patches "patches.md"
    performance "performance.md"
    refs "refs.md"
    rust_types "rust-types.md"
    testing "testing.md"
    text "text.md"
    typed_access "typed-access.md"
}

#[cfg(doctest)]
#[doc = include_str!("../README.md")]
struct Readme;
