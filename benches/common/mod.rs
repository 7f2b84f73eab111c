//! The jobs that both benchmarks measure.
#![allow(dead_code, reason = "each benchmark uses a part")]

mod input;
mod jobs;
mod special;

use std::hint::black_box;
use std::path::PathBuf;

pub use input::documents;
pub use jobs::jobs_on;
pub use special::special_jobs;

/// Work that can be run again and again.
pub type Work = Box<dyn FnMut()>;

pub struct Job {
    pub name: &'static str,
    pub ours: Work,
    pub peer: Option<Peer>,
}

pub struct Peer {
    pub name: &'static str,
    work: Work,
}

fn work<T>(mut run: impl FnMut() -> T + 'static) -> Work {
    Box::new(move || drop(black_box(run())))
}

impl Job {
    fn new<T>(name: &'static str, ours: impl FnMut() -> T + 'static) -> Self {
        Self { name, ours: work(ours), peer: None }
    }

    fn against<T>(self, name: &'static str, peer: impl FnMut() -> T + 'static) -> Self {
        Self { peer: Some(Peer { name, work: work(peer) }), ..self }
    }

    /// Ours, then the peer's.
    pub fn works(&mut self) -> Vec<&mut Work> {
        [&mut self.ours].into_iter().chain(self.peer.as_mut().map(|peer| &mut peer.work)).collect()
    }
}

/// Input lives as long as the program, so that jobs can share it.
fn keep<T>(value: T) -> &'static T {
    Box::leak(Box::new(value))
}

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
