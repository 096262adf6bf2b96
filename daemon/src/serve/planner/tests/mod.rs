//! What the real binary cannot be made to do: live through many days, or have a search that panics.

mod model;
mod world;

use std::fs;
use std::sync::Arc;
use std::thread::sleep;
use std::time::{Duration, Instant};

use convene_heuristics::Problem;

use crate::serve::clock::Clock;
use crate::serve::search::Engine;
use crate::serve::store::Store;
use crate::serve::supervisor::Supervisor;
use crate::serve::{Daemon, State, Summary};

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
