use crate::limits::Limits;

/// Leniencies and limits for edits and patches. The default is RFC 6902 to the letter.
///
/// ```
/// use serde_json::json;
/// use typed_json_pointer::{EditOptions, pointer};
///
/// let mut doc = json!({});
/// let options = EditOptions::new().create_parents(true);
/// pointer!("/user/tags/-").set_with(&mut doc, json!("new"), &options)?;
/// assert_eq!(doc, json!({"user": {"tags": ["new"]}}));
/// # Ok::<(), typed_json_pointer::EditError>(())
/// ```
#[derive(Clone, Debug, Default)]
pub struct EditOptions {
    pub(crate) create_parents: bool,
    pub(crate) ignore_missing: bool,
    pub(crate) limits: Limits,
}

impl EditOptions {
    /// No leniency, and the default limits.
    pub const fn new() -> Self {
        Self { create_parents: false, ignore_missing: false, limits: Limits::new() }
    }

    /// Lets `add`, `set`, move and copy create the missing parents of their target.
    ///
    /// A new parent is an array if the token after it is `0` or a final `-`, and an object
    /// otherwise. No existing value is overwritten to make a parent, and no array is padded.
    #[must_use]
    pub const fn create_parents(mut self, create: bool) -> Self {
        self.create_parents = create;
        self
    }

    /// Lets `remove` do nothing when its pointer names nothing.
    #[must_use]
    pub const fn ignore_missing(mut self, ignore: bool) -> Self {
        self.ignore_missing = ignore;
        self
    }

    /// Sets the limits. Edits obey [`Depth`](crate::Limit::Depth) and
    /// [`CopyBytes`](crate::Limit::CopyBytes).
    #[must_use]
    pub const fn limits(mut self, limits: Limits) -> Self {
        self.limits = limits;
        self
    }
}
