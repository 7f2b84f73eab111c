//! The body of an HTTP `PATCH` handler: one call checks the policy and patches the account in place.
//! `examples/service` serves it with axum.
//!
//! `cargo run --example patch_handler --features derive`

use serde::{Deserialize, Serialize};
use typed_json_pointer::{ErrorClass, Fields, Patch, Policy, path};

pub const JSON_PATCH: &str = "application/json-patch+json";
pub const MERGE_PATCH: &str = "application/merge-patch+json";

#[derive(Debug, Serialize, Deserialize, Fields)]
#[serde(rename_all = "camelCase")]
pub struct Account {
    pub id: u64,
    pub display_name: String,
    pub newsletter: bool,
    /// serde never writes it, so no patch can name it, and none changes it.
    #[serde(skip_serializing)]
    pub password_hash: String,
    pub devices: Vec<Device>,
}

#[derive(Debug, Serialize, Deserialize, Fields)]
pub struct Device {
    pub name: String,
    pub key: String,
}

pub fn policy() -> Policy {
    Policy::new().read_only(path!(Account, id)).hidden(path!(Account, devices[*].key))
}

/// Patches `account`, or leaves it as it is and returns an HTTP status with a message for the client.
pub fn handle(
    policy: &Policy,
    account: &mut Account,
    media_type: &str,
    body: &str,
) -> Result<(), (u16, String)> {
    let malformed = |error| (ErrorClass::from(&error).http_status(), format!("{error}"));
    let outcome = match media_type {
        JSON_PATCH => policy.apply(&body.parse::<Patch>().map_err(malformed)?, account),
        MERGE_PATCH => policy.apply_merge(&serde_json::from_str(body).map_err(malformed)?, account),
        _ => return Err((415, format!("send {JSON_PATCH} or {MERGE_PATCH}"))),
    };
    outcome.map_err(|error| (error.class().http_status(), error.to_string()))
}

pub fn sample_account() -> Account {
    Account {
        id: 7,
        display_name: "Ada".into(),
        newsletter: false,
        password_hash: "$argon2id$v=19$…".into(),
        devices: vec![Device { name: "phone".into(), key: "secret".into() }],
    }
}

fn main() {
    let (policy, mut account) = (policy(), sample_account());
    for (expected, media_type, body) in [
        (204, JSON_PATCH, r#"[{"op": "replace", "path": "/devices/0/name", "value": "tablet"}]"#),
        (204, MERGE_PATCH, r#"{"id": 7, "newsletter": true}"#),
        (400, JSON_PATCH, r#"[{"op": "rename", "path": "/displayName"}]"#),
        (403, MERGE_PATCH, r#"{"id": 8}"#),
        (403, JSON_PATCH, r#"[{"op": "copy", "from": "/devices/0/key", "path": "/displayName"}]"#),
        (409, JSON_PATCH, r#"[{"op": "test", "path": "/displayName", "value": "Alan"}]"#),
        (422, MERGE_PATCH, r#"{"passwordHash": "mine"}"#),
        (422, JSON_PATCH, r#"[{"op": "replace", "path": "/newsletter", "value": "true"}]"#),
    ] {
        let (status, message) = handle(&policy, &mut account, media_type, body)
            .err()
            .unwrap_or((204, "patched".into()));
        println!("{status} {message}");
        assert_eq!(status, expected);
    }
    assert_eq!(account.password_hash, sample_account().password_hash);
    println!("{account:#?}");
}
