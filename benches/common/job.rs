//! One piece of work, and its peer.

use std::hint::black_box;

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
    pub fn new<T>(name: &'static str, ours: impl FnMut() -> T + 'static) -> Self {
        Self { name, ours: work(ours), peer: None }
    }

    pub fn against<T>(self, name: &'static str, peer: impl FnMut() -> T + 'static) -> Self {
        Self { peer: Some(Peer { name, work: work(peer) }), ..self }
    }

    /// Ours, then the peer's.
    pub fn works(&mut self) -> Vec<&mut Work> {
        [&mut self.ours].into_iter().chain(self.peer.as_mut().map(|peer| &mut peer.work)).collect()
    }
}

/// Input lives as long as the program, so that jobs can share it.
pub fn keep<T>(value: T) -> &'static T {
    Box::leak(Box::new(value))
}
