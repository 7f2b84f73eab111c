//! The options for code generators: named targets and pruning.

use serde_json::{Value, json};
use typed_json_pointer::refs::{RefOptions, RefWarningKind};

use super::{output, to, warnings};
use crate::refs::{DRAFT_7, DRAFT_2020, registry_with};

fn named(documents: Value) -> Value {
    output(registry_with(RefOptions::new().named_targets(true), documents).bundle("main").unwrap())
}

/// The pruned bundle, and the pruned dereferenced form.
fn pruned(documents: Value) -> [Value; 2] {
    let registry = registry_with(RefOptions::new().prune(true), documents);
    [registry.bundle("main"), registry.dereference("main")].map(|it| output(it.unwrap()))
}

fn names(map: &Value) -> Vec<&str> {
    let mut names: Vec<_> = map.as_object().unwrap().keys().map(String::as_str).collect();
    names.sort();
    names
}

fn component(path: &str) -> Value {
    to(&format!("#/components/{path}"))
}

#[test]
fn a_deep_target_becomes_a_definition_whose_type_name_is_free() {
    let customer = json!({"properties": {"address": {"$anchor": "a", "type": "string"}}});
    let main = json!({
        "title": "Order", "definitions": {"Customer": customer, "Address": {}},
        "anyOf": [to("#/definitions/Customer/properties/address"), to("#a"), to("#/definitions/Address"), to("order"), to("order#/$defs/line")],
    });
    let order = json!({"items": to("#/$defs/line"), "$defs": {"line": {"type": "null"}}});
    let output = named(json!({"main": main, "order": order}));
    let definition = |name| to(&format!("#/definitions/{name}"));
    assert_eq!(
        output["anyOf"],
        json!(["address_2", "address_2", "Address", "order_2", "line"].map(definition))
    );
    assert_eq!(
        output["definitions"],
        json!({
            "Customer": customer, "Address": {}, "address_2": {"type": "string"},
            "order_2": {"items": definition("line")}, "line": {"type": "null"},
        })
    );
}

#[test]
fn a_reference_to_the_root_names_a_definition_too() {
    let main =
        json!({"$schema": DRAFT_2020, "$id": "urn:tree", "items": to("#"), "$defs": {"a": {}}});
    let items = to("#/$defs/main");
    assert_eq!(
        named(json!({"main": main})),
        json!({"$schema": DRAFT_2020, "$id": "urn:tree", "items": items, "$defs": {"a": {}, "main": {"items": items}}})
    );
}

#[test]
fn path_items_and_what_has_no_section_are_inlined() {
    let item = json!({"get": {"parameters": [{"name": "p"}], "externalDocs": to("#/externalDocs")}, "put": {"parameters": [to("#/components/pathItems/i/get/parameters/0")]}});
    let paths = json!({"/a": component("pathItems/i"), "/b": to("item")});
    let main = json!({"openapi": "3.1.0", "externalDocs": {"url": "u"}, "paths": paths, "components": {"pathItems": {"i": item}}});
    let output = named(json!({"main": main, "item": {"get": {}}}));
    let inlined = json!({"get": {"parameters": [{"name": "p"}], "externalDocs": {"url": "u"}}, "put": {"parameters": [component("parameters/0")]}});
    assert_eq!(output["paths"], json!({"/a": inlined, "/b": {"get": {}}}));
    assert_eq!(output["components"]["parameters"], json!({"0": {"name": "p"}}));
}

#[test]
fn a_target_in_an_embedded_resource_gets_a_warning() {
    let old = json!({"$schema": DRAFT_7, "not": {"dependencies": {}}});
    let documents = json!({"main": {"$schema": DRAFT_2020, "not": to("old#/not")}, "old": old});
    let registry = registry_with(RefOptions::new().named_targets(true), documents);
    assert_eq!(warnings(&registry), [("/not/$ref".into(), RefWarningKind::UnnamedTarget)]);
}

#[test]
fn pruning_keeps_what_references_reach() {
    let definitions = json!({"a b": {"not": {"items": to("#/$defs/cycle")}}, "cycle": {"not": to("#/$defs/cycle")}, "spare": to("other"), "data": {}});
    let main = json!({"items": to("#/$defs/a%20b/not"), "const": to("#/$defs/data"), "$defs": definitions, "definitions": {"old": {}}});
    let [bundle, inlined] = pruned(json!({"main": main, "other": {"not": to("#")}}));
    assert_eq!(names(&bundle), ["$defs", "const", "items"]);
    assert_eq!(names(&bundle["$defs"]), ["a b", "cycle"]);
    assert_eq!(names(&inlined["$defs"]), ["cycle"]);

    let whole = json!({"x-all": to("#/$defs"), "$defs": {"a": {}}});
    assert_eq!(pruned(json!({"main": whole}))[0], whole);
}

