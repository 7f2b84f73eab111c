//! Which flag helps when a referenced file cannot be loaded.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};

use serde_json::Value;
use typed_json_pointer::refs::{FileLoader, LoadError, Loader, file_uri};

/// The local folders whose files give themselves remote URIs. In such a file a relative reference is
/// remote too, although its target usually lies beside the file.
#[derive(Clone, Default)]
pub struct Mirrors {
    /// The remote URI of each folder, with a slash at its end, and the folder.
    folders: BTreeSet<(String, PathBuf)>,
}

impl Mirrors {
    pub fn add(&mut self, doc: &Value, file: Option<&Path>) {
        if let Some(prefix) = own_uri(doc).and_then(folder_of) {
            let folder = file.and_then(Path::parent).unwrap_or(Path::new(""));
            self.folders.insert((prefix.into(), folder.into()));
        }
    }

    /// Adds the flag that helps to the loader's `error` for `uri`.
    pub fn advise(&self, error: LoadError, uri: &str, loader: &FileLoader) -> LoadError {
        const SAVE: &str = "save a copy and pass --register URI=FILE, or pass --keep-remote";
        let advice = match error {
            LoadError::NotLocal => format!(
                "nothing is fetched; {}",
                self.local_copy(uri, loader).as_deref().unwrap_or(SAVE)
            ),
            LoadError::OutsideRoot(_) => format!("{error}; --root sets that folder"),
            other => return other,
        };
        LoadError::Other(advice.into())
    }

    /// How to register the local copy of `uri`, if there may be one.
    fn local_copy(&self, uri: &str, loader: &FileLoader) -> Option<String> {
        let mut guess = None;
        for (prefix, folder) in &self.folders {
            let Some((prefix, folder)) = common_folder(uri, prefix, folder) else { continue };
            let Ok(folder_uri) = file_uri(&folder) else { continue };
            let copy = format!("{}/{}", folder_uri.trim_end_matches('/'), &uri[prefix.len()..]);
            let folder = folder.display();
            match loader.locate(&copy) {
                Ok(_) => {
                    let has_id =
                        loader.clone().load(&copy).is_ok_and(|doc| own_uri(&doc) == Some(uri));
                    let name = if has_id { String::new() } else { format!("{prefix}=") };
                    return Some(format!("pass --register {name}{folder} to use the local file"));
                }
                // A message must not reveal which files exist outside the root.
                Err(LoadError::OutsideRoot(_)) => {
                    guess = Some(format!(
                        "pass --register {folder} if the file is below that folder, or else --register URI=FILE or --keep-remote"
                    ));
                }
                Err(_) => {}
            }
        }
        guess
    }
}

/// The URI that a document gives itself, without a fragment.
fn own_uri(doc: &Value) -> Option<&str> {
    let id = ["$id", "id", "$self"].into_iter().find_map(|keyword| doc[keyword].as_str())?;
    id.split('#').next()
}

/// `uri` up to and including the last slash of its path.
fn folder_of(uri: &str) -> Option<&str> {
    let (_, after_scheme) = uri.split_once("://")?;
    Some(&uri[..uri.len() - after_scheme.len() + after_scheme.rfind('/')? + 1])
}

/// Goes up from the remote `prefix` and the local `folder` in step, until the prefix contains `uri`.
fn common_folder<'p>(uri: &str, mut prefix: &'p str, folder: &Path) -> Option<(&'p str, PathBuf)> {
    let mut folder = folder.to_owned();
    while !uri.starts_with(prefix) {
        prefix = folder_of(prefix.strip_suffix('/')?)?;
        if folder.file_name().is_some() {
            folder.pop();
        } else {
            folder.push("..");
        }
    }
    Some((prefix, if folder.as_os_str().is_empty() { ".".into() } else { folder }))
}
