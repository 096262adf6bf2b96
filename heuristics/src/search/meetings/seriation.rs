//! Seriation: finds a rough time for each meeting of a one-day event, such that each person's
//! meetings are close together.
//!
//! Annealing closes a gap quickly, but moves a whole agenda only slot by slot. In a large event it
//! would spend most of its time finding out who comes early and who late. The barycentre method
//! does that in a few passes. Each pass moves each person to the mean time of their meetings, moves
//! each meeting to the mean of its people, and spreads the meetings over the day again.

use std::collections::BTreeMap;
use std::ops::Range;

use super::{IdVec, Layout, ResourceId, Rng, SeatId, Seated, Word};
use crate::{MeetingId, PersonId, SlotId};

/// The first passes only rescale the times linearly. Spreading by rank from the start would freeze
/// an order that is folded in the middle. Together these passes visit about this many meetings,
/// within limits of 40 and 400 passes.
const LINEAR_VISITS: usize = 2_000_000;
/// The number of later passes, which spread the meetings by rank. Halfway through them, [`orient`]
/// decides the direction of the order.
const SPREADING_PASSES: usize = 20;
/// Picked attendees are reassigned once in this many passes.
const DEALING_EVERY: usize = 4;

/// Each meeting's time, in slots from the start of the day.
type Times = IdVec<MeetingId, f32>;
/// For each person, the sum of their meetings' times and the number of those.
type Centres = IdVec<ResourceId, (f32, f32)>;

/// The slot near which each of `meetings` should start, and who should be picked for it.
pub(super) fn targets<W: Word>(
    layout: &Layout<W>,
    meetings: &[MeetingId],
    rng: &mut Rng,
) -> (IdVec<MeetingId, SlotId>, Seated) {
    let day = layout.problem.now.0 as f32..layout.problem.slots.len() as f32;
    let mut draw = |_| day.start + (day.end - day.start) * rng.below(1 << 16) as f32 / 65536.0;
    let mut times: Times = layout.needs.iter().map(&mut draw).collect();
    // The meetings of each pool are spread separately, so that every pool is filled evenly. All
    // other meetings are spread as one group.
    let pool = |&meeting: &MeetingId| {
        let class = layout.classes.choice(meeting).by_fit[0];
        (layout.classes.all[class].places.len() > 1).then_some(class)
    };
    let mut by_pool = meetings.to_vec();
    by_pool.sort_by_cached_key(pool);
    let groups: Vec<_> = by_pool.chunk_by(|a, b| pool(a) == pool(b)).collect();
    let linear = (LINEAR_VISITS / meetings.len()).clamp(40, 400);
    let (mut seated, mut rotas) = (layout.seats.first.clone(), rotas(layout, meetings));
    for pass in 0..linear + SPREADING_PASSES {
        // Picks are ignored in the early passes. They are still random then, and would only
        // reinforce the random start.
        let counts_picks = pass >= linear;
        let attendees = |meeting| {
            if counts_picks {
                layout.attendees(&seated, meeting)
            } else {
                layout.people(meeting)
            }
        };
        let centres = move_to_barycentres(layout, meetings, attendees, &mut times);
        if pass % DEALING_EVERY == 0 {
            for rota in &mut rotas {
                rota.deal(layout, &centres, &times, &mut seated);
            }
        }
        for group in &groups {
            if pass < linear {
                rescale(group, &mut times, &day);
            } else {
                spread(group, &mut times, &day);
            }
        }
        if pass == linear + SPREADING_PASSES / 2 {
            orient(layout, meetings, &mut times, &day);
        }
        for &meeting in meetings {
            let window = layout.windows[meeting];
            times[meeting] = times[meeting].clamp(window.first.0 as f32, window.end.0 as f32 - 0.5);
        }
    }
    (
        times.iter().map(|&time| SlotId(time as u32)).collect(),
        seated,
    )
}

/// The seats that are filled from one list of candidates.
struct Rota<'a> {
    candidates: &'a [PersonId],
    seats: Vec<(MeetingId, SeatId)>,
}

fn rotas<'a, W: Word>(layout: &Layout<'a, W>, meetings: &[MeetingId]) -> Vec<Rota<'a>> {
    let mut rotas = BTreeMap::<&[PersonId], Vec<_>>::new();
    for &meeting in meetings {
        for (seat, pick) in layout.seats.picked(meeting) {
            rotas
                .entry(&layout.meeting(meeting).choose[pick].from)
                .or_default()
                .push((meeting, seat));
        }
    }
    rotas
        .into_iter()
        .map(|(candidates, seats)| Rota { candidates, seats })
        .collect()
}

