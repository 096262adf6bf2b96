//! Tests that cannot run against the real binary, because they simulate many days, a search that
//! panics, or a crash between two writes.

mod model;
mod world;

use std::fs;
use std::sync::Arc;
use std::thread::sleep;
use std::time::{Duration, Instant};

use convene_heuristics::Problem;
use rand::SeedableRng;
use rand::rngs::StdRng;
use serde_json::json;

use crate::serve::clock::Clock;
use crate::serve::search::Engine;
use crate::serve::store::Store;
use crate::serve::supervisor::Supervisor;
use crate::serve::{Author, Daemon, Seen, State, Summary};
use world::{Files, Kind, Rig};

#[test]
fn a_panic_in_one_search_harms_no_other_event_and_the_next_edit_mends_it() {
    let folder = tempfile::tempdir().unwrap();
    let write = |name: &str, slots: u32| {
        let text = format!("slots: {{days: 1, per_day: {slots}}}\nmeetings: [{{people: [A, B]}}]");
        fs::write(folder.path().join(name), text).unwrap();
    };
    write("lucky.yaml", 2);
    write("unlucky.yaml", 13);

    let mut engine = Engine::new(1);
    engine.solve = |problem, options, control, provers| {
        let is_unlucky = matches!(problem, Problem::Meetings(it) if it.slots.len() == 13);
        assert!(!is_unlucky, "thirteen slots");
        convene_heuristics::solve(problem, options, control, provers)
    };
    let store = Store::open(&folder.path().join(".state")).unwrap();
    let daemon = Arc::new(Daemon::new(store, engine, Clock::default()).unwrap());
    let supervision = Supervisor::start(daemon.clone(), vec![folder.path().into()], true).unwrap();
    let reaching = |id, state| -> Summary {
        let began = Instant::now();
        loop {
            let summary = daemon.event(id).unwrap().summary();
            if summary.state == state {
                return summary;
            }
            assert!(began.elapsed().as_secs() < 30, "{summary:?}");
            sleep(Duration::from_millis(5));
        }
    };

    let failed = reaching("unlucky", State::Invalid);
    assert_eq!(failed.error.unwrap(), "internal error: thirteen slots");
    assert_eq!(reaching("lucky", State::Settled).cost, Some(0));
    write("unlucky.yaml", 12);
    assert_eq!(reaching("unlucky", State::Settled).error, None);
    supervision.stop();
}

#[test]
fn a_restart_ends_the_links_and_marks_of_a_replaced_event_if_they_were_left_on_the_disk() {
    let mut files = Files::random(Kind::Roomy, &mut StdRng::seed_from_u64(0));
    let mut rig = Rig::new(&files, "2030-03-01T08:00Z".parse().unwrap());
    let token = |rig: &Rig| {
        rig.event()
            .tokens(rig.settled().draft().unwrap())
            .unwrap()
            .remove(0)
    };
    let holder = |rig: &Rig, token: &str| {
        rig.settled()
            .links()
            .unwrap()
            .holder(token)
            .map(str::to_owned)
    };
    let old = token(&rig);
    rig.event()
        .mark(&files.name(0), Author::Hand, json!([1]))
        .unwrap();
    rig.event().publish(Seen::default()).unwrap();

    files.prefix = "Q";
    rig.save(&files);
    let new = token(&rig);
    // Failed writes leave the same files as a crash just after the version was stored.
    let obstacles = ["links.json.tmp", "availability.json.tmp"].map(|it| rig.stored(it));
    for path in &obstacles {
        fs::create_dir(path).unwrap();
    }
    assert_eq!(rig.event().publish(Seen::default()).unwrap(), 2);
    for path in &obstacles {
        fs::remove_dir(path).unwrap();
    }
    assert!(
        fs::read_to_string(rig.stored("links.json"))
            .unwrap()
            .contains(&old)
    );

    rig.restart();
    assert_eq!(holder(&rig, &old), None);
    assert_eq!(holder(&rig, &new), Some(files.name(0)));
    assert_eq!(rig.settled().marks.names().count(), 0);
}
