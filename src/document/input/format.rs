//! Which format a file has.

use std::path::Path;

/// The language that a [`Document`](crate::document::Document) is written in.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Format {
    /// JSON (RFC 8259).
    Json,
    /// JSON with comments and trailing commas.
    Jsonc,
    /// YAML 1.2. It needs the feature `yaml`.
    Yaml,
    /// TOML. It needs the feature `toml_edit`.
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
    /// Tells the format by a file's name, as editors do. An unknown name is JSON.
    ///
    /// ```
    /// use typed_json_pointer::document::Format;
    ///
    /// assert_eq!(Format::from_path("values.yml"), Format::Yaml);
    /// assert_eq!(Format::from_path("tsconfig.json"), Format::Jsonc);
    /// ```
    pub fn from_path(path: impl AsRef<Path>) -> Self {
        let path = path.as_ref();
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
