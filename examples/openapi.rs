//! Loads an OpenAPI description that spans four YAML files, checks it, and prints it as one.

use typed_json_pointer::document::{Document, Format};
use typed_json_pointer::refs::{FileLoader, Registry, file_uri};

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let entry = concat!(env!("CARGO_MANIFEST_DIR"), "/examples/data/openapi/api.yaml");
    let (mut registry, uri) = (Registry::new(), file_uri(entry)?);
    registry.load(&uri, &mut FileLoader::beside(entry)?)?;

    let report = registry.check(&uri)?;
    if let Some(broken) = report.broken().first() {
        return Err(broken.report().into());
    }
    println!("# {} references, none broken", report.references());

    let bundle = registry.bundle(&uri)?;
    bundle.warnings().iter().for_each(|warning| eprintln!("warning {warning}"));
    print!("{}", Document::parse(&serde_json::to_string(&bundle)?, Format::Json)?.to_yaml()?);
    Ok(())
}
