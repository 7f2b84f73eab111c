//! A mutating admission webhook, from a sample review to its response. It needs no cluster.
//!
//! `cargo run --manifest-path examples/webhook/Cargo.toml`

use std::error::Error;

use k8s_openapi::api::core::v1::{Container, Pod};
use kube_core::admission::{AdmissionRequest, AdmissionResponse, AdmissionReview};
use serde_json::{Value, json};
use typed_json_pointer::{Patch, try_path};

const MIRROR: &str = "mirror.example/";

fn mutate(pod: &Pod) -> Result<Patch, Box<dyn Error>> {
    let mut patch = Patch::builder_for::<Pod>();
    patch.add(try_path!(Pod, metadata.labels?["example.com/injected"])?, "true");
    for (i, container) in pod.spec.iter().flat_map(|spec| &spec.containers).enumerate() {
        if let Some(image) = container.image.as_ref().filter(|image| !image.starts_with(MIRROR)) {
            patch.replace(try_path!(Pod, spec?.containers[i].image?)?, format!("{MIRROR}{image}"));
        }
    }
    let image = Some(format!("{MIRROR}proxy:1"));
    let sidecar = Container { name: "proxy".into(), image, ..Container::default() };
    patch.add(try_path!(Pod, spec?.containers[-])?, sidecar);
    // This pod has no labels, so an empty map is added first.
    Ok(patch.build_against(pod)?)
}

fn main() -> Result<(), Box<dyn Error>> {
    let body = include_str!("../review.json");
    let request: AdmissionRequest<Pod> =
        serde_json::from_str::<AdmissionReview<Pod>>(body)?.try_into()?;
    let patch = mutate(request.object.as_ref().ok_or("the request has no pod")?)?;
    let response = AdmissionResponse::from(&request).with_patch(patch.convert()?)?;
    eprintln!("{patch:#}");
    println!("{}", serde_json::to_string(&response.into_review())?);

    // What the API server does with the patch.
    let mut pod = serde_json::from_str::<Value>(body)?["request"]["object"].take();
    patch.apply(&mut pod)?;
    assert_eq!(pod["metadata"]["labels"], json!({"example.com/injected": "true"}));
    assert_eq!(pod["spec"]["containers"][1]["image"], "mirror.example/redis:7");
    assert_eq!(pod["spec"]["containers"][2]["name"], "proxy");
    Ok(())
}
