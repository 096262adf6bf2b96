//! What attendees must be told when one schedule replaces another.

use std::collections::BTreeMap;

use rustc_hash::{FxHashMap, FxHashSet};
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::compare::pair_up;
use super::{Booking, Report, Spot};
use crate::names::fold;

/// Something that attendees must be told.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[non_exhaustive]
pub struct Change {
    /// The id of the meeting or group.
    pub id: String,
    /// Its title, as these people last saw it.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub title: Option<String>,
    /// What happened to it.
    pub change: ChangeKind,
    /// Whom it happened to.
    pub people: Vec<String>,
    /// The teams, the optional guests and the tracks that are told as well.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub also: Vec<String>,
    /// Where they were expected, unless it is an addition.
    pub from: Option<Spot>,
    /// Where they are now expected, unless it is a cancellation.
    pub to: Option<Spot>,
    /// Why it was cancelled. It is for the organiser alone.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub reason: Option<String>,
}

/// What happened to a meeting, or to some seats of a group.
#[derive(
    Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize, JsonSchema,
)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum ChangeKind {
    /// It is at another time, or the seats are in another group.
    Moved,
    /// It is at the same time in another place.
    MovedPlace,
    /// It is new.
    Added,
    /// It is no longer held.
    Cancelled,
}

impl ChangeKind {
    /// Every kind.
    pub const ALL: &[Self] = &[Self::Moved, Self::MovedPlace, Self::Added, Self::Cancelled];

    /// Its name in results and metrics.
    pub fn key(self) -> &'static str {
        match self {
            Self::Moved => "moved",
            Self::MovedPlace => "moved_place",
            Self::Added => "added",
            Self::Cancelled => "cancelled",
        }
    }
}

/// The changes from `earlier` to `later`. The caller fills in the reasons for cancellations.
pub(crate) fn changes(earlier: &Report, later: &Report) -> Vec<Change> {
    let pairs = pair_up(earlier.bookings(), later.bookings());
    let mut changes = Vec::new();
    let mut seats = Seats::default();
    let is_lane = |name: &str| earlier.is_lane(name) || later.is_lane(name);
    for (index, &(from, to)) in pairs.iter().enumerate() {
        let (left, joined) = match (from, to) {
            // A schedule typed by hand may leave out who attends.
            (Some(from), Some(_)) if from.people.is_empty() => (Vec::new(), Vec::new()),
            (Some(from), Some(to)) => {
                let (mut left, mut joined) = (from.people_not_in(to), to.people_not_in(from));
                left.retain(|name| !is_lane(name));
                joined.retain(|name| !is_lane(name));
                (left, joined)
            }
            _ => (everyone(from), everyone(to)),
        };
        if let (Some(from), Some(to)) = (from, to)
            && let Some(kind) = movement(from, to)
        {
            let joined: FxHashSet<_> = joined.iter().collect();
            let stayed = to.people.iter().filter(|it| !joined.contains(it)).collect();
            changes.push(with_guests(
                change(kind, stayed, Some(from), Some(to)),
                to,
                true,
            ));
        }
        if later.is_groups() {
            seats.add(index, &left, &joined);
            continue;
        }
        if let Some(was) = from.filter(|_| to.is_none() || !left.is_empty()) {
            changes.push(with_guests(
                change(ChangeKind::Cancelled, left, from, None),
                was,
                to.is_none(),
            ));
        }
        if let Some(is) = to.filter(|_| from.is_none() || !joined.is_empty()) {
            changes.push(with_guests(
                change(ChangeKind::Added, joined, None, to),
                is,
                from.is_none(),
            ));
        }
    }
    changes.extend(seats.changes(&pairs));
    // A lane may have a link and an address, so it is still told of what happens to its talks.
    for Change { people, also, .. } in &mut changes {
        also.extend(people.extract_if(.., |name| is_lane(name)));
    }
    changes
}

fn everyone(booking: Option<&Booking>) -> Vec<&String> {
    booking.iter().flat_map(|booking| &booking.people).collect()
}

fn movement(from: &Booking, to: &Booking) -> Option<ChangeKind> {
    if from.same_time(to) {
        (!from.same_place(to)).then_some(ChangeKind::MovedPlace)
    } else {
        Some(ChangeKind::Moved)
    }
}

fn change(
    kind: ChangeKind,
    people: Vec<&String>,
    from: Option<&Booking>,
    to: Option<&Booking>,
) -> Change {
    Change {
        id: to.or(from).map(|it| it.id.clone()).unwrap_or_default(),
        title: to.or(from).and_then(|it| it.title.clone()),
        change: kind,
        people: people.into_iter().cloned().collect(),
        also: Vec::new(),
        from: from.map(Booking::spot),
        to: to.map(Booking::spot),
        reason: None,
    }
}

