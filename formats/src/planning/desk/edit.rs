//! An edit as it is stored. It uses names and times and not indices, so that it stays valid when
//! the event's files change.

use convene_heuristics::{MeetingId, Problem};
use serde::{Deserialize, Serialize};
use serde_json::Value;

use super::Seat;
use crate::planning::renaming::rename;
use crate::{Event, Planning, Spot, labels};

/// Something that was done at the desk.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Edit {
    /// A meeting is added.
    Add {
        /// Its keys, as in the event file. They include its `id`.
        entry: Value,
        /// The meeting that the entry produced.
        meeting: Target,
    },
    /// A person is added.
    AddPerson {
        /// Their keys, as in the event file.
        entry: Value,
        /// Their name.
        name: String,
    },
    /// A meeting is cancelled.
    Cancel(Target),
    /// A meeting that has begun did not happen, and is to be held again.
    Missed(Target),
    /// A meeting is pinned.
    Move {
        /// The meeting that is moved.
        meeting: Target,
        /// Its new time and place.
        to: Spot,
        /// Whether the place is pinned as well as the time.
        pins_place: bool,
    },
    /// Someone goes to another group.
    Seat(Seat),
}

/// A reference to a meeting, with enough detail to find it again after the rows are sorted or its
/// people are renamed.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Target {
    /// Its id when the edit was made.
    pub id: String,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    title: Option<String>,
    pub(super) people: Vec<String>,
    /// The digest of its entry.
    pub(super) entry: String,
}

impl Target {
    pub(super) fn of(event: &Event, meeting: MeetingId) -> Self {
        Self {
            id: event.meetings[meeting].to_owned(),
            title: event.title(meeting).map(str::to_owned),
            people: event
                .parties(meeting)
                .into_iter()
                .map(str::to_owned)
                .collect(),
            entry: event.entry_digest(meeting),
        }
    }

    pub(super) fn follow_renames(&mut self, event: &Event) {
        if let Some(id) = rename(event, &self.id, &mut self.people) {
            self.id = id;
        }
    }

    pub(super) fn in_words(&self) -> String {
        labels::mention(&self.id, self.title.as_deref(), &self.people)
    }
}

impl Edit {
    /// The meeting that it is about, if any.
    pub fn meeting(&self) -> Option<&Target> {
        match self {
            Self::Add { meeting, .. }
            | Self::Cancel(meeting)
            | Self::Missed(meeting)
            | Self::Move { meeting, .. } => Some(meeting),
            Self::AddPerson { .. } | Self::Seat(_) => None,
        }
    }

    /// The names of the people whom the edit may have added to the event.
    pub fn newcomers(&self) -> &[String] {
        match self {
            Self::Add { meeting, .. } => &meeting.people,
            Self::AddPerson { name, .. } => std::slice::from_ref(name),
            _ => &[],
        }
    }

    /// What it does, such as `Move Acme + Fjord to Tue 12 Mar 09:20, Table 4`.
    pub fn in_words(&self) -> String {
        match self {
            Self::Add { meeting, .. } => format!("Add {}", meeting.in_words()),
            Self::AddPerson { name, .. } => format!("Add {name} to the people"),
            Self::Cancel(meeting) => format!("Cancel {}", meeting.in_words()),
            Self::Missed(meeting) => {
                format!("Book {} again, as it did not happen", meeting.in_words())
            }
            Self::Move { meeting, to, .. } => {
                format!("Move {} to {}", meeting.in_words(), labels::spot(to))
            }
            Self::Seat(seat) => seat.in_words(),
        }
    }

    /// Replaces each name that is listed under someone's `was` with their current name, so that the
    /// edit stays valid once `was` is removed.
    pub fn follow_renames(&mut self, event: &Event) {
        match self {
            Self::Add { entry, meeting } => {
                let before = meeting.people.clone();
                // An added meeting has an explicit id, which a rename does not change.
                rename(event, "", &mut meeting.people);
                if meeting.people != before && entry.get("people").is_some() {
                    entry["people"] = meeting.people.clone().into();
                }
            }
            Self::AddPerson { .. } => {}
            Self::Cancel(meeting) | Self::Missed(meeting) | Self::Move { meeting, .. } => {
                meeting.follow_renames(event);
            }
            Self::Seat(seat) => seat.follow_renames(event),
        }
    }
}

#[doc(hidden)]
impl Planning {
    /// The edit that cancels a meeting.
    ///
    /// # Errors
    ///
    /// If there is no such meeting, or it has begun.
    pub fn cancelling(&self, id: &str) -> Result<Edit, String> {
        Ok(Edit::Cancel(Target::of(
            &self.event,
            self.upcoming_meeting(id)?,
        )))
    }

    /// The edit that says that a meeting did not happen.
    ///
    /// # Errors
    ///
    /// If there is no such meeting, or it has not begun.
    pub fn missing(&self, id: &str) -> Result<Edit, String> {
        let meeting = self.meeting(id)?;
        let target = Target::of(&self.event, meeting);
        if self.has_begun(meeting) {
            return Ok(Edit::Missed(target));
        }
        let name = target.in_words();
        Err(format!("{name} has not begun. Move or cancel it instead"))
    }

    fn meeting(&self, id: &str) -> Result<MeetingId, String> {
        if matches!(self.problem(), Problem::Groups(_)) {
            return Err("a groups event has no meetings. Use `seat` to move someone".into());
        }
        self.event.meetings.resolve("meeting", id).map_err(|why| {
            if self.desk.has_cancelled(id) {
                format!("{id} has been cancelled at the desk. Undo that first")
            } else if self.desk.is_missed(id) {
                format!("{id} is known to have been missed, and is now {id} (again)")
            } else {
                why.to_string()
            }
        })
    }

    /// The meeting with this id, which must not have begun.
    pub(super) fn upcoming_meeting(&self, id: &str) -> Result<MeetingId, String> {
        let meeting = self.meeting(id)?;
        if !self.has_begun(meeting) {
            return Ok(meeting);
        }
        let name = Target::of(&self.event, meeting).in_words();
        Err(format!(
            "{name} has begun. If it did not happen, say that it was missed"
        ))
    }

    fn has_begun(&self, meeting: MeetingId) -> bool {
        matches!(self.problem(), Problem::Meetings(it) if it.frozen(meeting).is_some())
    }
}
