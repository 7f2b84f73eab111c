//! Bundles a YAML schema of several files, and generates Rust types from it with `typify`.

use std::path::Path;
use std::{env, fs};

use typed_json_pointer::refs::{FileLoader, RefOptions, Registry, file_uri};
use typify::TypeSpace;

const ENTRY: &str = "schema/order.yaml";

fn main() -> Result<(), Box<dyn std::error::Error>> {
    // `typify` reads only references to whole definitions, and generates a type for each.
    let mut registry = Registry::with_options(RefOptions::new().named_targets(true).prune(true));
    let uri = file_uri(ENTRY)?;
    registry.load(&uri, &mut FileLoader::beside(ENTRY)?)?;
    for file in registry.loaded_files() {
        println!("cargo::rerun-if-changed={}", file.display());
    }

    let bundle = registry.bundle(&uri)?;
    for warning in bundle.warnings() {
        println!("cargo::warning={warning}");
    }
    let mut types = TypeSpace::default();
    types.add_root_schema(serde_json::from_value(bundle.to_value())?)?;
    fs::write(Path::new(&env::var("OUT_DIR")?).join("types.rs"), types.to_stream().to_string())?;
    Ok(())
}
