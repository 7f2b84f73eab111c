use allocation_counter::measure;
use serde_json::json;
use typed_json_pointer::{Patch, pointer, token};

#[test]
fn reading_allocates_nothing_without_an_escape() {
    let doc = json!({"users": [{"name": "Ada"}]});
    let used = measure(|| {
        assert_eq!(pointer!("/users/0/name").get(&doc).unwrap(), "Ada");
        assert_eq!(pointer!("/users/7").find(&doc), None);
        assert_eq!(pointer!("/users/0").tokens().rev().count(), 2);
        assert_eq!(token::escape("plain"), token::unescape("plain").unwrap());
        assert_eq!(token::unescape_lenient("a~2"), "a~2");
    });
    assert_eq!(used.count_total, 0);
}

#[test]
fn an_owned_patch_clones_neither_its_values_nor_the_document() {
    let large = "x".repeat(100_000);
    let mut doc = json!({"kept": large, "old": large});
    let patch = Patch::builder()
        .replace(pointer!("/old"), json!([large]))
        .move_to(pointer!("/kept"), pointer!("/old/-"))
        .test(pointer!("/old/0"), large)
        .build();
    let used = measure(|| patch.apply_owned(&mut doc).unwrap());
    assert!(used.bytes_total < 10_000, "{used:?}");
}

#[test]
fn looking_up_text_allocates_nothing() {
    let (doc, mut found) = (serde_json::json!({"a/é": [{"~1": 1}]}), Vec::with_capacity(3));
    let used = allocation_counter::measure(|| {
        found.extend(
            ["/a~1é/0/~01", "/a~1é/1", "/a~2"]
                .map(|text| typed_json_pointer::lookup(text, &doc).ok()),
        );
    });
    assert_eq!((used.count_total, found), (0, vec![Some(Some(&1.into())), Some(None), None]));
}
