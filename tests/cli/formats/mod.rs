//! JSON with comments, YAML and TOML: reading, printing and editing.

mod corpus;
mod json;
mod overlays;
mod properties;
mod selecting;
mod toml;
mod yaml_editing;
mod yaml_reading;

use serde_json::{Value, json};
use typed_json_pointer::{Node, Pointer};

use crate::cases;
use crate::support::Folder;

#[test]
fn every_case_holds() {
    cases::run_all(include_str!("../../cases/commands/files.json"));
    cases::run_all(include_str!("../../cases/commands/documents.json"));
    let mut tuning: Vec<Value> =
        serde_json::from_str(include_str!("../../cases/commands/tuning.json")).unwrap();
    tuning.retain(|case| case["run"][0] == "jmap");
    cases::run_all(&Value::from(tuning).to_string());
}

#[test]
fn a_value_is_found_again_in_every_format() {
    for (format, text, place) in [
        ("jsonc", "{/* é */ \"a\":\r\n/* é */ {\"$ref\": \"#/x\"}}", "2:18"),
        ("yaml --document 1", "z: 1\n---\né: {$ref: '#/x'}", "3:11"),
        ("toml", "[a]\n'$ref' = '#/x'", "2:10"),
    ] {
        let folder = Folder::with(&[("doc", text), ("stdin", text)]);
        for (file, name) in [("doc", "doc"), ("-", "<stdin>")] {
            let message = folder.exits(1, &format!("refs check {file} --format {format}")).1;
            assert!(message.contains(&format!("{name}:{place}: ")), "{message}");
        }
    }
}

#[test]
fn each_line_keeps_its_own_break() {
    for (name, sign) in [("a.yaml", ": "), ("a.toml", " = ")] {
        for (before, command, after) in [
            ("a:1\nb:2\r\nc:3\n", run(&["remove", "/b"]), "a:1\nc:3\n"),
            ("a:1\r\nb:2\nc:3\r\n", run(&["remove", "/c"]), "a:1\r\nb:2\n"),
            ("a:1\nb:2\r\n", run(&["add", "/c", "3"]), "a:1\nb:2\r\nc:3\r\n"),
            ("a:1\nb:2\r\nc:3", merge(r#"{"a":4,"d":5}"#), "a:4\nb:2\r\nc:3\r\nd:5"),
            ("a:1\nb:2\r\n", merge(r#"{"a":3,"b":4}"#), "a:3\nb:4\r\n"),
        ] {
            let edited = Sample(name, &before.replace(':', sign)).edited(command.clone());
            assert_eq!(edited, after.replace(':', sign), "{command:?}");
        }
    }
}

/// A command that edits, without its target.
#[derive(Clone, Debug)]
struct Edit {
    arguments: Vec<String>,
    /// The name and the text of the patch that the arguments name, if they name one.
    file: Option<(&'static str, String)>,
}

fn run(arguments: &[&str]) -> Edit {
    Edit { arguments: arguments.iter().map(|&argument| argument.into()).collect(), file: None }
}

/// Runs `command` with a file of this name and text as its patch.
fn with_file(command: &str, name: &'static str, text: &str) -> Edit {
    Edit { file: Some((name, text.into())), ..run(&[command, name]) }
}

fn patch(json: &str) -> Edit {
    with_file("patch", "change", json)
}

fn merge(json: &str) -> Edit {
    with_file("merge", "change", json)
}

fn moving(op: &str, from: &str, path: &str) -> Edit {
    patch(&json!([{"op": op, "from": from, "path": path}]).to_string())
}

impl Edit {
    fn with(mut self, flags: &[&str]) -> Self {
        self.arguments.extend(run(flags).arguments);
        self
    }
}

/// The name and the text of a file to edit in place.
struct Sample<'a>(&'a str, &'a str);

impl Sample<'_> {
    /// The status, the message, and the file afterwards.
    fn edit(&self, edit: &Edit) -> (Option<i32>, String, String) {
        let folder = Folder::with(&[(self.0, self.1)]);
        edit.file.iter().for_each(|(name, text)| folder.write(name, text));
        let (command, arguments) = edit.arguments.split_first().unwrap();
        let output = folder.command(command).args(arguments).args(["-i", self.0]).output().unwrap();
        let [message, after] =
            [output.stderr, folder.read(self.0)].map(|bytes| String::from_utf8(bytes).unwrap());
        (output.status.code(), message, after)
    }

    #[track_caller]
    fn edited(&self, command: Edit) -> String {
        let (status, message, after) = self.edit(&command);
        assert_eq!(status, Some(0), "{command:?} on {:?}: {message}", self.1);
        after
    }

    #[track_caller]
    fn refuses(&self, command: Edit, cause: &str) {
        let (status, message, after) = self.edit(&command);
        assert!(
            matches!(status, Some(1 | 2)) && message.contains(cause),
            "{command:?}: {message}{after}"
        );
        assert_eq!(after, self.1);
    }
}

/// Each row is a text, a command and the text after it, which must also hold with CRLF.
#[track_caller]
fn check_edits(name: &str, rows: &[(&str, Edit, &str)]) {
    for line_break in ["\n", "\r\n"] {
        for (before, command, after) in
            rows.iter().filter(|row| line_break == "\n" || row.0.contains('\n'))
        {
            let before = before.replace('\n', line_break);
            assert_eq!(
                Sample(name, &before).edited(command.clone()),
                after.replace('\n', line_break),
                "{command:?}"
            );
        }
    }
}

/// The pointer of each value in `value`, with that value.
fn places(value: &Value) -> Vec<(Pointer, &Value)> {
    let (mut all, mut next) = (vec![(Pointer::root(), value)], 0);
    while let Some((parent, value)) = all.get(next).cloned() {
        let members = value.members().map(|(name, child)| (name.to_owned(), child));
        let elements = value.as_array().into_iter().flatten().enumerate();
        for (token, child) in
            members.chain(elements.map(|(index, child)| (index.to_string(), child)))
        {
            let mut pointer = parent.clone();
            pointer.push(token.as_str());
            all.push((pointer, child));
        }
        next += 1;
    }
    all
}
