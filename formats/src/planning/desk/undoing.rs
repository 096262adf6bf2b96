//! Putting back what an edit changed. Without the edit nothing forces that, so a repair would not.

use convene_heuristics::Schedule;
use convene_heuristics::meetings::Placement;

use super::Edit;
use crate::planning::Clock;
use crate::{Change, Findings, Planning, Report, Spot};

#[doc(hidden)]
impl Planning {
    /// `draft` as it would be without `edit`, which this planning lacks, if that is still legal.
    /// `changes` are those that were published or drafted along with the edit.
    pub fn undoing(&self, edit: &Edit, draft: &Report, changes: &[Change]) -> Option<Report> {
        let meeting = match edit {
            Edit::Seat(seat) => return self.reseated(draft, &seat.reversed()).ok(),
            Edit::Cancel(meeting) | Edit::Move { meeting, .. } => meeting,
            Edit::Add { .. } | Edit::AddPerson { .. } | Edit::Missed(_) => return None,
        };
        let is_own = |it: &&Change| it.id == meeting.id;
        changes.iter().find(is_own)?;
        // The waiting list keeps what it has gained, unless that is in the way.
        let but_additions = changes.iter().filter(|it| it.from.is_some() || is_own(it));
        self.reverted(draft, but_additions)
            .or_else(|| self.reverted(draft, changes.iter().filter(is_own)))
            .or_else(|| self.reverted(draft, changes.iter()))
    }

    /// `draft` without those of `changes` that it still has. It is `None` if that is illegal, or
    /// leaves out a meeting that had a time before them.
    fn reverted<'a>(
        &self,
        draft: &Report,
        changes: impl Iterator<Item = &'a Change>,
    ) -> Option<Report> {
        let Schedule::Meetings(mut schedule) = self.schedule_of(draft) else {
            return None;
        };
        let clock = Clock::new(&self.event.timeline);
        let placement = |spot: &Spot| {
            let place = spot
                .place
                .as_ref()
                .and_then(|it| self.event.places.find(it));
            clock.slot_of(spot).map(|slot| Placement { slot, place })
        };
        for change in changes {
            if let Some(meeting) = self.event.meetings.find(&change.id)
                && schedule[meeting.index()] == change.to.as_ref().and_then(placement)
            {
                schedule[meeting.index()] = match &change.from {
                    Some(from) => Some(placement(from)?),
                    None => None,
                };
            }
        }
        self.report(&Schedule::Meetings(schedule), &Findings::default())
            .ok()
    }
}
