//! Patching one file with another.

use super::{Edit, Sample, check_edits, merge, patch, run, with_file};
use crate::support::Folder;

fn overlay(yaml: &str) -> Edit {
    with_file("merge", "o.yaml", yaml)
}

#[test]
fn an_overlay_without_content_changes_nothing() {
    for (name, text) in [("a.yaml", "k: 1\n"), ("a.json", "[1]"), ("a.toml", "k = 1\n")] {
        for empty in ["", "---\n", "# c\n", "---\n# c\n...\n---\n"] {
            assert_eq!(Sample(name, text).edited(overlay(empty)), text);
        }
        assert_eq!(Sample(name, text).edited(with_file("merge", "o.toml", "# c\n")), text);
        for scalar in ["replicas:3\n", "null\n", "~", "--- 5"] {
            Sample(name, text).refuses(overlay(scalar), "single YAML scalar");
        }
    }
    assert_eq!(Sample("a.yaml", "k: 1\n").edited(merge("null")), "null\n");
}

#[test]
fn a_yaml_value_keeps_its_spelling() {
    for value in [
        "yes",
        "0644",
        "0x1F",
        "1e3",
        "1_000",
        "12:30:00",
        "2020-01-01",
        "'2020-01-01'",
        "\"no\"",
        "True",
        ".inf",
        "!Ref b",
        "!Sub \"a-${B}\"",
        "!!binary aGk=",
        "!!str 1",
        "!If [a, !Ref b, no]",
        "{443: a, on: b}",
        ">-\n  a\n  b",
        "!Sub |\n  a\n\n   b",
    ] {
        let entry = format!("k: {value}\n");
        let operation = format!("- op: add\n  path: /k\n  value: {}", value.replace('\n', "\n  "));
        for edit in [overlay(&entry), with_file("patch", "p.yaml", &format!("{operation}\n"))] {
            let added = format!("a: 1\n{entry}");
            check_edits("a.yaml", &[("k: 'x'\n", edit.clone(), &entry), ("a: 1\n", edit, &added)]);
        }
        let folder = Folder::with(&[("a.yaml", "a: 1"), ("b.yaml", &format!("a: 1\n{entry}"))]);
        let printed = folder.ok("diff a.yaml b.yaml --output yaml");
        assert_eq!(printed, operation.replace("\n  \n", "\n\n"));
        assert_eq!(folder.ok("diff a.yaml b.yaml --merge --output yaml") + "\n", entry);
    }
}

#[test]
fn a_value_of_another_format_keeps_its_type_where_it_can() {
    let toml = |text| with_file("merge", "o.toml", text);
    check_edits(
        "a.toml",
        &[
            ("a = 1\n", toml("a = 2020-01-01\nb = 0x1F"), "a = 2020-01-01\nb = 0x1F\n"),
            ("a = 1\n", toml("t = { x = 'y' }"), "a = 1\nt = { x = 'y' }\n"),
            ("a = 1\n", overlay("a: 2020-01-01\nb: yes"), "a = 2020-01-01\nb = \"yes\"\n"),
            (
                "a = 1\n",
                overlay("a: [-.inf, 22:22, '07:32:00']"),
                "a = [-inf, \"22:22\", \"07:32:00\"]\n",
            ),
        ],
    );
    check_edits(
        "a.yaml",
        &[("a: 1\n", toml("a = 2020-01-01\nb = 17:32:00"), "a: 2020-01-01\nb: \"17:32:00\"\n")],
    );
    Sample("a.toml", "a = 1\n").refuses(overlay("a: !Ref b"), "!Ref has no TOML form");
    let (_, warning, after) = Sample("a.json", "{}").edit(&overlay("mode: 0644"));
    assert!(
        after.contains("644") && warning.contains("o.yaml: line 1, column 7: 0644"),
        "{warning}"
    );
}

