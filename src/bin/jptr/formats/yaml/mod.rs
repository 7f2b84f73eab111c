//! YAML 1.2 as JSON. Whatever JSON cannot hold is an error.

mod scalar;

use std::collections::HashMap;

use saphyr_parser::{Event, Marker, Parser, ScalarStyle, Tag};
use serde_json::{Map, Value};
use typed_json_pointer::{Limit, Limits};

use crate::failure::Flaw;

/// Roughly what a value takes in memory, with its slot in a parent.
const VALUE_BYTES: usize = 128;

#[derive(Clone)]
struct Node {
    value: Value,
    bytes: usize,
    height: usize,
}

enum Key {
    Name(String),
    /// `<<`, whose value supplies members that the mapping lacks.
    Merge,
}

/// A sequence or a mapping that has not ended yet.
struct Open {
    node: Node,
    anchor: usize,
    key: Option<Key>,
    merged: Vec<Map<String, Value>>,
}

struct Builder<'a> {
    limits: &'a Limits,
    open: Vec<Open>,
    anchors: HashMap<usize, Node>,
    copied_bytes: usize,
    root: Option<Value>,
}

pub fn parse(text: &str, limits: &Limits) -> Result<Value, Flaw> {
    let flaw = |at: &Marker, cause| Flaw { line: at.line(), column: at.col() + 1, cause };
    let mut builder =
        Builder { limits, open: Vec::new(), anchors: HashMap::new(), copied_bytes: 0, root: None };
    for event in Parser::new_from_str(text) {
        let (event, span) = event
            .map_err(|error| flaw(error.marker(), format!("invalid YAML: {}", error.info())))?;
        builder.take(event).map_err(|cause| flaw(&span.start, cause))?;
    }
    builder.root.ok_or_else(|| Flaw {
        line: 1,
        column: 1,
        cause: "the input is empty; expected a YAML document".into(),
    })
}

impl Builder<'_> {
    fn take(&mut self, event: Event<'_>) -> Result<(), String> {
        match event {
            // A closing `---` with nothing after it is no second document.
            Event::Scalar(text, ScalarStyle::Plain, ..)
                if self.open.is_empty() && self.root.is_some() && text.is_empty() =>
            {
                Ok(())
            }
            Event::Scalar(..) | Event::SequenceStart(..) | Event::MappingStart(..)
                if self.root.is_some() =>
            {
                Err("a second YAML document follows the first; give one at a time".into())
            }
            Event::Scalar(text, style, anchor, tag) => {
                self.scalar(&text, style, anchor, tag.as_deref())
            }
            Event::SequenceStart(anchor, tag) => {
                self.start(Value::Array(Vec::new()), anchor, tag.as_deref())
            }
            Event::MappingStart(anchor, tag) => {
                self.start(Value::Object(Map::new()), anchor, tag.as_deref())
            }
            Event::SequenceEnd | Event::MappingEnd => self.end(),
            Event::Alias(anchor) => {
                let bytes = self
                    .anchors
                    .get(&anchor)
                    .ok_or("an alias inside its own anchor has no JSON form")?
                    .bytes;
                self.count_copy(bytes)?;
                self.attach(self.anchors[&anchor].clone())
            }
            _ => Ok(()),
        }
    }

    fn scalar(
        &mut self,
        text: &str,
        style: ScalarStyle,
        anchor: usize,
        tag: Option<&Tag>,
    ) -> Result<(), String> {
        let is_plain = style == ScalarStyle::Plain;
        let is_key =
            self.open.last().is_some_and(|open| open.node.value.is_object() && open.key.is_none());
        // A key is its text: `200:` is "200", and `1.0:` stays "1.0".
        let value = if is_key { text.into() } else { scalar::resolve(text, is_plain, tag)? };
        let node = Node { value, bytes: VALUE_BYTES + text.len(), height: 0 };
        self.remember(anchor, &node)?;
        match self.open.last_mut() {
            Some(open) if is_key && is_plain && text == "<<" => open.key = Some(Key::Merge),
            _ => self.attach(node)?,
        }
        Ok(())
    }

    fn start(&mut self, value: Value, anchor: usize, tag: Option<&Tag>) -> Result<(), String> {
        scalar::check_collection_tag(tag)?;
        self.check_depth(1)?;
        self.open.push(Open {
            node: Node { value, bytes: 2 * VALUE_BYTES, height: 1 },
            anchor,
            key: None,
            merged: Vec::new(),
        });
        Ok(())
    }

    fn end(&mut self) -> Result<(), String> {
        let Some(Open { mut node, anchor, merged, .. }) = self.open.pop() else { return Ok(()) };
        if let Value::Object(members) = &mut node.value {
            for (name, value) in merged.into_iter().flatten() {
                members.entry(name).or_insert(value);
            }
        }
        self.remember(anchor, &node)?;
        self.attach(node)
    }

    fn attach(&mut self, child: Node) -> Result<(), String> {
        self.check_depth(child.height)?;
        let Some(parent) = self.open.last_mut() else {
            self.root = Some(child.value);
            return Ok(());
        };
        parent.node.bytes += child.bytes;
        parent.node.height = parent.node.height.max(child.height + 1);
        match (&mut parent.node.value, parent.key.take(), child.value) {
            (Value::Array(elements), _, value) => elements.push(value),
            (Value::Object(members), Some(Key::Name(name)), value) => {
                drop(members.insert(name, value))
            }
            (_, Some(Key::Merge), value) => {
                for source in if let Value::Array(sources) = value { sources } else { vec![value] }
                {
                    let Value::Object(members) = source else {
                        return Err("`<<` needs a mapping or a list of them".into());
                    };
                    parent.merged.push(members);
                }
            }
            (_, _, Value::Array(_) | Value::Object(_)) => {
                return Err("a key that is a list or a mapping has no JSON form".into());
            }
            (mapping, _, key) => {
                let name = key.as_str().map_or_else(|| key.to_string(), str::to_owned);
                if mapping.get(&name).is_some() {
                    return Err(format!("the key {name:?} is repeated, which YAML does not allow"));
                }
                parent.key = Some(Key::Name(name));
            }
        }
        Ok(())
    }

    /// The parser numbers anchors from 1.
    fn remember(&mut self, anchor: usize, node: &Node) -> Result<(), String> {
        if anchor > 0 {
            self.count_copy(node.bytes)?;
            self.anchors.insert(anchor, node.clone());
        }
        Ok(())
    }

    fn count_copy(&mut self, bytes: usize) -> Result<(), String> {
        self.copied_bytes = self.copied_bytes.saturating_add(bytes);
        let max = self.limits.get(Limit::CopyBytes);
        if self.copied_bytes > max {
            return Err(format!(
                "YAML aliases expand past the limit of {max} bytes; --max-copy-bytes raises it"
            ));
        }
        Ok(())
    }

    fn check_depth(&self, height: usize) -> Result<(), String> {
        let max = self.limits.get(Limit::Depth).max(Limits::new().get(Limit::Depth));
        if self.open.len() + height > max {
            return Err(format!(
                "lists and mappings are nested more than {max} deep; --max-depth raises the limit"
            ));
        }
        Ok(())
    }
}
