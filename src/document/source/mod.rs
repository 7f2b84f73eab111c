//! A YAML or TOML document: its tree, together with the text that the tree was read from.
//!
//! This file picks the reader and the writer of the format. `editor` runs a change on the tree,
//! with `reuse` to keep what an overwritten value has in common with the new one. `convert` takes
//! values out of one document so that they can be written into another.

pub(super) mod convert;
mod editor;
mod reuse;

use alloc::string::String;
use alloc::sync::Arc;
use alloc::vec::Vec;

use editor::TreeEditor;
use serde_json::Value;

use super::change::options::ChangeOptions;
use super::change::plan::{Change, Plan};
use super::input::format::Format;
use super::input::options::ParseOptions;
use super::layout::mixed_breaks;
use super::report::error::{DocumentError, DocumentErrorKind};
use super::report::position::Position;
use super::report::warning::Warning;
#[cfg(feature = "toml_edit")]
use super::toml;
use super::tree::{Content, NodeId, Spelling, Tree};
#[cfg(feature = "yaml")]
use super::yaml;
use crate::edit::EditOptions;
use crate::node::{Node, NodeKind};
use crate::pointer::Pointer;

#[derive(Clone)]
pub(super) struct SourceTree {
    /// The document with all changes so far.
    pub root: Tree,
    source: Arc<Source>,
}

struct Source {
    text: String,
    syntax: Syntax,
}

/// What the format's reader found out about the text.
enum Syntax {
    #[cfg(feature = "yaml")]
    Yaml(yaml::edit::YamlFile),
    #[cfg(feature = "toml_edit")]
    Toml(super::tree::NodeTable<toml::read::TomlNode>),
}

impl SourceTree {
    #[cfg(feature = "yaml")]
    pub fn parse_yaml(text: String, options: &ParseOptions) -> Result<Self, DocumentError> {
        check_length(&text)?;
        let file = yaml::edit::YamlFile::parse(&text, options)?;
        let root = file.root();
        Ok(Self { root, source: Arc::new(Source { text, syntax: Syntax::Yaml(file) }) })
    }

    /// A YAML document that has no text yet. Nothing in `root` may have an origin.
    #[cfg(feature = "yaml")]
    pub fn new_yaml(root: Tree) -> Self {
        let syntax = Syntax::Yaml(yaml::edit::YamlFile::empty());
        Self { root, source: Arc::new(Source { text: String::new(), syntax }) }
    }

    #[cfg(feature = "toml_edit")]
    pub fn parse_toml(text: String, options: &ParseOptions) -> Result<Self, DocumentError> {
        check_length(&text)?;
        let (root, nodes) = toml::read::parse(&text, options)?;
        Ok(Self { root, source: Arc::new(Source { text, syntax: Syntax::Toml(nodes) }) })
    }

    pub fn format(&self) -> Format {
        match self.source.syntax {
            #[cfg(feature = "yaml")]
            Syntax::Yaml(_) => Format::Yaml,
            #[cfg(feature = "toml_edit")]
            Syntax::Toml(_) => Format::Toml,
        }
    }

    pub fn is_empty(&self) -> bool {
        let is_empty_table = self.root.kind() == NodeKind::Object && self.root.child_count() == 0;
        self.root.is_blank() || (self.format() == Format::Toml && is_empty_table)
    }

    pub fn positions(&self, pointers: &[Pointer]) -> Vec<Option<Position>> {
        let offset = |pointer: &Pointer| {
            let id = pointer.find(&self.root)?.origin?;
            match &self.source.syntax {
                #[cfg(feature = "yaml")]
                Syntax::Yaml(file) => Some(file.stream.nodes[id].start),
                #[cfg(feature = "toml_edit")]
                Syntax::Toml(nodes) => toml::read::offset(nodes, id),
            }
        };
        Position::of_each(&self.source.text, &Vec::from_iter(pointers.iter().map(offset)))
    }

