//! The groups of each round, and who sits it out.

use convene_formats::{Booking, labels};
use convene_heuristics::{PersonId, Problem, SlotId, groups};
use maud::{Markup, html};

use super::Desk;
use crate::web::pages::agenda::{is_same_day, linked};
use crate::web::pages::changes::Changed;
use crate::web::pages::words::{count, some_of};

pub(super) fn show(desk: &Desk, groups: &[&Booking], changed: &Changed) -> Markup {
    let pages = desk.meeting_pages();
    let Problem::Groups(problem) = &desk.event.problem else {
        return html! {};
    };
    html! {
        @for round in groups.chunk_by(|a, b| a.slot == b.slot) {
            @let [free, away] = sitting_out(desk, round[0]);
            .round {
                h3.day { (labels::day(round[0])) small { (labels::time(round[0])) } }
                div {
                    ul {
                        @for group in round {
                            li.card {
                                p.facts {
                                    @if let Some(place) = &group.place { span { (place) } }
                                    span { (count(group.people.len(), "person", "people")) }
                                    (mix(desk, problem, group))
                                    @if changed.of(group, None).is_some() { b.tag.change { "Changed" } }
                                }
                                strong { (linked(&group.people.join(", "), &group.id, Some(&pages))) }
                            }
                        }
                    }
                    @if !free.is_empty() { small { "Sitting out: " (some_of(&free)) } }
                    @if !away.is_empty() { small { "Cannot come: " (some_of(&away)) } }
                }
            }
        }
    }
}

/// The tags for a group's host, and for a group with more than its share of a `spread` set.
fn mix(desk: &Desk, problem: &groups::Problem, group: &Booking) -> Markup {
    let people = &desk.event.people;
    let members: Vec<_> = group
        .people
        .iter()
        .filter_map(|it| people.find(it))
        .collect();
    let host = problem
        .hosts
        .iter()
        .flatten()
        .find(|it| members.contains(it));
    let is_over_its_share = |set: &Vec<PersonId>| {
        let count = members
            .iter()
            .filter(|it| set.binary_search(it).is_ok())
            .count();
        count > problem.share(set, members.len())
    };
    html! {
        @if let Some(&host) = host { span { "Hosted by " (people[host]) } }
        @if problem.spread.iter().any(is_over_its_share) { b.tag { "Unbalanced" } }
    }
}

/// The people who have no group in the slot of `round` but could have one more that day. The first
/// list has those who are free then, and the second those who are not.
fn sitting_out(desk: &Desk, round: &Booking) -> [Vec<String>; 2] {
    let mut lists = [Vec::new(), Vec::new()];
    let (Problem::Groups(problem), people) = (&desk.event.problem, &desk.event.people) else {
        return lists;
    };
    let (mut seats, mut is_seated) = (vec![0; people.len()], vec![false; people.len()]);
    for group in desk
        .report
        .groups
        .iter()
        .filter(|it| is_same_day(it, round))
    {
        for person in group.people.iter().filter_map(|it| people.find(it)) {
            seats[person.index()] += 1;
            is_seated[person.index()] |= group.slot == round.slot;
        }
    }
    for ((person, name), own) in people.iter().zip(&problem.people) {
        if !is_seated[person.index()]
            && seats[person.index()] < own.max_per_day
            && !desk.event.has_withdrawn(person)
        {
            let is_away = own
                .unavailable
                .contains(SlotId(round.slot.saturating_sub(1)));
            lists[usize::from(is_away)].push(name.to_owned());
        }
    }
    lists
}
