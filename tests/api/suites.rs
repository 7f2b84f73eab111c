//! Public suites. They live outside the repository; see `docs/testing.md`.

use std::collections::BTreeMap;

use serde_json::value::RawValue;
use typed_json_pointer::{AnyPointer, RelativePointer, token};

use crate::support::{cases, parse, read_shared};

#[test]
#[ignore = "needs JSON_POINTER_DATA"]
fn json_patch_tests() {
    let mut count = 0;
    for file in ["tests.json", "spec_tests.json"] {
        let text = read_shared(&format!("suites/json-patch-tests/{file}"));
        for case in serde_json::from_str::<Vec<&RawValue>>(&text).unwrap() {
            // Raw text, because a `Value` would hide a repeated `op`.
            let members: BTreeMap<&str, &RawValue> = serde_json::from_str(case.get()).unwrap();
            crate::patch::run_case(&parse(case.get()), members["patch"].get());
            count += 1;
        }
    }
    assert_eq!(count, 112);
}

/// Each string of a format suite, and whether it is valid.
fn format_cases(file: &str) -> Vec<(String, bool)> {
    let groups = cases(&read_shared(&format!("suites/json-schema-formats/{file}")));
    let tests = groups.iter().flat_map(|group| group["tests"].as_array().unwrap());
    tests
        .filter_map(|test| Some((test["data"].as_str()?.to_owned(), test["valid"] == true)))
        .collect()
}

#[test]
#[ignore = "needs JSON_POINTER_DATA"]
fn pointer_format() {
    let cases = format_cases("json-pointer.json");
    assert_eq!(cases.len(), 34);
    for (text, valid) in cases {
        assert_eq!(
            [text.parse::<AnyPointer>().is_ok(), token::is_pointer(&text)],
            [valid; 2],
            "{text}"
        );
    }
}

#[test]
#[ignore = "needs JSON_POINTER_DATA"]
fn relative_pointer_format() {
    let cases = format_cases("relative-json-pointer.json");
    assert_eq!(cases.len(), 19);
    for (text, valid) in cases {
        assert_eq!(text.parse::<RelativePointer>().is_ok(), valid, "{text}");
    }
}

#[cfg(feature = "refs")]
mod refs {
    use serde_json::Value;
    use typed_json_pointer::refs::{Dialect, RefError, RefOptions, Registry, Resolved};

    use crate::support::{parse, read_shared, shared};

    fn assert_outcome(test: &Value, outcome: Result<Resolved<'_>, RefError>) {
        assert_eq!(
            outcome.as_ref().ok().map(Resolved::value),
            test.get("target"),
            "{test}: {outcome:?}"
        );
        if let Some(then) = test.get("then") {
            assert_outcome(then, outcome.unwrap().lookup(then["ref"].as_str().unwrap()));
        }
    }

    #[test]
    #[ignore = "needs JSON_POINTER_DATA"]
    fn referencing_suite() {
        let mut count = 0;
        for (draft, dialect) in
            [("04", Dialect::Draft4), ("07", Dialect::Draft7), ("2020-12", Dialect::Draft2020_12)]
        {
            for file in
                shared(&format!("suites/referencing/json-schema-draft-{draft}")).read_dir().unwrap()
            {
                let case = parse(&std::fs::read_to_string(file.unwrap().path()).unwrap());
                let mut registry = Registry::with_options(RefOptions::new().dialect(dialect));
                for (uri, doc) in case["registry"].as_object().unwrap() {
                    registry.insert_borrowed(uri, doc).unwrap();
                }
                for test in case["tests"].as_array().unwrap() {
                    let reference = test["ref"].as_str().unwrap();
                    assert_outcome(
                        test,
                        match test["base_uri"].as_str() {
                            Some(base) => registry.lookup(base).unwrap().lookup(reference),
                            None => registry.lookup(reference),
                        },
                    );
                    count += 1;
                }
            }
        }
        assert_eq!(count, 264);
    }

    #[test]
    #[ignore = "needs JSON_POINTER_DATA"]
    fn real_files_check_clean_and_fit_the_default_limits() {
        for (file, references) in
            [("kubernetes-swagger.json", 9851), ("vega-lite-schema.json", 3564)]
        {
            let mut registry = Registry::new();
            registry.insert(file, parse(&read_shared(&format!("corpus/{file}")))).unwrap();
            let report = registry.check(file).unwrap();
            assert_eq!((report.references(), report.broken().len()), (references, 0));
            assert!(registry.dereference(file).unwrap().size() > 50_000_000);
            registry.insert("bundle", registry.bundle(file).unwrap().to_value()).unwrap();
            let report = registry.check("bundle").unwrap();
            assert_eq!((report.references(), report.broken().len()), (references, 0));
        }
    }
}
