//! The methods that change a [`Document`].

use alloc::borrow::Cow;
use alloc::string::ToString;
use alloc::vec::Vec;

use serde_json::Value;

use super::options::ChangeOptions;
use super::plan::{Change, Plan};
#[cfg(any(feature = "yaml", feature = "toml_edit"))]
use crate::document::input::format::Format;
use crate::document::parsed::{Body, Document};
use crate::document::report::error::{DocumentError, DocumentErrorKind};
use crate::document::report::warning::Warning;
#[cfg(any(feature = "yaml", feature = "toml_edit"))]
use crate::document::source::convert::Operands;
use crate::jmap::{PatchObject, PatchObjectOptions};
use crate::node::{NodeMut, tree};
use crate::patch::{Operation, Patch};
use crate::pointer::AsPointer;

/// A JSON Patch for [`Document::apply`]: pass a `&Patch` or a `&Document`.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub enum PatchSource<'a> {
    /// A patch whose values are JSON.
    Patch(&'a Patch),
    /// A document that holds a patch. Its values keep their tags, dates and spelling in a document
    /// of the same format.
    Document(&'a Document),
}

/// A value to write into a [`Document`]: pass a `&Value` or a `&Document`.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub enum ValueSource<'a> {
    /// A JSON value, which takes the style of its new neighbours.
    Value(&'a Value),
    /// A document, whose values keep their tags, dates and spelling in one of the same format.
    Document(&'a Document),
}

impl<'a> From<&'a Patch> for PatchSource<'a> {
    fn from(patch: &'a Patch) -> Self {
        Self::Patch(patch)
    }
}

impl<'a> From<&'a Document> for PatchSource<'a> {
    fn from(patch: &'a Document) -> Self {
        Self::Document(patch)
    }
}

impl<'a> From<&'a Value> for ValueSource<'a> {
    fn from(value: &'a Value) -> Self {
        Self::Value(value)
    }
}

impl<'a> From<&'a Document> for ValueSource<'a> {
    fn from(value: &'a Document) -> Self {
        Self::Document(value)
    }
}

type Changed = Result<Vec<Warning>, DocumentError>;

