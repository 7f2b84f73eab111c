//! A document, or a part of it, as a new YAML document.

use alloc::borrow::Cow;
use alloc::string::String;
use alloc::vec::Vec;

use crate::document::input::format::Format;
use crate::document::parsed::{Body, Document};
use crate::document::report::error::{DocumentError, DocumentErrorKind};
use crate::document::source::SourceTree;
use crate::document::source::convert::Purpose;
use crate::document::tree::{Child, Tree};
use crate::limits::{Limits, MAX_RECURSION};
use crate::pointer::Pointer;

/// Reading values with their tags and types. These need the feature `yaml`, because YAML is the one
/// format that can hold every value of the others.
impl Document {
    /// The value at `pointer`, as a new YAML document without comments. It keeps its tags, its
    /// dates and spellings such as `yes`.
    ///
    /// ```
    /// use typed_json_pointer::document::{Document, Format};
    /// use typed_json_pointer::pointer;
    ///
    /// let stack = Document::parse("a: {b: !Ref c, on: yes}", Format::Yaml)?;
    /// assert_eq!(stack.get(&pointer!("/a"))?.to_text()?, "b: !Ref c\non: yes\n");
    /// # Ok::<(), typed_json_pointer::document::DocumentError>(())
    /// ```
    ///
    /// # Errors
    ///
    /// There is no such value.
    pub fn get(&self, pointer: &Pointer) -> Result<Self, DocumentError> {
        Ok(Self::new_yaml(export(&*self.as_tree()?, pointer)?))
    }

    /// As [`get`](Self::get), an array of the values at `pointers`.
    ///
    /// # Errors
    ///
    /// One of the values does not exist.
    #[doc(hidden)] // For the command only.
    pub fn get_all(&self, pointers: &[Pointer]) -> Result<Self, DocumentError> {
        let source = self.as_tree()?;
        let values = pointers.iter().map(|pointer| export(&source, pointer).map(Child::new));
        Ok(Self::new_yaml(Tree::array(values.collect::<Result<Vec<_>, _>>()?)))
    }

    /// The whole content written anew as YAML, without comments and with aliases expanded.
    ///
    /// ```
    /// use typed_json_pointer::document::{Document, Format};
    ///
    /// let json = Document::parse(r#"{"a": ["no"]}"#, Format::Json)?;
    /// assert_eq!(json.to_yaml()?, "a:\n  - \"no\"\n");
    /// # Ok::<(), typed_json_pointer::document::DocumentError>(())
    /// ```
    ///
    /// # Errors
    ///
    /// As [`to_value_lossy`](Self::to_value_lossy).
    pub fn to_yaml(&self) -> Result<String, DocumentError> {
        self.get(&Pointer::root())?.to_text()
    }

    pub(super) fn new_yaml(root: Tree) -> Self {
        Self {
            format: Format::Yaml,
            limits: Limits::new(),
            max_depth: MAX_RECURSION,
            name: None,
            has_byte_order_mark: false,
            body: Body::Tree(SourceTree::new_yaml(root)),
        }
    }

    /// The document's tree. JSON has none, so one is built.
    pub(in crate::document) fn as_tree(&self) -> Result<Cow<'_, SourceTree>, DocumentError> {
        Ok(match &self.body {
            Body::Json(_) => Cow::Owned(SourceTree::new_yaml(Tree::from_json(&self.to_value()?))),
            Body::Tree(tree) => Cow::Borrowed(tree),
        })
    }
}

fn export(source: &SourceTree, pointer: &Pointer) -> Result<Tree, DocumentError> {
    source.export(pointer.get(&source.root).map_err(DocumentErrorKind::Eval)?, Purpose::Print)
}
