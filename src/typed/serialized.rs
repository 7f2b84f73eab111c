//! Evaluating a pointer against any `Serialize` value. The value is given a serializer that follows
//! the pointer, skips everything off its way, and converts only the target to a `Value`.

use alloc::boxed::Box;
use alloc::string::String;
use alloc::vec::Vec;
use core::fmt::{self, Write};

use serde::ser::{self, Error as _, Serialize, SerializeMap, SerializeStruct, Serializer};
use serde_json::value::Serializer as ToValue;
use serde_json::{Error, Map, Value, to_value};

use crate::decode::serde_internals::{NUMBER, RAW_VALUE};
use crate::decode::{AccessError, AccessErrorKind};
use crate::eval::streamed::StreamedValue;
use crate::eval::{EvalError, walk};
use crate::limits::MAX_RECURSION;
use crate::node::{Node, NodeKind, NodeMut};
use crate::pointer::{Kind, Navigable, Pointer};
use crate::token::raw::{self, RawToken};

impl<K: Kind> Pointer<K> {
    /// Evaluates the pointer against any `Serialize` value, as if after `serde_json::to_value`,
    /// but converts only the target.
    ///
    /// ```
    /// # use typed_json_pointer::pointer;
    /// #[derive(serde::Serialize)]
    /// #[serde(rename_all = "camelCase")]
    /// struct Config {
    ///     listen_ports: Vec<u16>,
    /// }
    ///
    /// let config = Config { listen_ports: vec![80, 443] };
    /// assert_eq!(pointer!("/listenPorts/1").get_serialized(&config)?, 443);
    /// # Ok::<(), typed_json_pointer::AccessError>(())
    /// ```
    ///
    /// # Errors
    ///
    /// The pointer names nothing, or the target or a key on the way has no JSON form.
    pub fn get_serialized<T: Serialize + ?Sized>(&self, data: &T) -> Result<Value, AccessError>
    where
        K: Navigable,
    {
        let outcome = TargetFinder::new(self.as_str()).run(data);
        Ok(outcome
            .map_err(|error| AccessError::new(self.as_str(), AccessErrorKind::Encode(error)))??)
    }
}

type Outcome = Result<Value, EvalError>;

/// A serializer that looks for `rest`, a tail of `pointer`, in the value that it is given.
#[derive(Clone, Copy)]
struct TargetFinder<'p> {
    pointer: &'p str,
    rest: &'p str,
    depth: usize,
}

impl<'p> TargetFinder<'p> {
    fn new(pointer: &'p str) -> Self {
        Self { pointer, rest: pointer, depth: 0 }
    }

    fn run<T: Serialize + ?Sized>(self, data: &T) -> Result<Outcome, Error> {
        match self.rest {
            "" => to_value(data).map(Ok),
            _ if self.depth < MAX_RECURSION => data.serialize(self),
            _ => Err(Error::custom(format_args!(
                "cannot look more than {MAX_RECURSION} levels down"
            ))),
        }
    }

    fn within(self, value: &Value) -> Outcome {
        walk::get_rest(value, self.pointer, self.rest).cloned()
    }

    /// The token to look for here, and the finder for the child that it names.
    fn descend(self) -> Option<(RawToken<'p>, Self)> {
        let (token, rest) = raw::split_first(self.rest)?;
        Some((token, Self { rest, depth: self.depth + 1, ..self }))
    }

    fn children(self, kind: NodeKind) -> ChildFinder<'p> {
        let state = match self.descend() {
            Some((token, below)) => SearchState::Searching {
                token,
                below,
                count: 0,
                streamed: Box::new(StreamedValue::new(kind, self.rest)),
                found: None,
            },
            None if kind == NodeKind::Array => SearchState::Collecting(Value::Array(Vec::new())),
            None => SearchState::Collecting(Value::Object(Map::new())),
        };
        ChildFinder { finder: self, state, key: String::new() }
    }

    /// A variant with content is an object whose one member has the variant's name.
    fn variant(self, name: &str, content: NodeKind) -> ChildFinder<'p> {
        match self.descend() {
            Some((token, below)) if token.name() == name => below.children(content),
            _ => {
                let mut streamed = StreamedValue::new(NodeKind::Object, self.rest);
                streamed.add_member(name);
                ChildFinder {
                    finder: self,
                    state: SearchState::Settled(streamed.conclude(self.pointer, None)),
                    key: String::new(),
                }
            }
        }
    }
}

