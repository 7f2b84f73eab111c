use typed_json_pointer::token::{self, escape, unescape, unescape_lenient};
use typed_json_pointer::{ParseErrorKind, Token};

use crate::generate::check;

#[test]
fn escaping_goes_both_ways() {
    for (name, escaped) in [
        ("", ""),
        ("plain", "plain"),
        ("user@domain.com", "user@domain.com"),
        ("a/b", "a~1b"),
        ("c~d", "c~0d"),
        ("~1", "~01"),
        ("~/~/", "~0~1~0~1"),
        ("backup~2023", "backup~02023"),
        ("path/to~key é", "path~1to~0key é"),
    ] {
        assert_eq!(escape(name), escaped);
        assert_eq!(unescape(escaped).unwrap(), name);
        assert_eq!(unescape_lenient(escaped), name);
        assert_eq!(Token::from(name).to_string(), escaped);
    }
}

#[test]
fn a_bad_escape_is_an_error_or_stays() {
    for (text, offset, lenient) in [
        ("a~2", 1, "a~2"),
        ("~", 0, "~"),
        ("~~0", 0, "~~"),
        ("m~0v~2i~1v", 4, "m~v~2i/v"),
        ("~é", 0, "~é"),
    ] {
        let error = unescape(text).unwrap_err();
        assert_eq!((error.kind(), error.offset()), (ParseErrorKind::BadEscape, offset));
        assert_eq!(unescape_lenient(text), lenient);
    }
}

#[test]
fn any_name_survives_escaping() {
    check(
        500,
        (|name: String| {
            token::is_token(&escape(&name)) && unescape(&escape(&name)).unwrap() == name
        }) as fn(_) -> _,
    );
}

#[test]
fn validators() {
    assert!(token::is_pointer("") && token::is_pointer("/foo/-") && !token::is_pointer("foo"));
    assert!(token::is_token("") && !token::is_token("a/b") && !token::is_token("~"));
    assert!(
        token::is_array_dash("-") && token::is_array_location("-") && !token::is_array_index("-")
    );
    for index in ["0", "10", "99999999999999999999999"] {
        assert!(token::is_array_index(index) && token::is_array_location(index));
    }
    for other in ["", "00", "01", "+1", "-1", "1.0", "1e1", " 1", "١"] {
        assert!(!token::is_array_location(other), "{other}");
        assert_eq!(Token::from(other).index(), None);
    }
}

#[test]
fn an_index_never_wraps() {
    assert_eq!(Token::from(usize::MAX).index(), Some(usize::MAX));
    assert_eq!(Token::from((usize::MAX as u128 + 1).to_string()).index(), None);
}

#[test]
fn indices_sort_before_names_and_the_dash_last() {
    let sorted = ["0", "2", "10", "99999999999999999999999", "", "01", "a", "a/", "a0", "é", "-"];
    assert!(sorted.map(Token::from).is_sorted_by(|a, b| a < b));
}
