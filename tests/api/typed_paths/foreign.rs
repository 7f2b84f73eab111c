#![allow(dead_code, clippy::vec_box, reason = "only paths lead into these")]

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};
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

/// A protobuf message with the impls that `pbjson` generates: it reads both spellings of each field,
/// reports the camel-case one, and leaves default values out.
macro_rules! message {
    ($name:ident { $($field:ident: $type:ty = $camel:literal, written as $written:literal;)* }) => {
        #[derive(Default)]
        struct $name { $($field: $type),* }

        impl Serialize for $name {
            fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
                use serde::ser::SerializeStruct;
                let mut members = serializer.serialize_struct("Message", 0)?;
                $(if self.$field != <$type>::default() {
                    members.serialize_field($written, &self.$field)?;
                })*
                members.end()
            }
        }

        impl<'de> Deserialize<'de> for $name {
            fn deserialize<D: serde::Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
                #[derive(Deserialize)]
                #[serde(field_identifier)]
                #[allow(non_camel_case_types, reason = "named after the fields")]
                enum Field { $(#[serde(alias = $camel)] $field),* }

                struct Visitor;

                impl<'de> serde::de::Visitor<'de> for Visitor {
                    type Value = $name;

                    fn expecting(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
                        f.write_str("a message")
                    }

                    fn visit_map<A: serde::de::MapAccess<'de>>(self, mut map: A) -> Result<$name, A::Error> {
                        $(let mut $field = None;)*
                        while let Some(field) = map.next_key()? {
                            match field {
                                $(Field::$field if $field.is_some() => return Err(serde::de::Error::duplicate_field($camel)),
                                Field::$field => $field = Some(map.next_value()?),)*
                            }
                        }
                        Ok($name { $($field: $field.unwrap_or_default()),* })
                    }
                }

                const FIELDS: &[&str] = &[$(stringify!($field), $camel),*];
                deserializer.deserialize_struct(concat!("shop.v1.", stringify!($name)), FIELDS, Visitor)
            }
        }
    };
}

#[test]
fn of_two_spellings_the_written_one_is_followed() {
    message!(Camel {
        json_name: String = "jsonName", written as "jsonName";
        item_ids: Vec<u32> = "itemIds", written as "itemIds";
        ip_address: Option<std::net::Ipv4Addr> = "ipAddress", written as "ipAddress";
    });
    message!(Snake { json_name: bool = "jsonName", written as "json_name"; });

    assert_eq!(try_path!(Camel, json_name).unwrap().pointer(), "/jsonName");
    assert_eq!(try_path!(Camel, item_ids[0]).unwrap().pointer(), "/itemIds/0");
    assert_eq!(try_path!(Camel, json_name as "jsonName").unwrap().pointer(), "/jsonName");
    assert_eq!(try_path!(Snake, json_name).unwrap().pointer(), "/json_name");
    for (error, kind) in [
        (try_path!(Camel, json_name as "json_name").unwrap_err(), PathErrorKind::WrongName),
        (try_path!(Snake, json_name as "jsonName").unwrap_err(), PathErrorKind::WrongName),
        // No sample is an address, so nothing shows which spelling is written.
        (try_path!(Camel, ip_address).unwrap_err(), PathErrorKind::Aliased),
        (try_path!(Camel, ip_address as "ip_address").unwrap_err(), PathErrorKind::Aliased),
    ] {
        assert_eq!(error.kind(), kind, "{error}");
    }
}

#[test]
fn an_alias_is_never_followed() {
    #[derive(Serialize, Deserialize)]
    struct Account {
        id: uuid::Uuid,
        #[serde(rename = "mail", alias = "email", skip_serializing_if = "Option::is_none")]
        email: Option<String>,
        active: bool,
    }
    assert_eq!(try_path!(Account, email).unwrap().pointer(), "/mail");
    let error = try_path!(Account, email as "email").unwrap_err();
    assert!(error.to_string().ends_with(r#"only an alias of "mail""#), "{error}");
    assert_eq!(try_path!(Spec, old as "old").unwrap_err().kind(), PathErrorKind::WrongName);
}
