//! Edits of events whose right outcome can be seen at a glance.

use std::sync::Arc;

use convene_heuristics::{Control, Options, solve};
use serde_json::json;

use super::{Desk, Edit, Numbered};
use crate::fixtures::event;
use crate::{Findings, Planning, Repair, Report};

const MORNING: &str = "timezone: UTC
slots: [{date: 2030-03-12, from: '09:00', to: '10:20', minutes: 20}]\n";

/// An event on the day, with its edits and its published schedule.
#[derive(Default)]
struct Day {
    text: String,
    edits: Vec<Numbered>,
    published: Option<Report>,
    time: Option<&'static str>,
}

impl Day {
    /// Publishes an event whose meetings are pinned, and then takes those pins away.
    fn new(pinned: &str) -> Self {
        let mut day = Self {
            text: format!("{MORNING}{pinned}"),
            ..Self::default()
        };
        day.publish(day.repaired());
        let mut parts = pinned.split(", slot: ");
        let first = MORNING.to_owned() + parts.next().unwrap();
        day.text = parts.fold(first, |text, rest| text + &rest[1..]);
        day
    }

    fn desk(&self) -> Desk {
        Desk::new(event(&self.text).unwrap(), self.edits.clone())
    }

    fn planning(&self) -> Planning {
        let now = self
            .time
            .map(|time| format!("2030-03-12T{time}Z").parse().unwrap());
        self.desk()
            .planning(self.published.clone().map(Arc::new), now)
    }

    fn repaired(&self) -> Report {
        let repair = Repair::new(Arc::new(self.planning()));
        let mut options = Options::default();
        (options.threads, options.moves) = (1, Some(30_000));
        let outcome = solve(repair.problem(), &options, &Control::new(), &[]);
        repair
            .report(&outcome.best.schedule, &Findings::of(&outcome, 0))
            .unwrap()
    }

    fn make(&mut self, edit: Edit) {
        let (number, is_pending) = (self.edits.len() as u32 + 1, true);
        self.edits.push(Numbered {
            number,
            edit,
            is_pending,
        });
    }

    fn publish(&mut self, report: Report) {
        self.published = Some(report);
        self.edits.iter_mut().for_each(|it| it.is_pending = false);
    }

    fn moving(&self, id: &str, slot: &str) -> Result<(Edit, Report), String> {
        self.planning().moving(&self.repaired(), id, slot, None)
    }

    fn lapses(&self) -> Vec<String> {
        self.planning()
            .lapses(&self.repaired())
            .into_values()
            .collect()
    }
}

/// Each change as its id and its new slot, such as `a 3`. A cancellation has slot 0.
fn changes(report: &Report) -> Vec<String> {
    let words =
        |it: &crate::Change| format!("{} {}", it.id, it.to.as_ref().map_or(0, |to| to.slot));
    let mut all: Vec<_> = report.changes.iter().map(words).collect();
    all.sort();
    all
}

/// Ana is in every slot. Di can only come in the second.
const FULL: &str = "people: [Ana, Ben, Cy, {name: Di, available: 2}, Eve, Flo]
meetings:
- {id: a, people: [Ana, Ben], slot: 1}
- {id: b, people: [Ana, Di], slot: 2}
- {id: c, people: [Ana, Cy], slot: 3}
- {id: d, people: [Ana, Eve], priority: 2, slot: 4}
";

#[test]
fn a_move_swaps_with_what_is_in_its_way_and_cancels_nothing() {
    let day = Day::new(FULL);
    assert_eq!(
        changes(&day.moving("a", "09:40").unwrap().1),
        ["a 3", "c 1"]
    );
    assert!(
        day.moving("a", "2")
            .unwrap_err()
            .contains("no other time was found for b (Ana + Di)")
    );
    assert!(day.moving("b", "1").unwrap_err().contains("Di is not free"));
    let options = day.planning().alternatives(&day.repaired(), "a").unwrap();
    assert_eq!(options.iter().map(|it| it.slot).collect::<Vec<_>>(), [3, 4]);
}

#[test]
fn a_meeting_on_the_waiting_list_takes_the_time_of_another() {
    let mut day = Day::new(FULL);
    day.make(
        day.desk()
            .adding(json!(["Ana", "Flo"]), &day.repaired())
            .unwrap(),
    );
    day.publish(day.repaired());
    let (edit, report) = day.moving("Ana + Flo", "4").unwrap();
    assert_eq!(report.unplaced.len(), 1);
    assert_ne!(
        report.unplaced[0].id, "d",
        "the more important meeting stays"
    );
    day.make(edit);
    assert!(changes(&day.repaired()).contains(&"Ana + Flo 4".into()));
}

