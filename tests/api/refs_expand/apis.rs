//! What OpenAPI and AsyncAPI have besides `$ref`.

use serde_json::{Value, json};
use typed_json_pointer::refs::{Dialect, RefWarningKind};

use super::{both, bundled, dereferenced, to, warnings};
use crate::refs::registry;

fn with_schemas(schemas: Value) -> Value {
    json!({"openapi": "3.0.3", "components": {"schemas": schemas}})
}

#[test]
fn a_discriminators_members_stay_references() {
    let pet =
        json!({"anyOf": to("pets"), "discriminator": {"propertyName": "kind"}, "not": to("cat")});
    let documents = json!({"main": with_schemas(json!({"Pet": pet})), "pets": [to("cat")], "cat": {"title": "c"}});
    let pet = &dereferenced(documents)["components"]["schemas"]["Pet"];
    assert_eq!(
        (&pet["anyOf"], &pet["not"]),
        (&json!([to("#/components/schemas/cat")]), &json!({"title": "c"}))
    );
}

#[test]
fn a_name_in_a_mapping_follows_its_schema() {
    let mapping =
        json!({"c": "Cat", "d": "Dog", "f": "Fox", "n": "None", "u": "#/components/schemas/Fox"});
    let pet =
        json!({"oneOf": [to("#/components/schemas/Owl")], "discriminator": {"mapping": mapping}});
    let documents = json!({
        "main": with_schemas(json!({"Pet": to("lib#/components/schemas/Pet"), "Dog": {}, "Fox": {}, "Owl": {}})),
        "lib": with_schemas(json!({"Pet": pet, "Cat": {"title": "c"}, "Dog": {"title": "d"}, "Owl": {"title": "o"}})),
    });
    for output in both(&documents) {
        let schemas = &output["components"]["schemas"];
        let mut expected = mapping.clone();
        expected["d"] = json!("#/components/schemas/Dog_2");
        assert_eq!(schemas["Pet"]["discriminator"]["mapping"], expected);
        assert_eq!([&schemas["Cat"]["title"], &schemas["Dog_2"]["title"]], ["c", "d"]);
    }
    let kinds: Vec<_> = warnings(&registry(documents)).into_iter().map(|it| it.1).collect();
    assert_eq!(
        kinds,
        [
            RefWarningKind::AmbiguousName("Dog".into()),
            RefWarningKind::NamesNothing("None".into()),
            RefWarningKind::Renamed("Owl".into())
        ]
    );
}

#[test]
fn links_and_external_values_lead_where_they_did() {
    let link = |target: &str| json!({"operationRef": target});
    let links = json!({
        "file": link("b#/get"), "entry": link("../main#/paths/~1c/get"), "lost": link("#/no"),
        "other": link("../other#/paths/~1o/get"), "remote": link("https://example.com/#/paths"),
    });
    let examples = json!({"e": {"externalValue": "../data/e.xml#x"}});
    let response = json!({"links": links, "content": {"t": {"examples": examples}}});
    let documents = json!({
        "main": {"openapi": "3.0.3", "paths": {"/a": to("paths/a"), "/b": to("paths/b"), "/c": {"get": {}}}},
        "paths/a": {"get": {"responses": {"200": response}}},
        "paths/b": {"get": {}},
        "other": {"openapi": "3.0.3", "paths": {"/o": {"get": {}}}},
    });
    let mut expected = links.clone();
    expected["file"] = link("#/paths/~1b/get");
    expected["entry"] = link("#/paths/~1c/get");
    expected["other"] = link("other#/paths/~1o/get");
    for output in both(&documents) {
        let response = &output["paths"]["/a"]["get"]["responses"]["200"];
        assert_eq!(response["links"], expected);
        assert_eq!(response["content"]["t"]["examples"]["e"]["externalValue"], "data/e.xml#x");
    }
    let kinds: Vec<_> = warnings(&registry(documents)).into_iter().map(|it| it.1).collect();
    assert_eq!(
        kinds,
        [
            RefWarningKind::External("memory:///data/e.xml".into()),
            RefWarningKind::NamesNothing("#/no".into()),
            RefWarningKind::External("memory:///other".into())
        ]
    );
}

#[test]
fn an_annotation_is_laid_only_over_what_has_that_field() {
    for (version, section, expected) in [
        ("3.1.0", "examples", json!({"summary": "s", "description": "d"})),
        ("3.1.0", "responses", json!({"description": "d"})),
        ("3.2.0", "responses", json!({"summary": "s", "description": "d"})),
        ("3.1.0", "callbacks", json!({})),
        ("3.0.3", "schemas", json!({"description": "d"})),
    ] {
        let site = json!({"$ref": "part", "summary": "s", "description": "d"});
        let main = json!({"openapi": version, "components": {section: {"a": site}}});
        assert_eq!(
            dereferenced(json!({"main": main, "part": {}}))["components"][section]["a"],
            expected
        );
    }
}

