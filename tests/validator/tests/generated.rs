//! Random projects that mix drafts and dynamic references mean the same in one file.

use jsonschema::Draft;
use serde_json::{Value, json};
use typed_json_pointer::refs::Registry;
use typed_json_pointer_validator::{alone, option_sets, outputs};

const FILES: usize = 4;
const DRAFT_7: &str = "http://json-schema.org/draft-07/schema#";
const DRAFT_2019: &str = "https://json-schema.org/draft/2019-09/schema";
const DRAFT_2020: &str = "https://json-schema.org/draft/2020-12/schema";

struct Random(u64);

impl Random {
    fn below(&mut self, bound: usize) -> usize {
        self.0 = self.0.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1);
        (self.0 >> 33) as usize % bound
    }

    fn one_in(&mut self, odds: usize) -> bool {
        self.below(odds) == 0
    }

    /// A reference leads to an earlier file only from inside an instance, so that validation ends.
    fn schema(&mut self, draft: &str, first_file: usize, depth: usize) -> Value {
        let mut schema = json!({});
        if first_file < FILES && self.one_in(2) {
            let file = first_file + self.below(FILES - first_file);
            schema["$ref"] = json!(format!("f{file}{}", ["", "#/definitions/d"][self.below(2)]));
        }
        match self.below(12) {
            0 | 1 => schema["maxProperties"] = json!(self.below(2)),
            2 => schema["required"] = json!(["b"]),
            3 if draft == DRAFT_7 => schema["dependencies"] = json!({"a": ["b"]}),
            4 => schema["dependentRequired"] = json!({"b": ["a"]}),
            5..=7 if first_file == 0 && draft == DRAFT_2020 => schema["$dynamicRef"] = json!("#n"),
            5..=7 if first_file == 0 && draft == DRAFT_2019 => schema["$recursiveRef"] = json!("#"),
            _ => {}
        }
        if depth > 0 {
            schema["properties"] = json!({"a": self.schema(draft, 0, depth - 1)});
        }
        schema
    }

    fn file(&mut self, number: usize, usual_draft: &str) -> Value {
        let other_draft = [DRAFT_7, DRAFT_2019, DRAFT_2020][self.below(3)];
        let draft = if self.one_in(4) { other_draft } else { usual_draft };
        let mut root = self.schema(draft, number + 1, 1);
        root["$schema"] = json!(draft);
        root["definitions"] = json!({"d": self.schema(draft, number + 1, 1)});
        match (draft, self.below(3)) {
            (DRAFT_2020, 0) => root["$anchor"] = json!("n"),
            (DRAFT_2020, _) => root["$dynamicAnchor"] = json!("n"),
            (DRAFT_2019, 1 | 2) => root["$recursiveAnchor"] = json!(true),
            _ => {}
        }
        root
    }

    fn instance(&mut self, depth: usize) -> Value {
        let mut instance = json!({});
        if depth > 0 && !self.one_in(5) {
            instance["a"] = self.instance(depth - 1);
        }
        if self.one_in(2) {
            instance["b"] = json!(0);
        }
        instance
    }
}

#[test]
fn outputs_validate_what_their_projects_do() {
    let (mut random, mut verdicts) = (Random(1), [0; 2]);
    for round in 0..1500 {
        let draft = [DRAFT_7, DRAFT_2019, DRAFT_2020][round % 3];
        let files: Vec<_> = (0..FILES).map(|number| random.file(number, draft)).collect();
        let remote = |number: usize| format!("https://example.com/f{number}");
        let options = option_sets()[round / 2 % 4].clone();
        let (mut ours, mut theirs) = (Registry::with_options(options), jsonschema::Registry::new());
        for (number, file) in files.iter().enumerate() {
            let uri = if round % 2 == 0 { remote(number) } else { format!("f{number}") };
            ours.insert_borrowed(&uri, file).unwrap();
            theirs = theirs.add(remote(number), file).unwrap();
        }
        let theirs = theirs.prepare().unwrap();
        let input = jsonschema::options()
            .with_registry(&theirs)
            .build(&json!({"$ref": remote(0)}))
            .unwrap();
        let entry = if round % 2 == 0 { remote(0) } else { "f0".into() };
        let project = Value::from(files.clone());
        for output in outputs(&ours, &entry) {
            let output = output.unwrap_or_else(|error| panic!("{error} in {project}"));
            let validator = alone(&output, Draft::Draft202012);
            for instance in (0..12).map(|_| random.instance(4)) {
                let verdict = input.is_valid(&instance);
                assert_eq!(
                    validator.is_valid(&instance),
                    verdict,
                    "{instance}\n{project}\n{output}"
                );
                verdicts[usize::from(verdict)] += 1;
            }
        }
    }
    assert!(verdicts.iter().all(|&count| count > 5000), "{verdicts:?}");
}
