//! One pointer that walks from a Rust map into a JSON or a TOML document.
//!
//! `Node` is implemented for a trait object, so each child can be of another type.

use std::collections::BTreeMap;
use std::fmt::Debug;

use serde_json::json;
use typed_json_pointer::{Node, NodeKind, pointer};

trait Tree: Debug {
    fn describe(&self) -> (&'static str, NodeKind, usize);
    fn named(&self) -> Vec<(&str, &(dyn Tree + 'static))>;
    fn numbered(&self, index: usize) -> Option<&(dyn Tree + 'static)>;
}

/// Every existing `Node` is a `Tree`.
impl<N: Node + Debug + 'static> Tree for N {
    fn describe(&self) -> (&'static str, NodeKind, usize) {
        (self.tree_name(), self.kind(), self.child_count())
    }

    fn named(&self) -> Vec<(&str, &(dyn Tree + 'static))> {
        self.members().map(|(name, child)| (name, child as _)).collect()
    }

    fn numbered(&self, index: usize) -> Option<&(dyn Tree + 'static)> {
        Some(self.element(index)?)
    }
}

#[derive(Debug)]
struct Workspace(BTreeMap<&'static str, Box<dyn Tree>>);

impl Tree for Workspace {
    fn describe(&self) -> (&'static str, NodeKind, usize) {
        ("workspace", NodeKind::Object, self.0.len())
    }

    fn named(&self) -> Vec<(&str, &(dyn Tree + 'static))> {
        self.0.iter().map(|(name, file)| (*name, &**file)).collect()
    }

    fn numbered(&self, _: usize) -> Option<&(dyn Tree + 'static)> {
        None
    }
}

impl Node for dyn Tree {
    fn tree_name(&self) -> &'static str {
        self.describe().0
    }

    fn kind(&self) -> NodeKind {
        self.describe().1
    }

    fn child_count(&self) -> usize {
        self.describe().2
    }

    fn member(&self, name: &str) -> Option<&Self> {
        self.members().find_map(|(own, child)| (own == name).then_some(child))
    }

    fn element(&self, index: usize) -> Option<&Self> {
        self.numbered(index)
    }

    fn members(&self) -> impl Iterator<Item = (&str, &Self)> {
        self.named().into_iter()
    }
}

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let manifest: toml::Value = toml::from_str("[package]\nkeywords = ['json', 'pointer']")?;
    let workspace: &dyn Tree = &Workspace(BTreeMap::from([
        ("Cargo.toml", Box::new(manifest) as _),
        ("package.json", Box::new(json!({"scripts": {"test": "vitest"}})) as _),
    ]));

    println!("{:?}", pointer!("/Cargo.toml/package/keywords/1").get(workspace)?);
    println!("{:?}", pointer!("/package.json/scripts/test").get(workspace)?);
    if let Err(error) = pointer!("/Cargo.toml/pakage").get(workspace) {
        println!("in the {} tree: {}", error.tree_name(), error.report());
    }
    Ok(())
}
