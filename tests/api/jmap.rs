use serde_json::{Value, json};
use typed_json_pointer::jmap::{
    Invocation, Path, ResolveErrorKind, Resolver, ResultReference, Selection,
};
use typed_json_pointer::{Limit, NodeMut, Pointer, jmap_path, pointer};

use crate::generate::{Seed, check};
use crate::support::{cases, in_arrays, keeps_order, parse};

#[test]
fn path_cases() {
    for case in cases(include_str!("../cases/jmap-paths.json")) {
        let path = case["path"].as_str().unwrap().parse::<Path>().ok();
        let selection = path.and_then(|path| path.get(&case["doc"]).ok());
        assert_eq!(
            selection.as_ref().map(Selection::to_value).as_ref(),
            case.get("expected"),
            "{case}"
        );
        assert_eq!(json!(selection), case["expected"]);
    }
}

#[test]
fn request_cases() {
    for case in cases(include_str!("../cases/jmap-requests.json")) {
        let responses: Vec<Invocation> = serde_json::from_value(case["responses"].clone()).unwrap();
        assert_eq!(json!(responses), case["responses"]);
        let mut arguments = case["arguments"].clone();
        let error = Resolver::new().resolve(&responses, &mut arguments).err();
        assert_eq!(json!(error)["type"], case["error"], "{case}");
        assert_eq!(&arguments, case.get("expected").unwrap_or(&case["arguments"]));
    }
}

/// RFC 8620, section 3.7, as it is worded.
fn naive(value: &Value, tokens: &[String]) -> Option<Value> {
    let Some((token, rest)) = tokens.split_first() else { return Some(value.clone()) };
    match value {
        Value::Array(items) if token == "*" => {
            let mut output = Vec::new();
            for item in items {
                match naive(item, rest)? {
                    Value::Array(nested) => output.extend(nested),
                    single => output.push(single),
                }
            }
            Some(output.into())
        }
        Value::Array(items) => naive(
            items.get(token.parse::<usize>().ok().filter(|n| n.to_string() == *token)?)?,
            rest,
        ),
        _ => naive(value.as_object()?.get(token)?, rest),
    }
}

#[test]
fn agrees_with_a_naive_evaluator() {
    fn property(mut seed: Seed) {
        let item = seed.value(3);
        let doc = json!([item, if seed.one_in(2) { item.clone() } else { seed.edited(&item) }]);
        let pointer = seed.near(&doc);
        let tokens = pointer.tokens().map(|token| {
            if token.index().is_some() && !seed.one_in(4) { "*" } else { token.name() }.to_owned()
        });
        let tokens: Vec<_> = tokens.collect();
        let path = Path::from(Pointer::from_tokens(&tokens));
        assert_eq!(
            path.find(&doc).map(|found| found.to_value()),
            naive(&doc, &tokens),
            "{path} in {doc}"
        );
        if let Err(error) = path.get(&doc) {
            assert_eq!(error.pointer().clone().into_member().get(&doc), Err(error));
        }
    }
    check(5000, property as fn(_));
}

#[test]
fn an_error_gives_the_concrete_place() {
    let doc = json!({"list": [{"to": [{"id": 1}]}, {"to": [{"id": 2}, {"ID": 3}]}]});
    let error = jmap_path!("/list/*/to/*/id").get(&doc).unwrap_err();
    assert_eq!((error.pointer().as_str(), error.suggestion()), ("/list/1/to/1/id", Some("ID")));
}

#[test]
fn typed_extraction() {
    let doc = json!({"list": [{"id": "a"}, {"id": "b"}]});
    assert_eq!(
        jmap_path!("/list/*/id").get_as::<Option<[&str; 2]>>(&doc).unwrap(),
        Some(["a", "b"])
    );
    assert_eq!(jmap_path!("/list/0/id").get_as::<&str>(&doc).unwrap(), "a");
    assert_eq!(jmap_path!("/none/*").get_as_or(&doc, vec![7]).unwrap(), [7]);
    assert!(
        jmap_path!("/list/*/id")
            .get_as_or(&doc, vec![7])
            .unwrap_err()
            .to_string()
            .contains("/list/*/id")
    );
}

#[test]
fn a_reference_has_the_wire_form() {
    let reference = ResultReference::new("t0", "Foo/query", pointer!("/ids"));
    let wire = json!({"resultOf": "t0", "name": "Foo/query", "path": "/ids"});
    assert_eq!(
        (json!(reference), serde_json::from_value(wire.clone()).ok()),
        (wire, Some(reference))
    );
}

#[test]
fn only_the_first_response_counts_and_a_reference_must_be_whole() {
    let responses =
        [Invocation::new("error", json!({}), "c"), Invocation::new("Foo/get", json!({}), "c")];
    let kind = |reference| {
        Resolver::new()
            .resolve(&responses, &mut json!({"#x": reference}))
            .unwrap_err()
            .kind()
            .clone()
    };
    assert!(matches!(
        kind(json!({"resultOf": "c", "name": "Foo/get", "path": ""})),
        ResolveErrorKind::WrongName { .. }
    ));
    for malformed in [
        json!(["c", "error", ""]),
        json!({"resultOf": "c", "name": "error"}),
        json!({"resultOf": "c", "name": "error", "path": "x"}),
    ] {
        assert!(matches!(kind(malformed), ResolveErrorKind::Malformed(_)));
    }
}

#[test]
fn a_resolved_argument_keeps_its_place() {
    let mut arguments = parse(r##"{"z":0,"#m":{"resultOf":"c","name":"n","path":"/v"},"a":0}"##);
    Resolver::new().resolve(&[Invocation::new("n", json!({"v": 1}), "c")], &mut arguments).unwrap();
    assert_eq!(
        arguments.to_string(),
        if keeps_order() { r#"{"z":0,"m":1,"a":0}"# } else { r#"{"a":0,"m":1,"z":0}"# }
    );
}

#[test]
fn a_request_that_doubles_its_results_is_stopped() {
    let (mut resolver, mut responses) =
        (Resolver::new(), vec![Invocation::new("Core/echo", json!({"v": 0}), "0")]);
    let error = (1..60).find_map(|call| {
        let previous = ResultReference::new((call - 1).to_string(), "Core/echo", jmap_path!(""));
        let mut arguments = json!({"#a": previous, "#b": previous});
        let outcome = resolver.resolve(&responses, &mut arguments);
        responses.push(Invocation::new("Core/echo", arguments, call.to_string()));
        outcome.err()
    });
    assert!(
        matches!(error.unwrap().kind(), ResolveErrorKind::Limit(over) if over.limit() == Limit::JmapBytes)
    );
}

#[test]
fn many_wildcards_overflow_nothing() {
    let deep = in_arrays(100_000, json!(7));
    assert_eq!(
        "/*".repeat(100_000).parse::<Path>().unwrap().get(&deep).unwrap().to_value(),
        json!([7])
    );
    deep.discard();
}
