use std::collections::BTreeSet;

use super::*;
use crate::fixtures::{event, groups_of, meetings};

#[test]
fn a_seed_fixes_the_event() {
    let yaml = |seed| {
        B2b {
            seed,
            ..B2b::default()
        }
        .generate()
        .unwrap()
        .yaml
    };
    assert_eq!(yaml(1), yaml(1));
    assert_ne!(yaml(1), yaml(2));
}

#[test]
fn events_have_the_sizes_asked_for() {
    let (_, b2b) = meetings(&B2b::default().generate().unwrap().yaml);
    assert_eq!(
        (b2b.people.len(), b2b.meetings.len(), b2b.slots.len()),
        (70, 300, 20)
    );

    let large = Courses {
        lectures: 2300,
        rooms: 32,
        days: 6,
        per_day: 15,
        ..Courses::default()
    };
    let (_, courses) = meetings(&large.generate().unwrap().yaml);
    assert_eq!(
        (
            courses.meetings.len(),
            courses.places.len(),
            courses.slots.len()
        ),
        (2300, 32, 90)
    );

    let lunches = event(
        &Groups {
            free: 100,
            ..Groups::default()
        }
        .generate()
        .unwrap()
        .yaml,
    )
    .unwrap();
    let people = &groups_of(&lunches).people;
    assert_eq!(
        people
            .iter()
            .filter(|person| person.unavailable.is_empty())
            .count(),
        30
    );
}

#[test]
fn a_term_has_classes_to_make_up_on_each_holiday() {
    let (event, term) = meetings(&MakeUp::default().generate().unwrap().yaml);
    assert_eq!(
        (term.slots.len(), term.places.len(), term.people.len()),
        (450, 200, 260)
    );
    let dates: BTreeSet<_> = event
        .meetings
        .iter()
        .filter_map(|(_, id)| id.split('@').nth(1))
        .collect();
    assert_eq!((dates.len(), event.place_types.len()), (5, 4));
}

#[test]
fn each_agent_adds_a_conflict_until_none_is_left() {
    // Six agents with two of four meetings each must take all six pairs. At a distance of 1 in
    // four slots, 4 + 2 × 3 of the 16 pairs of slots are ruled out.
    let full = Travel {
        meetings: 4,
        agents: 6,
        per_agent: 2,
        slots: 4,
        max_distance: 1,
        ..Travel::default()
    };
    let generated = full.generate().unwrap();
    assert!(
        generated
            .summary
            .ends_with("density 1.0000, tightness 0.6250")
    );
    assert_eq!(meetings(&generated.yaml).1.travel.iter().count(), 12);
    assert!(Travel { agents: 7, ..full }.generate().is_err());
}

#[test]
fn the_smallest_parameters_give_an_event_or_an_error() {
    for bits in 0..243_u32 {
        let [a, b, c, days, per_day] = [1, 3, 9, 27, 81].map(|unit| bits / unit % 3);
        let made = [
            B2b {
                people: a,
                meetings: b,
                tables: Some(c),
                days,
                per_day,
                seed: 1,
            }
            .generate(),
            Courses {
                lectures: a,
                rooms: b,
                curricula: c,
                days,
                per_day,
                seed: 1,
            }
            .generate(),
            Groups {
                people: a,
                min_size: b,
                max_size: c,
                days,
                per_day,
                ..Groups::default()
            }
            .generate(),
            Travel {
                meetings: a,
                agents: b,
                per_agent: c,
                slots: per_day,
                min_distance: days,
                ..Travel::default()
            }
            .generate(),
            MakeUp {
                weeks: a,
                rooms: 2,
                room_types: b,
                holidays: c,
                days,
                per_day,
                staff: 1,
                years: 1,
                groups: 2,
                seed: 1,
            }
            .generate(),
        ];
        for Generated { yaml, .. } in made.into_iter().flatten() {
            assert_eq!(event(&yaml).err(), None, "{yaml}");
        }
    }
}
