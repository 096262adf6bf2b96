//! Why a meeting is unplaced.

use convene_heuristics::SlotSet;
use convene_heuristics::meetings::{Meeting, Obstacle, Problem, Unplaced};

use super::{Words, agree, count, list, list_of, span};

/// The most meetings in someone's way that are named. More are counted.
const MEETINGS_NAMED: usize = 3;

every_variant_is_worded!(Obstacle, 17);

impl Words<'_> {
    pub(crate) fn reason(self, problem: &Problem, unplaced: &Unplaced) -> String {
        let meeting = &problem.meetings[unplaced.meeting.index()];
        let obstacles = unplaced.obstacles.iter();
        let clauses: Vec<_> = obstacles
            .map(|it| self.obstacle(problem, meeting, it))
            .collect();
        clauses.join("; ")
    }

    #[deny(clippy::wildcard_enum_match_arm)]
    #[expect(clippy::too_many_lines, reason = "one clause for each obstacle")]
    pub(crate) fn obstacle(
        self,
        problem: &Problem,
        wanted: &Meeting,
        obstacle: &Obstacle,
    ) -> String {
        let starting = |slots| format!("it cannot start {}", self.during(slots));
        let because = |cause: String, slots| self.because(problem, wanted, &cause, slots);
        match obstacle {
            Obstacle::PinnedSlot { slot } => format!("it is pinned to {}", self.slot(*slot)),
            Obstacle::Within { slots } if slots.is_empty() => {
                "no open slot lies in its window (`within`, or the days of `make_up`)".to_owned()
            }
            Obstacle::Within { slots } => format!("it must be within {}", self.slots(slots)),
            Obstacle::Past { slots } => format!("it is too late for {}", self.slots(slots)),
            Obstacle::TooLong { slots } => format!(
                "{}, as its {} would run into a break or past the end of the day",
                starting(slots),
                span(wanted.duration)
            ),
            Obstacle::NoSuitablePlace { pinned } => match (pinned, self.needs(problem, wanted)) {
                (None, needs) => format!("no place suits it: {needs}"),
                (Some(_), needs) => format!(
                    "it is pinned to {}, which does not suit it: {needs}",
                    self.named_places(wanted)
                ),
            },
            Obstacle::NotFree { person, slots } => {
                because(format!("{} is not free", self.person(*person)), slots)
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
                count,
                slots,
            } => {
                let (person, others) = (self.person(*person), super::count(count, "other meeting"));
                if slots.len() == problem.slots.len() {
                    format!("all of the time of {person} is taken, by {others}")
                } else if *count > MEETINGS_NAMED {
                    because(format!("{person} has {others}"), slots)
                } else {
                    because(format!("{person} has {}", self.meetings(meetings)), slots)
                }
            }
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
            } => {
                let has_setup = wanted.setup.is_some()
                    || places
                        .iter()
                        .any(|it| problem.places[it.index()].setup.is_some());
                let places = list_of(*count, places.iter().map(|&place| self.place(place)));
                because(
                    format!(
                        "{places} {} {}",
                        agree(*count, "is", "are"),
                        if has_setup {
                            "taken, unavailable or being set up"
                        } else {
                            "taken or unavailable"
                        }
                    ),
                    slots,
                )
            }
            Obstacle::Travel { person, slots } => format!(
                "{}, as {} would have no time to travel",
                starting(slots),
                self.person(*person)
            ),
            Obstacle::Fits { slot } => format!("it would fit {}", self.at(*slot)),
            Obstacle::MaxMeetings { person, limit } => format!(
                "{} has the most meetings that they may have, {limit}",
                self.person(*person)
            ),
            Obstacle::Gap { person, slots } => format!(
                "{}, as {} would not have their gap between meetings",
                starting(slots),
                self.person(*person)
            ),
            Obstacle::NobodyToPick { slots } => format!(
                "{}, as too few of those who could be picked are free",
                starting(slots)
            ),
            _ => unreachable!("every obstacle is worded"),
        }
    }

    /// Says that `cause` rules out these `starts`.
    ///
    /// For a meeting of one slot, the cause holds in exactly those slots. For a longer one it may
    /// hold only in a later slot of the meeting, so the sentence is different.
    fn because(self, problem: &Problem, wanted: &Meeting, cause: &str, starts: &SlotSet) -> String {
        let is_short = |start| {
            problem
                .slots
                .taken(start, wanted.duration)
                .is_some_and(|it| it.len() == 1)
        };
        let during = self.during(starts);
        if starts.iter().all(is_short) {
            format!("{cause} {during}")
        } else {
            format!("it cannot start {during}, as {cause} for part of its time")
        }
    }

    /// A clause that says what kind of place a meeting needs.
    pub(super) fn needs(self, problem: &Problem, wanted: &Meeting) -> String {
        let booths: Vec<_> = (wanted.parties())
            .filter_map(|person| problem.people[person.index()].booth)
            .filter(|_| wanted.place.is_none() && wanted.place_type.is_none())
            .collect();
        let mut needs = Vec::new();
        needs.extend((wanted.place_type).map(|_| format!("type {}", self.named_types(wanted))));
        needs.extend((wanted.location).map(|it| format!("location {}", &self.0.locations[it])));
        if problem.weights.overflow.is_none() {
            needs.push(count(wanted.size, "seat"));
        }
        let place = match &booths[..] {
            [] if wanted.place.is_some() => "a place".to_owned(),
            [] => "a shared place".to_owned(),
            booths => format!("an attendee's booth ({})", self.places(booths)),
        };
        match &needs[..] {
            [] => format!("it needs {place}"),
            needs => format!("it needs {place} with {}", list(needs.iter())),
        }
    }
}
