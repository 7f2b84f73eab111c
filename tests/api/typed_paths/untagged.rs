//! `build_against` tells the variants of an untagged enum apart by their content.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};
use serde_json::{Value, json};
use typed_json_pointer::{BuildErrorKind, Fields, Patch, TypedPatchBuilder, path, try_path};

use super::selectors::build_failure;

#[derive(Serialize, Deserialize)]
struct Foreign {
    host: String,
    #[serde(skip_serializing_if = "Option::is_none")]
    port: Option<u16>,
}

#[derive(Serialize, Deserialize, Fields)]
#[serde(untagged)]
enum Source {
    Circle { id: u8, radius: u8 },
    Square { id: u8, side: u8 },
    Remote(Foreign),
    Labels(BTreeMap<String, String>),
    Numbers(Vec<u8>),
    Words(Vec<String>),
    Text(String),
}

#[derive(Serialize, Deserialize, Fields)]
struct Job {
    name: String,
    source: Source,
}

/// The positions of the documents that the edits can be built against. The rest hold another variant.
fn accepted<R>(builder: &mut TypedPatchBuilder<R>, docs: &[Value]) -> Vec<usize> {
    let is_accepted = |&index: &usize| match builder.clone().build_against_json(&docs[index]) {
        Ok(_) => true,
        Err(error) => {
            assert_eq!(build_failure(&error).1, BuildErrorKind::OtherVariant, "{error}");
            false
        }
    };
    (0..docs.len()).filter(is_accepted).collect()
}

#[test]
fn each_path_fits_only_its_own_variant() {
    let docs = [
        json!({"id": 1, "radius": 1}),
        json!({"id": 1, "side": 1}),
        json!({"host": "h"}),
        json!({"a": "b"}),
        json!([1]),
        json!(["a"]),
        json!("text"),
        json!({"id": 1, "radius": 1, "unknownToTheType": 1}),
    ];
    let docs = docs.map(|source| json!({"name": "", "source": source}));
    let edit = Patch::builder_for::<Job>;
    assert_eq!(accepted(edit().replace(path!(Job, source.Circle.id), 2), &docs), [0, 7]);
    assert_eq!(accepted(edit().replace(path!(Job, source.Square.id), 2), &docs), [1]);
    let port = try_path!(Job, source.Remote.0.port?).unwrap();
    assert_eq!(accepted(edit().add(port, 80), &docs), [2]);
    assert_eq!(accepted(edit().add(path!(Job, source.Labels.0["k"]), "v"), &docs), [3]);
    assert_eq!(accepted(edit().add(path!(Job, source.Numbers.0[-]), 2), &docs), [4]);
    assert_eq!(accepted(edit().add(path!(Job, source.Words.0[-]), "b"), &docs), [5]);
    let text = path!(Job, source.Text.0);
    assert_eq!(accepted(edit().copy_to(&text, path!(Job, name)), &docs), [6]);
    // The whole content is the whole enum, which may be written over any variant.
    assert_eq!(accepted(edit().replace(text, "new"), &docs).len(), docs.len());

    // A variant is checked again after an edit that may have changed it.
    let mut builder = edit();
    builder.add(path!(Job, source.Numbers.0[-]), 2);
    builder.replace(path!(Job, source), Source::Words(vec!["a".into()]));
    assert!(accepted(builder.add(path!(Job, source.Numbers.0[-]), 3), &docs).is_empty());
}

#[test]
fn without_deserialize_an_array_is_still_told_from_an_object() {
    #[derive(Serialize, Fields)]
    #[serde(untagged)]
    enum Written<'a, T> {
        Map(BTreeMap<&'a str, T>),
        List(Vec<T>),
    }
    let docs = [json!(Written::Map([("a", 1)].into())), json!(Written::List(vec![1]))];
    let edit = Patch::builder_for::<Written<u8>>;
    assert_eq!(accepted(edit().add(path!(Written<u8>, Map.0["0"]), 2), &docs), [0]);
    assert_eq!(accepted(edit().add(path!(Written<u8>, List.0[-]), 2), &docs), [1]);
}

#[test]
fn a_flattened_variant_is_told_from_the_members_beside_it() {
    #[derive(Serialize, Fields)]
    #[serde(untagged)]
    enum Origin {
        Git {
            url: String,
            #[serde(skip_serializing_if = "Option::is_none")]
            branch: Option<String>,
        },
        Local {
            folder: String,
        },
    }
    #[derive(Serialize, Fields)]
    struct Package {
        name: String,
        #[serde(flatten)]
        origin: Origin,
    }
    let docs =
        [Origin::Git { url: "u".into(), branch: None }, Origin::Local { folder: "f".into() }]
            .map(|origin| json!(Package { name: "p".into(), origin }));
    let joined = path!(Package, origin).join(path!(Origin, Git.branch?));
    for branch in [path!(Package, origin.Git.branch?), joined] {
        assert_eq!(accepted(Patch::builder_for().add(branch, "main"), &docs), [0]);
    }
}

#[test]
fn a_selector_matches_only_the_variant_that_it_names() {
    let shapes = vec![Source::Circle { id: 1, radius: 1 }, Source::Square { id: 1, side: 1 }];
    let mut builder = Patch::builder_for::<Vec<Source>>();
    let patch =
        builder.remove(path!(Vec<Source>, [.Square.id == 1])).build_against(&shapes).unwrap();
    assert_eq!(json!(patch.apply_as(&shapes).unwrap()), json!([shapes[0]]));
    assert!(patch.apply_to_copy(&json!([shapes[1], shapes[0]])).is_err());
}
