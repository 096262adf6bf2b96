//! The pseudo-people of tracks, which are neither a change nor company.

use std::sync::Arc;

use super::{changes, published, repaired};
use crate::telling::{Agendas, Difference, UpdateKind};
use crate::{CalendarHistory, labels};

const TRACK: &str = "slots: {days: 1, per_day: 3}\ntracks: [{name: Web}]\nmeetings:
- {id: a, people: [Ana], track: Web, slot: 1}
- {id: b, people: [Ben], track: Web, slot: 2}\n";

#[test]
fn a_track_that_becomes_parallel_or_stops_being_so_changes_no_talk() {
    let (serial, text) = published(TRACK);
    let parallel = repaired(
        &text.replace("name: Web", "name: Web, parallel: yes"),
        &serial,
        None,
    );
    let mut of_a_sheet = serial.clone();
    of_a_sheet.conference = None;
    for (earlier, later) in [
        (&serial, &parallel),
        (&parallel, &serial),
        (&of_a_sheet, &parallel),
    ] {
        assert_eq!(later.changes_since(earlier), []);
        assert_eq!(Difference::new(earlier, later).updates("Ana", None), []);
        let mut history = CalendarHistory::default();
        history.record(earlier, later);
        assert!(!history.has_cancelled("a"));
    }
}

#[test]
fn a_track_is_told_of_a_move_and_is_nobodys_company() {
    let (earlier, text) = published(TRACK);
    let later = repaired(&text.replace("[Ana]", "[Ana], within: 3"), &earlier, None);
    assert_eq!(changes(&later), ["a moved 3"]);
    assert_eq!(later.changes[0].people, ["Ana"]);
    assert_eq!(later.changes[0].also, ["Web (track)"]);
    let difference = Difference::new(&earlier, &later);
    for (name, title) in [("Ana", "a"), ("Web (track)", "a: Ana")] {
        let update = &difference.updates(name, None)[0];
        assert_eq!((update.kind, &*update.title), (UpdateKind::Moved, title));
    }
    assert_eq!(labels::heading(&later, &later.meetings[0], None).1, "Ben");
    let agendas = Agendas::new(Arc::new(later.clone()));
    for agenda in [later.agenda("Ana"), agendas.of("Ana")] {
        assert_eq!(agenda.meetings[0].people, ["Ana"]);
    }
    assert_eq!(agendas.of("Web (track)").meetings.len(), 2);
}
