//! Why a meeting is unplaced.

use convene_heuristics::SlotSet;
use convene_heuristics::meetings::{Meeting, Obstacle, Problem, Unplaced};

use super::{Words, agree, count, list, list_of, span};

/// The most meetings in someone's way that are named. More are counted.
const MEETINGS_NAMED: usize = 3;

/// The length in bytes beyond which a reason is shortened.
const LONGEST: usize = 300;

every_variant_is_worded!(Obstacle, 17);

/// How a clause gives the slots that it is about.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Times {
    Listed,
    Counted,
}

/// The `obstacles` to the starts that are still to come. If there is no such start, only that is
/// said, together with any pin.
pub(crate) fn without_the_past(problem: &Problem, obstacles: &[Obstacle]) -> Vec<Obstacle> {
    let mut obstacles = obstacles.to_vec();
    if let Some(Obstacle::Past { .. }) = obstacles.last() {
        obstacles.retain(|it| matches!(it, Obstacle::PinnedSlot { .. } | Obstacle::Past { .. }));
        return obstacles;
    }
    // The past of an explanation may run on to the end of the notice.
    let end_of_past = obstacles.iter().find_map(|it| match it {
        Obstacle::Past { slots } => Some(slots.runs().last()?.end),
        _ => None,
    });
    let now = end_of_past.unwrap_or(0).max(problem.now.0);
    let ahead = SlotSet::from_runs(Some(now..problem.slots.len() as u32));
    let is_alone = obstacles.len() == 1;
    obstacles.retain_mut(|obstacle| match obstacle {
        Obstacle::Past { .. } => false,
        Obstacle::Within { slots } | Obstacle::TooLong { slots } => {
            let left = slots.intersection(&ahead);
            let is_ahead = !left.is_empty();
            if is_ahead {
                *slots = left;
            }
            is_ahead || is_alone || matches!(obstacle, Obstacle::Within { .. })
        }
        _ => true,
    });
    obstacles
}

impl Words<'_> {
    /// What keeps a meeting out. A long reason counts slots in place of listing them, and if that
    /// is not enough, it counts some of the obstacles too.
    pub(crate) fn reason(self, problem: &Problem, unplaced: &Unplaced) -> String {
        let meeting = &problem.meetings[unplaced.meeting.index()];
        let obstacles = without_the_past(problem, &unplaced.obstacles);
        let word = |times| -> Vec<_> {
            let clause = |it| self.clause(problem, meeting, it, times);
            obstacles.iter().map(clause).collect()
        };
        let whole = word(Times::Listed).join("; ");
        if whole.len() <= LONGEST {
            return whole;
        }
        let mut clauses = word(Times::Counted);
        let last = clauses.pop().unwrap_or_default();
        let mut length = last.len();
        let fitting = clauses.iter().take_while(|clause| {
            length += clause.len() + "; ".len();
            length <= LONGEST
        });
        let kept = fitting.count();
        if let more @ 2.. = clauses.len() - kept {
            clauses.truncate(kept);
            clauses.push(format!("{more} more obstacles rule out other times"));
        }
        clauses.push(last);
        clauses.join("; ")
    }

    pub(crate) fn obstacle(
        self,
        problem: &Problem,
        wanted: &Meeting,
        obstacle: &Obstacle,
    ) -> String {
        self.clause(problem, wanted, obstacle, Times::Listed)
    }

    /// As [`Self::during`], or `in 5 slots`.
    fn when(self, slots: &SlotSet, times: Times) -> String {
        let is_some = (2..self.0.timeline.slots().len()).contains(&slots.len());
        if times == Times::Counted && is_some {
            format!("in {}", count(slots.len(), "slot"))
        } else {
            self.during(slots)
        }
    }

    #[deny(clippy::wildcard_enum_match_arm)]
    #[expect(clippy::too_many_lines, reason = "one clause for each obstacle")]
    fn clause(
        self,
        problem: &Problem,
        wanted: &Meeting,
        obstacle: &Obstacle,
        times: Times,
    ) -> String {
        let starting = |slots| format!("it cannot start {}", self.when(slots, times));
        let because = |cause: String, slots| self.because(problem, wanted, &cause, slots, times);
        match obstacle {
            Obstacle::PinnedSlot { slot } => format!("it is pinned to {}", self.slot(*slot)),
            Obstacle::Within { slots } if slots.is_empty() => format!(
                "no open slot lies in its window (`within`, or the days of `make_up`){}",
                self.clear_of_plenaries(slots)
            ),
            Obstacle::Within { slots } if times == Times::Counted && slots.runs().len() > 1 => {
                format!("only {} are open to it", count(slots.len(), "slot"))
            }
            Obstacle::Within { slots } => format!(
                "it must be within {}{}",
                self.slots(slots),
                self.clear_of_plenaries(slots)
            ),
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
    fn because(
        self,
        problem: &Problem,
        wanted: &Meeting,
        cause: &str,
        starts: &SlotSet,
        times: Times,
    ) -> String {
        let is_short = |start| {
            problem
                .slots
                .taken(start, wanted.duration)
                .is_some_and(|it| it.len() == 1)
        };
        let during = self.when(starts, times);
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
