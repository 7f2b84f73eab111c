//! Judging what a patch did to a Rust value.

use alloc::string::{String, ToString};
use alloc::vec::Vec;

use serde::Serialize;
use serde_json::Value;

use super::error::{TypedError, TypedErrorKind, encode};
use crate::node::Node;
use crate::patch::policy::Access;
use crate::patch::{Policy, PolicyError};
use crate::token::{push_index, push_name};

impl Policy {
    /// Judges the result of an `apply_as`, by comparing the JSON forms before and after.
    ///
    /// A patch alone does not show all that a Rust type makes of it: an alias or another spelling
    /// of a key reaches a field under a second name, and a set reorders itself. So check the patch
    /// first, which also guards what is hidden, and the result after it.
    ///
    /// The order of a `HashSet` is by chance, so an array that is only reordered counts as unchanged,
    /// unless one of its indices is protected.
    ///
    /// ```
    /// use typed_json_pointer::{Patch, Policy, pointer};
    ///
    /// #[derive(serde::Serialize, serde::Deserialize)]
    /// struct User {
    ///     #[serde(alias = "admin", skip_serializing_if = "Option::is_none")]
    ///     is_admin: Option<bool>,
    /// }
    ///
    /// let (policy, old) = (Policy::new().read_only(pointer!("/is_admin")), User { is_admin: None });
    /// let patch = Patch::builder().add(pointer!("/admin"), true).build();
    /// policy.check(&patch)?;
    /// assert!(policy.check_result(&old, &patch.apply_as(&old)?).is_err());
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    ///
    /// # Errors
    ///
    /// A place has changed that may not, or a value has no JSON form.
    pub fn check_result<T: Serialize + ?Sized>(&self, old: &T, new: &T) -> Result<(), TypedError> {
        Ok(self.compare(&mut String::new(), Some(&encode(old)?), Some(&encode(new)?))?)
    }

    /// It recurses no deeper than `Serialize` did.
    fn compare(
        &self,
        path: &mut String,
        old: Option<&Value>,
        new: Option<&Value>,
    ) -> Result<(), PolicyError> {
        let is_container =
            |value: Option<&Value>| value.is_some_and(|value| value.kind().is_container());
        let is_alike =
            if is_container(old) { old.map(Node::kind) == new.map(Node::kind) } else { old == new };
        if !is_alike {
            // A parent that comes or goes is judged by what is in it.
            let is_parent = [old, new]
                .into_iter()
                .all(|value| is_container(value) || value.is_none_or(Value::is_null));
            self.judge(path, if is_parent { Access::Parent } else { Access::Changed })?;
        }
        let len = path.len();
        let [before, after] = [old, new].map(|value| value.and_then(Value::as_object));
        let added = after
            .into_iter()
            .flatten()
            .filter(|(name, _)| before.is_none_or(|before| !before.contains_key(*name)));
        for (name, _) in before.into_iter().flatten().chain(added) {
            push_name(path, name);
            self.compare(
                path,
                before.and_then(|it| it.get(name)),
                after.and_then(|it| it.get(name)),
            )?;
            path.truncate(len);
        }
        let [before, after] =
            [old, new].map(|value| value.and_then(Value::as_array).map_or(&[][..], |it| it));
        if is_reordered(before, after) && !self.protects_an_index_of(path) {
            return Ok(());
        }
        for index in 0..before.len().max(after.len()) {
            push_index(path, index);
            let outcome = self.compare(path, before.get(index), after.get(index));
            path.truncate(len);
            // An allow list may name the end of the array.
            if outcome.is_err()
                && (index < before.len()
                    || self.judge(&[path.as_str(), "/-"].concat(), Access::Resize).is_err())
            {
                return outcome;
            }
        }
        Ok(())
    }
}

fn is_reordered(old: &[Value], new: &[Value]) -> bool {
    let sorted = |elements: &[Value]| {
        let mut texts = Vec::from_iter(elements.iter().map(Value::to_string));
        texts.sort_unstable();
        texts
    };
    old.len() == new.len() && old != new && sorted(old) == sorted(new)
}

impl From<PolicyError> for TypedError {
    fn from(error: PolicyError) -> Self {
        Self::new(error.pointer().clone().as_str(), TypedErrorKind::Policy(error))
    }
}
