//! What stands after a `=`: copied if it was read from the text, and spelled otherwise.

use std::collections::HashMap;

use serde_json::Value;
use typed_json_pointer::{Node, NodeKind};

use super::read::{Form, Shape};
use crate::formats::lines::skip_comments;
use crate::formats::list::{Item, List};
use crate::formats::tree::{Content, ShapeId, Tree};

#[derive(Clone, Copy)]
pub struct Values<'a> {
    pub text: &'a str,
    pub shapes: &'a [Shape],
    pub line_break: &'static str,
}

#[derive(Default)]
pub struct Members<'t> {
    /// By the old value in whose place each stands.
    pub kept: HashMap<ShapeId, &'t Tree>,
    /// The others, with their keys.
    pub new: Vec<(Vec<&'t str>, &'t Tree)>,
}

impl Values<'_> {
    /// `like` is the value that `tree` replaces or stands beside, whose style it takes.
    pub fn write(&self, tree: &Tree, like: Option<ShapeId>) -> String {
        let own = tree.origin.filter(|&id| self.shapes[id].form.is_value());
        let layout = |form| own.or(like).filter(|&id| self.shapes[id].form == form);
        let joined = |spell: &dyn Fn(Option<&str>, &Tree) -> String| {
            tree.children()
                .map(|(name, child)| spell(name, &child.tree))
                .collect::<Vec<_>>()
                .join(", ")
        };
        match (&tree.content, own) {
            (Content::Scalar(_), Some(id)) => self.text[self.shapes[id].span.clone()].into(),
            (Content::Scalar(Value::String(text)), _) => string(
                text,
                like.map_or("", |id| &self.text[self.shapes[id].span.clone()]),
                self.line_break,
            ),
            (Content::Scalar(other), _) => other.to_string(),
            (Content::Array(elements), _) => match layout(Form::Array) {
                Some(id) if own.is_some() || !elements.is_empty() => self.array(tree, id),
                _ => format!("[{}]", joined(&|_, tree| self.write(tree, None))),
            },
            (Content::Object(_), Some(id)) if self.shapes[id].span.len() > "{}".len() => {
                self.inline_table(tree, id)
            }
            (Content::Object(_), _) if tree.child_count() == 0 => "{}".into(),
            (Content::Object(_), _) => {
                format!("{{ {} }}", joined(&|name, tree| self.pair(&[name.unwrap_or("")], tree)))
            }
        }
    }

    pub fn pair(&self, path: &[&str], tree: &Tree) -> String {
        format!("{} = {}", key(path), self.write(tree, None))
    }

    /// The values of a table that stand in its own text, with those of its dotted keys.
    pub fn leaves(&self, id: ShapeId) -> Vec<ShapeId> {
        let below =
            self.shapes[id].children.iter().flat_map(|&child| match self.shapes[child].form {
                Form::Dotted => self.leaves(child),
                form => form.is_value().then_some(child).into_iter().collect(),
            });
        below.collect()
    }

    /// In the order of the text.
    pub fn sorted_leaves(&self, id: ShapeId) -> Vec<ShapeId> {
        let mut leaves = self.leaves(id);
        leaves.sort_by_key(|&leaf| self.shapes[leaf].span.start);
        leaves
    }

    fn array(&self, tree: &Tree, id: ShapeId) -> String {
        let children = &self.shapes[id].children;
        let beside =
            children.last().copied().filter(|&last| self.shapes[last].form == Form::Scalar);
        let items = tree.children().map(|(_, child)| {
            match child.slot.and_then(|slot| children.binary_search(&slot).ok()) {
                Some(index) => Item::Kept(index, self.write(&child.tree, child.slot)),
                None => Item::New(self.write(&child.tree, beside)),
            }
        });
        let spans = children.iter().map(|&child| self.shapes[child].span.clone());
        format!("[{}]", self.list(id, spans.collect()).rewrite(&items.collect::<Vec<_>>()))
    }

    fn inline_table(&self, tree: &Tree, id: ShapeId) -> String {
        let Members { kept, new } = self.members(tree, id);
        let (mut spans, mut items, mut at) = (Vec::new(), Vec::new(), self.shapes[id].span.start);
        for (index, leaf) in self.sorted_leaves(id).into_iter().enumerate() {
            // Past the brace or the comma.
            let start = skip_comments(self.text, skip_comments(self.text, at) + 1);
            let value = &self.shapes[leaf].span;
            if let Some(tree) = kept.get(&leaf) {
                items.push(Item::Kept(
                    index,
                    self.text[start..value.start].to_owned() + &self.write(tree, Some(leaf)),
                ));
            }
            spans.push(start..value.end);
            at = value.end;
        }
        items.extend(new.iter().map(|(path, tree)| Item::New(self.pair(path, tree))));
        format!("{{{}}}", self.list(id, spans).rewrite(&items))
    }

    /// Sorts the members of the table `id`, through dotted keys.
    pub fn members<'t>(&self, tree: &'t Tree, id: ShapeId) -> Members<'t> {
        let mut members = Members::default();
        self.sort_members(tree, id, &mut Vec::new(), &mut members);
        members
    }

    fn sort_members<'t>(
        &self,
        tree: &'t Tree,
        id: ShapeId,
        path: &mut Vec<&'t str>,
        members: &mut Members<'t>,
    ) {
        for (name, child) in tree.children() {
            path.extend(name);
            let is_table = child.tree.kind() == NodeKind::Object && child.tree.child_count() > 0;
            match child.slot.filter(|slot| self.shapes[id].children.binary_search(slot).is_ok()) {
                Some(slot) if self.shapes[slot].form.is_value() => {
                    _ = members.kept.insert(slot, &child.tree)
                }
                Some(slot) if is_table && self.shapes[slot].form == Form::Dotted => {
                    self.sort_members(&child.tree, slot, path, members)
                }
                _ => members.new.push((path.clone(), &child.tree)),
            }
            path.pop();
        }
    }

    fn list(&self, id: ShapeId, items: Vec<std::ops::Range<usize>>) -> List<'_> {
        let span = &self.shapes[id].span;
        List {
            text: self.text,
            inside: span.start + 1..span.end - 1,
            items,
            line_break: self.line_break,
            indent: 2,
        }
    }
}