#[test]
fn pruning_keeps_anchors_and_embedded_resources() {
    let definitions = json!({"dynamic": {"not": {"$dynamicAnchor": "d"}}, "plain": {"$anchor": "p"}, "spare": {"$anchor": "s"}, "a": {}});
    let main = json!({"$schema": DRAFT_2020, "not": to("old"), "items": {"$dynamicRef": "#p"}, "$defs": definitions});
    let old =
        json!({"$schema": DRAFT_7, "dependencies": {"a": to("#/$defs/a")}, "$defs": {"a": {}}});
    for output in pruned(json!({"main": main, "old": old})) {
        assert_eq!(names(&output["$defs"]), ["dynamic", "old", "plain"]);
    }
}

#[test]
fn pruning_keeps_what_an_api_uses_by_name() {
    let inheriting = |parent: &str| json!({"allOf": [component(&format!("schemas/{parent}"))]});
    let mapping = json!({"f": "Fox", "o": "#/components/schemas/Owl"});
    let response = json!({"content": {"t": {"schema": component("schemas/Pet")}}, "links": {"l": {"operationId": "hook"}}});
    let main = json!({
        "openapi": "3.1.0",
        "security": [{"global": []}],
        "paths": {"/p": {"get": {"security": [{"local": []}], "responses": {"200": response}}}},
        "components": {
            "schemas": {
                "Pet": to("pet"), "Cat": inheriting("Pet"), "Kitten": inheriting("Cat"), "Fox": {}, "Owl": {},
                "Car": {"discriminator": {}}, "Van": inheriting("Car"), "Cub": inheriting("Fox"),
            },
            "securitySchemes": {"global": {}, "local": {}, "spare": {}},
            "pathItems": {"linked": {"get": {"operationId": "hook"}}, "spare": {"get": {"security": [{"spare": []}]}}},
            "responses": {"spare": {}},
        },
    });
    for output in pruned(json!({"main": main, "pet": {"discriminator": {"mapping": mapping}}})) {
        let components = &output["components"];
        assert_eq!(names(components), ["pathItems", "schemas", "securitySchemes"]);
        assert_eq!(names(&components["schemas"]), ["Cat", "Fox", "Kitten", "Owl", "Pet"]);
        assert_eq!(names(&components["securitySchemes"]), ["global", "local"]);
        assert_eq!(names(&components["pathItems"]), ["linked"]);
    }
}

#[test]
fn pruning_keeps_a_subtype_however_it_is_linked_to_its_parent() {
    let parent = component("schemas/Home/properties/pet");
    let schemas = json!({
        "Alias": component("schemas/Cat"),
        "Cat": to("cat"),
        "Dog": {"allOf": to("list")},
        "Home": {"properties": {"pet": {"discriminator": {"propertyName": "kind"}}}},
        "Puppy": {"allOf": to("dogs")},
        "Spare": {"items": parent},
    });
    let list = |name: &str| json!([to(&format!("main#/components/schemas/{name}"))]);
    let main = json!({"openapi": "3.0.3", "x-use": component("schemas/Home"), "components": {"schemas": schemas}});
    let pets = list("Home/properties/pet");
    let documents =
        json!({"main": main, "cat": {"allOf": pets}, "list": pets, "dogs": list("Dog")});
    for output in pruned(documents) {
        let schemas = &output["components"]["schemas"];
        assert_eq!(names(schemas), ["Alias", "Cat", "Dog", "Home", "Puppy"]);
        assert_eq!(schemas["Puppy"]["allOf"][0], component("schemas/Dog"));
    }
}

#[test]
fn pruning_keeps_a_scheme_whose_requirement_is_also_inlined_elsewhere() {
    let components = json!({"securitySchemes": {"key": {}, "spare": {}}});
    let main = json!({"openapi": "3.0.3", "info": {"x-auth": to("list")}, "security": to("list"), "components": components});
    for output in pruned(json!({"main": main, "list": [{"key": []}]})) {
        assert_eq!(names(&output["components"]["securitySchemes"]), ["key"]);
    }
}

#[test]
fn the_size_counts_an_escape_at_any_position() {
    for byte in 0..=127 {
        for before in [0, 15, 16, 31, 33] {
            let text = format!("{}{}é\n", "a".repeat(before), char::from(byte));
            let registry = registry_with(RefOptions::new(), json!({"main": [text]}));
            assert_eq!(registry.bundle("main").unwrap().size(), json!([text]).to_string().len());
        }
    }
}
