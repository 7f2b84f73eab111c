//! Pointers into a tree of your own. Implement `NodeMut` as well to edit it.

use typed_json_pointer::{Node, NodeKind, pointer};

#[derive(Debug)]
enum Entry {
    File { bytes: u64 },
    Folder(Vec<(String, Entry)>),
}

impl Node for Entry {
    fn tree_name(&self) -> &'static str {
        "files"
    }

    fn kind(&self) -> NodeKind {
        match self {
            Self::File { .. } => NodeKind::Other,
            Self::Folder(_) => NodeKind::Object,
        }
    }

    fn child_count(&self) -> usize {
        self.members().count()
    }

    fn member(&self, name: &str) -> Option<&Self> {
        self.members().find(|member| member.0 == name).map(|member| member.1)
    }

    fn element(&self, _: usize) -> Option<&Self> {
        None
    }

    fn members(&self) -> impl Iterator<Item = (&str, &Self)> {
        let entries = if let Self::Folder(entries) = self { entries.as_slice() } else { &[] };
        entries.iter().map(|(name, entry)| (name.as_str(), entry))
    }
}

fn main() {
    let source = Entry::Folder(vec![("lib.rs".into(), Entry::File { bytes: 1200 })]);
    let project = Entry::Folder(vec![("src".into(), source)]);

    for pointer in [pointer!("/src/lib.rs"), pointer!("/src/lob.rs")] {
        match pointer.get(&project) {
            Ok(Entry::File { bytes }) => println!("{pointer} has {bytes} bytes"),
            Ok(Entry::Folder(_)) => println!("{pointer} is a folder"),
            Err(error) => println!("{}", error.report()),
        }
    }
}
