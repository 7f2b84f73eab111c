use serde_json::{Value, json};

use crate::support::{Folder, encodings};

#[test]
fn the_openapi_sample_bundles_and_checks_clean() {
    let folder = Folder::with(&[]);
    let output = |command| {
        let sample = concat!(env!("CARGO_MANIFEST_DIR"), "/examples/data/openapi/api.yaml");
        let text = folder.command(command).arg(sample).output().unwrap().stdout;
        folder.write("stdin", &text);
        serde_json::from_slice::<Value>(&text).unwrap()
    };
    assert_eq!(output("refs check"), json!({"references": 8, "broken": []}));

    let bundle = output("refs bundle");
    assert_eq!(folder.ok("refs check -c"), r#"{"references":6,"broken":[]}"#);
    let schemas = bundle["components"]["schemas"].as_object().unwrap();
    assert!(schemas.keys().eq(["Book", "Error", "Error_2"]));
    assert_eq!(
        schemas["Book"]["properties"]["sequel"],
        json!({"$ref": "#/components/schemas/Book"})
    );

    let inlined = output("refs deref");
    assert_eq!(folder.ok("refs check -c"), r#"{"references":2,"broken":[]}"#);
    assert_eq!(inlined["paths"]["/books"]["get"]["parameters"][0]["name"], "limit");
}

#[test]
fn check_lists_every_broken_reference() {
    let folder = Folder::with(&[
        ("doc", r##"[{"$ref":"#/9"},{"$ref":"bad.json"},{"$ref":"#/3"},1]"##),
        ("bad.json", "[1,]"),
    ]);
    let (stdout, stderr) = folder.exits(1, "refs check doc");
    let broken = &stdout.parse::<Value>().unwrap()["broken"];
    assert_eq!(
        [&broken[0]["pointer"], &broken[1]["ref"], &broken[2]],
        [&json!("/0"), &json!("bad.json"), &json!(null)]
    );
    assert!(stderr.contains("trailing comma") && stderr.contains("2 of 3"), "{stderr}");
}

#[test]
fn the_root_and_registered_files_decide_what_is_reachable() {
    let folder = Folder::with(&[
        ("api/up.json", r#"{"$ref":"../n.yaml"}"#),
        ("api/remote.json", r#"{"$ref":"https://example.com/s#/const"}"#),
        ("n.yaml", "5"),
        ("stdin", "{}"),
        ("s.json", r#"{"$id":"https://example.com/s","const":6}"#),
    ]);
    folder.fails(1, "refs deref api/up.json", &["outside the root", "--root"]);
    assert_eq!(folder.ok("refs deref api/up.json --root ."), "5");
    folder.fails(1, "refs deref api/remote.json", &["--register"]);
    assert_eq!(folder.ok("refs resolve # api/remote.json --register s.json"), "6");
    assert_eq!(folder.ok("refs resolve urn:n s.json --register urn:n=n.yaml"), "5");
    assert_eq!(folder.ok("refs resolve n.yaml"), "5");
    folder.fails(1, "refs resolve none.yaml", &["cannot load"]);
    folder.fails(1, "refs deref s.json --max-expansion-bytes 9", &["--max-expansion-bytes"]);
}

/// The validator's package holds the outputs to their `accepts` and `rejects`.
#[test]
fn cases() {
    crate::cases::run_all(include_str!("../cases/commands/refs.json"));
}

#[test]
fn check_takes_several_files_and_tells_where_each_flaw_is() {
    let folder = Folder::with(&[
        ("a.yaml", "not:\n  $ref: shared.yaml\n"),
        ("b.yaml", "not:\n  $ref: shared.yaml\nif:\n  $ref: '#/not/items'\n"),
        ("shared.yaml", "\nitems: {$ref: '#/none'}\n"),
    ]);
    let (stdout, stderr) = folder.exits(1, "refs check a.yaml b.yaml");
    assert_eq!(stdout.parse::<Value>().unwrap()["broken"].as_array().unwrap().len(), 2);
    for part in ["jptr: shared.yaml:2:15: ", "jptr: b.yaml:4:9: ", "--through-refs"] {
        assert_eq!(stderr.matches(part).count(), 1, "{stderr}");
    }
    let (_, stderr) = folder.exits(2, "refs check none.yaml a.yaml");
    assert!(stderr.contains("none.yaml") && stderr.contains("shared.yaml:2"), "{stderr}");
    folder.fails(1, "refs bundle b.yaml", &["b.yaml:4:9: ", "--through-refs"]);
}

#[test]
fn a_folder_is_registered_by_ids_or_under_a_prefix() {
    let folder = Folder::with(&[
        ("s/a.json", r#"{"$id":"https://example.com/s/a.json","not":{"$ref":"x/b"},"if":{}}"#),
        ("s/deep/b.yaml", "$id: https://example.com/s/x/b\nitems: {$ref: '../a.json#/if'}"),
        ("s/.hidden/b.json", r#"{"$id":"https://example.com/s/x/b"}"#),
        ("s/LICENSE", "text"),
        ("t/c.yaml", "not: {$ref: '#/none'}"),
        ("t/bad.json", "["),
        ("stdin", r#"[{"$ref":"urn:t:c.yaml"},{"$ref":"urn:t:bad.json"}]"#),
    ]);
    for register in ["s", "https://example.com/s=s"] {
        assert_eq!(
            folder.ok(&format!("refs bundle -c s/a.json --register {register}")),
            r##"{"$id":"https://example.com/s/a.json","not":{"$ref":"#/$defs/b"},"if":{},"$defs":{"b":{"items":{"$ref":"#/if"}}}}"##
        );
    }
    let (_, stderr) = folder.exits(1, "refs check --register urn:t:=t");
    assert!(
        ["not registered", "t/c.yaml:1:13", "2 of 3"].iter().all(|part| stderr.contains(part)),
        "{stderr}"
    );
}

#[test]
fn the_dialect_flag_leaves_registered_files_their_own() {
    let new = json!({
        "$schema": "https://json-schema.org/draft/2020-12/schema",
        "$defs": {"x": {"$ref": "#/$defs/y", "minimum": 1}, "y": {}},
    });
    let folder = Folder::with(&[
        ("a.json", r#"{"not":{"$ref":"b.json#/$defs/x"}}"#),
        ("b.json", &new.to_string()),
    ]);
    assert_eq!(
        folder.ok("refs deref -c a.json --dialect draft-07 --register b.json"),
        r#"{"not":{"minimum":1,"allOf":[{}]}}"#
    );
}

#[test]
fn a_text_is_read_in_any_encoding() {
    let folder = Folder::with(&[("stdin", r#"{"type":"null","description":{"$ref":"a.md"}}"#)]);
    for bytes in encodings("# Caf\u{e9}\r\n") {
        folder.write("a.md", bytes);
        assert_eq!(folder.ok("refs bundle -c"), r##"{"type":"null","description":"# Café\r\n"}"##);
    }
    folder.write("a.md", b"Caf\xe9 au lait");
    folder.fails(1, "refs bundle", &["a.md", "UTF-8"]);
}

#[test]
#[ignore = "needs JSON_POINTER_DATA"]
fn the_api_corpus_checks_and_expands() {
    let data = std::env::var("JSON_POINTER_DATA").expect("set JSON_POINTER_DATA");
    let (folder, corpus) = (Folder::with(&[]), std::path::Path::new(&data).join("corpus"));
    let mut pending = vec![corpus.join("openapi-3.2"), corpus.join("asyncapi")];
    let mut count = 0;
    while let Some(path) = pending.pop() {
        if path.is_dir() && !path.ends_with("common") {
            pending.extend(path.read_dir().unwrap().map(|entry| entry.unwrap().path()));
        } else if path.extension().is_some() {
            for job in ["check", "bundle", "deref"] {
                let mut command = folder.command(&format!("refs {job} --keep-remote --root"));
                let output = command.args([&corpus, &path]).output().unwrap();
                assert!(output.status.success(), "{job} {path:?}: {output:?}");
                folder.write("stdin", output.stdout);
                folder.exits(0, "refs check --keep-remote");
            }
            count += 1;
        }
    }
    assert_eq!(count, 45);
}
