use serde_json::{Value, json};
use typed_json_pointer::{ErrorClass, Pattern, Pointer, Policy, merge, path};

use super::model::{Account, AnyPatch, account, any_patch};
use crate::generate::{Seed, check};

/// The class and the message of an error.
type Refusal = (ErrorClass, String);

fn apply_as(patch: &AnyPatch, value: &Account) -> Result<Account, Refusal> {
    match patch {
        AnyPatch::Json(patch) => patch.apply_as(value).map_err(|it| (it.class(), it.to_string())),
        AnyPatch::Merge(patch) => {
            merge::apply_as(value, patch).map_err(|it| (it.class(), it.to_string()))
        }
        AnyPatch::Jmap(patch) => patch.apply_as(value).map_err(|it| (it.class(), it.to_string())),
    }
}

/// Asserts that a failure changes nothing, not even what `==` ignores.
fn apply(policy: &Policy, patch: &AnyPatch, value: &Account) -> Result<Account, Refusal> {
    let mut patched = value.clone();
    let outcome = match patch {
        AnyPatch::Json(patch) => {
            policy.apply(patch, &mut patched).map_err(|it| (it.class(), it.report()))
        }
        AnyPatch::Merge(patch) => {
            policy.apply_merge(patch, &mut patched).map_err(|it| (it.class(), it.report()))
        }
        AnyPatch::Jmap(patch) => {
            policy.apply_patch_object(patch, &mut patched).map_err(|it| (it.class(), it.report()))
        }
    };
    if outcome.is_err() {
        assert_eq!(format!("{patched:?}"), format!("{value:?}"));
    }
    outcome.map(|()| patched)
}

fn case(seed: &mut Seed) -> (Account, AnyPatch) {
    let value = account(seed);
    let patch = any_patch(seed, &json!(value));
    (value, patch)
}

#[test]
fn in_place_agrees_with_apply_as() {
    fn property(mut seed: Seed) {
        let (value, patch) = case(&mut seed);
        match (apply(&Policy::new(), &patch, &value), apply_as(&patch, &value)) {
            (Ok(in_place), Ok(copy)) => assert_eq!(in_place, copy, "{patch:?}"),
            (Err(in_place), Err(copy)) => {
                assert_eq!(in_place.0, copy.0, "{patch:?} {in_place:?} {copy:?}")
            }
            (in_place, copy) => {
                panic!("{patch:?}\n{}\n{:?}\n{:?}", json!(value), in_place.err(), copy.err())
            }
        }
    }
    check(2000, property as fn(_));
}

#[test]
fn skipped_fields_never_change() {
    fn property(mut seed: Seed) {
        let (old, patch) = case(&mut seed);
        let Ok(new) = apply(&Policy::new(), &patch, &old) else { return };
        let required = |it: &Account| {
            [it.secret, it.settings.secret, it.page.secret, it.audit.secret, it.clear.secret]
                .map(|it| it.0)
        };
        assert_eq!(required(&new), required(&old), "{patch:?}");
        // A device either is one that was there, or is new and has the default.
        for device in &new.devices {
            assert!(
                device.secret.0 == 0 || old.devices.iter().any(|it| it.secret.0 == device.secret.0)
            );
        }
        if !["devices", "Nav[]"].iter().any(|name| format!("{patch:?}").contains(name)) {
            assert_eq!(format!("{:?}", new.devices), format!("{:?}", old.devices));
        }
    }
    check(1000, property as fn(_));
}

/// Every scalar and empty container of `doc`, with its pointer.
fn leaves(doc: &Value, at: Pointer) -> Vec<(Pointer, Value)> {
    let children: Vec<_> = match doc {
        Value::Object(members) => {
            members.iter().map(|(name, child)| (&at / name.as_str(), child)).collect()
        }
        Value::Array(elements) => {
            elements.iter().enumerate().map(|(index, child)| (&at / index, child)).collect()
        }
        _ => Vec::new(),
    };
    let mut found =
        Vec::from_iter(children.iter().flat_map(|(at, child)| leaves(child, at.clone())));
    found.extend(children.is_empty().then(|| (at, doc.clone())));
    found.sort_by(|a, b| a.0.cmp(&b.0));
    found
}