/// Adds the booking's teams and optional guests to those who are told of `change`, if it affects
/// the whole booking and not just some attendees.
fn with_guests(mut change: Change, booking: &Booking, is_whole: bool) -> Change {
    let also = booking.teams.iter().chain(&booking.optional);
    change.also.extend(also.filter(|_| is_whole).cloned());
    change
}

/// The seats that each person loses and gains, by folded name. A lost and a gained seat on the same
/// day are reported as one move.
#[derive(Default)]
struct Seats<'a>(BTreeMap<String, SeatChanges<'a>>);

/// One person's lost and gained seats, as positions in the list of paired groups.
struct SeatChanges<'a> {
    name: &'a String,
    lost: Vec<usize>,
    gained: Vec<usize>,
}

impl<'a> Seats<'a> {
    fn add(&mut self, pair: usize, left: &[&'a String], joined: &[&'a String]) {
        for name in left {
            self.of(name).lost.push(pair);
        }
        for name in joined {
            self.of(name).gained.push(pair);
        }
    }

    fn of(&mut self, name: &'a String) -> &mut SeatChanges<'a> {
        self.0.entry(fold(name)).or_insert(SeatChanges {
            name,
            lost: Vec::new(),
            gained: Vec::new(),
        })
    }

    /// One change for each set of people who leave the same group and join the same group.
    fn changes(self, pairs: &[(Option<&Booking>, Option<&Booking>)]) -> Vec<Change> {
        let day = |booking: Option<&Booking>| booking.map(Booking::day_key);
        let mut transfers: BTreeMap<_, Vec<_>> = BTreeMap::new();
        for SeatChanges {
            name,
            lost,
            mut gained,
        } in self.0.into_values()
        {
            for from in lost {
                let same_day = |&to: &usize| day(pairs[to].1) == day(pairs[from].0);
                let to = gained.iter().position(same_day).map(|at| gained.remove(at));
                transfers
                    .entry((to.unwrap_or(from), Some(from), to))
                    .or_default()
                    .push(name);
            }
            for to in gained {
                transfers
                    .entry((to, None, Some(to)))
                    .or_default()
                    .push(name);
            }
        }
        let tell = |((_, from, to), people): ((_, Option<usize>, Option<usize>), _)| {
            let kind = match (from, to) {
                (Some(_), Some(_)) => ChangeKind::Moved,
                (Some(_), None) => ChangeKind::Cancelled,
                (None, _) => ChangeKind::Added,
            };
            let (from, to) = (
                from.and_then(|at| pairs[at].0),
                to.and_then(|at| pairs[at].1),
            );
            change(kind, people, from, to)
        };
        transfers.into_iter().map(tell).collect()
    }
}

impl Report {
    /// The changes since an arbitrary `earlier` schedule. Cancellations are given without reasons.
    #[doc(hidden)]
    pub fn changes_since(&self, earlier: &Self) -> Vec<Change> {
        changes(earlier, self)
    }

    /// The number of meetings that this result cancels, and the number that the earlier schedule
    /// had. For a groups event, both numbers count seats.
    pub fn cancelled_share(&self) -> (usize, usize) {
        let of = |kind| self.changes.iter().filter(move |it| it.change == kind);
        let (cancelled, added) = (of(ChangeKind::Cancelled), of(ChangeKind::Added));
        let (cancelled, added, held): (usize, usize, usize) = if self.is_groups() {
            let seats = |change: &Change| change.people.len();
            let held = self.groups.iter().map(|group| group.people.len()).sum();
            (cancelled.map(seats).sum(), added.map(seats).sum(), held)
        } else {
            // A change that only removes or adds some attendees of a meeting is not counted.
            let held: FxHashMap<_, _> = (self.meetings.iter())
                .map(|meeting| (fold(&meeting.id), self.without_lanes(meeting).people.len()))
                .collect();
            let attendees = |change: &Change| held.get(&fold(&change.id)).copied();
            (
                cancelled.filter(|it| attendees(it).is_none()).count(),
                added
                    .filter(|it| attendees(it) == Some(it.people.len()))
                    .count(),
                self.meetings.len(),
            )
        };
        (cancelled, (held + cancelled).saturating_sub(added))
    }
}

/// Gives each group without an id a number that neither these nor the `earlier` groups use.
pub(crate) fn name_groups(groups: &mut [Booking], earlier: &[Booking]) {
    let number = |group: &Booking| group.id.strip_prefix('g')?.parse::<u32>().ok();
    let last = groups.iter().chain(earlier).filter_map(number).max();
    let nameless = groups.iter_mut().filter(|group| group.id.is_empty());
    for (group, number) in nameless.zip(u64::from(last.unwrap_or(0)) + 1..) {
        group.id = format!("g{number}");
    }
}