/// Receives the children of an array or an object, and looks for the one that the next token names.
struct ChildFinder<'p> {
    finder: TargetFinder<'p>,
    state: SearchState<'p>,
    /// A map's key, until its value comes.
    key: String,
}

enum SearchState<'p> {
    Searching {
        token: RawToken<'p>,
        below: TargetFinder<'p>,
        count: usize,
        streamed: Box<StreamedValue<'p>>,
        found: Option<Outcome>,
    },
    /// The content of a variant is itself the target.
    Collecting(Value),
    /// `serde_json`'s own `Number` or `RawValue`, which only its serializer understands.
    Private(&'static str),
    Settled(Outcome),
}

impl ChildFinder<'_> {
    /// `name` is `None` for an element.
    fn child<T: Serialize + ?Sized>(&mut self, name: Option<&str>, data: &T) -> Result<(), Error> {
        match (&mut self.state, name) {
            (SearchState::Searching { token, below, count, streamed, found }, name) => {
                if name.map_or_else(
                    || token.index() == Some(*count),
                    |name| token.with_name(|wanted| wanted == name),
                ) {
                    *found = Some(below.run(data)?);
                }
                *count += 1;
                match name {
                    Some(name) => streamed.add_member(name),
                    None => streamed.child_count = *count,
                }
            }
            (SearchState::Collecting(Value::Object(members)), Some(name)) => {
                drop(members.insert(name.into(), to_value(data)?))
            }
            (SearchState::Collecting(array), _) => {
                array.insert_element(array.child_count(), to_value(data)?)
            }
            (SearchState::Private(private), _) => {
                let mut fields = ToValue.serialize_struct(private, 1)?;
                SerializeStruct::serialize_field(&mut fields, private, data)?;
                self.state =
                    SearchState::Settled(self.finder.within(&SerializeStruct::end(fields)?));
            }
            (SearchState::Settled(_), _) => {}
        }
        Ok(())
    }

    fn finish(self) -> Result<Outcome, Error> {
        Ok(match self.state {
            SearchState::Searching { streamed, found, .. } => {
                streamed.conclude(self.finder.pointer, found)
            }
            SearchState::Collecting(value) => Ok(value),
            SearchState::Private(_) => self.finder.within(&Value::Null),
            SearchState::Settled(outcome) => outcome,
        })
    }
}

/// Sets `name` to the member name that `serde_json` would write for the map key `key`.
pub(super) fn key_name<T: Serialize + ?Sized>(key: &T, name: &mut String) -> Result<(), Error> {
    /// serde implements `Serializer` for `fmt::Formatter`. It takes strings and numbers, and
    /// allocates nothing.
    struct Spelled<'a, T: ?Sized>(&'a T);

    impl<T: Serialize + ?Sized> fmt::Display for Spelled<'_, T> {
        fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
            self.0.serialize(f)
        }
    }

    name.clear();
    // The formatter writes floats differently from `serde_json`, so those take the slower way
    // below.
    let is_float = |name: &str| {
        name.starts_with(|first: char| first.is_ascii_digit() || "-iN".contains(first))
            && name.parse::<f64>().is_ok()
            && !to_value(key).is_ok_and(|key| key.is_string() || key.is_i64())
    };
    if write!(name, "{}", Spelled(key)).is_err() || is_float(name) {
        let mut map = ToValue.serialize_map(Some(1))?;
        map.serialize_entry(key, &())?;
        *name = SerializeMap::end(map)?.members().map(|(name, _)| name).collect();
    }
    Ok(())
}

macro_rules! scalars {
    ($($serialize:ident($scalar:ty))*) => {$(
        fn $serialize(self, scalar: $scalar) -> Result<Outcome, Error> {
            Ok(self.within(&to_value(scalar)?))
        }
    )*};
}

impl<'p> Serializer for TargetFinder<'p> {
    type Ok = Outcome;
    type Error = Error;
    type SerializeSeq = ChildFinder<'p>;
    type SerializeTuple = ChildFinder<'p>;
    type SerializeTupleStruct = ChildFinder<'p>;
    type SerializeTupleVariant = ChildFinder<'p>;
    type SerializeMap = ChildFinder<'p>;
    type SerializeStruct = ChildFinder<'p>;
    type SerializeStructVariant = ChildFinder<'p>;