#[test]
fn a_policy_is_exact_about_any_place() {
    fn property(mut seed: Seed) {
        let (old, patch) = case(&mut seed);
        let place = seed.existing(&json!(old));
        let wild = place
            .tokens()
            .enumerate()
            .map(|(at, it)| if at > 0 && seed.one_in(3) { "*".into() } else { it });
        let pattern = Pattern::from(Pointer::from_tokens(wild));
        let is_inside = |at: &Pointer| {
            (0..9).filter_map(|len| at.split_at(len)).any(|(head, _)| pattern.matches(head))
        };
        let part = |it: &Account, inside: bool| {
            let is_scalar =
                |leaf: &Value| inside || !(leaf.is_null() || leaf.is_array() || leaf.is_object());
            Vec::from_iter(
                leaves(&json!(it), Pointer::root())
                    .into_iter()
                    .filter(|(at, leaf)| is_inside(at) == inside && is_scalar(leaf)),
            )
        };
        let free = apply(&Policy::new(), &patch, &old);
        for (policy, inside) in
            [(Policy::new().read_only(&pattern), true), (Policy::new().allow(&pattern), false)]
        {
            match apply(&policy, &patch, &old) {
                Ok(new) => {
                    assert_eq!(part(&new, inside), part(&old, inside), "{policy:?} {patch:?}");
                    assert_eq!(Ok(new), free, "{policy:?} {patch:?}");
                }
                Err((class, _)) => {
                    assert!(free.is_err() || class == ErrorClass::Forbidden, "{policy:?} {patch:?}")
                }
            }
        }
    }
    check(600, property as fn(_));
}

#[test]
fn protected_fields_stay_equal() {
    fn property(mut seed: Seed) {
        let (old, patch) = case(&mut seed);
        let policy = Policy::new()
            .read_only(path!(Account, id))
            .read_only(path!(Account, pin))
            .read_only(path!(Account, settings))
            .read_only(path!(Account, devices[*].key))
            .read_only(path!(Account, open.rest[*]))
            .hidden(path!(Account, audit.author));
        let protected = |it: &Account| {
            let keys = Vec::from_iter(it.devices.iter().map(|device| device.key));
            format!("{:?}", (it.id, it.pin, &it.settings, keys, &it.open.rest, &it.audit.author))
        };
        if let Ok(new) = apply(&policy, &patch, &old) {
            assert_eq!(protected(&new), protected(&old), "{patch:?}");
        }
    }
    check(1000, property as fn(_));
}

#[test]
fn a_hidden_value_has_no_effect_on_the_outcome() {
    fn property(mut seed: Seed) {
        let (one, patch) = case(&mut seed);
        let mut other = one.clone();
        let unrelated = account(&mut seed);
        (other.pin, other.settings.name, other.range.high) =
            (unrelated.pin, unrelated.settings.name, 200);
        other.devices.iter_mut().for_each(|device| device.key = unrelated.pin);
        other.by_number.insert(2, Some("guess".into()));
        let policy = Policy::new()
            .hidden(path!(Account, pin))
            .hidden(path!(Account, settings.name))
            .hidden(path!(Account, range.high))
            .hidden(path!(Account, devices[*].key))
            .hidden(path!(Account, by_number[2]));
        let visible = |mut it: Account| {
            (it.pin, it.settings.name, it.range.high) = (None, None, 0);
            it.devices.iter_mut().for_each(|device| device.key = None);
            it.by_number.remove(&2);
            it
        };
        assert_eq!(
            apply(&policy, &patch, &one).map(visible),
            apply(&policy, &patch, &other).map(visible),
            "{patch:?}"
        );
    }
    check(1000, property as fn(_));
}

#[test]
fn the_random_patches_often_apply_and_often_fail() {
    let changes = |&number: &u64| {
        let (value, patch) = case(&mut Seed::new(number));
        apply(&Policy::new(), &patch, &value).is_ok_and(|new| new != value)
    };
    assert!((75..425).contains(&(0..500).filter(changes).count()));
}