#[test]
fn the_notice_binds_neither_a_move_nor_the_repairs_before_it_is_published() {
    let mut day = Day::new(
        "notice: 30m\nmeetings: [{id: a, people: [Ana], slot: 4}, {id: b, people: [Ana], slot: 2}]",
    );
    day.time = Some("09:05");
    let (edit, report) = day.moving("a", "2").unwrap();
    assert_eq!(changes(&report), ["a 2", "b 3"]);
    day.make(edit);
    assert_eq!(changes(&day.repaired()), ["a 2", "b 3"]);
    assert!(day.moving("a", "1").unwrap_err().contains("too late"));
}

#[test]
fn a_cancellation_follows_its_row_and_spares_its_twin() {
    let rows = [
        "- {people: [Ana, Ben], title: One}\n",
        "- {people: [Ana, Ben], title: Two}\n",
    ];
    let mut day = Day::new(&format!("meetings:\n{}", rows.concat()));
    day.make(day.planning().cancelling("Ana + Ben").unwrap());
    day.publish(day.repaired());
    let titles = |day: &Day| -> Vec<_> {
        day.repaired()
            .meetings
            .into_iter()
            .filter_map(|it| it.title)
            .collect()
    };
    day.text = format!("{MORNING}meetings:\n{}{}", rows[1], rows[0]);
    assert_eq!((titles(&day), day.lapses()), (vec!["Two".into()], vec![]));
    day.text = format!("{MORNING}meetings:\n{}", rows[1]);
    assert_eq!(titles(&day), ["Two"]);
    assert_eq!(day.lapses(), ["the event no longer has One (Ana + Ben)"]);
}

#[test]
fn edits_follow_someone_who_is_renamed() {
    let mut day = Day::new("people: [Ana, Ben]\nmeetings: [{people: [Ana, Ben], slot: 1}]");
    let (edit, report) = day.moving("Ana + Ben", "3").unwrap();
    day.make(edit);
    day.publish(report);
    day.text = day
        .text
        .replace("[Ana, Ben]\n", "[{name: Zoe, was: Ana}, Ben]\n");
    assert_eq!(day.lapses(), [""; 0]);
    let confines = day.planning().confines(&day.repaired(), "Ben + Zoe");
    assert!(confines[0].contains("pinned"), "{confines:?}");
}

#[test]
fn a_missed_meeting_stays_in_the_past_and_is_held_again_as_often_as_it_takes() {
    let mut day =
        Day::new("meetings: [{id: a, title: Talk, people: [Ana], within: [1, 2, 4], slot: 1}]");
    assert!(
        day.planning()
            .missing("a")
            .unwrap_err()
            .contains("has not begun")
    );
    for (id, time) in [("a", "09:05"), ("a (again)", "10:01")] {
        day.time = Some(time);
        day.make(day.planning().missing(id).unwrap());
        day.publish(day.repaired());
    }
    let report = day.published.unwrap();
    let past: Vec<_> = report
        .meetings
        .iter()
        .map(|it| (&*it.id, it.missed))
        .collect();
    assert_eq!(past, [("a", true), ("a (again)", true)]);
    assert_eq!(report.unplaced[0].id, "a (again) (again)");
    let now = "2030-03-12T10:02Z".parse().ok();
    let elsewhere = Planning::new(event(&day.text).unwrap(), Some(report.clone().into()), now);
    assert_eq!(elsewhere.adopt(&report).unwrap().meetings, report.meetings);
}

#[test]
fn a_walk_in_is_bound_by_the_rules_and_can_name_no_file() {
    let mut day = Day::new("people: [Ana]\nrules: {max_per_day: 1}\nmeetings: [{people: [Ana]}]");
    let with_file = day
        .desk()
        .adding_person(json!({"name": "Zoe", "calendar": "e.ics"}));
    assert!(
        with_file
            .unwrap_err()
            .contains("only the event's own files")
    );
    day.make(day.desk().adding_person(json!("Zoe")).unwrap());
    for _ in 0..2 {
        day.make(
            day.desk()
                .adding(json!({"people": ["Zoe"]}), &day.repaired())
                .unwrap(),
        );
    }
    assert_eq!(day.repaired().unplaced.len(), 1);
    day.text = day.text.replacen("[Ana]", "[Ana, Zoe]", 1);
    assert_eq!(day.lapses(), ["the files now have Zoe"]);
}

