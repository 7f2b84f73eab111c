//! The jobs that both benchmarks measure.
#![allow(dead_code, unused_imports, reason = "each benchmark uses a part")]

mod input;
mod job;
mod jobs;
mod special;
mod text;
mod typed;

use std::path::PathBuf;

pub use input::documents;
pub use job::{Job, Work};
pub use jobs::jobs_on;
pub use special::special_jobs;
pub use text::text_jobs;
pub use typed::typed_jobs;

pub struct Arguments {
    pub corpus: Option<PathBuf>,
    only: String,
}

impl Arguments {
    pub fn parse() -> Self {
        let arguments = || std::env::args().skip(1);
        Self {
            corpus: arguments().find(|argument| !argument.starts_with("--")).map(PathBuf::from),
            only: arguments()
                .find_map(|argument| Some(argument.strip_prefix("--only=")?.into()))
                .unwrap_or_default(),
        }
    }

    pub fn select(&self, mut jobs: Vec<Job>) -> Vec<Job> {
        jobs.retain(|job| job.name.contains(&self.only));
        jobs
    }
}