#[test]
fn openapi_3_2_has_more_places() {
    let headers = json!({"headers": {"h": to("header")}});
    let media = json!({"itemSchema": to("item"), "prefixEncoding": [{"itemEncoding": headers}]});
    let item = json!({"query": {"requestBody": {"content": {"t": to("media")}}}, "additionalOperations": {"COPY": {"parameters": [to("limit")]}}});
    let documents = json!({
        "main": {"openapi": "3.2.0", "$self": "v1/api", "paths": {"/p": item}, "security": [{"./auth": [], "named": []}]},
        "v1/media": media, "v1/header": {}, "v1/limit": {}, "v1/auth": {"type": "http"},
        "v1/item": {"discriminator": {"defaultMapping": "./other"}}, "v1/other": {},
    });
    let output = bundled(documents);
    for pointer in [
        "mediaTypes/media",
        "headers/header",
        "parameters/limit",
        "schemas/other",
        "securitySchemes/auth",
    ] {
        assert!(
            output["components"].pointer(&format!("/{pointer}")).is_some(),
            "{pointer}: {output}"
        );
    }
    assert_eq!(output["security"], json!([{"#/components/securitySchemes/auth": [], "named": []}]));
    assert_eq!(
        output["components"]["schemas"]["item"]["discriminator"]["defaultMapping"],
        "#/components/schemas/other"
    );
}

#[test]
fn asyncapi_3_points_at_the_roots_channels_and_servers() {
    let operation =
        |channel: &str, message: &str| json!({"channel": to(channel), "messages": [to(message)]});
    let channel = json!({"servers": [to("server")], "messages": {"m": to("message")}});
    let documents = json!({
        "main": {
            "asyncapi": "3.0.0",
            "servers": {"s": to("server")},
            "channels": {"a": to("a"), "b": to("b")},
            "operations": {"here": operation("#/channels/b", "#/channels/b/messages/m"), "there": to("operation")},
        },
        "operation": {"reply": operation("b", "b#/messages/m")},
        "a": channel, "b": channel, "server": {"host": "h"}, "message": {"payload": to("payload")}, "payload": {},
    });
    let expected = operation("#/channels/b", "#/channels/b/messages/m");
    let [bundle, inlined] = both(&documents);
    for output in [&bundle, &inlined] {
        assert_eq!(output["operations"], json!({"here": expected, "there": {"reply": expected}}));
        assert_eq!(output["channels"]["b"]["servers"], json!([to("#/servers/s")]));
    }
    assert_eq!(inlined["channels"]["b"]["messages"]["m"], json!({"payload": {}}));
    assert_eq!(
        bundle["components"],
        json!({"messages": {"message": {"payload": to("#/components/schemas/payload")}}, "schemas": {"payload": {}}})
    );
}

#[test]
fn asyncapi_3_hoists_a_channel_that_the_root_does_not_list() {
    let operation = json!({"channel": to("c"), "messages": [to("c#/messages/m")]});
    let main = json!({"asyncapi": "3.0.0", "operations": {"o": operation}});
    for output in both(&json!({"main": main, "c": {"messages": {"m": {}}}})) {
        assert_eq!(
            output["operations"]["o"],
            json!({"channel": to("#/components/channels/c"), "messages": [to("#/components/channels/c/messages/m")]})
        );
    }
}

#[test]
fn asyncapi_2_has_components_and_other_schema_formats() {
    let avro =
        json!({"schemaFormat": "application/vnd.apache.avro;version=1.9.0", "payload": to("avro")});
    let own = json!({"payload": {"$id": "Name", "not": to("#/x-n"), "default": to("none")}, "traits": [to("trait")]});
    let channel = json!({"publish": {"message": {"oneOf": [avro, own]}}});
    let main = json!({"asyncapi": "2.6.0", "channels": {"c": channel}, "x-n": {}});
    let output = bundled(json!({"main": main, "avro": {"type": "record"}, "trait": {"name": "t"}}));
    let messages = &output["channels"]["c"]["publish"]["message"]["oneOf"];
    assert_eq!(
        [&messages[0]["payload"], &messages[1]["payload"]],
        [&json!({"type": "record"}), &own["payload"]]
    );
    assert_eq!(output["components"], json!({"messageTraits": {"trait": {"name": "t"}}}));
}

#[test]
fn a_version_that_is_not_known_gets_a_warning() {
    for (keyword, version, dialect, is_known) in [
        ("openapi", "3.2.1", Dialect::OpenApi3_2, true),
        ("openapi", "3.10.0", Dialect::OpenApi3_2, false),
        ("openapi", "4.0.0", Dialect::Plain, false),
        ("openapi", "api.yaml", Dialect::Plain, true),
        ("asyncapi", "2.0.0", Dialect::AsyncApi2, true),
        ("asyncapi", "3.1.0", Dialect::AsyncApi3, true),
        ("asyncapi", "1.2.0", Dialect::Plain, false),
        ("$schema", "http://json-schema.org/draft-03/schema#", Dialect::Draft2020_12, false),
        ("$schema", "https://example.com/config", Dialect::Draft2020_12, true),
    ] {
        let doc = json!({keyword: version});
        assert_eq!(Dialect::detect(&doc), dialect);
        let warning = (format!("/{keyword}"), RefWarningKind::UnknownVersion(version.into()));
        assert_eq!(
            warnings(&registry(json!({"main": doc}))),
            Vec::from_iter((!is_known).then_some(warning))
        );
    }
}
