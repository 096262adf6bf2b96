//! Reverts the changes that an edit caused. Removing the edit is not enough, because a repair
//! changes only what it must.

use convene_heuristics::Schedule;
use convene_heuristics::meetings::Placement;

use super::Edit;
use crate::planning::Clock;
use crate::{Change, Findings, Planning, Report, Spot};

#[doc(hidden)]
impl Planning {
    /// `draft` with the effects of `edit` reverted, if that is still legal. This planning must not
    /// include the edit. `changes` are those that were published or drafted together with it.
    pub fn undoing(&self, edit: &Edit, draft: &Report, changes: &[Change]) -> Option<Report> {
        let meeting = match edit {
            Edit::Seat(seat) => return self.reseated(draft, &seat.reversed()).ok(),
            Edit::Cancel(meeting) | Edit::Move { meeting, .. } => meeting,
            Edit::Add { .. } | Edit::AddPerson { .. } | Edit::Missed(_) => return None,
        };
        let is_own = |it: &&Change| it.id == meeting.id;
        changes.iter().find(is_own)?;
        // Meetings that were added from the waiting list stay, unless they are in the way.
        let but_additions = changes.iter().filter(|it| it.from.is_some() || is_own(it));
        self.reverted(draft, but_additions)
            .or_else(|| self.reverted(draft, changes.iter().filter(is_own)))
            .or_else(|| self.reverted(draft, changes.iter()))
    }

    /// `draft` with those of `changes` reverted that are still in effect. Returns `None` if the
    /// result is illegal, or if an earlier time no longer exists.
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
