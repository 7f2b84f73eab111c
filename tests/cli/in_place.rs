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
        ("doc.yaml", "a: &x 1 # why\nb: *x"),
        ("twice", "{\"a\":1,\n\"o\":{\"k\":1,\"\\u006b\":2}}"),
        ("doc", "{}"),
    ];
    let folder = Folder::with(&files);
    folder.fails(1, "remove /a doc.yaml --in-place", &["anchor"]);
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

#[cfg(unix)]
#[test]
fn undo_overwrites_nothing_that_the_command_uses() {
    use std::fs::{File, hard_link};

    let patch = r#"[{"op":"add","path":"/a","value":1}]"#;
    let folder = Folder::with(&[("patch", patch), ("doc", "{}"), ("stdin", "{}"), ("out", "kept")]);
    hard_link(folder.path("doc"), folder.path("twin")).unwrap();
    folder.fails(2, "patch patch doc --undo twin", &["doc: --undo would overwrite"]);
    folder.fails(2, "patch patch --undo stdin", &["standard input"]);
    let out = || File::options().append(true).open(folder.path("out")).unwrap();
    for undo in ["/dev/stdout", "out"] {
        let output = folder
            .command(&format!("patch patch doc --undo {undo}"))
            .stdout(out())
            .output()
            .unwrap();
        assert!(String::from_utf8_lossy(&output.stderr).contains("standard output"));
        assert!(output.status.code() == Some(2) && folder.read("out") == b"kept");
    }
    let output = folder.command("patch patch doc --undo out").stderr(out()).output().unwrap();
    assert!(output.status.code() == Some(2) && folder.read("out").starts_with(b"keptjptr: "));
    assert_eq!(
        folder.ok("patch -c patch doc -i --undo /dev/stdout"),
        r#"[{"op":"remove","path":"/a"}]"#
    );
}

#[test]
fn the_undo_of_a_deep_value_can_be_applied() {
    let deep = format!("{{\"a\":{}{}}}", "[".repeat(126), "]".repeat(126));
    let folder = Folder::with(&[("doc", &deep), ("patch", r#"[{"op":"remove","path":"/a"}]"#)]);
    folder.ok("patch patch doc -i --undo undo");
    assert_eq!(folder.ok("patch -c undo doc"), deep);
}
