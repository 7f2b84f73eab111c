use alloc::format;
use alloc::string::{String, ToString};
use alloc::vec::Vec;
use core::fmt;
use core::hash::BuildHasher;
use std::collections::HashMap;
use std::hash::RandomState;
use std::io::{self, Write};

use serde::Serialize;
use serde_json::ser::Formatter;
use serde_json::{Serializer, Value};

use crate::document::parsed::{Body, Document};
use crate::document::report::error::DocumentError;
use crate::document::source::SourceTree;
use crate::document::source::convert::{Operands, Purpose};
use crate::document::tree::scalar::Scalar;
use crate::document::tree::{Child, Content, Tree};
use crate::document::yaml::print;
use crate::document::yaml::spell::{self, Quotes, YamlContext};
use crate::limits::MAX_RECURSION;

/// Carries what JSON lacks through code that works on a `Value`, such as `$ref` bundling.
///
/// [`to_value`](Self::to_value) puts a unique string in place of each value that has a YAML tag, is
/// not finite, or is a number such as `0644`. [`restore`](Self::restore) puts the values back.
///
/// ```
/// use typed_json_pointer::document::{Document, Format, Placeholders};
///
/// let mut placeholders = Placeholders::new();
/// let value = placeholders.to_value(&Document::parse("a: !Ref b", Format::Yaml)?)?;
/// let result = serde_json::json!([value["a"]]);
/// assert_eq!(placeholders.restore(&result)?.to_text()?, "- !Ref b\n");
/// # Ok::<(), typed_json_pointer::document::DocumentError>(())
/// ```
#[doc(hidden)] // For the command only.
#[derive(Clone)]
pub struct Placeholders {
    /// What each placeholder starts with. An index into `originals` follows.
    prefix: String,
    originals: Vec<Tree>,
    /// Equal values get the same placeholder, so that they still compare as equal.
    index_by_yaml: HashMap<String, usize>,
}

/// Which values get a placeholder, besides those that have no JSON form.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Replaced {
    NothingElse,
    /// Numbers such as `0644`. Each gets its own placeholder, so that a warning has its position.
    LeadingZeros,
    /// Every value whose type or digits JSON would lose, such as a date or a plain `yes`.
    AllLosses,
}

impl Placeholders {
    /// An empty table. Its strings are random, so no input holds one by accident or by design.
    pub fn new() -> Self {
        // A message can show a placeholder, as for `$ref: !Sub x`, so it says what it stands for.
        let random = RandomState::new().hash_one(0);
        Self::with_prefix(format!("placeholder for a YAML tag or number {random:016x} "))
    }

    /// A fixed prefix is safe if all input passes through [`encode`](Self::encode).
    pub(super) fn with_prefix(prefix: String) -> Self {
        Self { prefix, originals: Vec::new(), index_by_yaml: HashMap::new() }
    }

    /// Whether no value has needed a placeholder so far.
    pub fn is_empty(&self) -> bool {
        self.originals.is_empty()
    }

    /// The content of `document` as JSON with placeholders.
    ///
    /// # Errors
    ///
    /// As [`Document::to_value_lossy`].
    pub fn to_value(&mut self, document: &Document) -> Result<Value, DocumentError> {
        match &document.body {
            Body::Json(_) => document.to_value(),
            Body::Tree(source) => self.encode(source, Replaced::LeadingZeros),
        }
    }

    /// `value` as a new YAML document, with the original in place of each placeholder.
    ///
    /// # Errors
    ///
    /// `value` is nested more than 256 deep.
    pub fn restore(&self, value: &Value) -> Result<Document, DocumentError> {
        self.put_back(&Operands::from_values(&[value], MAX_RECURSION)?[0]).map(Document::new_yaml)
    }

    /// The originals of the placeholders that occur in `value`, as an array. Its
    /// [`to_value`](Document::to_value) tells whether `value` has a JSON form. `value` is streamed,
    /// so it may be larger than memory, as a `$ref` expansion can be.
    pub fn find_in(&self, value: &impl Serialize) -> Document {
        let mut is_found = alloc::vec![false; self.originals.len()];
        if !self.is_empty() {
            let search = PlaceholderSearch { placeholders: self, is_found: &mut is_found };
            // A value that cannot be serialized fails again when it is written, and is reported then.
            let _ = value.serialize(&mut Serializer::with_formatter(io::sink(), search));
        }
        let found = self.originals.iter().zip(is_found).filter(|(_, is_found)| *is_found);
        Document::new_yaml(Tree::array(found.map(|(original, _)| Child::new(original.clone()))))
    }

