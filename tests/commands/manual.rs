//! Completions and man pages.

use crate::binary::Folder;

#[test]
fn completions_know_the_commands() {
    for shell in ["bash", "zsh", "fish"] {
        let script = Folder::new().run(&format!("completions {shell}"), 0).out;
        assert!(script.contains("completions"), "{shell}");
    }
}

#[test]
fn each_command_has_a_man_page() {
    let folder = Folder::new();
    folder.run("man pages", 0);
    assert!(folder.read("pages/convene.1").contains(".TH convene 1"));
    assert!(folder.read("pages/convene-completions.1").contains("SHELL"));
}
