//! The costs of meetings, of courses, and of adjacent meetings in a person's day.

use std::collections::BTreeMap;

use convene_heuristics::SlotId;
use convene_heuristics::meetings::Meeting;

use super::agenda::{Agenda, by_key};
use super::choices::{Choices, Start};
use crate::circuit::{Circuit, Lit};

pub(super) fn meetings(choices: &Choices, circuit: &mut Circuit) {
    let (problem, pools) = (choices.problem, &choices.pools);
    for (index, meeting) in problem.meetings.iter().enumerate() {
        let (starts, held) = (&choices.starts[index], choices.held[index]);
        let people = || meeting.people.iter().map(|it| &problem.people[it.index()]);
        let minded = |Start { slots, .. }: &Start| {
            people().map(|person| person.minds(slots)).sum::<u64>()
                + meeting.minds(slots, &problem.weights)
        };
        let overflow = |&(pool, lit): &(_, Lit)| {
            let seats = pools
                .sample(pool)
                .and_then(|it| problem.places[it.index()].capacity);
            let heads = seats.map_or(0, |seats| meeting.size.saturating_sub(seats));
            (
                u64::from(heads) * u64::from(problem.weights.overflow.unwrap_or(0)),
                lit,
            )
        };
        let mut charge = |starts: &[Start], any: Lit| {
            by_level(starts.iter().map(|it| (minded(it), it.lit)), any, circuit);
            if problem.weights.overflow.is_some() {
                by_level(
                    starts.iter().flat_map(|it| &it.pools).map(overflow),
                    any,
                    circuit,
                );
            }
        };
        if pools.twins[index].len() > 1 {
            for start in starts.chunks(1) {
                charge(start, start[0].lit);
            }
        } else {
            charge(starts, held);
        }
        circuit.charge(
            [!held],
            u64::from(problem.weights.declined) * u64::from(meeting.value.unwrap_or(0)),
        );
        moved(choices, meeting, starts, held, circuit);
    }
}

/// What a person's preferences cost in the meetings for which they are picked.
pub(super) fn when_picked(agenda: &Agenda, circuit: &mut Circuit) {
    for own in agenda.attendances.iter().filter(|it| it.is_picked) {
        by_level(
            own.starts
                .iter()
                .map(|it| (agenda.person.minds(&it.slots), it.lit)),
            own.lit,
            circuit,
        );
    }
}

/// Charges the price of whichever of `options` is taken, if `any` is. It charges each step from one
/// price to the next separately. A core can then say that a meeting costs more than some price, and
/// need not list all its options.
fn by_level(options: impl Iterator<Item = (u64, Lit)>, any: Lit, circuit: &mut Circuit) {
    let (mut paid, mut cheaper, mut latest) = (0, !any, Vec::new());
    for (price, lits) in by_key(options) {
        cheaper = circuit.one(latest.into_iter().chain([cheaper]));
        circuit.charge([!cheaper], price - paid);
        (paid, latest) = (price, lits);
    }
}

fn moved(choices: &Choices, meeting: &Meeting, starts: &[Start], held: Lit, circuit: &mut Circuit) {
    let (Some(published), weights) = (meeting.published, choices.problem.weights) else {
        return;
    };
    let stays = starts
        .iter()
        .find(|start| Some(SlotId(start.slots.start)) == published.slot);
    let moves = circuit.all([held, stays.map_or(Lit::TRUE, |start| !start.lit)]);
    circuit.charge([moves], weights.moved);
    let others = stays.iter().flat_map(|start| &start.pools);
    let others = others.filter(|it| it.0 != choices.pools.of(published.place));
    let changes_place = circuit.one(others.map(|it| it.1));
    circuit.charge([changes_place], weights.moved_place);
}

