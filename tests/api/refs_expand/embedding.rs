//! Identifiers, drafts and dynamic references. `tests/validator` holds the outputs to a validator.

use serde_json::{Value, json};
use typed_json_pointer::refs::{Dialect, RefErrorKind, RefOptions, RefWarningKind, Registry};

use super::{both, bundled, dereferenced, output, to, warnings};
use crate::refs::{DRAFT_7, DRAFT_2020, registry, registry_with};

fn tree() -> Value {
    json!({"$dynamicAnchor": "node", "items": {"$dynamicRef": "#node"}})
}

#[test]
fn a_dynamic_resource_keeps_its_id_and_the_rest_is_still_inlined() {
    let mut tree = tree();
    tree["$id"] = json!("https://example.com/tree");
    let main = json!({"$dynamicAnchor": "node", "not": to("tree"), "if": to("n")});
    let output = dereferenced(json!({"main": main, "tree": tree, "n": {"type": "null"}}));
    tree["$schema"] = json!(DRAFT_2020);
    assert_eq!(
        output,
        json!({"$dynamicAnchor": "node", "not": to("https://example.com/tree"), "if": {"type": "null"}, "$defs": {"tree": tree}})
    );
}

#[test]
fn no_local_path_leaks_into_an_id() {
    let mut tree = tree();
    tree["not"] = to("../main#/$defs/n");
    let main = json!({"$id": "main", "$defs": {"n": false}, "not": to("secret/tree.json")});
    for output in both(&json!({"main": main, "secret/tree.json": tree})) {
        let text = output.to_string();
        assert!(!text.contains("secret") && !text.contains("memory"), "{text}");
        let root = output["$id"].as_str().unwrap();
        assert_eq!(output["$defs"]["tree"]["not"], to(&format!("{root}#/$defs/n")));
    }
}

#[test]
fn a_part_of_a_dynamic_resource_brings_the_whole() {
    let registry = registry(json!({"https://example.com/tree": tree()}));
    let output = output(registry.dereference("https://example.com/tree#/items").unwrap());
    assert_eq!(output["$ref"], "https://example.com/tree#/items");
    assert_eq!(output["$defs"]["tree"]["$dynamicAnchor"], "node");
}

#[test]
fn check_follows_dynamic_references() {
    let documents = json!({"main": {"not": {"$dynamicRef": "a#/not"}, "if": {"$dynamicRef": "#no"}}, "a": {"not": to("#/no")}});
    let report = registry(documents).check("main").unwrap();
    let keywords: Vec<_> = report.broken().iter().map(|error| error.keyword()).collect();
    assert_eq!((report.references(), keywords), (3, vec!["$ref", "$dynamicRef"]));
}

#[test]
fn what_cannot_be_embedded_is_refused() {
    let draft = "https://json-schema.org/draft/2019-09/schema";
    let api =
        |version| json!({"openapi": version, "components": {"schemas": {"A": to("a"), "B": {}}}});
    let recursive = json!({"$schema": draft, "items": {"$recursiveRef": "#"}});
    let error = registry(json!({"main": api("3.0.3"), "a": recursive})).bundle("main").unwrap_err();
    assert!(
        matches!(error.kind(), RefErrorKind::MixedDialects(at) if at.pointer() == "/items/$recursiveRef")
    );

    let old = json!({"$schema": DRAFT_7, "items": [to("main#/components/schemas/B")]});
    let error = registry(json!({"main": api("3.1.0"), "a": old})).bundle("main").unwrap_err();
    assert!(matches!(error.kind(), RefErrorKind::NotEmbeddable(_)), "{error}");
}

#[test]
fn a_mix_that_the_output_cannot_state_gets_a_warning() {
    let new = json!({"$schema": DRAFT_2020, "prefixItems": [true]});
    let api = json!({"openapi": "3.0.3", "components": {"schemas": {"A": to("a")}}});
    assert_eq!(
        warnings(&registry(json!({"main": api, "a": new}))),
        [("/prefixItems".into(), RefWarningKind::OtherMeaning)]
    );
    assert_eq!(
        warnings(&registry(json!({"main": {"$schema": DRAFT_7, "not": to("a")}, "a": new}))),
        [(String::new(), RefWarningKind::EmbeddedInOldDraft)]
    );
}

#[test]
fn a_root_takes_the_draft_that_it_stood_in_or_refers_to() {
    let old = json!({"$schema": DRAFT_7, "definitions": {"a": {"items": [true]}}});
    let documents = json!({"main": to("alias"), "alias": to("old#/definitions/a"), "old": old});
    let expected = json!({"$schema": DRAFT_7, "items": [true]});
    assert_eq!(dereferenced(documents.clone()), expected);
    assert_eq!(bundled(documents.clone())["$schema"], DRAFT_7);
    assert_eq!(output(registry(documents).bundle("old#/definitions/a").unwrap()), expected);

    let api = json!({"openapi": "3.0.3", "paths": {}});
    assert_eq!(bundled(json!({"main": to("api"), "api": api})), api);
}

