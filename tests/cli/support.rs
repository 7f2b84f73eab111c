use std::fs;
use std::path::PathBuf;
use std::process::{Command, Output, Stdio};

use tempfile::TempDir;

/// A scratch folder that `jptr` runs in.
pub struct Folder(TempDir);

impl Folder {
    pub fn with(files: &[(&str, &str)]) -> Self {
        let folder = Self(tempfile::tempdir().unwrap());
        files.iter().for_each(|(name, text)| folder.write(name, text));
        folder
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn write(&self, name: &str, bytes: impl AsRef<[u8]>) {
        fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        fs::write(self.path(name), bytes).unwrap();
    }

    pub fn read(&self, name: &str) -> Vec<u8> {
        fs::read(self.path(name)).unwrap()
    }

    /// `line` is split at spaces. The file `stdin`, if there is one, is standard input.
    pub fn command(&self, line: &str) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_jptr"));
        let stdin = fs::File::open(self.path("stdin")).map_or(Stdio::null(), Stdio::from);
        command.args(line.split(' ')).current_dir(&self.0).stdin(stdin);
        command
    }

    /// Standard output, without its last line feed.
    pub fn ok(&self, line: &str) -> String {
        let (stdout, stderr) = self.exits(0, line);
        assert_eq!(stderr, "");
        stdout.strip_suffix('\n').unwrap_or(&stdout).into()
    }

    /// Asserts the status, that nothing is printed, and that the message has each of `parts`.
    pub fn fails(&self, status: i32, line: &str, parts: &[&str]) {
        let (stdout, stderr) = self.exits(status, line);
        assert!(
            stdout.is_empty() && parts.iter().all(|part| stderr.contains(part)),
            "{line}: {stdout}{stderr}"
        );
    }

    /// Standard output and standard error.
    pub fn exits(&self, expected: i32, line: &str) -> (String, String) {
        let Output { status, stdout, stderr } = self.command(line).output().unwrap();
        let stderr = String::from_utf8(stderr).unwrap();
        assert_eq!(status.code(), Some(expected), "{line}: {stderr}");
        (String::from_utf8(stdout).unwrap(), stderr)
    }
}

/// `text` in each encoding that is read, with and without a byte-order mark.
pub fn encodings(text: &str) -> Vec<Vec<u8>> {
    let encode = |text: String| {
        let utf16 = |bytes: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(bytes).collect();
        [utf16(u16::to_le_bytes), utf16(u16::to_be_bytes), text.clone().into_bytes()]
    };
    [text.into(), format!("\u{feff}{text}")].into_iter().flat_map(encode).collect()
}

pub fn corpus(name: &str) -> String {
    let folder =
        std::env::var("JSON_POINTER_DATA").expect("set JSON_POINTER_DATA; see docs/testing.md");
    fs::read_to_string(format!("{folder}/corpus/{name}")).unwrap()
}
