use serde_json::json;
use typed_json_pointer::{EditOptions, NodeKind, pointer};

use crate::generate::{Seed, check};

fn parse(text: &str) -> toml::Value {
    toml::from_str(text).unwrap()
}

#[test]
fn reads_and_edits() {
    let mut doc = parse("when = 2020-01-01\n[server]\nports = [80]");
    let error = pointer!("/when/year").get(&doc).unwrap_err();
    assert_eq!((error.tree_name(), error.found()), ("toml", Some(NodeKind::Other)));
    pointer!("/server/ports/-").add(&mut doc, 443.into()).unwrap();
    pointer!("/log/level")
        .set_with(&mut doc, "info".into(), &EditOptions::new().create_parents(true))
        .unwrap();
    assert!(pointer!("/server/ports/0").test(&doc, &80.0.into()));
    assert_eq!(doc, parse("when = 2020-01-01\nserver.ports = [80, 443]\nlog.level = 'info'"));
}

#[test]
fn edits_act_as_they_do_on_json() {
    fn property(mut seed: Seed) {
        let mut json = crate::support::parse(
            &seed.object(4, 3).to_string().replace("null", "0").replace(".", ""),
        );
        let mut toml: toml::Value = serde_json::from_value(json.clone()).unwrap();
        let (from, target, before) = (seed.existing(&json), seed.near(&json), format!("{toml:?}"));
        let outcomes = match seed.below(3) {
            0 => {
                [from.move_to(&mut json, &target).is_ok(), from.move_to(&mut toml, &target).is_ok()]
            }
            1 => {
                [from.copy_to(&mut json, &target).is_ok(), from.copy_to(&mut toml, &target).is_ok()]
            }
            _ => [target.remove(&mut json).is_ok(), target.remove(&mut toml).is_ok()],
        };
        assert_eq!((outcomes[0], json), (outcomes[1], json!(toml)));
        assert!(outcomes[1] || format!("{toml:?}") == before);
    }
    check(1000, property as fn(_));
}
