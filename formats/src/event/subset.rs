//! A meetings problem with some of its meetings taken out.

use convene_heuristics::MeetingId;
use convene_heuristics::meetings::{Candidates, Problem, Schedule};

/// Which of a problem's meetings are left, and so how they are numbered now.
#[derive(Clone, Debug)]
pub(crate) struct Subset {
    /// The former id of each meeting that is left.
    former: Vec<MeetingId>,
}

impl Subset {
    /// Takes the meetings that do not pass `keeps` out of `problem`.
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

    /// The id that a meeting has now, if it is left.
    pub(crate) fn id_of(&self, former: MeetingId) -> Option<MeetingId> {
        self.former.binary_search(&former).ok().map(MeetingId::new)
    }

    /// Of something that each meeting had, that of the ones which are left.
    pub(crate) fn select<T: Copy>(&self, all: &[T]) -> Vec<T> {
        let own = self.former.iter().filter_map(|it| all.get(it.index()));
        own.copied().collect()
    }

    /// A schedule of the `whole` problem as one of the `part` that is left of it.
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

    /// Writes back into `all` what [`Self::narrow`] would take from it.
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
