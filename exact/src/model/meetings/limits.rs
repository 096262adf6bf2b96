//! The hard limits on a person's day: meetings in a row, meetings in all, gaps and travel.

use convene_heuristics::{MeetingId, SlotId};

use super::agenda::{Agenda, by_key};
use super::choices::Start;
use crate::circuit::{Circuit, Lit};
use crate::model::{Allowance, Unbuilt};

pub(super) fn in_a_row(agenda: &Agenda, circuit: &mut Circuit) {
    let Some(limit) = agenda.person.max_in_a_row.map(|limit| limit as usize) else {
        return;
    };
    let mut unbroken = 0;
    for last in 0..agenda.used.len() {
        let follows_on = agenda.choices.problem.slots.follows_on(SlotId::new(last));
        unbroken = if follows_on { unbroken + 1 } else { 1 };
        if unbroken > limit && !agenda.frozen[last] {
            circuit.clause(agenda.used[last - limit..=last].iter().map(|&used| !used));
        }
    }
}

pub(super) fn per_day(agenda: &Agenda, circuit: &mut Circuit) {
    let Some(limit) = agenda.person.max_per_day.map(|limit| limit as usize) else {
        return;
    };
    let day = |start: &Start| agenda.day_of(start.slots.start).start;
    let past = by_key(
        agenda
            .starts()
            .filter(|it| it.1.frozen)
            .map(|it| (day(it.1), it.1.lit)),
    );
    for (day, lits) in by_key(agenda.starts().map(|it| (day(it.1), it.1.lit))) {
        circuit.require(lits, 0..=limit.max(past.get(&day).map_or(0, Vec::len)));
    }
}

pub(super) fn gap(agenda: &Agenda, circuit: &mut Circuit) {
    if agenda.person.gap.is_none() {
        return;
    }
    let to_come = agenda.starts().filter(|it| !it.1.frozen);
    for (start, lits) in by_key(to_come.map(|(_, it)| (it.slots.start, it.lit))) {
        let (starts, earlier) = (circuit.one(lits), (agenda.day_of(start).start..start).rev());
        for slot in earlier.take_while(|&it| start < agenda.next_by(it + 1)) {
            circuit.clause([!starts, !agenda.used[slot as usize]]);
        }
    }
}

pub(super) fn travel(
    agenda: &Agenda,
    circuit: &mut Circuit,
    allowance: Allowance,
) -> Result<(), Unbuilt> {
    let (problem, pools) = (agenda.choices.problem, &agenda.choices.pools);
    if problem.travel.is_empty() {
        return Ok(());
    }
    let (mut leaves, mut arrives) = (Vec::new(), Vec::new());
    for (meeting, start) in agenda.starts() {
        for &(pool, lit) in &start.pools {
            if let Some(location) = problem.location(MeetingId::new(meeting), pools.sample(pool)) {
                leaves.push(((start.slots.end, location), lit));
                arrives.extend((!start.frozen).then_some(((start.slots.start, location), lit)));
            }
        }
    }
    let [leaves, arrives] = [leaves, arrives].map(|lits| {
        let merged = by_key(lits)
            .into_iter()
            .map(|(key, lits)| (key, circuit.any(lits)));
        merged.collect::<Vec<(_, Lit)>>()
    });
    for ((end, from), left) in leaves {
        allowance.go_on(circuit)?;
        let later = &arrives[arrives.partition_point(|it| it.0.0 < end)..];
        let tomorrow = agenda.day_of(end - 1).end;
        for &((start, to), arrived) in later.iter().take_while(|it| it.0.0 < tomorrow) {
            if (problem.travel.between(from, to))
                .is_some_and(|takes| start < problem.slots.after(end, takes))
            {
                circuit.clause([!left, !arrived]);
            }
        }
    }
    Ok(())
}
