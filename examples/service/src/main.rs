//! `cargo run --manifest-path examples/service/Cargo.toml`, and then:
//!
//! ```sh
//! curl -i -X PATCH 127.0.0.1:3000/account -H 'Content-Type: application/merge-patch+json' -d '{"id": 8}'
//! ```

use std::sync::{Arc, Mutex};

#[tokio::main(flavor = "current_thread")]
async fn main() -> std::io::Result<()> {
    let store = Arc::new(Mutex::new(service::handler::sample_account()));
    let listener = tokio::net::TcpListener::bind("127.0.0.1:3000").await?;
    axum::serve(listener, service::router(store)).await
}
