use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};
use serde_json::{Value, json, to_value};
use typed_json_pointer::{BuildErrorKind, Fields, Patch, TypedErrorKind, path};

use super::selectors::build_failure;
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

#[test]
fn a_float_that_json_lacks_is_refused_in_a_field_with_its_own_function() {
    fn listed<S: serde::Serializer>(float: &f32, serializer: S) -> Result<S::Ok, S::Error> {
        [float].serialize(serializer)
    }
    #[serde_with::serde_as]
    #[derive(Serialize, Fields)]
    struct Reading {
        #[serde(serialize_with = "listed")]
        listed: f32,
        #[serde_as(as = "Option<_>")]
        optional: Option<f64>,
        #[serde_as(as = "serde_with::DisplayFromStr")]
        as_text: f64,
    }
    let edit = Patch::builder_for::<Reading>;
    for refused in [
        edit().replace(path!(Reading, listed), f32::NAN).build(),
        edit().test(path!(Reading, optional), Some(f64::INFINITY)).build(),
    ] {
        assert!(matches!(refused.unwrap_err().kind(), TypedErrorKind::Encode(_)));
    }
    let patch = edit().replace(path!(Reading, as_text), f64::NAN).build().unwrap();
    assert_eq!(json!(patch)[0]["value"], "NaN");
}

#[test]
fn remove_and_move_leave_none_whatever_a_missing_field_would_become() {
    type Maybe = Option<u8>;
    fn five() -> Maybe {
        Some(5)
    }
    macro_rules! each {
        ($($operation:literal [$($container:tt)*] [$($field:tt)*] $type:ty;)*) => {$({
            #[derive(Debug, PartialEq, Serialize, Deserialize, Fields)]
            #[serde($($container)*)]
            struct Own { name: String, #[serde($($field)*)] o: $type, to: Maybe }
            #[derive(Debug, PartialEq, Serialize, Deserialize)]
            #[serde($($container)*)]
            struct Foreign { name: String, #[serde($($field)*)] o: $type, to: Maybe }
            each!(@check $operation Own);
            each!(@check $operation Foreign);
        })*};
        (@check $operation:literal $name:ident) => {{
            impl Default for $name {
                fn default() -> Self {
                    Self { name: String::new(), o: five(), to: None }
                }
            }
            let (old, o) = ($name::default(), typed_json_pointer::try_path!($name, o?).unwrap());
            let patch = Patch::builder_for::<$name>().remove(&o).build().unwrap();
            assert_eq!(patch.as_slice()[0].kind().as_str(), $operation);
            assert_eq!(patch.apply_as(&old).unwrap().o, None);

            let to = typed_json_pointer::try_path!($name, to?).unwrap();
            let patch = Patch::builder_for::<$name>().move_to(o, to).build_against(&old).unwrap();
            assert_eq!(patch.apply_as(&old).map(|new| (new.o, new.to)).unwrap(), (None, five()));
        }};
    }
    each! {
        "remove" [] [] Option<u8>;
        "replace" [default] [] Option<u8>;
        "replace" [default] [] Maybe;
        "remove" [default] [default] Option<u8>;
        "remove" [default] [default] Maybe;
        "replace" [] [default = "five"] Maybe;
        "replace" [] [deserialize_with = "Option::deserialize"] Option<u8>;
        "remove" [] [default, deserialize_with = "Option::deserialize"] Option<u8>;
    }

    #[derive(Debug, PartialEq, Serialize, Deserialize, Fields)]
    #[serde(default = "ByFunction::default")]
    struct ByFunction {
        name: String,
        o: Maybe,
        to: Maybe,
    }
    each!(@check "replace" ByFunction);
}

#[test]
fn a_move_sets_its_source_to_null_where_that_is_afterwards() {
    #[derive(Clone, Debug, PartialEq, Serialize, Deserialize, Fields)]
    struct Node {
        id: u8,
        #[serde(deserialize_with = "Option::deserialize")]
        next: Option<Box<Node>>,
    }
    let node = |id, next: Option<Node>| Node { id, next: next.map(Box::new) };
    type List = Vec<Box<Node>>;
    let old: List = vec![node(1, Some(node(2, Some(node(3, None))))).into()];
    let moved = |edit: &mut typed_json_pointer::TypedPatchBuilder<List>| {
        json!(edit.build().unwrap().apply_as(&old).unwrap())
    };
    assert_eq!(
        moved(Patch::builder_for().move_to(path!(List, [0].next?), path!(List, [0]))),
        json!([node(2, Some(node(3, None))), node(1, None)])
    );
    assert_eq!(
        moved(Patch::builder_for().move_to(path!(List, [0].next?.next?), path!(List, [0].next?))),
        json!([node(1, Some(node(3, None)))])
    );
}

#[test]
fn no_write_goes_into_a_variant_that_is_not_there() {
    #[derive(Default, Serialize, Fields)]
    struct Tags {
        #[serde(skip_serializing_if = "Vec::is_empty")]
        tags: Vec<u8>,
    }
    macro_rules! each {
        ($([$($tagging:tt)*])*) => {$({
            #[derive(Serialize, Fields)]
            #[serde($($tagging)*)]
            enum Shape {
                Wrapped(Tags),
                Named { #[serde(skip_serializing_if = "Option::is_none")] size: Option<u8> },
                Other { side: u8 },
            }
            let (mut wrapped, mut named) = (Patch::builder_for::<Shape>(), Patch::builder_for::<Shape>());
            wrapped.add(path!(Shape, Wrapped.0.tags[-]), 1);
            named.add(path!(Shape, Named.size?), 1);
            assert_eq!(wrapped.clone().build_against(&Shape::Wrapped(Tags::default())).unwrap().len(), 2);
            assert_eq!(named.clone().build_against(&Shape::Named { size: None }).unwrap().len(), 1);
            for mut builder in [wrapped, named] {
                let error = builder.build_against(&Shape::Other { side: 1 }).unwrap_err();
                assert_eq!(build_failure(&error), (0, BuildErrorKind::OtherVariant));
            }
        })*};
    }
    each!([] [tag = "t"] [tag = "t", content = "c"] [untagged]);

    #[derive(Serialize, Fields)]
    enum Source {
        List(Option<Vec<u8>>),
        Number(u8),
    }
    #[derive(Serialize, Fields)]
    struct Volume {
        #[serde(flatten)]
        source: Source,
    }
    let build = |source| {
        let mut builder = Patch::builder_for::<Volume>();
        builder.add(path!(Volume, source.List.0?[-]), 1).build_against(&Volume { source })
    };
    assert!(build(Source::List(None)).is_ok() && build(Source::Number(1)).is_err());
}

#[test]
fn types_that_lack_what_their_attributes_need_still_derive() {
    #[derive(Fields)]
    #[serde(default)]
    struct NoDefault<T> {
        o: Option<T>,
    }
    #[derive(Default, Fields)]
    #[serde(default)]
    #[repr(C, packed)]
    struct Packed {
        o: Option<u32>,
    }
    let generic = Patch::builder_for::<NoDefault<u8>>().remove(path!(NoDefault<u8>, o?)).build();
    let packed = Patch::builder_for::<Packed>().remove(path!(Packed, o?)).build();
    assert_eq!(json!(generic.unwrap()), json!([{"op": "replace", "path": "/o", "value": null}]));
    assert_eq!(json!(packed.unwrap())[0]["op"], "replace");
    assert!(NoDefault::<u8> { o: None }.o.is_none() && { Packed::default().o }.is_none());
}
