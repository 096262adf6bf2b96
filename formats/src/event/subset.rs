//! A meetings problem with some of its meetings taken out.

use convene_heuristics::MeetingId;
use convene_heuristics::meetings::{Candidates, Problem, Schedule};

/// The meetings that remain of a problem, and the mapping between their old and new ids.
#[derive(Clone, Debug)]
pub(crate) struct Subset {
    /// The former id of each meeting that is left.
    former: Vec<MeetingId>,
}

impl Subset {
    /// Removes from `problem` the meetings for which `keeps` is false.
    pub(crate) fn cut(problem: &mut Problem, keeps: impl Fn(MeetingId) -> bool) -> Self {
        let all = (0..problem.meetings.len()).map(MeetingId::new);
        let subset = Self {
            former: all.filter(|&meeting| keeps(meeting)).collect(),
        };
        let mut ids = (0..).map(MeetingId);
        problem.meetings.retain(|_| ids.next().is_some_and(&keeps));
        for meeting in &mut problem.meetings {
            let after = meeting.after.iter().filter_map(|&it| subset.id_of(it));
            meeting.after = after.collect();
        }
        subset
    }

    /// The former id of each meeting that is left, in order.
    pub(crate) fn former(&self) -> &[MeetingId] {
        &self.former
    }

    /// The new id of a meeting, if it remains.
    pub(crate) fn id_of(&self, former: MeetingId) -> Option<MeetingId> {
        self.former.binary_search(&former).ok().map(MeetingId::new)
    }

    /// Takes a value for each meeting of the whole problem, and returns those of the remaining
    /// meetings.
    pub(crate) fn select<T: Copy>(&self, all: &[T]) -> Vec<T> {
        let own = self.former.iter().filter_map(|it| all.get(it.index()));
        own.copied().collect()
    }

    /// Restricts a schedule of the `whole` problem to the remaining `part`.
    pub(crate) fn narrow(&self, [whole, part]: [&Problem; 2], all: &Schedule) -> Schedule {
        let (from, to, mut own) = (
            Candidates::new(whole),
            Candidates::new(part),
            self.select(all),
        );
        for (meeting, &former) in (0..).map(MeetingId).zip(&self.former) {
            to.pick(&mut own, meeting, &from.picked(all, former));
        }
        own
    }

    /// The inverse of [`Self::narrow`]: copies the schedule `own` of the part into `all`.
    pub(crate) fn write_back(
        &self,
        [whole, part]: [&Problem; 2],
        own: &Schedule,
        all: &mut Schedule,
    ) {
        let (to, from) = (Candidates::new(whole), Candidates::new(part));
        for (meeting, &former) in (0..).map(MeetingId).zip(&self.former) {
            all[former.index()] = own[meeting.index()];
            to.pick(all, former, &from.picked(own, meeting));
        }
    }
}
