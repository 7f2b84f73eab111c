//! The same typed edits as a JSON Patch, a merge patch and a JMAP patch object.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};
use serde_json::{Value, json};
use typed_json_pointer::{BuildErrorKind, Fields, Patch, TypedPatchBuilder, merge, path};

use super::selectors::build_failure;
use crate::generate::{Seed, check};

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, Fields)]
struct Card {
    name: String,
    note: Option<String>,
    #[serde(default = "five")]
    rank: Option<u8>,
    tags: Vec<Option<u8>>,
    labels: BTreeMap<String, Option<u8>>,
    home: Option<Address>,
    places: BTreeMap<String, Address>,
    contact: Contact,
    extra: Value,
}

fn five() -> Option<u8> {
    Some(5)
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize, Fields)]
#[serde(rename_all = "camelCase")]
struct Address {
    #[serde(default, skip_serializing_if = "String::is_empty")]
    city_name: String,
    floor: Option<u8>,
    #[serde(skip_serializing_if = "Option::is_none")]
    former: Option<Box<Address>>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, Fields)]
enum Contact {
    Nobody,
    Phone(u8),
    Post(Address),
}

fn edit() -> TypedPatchBuilder<Card> {
    Patch::builder_for()
}

#[test]
fn edits_become_members_and_overlapping_ones_are_combined() {
    let mut builder = edit();
    builder
        .replace(path!(Card, name), "old")
        .replace(path!(Card, name), "Ada")
        .replace(path!(Card, note), None)
        .add(path!(Card, labels["a/b"]), Some(1))
        .remove(path!(Card, labels["c"]))
        .add(path!(Card, places["work"].floor?), 1)
        .add(path!(Card, places["work"]), Address::default())
        .add(path!(Card, places["work"].city_name), "Leeds");
    let merge_patch = json!({
        "name": "Ada",
        "note": null,
        "labels": {"a/b": 1, "c": null},
        "places": {"work": {"cityName": "Leeds", "floor": null, "former": null}},
    });
    assert_eq!(builder.clone().build_merge().unwrap(), merge_patch);
    let patch_object = json!({
        "name": "Ada",
        "note": null,
        "labels/a~1b": 1,
        "labels/c": null,
        "places/work": {"cityName": "Leeds", "floor": null},
    });
    assert_eq!(json!(builder.build_patch_object().unwrap()), patch_object);
    assert_eq!(edit().build_merge().unwrap(), json!({}));
}

#[test]
fn what_a_format_cannot_express_is_an_error_that_names_the_operation() {
    type Case = fn(&mut TypedPatchBuilder<Card>) -> &mut TypedPatchBuilder<Card>;
    let cases: [(Case, &str, bool); 12] = [
        (|edit| edit.test(path!(Card, name), "a"), "(test) at /name", false),
        (|edit| edit.copy_to(path!(Card, note?), path!(Card, name)), "(copy) at /name", false),
        (|edit| edit.add(path!(Card, tags[-]), None), "(add) at /tags/-", false),
        (|edit| edit.replace(path!(Card, tags[0]), Some(1)), "(replace) at /tags/0", false),
        (|edit| edit.remove(path!(Card, tags[. == None])), "(remove) at /tags", false),
        (
            |edit| edit.add(path!(Card, extra[typed_json_pointer::pointer!("/7")]), json!(1)),
            "/extra/7",
            false,
        ),
        (|edit| edit.add(path!(Card, labels["a"]), None), "(add) at /labels/a", false),
        (|edit| edit.remove(path!(Card, rank?)), "(remove) at /rank", false),
        (|edit| edit.replace(path!(Card, extra), Value::Null), "(replace) at /extra", false),
        (|edit| edit.replace(path!(Card, labels), BTreeMap::new()), "(replace) at /labels", true),
        (|edit| edit.replace(path!(Card, contact), Contact::Phone(1)), "at /contact", true),
        (
            |edit| edit.remove(path!(Card, extra["a"])).add(path!(Card, extra["a"]["b"]), json!(1)),
            "at /extra/a",
            true,
        ),
    ];
    for (case, place, fits_jmap) in cases {
        let mut builder = edit();
        case(builder.replace(path!(Card, name), "a"));
        let mut errors = vec![builder.clone().build_merge().unwrap_err()];
        errors.extend(builder.build_patch_object().err());
        assert_eq!(errors.len() == 1, fits_jmap, "{place}");
        for error in errors {
            assert_eq!(build_failure(&error), (1, BuildErrorKind::Inexpressible), "{place}");
            assert!(error.to_string().contains(place), "{error}");
        }
    }
    let mut whole = Patch::builder_for::<u8>();
    assert!(whole.replace(path!(u8), 1).clone().build_patch_object().is_err());
    assert_eq!(whole.build_merge().unwrap(), 1);
}

