use crate::support::{Folder, encodings};

#[test]
fn encoding_indentation_and_line_ends_are_kept() {
    let folder = Folder::with(&[]);
    for text in [
        "{\r\n\t\"é\": [\r\n\t\t0\r\n\t]\r\n}\r\n",
        "{\n    \"é\": [\n        0\n    ]\n}",
        "{\"z\":\"a b\",\"é\":[0]}\n",
        "{\"z\": 1.50, \"é\": [0, 1]}",
    ] {
        for (before, after) in encodings(text)
            .into_iter()
            .zip(encodings(&text.replace("[0", "[7").replace("\t0", "\t7").replace(" 0", " 7")))
        {
            folder.write("doc", before);
            assert_eq!(folder.ok("replace /é/0 7 doc --in-place"), "");
            assert_eq!(folder.read("doc"), after);
        }
    }
    assert_eq!(folder.path("").read_dir().unwrap().count(), 1);
}

#[test]
fn it_refuses_to_lose_anything() {
    let files = [
        ("doc.yaml", "a: 1 # why"),
        ("twice", "{\"a\":1,\n\"o\":{\"k\":1,\"\\u006b\":2}}"),
        ("doc", "{}"),
    ];
    let folder = Folder::with(&files);
    folder.fails(2, "remove /a doc.yaml --in-place", &["YAML"]);
    folder.fails(2, "remove /a twice --in-place", &["line 2", "\"k\" is repeated"]);
    folder.fails(2, "remove /a - --in-place", &["standard input"]);
    folder.fails(1, "remove /a doc --in-place", &["no member"]);
    assert!(files.iter().all(|(name, text)| folder.read(name) == text.as_bytes()));
}

#[cfg(unix)]
#[test]
fn permissions_and_links_are_kept() {
    use std::os::unix::fs::{PermissionsExt, symlink};

    let folder = Folder::with(&[("real/doc", "[]")]);
    std::fs::set_permissions(folder.path("real/doc"), PermissionsExt::from_mode(0o640)).unwrap();
    symlink("real/doc", folder.path("link")).unwrap();
    folder.ok("add /- 1 link --in-place");
    assert!(folder.path("link").is_symlink() && folder.read("real/doc") == b"[1]");
    assert_eq!(folder.path("real/doc").metadata().unwrap().permissions().mode() & 0o777, 0o640);
}

#[cfg(unix)]
#[test]
fn a_kill_while_writing_leaves_the_old_file_whole() {
    let text = format!("[\"{}\"]", "x".repeat(100_000));
    let folder = Folder::with(&[("doc", &text)]);
    // Passing the limit on file size kills the process in the middle of its write.
    let script = r#"ulimit -c 0; ulimit -f 8; exec "$0" add /- 1 doc --in-place"#;
    let mut shell = std::process::Command::new("sh");
    let output = shell
        .args(["-c", script, env!("CARGO_BIN_EXE_jptr")])
        .current_dir(folder.path(""))
        .output()
        .unwrap();
    assert!(!output.status.success() && folder.read("doc") == text.as_bytes());
}
