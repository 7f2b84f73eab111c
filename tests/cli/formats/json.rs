use serde_json::Value;

use super::{Sample, check_edits, merge, moving, patch, run};
use crate::support::{Folder, encodings};

#[test]
fn every_command_changes_only_what_it_names() {
    let text = "{\n  \"a\": [1E1, \"\\u003e\"], // c\n  \"o\": {\"-\": 1},\n}\n";
    let with = |old: &str, new: &str| text.replace(old, new);
    check_edits(
        "a.jsonc",
        &[
            (text, run(&["replace", "/a/0", "2"]), &with("1E1", "2")),
            (text, run(&["set", "/a/-", "2"]), &with("\"]", "\", 2]")),
            (text, run(&["set", "-p", "/a/0", "2"]), &with("1E1", "2")),
            (text, run(&["set", "/o/-", "2"]), &with(": 1}", ": 2}")),
            (text, run(&["remove", "/a/0"]), &with("1E1, ", "")),
            (text, run(&["remove", "/none", "--ignore-missing"]), text),
            (text, merge(r#"{"o":{"-":2}}"#), &with(": 1}", ": 2}")),
            (text, moving("copy", "/a/0", "/o/-"), &with(": 1}", ": 1E1}")),
        ],
    );
    let sample = Sample("a.jsonc", text);
    assert!(sample.edited(run(&["set", "-p", "/o/p/q", "2"])).contains("\"q\""));
    sample.refuses(run(&["set", "/nmae", "2"]), "jptr: no member \"nmae\"");
    sample.refuses(moving("move", "/none", "/b"), "operation 0 (move)");
    sample.refuses(run(&["remove", "/a", "--compact"]), "comments");
    sample.refuses(patch("[]x"), "change: line 1");
    Sample("a.json", text).refuses(run(&["remove", "/a"]), "line 2, column 25");
}

#[test]
fn the_name_tells_whether_comments_are_allowed() {
    for name in
        ["a.JSONC", "tsconfig.base.json", "jsconfig.json", ".vscode/launch.json", ".eslintrc.json"]
    {
        assert_eq!(Folder::with(&[(name, "[1, /* c */]")]).ok(&format!("get -c # {name}")), "[1]");
    }
    let folder = Folder::with(&[("tsconfig.json", "[1,]"), ("p.jsonc", "[] // c")]);
    assert_eq!(folder.ok("patch -c p.jsonc tsconfig.json"), "[1]");
    folder.fails(2, "get # tsconfig.json --format json", &["trailing comma"]);
}

#[test]
fn compact_rewrites_the_whole_file() {
    check_edits(
        "a.json",
        &[("{\n  \"a\": [1, 2]\n}\n", run(&["remove", "/a/0", "-c"]), "{\"a\":[2]}\n")],
    );
}

#[test]
fn a_repeated_name_is_found_among_many_and_not_in_comments() {
    let members: String = (0..20_000).map(|n| format!("\"k{n}\":{{\"k0\":\"}}\"}},")).collect();
    let text = |last| format!("{{{members} /* \"k1\": */ // \"k2\":\n\"{last}\" /**/ :0}}");
    assert!(Sample("a.jsonc", &text("last")).edited(run(&["set", "/last", "1"])).ends_with(":1}"));
    Sample("a.jsonc", &text("k7"))
        .refuses(run(&["set", "/k0", "1"]), "line 2, column 1: the member name \"k7\"");
}

#[test]
fn merge_obeys_the_depth_limit_and_refuses_to_overwrite_with_a_patch() {
    let folder = Folder::with(&[
        ("deep", r#"{"a":{"b":{}}}"#),
        ("none", "[]"),
        ("doc", "{}"),
        ("doc.yaml", "{}"),
    ]);
    for target in ["doc", "doc -i", "doc.yaml -i"] {
        folder.fails(1, &format!("merge deep {target} --max-depth 2"), &["--max-depth"]);
    }
    folder.fails(2, "merge none doc -i", &["jptr patch"]);
    assert_eq!(folder.read("doc"), b"{}");
}

#[test]
fn a_patch_object_edits_every_format() {
    for (name, before, after) in [
        ("a.json", "{ \"p\": [{\"v\": 1}], \"x\": 1E1 }", "{ \"p\": [{\"v\": 2}] }"),
        ("a.yaml", "p:\n- v: 1 # c\nx: 1\n", "p:\n- v: 2 # c\n"),
        ("a.toml", "x = 1\n[[p]]\nv = 1 # c\n", "[[p]]\nv = 2 # c\n"),
    ] {
        let folder =
            Folder::with(&[(name, before), ("patch", r#"{"p/0/v":2,"x":null,"none":null}"#)]);
        folder.fails(1, &format!("jmap patch patch {name} -i"), &["--into-arrays"]);
        folder.ok(&format!("jmap patch patch {name} -i --into-arrays"));
        assert_eq!(folder.read(name), after.as_bytes());
    }
}

#[test]
fn every_format_keeps_its_encoding() {
    for (name, text) in
        [("a.jsonc", "{\"a\": 1} // "), ("a.yaml", "a: 1 # "), ("a.toml", "a = 1 # ")]
    {
        let (folder, text) = (Folder::with(&[]), text.to_owned() + &"é😀".repeat(5_000));
        for (before, after) in encodings(&text).into_iter().zip(encodings(&text.replace('1', "2")))
        {
            folder.write(name, before);
            folder.ok(&format!("set /a 2 {name} -i"));
            assert!(folder.read(name) == after, "{name}");
        }
    }
}

#[test]
fn get_prints_what_a_parsed_value_does() {
    let item = r#" {"\u00e9\"" : [ ], "b":{ },"c" :[1E5,-0,2e-1 ,true,false,null,"\/\\\n"]}"#;
    let text = format!("[{}]", [item; 2_000].join(",\r\n"));
    let (folder, value) = (Folder::with(&[("doc", &text)]), text.parse::<Value>().unwrap());
    for (line, printed) in
        [("get # doc", format!("{value:#}")), ("get -c # doc", value.to_string())]
    {
        assert!(folder.ok(line) == printed, "{line}");
    }
    assert_eq!([folder.ok("get /0/c/0 doc"), folder.ok("get -r /0/c/6 doc")], ["1e+5", "/\\\n"]);
}

#[test]
fn a_renamed_member_keeps_its_place_and_its_comments() {
    let text = "{\n  // about a\n  \"a\" : [1E1], // c\n  \"b\": 2\n}\n";
    let renamed = text.replace("\"a\"", "\"z\"");
    let and_back = r#"[{"op":"move","from":"/a","path":"/y"},{"op":"move","from":"/y","path":"/z"},
        {"op":"test","path":"/z/0","value":10},{"op":"move","from":"/b","path":"/a"}]"#;
    check_edits(
        "a.jsonc",
        &[
            (text, moving("move", "/a", "/z"), &renamed),
            (text, patch(and_back), &renamed.replace("\"b\"", "\"a\"")),
            (text, run(&["set", "/b", "2.0"]), &text.replace('2', "2.0")),
        ],
    );
}
