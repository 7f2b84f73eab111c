//! `examples/patch_handler.rs` as an axum service, with one account at `/account`.

#[path = "../../patch_handler.rs"]
#[expect(dead_code, reason = "its `main` is that of the example")]
pub mod handler;

use std::sync::{Arc, Mutex, PoisonError};

use axum::extract::State;
use axum::http::{HeaderMap, StatusCode, header};
use axum::response::{IntoResponse, Response};
use axum::routing::patch;
use axum::{Json, Router};
use handler::{Account, JSON_PATCH, MERGE_PATCH};
use serde_json::json;
use typed_json_pointer::Policy;

/// Stands in for a database.
pub type Store = Arc<Mutex<Account>>;

pub fn router(store: Store) -> Router {
    Router::new()
        .route("/account", patch(patch_account))
        .with_state((Arc::new(handler::policy()), store))
}

/// axum refuses a body of over 2 MB by default, which bounds the costs that no `Limit` does.
async fn patch_account(
    State((policy, store)): State<(Arc<Policy>, Store)>,
    headers: HeaderMap,
    body: String,
) -> Response {
    let content_type = headers.get(header::CONTENT_TYPE).and_then(|value| value.to_str().ok());
    let media_type = content_type.and_then(|text| text.split(';').next()).unwrap_or_default();
    let mut account = store.lock().unwrap_or_else(PoisonError::into_inner);
    match handler::handle(&policy, &mut account, &media_type.trim().to_ascii_lowercase(), &body) {
        Ok(()) => StatusCode::NO_CONTENT.into_response(),
        Err((status, message)) => {
            let status = StatusCode::from_u16(status).unwrap_or(StatusCode::INTERNAL_SERVER_ERROR);
            // RFC 5789 asks for this header beside a 415.
            let accepted = [("accept-patch", format!("{JSON_PATCH}, {MERGE_PATCH}"))];
            (status, accepted, Json(json!({"error": message}))).into_response()
        }
    }
}
