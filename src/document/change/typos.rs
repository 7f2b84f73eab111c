//! Typing mistakes in a YAML overlay that leave it valid, but give it another meaning.
//!
//! Without the space, `replicas:3` and `-v` are scalars, and a merge would put them in place of the
//! mapping or the list that they were meant to be part of. Between braces, `{replicas:3}` is a key
//! without a value, which a merge would take for a removal.

use alloc::format;
use alloc::vec::Vec;

use saphyr_parser::ScalarStyle;

use crate::document::layout::lines::starts_line;
use crate::document::report::error::{DocumentError, DocumentErrorKind};
use crate::document::source::SourceTree;
use crate::document::tree::Tree;
use crate::document::yaml::locate::{Indicator, YamlStyle};
use crate::message::Shown;
use crate::node::{Node, NodeKind};
use crate::pointer::Pointer;

/// What is suspicious about a member of an overlay. Whether it is a typo depends on the target.
#[derive(Clone, Copy)]
enum Suspicion {
    /// A plain scalar that starts a line, where a nested entry would stand.
    ScalarBelowKey,
    /// A plain scalar such as `replicas:3`, on the line of its key.
    ScalarLikeEntry,
    /// A key such as `replicas:3` between braces, with no colon after it.
    KeyLikeEntry,
}

/// Refuses `overlay` if it has a typo that would change the meaning of a merge at one of `bases`.
/// `target` gives the tree of the document, which for JSON is only built if it is needed.
pub(super) fn check(
    overlay: &SourceTree,
    bases: &[Pointer],
    target: &dyn Fn() -> Result<Tree, DocumentError>,
) -> Result<(), DocumentError> {
    let mut suspects = Vec::new();
    find_suspects(overlay, &overlay.root, &mut Pointer::root(), &mut suspects);
    if suspects.is_empty() {
        return Ok(());
    }
    let target = target()?;
    for (pointer, suspicion) in suspects {
        for place in bases.iter().map(|base| base.concat(&pointer)) {
            let shown = Shown(place.as_str());
            let cause = match (suspicion, place.find(&target).map(Node::kind)) {
                (Suspicion::KeyLikeEntry, None) => format!(
                    "this would remove \"{shown}\", which does not exist; a key needs a colon and \
                     a space after it"
                ),
                (
                    Suspicion::ScalarBelowKey | Suspicion::ScalarLikeEntry,
                    Some(NodeKind::Object),
                ) => {
                    format!(
                        "this scalar would replace the whole mapping at \"{shown}\"; a key needs a \
                         colon and a space after it, or quote the scalar if it is meant"
                    )
                }
                (Suspicion::ScalarBelowKey, Some(NodeKind::Array)) => format!(
                    "this scalar would replace the whole list at \"{shown}\"; an item needs a dash \
                     and a space before it, or quote the scalar if it is meant"
                ),
                _ => continue,
            };
            let kind = DocumentErrorKind::OverlayTypo(cause);
            return Err(match overlay.positions(&[pointer])[0] {
                Some(position) => kind.at(position),
                None => kind.into(),
            });
        }
    }
    Ok(())
}

/// Visits the members that a merge takes one by one, so not those in a list or below a tag.
fn find_suspects(
    overlay: &SourceTree,
    mapping: &Tree,
    pointer: &mut Pointer,
    suspects: &mut Vec<(Pointer, Suspicion)>,
) {
    for (name, value) in mapping.members().filter(|_| mapping.tag().is_none()) {
        pointer.push(name);
        suspects.extend(suspicion(overlay, name, value).map(|found| (pointer.clone(), found)));
        find_suspects(overlay, value, pointer, suspects);
        pointer.pop();
    }
}

fn suspicion(overlay: &SourceTree, name: &str, value: &Tree) -> Option<Suspicion> {
    let (node, text) = overlay.yaml_node(value)?;
    if node.indicator == Indicator::Key {
        return looks_like_entry(name).then_some(Suspicion::KeyLikeEntry);
    }
    let is_plain = node.style == YamlStyle::Scalar(ScalarStyle::Plain);
    if !is_plain || node.tag().is_some() || value.kind() == NodeKind::Null {
        return None;
    }
    if starts_line(text, node.body) {
        return Some(Suspicion::ScalarBelowKey);
    }
    is_string_like_entry(value).then_some(Suspicion::ScalarLikeEntry)
}

/// Whether `value` is a string that needs quotes in an overlay in order to replace a mapping.
pub(crate) fn is_string_like_entry(value: &Tree) -> bool {
    value.annotation.is_none() && value.as_str().is_some_and(looks_like_entry)
}

/// Whether `text` starts like `key:value`, and is not a URL.
fn looks_like_entry(text: &str) -> bool {
    text.split_once(':').is_some_and(|(key, value)| {
        !key.is_empty() && !key.contains(' ') && !value.starts_with("//")
    })
}
