//! `Document`. How each format is laid out is tested through the command, in `tests/cli/formats`.

#[cfg(all(feature = "yaml", feature = "toml_edit"))]
mod properties;
#[cfg(all(feature = "yaml", feature = "toml_edit"))]
mod trees;

use serde_json::json;
use typed_json_pointer::document::{
    ChangeOptions, Document, DocumentError, DocumentErrorKind, Format, ParseOptions, Position,
    decode,
};
use typed_json_pointer::{Limit, Limits, pointer};

use crate::support::patch;

#[test]
fn a_document_can_be_shared_between_threads() {
    fn is_send_and_sync<T: Send + Sync + 'static>() {}
    is_send_and_sync::<Document>();
    is_send_and_sync::<DocumentError>();
    is_send_and_sync::<ChangeOptions>();
}

#[test]
fn json_takes_one_change_after_another_and_a_failed_one_leaves_no_trace() {
    let long = "é".repeat(10_000);
    let text = |middle: &str| format!("\u{feff}{{\"a\": \"{long}\", {middle}, \"z\": \"{long}\"}}");
    let mut document = Document::parse(&text("\"n\": 1 /* c */"), Format::Jsonc).unwrap();
    document.set(pointer!("/n"), &json!([2])).unwrap();
    let failing = patch(json!([{"op": "remove", "path": "/a"}, {"op": "remove", "path": "/a"}]));
    let error = document.apply(&failing).unwrap_err();
    assert!(matches!(error.kind(), DocumentErrorKind::Patch(cause) if cause.index() == 1));
    document.set(pointer!("/n/-"), &json!(3)).unwrap();

    let mut written = Vec::new();
    document.write_to(&mut written).unwrap();
    assert!(written == text("\"n\": [2, 3] /* c */").as_bytes());
    assert!(written == document.to_text().unwrap().as_bytes());
}

#[test]
fn json_obeys_the_depth_limit() {
    let options = ParseOptions::new().limits(Limits::new().with(Limit::Depth, 2));
    let error = Document::parse_with("[[[]]]", Format::Json, &options).unwrap_err();
    assert!(matches!(error.kind(), DocumentErrorKind::Limit(limit) if limit.max() == 2));
    let mut document = Document::parse_with("[[1]]", Format::Json, &options).unwrap();
    assert!(document.set(pointer!("/0/0"), &json!([])).is_err());
}

#[test]
fn bytes_in_another_encoding_are_refused_with_their_position() {
    for (bytes, line, column) in [(&b"[\n\"caf\xe9\"]"[..], 2, 5), (b"\xff\xfe[\0\0\xd8]\0", 1, 2)]
    {
        let error = decode(bytes.into()).unwrap_err();
        assert_eq!(error.position(), Some(Position { line, column }));
    }
}

#[test]
fn a_byte_order_mark_survives_from_bytes_to_bytes() {
    let text = decode(b"\xef\xbb\xbf[1]".into()).unwrap();
    let mut document = Document::parse(&text, Format::Json).unwrap();
    document.set(pointer!("/0"), &json!(2)).unwrap();
    assert_eq!(document.to_text().unwrap().as_bytes(), b"\xef\xbb\xbf[2]");
}

#[cfg(not(feature = "yaml"))]
#[test]
fn a_missing_feature_is_named() {
    let error = Document::parse("a: 1", Format::Yaml).unwrap_err();
    assert!(matches!(error.kind(), DocumentErrorKind::MissingFeature("yaml")));
}
