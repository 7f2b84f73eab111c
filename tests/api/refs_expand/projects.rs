//! What real projects write, although no standard allows it.

use std::fs;

use serde_json::{Value, json};
use typed_json_pointer::refs::{
    FileLoader, RefError, RefErrorKind, RefOptions, RefWarningKind, Registry, file_uri,
};

use super::{both, bundled, output, to, warnings};
use crate::refs::{DRAFT_2020, registry, registry_with};

#[test]
fn a_reference_for_a_whole_keyword_is_inlined() {
    let main = json!({
        "$schema": DRAFT_2020, "$ref": "true", "allOf": to("all"), "required": to("names"), "type": to("type"),
        "properties": {"$ref": "fields", "own": true},
    });
    let documents = json!({
        "main": main, "true": true, "all": [false], "names": ["a"], "type": "object",
        "fields": {"default": {"not": to("main")}},
    });
    for output in both(&documents) {
        assert_eq!(output["properties"], json!({"own": true, "default": {"not": to("#")}}));
        assert_eq!(
            [&output["allOf"][0], &output["required"], &output["type"]],
            [&json!(false), &json!(["a"]), &json!("object")]
        );
    }
}

#[test]
fn a_map_of_properties_can_be_kept_among_the_definitions() {
    let main =
        json!({"properties": to("#/$defs/fields"), "$defs": {"fields": {"default": to("n")}}});
    assert_eq!(
        bundled(json!({"main": main, "n": {}}))["properties"],
        json!({"default": to("#/$defs/n")})
    );
}

#[test]
fn a_keyword_that_contains_itself_is_refused() {
    let registry =
        registry(json!({"main": {"properties": {"a": {"properties": to("#/properties")}}}}));
    assert!(matches!(registry.bundle("main").unwrap_err().kind(), RefErrorKind::Endless));
}

#[test]
fn a_pointer_passes_through_an_index_but_not_through_a_schema() {
    let main = |target| json!({"openapi": "3.0.3", "x-use": to(target), "components": {"schemas": to("index")}});
    let documents =
        |target| json!({"main": main(target), "index": {"Cat": to("cat")}, "cat": {"not": {}}});
    let output = bundled(documents("#/components/schemas/Cat"));
    assert_eq!(output["components"]["schemas"], json!({"Cat": {"not": {}}}));
    let error = registry(documents("#/components/schemas/Cat/not")).bundle("main").unwrap_err();
    assert!(error.stopped_at_reference(), "{error}");
}

#[test]
fn a_reference_in_an_example_is_data_unless_asked_for() {
    let scim = json!({"value": 1, "$ref": "https://example.com/users/1"});
    let documents = json!({
        "main": {"type": "object", "examples": [{"pet": to("sub/cat")}, scim]},
        "sub/cat": {"type": "string", "default": to("name")}, "sub/name": "Tom",
    });
    assert_eq!(bundled(documents.clone()), documents["main"]);
    assert_eq!(
        warnings(&registry(documents.clone())),
        [("/examples/0/pet/$ref".into(), RefWarningKind::RefInExample("sub/cat".into()))]
    );
    let following = registry_with(RefOptions::new().refs_in_examples(true), documents);
    assert_eq!(
        output(following.bundle("main").unwrap())["examples"],
        json!([{"pet": {"type": "string", "default": "Tom"}}, scim])
    );
}

/// The bundle of `main`, as a file in a folder with texts.
fn with_texts(main: &Value) -> Result<Value, RefError> {
    let outer = tempfile::tempdir().unwrap();
    let root = outer.path().join(".project");
    fs::create_dir_all(root.join(".git")).unwrap();
    let texts = [
        ("a.md", "\u{feff}42"),
        ("a.sh", "ls"),
        ("NOTE", "n"),
        ("a.geo", "[1]"),
        ("bad.json", "["),
        ("body.json", "{ \"a\": 1 }"),
        ("string.json", "\"s\""),
        (".hidden.json", "{}"),
    ];
    let secrets = [".env", ".git/config.txt", "../out.md"].map(|name| (name, "secret"));
    for (name, text) in texts.into_iter().chain(secrets).chain([("main.json", &*main.to_string())])
    {
        fs::write(root.join(name), text).unwrap();
    }
    #[cfg(unix)]
    std::os::unix::fs::symlink(root.join(".env"), root.join("link.md")).unwrap();
    let (mut registry, uri) = (Registry::new(), file_uri(root.join("main.json")).unwrap());
    registry.load(&uri, &mut FileLoader::new(root).unwrap())?;
    registry.bundle(&uri).map(output)
}