/// Changes. Each is all or nothing, and returns warnings of what it dropped. Whether the result can
/// be written in the document's format shows in [`to_text`](Self::to_text).
impl Document {
    /// Applies a JSON Patch (RFC 6902).
    ///
    /// ```
    /// # #[cfg(feature = "yaml")] {
    /// use typed_json_pointer::document::{Document, Format};
    ///
    /// let mut stack = Document::parse("Bucket: !Ref old\n", Format::Yaml)?;
    /// let patch = Document::parse("- {op: add, path: /Bucket, value: !Ref new}", Format::Yaml)?;
    /// stack.apply(&patch)?;
    /// assert_eq!(stack.to_text()?, "Bucket: !Ref new\n");
    /// # }
    /// # Ok::<(), typed_json_pointer::document::DocumentError>(())
    /// ```
    ///
    /// # Errors
    ///
    /// An operation fails. A document that is given as the patch holds none, or has a value that
    /// this document's format lacks.
    pub fn apply<'a>(
        &mut self,
        patch: impl Into<PatchSource<'a>>,
    ) -> Result<Vec<Warning>, DocumentError> {
        self.apply_with(patch, &ChangeOptions::new())
    }

    /// [`apply`](Self::apply) with options.
    ///
    /// # Errors
    ///
    /// As `apply`, less what the options allow.
    pub fn apply_with<'a>(
        &mut self,
        patch: impl Into<PatchSource<'a>>,
        options: &ChangeOptions,
    ) -> Result<Vec<Warning>, DocumentError> {
        let patch = match patch.into() {
            PatchSource::Patch(patch) => Cow::Borrowed(patch),
            PatchSource::Document(holder) => match &holder.body {
                Body::Json(_) => Cow::Owned(holder.decode_patch(holder.to_value()?)?),
                #[cfg(any(feature = "yaml", feature = "toml_edit"))]
                Body::Tree(source) => {
                    let (operations, values) = source.split_patch()?;
                    let patch = holder.decode_patch(operations)?;
                    let used = patch.iter().zip(values).filter(|(own, _)| own.value().is_some());
                    let operands = Operands::new(source, used.filter_map(|(_, value)| value));
                    return self.change_with_trees(Change::Patch(&patch), &operands, options);
                }
            },
        };
        let values = Vec::from_iter(patch.iter().filter_map(Operation::value));
        self.change_with_values(Change::Patch(&patch), &values, options)
    }

    /// Merges an overlay into the document, as a JSON Merge Patch (RFC 7396).
    ///
    /// An overlay that [is empty](Self::is_empty) changes nothing. A value with a YAML tag replaces
    /// its target whole.
    ///
    /// ```
    /// # #[cfg(feature = "toml_edit")] {
    /// use typed_json_pointer::document::{Document, Format};
    ///
    /// let mut config = Document::parse("[site]\nname = 'a' # ours\n", Format::Toml)?;
    /// config.merge(&Document::parse("site.since = 2020-01-01", Format::Toml)?)?;
    /// assert_eq!(config.to_text()?, "[site]\nname = 'a' # ours\nsince = 2020-01-01\n");
    /// # }
    /// # Ok::<(), typed_json_pointer::document::DocumentError>(())
    /// ```
    ///
    /// # Errors
    ///
    /// The overlay is a single YAML scalar, has a typo such as `replicas:3` that would replace a
    /// mapping or a list, is too deep, or has a value that this document's format lacks.
    pub fn merge<'a>(
        &mut self,
        overlay: impl Into<ValueSource<'a>>,
    ) -> Result<Vec<Warning>, DocumentError> {
        self.merge_with(overlay, &ChangeOptions::new())
    }

    /// [`merge`](Self::merge) with options.
    ///
    /// # Errors
    ///
    /// As `merge`, or one of the places to merge at does not exist.
    pub fn merge_with<'a>(
        &mut self,
        overlay: impl Into<ValueSource<'a>>,
        options: &ChangeOptions,
    ) -> Result<Vec<Warning>, DocumentError> {
        let overlay = overlay.into();
        match overlay {
            ValueSource::Document(overlay) if overlay.is_empty() => Ok(Vec::new()),
            ValueSource::Document(overlay) if overlay.is_yaml_scalar() => {
                Err(overlay.error(DocumentErrorKind::ScalarOverlay))
            }
            #[cfg(feature = "yaml")]
            ValueSource::Document(Self { body: Body::Tree(source), name, .. }) => {
                super::typos::check(source, &options.bases, &|| Ok(self.as_tree()?.root.clone()))
                    .map_err(|error| error.in_document(name))?;
                self.change(Change::Merge, overlay, options)
            }
            _ => self.change(Change::Merge, overlay, options),
        }
    }

    /// Overwrites an existing value, or appends at a final `-`, as [`Pointer::set`] does.
    ///
    /// ```
    /// use typed_json_pointer::document::{Document, Format};
    /// use typed_json_pointer::pointer;
    ///
    /// let mut config = Document::parse("{\"port\": 80 /* for now */}", Format::Jsonc)?;
    /// config.set(pointer!("/port"), &serde_json::json!(443))?;
    /// assert_eq!(config.to_text()?, "{\"port\": 443 /* for now */}");
    /// # Ok::<(), typed_json_pointer::document::DocumentError>(())
    /// ```
    ///
    /// # Errors
    ///
    /// The target does not exist, or the value is too deep or has no form in this format.
    ///
    /// [`Pointer::set`]: crate::Pointer::set
    pub fn set<'a>(
        &mut self,
        pointer: impl AsPointer,
        value: impl Into<ValueSource<'a>>,
    ) -> Result<Vec<Warning>, DocumentError> {
        self.set_with(pointer, value, &ChangeOptions::new())
    }

    /// [`set`](Self::set) with options.
    ///
    /// # Errors
    ///
    /// As `set`, less what the options allow.
    pub fn set_with<'a>(
        &mut self,
        pointer: impl AsPointer,
        value: impl Into<ValueSource<'a>>,
        options: &ChangeOptions,
    ) -> Result<Vec<Warning>, DocumentError> {
        self.change(Change::Set(pointer.as_ref()), value.into(), options)
    }

    /// Applies a JMAP [`PatchObject`], which is given as an object. `null` removes. `into_arrays`
    /// is [`PatchObjectOptions::into_arrays`].
    ///
    /// ```
    /// use serde_json::json;
    /// use typed_json_pointer::document::{ChangeOptions, Document, Format};
    ///
    /// let mut email = Document::parse(r#"{"keywords": {"$draft": true}}"#, Format::Json)?;
    /// email.apply_patch_object(&json!({"keywords/$draft": null}), false, &ChangeOptions::new())?;
    /// assert_eq!(email.to_text()?, r#"{"keywords": {}}"#);
    /// # Ok::<(), typed_json_pointer::document::DocumentError>(())
    /// ```
    ///
    /// # Errors
    ///
    /// The patch is not an object, or breaks a rule of [`PatchObject::apply`].
    #[doc(hidden)] // For the command only.
    pub fn apply_patch_object<'a>(
        &mut self,
        patch: impl Into<ValueSource<'a>>,
        into_arrays: bool,
        options: &ChangeOptions,
    ) -> Result<Vec<Warning>, DocumentError> {
        let patch = patch.into();
        let (entries, name) = match patch {
            ValueSource::Value(value) => (tree::duplicate(value), &None),
            ValueSource::Document(holder) => (holder.to_value_lossy()?, &holder.name),
        };
        let Value::Object(entries) = entries else {
            entries.discard();
            let cause = "a PatchObject must be an object, with pointers for keys".into();
            let error = DocumentError::from(DocumentErrorKind::InvalidPatch(cause));
            return Err(error.in_document(name));
        };
        // The rules of RFC 8620 are written once, for a `Value`, so they are checked on one.
        let (entries, mut trial) = (PatchObject::from(entries), self.to_value_lossy()?);
        let limits = options.edit_options(self.limits, self.max_depth).limits;
        let rules = PatchObjectOptions::new().into_arrays(into_arrays).limits(limits);
        for base in &options.bases {
            let record = base.get_mut(&mut trial).map_err(DocumentErrorKind::Eval)?;
            entries.apply_with(record, &rules).map_err(DocumentErrorKind::PatchObject)?;
        }
        self.change(Change::PatchObject, patch, options)
    }

    fn decode_patch(&self, operations: Value) -> Result<Patch, DocumentError> {
        serde_json::from_value(operations)
            .map_err(|error| self.error(DocumentErrorKind::InvalidPatch(error.to_string())))
    }

    fn is_yaml_scalar(&self) -> bool {
        match &self.body {
            Body::Json(_) => false,
            #[cfg(any(feature = "yaml", feature = "toml_edit"))]
            Body::Tree(source) => source.root.as_scalar().is_some() && self.format == Format::Yaml,
        }
    }

    /// Makes a change that has a single operand.
    fn change(
        &mut self,
        change: Change<'_>,
        operand: ValueSource<'_>,
        options: &ChangeOptions,
    ) -> Changed {
        match operand {
            ValueSource::Value(value) => self.change_with_values(change, &[value], options),
            ValueSource::Document(holder) => match &holder.body {
                Body::Json(_) => self.change_with_values(change, &[&holder.to_value()?], options),
                #[cfg(any(feature = "yaml", feature = "toml_edit"))]
                Body::Tree(source) => {
                    self.change_with_trees(change, &Operands::new(source, [&source.root]), options)
                }
            },
        }
    }

    fn change_with_values(
        &mut self,
        change: Change<'_>,
        values: &[&Value],
        options: &ChangeOptions,
    ) -> Changed {
        let edit_options = options.edit_options(self.limits, self.max_depth);
        match &mut self.body {
            Body::Json(text) => {
                text.run(&Plan::new(change, values, &options.bases, edit_options)?)?;
                Ok(Vec::new())
            }
            #[cfg(any(feature = "yaml", feature = "toml_edit"))]
            Body::Tree(target) => {
                let trees = Operands::from_values(values, self.max_depth)?;
                target.change(change, &trees, Format::Json, options, edit_options)
            }
        }
    }

    #[cfg(any(feature = "yaml", feature = "toml_edit"))]
    fn change_with_trees(
        &mut self,
        change: Change<'_>,
        operands: &Operands<'_>,
        options: &ChangeOptions,
    ) -> Changed {
        let mut warnings = operands.warnings_for(self.format);
        warnings.extend(match &mut self.body {
            Body::Json(_) => {
                let values = operands.to_values()?;
                self.change_with_values(change, &Vec::from_iter(&values), options)?
            }
            Body::Tree(target) => {
                let (trees, edit_options) = (
                    operands.to_trees(self.format)?,
                    options.edit_options(self.limits, self.max_depth),
                );
                target.change(change, &trees, operands.format(), options, edit_options)?
            }
        });
        Ok(warnings)
    }
}
