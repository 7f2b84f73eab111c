//! The body of an HTTP `PATCH` handler: a policy, a typed apply, and a status for each failure.
//!
//! `cargo run --example patch_handler --features derive`

use serde::{Deserialize, Serialize};
use typed_json_pointer::{ErrorClass, Fields, Patch, Policy, TypedError, path};

#[derive(Debug, Serialize, Deserialize, Fields)]
#[serde(rename_all = "camelCase")]
struct Account {
    id: u64,
    display_name: String,
    newsletter: bool,
    devices: Vec<Device>,
}

#[derive(Debug, Serialize, Deserialize, Fields)]
struct Device {
    name: String,
    key: String,
}

fn handle(policy: &Policy, account: &Account, body: &str) -> Result<Account, (ErrorClass, String)> {
    let patch =
        body.parse::<Patch>().map_err(|error| (ErrorClass::from(&error), error.to_string()))?;
    policy.check(&patch).map_err(|error| (error.class(), error.to_string()))?;
    let refusal = |error: TypedError| (error.class(), error.redacted().to_string());
    let patched = patch.apply_as(account).map_err(refusal)?;
    policy.check_result(account, &patched).map_err(refusal)?;
    Ok(patched)
}

fn main() {
    let policy = Policy::new().read_only(path!(Account, id)).hidden(path!(Account, devices[*].key));
    let devices = vec![Device { name: "phone".into(), key: "secret".into() }];
    let account = Account { id: 7, display_name: "Ada".into(), newsletter: false, devices };

    for (expected, body) in [
        (200, r#"[{"op": "replace", "path": "/devices/0/name", "value": "tablet"}]"#),
        (400, r#"[{"op": "rename", "path": "/displayName"}]"#),
        (403, r#"[{"op": "replace", "path": "", "value": {}}]"#),
        (403, r#"[{"op": "copy", "from": "/devices/0/key", "path": "/displayName"}]"#),
        (409, r#"[{"op": "test", "path": "/displayName", "value": "Alan"}]"#),
        (422, r#"[{"op": "add", "path": "/display_name", "value": "Alan"}]"#),
        (422, r#"[{"op": "replace", "path": "/newsletter", "value": "true"}]"#),
    ] {
        let (status, message) = match handle(&policy, &account, body) {
            Ok(account) => (200, format!("the device is now a {}", account.devices[0].name)),
            Err((class, message)) => (class.http_status(), message),
        };
        println!("{status} {message}");
        assert_eq!(status, expected);
    }
}
