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
fn api_cases() {
    crate::cases::run_all(include_str!("../cases/commands/apis.json"));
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
fn the_advice_for_a_remote_id_names_a_flag_that_works() {
    let schema = |id: &str, reference: &str| {
        json!({"$id": format!("https://example.com/s/{id}"), "not": {"$ref": reference}})
            .to_string()
    };
    let folder = Folder::with(&[
        ("s/x/beside.json", &schema("x/beside.json", "b.json")),
        ("s/x/up.json", &schema("x/up.json", "../c.json")),
        ("s/x/bare.json", &schema("x/bare.json", "no-id.json")),
        ("s/x/far.json", &schema("x/far.json", "none.json")),
        ("s/x/b.json", r#"{"$id":"https://example.com/s/x/b.json#"}"#),
        ("s/c.json", r#"{"$id":"https://example.com/s/c.json"}"#),
        ("s/x/no-id.json", "{}"),
    ]);
    for (file, flag) in [
        ("beside", "--register s/x"),
        ("up", "--register s"),
        ("bare", "--register https://example.com/s/x/=s/x"),
    ] {
        let command = format!("refs bundle s/x/{file}.json");
        let (_, stderr) = folder.exits(1, &command);
        assert!(
            stderr.contains(&format!("{flag} ")) && !stderr.contains("save a copy"),
            "{stderr}"
        );
        folder.ok(&format!("{command} {flag}"));
    }
    folder.fails(1, "refs bundle s/x/far.json", &["save a copy"]);
}

#[test]
fn of_many_warnings_of_one_kind_a_few_are_printed_and_all_are_counted() {
    let sites = vec![json!({"$ref": "#/definitions/s", "nullable": true}); 3000];
    let api = json!({"openapi": "3.0.3", "definitions": {"s": {}, "all": {"allOf": sites, "example": {"$ref": "a.json"}}}});
    let (_, stderr) = Folder::with(&[("stdin", &api.to_string())]).exits(0, "refs deref");
    assert_eq!(stderr.lines().count(), 7, "{stderr}");
    assert!(stderr.contains("3000 in all") && stderr.contains("--refs-in-examples"), "{stderr}");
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
fn a_referenced_file_may_have_any_format_and_keeps_its_tags() {
    let folder = Folder::with(&[
        ("a.json", r#"[{"$ref":"b.toml"},{"$ref":"c.jsonc"},{"$ref":"d.yaml"}]"#),
        ("b.toml", "b = 1"),
        ("c.jsonc", "2 // two"),
        ("d.yaml", "!Ref three"),
    ]);
    assert_eq!(folder.ok("refs deref a.json --output yaml"), "- b: 1\n- 2\n- !Ref three");
    folder.fails(2, "refs deref a.json", &["d.yaml", "!Ref"]);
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
                // These two files name operations and schemas that they lack.
                let is_flawed =
                    path.ends_with("link-object-examples.yaml") || path.ends_with("mega.yaml");
                let stderr = String::from_utf8(output.stderr).unwrap();
                assert!(
                    is_flawed || stderr.lines().all(|it| it.contains("still needs http")),
                    "{stderr}"
                );
                folder.write("stdin", output.stdout);
                folder.exits(0, "refs check --keep-remote");
            }
            count += 1;
        }
    }
    assert_eq!(count, 45);
}