#[test]
fn a_file_is_text_only_where_no_object_is_expected() {
    let api = |operation: Value| json!({"openapi": "3.1.0", "paths": {"/p": {"get": operation}}});
    assert_eq!(
        with_texts(&api(json!({"description": to("a.md"), "summary": to("NOTE"), "x-codeSamples": [{"source": to("a.sh")}], "x-a": [to("a.sh"), to("a.geo")]}))).unwrap(),
        api(json!({"description": "42", "summary": "n", "x-codeSamples": [{"source": "ls"}], "x-a": ["ls", [1]]}))
    );
    for operation in [
        json!({"description": to("a.sh"), "requestBody": to("a.sh")}),
        json!({"externalDocs": to("a.sh")}),
        json!({"parameters": [{"schema": to("a.sh")}]}),
        json!({"description": to("bad.json")}),
    ] {
        assert!(with_texts(&api(operation.clone())).is_err(), "{operation}");
    }
}

#[test]
fn no_text_is_hidden_or_outside_the_root() {
    for name in [".env", "%2Eenv", ".git/config.txt", "../out.md", "link.md"] {
        for keyword in ["description", "x-any"] {
            let error = with_texts(&json!({"type": "null", keyword: to(name)})).unwrap_err();
            assert!(matches!(error.kind(), RefErrorKind::Load { .. }), "{error}");
        }
    }
}

#[test]
fn a_code_sample_is_text_whatever_its_name() {
    let api = |sources: [Value; 3], other: Value| {
        let samples = sources.map(|source| json!({"source": source}));
        json!({"openapi": "3.0.3", "x-a": other, "paths": {"/p": {"get": {"x-codeSamples": samples}}}})
    };
    let output =
        with_texts(&api(["body.json", "bad.json", "string.json"].map(to), to("body.json")));
    assert_eq!(output.unwrap(), api(["{ \"a\": 1 }", "[", "s"].map(Value::from), json!({"a": 1})));
    let error = with_texts(&api([".hidden.json"; 3].map(to), json!(1))).unwrap_err();
    assert!(error.to_string().contains("hidden file"), "{error}");
}

#[test]
fn prose_is_text_although_the_file_was_also_read_as_a_document() {
    let api = |value, text| json!({"openapi": "3.0.3", "a": value, "info": {"description": text}});
    assert_eq!(with_texts(&api(to("a.geo"), to("a.geo"))).unwrap(), api(json!([1]), json!("[1]")));
}

#[test]
fn a_pointer_through_a_remote_index_is_not_turned_into_one_into_it() {
    let options = || RefOptions::new().keep_remote(true);
    let main = |used: Value| {
        let components = json!({"schemas": to("https://example.com/index")});
        let pet = json!({"discriminator": {"mapping": {"c": "Cat"}}});
        json!({"openapi": "3.0.3", "x-use": used, "definitions": {"Pet": pet}, "components": components})
    };
    let direct = main(to("#/components/schemas/Cat"));
    let registry = registry_with(options(), json!({"main": direct}));
    assert_eq!(registry.bundle("main").unwrap().to_value(), direct);

    let documents = json!({"main": main(to("part")), "part": to("main#/components/schemas/Cat")});
    let error = registry_with(options(), documents).bundle("main").unwrap_err();
    assert!(matches!(error.kind(), RefErrorKind::UnknownDocument(_)), "{error}");
}
