use std::fs;
use std::path::Path;

use serde_json::{Value, json};
use typed_json_pointer::refs::{
    FileLoader, LoadError, RefErrorKind, RefOptions, Registry, file_uri,
};
use typed_json_pointer::{Limit, Limits};

fn write(path: &Path, doc: Value) {
    fs::create_dir_all(path.parent().unwrap()).unwrap();
    fs::write(path, doc.to_string()).unwrap();
}

/// The message for each of `references` that is broken when it stands in `entry`.
fn failures(entry: &Path, references: &[&str], mut loader: FileLoader) -> Vec<String> {
    write(entry, references.iter().map(|reference| json!({"$ref": reference})).collect());
    let (mut registry, uri) = (Registry::new(), file_uri(entry).unwrap());
    registry.load(&uri, &mut loader).unwrap();
    registry.check(&uri).unwrap().broken().iter().map(ToString::to_string).collect()
}

#[test]
fn the_file_loader_stays_inside_its_root() {
    let folder = tempfile::tempdir().unwrap();
    let (root, outside) =
        (folder.path().join("the root"), folder.path().join("the root2/out.json"));
    let entry = root.join("main.json");
    write(&outside, json!(1));
    write(&root.join("sub/é #1.json"), json!(2));
    let absolute = file_uri(&outside).unwrap();
    let mut escapes = vec![
        "../the root2/out.json",
        "%2e%2e/the root2/out.json",
        "..%2Fthe root2%2Fout.json",
        "../none.json",
        &absolute,
        &absolute["file://".len()..],
    ];
    #[cfg(unix)]
    {
        std::os::unix::fs::symlink(&outside, root.join("link.json")).unwrap();
        std::os::unix::fs::symlink(outside.parent().unwrap(), root.join("linked")).unwrap();
        escapes.extend(["link.json", "linked/out.json", "linked/none.json"]);
    }
    let refused = failures(&entry, &escapes, FileLoader::new(&root).unwrap());
    assert_eq!(
        refused.iter().filter(|message| message.contains("outside the root")).count(),
        escapes.len(),
        "{refused:?}"
    );
    assert!(
        failures(
            &entry,
            &["sub/é %231.json", "sub/../main.json"],
            FileLoader::beside(&entry).unwrap()
        )
        .is_empty()
    );
    assert!(failures(&entry, &[&absolute], FileLoader::new(folder.path()).unwrap()).is_empty());
}

#[test]
fn every_failure_to_load_is_listed_with_its_cause() {
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join("bad.json"), "{\n,").unwrap();
    fs::write(folder.path().join("bom.json"), "\u{feff}1").unwrap();
    let references = ["bad.json", "./", "https://example.com/x", "none.json", "bom.json"];
    let messages = failures(
        &folder.path().join("main.json"),
        &references,
        FileLoader::new(folder.path()).unwrap(),
    );
    assert_eq!(messages.len(), 4);
    for (message, cause) in
        messages.iter().zip(["line 2", "not a regular file", "Registry::insert", "none.json"])
    {
        assert!(message.contains(cause), "{message}");
    }
}

#[test]
fn each_document_is_asked_for_once_and_data_is_not_loaded() {
    let mut asked = Vec::new();
    let mut loader = |uri: &str| {
        asked.push(uri.trim_start_matches("memory:///").to_owned());
        match &uri["memory:///".len()..] {
            "main" => Ok(
                json!({"const": {"$ref": "data"}, "allOf": [{"$ref": "by-id"}, {"$ref": "by-id"}, {"$ref": "holder#/$defs/b"}]}),
            ),
            "holder" => {
                Ok(json!({"$defs": {"a": {"$id": "by-id", "not": {"$ref": "last"}}, "b": true}}))
            }
            "last" => Ok(json!(true)),
            _ => Err(LoadError::NotLocal),
        }
    };
    let mut registry = Registry::new();
    registry.load("main", &mut loader).unwrap();
    assert!(registry.check("main").unwrap().broken().is_empty());
    assert_eq!(asked, ["main", "by-id", "holder", "last"]);
}

