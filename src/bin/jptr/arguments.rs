//! Arguments that several commands take.

use clap::{Args, ValueEnum};
use typed_json_pointer::document::Format;
use typed_json_pointer::{AnyPointer, Limit, Limits, ParseError};

/// How to read a command's document. The format of its other inputs is told by their names.
#[derive(Args, Clone, Copy, Default)]
pub struct Reading {
    /// The document's format; jsonc allows comments [default: by its name, or else json]
    #[arg(long, global = true)]
    pub format: Option<FormatName>,
    /// Which document of a YAML file, from 0; empty ones do not count
    #[arg(long, global = true, value_name = "N")]
    pub document: Option<usize>,
    /// Read the documents of a YAML file, or the lines of JSON Lines, as one array
    #[arg(long, global = true, conflicts_with = "document")]
    pub all_documents: bool,
}

/// The values of `--format`.
#[derive(Clone, Copy, Debug, ValueEnum)]
pub enum FormatName {
    Json,
    Jsonc,
    Yaml,
    Toml,
}

impl From<FormatName> for Format {
    fn from(name: FormatName) -> Self {
        match name {
            FormatName::Json => Self::Json,
            FormatName::Jsonc => Self::Jsonc,
            FormatName::Yaml => Self::Yaml,
            FormatName::Toml => Self::Toml,
        }
    }
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
pub enum Output {
    Json,
    Yaml,
    Source,
}

#[derive(Args)]
#[command(next_help_heading = "Limits (a size may end in K, M or G)")]
pub struct LimitArgs {
    /// Nesting that an edit or an expansion may create [default: 127]
    // Printing recurses, so there is a ceiling.
    #[arg(long, global = true, value_name = "LEVELS", value_parser = clap::value_parser!(u16).range(..=2000))]
    max_depth: Option<u16>,
    /// Memory that a patch's copies, or a file's YAML aliases, may add [default: 128M]
    #[arg(long, global = true, value_name = "SIZE", value_parser = size)]
    max_copy_bytes: Option<usize>,
    /// Compact size of a dereferenced or bundled document [default: 256M]
    #[arg(long, global = true, value_name = "SIZE", value_parser = size)]
    max_expansion_bytes: Option<usize>,
    /// Files that $refs may load [default: 10000]
    #[arg(long, global = true, value_name = "COUNT")]
    max_documents: Option<usize>,
    /// Memory that JMAP result references may produce [default: 64M]
    #[arg(long, global = true, value_name = "SIZE", value_parser = size)]
    max_jmap_bytes: Option<usize>,
}

impl LimitArgs {
    pub fn to_limits(&self) -> Limits {
        let given = [
            (Limit::Depth, self.max_depth.map(usize::from)),
            (Limit::CopyBytes, self.max_copy_bytes),
            (Limit::ExpansionBytes, self.max_expansion_bytes),
            (Limit::Documents, self.max_documents),
            (Limit::JmapBytes, self.max_jmap_bytes),
        ];
        given.into_iter().fold(Limits::new(), |limits, (limit, max)| {
            max.map_or(limits, |max| limits.with(limit, max))
        })
    }
}

fn size(text: &str) -> Result<usize, String> {
    let units = [('K', 10), ('M', 20), ('G', 30)];
    let scaled =
        units.into_iter().find_map(|(unit, shift)| Some((text.strip_suffix(unit)?, shift)));
    let (digits, shift) = scaled.unwrap_or((text, 0));
    let bytes = digits.parse::<usize>().ok().and_then(|count| count.checked_mul(1 << shift));
    bytes.ok_or_else(|| "expected a number of bytes, such as 4096 or 512M".into())
}

pub fn pointer(text: &str) -> Result<AnyPointer, ParseError> {
    if text.starts_with('#') { AnyPointer::from_uri_fragment(text) } else { text.parse() }
}
