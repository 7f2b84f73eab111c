/// Options for [`TypedPatchBuilder::build_against_with`](crate::TypedPatchBuilder::build_against_with).
///
/// ```
/// use serde_json::json;
/// use typed_json_pointer::{BuildOptions, Patch, path};
///
/// type Lists = std::collections::BTreeMap<String, Vec<u8>>;
///
/// let patch = Patch::builder_for::<Lists>()
///     .add(path!(Lists, ["a"][-]), 1)
///     .build_against_with(&Lists::new(), &BuildOptions::new().guard_parents(true))?;
/// assert_eq!(json!(patch), json!([
///     {"op": "test", "path": "/a", "value": null},
///     {"op": "add", "path": "/a", "value": []},
///     {"op": "add", "path": "/a/-", "value": 1},
/// ]));
/// # Ok::<(), typed_json_pointer::TypedError>(())
/// ```
#[derive(Clone, Debug, Default)]
pub struct BuildOptions {
    pub(super) guard_parents: bool,
}

impl BuildOptions {
    /// The defaults, which give a patch that any implementation of RFC 6902 applies.
    pub fn new() -> Self {
        Self::default()
    }

    /// Puts a `test` for `null` before each parent that the builder adds, and accepts your own `test`
    /// for `None` where the member is missing.
    ///
    /// Use it for a patch that is built from a cached copy and sent to Kubernetes. If someone else has
    /// created the parent in the meantime, the patch then fails instead of erasing their content.
    ///
    /// Kubernetes passes such a test when the member is missing. RFC 6902 does not, and neither does
    /// [`Patch::apply`](crate::Patch::apply), so this is off by default.
    #[must_use]
    pub fn guard_parents(mut self, guard: bool) -> Self {
        self.guard_parents = guard;
        self
    }
}
