//! Holds bundled and dereferenced schemas to an independent validator.

use std::path::{Path, PathBuf};

use jsonschema::{Draft, Validator};
use serde_json::Value;
use typed_json_pointer::refs::{RefError, RefOptions, Registry};

/// A path in the folder of public suites and the corpus.
pub fn shared(path: &str) -> PathBuf {
    let folder = std::env::var("JSON_POINTER_DATA");
    Path::new(&folder.expect("set JSON_POINTER_DATA; see docs/testing.md")).join(path)
}

pub fn read(path: &Path) -> Value {
    serde_json::from_slice(&std::fs::read(path).unwrap()).unwrap()
}

/// Each combination of the options that rearrange an output.
pub fn option_sets() -> [RefOptions; 4] {
    [(false, false), (true, false), (false, true), (true, true)]
        .map(|(named, prune)| RefOptions::new().named_targets(named).prune(prune))
}

/// The bundled and the dereferenced form.
pub fn outputs(registry: &Registry<'_>, uri: &str) -> [Result<Value, RefError>; 2] {
    [registry.bundle(uri), registry.dereference(uri)].map(|output| Ok(output?.to_value()))
}

/// A validator that has `schema` and the drafts' meta-schemas, and can fetch nothing.
pub fn alone(schema: &Value, default: Draft) -> Validator {
    let options = jsonschema::options().with_draft(default.detect(schema));
    options.build(schema).unwrap_or_else(|error| panic!("{error} in {schema}"))
}
