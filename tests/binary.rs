//! Runs the binary as a user would, in a folder of its own.

use std::fs;
use std::path::PathBuf;
use std::process::Command;

use serde_json::Value;
use tempfile::TempDir;

/// The binary, with no option inherited from the environment.
pub(crate) fn convene() -> Command {
    let mut command = Command::new(env!("CARGO_BIN_EXE_convene"));
    for (name, _) in std::env::vars_os() {
        if name.to_string_lossy().starts_with("CONVENE_") {
            command.env_remove(name);
        }
    }
    command
}

/// A temporary working directory.
pub(crate) struct Folder(TempDir);

impl Folder {
    pub(crate) fn new() -> Self {
        Self(TempDir::new().unwrap())
    }

    /// A folder that holds `event` as event.yaml.
    pub(crate) fn with_event(event: &str) -> Self {
        let folder = Self::new();
        folder.write("event.yaml", event);
        folder
    }

    pub(crate) fn write(&self, name: &str, content: impl AsRef<[u8]>) {
        fs::write(self.path(name), content).unwrap();
    }

    /// Replaces each `old` in a file, which must have one.
    #[track_caller]
    pub(crate) fn edit(&self, name: &str, old: &str, new: &str) {
        let text = self.read(name);
        assert!(text.contains(old), "no {old:?} in {text}");
        self.write(name, text.replace(old, new));
    }

    /// The result of a short search of event.yaml, with more `options`.
    #[track_caller]
    pub(crate) fn solve(&self, options: &str, status: i32) -> Value {
        let arguments = format!("solve event.yaml --json --moves 200000 --threads 1 {options}");
        self.run(&arguments, status).json()
    }

    pub(crate) fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub(crate) fn read(&self, name: &str) -> String {
        fs::read_to_string(self.path(name)).unwrap()
    }

    /// The binary with these arguments, which spaces separate.
    pub(crate) fn command(&self, arguments: &str) -> Command {
        let mut command = convene();
        command
            .current_dir(&self.0)
            .args(arguments.split_whitespace());
        command
    }

    /// Runs the binary to its end, which must be with `status`.
    #[track_caller]
    pub(crate) fn run(&self, arguments: &str, status: i32) -> Printed {
        let output = self.command(arguments).output().unwrap();
        let printed = Printed {
            out: String::from_utf8(output.stdout).unwrap(),
            err: String::from_utf8(output.stderr).unwrap(),
        };
        assert_eq!(
            output.status.code(),
            Some(status),
            "convene {arguments}\n{}{}",
            printed.out,
            printed.err
        );
        printed
    }
}

/// What a command printed.
pub(crate) struct Printed {
    pub(crate) out: String,
    pub(crate) err: String,
}

impl Printed {
    pub(crate) fn json(&self) -> Value {
        serde_json::from_str(&self.out).unwrap()
    }
}

/// Asserts that `text` has each of `parts`.
#[track_caller]
pub(crate) fn assert_has(text: &str, parts: &[&str]) {
    for part in parts {
        assert!(text.contains(part), "no {part:?} in:\n{text}");
    }
}

/// The items of a list in a result.
#[track_caller]
pub(crate) fn items<'a>(result: &'a Value, list: &str) -> &'a [Value] {
    result[list].as_array().unwrap()
}

/// The item of a list in a result that has this id.
#[track_caller]
pub(crate) fn item<'a>(result: &'a Value, list: &str, id: &str) -> &'a Value {
    let found = items(result, list).iter().find(|item| item["id"] == id);
    found.unwrap_or_else(|| panic!("no {id} among the {list} of {result:#}"))
}
