use regex_lite::Regex;
use serde::de::DeserializeOwned;
use serde_json::{Value, json};
use typed_json_pointer::{
    AnyPointer, Append, Nav, Node, Operation, Patch, Pattern, Pointer, RelativePointer, jmap,
};
use utoipa::{OpenApi, PartialSchema, ToSchema};

#[derive(ToSchema)]
#[allow(dead_code, reason = "only its schema is used")]
struct Page<T> {
    items: Vec<T>,
}

#[derive(ToSchema)]
#[allow(dead_code, reason = "only its schema is used")]
struct Request {
    plain: Pointer,
    nav: Pointer<Nav>,
    append: Option<Pointer<Append>>,
    any: Vec<AnyPointer>,
    relative: RelativePointer,
    pattern: Pattern,
    #[schema(inline)]
    inlined: Patch,
    history: Page<Patch>,
    reference: jmap::ResultReference,
    update: jmap::PatchObject,
}

#[utoipa::path(patch, path = "/", request_body = Patch, responses((status = 200, body = Request)))]
#[allow(dead_code, reason = "only its description is used")]
fn endpoint() {}

#[derive(OpenApi)]
#[openapi(paths(endpoint))]
struct Api;

fn follow<'d>(document: &'d Value, schema: &'d Value) -> &'d Value {
    schema["$ref"].as_str().map_or(schema, |to| document.pointer(&to[1..]).expect(to))
}

fn assert_references_resolve(document: &Value, part: &Value) {
    follow(document, part);
    let children =
        part.members().map(|member| member.1).chain(part.as_array().into_iter().flatten());
    children.for_each(|child| assert_references_resolve(document, child));
}

#[test]
fn a_document_has_every_schema_that_it_refers_to() {
    let document = json!(Api::openapi());
    assert_references_resolve(&document, &document);
    let schemas = &document["components"]["schemas"];
    let field = |name: &str| follow(&document, &schemas["Request"]["properties"][name]);
    assert_eq!([field("plain"), field("nav")], [&json!(Pointer::<Nav>::schema()); 2]);
    assert_eq!(field("pattern"), &json!(Pattern::schema()));
    assert_eq!(field("inlined"), &schemas["JsonPatch"]);
    assert_eq!(field("reference")["required"], json!(["resultOf", "name", "path"]));
    assert_eq!(field("update")["type"], "object");
}

fn assert_regex_agrees_with_serde<T: PartialSchema + DeserializeOwned>() {
    let regex = Regex::new(json!(T::schema())["pattern"].as_str().unwrap()).unwrap();
    let mut texts = vec![String::new()];
    for _ in 0..5 {
        for text in &texts {
            assert_eq!(
                regex.is_match(text),
                serde_json::from_value::<T>(json!(text)).is_ok(),
                "{text:?}"
            );
        }
        texts = texts
            .iter()
            .flat_map(|text| "/~01-+#\n".chars().map(move |c| format!("{text}{c}")))
            .collect();
    }
}

#[test]
fn pointer_schemas_accept_what_deserializes() {
    assert_regex_agrees_with_serde::<AnyPointer>();
    assert_regex_agrees_with_serde::<Pointer<Nav>>();
    assert_regex_agrees_with_serde::<Pointer<Append>>();
    assert_regex_agrees_with_serde::<RelativePointer>();
    assert_regex_agrees_with_serde::<Pattern>();
    assert_regex_agrees_with_serde::<jmap::Path>();
}

#[test]
fn each_operation_requires_what_deserializing_does() {
    let schema = json!(Operation::schema());
    let variants = schema["oneOf"].as_array().unwrap();
    assert_eq!(variants.len(), 6);
    for variant in variants {
        assert!(variant["properties"]["value"]["type"].is_null());
        for member in ["op", "path", "from", "value"] {
            let op = &variant["properties"]["op"]["enum"][0];
            let mut operation = json!({"op": op, "path": "/-", "from": "/-", "value": 1});
            operation.as_object_mut().unwrap().remove(member);
            let is_required = variant["required"].as_array().unwrap().contains(&json!(member));
            assert_eq!(serde_json::from_value::<Operation>(operation).is_err(), is_required);
        }
    }
}
