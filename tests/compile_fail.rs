//! Misuse does not compile, and the message says why.
//!
//! In `tests/compile_fail`, a line that must fail ends in `//~` and words of its message, with
//! ` ~ ` between several. Words after a `!` must not be in the message. No other line may fail. The rest
//! of rustc's output changes between versions, so it is not compared; `--nocapture` shows it.

use std::collections::BTreeMap;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use serde_json::Value;

const ROOT: &str = env!("CARGO_MANIFEST_DIR");

fn json_lines(bytes: &[u8]) -> Vec<Value> {
    String::from_utf8_lossy(bytes).lines().filter_map(|line| line.parse().ok()).collect()
}

/// The flags that give rustc the libraries. After `cargo test --all-features`, they are built.
fn library_flags() -> Vec<String> {
    let build = Command::new(env!("CARGO"))
        .args(["build", "--test=compile_fail", "--all-features", "--message-format=json"])
        .current_dir(ROOT)
        .output()
        .unwrap();
    assert!(build.status.success(), "{}", String::from_utf8_lossy(&build.stderr));
    let mut flags = Vec::new();
    for artifact in json_lines(&build.stdout) {
        let name = artifact["target"]["name"].as_str().unwrap_or_default();
        let Some(file) = artifact["filenames"][0].as_str() else { continue };
        if ["typed_json_pointer", "serde", "serde_json"].contains(&name) {
            flags.push(format!("--extern={name}={file}"));
        }
        flags.push(format!("-Ldependency={}", Path::new(file).parent().unwrap().display()));
    }
    flags.sort();
    flags.dedup();
    flags
}

/// The line of `file` that a span is in, or that the macro around it was called in.
fn line_in(file: &Path, span: &Value) -> Option<u64> {
    match span["file_name"].as_str()? {
        name if Path::new(name) == file => span["line_start"].as_u64(),
        _ => line_in(file, &span["expansion"]["span"]),
    }
}

/// The errors of each line, without the source that they quote, which holds the expected words.
fn errors(file: &Path, flags: &[String]) -> BTreeMap<u64, String> {
    let output = Command::new(std::env::var_os("RUSTC").unwrap_or("rustc".into()))
        .args(["--edition=2024", "--emit=metadata", "--error-format=json"])
        .args(["--out-dir", env!("CARGO_TARGET_TMPDIR")])
        .args(flags)
        .arg(file)
        .output()
        .unwrap();
    let mut errors = BTreeMap::<_, String>::new();
    for error in json_lines(&output.stderr).iter().filter(|message| message["level"] == "error") {
        let rendered = error["rendered"].as_str().unwrap();
        println!("{rendered}");
        // Older compilers place a failed constant in the library, and its use in a note.
        let parts = [error].into_iter().chain(error["children"].as_array().unwrap());
        let spans = parts.flat_map(|part| part["spans"].as_array().unwrap());
        let mut primaries = spans.filter(|span| span["is_primary"] == true).peekable();
        if primaries.peek().is_none() {
            continue;
        }
        let line = primaries.find_map(|span| line_in(file, span));
        let line = line.unwrap_or_else(|| panic!("misplaced: {rendered}"));
        let message = rendered.lines().map(|line| line.split("//~").next().unwrap());
        errors.entry(line).or_default().extend(message);
    }
    errors
}

#[test]
fn misuse_does_not_compile() {
    let flags = library_flags();
    let folder = fs::read_dir(Path::new(ROOT).join("tests/compile_fail")).unwrap();
    let files: Vec<PathBuf> = folder.map(|entry| entry.unwrap().path()).collect();
    assert!(!files.is_empty());
    let outcomes = Vec::from_iter(files.iter().map(|file| errors(file, &flags)));
    for (file, mut errors) in files.iter().zip(outcomes) {
        assert!(!errors.is_empty(), "{} compiles", file.display());
        for (number, line) in (1..).zip(fs::read_to_string(file).unwrap().lines()) {
            let place = format!("{}:{number}", file.display());
            match (line.split_once("//~ "), errors.remove(&number)) {
                (Some((_, expected)), Some(message)) => {
                    for words in expected.split(" ~ ") {
                        match words.strip_prefix('!') {
                            Some(words) => {
                                assert!(!message.contains(words), "{place} has {words:?}")
                            }
                            None => assert!(message.contains(words), "{place} lacks {words:?}"),
                        }
                    }
                }
                (None, None) => {}
                (Some(_), None) => panic!("{place} compiles"),
                (None, Some(message)) => panic!("{place} should compile: {message}"),
            }
        }
    }
}
