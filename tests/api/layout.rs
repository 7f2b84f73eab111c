//! The layering that the design promises.

use std::fs;
use std::path::Path;

/// A module imports only from those after it.
const LAYERS: &str = "interop refs document jmap merge typed text stream decode diff patch edit eval node \
                      syntax pointer token limits message";

fn check(path: &Path, below: &[&str]) {
    if path.is_dir() {
        return fs::read_dir(path).unwrap().for_each(|entry| check(&entry.unwrap().path(), below));
    }
    for line in fs::read_to_string(path).unwrap().lines() {
        let Some(import) = line.trim_start().strip_prefix("use crate::") else { continue };
        let module = import.split([':', ';']).next().unwrap();
        assert!(below.contains(&module), "{}: {line}", path.display());
    }
}

#[test]
fn imports_point_down_and_name_a_module() {
    let layers = Vec::from_iter(LAYERS.split_whitespace());
    for entry in fs::read_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/src")).unwrap() {
        let path = entry.unwrap().path();
        let name = path.file_stem().unwrap().to_str().unwrap();
        if !["bin", "lib", "manual"].contains(&name) {
            check(&path, &layers[layers.iter().position(|&layer| layer == name).expect(name)..]);
        }
    }
}
