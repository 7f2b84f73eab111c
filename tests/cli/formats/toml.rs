use super::{Sample, check_edits, moving, patch, run};
use crate::support::Folder;

#[test]
fn it_is_read_with_its_digits_and_with_dates_as_strings() {
    let text = "a = [0x10, +1_0.50, 1979-05-27 07:32:00Z]\nb.c = -inf\n[[d]]\n";
    let folder = Folder::with(&[("a.toml", text), ("bad.toml", "a = 1\né = \n")]);
    assert_eq!(
        folder.ok("remove -c /b a.toml"),
        r#"{"a":[16,10.50,"1979-05-27 07:32:00Z"],"d":[{}]}"#
    );
    folder.fails(2, "get /b a.toml", &["line 2, column 7", "no JSON form"]);
    folder.fails(2, "get /a bad.toml", &["line 2", "invalid TOML"]);
}

#[test]
fn only_what_is_named_changes() {
    check_edits(
        "a.toml",
        &[
            (
                "a.x = 1\nb = 'p' # c\na.y = 2",
                run(&["set", "/b", r#""q""#]),
                "a.x = 1\nb = 'q' # c\na.y = 2",
            ),
            ("a = {x=1,y.z=2}\n", run(&["set", "/a/y/z", "[3]"]), "a = {x=1,y.z=[3]}\n"),
            ("a = 1\n", run(&["set", "/a", r#""1979-05-27""#]), "a = \"1979-05-27\"\n"),
            (
                "a = 1979-05-27 # c\n[t]\n",
                moving("move", "/a", "/t/a"),
                "[t]\na = 1979-05-27 # c\n",
            ),
            ("[a]\n# c\nx = 1\n\n[z]\n", moving("move", "/a", "/b"), "[b]\n# c\nx = 1\n\n[z]\n"),
            ("a.x = 1\n", run(&["remove", "/a/x"]), "a = {}\n"),
            ("a.x = 1\nb = 2\n[t]\n", moving("move", "/t", "/a/t"), "a.x = 1\nb = 2\n\n[a.t]\n"),
            ("a = '''\nx\n'''\n", run(&["set", "/a", r#""y\n""#]), "a = '''\ny\n'''\n"),
            ("a = '''\nx\n'''\n", run(&["set", "/a", r#""\n'""#]), "a = \"\"\"\n\n'\"\"\"\n"),
            ("k = 0\n\n[[a]]\nx = 1\n", run(&["remove", "/a/0"]), "k = 0\na = []\n"),
            ("[a] # c\nx = 1\n", run(&["set", "/a", r#"{"y":2}"#]), "[a] # c\ny = 2\n"),
            ("[a]\n# c\nx = 1\ny = 2\n", run(&["remove", "/a/x"]), "[a]\n# c\ny = 2\n"),
            ("", run(&["set", "-p", "/a/b/c d", "1"]), "[a.b]\n\"c d\" = 1\n"),
        ],
    );
}

#[test]
fn removing_what_was_added_restores_the_text() {
    for (before, path, value, after) in [
        ("[a]\n  x = 1\n\n[b]", "/a/y", r#"{"v":"1"}"#, "[a]\n  x = 1\n  y = { v = \"1\" }\n\n[b]"),
        ("# c\n\n[a]\n", "/k", "1", "# c\nk = 1\n\n[a]\n"),
        ("k = 1", "/t", r#"{"x":1}"#, "k = 1\n\n[t]\nx = 1"),
        ("a.x = 1\nb = 2\n", "/a/y", "0", "a.x = 1\na.y = 0\nb = 2\n"),
        ("[a.b]\nx = 1\n", "/a/y", "0", "[a.b]\nx = 1\n\n[a]\ny = 0\n"),
        ("[[a]]\n[a.s]\n\n[b]\n", "/a/1", r#"{"x":1}"#, "[[a]]\n[a.s]\n\n[[a]]\nx = 1\n\n[b]\n"),
        ("[[a]]\nx = 2\n", "/a/0", r#"{"x":1}"#, "[[a]]\nx = 1\n\n[[a]]\nx = 2\n"),
        ("a = [\n    'x', # c\n]\n", "/a/1", "\"y\"", "a = [\n    'x', # c\n    'y',\n]\n"),
        ("[a.b]\n# x = 1\n\n[z]\n", "/a/c", "{}", "[a.b]\n# x = 1\n\n[a.c]\n\n[z]\n"),
        ("[[a]]\n# x = 1\n", "/a/1", "{}", "[[a]]\n# x = 1\n\n[[a]]\n"),
        ("[[a]]\n# c\n[z]\n", "/a/1", "{}", "[[a]]\n\n[[a]]\n# c\n[z]\n"),
        ("#:schema s\n[a]\n", "/k", "1", "#:schema s\nk = 1\n[a]\n"),
        ("a = {}\n", "/a/x", "1", "a = { x = 1 }\n"),
    ] {
        check_edits(
            "a.toml",
            &[(before, run(&["add", path, value]), after), (after, run(&["remove", path]), before)],
        );
    }
}

#[test]
fn a_moved_table_brings_its_text() {
    let body = "# one\nx   = 1 # c\n\n# two\n'y'.z = 0x2 # d\n";
    let old = format!("['a]#'] # h\n{body}\n[t] # t\nk = 0\n");
    let edited = r#"[{"op":"move","from":"/a]#","path":"/b"},{"op":"remove","path":"/b/x"},
        {"op":"add","path":"/b/y/w","value":1}]"#;
    check_edits(
        "a.toml",
        &[
            (&old, moving("move", "/a]#", "/b"), &format!("[b] # h\n{body}\n[t] # t\nk = 0\n")),
            (&old, moving("move", "/a]#", "/t"), &format!("[t] # t\n{body}")),
            (&old, moving("move", "/a]#", "/t/k"), &format!("[t] # t\n\n[t.k] # h\n{body}")),
            (
                &old,
                patch(edited),
                "[b] # h\n# one\n\n# two\n'y'.z = 0x2 # d\ny.w = 1\n\n[t] # t\nk = 0\n",
            ),
            ("a.x = 1 # c\nb = 2\n", moving("move", "/a", "/z"), "z.x = 1 # c\nb = 2\n"),
            ("a = 1 # c\nb = 2\n", moving("move", "/a", "/b"), "b = 1 # c\n"),
        ],
    );
}

#[test]
fn a_value_takes_the_line_of_the_dotted_keys_that_it_replaces() {
    check_edits(
        "a.toml",
        &[
            (
                "[p]\n v.w = true # c\n n = 1\n",
                run(&["set", "/p/v", "2"]),
                "[p]\n v = 2 # c\n n = 1\n",
            ),
            ("v.a = 1\nn = 1\nv.b = 2\n", run(&["set", "/v", "[]"]), "v = []\nn = 1\n"),
            ("v.w = true # c\nn = 1\n", run(&["remove", "/v/w"]), "v = {}\nn = 1\n"),
        ],
    );
}

#[test]
fn nesting_is_bounded_however_it_is_written() {
    let nested = |levels: usize| {
        let open = format!("{{{}a = ", "a.".repeat(69)).repeat(levels);
        format!("k = 1\na = {open}1{}\n", "}".repeat(levels))
    };
    let folder = Folder::with(&[("deep.toml", &nested(70)), ("a.toml", &nested(2))]);
    folder.fails(2, "get /k deep.toml", &["line 2", "nested more than 127 deep"]);
    assert_eq!(folder.ok("get /k a.toml --max-depth 141"), "1");
}

#[test]
fn what_it_cannot_hold_is_refused() {
    let sample = Sample("a.toml", "a = 1\n");
    sample
        .refuses(run(&["set", "/a", "[null]"]), "no null, so it cannot hold the value at \"/a/0\"");
    sample.refuses(run(&["set", "/a", "9223372036854775808"]), "64 bits");
    sample.refuses(run(&["set", "/a", "1e999"]), "64 bits");
    sample.refuses(run(&["set", "", "[]"]), "must be a table");
}

#[test]
fn a_renamed_member_keeps_its_place_and_a_removal_doubles_no_blank_line() {
    let tables = "[a.x]\nk = 1\n[b]\n[[ a . y ]] # c\n";
    check_edits(
        "a.toml",
        &[
            ("# c\na  = 1 # d\nb = 2\n", moving("move", "/a", "/z"), "# c\nz  = 1 # d\nb = 2\n"),
            (tables, moving("move", "/a", "/z z"), &tables.replace('a', "\"z z\"")),
            (tables, moving("move", "/a/y", "/a/w"), &tables.replace('y', "w")),
            ("[t]\np.a = 1\nq = 2\n", moving("move", "/t/p/a", "/t/p/z"), "[t]\np.z = 1\nq = 2\n"),
            ("t = { a = 1, b = 2 }\n", moving("move", "/t/a", "/t/z"), "t = { z = 1, b = 2 }\n"),
            ("a = 1\n\nb = 2\n\nc = 3\n", run(&["remove", "/b"]), "a = 1\n\nc = 3\n"),
            ("a = 1\n\nb = 2\n", run(&["remove", "/b"]), "a = 1\n"),
        ],
    );
}