#[test]
fn an_endless_supply_of_documents_is_cut_off() {
    let mut registry =
        Registry::with_options(RefOptions::new().limits(Limits::new().with(Limit::Documents, 50)));
    let error = registry.load("x", &mut |_: &str| Ok(json!([{"$ref": "a/x"}]))).unwrap_err();
    assert!(matches!(error.kind(), RefErrorKind::Limit(over) if over.limit() == Limit::Documents));
}

#[test]
fn a_failure_is_remembered_until_a_later_load_mends_it() {
    let mut registry = crate::refs::registry(json!({"main": {"$ref": "part"}, "other": {}}));
    let mut refusing = |_: &str| Err(LoadError::NotLocal);
    registry.load("main", &mut refusing).unwrap();
    registry.load("other", &mut refusing).unwrap();
    assert!(matches!(registry.resolve("main").unwrap_err().kind(), RefErrorKind::Load { .. }));
    registry.load("main", &mut |_: &str| Ok(json!(1))).unwrap();
    assert_eq!(registry.resolve("main").unwrap().value(), 1);
}

#[test]
fn every_file_that_was_read_is_listed_once() {
    let folder = tempfile::tempdir().unwrap();
    let root = folder.path().canonicalize().unwrap();
    let references = ["a b.json", "a%20b.json", "bad.json", "none.json", "https://example.com/x"];
    let all_of = references.map(|name| json!({"$ref": name}));
    write(&root.join("main.json"), json!({"allOf": all_of, "description": {"$ref": "intro.md"}}));
    for (name, text) in
        [("a b.json", "{}"), ("bad.json", "{"), ("intro.md", "#"), ("spare.json", "{}")]
    {
        fs::write(root.join(name), text).unwrap();
    }
    let listed = |registry: &Registry<'_>| {
        let mut files: Vec<_> = registry.loaded_files().map(Path::to_owned).collect();
        files.sort();
        files
    };
    let (mut registry, loader) = (Registry::new(), &mut FileLoader::new(&root).unwrap());
    registry.load(&file_uri(root.join("main.json")).unwrap(), loader).unwrap();
    let all =
        ["a b.json", "bad.json", "intro.md", "main.json", "spare.json"].map(|it| root.join(it));
    assert_eq!(listed(&registry), all[..4]);
    registry.register_folder(Some("https://example.com/"), &root, loader).unwrap();
    assert_eq!(listed(&registry), all);
}

#[test]
#[cfg(feature = "yaml")]
fn the_file_loader_reads_yaml_and_refuses_what_json_lacks() {
    let folder = tempfile::tempdir().unwrap();
    let utf_16: Vec<u8> = "\u{feff}a: \u{e9}".encode_utf16().flat_map(u16::to_le_bytes).collect();
    let files: [(&str, &[u8]); 7] = [
        ("a.yaml", b"base: &b {200: ok}  # note\ncopy: *b\nnext: {$ref: b.YML}"),
        ("b.YML", &utf_16),
        ("bad.yaml", b"a: 1\nb: ["),
        ("tag.yaml", b"a: !Ref b"),
        ("empty.yaml", b"# nothing"),
        ("two.yaml", b"a: 1\n---\na: 2"),
        ("yaml.json", b"a: 1"),
    ];
    files.iter().for_each(|(name, bytes)| fs::write(folder.path().join(name), bytes).unwrap());
    let mut loader = FileLoader::new(folder.path()).unwrap();
    let (mut registry, uri) = (Registry::new(), file_uri(folder.path().join("a.yaml")).unwrap());
    registry.load(&uri, &mut loader).unwrap();
    assert_eq!(
        registry.dereference(&uri).unwrap().to_value(),
        json!({"base": {"200": "ok"}, "copy": {"200": "ok"}, "next": {"a": "\u{e9}"}})
    );

    let names: Vec<_> = files[2..].iter().map(|file| file.0).collect();
    let messages = failures(&folder.path().join("main.json"), &names, loader);
    assert_eq!(messages.len(), 5);
    for (message, cause) in messages.iter().zip(["line 3", "!Ref", "is empty", "second", "line 1"])
    {
        assert!(message.contains(cause), "{message}");
    }
}
