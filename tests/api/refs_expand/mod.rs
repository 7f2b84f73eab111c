mod apis;
mod cost;
mod embedding;
mod generators;
mod implicit;
mod losses;
mod projects;

use serde_json::{Value, json};
use typed_json_pointer::Limit;
use typed_json_pointer::refs::{Expansion, RefErrorKind, RefWarningKind, Registry, Resolved};

use crate::generate::{Seed, check};
use crate::refs::{DRAFT_7, DRAFT_2020, registry};

/// The output, once its forms are seen to agree and it is seen to stand alone.
fn output(expansion: Expansion<'_>) -> Value {
    let (value, text) = (expansion.to_value(), serde_json::to_string(&expansion).unwrap());
    assert_eq!((text.len(), &crate::support::parse(&text)), (expansion.size(), &value));
    let report = registry(json!({"alone": value})).check("alone").unwrap();
    assert!(report.broken().is_empty(), "{report:?} in {value}");
    value
}

fn dereferenced(documents: Value) -> Value {
    output(registry(documents).dereference("main").unwrap())
}

fn bundled(documents: Value) -> Value {
    output(registry(documents).bundle("main").unwrap())
}

#[test]
fn siblings_follow_the_dialect() {
    let inlined = |draft: &str, site: &Value| {
        let definitions = json!({"n": {"type": "number", "description": "old"}, "no": false});
        dereferenced(json!({"main": {"$schema": draft, "not": site, "definitions": definitions}}))["not"].take()
    };
    let annotated = json!({"$ref": "#/definitions/n", "description": "new"});
    let constrained =
        json!({"$ref": "#/definitions/n", "description": "new", "minimum": 1, "allOf": [true]});
    for (draft, site) in [(DRAFT_7, &annotated), (DRAFT_7, &constrained), (DRAFT_2020, &annotated)]
    {
        assert_eq!(inlined(draft, site), json!({"type": "number", "description": "new"}));
    }
    assert_eq!(
        inlined(DRAFT_2020, &constrained),
        json!({"description": "new", "minimum": 1, "allOf": [true, {"type": "number", "description": "old"}]})
    );
    assert_eq!(
        inlined(DRAFT_7, &json!({"$ref": "#/definitions/no", "title": "t"})),
        json!({"title": "t", "allOf": [false]})
    );
}

#[test]
fn a_root_that_is_a_reference_keeps_the_definitions_that_cycles_need() {
    let node = json!({"items": {"$ref": "#/definitions/Node<T>"}});
    let definitions = json!({"Node<T>": node, "top": {"not": {"$ref": "#/definitions/Node<T>"}}});
    let main = json!({"$schema": DRAFT_7, "$ref": "#/definitions/top", "definitions": definitions});
    let kept = json!({"$ref": "#/definitions/Node%3CT%3E"});
    assert_eq!(
        dereferenced(json!({"main": main})),
        json!({"$schema": DRAFT_7, "not": kept, "definitions": {"Node<T>": {"items": kept}}})
    );
}

#[test]
fn a_cycle_in_another_file_gets_a_home_and_loses_its_id() {
    let documents = json!({"main": {"not": {"$ref": "list.json"}}, "list.json": {"$id": "urn:list", "$schema": DRAFT_2020, "items": {"$ref": "#"}}});
    let list = json!({"items": {"$ref": "#/$defs/list"}});
    assert_eq!(dereferenced(documents), json!({"not": list["items"], "$defs": {"list": list}}));
}

#[test]
fn data_and_dynamic_references_stay_as_written() {
    let main = json!({"$dynamicAnchor": "n", "items": {"$dynamicRef": "#n"}, "const": {"$ref": "#/items", "$id": "x"}, "properties": {"$id": true}});
    assert_eq!(dereferenced(json!({"main": main})), main);
}

#[test]
fn a_bundle_has_no_clash_of_names_and_no_second_copy() {
    let documents = json!({
        "main": {"$schema": DRAFT_7, "definitions": {"id": true}, "anyOf": [{"$ref": "a#/id"}, {"$ref": "b#/id"}, {"$ref": "b#/id/not"}]},
        "a": {"id": {"type": "string"}},
        "b": {"id": {"not": {"$ref": "main#/definitions/id"}}},
    });
    let expected = json!({
        "$schema": DRAFT_7,
        "definitions": {"id": true, "id_2": {"type": "string"}, "id_3": {"not": {"$ref": "#/definitions/id"}}},
        "anyOf": [{"$ref": "#/definitions/id_2"}, {"$ref": "#/definitions/id_3"}, {"$ref": "#/definitions/id_3/not"}],
    });
    assert_eq!(bundled(documents), expected);
}

