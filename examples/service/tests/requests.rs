//! Starts the service on a free loopback port, and sends it requests.

use std::io::{Read, Write};
use std::net::{SocketAddr, TcpListener, TcpStream};
use std::sync::{Arc, Mutex};

use serde_json::{Value, json};
use service::Store;
use service::handler::{JSON_PATCH, MERGE_PATCH, sample_account};

struct Server {
    address: SocketAddr,
    store: Store,
}

impl Server {
    fn start() -> Self {
        let listener = TcpListener::bind("127.0.0.1:0").unwrap();
        listener.set_nonblocking(true).unwrap();
        let server = Self {
            address: listener.local_addr().unwrap(),
            store: Arc::new(Mutex::new(sample_account())),
        };
        let router = service::router(server.store.clone());
        std::thread::spawn(|| {
            let runtime =
                tokio::runtime::Builder::new_current_thread().enable_all().build().unwrap();
            runtime.block_on(async {
                axum::serve(tokio::net::TcpListener::from_std(listener)?, router).await
            })
        });
        server
    }

    /// The status and the whole response.
    fn patch(&self, content_type: &str, body: Value) -> (u16, String) {
        let (mut stream, body) = (TcpStream::connect(self.address).unwrap(), body.to_string());
        let headers = format!(
            "Host: localhost\r\nConnection: close\r\nContent-Type: {content_type}\r\nContent-Length: {}",
            body.len()
        );
        write!(stream, "PATCH /account HTTP/1.1\r\n{headers}\r\n\r\n{body}").unwrap();
        let mut response = String::new();
        stream.read_to_string(&mut response).unwrap();
        (response.split(' ').nth(1).unwrap().parse().unwrap(), response)
    }

    fn account(&self) -> String {
        format!("{:?}", self.store.lock().unwrap())
    }
}

#[test]
fn both_media_types_change_only_what_they_name() {
    let server = Server::start();
    let rename = json!([{"op": "replace", "path": "/devices/0/name", "value": "tablet"}]);
    assert_eq!(server.patch(JSON_PATCH, json!([])).0, 204);
    assert_eq!(server.patch(JSON_PATCH, rename).0, 204);
    assert_eq!(
        server
            .patch(&format!("{MERGE_PATCH}; charset=utf-8"), json!({"id": 7, "newsletter": true}))
            .0,
        204
    );

    let mut expected = sample_account();
    (expected.devices[0].name, expected.newsletter) = ("tablet".into(), true);
    assert_eq!(server.account(), format!("{expected:?}"));
}

#[test]
fn a_refusal_has_its_status_changes_nothing_and_reveals_nothing() {
    let server = Server::start();
    let after_a_write =
        |operation| json!([{"op": "add", "path": "/newsletter", "value": true}, operation]);
    let doubling = vec![json!({"op": "copy", "from": "/x", "path": "/x/-"}); 60];
    let bomb = Value::from_iter(
        [json!({"op": "add", "path": "/x", "value": ["x".repeat(100_000)]})]
            .into_iter()
            .chain(doubling),
    );
    for (expected, media_type, body) in [
        (400, JSON_PATCH, json!({"newsletter": true})),
        (403, MERGE_PATCH, json!({"newsletter": true, "id": 8})),
        (
            403,
            JSON_PATCH,
            after_a_write(json!({"op": "test", "path": "/devices/0/key", "value": "secret"})),
        ),
        (
            409,
            JSON_PATCH,
            after_a_write(json!({"op": "test", "path": "/displayName", "value": "Alan"})),
        ),
        (413, JSON_PATCH, bomb),
        (415, "application/json", json!({"newsletter": true})),
        (422, MERGE_PATCH, json!({"newsletter": true, "passwordHash": "mine"})),
        (
            422,
            JSON_PATCH,
            after_a_write(json!({"op": "copy", "from": "/passwordHash", "path": "/displayName"})),
        ),
    ] {
        let (status, response) = server.patch(media_type, body);
        assert_eq!(status, expected, "{response}");
        assert!(!response.contains("secret") && !response.contains("argon2"), "{response}");
        assert_eq!(server.account(), format!("{:?}", sample_account()));
    }
}
