//! Applies the edits to existing meetings: cancellations, moves and missed meetings.

use convene_heuristics::meetings::{Placement, Weights};
use convene_heuristics::{MeetingId, Problem};
use rustc_hash::{FxHashMap, FxHashSet};

use super::{Edit, EditLog, Move, Numbered, Target};
use crate::event::entry::Naming;
use crate::names::fold;
use crate::planning::Clock;
use crate::results::report::same_name;
use crate::{Event, Report, Spot, labels};

/// The combined effect of the edits so far. Meetings are dropped only after the last edit, so that
/// their indices stay valid until then.
#[derive(Default)]
struct Effects {
    dropped: FxHashSet<MeetingId>,
    /// The new id of each missed meeting, under which it is held again.
    renamed: FxHashMap<MeetingId, String>,
    moves: FxHashMap<MeetingId, Move>,
}

impl EditLog {
    /// Applies the edits to `event`, whose meeting ids must already be aligned with the `earlier`
    /// schedule.
    pub(in crate::planning) fn impose(&mut self, event: &mut Event, earlier: Option<&Report>) {
        let (edits, mut effects) = (std::mem::take(&mut self.edits), Effects::default());
        for numbered in &edits {
            if let Err(why) = self.make(numbered, event, earlier, &mut effects) {
                self.lapses.insert(numbered.number, why);
            }
        }
        self.edits = edits;
        if !effects.renamed.is_empty() {
            let mut ids = event.meetings.emptied();
            for (meeting, id) in event.meetings.iter() {
                ids.insert_apart(effects.renamed.get(&meeting).map_or(id, String::as_str));
            }
            event.meetings = ids;
        }
        let moves = effects.moves.into_iter();
        self.moves = moves
            .map(|(meeting, it)| (fold(&event.meetings[meeting]), it))
            .collect();
        if !effects.dropped.is_empty() {
            event.retain_meetings(|meeting| !effects.dropped.contains(&meeting));
        }
    }

    fn make(
        &mut self,
        numbered: &Numbered,
        event: &mut Event,
        earlier: Option<&Report>,
        effects: &mut Effects,
    ) -> Result<(), String> {
        match &numbered.edit {
            Edit::Cancel(target) => {
                let meeting = effects.find(target, event, earlier)?;
                self.cancelled.insert(fold(effects.id(meeting, event)));
                effects.dropped.insert(meeting);
            }
            // Every result repeats the past booking anyway. With a new id and no pin, the meeting
            // is planned as a new one.
            Edit::Missed(target) => {
                self.missed.insert(fold(&target.id));
                let meeting = effects.find(target, event, earlier)?;
                let id = effects.id(meeting, event);
                self.missed.insert(fold(id));
                effects.renamed.insert(meeting, format!("{id} (again)"));
                let moved = effects.moves.remove(&meeting);
                if let Some(entry) = event.entries.get_mut(meeting.index()) {
                    entry.is_plenary = false;
                }
                if let Problem::Meetings(problem) = &mut event.problem {
                    let wanted = &mut problem.meetings[meeting.index()];
                    (wanted.slot, wanted.place) =
                        (None, moved.map_or(wanted.place, |it| it.own_place));
                }
            }
            Edit::Move {
                meeting,
                to,
                pins_place,
            } => {
                let meeting = effects.find(meeting, event, earlier)?;
                let at = placement(event, to, *pins_place)?;
                if let Problem::Meetings(problem) = &mut event.problem {
                    let wanted = &mut problem.meetings[meeting.index()];
                    let own_place = effects
                        .moves
                        .get(&meeting)
                        .map_or(wanted.place, |it| it.own_place);
                    wanted.slot = Some(at.slot);
                    wanted.place = if *pins_place { at.place } else { own_place };
                    let (number, pending) = (numbered.number, numbered.is_pending.then_some(at));
                    if numbered.is_pending {
                        wanted.priority = Weights::MAX;
                    }
                    effects.moves.insert(
                        meeting,
                        Move {
                            number,
                            pending,
                            own_place,
                        },
                    );
                }
            }
            Edit::Add { .. } | Edit::AddPerson { .. } | Edit::Seat(_) => {}
        }
        Ok(())
    }
}

/// The slot and place in the current event that a move leads to.
fn placement(event: &Event, to: &Spot, pins_place: bool) -> Result<Placement, String> {
    let slot = Clock::new(&event.timeline).slot_of(to);
    let place = to.place.as_ref().and_then(|it| event.places.find(it));
    match slot.filter(|_| place.is_some() || !pins_place) {
        Some(slot) => Ok(Placement { slot, place }),
        None => Err(format!("the event no longer has {}", labels::spot(to))),
    }
}

impl Effects {
    fn id<'a>(&'a self, meeting: MeetingId, event: &'a Event) -> &'a str {
        self.renamed
            .get(&meeting)
            .map_or(&event.meetings[meeting], |it| it)
    }

    /// Finds the meeting that `target` refers to in the current event.
    ///
    /// A generated id may pass to another row when rows are sorted, unless its meeting has been
    /// published. So if the id leads to a different entry, the meeting is looked for by its digest
    /// among the unpublished ones.
    fn find(
        &self,
        target: &Target,
        event: &Event,
        earlier: Option<&Report>,
    ) -> Result<MeetingId, String> {
        let mut target = target.clone();
        target.follow_renames(event);
        let is_left = |meeting: &MeetingId| !self.dropped.contains(meeting);
        let is_alike = |&meeting: &MeetingId| {
            event.has_people(meeting, &target.people) && event.entry_digest(meeting) == target.entry
        };
        let again = self.renamed.iter().find(|it| same_name(it.1, &target.id));
        let own = event.meetings.find(&target.id);
        let own = own.filter(|it| !self.renamed.contains_key(it));
        let by_id = again.map(|it| *it.0).or(own).filter(is_left);
        let is_made_up = |meeting: &MeetingId| event.entry(*meeting).naming != Naming::Given;
        if let Some(meeting) = by_id.filter(|it| !is_made_up(it) || is_alike(it)) {
            return Ok(meeting);
        }
        let is_published = |&meeting: &MeetingId| {
            let placed = earlier.iter().flat_map(|it| &it.meetings).map(|it| &it.id);
            let unplaced = earlier.iter().flat_map(|it| &it.unplaced).map(|it| &it.id);
            placed
                .chain(unplaced)
                .any(|id| *id == event.meetings[meeting])
        };
        let all = (0..event.meetings.len()).map(MeetingId::new);
        let of_its_entry =
            all.filter(|&it| u32::from_str_radix(&target.entry, 16) == Ok(event.entry(it).digest));
        let stem = target.id.rsplit_once(" #").map_or(&*target.id, |it| it.0);
        let mut family =
            of_its_entry.filter(|&it| is_made_up(&it) && event.meetings[it].starts_with(stem));
        let by_entry = family.find(|it| is_left(it) && is_alike(it) && !is_published(it));
        (by_entry.or(by_id)).ok_or_else(|| format!("the event no longer has {}", target.in_words()))
    }
}
