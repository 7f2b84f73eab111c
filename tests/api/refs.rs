use serde_json::{Value, json};
use typed_json_pointer::refs::{self, Dialect, RefErrorKind, RefOptions, Registry};

use crate::support::in_arrays;

pub const DRAFT_7: &str = "http://json-schema.org/draft-07/schema#";
pub const DRAFT_2020: &str = "https://json-schema.org/draft/2020-12/schema";

/// A registry of the members of `documents`, each under its name.
pub fn registry_with(options: RefOptions, documents: Value) -> Registry<'static> {
    let mut registry = Registry::with_options(options);
    for (uri, doc) in documents.as_object().unwrap() {
        registry.insert(uri, doc.clone()).unwrap();
    }
    registry
}

pub fn registry(documents: Value) -> Registry<'static> {
    registry_with(RefOptions::new(), documents)
}

/// The pointers of the broken references in `main`.
fn broken(documents: Value) -> Vec<String> {
    let report = registry(documents).check("main").unwrap();
    report.broken().iter().map(|error| error.location().unwrap().pointer().to_string()).collect()
}

#[test]
fn one_call_follows_pointers_anchors_and_chains() {
    let doc = json!({"$defs": {"a": {"$ref": "#end"}, "b": {"$anchor": "end"}, "-": 1, "x<(y|z)> {}": 2}});
    let pointer = |reference| refs::resolve(&doc, reference).unwrap().1;
    assert_eq!(pointer("#/$defs/a"), "/$defs/b");
    assert_eq!(pointer("#/$defs/-"), "/$defs/-");
    assert_eq!(pointer("#/$defs/x<(y|z)> {}"), pointer("#/$defs/x%3C(y%7Cz)%3E%20%7B%7D"));
    let kind = |reference| refs::resolve(&doc, reference).unwrap_err().kind().clone();
    assert!(matches!(kind("#/$defs/c"), RefErrorKind::Eval(_)));
    assert!(matches!(kind("#none"), RefErrorKind::UnknownAnchor(_)));
    assert!(matches!(kind("#/%zz"), RefErrorKind::InvalidFragment(error) if error.offset() == 2));
    assert!(kind("https://example.com/x").to_string().contains("Registry::insert"));
}

#[test]
fn resolving_goes_on_from_the_nearest_id() {
    let registry = registry(json!({
        "http://example.com/a": {"$defs": {"inner": {"$id": "sub/", "not": {"$ref": "b"}}}},
        "HTTP://example.com:80/sub/./b": {"$defs": {"x": true}},
    }));
    let found = registry
        .resolve("http://example.com/a#/$defs/inner/not")
        .unwrap()
        .resolve("#/$defs/x")
        .unwrap();
    assert_eq!(
        (found.location().to_string().as_str(), found.value()),
        ("http://example.com/sub/b#/$defs/x", &json!(true))
    );
}

#[test]
fn a_chain_ends_at_a_schema_that_adds_constraints() {
    for (draft, end) in [(DRAFT_7, "/definitions/b"), (DRAFT_2020, "/definitions/a")] {
        let doc = json!({"$schema": draft, "definitions": {"a": {"$ref": "#/definitions/b", "minimum": 1}, "b": {}}});
        assert_eq!(refs::resolve(&doc, "#/definitions/a").unwrap().1, end);
    }
}

#[test]
fn a_loop_is_listed() {
    let doc = json!({"in": {"$ref": "#/a"}, "a": {"$ref": "#/b"}, "b": {"$ref": "#/a"}});
    assert_eq!(
        refs::resolve(&doc, "#/in").unwrap_err().kind().to_string(),
        "a loop of references: #/a -> #/b -> #/a"
    );
    assert_eq!(broken(json!({"main": doc})), ["/a", "/b"]);
}

#[test]
fn strictness_and_passing_through_are_options() {
    let documents =
        json!({"main": {"a b": {"$ref": "#/c"}, "c": {"d": 1}, "self": {"$ref": "#/self/x"}}});
    let with = |options| registry_with(options, documents.clone());
    let strict = with(RefOptions::new().strict(true));
    assert!(strict.resolve("main#/a%20b").is_ok());
    assert!(matches!(strict.resolve("main#/a b").unwrap_err().kind(), RefErrorKind::InvalidUri(_)));
    assert!(with(RefOptions::new()).resolve("main#/a b/d").is_err());
    let through = with(RefOptions::new().through_refs(true));
    assert_eq!(through.resolve("main#/a b/d").unwrap().location().pointer(), "/c/d");
    assert!(
        matches!(through.resolve("main#/self").unwrap_err().kind(), RefErrorKind::Loop(sites) if sites.len() == 1)
    );
}

