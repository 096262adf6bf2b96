//! Sets of people as bits, for events in which a meeting has many attendees.

use super::Layout;
use crate::MeetingId;
use crate::collections::IndexLists;
use crate::meetings::search::{IdVec, ResourceId, Word, WordId};
use crate::meetings::{Meeting, Person};

/// The most words of people times slots. Beyond it, agendas are nearly empty and chains short.
const MOST_CELLS: usize = 1 << 22;

/// Up to 64 people who weigh their agendas alike.
pub(crate) struct Cohort {
    pub people: Vec<ResourceId>,
    /// Their weight for `isolated`, or `None` if their agendas have other costs or rules too.
    pub isolated: Option<u32>,
}

/// It is empty unless most meetings are plain, and no pairs.
#[derive(Default)]
pub(crate) struct Crowds {
    pub cohorts: IdVec<WordId, Cohort>,
    /// Each person's cohort, and their bit in it.
    pub bits: IdVec<ResourceId, (WordId, u64)>,
    /// The attendees of each *plain* meeting, cohort by cohort. That is one which has fixed
    /// attendees, lasts one slot, and costs nothing but what its agendas and its course do.
    attendees: Option<IndexLists<MeetingId, (WordId, u64)>>,
}

impl Crowds {
    pub(super) fn new<W: Word>(layout: &Layout<W>) -> Self {
        let problem = layout.problem;
        let is_plain = |id: MeetingId| {
            let need = &layout.needs[id];
            let mut people = layout.people(id).iter().map(|&it| layout.person(it));
            need.is_movable
                && need.length == 1
                && !need.has_picks()
                && has_no_cost_of_its_own(layout.meeting(id))
                && layout.orders_of.of(id).is_empty()
                && people.all(|it| it.weights.place_change == 0)
        };
        let plain: Vec<_> = layout.needs.ids().filter(|&it| is_plain(it)).collect();
        let is_crowd = |it: &&MeetingId| !layout.needs[**it].is_pair();
        if 2 * plain.iter().filter(is_crowd).count() <= layout.movable.len() {
            return Self::default();
        }
        let weight = |id: ResourceId| {
            let is_short = layout
                .meetings_of
                .of(id)
                .iter()
                .all(|&it| layout.needs[it].length == 1);
            let person = layout.person(id);
            (is_short && minds_only_isolation(person, problem.fairness.is_some()))
                .then_some(person.weights.isolated)
        };
        // Those who first meet in the same meeting mostly share others, and so should share a word.
        let mut people: Vec<_> = (0..problem.people.len())
            .map(ResourceId::new)
            .map(|it| (weight(it), layout.meetings_of.of(it).first(), it))
            .collect();
        people.sort_unstable();
        let words = people
            .chunk_by(|a, b| a.0 == b.0)
            .flat_map(|alike| alike.chunks(u64::BITS as usize));
        let cohorts: IdVec<WordId, _> = words
            .map(|word| Cohort {
                people: word.iter().map(|it| it.2).collect(),
                isolated: word[0].0,
            })
            .collect();
        if cohorts.len() * problem.slots.len() > MOST_CELLS {
            return Self::default();
        }
        let mut bits = IdVec::filled(people.len(), (WordId(0), 0));
        for (id, cohort) in cohorts.entries() {
            for (bit, &person) in cohort.people.iter().enumerate() {
                bits[person] = (id, 1 << bit);
            }
        }
        let mut attendees = Vec::new();
        for meeting in plain {
            let mut own: Vec<(WordId, u64)> =
                layout.people(meeting).iter().map(|&it| bits[it]).collect();
            own.sort_unstable();
            let words = own.chunk_by(|a, b| a.0 == b.0);
            attendees.extend(words.map(|word| {
                (
                    meeting,
                    (word[0].0, word.iter().fold(0, |mask, it| mask | it.1)),
                )
            }));
        }
        Self {
            cohorts,
            bits,
            attendees: Some(IndexLists::new(layout.needs.len(), attendees.into_iter())),
        }
    }

    /// Whether too few of the event's meetings are plain for these sets to pay.
    #[inline(always)]
    pub(crate) fn is_empty(&self) -> bool {
        self.attendees.is_none()
    }

    /// The attendees of a meeting if it is plain, and else nothing.
    #[inline(always)]
    pub(crate) fn of(&self, meeting: MeetingId) -> &[(WordId, u64)] {
        self.attendees.as_ref().map_or(&[], |it| it.of(meeting))
    }
}

fn has_no_cost_of_its_own(meeting: &Meeting) -> bool {
    meeting.prefers.is_none()
        && meeting.avoids.is_empty()
        && meeting.optional.is_empty()
        && meeting.published.is_none()
}

fn minds_only_isolation(person: &Person, is_fair: bool) -> bool {
    let weights = person.weights;
    weights.idle_period + weights.idle_slot + weights.extra_day == 0
        && !is_fair
        && person.gap.is_none()
        && person.prefers.is_none()
        && [&person.busy, &person.avoids, &person.days_off]
            .iter()
            .all(|it| it.is_empty())
}
