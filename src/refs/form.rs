//! Whether a reference asks for a document or for a file's text.

use super::role::Role;
use super::uri;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Form {
    Document,
    /// A document if the file reads as one, and otherwise its text.
    Either,
    Text,
}

impl Form {
    /// What a reference in `role` asks of `uri`, when it has no fragment.
    pub fn of(role: Role, uri: &str) -> Self {
        let extension = uri::file_name(uri).1.map(str::to_ascii_lowercase);
        // A flaw in one of these is an error, not a reason to take it for text.
        let is_data = |extension: &str| {
            extension.contains("json") || matches!(extension, "yaml" | "yml" | "avsc")
        };
        match (role, extension) {
            (Role::Code, Some(extension)) if is_data(&extension) => Self::Either,
            (_, Some(extension)) if is_data(&extension) => Self::Document,
            (Role::Text | Role::Code, Some(_)) => Self::Text,
            (_, Some(extension)) if extension == "toml" => Self::Document,
            (Role::Text | Role::Code, None)
            | (Role::Unknown | Role::Literal | Role::Example, Some(_)) => Self::Either,
            _ => Self::Document,
        }
    }
}