pub fn key(path: &[&str]) -> String {
    let is_bare = |name: &str| {
        !name.is_empty()
            && name.bytes().all(|b| b.is_ascii_alphanumeric() || matches!(b, b'_' | b'-'))
    };
    let names = path
        .iter()
        .map(|&name| if is_bare(name) { name.into() } else { format!("\"{}\"", escaped(name)) });
    names.collect::<Vec<_>>().join(".")
}

/// With the quotes of `like`, if `text` allows them.
fn string(text: &str, like: &str, line_break: &str) -> String {
    let is_multiline = like.starts_with("\"\"\"") || like.starts_with("'''");
    let needs_escape = |c: char| c.is_control() && !matches!(c, '\n' | '\t');
    let fits_literal =
        !text.contains("'''") && !text.ends_with('\'') && !text.contains(needs_escape);
    if like.starts_with("'''") && text.contains('\n') && fits_literal {
        format!("'''{line_break}{}'''", text.replace('\n', line_break))
    } else if is_multiline && text.contains('\n') {
        let lines: Vec<_> = text.split('\n').map(escaped).collect();
        format!("\"\"\"{line_break}{}\"\"\"", lines.join(line_break))
    } else if like.starts_with('\'') && !text.contains(|c: char| c == '\'' || c.is_control()) {
        format!("'{text}'")
    } else {
        format!("\"{}\"", escaped(text))
    }
}

/// JSON's escapes are TOML's, but for DEL.
fn escaped(text: &str) -> String {
    let json = Value::from(text).to_string();
    json[1..json.len() - 1].replace('\u{7f}', "\\u007F")
}
