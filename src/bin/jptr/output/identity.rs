//! Telling whether two names, or a name and a standard stream, are one file.

use std::fmt;
use std::path::Path;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Stream {
    Input,
    Output,
    Error,
}

impl fmt::Display for Stream {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Input => "standard input",
            Self::Output => "standard output",
            Self::Error => "standard error",
        })
    }
}

/// What makes a file the same file under any name: on Unix, its device and inode. A device such as
/// a terminal has no identity, since writing to it destroys nothing.
#[derive(PartialEq, Eq)]
pub struct Identity(#[cfg(unix)] (u64, u64), #[cfg(not(unix))] std::path::PathBuf);

#[cfg(unix)]
mod unix {
    use std::fs::{File, Metadata};
    use std::io;
    use std::os::fd::AsFd;
    use std::os::unix::fs::{FileTypeExt, MetadataExt};

    use super::{Identity, Path, Stream};

    fn identity(file: &Metadata) -> Option<Identity> {
        (!file.file_type().is_char_device()).then(|| Identity((file.dev(), file.ino())))
    }

    impl Identity {
        pub fn of(path: &Path) -> Option<Self> {
            identity(&path.metadata().ok()?)
        }
    }

    impl Stream {
        /// A pipe that is written to has none either: its reader gets all that is written.
        pub fn identity(self) -> Option<Identity> {
            let descriptor = match self {
                Self::Input => io::stdin().as_fd().try_clone_to_owned(),
                Self::Output => io::stdout().as_fd().try_clone_to_owned(),
                Self::Error => io::stderr().as_fd().try_clone_to_owned(),
            };
            let file = File::from(descriptor.ok()?).metadata().ok()?;
            identity(&file).filter(|_| self == Self::Input || file.is_file())
        }
    }
}

#[cfg(not(unix))]
impl Identity {
    pub fn of(path: &Path) -> Option<Self> {
        path.canonicalize().ok().map(Self)
    }
}

#[cfg(not(unix))]
impl Stream {
    pub fn identity(self) -> Option<Identity> {
        None
    }
}