#[test]
fn a_root_of_common_words_is_a_schema_if_one_is_at_stake() {
    let documents = |old: Value| json!({"main": {"items": to("old")}, "old": old});
    let output = dereferenced(documents(json!({"$schema": DRAFT_7, "items": [true]})));
    assert_eq!(output["items"]["$ref"], output["$defs"]["old"]["$id"].as_str().unwrap());
    assert_eq!(bundled(documents(json!({"$schema": DRAFT_7})))["items"], to("#/x-bundled/old"));
}

#[test]
fn data_that_is_rewritten_as_a_schema_gets_a_warning() {
    let main = json!({"enum": [to("n"), {}], "allOf": [to("#/enum/0"), to("#/enum/1")]});
    assert_eq!(
        warnings(&registry(json!({"main": main, "n": {}}))),
        [("/enum".into(), RefWarningKind::OtherMeaning)]
    );
}

#[test]
fn keywords_beside_a_reference_give_a_schema_away() {
    for (doc, dialect) in [
        (json!({"$ref": "a", "required": ["a"]}), Dialect::Draft2020_12),
        (json!({"items": {"$ref": "a", "minLength": 1}}), Dialect::Draft2020_12),
        (json!({"$ref": "a", "required": true, "type": "cat"}), Dialect::Plain),
        (json!({"items": [to("a")], "format": "x"}), Dialect::Plain),
    ] {
        assert_eq!(Dialect::detect(&doc), dialect, "{doc}");
    }
}

#[test]
fn openapi_schemas_follow_the_dialect_that_they_state() {
    let site = json!({"$ref": "#/components/schemas/S", "maxLength": 3});
    let api = |schemas: Value| json!({"openapi": "3.1.0", "components": {"schemas": schemas}});
    let schemas = |api: Value| dereferenced(json!({"main": api}))["components"]["schemas"].take();

    let mut by_default = api(json!({"A": site, "S": {"type": "string"}}));
    by_default["jsonSchemaDialect"] = json!(DRAFT_7);
    assert_eq!(schemas(by_default)["A"], json!({"type": "string"}));

    let old = json!({"$schema": DRAFT_7, "items": [site]});
    let output = schemas(api(
        json!({"Old": old, "S": {"type": "string"}, "U": to("#/components/schemas/Old")}),
    ));
    assert_eq!(output["Old"], json!({"$schema": DRAFT_7, "items": [{"type": "string"}]}));
    assert_eq!(output["U"], to("#/components/schemas/Old"));

    let mut lib = api(json!({"L": {"items": [true]}}));
    lib["jsonSchemaDialect"] = json!(DRAFT_7);
    let main = api(json!({"A": {"not": to("lib#/components/schemas/L")}}));
    for output in both(&json!({"main": main, "lib": lib})) {
        assert_eq!(
            output["components"]["schemas"]["L"],
            json!({"$schema": DRAFT_7, "items": [true]})
        );
    }
}

#[test]
fn an_id_resolves_under_any_base_or_is_reported() {
    for (base, id) in [("urn:example:a/b", "urn:example:a/c"), ("tag:example.com,2020:a", "tag:c")]
    {
        let registry = registry(json!({"main": {"$id": base, "not": {"$id": "c"}}}));
        assert_eq!(registry.lookup(id).unwrap().location().pointer(), "/not");
    }
    let found = warnings(&registry(json!({"main": {"not": {"$id": "50%"}}})));
    assert!(matches!(&found[..], [(at, RefWarningKind::InvalidId(_))] if at == "/not/$id"));
}

#[test]
fn a_registered_document_keeps_its_draft_or_takes_its_referrers() {
    let main = json!({"allOf": [to("new#/not"), to("urn:bare#n")]});
    let mut registry = Registry::with_options(RefOptions::new().dialect(Dialect::Draft4));
    registry.register("main", main.clone()).unwrap();
    registry.insert("main", main.clone()).unwrap();
    registry.register("main", main).unwrap();
    registry
        .register(
            "new",
            json!({"$schema": DRAFT_2020, "not": {"$ref": "#/if", "minimum": 1}, "if": {}}),
        )
        .unwrap();
    registry
        .register("bare", json!({"id": "urn:bare", "items": {"id": "#n", "maximum": 2}}))
        .unwrap();
    assert_eq!(
        registry.dereference("main").unwrap().to_value(),
        json!({"allOf": [{"minimum": 1, "allOf": [{}]}, {"maximum": 2}]})
    );
    assert!(matches!(
        registry.register("main", json!(1)).unwrap_err().kind(),
        RefErrorKind::AlreadyRegistered
    ));
}

#[test]
fn remote_references_can_stay() {
    let documents = json!({
        "main": {"allOf": [to(DRAFT_7), to("part")]},
        "part": {"$id": "https://example.com/s/part", "not": to("other#/a")},
    });
    assert!(registry(documents.clone()).bundle("main").is_err());
    let keeping = registry_with(RefOptions::new().keep_remote(true), documents);
    assert_eq!(
        keeping.dereference("main").unwrap().to_value(),
        json!({"allOf": [to(DRAFT_7), {"not": to("https://example.com/s/other#/a")}]})
    );
    assert_eq!(warnings(&keeping).len(), 2);
    let local = registry_with(RefOptions::new().keep_remote(true), json!({"main": to("none")}));
    assert!(local.bundle("main").is_err());
}
