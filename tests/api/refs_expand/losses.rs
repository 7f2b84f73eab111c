//! An output without a warning means what its input meant.

use std::fs;

use serde_json::{Value, json};
use typed_json_pointer::refs::{
    Expansion, FileLoader, RefErrorKind, RefWarningKind, Registry, file_uri,
};

use super::{both, bundled, dereferenced, to, warnings};
use crate::refs::{DRAFT_7, DRAFT_2020, registry};

fn api(version: &str, mut rest: Value) -> Value {
    rest[if version == "2.0" { "swagger" } else { "openapi" }] = version.into();
    rest
}

fn with_operation(version: &str, operation: Value) -> Value {
    api(version, json!({"paths": {"/p": {"get": operation}}}))
}

fn with_schemas(schemas: Value) -> Value {
    api("3.0.3", json!({"components": {"schemas": schemas}}))
}

fn schema(name: &str) -> Value {
    to(&format!("#/components/schemas/{name}"))
}

fn kinds(documents: Value) -> Vec<RefWarningKind> {
    warnings(&registry(documents)).into_iter().map(|it| it.1).collect()
}

/// The name of each member that is reported as dropped.
fn dropped(expansion: &Expansion<'_>) -> Vec<String> {
    assert!(expansion.warnings().iter().all(|it| *it.kind() == RefWarningKind::DroppedSibling));
    expansion
        .warnings()
        .iter()
        .map(|it| it.location().pointer().last().unwrap().name().into())
        .collect()
}

#[test]
fn dereferencing_keeps_every_level_of_inheritance() {
    let schemas = json!({
        "Pet": {"allOf": [{"discriminator": {"propertyName": "kind"}}]},
        "Animal": schema("Pet"),
        "Cat": {"allOf": [schema("Animal"), schema("Fur")]},
        "Kitten": {"allOf": [{"allOf": [schema("Cat")]}]},
        "Fur": {},
        "Home": {"properties": {"any": schema("Pet"), "cat": schema("Cat")}},
    });
    let mut expected = schemas.clone();
    expected["Cat"]["allOf"][1] = json!({});
    expected["Home"]["properties"]["cat"] = expected["Cat"].clone();
    assert_eq!(dereferenced(json!({"main": with_schemas(schemas)})), with_schemas(expected));

    // JSON Schema has no discriminators.
    let main = json!({"allOf": [to("#/$defs/a")], "$defs": {"a": {"discriminator": "k"}}});
    assert_eq!(dereferenced(json!({"main": main}))["allOf"], json!([{"discriminator": "k"}]));
}

#[test]
fn a_subtype_from_another_file_keeps_its_name_or_gets_a_warning() {
    let lib =
        with_schemas(json!({"Pet": {"discriminator": {}}, "Cat": {"allOf": [schema("Pet")]}}));
    let home = json!({"items": to("lib#/components/schemas/Cat")});
    for output in both(&json!({"main": with_schemas(json!({"Home": home})), "lib": lib})) {
        let schemas = &output["components"]["schemas"];
        assert_eq!(
            [&schemas["Home"]["items"], &schemas["Cat"]["allOf"][0]],
            [&schema("Cat"), &schema("Pet")]
        );
    }
    let main = with_schemas(json!({"Home": home, "Cat": {}}));
    assert_eq!(kinds(json!({"main": main, "lib": lib})), [RefWarningKind::Renamed("Cat".into())]);
}

#[test]
fn values_are_dropped_with_the_keywords_that_they_depend_on() {
    let inlined = |siblings: Value, through_alias: bool| {
        let mut site = siblings;
        site["$ref"] = schema("S")["$ref"].take();
        let schemas = json!({"S": {"type": "string"}, "A": site, "B": schema("A")});
        let registry = registry(json!({"main": with_schemas(schemas)}));
        let output = registry.dereference("main").unwrap();
        (
            output.to_value()["components"]["schemas"][if through_alias { "B" } else { "A" }]
                .take(),
            dropped(&output),
        )
    };
    for through_alias in [false, true] {
        assert_eq!(
            inlined(
                json!({"nullable": true, "default": null, "example": null, "title": "t"}),
                through_alias
            ),
            (json!({"type": "string", "title": "t"}), vec!["nullable".into()])
        );
        assert_eq!(
            inlined(json!({"type": "string", "nullable": false, "default": "a"}), through_alias),
            (json!({"type": "string", "default": "a"}), vec![])
        );
    }
}

