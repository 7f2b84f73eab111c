//! An operator's usual jobs on a custom resource, each as a JSON Patch.
//!
//! An operator reads objects from a cache, so its copy may be stale. Every patch here is guarded: it
//! fails if an element has moved or a parent has appeared since, and the operator then tries again.
//!
//! `cargo test --manifest-path examples/webhook/Cargo.toml` applies the patches with `kubectl`.

use std::error::Error;

use k8s_openapi::api::core::v1::{Container, EnvVar};
use k8s_openapi::apimachinery::pkg::apis::meta::v1::Condition;
use kube_derive::CustomResource;
use serde::{Deserialize, Serialize};
use typed_json_pointer::{BuildOptions, Fields, Patch, TypedPatchBuilder, path, try_path};

pub const FINALIZER: &str = "example.com/cleanup";

/// `kube` generates the struct `Shop` around this, and `derive = "Fields"` lets a path start there.
#[derive(Clone, Debug, Serialize, Deserialize, Fields, CustomResource)]
#[kube(group = "example.com", version = "v1", kind = "Shop", namespaced)]
#[kube(status = "ShopStatus", derive = "Fields")]
// These two only keep this package's dependencies few.
#[kube(schema = "disabled", crates(kube_core = "::kube_core"))]
pub struct ShopSpec {
    pub containers: Vec<Container>,
}

#[derive(Clone, Debug, Serialize, Deserialize, Fields)]
pub struct ShopStatus {
    #[serde(skip_serializing_if = "Option::is_none")]
    pub conditions: Option<Vec<Condition>>,
}

type Result<T> = std::result::Result<T, Box<dyn Error>>;

fn guarded(edit: &mut TypedPatchBuilder<Shop>, cached: &Shop) -> Result<Patch> {
    Ok(edit.build_against_with(cached, &BuildOptions::new().guard_parents(true))?)
}

/// `add` at a selector appends only if there is no match, so the finalizer is not added twice.
pub fn add_finalizer(cached: &Shop) -> Result<Patch> {
    let finalizer = try_path!(Shop, metadata.finalizers?[. == FINALIZER])?;
    guarded(Patch::builder_for().add(finalizer, FINALIZER), cached)
}

pub fn remove_finalizer(cached: &Shop) -> Result<Patch> {
    let finalizer = try_path!(Shop, metadata.finalizers?[. == FINALIZER])?;
    guarded(Patch::builder_for().remove(finalizer), cached)
}

/// Replaces the condition of the same type, or appends this one.
pub fn set_condition(cached: &Shop, condition: &Condition) -> Result<Patch> {
    let same_type = try_path!(Shop, status?.conditions?[.type_ == condition.type_])?;
    guarded(Patch::builder_for().add(same_type, condition), cached)
}

pub fn set_image(cached: &Shop, container: &str, image: &str) -> Result<Patch> {
    let place = try_path!(Shop, spec.containers[.name == container].image?)?;
    guarded(Patch::builder_for().add(place, image), cached)
}

pub fn set_variable(cached: &Shop, container: &str, name: &str, value: &str) -> Result<Patch> {
    // `Container` is from another crate, so the steps inside it need `try_path!`.
    let place = path!(Shop, spec.containers)
        .join(try_path!(Vec<Container>, [.name == container].env?[.name == name])?);
    let variable = EnvVar { name: name.into(), value: Some(value.into()), value_from: None };
    guarded(Patch::builder_for().add(place, variable), cached)
}
