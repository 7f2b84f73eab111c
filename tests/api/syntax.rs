use typed_json_pointer::AnyPointer;
use typed_json_pointer::syntax::{self, GRAMMAR, Rule};

use crate::generate::{Seed, check};

#[test]
fn accepts_just_what_the_fast_parser_accepts() {
    fn property(mut seed: Seed) {
        let text: String = (0..seed.below(30))
            .map(|_| seed.pick(&["/", "/", "/", "~", "~0", "0", "1", "-", "é", "\0"]))
            .collect();
        let parse = syntax::parse(&text);
        match text.parse::<AnyPointer>() {
            Ok(pointer) => {
                let nodes = parse.tree().unwrap().children();
                assert!(nodes.iter().all(|node| &text[node.span()] == node.text()));
                let tokens = nodes
                    .iter()
                    .filter(|node| node.rule() == Rule::ReferenceToken)
                    .map(|node| node.text());
                assert!(tokens.eq(pointer.tokens().map(|token| token.to_string())));
            }
            Err(error) => assert_eq!(
                parse.failure().unwrap().offset(),
                error.offset() + usize::from(error.offset() > 0)
            ),
        }
    }
    check(5000, property as fn(_));
}

#[test]
fn xml_keeps_text_as_text() {
    assert_eq!(
        syntax::parse("/<&>\n\0~1").tree().unwrap().to_xml(),
        concat!(
            r#"<json-pointer start="0" end="8"><slash start="0" end="1">/</slash><reference-token start="1" end="8">"#,
            r#"<unescaped start="1" end="6">&lt;&amp;&gt;&#10;<char code="0"/></unescaped>"#,
            r#"<escaped start="6" end="8">~1</escaped></reference-token></json-pointer>"#,
        )
    );
}

#[test]
fn counts_hits_of_the_grammars_rules() {
    let hits = syntax::parse("/foo/a~0b").hits();
    assert!(
        hits.keys().all(|rule| GRAMMAR.lines().any(|line| line.starts_with(&rule.to_string())))
    );
    assert_eq!(
        Vec::from_iter(hits),
        [
            (Rule::JsonPointer, 1),
            (Rule::Slash, 2),
            (Rule::ReferenceToken, 2),
            (Rule::Unescaped, 3),
            (Rule::Escaped, 1)
        ]
    );
}

#[test]
fn a_failure_has_a_trace_and_expectations() {
    let parse = syntax::parse("/~2");
    assert_eq!((parse.tree(), parse.failure().unwrap().expected()), (None, &["0", "1"][..]));
    assert!(parse.trace().iter().any(|attempt| attempt.to_string() == "escaped failed at 1"));
}
