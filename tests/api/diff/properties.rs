//! Patterns, unordered arrays and `smallest`, against a plain model of what they mean.

use serde_json::{Value, json};
use typed_json_pointer::{DiffOptions, Patch, Pattern, Pointer, diff_with};

use crate::generate::{Seed, check};

struct Case {
    old: Value,
    new: Value,
    ignored: Vec<Pattern>,
    unordered: Vec<Pattern>,
    guard: bool,
    options: DiffOptions,
}

fn any_matches(patterns: &[Pattern], at: &Pointer) -> bool {
    patterns.iter().any(|pattern| pattern.matches(at))
}

fn each_child(
    value: &mut Value,
    at: &Pointer,
    mut visit: impl FnMut(&mut Value, &Pointer) -> bool,
) {
    let mut indices = 0_usize..;
    match value {
        Value::Array(all) => all.retain_mut(|child| visit(child, &(at / indices.next().unwrap()))),
        Value::Object(all) => all.retain(|name, child| visit(child, &(at / name.as_str()))),
        _ => {}
    }
}

/// Up to three patterns that `is_wanted` at a place of `doc`, with indices only on request.
fn patterns(
    seed: &mut Seed,
    doc: &Value,
    indices: bool,
    is_wanted: fn(&Value) -> bool,
) -> Vec<Pattern> {
    let places: Vec<_> = (0..12).map(|_| seed.existing(doc)).collect();
    let wanted = places.iter().filter(|place| is_wanted(place.get(doc).unwrap()));
    let wanted = wanted.take(seed.below(4));
    let pattern = |place: &Pointer| {
        let tokens = place.as_str().split('/').skip(1).map(|token| {
            let is_index = token.parse::<usize>().is_ok();
            let is_kept = if is_index { indices && seed.one_in(4) } else { !seed.one_in(4) };
            format!("/{}", if is_kept { token } else { "*" })
        });
        tokens.collect::<String>().parse().unwrap()
    };
    wanted.map(pattern).collect()
}

impl Case {
    fn new(seed: &mut Seed, indices: bool) -> Self {
        let old = match seed.below(3) {
            0 => (0..seed.below(10)).map(|_| seed.object(3, 2)).collect(),
            _ => seed.value(4),
        };
        let new = if seed.one_in(6) { seed.value(3) } else { seed.edited(&old) };
        let mut ignored = patterns(seed, &old, indices, |_| true);
        ignored.retain(|pattern| !pattern.as_str().is_empty());
        let unordered = patterns(seed, &old, indices, Value::is_array);
        let guard = seed.one_in(3);
        let mut options =
            DiffOptions::new().guard(guard).positional(seed.one_in(5)).detect_moves(seed.one_in(2));
        options = ignored.iter().fold(options, DiffOptions::ignore_pattern);
        options = unordered.iter().fold(options, DiffOptions::unordered);
        for arrays in patterns(seed, &old, indices, Value::is_array) {
            options = options.match_by_key_at(arrays, seed.name());
        }
        Self { old, new, ignored, unordered, guard, options }
    }

    fn diff(&self, smallest: bool) -> Patch {
        diff_with(&self.old, &self.new, &self.options.clone().smallest(smallest))
    }

    /// `value` without what is ignored, and with its unordered arrays sorted.
    fn essence(&self, mut value: Value, at: &Pointer) -> Value {
        each_child(&mut value, at, |child, at| {
            *child = self.essence(child.take(), at);
            !any_matches(&self.ignored, at)
        });
        match &mut value {
            Value::Array(all) if any_matches(&self.unordered, at) => {
                all.sort_by_key(Value::to_string)
            }
            Value::Object(all) => all.sort_keys(),
            _ => {}
        }
        value
    }

    /// Changes what is ignored, and on request the order of what is unordered.
    fn disguise(&self, value: &mut Value, at: &Pointer, shuffle: bool, seed: &mut Seed) {
        let is_object = value.is_object();
        each_child(value, at, |child, at| {
            if any_matches(&self.ignored, at) {
                *child = seed.value(2);
                return !(is_object && seed.one_in(3));
            }
            self.disguise(child, at, shuffle, seed);
            true
        });
        if let Some(all) =
            value.as_array_mut().filter(|_| shuffle && any_matches(&self.unordered, at))
        {
            (0..all.len()).for_each(|index| all.swap(index, seed.below(index + 1)));
        }
    }
}

#[test]
fn a_diff_gives_the_new_document_apart_from_what_is_ignored_or_unordered() {
    fn property(mut seed: Seed) {
        let mut case = Case::new(&mut seed, true);
        let (root, mut new) = (Pointer::root(), case.new.clone());
        case.disguise(&mut new, &root, true, &mut seed);
        case.new = new;
        for patch in [case.diff(false), case.diff(true)] {
            let result = patch.apply_to_copy(&case.old).unwrap();
            let mut theirs = case.old.clone();
            let peer: json_patch::Patch = serde_json::from_value(json!(patch)).unwrap();
            json_patch::patch(&mut theirs, &peer).unwrap();
            assert_eq!(theirs, result);
            assert_eq!(
                case.essence(result, &root),
                case.essence(case.new.clone(), &root),
                "{patch}"
            );
        }
    }
    check(1500, property as fn(_));
}

#[test]
fn what_is_ignored_or_unordered_makes_no_change() {
    fn property(mut seed: Seed) {
        let mut case = Case::new(&mut seed, false);
        let mut new = case.old.clone();
        case.disguise(&mut new, &Pointer::root(), true, &mut seed);
        case.new = new;
        assert_eq!([case.diff(false), case.diff(true)], [Patch::new(), Patch::new()]);
    }
    check(1000, property as fn(_));
}

#[test]
fn ignored_values_play_no_part_in_which_operations_there_are() {
    fn property(mut seed: Seed) {
        let mut case = Case::new(&mut seed, false);
        // A member counts as renamed only with all that is in it.
        case.options = case.options.detect_moves(false);
        let outline = |case: &Case| {
            Vec::from_iter(case.diff(false).iter().map(|change| (change.kind(), change.path())))
        };
        let before = outline(&case);
        [case.old, case.new] = [case.old.clone(), case.new.clone()].map(|mut doc| {
            case.disguise(&mut doc, &Pointer::root(), false, &mut seed);
            doc
        });
        assert_eq!(outline(&case), before);
        assert!(before.iter().all(|(_, path)| case.ignored.iter().all(|it| !it.matches(path))));
    }
    check(1000, property as fn(_));
}

#[test]
fn smallest_is_never_longer_than_the_default_or_than_replacing_the_root() {
    fn property(mut seed: Seed) {
        let case = Case::new(&mut seed, true);
        let (default, smallest) = (case.diff(false), case.diff(true));
        assert!(smallest.to_string().len() <= default.to_string().len());
        if case.ignored.is_empty() {
            let builder = Patch::builder();
            let builder =
                if case.guard { builder.test(Pointer::root(), case.old.clone()) } else { builder };
            let whole = builder.replace(Pointer::root(), case.new.clone()).build();
            assert!(smallest.to_string().len() <= whole.to_string().len());
        }
        // The ignored values fare the same.
        if case.unordered.is_empty() {
            assert_eq!(smallest.apply_to_copy(&case.old), default.apply_to_copy(&case.old));
        }
    }
    check(1500, property as fn(_));
}