#[test]
fn a_change_of_seat_keeps_the_rules_and_outlasts_a_repair() {
    let mut day = Day::new(
        "kind: groups\ngroup_size: 2\nrules: {max_per_day: 4}\npeople: [Ana, Ben, Cy, Di]",
    );
    let draft = day.repaired();
    let (own, other) = (&draft.groups[0], &draft.groups[1]);
    let seating = |swap| {
        day.planning()
            .seating(&draft, &own.people[0], &other.id, swap)
    };
    assert!(seating(None).unwrap_err().contains("must have from 2 to 2"));
    let (edit, report) = seating(Some(&other.people[0])).unwrap();
    assert_eq!(report.changes.len(), 2);
    day.make(edit.clone());
    assert!(day.repaired().same_schedule(&report));
    assert!(
        day.planning()
            .undoing(&edit, &report, &[])
            .unwrap()
            .same_schedule(&draft)
    );
}

#[test]
fn a_group_after_midnight_can_be_exchanged_for_one_of_the_same_evening() {
    let text = "kind: groups\ngroup_size: {min: 2, max: 3}\nrules: {max_per_day: 1}
day_starts: '04:00'\nslots: [{date: 2030-03-12, from: '23:00', to: '01:00', minutes: 60}]
people: [Ana, Ben, Cy, Di, Eve]";
    let planning = Planning::new(event(text).unwrap(), None, None);
    let draft = json!({"groups": [
        {"id": "g1", "slot": 1, "people": ["Ana", "Ben"]},
        {"id": "g2", "slot": 2, "people": ["Cy", "Di", "Eve"]},
    ]});
    let draft = planning
        .adopt(&serde_json::from_value(draft).unwrap())
        .unwrap();
    let (_, report) = planning.seating(&draft, "Cy", "g1", None).unwrap();
    assert_eq!(report.groups[0].people, ["Ana", "Ben", "Cy"]);
    assert_eq!(report.groups[1].people, ["Di", "Eve"]);
}

/// The keynote takes the first two of the four slots, and Ben's talks take the others.
fn with_a_keynote() -> Day {
    let mut day = Day {
        text: format!(
            "{MORNING}places: [A, B]\nmeetings:
- {{id: key, people: [Ana], plenary: yes, slot: 1, duration: 2}}
- {{id: b, people: [Ben], within: 1..3}}
- {{id: c, people: [Ben]}}\n"
        ),
        ..Day::default()
    };
    day.publish(day.repaired());
    day
}

#[test]
fn nothing_runs_against_a_plenary_meeting_until_it_is_cancelled() {
    let mut day = with_a_keynote();
    let draft = day.repaired();
    let slots: Vec<_> = draft.meetings.iter().map(|it| (&*it.id, it.slot)).collect();
    assert_eq!(slots, [("key", 1), ("b", 3), ("c", 4)]);
    let refusal = day.moving("c", "2").unwrap_err();
    assert!(refusal.contains("clear of the plenary time"), "{refusal}");

    let added = json!({"id": "new", "people": ["Cy"], "within": 2});
    day.make(day.desk().adding(added, &draft).unwrap());
    assert_eq!(day.repaired().unplaced[0].id, "new");
    day.make(day.planning().cancelling("key").unwrap());
    assert_eq!(changes(&day.repaired()), ["key 0", "new 2"]);
}

#[test]
fn a_plenary_meeting_is_moved_in_the_files_and_not_at_the_desk() {
    let mut day = with_a_keynote();
    let (planning, draft) = (day.planning(), day.repaired());
    assert!(day.moving("key", "3").unwrap_err().contains("is plenary"));
    assert!(planning.alternatives(&draft, "key").is_err());
    let is_in_a = draft.meetings[0].place.as_deref() == Some("A");
    let other = if is_in_a { "B" } else { "A" };
    let (_, elsewhere) = planning.moving(&draft, "key", "1", Some(other)).unwrap();
    assert_eq!(changes(&elsewhere), ["key 1"]);

    day.text = day.text.replace("slot: 1", "slot: 2");
    assert_eq!(changes(&day.repaired()), ["b 1", "key 2"]);
}

#[test]
fn of_two_plenary_meetings_at_once_the_later_entry_is_left_out() {
    let mut day = with_a_keynote();
    day.text += "- {id: other, plenary: yes, slot: 2, duration: 2}";
    let report = day.repaired();
    assert_eq!(
        (&*report.unplaced[0].id, report.changes.len()),
        ("other", 0)
    );
}
