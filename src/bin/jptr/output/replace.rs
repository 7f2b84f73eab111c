//! Replacing a file so that a failure or a kill leaves the old one whole.

use std::fs::{self, File, Metadata};
use std::io::{self, BufWriter, ErrorKind, Write};
use std::path::Path;

use crate::failure::{Failure, Outcome, escaped};

pub fn replace_file(path: &Path, write: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> Outcome {
    let fill = |file: &File| {
        let mut out = BufWriter::with_capacity(1 << 16, file);
        write(&mut out).and_then(|()| out.flush())
    };
    replace(path, fill)
        .map_err(|error| Failure::of_writing(error, escaped(&path.to_string_lossy())))
}

fn replace(path: &Path, fill: impl FnOnce(&File) -> io::Result<()>) -> io::Result<()> {
    let (real, old) = match fs::metadata(path) {
        // A device or a pipe is written to, never renamed over.
        Ok(old) if !old.is_file() => return fill(&File::create(path)?),
        // The link stays, and what it points to changes.
        Ok(old) => (fs::canonicalize(path)?, Some(old)),
        Err(error) if error.kind() == ErrorKind::NotFound => (std::path::absolute(path)?, None),
        Err(error) => return Err(error),
    };
    let folder = real.parent().ok_or(ErrorKind::IsADirectory)?;
    let temporary = tempfile::Builder::new().prefix(".jptr-").tempfile_in(folder)?;
    fill(temporary.as_file())?;
    if let Some(old) = old {
        copy_owner(temporary.as_file(), &old);
        temporary.as_file().set_permissions(old.permissions())?;
    }
    temporary.as_file().sync_all()?;
    temporary.persist(&real)?;
    // The file is replaced by now, and not every system can sync a folder.
    let _ = File::open(folder).and_then(|folder| folder.sync_all());
    Ok(())
}

/// Gives `file` the old file's owner and group, as far as this user is allowed to.
#[cfg(unix)]
fn copy_owner(file: &File, old: &Metadata) {
    use std::os::unix::fs::{MetadataExt, fchown};
    let _ = fchown(file, Some(old.uid()), Some(old.gid()))
        .or_else(|_| fchown(file, None, Some(old.gid())));
}

#[cfg(not(unix))]
fn copy_owner(_: &File, _: &Metadata) {}
