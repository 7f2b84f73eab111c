//! Loads a schema that spans two files, then resolves, checks, bundles and dereferences it.

use typed_json_pointer::refs::{FileLoader, Registry, file_uri};

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let entry = concat!(env!("CARGO_MANIFEST_DIR"), "/examples/data/schema/order.json");
    let (mut registry, uri) = (Registry::new(), file_uri(entry)?);
    registry.load(&uri, &mut FileLoader::beside(entry)?)?;

    let category = registry.lookup(&uri)?.resolve("#/properties/category")?;
    println!("category is at {} of its file", category.location().pointer());

    let report = registry.check(&uri)?;
    println!("{} references, {} broken", report.references(), report.broken().len());

    let bundle = registry.bundle(&uri)?;
    bundle.warnings().iter().for_each(|warning| eprintln!("warning {warning}"));
    println!("bundled: {:#}", bundle.to_value());
    println!("dereferenced: {}", serde_json::to_string_pretty(&registry.dereference(&uri)?)?);
    Ok(())
}
