//! Configuration files as people formatted them.

use serde_json::Value;
use typed_json_pointer::Node;

use super::{Sample, places, run};
use crate::support::{Folder, corpus};

const FILES: [&str; 8] = [
    "cert-manager.yaml",
    "cloudformation.yaml",
    "deployment.yaml",
    "launch.jsonc",
    "renovate.json",
    "settings.jsonc",
    "tsconfig.json",
    "values.yaml",
];

/// The flag that picks each document, with its content. Tags are left out, so that it prints.
fn documents(name: &str, text: &str) -> Vec<(String, Value)> {
    let untagged = regex_lite::Regex::new(r" ![A-Z]\w+").unwrap().replace_all(text, "");
    let folder = Folder::with(&[(name, &untagged)]);
    let printed = (0..).map_while(|index| {
        let flag = format!("--document={index}");
        let output = folder.command(&format!("get # {name} {flag}")).output().unwrap();
        Some((flag, serde_json::from_slice(&output.stdout).ok()?))
    });
    printed.collect()
}

/// The lines of each text that are left without the lines that both start and end with.
fn changed_lines<'a>(old: &'a str, new: &'a str) -> [Vec<&'a str>; 2] {
    let [old, new] = [old, new].map(|text| text.split_inclusive('\n').collect::<Vec<_>>());
    let start = old.iter().zip(&new).take_while(|(a, b)| a == b).count();
    let end = old[start..]
        .iter()
        .rev()
        .zip(new[start..].iter().rev())
        .take_while(|(a, b)| a == b)
        .count();
    [old, new].map(|lines| lines[start..lines.len() - end].to_vec())
}

#[test]
#[ignore = "needs JSON_POINTER_DATA"]
fn each_value_is_set_and_each_object_gains_and_loses_a_member() {
    for name in FILES {
        let text = corpus(&format!("config/{name}"));
        let (sample, documents) = (Sample(name, &text), documents(name, &text));
        let (mut scalars, mut objects) = (0, 0);
        for (flag, doc) in &documents {
            // Unoptimized, all places of the longest file take minutes.
            let stride = if cfg!(debug_assertions) && text.len() > 100_000 { 20 } else { 1 };
            for (pointer, value) in places(doc).into_iter().step_by(stride) {
                if value.is_object() {
                    let added =
                        sample.edited(run(&["add", &format!("{pointer}/new"), "4242", flag]));
                    assert!(added.contains("4242"));
                    assert!(
                        Sample(name, &added).edited(run(&[
                            "remove",
                            &format!("{pointer}/new"),
                            flag
                        ])) == text,
                        "{name}: {pointer}"
                    );
                    objects += 1;
                } else if value.child_count() == 0 && !value.is_array() {
                    let edited = sample.edited(run(&["set", pointer.as_str(), "4242", flag]));
                    let [old, new] = changed_lines(&text, &edited);
                    // A string that is written over several lines has a word on each that is not blank.
                    let string = value.as_str().unwrap_or("");
                    let is_its_own = |line: &&str| {
                        line.split_whitespace()
                            .all(|word| string.contains(word.trim_matches(['"', '\'', '\\'])))
                    };
                    assert!(
                        new.len() == 1
                            && new[0].contains("4242")
                            && old[1..].iter().all(is_its_own),
                        "{name}: {pointer}: {old:?} {new:?}"
                    );
                    scalars += 1;
                }
            }
        }
        println!("{name}: {} documents, {scalars} scalars, {objects} objects", documents.len());
        assert!(scalars > 0 && objects > 0, "{name}");
    }
}
