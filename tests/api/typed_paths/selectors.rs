//! Picking an element by its key, and building against a copy that may be stale.

use serde::{Deserialize, Serialize};
use serde_json::{Value, json, to_value};
use typed_json_pointer::{
    BuildErrorKind, BuildOptions, Fields, Patch, PathFrom, TypedError, TypedErrorKind,
    TypedPatchBuilder, TypedPath, path, place, try_path,
};

use crate::generate::{Seed, check};

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize, Fields)]
struct Pod {
    containers: Vec<Container>,
    #[serde(skip_serializing_if = "Option::is_none")]
    finalizers: Option<Vec<String>>,
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize, Fields)]
struct Container {
    name: String,
    image: String,
    #[serde(skip_serializing_if = "Option::is_none")]
    port: Option<u16>,
    #[serde(skip_serializing_if = "Option::is_none")]
    env: Option<Vec<Variable>>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    helpers: Vec<Container>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, Fields)]
struct Variable {
    name: String,
    value: usize,
}

fn container(name: &str) -> Container {
    Container { name: name.into(), ..Container::default() }
}

fn pod(names: &[&str]) -> Pod {
    Pod { containers: names.iter().map(|name| container(name)).collect(), finalizers: None }
}

fn names(containers: &[Container]) -> Vec<&str> {
    containers.iter().map(|container| &*container.name).collect()
}

fn edit() -> TypedPatchBuilder<Pod> {
    Patch::builder_for()
}

pub fn build_failure(error: &TypedError) -> (usize, BuildErrorKind) {
    let TypedErrorKind::Build(cause) = error.kind() else { panic!("{error}") };
    (cause.index(), cause.kind())
}

#[test]
fn a_selector_becomes_a_tested_index_after_the_earlier_operations() {
    let (name, mode) = (String::from("app"), |value| Variable { name: "MODE".into(), value });
    let patch = edit()
        .remove(path!(Pod, containers[.name == "old"]))
        .add(path!(Pod, containers[.name == name].env?[.name == "MODE"]), mode(1))
        .add(try_path!(Pod, containers[.name == &name].env?[.name == "MODE"]).unwrap(), mode(2))
        .describe("again")
        .build_against(&pod(&["old", "app"]));
    let expected = json!([
        {"op": "test", "path": "/containers/0/name", "value": "old"},
        {"op": "remove", "path": "/containers/0"},
        {"op": "test", "path": "/containers/0/name", "value": "app"},
        {"op": "add", "path": "/containers/0/env", "value": []},
        {"op": "add", "path": "/containers/0/env/-", "value": mode(1)},
        {"op": "test", "path": "/containers/0/name", "value": "app"},
        {"op": "test", "path": "/containers/0/env/0/name", "value": "MODE"},
        {"op": "replace", "path": "/containers/0/env/0", "value": mode(2), "description": "again"},
    ]);
    assert_eq!(json!(patch.unwrap()), expected);
}

