#![allow(dead_code, clippy::vec_box, reason = "only paths lead into these")]

use std::collections::BTreeMap;

use serde::Deserialize;
use typed_json_pointer::{PathErrorKind, try_path};

#[derive(Deserialize)]
#[serde(rename_all = "camelCase", deny_unknown_fields)]
struct Spec<'a> {
    service_account_name: Option<&'a str>,
    #[serde(rename = "hostIP")]
    host_ip: String,
    #[serde(rename = "x-labels")]
    x_labels: Option<BTreeMap<String, String>>,
    r#type: u8,
    #[serde(borrow)]
    children: Vec<Box<Spec<'a>>>,
    #[serde(rename = "$ref")]
    target: String,
    #[serde(rename = "new", alias = "old")]
    old: u8,
    #[serde(rename = "aB")]
    a_b: u8,
    ab: u8,
    flat: Flat,
    #[serde(skip)]
    cache: u8,
}

#[derive(Deserialize)]
struct Flat {
    n: u8,
    #[serde(flatten)]
    rest: BTreeMap<String, u8>,
}

#[test]
fn a_name_is_found_apart_from_case_and_punctuation() {
    assert_eq!(try_path!(Spec, service_account_name?).unwrap().pointer(), "/serviceAccountName");
    assert_eq!(try_path!(Spec, children[2].host_ip).unwrap().pointer(), "/children/2/hostIP");
    assert_eq!(try_path!(Spec, x_labels?["a/b"]).unwrap().pointer(), "/x-labels/a~1b");
    assert_eq!(try_path!(Spec, children[*].r#type).unwrap().as_str(), "/children/*/type");
}

#[test]
fn what_cannot_be_known_is_an_error_and_can_be_spelled_out() {
    for (error, kind) in [
        (try_path!(Spec, target).unwrap_err(), PathErrorKind::NoMatch),
        (try_path!(Spec, cache).unwrap_err(), PathErrorKind::NoMatch),
        (try_path!(Spec, old).unwrap_err(), PathErrorKind::Aliased),
        (try_path!(Spec, children[0].ab).unwrap_err(), PathErrorKind::Ambiguous),
        (try_path!(Spec, flat.n).unwrap_err(), PathErrorKind::NoList),
    ] {
        assert_eq!(error.kind(), kind);
        assert!(error.to_string().contains(&format!("`{} as \"name\"`", error.field())), "{error}");
    }
    assert_eq!(try_path!(Spec, target as "$ref").unwrap().pointer(), "/$ref");
    assert_eq!(try_path!(Spec, old as "new").unwrap().pointer(), "/new");
    assert_eq!(try_path!(Spec, flat.n as "n").unwrap().pointer(), "/flat/n");
    assert_eq!(try_path!(Spec, target as "ref").unwrap_err().kind(), PathErrorKind::WrongName);
}

#[cfg(feature = "derive")]
#[test]
fn the_derive_is_used_where_there_is_one() {
    #[derive(typed_json_pointer::Fields)]
    struct Own<'a> {
        #[serde(rename = "b")]
        a: Box<Spec<'a>>,
        #[serde(rename = "a")]
        b: u8,
    }
    assert_eq!(try_path!(Own, a.host_ip).unwrap().pointer(), "/b/hostIP");
    assert_eq!(try_path!(Own, b as "b").unwrap_err().kind(), PathErrorKind::WrongName);
}

#[test]
fn a_transparent_wrapper_does_not_pass_off_its_contents_names() {
    #[derive(Deserialize)]
    #[serde(transparent)]
    struct Wrapper {
        value: Inner,
    }
    #[derive(Deserialize)]
    struct Inner {
        value: u8,
    }
    assert_eq!(try_path!(Wrapper, value.value).unwrap_err().kind(), PathErrorKind::NoList);
    assert_eq!(try_path!(Inner, value).unwrap().pointer(), "/value");
}
