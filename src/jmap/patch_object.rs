use alloc::boxed::Box;
use alloc::string::String;
use alloc::vec::Vec;
use core::mem;

use serde::{Deserialize, Deserializer, Serialize, Serializer};
use serde_json::{Map, Value};

use super::{PatchObjectError, PatchObjectErrorKind};
use crate::edit::place;
use crate::eval::walk;
use crate::limits::Limits;
use crate::node::{Node, NodeKind, NodeMut, order, sort, tree};
use crate::patch::policy::rules::Access;
use crate::patch::{Policy, PolicyError};
use crate::pointer::{AsPointer, Pointer};
use crate::token::{self, ParseError, raw};

/// The update of one record in a JMAP `/set` call (RFC 8620, section 5.3).
///
/// Each key is a pointer without its first `/`. `null` resets a property to its default, or
/// removes it. Any object deserializes, because a bad patch must fail its own record and not the
/// whole call: the rules are checked by [`apply`](Self::apply).
///
/// ```
/// use serde_json::json;
/// use typed_json_pointer::jmap::PatchObject;
///
/// let patch: PatchObject =
///     serde_json::from_value(json!({"keywords/$seen": true, "keywords/$draft": null}))?;
/// let mut email = json!({"keywords": {"$draft": true}});
/// patch.apply(&mut email)?;
/// assert_eq!(email, json!({"keywords": {"$seen": true}}));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct PatchObject(pub(super) Map<String, Value>);

/// Defaults and limits for a [`PatchObject`].
#[derive(Default)]
pub struct PatchObjectOptions<'a> {
    defaults: Option<Box<Defaults<'a>>>,
    into_arrays: bool,
    pub(super) limits: Limits,
}

type Defaults<'a> = dyn Fn(&Pointer) -> Option<Value> + Send + Sync + 'a;

impl<'a> PatchObjectOptions<'a> {
    /// No property has a default, and the limits are the default ones.
    pub fn new() -> Self {
        Self::default()
    }

    /// Says what `null` resets each property to, or `None` where it removes the property.
    ///
    /// ```
    /// # use serde_json::json;
    /// # use typed_json_pointer::{Pointer, jmap::{PatchObject, PatchObjectOptions}, pointer};
    /// let defaults = json!({"sortOrder": 0});
    /// let default_of = |property: &Pointer| property.find(&defaults).cloned();
    ///
    /// let mut patch = PatchObject::new();
    /// patch.insert(pointer!("/sortOrder"), json!(null))?;
    /// let mut mailbox = json!({"sortOrder": 7});
    /// patch.apply_with(&mut mailbox, &PatchObjectOptions::new().defaults(default_of))?;
    /// assert_eq!(mailbox, json!({"sortOrder": 0}));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    #[must_use]
    pub fn defaults(
        mut self,
        default_of: impl Fn(&Pointer) -> Option<Value> + Send + Sync + 'a,
    ) -> Self {
        self.defaults = Some(Box::new(default_of));
        self
    }

    /// Lets a key lead into an array, as JSContact does (RFC 9553, section 1.4.3). An element can
    /// then be replaced, or changed inside, but not added or removed.
    #[must_use]
    pub fn into_arrays(mut self, allow: bool) -> Self {
        self.into_arrays = allow;
        self
    }

    /// Sets the limits. A patch obeys [`Depth`](crate::Limit::Depth).
    #[must_use]
    pub fn limits(mut self, limits: Limits) -> Self {
        self.limits = limits;
        self
    }

    pub(super) fn default_of(&self, property: &Pointer) -> Option<Value> {
        self.defaults.as_ref()?(property)
    }
}

impl core::fmt::Debug for PatchObjectOptions<'_> {
    fn fmt(&self, f: &mut core::fmt::Formatter<'_>) -> core::fmt::Result {
        f.debug_struct("PatchObjectOptions")
            .field("into_arrays", &self.into_arrays)
            .field("limits", &self.limits)
            .finish_non_exhaustive()
    }
}

impl PatchObject {
    /// A patch that changes nothing.
    pub fn new() -> Self {
        Self::default()
    }

    /// Sets the entry for `property`.
    ///
    /// # Errors
    ///
    /// `property` is the root, which no key can name.
    pub fn insert(
        &mut self,
        property: impl AsPointer,
        value: impl Into<Value>,
    ) -> Result<(), PatchObjectError> {
        let Some(key) = property.as_ref().strip_prefix('/') else {
            value.into().discard();
            return Err(PatchObjectError::new("", PatchObjectErrorKind::Root));
        };
        self.0.insert(key.into(), value.into()).unwrap_or_default().discard();
        Ok(())
    }

    /// The keys and their values.
    pub fn as_map(&self) -> &Map<String, Value> {
        &self.0
    }

    /// Applies every entry, or none, in O(n log n). `null` removes.
    ///
    /// # Errors
    ///
    /// A key is no pointer, leads into an array, lacks a parent or has another as a prefix.
    /// `record` is then untouched.
    pub fn apply(&self, record: &mut Value) -> Result<(), PatchObjectError> {
        self.apply_with(record, &PatchObjectOptions::new())
    }