#[test]
fn no_match_and_several_are_errors_that_name_the_key() {
    let base = pod(&["a", "b", "a"]);
    let failure = |edit: &mut TypedPatchBuilder<Pod>| {
        let error = edit.build_against(&base).unwrap_err();
        (build_failure(&error), error.to_string())
    };
    assert_eq!(
        failure(edit().remove(path!(Pod, finalizers?[. == "x"]))),
        (
            (0, BuildErrorKind::NoMatch),
            r#"operation 0 (remove) at /finalizers: no element matches [. == "x"]"#.into()
        )
    );
    let (kind, message) = failure(
        edit()
            .add(path!(Pod, finalizers?[-]), "x")
            .add(path!(Pod, containers[.name == "a"]), container("a")),
    );
    assert_eq!(kind, (1, BuildErrorKind::SeveralMatches));
    assert!(message.ends_with(r#"the elements 0 and 2 both match [.name == "a"]"#), "{message}");
    let (kind, _) = failure(edit().add(path!(Pod, containers[.name == "c"].image), "i"));
    assert_eq!(kind, (0, BuildErrorKind::NoMatch));

    let error = edit().remove(path!(Pod, containers[.name == "b"])).build().unwrap_err();
    assert_eq!(build_failure(&error), (0, BuildErrorKind::NeedsDocument));
    assert!(error.pointer() == "/containers" && error.to_string().contains("`build_against`"));

    let mut floats = Patch::builder_for::<Vec<f64>>();
    let error = floats.remove(path!(Vec<f64>, [. == f64::NAN])).build_against(&vec![]).unwrap_err();
    assert!(matches!(error.kind(), TypedErrorKind::Encode(_)));
}

#[test]
fn a_key_can_be_optional_missing_a_position_or_inside_a_variant() {
    let mut base = pod(&["a", "b"]);
    base.containers[0].port = Some(80);
    let patch = edit()
        .replace(path!(Pod, containers[.port? == 80].image), "x")
        .remove(path!(Pod, containers[.port == None]))
        .build_against(&base)
        .unwrap();
    assert_eq!(
        json!(patch)[2],
        json!({"op": "test", "path": "/containers/1", "value": container("b")})
    );
    assert_eq!(
        json!(patch.apply_as(&base).unwrap().containers),
        json!([{"name": "a", "image": "x", "port": 80}])
    );

    type Pairs = [(Box<str>, u8); 2];
    let pairs: Pairs = [("a".into(), 1), ("b".into(), 2)];
    let mut builder = Patch::builder_for::<Pairs>();
    let patch = builder.add(path!(Pairs, [.0 == "b"].1), 3).build_against(&pairs).unwrap();
    assert_eq!(patch.apply_as(&pairs).unwrap()[1].1, 3);
    let mut builder = Patch::builder_for::<Pairs>();
    assert!(builder.add(path!(Pairs, [.1 == 9]), ("c".into(), 9)).build_against(&pairs).is_err());

    #[derive(Serialize, Fields)]
    #[serde(tag = "type")]
    enum Source {
        Secret { name: String },
        File { name: String },
    }
    let sources = vec![Source::Secret { name: "a".into() }, Source::File { name: "a".into() }];
    let mut builder = Patch::builder_for::<Vec<Source>>();
    builder.remove(path!(Vec<Source>, [.File.name == "a"]));
    let expected = json!([
        {"op": "test", "path": "/1/type", "value": "File"},
        {"op": "test", "path": "/1/name", "value": "a"},
        {"op": "remove", "path": "/1"},
    ]);
    assert_eq!(json!(builder.build_against(&sources).unwrap()), expected);
}

#[test]
fn a_move_finds_its_target_whatever_its_source_shifts() {
    let base = pod(&["a", "b", "c", "d"]);
    let result = |edit: &mut TypedPatchBuilder<Pod>| {
        edit.build_against(&base).unwrap().apply_as(&base).unwrap().containers
    };
    for from in names(&base.containers) {
        for to in names(&base.containers).into_iter().filter(|&to| to != from) {
            let (source, target) =
                (path!(Pod, containers[.name == from]), path!(Pod, containers[.name == to]));
            let nested = result(edit().move_to(&source, target.join(path!(Container, helpers[-]))));
            let holder = nested.iter().find(|container| container.name == to).unwrap();
            assert_eq!((nested.len(), names(&holder.helpers)), (3, vec![from]));

            let reordered = result(edit().move_to(source, target));
            assert!(names(&reordered).concat().contains(&[from, to].concat()));
        }
    }
}

#[test]
fn paths_with_and_without_selectors_join() {
    let tail = path!(Vec<Container>, [.name == "b"].image);
    let path = path!(Pod, containers).join(tail);
    assert_eq!(path.to_string(), r#"/containers[.name == "b"]/image"#);
    let patch = edit().replace(&path, "x").build_against(&pod(&["a", "b"])).unwrap();
    assert_eq!(patch.as_slice()[1].path(), "/containers/1/image");

    // Code that is generic over `PathFrom`, and types that are left to inference, still compile.
    fn image<P>(path: P) -> TypedPath<Pod, String, place::Field>
    where
        P: PathFrom<Container, Target = String, Place = place::Field> + Clone,
    {
        _ = Patch::builder_for::<Container>().replace(path.clone(), "x");
        path!(Pod, containers[0]).join(path)
    }
    assert_eq!(image(path!(Container, image)).pointer(), "/containers/0/image");
    assert!(Patch::builder_for::<Vec<u8>>().remove(path!(Vec<_>, [0])).build().is_ok());
}

#[test]
fn on_a_reordered_copy_a_patch_fails_or_edits_the_element_with_the_key() {
    fn shuffle<T>(seed: &mut Seed, items: &mut [T]) {
        for end in (1..items.len()).rev() {
            let other = seed.below(end + 1);
            items.swap(end, if seed.one_in(2) { other } else { end });
        }
    }
    fn sorted(mut pod: Pod) -> Pod {
        pod.containers.sort_by(|a, b| a.name.cmp(&b.name));
        for env in pod.containers.iter_mut().flat_map(|container| &mut container.env) {
            env.sort_by(|a, b| a.name.cmp(&b.name));
        }
        pod
    }
    fn property(mut seed: Seed) {
        const KEYS: &[&str] = &["a", "b", "c", "d"];
        let mut base = pod(&KEYS[..=seed.below(4)]);
        for container in &mut base.containers {
            let env =
                KEYS[..seed.below(4)].iter().map(|&key| Variable { name: key.into(), value: 0 });
            container.env = Some(Vec::from_iter(env)).filter(|env| !env.is_empty());
        }
        let (mut builder, mut expected) = (edit(), base.clone());
        for value in 1..=seed.below(5) {
            let (name, key) = (seed.pick(KEYS), seed.pick(KEYS));
            let selected = path!(Pod, containers[.name == name]);
            let found = expected.containers.iter().position(|container| container.name == name);
            match (found, seed.below(3)) {
                (None, _) => {
                    builder.add(selected, container(name));
                    expected.containers.push(container(name));
                }
                (Some(index), 0) => {
                    builder.remove(selected);
                    expected.containers.remove(index);
                }
                (Some(index), 1) => {
                    builder.replace(selected.join(path!(Container, image)), key);
                    expected.containers[index].image = key.into();
                }
                (Some(index), _) => {
                    let variable = Variable { name: key.into(), value };
                    builder.add(selected.join(path!(Container, env?[.name == key])), &variable);
                    let env = expected.containers[index].env.get_or_insert_default();
                    match env.iter_mut().find(|old| old.name == key) {
                        Some(old) => *old = variable,
                        None => env.push(variable),
                    }
                }
            }
        }
        let patch = builder.build_against(&base).unwrap();
        let apply = |pod: &Pod| {
            let (mut doc, patch) = (json!(pod), patch.convert::<json_patch::Patch>().unwrap());
            json_patch::patch(&mut doc, &patch).ok().map(|()| Pod::deserialize(doc).unwrap())
        };
        assert_eq!(apply(&base).unwrap(), expected, "{patch}");

        shuffle(&mut seed, &mut base.containers);
        for env in base.containers.iter_mut().flat_map(|container| &mut container.env) {
            shuffle(&mut seed, env);
        }
        if let Some(result) = apply(&base) {
            assert_eq!(sorted(result), sorted(expected), "{patch}");
        }
    }
    check(1000, property as fn(_));
}

#[test]
fn guarded_parents_come_after_a_test_for_null() {
    let guarded = BuildOptions::new().guard_parents(true);
    let mut builder = edit();
    builder.test(path!(Pod, containers[0].port), None).add(path!(Pod, finalizers?[. == "x"]), "x");
    assert!(builder.clone().build_against(&pod(&["a"])).is_err());
    let expected = json!([
        {"op": "test", "path": "/containers/0/port", "value": null},
        {"op": "test", "path": "/finalizers", "value": null},
        {"op": "add", "path": "/finalizers", "value": []},
        {"op": "add", "path": "/finalizers/-", "value": "x"},
    ]);
    assert_eq!(
        json!(builder.clone().build_against_with(&pod(&["a"]), &guarded).unwrap()),
        expected
    );

    // The member is there, or so is not even its object.
    let mut other = pod(&["a"]);
    other.containers[0].port = Some(1);
    assert!(builder.clone().build_against_with(&other, &guarded).is_err());
    assert!(builder.build_against_with(&pod(&[]), &guarded).is_err());
}

#[test]
fn the_received_json_decides_what_is_missing() {
    #[derive(Serialize, Deserialize, Fields)]
    struct Post {
        #[serde(default)]
        tags: Vec<String>,
    }
    let received = json!({});
    let mut builder = Patch::builder_for::<Post>();
    builder.add(path!(Post, tags[-]), "a");
    let from_struct = builder.clone().build_against(&Post::deserialize(&received).unwrap());
    assert!(from_struct.unwrap().apply_to_copy(&received).is_err());
    let patch = builder.build_against_json(&received).unwrap();
    assert_eq!(patch.apply_to_copy(&received).unwrap(), json!({"tags": ["a"]}));
}

#[test]
fn an_f32_is_tested_and_selected_in_the_documents_own_spelling() {
    #[derive(Serialize, Fields)]
    struct Mix {
        ratio: f32,
        #[serde(serialize_with = "f32::serialize")]
        custom: f32,
        steps: Vec<f32>,
        exact: f64,
    }
    let mix = Mix { ratio: 0.1, custom: 0.1, steps: vec![0.3, 0.2], exact: 0.1 };
    let as_text: Value = serde_json::to_string(&mix).unwrap().parse().unwrap();
    for doc in [to_value(&mix).unwrap(), as_text] {
        let mut builder = Patch::builder_for::<Mix>();
        builder.test(path!(Mix, ratio), 0.1).test(path!(Mix, custom), 0.1);
        builder.test(path!(Mix, steps), vec![0.3, 0.2]).remove(path!(Mix, steps[. == 0.2]));
        let patched = builder.build_against_json(&doc).unwrap().apply_to_copy(&doc).unwrap();
        assert_eq!(patched["steps"].as_array().unwrap().len(), 1);

        let mut builder = Patch::builder_for::<Mix>();
        assert!(
            builder.test(path!(Mix, exact), f64::from(0.1_f32)).build_against_json(&doc).is_err()
        );
    }
}

#[test]
fn a_key_that_the_json_lacks_has_its_default() {
    #[derive(Serialize, Deserialize, Fields)]
    struct Port {
        number: u16,
        #[serde(default = "tcp")]
        protocol: String,
        #[serde(default, skip_serializing_if = "String::is_empty")]
        name: String,
        #[serde(default = "one")]
        weight: Option<u8>,
        #[serde(flatten)]
        owner: Option<Variable>,
    }
    fn tcp() -> String {
        "TCP".into()
    }
    fn one() -> Option<u8> {
        Some(1)
    }
    type Ports = Vec<Port>;
    let other = json!({"number": 53, "protocol": "UDP", "name": "dns", "weight": null});
    let received = json!([other, {"number": 80}]);
    let numbers = |edit: &mut TypedPatchBuilder<Ports>| {
        let patched = edit.build_against_json(&received).ok()?.apply_to_copy(&received).unwrap();
        Some(Vec::from_iter(Ports::deserialize(patched).unwrap().iter().map(|port| port.number)))
    };
    let (edit, new) = (Patch::builder_for, Port::deserialize(json!({"number": 8080})).unwrap());
    assert_eq!(numbers(edit().add(path!(Ports, [.protocol == "TCP"]), &new)), Some(vec![53, 8080]));
    assert_eq!(numbers(edit().add(path!(Ports, [.name == ""]), &new)), Some(vec![53, 8080]));
    assert_eq!(numbers(edit().remove(path!(Ports, [.weight == None]))), Some(vec![80]));
    assert_eq!(numbers(edit().remove(path!(Ports, [.name == "dns"]))), Some(vec![80]));
    assert_eq!(numbers(edit().remove(path!(Ports, [.name == "web"]))), None);
    assert_eq!(numbers(edit().remove(path!(Ports, [.owner?.value == 1]))), None);
}
