use ciborium::Value as Cbor;
use serde::de::{DeserializeOwned, DeserializeSeed};
use serde::{Deserialize, Deserializer, Serialize};
use typed_json_pointer::{
    AnyPointer, EvalError, Patch, Pattern, Pointer, RelativePointer, jmap, pointer,
};

fn encode(value: &impl Serialize) -> Vec<u8> {
    let mut bytes = Vec::new();
    ciborium::into_writer(value, &mut bytes).unwrap();
    bytes
}

fn decode<T: DeserializeOwned>(bytes: &[u8]) -> T {
    ciborium::from_reader(bytes).unwrap()
}

#[test]
fn long_and_chunked_strings_are_read_back() {
    let long = Pointer::root() / "x".repeat(5000);
    let bytes = encode(&long);
    assert_eq!(decode::<Pointer>(&bytes), long);
    assert_eq!(decode::<AnyPointer>(&bytes), long);
    assert_eq!(decode::<Pattern>(&bytes).as_str(), long.as_str());
    assert_eq!(decode::<jmap::Path>(&bytes).as_str(), long.as_str());
    let relative: RelativePointer = format!("1{long}").parse().unwrap();
    assert_eq!(decode::<RelativePointer>(&encode(&relative)), relative);
    let patch = Patch::builder().copy_to(&long, &long / "y").build();
    assert_eq!(decode::<Patch>(&encode(&patch)), patch);

    assert_eq!(decode::<Pointer>(b"\x7f\x62/a\x62/b\xff"), "/a/b");
    let chunked = b"\x81\xa2\x7f\x61o\x61p\xff\x7f\x63rem\x63ove\xff\x64path\x7f\x61/\x61a\xff";
    assert_eq!(decode::<Patch>(chunked), Patch::builder().remove(pointer!("/a")).build());
}

#[test]
fn a_seed_looks_through_tags_and_past_keys_without_a_name() {
    struct Target(Result<u8, EvalError>);
    impl<'de> Deserialize<'de> for Target {
        fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
            pointer!("/a/0").seed().deserialize(deserializer).map(Self)
        }
    }

    let tagged = |tag, value| Cbor::Tag(tag, Box::new(value));
    let odd_keys = [
        Cbor::Bytes(b"a".into()),
        Cbor::Null,
        Cbor::Array(vec![1.into()]),
        Cbor::Map(vec![(1.into(), 2.into())]),
        tagged(0, "2020-01-01".into()),
    ];
    let wanted = ("a".into(), tagged(258, Cbor::Array(vec![tagged(1, 7.into())])));
    let entries = [wanted].into_iter().chain(odd_keys.map(|key| (key, tagged(1, 0.into()))));
    let doc = tagged(55799, Cbor::Map(entries.collect()));
    assert_eq!(decode::<Target>(&encode(&doc)).0, Ok(7));
}
