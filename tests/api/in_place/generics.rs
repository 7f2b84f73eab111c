//! Generic types, mixtures of derived and foreign types, and types that can only derive `Fields`.
#![allow(dead_code, reason = "some types only have to compile")]

use std::collections::HashMap;
use std::fmt::Display;
use std::hash::{BuildHasher, RandomState};
use std::marker::PhantomData;
use std::str::FromStr;

use serde::{Deserialize, Serialize};
use serde_json::json;
use serde_with::{DisplayFromStr, serde_as};
use typed_json_pointer::{Fields, path};
use uuid::Uuid;

use super::structs::{Device, device};
use super::{add, patched, remove, replace};

#[derive(Debug, PartialEq, Serialize, Deserialize, Fields)]
struct Page<T> {
    items: Vec<Option<T>>,
    next: Option<Box<Self>>,
    #[serde(skip)]
    cursor: u8,
}

fn page<T>(item: T) -> Page<T> {
    Page { items: vec![Some(item)], next: None, cursor: 9 }
}

fn renamed() -> Device {
    Device { name: "b".into(), ..device("a") }
}

#[test]
fn a_generic_root_is_entered() {
    let nested = |item| Page { next: Some(Box::new(page(item))), ..page(device("x")) };
    assert_eq!(
        patched(nested(device("a")), &[replace("/next/items/0/name", json!("b"))]),
        nested(renamed())
    );
}

#[test]
fn a_foreign_argument_hides_none_of_the_derived_types_around_it() {
    #[derive(Debug, PartialEq, Serialize, Deserialize, Fields)]
    #[allow(clippy::type_complexity, reason = "the derive must see the whole type")]
    struct Mixed {
        aliased: Ids,
        ids: Page<Uuid>,
        pairs: HashMap<Uuid, Vec<(Uuid, Page<(Device, Uuid)>)>>,
    }
    type Ids = Page<Uuid>;
    let (nil, max) = (Uuid::nil(), Uuid::max());
    let mixed = |id, device| Mixed {
        aliased: page(id),
        ids: page(id),
        pairs: [(nil, vec![(id, page((device, nil)))])].into(),
    };
    let operations = [
        replace("/aliased/items/0", json!(max)),
        replace("/ids/items/0", json!(max)),
        replace(&format!("/pairs/{nil}/0/0"), json!(max)),
        replace(&format!("/pairs/{nil}/0/1/items/0/0/name"), json!("b")),
    ];
    assert_eq!(patched(mixed(nil, device("a")), &operations), mixed(max, renamed()));
}

#[test]
fn parameters_that_no_patch_enters_need_no_description() {
    struct Marker;

    trait Schema {
        type Row;
    }

    impl Schema for Marker {
        type Row = Device;
    }

    #[serde_as]
    #[derive(Serialize, Deserialize, Fields)]
    #[serde(bound(
        serialize = "T: Display, M::Row: Serialize",
        deserialize = "T: FromStr<Err: Display>, M::Row: Deserialize<'de>"
    ))]
    struct Table<M: Schema, T, S: BuildHasher + Default, const N: usize> {
        row: M::Row,
        #[serde_as(as = "DisplayFromStr")]
        shown: T,
        map: HashMap<String, u8, S>,
        marker: PhantomData<M>,
        #[serde(skip, default = "Vec::new")]
        cache: Vec<[u8; N]>,
    }

    let table = Table::<Marker, Uuid, RandomState, 1> {
        row: device("a"),
        shown: Uuid::nil(),
        map: HashMap::new(),
        marker: PhantomData,
        cache: vec![[1]],
    };
    let new = patched(
        table,
        &[
            replace("/row/name", json!("b")),
            replace("/shown", json!(Uuid::max())),
            add("/map/k", json!(1)),
        ],
    );
    assert_eq!(
        (new.row, new.shown, new.map["k"], new.cache),
        (renamed(), Uuid::max(), 1, vec![[1]])
    );
}

#[test]
fn a_missing_field_gets_what_serde_would_give_it() {
    #[derive(Debug, PartialEq, Serialize, Deserialize, Fields)]
    #[serde(default = "Config::standard")]
    struct Config {
        port: Option<u16>,
        #[serde(default)]
        retries: u8,
    }

    impl Config {
        fn standard() -> Self {
            Self { port: Some(80), retries: 3 }
        }
    }

    let new = patched(Config { port: None, retries: 1 }, &[remove("/port"), remove("/retries")]);
    assert_eq!(new, Config { port: Some(80), retries: 0 });
}

#[test]
fn types_that_cannot_be_patched_still_derive() {
    type Name = &'static str;
    const CAPACITY: usize = 2;

    #[derive(Serialize)]
    struct Bounded<T, const N: usize>(Vec<T>);

    #[derive(Serialize, Fields)]
    struct WriteOnly {
        names: Vec<Name>,
        nested: Option<Page<Name>>,
        by_name: Option<HashMap<Name, u8>>,
        bounded: Bounded<u8, CAPACITY>,
        #[serde(default)]
        no_default: Bounded<u8, 1>,
    }

    #[derive(Serialize, Deserialize, Fields)]
    struct Borrowing<'a, 'b: 'a> {
        one: &'a str,
        #[serde(borrow)]
        other: Vec<&'b str>,
    }

    #[derive(Fields)]
    struct WithoutSerde<'a, T: ?Sized> {
        inner: Borrowing<'a, 'a>,
        callback: Box<dyn Fn(&str) -> &str>,
        boxed: Box<T>,
    }

    #[derive(Clone, Copy, Serialize, Deserialize, Fields)]
    #[repr(C, packed)]
    struct Packed(u8, u32);

    #[derive(Serialize, Deserialize, Fields)]
    enum Never {}

    assert_eq!(path!(WriteOnly, names[0]).pointer(), "/names/0");
    assert_eq!(path!(WithoutSerde<str>, inner.one).pointer(), "/inner/one");
}

#[test]
fn bounds_of_the_users_own_do_not_get_in_the_way() {
    fn is_short<T: Display>(items: &[T]) -> bool {
        items.iter().all(|item| item.to_string().is_empty())
    }

    #[derive(Serialize, Deserialize, Fields)]
    #[serde(bound = "")]
    struct Owned<T: Serialize + serde::de::DeserializeOwned> {
        one: T,
        more: Option<Vec<T>>,
    }

    #[derive(Serialize, Deserialize, Fields)]
    #[serde(bound(
        deserialize = "K: Deserialize<'de> + Eq + std::hash::Hash, V: Deserialize<'de>"
    ))]
    struct Index<K, V> {
        by_key: Option<HashMap<K, V>>,
    }

    #[derive(Serialize, Fields)]
    enum OnVariant<T> {
        #[serde(bound = "T: Serialize + Display")]
        Only {
            #[serde(skip_serializing_if = "is_short")]
            items: Vec<T>,
        },
    }

    let owned = patched(
        Owned { one: device("x"), more: Some(vec![device("a")]) },
        &[replace("/more/0/name", json!("b"))],
    );
    assert_eq!(owned.more, Some(vec![renamed()]));
    let index = Index { by_key: Some([(Uuid::nil(), device("a"))].into()) };
    let index = patched(index, &[replace(&format!("/by_key/{}/name", Uuid::nil()), json!("b"))]);
    assert_eq!(index.by_key.unwrap()[&Uuid::nil()], renamed());
}
