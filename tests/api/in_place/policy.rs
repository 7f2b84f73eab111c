use std::collections::{BTreeMap, HashSet};

use serde::{Deserialize, Serialize};
use serde_json::{Value, json};
use typed_json_pointer::jmap::PatchObject;
use typed_json_pointer::{ErrorClass, Fields, Pattern, Policy, TypedErrorKind, path, pointer};

use super::structs::{Device, User, assert_same, device, user};
use super::{add, cause, remove, replace, transfer};
use crate::support::patch;

fn status(policy: &Policy, operation: Value) -> u16 {
    let mut value = user();
    let outcome = policy.apply(&patch(json!([operation])), &mut value);
    outcome.map_or_else(|error| error.class().http_status(), |()| 200)
}

#[test]
fn a_read_only_place_may_be_written_with_its_own_value() {
    let policy = Policy::new()
        .read_only(path!(User, id))
        .read_only(path!(User, age))
        .read_only(path!(User, devices[*].name));
    let mut value = user();
    let same =
        json!({"id": 7, "age": 1, "devices": [{"name": "a"}, {"name": "b"}], "name": "Alan"});
    policy.apply_merge(&same, &mut value).unwrap();
    assert_same(&value, &User { name: "Alan".into(), ..user() });

    for operation in [
        replace("/id", json!(8)),
        replace("/age", json!("soon")),
        remove("/age"),
        remove("/devices/1"),
        add("/devices/-", json!({"name": "c"})),
        transfer("move", "/devices/0", "/devices/1"),
    ] {
        assert_eq!(status(&policy, operation.clone()), 403, "{operation}");
    }
    let error = policy
        .apply(&patch(json!([replace("/id", json!(8)), replace("/name", json!(""))])), &mut value)
        .unwrap_err();
    assert_eq!(
        error.to_string(),
        "operation 0 is forbidden at /id: it could change /id, which is read-only"
    );

    let update: PatchObject =
        serde_json::from_value(json!({"id": 8, "age": 2, "name": ""})).unwrap();
    let error = policy.apply_patch_object(&update, &mut value).unwrap_err();
    assert_eq!(
        (error.class(), &json!(error)["properties"]),
        (ErrorClass::Forbidden, &json!(["age", "id"]))
    );
}

#[test]
fn it_is_exact_where_check_must_guess() {
    let policy = Policy::new().read_only(path!(User, devices[0])).hidden(pointer!("/0/x"));
    for operation in [add("/devices/-", json!({"name": "c"})), add("/-", json!(1))] {
        assert!(policy.check(&patch(json!([operation]))).is_err());
        assert_eq!(status(&policy, operation), 200);
    }
    assert!(policy.check_merge(&json!({"b": 1})).is_err());
    policy.apply_merge(&json!({"b": 1}), &mut user()).unwrap();

    let appends = Policy::new().allow(pointer!("/-").into_member());
    for (operation, is_allowed) in [(add("/-", json!(0)), true), (replace("", json!([1])), false)] {
        let mut set = HashSet::<u8>::from_iter(1..20);
        assert_eq!(appends.apply(&patch(json!([operation])), &mut set).is_ok(), is_allowed);
    }
}

#[test]
fn a_wildcard_in_a_flattened_map_leaves_out_the_fields_beside_it() {
    let policy = Policy::new().allow(path!(User, extra[*]));
    for (operation, expected) in [
        (add("/new", json!(1)), 200),
        (replace("/is_admin", json!(true)), 403),
        (add("/admin", json!(true)), 403),
    ] {
        assert_eq!(
            policy.check(&patch(json!([operation]))).is_ok(),
            expected == 200,
            "{operation}"
        );
        assert_eq!(status(&policy, operation), expected);
    }

    #[derive(Serialize, Deserialize)]
    struct Foreign {
        role: u8,
    }
    #[derive(Serialize, Deserialize, Fields)]
    struct Outer<T> {
        own: u8,
        #[serde(flatten)]
        foreign: Option<Foreign>,
        #[serde(flatten)]
        user: User,
        generic: Generic<T>,
    }
    #[derive(Serialize, Deserialize, Fields)]
    struct Generic<T> {
        #[serde(flatten)]
        unknown: T,
        #[serde(flatten)]
        rest: BTreeMap<String, u8>,
    }
    let nested = path!(Outer<Foreign>, user.extra[*]);
    let matches = |name: &str| nested.matches(pointer!("") / name);
    assert!(matches("other") && !["own", "role", "is_admin", "pw"].into_iter().any(matches));
    assert!(serde_json::to_string(&nested).is_err());
    // What `T` has is not known, so nothing there can be allowed, and all can be protected.
    let (unknown, write) =
        (path!(Outer<Foreign>, generic.rest[*]), patch(json!([add("/generic/role", json!(1))])));
    assert!(
        Policy::new().allow(&unknown).check(&write).is_err()
            && Policy::new().read_only(&unknown).check(&write).is_err()
    );
}

