//! Which format a file has.

use std::borrow::Cow;
use std::path::Path;

use clap::ValueEnum;
use typed_json_pointer::text::blank_comments;

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
pub enum Format {
    Json,
    Jsonc,
    Yaml,
    Toml,
}

/// Files whose own tools allow comments, as `name.json`, `name.more.json` and the like.
const COMMENTED_PREFIXES: [&str; 2] = ["tsconfig", "jsconfig"];
const COMMENTED_NAMES: [&str; 19] = [
    ".babelrc",
    ".babelrc.json",
    ".devcontainer.json",
    ".eslintrc",
    ".eslintrc.json",
    ".hintrc",
    ".jscsrc",
    ".jshintrc",
    ".swcrc",
    "api-extractor.json",
    "babel.config.json",
    "bun.lock",
    "deno.json",
    "devcontainer.json",
    "language-configuration.json",
    "tsdoc.json",
    "tslint.json",
    "turbo.json",
    "typedoc.json",
];
const COMMENTED_FOLDERS: [&str; 3] = [".vscode", ".devcontainer", ".zed"];

impl Format {
    /// `text` as plain JSON, with everything where it was.
    pub fn plain_json(self, text: &str) -> Cow<'_, str> {
        if self == Self::Jsonc { blank_comments(text) } else { text.into() }
    }

    /// As editors tell: by the name, and JSON unless that says otherwise.
    pub fn of(path: &Path) -> Self {
        let lowercase = |name: Option<&std::ffi::OsStr>| {
            name.unwrap_or_default().to_string_lossy().to_ascii_lowercase()
        };
        let name = lowercase(path.file_name());
        let is_in_commented_folder = || {
            let path = std::path::absolute(path).unwrap_or_default();
            COMMENTED_FOLDERS.contains(&&*lowercase(path.parent().and_then(Path::file_name)))
        };
        match &*lowercase(path.extension()) {
            "yaml" | "yml" => Self::Yaml,
            "toml" => Self::Toml,
            "jsonc" | "code-workspace" | "code-snippets" => Self::Jsonc,
            _ if COMMENTED_NAMES.contains(&&*name) => Self::Jsonc,
            "json" if COMMENTED_PREFIXES.iter().any(|start| name.starts_with(start)) => Self::Jsonc,
            "json" if is_in_commented_folder() => Self::Jsonc,
            _ => Self::Json,
        }
    }
}
