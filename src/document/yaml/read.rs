//! Building trees from the parser's events.

use alloc::format;
use alloc::string::String;
use alloc::sync::Arc;
use alloc::vec::Vec;
use core::ops::Range;
use std::collections::HashMap;

use saphyr_parser::{Event, Parser, ScalarStyle};

use super::locate::{Locator, YamlNode, YamlStyle};
use super::{repair, scalar, spell};
use crate::document::input::options::ParseOptions;
use crate::document::layout::lines::{has_break, indentation, next_line};
use crate::document::report::error::{DocumentError, DocumentErrorKind};
use crate::document::report::position::{Position, TextLocation};
use crate::document::tree::members::Members;
use crate::document::tree::scalar::Scalar;
use crate::document::tree::{
    Annotation, AnnotationKind, Child, Content, KeyType, NodeId, NodeTable, Slot, Spelling, Tree,
};
use crate::limits::Limit;

/// Roughly what a value takes in memory once its aliases are expanded, with its entry in a parent.
const VALUE_BYTES: usize = 128;

/// A YAML stream: all that is known of a file.
pub struct Stream {
    /// The empty documents are left out, unless there is no other.
    pub documents: Vec<StreamDocument>,
    pub nodes: NodeTable<YamlNode>,
    /// The anchored node of each alias, unless that is a key.
    pub alias_targets: HashMap<NodeId, NodeId>,
    /// For each mapping with `<<`, the mappings that it merges, in order of precedence.
    pub merge_sources: HashMap<NodeId, Vec<Tree>>,
    /// How often a document defines an anchor's name again.
    pub repeated_anchors: usize,
    /// Where each anchor and each alias starts, in ascending order.
    pub anchor_offsets: Vec<usize>,
}

pub struct StreamDocument {
    pub root: Tree,
    /// Its whole lines, from its `---` and the comments directly above to the next document.
    pub lines: Range<usize>,
}

/// A finished value, with the size that an alias of it would add.
#[derive(Clone)]
struct Measured {
    tree: Tree,
    bytes: usize,
    height: usize,
}

enum PendingKey {
    Name(Arc<str>, KeyType),
    /// `<<`, whose value supplies members that the mapping lacks.
    Merge,
}

enum Entries {
    Sequence(Vec<Child>),
    /// The members so far, and the key whose value comes next.
    Mapping(Members<Child>, Option<PendingKey>),
}

/// A sequence or a mapping that has not ended yet.
struct OpenCollection {
    /// Its content is filled in at the end.
    value: Measured,
    entries: Entries,
    anchor: usize,
    merge_sources: Vec<Tree>,
}

struct TreeBuilder<'a> {
    options: &'a ParseOptions,
    locator: Locator<'a>,
    open: Vec<OpenCollection>,
    /// By the parser's number for the anchor.
    anchors: HashMap<usize, Measured>,
    alias_bytes: usize,
    alias_targets: HashMap<NodeId, NodeId>,
    merge_sources: HashMap<NodeId, Vec<Tree>>,
    roots: Vec<Tree>,
}

enum BuildFailure {
    /// The parser refused the text, which a repair may change.
    Parser(DocumentError),
    Content(DocumentError),
}

pub fn parse(text: &str, options: &ParseOptions) -> Result<Stream, DocumentError> {
    let built = match build(text, text, options) {
        Err(BuildFailure::Parser(error)) => {
            let repaired = repair::repaired(text, options.limits.get(Limit::Depth));
            build(text, &repaired.ok_or(error)??, options)
        }
        built => built,
    };
    built.map_err(|(BuildFailure::Parser(error) | BuildFailure::Content(error))| error)
}

