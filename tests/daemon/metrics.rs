//! What Prometheus sees.

use serde_json::json;

use super::events::{away, forum, hard, publishing, save, save_as, with};
use super::process::{Daemon, eventually};
use crate::binary::Folder;

#[test]
fn counters_start_at_zero_and_follow_a_repair_without_naming_anyone() {
    let (folder, daemon, slot) = publishing(&forum(2));
    let series = [
        "convene_repair_seconds_count{event=\"forum\"}",
        "convene_changes_total{change=\"moved\",event=\"forum\"}",
        "convene_reloads_total{event=\"forum\",outcome=\"ok\"}",
        "convene_reloads_total{event=\"forum\",outcome=\"error\"}",
        "convene_published_version{event=\"forum\"}",
    ];
    assert_eq!(
        series.map(|it| daemon.metric(it)),
        [0.0, 0.0, 1.0, 0.0, 1.0].map(Some)
    );
    save(&folder, &away(forum(2), &[slot]));
    daemon.settled(2);
    assert_eq!(
        series.map(|it| daemon.metric(it)),
        [1.0, 1.0, 2.0, 0.0, 2.0].map(Some)
    );
    assert!(
        !daemon
            .request("GET /metrics", &[], "")
            .text()
            .contains("A1")
    );
}

#[test]
fn moves_are_counted_while_two_searches_share_the_cores() {
    let folder = Folder::new();
    let endless = with(hard(), "search", json!({"time": "60s", "patience": "60s"}));
    save(&folder, &endless);
    save_as(&folder, "events/a \"b\".yaml", &endless);
    let daemon = Daemon::start(&folder);
    for label in ["forum", r#"a \"b\""#] {
        let series = format!("convene_moves_total{{algorithm=\"anneal\",event=\"{label}\"}}");
        let above = |floor| {
            let moves = || daemon.metric(&series).filter(|&moves| moves > floor);
            eventually(|| moves().ok_or(series.clone()))
        };
        above(above(0.0));
    }
    assert_eq!(
        daemon.metric("convene_searching{event=\"forum\"}"),
        Some(1.0)
    );
    daemon.terminate();
    assert!(
        folder
            .path(".convene/events/forum/checkpoint.json.gz")
            .exists()
    );
}
