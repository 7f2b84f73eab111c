use crate::cases;
use crate::support::Folder;

#[test]
fn a_patch_of_the_deepest_value_can_be_applied() {
    let deep = format!("{}{}", "[".repeat(127), "]".repeat(127));
    let folder = Folder::with(&[("old", "1"), ("new", &deep)]);
    folder.write("patch", folder.ok("diff old new"));
    assert_eq!(folder.ok("patch -c patch old"), deep);
}

#[test]
fn tuning_cases() {
    cases::run_all(include_str!("../cases/commands/tuning.json"));
}

#[test]
fn a_star_warns_unless_it_names_a_member() {
    let folder = Folder::with(&[("old", r#"{"*":1,"l":[1]}"#), ("new", r#"{"*":2,"l":[2]}"#)]);
    let patch = r#"[{"op":"replace","path":"/l/0","value":2}]"#;
    assert_eq!(folder.ok("diff -c --ignore /* old new"), patch);
    let (stdout, stderr) = folder.exits(0, "diff -c --ignore /* --ignore /l/* old new");
    assert_eq!(stdout.trim_end(), patch);
    assert!(stderr.contains(r#""/l/*""#) && stderr.lines().count() == 1, "{stderr}");
}

#[test]
fn patterns_combine_and_decide_the_exit_code() {
    let folder = Folder::with(&[
        ("old", r#"{"a=b":[{"n":1,"t":1},{"n":2,"t":1}]}"#),
        ("new", r#"{"a=b":[{"n":2,"t":2},{"n":1,"t":2}]}"#),
        ("other", r#"{"a=b":[{"n":1,"t":1},{"n":3,"t":1}]}"#),
    ]);
    assert_eq!(folder.ok("diff --exit-code --unordered /* --ignore-pattern #/*/*/t old new"), "[]");
    folder.exits(1, "diff --exit-code --unordered /* old new");
    assert_eq!(
        folder.ok("diff -c --key-at /a=b=n old other"),
        r#"[{"op":"remove","path":"/a=b/1"},{"op":"add","path":"/a=b/1","value":{"n":3,"t":1}}]"#
    );
    folder.fails(2, "diff --key-at id old new", &["PATTERN=NAME"]);
    folder.fails(2, "diff --unordered tags old new", &["--unordered"]);
    for flag in ["--smallest", "--unordered /a", "--ignore-pattern /a", "--key-at /a=n"] {
        folder.fails(2, &format!("diff --merge {flag} old new"), &["--merge"]);
    }
}

#[test]
fn smallest_rewrites_no_unchanged_value_that_json_cannot_spell() {
    let cases = [
        ("toml", "keep = 2020-01-01\na = 7\nb = 7\nc = 7\n"),
        ("yaml", "keep: !Ref x\na: 7\nb: 7\nc: 7\n"),
        ("yaml", "keep: [.inf]\na: 7\nb: 7\nc: 7\n"),
        ("yaml", "keep: 0644\na: 7\nb: 7\nc: 7\n"),
        ("yaml", "keep: no\na: 7\nb: 7\nc: 7\n"),
    ];
    for (format, old) in cases {
        let folder = Folder::with(&[("old", old), ("new", &old.replace('7', "8"))]);
        let diff = format!("diff -c --format {format} old new");
        let (stdout, stderr) = folder.exits(0, &format!("{diff} --smallest"));
        assert_eq!(stdout.trim_end(), folder.ok(&diff));
        assert!(stderr.contains("--smallest is not used"), "{stderr}");
    }
    let folder = Folder::with(&[
        ("old", "at = 2020-01-01\nl = [1]"),
        ("new", "at = 2020-01-01\nl = [2, 3]"),
    ]);
    assert_eq!(
        folder.ok("diff -c --format toml --smallest old new"),
        r#"[{"op":"replace","path":"/l","value":[2,3]}]"#
    );
}
