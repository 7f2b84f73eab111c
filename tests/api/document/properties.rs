//! Random files: a printed diff turns one into the other, and no text makes anything panic.

use quickcheck::{Arbitrary, Gen};
use serde_json::json;
use typed_json_pointer::document::{ChangeOptions, Document, Format, ParseOptions};
use typed_json_pointer::{DiffOptions, Pointer};

const CASES: u64 = 400;

/// No two of these mean the same, and each has only this spelling in the files.
const YAML_SCALARS: [&str; 24] = [
    "a",
    "\"yes\"",
    "yes",
    "off",
    "0644",
    "644",
    "\"0644\"",
    "1.0",
    "1",
    "1e3",
    "1_000",
    "0o17",
    "12:30:00",
    "2020-01-01",
    "\"2020-01-01\"",
    "2001-12-14 21:59:43",
    ".inf",
    "null",
    "!Ref a",
    "!Sub \"${a}\"",
    "!!binary aGk=",
    "!If [a, no]",
    "!Map {1: a}",
    "\"two\\nlines\"",
];
/// The keys of one row have the same name.
const YAML_KEYS: [&[&str]; 5] =
    [&["a"], &["b"], &["80", "\"80\""], &["443", "\"443\""], &["on", "\"on\""]];
const TOML_SCALARS: [&str; 13] = [
    "\"a\"",
    "\"yes\"",
    "1",
    "1.0",
    "true",
    "inf",
    "2020-01-01",
    "\"2020-01-01\"",
    "1979-05-27T07:32:00Z",
    "1979-05-27 07:32:00",
    "17:32:00",
    "\"17:32:00\"",
    "\"two\\nlines\"",
];
const TOML_KEYS: [&[&str]; 4] = [&["a"], &["b"], &["80"], &["\"c d\""]];