pub(super) fn courses(choices: &Choices, circuit: &mut Circuit) {
    let problem = choices.problem;
    let mut occurrences = vec![Vec::new(); problem.courses.len()];
    for (meeting, starts) in problem.meetings.iter().zip(&choices.starts) {
        if let Some(course) = meeting.course {
            occurrences[course.index()].extend(starts);
        }
    }
    for (course, starts) in problem.courses.iter().zip(occurrences) {
        if problem.weights.min_days > 0 && course.min_days > 0 {
            let days = starts
                .iter()
                .map(|it| (problem.slots[SlotId(it.slots.start)].day, it.lit));
            let days: Vec<_> = by_key(days)
                .into_values()
                .map(|lits| circuit.any(lits))
                .collect();
            let within_reach = days.len().min(course.min_days as usize);
            let beyond = u64::from(course.min_days) - within_reach as u64;
            circuit.charge([Lit::TRUE], beyond * u64::from(problem.weights.min_days));
            for reached in circuit.count(days, within_reach) {
                circuit.charge([!reached], problem.weights.min_days);
            }
        }
        if problem.weights.course_places > 0 {
            let pools = starts
                .iter()
                .flat_map(|it| &it.pools)
                .filter(|it| it.0.is_some());
            let (mut earlier, mut extra) = (Lit::FALSE, Vec::new());
            for lits in by_key(pools.copied()).into_values() {
                let used = circuit.any(lits);
                extra.push(circuit.all([used, earlier]));
                earlier = circuit.any([used, earlier]);
            }
            circuit.charge(extra, problem.weights.course_places);
        }
    }
}

pub(super) fn isolated(agenda: &Agenda, circuit: &mut Circuit) {
    let weight = agenda.person.weights.isolated;
    if weight == 0 {
        return;
    }
    // Frozen meetings may share their slots, so each counts by itself.
    let key = |(meeting, it): (usize, &Start)| {
        (
            (it.slots.start, it.slots.end, it.frozen.then_some(meeting)),
            it.lit,
        )
    };
    let mut alone = Vec::new();
    for ((start, end, _), lits) in by_key(agenda.starts().map(key)) {
        let day = agenda.day_of(start);
        let free = |slot| match slot {
            _ if !day.contains(&slot) => Lit::TRUE,
            _ if agenda.is_busy(slot) => Lit::FALSE,
            _ => !agenda.used[slot as usize],
        };
        let held = circuit.any(lits);
        let earlier = (start > day.start).then(|| agenda.rests_after(start - 1));
        let later =
            (end..day.end.min(agenda.next_by(end) + 1)).take_while(|&it| !agenda.is_busy(it));
        let across_a_gap = earlier
            .into_iter()
            .flatten()
            .chain(later.skip(1).map(|it| agenda.used[it as usize]));
        let sides = [held, free(start.wrapping_sub(1)), free(end)];
        alone.push(circuit.all(sides.into_iter().chain(across_a_gap.map(|it| !it))));
    }
    circuit.charge(alone, weight);
}

/// For each pool, whether one of some meetings is in it.
type Whereabouts = BTreeMap<Option<usize>, Lit>;

pub(super) fn place_changes(agenda: &Agenda, circuit: &mut Circuit) {
    let weight = agenda.person.weights.place_change;
    if weight == 0 {
        return;
    }
    let edges: [fn(&Start) -> u32; 2] = [|it| it.slots.end, |it| it.slots.start];
    let [ends, starts] = edges.map(|edge| {
        let in_a_place = agenda
            .starts()
            .filter(|it| agenda.choices.problem.meetings[it.0].needs_place);
        let ways = in_a_place.flat_map(|(meeting, start)| {
            let key = (edge(start), start.frozen.then_some(meeting));
            start
                .pools
                .iter()
                .map(move |&(pool, lit)| ((key, pool), lit))
        });
        let mut sides = BTreeMap::<_, Whereabouts>::new();
        for ((key, pool), lits) in by_key(ways) {
            sides
                .entry(key)
                .or_default()
                .insert(pool, circuit.any(lits));
        }
        sides
    });
    let mut changes = Vec::new();
    for (&(slot, _), before) in ends
        .iter()
        .filter(|it| it.0.0 < agenda.day_of(it.0.0 - 1).end)
    {
        let beyond = agenda.day_of(slot - 1).end.min(agenda.next_by(slot) + 1);
        let later = starts.range((slot, None)..(beyond, None));
        for (_, after) in
            later.filter(|it| it.0.0 == slot || !agenda.person.busy.overlaps(&(slot..it.0.0)))
        {
            let goes_on = circuit.any(after.values().copied());
            let leaves: Vec<_> = (before.iter())
                .map(|(pool, &here)| circuit.all([here, !*after.get(pool).unwrap_or(&Lit::FALSE)]))
                .collect();
            let leaves = circuit.any(leaves);
            changes.push(circuit.all([leaves, goes_on]));
        }
    }
    circuit.charge(changes, weight);
}
