//! The three usual JSON benchmark files, or generated documents of their shapes.

use std::path::Path;

use serde_json::{Value, json};
use typed_json_pointer::{Node, Pointer, pointer};

use super::job::keep;

pub struct Document {
    pub name: &'static str,
    pub text: &'static str,
    pub value: &'static Value,
    /// A thousand for each unit of scale, spread evenly.
    pub leaves: &'static [Pointer],
    pub main_array: Pointer,
}

pub struct Random(pub u64);

impl Random {
    pub fn below(&mut self, bound: usize) -> usize {
        self.0 = self.0.wrapping_mul(6364136223846793005).wrapping_add(1442695040888963407);
        (self.0 >> 33) as usize % bound
    }

    fn id(&mut self) -> usize {
        self.below(1 << 30)
    }
}

fn posts(random: &mut Random, scale: usize) -> Value {
    let mut post = |_| {
        let user: Value = (0..40)
            .map(|field| (format!("profile_{field}"), format!("value {}", random.below(50))))
            .collect();
        let tags: Value =
            (0..random.below(20)).map(|_| json!({"text": "tag", "at": [random.id(), 7]})).collect();
        json!({"id": random.id(), "text": "word ".repeat(random.below(60)), "user": user, "tags": tags, "geo": null})
    };
    json!({"statuses": Value::from_iter((0..150 * scale).map(&mut post))})
}

fn catalog(random: &mut Random, scale: usize) -> Value {
    let mut performance = |_| {
        let mut seats = |_| json!({"areas": Value::from_iter((0..10).map(|_| json!({"areaId": random.below(99), "blockIds": []})))});
        json!({"seatCategories": Value::from_iter((0..4).map(&mut seats)), "id": random.id()})
    };
    json!({"performances": Value::from_iter((0..250 * scale).map(&mut performance))})
}

fn outline(random: &mut Random, scale: usize) -> Value {
    let mut ring = |_| {
        Value::from_iter((0..random.below(200)).map(|_| [(); 2].map(|()| random.id() as f64 / 7e6)))
    };
    json!({"features": [{"geometry": {"coordinates": Value::from_iter((0..500 * scale).map(&mut ring))}}]})
}

fn collect_leaves(value: &Value, path: &Pointer, leaves: &mut Vec<Pointer>) {
    if value.child_count() == 0 {
        leaves.push(path.clone());
    }
    value.members().for_each(|(name, member)| collect_leaves(member, &(path / name), leaves));
    let elements = value.as_array().into_iter().flatten().enumerate();
    elements.for_each(|(index, element)| collect_leaves(element, &(path / index), leaves));
}

pub fn documents(corpus: Option<&Path>, scale: usize) -> Vec<Document> {
    let kinds = [
        ("twitter.json", "posts", posts as fn(&mut Random, usize) -> Value, pointer!("/statuses")),
        ("citm_catalog.json", "catalog", catalog, pointer!("/performances")),
        ("canada.json", "outline", outline, pointer!("/features/0/geometry/coordinates")),
    ];
    let documents = kinds.into_iter().map(|(file, generated, generate, main_array)| {
        let (name, text) = match corpus {
            Some(folder) => {
                (file, std::fs::read_to_string(folder.join(file)).expect("a corpus file"))
            }
            None => (generated, generate(&mut Random(1), scale).to_string()),
        };
        let value = keep(serde_json::from_str(&text).unwrap());
        let (mut all, count) = (Vec::new(), 1000 * scale);
        collect_leaves(value, &Pointer::root(), &mut all);
        let leaves = keep(Vec::from_iter((0..count).map(|n| all[n * all.len() / count].clone())));
        Document { name, text: keep(text), value, leaves, main_array }
    });
    documents.collect()
}
