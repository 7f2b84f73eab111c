use regex_lite::Regex;
use schemars::{JsonSchema, schema_for};
use serde::de::DeserializeOwned;
use serde_json::json;
use typed_json_pointer::{
    AnyPointer, Append, Nav, Operation, Patch, Pattern, Pointer, RelativePointer, jmap, pointer,
};

use crate::generate::Seed;

fn assert_pattern_agrees_with_serde<T: JsonSchema + DeserializeOwned>() {
    let schema = schema_for!(T).to_value();
    let regex = |at: Pointer| {
        at.find(&schema).map(|pattern| Regex::new(pattern.as_str().unwrap()).unwrap())
    };
    let (required, forbidden) =
        (regex(pointer!("/pattern")).unwrap(), regex(pointer!("/not/pattern")));
    let mut seed = Seed::new(1);
    for _ in 0..2000 {
        let text: String = (0..seed.below(5))
            .map(|_| seed.pick(&["/", "/", "~", "0", "1", "-", "+", "#", "\n"]))
            .collect();
        let is_valid = required.is_match(&text)
            && !forbidden.as_ref().is_some_and(|regex| regex.is_match(&text));
        assert_eq!(
            is_valid,
            serde_json::from_value::<T>(json!(text)).is_ok(),
            "{text:?} in {schema}"
        );
    }
}

#[test]
fn pointer_schemas_accept_what_deserializes() {
    assert_pattern_agrees_with_serde::<AnyPointer>();
    assert_pattern_agrees_with_serde::<Pointer<Nav>>();
    assert_pattern_agrees_with_serde::<Pointer<Append>>();
    assert_pattern_agrees_with_serde::<RelativePointer>();
    assert_pattern_agrees_with_serde::<Pattern>();
    assert_pattern_agrees_with_serde::<jmap::Path>();
}

#[test]
fn each_operation_requires_what_deserializing_does() {
    let schema = schema_for!(Patch).to_value();
    let variants = schema["$defs"]["JsonPatchOperation"]["oneOf"].as_array().unwrap();
    assert_eq!(
        (variants.len(), &schema["items"]["$ref"]),
        (6, &json!("#/$defs/JsonPatchOperation"))
    );
    for variant in variants {
        for member in ["op", "path", "from", "value"] {
            let mut operation = json!({"op": variant["properties"]["op"]["const"], "path": "/-", "from": "/-", "value": 1});
            operation.as_object_mut().unwrap().remove(member);
            let is_required = variant["required"].as_array().unwrap().contains(&json!(member));
            assert_eq!(
                serde_json::from_value::<Operation>(operation).is_err(),
                is_required,
                "{member} in {variant}"
            );
        }
    }
}