    /// Streams `value` as YAML, with the original in place of each placeholder. Every other value is
    /// written so that YAML 1.1 and 1.2 read it alike.
    ///
    /// ```
    /// use typed_json_pointer::document::Placeholders;
    ///
    /// let mut yaml = Vec::new();
    /// Placeholders::new().write_yaml(&mut yaml, &serde_json::json!({"a": ["no", 1]}))?;
    /// assert_eq!(yaml, b"a:\n  - \"no\"\n  - 1\n");
    /// # Ok::<(), std::io::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// `value` cannot be serialized as JSON, or writing fails.
    pub fn write_yaml(&self, output: impl Write, value: &impl Serialize) -> io::Result<()> {
        print::write(output, value, &|text| {
            let original = &self.originals[self.index_of(text)?];
            Some(spell::inline(original, Quotes::None, YamlContext::Block, &spell::canonical))
        })
    }

    fn index_of(&self, text: &str) -> Option<usize> {
        text.strip_prefix(&self.prefix)?.parse().ok().filter(|&index| index < self.originals.len())
    }

    pub(super) fn encode(
        &mut self,
        source: &SourceTree,
        replaced: Replaced,
    ) -> Result<Value, DocumentError> {
        let mut failure = None;
        let value = source.root.to_value_with(&mut |node| {
            if !self.needs_placeholder(node, replaced) {
                return None;
            }
            let placeholder = self.intern(source, node, replaced);
            placeholder.map_err(|error| failure = Some(error)).ok()
        });
        failure.map_or(Ok(value), Err)
    }

    fn needs_placeholder(&self, node: &Tree, replaced: Replaced) -> bool {
        let loses_digits = || match node.as_scalar() {
            Some(number @ Scalar::Number(json)) => *format!("{}", number.to_json()) != **json,
            _ => false,
        };
        node.non_json_annotation().is_some()
            || node.as_str().is_some_and(|text| text.starts_with(&self.prefix))
            || match replaced {
                Replaced::NothingElse => false,
                Replaced::LeadingZeros => node.has_leading_zero(),
                Replaced::AllLosses => node.annotation.is_some() || loses_digits(),
            }
    }

    fn intern(
        &mut self,
        source: &SourceTree,
        node: &Tree,
        replaced: Replaced,
    ) -> Result<Value, DocumentError> {
        // In a diff, the order of members does not count. Elsewhere the original is printed.
        let mut identity = match replaced {
            Replaced::LeadingZeros => spell::canonical(node),
            _ => spell::canonical(&with_sorted_members(node)),
        };
        if replaced == Replaced::LeadingZeros && node.has_leading_zero() {
            identity.extend(node.annotation.iter().map(|own| own.location.to_string()));
        }
        let index = *self.index_by_yaml.entry(identity).or_insert(self.originals.len());
        if index == self.originals.len() {
            self.originals.push(source.export(node, Purpose::Print)?);
        }
        Ok(format!("{}{index}", self.prefix).into())
    }

    /// `tree`, with the original in place of each placeholder.
    pub(super) fn put_back(&self, tree: &Tree) -> Result<Tree, DocumentError> {
        if let Some(index) = tree.as_str().and_then(|text| self.index_of(text)) {
            return Ok(self.originals[index].clone());
        }
        tree.map_children(&mut |child| self.put_back(&child.tree).map(Child::new)).map(Tree::from)
    }
}

fn with_sorted_members(tree: &Tree) -> Tree {
    let sorted = |child: &Child| Child { tree: with_sorted_members(&child.tree), ..*child };
    let content = match &tree.content {
        Content::Scalar(_) => return tree.clone(),
        Content::Array(elements) => Tree::array(elements.iter().map(sorted)),
        Content::Object(members) => {
            let mut members = Vec::from_iter(members.iter());
            members.sort_unstable_by_key(|(name, _)| *name);
            Tree::object(members.into_iter().map(|(name, child)| (name, sorted(child))))
        }
    };
    Tree { annotation: tree.annotation.clone(), ..content }
}

/// Looks at each string that is serialized. A placeholder has no escape, so it comes in one fragment.
struct PlaceholderSearch<'a> {
    placeholders: &'a Placeholders,
    is_found: &'a mut [bool],
}

impl Formatter for PlaceholderSearch<'_> {
    fn write_string_fragment<W: Write + ?Sized>(
        &mut self,
        _: &mut W,
        text: &str,
    ) -> io::Result<()> {
        self.placeholders.index_of(text).into_iter().for_each(|index| self.is_found[index] = true);
        Ok(())
    }
}

impl Default for Placeholders {
    fn default() -> Self {
        Self::new()
    }
}

impl fmt::Debug for Placeholders {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Placeholders").field("len", &self.originals.len()).finish_non_exhaustive()
    }
}
