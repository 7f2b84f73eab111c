use crate::support::{Folder, encodings};

/// One command that streams, and one that reads the whole text.
const READERS: [&str; 2] = ["get -c # doc", "jmap eval -c  doc"];

#[test]
fn encodings_and_line_ends_do_not_matter() {
    let folder = Folder::with(&[]);
    let long = "é😀".repeat(30_000);
    for bytes in encodings(&format!("{{\r\n  \"é\": \"{long}\"\r\n}}")) {
        folder.write("doc", bytes);
        assert!(READERS.iter().all(|line| folder.ok(line) == format!(r#"{{"é":"{long}"}}"#)));
    }
}

#[test]
fn a_message_names_the_cause_and_the_place() {
    let folder = Folder::with(&[]);
    let far = format!("[{}\n{}  /* c */]", "0,\n".repeat(100_000), "\"é\",".repeat(100_000));
    let dashes = format!("[\"{}\", /* c */]", "- ".repeat(200_000));
    for (bytes, place, cause) in [
        (dashes.as_bytes(), "line 1, column 400006", "comment"),
        ("{\n  // note\n}".as_bytes(), "line 2, column 3", "comment"),
        ("{\"é\": 1 /* c */}".as_bytes(), "line 1, column 9", "comment"),
        (far.as_bytes(), "line 100002, column 400003", "comment"),
        (b"[1,\n]", "line 2, column 1", "trailing comma"),
        (b"{\"a\":1,}", "line 1, column 8", "trailing comma"),
        (b"", "line 1, column 1", "empty"),
        (b" \n", "line 2, column 1", "empty"),
        (b"{}\n{}\n", "line 2, column 1", "JSON Lines"),
        (b"[\n\"caf\xe9\"]", "line 2, column 5", "0xE9 is not UTF-8"),
        (b"{'a': 1}", "line 1, column 2", "double quotes"),
        (b"a: 1", "line 1, column 1", "YAML"),
        (b"[NaN]", "line 1, column 2", "NaN"),
        (b"```json\n{}\n```", "line 1, column 1", "Markdown"),
        (b"[1, 2", "line 1, column 5", "ends too early"),
        (b"\xff\xfe[\0\0\xd8]\0", "line 1, column 2", "UTF-16"),
        (&[b'['; 100_000], "line 1, column 12", "127 deep"),
    ] {
        folder.write("doc", bytes);
        READERS.iter().for_each(|line| folder.fails(2, line, &[&format!("doc: {place}"), cause]));
    }
}

fn yaml(text: &str) -> Folder {
    Folder::with(&[("doc.yaml", text)])
}

#[test]
fn yaml_follows_the_core_schema() {
    for (text, json) in [
        ("200: ok\n1.0: a\nnull: b", r#"{"200":"ok","1.0":"a","null":"b"}"#),
        (
            "[no, yes, on, 2020-01-01, 1_000, 1:30, '1', !!str 2, ! 3, 1e, .]",
            r#"["no","yes","on","2020-01-01","1_000","1:30","1","2","3","1e","."]"#,
        ),
        (
            "[~, True, 1.50, +1, 007, .5, 1., 0x1F, 0o7, -2e-3, 123456789012345678901]",
            "[null,true,1.50,1,7,0.5,1.0,31,7,-2e-3,123456789012345678901]",
        ),
        (
            "a: &x {k: 1, m: 1}\nb: {k: 2, <<: *x}\nc:\n---\n",
            r#"{"a":{"k":1,"m":1},"b":{"k":2,"m":1},"c":null}"#,
        ),
    ] {
        assert_eq!(yaml(text).ok("get -c # doc.yaml"), json);
    }
    let folder =
        Folder::with(&[("patch.YML", "- {op: add, path: /a, value: 1.50}"), ("stdin", "{}")]);
    assert_eq!(folder.ok("patch -c patch.YML"), r#"{"a":1.50}"#);
}

#[test]
fn yaml_that_json_cannot_hold_is_refused() {
    let laughs: String = (1..40).map(|n| format!("a{n}: &a{n} [*a{0}, *a{0}]\n", n - 1)).collect();
    for (text, cause) in [
        ("a: 1\na: 2", "line 2, column 1: the key \"a\" is repeated"),
        ("a: 1\n---\nb: 2", "second YAML document"),
        ("[1]: 2", "key that is a list"),
        ("a: .inf", "no JSON form"),
        ("a: !Ref b", "!Ref"),
        ("a: &x [*x]", "alias"),
        ("# nothing", "empty"),
        ("a: [", "invalid YAML"),
        (&format!("a0: &a0 x\n{laughs}"), "--max-copy-bytes"),
        (&"- ".repeat(100_000), "127 deep"),
    ] {
        yaml(text).fails(2, "get # doc.yaml", &[cause]);
    }
}