/// Parses `parsed`, which is `text` or its repaired form, and locates the nodes in `text`.
fn build(text: &str, parsed: &str, options: &ParseOptions) -> Result<Stream, BuildFailure> {
    let mut builder = TreeBuilder {
        options,
        locator: Locator::new(text),
        open: Vec::new(),
        anchors: HashMap::new(),
        alias_bytes: 0,
        alias_targets: HashMap::new(),
        merge_sources: HashMap::new(),
        roots: Vec::new(),
    };
    for event in Parser::new_from_str(parsed) {
        let (event, span) =
            event.map_err(|error| BuildFailure::Parser(repair::explain(&error, text, parsed)))?;
        let at = Position { line: span.start.line(), column: span.start.col() + 1 };
        builder.take(&event, at).map_err(|kind| BuildFailure::Content(kind.at(at)))?;
    }
    let TreeBuilder { locator, roots, alias_targets, merge_sources, .. } = builder;
    let Locator { nodes, repeated_anchors, anchor_offsets, document_starts: starts, .. } = locator;
    let ends = starts.iter().skip(1).copied().chain([text.len()]);
    let mut documents: Vec<_> = (roots.into_iter().zip(starts.iter().zip(ends)))
        .map(|(root, (&start, end))| StreamDocument { root, lines: start..end })
        .collect();
    if documents.iter().all(|document| document.root.is_blank()) {
        documents.truncate(1);
    } else {
        documents.retain(|document| !document.root.is_blank());
    }
    Ok(Stream { documents, nodes, alias_targets, merge_sources, repeated_anchors, anchor_offsets })
}

impl Stream {
    pub fn empty() -> Self {
        Self {
            documents: Vec::new(),
            nodes: NodeTable(Vec::new()),
            alias_targets: HashMap::new(),
            merge_sources: HashMap::new(),
            repeated_anchors: 0,
            anchor_offsets: Vec::new(),
        }
    }

    /// How `text` spells `tree`, which was read from the node `id`, if that can be used elsewhere.
    pub fn spelling(&self, text: &str, id: NodeId, tree: &Tree) -> Option<Spelling> {
        let node = &self.nodes[id];
        let body = &text[node.body..node.end];
        // A tag that is part of the value's meaning is written from its annotation.
        let tag = match (node.tag(), tree.annotation_kind()) {
            (None, _) | (_, Some(AnnotationKind::Tag(_) | AnnotationKind::StringTag(_))) => None,
            (Some(tag), _) => Some(&text[tag]),
        };
        match node.style {
            // The anchor may have been edited, so its text says nothing about this value.
            YamlStyle::Alias => None,
            YamlStyle::Block => Some(Spelling::Block),
            YamlStyle::Flow | YamlStyle::SinglePair => (!has_break(body)).then_some(Spelling::Flow),
            _ if node.is_block_scalar() => block_spelling(body, node.header(text), tree.as_str()?),
            // A tag with another handle needs a directive of its own file.
            _ if tag.is_some_and(|tag| !tag.starts_with("!!")) => None,
            _ if body.is_empty() || has_break(body) => None,
            style => Some(Spelling::Scalar {
                text: tag.map_or_else(|| body.into(), |tag| format!("{tag} {body}").into()),
                fits_flow: style != YamlStyle::Scalar(ScalarStyle::Plain) || spell::fits_flow(body),
            }),
        }
    }
}

/// Only for the usual headers, whose meaning does not depend on the lines around the scalar.
fn block_spelling(body: &str, header: &str, value: &str) -> Option<Spelling> {
    let first_line = next_line(body, 0)?;
    let is_usual = matches!(header, "|" | "|-" | ">" | ">-")
        && value.ends_with('\n') != header.ends_with('-')
        && !value.starts_with(['\n', '\t']);
    let indent = indentation(body, first_line).len();
    let lines = body[first_line..].lines().map(|line| line.get(indent..).unwrap_or(""));
    is_usual.then(|| Spelling::BlockScalar {
        header: header.into(),
        lines: Vec::from_iter(lines).join("\n").into(),
    })
}

fn invalid(cause: impl Into<String>) -> DocumentErrorKind {
    DocumentErrorKind::Syntax(cause.into())
}

