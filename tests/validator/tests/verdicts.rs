//! Outputs get the verdicts that their inputs were given.

use std::path::PathBuf;

use jsonschema::Draft;
use serde_json::Value;
use typed_json_pointer::refs::{Dialect, FileLoader, RefOptions, Registry};
use typed_json_pointer_validator::{alone, option_sets, outputs, read, shared};

fn elements(list: &Value) -> impl Iterator<Item = &Value> {
    list.as_array().into_iter().flatten()
}

fn files_below(path: PathBuf) -> Vec<PathBuf> {
    match path.read_dir() {
        Ok(entries) => entries.flat_map(|entry| files_below(entry.unwrap().path())).collect(),
        Err(_) => vec![path],
    }
}

#[test]
#[ignore = "needs JSON_POINTER_DATA"]
fn json_schema_test_suite() {
    for options in option_sets() {
        run_suite(&options);
    }
}

fn run_suite(options: &RefOptions) {
    let remotes = shared("suites/json-schema-refs/remotes");
    let (mut groups, mut verdicts) = (0, 0);
    for (folder, dialect, draft) in [
        ("draft7", Dialect::Draft7, Draft::Draft7),
        ("draft2020-12", Dialect::Draft2020_12, Draft::Draft202012),
    ] {
        // The only remote documents that the suite lacks are the drafts' meta-schemas.
        let mut known = Registry::with_options(options.clone().dialect(dialect).keep_remote(true));
        let loader = &mut FileLoader::new(&remotes).unwrap();
        assert!(
            known
                .register_folder(Some("http://localhost:1234/"), &remotes, loader)
                .unwrap()
                .is_empty()
        );

        for file in files_below(shared("suites/json-schema-refs/tests").join(folder)) {
            for group in elements(&read(&file)) {
                let mut registry = known.clone();
                registry.insert("schema", group["schema"].clone()).unwrap();
                for output in outputs(&registry, "schema") {
                    let output = output.unwrap_or_else(|error| panic!("{error} in {group}"));
                    let validator = alone(&output, draft);
                    for test in elements(&group["tests"]) {
                        assert_eq!(
                            validator.is_valid(&test["data"]),
                            test["valid"],
                            "{test} against {output}"
                        );
                        verdicts += 1;
                    }
                }
                groups += 1;
            }
        }
    }
    assert_eq!((groups, verdicts), (233, 1126));
}

/// The command's tests run these cases too, but have no validator.
#[test]
fn command_cases() {
    let cases: [Value; 2] = [
        include_str!("../../cases/commands/refs.json"),
        include_str!("../../cases/commands/apis.json"),
    ]
    .map(|text| text.parse().unwrap());
    let mut count = 0;
    for case in cases.iter().flat_map(elements).filter(|case| case.get("accepts").is_some()) {
        let file = |name: &str| case["files"][name].as_str().unwrap().parse::<Value>();
        let run: Vec<_> = elements(&case["run"]).filter_map(Value::as_str).collect();
        let options = RefOptions::new().prune(run.contains(&"--prune"));
        let (mut registry, entry) = (Registry::with_options(options), run[run.len() - 1]);
        for pair in run.windows(2).filter(|pair| pair[0] == "--register") {
            registry.register(pair[1], file(pair[1]).unwrap()).unwrap();
        }
        registry
            .load(entry, &mut |uri: &str| Ok(file(uri.trim_start_matches("memory:///"))?))
            .unwrap();
        for output in outputs(&registry, entry).map(Result::unwrap) {
            let validator = alone(&output, Draft::Draft202012);
            assert!(elements(&case["accepts"]).all(|data| validator.is_valid(data)), "{output}");
            assert!(!elements(&case["rejects"]).any(|data| validator.is_valid(data)), "{output}");
        }
        count += 1;
    }
    assert!(count >= 5);
}
