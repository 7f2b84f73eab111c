use alloc::vec::Vec;

use toml::{Table, Value};

use super::{Node, NodeKind, NodeMut, number};

impl Node for Value {
    fn tree_name(&self) -> &'static str {
        "toml"
    }

    fn kind(&self) -> NodeKind {
        match self {
            Self::Boolean(_) => NodeKind::Bool,
            Self::Integer(_) | Self::Float(_) => NodeKind::Number,
            Self::String(_) => NodeKind::String,
            Self::Datetime(_) => NodeKind::Other,
            Self::Array(_) => NodeKind::Array,
            Self::Table(_) => NodeKind::Object,
        }
    }

    fn child_count(&self) -> usize {
        self.as_array().map(Vec::len).or(self.as_table().map(Table::len)).unwrap_or(0)
    }

    fn member(&self, name: &str) -> Option<&Self> {
        self.as_table()?.get(name)
    }

    fn element(&self, index: usize) -> Option<&Self> {
        self.as_array()?.get(index)
    }

    fn members(&self) -> impl Iterator<Item = (&str, &Self)> {
        self.as_table().into_iter().flatten().map(|(name, value)| (name.as_str(), value))
    }
}

/// Whether some crate in the build turned `toml/preserve_order` on.
fn keeps_order() -> bool {
    let probe = Table::from_iter(["b", ""].map(|name| (name.into(), Value::Boolean(true))));
    !probe.keys().is_sorted()
}

impl NodeMut for Value {
    fn empty_object() -> Self {
        Self::Table(Table::new())
    }

    fn empty_array() -> Self {
        Self::Array(Vec::new())
    }

    fn member_mut(&mut self, name: &str) -> Option<&mut Self> {
        self.as_table_mut()?.get_mut(name)
    }

    fn element_mut(&mut self, index: usize) -> Option<&mut Self> {
        self.as_array_mut()?.get_mut(index)
    }

    fn insert_member(&mut self, position: usize, name: &str, value: Self) {
        let Self::Table(table) = self else { return };
        if position < table.len() && keeps_order() {
            // A table cannot insert in the middle.
            let mut members: Vec<_> = core::mem::take(table).into_iter().collect();
            members.insert(position, (name.into(), value));
            table.extend(members);
        } else {
            table.insert(name.into(), value);
        }
    }

    fn remove_member(&mut self, name: &str) -> Option<(usize, Self)> {
        let table = self.as_table_mut()?;
        let position = if keeps_order() { table.keys().position(|key| key == name)? } else { 0 };
        Some((position, table.remove(name)?))
    }

    fn insert_element(&mut self, index: usize, value: Self) {
        if let Some(array) = self.as_array_mut() {
            array.insert(index.min(array.len()), value);
        }
    }

    fn remove_element(&mut self, index: usize) -> Option<Self> {
        let array = self.as_array_mut().filter(|array| index < array.len())?;
        Some(array.remove(index))
    }

    fn scalar_eq(&self, other: &Self) -> bool {
        match (self, other) {
            (Self::Integer(integer), Self::Float(float))
            | (Self::Float(float), Self::Integer(integer)) => {
                number::integer_equals_float(i128::from(*integer), *float)
            }
            _ => self == other,
        }
    }

    fn scalar_bytes(&self) -> usize {
        self.as_str().map_or(0, str::len)
    }
}
