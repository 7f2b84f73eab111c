use super::{Sample, check_edits, moving};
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
            ("a.x = 1\nb = 'p' # c\na.y = 2", r#"set|/b|"q""#, "a.x = 1\nb = 'q' # c\na.y = 2"),
            ("a = {x=1,y.z=2}\n", "set|/a/y/z|[3]", "a = {x=1,y.z=[3]}\n"),
            ("a = 1\n", r#"set|/a|"1979-05-27""#, "a = \"1979-05-27\"\n"),
            (
                "a = 1979-05-27 # c\n[t]\n",
                &moving("move", "/a", "/t/a"),
                "[t]\na = 1979-05-27 # c\n",
            ),
            ("[a]\n# c\nx = 1\n\n[z]\n", &moving("move", "/a", "/b"), "[z]\n\n[b]\n# c\nx = 1\n"),
            ("a.x = 1\n", "remove|/a/x", "a = {}\n"),
            ("a.x = 1\nb = 2\n[t]\n", &moving("move", "/t", "/a/t"), "a.x = 1\nb = 2\n\n[a.t]\n"),
            ("a = '''\nx\n'''\n", r#"set|/a|"y\n""#, "a = \"\"\"\ny\n\"\"\"\n"),
            ("k = 0\n\n[[a]]\nx = 1\n", "remove|/a/0", "k = 0\na = []\n"),
            ("[a] # c\nx = 1\n", r#"set|/a|{"y":2}"#, "[a] # c\ny = 2\n"),
            ("[a]\n# c\nx = 1\ny = 2\n", "remove|/a/x", "[a]\n# c\ny = 2\n"),
            ("", r#"set|-p|/a/b/c d|1"#, "[a.b]\n\"c d\" = 1\n"),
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
        ("a = {}\n", "/a/x", "1", "a = { x = 1 }\n"),
    ] {
        check_edits(
            "a.toml",
            &[
                (before, &format!("add|{path}|{value}"), after),
                (after, &format!("remove|{path}"), before),
            ],
        );
    }
}

#[test]
fn what_it_cannot_hold_is_refused() {
    let sample = Sample("a.toml", "a = 1\n");
    sample.refuses("set|/a|[null]", "no null, so it cannot hold the value at \"/a/0\"");
    sample.refuses("set|/a|9223372036854775808", "64 bits");
    sample.refuses("set|/a|1e999", "64 bits");
    sample.refuses("set||[]", "must be a table");
}