#[test]
fn a_key_that_is_an_asterisk_is_no_wildcard() {
    let policy = Policy::new().allow(path!(User, extra["*"]));
    assert_eq!(
        (status(&policy, add("/*", json!(1))), status(&policy, add("/a", json!(1)))),
        (200, 403)
    );
    let mixed: Pattern = path!(Vec<BTreeMap<String, u8>>, [*]["*"]);
    assert!(mixed.matches(pointer!("/0/*")) && !mixed.matches(pointer!("/0/a")));
}

/// The three released calls together, as the manual had them.
fn checked<T: Serialize + serde::de::DeserializeOwned>(
    policy: &Policy,
    old: &T,
    operation: Value,
) -> Result<T, String> {
    let patch = patch(json!([operation]));
    policy.check(&patch).map_err(|error| error.to_string())?;
    let new = patch.apply_as(old).map_err(|error| cause(&error))?;
    policy.check_result(old, &new).map_err(|error| cause(&error)).map(|()| new)
}

#[test]
fn apply_as_opens_no_way_round_a_policy() {
    #[derive(Debug, Serialize, Deserialize)]
    struct Record {
        #[serde(default, skip_serializing, alias = "pw")]
        password: String,
        keys: BTreeMap<uuid::Uuid, u8>,
    }
    let id = uuid::Uuid::from_u128(0xab);
    let record = Record { password: String::new(), keys: [(id, 5)].into() };
    let policy =
        Policy::new().hidden(pointer!("/password")).hidden(pointer!("/keys") / id.to_string());
    assert_eq!(
        checked(&Policy::new(), &record, add("/password", json!("new"))).unwrap().password,
        "new"
    );
    assert_eq!(checked(&policy, &record, add("/pw", json!("mine"))).unwrap_err(), "Dropped /pw");
    let other_spelling = format!("/keys/{}", id.to_string().to_uppercase());
    for guess in [4, 5] {
        assert_eq!(
            checked(&policy, &record, add(&other_spelling, json!(guess))).unwrap_err(),
            format!("Dropped {other_spelling}")
        );
    }

    let whole = Policy::new().read_only(pointer!(""));
    assert!(matches!(
        whole.check_result(&[1, 2], &[2, 1]).unwrap_err().kind(),
        TypedErrorKind::Policy(_)
    ));
    whole.check_result(&HashSet::<u8>::from_iter(0..50), &HashSet::from_iter(0..50)).unwrap();
}

#[derive(Debug, Serialize, Deserialize, Fields)]
struct Fleet {
    main: Option<Device>,
    all: Vec<Device>,
    foreign: ForeignDevice,
    weights: Vec<f64>,
}

#[derive(Debug, Serialize, Deserialize)]
struct ForeignDevice {
    name: String,
    #[serde(default, skip_serializing)]
    key: String,
}

fn fleet_after(policy: &Policy, operations: Value) -> Result<Fleet, u16> {
    let foreign = ForeignDevice { name: "f".into(), key: "key of f".into() };
    let mut fleet = Fleet {
        main: Some(device("m")),
        all: vec![device("a"), device("b")],
        foreign,
        weights: vec![1.0],
    };
    policy
        .apply(&patch(operations), &mut fleet)
        .map(|()| fleet)
        .map_err(|error| error.class().http_status())
}

