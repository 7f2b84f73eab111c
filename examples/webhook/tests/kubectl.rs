//! Applies the operator's patches with `kubectl patch --local`, which uses the same JSON Patch library
//! as the API server and needs no cluster. Debian has `kubectl` in the package `kubernetes-client`.
//! Set `KUBECTL` to use another executable.

use std::io::Write;
use std::process::{Command, Stdio};

use k8s_openapi::apimachinery::pkg::apis::meta::v1::Condition;
use operator::{
    FINALIZER, Shop, add_finalizer, remove_finalizer, set_condition, set_image, set_variable,
};
use serde_json::{Value, from_value, json};
use typed_json_pointer::Patch;

/// The patched object, or the message with which `kubectl` rejects the patch.
fn kubectl(object: &Value, patch: &Patch) -> Result<Value, String> {
    let mut child = Command::new(std::env::var_os("KUBECTL").unwrap_or("kubectl".into()))
        .args(["patch", "--local", "--filename=-", "--type=json", "--output=json"])
        .arg(format!("--patch={patch}"))
        // The user's clusters and credentials stay unread.
        .env("KUBECONFIG", "/dev/null")
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .stderr(Stdio::piped())
        .spawn()
        .expect("kubectl must be installed");
    child.stdin.take().unwrap().write_all(object.to_string().as_bytes()).unwrap();
    let output = child.wait_with_output().unwrap();
    if output.status.success() {
        Ok(serde_json::from_slice(&output.stdout).unwrap())
    } else {
        Err(String::from_utf8_lossy(&output.stderr).into())
    }
}

fn assert_rejected(object: &Value, patch: &Patch) {
    let message = kubectl(object, patch).unwrap_err();
    assert!(message.to_lowercase().contains("test"), "not a failed test: {message}");
}

fn shop() -> Value {
    json!({
        "apiVersion": "example.com/v1",
        "kind": "Shop",
        "metadata": {"name": "shop", "namespace": "default"},
        "spec": {"containers": [{"name": "cache", "image": "redis:7"}, {"name": "app", "image": "app:1"}]},
    })
}

fn cached(object: &Value) -> Shop {
    from_value(object.clone()).unwrap()
}

fn with_finalizers(finalizers: &[&str]) -> Value {
    let mut object = shop();
    object["metadata"]["finalizers"] = json!(finalizers);
    object
}

#[test]
fn a_finalizer_is_added_once_and_removed() {
    let add = |object: Value| kubectl(&object, &add_finalizer(&cached(&object)).unwrap()).unwrap();
    assert_eq!(add(shop()), with_finalizers(&[FINALIZER]));
    assert_eq!(add(with_finalizers(&[FINALIZER])), with_finalizers(&[FINALIZER]));

    let both = add(with_finalizers(&["other"]));
    assert_eq!(both, with_finalizers(&["other", FINALIZER]));
    let patch = remove_finalizer(&cached(&both)).unwrap();
    assert_eq!(kubectl(&both, &patch).unwrap(), with_finalizers(&["other"]));
}

#[test]
fn another_controllers_finalizer_is_never_erased() {
    assert_rejected(&with_finalizers(&["other"]), &add_finalizer(&cached(&shop())).unwrap());

    let patch = remove_finalizer(&cached(&with_finalizers(&[FINALIZER]))).unwrap();
    assert_rejected(&with_finalizers(&["other", FINALIZER]), &patch);
}

#[test]
fn a_condition_is_set_by_its_type() {
    let condition = |kind: &str, status: &str| {
        json!({
            "type": kind,
            "status": status,
            "reason": "Checked",
            "message": "",
            "lastTransitionTime": "2024-01-01T00:00:00Z",
        })
    };
    let mut object = shop();
    for (kind, status) in [("Ready", "False"), ("Synced", "True"), ("Ready", "True")] {
        let condition: Condition = from_value(condition(kind, status)).unwrap();
        object = kubectl(&object, &set_condition(&cached(&object), &condition).unwrap()).unwrap();
    }
    let expected = [condition("Ready", "True"), condition("Synced", "True")];
    assert_eq!(object["status"], json!({"conditions": expected}));
}

#[test]
fn an_image_and_a_variable_are_set_by_name() {
    let mut object =
        kubectl(&shop(), &set_image(&cached(&shop()), "app", "app:2").unwrap()).unwrap();
    for (name, value) in [("MODE", "slow"), ("LOG", "info"), ("MODE", "fast")] {
        let patch = set_variable(&cached(&object), "app", name, value).unwrap();
        object = kubectl(&object, &patch).unwrap();
    }
    let env = json!([{"name": "MODE", "value": "fast"}, {"name": "LOG", "value": "info"}]);
    let expected = json!([{"name": "cache", "image": "redis:7"}, {"name": "app", "image": "app:2", "env": env}]);
    assert_eq!(object["spec"]["containers"], expected);
}

#[test]
fn a_container_that_has_moved_is_not_mistaken_for_another() {
    let mut reordered = shop();
    reordered["spec"]["containers"].as_array_mut().unwrap().reverse();
    assert_rejected(&reordered, &set_image(&cached(&shop()), "app", "app:2").unwrap());
}