impl TreeBuilder<'_> {
    fn take(&mut self, event: &Event<'_>, at: Position) -> Result<(), DocumentErrorKind> {
        let origin = self.locator.pass(event);
        match event {
            Event::Scalar(text, style, anchor, tag) => {
                let (is_plain, tag) =
                    (*style == ScalarStyle::Plain, tag.as_deref().map(scalar::tag_name));
                if self.expects_key() {
                    return self.scalar_key(text, is_plain, *anchor, tag.as_deref());
                }
                let (value, annotation) =
                    scalar::resolve(text, is_plain, tag.as_deref()).map_err(invalid)?;
                let tree = self.tree(value, origin, annotation, at);
                self.finish(Measured { tree, bytes: VALUE_BYTES + text.len(), height: 0 }, *anchor)
            }
            Event::SequenceStart(anchor, tag) | Event::MappingStart(anchor, tag) => {
                let is_mapping = matches!(event, Event::MappingStart(..));
                let tag = tag.as_deref().map(scalar::tag_name);
                let annotation =
                    scalar::collection_annotation(tag.as_deref(), is_mapping).map_err(invalid)?;
                self.start(self.tree(Scalar::Null, origin, annotation, at), is_mapping, *anchor)
            }
            Event::SequenceEnd | Event::MappingEnd => self.end(),
            Event::Alias(anchor) => self.alias(*anchor, origin),
            Event::DocumentEnd => {
                self.anchors.clear();
                Ok(())
            }
            _ => Ok(()),
        }
    }

    fn tree(
        &self,
        value: Scalar,
        origin: Option<NodeId>,
        annotation: Option<AnnotationKind>,
        at: Position,
    ) -> Tree {
        let annotation = annotation.map(|kind| {
            let location = TextLocation { name: self.options.name.clone(), position: Some(at) };
            Arc::new(Annotation { kind, location })
        });
        Tree { origin, annotation, ..value.into() }
    }

    fn expects_key(&self) -> bool {
        self.open.last().is_some_and(|open| matches!(open.entries, Entries::Mapping(_, None)))
    }

    /// A member's name is its key's text: `200:` is "200", and `1.0:` stays "1.0".
    fn scalar_key(
        &mut self,
        text: &str,
        is_plain: bool,
        anchor: usize,
        tag: Option<&str>,
    ) -> Result<(), DocumentErrorKind> {
        let key_type = match tag {
            None | Some("!!merge") if is_plain && text == "<<" => {
                return self.set_key(PendingKey::Merge);
            }
            None if is_plain => scalar::key_type(text),
            None | Some("!" | "!!str") => KeyType::String,
            Some(tag) => return Err(tagged_key(tag)),
        };
        if anchor > 0 {
            let (tree, bytes) = (Scalar::string(text).into(), VALUE_BYTES + text.len());
            self.anchors.insert(anchor, Measured { tree, bytes, height: 0 });
        }
        self.set_key(PendingKey::Name(text.into(), key_type))
    }

    fn set_key(&mut self, key: PendingKey) -> Result<(), DocumentErrorKind> {
        let Some(OpenCollection { entries: Entries::Mapping(members, pending), value, .. }) =
            self.open.last_mut()
        else {
            return Ok(());
        };
        if let PendingKey::Name(name, _) = &key {
            if members.get(name).is_some() {
                return Err(invalid(format!(
                    "the key {name:?} is repeated, which YAML does not allow"
                )));
            }
            value.bytes += VALUE_BYTES + name.len();
        }
        *pending = Some(key);
        Ok(())
    }

    fn alias(&mut self, anchor: usize, origin: Option<NodeId>) -> Result<(), DocumentErrorKind> {
        let unfinished = "an alias inside its own anchor, or in another document, has no JSON form";
        let mut value = self.anchors.get(&anchor).ok_or_else(|| invalid(unfinished))?.clone();
        self.alias_bytes = self.alias_bytes.saturating_add(value.bytes);
        self.check(Limit::CopyBytes, self.alias_bytes)?;
        if self.expects_key() {
            return match (value.tree.tag(), value.tree.as_scalar()) {
                (Some(tag), _) => Err(tagged_key(tag)),
                (_, None) => Err(invalid(COLLECTION_KEY)),
                (_, Some(key)) => {
                    self.set_key(PendingKey::Name(key.text().into(), KeyType::String))
                }
            };
        }
        self.alias_targets.extend(origin.zip(value.tree.origin));
        (value.tree.origin, value.tree.is_alias) = (origin, true);
        self.attach(value)
    }

    fn start(
        &mut self,
        tree: Tree,
        is_mapping: bool,
        anchor: usize,
    ) -> Result<(), DocumentErrorKind> {
        if self.expects_key() {
            return Err(invalid(COLLECTION_KEY));
        }
        self.check(Limit::Depth, self.open.len() + 1)?;
        self.open.push(OpenCollection {
            value: Measured { tree, bytes: 2 * VALUE_BYTES, height: 1 },
            entries: match is_mapping {
                true => Entries::Mapping(Members::new(), None),
                false => Entries::Sequence(Vec::new()),
            },
            anchor,
            merge_sources: Vec::new(),
        });
        Ok(())
    }

    fn end(&mut self) -> Result<(), DocumentErrorKind> {
        let Some(OpenCollection { mut value, entries, anchor, merge_sources }) = self.open.pop()
        else {
            return Ok(());
        };
        value.tree.content = match entries {
            Entries::Sequence(mut elements) => {
                elements.shrink_to_fit();
                elements.into()
            }
            Entries::Mapping(mut members, _) => {
                inherit(&mut members, &merge_sources);
                members.shrink_to_fit();
                members.into()
            }
        };
        if !merge_sources.is_empty() {
            self.merge_sources.extend(value.tree.origin.map(|id| (id, merge_sources)));
        }
        self.finish(value, anchor)
    }

    /// The parser numbers anchors from 1, and gives 0 for none.
    fn finish(&mut self, value: Measured, anchor: usize) -> Result<(), DocumentErrorKind> {
        if anchor > 0 {
            self.anchors.insert(anchor, value.clone());
        }
        self.attach(value)
    }

    fn attach(&mut self, value: Measured) -> Result<(), DocumentErrorKind> {
        let Measured { tree, bytes, height } = value;
        self.check(Limit::Depth, self.open.len() + height)?;
        let Some(parent) = self.open.last_mut() else {
            self.roots.push(tree);
            return Ok(());
        };
        parent.value.bytes = parent.value.bytes.saturating_add(bytes);
        parent.value.height = parent.value.height.max(height + 1);
        match &mut parent.entries {
            Entries::Sequence(elements) => elements.push(Child::original(tree)),
            Entries::Mapping(members, pending) => match pending.take() {
                Some(PendingKey::Name(name, key)) => {
                    members.push(name, Child { key, ..Child::original(tree) });
                }
                _ => {
                    tree.origin
                        .into_iter()
                        .for_each(|id| self.locator.nodes[id].is_merge_entry = true);
                    parent.merge_sources.extend(merge_sources(tree)?);
                }
            },
        }
        Ok(())
    }

    fn check(&self, limit: Limit, amount: usize) -> Result<(), DocumentErrorKind> {
        self.options.limits.check(limit, amount).map_err(DocumentErrorKind::Limit)
    }
}

/// Adds each member of `sources` that `members` lacks. Of two sources, the first wins.
pub fn inherit(members: &mut Members<Child>, sources: &[Tree]) {
    for (name, child) in sources.iter().filter_map(Tree::as_object).flat_map(Members::iter) {
        if members.get(name).is_none() {
            let tree = Tree { is_entered: false, ..child.tree.clone() };
            members.push(name.into(), Child { tree, slot: Slot::Inherited, key: child.key });
        }
    }
}

const COLLECTION_KEY: &str = "a key that is a list or a mapping has no JSON form";

fn tagged_key(tag: &str) -> DocumentErrorKind {
    invalid(format!("a key with the tag {tag} has no JSON form"))
}

/// The mappings that the value of a `<<` names.
fn merge_sources(value: Tree) -> Result<Vec<Tree>, DocumentErrorKind> {
    let sources = match &value.content {
        Content::Array(elements) if value.annotation.is_none() => {
            elements.iter().map(|element| element.tree.clone()).collect()
        }
        _ => alloc::vec![value],
    };
    if sources.iter().any(|source| source.as_object().is_none() || source.annotation.is_some()) {
        return Err(invalid("`<<` needs a mapping or a list of them, without a tag"));
    }
    Ok(sources)
}