#[test]
fn an_allow_list_lets_no_parent_go_and_no_element_come() {
    let names = Policy::new().allow(path!(Fleet, main?.name)).allow(path!(Fleet, all[*].name));
    for operation in [
        remove("/main"),
        replace("/main", json!(null)),
        remove("/all/1"),
        add("/all/-", json!({"name": "c"})),
    ] {
        assert_eq!(fleet_after(&names, json!([operation])).unwrap_err(), 403, "{operation}");
    }
    assert_eq!(
        fleet_after(&names, json!([replace("/main", json!({"name": "n"}))]))
            .unwrap()
            .main
            .unwrap()
            .key,
        "key of m"
    );
}

#[test]
fn a_protected_field_that_serde_does_not_write_is_not_lost() {
    let keys =
        ["/main/key", "/all/*/key", "/foreign/key"].map(|text| text.parse::<Pattern>().unwrap());
    let policy = keys.into_iter().fold(Policy::new(), Policy::read_only);
    for operations in [
        json!([remove("/main")]),
        json!([remove("/all/0"), add("/all/0", json!({"name": "c"}))]),
        json!([replace("/foreign/name", json!("g"))]),
    ] {
        assert_eq!(fleet_after(&policy, operations.clone()).unwrap_err(), 403, "{operations}");
    }
    let fleet = fleet_after(&policy, json!([replace("/all/0/name", json!("c"))])).unwrap();
    assert_eq!((&*fleet.all[0].key, &*fleet.foreign.key), ("key of a", "key of f"));
}

#[test]
fn a_rule_that_protects_nothing_in_an_element_does_not_make_another_inherit_from_it() {
    #[derive(Debug, PartialEq, Serialize, Deserialize, Fields)]
    struct Member {
        name: String,
        #[serde(skip_serializing_if = "Option::is_none")]
        created: Option<u8>,
        #[serde(skip)]
        hash: u8,
    }
    let mut members = vec![Member { name: "ada".into(), created: None, hash: 1 }];
    let policy = Policy::new().read_only(path!(Vec<Member>, [*].created));
    policy.apply_merge(&json!([{"name": "bob"}]), &mut members).unwrap();
    assert_eq!(members, [Member { name: "bob".into(), created: None, hash: 0 }]);

    let weights = Policy::new().read_only(path!(Fleet, weights));
    assert!(fleet_after(&weights, json!([replace("/weights", json!([1]))])).is_ok());
}

#[test]
fn a_flattened_map_cannot_override_a_field_by_repeating_its_name() {
    #[derive(Debug, Serialize, Deserialize)]
    struct Row {
        #[serde(skip_deserializing)]
        id: u8,
        #[serde(flatten)]
        extra: BTreeMap<String, u8>,
    }
    let (old, new) =
        (Row { id: 0, extra: [].into() }, Row { id: 0, extra: [("id".into(), 9)].into() });
    assert!(Policy::new().read_only(pointer!("/id")).check_result(&old, &new).is_err());
    assert_eq!(
        cause(&patch(json!([replace("/id", json!(9))])).apply_as(&old).unwrap_err()),
        "Dropped /id"
    );
}

#[test]
fn a_change_of_variant_reveals_nothing_that_is_hidden() {
    #[derive(Debug, Serialize, Deserialize)]
    #[serde(tag = "t")]
    enum Foreign {
        Text { secret: String },
        Ip { secret: std::net::IpAddr },
    }
    #[derive(Debug, Serialize, Deserialize, Fields)]
    #[serde(tag = "t", content = "c")]
    enum Own {
        List(Vec<u8>),
        Pair(u8, u8),
    }
    #[derive(Debug, Serialize, Deserialize, Fields)]
    struct Both(Foreign, Own);

    let policy = Policy::new().hidden(pointer!("/0/secret")).hidden(pointer!("/1/t"));
    for operation in [replace("/0/t", json!("Ip")), add("/1/c/-", json!(3))] {
        let [one, other] =
            [("1.2.3.4", Own::List(vec![1, 2])), ("zz", Own::Pair(1, 2))].map(|(secret, own)| {
                let mut both = Both(Foreign::Text { secret: secret.into() }, own);
                policy.apply(&patch(json!([operation])), &mut both).unwrap_err().to_string()
            });
        assert_eq!(one, other);
    }
}
