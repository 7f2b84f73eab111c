//! `--at`, `--all-documents` and `--string`.

use super::{Sample, check_edits, merge, moving, patch, run};
use crate::support::Folder;

#[test]
fn each_match_counts_once_and_shifts_no_other() {
    let many = serde_json::Value::from_iter(0..12).to_string();
    for (before, edit, query, after) in [
        (&*many, run(&["remove", ""]), "$[2,10,2,9]", "[0,1,3,4,5,6,7,8,11]"),
        ("[1,2]", run(&["add", "", "0"]), "$[*]", "[0,1,0,2]"),
        ("[[1],[2]]", run(&["add", "/-", "0"]), "$[0,0]", "[[1,0],[2]]"),
        (r#"{"a":{"a":1},"b":2}"#, run(&["remove", ""]), "$..a", r#"{"b":2}"#),
        (r#"{"a/~":{"-":1}}"#, run(&["set", "", "2"]), "$.*.*", r#"{"a/~":{"-":2}}"#),
        (r#"[{"a":1},{"b":1}]"#, merge(r#"{"a":null}"#), "$[*]", r#"[{},{"b":1}]"#),
        (r#"[{"a":1}]"#, moving("copy", "/a", "/b"), "$[*]", r#"[{"a":1,"b":1}]"#),
        ("[1]", run(&["set", "", "2", "--ignore-missing"]), "$[5]", "[1]"),
    ] {
        assert_eq!(Sample("a.json", before).edited(edit.clone().with(&["--at", query])), after);
        let yaml = Sample("a.yaml", before).edited(edit.with(&["--at", query]));
        assert_eq!(Folder::with(&[("a.yaml", &yaml)]).ok("get -c # a.yaml"), after);
    }
}

#[test]
fn an_edit_at_matches_is_all_or_nothing() {
    let sample = Sample("a.yaml", "- a: 1\n- b: 1\n- a: 1\n");
    sample.refuses(run(&["set", "/a", "2", "--at", "$[*]"]), "at /1");
    sample.refuses(run(&["set", "/a", "2", "--at", "$.x"]), "nothing matches");
    sample.refuses(run(&["set", "/a", "2", "--at", "/0"]), "JSONPath");
    sample.refuses(run(&["remove", "", "--at", "$[?@.a==9007199254740993]"]), "floats");
    let twice = r#"[{"op":"remove","path":""},{"op":"remove","path":""}]"#;
    sample.refuses(patch(twice).with(&["--at", "$[0]"]), "operation 1");
}

#[test]
fn get_prints_each_match() {
    let folder = Folder::with(&[("a.yaml", "- {a: x, t: !Ref r}\n- {a: [1, 2]}\n- {}\n")]);
    assert_eq!(folder.ok("get -c /a a.yaml --at $[1,0,1]"), r#"[[1,2],"x"]"#);
    assert_eq!(folder.ok("get --raw /a a.yaml --at $[*] --ignore-missing"), "x\n[1,2]");
    assert_eq!(folder.ok("get /t a.yaml --at $[?@.t=='r'] --output yaml"), "- !Ref r");
    assert_eq!(folder.ok("get # a.yaml --at $.x --ignore-missing"), "[]");
    folder.fails(1, "get /a a.yaml --at $[*]", &["no member"]);
}

#[test]
fn yaml_documents_are_added_removed_and_moved() {
    let all = |edit: super::Edit| edit.with(&["--all-documents"]);
    let two = "a: 1 # x\n---\n# about b\nb: 2\n";
    let marked = "# file\n---\na: 1\n...\n# above\n--- # b\nb: 2";
    check_edits(
        "a.yaml",
        &[
            (two, all(run(&["add", "/-", r#"{"c":3}"#])), &format!("{two}---\nc: 3\n")),
            (two, all(run(&["add", "/0", "[0]"])), &format!("- 0\n---\n{two}")),
            (two, all(run(&["add", "/1", "null"])), "a: 1 # x\n---\nnull\n---\n# about b\nb: 2\n"),
            (two, all(run(&["remove", "/0"])), "# about b\nb: 2\n"),
            (two, all(run(&["remove", "/1"])), "a: 1 # x\n"),
            (two, all(moving("move", "/1", "/0")), "# about b\nb: 2\n---\na: 1 # x\n"),
            (two, all(run(&["set", "", "[]"])), ""),
            (marked, all(run(&["remove", "/0"])), "# file\n# above\n--- # b\nb: 2"),
            (marked, all(run(&["add", "/-", "3"])), &format!("{marked}\n---\n3\n")),
            ("# c\n", all(run(&["add", "/0", "1"])), "# c\n1\n"),
            ("---\n", all(run(&["add", "/0", "1"])), "---\n1\n"),
        ],
    );
    Sample("a.yaml", two).refuses(all(merge(r#"{"a":2}"#)), "must stay an array");
    Sample("a.yaml", two).refuses(run(&["remove", "/a"]), "--all-documents");
}

#[test]
fn json_lines_stay_lines() {
    let all = |arguments| run(arguments).with(&["--all-documents"]);
    let text = "{\"a\": 1E1}\n\n[ 2 ]\n{}\n";
    check_edits(
        "a.jsonl",
        &[
            (text, all(&["add", "/-", r#"{"b":[3]}"#]), &format!("{text}{{\"b\": [3]}}\n")),
            (text, all(&["add", "/2/b", "[3]"]), &text.replace("{}", "{\"b\": [3]}")),
            (text, all(&["remove", "/0"]), "[ 2 ]\n{}\n"),
            (text, all(&["remove", "/2"]), "{\"a\": 1E1}\n\n[ 2 ]\n"),
            (text, all(&["remove", "/2", "--compact"]), "{\"a\":1e+1}\n[2]\n"),
            ("1\n", all(&["add", "/0", "0"]), "0\n1\n"),
            ("", all(&["add", "/0", "0"]), "0\n"),
        ],
    );
    Sample("a.jsonl", "1\n[2,]\n").refuses(all(&["remove", "/0"]), "line 2, column 4");
    Sample("a.jsonl", text).refuses(run(&["remove", "/a"]), "--all-documents");
}

#[test]
fn a_string_is_taken_as_it_stands() {
    check_edits(
        "a.yaml",
        &[
            ("a: x\n", run(&["set", "/a", "1234e56", "--string"]), "a: \"1234e56\"\n"),
            ("a: x\n", run(&["replace", "--string", "/a", "-x"]), "a: -x\n"),
            ("a: x\n", run(&["add", "/b", "\"q\"", "--string"]), "a: x\nb: \"\\\"q\\\"\"\n"),
        ],
    );
}
