//! Bundling and checking real schemas, as a ratio to a peer in the same run.
//!
//! It uses only what the crate has had from its first release, so that it can time that too.

use std::hint::black_box;
use std::time::{Duration, Instant};

use serde_json::Value;
use typed_json_pointer::AnyPointer;
use typed_json_pointer::refs::Registry;
use typed_json_pointer_validator::{read, shared};

const BASE: &str = "https://example.com/";

/// Prints the median times. The two take turns, so that noise hits both alike.
fn race(job: &str, peer: &str, works: [&dyn Fn(); 2]) {
    let (start, mut times) = (Instant::now(), [Vec::new(), Vec::new()]);
    while start.elapsed() < Duration::from_secs(3) {
        for (work, times) in works.iter().zip(&mut times) {
            // Once untimed, so that each finds its own data in the cache.
            work();
            let start = Instant::now();
            work();
            times.push(start.elapsed());
        }
    }
    let [ours, theirs] = times.map(|mut times| {
        times.sort();
        times[times.len() / 2].as_secs_f64() * 1e3
    });
    println!("{job:<36}{ours:7.2} ms {:6.2}× {peer} ({theirs:.2} ms)", theirs / ours);
}

/// One file for each definition, and last the root.
fn split(mut root: Value) -> Vec<(String, Value)> {
    fn redirect(value: &mut Value, names: &[String]) {
        if let Some(Value::String(reference)) = value.get_mut("$ref") {
            let pointer = AnyPointer::from_uri_fragment(reference).unwrap().into_member();
            let name = pointer.last().unwrap();
            let number = names.iter().position(|known| known == name.name()).unwrap();
            *reference = format!("d{number}.json");
        }
        match value {
            Value::Array(elements) => elements.iter_mut().for_each(|child| redirect(child, names)),
            Value::Object(members) => members.values_mut().for_each(|child| redirect(child, names)),
            _ => {}
        }
    }
    let names: Vec<_> = root["definitions"].as_object().unwrap().keys().cloned().collect();
    redirect(&mut root, &names);
    let mut definitions = root.as_object_mut().unwrap().remove("definitions").unwrap();
    let file = |(number, name): (usize, &String)| {
        let mut file = definitions[name].take();
        file["$schema"] = root["$schema"].clone();
        (format!("{BASE}d{number}.json"), file)
    };
    let mut files: Vec<_> = names.iter().enumerate().map(file).collect();
    files.push((format!("{BASE}root.json"), root));
    files
}

/// From parsed files to a bundle in memory.
fn bundling() {
    let files = split(read(&shared("corpus/vega-lite-schema.json")));
    let ((uri, root), parts) = files.split_last().unwrap();
    let ours = || {
        let mut registry = Registry::new();
        files.iter().for_each(|(uri, file)| registry.insert_borrowed(uri, file).unwrap());
        registry.bundle(uri).unwrap().to_value()
    };
    let theirs = || {
        let parts = parts.iter().map(|(uri, file)| (uri, file));
        let registry = jsonschema::Registry::new().extend(parts).unwrap().prepare().unwrap();
        jsonschema::options().with_registry(&registry).with_base_uri(uri).bundle(root).unwrap()
    };
    let count = |bundle: Value| bundle["definitions"].as_object().unwrap().len();
    assert_eq!(count(ours()), count(theirs()));
    let job = format!("bundle, Vega-Lite in {} files", files.len());
    race(&job, "jsonschema::bundle", [&|| drop(black_box(ours())), &|| drop(black_box(theirs()))]);
}

/// From a parsed file to the report.
fn checking(name: &str, file: &str) {
    let text = std::fs::read_to_string(shared(file)).unwrap();
    let doc: Value = text.parse().unwrap();
    let ours = || {
        let mut registry = Registry::new();
        registry.insert_borrowed("doc", &doc).unwrap();
        assert!(registry.check("doc").unwrap().broken().is_empty());
    };
    let parse = || drop(black_box(text.parse::<Value>()));
    race(&format!("check, {name}"), "parsing it", [&ours, &parse]);
}

fn main() {
    println!("Our time, and the peer's time over ours");
    bundling();
    checking("Kubernetes", "corpus/kubernetes-swagger.json");
    checking("Vega-Lite", "corpus/vega-lite-schema.json");
}
