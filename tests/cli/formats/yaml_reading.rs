use crate::support::Folder;

fn yaml(text: &str) -> Folder {
    Folder::with(&[("a.yaml", text), ("stdin", text)])
}

#[test]
fn yaml_as_people_have_it_is_read() {
    for (text, json) in [
        (
            "a:\n  b: [\n    {\n      c: 1\n  }\n]\nd: |\n  }\n   ]\n",
            r#"{"a":{"b":[{"c":1}]},"d":"}\n ]\n"}"#,
        ),
        (
            r#"{"\ud83d\ude00": ["\uD83D\uDE00", '\ud83d\ude00', "\\ud83d"]}"#,
            r#"{"😀":["😀","\\ud83d\\ude00","\\ud83d"]}"#,
        ),
        ("!<tag:yaml.org,2002:seq> [!<tag:yaml.org,2002:str> 1, !!float 1]", r#"["1",1]"#),
        ("!!str 1: a", r#"{"1":"a"}"#),
        ("---\n", "null"),
    ] {
        assert_eq!(yaml(text).ok("get -c # --format yaml"), json);
    }
    for (text, cause) in [
        ("a: !!int 1.5", "does not fit"),
        ("a: !!str [1]", "does not fit"),
        ("```yaml\na: 1\n```", "Markdown"),
        ("a: 1\nb:\u{a0}2\nc: 3", "no-break space"),
        ("!Ref a: 1", "key with the tag !Ref"),
        ("a: \"\\ud83d\"", "invalid YAML"),
        ("a: [\n] x", "line 2, column 3"),
    ] {
        yaml(text).fails(2, "get # a.yaml", &[cause]);
    }
}

#[test]
fn a_document_is_chosen_by_its_number() {
    let folder = yaml("---\n---\na: 1\n---\n---\na: 2\n");
    assert_eq!(folder.ok("jmap eval /a a.yaml --document 1"), "2");
    folder.fails(2, "get /a a.yaml --document 2", &["no document 2", "last is 1"]);
    folder.fails(2, "remove /a a.yaml", &["line 6", "--document"]);
}

#[test]
fn a_tag_is_an_error_only_in_printed_json() {
    let folder = yaml("a: 1\nb: !If [x, !Ref z]\nc: .inf\n");
    folder.write("b.yaml", "a: 2\nb: !If [x, !Ref z]\nc: .inf\n");
    folder.write("c.yaml", "a: 1\nb: !If [x, !Sub z]\nc: .inf\n");
    assert_eq!(folder.ok("get /b/0 a.yaml"), "\"x\"");
    assert_eq!(folder.ok("diff -c a.yaml b.yaml"), r#"[{"op":"replace","path":"/a","value":2}]"#);
    assert_eq!(folder.ok("remove /a a.yaml --output yaml"), "b: !If [x, !Ref z]\nc: .inf");
    folder.fails(2, "diff a.yaml c.yaml", &["c.yaml: line 2, column 4", "!If"]);
    folder.fails(2, "get --raw /b/1 a.yaml", &["!Ref"]);
    folder.fails(2, "refs bundle a.yaml", &["!If"]);
}

#[test]
fn a_leading_zero_is_warned_of_where_it_is_printed() {
    let folder = yaml("mode: 0644\nother: 644\n");
    assert_eq!(folder.ok("get /other a.yaml"), "644");
    assert_eq!(folder.ok("remove -c /mode a.yaml"), r#"{"other":644}"#);
    for line in ["get /mode a.yaml", "refs bundle a.yaml --output yaml"] {
        let warning = folder.exits(0, line).1;
        assert!(
            ["line 1, column 7", "0644", "420"].iter().all(|part| warning.contains(part)),
            "{warning}"
        );
    }
}

#[test]
fn any_result_can_be_printed_as_yaml() {
    let json = r#"{"a":[[1,{"no":"x\ny\n"}],[],{}],"$ref":"x\t","200":{"k":null}}"#;
    let printed = "a:\n  - - 1\n    - \"no\": |\n        x\n        y\n  - []\n  - {}\n$ref: \"x\\t\"\n\"200\":\n  k: null";
    let folder = Folder::with(&[("doc", json), ("api", r##"{"a":{"$ref":"#/b"},"b":[1.50]}"##)]);
    assert_eq!(folder.ok("get # doc --output yaml"), printed);
    assert_eq!(yaml(printed).ok("get -c # a.yaml"), json);
    assert_eq!(folder.ok("refs deref api --output yaml"), "a:\n  - 1.50\nb:\n  - 1.50");
    folder.fails(2, "refs deref api --output source", &["--output source"]);
    folder.fails(2, "remove /a api -i --output yaml", &["--in-place"]);
}

#[test]
fn the_source_can_be_printed() {
    assert_eq!(yaml("a: 1 # c\n").ok("set /a 2 --format yaml --output source"), "a: 2 # c");
}
