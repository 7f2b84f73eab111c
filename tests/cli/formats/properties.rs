//! Seeded walks of random edits, each judged by the library on the document's value.

use serde_json::{Value, json};
use typed_json_pointer::{Patch, merge};

use super::{Sample, patch, places};
use crate::support::Folder;

const WALKS: u64 = 12;
const STEPS: usize = 8;
const TEXTS: [&str; 14] = [
    "plain",
    "no",
    "0644",
    "",
    "a: b",
    "x # y",
    "[é]",
    "it's",
    "two\nlines",
    "ends\n",
    " lead\n\n",
    "- ",
    "<<",
    "\"\\\t",
];

struct Random(u64);

impl Random {
    fn below(&mut self, bound: usize) -> usize {
        self.0 =
            self.0.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1_442_695_040_888_963_407);
        (self.0 >> 33) as usize % bound
    }

    fn text(&mut self) -> &'static str {
        TEXTS[self.below(TEXTS.len())]
    }

    fn value(&mut self, depth: usize) -> Value {
        match self.below(if depth == 0 { 3 } else { 5 }) {
            0 => [json!(7), json!(-1.5), json!(true)][self.below(3)].clone(),
            1 | 2 => self.text().into(),
            3 => (0..self.below(3)).map(|_| self.value(depth - 1)).collect(),
            _ => (0..self.below(3)).map(|_| (self.text(), self.value(depth - 1))).collect(),
        }
    }

    /// A patch or a merge patch, which need not apply.
    fn change(&mut self, doc: &Value) -> Value {
        let places = places(doc);
        let pick = |random: &mut Self| places[random.below(places.len())].clone();
        if self.below(6) == 0 {
            let (path, _) = pick(self);
            let leaf = if self.below(3) == 0 { Value::Null } else { self.value(2) };
            let names: Vec<_> = path.tokens().map(|token| token.name().to_owned()).collect();
            return names.into_iter().rfold(leaf, |value, name| json!({name: value}));
        }
        let operations = (0..=self.below(2)).map(|_| {
            let op = ["add", "remove", "replace", "move", "copy"][self.below(5)];
            let (mut path, target) = pick(self);
            match (op, target) {
                ("remove" | "replace", _) => {}
                (_, Value::Array(elements)) => {
                    path.push(self.below(elements.len() + 1).to_string().as_str())
                }
                (_, Value::Object(_)) => path.push(self.text()),
                _ => {}
            }
            json!({"op": op, "path": path, "from": pick(self).0, "value": self.value(2)})
        });
        operations.collect()
    }
}

fn applied(change: &Value, doc: &Value) -> Option<Value> {
    let mut doc = doc.clone();
    match change {
        Value::Object(_) => merge::apply(&mut doc, change),
        _ => serde_json::from_value::<Patch>(change.clone())
            .ok()
            .filter(|patch| !patch.is_empty())?
            .apply(&mut doc)
            .ok()?,
    }
    doc.is_object().then_some(doc)
}

/// Returns how many edits were refused, each for a cause with `excuse` in it.
fn walk(name: &str, sample: &str, excuse: Option<&str>) -> usize {
    let read = |text: &str| {
        Folder::with(&[(name, text)]).ok(&format!("get # {name}")).parse::<Value>().unwrap()
    };
    let mut refusals = 0;
    for seed in 0..WALKS {
        let mut random = Random(seed);
        let line_break = if seed % 2 == 0 { "\n" } else { "\r\n" };
        let mut text =
            if seed % 3 == 0 { sample.trim_end() } else { sample }.replace('\n', line_break);
        let mut doc = read(&text);
        for _ in 0..STEPS {
            let (change, expected) = std::iter::repeat_with(|| random.change(&doc))
                .find_map(|change| Some((change.to_string(), applied(&change, &doc)?)))
                .unwrap();
            let edit = if change.starts_with('[') { patch(&change) } else { super::merge(&change) };
            let (status, message, after) = Sample(name, &text).edit(&edit);
            let context = format!("seed {seed}: {change} on\n{text}\ngave {message}\n{after}");
            if status != Some(0) {
                assert!(
                    excuse.is_some_and(|excuse| message.contains(excuse)) && after == text,
                    "{context}"
                );
                refusals += 1;
                continue;
            }
            assert_eq!(read(&after), expected, "{context}");
            assert_eq!(after.matches('\n').count(), after.matches(line_break).count(), "{context}");
            assert_eq!(
                after.contains("# The header."),
                text.contains("# The header."),
                "{context}"
            );
            (text, doc) = (after, expected);
        }
    }
    refusals
}

#[test]
fn yaml_in_every_style_takes_every_edit() {
    walk("a.yaml", include_str!("samples/styles.yaml"), Some("would gain a line break"));
}

#[test]
fn yaml_with_anchors_is_edited_rightly_or_not_at_all() {
    let refusals = walk("a.yaml", include_str!("samples/anchors.yaml"), Some("anchor"));
    assert!((1..WALKS as usize * STEPS * 3 / 4).contains(&refusals), "{refusals}");
}

#[test]
fn toml_in_every_style_takes_every_edit() {
    walk("a.toml", include_str!("samples/styles.toml"), None);
}
