//! Building a tree from the parser's events.

use std::collections::HashMap;

use saphyr_parser::{Event, Parser, ScalarStyle};
use serde_json::Value;
use typed_json_pointer::{Limit, Limits, Node as _, NodeMut};

use super::locate::{Locator, Shape};
use super::{repair, scalar};
use crate::failure::Flaw;
use crate::formats::lines::Position;
use crate::formats::tree::members::Members;
use crate::formats::tree::{Child, Content, Mark, ShapeId, Tree, max_depth};

/// Roughly what a value takes in memory, with its slot in a parent.
const VALUE_BYTES: usize = 128;

/// A file's documents, without the empty ones unless there is no other.
pub struct Stream {
    pub documents: Vec<Tree>,
    pub shapes: Vec<Shape>,
    /// How often a document defines an anchor anew.
    pub repeated_anchors: usize,
}

#[derive(Clone)]
struct Node {
    tree: Tree,
    bytes: usize,
    height: usize,
}

enum Key {
    Name(String),
    /// `<<`, whose value supplies members that the mapping lacks.
    Merge,
}

/// A sequence or a mapping that has not ended yet.
struct Open {
    node: Node,
    anchor: usize,
    key: Option<Key>,
    merged: Vec<Members<Child>>,
}

struct Builder<'a> {
    limits: &'a Limits,
    locator: Locator<'a>,
    open: Vec<Open>,
    anchors: HashMap<usize, Node>,
    copied_bytes: usize,
    documents: Vec<Tree>,
}

enum Fault {
    Syntax(Flaw),
    Meaning(Flaw),
}

pub fn parse(text: &str, limits: &Limits) -> Result<Stream, Flaw> {
    let built = match build(text, text, limits) {
        Err(Fault::Syntax(flaw)) => {
            build(text, &repair::repaired(text, max_depth(limits)).ok_or(flaw)??, limits)
        }
        built => built,
    };
    built.map_err(|(Fault::Syntax(flaw) | Fault::Meaning(flaw))| flaw)
}

fn build(text: &str, parsed: &str, limits: &Limits) -> Result<Stream, Fault> {
    let mut builder = Builder {
        limits,
        locator: Locator::new(text),
        open: Vec::new(),
        anchors: HashMap::new(),
        copied_bytes: 0,
        documents: Vec::new(),
    };
    for event in Parser::new_from_str(parsed) {
        let (event, span) =
            event.map_err(|error| Fault::Syntax(repair::flaw(&error, text, parsed)))?;
        let at = Position { line: span.start.line(), column: span.start.col() + 1 };
        builder.take(event, at).map_err(|cause| Fault::Meaning(at.flaw(cause)))?;
    }
    let mut documents = builder.documents;
    let is_empty = |tree: &Tree| matches!(tree.mark, Some(Mark::Blank));
    if documents.iter().all(is_empty) {
        documents.truncate(1);
    } else {
        documents.retain(|tree| !is_empty(tree));
    }
    if documents.is_empty() {
        return Err(Fault::Meaning(
            Position::START.flaw("the input is empty; expected a YAML document"),
        ));
    }
    let Locator { shapes, repeated_anchors, .. } = builder.locator;
    Ok(Stream { documents, shapes, repeated_anchors })
}

impl Stream {
    /// Where a value's text starts.
    pub fn offset(&self, tree: &Tree) -> Option<usize> {
        tree.origin.map(|id| self.shapes[id].start)
    }
}

