#![allow(dead_code, clippy::redundant_allocation, reason = "only paths lead into most of these")]

use std::collections::{BTreeMap, HashMap, HashSet, VecDeque};
use std::rc::Rc;
use std::sync::Arc;

use serde_json::{Value, json};
use typed_json_pointer::place::{End, Item, Optional};
use typed_json_pointer::{Append, Fields, Pattern, Pointer, TypedPath, path, pointer, try_path};

#[forbid(dead_code, non_snake_case, non_camel_case_types, unused_imports)]
mod strict {
    #[derive(typed_json_pointer::Fields)]
    pub enum Shape {
        Circle(u8),
    }

    #[test]
    fn the_derive_trips_no_lint() {
        let Shape::Circle(radius) = Shape::Circle(1);
        assert_eq!(
            (typed_json_pointer::path!(Shape, Circle.0).to_string(), radius),
            ("/Circle".into(), 1)
        );
    }
}

#[derive(Fields)]
struct Id(u64);

#[derive(Fields)]
#[serde(rename_all = "lowercase")]
enum Colour {
    Red,
}

#[derive(Fields)]
struct Tree<'a, T = u8, const N: usize = 2> {
    value: T,
    name: &'a str,
    note: Option<String>,
    next: Option<Box<Self>>,
    shared: Rc<Arc<Tree<'a, T, N>>>,
    list: Box<[VecDeque<Option<T>>]>,
    fixed: [(T, (Id, T)); N],
    set: HashSet<T>,
    by_name: HashMap<String, T>,
    by_number: BTreeMap<i64, T>,
    by_id: BTreeMap<Id, BTreeMap<Colour, T>>,
    extra: Value,
}

#[test]
fn each_step_gives_its_token() {
    let (key, index) = (String::from("a/b"), 3);
    let pairs = [
        (path!(Tree).to_string(), ""),
        (path!(Tree, next?.next?.value).to_string(), "/next/next/value"),
        (path!(Tree, shared.name,).to_string(), "/shared/name"),
        (path!(Tree, list[index + 1][0]?).to_string(), "/list/4/0"),
        (path!(Tree, fixed[1].1.0.0).to_string(), "/fixed/1/1/0"),
        (path!(Tree, set[-]).to_string(), "/set/-"),
        (path!(Tree, by_name[key]).to_string(), "/by_name/a~1b"),
        (path!(Tree, by_name[&key[..1]]).to_string(), "/by_name/a"),
        (path!(Tree, by_number[-7]).to_string(), "/by_number/-7"),
        (path!(Tree, by_id[Id(1)][Colour::Red]).to_string(), "/by_id/1/red"),
        (path!(Tree, extra["a"][0][key][-]).to_string(), "/extra/a/0/a~1b/-"),
        (path!(Tree, extra[pointer!("/a/-")]).to_string(), "/extra/a/-"),
        (path!(Vec<Tree>, [0].value).to_string(), "/0/value"),
        (path!((u8, (u8, u8)), 1.0).to_string(), "/1/0"),
        (path!(Option<Tree>, ?.value).to_string(), "/value"),
        (path!(Tree, list[*][0]).to_string(), "/list/*/0"),
        (try_path!(Tree, next?.fixed[0].1.1).unwrap().to_string(), "/next/fixed/0/1/1"),
    ];
    pairs.iter().for_each(|(path, expected)| assert_eq!(path, expected));
}

#[test]
fn a_path_is_a_value() {
    fn is_plain<T: Send + Sync + Clone + Ord + std::hash::Hash + std::fmt::Debug>(_: &T) {}
    fn value_of<T>() -> TypedPath<Tree<'static, T>, T> {
        path!(Tree<T>, value)
    }

    let next: TypedPath<Tree, Box<Tree>, Optional> = path!(Tree, next?);
    is_plain(&next);
    assert_eq!(next.join(path!(Box<Tree>, value)).pointer(), "/next/value");
    let first: TypedPath<Vec<Tree>, Tree, Item> = path!(Vec<Tree>, [0]).join(path!(Tree));
    assert_eq!(Pattern::from(first.join(value_of())).as_str(), "/0/value");
    let end: TypedPath<Tree, u8, End> = path!(Tree, set[-]);
    assert_eq!(Pointer::<Append>::from(end), "/set/-");
}

#[test]
fn a_path_reads_its_target_type() {
    let doc = json!({"name": "root", "list": [[1, "x"]]});
    let text = doc.to_string();
    assert_eq!(path!(Tree, name).get_as(&doc).unwrap(), "root");
    assert_eq!(path!(Tree, name).decode_str(&text).unwrap(), "root");
    assert_eq!(path!(Tree, note).get_as(&doc).unwrap(), None);
    assert_eq!(path!(Tree, note).decode_str(&text).unwrap(), None);
    assert!(
        path!(Tree, note?).get_as(&doc).is_err() && path!(Tree, next?.note).get_as(&doc).is_err()
    );
    assert_eq!(path!(Tree, list).get_as(&doc).unwrap_err().place().unwrap(), "/list/0/1");
}