#[test]
fn a_dropped_sibling_gets_a_warning_and_a_kept_one_does_not() {
    let parameter =
        json!({"$ref": "parameter", "required": true, "in": "query", "summary": "s", "example": 1});
    let operation = json!({"parameters": [parameter], "tags": {"$ref": "tags", "x-a": 1}, "responses": {"200": {"$ref": "response", "headers": {}}}});
    let documents = json!({"main": with_operation("3.1.0", operation), "parameter": {"in": "query"}, "response": {}, "tags": []});
    let api = registry(documents);
    assert_eq!(dropped(&api.dereference("main").unwrap()), ["required", "headers"]);
    assert_eq!(api.bundle("main").unwrap().warnings(), []);

    let old = json!({"$schema": DRAFT_7, "$ref": "#/definitions/a", "minimum": 1, "definitions": {"a": {}}});
    let mixed = registry(json!({"main": {"$schema": DRAFT_2020, "not": to("old")}, "old": old}));
    assert_eq!(dropped(&mixed.bundle("main").unwrap()), ["minimum"]);
    let plain = registry(json!({"main": {"a": {"$ref": "#/b", "c": 1}, "b": [1]}}));
    assert_eq!(dropped(&plain.dereference("main").unwrap()), ["c"]);
}

#[test]
fn a_field_that_a_path_item_and_its_target_both_have_gets_a_warning() {
    let item = json!({"$ref": "alias", "get": {"tags": []}, "put": {}, "post": {}, "summary": "a"});
    for version in ["2.0", "3.0.3", "3.1.0"] {
        let main = api(version, json!({"paths": {"/p": item}}));
        let documents = json!({"main": main, "alias": to("item"), "item": {"get": {}, "put": {}, "summary": "b"}});
        assert_eq!(
            warnings(&registry(documents)),
            [("/paths/~1p/get".into(), RefWarningKind::ConflictingSibling)]
        );
    }
}

#[test]
fn an_object_of_another_version_gets_a_warning() {
    let warns = |version: &str, lib: Value| {
        let main = with_operation(version, json!({"responses": {"200": to("lib#/responses/R")}}));
        let kinds = kinds(json!({"main": main, "lib": lib}));
        assert!(kinds.iter().all(|kind| *kind == RefWarningKind::OtherVersion));
        !kinds.is_empty()
    };
    let lib = |response: Value| json!({"responses": {"R": response}});
    for (version, other, expected) in [
        ("3.0.3", "2.0", true),
        ("2.0", "3.0.3", true),
        ("3.0.3", "3.1.0", true),
        ("3.1.0", "3.0.3", false),
        ("2.0", "2.0", false),
    ] {
        assert_eq!(warns(version, api(other, lib(json!({})))), expected, "{other} in {version}");
    }
    let (old, new) = (lib(json!({"schema": {}})), lib(json!({"content": {}})));
    assert!(warns("3.0.3", old.clone()) && warns("2.0", new.clone()));
    assert!(!warns("2.0", old) && !warns("3.0.3", new));

    let main = with_schemas(json!({"A": to("lib#/definitions/A"), "B": to("lib#/definitions/B")}));
    let lib = api("2.0", json!({"definitions": {"A": {"discriminator": "k"}, "B": {}}}));
    assert_eq!(
        warnings(&registry(json!({"main": main, "lib": lib}))),
        [("/definitions/A/discriminator".into(), RefWarningKind::OtherVersion)]
    );
}

