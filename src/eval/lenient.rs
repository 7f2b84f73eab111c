use super::{EvalError, Found, walk};
use crate::node::{Node, NodeKind};
use crate::pointer::{Kind, Navigable, Pointer};
use crate::token::raw;

/// For which missing values [`Pointer::get_with`] returns `None` instead of an error.
#[derive(Clone, Debug, Default)]
pub struct EvalOptions {
    lenient_arrays: bool,
    lenient_objects: bool,
}

impl EvalOptions {
    /// Every missing value is an error.
    pub const fn new() -> Self {
        Self { lenient_arrays: false, lenient_objects: false }
    }

    /// Allows the last token to name no element of an array.
    #[must_use]
    pub const fn lenient_arrays(mut self, lenient: bool) -> Self {
        self.lenient_arrays = lenient;
        self
    }

    /// Allows the last token to name no member of an object.
    #[must_use]
    pub const fn lenient_objects(mut self, lenient: bool) -> Self {
        self.lenient_objects = lenient;
        self
    }
}

impl<K: Kind> Pointer<K> {
    /// [`get`](Self::get), with `None` for the missing values that `options` allow.
    ///
    /// ```
    /// # use {serde_json::json, typed_json_pointer::{EvalOptions, pointer}};
    /// let (doc, options) = (json!({"a": {}}), EvalOptions::new().lenient_objects(true));
    /// assert_eq!(pointer!("/a/b").get_with(&doc, &options), Ok(None));
    /// assert!(pointer!("/a/b/c").get_with(&doc, &options).is_err());
    /// ```
    ///
    /// # Errors
    ///
    /// Any other token cannot be followed. A token after a missing value gives
    /// [`WrongType`](crate::EvalErrorKind::WrongType).
    pub fn get_with<'a, N: Node + ?Sized>(
        &self,
        doc: &'a N,
        options: &EvalOptions,
    ) -> Result<Option<&'a N>, EvalError>
    where
        K: Navigable,
    {
        let (node, rest) = walk::reach(doc, self.as_str());
        let Some((_, after)) = raw::split_first(rest) else { return Ok(Some(node)) };
        let is_allowed = match node.kind() {
            NodeKind::Array => options.lenient_arrays,
            NodeKind::Object => options.lenient_objects,
            _ => false,
        };
        match (is_allowed, after) {
            (true, "") => Ok(None),
            (true, _) => {
                Err(EvalError::new(self.as_str(), after, Found::nothing(node.tree_name())))
            }
            (false, _) => Err(walk::explain(doc, self.as_str())),
        }
    }
}