    scalars! {
        serialize_i8(i8) serialize_i16(i16) serialize_i32(i32) serialize_i64(i64) serialize_i128(i128)
        serialize_u8(u8) serialize_u16(u16) serialize_u32(u32) serialize_u64(u64) serialize_u128(u128)
        serialize_f32(f32) serialize_f64(f64) serialize_bool(bool) serialize_char(char) serialize_str(&str)
    }

    fn serialize_bytes(self, bytes: &[u8]) -> Result<Outcome, Error> {
        self.collect_seq(bytes)
    }

    fn serialize_unit(self) -> Result<Outcome, Error> {
        Ok(self.within(&Value::Null))
    }

    fn serialize_none(self) -> Result<Outcome, Error> {
        self.serialize_unit()
    }

    fn serialize_unit_struct(self, _: &str) -> Result<Outcome, Error> {
        self.serialize_unit()
    }

    fn serialize_unit_variant(self, _: &str, _: u32, variant: &str) -> Result<Outcome, Error> {
        self.serialize_str(variant)
    }

    fn serialize_some<T: Serialize + ?Sized>(self, inner: &T) -> Result<Outcome, Error> {
        inner.serialize(self)
    }

    fn serialize_newtype_struct<T: Serialize + ?Sized>(
        self,
        _: &str,
        inner: &T,
    ) -> Result<Outcome, Error> {
        inner.serialize(self)
    }

    fn serialize_newtype_variant<T: Serialize + ?Sized>(
        self,
        _: &str,
        _: u32,
        variant: &str,
        inner: &T,
    ) -> Result<Outcome, Error> {
        self.collect_map([(variant, inner)])
    }

    fn serialize_seq(self, _: Option<usize>) -> Result<ChildFinder<'p>, Error> {
        Ok(self.children(NodeKind::Array))
    }

    fn serialize_tuple(self, _: usize) -> Result<ChildFinder<'p>, Error> {
        self.serialize_seq(None)
    }

    fn serialize_tuple_struct(self, _: &str, _: usize) -> Result<ChildFinder<'p>, Error> {
        self.serialize_seq(None)
    }

    fn serialize_tuple_variant(
        self,
        _: &str,
        _: u32,
        variant: &str,
        _: usize,
    ) -> Result<ChildFinder<'p>, Error> {
        Ok(self.variant(variant, NodeKind::Array))
    }

    fn serialize_map(self, _: Option<usize>) -> Result<ChildFinder<'p>, Error> {
        Ok(self.children(NodeKind::Object))
    }

    fn serialize_struct(self, name: &'static str, _: usize) -> Result<ChildFinder<'p>, Error> {
        let mut children = self.children(NodeKind::Object);
        if [NUMBER, RAW_VALUE].contains(&name) {
            children.state = SearchState::Private(name);
        }
        Ok(children)
    }

    fn serialize_struct_variant(
        self,
        _: &str,
        _: u32,
        variant: &str,
        _: usize,
    ) -> Result<ChildFinder<'p>, Error> {
        Ok(self.variant(variant, NodeKind::Object))
    }
}

macro_rules! compounds {
    ($($compound:ident::$serialize:ident($($name:ident)?))*) => {$(
        impl ser::$compound for ChildFinder<'_> {
            type Ok = Outcome;
            type Error = Error;

            fn $serialize<T: Serialize + ?Sized>(&mut self, $($name: &str,)? data: &T) -> Result<(), Error> {
                self.child(None$(.or(Some($name)))?, data)
            }

            fn end(self) -> Result<Outcome, Error> {
                self.finish()
            }
        }
    )*};
}

compounds! {
    SerializeSeq::serialize_element()
    SerializeTuple::serialize_element()
    SerializeTupleStruct::serialize_field()
    SerializeTupleVariant::serialize_field()
    SerializeStruct::serialize_field(name)
    SerializeStructVariant::serialize_field(name)
}

impl SerializeMap for ChildFinder<'_> {
    type Ok = Outcome;
    type Error = Error;

    fn serialize_key<T: Serialize + ?Sized>(&mut self, key: &T) -> Result<(), Error> {
        key_name(key, &mut self.key)
    }

    fn serialize_value<T: Serialize + ?Sized>(&mut self, data: &T) -> Result<(), Error> {
        let key = core::mem::take(&mut self.key);
        let outcome = self.child(Some(&key), data);
        self.key = key;
        outcome
    }

    fn end(self) -> Result<Outcome, Error> {
        self.finish()
    }
}