#[test]
fn a_target_of_the_wrong_type_is_reported_by_check_too() {
    let with_schema = |schema: Value| json!({"parameters": [{"schema": schema}]});
    for (operation, right, wrong) in [
        (json!({"parameters": [to("t")]}), json!({}), json!([])),
        (json!({"parameters": [to("alias")]}), json!({}), json!(null)),
        (json!({"parameters": to("t")}), json!([]), json!({})),
        (json!({"responses": to("t")}), json!({}), json!([])),
        (json!({"description": to("t")}), json!("d"), json!({})),
        (with_schema(to("t")), json!(true), json!("string")),
        (with_schema(json!({"allOf": to("t")})), json!([]), json!({})),
        (with_schema(json!({"properties": to("t")})), json!({}), json!([])),
    ] {
        let main = with_operation("3.1.0", operation);
        assert_eq!(kinds(json!({"main": main, "alias": to("t"), "t": right})), []);
        let registry = registry(json!({"main": main, "alias": to("t"), "t": wrong}));
        let report = registry.check("main").unwrap();
        assert!(
            matches!(report.warnings(), [one] if matches!(one.kind(), RefWarningKind::WrongType { .. })),
            "{main}"
        );
        assert_eq!(registry.bundle("main").unwrap().warnings(), report.warnings());
    }
}

#[test]
fn a_name_that_the_output_lacks_gets_a_warning() {
    let links = json!({"a": {"operationId": "near"}, "b": to("#/components/links/far")});
    let paths = json!({"/p": {"get": {"operationId": "near", "responses": {"200": {"links": links}}}}, "/far": {"get": {"operationId": "far"}}});
    let lib = api(
        "3.0.3",
        json!({"paths": paths, "components": {"links": {"far": {"operationId": "far"}}}}),
    );
    // A component that no response uses may be meant for the APIs that import it.
    let main = |paths: Value| {
        api(
            "3.0.3",
            json!({"paths": paths, "components": {"links": {"spare": {"operationId": "none"}}}}),
        )
    };
    let partial = main(json!({"/p": to("lib#/paths/~1p")}));
    assert_eq!(
        kinds(json!({"main": partial, "lib": lib})),
        [RefWarningKind::NamesNothing("far".into())]
    );
    assert_eq!(kinds(json!({"main": main(to("lib#/paths")), "lib": lib})), []);

    let main = json!({"asyncapi": "2.6.0", "servers": to("servers"), "channels": {"c": to("c")}});
    let documents =
        json!({"main": main, "servers": {"own": {}}, "c": {"servers": ["own", "other"]}});
    assert_eq!(kinds(documents), [RefWarningKind::NamesNothing("other".into())]);
}

#[test]
fn swagger_carries_a_security_scheme_along() {
    let lib = |kind: &str| {
        let mut lib = with_operation("2.0", json!({"security": [{"k": []}]}));
        lib["securityDefinitions"] = json!({"k": {"type": kind}, "spare": {}});
        lib
    };
    let main = api(
        "2.0",
        json!({"paths": {"/a": to("a#/paths/~1p"), "/b": to("b#/paths/~1p")}, "securityDefinitions": {"own": to("own")}}),
    );
    for output in both(&json!({"main": main, "a": lib("basic"), "b": lib("apiKey"), "own": {}})) {
        assert_eq!(
            output["securityDefinitions"],
            json!({"own": {}, "k": {"type": "basic"}, "k_2": {"type": "apiKey"}})
        );
        assert_eq!(output["paths"]["/b"]["get"]["security"], json!([{"k_2": []}]));
    }
}

