//! Collections and map keys from other crates.

use std::collections::{BTreeMap, HashMap};

use serde::{Deserialize, Serialize};
use typed_json_pointer::{Fields, Patch, PathErrorKind, try_path};
use uuid::Uuid;

#[cfg(all(feature = "indexmap", feature = "smallvec"))]
#[test]
fn a_path_enters_an_index_map_an_index_set_and_a_small_vec() {
    use indexmap::{IndexMap, IndexSet};
    use smallvec::SmallVec;
    use typed_json_pointer::path;

    #[derive(Default, Serialize, Deserialize, Fields)]
    struct Board {
        columns: IndexMap<String, SmallVec<[u8; 2]>>,
        owners: IndexSet<String>,
    }
    let mut builder = Patch::builder_for::<Board>();
    builder
        .add(path!(Board, columns["todo"][-]), 1)
        .add(path!(Board, columns["todo"][0]), 2)
        .replace(path!(Board, columns["todo"][. == 1]), 3)
        .add(path!(Board, owners[. == "ada"]), "ada");
    let patch = builder.build_against(&Board::default()).unwrap();
    let board = patch.apply_as(&Board::default()).unwrap();
    assert_eq!((&board.columns["todo"][..], &*board.owners[0]), (&[2, 3][..], "ada"));
}

#[test]
fn try_path_takes_any_key_that_serializes() {
    #[derive(Serialize, PartialEq, Eq, PartialOrd, Ord)]
    enum Level {
        #[serde(rename = "a/b")]
        Low,
    }
    #[derive(Default, Serialize, Deserialize, Fields)]
    struct Store {
        users: HashMap<Uuid, BTreeMap<u8, String>>,
    }
    let id = Uuid::from_u128(0xAB);
    let mut builder = Patch::builder_for::<Store>();
    builder.add(try_path!(Store, users[id][1]).unwrap(), "a");
    builder.add(try_path!(Store, users[&id][2]).unwrap(), "b");
    let patch = builder.build_against(&Store::default()).unwrap();
    assert_eq!(patch.apply_as(&Store::default()).unwrap().users[&id].len(), 2);
    assert_eq!(try_path!(BTreeMap<Level, u8>, [Level::Low]).unwrap().pointer(), "/a~1b");

    let error = try_path!(BTreeMap<(u8, u8), u8>, [(1, 2)]).unwrap_err();
    assert_eq!((error.kind(), error.field()), (PathErrorKind::InvalidKey, "(1, 2)"));
}
