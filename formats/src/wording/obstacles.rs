//! Why a meeting is unplaced.

use convene_heuristics::meetings::{Meeting, Obstacle, Problem, Unplaced};

use super::{Words, agree, count, list, list_of, span};

impl Words<'_> {
    pub(crate) fn reason(self, problem: &Problem, unplaced: &Unplaced) -> String {
        let meeting = &problem.meetings[unplaced.meeting.index()];
        let obstacles = unplaced.obstacles.iter();
        let clauses: Vec<_> = obstacles
            .map(|it| self.obstacle(problem, meeting, it))
            .collect();
        clauses.join("; ")
    }

    fn obstacle(self, problem: &Problem, wanted: &Meeting, obstacle: &Obstacle) -> String {
        let starting = |slots| format!("it cannot start {}", self.during(slots));
        match obstacle {
            Obstacle::PinnedSlot { slot } => format!("it is pinned to {}", self.slot(*slot)),
            Obstacle::Within { slots } if slots.is_empty() => {
                "its `within` covers no whole slot".to_owned()
            }
            Obstacle::Within { slots } => format!("it must be within {}", self.slots(slots)),
            Obstacle::Past { slots } => format!("it is too late for {}", self.slots(slots)),
            Obstacle::TooLong { slots } => format!(
                "{}, as its {} would run into a break or past the end of the day",
                starting(slots),
                span(wanted.duration)
            ),
            Obstacle::NoSuitablePlace { pinned: None } => {
                format!("no place suits it: {}", self.needs(problem, wanted))
            }
            Obstacle::NoSuitablePlace {
                pinned: Some(place),
            } => format!(
                "it is pinned to {}, which does not suit it: {}",
                self.place(*place),
                self.needs(problem, wanted)
            ),
            Obstacle::NotFree { person, slots } => {
                format!(
                    "{} is not free {}",
                    self.person(*person),
                    self.during(slots)
                )
            }
            Obstacle::After { meeting, slots } => format!(
                "{}, as it comes after {}",
                starting(slots),
                self.meeting(*meeting)
            ),
            Obstacle::Before { meeting, slots } => format!(
                "{}, as it comes before {}",
                starting(slots),
                self.meeting(*meeting)
            ),
            Obstacle::InMeetings {
                person,
                meetings,
                slots,
            } => format!(
                "{} has {} {}",
                self.person(*person),
                self.meetings(meetings),
                self.during(slots)
            ),
            Obstacle::MaxPerDay {
                person,
                limit,
                slots,
            } => format!(
                "{}, as {} has at most {} a day",
                starting(slots),
                self.person(*person),
                count(limit, "meeting")
            ),
            Obstacle::MaxInARow {
                person,
                limit,
                slots,
            } => format!(
                "{}, as {} meets for at most {} in a row",
                starting(slots),
                self.person(*person),
                count(limit, "slot")
            ),
            Obstacle::PlacesTaken {
                places,
                count,
                slots,
            } => format!(
                "{} {} taken or unavailable {}",
                list_of(*count, places.iter().map(|&place| self.place(place))),
                agree(*count, "is", "are"),
                self.during(slots)
            ),
            Obstacle::Travel { person, slots } => format!(
                "{}, as {} would have no time to travel",
                starting(slots),
                self.person(*person)
            ),
            Obstacle::Fits { slot } => format!("it would fit {}", self.at(*slot)),
            other => format!("{other:?}"),
        }
    }

    /// What a meeting asks of its place.
    pub(super) fn needs(self, problem: &Problem, wanted: &Meeting) -> String {
        let booths: Vec<_> = (wanted.people.iter())
            .filter_map(|person| problem.people[person.index()].booth)
            .collect();
        let mut needs = Vec::new();
        needs.extend((wanted.place_type).map(|it| format!("type {}", &self.0.place_types[it])));
        needs.extend((wanted.location).map(|it| format!("location {}", &self.0.locations[it])));
        if problem.weights.overflow.is_none() {
            needs.push(count(wanted.size, "seat"));
        }
        let place = match &booths[..] {
            [] => "a shared place".to_owned(),
            booths => format!("an attendee's booth ({})", self.places(booths)),
        };
        match &needs[..] {
            [] => format!("it needs {place}"),
            needs => format!("it needs {place} with {}", list(needs.iter())),
        }
    }
}
