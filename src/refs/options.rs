use super::dialect::Dialect;
use crate::limits::{Limit, LimitError, Limits, MAX_RECURSION};

/// How a [`Registry`](super::Registry) reads references.
#[derive(Clone, Debug, Default)]
pub struct RefOptions {
    pub(crate) dialect: Option<Dialect>,
    pub(crate) strict: bool,
    pub(crate) through_refs: bool,
    pub(crate) refs_in_examples: bool,
    pub(crate) keep_remote: bool,
    pub(crate) named_targets: bool,
    pub(crate) prune: bool,
    pub(crate) limits: Limits,
}

impl RefOptions {
    /// Dialects are detected, URIs are read leniently, and the limits are the default ones.
    pub fn new() -> Self {
        Self::default()
    }

    /// Sets the dialect of each document that you insert or load, whatever it declares.
    /// A document that is [registered](super::Registry::register), or loaded because another
    /// refers to it, still keeps its own declaration.
    #[must_use]
    pub fn dialect(mut self, dialect: Dialect) -> Self {
        self.dialect = Some(dialect);
        self
    }

    /// Refuses characters that RFC 3986 forbids. By default, raw spaces, braces and the like are
    /// taken as they stand, since generated schemas are full of them.
    #[must_use]
    pub fn strict(mut self, strict: bool) -> Self {
        self.strict = strict;
        self
    }

    /// Lets a pointer go on in the target of a `$ref` that it meets on its way. The standards
    /// do not allow that, but some tools write such pointers. A `$ref` that stands for a whole
    /// map or list, as in `schemas: {$ref: index.yaml}`, is always passed through.
    #[must_use]
    pub fn through_refs(mut self, follow: bool) -> Self {
        self.through_refs = follow;
        self
    }

    /// Follows and inlines a `$ref` in an example, such as `example: {$ref: cat.json}`. By the
    /// standards that is data, so by default it stays as written, with a warning.
    #[must_use]
    pub fn refs_in_examples(mut self, follow: bool) -> Self {
        self.refs_in_examples = follow;
        self
    }

    /// Leaves a reference to a remote document that the registry lacks as it is, with a warning.
    /// By default it is broken. Every URI is remote but those of `file:` and relative names.
    #[must_use]
    pub fn keep_remote(mut self, keep: bool) -> Self {
        self.keep_remote = keep;
        self
    }

    /// Makes every `$ref` in an output name a whole definition or component, as code generators
    /// such as `typify` and `progenitor` require. The target of a deeper pointer is copied into a
    /// new definition. Path items, and whatever else has no section of its own, are inlined.
    ///
    /// ```
    /// use serde_json::json;
    /// use typed_json_pointer::refs::{RefOptions, Registry};
    ///
    /// let mut registry = Registry::with_options(RefOptions::new().named_targets(true));
    /// let properties = json!({"id": {"type": "string"}, "parent": {"$ref": "#/properties/id"}});
    /// registry.insert("node", json!({"properties": properties}))?;
    /// let bundle = registry.bundle("node")?.to_value();
    /// assert_eq!(bundle["properties"]["parent"], json!({"$ref": "#/$defs/id"}));
    /// # Ok::<(), typed_json_pointer::refs::RefError>(())
    /// ```
    #[must_use]
    pub fn named_targets(mut self, named: bool) -> Self {
        self.named_targets = named;
        self
    }

    /// Leaves out of an output the top-level definitions and components that nothing uses. What is
    /// used without a `$ref` is kept: a security scheme that a requirement names, the subtypes and
    /// mapping targets of a discriminator, and schemas with dynamic anchors.
    ///
    /// ```
    /// use serde_json::json;
    /// use typed_json_pointer::refs::{RefOptions, Registry};
    ///
    /// let mut registry = Registry::with_options(RefOptions::new().prune(true));
    /// let definitions = json!({"used": true, "spare": false});
    /// registry.insert("list", json!({"items": {"$ref": "#/$defs/used"}, "$defs": definitions}))?;
    /// assert_eq!(registry.bundle("list")?.to_value()["$defs"], json!({"used": true}));
    /// # Ok::<(), typed_json_pointer::refs::RefError>(())
    /// ```
    #[must_use]
    pub fn prune(mut self, prune: bool) -> Self {
        self.prune = prune;
        self
    }

    /// Sets the limits. A registry obeys [`Depth`](crate::Limit::Depth), up to 256,
    /// [`ExpansionBytes`](crate::Limit::ExpansionBytes) and [`Documents`](crate::Limit::Documents).
    #[must_use]
    pub fn limits(mut self, limits: Limits) -> Self {
        self.limits = limits;
        self
    }

    /// Bounds working memory that hostile input can inflate, such as the pointers in a report. A
    /// limit that was lowered to get a small output does not apply to it.
    pub(crate) fn check_memory(&self, bytes: usize) -> Result<(), LimitError> {
        let limit = Limit::ExpansionBytes;
        self.limits
            .with(limit, self.limits.get(limit).max(Limits::new().get(limit)))
            .check(limit, bytes)
    }

    /// Serializing is recursive, so the depth has a fixed maximum whatever the limit says.
    pub(crate) fn check_depth(&self, depth: usize) -> Result<(), LimitError> {
        if self.limits.get(Limit::Depth) < MAX_RECURSION {
            self.limits.check(Limit::Depth, depth)
        } else {
            LimitError::check_recursion(depth)
        }
    }
}
