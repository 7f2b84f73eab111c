use serde_json::{Value, json};

use crate::support::Folder;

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