#[test]
fn swagger_has_no_reference_in_items_or_for_a_header() {
    let main = |items: &Value, header: &Value, definitions: &Value| {
        let response = json!({"headers": {"a": {"items": items}, "b": header}, "schema": {"items": to("#/definitions/S")}});
        let mut main = with_operation(
            "2.0",
            json!({"parameters": [{"items": {"items": items}}], "responses": {"200": response}}),
        );
        main["definitions"] = definitions.clone();
        main
    };
    let string = json!({"type": "string"});
    let definitions = json!({"Alias": to("#/definitions/List"), "List": {"items": to("#/definitions/S")}, "S": string});
    let input = main(&to("#/definitions/Alias"), &to("#/definitions/S"), &definitions);
    let expected = main(&json!({"items": string}), &string, &definitions);
    assert_eq!(bundled(json!({"main": input}))["paths"], expected["paths"]);

    let recursive = json!({"S": {"items": to("#/definitions/S")}});
    let registry = registry(json!({"main": main(&to("#/definitions/S"), &string, &recursive)}));
    assert!(matches!(registry.bundle("main").unwrap_err().kind(), RefErrorKind::Endless));
}

#[test]
fn a_local_external_value_is_still_needed_and_check_reports_a_missing_one() {
    let folder = tempfile::tempdir().unwrap();
    let example = |file: &str| json!({"externalValue": file});
    let examples = json!({"a": example("cat.xml"), "b": example("none.xml"), "c": example("https://example.com/c"), "d": example("../none.xml")});
    let entry = folder.path().join("api.json");
    fs::write(&entry, api("3.0.3", json!({"components": {"examples": examples}})).to_string())
        .unwrap();
    fs::write(folder.path().join("cat.xml"), "").unwrap();
    let (mut registry, uri) = (Registry::new(), file_uri(&entry).unwrap());
    registry.load(&uri, &mut FileLoader::beside(&entry).unwrap()).unwrap();

    let beside = |name| uri.replace("api.json", name);
    let missing = RefWarningKind::FileNotFound(beside("none.xml"));
    assert!(registry.check(&uri).unwrap().warnings().iter().map(|it| it.kind()).eq([&missing]));
    let bundle = registry.bundle(&uri).unwrap();
    let kinds: Vec<_> = bundle.warnings().iter().map(|it| it.kind().clone()).collect();
    assert_eq!(kinds[..2], [RefWarningKind::External(beside("cat.xml")), missing]);
    assert!(matches!(kinds[2..], [RefWarningKind::External(_)]));
}

#[test]
fn subtypes_come_along_however_they_inherit() {
    let carried = |used: &str, lib: Value| {
        let main = json!({"Home": {"items": to(&format!("lib#/{used}"))}});
        let main = api("3.1.0", json!({"components": {"schemas": main}}));
        both(&json!({"main": main, "lib": lib})).map(|output| {
            let schemas = output["components"]["schemas"].as_object().unwrap();
            let mut names: Vec<_> = schemas.keys().cloned().collect();
            names.sort();
            names.join(" ")
        })
    };
    let pet = json!({"discriminator": {"propertyName": "kind"}});
    for pet in [json!({"allOf": [{}, pet]}), pet] {
        let lib = json!({
            "Pet": pet,
            "Cat": {"allOf": [{"allOf": [to("#/Pet")]}]},
            "Dog": {"$ref": "#/Pet", "required": ["bark"]},
            "Kitten": {"allOf": [to("#/Cat")]},
            "Shop": {"items": to("#/Pet")},
        });
        assert_eq!(carried("Pet", lib.clone()), ["Cat Dog Home Kitten Pet"; 2]);
        assert_eq!(carried("Cat", lib), ["Cat Home Pet"; 2]);
    }
}

#[test]
fn a_value_is_dropped_with_a_keyword_further_along_the_chain() {
    let schemas = json!({
        "S": {"type": "string"},
        "A": {"$ref": "#/components/schemas/S", "nullable": true},
        "B": {"$ref": "#/components/schemas/A", "default": null},
        "C": {"$ref": "#/components/schemas/A", "nullable": true, "default": null},
    });
    let registry = registry(json!({"main": with_schemas(schemas)}));
    let output = registry.dereference("main").unwrap();
    assert_eq!(dropped(&output), ["nullable"]);
    for name in ["B", "C"] {
        assert_eq!(output.to_value()["components"]["schemas"][name], json!({"type": "string"}));
    }
}

