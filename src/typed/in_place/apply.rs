//! The calls that patch in place.

use super::load::defer_required;
use super::plan::{InPlacePlanner, Target};
use super::select::{Marker, Own, PatchInPlace};
use crate::edit::EditOptions;
use crate::patch::policy::accesses;
use crate::patch::policy::rules::Access;
use crate::patch::{Patch, Policy, PolicyError};
use crate::token::raw;
use crate::typed::draft::editor::Editor;
use crate::typed::error::{TypedError, TypedErrorKind};
use crate::typed::round_trip::experiment::DecodeBudget;

/// Patching a Rust value in place.
impl Patch {
    /// Applies the patch to `value`, and changes only the places that it names.
    ///
    /// Every other field is left alone, whether serde skips it or not, and an element that shifts is
    /// the same Rust value afterwards. The [manual](crate::manual::rust_types) has the details.
    ///
    /// ```
    /// use typed_json_pointer::{Fields, Patch};
    ///
    /// #[derive(serde::Serialize, serde::Deserialize, Fields)]
    /// struct User {
    ///     name: String,
    ///     #[serde(skip_serializing)]
    ///     password_hash: String,
    /// }
    ///
    /// let mut user = User { name: "Ada".into(), password_hash: "$argon2id$…".into() };
    /// let patch: Patch = r#"[{"op": "replace", "path": "/name", "value": "Alan"}]"#.parse().unwrap();
    /// patch.apply_in_place(&mut user).unwrap();
    /// assert_eq!((&*user.name, &*user.password_hash), ("Alan", "$argon2id$…"));
    /// ```
    ///
    /// # Errors
    ///
    /// An operation fails, a new value does not fit its type, or a write would be lost, as one to a
    /// name that serde does not write. `value` is then exactly as it was.
    pub fn apply_in_place<T: PatchInPlace>(&self, value: &mut T) -> Result<(), TypedError> {
        self.apply_in_place_with(value, &EditOptions::new())
    }

    /// [`apply_in_place`](Self::apply_in_place) with options.
    ///
    /// # Errors
    ///
    /// As `apply_in_place`, less what the options allow.
    pub fn apply_in_place_with<T: PatchInPlace>(
        &self,
        value: &mut T,
        options: &EditOptions,
    ) -> Result<(), TypedError> {
        let (budget, edit) = (DecodeBudget::new(&options.limits), |editor: &mut Editor<'_, '_>| {
            editor.apply(self, options)
        });
        plan_in_place(value, &Policy::new(), &budget, &edit).map(|commit| commit(value))
    }
}

/// Patching a Rust value under a policy.
impl Policy {
    /// Checks a JSON Patch and applies it [in place](Patch::apply_in_place), or changes nothing.
    ///
    /// It has the value, so it is exact where [`check`](Self::check) must guess, and no other check
    /// is needed. A read-only place may be written with the value that it has. The outcome never
    /// depends on the value of a hidden place, and the error is [redacted](TypedError::redacted).
    ///
    /// ```
    /// use typed_json_pointer::{Fields, Patch, Policy, path};
    ///
    /// #[derive(serde::Serialize, serde::Deserialize, Fields)]
    /// struct User { id: u64, name: String }
    ///
    /// let policy = Policy::new().read_only(path!(User, id));
    /// let mut user = User { id: 7, name: "Ada".into() };
    /// let set_id = |id: u64| Patch::builder_for::<User>().replace(path!(User, id), id).build().unwrap();
    ///
    /// assert!(policy.apply(&set_id(7), &mut user).is_ok());
    /// assert_eq!(policy.apply(&set_id(8), &mut user).unwrap_err().class().http_status(), 403);
    /// ```
    ///
    /// # Errors
    ///
    /// The policy refuses the patch, or it fails as in `apply_in_place`.
    pub fn apply<T: PatchInPlace>(&self, patch: &Patch, value: &mut T) -> Result<(), TypedError> {
        self.apply_with(patch, value, &EditOptions::new())
    }

    /// [`apply`](Self::apply) with options.
    ///
    /// # Errors
    ///
    /// As `apply`, less what the options allow.
    pub fn apply_with<T: PatchInPlace>(
        &self,
        patch: &Patch,
        value: &mut T,
        options: &EditOptions,
    ) -> Result<(), TypedError> {
        let (budget, edit) = (DecodeBudget::new(&options.limits), |editor: &mut Editor<'_, '_>| {
            editor.apply(patch, options)
        });
        match plan_in_place(value, self, &budget, &edit) {
            Ok(commit) => {
                commit(value);
                Ok(())
            }
            Err(error) => Err(match error.kind() {
                TypedErrorKind::Policy(refusal) => {
                    self.in_its_operation(refusal.clone(), patch).into()
                }
                _ => error.redacted(),
            }),
        }
    }

    /// Adds to a refusal of the result the last operation that could have caused it.
    fn in_its_operation(&self, refusal: PolicyError, patch: &Patch) -> PolicyError {
        let (root, place) = (self.cursor(), refusal.pointer().as_str());
        let could_change_place = |(path, access): (&str, Access)| {
            // An insertion or a removal reaches all that is in the same array.
            let reach =
                raw::split_last(path).filter(|_| access == Access::Resize).map_or(path, |it| it.0);
            let is_near =
                raw::strip_prefix(place, reach).or(raw::strip_prefix(path, place)).is_some();
            is_near && root.check_at(path, access).is_err()
        };
        let is_exact = |(path, _): (&str, Access)| raw::strip_prefix(place, path).is_some();
        let last = |wanted: &dyn Fn((&str, Access)) -> bool| {
            patch.iter().rposition(|it| accesses(it).any(wanted))
        };
        let index = last(&|access| is_exact(access) && could_change_place(access))
            .or_else(|| last(&could_change_place));
        match (refusal.index(), index) {
            (None, Some(index)) => refusal.in_operation(index),
            _ => refusal,
        }
    }
}

/// Runs `edit` on a draft of `value`, and returns the function that makes the change for real.
pub(crate) fn plan_in_place<T: PatchInPlace, E: From<TypedError>>(
    value: &T,
    policy: &Policy,
    budget: &DecodeBudget<'_>,
    edit: &dyn Fn(&mut Editor<'_, '_>) -> Result<(), E>,
) -> Result<impl FnOnce(&mut T) + use<T, E>, E> {
    let describe = Own::<T>::DESCRIBE;
    let rules = policy.cursor();
    let mut editor = Editor::in_place(defer_required(value, describe), &rules);
    edit(&mut editor)?;
    let planner = InPlacePlanner { budget, is_in_copy: false, is_below_decoded: false };
    let change = planner.plan(
        Target::new(T::type_info(), value),
        &mut editor.finish(),
        &mut policy.cursor(),
    )?;
    Ok(|value: &mut T| change.map_or((), |change| change(value)))
}
