//! Starting, stopping and logging.

use std::net::TcpListener;
use std::thread::sleep;
use std::time::Duration;

use serde_json::Value;

use super::events::{forum, save, save_as, serving};
use super::process::Daemon;
use crate::binary::Folder;

#[test]
fn with_no_command_and_no_directory_it_watches_configs() {
    let folder = Folder::new();
    save_as(&folder, "configs/forum.yaml", &forum(1));
    let daemon = Daemon::from_command(&folder, folder.command("--listen 127.0.0.1:0"));
    daemon.settled(1);
    daemon.terminate();
}

#[test]
fn with_no_events_it_says_how_to_make_one_and_picks_it_up() {
    let folder = Folder::new();
    let daemon = Daemon::from_command(&folder, folder.command("--listen 127.0.0.1:0"));
    assert!(daemon.log().contains("convene init"));
    save_as(&folder, "forum.yaml", &forum(1));
    daemon.settled(1);
}

#[test]
fn several_directories_are_watched() {
    let folder = Folder::new();
    save(&folder, &forum(1));
    save_as(&folder, "more/fair/event.yaml", &forum(1));
    let daemon = Daemon::from_command(&folder, folder.command("events more --listen 127.0.0.1:0"));
    let events = daemon.request("GET /api/events", &[], "").json(200);
    assert_eq!([&events[0]["id"], &events[1]["id"]], ["fair", "forum"]);
}

#[test]
fn a_port_in_use_and_a_missing_directory_are_clear_errors() {
    let folder = Folder::new();
    let taken = TcpListener::bind("127.0.0.1:0").unwrap();
    let address = taken.local_addr().unwrap();
    let refusal = folder.run(&format!("run --listen {address}"), 1).err;
    assert!(
        refusal.contains(&format!("cannot listen on {address}")),
        "{refusal}"
    );
    let refusal = folder.run("run nowhere --listen 127.0.0.1:0", 2).err;
    assert!(refusal.contains("cannot watch nowhere"), "{refusal}");
}

#[test]
fn the_log_can_be_json_and_is_quiet_while_nothing_happens() {
    let folder = Folder::new();
    save(&folder, &forum(1));
    let daemon = Daemon::with(&folder, " --log-format json");
    daemon.settled(1);
    let log = daemon.log();
    let lines: Vec<Value> = log.lines().map(|line| line.parse().unwrap()).collect();
    assert!(
        lines
            .iter()
            .any(|it| it["event"] == "forum" && it["message"] == "settled")
    );

    save(&folder, &forum(1));
    save_as(&folder, "events/.forum.yaml.swp", &"");
    daemon.get("/draft");
    sleep(Duration::from_millis(1200));
    assert_eq!(daemon.log(), log);
}

#[test]
fn a_hangup_does_not_stop_it() {
    let (folder, daemon) = serving(&forum(1));
    daemon.signal("HUP");
    save(&folder, &forum(2));
    daemon.settled(2);
    daemon.terminate();
}
