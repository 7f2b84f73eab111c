//! Small inputs that could take much time or memory.

use std::fs;

use serde_json::{Value, json};
use typed_json_pointer::refs::{FileLoader, RefErrorKind, RefOptions, Registry, file_uri};

use super::to;
use crate::refs::{registry, registry_with};

/// Asserts that `work` allocates no more than this in all, which bounds its copying too.
fn within_mib(mib: u64, work: impl FnOnce()) {
    let used = allocation_counter::measure(work);
    assert!(used.bytes_total < mib << 20, "{used:?}");
}

#[test]
fn a_pointer_through_itself_is_a_loop_at_once() {
    let main = json!({"a": to(&format!("#/a{}", "/x".repeat(4000)))});
    let registry = registry_with(RefOptions::new().through_refs(true), json!({"main": main}));
    within_mib(1, || {
        assert!(matches!(registry.bundle("main").unwrap_err().kind(), RefErrorKind::Loop(_)));
    });
}

#[test]
fn each_fixed_ceiling_says_that_it_is_one() {
    let passing = |suffix: &str| {
        let links = (0..300).map(|n| (n.to_string(), to(&format!("#/{}{suffix}", n + 1))));
        let documents = json!({"main": Value::from_iter(links)});
        registry_with(RefOptions::new().through_refs(true), documents)
            .lookup("main#/0/x")
            .unwrap_err()
    };
    let long = Registry::new().insert(&"x".repeat(10_000), json!(1)).unwrap_err();
    for error in [passing(""), passing("/x"), long] {
        assert!(error.to_string().contains("cannot be raised"), "{error}");
    }
}

#[test]
fn a_file_has_a_bounded_number_of_names() {
    let folder = tempfile::tempdir().unwrap();
    let entry = folder.path().join("self.json");
    let broken = |references: &[&str]| {
        fs::write(&entry, Value::from_iter(references.iter().map(|name| to(name))).to_string())
            .unwrap();
        let (mut registry, uri) = (Registry::new(), file_uri(&entry).unwrap());
        within_mib(2, || registry.load(&uri, &mut FileLoader::beside(&entry).unwrap()).unwrap());
        registry.check(&uri).unwrap().broken().len()
    };
    assert_eq!(broken(&[".//self.json", ".%2F/self.json"]), 0);
    #[cfg(unix)]
    {
        for link in ["a", "b"] {
            std::os::unix::fs::symlink(".", folder.path().join(link)).unwrap();
        }
        assert_eq!(broken(&["a/self.json", "b/self.json"]), 4);
    }
}

#[test]
fn a_long_name_is_not_copied_for_all_that_is_below_it() {
    let under_long_name = |schema: fn(usize) -> Value| {
        let schemas = Value::from_iter((0..2000).map(schema));
        json!({"main": {"$defs": {"t": {}, "n".repeat(100_000): {"allOf": schemas}}}})
    };
    let sound = under_long_name(|n| json!({"$ref": "#/$defs/t", "$anchor": format!("a{n}")}));
    within_mib(32, || {
        let registry = registry(sound);
        assert_eq!(registry.check("main").unwrap().references(), 2000);
        assert!(registry.bundle("main").is_ok() && registry.dereference("main").is_ok());
    });
    let broken = registry(under_long_name(|_| to("#/none")));
    within_mib(32, || {
        assert!(matches!(broken.check("main").unwrap_err().kind(), RefErrorKind::Limit(_)));
        assert!(broken.bundle("main").unwrap_err().to_string().len() < 500);
    });
}

#[test]
fn equal_schemas_may_share_an_id() {
    let schemas = vec![json!({"$id": "urn:same", "not": to("urn:same")}); 4000];
    within_mib(32, || {
        let report = registry(json!({"main": {"allOf": schemas}})).check("main").unwrap();
        assert_eq!((report.references(), report.broken().len()), (4000, 0));
    });
}

#[test]
fn only_the_first_of_many_broken_references_get_a_suggestion() {
    let names = Value::from_iter((0..2000).map(|n| (format!("name{n}"), to("#/$defs/nmae0"))));
    let report = registry(json!({"main": {"$defs": names}})).check("main").unwrap();
    let suggests = |at: usize| report.broken()[at].report().contains("did you mean");
    assert!(suggests(0) && !suggests(1999));
}

#[test]
fn a_chain_of_annotations_is_worked_out_once() {
    let previous = |n: usize| format!("#/$defs/{}", n - 1);
    let definition = |n: usize| match n {
        0 => json!({"type": "null"}),
        1..=300 => json!({"$ref": previous(n), ["title", "description"][n % 2]: n}),
        _ => json!({"allOf": [to(&previous(n)), to(&previous(n))]}),
    };
    let definitions = Value::from_iter((0..312).map(|n| (n.to_string(), definition(n))));
    let registry = registry(json!({"main": {"$defs": definitions}}));
    let expansion = registry.dereference("main").unwrap();
    within_mib(16, || serde_json::to_writer(std::io::sink(), &expansion).unwrap());
    assert_eq!(
        expansion.to_value()["$defs"]["301"]["allOf"][0],
        json!({"title": 300, "description": 299, "type": "null"})
    );
}

#[test]
fn a_long_name_is_not_copied_for_each_alternative() {
    let pet = json!({"discriminator": {}, "oneOf": vec![to("lib#a"); 1000]});
    let registry = registry(json!({
        "main": {"openapi": "3.1.0", "components": {"schemas": {"Pet": pet}}},
        "lib": {"$defs": {"n".repeat(100_000): {"$anchor": "a"}}},
    }));
    within_mib(16, || assert_eq!(registry.bundle("main").unwrap().warnings(), []));
}
