//! Each container that a path can enter keeps the Rust values that are in it.

use std::borrow::Cow;
use std::collections::{BTreeMap, BTreeSet, HashMap, HashSet, LinkedList, VecDeque};
use std::rc::Rc;
use std::sync::Arc;

use serde::{Deserialize, Serialize};
use serde_json::json;
use typed_json_pointer::{Fields, PatchInPlace, merge};
use uuid::Uuid;

use super::{add, cause, patched, refused, remove, replace, transfer};

/// It has no `Clone`, and does not come back from its JSON.
#[derive(Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize, Fields)]
struct Item {
    n: u8,
    #[serde(skip)]
    tag: u8,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, Fields)]
struct Cloned {
    n: u8,
    #[serde(skip)]
    tag: u8,
}

fn items<C: FromIterator<Item>>(pairs: &[(u8, u8)]) -> C {
    pairs.iter().map(|&(n, tag)| Item { n, tag }).collect()
}

#[test]
fn an_element_that_shifts_or_moves_is_the_same_value() {
    fn check<C: PatchInPlace + FromIterator<Item> + PartialEq + std::fmt::Debug>() {
        let operations = [
            remove("/0"),
            transfer("move", "/0", "/-"),
            add("/1", json!({"n": 9})),
            replace("/0/n", json!(8)),
            transfer("copy", "/0", "/-"),
        ];
        let old: C = items(&[(1, 1), (2, 2), (3, 3), (4, 4)]);
        assert_eq!(patched(old, &operations), items(&[(8, 3), (9, 0), (4, 4), (2, 2), (8, 0)]));
    }
    check::<Vec<_>>();
    check::<VecDeque<_>>();
    check::<LinkedList<_>>();
    check::<Box<[_]>>();
    #[cfg(feature = "smallvec")]
    check::<smallvec::SmallVec<[_; 2]>>();

    let array = |pairs| <[Item; 3]>::try_from(items::<Vec<_>>(pairs)).unwrap();
    let rotated =
        patched(array(&[(1, 1), (2, 2), (3, 3)]), &[remove("/0"), add("/1", json!({"n": 9}))]);
    assert_eq!(rotated, array(&[(2, 2), (9, 0), (3, 3)]));
    assert_eq!(cause(&refused(rotated, &[remove("/0")])), "Decode ");
}

#[test]
fn a_move_finds_its_target_after_its_source_is_gone() {
    let lists: Vec<Vec<Vec<u8>>> = vec![vec![], vec![], vec![vec![2]]];
    assert_eq!(patched(lists, &[transfer("move", "/0", "/1/0")]), [vec![], vec![vec![], vec![2]]]);
}

#[test]
fn an_entry_that_gets_another_key_is_the_same_value() {
    fn check<M: PatchInPlace + FromIterator<(String, Item)> + PartialEq + std::fmt::Debug>() -> M {
        let map = |entries: &[(&str, u8, u8)]| {
            M::from_iter(entries.iter().map(|&(key, n, tag)| (key.into(), Item { n, tag })))
        };
        let operations = [
            transfer("move", "/z", "/b"),
            replace("/m/n", json!(9)),
            remove("/a"),
            add("/a", json!({"n": 4})),
        ];
        let new = patched(map(&[("z", 1, 1), ("m", 2, 2), ("a", 3, 3)]), &operations);
        assert_eq!(new, map(&[("m", 9, 2), ("b", 1, 1), ("a", 4, 0)]));
        new
    }
    check::<BTreeMap<_, _>>();
    check::<HashMap<_, _>>();
    #[cfg(feature = "indexmap")]
    assert!(check::<indexmap::IndexMap<_, _>>().keys().eq(["m", "b", "a"]));
}

#[test]
fn a_key_must_serialize_back_to_its_token() {
    let (id, upper) = (Uuid::from_u128(0xab), "00000000-0000-0000-0000-0000000000AB");
    let by_id = || BTreeMap::from([(id, 1_u8)]);
    assert_eq!(patched(by_id(), &[add(&format!("/{id}"), json!(2))])[&id], 2);
    assert_eq!(
        cause(&refused(by_id(), &[add(&format!("/{upper}"), json!(2))])),
        format!("Dropped /{upper}")
    );
    assert!(merge::apply_in_place(&mut by_id(), &json!({upper: null})).is_err());
    assert_eq!(cause(&refused(by_id(), &[add("/x", json!(2))])), "Decode /x");
}

#[test]
fn a_set_takes_an_index_only_if_it_has_an_order() {
    let set = || HashSet::<u8>::from_iter(0..20);
    assert_eq!(
        patched(set(), &[add("/-", json!(20)), add("/-", json!(3))]),
        HashSet::from_iter(0..21)
    );
    assert_eq!(patched(set(), &[replace("", json!([1]))]), HashSet::from([1]));
    assert_eq!(
        patched(set(), &[json!({"op": "test", "path": "", "value": Vec::from_iter(0..20)})]),
        set()
    );
    for operation in
        [remove("/0"), add("/0", json!(1)), json!({"op": "test", "path": "/0", "value": 1})]
    {
        assert_eq!(cause(&refused(set(), &[operation])), "UnorderedIndex /0");
    }
    let sorted: BTreeSet<Item> = patched(items(&[(1, 1), (2, 2)]), &[replace("/0/n", json!(3))]);
    assert_eq!(sorted, items(&[(2, 2), (3, 1)]));
}

#[test]
fn a_shared_value_is_copied_on_write_or_refused() {
    #[derive(Debug, Serialize, Deserialize, Fields)]
    struct Holder<'a> {
        cloned: Arc<Cloned>,
        sole: Rc<Item>,
        lazy: Cow<'a, Cloned>,
        slice: Rc<[Cloned]>,
    }
    static BORROWED: Cloned = Cloned { n: 1, tag: 1 };
    let (cloned, sole) = (Arc::new(BORROWED.clone()), Rc::new(Item { n: 1, tag: 1 }));
    let holder = |sole| Holder {
        cloned: cloned.clone(),
        sole,
        lazy: Cow::Borrowed(&BORROWED),
        slice: [BORROWED.clone()].into(),
    };
    assert_eq!(
        cause(&refused(holder(sole.clone()), &[replace("/sole/n", json!(2))])),
        "Shared /sole"
    );

    let new = patched(
        holder(sole),
        &["/cloned/n", "/sole/n", "/lazy/n", "/slice/0/n"].map(|path| replace(path, json!(2))),
    );
    let expected = Cloned { n: 2, tag: 1 };
    assert_eq!([&*new.cloned, &*new.lazy, &new.slice[0]], [&expected; 3]);
    assert_eq!((&*new.sole, &*cloned), (&Item { n: 2, tag: 1 }, &BORROWED));
}

#[test]
fn a_list_that_is_sent_back_keeps_each_element_that_it_still_has() {
    let old: Vec<Item> = items(&[(1, 1), (2, 2), (3, 3)]);
    let sent = json!([{"n": 3}, {"n": 9}, {"n": 1}, {"n": 1}]);
    assert_eq!(
        patched(old, &[replace("", sent)]),
        items::<Vec<_>>(&[(3, 3), (9, 0), (1, 1), (1, 0)])
    );
}