#[test]
fn dialects_are_detected() {
    for (doc, dialect) in [
        (json!({"$schema": "http://json-schema.org/draft-04/schema#"}), Dialect::Draft4),
        (json!({"$schema": "https://json-schema.org/draft-06/schema"}), Dialect::Draft6),
        (json!({"$schema": DRAFT_7}), Dialect::Draft7),
        (json!({"$schema": "https://json-schema.org/draft/2019-09/schema"}), Dialect::Draft2019_09),
        (json!({"type": "object"}), Dialect::Draft2020_12),
        (json!({"swagger": 2.0}), Dialect::Swagger2),
        (json!({"openapi": "3.0.3"}), Dialect::OpenApi3_0),
        (json!({"openapi": "3.1.0"}), Dialect::OpenApi3_1),
        (json!({"type": "FeatureCollection"}), Dialect::Plain),
    ] {
        assert_eq!(Dialect::detect(&doc), dialect);
    }
}

#[test]
fn a_schema_tells_data_from_references() {
    let bad = json!({"$ref": "#/none"});
    let schema = json!({
        "const": bad, "enum": [bad], "default": bad, "examples": [bad], "$dynamicRef": "#none",
        "properties": {"$ref": {"type": "string"}, "default": bad, "enum": {"items": bad, "default": bad}},
        "$defs": {"const": bad},
        "x-extra": {"deep": [bad]},
    });
    assert_eq!(
        broken(json!({"main": schema})),
        ["", "/$defs/const", "/properties/default", "/properties/enum/items", "/x-extra/deep/0"]
    );
    assert_eq!(broken(json!({"main": {"default": bad}})), ["/default"]);
}

#[test]
fn so_does_openapi() {
    let bad = json!({"$ref": "#/none"});
    let media = json!({"example": bad, "examples": {"a": bad, "b": {"value": bad}}, "schema": {"example": bad}});
    let responses = json!({"default": bad, "200": {"content": {"t": media}}});
    let api = json!({"openapi": "3.0.3", "paths": {"p": {"get": {"responses": responses}}}});
    assert_eq!(
        broken(json!({"main": api})),
        ["/paths/p/get/responses/200/content/t/examples/a", "/paths/p/get/responses/default"]
    );
    let swagger = json!({"swagger": "2.0", "responses": {"r": {"examples": {"t": bad}, "schema": bad}}, "parameters": {"p": {"default": bad}}});
    assert_eq!(broken(json!({"main": swagger})), ["/responses/r/schema"]);
}

#[test]
fn a_bare_file_is_what_the_reference_to_it_stands_for() {
    let bad = json!({"$ref": "#/none"});
    let documents = json!({
        "main": {"openapi": "3.0.3", "components": {"schemas": {"a": {"$ref": "parts#/default"}}}},
        "parts": {"default": {"default": bad, "not": bad}, "unused": bad},
    });
    assert_eq!(broken(documents), ["/default/not"]);
}

#[test]
fn clashes_and_excess_depth_are_errors() {
    let mut registry = registry(
        json!({"main": {"$defs": {"a": {"$id": "x"}, "b": {"$id": "x", "type": "null"}}}}),
    );
    assert!(matches!(registry.lookup("x").unwrap_err().kind(), RefErrorKind::Ambiguous(_)));
    assert!(matches!(
        registry.insert("./main", json!({})).unwrap_err().kind(),
        RefErrorKind::AlreadyRegistered
    ));
    assert!(matches!(
        registry.insert("a#b", json!({})).unwrap_err().kind(),
        RefErrorKind::InvalidUri(_)
    ));
    assert!(matches!(
        registry.insert("deep", in_arrays(100_000, json!(0))).unwrap_err().kind(),
        RefErrorKind::Limit(_)
    ));
}

#[test]
fn the_usual_slips_get_advice() {
    let report = registry(json!({"main": {"not": {"$ref": null}, "properties": {"$ref": null}}}))
        .check("main")
        .unwrap();
    assert!(matches!(report.broken(), [error] if error.to_string().contains("quote")));
    assert!(
        refs::resolve(&json!({"a": 1}), "/a").unwrap_err().to_string().contains("write \"#/a\"")
    );
}

#[test]
fn a_registry_and_what_it_gives_can_be_shared_between_threads() {
    fn shareable<T: Send + Sync>() {}
    shareable::<(Registry<'_>, refs::Resolved<'_>, refs::Expansion<'_>, refs::Report)>();
}

#[test]
fn a_dialect_is_read_and_written_by_its_name() {
    let names = "draft-04, draft-06, draft-07, 2019-09, 2020-12, swagger-2, openapi-3.0, \
                 openapi-3.1, openapi-3.2, asyncapi-2, asyncapi-3, plain";
    let dialects: Vec<Dialect> = names.split(", ").map(|name| name.parse().unwrap()).collect();
    assert_eq!(dialects, Dialect::ALL);
    assert!(dialects.iter().map(Dialect::to_string).eq(names.split(", ")));
    assert_eq!("2019-09".parse(), Ok(Dialect::Draft2019_09));
    assert_eq!(
        "draft7".parse::<Dialect>().unwrap_err().to_string(),
        format!("\"draft7\" is no dialect; use one of {names}")
    );
}
