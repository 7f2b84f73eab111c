//! The flags that every `refs` command takes.

use std::path::PathBuf;

use clap::Args;
use clap::builder::{PossibleValuesParser, TypedValueParser};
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
    #[arg(long, value_parser = dialect_parser())]
    dialect: Option<Dialect>,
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
    /// For code generators: make every $ref name a whole definition, and inline path items
    #[arg(long)]
    named_targets: bool,
    /// Leave out the definitions and components that nothing uses
    #[arg(long)]
    prune: bool,
}

impl Flags {
    pub fn options(&self, limits: Limits) -> RefOptions {
        let options = RefOptions::new()
            .strict(self.strict)
            .through_refs(self.through_refs)
            .refs_in_examples(self.refs_in_examples)
            .keep_remote(self.keep_remote)
            .named_targets(self.named_targets)
            .prune(self.prune)
            .limits(limits);
        self.dialect.into_iter().fold(options, RefOptions::dialect)
    }
}

fn dialect_parser() -> impl TypedValueParser<Value = Dialect> {
    PossibleValuesParser::new(Dialect::ALL.iter().map(|dialect| dialect.name()))
        .try_map(|name| name.parse::<Dialect>())
}