/// What a file means. It is written out without the library, so that it can judge the library.
#[derive(Clone, Debug, PartialEq)]
enum Model {
    Scalar(&'static str),
    List(Vec<Model>),
    /// In the order of the table of keys.
    Map(Vec<(&'static str, Model)>),
}

struct Vocabulary {
    scalars: &'static [&'static str],
    keys: &'static [&'static [&'static str]],
}

impl Vocabulary {
    fn value(&self, random: &mut Gen, depth: usize) -> Model {
        match u8::arbitrary(random) % if depth == 0 { 1 } else { 4 } {
            2 => Model::List(
                (0..u8::arbitrary(random) % 4).map(|_| self.value(random, depth - 1)).collect(),
            ),
            3 => self.map(random, depth),
            _ => Model::Scalar(random.choose(self.scalars).unwrap()),
        }
    }

    fn map(&self, random: &mut Gen, depth: usize) -> Model {
        let members = self.keys.iter().filter_map(|spellings| {
            let key = *random.choose(spellings).unwrap();
            bool::arbitrary(random).then(|| (key, self.value(random, depth - 1)))
        });
        Model::Map(members.collect())
    }
}

impl Model {
    fn inline(&self, sign: &str) -> String {
        match self {
            Self::Scalar(text) => (*text).into(),
            Self::List(items) => {
                format!(
                    "[{}]",
                    Vec::from_iter(items.iter().map(|item| item.inline(sign))).join(", ")
                )
            }
            Self::Map(members) => {
                let members =
                    members.iter().map(|(key, value)| format!("{key}{sign}{}", value.inline(sign)));
                format!("{{{}}}", Vec::from_iter(members).join(", "))
            }
        }
    }

    /// What follows a key or a dash, in a random style.
    fn yaml(&self, random: &mut Gen, indent: usize) -> String {
        let entries: Vec<(String, &Self)> = match self {
            Self::Scalar(_) => Vec::new(),
            Self::List(items) => items.iter().map(|item| ("-".into(), item)).collect(),
            Self::Map(members) => {
                members.iter().map(|(key, value)| (format!("{key}:"), value)).collect()
            }
        };
        if entries.is_empty() || u8::arbitrary(random) % 4 == 0 {
            return format!(" {}{}", self.inline(": "), random.choose(&["", " # c"]).unwrap());
        }
        let entry = |(start, value): &(String, &Self)| {
            let above = random.choose(&["", "", "\n", "\n# above"]).unwrap();
            format!("{above}\n{:indent$}{start}{}", "", value.yaml(random, indent + 2))
        };
        entries.iter().map(entry).collect()
    }

    /// The lines of the table at `path`, in a random style.
    fn toml(&self, random: &mut Gen, path: &str) -> String {
        let Self::Map(members) = self else { unreachable!("only a map is a table") };
        let (mut pairs, mut sections) = (String::new(), String::new());
        let is_map = |item: &Self| matches!(item, Self::Map(_));
        for (key, value) in members {
            let (header, inner) = (format!("{path}{key}"), format!("{path}{key}."));
            match (value, bool::arbitrary(random)) {
                (Self::Map(_), true) => {
                    sections += &format!("\n[{header}]\n{}", value.toml(random, &inner))
                }
                (Self::List(items), true) if !items.is_empty() && items.iter().all(is_map) => {
                    for item in items {
                        sections += &format!("\n[[{header}]]\n{}", item.toml(random, &inner));
                    }
                }
                _ => pairs += &format!("{key} = {} # c\n", value.inline(" = ")),
            }
        }
        pairs + &sections
    }

    /// Asserts that the value at `at` in `document` is this one.
    fn check(&self, document: &Document, at: &Pointer, context: &str) {
        let found = document.get(at).expect(context);
        let content = found.to_value_lossy().unwrap();
        match self {
            Self::Scalar(text) => {
                let wrapped = match document.format() {
                    Format::Toml => format!("k = {text}"),
                    _ => format!("k: {text}"),
                };
                let expected = Document::parse(&wrapped, document.format()).unwrap();
                let expected = expected.get(&(Pointer::root() / "k")).unwrap();
                assert_eq!(
                    found.to_text().unwrap(),
                    expected.to_text().unwrap(),
                    "{at}: {context}"
                );
            }
            Self::List(items) => {
                assert_eq!(content.as_array().map(Vec::len), Some(items.len()), "{at}: {context}");
                for (index, item) in items.iter().enumerate() {
                    item.check(document, &(at.clone() / index), context);
                }
            }
            Self::Map(members) => {
                let count = content.as_object().map(|object| object.len());
                assert_eq!(count, Some(members.len()), "{at}: {context}");
                let printed = found.to_text().unwrap();
                for (key, value) in members {
                    let has_key = printed.lines().any(|line| line.starts_with(&format!("{key}:")));
                    assert!(has_key || document.format() == Format::Toml, "{at} {key}: {context}");
                    value.check(document, &(at.clone() / key.trim_matches('"')), context);
                }
            }
        }
    }
}

fn check_round_trips(
    format: Format,
    vocabulary: &Vocabulary,
    write: fn(&Model, &mut Gen) -> String,
) {
    for seed in 0..CASES {
        let random = &mut Gen::from_size_and_seed(100, seed);
        let models = [(); 2].map(|()| vocabulary.map(random, 3));
        let [old, new] = models.each_ref().map(|model| write(model, random));
        let options = DiffOptions::new()
            .detect_moves(bool::arbitrary(random))
            .guard(bool::arbitrary(random))
            .smallest(bool::arbitrary(random));
        let [mut document, target] =
            [&old, &new].map(|text| Document::parse(text, format).expect(text));
        let printed = document.diff(&target, &options).unwrap().to_text().unwrap();

        let context = format!("seed {seed}\n{old}\n-- to\n{new}\n-- by\n{printed}");
        document.apply(&Document::parse(&printed, Format::Yaml).unwrap()).expect(&context);
        let text = document.to_text().expect(&context);
        let patched = Document::parse(&text, format).unwrap();
        models[1].check(&patched, &Pointer::root(), &format!("{context}-- gave\n{text}"));
    }
}

#[test]
fn a_printed_diff_turns_one_yaml_file_into_the_other() {
    let vocabulary = Vocabulary { scalars: &YAML_SCALARS, keys: &YAML_KEYS };
    check_round_trips(Format::Yaml, &vocabulary, |model, random| model.yaml(random, 0) + "\n");
}

#[test]
fn a_printed_diff_turns_one_toml_file_into_the_other() {
    let vocabulary = Vocabulary { scalars: &TOML_SCALARS, keys: &TOML_KEYS };
    check_round_trips(Format::Toml, &vocabulary, |model, random| model.toml(random, ""));
}

#[test]
fn no_text_panics_and_what_is_written_reads_back() {
    const FRAGMENTS: [&str; 44] = [
        "a",
        "b",
        "é",
        "1",
        ": ",
        ":",
        "- ",
        "? ",
        "\n",
        "\n",
        "\n  ",
        "\r\n",
        "\r",
        " ",
        "\t",
        "[",
        "]",
        "{",
        "}",
        ",",
        "&x ",
        "*x",
        "<<: ",
        "!t ",
        "|",
        ">+",
        "# c",
        "---",
        "\n---\n",
        "\n...\n",
        "\"",
        "'",
        "\\",
        " = ",
        ".",
        "\u{feff}",
        "%YAML 1.2\n",
        "a: ",
        "\nb: ",
        "\n- ",
        "a = 1\n",
        "[b]\n",
        "\0",
        "/*",
    ];
    let mut written = 0;
    let cases = 40 * CASES;
    for seed in 0..cases {
        let random = &mut Gen::from_size_and_seed(100, seed);
        let text: String =
            (0..u8::arbitrary(random) % 12).map(|_| *random.choose(&FRAGMENTS).unwrap()).collect();
        let format =
            *random.choose(&[Format::Yaml, Format::Yaml, Format::Toml, Format::Json]).unwrap();
        let options = ParseOptions::new().all_documents(u8::arbitrary(random) % 3 == 0);
        let Ok(mut document) = Document::parse_with(&text, format, &options) else { continue };
        let mut pointer =
            || *random.choose(&["", "/a", "/b", "/0", "/1", "/-", "/0/a", "/a/0"]).unwrap();
        let (from, path) = (pointer(), pointer());
        let op = random.choose(&["add", "remove", "replace", "move", "copy"]).unwrap();
        let value = random.choose(&[json!(1), json!("x\ny\n"), json!({"k": [1]})]).unwrap().clone();
        let change =
            crate::support::patch(json!([{"op": op, "from": from, "path": path, "value": value}]));
        let lenient =
            ChangeOptions::new().create_parents(true).follow_aliases(bool::arbitrary(random));

        let outcome = std::panic::catch_unwind(move || {
            let _ = (document.apply_with(&change, &lenient), document.to_yaml());
            let new = document.to_text().ok()?;
            Some((new, document.to_value_lossy().unwrap()))
        });
        let context = format!("seed {seed}: {op} {from} {path} in {text:?}");
        if let Some((new, expected)) = outcome.expect(&context) {
            let read = Document::parse_with(new, format, &options).expect(&context);
            assert_eq!(read.to_value_lossy().unwrap(), expected, "{context}");
            written += 1;
        }
    }
    assert!(written > cases / 10, "{written}");
}
