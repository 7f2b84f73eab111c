use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};
use serde_json::{Value, json, to_value};
use typed_json_pointer::{Fields, Patch, TypedErrorKind, path};

use crate::generate::{Seed, check};

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize, Fields)]
#[serde(rename_all = "camelCase", default)]
struct User {
    id: u64,
    display_name: String,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    tags: Vec<String>,
    quota: Option<BTreeMap<u32, Vec<String>>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    friends: Option<Vec<Option<User>>>,
    point: (u8, Option<u8>),
    extra: Value,
}

#[test]
fn builds_all_six_operations() {
    let name = path!(User, display_name);
    let patch = Patch::builder_for::<User>()
        .test(path!(User, id), 7)
        .replace(&name, "Ada")
        .describe("rename")
        .add(path!(User, tags[-]), String::from("rust"))
        .add(path!(User, quota), None)
        .copy_to(&name, path!(User, tags[0]))
        .move_to(path!(User, tags[1]), name)
        .remove(path!(User, friends?))
        .add(path!(User, point.0), 1)
        .remove(path!(User, point.1?))
        .build();
    let expected = json!([
        {"op": "test", "path": "/id", "value": 7},
        {"op": "replace", "path": "/displayName", "value": "Ada", "description": "rename"},
        {"op": "add", "path": "/tags/-", "value": "rust"},
        {"op": "add", "path": "/quota", "value": null},
        {"op": "copy", "from": "/displayName", "path": "/tags/0"},
        {"op": "move", "from": "/tags/1", "path": "/displayName"},
        {"op": "remove", "path": "/friends"},
        {"op": "replace", "path": "/point/0", "value": 1},
        {"op": "replace", "path": "/point/1", "value": null},
    ]);
    assert_eq!(json!(patch.unwrap()), expected);
}

#[test]
fn a_builder_refuses_what_it_cannot_give() {
    type Odd = Vec<BTreeMap<[u8; 1], u8>>;
    let mut builder = Patch::builder_for::<Odd>();
    builder.add(path!(Odd, [3]), BTreeMap::from([([1], 2)])).remove(path!(Odd, [0]));
    let error = builder.build().unwrap_err();
    assert!(matches!(error.kind(), TypedErrorKind::Encode(_)) && error.pointer() == "/3");
    assert!(matches!(builder.build().unwrap_err().kind(), TypedErrorKind::AlreadyBuilt));
}

#[test]
fn parents_are_made_by_their_rust_types_and_only_once() {
    let user = User { friends: Some(vec![None]), ..User::default() };
    let patch = Patch::builder_for::<User>()
        .add(path!(User, quota?[0][-]), "a")
        .add(path!(User, quota?[0][-]), "b")
        .add(path!(User, friends?[0]?.tags[0]), "c")
        .add(path!(User, extra["k"][-]), json!(1))
        .build_against(&user);
    let expected = json!([
        {"op": "add", "path": "/quota", "value": {}},
        {"op": "add", "path": "/quota/0", "value": []},
        {"op": "add", "path": "/quota/0/-", "value": "a"},
        {"op": "add", "path": "/quota/0/-", "value": "b"},
        {"op": "replace", "path": "/friends/0", "value": {}},
        {"op": "add", "path": "/friends/0/tags", "value": []},
        {"op": "add", "path": "/friends/0/tags/0", "value": "c"},
        {"op": "add", "path": "/extra", "value": {}},
        {"op": "add", "path": "/extra/k", "value": []},
        {"op": "add", "path": "/extra/k/-", "value": 1},
    ]);
    assert_eq!(json!(patch.unwrap()), expected);

    let mut failing = Patch::builder_for::<User>();
    failing.add(path!(User, tags[-]), "a").test(path!(User, id), 1);
    let error = failing.build_against(&user).unwrap_err();
    assert!(matches!(error.kind(), TypedErrorKind::Patch(error) if error.index() == 1));
}

#[test]
fn another_variant_is_never_made() {
    #[derive(Serialize, Fields)]
    enum Shape {
        Circle { tags: Vec<u8> },
        Square { tags: Vec<u8> },
    }
    let build = |shape| {
        Patch::builder_for::<Shape>().add(path!(Shape, Circle.tags[-]), 1).build_against(&shape)
    };
    assert!(
        build(Shape::Circle { tags: vec![] }).is_ok()
            && build(Shape::Square { tags: vec![] }).is_err()
    );
}

fn user(seed: &mut Seed, depth: usize) -> User {
    let tags = |seed: &mut Seed| Vec::from_iter((0..seed.below(3)).map(|_| seed.name().to_owned()));
    let friend = |seed: &mut Seed| (!seed.one_in(3)).then(|| user(seed, depth - 1));
    User {
        id: seed.below(3) as u64,
        display_name: seed.name().into(),
        tags: tags(seed),
        quota: seed
            .one_in(2)
            .then(|| (0..seed.below(3) as u32).map(|key| (key, tags(seed))).collect()),
        friends: (depth > 0 && !seed.one_in(3))
            .then(|| (0..seed.below(4)).map(|_| friend(seed)).collect()),
        point: (1, seed.one_in(2).then_some(2)),
        extra: seed.value(2),
    }
}