    /// The node that `tree` was read from, with the text that its offsets refer to.
    #[cfg(feature = "yaml")]
    pub fn yaml_node(&self, tree: &Tree) -> Option<(&yaml::locate::YamlNode, &str)> {
        match &self.source.syntax {
            Syntax::Yaml(file) => Some((&file.stream.nodes[tree.origin?], &self.source.text)),
            #[cfg(feature = "toml_edit")]
            Syntax::Toml(_) => None,
        }
    }

    /// Makes a change whose `operands` were written in `operand_format`.
    pub fn change(
        &mut self,
        change: Change<'_>,
        operands: &[Tree],
        operand_format: Format,
        options: &ChangeOptions,
        edit_options: EditOptions,
    ) -> Result<Vec<Warning>, DocumentError> {
        let plan = Plan::new(change, &Vec::from_iter(operands), &options.bases, edit_options)?;
        let mut editor = TreeEditor {
            root: self.root.clone(),
            options: &plan.options,
            is_from_yaml_to_yaml: (operand_format, self.format()) == (Format::Yaml, Format::Yaml),
            warns_of_dropped_types: operand_format == Format::Json
                || !matches!(change, Change::Patch(_)),
            warnings: Vec::new(),
        };
        plan.run(&mut editor).map_err(DocumentError::of_change)?;
        self.root = match &self.source.syntax {
            #[cfg(feature = "yaml")]
            Syntax::Yaml(file) => {
                let limits = &plan.options.limits;
                yaml::aliases::update(editor.root, &file.stream, options.follow_aliases, limits)
                    .map_err(DocumentErrorKind::Limit)?
            }
            #[cfg(feature = "toml_edit")]
            Syntax::Toml(_) => editor.root,
        };
        Ok(editor.warnings)
    }

    pub fn to_text(&self) -> Result<String, DocumentError> {
        let text = &self.source.text;
        let new = match &self.source.syntax {
            #[cfg(feature = "yaml")]
            Syntax::Yaml(file) => file.rewrite(text, &self.root)?,
            #[cfg(feature = "toml_edit")]
            Syntax::Toml(_) => {
                toml::edit::rewrite(text, &self.root).map_err(DocumentErrorKind::Unwritable)?
            }
        };
        Ok(mixed_breaks::restored(text, &new).unwrap_or(new))
    }

    /// Reads the document as a JSON Patch. Returns its JSON with `null` for each `value`, and the
    /// `value` of each operation.
    pub fn split_patch(&self) -> Result<(Value, Vec<Option<&Tree>>), DocumentError> {
        let mut skeleton = self.root.clone();
        for operation in skeleton.as_array_mut().into_iter().flatten() {
            if let Some(value) = operation.tree.as_object_mut().and_then(|op| op.get_mut("value")) {
                value.tree = Tree::from_json(&Value::Null);
            }
        }
        let values = self.root.children().map(|(_, operation)| operation.tree.member("value"));
        Ok((skeleton.to_value()?, values.collect()))
    }

    /// How the text spells `tree`, which is a part of this document.
    fn spelling_of(&self, tree: &Tree) -> Option<Arc<Spelling>> {
        let Some(id) = tree.origin else { return tree.spelling.clone() };
        let is_empty = !matches!(tree.content, Content::Scalar(_)) && tree.child_count() == 0;
        let spelling = match &self.source.syntax {
            // The style of an empty collection says nothing about how a full one should look.
            _ if is_empty => None,
            #[cfg(feature = "yaml")]
            Syntax::Yaml(file) => file.stream.spelling(&self.source.text, id, tree),
            #[cfg(feature = "toml_edit")]
            Syntax::Toml(nodes) => nodes[id].spelling(&self.source.text),
        };
        spelling.map(Arc::new)
    }
}

fn check_length(text: &str) -> Result<(), DocumentErrorKind> {
    if text.len() > NodeId::MAX_TEXT_BYTES {
        return Err(DocumentErrorKind::Syntax("YAML and TOML are read up to 2 GiB".into()));
    }
    Ok(())
}