    /// [`apply`](Self::apply) with defaults for `null`, or other limits.
    ///
    /// # Errors
    ///
    /// As `apply`.
    pub fn apply_with(
        &self,
        record: &mut Value,
        options: &PatchObjectOptions<'_>,
    ) -> Result<(), PatchObjectError> {
        let checked = self.0.iter().map(|(key, value)| {
            check(key, value, record, options).map_err(|kind| PatchObjectError::new(key, kind))
        });
        let properties = checked.collect::<Result<Vec<_>, _>>()?;
        check_overlap(&properties)?;

        // No entry can disturb another's parent, so nothing below can fail.
        let mut removals = Vec::new();
        for (property, value) in properties.iter().zip(self.0.values()) {
            let Some((parent, name)) = raw::split_last(property.as_str()) else { continue };
            let value = if value.is_null() {
                options.default_of(property)
            } else {
                Some(tree::duplicate(value))
            };
            match (value, walk::find_mut(record, parent)) {
                (Some(value), Some(Value::Object(object))) => {
                    object.insert(name.name().into_owned(), value).unwrap_or_default().discard();
                }
                (Some(value), Some(array)) => {
                    if let Some(element) = walk::step_mut(array, name) {
                        mem::replace(element, value).discard();
                    }
                }
                _ => removals.push((parent, name.name())),
            }
        }
        // Removing an object's members together keeps the order of the rest in one pass.
        sort::sort_by(&mut removals, |a, b| a.0.cmp(b.0));
        for siblings in removals.chunk_by(|a, b| a.0 == b.0) {
            if let Some(Value::Object(object)) = walk::find_mut(record, siblings[0].0) {
                order::remove_all(object, siblings.iter().map(|(_, name)| &**name));
            }
        }
        Ok(())
    }
}

impl Policy {
    /// Checks a JMAP patch object against the rules.
    ///
    /// # Errors
    ///
    /// The first key that could break a rule.
    pub fn check_patch_object(&self, patch: &PatchObject) -> Result<(), PolicyError> {
        // A key that is no pointer matches nothing, and is refused when the patch is applied.
        let root = self.cursor();
        patch.0.keys().try_for_each(|key| root.check_at(&["/", key].concat(), Access::Overwrite))
    }
}

/// The pointer that a key stands for. An error's offset is in the key.
pub(super) fn property(key: &str) -> Result<Pointer, ParseError> {
    let text = ["/", key].concat();
    token::check_pointer(&text)
        .map_err(|error| ParseError::new(error.kind(), error.offset() - 1))?;
    Ok(Pointer::from_valid(text.into()))
}

/// The key as a pointer, if it may be written in `record`.
pub(super) fn check(
    key: &str,
    value: &Value,
    record: &impl Node,
    options: &PatchObjectOptions<'_>,
) -> Result<Pointer, PatchObjectErrorKind> {
    let property = property(key).map_err(PatchObjectErrorKind::Syntax)?;
    let text = property.as_str();
    let (mut node, mut rest) = (record, text);
    while let Some((token, after)) = raw::split_first(rest) {
        let missing = || PatchObjectErrorKind::Parent(walk::explain(record, text));
        match node.kind() {
            NodeKind::Array if !options.into_arrays => {
                return Err(PatchObjectErrorKind::InsideArray);
            }
            NodeKind::Array if token.is_dash() || (after.is_empty() && value.is_null()) => {
                return Err(PatchObjectErrorKind::ResizesArray);
            }
            NodeKind::Object if after.is_empty() => break,
            _ => (node, rest) = (walk::step(node, token).ok_or_else(missing)?, after),
        }
    }
    place::check_depth(text, tree::extent(value).height, &options.limits)
        .map_err(PatchObjectErrorKind::Limit)?;
    Ok(property)
}

pub(super) fn check_overlap(properties: &[Pointer]) -> Result<(), PatchObjectError> {
    let mut sorted: Vec<_> = properties.iter().map(Pointer::as_str).collect();
    sort::sort_by(&mut sorted, |a, b| raw::parents_first(a, b));
    match sorted.windows(2).find(|pair| raw::is_proper_prefix(pair[0], pair[1])) {
        Some(pair) => Err(PatchObjectError::new(
            &pair[1][1..],
            PatchObjectErrorKind::Overlap(pair[0][1..].into()),
        )),
        None => Ok(()),
    }
}

impl From<Map<String, Value>> for PatchObject {
    fn from(entries: Map<String, Value>) -> Self {
        Self(entries)
    }
}

impl From<PatchObject> for Value {
    fn from(mut patch: PatchObject) -> Self {
        Self::Object(mem::take(&mut patch.0))
    }
}

/// Drops values of any depth, which `Value` alone cannot.
impl Drop for PatchObject {
    fn drop(&mut self) {
        Value::Object(mem::take(&mut self.0)).discard();
    }
}

impl Serialize for PatchObject {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        self.0.serialize(serializer)
    }
}

impl<'de> Deserialize<'de> for PatchObject {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        Map::deserialize(deserializer).map(Self)
    }
}