#[test]
fn an_openapi_bundle_uses_components() {
    let documents = json!({
        "main": {"openapi": "3.0.3", "paths": {"/p": {"$ref": "path"}}, "components": {"schemas": {"$ref": "index"}}},
        "path": {"parameters": [{"$ref": "limit"}]},
        "limit": {"schema": {"$ref": "pet"}},
        "index": {"Pet": {"$ref": "pet"}},
        "pet": {"type": "object"},
    });
    let expected = json!({
        "openapi": "3.0.3",
        "paths": {"/p": {"parameters": [{"$ref": "#/components/parameters/limit"}]}},
        "components": {"schemas": {"Pet": {"type": "object"}}, "parameters": {"limit": {"schema": {"$ref": "#/components/schemas/Pet"}}}},
    });
    assert_eq!(bundled(documents), expected);
}

#[test]
fn plain_json_bundles_unless_there_is_no_room() {
    assert_eq!(
        bundled(json!({"main": {"a": {"$ref": "n"}}, "n": 5})),
        json!({"a": {"$ref": "#/x-bundled/n"}, "x-bundled": {"n": 5}})
    );
    assert_eq!(bundled(json!({"main": [{"$ref": "n"}], "n": 5})), json!([5]));
    let cyclic = registry(json!({"main": [{"$ref": "n"}], "n": [{"$ref": "#"}]}));
    assert!(matches!(cyclic.bundle("main").unwrap_err().kind(), RefErrorKind::NoRoom(_)));
}

/// `count` definitions, each made from a reference to the one before.
fn chain(count: usize, link: impl Fn(Value) -> Value) -> Registry<'static> {
    let definition = |n: usize| {
        if n == 0 {
            json!({"type": "null"})
        } else {
            link(json!({"$ref": format!("#/$defs/{}", n - 1)}))
        }
    };
    registry(
        json!({"main": {"$defs": Value::from_iter((0..count).map(|n| (n.to_string(), definition(n))))}}),
    )
}

#[test]
fn what_would_be_too_large_or_too_deep_is_refused() {
    let doubling = chain(40, |previous| json!({"allOf": [previous, previous]}));
    let nesting = chain(5000, |previous| json!({"not": previous}));
    for (registry, limit) in [(doubling, Limit::ExpansionBytes), (nesting, Limit::Depth)] {
        assert!(
            matches!(registry.dereference("main").unwrap_err().kind(), RefErrorKind::Limit(over) if over.limit() == limit)
        );
        assert!(registry.bundle("main").is_ok());
    }
}

#[test]
fn the_size_counts_each_escape() {
    let text: String = ('\0'..='\u{80}').collect();
    let main = json!({&text: [text, 1.5, null, true, false, [], {}]});
    assert_eq!(bundled(json!({"main": main})), main);
}

#[test]
fn a_long_chain_overflows_nothing() {
    let aliases = chain(20_000, |previous| previous);
    assert_eq!(aliases.resolve("main#/$defs/19999").unwrap().location().pointer(), "/$defs/0");
    assert_eq!(
        aliases.dereference("main").unwrap().to_value()["$defs"]["19999"],
        json!({"type": "null"})
    );
}

#[test]
fn streaming_takes_memory_for_the_input_only() {
    let registry = chain(16, |previous| json!({"allOf": [previous, previous]}));
    let used = allocation_counter::measure(|| {
        let expansion = registry.dereference("main").unwrap();
        assert!(expansion.size() > 1_000_000);
        serde_json::to_writer(std::io::sink(), &expansion).unwrap();
    });
    assert!(used.bytes_max < 100_000, "{used:?}");
}

/// A validator for the few keywords that `schema` generates.
fn accepts(schema: &Resolved<'_>, instance: &Value, siblings_apply: bool) -> bool {
    let value = schema.value();
    let below = |path: &str, instance| {
        let location = schema.location();
        let child =
            schema.lookup(&format!("{}#{}/{path}", location.uri(), location.pointer())).unwrap();
        accepts(&child, instance, siblings_apply)
    };
    if let Some(reference) = value["$ref"].as_str() {
        let valid = accepts(&schema.lookup(reference).unwrap(), instance, siblings_apply);
        if !valid || !siblings_apply {
            return valid;
        }
    }
    let items = instance.as_array().filter(|_| value.get("items").is_some());
    value != false
        && value["maxItems"]
            .as_u64()
            .zip(instance.as_array())
            .is_none_or(|(max, items)| items.len() as u64 <= max)
        && items.into_iter().flatten().all(|item| below("items", item))
        && (0..value["allOf"].as_array().map_or(0, Vec::len))
            .all(|n| below(&format!("allOf/{n}"), instance))
}

fn schema(seed: &mut Seed, depth: usize) -> Value {
    if seed.one_in(12) {
        return json!(!seed.one_in(4));
    }
    let mut schema = json!({});
    if seed.one_in(2) {
        schema["$ref"] = json!(format!(
            "{}{}",
            seed.pick(&["main", "other"]),
            seed.pick(&["", "#/definitions/a", "#/definitions/b"])
        ));
    }
    if seed.one_in(3) {
        schema[seed.pick(&["maxItems", "title"])] = json!(1 + seed.below(2));
    }
    if depth > 0 {
        schema["items"] = self::schema(seed, depth - 1);
    }
    schema
}

