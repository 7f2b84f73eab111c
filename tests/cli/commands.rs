use std::process::Stdio;

use serde_json::{Value, json};

use crate::support::{Folder, corpus};

const DOC: &str =
    r#"{"z":1.50,"big":123456789012345678901234567890,"q":["a b",-0.0],"o":{"-":{},"e":[]}}"#;

fn folder() -> Folder {
    Folder::with(&[("doc", DOC), ("stdin", r#"{"a":1}"#)])
}

#[test]
fn get_keeps_order_and_digits() {
    let folder = folder();
    assert_eq!(folder.ok("get # doc --compact"), DOC);
    assert_eq!(folder.ok("get # doc"), format!("{:#}", DOC.parse::<Value>().unwrap()));
    assert_eq!(
        [folder.ok("get /q/0 doc"), folder.ok("get --raw #/%71/0 doc")],
        [r#""a b""#, "a b"]
    );
    assert_eq!(
        [folder.ok("get /o/- doc"), folder.ok("get /a"), folder.ok("get /a -")],
        ["{}", "1", "1"]
    );
    folder.fails(1, "get /bog doc", &["^^^ did you mean \"big\"?"]);
    folder.fails(1, "get /q/- doc", &["end of the array"]);
    folder.fails(2, "get q doc", &["byte 0"]);
    folder.fails(2, "get /q none", &["none"]);
}

#[test]
fn get_prints_a_large_target_and_the_last_of_equal_keys() {
    let large = Value::from_iter((0..50_000).map(|n| format!("{n:é<50}"))).to_string();
    let folder = Folder::with(&[("stdin", &format!(r#"{{"a":[0],"a":{large}}}"#))]);
    assert!(folder.ok("get -c /a") == large);
}

#[test]
fn edits() {
    let folder = folder();
    assert_eq!(folder.ok("remove -c /z doc"), DOC.replace(r#""z":1.50,"#, ""));
    assert_eq!(folder.ok("add -c /q/- -1.0e-7 doc"), DOC.replace("-0.0]", "-0.0,-1.0e-7]"));
    assert_eq!(folder.ok("replace -c /a null"), r#"{"a":null}"#);
    assert_eq!(folder.ok("set /b/- 2 -c --create-parents"), r#"{"a":1,"b":[2]}"#);
    assert_eq!(folder.ok("remove -c --ignore-missing /b"), r#"{"a":1}"#);
    folder.fails(1, "set /b 2", &["no member \"b\""]);
    folder.fails(2, "add /b word", &["quotes"]);
    folder.fails(1, "add /b [[]] --max-depth 2", &["--max-depth"]);
}

#[test]
fn patch_and_undo() {
    let folder = folder();
    folder.write(
        "patch",
        r#"[{"op":"move","from":"/a","path":"/b"},{"op":"add","path":"/c","value":1.10}]"#,
    );
    folder.write("after", folder.ok("patch -c patch --undo undo"));
    assert_eq!(folder.read("after"), br#"{"b":1,"c":1.10}"#);
    assert_eq!(folder.ok("patch -c undo after"), r#"{"a":1}"#);
    folder.fails(1, "patch patch doc --undo never", &["operation 0 (move)"]);
    assert!(!folder.path("never").exists());
    folder.fails(2, "patch patch doc --undo ./doc", &["overwrite"]);
    folder.fails(2, "patch -", &["standard input"]);
    folder.write("bad", "[\n{\"op\":\"add\",\"path\":\"\"}]");
    folder.fails(2, "patch bad doc", &["bad: line 2", "operation 0 has no \"value\""]);
}

#[test]
fn diff_and_merge() {
    let folder = Folder::with(&[
        ("old", r#"{"q":[1,2],"x":0}"#),
        ("new", r#"{"q":[2]}"#),
        ("null", r#"{"q":null}"#),
    ]);
    assert_eq!(folder.ok("diff -c old new --ignore /x"), r#"[{"op":"remove","path":"/q/0"}]"#);
    assert!(folder.ok("diff old new --positional").contains("replace"));
    assert_eq!(
        (folder.ok("diff --exit-code old old"), folder.exits(1, "diff --exit-code old new").1),
        ("[]".into(), "".into())
    );
    folder.write("merge", folder.ok("diff --merge old new"));
    assert_eq!(folder.ok("merge -c merge old"), r#"{"q":[2]}"#);
    folder.write("operations", folder.ok("diff old new"));
    assert!(folder.exits(0, "merge operations old").1.contains("jptr patch"));
    folder.fails(1, "diff --merge old null", &["/q to null"]);
}

#[test]
fn explain_shows_tokens_steps_and_syntax() {
    let folder = folder();
    let report = |status, line| folder.exits(status, line).0.parse::<Value>().unwrap();
    assert_eq!(
        report(0, "explain /a~1b/0")["tokens"][0],
        json!({"text": "a~1b", "start": 1, "end": 5, "name": "a/b", "index": null})
    );
    let steps = &report(1, "explain /q/2 doc")["steps"];
    assert!(steps[0]["output"]["length"] == 2 && steps[1]["error"].is_string());
    assert_eq!(report(2, "explain --syntax /~")["syntax"]["expected"], json!(["0", "1"]));
}

#[test]
fn jmap() {
    let folder = Folder::with(&[
        ("responses", r#"[["Foo/get",{"list":[{"id":1.0},{"id":2}]},"t0"]]"#),
        ("good", r##"{"#ids":{"resultOf":"t0","name":"Foo/get","path":"/list/*/id"}}"##),
        ("bad", r##"{"#ids":{"resultOf":"t1","name":"Foo/get","path":""}}"##),
    ]);
    assert_eq!(folder.ok("jmap eval -c /0/1/list/*/id responses"), "[1.0,2]");
    assert_eq!(folder.ok("jmap resolve -c responses good"), r#"{"ids":[1.0,2]}"#);
    for line in
        ["jmap resolve -c responses bad", "jmap resolve -c responses good --max-jmap-bytes 1"]
    {
        assert!(folder.exits(1, line).0.starts_with(r#"{"type":"invalidResultReference""#));
    }
    folder.fails(2, "jmap resolve good good", &["callId"]);
}

#[test]
fn help_and_completions() {
    let folder = folder();
    assert!(
        folder.ok("--help").contains("Examples:")
            && folder.ok("refs --help").contains("jptr refs check")
    );
    assert!(folder.ok("completions bash").contains("--in-place"));
}

#[test]
fn messages_hold_no_control_character() {
    let folder = Folder::with(&[
        ("patch", r#"[{"op":"\u001b[2J"}]"#),
        ("doc", r##"{"\u001b":{"$ref":"#/\u009b"}}"##),
    ]);
    for (status, line) in [
        (1, "get /\u{1b}x doc"),
        (2, "get \u{1b} doc"),
        (2, "get /a \u{1b}"),
        (2, "patch patch doc"),
        (1, "refs deref doc"),
    ] {
        let message = folder.exits(status, line).1;
        assert!(!message.contains(|c: char| c.is_control() && c != '\n'), "{message:?}");
    }
}

#[test]
fn a_closed_pipe_ends_quietly() {
    let folder = Folder::with(&[("doc", &Value::from_iter(0..100_000).to_string())]);
    for line in ["get # doc", "add /- 1 doc"] {
        let mut child =
            folder.command(line).stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
        drop(child.stdout.take());
        let output = child.wait_with_output().unwrap();
        assert!(output.status.success() && output.stderr.is_empty(), "{output:?}");
    }
}

#[cfg(target_os = "linux")]
#[test]
fn a_full_disk_is_an_error() {
    for line in ["get /a", "add /b 1", "--help"] {
        let full = std::fs::File::options().write(true).open("/dev/full").unwrap();
        let output = folder().command(line).stdout(full).output().unwrap();
        assert!(
            output.status.code() == Some(2)
                && String::from_utf8_lossy(&output.stderr).contains("cannot write")
        );
    }
}

#[test]
#[ignore = "needs JSON_POINTER_DATA"]
fn get_and_patch_work_on_kubernetes() {
    let original = corpus("kubernetes-swagger.json");
    let patch = r#"[{"op":"move","from":"/paths/~1version~1","path":"/paths/~1v"}]"#;
    let folder = Folder::with(&[("api", &original), ("original", &original), ("patch", patch)]);
    folder.ok("patch patch api --in-place --undo undo");
    assert_eq!(folder.ok("get --raw /paths/~1v/get/operationId api"), "getCodeVersion");
    folder.ok("patch undo api --in-place");
    assert_eq!(folder.ok("diff original api"), "[]");
}

#[test]
fn the_indented_layout_is_serde_jsons() {
    let doc = serde_json::json!({"a": [[], {}, [[1, {"b": []}], 2]], "c": {"d": {}}, "e": 1});
    let folder = Folder::with(&[("doc", &doc.to_string())]);
    assert_eq!(folder.ok("set /e 1 doc"), format!("{doc:#}"));
}

#[test]
fn jmap_patch_points_out_an_unescaped_slash() {
    let folder =
        Folder::with(&[("patch", r#"{"l/x.io/y": 2}"#), ("doc", r#"{"l": {"x.io/y": 1}}"#)]);
    folder.fails(1, "jmap patch patch doc", &["x.io~1y"]);
}
