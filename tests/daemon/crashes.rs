//! `kill -9`, at random moments.

use std::collections::BTreeMap;
use std::thread;
use std::time::Duration;

use rand::rngs::StdRng;
use rand::{RngExt, SeedableRng};
use serde_json::{Value, json};

use super::events::{away, forum, save};
use super::process::{Daemon, send};
use crate::binary::Folder;

/// What the daemon has promised.
#[derive(Default)]
struct Promises {
    versions: BTreeMap<u64, Value>,
    /// The slot that `A2` was last told is marked.
    marked: Option<u64>,
    /// The one that was last sent, which may have been stored without an answer.
    unanswered: Option<u64>,
}

/// Edits, marks and publishes until the daemon stops answering.
fn work(address: &str, folder: &Folder, rng: &mut StdRng, promises: &mut Promises) -> Option<()> {
    let call = |line: &str, body: &str| {
        let line = line.replacen(' ', " /api/events/forum", 1);
        Some(send(address, &line, &[], body).ok()?.json(200))
    };
    loop {
        let slot = rng.random_range(1..=6);
        save(folder, &away(forum(rng.random_range(8..12)), &[slot]));
        if rng.random_bool(0.3) {
            promises.unanswered = Some(slot);
            call(
                "PUT /people/A2/availability",
                &json!({"unavailable": [slot]}).to_string(),
            )?;
            promises.marked = Some(slot);
        }
        let number = call("POST /publish", "")?["published"].as_u64().unwrap();
        promises.versions.insert(number, Value::Null);
        let version = call(&format!("GET /versions/{number}"), "")?;
        promises.versions.insert(number, version);
    }
}

#[test]
fn every_version_shown_and_every_mark_acknowledged_comes_back_whole() {
    let (folder, mut rng) = (Folder::new(), StdRng::seed_from_u64(6));
    let mut promises = Promises::default();
    save(&folder, &forum(8));
    for round in 0.. {
        let daemon = Daemon::start(&folder);
        assert_eq!(daemon.settled(1)["error"], Value::Null);
        for (number, shown) in &promises.versions {
            let version = daemon.get(&format!("/versions/{number}"));
            assert!(shown.is_null() || *shown == version, "version {number}");
        }
        let marked = daemon.get("/people/A2/availability")["slots"][0].as_u64();
        let is_promised = [promises.marked, promises.unanswered].contains(&marked);
        assert!(is_promised, "{marked:?} in round {round}");
        (promises.marked, promises.unanswered) = (marked, marked);
        if round >= 12 && promises.versions.len() >= 12 {
            break;
        }

        let life = Duration::from_micros(rng.random_range(0..250_000));
        let address = daemon.address.clone();
        thread::scope(|scope| {
            scope.spawn(|| work(&address, &folder, &mut rng, &mut promises));
            thread::sleep(life);
            drop(daemon);
        });
    }
}