#[test]
fn both_outputs_validate_the_same_instances() {
    fn property(mut seed: Seed, modern: bool) {
        let mut document = || {
            let mut root = schema(&mut seed, 1).as_object().cloned().unwrap_or_default();
            root.insert("$schema".into(), json!(if modern { DRAFT_2020 } else { DRAFT_7 }));
            root.insert(
                "definitions".into(),
                json!({"a": schema(&mut seed, 2), "b": schema(&mut seed, 1)}),
            );
            root
        };
        let documents = json!({"main": document(), "other": document()});
        let mut all = registry(documents.clone());
        if !all.check("main").unwrap().broken().is_empty() {
            return assert!(all.dereference("main").is_err());
        }
        all.insert("inlined", dereferenced(documents.clone())).unwrap();
        all.insert("bundled", bundled(documents.clone())).unwrap();
        for _ in 0..8 {
            fn nested(seed: &mut Seed, depth: usize) -> Value {
                (0..seed.below(depth + 1)).map(|_| nested(seed, depth - 1)).collect()
            }
            let instance = nested(&mut seed, 3);
            let verdicts = ["main", "inlined", "bundled"]
                .map(|uri| accepts(&all.lookup(uri).unwrap(), &instance, modern));
            assert_eq!(verdicts, [verdicts[0]; 3], "{instance} against {documents}");
        }
    }
    check(500, property as fn(_, _));
}

#[test]
fn what_openapi_has_no_component_for_is_inlined() {
    let documents = json!({"main": {"openapi": "3.0.3", "info": {"$ref": "i"}, "tags": [{"$ref": "i"}]}, "i": {"title": "t"}});
    assert_eq!(
        bundled(documents),
        json!({"openapi": "3.0.3", "info": {"title": "t"}, "tags": [{"title": "t"}]})
    );
}

#[test]
fn a_discriminator_still_finds_its_schemas() {
    let mapping = json!({"dog": "dog.yaml", "cat": "Cat", "lost": "none.yaml"});
    let documents = json!({
        "main": {"openapi": "3.0.3", "components": {"schemas": {"Pet": {"discriminator": {"mapping": mapping}}}}},
        "dog.yaml": {"allOf": [{"$ref": "main#/components/schemas/Pet"}], "items": {"$ref": "#"}},
    });
    for output in [bundled(documents.clone()), dereferenced(documents)] {
        let schemas = &output["components"]["schemas"];
        assert_eq!(
            schemas["Pet"]["discriminator"]["mapping"],
            json!({"dog": "#/components/schemas/dog", "cat": "Cat", "lost": "none.yaml"})
        );
        assert_eq!(schemas["dog"]["items"], json!({"$ref": "#/components/schemas/dog"}));
    }
}

#[test]
fn another_draft_is_embedded_only_where_the_meaning_would_change() {
    let documents = |outer: &str, inner: &str, schema: &Value| json!({"main": {"$schema": outer, "not": {"$ref": "part#/not"}}, "part": {"$schema": inner, "not": schema}});
    for (outer, inner, keyword, value) in [
        (DRAFT_2020, DRAFT_7, "dependencies", json!({"a": ["b"]})),
        (DRAFT_2020, DRAFT_7, "items", json!([true])),
        (DRAFT_7, DRAFT_2020, "prefixItems", json!([true])),
        (DRAFT_7, "http://json-schema.org/draft-04/schema#", "exclusiveMinimum", json!(true)),
    ] {
        let schema = json!({"not": {keyword: value}});
        let output = bundled(documents(outer, inner, &schema));
        let part = &output[if outer == DRAFT_7 { "definitions" } else { "$defs" }]["part"];
        assert_eq!((&part["$schema"], &part["not"]), (&json!(inner), &schema));
        assert_eq!(output["not"]["$ref"], format!("{}#/not", part["$id"].as_str().unwrap()));
    }
    let constrained = json!({"$ref": "#/not/not", "minimum": 1, "not": true});
    assert_eq!(
        bundled(documents(DRAFT_7, DRAFT_2020, &constrained))["definitions"]["not"]["allOf"],
        json!([{"$ref": "#/definitions/not/not"}])
    );
}

/// The pointer and the kind of each warning of the bundle.
fn warnings(registry: &Registry<'_>) -> Vec<(String, RefWarningKind)> {
    let bundle = registry.bundle("main").unwrap();
    let warnings = bundle.warnings().iter();
    warnings.map(|it| (it.location().pointer().to_string(), it.kind().clone())).collect()
}

fn both(documents: &Value) -> [Value; 2] {
    [bundled(documents.clone()), dereferenced(documents.clone())]
}

fn to(target: &str) -> Value {
    json!({"$ref": target})
}
