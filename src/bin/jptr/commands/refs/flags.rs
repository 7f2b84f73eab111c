//! The flags that every `refs` command takes.

use std::path::PathBuf;

use clap::{Args, ValueEnum};
use typed_json_pointer::Limits;
use typed_json_pointer::refs::{Dialect, RefOptions};

#[derive(Args)]
pub struct Flags {
    /// Load files from inside this folder only [default: FILE's folder]
    #[arg(long, value_name = "FOLDER")]
    pub root: Option<PathBuf>,
    /// Know a file or a folder by URI, or by $id; may be repeated. Nothing is ever fetched
    #[arg(long, value_name = "[URI=]PATH")]
    pub register: Vec<String>,
    /// Read FILE by these rules, whatever it declares
    #[arg(long)]
    dialect: Option<DialectName>,
    /// Refuse characters that a URI forbids
    #[arg(long)]
    strict: bool,
    /// Follow a pointer that passes through a $ref
    #[arg(long)]
    through_refs: bool,
    /// Follow and inline a $ref in an example, where the standards take it for data
    #[arg(long)]
    refs_in_examples: bool,
    /// Leave references to remote documents that are not registered as they are
    #[arg(long)]
    keep_remote: bool,
}

impl Flags {
    pub fn options(&self, limits: Limits) -> RefOptions {
        let options = RefOptions::new()
            .strict(self.strict)
            .through_refs(self.through_refs)
            .refs_in_examples(self.refs_in_examples)
            .keep_remote(self.keep_remote)
            .limits(limits);
        self.dialect.into_iter().map(Into::into).fold(options, RefOptions::dialect)
    }
}

#[derive(Clone, Copy, ValueEnum)]
enum DialectName {
    #[value(name = "draft-04")]
    Draft4,
    #[value(name = "draft-06")]
    Draft6,
    #[value(name = "draft-07")]
    Draft7,
    #[value(name = "2019-09")]
    Draft2019,
    #[value(name = "2020-12")]
    Draft2020,
    #[value(name = "swagger-2")]
    Swagger,
    #[value(name = "openapi-3.0")]
    OpenApi30,
    #[value(name = "openapi-3.1")]
    OpenApi31,
    #[value(name = "openapi-3.2")]
    OpenApi32,
    #[value(name = "asyncapi-2")]
    AsyncApi2,
    #[value(name = "asyncapi-3")]
    AsyncApi3,
    Plain,
}

impl From<DialectName> for Dialect {
    fn from(name: DialectName) -> Self {
        match name {
            DialectName::Draft4 => Self::Draft4,
            DialectName::Draft6 => Self::Draft6,
            DialectName::Draft7 => Self::Draft7,
            DialectName::Draft2019 => Self::Draft2019_09,
            DialectName::Draft2020 => Self::Draft2020_12,
            DialectName::Swagger => Self::Swagger2,
            DialectName::OpenApi30 => Self::OpenApi3_0,
            DialectName::OpenApi31 => Self::OpenApi3_1,
            DialectName::OpenApi32 => Self::OpenApi3_2,
            DialectName::AsyncApi2 => Self::AsyncApi2,
            DialectName::AsyncApi3 => Self::AsyncApi3,
            DialectName::Plain => Self::Plain,
        }
    }
}
