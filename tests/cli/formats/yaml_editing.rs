use super::{Sample, check_edits, merge, moving, patch, run};

#[test]
fn a_new_value_keeps_the_style_and_the_comments_of_the_old() {
    check_edits(
        "a.yaml",
        &[
            ("é: 'x'  # c\n", run(&["set", "/é", r#""it's""#]), "é: 'it''s'  # c\n"),
            ("a:   1\nb: 2", run(&["set", "/a", "null"]), "a:   null\nb: 2"),
            ("a: # c\nb:\n", merge(r#"{"a":1,"b":[2]}"#), "a: 1 # c\nb:\n  - 2\n"),
            (
                "a: 1 # c\n",
                run(&["set", "/a", r#"{"b":[{"c":1,"d":2}]}"#]),
                "a: # c\n  b:\n    - c: 1\n      d: 2\n",
            ),
            ("a: # c\n    b: 1\nz: 0\n", run(&["set", "/a", "5"]), "a: 5 # c\nz: 0\n"),
            ("a:\n  # c\n  old\n", run(&["set", "/a", "1"]), "a:\n  # c\n  1\n"),
            (
                "a: > # c\n     x\n\nb: 1\n",
                run(&["set", "/a", r#""p\n\nq\n""#]),
                "a: | # c\n     p\n\n     q\n\nb: 1\n",
            ),
            ("a: |+\n  x\n\n\nb: 1\n", run(&["set", "/a", "0"]), "a: 0\nb: 1\n"),
            ("a: 1\n  # c\n", run(&["set", "/a", r#""p\nq""#]), "a: \"p\\nq\"\n  # c\n"),
            ("z: 0\na: 1", run(&["set", "/a", r#""p\n""#]), "z: 0\na: \"p\\n\""),
            ("a: [1]\n", run(&["set", "/a", r#"["x,y",{"k":2}]"#]), "a: [\"x,y\", {k: 2}]\n"),
            ("a: &x !Ref b\n", run(&["set", "/a", "1"]), "a: &x 1\n"),
            ("a: !Join [b, c]\n", run(&["set", "/a/1", "1"]), "a: !Join [b, 1]\n"),
            (
                "- {a, b: }\n",
                patch(
                    r#"[{"op":"add","path":"/0/a","value":1},{"op":"add","path":"/0/b","value":2}]"#,
                ),
                "- {a: 1, b: 2 }\n",
            ),
            ("# c\na: 1\n", run(&["set", "", "[1]"]), "# c\n- 1\n"),
            ("--- 1 # c\n", run(&["set", "", r#"{"a":1}"#]), "--- # c\na: 1\n"),
            (
                "a: 1\n---\n---\na: 1\n...\n",
                run(&["set", "/a", "2", "--document", "1"]),
                "a: 1\n---\n---\na: 2\n...\n",
            ),
        ],
    );
}

#[test]
fn a_string_stays_a_string_for_older_readers() {
    for text in [
        "no",
        "On",
        "y",
        "0644",
        "1_000",
        "1:30",
        "0x1F",
        "1e3",
        "2020-01-01",
        "~",
        "",
        "<<",
        "=",
        "a: b",
        "a #b",
        " a",
        "- a",
    ] {
        let command = run(&["add", &format!("/{}", text.replace('~', "~0")), &format!("{text:?}")]);
        assert_eq!(
            Sample("a.yml", "k: v\n").edited(command),
            format!("k: v\n{text:?}: {text:?}\n")
        );
    }
    check_edits(
        "a.yaml",
        &[
            (
                "- 0\n",
                run(&["add", "/-", r#"["100m","--flag","a:b","\u2028",1e5]"#]),
                "- 0\n- - 100m\n  - --flag\n  - a:b\n  - \"\\u2028\"\n  - 1.0e+5\n",
            ),
            ("a: no\nb: [0]\n", moving("copy", "/a", "/b/0"), "a: no\nb: [no, 0]\n"),
        ],
    );
}

#[test]
fn removing_what_was_added_restores_the_text() {
    for (before, path, after) in [
        ("a: 1", "/b", "a: 1\nb: 0"),
        ("a:\n    b: 1\n      # c\n\n# d\n", "/a/z", "a:\n    b: 1\n      # c\n    z: 0\n\n# d\n"),
        ("- a: |\n    x\n\n- b\n", "/0/z", "- a: |\n    x\n  z: 0\n\n- b\n"),
        ("k:\n- a\n# c\n- b\n", "/k/1", "k:\n- a\n- 0\n# c\n- b\n"),
        ("- - a\n", "/0/0", "- - 0\n  - a\n"),
        ("a: {}\n", "/a/z", "a:\n  z: 0\n"),
        ("a: { \"b\": 1 }\n", "/a/z", "a: { \"b\": 1, \"z\": 0 }\n"),
        ("a: [x,y]\n", "/a/0", "a: [0,x,y]\n"),
        ("a: [\n  x # c\n]\n", "/a/1", "a: [\n  x, # c\n  0\n]\n"),
        ("a: [\n  x,\n]\n", "/a/1", "a: [\n  x,\n  0,\n]\n"),
        ("a: &x {k: 1}\nb:\n  <<: *x\n", "/b/z", "a: &x {k: 1}\nb:\n  <<: *x\n  z: 0\n"),
    ] {
        check_edits(
            "a.yaml",
            &[(before, run(&["add", path, "0"]), after), (after, run(&["remove", path]), before)],
        );
    }
}

#[test]
fn removing_keeps_the_comments_on_other_lines() {
    check_edits(
        "a.yaml",
        &[
            ("# top\na: 1 # gone\n# c\nb: 2\n", run(&["remove", "/a"]), "# top\n# c\nb: 2\n"),
            ("- a: 1\n  b: 2\n", run(&["remove", "/0/a"]), "- b: 2\n"),
            ("- a: 1\n  # c\n  b: 2\n", run(&["remove", "/0/a"]), "- # c\n  b: 2\n"),
            ("a: # c\n  # d\n  - 1\nb: 2\n", run(&["remove", "/a/0"]), "a: [] # c\n  # d\nb: 2\n"),
            ("a: 1\n", run(&["remove", "/a"]), "{}\n"),
            (
                "a: |\n  x\nb: 1\n\n  # c\nz: 2\n",
                run(&["remove", "/b"]),
                "a: |\n  x\n\n# c\nz: 2\n",
            ),
            ("a: |+\n  x\nb: 1\n\nz: 2\n", run(&["remove", "/b"]), "a: |+\n  x\nz: 2\n"),
            (
                "a: [\n  # c\n  x, # gone\n  y\n  ]\n",
                run(&["remove", "/a/0"]),
                "a: [\n  # c\n  y\n  ]\n",
            ),
        ],
    );
}

#[test]
fn a_moved_value_brings_its_text() {
    check_edits(
        "a.yaml",
        &[
            ("- a # why\n- b\n", moving("move", "/0", "/-"), "- b\n- a # why\n"),
            (
                "a: # c\n  # d\n  s: |\n    x\n  t: !Ref 'y'\nb:\n  m: 0644\n",
                moving("move", "/a", "/b/a"),
                "b:\n  m: 0644\n  a: # c\n    # d\n    s: |\n      x\n    t: !Ref 'y'\n",
            ),
            ("a:\n  &k b: 1\n", moving("copy", "/a", "/c"), "a:\n  &k b: 1\nc:\n  b: 1\n"),
            ("a:\n  t: !Ref y\nb: [0]\n", moving("move", "/a", "/b/0"), "b: [{t: !Ref y}, 0]\n"),
            ("a: &x [1]\nb: *x\n", moving("copy", "/a", "/c"), "a: &x [1]\nb: *x\nc:\n  - 1\n"),
        ],
    );
}

#[test]
fn an_edit_never_reaches_another_place_through_an_anchor() {
    let text = "a: &x\n  k: 1\nb: *x\nc:\n  <<: *x\n";
    let sample = Sample("a.yaml", text);
    sample.refuses(run(&["set", "/a/k", "2"]), "\"/b/k\"");
    sample.refuses(run(&["set", "/b/k", "2"]), "anchor");
    sample.refuses(run(&["remove", "/c/k"]), "\"/c/k\"");
    sample.refuses(run(&["remove", "/a"]), "without its anchor");
    let everywhere = r#"{"a":{"k":2},"b":{"k":2},"c":{"k":2}}"#;
    check_edits(
        "a.yaml",
        &[
            (text, run(&["set", "/c/k", "2"]), &format!("{text}  k: 2\n")),
            (text, run(&["set", "/b", "2"]), &text.replace("b: *x", "b: 2")),
            (text, merge(everywhere), &text.replace('1', "2")),
        ],
    );
}

#[test]
fn nor_does_a_spelling_that_other_readers_tell_apart() {
    for (old, new) in [("0644", "644"), ("yes", "\"yes\""), ("1.0", "1")] {
        let text = format!("a: &x {old}\nb: *x\n");
        Sample("a.yaml", &text).refuses(run(&["set", "/a", new]), "\"/b\"");
        let both = format!(r#"{{"a":{new},"b":{new}}}"#);
        assert_eq!(Sample("a.yaml", &text).edited(merge(&both)), format!("a: &x {new}\nb: *x\n"));
        let text = format!("a: &x [{old}]\nb: *x\n");
        Sample("a.yaml", &text).refuses(run(&["set", "/b/0", new]), "anchor");
    }
}

#[test]
fn a_block_scalar_at_an_end_without_a_break_keeps_its_value_for_every_reader() {
    let text = "z: 0\na: |\n  x";
    Sample("a.yaml", text).refuses(run(&["add", "/b", "1"]), "would gain a line break");
    check_edits(
        "a.yaml",
        &[
            (text, run(&["set", "/z", "1"]), "z: 1\na: |\n  x"),
            (text, run(&["set", "/a", r#""y\n""#]), "z: 0\na: \"y\\n\""),
            (text, run(&["remove", "/a"]), "z: 0"),
            ("a: |-\n  x", run(&["add", "/b", "1"]), "a: |-\n  x\nb: 1"),
            ("a: |\n  x\nb: |\n  y", run(&["remove", "/b"]), "a: |\n  x\n"),
            (
                "a: 1\n---\na: |\n  x",
                run(&["add", "/b", "1", "--document", "0"]),
                "a: 1\nb: 1\n---\na: |\n  x",
            ),
        ],
    );
}

#[test]
fn a_blank_is_a_missing_parent() {
    check_edits(
        "a.yaml",
        &[
            ("a: # c\nb:\n", run(&["set", "-p", "/a/x/y0", "1"]), "a: # c\n  x:\n    y0: 1\nb:\n"),
            ("a:\n", run(&["add", "-p", "/a/-", "1"]), "a:\n  - 1\n"),
            ("---\n", run(&["add", "-p", "/a", "1"]), "---\na: 1\n"),
        ],
    );
    Sample("a.yaml", "a:\n").refuses(run(&["add", "/a/b", "1"]), "null");
    Sample("a.yaml", "a: null\n").refuses(run(&["add", "-p", "/a/b", "1"]), "null");
}

#[test]
fn a_tag_is_not_taken_for_its_content() {
    let sample = Sample("a.yaml", "a: !Ref b\n");
    sample.refuses(patch(r#"[{"op":"test","path":"/a","value":"b"}]"#), "!Ref");
    let folder = crate::support::Folder::with(&[
        ("a.yaml", sample.1),
        ("p", r#"[{"op":"remove","path":"/a"}]"#),
        ("doc", "{}"),
    ]);
    folder.fails(1, "patch p a.yaml -i --undo undo", &["--undo", "\"/a\""]);
    folder.fails(2, "merge a.yaml doc -i", &["!Ref"]);
    assert!(!folder.path("undo").exists() && folder.read("a.yaml") == sample.1.as_bytes());
}

#[test]
fn an_empty_file_can_be_added_to() {
    check_edits(
        "a.yaml",
        &[
            ("", run(&["add", "/k", "1"]), "k: 1\n"),
            ("# c", run(&["add", "/-", "1"]), "# c\n- 1\n"),
            ("# c\n---\n", run(&["add", "/k", "1"]), "# c\n---\nk: 1\n"),
            ("# c\n", merge(r#"{"a":{"b":1}}"#), "# c\na:\n  b: 1\n"),
            ("# c\n", run(&["remove", "/k", "--ignore-missing"]), "# c\n"),
        ],
    );
}

#[test]
fn an_empty_collection_fills_as_a_block_outside_brackets() {
    check_edits(
        "a.yaml",
        &[
            ("a: [] # c\n", run(&["add", "/a/-", r#"{"b":1}"#]), "a: # c\n  - b: 1\n"),
            ("- {}\n", merge(r#"[{"a":1}]"#), "- a: 1\n"),
            ("- &x {}\n", run(&["add", "/0/a", "1"]), "- &x\n  a: 1\n"),
            ("{}\n", run(&["add", "/a", "1"]), "a: 1\n"),
            ("a: [{}]\n", run(&["add", "/a/0/b", "1"]), "a: [{b: 1}]\n"),
        ],
    );
}

#[test]
fn comments_and_blank_lines_stay_with_their_entries() {
    check_edits(
        "a.yaml",
        &[
            ("# file\n\n# a\n- a\n", run(&["add", "/0", "0"]), "# file\n\n- 0\n# a\n- a\n"),
            ("a: 1\n\nb: 2\n", run(&["remove", "/a"]), "b: 2\n"),
            ("a: 1\n\nb: 2\n", run(&["remove", "/b"]), "a: 1\n"),
            ("x:\n- 1\n\n- 2\n\nz: 3\n", run(&["remove", "/x/1"]), "x:\n- 1\n\nz: 3\n"),
            ("a: 1\n\nb: 2\n\n# c\nc: 3\n", run(&["remove", "/b"]), "a: 1\n\n# c\nc: 3\n"),
            ("- 'a':  1 # c\n  b: 2\n", moving("move", "/0/a", "/0/z"), "- 'z':  1 # c\n  b: 2\n"),
            ("{a: 1, b: 2}\n", moving("move", "/a", "/z"), "{z: 1, b: 2}\n"),
            ("80: &x a\nb: *x\n", moving("move", "/80", "/81"), "81: &x a\nb: *x\n"),
        ],
    );
}

#[test]
fn the_deepest_document_that_a_flag_allows_can_be_edited() {
    let text = "- ".repeat(2000) + "1\n";
    let edit = run(&["set", &"/0".repeat(2000), "2", "--max-depth", "2000"]);
    assert!(Sample("a.yaml", &text).edited(edit) == text.replace('1', "2"));
}

#[test]
fn the_check_of_a_long_file_still_sees_a_distant_alias() {
    let filler = |prefix| String::from_iter((0..9).map(|n| format!("{prefix}{n}:\n  - 1\n")));
    let text = format!("{}v: &v 1\n{}w: *v\n{}", filler("a"), filler("b"), filler("c"));
    Sample("a.yaml", &text).refuses(run(&["set", "/v", "2"]), "\"/w\"");
    Sample("a.yaml", &text).refuses(run(&["remove", "/v"]), "without its anchor");
}
