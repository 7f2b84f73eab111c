//! Runs the files of `tests/cases/commands`.

use serde_json::Value;

use crate::support::Folder;

/// Checks each case, and returns it with what it printed. The keys `accepts` and `rejects` need a
/// JSON Schema validator, so the package in `tests/validator` checks those.
pub fn run_all(cases: &str) -> Vec<(Value, String)> {
    let cases: Vec<Value> = serde_json::from_str(cases).unwrap();
    assert!(!cases.is_empty());
    cases.into_iter().map(|case| (case.clone(), run(&case))).collect()
}

fn entries(object: &Value) -> impl Iterator<Item = (&String, &Value)> {
    object.as_object().into_iter().flatten()
}

/// The strings of a list, or the one string.
fn texts(value: &Value) -> impl Iterator<Item = &str> {
    value.as_array().into_iter().flatten().chain([value]).filter_map(Value::as_str)
}

fn run(case: &Value) -> String {
    let folder = Folder::with(&[]);
    entries(&case["files"]).for_each(|(name, text)| folder.write(name, text.as_str().unwrap()));
    let mut arguments = texts(&case["run"]);
    let output = folder.command(arguments.next().unwrap()).args(arguments).output().unwrap();
    let [stdout, stderr] =
        [output.stdout, output.stderr].map(|out| String::from_utf8(out).unwrap());
    let context = format!("{}: {stdout}{stderr}", case["kind"]);

    let statuses: &[i32] = if case["refused"] == true { &[1, 2] } else { &[0] };
    assert!(statuses.contains(&output.status.code().unwrap()), "{context}");
    for (pointer, expected) in entries(&case["at"]) {
        let printed: Value = serde_json::from_str(&stdout).expect(&context);
        assert_eq!(printed.pointer(pointer), Some(expected), "{context}");
    }
    assert!(texts(&case["absent"]).all(|text| !stdout.contains(text)), "{context}");
    assert!(texts(&case["message"]).all(|text| stderr.contains(text)), "{context}");
    assert!(case["quiet"] != true || stderr.is_empty(), "{context}");
    for (name, text) in entries(&case["after"]) {
        assert_eq!(String::from_utf8(folder.read(name)).unwrap(), *text, "{context}");
    }
    stdout
}