#[test]
fn a_field_of_another_version_is_found_at_any_depth() {
    let get = |operation: Value| json!({"get": operation});
    let with_schema =
        |schema: Value| get(json!({"parameters": [{"in": "body", "schema": schema}]}));
    for (right, wrong, item, field) in [
        (
            "2.0",
            "3.0.3",
            get(json!({"responses": {"200": {"schema": {}}}})),
            "/responses/200/schema",
        ),
        ("2.0", "3.1.0", get(json!({"parameters": [{"type": "string"}]})), "/parameters/0/type"),
        ("2.0", "3.0.3", get(json!({"produces": []})), "/produces"),
        ("3.0.3", "2.0", get(json!({"requestBody": {}})), "/requestBody"),
        (
            "3.0.3",
            "2.0",
            get(json!({"responses": {"200": {"content": {}}}})),
            "/responses/200/content",
        ),
    ] {
        let found = |version| {
            let main = api(version, json!({"paths": {"/p": to("item")}}));
            warnings(&registry(json!({"main": main, "item": item})))
        };
        assert_eq!(found(right), []);
        assert_eq!(found(wrong), [(format!("/get{field}"), RefWarningKind::OtherVersion)]);
    }
    let item = with_schema(json!({"discriminator": {"propertyName": "kind"}}));
    let scheme = json!({"components": {"securitySchemes": {"s": to("lib")}}});
    for (main, lib) in [
        (api("2.0", json!({"paths": {"/p": to("lib")}})), item),
        (api("3.0.3", scheme), json!({"type": "basic"})),
        (with_schemas(json!({"A": to("lib")})), json!({"items": {"type": "file"}})),
        (json!({"asyncapi": "3.0.0", "channels": {"c": to("lib")}}), json!({"publish": {}})),
        (json!({"asyncapi": "2.6.0", "channels": {"c": to("lib")}}), json!({"address": "a"})),
    ] {
        assert_eq!(kinds(json!({"main": main, "lib": lib})), [RefWarningKind::OtherVersion]);
    }
}

#[test]
fn openapi_3_0_has_no_list_of_types_and_no_boolean_schema() {
    let main = with_schemas(json!({"A": to("lib")}));
    let lib = json!({"$schema": DRAFT_2020, "type": ["string", "null"]});
    assert_eq!(kinds(json!({"main": main, "lib": lib})), [RefWarningKind::OtherMeaning]);
    for (main, lib) in [(main, json!(true)), (json!({"not": {"type": to("lib")}}), json!({}))] {
        let kinds = kinds(json!({"main": main, "lib": lib}));
        assert!(matches!(kinds[..], [RefWarningKind::WrongType { .. }]), "{main}");
    }
}

#[test]
fn an_entry_that_a_map_and_its_target_both_have_gets_a_warning() {
    let main = api("3.0.3", json!({"paths": {"$ref": "lib", "/a": {"put": {}}, "/b": {}}}));
    assert_eq!(
        warnings(&registry(json!({"main": main, "lib": {"/a": {"get": {}}, "/b": {}}}))),
        [("/paths/~1a".into(), RefWarningKind::ConflictingSibling)]
    );
    let main = json!({"properties": {"$ref": "lib", "title": {"type": "null"}}});
    let documents = json!({"main": main, "lib": {"title": {}}});
    assert_eq!(kinds(documents), [RefWarningKind::ConflictingSibling]);
}

#[test]
fn the_names_of_servers_are_checked_behind_a_reference() {
    let channels = json!({"c": {"servers": to("names")}});
    let main = json!({"asyncapi": "2.6.0", "servers": {"own": {}}, "channels": channels});
    let documents = json!({"main": main, "names": ["own", "other"]});
    assert_eq!(kinds(documents), [RefWarningKind::NamesNothing("other".into())]);
}