#[test]
fn writing_what_is_there_changes_no_byte() {
    for (name, text, value) in [
        ("a.yaml", "k:   # c\n- 'x' # d\n# e\n- {b: ~, 80: 0x10}\n", r#"["x",{"80":16,"b":null}]"#),
        ("a.yaml", "a: &x [1]\nk: *x\n", "[1]"),
        ("a.toml", "[k] # c\nx = 0x10\ny = [ 'a' ]\n", r#"{"y":["a"],"x":16}"#),
        ("a.jsonc", "{\"k\": [ \"\\u003e\", /* c */ true ]}", r#"[">",true]"#),
    ] {
        for edit in [run(&["set", "/k", value]), run(&["add", "/k", value])] {
            check_edits(name, &[(text, edit, text)]);
        }
    }
    check_edits(
        "a.yaml",
        &[
            (
                "l:\n- a # one\n- b # two\n",
                overlay("l: [a, x, b]"),
                "l:\n- a # one\n- x\n- b # two\n",
            ),
            ("v: 1.1\n", run(&["set", "/v", "1.10"]), "v: 1.10\n"),
        ],
    );
}

#[test]
fn a_key_keeps_its_type_through_a_diff() {
    for (old, new) in [
        ("p:\n  80: a # c\n", "p:\n  80: a # c\n  443: b\n"),
        ("p:\n  80: a # c\n", "p:\n  80: a # c\n  \"443\": b\n"),
        ("name: a # c\n", "name: a # c\non: push\n"),
        ("- \"80\": a # c\n", "- 80: a # c\n"),
    ] {
        let printed = Folder::with(&[("a.yaml", old), ("b.yaml", new)])
            .ok("diff a.yaml b.yaml --output yaml");
        assert_eq!(Sample("a.yaml", old).edited(with_file("patch", "p.yaml", &printed)), new);
    }
}

#[test]
fn what_json_cannot_say_is_not_dropped_in_silence() {
    for (name, text, edit, part) in [
        ("a.yaml", "a: {b: !Ref c}\n", run(&["set", "/a", r#"{"b":"c"}"#]), "!Ref"),
        ("a.yaml", "a: !Ref c\n", overlay("a: c"), "!Ref"),
        ("a.yaml", "a: !Ref c\n", merge(r#"{"a":{"b":1}}"#), "!Ref"),
        ("a.toml", "a = 2020-01-01\n", run(&["set", "/a", "2021-01-01", "--string"]), "date"),
    ] {
        let (status, message, _) = Sample(name, text).edit(&edit);
        assert!(status == Some(0) && message.contains(part), "{message}");
    }
    let folder = Folder::with(&[("a.toml", "a = 1"), ("b.toml", "a = 2020-01-01")]);
    assert!(folder.exits(0, "diff a.toml b.toml").1.contains("--output yaml"));
}

#[test]
fn a_leading_zero_is_warned_of_only_where_it_is_printed() {
    let folder = Folder::with(&[("a.yaml", "mode: 0644\nport: 644\n")]);
    assert_eq!(folder.ok("jmap eval /port a.yaml"), "644");
    assert_eq!(folder.ok("refs resolve #/port a.yaml"), "644");
    let (printed, warning) = folder.exits(0, "refs bundle -c a.yaml");
    assert_eq!(printed, "{\"mode\":644,\"port\":644}\n");
    assert_eq!(warning.lines().count(), 1);
}

#[test]
fn aliases_are_followed_on_request() {
    let text = "a: &x\n  k: 1\n  j: 1\nb: &y [*x]\nc:\n  <<: *x\n  j: 2\nd: *y\n";
    let sample = Sample("a.yaml", text);
    for (edit, old, new) in [
        (run(&["set", "/a/k", "2"]), "k: 1", "k: 2"),
        (run(&["add", "/a/n", "2"]), "j: 1", "j: 1\n  n: 2"),
        (run(&["remove", "/a/k"]), "  k: 1\n", ""),
    ] {
        sample.refuses(edit.clone(), "--follow-aliases");
        let expected = text.replace(old, new).replace("  n:", "  \"n\":");
        assert_eq!(sample.edited(edit.with(&["--follow-aliases"])), expected);
    }
    sample.refuses(run(&["set", "/b/0/k", "2", "--follow-aliases"]), "anchor");
    sample.refuses(run(&["remove", "/c/k", "--follow-aliases"]), "/c/k");
    let folder = Folder::with(&[("a.yaml", "a: &x 1\nb: *x\n")]);
    assert_eq!(folder.ok("set -c /a 2 a.yaml --follow-aliases"), r#"{"a":2,"b":2}"#);
    let keep_old = r#"[{"op":"add","path":"/a","value":2},{"op":"add","path":"/b","value":1}]"#;
    check_edits("a.yaml", &[("a: &x 1\nb: *x\n", patch(keep_old), "a: &x 2\nb: 1\n")]);
}

#[test]
fn an_undo_covers_matches_aliases_and_moved_tags() {
    for (text, change, flags) in [
        ("a: &x 1\nb: *x\n", r#"[{"op":"add","path":"/a","value":2}]"#, " --follow-aliases"),
        ("- a: 1\n- a: 3\n", r#"[{"op":"add","path":"/a","value":2}]"#, " --at $[*]"),
        ("a: !Ref x\nb: 1\n", r#"[{"op":"move","from":"/a","path":"/c"}]"#, ""),
    ] {
        let folder = Folder::with(&[("a.yaml", text), ("p", change)]);
        folder.ok(&format!("patch p a.yaml -i --undo undo{flags}"));
        assert_ne!(folder.read("a.yaml"), text.as_bytes());
        folder.ok("patch undo a.yaml -i");
        assert_eq!(folder.read("a.yaml"), text.as_bytes());
    }
}

#[test]
fn a_missing_space_in_an_overlay_destroys_nothing() {
    let yaml = "spec:\n  replicas: 1\n  args: [a]\n  image: a\n";
    for (name, text) in [
        ("a.yaml", yaml),
        ("a.json", r#"{"spec": {"replicas": 1, "args": ["a"]}}"#),
        ("a.toml", "[spec]\nreplicas = 1\nargs = ['a']\n"),
    ] {
        for (typo, cause) in [
            ("spec:\n  replicas:3\n", "o.yaml: line 2, column 3: this scalar would replace"),
            ("spec:\n  replicas:3\n  image:b\n", "mapping at \"/spec\""),
            ("spec: # c\n  replicas 3\n", "mapping at \"/spec\""),
            ("spec: replicas:3\n", "mapping at \"/spec\""),
            ("spec:\n  args:\n    -1\n", "list at \"/spec/args\""),
            ("spec: {replicas:3}\n", "\"/spec/replicas:3\", which does not exist"),
        ] {
            Sample(name, text).refuses(overlay(typo), cause);
        }
        let at_spec = overlay("args:\n  -v\n").with(&["--at", "$.spec"]);
        Sample(name, text).refuses(at_spec, "list at \"/spec/args\"");
    }
    check_edits(
        "a.yaml",
        &[
            (yaml, overlay("spec:\n  'replicas:3'\n"), "spec: 'replicas:3'\n"),
            (yaml, overlay("spec: https://a.example\n"), "spec: https://a.example\n"),
            (yaml, overlay("spec: none\n"), "spec: none\n"),
            ("image: a\n", overlay("image:\n  app:2\n"), "image: app:2\n"),
            ("a:b: 1\nc: 2\n", overlay("{a:b}"), "c: 2\n"),
        ],
    );
    Sample("a.yaml", yaml).refuses(overlay("a: 1\n---\nb: 1\n"), "must be a single document");
}

#[test]
fn a_printed_overlay_is_not_taken_for_a_typo() {
    for (name, old, new) in [
        ("yaml", "image: {tag: 1}\n", "image: app:2\n"),
        ("json", r#"{"image": {"tag": 1}}"#, r#"{"image": "app:2"}"#),
        ("toml", "image.tag = 1", "image = 'app:2'"),
    ] {
        let (a, b) = (format!("a.{name}"), format!("b.{name}"));
        let folder = Folder::with(&[(&a, old), (&b, new)]);
        folder.write("o.yaml", folder.ok(&format!("diff {a} {b} --merge --output yaml")));
        assert_eq!(folder.ok(&format!("merge o.yaml {a} -c")), r#"{"image":"app:2"}"#);
    }
}

#[test]
fn a_tag_that_a_typed_scalar_replaces_is_warned_of() {
    for value in ["yes", "0644", "2020-01-01", ".inf"] {
        let (_, message, _) =
            Sample("a.yaml", "a: !Ref b\n").edit(&overlay(&format!("a: {value}")));
        assert!(message.contains("!Ref is dropped"), "{value}: {message}");
    }
}

#[test]
fn only_a_yaml_merge_diff_refuses_to_change_the_type_of_a_key() {
    let folder = Folder::with(&[("a.yaml", "p: {80: a}"), ("b.yaml", "p: {'80': a}")]);
    let message = folder.exits(1, "diff a.yaml b.yaml --merge --output yaml").1;
    assert!(message.contains("type of a key") && message.contains("\"/p\""), "{message}");
    assert_eq!(folder.ok("diff a.yaml b.yaml --merge"), "{}");
}

#[test]
fn a_document_after_an_end_marker_gets_a_start_marker() {
    let all = |edit: Edit| edit.with(&["--all-documents"]);
    check_edits(
        "a.yaml",
        &[
            ("a: 1\n...\n", all(run(&["add", "/-", r#"{"b":2}"#])), "a: 1\n...\n---\nb: 2\n"),
            (
                "a: 1\n---\nb: 2\n...\n",
                all(super::moving("move", "/0", "/1")),
                "b: 2\n...\n---\na: 1\n",
            ),
            ("a: 1\n...\nb: 2\n", all(run(&["set", "/1/b", "3"])), "a: 1\n...\nb: 3\n"),
        ],
    );
}
