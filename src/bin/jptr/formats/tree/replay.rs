//! Repeating on a [`Tree`] a patch that has succeeded on its content.

use serde_json::Value;
use typed_json_pointer::{Action, AnyPointer, EditOptions, NodeMut, Patch, Pointer};

use super::{Content, Mark, Tree};
use crate::failure::{Failure, Outcome};

pub fn apply(patch: &Patch, tree: &mut Tree, options: &EditOptions) -> Outcome {
    for operation in patch {
        match operation.action() {
            Action::Add { path, value } => drop(path.add_with(tree, value.into(), options)?),
            Action::Remove { path } => drop(path.remove_with(tree, options)?),
            Action::Replace { path, value } => {
                drop(path.replace_with(tree, value.into(), options)?)
            }
            Action::Move { from, path } => drop(from.move_to_with(tree, path, options)?),
            Action::Copy { from, path } => drop(from.copy_to_with(tree, path, options)?),
            Action::Test { path, .. } => {
                if let Some((_, cause)) = path.get(tree)?.find_map(&Tree::lack_of_json_form) {
                    let path = path.as_str();
                    return Err(Failure::failed(format_args!(
                        "the test of {path:?} failed: {cause}"
                    )));
                }
            }
        }
    }
    Ok(())
}

/// Makes an empty container of the blank that `path` leads through, and returns its place.
/// It is an array where a parent that is created would be one.
pub fn open_blank(tree: &mut Tree, path: &AnyPointer) -> Option<Pointer> {
    let mut place = Pointer::root();
    let (mut node, mut tokens) = (tree, path.tokens().peekable());
    while let Some(token) = tokens.next() {
        node = match node.content {
            Content::Object(_) => node.member_mut(token.name())?,
            Content::Array(_) => node.element_mut(token.index()?)?,
            Content::Scalar(_) if matches!(node.mark, Some(Mark::Blank)) => {
                let is_array =
                    token.index() == Some(0) || (token.is_dash() && tokens.peek().is_none());
                node.content =
                    if is_array { Tree::empty_array() } else { Tree::empty_object() }.content;
                return Some(place);
            }
            Content::Scalar(_) => return None,
        };
        place.push(token);
    }
    None
}

/// Turns each opened blank that nothing was put in back into null.
pub fn close_blanks(tree: &mut Tree) {
    if matches!(tree.mark, Some(Mark::Blank)) && tree.children().next().is_none() {
        tree.content = Content::Scalar(Value::Null);
    }
    match &mut tree.content {
        Content::Scalar(_) => {}
        Content::Array(elements) => elements.iter_mut().for_each(|c| close_blanks(&mut c.tree)),
        Content::Object(members) => members.values_mut().for_each(|c| close_blanks(&mut c.tree)),
    }
}
