//! Moving one meeting by hand, and the best other times for it.

use convene_heuristics::meetings::{self, Problem, check};
use convene_heuristics::{MeetingId, Schedule, SlotId};
use schemars::JsonSchema;
use serde::Serialize;

use super::{Edit, Target};
use crate::names::fold;
use crate::planning::parallel;
use crate::planning::repair::Mover;
use crate::results::wording::{Words, list, without_the_past};
use crate::{Change, Findings, Moment, Planning, Report};

/// The most alternative times that are offered.
const OFFERED: usize = 10;

/// Another time for a meeting.
#[derive(Clone, Debug, Serialize, JsonSchema)]
pub struct Alternative {
    /// Its first slot, numbered from 1.
    pub slot: u32,
    /// When that starts, if the slots have dates.
    pub start: Option<Moment>,
    /// Where it would be.
    pub place: Option<String>,
    /// The cost of the whole schedule.
    pub cost: u64,
    /// The changes from the published schedule or, if there is none, from the draft.
    pub changes: Vec<Change>,
}

#[doc(hidden)]
impl Planning {
    /// The edit that moves a meeting of `draft` to a slot, given by its number or its start, and
    /// the schedule that follows. The same arguments always give the same schedule.
    ///
    /// # Errors
    ///
    /// If the meeting cannot be held there. A move may cancel another meeting only if the moved one
    /// was unplaced.
    pub fn moving(
        &self,
        draft: &Report,
        id: &str,
        slot: &str,
        place: Option<&str>,
    ) -> Result<(Edit, Report), String> {
        let (event, meeting) = (&self.event, self.upcoming_meeting(id)?);
        let slot = event.timeline.pinned(slot, &|| event.timeline.date_order);
        let slot = slot.map_err(|why| why.to_string())?;
        self.refuse_to_move_plenary(meeting, Some(slot))?;
        let place = place.map(|name| event.places.resolve("place", name));
        let place = place.transpose().map_err(|why| why.to_string())?;
        let (target, unpinned) = (Target::of(event, meeting), self.unpinned(meeting));
        let mover = unpinned.mover(draft, meeting)?;
        let refusal = |why: String| {
            let (name, time) = (target.in_words(), event.timeline.label(slot));
            format!("{name} cannot go to {time}: {why}")
        };
        let schedule = mover.to(slot, place);
        let schedule = schedule.ok_or_else(|| refusal(unpinned.obstacles(&mover, slot, place)))?;
        if let lost @ [_, ..] = &mover.needless_losses(&schedule)[..] {
            let lost = list(lost.iter().map(|&it| Words(event).meeting(it)));
            return Err(refusal(format!(
                "no other time was found for {lost}. Move or cancel that first"
            )));
        }
        let report = unpinned.result(mover.finish(schedule))?;
        let booking = report.meetings.iter().find(|it| it.id == target.id);
        let edit = Edit::Move {
            to: booking.map(crate::Booking::spot).unwrap_or_default(),
            meeting: target,
            pins_place: place.is_some(),
        };
        Ok((edit, report))
    }

    /// The best other times for a meeting of `draft`, as [`Self::moving`] would make them.
    ///
    /// # Errors
    ///
    /// If there is no such meeting, or it has begun or is plenary.
    pub fn alternatives(&self, draft: &Report, id: &str) -> Result<Vec<Alternative>, String> {
        let meeting = self.upcoming_meeting(id)?;
        self.refuse_to_move_plenary(meeting, None)?;
        let unpinned = self.unpinned(meeting);
        let mover = unpinned.mover(draft, meeting)?;
        let alternative = |schedule: &meetings::Schedule| {
            let report = unpinned.result(schedule.clone()).ok()?;
            let id = &self.event.meetings[meeting];
            let at = report.meetings.iter().find(|it| it.id == id)?.spot();
            Some(Alternative {
                slot: at.slot,
                start: at.start,
                place: at.place,
                cost: report.cost,
                changes: match self.earlier {
                    Some(_) => report.changes,
                    None => report.changes_since(draft),
                },
            })
        };
        let all = parallel::map(&mover.best(OFFERED), alternative);
        Ok(all.into_iter().flatten().collect())
    }

    /// A clause for each obstacle that keeps a placed meeting of `draft` from being held at other
    /// times.
    pub fn confines(&self, draft: &Report, id: &str) -> Vec<String> {
        let (
            convene_heuristics::Problem::Meetings(problem),
            Schedule::Meetings(mut schedule),
            Ok(meeting),
        ) = (
            self.problem(),
            self.schedule_of(draft),
            self.upcoming_meeting(id),
        )
        else {
            return Vec::new();
        };
        schedule[meeting.index()] = None;
        let explained = meetings::explain(problem, &schedule).into_iter();
        let obstacles = explained
            .filter(|it| it.meeting == meeting)
            .flat_map(|it| without_the_past(problem, &it.obstacles));
        let (words, wanted) = (Words(&self.event), &problem.meetings[meeting.index()]);
        let obstacles = obstacles.filter(|it| !matches!(it, meetings::Obstacle::Fits { .. }));
        obstacles
            .map(|it| words.obstacle(problem, wanted, &it))
            .collect()
    }

    /// A copy of this planning in which `meeting` has no pinned time, and no place pinned by the
    /// desk.
    fn unpinned(&self, meeting: MeetingId) -> Self {
        let mut planning = self.clone();
        let moved = self.desk.moves.get(&fold(&self.event.meetings[meeting]));
        if let convene_heuristics::Problem::Meetings(problem) = &mut planning.event.problem {
            let wanted = &mut problem.meetings[meeting.index()];
            (wanted.slot, wanted.place) = (None, moved.map_or(wanted.place, |it| it.own_place));
        }
        planning
    }

    fn mover(&self, draft: &Report, meeting: MeetingId) -> Result<Mover<'_>, String> {
        match (self.problem(), self.schedule_of(draft)) {
            (convene_heuristics::Problem::Meetings(problem), Schedule::Meetings(base))
                if check(problem, &base).faults.is_empty() =>
            {
                Ok(Mover::new(problem, base, meeting, self.first_open))
            }
            _ => Err("the draft is out of date. Try again in a moment".into()),
        }
    }

    fn result(&self, schedule: meetings::Schedule) -> Result<Report, String> {
        let report = self.report(&Schedule::Meetings(schedule), &Findings::default());
        report.map_err(|why| why.to_string())
    }

    /// The reasons why the meeting cannot be in `slot`, even if every movable meeting gives way.
    fn obstacles(
        &self,
        mover: &Mover,
        slot: SlotId,
        place: Option<convene_heuristics::PlaceId>,
    ) -> String {
        let (problem, schedule): (Problem, _) = mover.alone(slot, place);
        let mut explained = meetings::explain(&problem, &schedule);
        explained.retain(|it| it.meeting == mover.meeting);
        let Some(mut unplaced) = explained.pop() else {
            return String::new();
        };
        if matches!(
            unplaced.obstacles.last(),
            Some(meetings::Obstacle::Fits { .. })
        ) {
            return "no way was found to make room for it".into();
        }
        (unplaced.obstacles).retain(|it| !matches!(it, meetings::Obstacle::PinnedSlot { .. }));
        let is_blocked =
            |it: &meetings::Obstacle| matches!(it, meetings::Obstacle::InMeetings { .. });
        let remark = if unplaced.obstacles.iter().any(is_blocked) {
            ", which is pinned or has begun"
        } else {
            ""
        };
        Words(&self.event).reason(&problem, &unplaced) + remark
    }
}
