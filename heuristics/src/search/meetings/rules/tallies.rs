//! How many meetings each person has, for the rules that count over the whole event. The counts
//! change only when a meeting is placed, left out or given to someone else.

use crate::MeetingId;
use crate::search::meetings::{IdVec, Layout, Price, Pricing, ResourceId, Seated, State, Word};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Tally {
    /// The meetings that count towards `min_meetings` and `max_meetings`. A team has these, but
    /// attends none.
    pub meetings: i32,
    pub attended: i32,
    pub granted: i32,
    pub picked: i32,
}

impl std::ops::AddAssign for Tally {
    fn add_assign(&mut self, more: Self) {
        self.meetings += more.meetings;
        self.attended += more.attended;
        self.granted += more.granted;
        self.picked += more.picked;
    }
}

/// Each person's tally. It is empty if the event uses no rule that needs one.
pub(crate) struct Tallies(pub IdVec<ResourceId, Tally>);

impl Tallies {
    pub(super) fn new<W: Word>(state: &State<W>) -> Self {
        let (layout, people) = (state.layout, &state.layout.problem.people);
        let is_needed = layout.problem.has_requests()
            || !layout.seats.is_empty()
            || people
                .iter()
                .any(|it| it.max_meetings.is_some() || it.min_meetings + it.weights.extra_day > 0);
        let mut tallies = IdVec::filled(usize::from(is_needed) * people.len(), Tally::default());
        for &(meeting, _) in layout.frozen.iter().filter(|_| is_needed) {
            shares(layout, &state.seated, meeting, 1)
                .for_each(|(person, more)| tallies[person] += more);
        }
        Self(tallies)
    }

    pub(super) fn apply(&mut self, price: &Price) {
        for &(person, more) in &price.tallies {
            self.0[person] += more;
        }
    }
}

/// What a meeting adds to the tally of each of its attendees and teams, `sign` times.
fn shares<'a, W: Word>(
    layout: &'a Layout<W>,
    seated: &'a Seated,
    meeting: MeetingId,
    sign: i32,
) -> impl Iterator<Item = (ResourceId, Tally)> {
    let wanted = layout.meeting(meeting);
    let share = move |attends: bool, is_picked: bool| Tally {
        meetings: sign,
        attended: sign * i32::from(attends),
        granted: sign * i32::from(wanted.is_request()),
        picked: sign * i32::from(is_picked),
    };
    let attendees = layout.attendees(seated, meeting).iter().enumerate();
    (attendees.map(move |(seat, &person)| (person, share(true, seat >= wanted.people.len()))))
        .chain(
            wanted
                .teams()
                .map(move |team| (ResourceId(team.0), share(false, false))),
        )
}

impl<W: Word> Pricing<'_, '_, W> {
    /// Finds the changes in tallies, with one entry for each person, and prices them.
    #[inline(always)]
    pub(super) fn tallies(&mut self) {
        if !self.rules.tallies.0.is_empty()
            && (self.price.changes_what_is_held || self.made.repicks())
        {
            self.count();
        }
    }

    fn count(&mut self) {
        let (layout, made, tallies) = (self.layout, self.made, &mut self.price.tallies);
        for shift in made.shifts() {
            for (spot, seated, sign) in [
                (shift.from, &self.state.seated, -1),
                (shift.to, made.seated(), 1),
            ] {
                if spot.is_placed() {
                    tallies.extend(shares(layout, seated, shift.meeting, sign));
                }
            }
        }
        tallies.sort_unstable_by_key(|it| it.0);
        tallies.dedup_by(|next, kept| {
            let is_same = next.0 == kept.0;
            if is_same {
                kept.1 += next.1;
            }
            is_same
        });
        tallies.retain(|it| it.1 != Tally::default());
        for position in 0..self.price.tallies.len() {
            let (person, mut after) = self.price.tallies[position];
            let before = self.rules.tallies.0[person];
            after += before;
            self.quotas(person, [before, after]);
            self.evenness([before, after]);
            self.uneven_load(person, [before, after]);
            self.first_day(person, [before, after]);
        }
    }
}