impl Builder<'_> {
    fn take(&mut self, event: Event<'_>, at: Position) -> Result<(), String> {
        let origin = self.locator.pass(&event);
        match event {
            Event::Scalar(text, style, anchor, tag) => {
                let (is_plain, tag) =
                    (style == ScalarStyle::Plain, tag.as_deref().map(scalar::tag_name));
                if self.expects_key() {
                    return self.key(&text, is_plain, anchor, tag.as_deref());
                }
                let (value, mark) = scalar::resolve(&text, is_plain, tag.as_deref(), at)?;
                let tree = Tree { content: Content::Scalar(value), origin, mark };
                self.finish(Node { tree, bytes: VALUE_BYTES + text.len(), height: 0 }, anchor)
            }
            Event::SequenceStart(anchor, ref tag) | Event::MappingStart(anchor, ref tag) => {
                let (is_mapping, tag) = (
                    matches!(event, Event::MappingStart(..)),
                    tag.as_deref().map(scalar::tag_name),
                );
                let mark = scalar::collection_mark(tag.as_deref(), is_mapping, at)?;
                let empty = if is_mapping { Tree::empty_object() } else { Tree::empty_array() };
                self.start(Tree { origin, mark, ..empty }, anchor)
            }
            Event::SequenceEnd | Event::MappingEnd => self.end(),
            Event::Alias(anchor) => self.alias(anchor, origin),
            Event::DocumentEnd => {
                self.anchors.clear();
                Ok(())
            }
            _ => Ok(()),
        }
    }

    fn expects_key(&self) -> bool {
        self.open.last().is_some_and(|open| {
            matches!(open.node.tree.content, Content::Object(_)) && open.key.is_none()
        })
    }

    /// A key is its text: `200:` is "200", and `1.0:` stays "1.0".
    fn key(
        &mut self,
        text: &str,
        is_plain: bool,
        anchor: usize,
        tag: Option<&str>,
    ) -> Result<(), String> {
        match (tag, self.open.last_mut()) {
            (None | Some("!!merge"), Some(open)) if is_plain && text == "<<" => {
                open.key = Some(Key::Merge);
                Ok(())
            }
            (None | Some("!" | "!!str"), _) => {
                let tree = Content::Scalar(text.into()).into();
                self.finish(Node { tree, bytes: VALUE_BYTES + text.len(), height: 0 }, anchor)
            }
            (Some(tag), _) => Err(tagged_key(tag)),
        }
    }

    fn alias(&mut self, anchor: usize, origin: Option<ShapeId>) -> Result<(), String> {
        let unfinished = "an alias inside its own anchor, or in another document, has no JSON form";
        self.count_copy(self.anchors.get(&anchor).ok_or(unfinished)?.bytes)?;
        let mut node = self.anchors[&anchor].clone();
        node.tree.origin = origin;
        self.attach(node)
    }

    fn start(&mut self, tree: Tree, anchor: usize) -> Result<(), String> {
        if self.expects_key() {
            return Err(COLLECTION_KEY.into());
        }
        self.check_depth(1)?;
        let node = Node { tree, bytes: 2 * VALUE_BYTES, height: 1 };
        self.open.push(Open { node, anchor, key: None, merged: Vec::new() });
        Ok(())
    }

    fn end(&mut self) -> Result<(), String> {
        let Some(Open { mut node, anchor, merged, .. }) = self.open.pop() else { return Ok(()) };
        if let Content::Object(members) = &mut node.tree.content {
            for (name, child) in merged.into_iter().flat_map(Members::into_pairs) {
                if members.get(&name).is_none() {
                    members.push(name, child);
                }
            }
            members.shrink_to_fit();
        }
        self.finish(node, anchor)
    }

    /// The parser numbers anchors from 1.
    fn finish(&mut self, node: Node, anchor: usize) -> Result<(), String> {
        if anchor > 0 {
            self.count_copy(node.bytes)?;
            self.anchors.insert(anchor, node.clone());
        }
        self.attach(node)
    }

    fn attach(&mut self, Node { tree, bytes, height }: Node) -> Result<(), String> {
        self.check_depth(height)?;
        let Some(parent) = self.open.last_mut() else {
            self.documents.push(tree);
            return Ok(());
        };
        parent.node.bytes += bytes;
        parent.node.height = parent.node.height.max(height + 1);
        match (&mut parent.node.tree.content, parent.key.take()) {
            (Content::Array(elements), _) => elements.push(tree.into()),
            (Content::Object(members), Some(Key::Name(name))) => members.push(name, tree.into()),
            (_, Some(Key::Merge)) => {
                tree.origin.into_iter().for_each(|id| self.locator.shapes[id].is_merged = true);
                parent.merged.extend(merge_sources(tree)?);
            }
            _ => {
                let name = match (tree.tag(), tree.scalar()) {
                    (Some(tag), _) => return Err(tagged_key(tag)),
                    (_, None) => return Err(COLLECTION_KEY.into()),
                    (_, Some(Value::String(name))) => name.clone(),
                    (_, Some(key)) => key.to_string(),
                };
                if parent.node.tree.member(&name).is_some() {
                    return Err(format!("the key {name:?} is repeated, which YAML does not allow"));
                }
                parent.key = Some(Key::Name(name));
            }
        }
        Ok(())
    }

    fn count_copy(&mut self, bytes: usize) -> Result<(), String> {
        self.copied_bytes = self.copied_bytes.saturating_add(bytes);
        let max = self.limits.get(Limit::CopyBytes);
        if self.copied_bytes > max {
            return Err(format!(
                "YAML aliases expand past the limit of {max} bytes; --max-copy-bytes raises it"
            ));
        }
        Ok(())
    }

    fn check_depth(&self, height: usize) -> Result<(), String> {
        let max = max_depth(self.limits);
        if self.open.len() + height > max {
            return Err(format!(
                "lists and mappings are nested more than {max} deep; --max-depth raises the limit"
            ));
        }
        Ok(())
    }
}

const COLLECTION_KEY: &str = "a key that is a list or a mapping has no JSON form";

fn tagged_key(tag: &str) -> String {
    format!("a key with the tag {tag} has no JSON form")
}

fn merge_sources(tree: Tree) -> Result<Vec<Members<Child>>, String> {
    let mapping = |tree| match tree {
        Tree { content: Content::Object(members), mark: None, .. } => Ok(members),
        _ => Err("`<<` needs a mapping or a list of them, without a tag".to_owned()),
    };
    match tree {
        Tree { content: Content::Array(sources), mark: None, .. } => {
            sources.into_iter().map(|source| mapping(source.tree)).collect()
        }
        single => Ok(vec![mapping(single)?]),
    }
}
