//! `status`, `publish`, `rollback` and `replan`.

use serde_json::Value;

use super::events::{forum, save, save_as, serving};
use super::process::Daemon;
use crate::binary::Folder;

#[test]
fn the_commands_drive_a_running_daemon() {
    let (folder, daemon) = serving(&forum(1));
    let run = |command: &str, status| {
        folder.run(&format!("{command} --listen {}", daemon.address), status)
    };
    let status = run("status", 0).out;
    let row: Vec<_> = status.lines().nth(1).unwrap().split_whitespace().collect();
    assert_eq!(
        row,
        ["forum", "settled", "optimal", "0", "0", "0", "-", "0"]
    );
    assert!(status.contains("forum: the draft waits"), "{status}");

    assert_eq!(
        run("publish forum", 0).out,
        "Published version 1 of forum.\n"
    );
    assert!(run("rollback forum 1", 0).out.contains("as version 2"));
    assert!(run("replan forum", 0).out.contains("afresh"));
    let summary: Value = run("status forum --json", 0).out.parse().unwrap();
    assert_eq!(summary["published"], 2);

    assert!(run("publish fair", 2).err.contains("no event `fair`"));
    assert!(run("rollback forum 7", 2).err.contains("no version 7"));
}

#[test]
fn they_present_the_token() {
    let folder = Folder::new();
    save(&folder, &forum(1));
    save_as(&folder, "token", &"secret");
    let daemon = Daemon::with(&folder, " --token-file token");
    let status = format!("status --url http://{}/", daemon.address);
    assert!(folder.run(&status, 2).err.contains("--token-file"));
    assert!(
        folder
            .run(&format!("{status} --token-file token"), 0)
            .out
            .contains("forum")
    );
}
