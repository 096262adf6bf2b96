//! Bit sets of people, for events in which meetings have many attendees.
//!
//! A *crowd* is a meeting that has fixed attendees, lasts one slot, and has no costs other than
//! those of its attendees' agendas and of its course. A lecture is the typical case.

use super::Layout;
use crate::MeetingId;
use crate::collections::IndexLists;
use crate::search::meetings::{IdVec, ResourceId, Word, WordId};

/// The limit on words of people times slots. In larger events, agendas are nearly empty and chains
/// are short, so bit sets gain nothing.
const MOST_CELLS: usize = 1 << 22;

/// Up to 64 people who have the same weights, and share one word of a bit set.
pub(crate) struct Cohort {
    pub people: Vec<ResourceId>,
    /// Their weight for `isolated`, or `None` if their agendas have other costs or rules too.
    pub isolated: Option<u32>,
}

/// The bit sets of an event. They are empty unless most meetings are crowds that are not pairs.
#[derive(Default)]
pub(crate) struct Crowds {
    pub cohorts: IdVec<WordId, Cohort>,
    /// Each person's cohort, and their bit in it.
    pub bits: IdVec<ResourceId, (WordId, u64)>,
    /// The attendees of each crowd, cohort by cohort.
    attendees: Option<IndexLists<MeetingId, (WordId, u64)>>,
}

impl Crowds {
    pub(super) fn new<W: Word>(layout: &Layout<W>) -> Self {
        let crowds: Vec<_> = layout
            .needs
            .ids()
            .filter(|&it| is_crowd(layout, it))
            .collect();
        let pairs = crowds.iter().filter(|&&it| layout.needs[it].is_pair());
        if 2 * (crowds.len() - pairs.count()) <= layout.movable.len() {
            return Self::default();
        }
        let cohorts = cohorts(layout);
        if cohorts.len() * layout.problem.slots.len() > MOST_CELLS {
            return Self::default();
        }
        let mut bits = IdVec::filled(layout.problem.people.len(), (WordId(0), 0));
        for (word, cohort) in cohorts.entries() {
            for (bit, &person) in cohort.people.iter().enumerate() {
                bits[person] = (word, 1 << bit);
            }
        }
        let mut attendees = Vec::new();
        for meeting in crowds {
            let mut own: Vec<_> = layout.people(meeting).iter().map(|&it| bits[it]).collect();
            own.sort_unstable();
            for alike in own.chunk_by(|a, b| a.0 == b.0) {
                let people = alike.iter().fold(0, |people, it| people | it.1);
                attendees.push((meeting, (alike[0].0, people)));
            }
        }
        let attendees = Some(IndexLists::new(layout.needs.len(), attendees.into_iter()));
        Self {
            cohorts,
            bits,
            attendees,
        }
    }

    /// Whether the event has too few crowds for bit sets to be worthwhile.
    #[inline(always)]
    pub(crate) fn is_empty(&self) -> bool {
        self.attendees.is_none()
    }

    /// The attendees of a meeting, or an empty slice if it is not a crowd.
    #[inline(always)]
    pub(crate) fn of(&self, meeting: MeetingId) -> &[(WordId, u64)] {
        self.attendees.as_ref().map_or(&[], |it| it.of(meeting))
    }
}

fn is_crowd<W: Word>(layout: &Layout<W>, id: MeetingId) -> bool {
    let (need, meeting) = (&layout.needs[id], layout.meeting(id));
    let mut people = layout.people(id).iter().map(|&it| layout.person(it));
    need.is_movable
        && need.length == 1
        && !need.has_picks()
        && meeting.prefers.is_none()
        && meeting.avoids.is_empty()
        && meeting.optional.is_empty()
        && meeting.published.is_none()
        && layout.orders_of.of(id).is_empty()
        && people.all(|it| it.weights.place_change == 0)
}

fn cohorts<W: Word>(layout: &Layout<W>) -> IdVec<WordId, Cohort> {
    // People with the same first meeting mostly share other meetings too. Putting them in one word
    // keeps the words per meeting few.
    let key = |it| (isolated(layout, it), layout.meetings_of.of(it).first(), it);
    let mut people: Vec<_> = (0..layout.problem.people.len())
        .map(ResourceId::new)
        .map(key)
        .collect();
    people.sort_unstable();
    let alike = people.chunk_by(|a, b| a.0 == b.0);
    let words = alike.flat_map(|alike| alike.chunks(u64::BITS as usize));
    let cohort = |word: &[(_, _, _)]| Cohort {
        people: word.iter().map(|it| it.2).collect(),
        isolated: word[0].0,
    };
    words.map(cohort).collect()
}

/// See [`Cohort::isolated`].
fn isolated<W: Word>(layout: &Layout<W>, id: ResourceId) -> Option<u32> {
    let (person, mut meetings) = (layout.person(id), layout.meetings_of.of(id).iter());
    let weights = person.weights;
    let minds_nothing_else = [weights.idle_period, weights.idle_slot, weights.extra_day] == [0; 3]
        && layout.problem.fairness.is_none()
        && person.gap.is_none()
        && person.prefers.is_none()
        && person.busy.is_empty()
        && person.avoids.is_empty()
        && person.days_off.is_empty()
        && meetings.all(|&it| layout.needs[it].length == 1);
    minds_nothing_else.then_some(weights.isolated)
}