#[test]
fn json_patch_applies_what_is_built_against_a_value() {
    fn property(mut seed: Seed) {
        let (old, mut builder) = (user(&mut seed, 2), Patch::builder_for::<User>());
        let mut expected = old.clone();
        for _ in 0..seed.below(6) {
            let (name, key) = (seed.name(), seed.below(3) as u32);
            let at = seed.below(expected.friends.as_ref().map_or(0, Vec::len).max(1));
            match (seed.below(4), expected.tags.is_empty()) {
                (0, _) => {
                    builder.add(path!(User, tags[-]), name);
                    expected.tags.push(name.into());
                }
                (1, _) => {
                    builder.add(path!(User, friends?[at]?.tags[0]), name);
                    let friends = expected.friends.get_or_insert_default();
                    friends.resize(friends.len().max(1), None);
                    friends[at].get_or_insert_default().tags.insert(0, name.into());
                }
                (2, false) => {
                    builder.move_to(path!(User, tags[0]), path!(User, quota?[key][-]));
                    let tag = expected.tags.remove(0);
                    expected.quota.get_or_insert_default().entry(key).or_default().push(tag);
                }
                _ => {
                    builder.copy_to(path!(User, display_name), path!(User, quota?[key][0]));
                    let copy = expected.display_name.clone();
                    expected.quota.get_or_insert_default().entry(key).or_default().insert(0, copy);
                }
            }
        }
        let (patch, mut doc) = (builder.build_against(&old).unwrap(), to_value(&old).unwrap());
        json_patch::patch(&mut doc, &patch.convert::<json_patch::Patch>().unwrap()).unwrap();
        assert_eq!(User::deserialize(doc).unwrap(), expected, "{patch}");
        assert_eq!(patch.apply_as(&old).unwrap(), expected);
    }
    check(500, property as fn(_));
}

#[test]
fn a_move_makes_the_parents_of_where_it_lands() {
    let old = User { friends: Some(vec![Some(User::default()), None]), ..User::default() };
    let mut builder = Patch::builder_for::<User>();
    builder.move_to(path!(User, friends?[0]), path!(User, friends?[0]?.friends?[-]));
    assert!(builder.build_against(&old).is_err());

    let old =
        User { friends: Some(vec![None, Some(User::default()), Some(User::default())]), ..old };
    let mut builder = Patch::builder_for::<User>();
    builder.move_to(path!(User, friends?[0]), path!(User, friends?[1]?.friends?[-]));
    let new = builder.build_against(&old).unwrap().apply_as(&old).unwrap();
    assert_eq!(new.friends.unwrap()[1].as_ref().unwrap().friends, Some(vec![None]));
}

#[cfg(feature = "diff")]
#[test]
fn each_kind_of_diff_and_then_apply_gives_the_new_value() {
    use typed_json_pointer::jmap::PatchObject;
    use typed_json_pointer::{diff_as, merge};

    fn property(mut seed: Seed) {
        let (old, mut new) = (user(&mut seed, 2), user(&mut seed, 2));
        assert_eq!(diff_as(&old, &new).unwrap().apply_as(&old).unwrap(), new);
        assert_eq!(PatchObject::diff_as(&old, &new).unwrap().apply_as(&old).unwrap(), new);
        // A null inside untyped JSON is the one change that a merge patch cannot make.
        let patch = merge::diff_as(&old, &new).or_else(|error| {
            assert!(matches!(error.kind(), TypedErrorKind::Inexpressible));
            new.extra = Value::Null;
            merge::diff_as(&old, &new)
        });
        assert_eq!(merge::apply_as(&old, &patch.unwrap()).unwrap(), new);
    }
    check(500, property as fn(_));
}

#[test]
fn an_option_becomes_none_and_some_wherever_it_is() {
    fn five() -> Option<u8> {
        Some(5)
    }
    #[derive(Debug, Default, PartialEq, Serialize, Deserialize, Fields)]
    struct Wrapper(Option<u8>);
    #[derive(Debug, Default, PartialEq, Serialize, Deserialize, Fields)]
    struct Odd {
        wrapped: Wrapper,
        #[serde(default = "five")]
        defaulted: Option<u8>,
        map: BTreeMap<String, Option<u8>>,
    }
    let old = Odd { wrapped: Wrapper(Some(1)), defaulted: Some(1), map: BTreeMap::new() };
    let mut builder = Patch::builder_for::<Odd>();
    builder
        .remove(path!(Odd, wrapped.0?))
        .remove(path!(Odd, defaulted?))
        .add(path!(Odd, map["k"]?), 1);
    let new = builder.build().unwrap().apply_as(&old).unwrap();
    assert_eq!(new, Odd { map: [("k".into(), Some(1))].into(), ..Odd::default() });
}

#[test]
fn an_internally_tagged_enum_is_never_made() {
    #[derive(Serialize, Fields)]
    #[serde(tag = "type")]
    enum Event {
        Joined(User),
    }
    let joined = Some(Event::Joined(User::default()));
    let variant = path!(Option<Event>, ?.Joined.0);
    for path in [path!(Option<Event>, ?.Joined.0.id), variant.join(path!(User, id))] {
        let build =
            |event| Patch::builder_for::<Option<Event>>().add(&path, 1).build_against(event);
        assert!(build(&joined).is_ok() && build(&None).is_err());
    }
}