fn small(seed: &mut Seed) -> Option<u8> {
    seed.pick(&[None, Some(1), Some(2)])
}

fn address(seed: &mut Seed) -> Address {
    Address {
        city_name: seed.pick(&["", "a", "b"]).into(),
        floor: small(seed),
        former: seed.one_in(3).then(|| address(seed).into()),
    }
}

fn contact(seed: &mut Seed) -> Contact {
    let post = Contact::Post(address(seed));
    seed.pick(&[Contact::Nobody, Contact::Phone(1), post])
}

fn card(seed: &mut Seed) -> Card {
    Card {
        name: seed.name().into(),
        note: seed.one_in(2).then(|| seed.name().into()),
        rank: small(seed),
        tags: vec![small(seed)],
        labels: (0..seed.below(9)).map(|_| (seed.name().into(), small(seed))).collect(),
        home: seed.one_in(2).then(|| address(seed)),
        places: (0..seed.below(9)).map(|_| (seed.name().into(), address(seed))).collect(),
        contact: contact(seed),
        extra: seed.value(2),
    }
}

#[test]
fn the_three_formats_give_the_same_value_wherever_they_express_the_edits() {
    use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
    static IN_ALL_THREE: AtomicUsize = AtomicUsize::new(0);

    fn property(mut seed: Seed) {
        let (base, mut builder) = (card(&mut seed), edit());
        for _ in 0..=seed.below(4) {
            let (other, key) = (card(&mut seed), seed.name());
            match seed.below(17) {
                0 => builder.replace(path!(Card, name), other.name),
                1 => builder.replace(path!(Card, note), other.note),
                2 => builder.replace(path!(Card, rank), other.rank),
                3 => builder.replace(path!(Card, tags), other.tags),
                4 => builder.replace(path!(Card, labels), other.labels),
                5 => builder.add(path!(Card, labels[key]), small(&mut seed)),
                6 => builder.remove(path!(Card, labels[key])),
                7 => builder.add(path!(Card, home), other.home),
                8 => builder.remove(path!(Card, home?)),
                9 => builder.add(path!(Card, home?.floor), small(&mut seed)),
                10 => builder.add(path!(Card, home?.former?), Box::new(address(&mut seed))),
                11 => builder.add(path!(Card, places[key]), address(&mut seed)),
                12 => builder.add(path!(Card, places[key].city_name), key),
                13 => builder.replace(path!(Card, contact), other.contact),
                14 => builder.add(path!(Card, contact.Post.0.floor), small(&mut seed)),
                15 => builder.add(path!(Card, extra[key]), seed.value(1)),
                _ => builder.remove(path!(Card, note?)),
            };
        }
        let Ok(patch) = builder.clone().build_against(&base) else { return };
        let doc = json!(base);
        let expected = Card::deserialize(patch.apply_to_copy(&doc).unwrap()).unwrap();

        let (mut merged, mut record) = (doc.clone(), doc);
        let by_merge = builder.clone().build_merge().is_ok_and(|merge_patch| {
            merge::apply(&mut merged, &merge_patch);
            assert_eq!(Card::deserialize(&merged).unwrap(), expected, "{merge_patch}");
            true
        });
        let patch_object = builder.build_patch_object();
        let by_jmap = patch_object.is_ok_and(|object| object.apply(&mut record).is_ok());
        if by_jmap {
            assert_eq!(Card::deserialize(record).unwrap(), expected, "{patch}");
        }
        IN_ALL_THREE.fetch_add(usize::from(by_merge && by_jmap), Relaxed);
    }
    check(3000, property as fn(_));
    assert!(IN_ALL_THREE.load(Relaxed) > 400, "{IN_ALL_THREE:?}");
}
