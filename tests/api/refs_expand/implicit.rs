//! What a document says without a `$ref`: by a name, by inheritance, or by where it stands.

use serde_json::{Value, json};
use typed_json_pointer::refs::RefWarningKind;

use super::{both, to, warnings};
use crate::refs::{DRAFT_7, DRAFT_2020, registry};

fn with_schemas(schemas: Value) -> Value {
    json!({"openapi": "3.0.3", "components": {"schemas": schemas}})
}

fn names(map: &Value) -> Vec<&str> {
    let mut names: Vec<_> = map.as_object().unwrap().keys().map(String::as_str).collect();
    names.sort();
    names
}

#[test]
fn the_subtypes_of_a_discriminator_are_carried_along() {
    let subtype = |parent: &str| json!({"allOf": [to(&format!("#/components/schemas/{parent}"))]});
    let lib = with_schemas(json!({
        "Pet": {"discriminator": {"propertyName": "kind"}},
        "Cat": subtype("Pet"), "Dog": subtype("Pet"), "Kitten": subtype("Cat"), "Car": {}, "Van": subtype("Car"),
    }));
    let documents = |used: &str| {
        let main =
            with_schemas(json!({used: to(&format!("lib#/components/schemas/{used}")), "Dog": {}}));
        json!({"main": main, "lib": lib})
    };
    for output in both(&documents("Pet")) {
        assert_eq!(
            names(&output["components"]["schemas"]),
            ["Cat", "Dog", "Dog_2", "Kitten", "Pet"]
        );
    }
    assert_eq!(
        warnings(&registry(documents("Pet"))),
        [("/components/schemas/Dog".into(), RefWarningKind::Renamed("Dog".into()))]
    );
    let [bundle, _] = both(&documents("Cat"));
    assert_eq!(names(&bundle["components"]["schemas"]), ["Cat", "Dog", "Pet"]);
}

#[test]
fn swagger_has_subtypes_in_a_file_of_definitions() {
    let documents = json!({
        "main": {"swagger": "2.0", "definitions": {"Pet": to("models#/Pet")}},
        "models": {"Pet": {"discriminator": "kind"}, "Cat": {"allOf": [to("#/Pet"), to("fur")]}},
        "fur": {},
    });
    let [bundle, inlined] = both(&documents);
    assert_eq!(
        bundle["definitions"]["Cat"],
        json!({"allOf": [to("#/definitions/Pet"), to("#/definitions/fur")]})
    );
    assert_eq!(inlined["definitions"]["Cat"], json!({"allOf": [to("#/definitions/Pet"), {}]}));
}

#[test]
fn an_alternative_that_loses_its_name_gets_a_warning() {
    let pet =
        json!({"oneOf": [to("s/Cat"), to("s/dog"), to("s/fox"), to("s/Owl")], "discriminator": {}});
    let dog = json!({"$ref": "s/dog", "description": "d"});
    let main = with_schemas(json!({"Pet": pet, "Cat": {}, "Dog": dog, "Fox": to("s/fox")}));
    let documents = json!({"main": main, "s/Cat": {}, "s/dog": {}, "s/fox": {}, "s/Owl": {}});
    let kinds: Vec<_> = warnings(&registry(documents)).into_iter().map(|it| it.1).collect();
    assert_eq!(kinds, ["Cat", "Dog"].map(|name| RefWarningKind::Renamed(name.into())));
}

#[test]
fn a_security_scheme_that_only_another_document_has_is_carried_along() {
    let api = |paths: Value, schemes: Value| json!({"openapi": "3.0.3", "paths": paths, "components": {"securitySchemes": schemes}});
    let item = |name: &str| json!({"get": {"security": [{name: [], "own": [], "a:none": []}]}});
    let lib =
        |kind: &str| api(json!({"/p": item("key")}), json!({"key": {"type": kind}, "own": {}}));
    let paths = json!({"/a": to("a#/paths/~1p"), "/b": to("b#/paths/~1p")});
    let documents = json!({"main": api(paths, json!({"own": {"type": "oauth2"}})), "a": lib("http"), "b": lib("apiKey")});
    let schemes =
        json!({"own": {"type": "oauth2"}, "key": {"type": "http"}, "key_2": {"type": "apiKey"}});
    for output in both(&documents) {
        assert_eq!(output, api(json!({"/a": item("key"), "/b": item("key_2")}), schemes.clone()));
    }
    assert_eq!(warnings(&registry(documents)), []);
}

#[test]
fn a_page_is_rebased_where_it_is_relative_to_its_document() {
    let info = |folder: &str| {
        let page = format!("{folder}terms.html#a");
        json!({"termsOfService": page, "license": {"url": page}, "contact": {"url": "#contact"}})
    };
    let item = |folder: &str| {
        let docs = json!({"url": format!("{folder}a.html")});
        json!({"servers": [{"url": "v1"}], "get": {"externalDocs": docs}, "put": {"externalDocs": {"url": "/a"}}})
    };
    for (version, folder) in [("3.0.3", ""), ("3.1.0", "sub/"), ("3.2.0", "sub/")] {
        let api = |info, item| json!({"openapi": version, "info": info, "externalDocs": {"url": "./a b"}, "paths": {"/p": item}});
        let documents = json!({"main": api(to("sub/info"), to("sub/item")), "sub/info": info(""), "sub/item": item("")});
        let [_, inlined] = both(&documents);
        assert_eq!(inlined, api(info(folder), item(folder)));
    }
}

#[test]
fn a_reference_in_the_place_of_a_link_is_followed() {
    let api = |url: Value| {
        let components = json!({"examples": {"e": {"externalValue": url}}, "schemas": {"s": {"discriminator": {"mapping": {"m": url}}}}});
        json!({"openapi": "3.1.0", "externalDocs": {"url": url}, "components": components})
    };
    let documents = json!({"main": api(to("url")), "url": "https://example.com"});
    assert_eq!(
        registry(documents).bundle("main").unwrap().to_value(),
        api(json!("https://example.com"))
    );
}

#[test]
fn a_schema_that_two_drafts_read_differently_gets_a_warning() {
    let warned = |shared: Value| {
        let registry = registry(json!({
            "main": {"$schema": DRAFT_2020, "allOf": [to("shared"), to("old")]},
            "old": {"$schema": DRAFT_7, "not": to("shared")},
            "shared": shared, "deep": {"dependencies": {"a": ["b"]}}, "any": {},
        }));
        assert_eq!(
            registry.check("main").unwrap().warnings(),
            registry.bundle("main").unwrap().warnings()
        );
        warnings(&registry)
    };
    let at = |pointer: &str| [(pointer.to_string(), RefWarningKind::TwoDialects)];
    assert_eq!(warned(json!({"not": to("deep")})), at("/dependencies"));
    assert_eq!(warned(json!({"not": {"$ref": "any", "minimum": 1}})), at("/not/minimum"));
    assert_eq!(warned(json!({"not": {"type": "null", "exclusiveMinimum": 1}})), []);
}