impl Rota<'_> {
    /// Gives each candidate an equal share of the seats. Seats are sorted by the time of their
    /// other attendees, so that each candidate's seats are close together.
    fn deal<W: Word>(
        &mut self,
        layout: &Layout<W>,
        centres: &Centres,
        times: &Times,
        seated: &mut Seated,
    ) {
        self.seats.sort_by_cached_key(|&(meeting, seat)| {
            let others = layout
                .attendees(seated, meeting)
                .iter()
                .filter(|&&it| it != seated[seat]);
            (mean(centres, others).unwrap_or(times[meeting]) * 1024.0) as i32
        });
        for (rank, &(_, seat)) in self.seats.iter().enumerate() {
            seated[seat] =
                ResourceId(self.candidates[rank * self.candidates.len() / self.seats.len()].0);
        }
    }
}

/// Computes each person's centre, and moves each meeting to the mean of its attendees' centres.
/// Returns the centres.
fn move_to_barycentres<'a, W: Word>(
    layout: &Layout<W>,
    meetings: &[MeetingId],
    attendees: impl Fn(MeetingId) -> &'a [ResourceId],
    times: &mut Times,
) -> Centres {
    let mut centres = Centres::filled(layout.problem.people.len(), (0.0, 0.0));
    for &meeting in meetings {
        for &person in attendees(meeting) {
            centres[person] = (centres[person].0 + times[meeting], centres[person].1 + 1.0);
        }
    }
    for &meeting in meetings {
        times[meeting] = mean(&centres, attendees(meeting).iter()).unwrap_or(times[meeting]);
    }
    centres
}

/// The weighted mean of some people's centres. People with few meetings weigh more, because their
/// meetings must be nearer to their centre.
fn mean<'a>(centres: &Centres, people: impl Iterator<Item = &'a ResourceId>) -> Option<f32> {
    let (mut sum, mut pull) = (0.0, 0.0);
    for (total, count) in people.map(|&it| centres[it]).filter(|it| it.1 > 0.0) {
        (sum, pull) = (sum + total / (count * count), pull + 1.0 / count);
    }
    (pull > 0.0).then(|| sum / pull)
}

/// Centres meetings on the day, with a standard deviation of a quarter of it.
fn rescale(meetings: &[MeetingId], times: &mut Times, day: &Range<f32>) {
    let count = meetings.len() as f64;
    let values = || meetings.iter().map(|&meeting| f64::from(times[meeting]));
    let mean = values().sum::<f64>() / count;
    let variance = values().map(|time| (time - mean).powi(2)).sum::<f64>() / count;
    let scale = (day.end - day.start) / 4.0 / (variance.sqrt() as f32).max(1e-3);
    for &meeting in meetings {
        times[meeting] = day.start.midpoint(day.end) + (times[meeting] - mean as f32) * scale;
    }
}

/// Spreads meetings evenly over the day, in about the order of their times.
fn spread(meetings: &[MeetingId], times: &mut Times, day: &Range<f32>) {
    let (bins, length) = (meetings.len().min(4096), day.end - day.start);
    let bin = |time: f32| (((time - day.start) / length * bins as f32) as usize).min(bins - 1);
    let mut before = vec![0_u32; bins + 1];
    for &meeting in meetings {
        before[bin(times[meeting]) + 1] += 1;
    }
    for bin in 1..=bins {
        before[bin] += before[bin - 1];
    }
    for &meeting in meetings {
        let rank = &mut before[bin(times[meeting])];
        times[meeting] = day.start + length * *rank as f32 / meetings.len() as f32;
        *rank += 1;
    }
}

/// Chooses the direction of the order. It is equally compact either way, and annealing could not
/// reverse it later. So each connected component of the event is mirrored if more of its meetings
/// then fall on allowed slots.
fn orient<W: Word>(
    layout: &Layout<W>,
    meetings: &[MeetingId],
    times: &mut Times,
    day: &Range<f32>,
) {
    let mirrored = |time: f32| day.start + day.end - time;
    let mut is_reached = IdVec::<MeetingId, _>::filled(times.len(), true);
    for &meeting in meetings {
        is_reached[meeting] = false;
    }
    let mut is_visited = IdVec::<ResourceId, _>::filled(layout.problem.people.len(), false);
    for &first in meetings {
        let mut part = Vec::new();
        let mut pending = vec![first];
        while let Some(meeting) = pending.pop() {
            if !std::mem::replace(&mut is_reached[meeting], true) {
                part.push(meeting);
                for &person in layout.attendees(&layout.seats.first, meeting) {
                    if !std::mem::replace(&mut is_visited[person], true) {
                        pending.extend(layout.meetings_of.of(person));
                    }
                }
            }
        }
        let gain = |&meeting: &MeetingId| {
            let starts = layout.available(meeting, layout.windows[meeting], 0);
            let is_allowed = |time: f32| i32::from(starts.has(time.min(day.end - 1.0) as u32));
            is_allowed(mirrored(times[meeting])) - is_allowed(times[meeting])
        };
        if part.iter().map(gain).sum::<i32>() > 0 {
            for meeting in part {
                times[meeting] = mirrored(times[meeting]);
            }
        }
    }
}
