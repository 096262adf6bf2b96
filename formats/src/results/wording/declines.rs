//! Why a request is declined, and how well requests are met overall. A reason may be sent to the
//! person who asked, so it names no other meeting and no time.

use convene_heuristics::PersonId;
use convene_heuristics::meetings::{Obstacle, Problem, Unplaced};

use super::{Words, agree, count};
use crate::numbers::number;
use crate::{Granted, Requests};

every_variant_is_worded!(Obstacle, 17);

/// The reason for declining a request that `uneven_load` outweighs.
pub(crate) const OUTWEIGHED: &str =
    "It would fit, but those who could attend have many meetings already.";

impl Words<'_> {
    /// The reason for declining a request. If it has lost its published time, that comes first. Who
    /// is no longer free then is private.
    pub(crate) fn decline(self, problem: &Problem, declined: &Unplaced) -> String {
        let reason = self.last_obstacle(problem, declined);
        let published = problem.meetings[declined.meeting.index()].published;
        let has_lost = |slot| {
            let mut obstacles = declined.obstacles.iter();
            obstacles
                .any(|it| matches!(it, Obstacle::NotFree { slots, .. } if slots.contains(slot)))
        };
        if published.and_then(|it| it.slot).is_some_and(has_lost) {
            format!("Not everyone can make the time that it had any more. {reason}")
        } else {
            reason
        }
    }

    /// Why a request between `parties` was taken out of the event.
    pub(crate) fn lapse(self, parties: &[PersonId]) -> String {
        let has_withdrawn = |person: &PersonId| self.0.has_withdrawn(*person);
        let is_gone = |party: &PersonId| {
            let members = self.0.members(*party);
            has_withdrawn(party) || !members.is_empty() && members.iter().all(has_withdrawn)
        };
        let gone: Vec<_> = parties.iter().copied().filter(is_gone).collect();
        if gone.is_empty() {
            return "It was called off by the organiser or by one of its people.".to_owned();
        }
        let verb = agree(gone.len(), "is", "are");
        format!("{} {verb} no longer taking part.", self.people(&gone))
    }

    /// Describes the obstacle that ruled out the last remaining start of a request.
    #[deny(clippy::wildcard_enum_match_arm)]
    fn last_obstacle(self, problem: &Problem, declined: &Unplaced) -> String {
        let wanted = &problem.meetings[declined.meeting.index()];
        let parties: Vec<_> = wanted.parties().collect();
        let name = |person: &PersonId| self.person(*person);
        let is_absence = |it: &Obstacle| matches!(it, Obstacle::NotFree { .. });
        let possible = if declined.obstacles.iter().any(is_absence) {
            "at every time that everyone could make"
        } else if declined.obstacles.len() > 1 {
            "at every possible time"
        } else {
            "at every time"
        };
        let Some(last) = declined.obstacles.last() else {
            return "There is no time for it.".to_owned();
        };
        let team = wanted.teams().next().filter(|_| wanted.choose.len() == 1);
        let is_at_a_booth = wanted
            .candidates()
            .any(|it| problem.people[it.index()].booth.is_some());
        let lacks_a_pick = matches!(last, Obstacle::NobodyToPick { .. })
            || is_at_a_booth && matches!(last, Obstacle::PlacesTaken { .. });
        if let Some(team) = team.filter(|_| lacks_a_pick) {
            return format!("Everyone from {} is busy {possible}.", self.person(team));
        }
        match last {
            Obstacle::MaxMeetings { person, limit: 0 } => {
                format!("{} takes no meetings.", name(person))
            }
            Obstacle::MaxMeetings { person, limit } => {
                format!(
                    "{} already has {}, which is the most that they can have.",
                    name(person),
                    count(limit, "meeting")
                )
            }
            Obstacle::InMeetings { person, .. } => {
                format!("{} has another meeting {possible}.", name(person))
            }
            Obstacle::NotFree { .. } if parties.len() > 1 => {
                let everyone = self.people(&parties);
                format!("There is no time for it at which {everyone} are free together.")
            }
            Obstacle::NotFree { person, .. } => format!(
                "{} is not free at any time at which it can be held.",
                name(person)
            ),
            Obstacle::PlacesTaken { .. } => {
                format!("Every place that suits it is taken {possible}.")
            }
            Obstacle::NoSuitablePlace { .. } => "No place suits it.".to_owned(),
            Obstacle::NobodyToPick { .. } => {
                format!("Too few of those who could attend are free, {possible}.")
            }
            Obstacle::MaxPerDay { person, .. } => {
                format!("It would give {} too many meetings in a day.", name(person))
            }
            Obstacle::MaxInARow { person, .. } => {
                format!("It would give {} too many meetings in a row.", name(person))
            }
            Obstacle::Gap { person, .. } | Obstacle::Travel { person, .. } => {
                format!(
                    "It would leave {} too little time between meetings.",
                    name(person)
                )
            }
            Obstacle::After { .. } | Obstacle::Before { .. } => {
                "There is no time for it in the order in which it must be held.".to_owned()
            }
            Obstacle::Past { .. } => "It is too late for it.".to_owned(),
            Obstacle::PinnedSlot { .. } | Obstacle::Within { .. } | Obstacle::TooLong { .. } => {
                "It does not fit in the time that is open to it.".to_owned()
            }
            Obstacle::Fits { .. } => {
                "It would fit only at a time that does more harm to the schedule than it is worth."
                    .to_owned()
            }
            _ => unreachable!("every obstacle is worded"),
        }
    }
}

/// A sentence that sums up the requests, such as "80 of 100 requests are granted, and 94% of first
/// choices; no schedule grants more than 0.1% more value."
pub(crate) fn verdict(requests: &Requests, granted: Granted, is_complete: bool) -> String {
    let is_one = granted.count == 1 || requests.count == 1;
    let verb = if is_one { "is" } else { "are" };
    let noun = agree(requests.count as usize, "request", "requests");
    let share = format!(
        "{} of {} {noun} {verb} granted",
        number(granted.count),
        number(requests.count)
    );
    let firsts = requests.ranks.first().filter(|it| it.rank == 1);
    let firsts = firsts.map_or(String::new(), |it| {
        format!(", and {}% of first choices", 100 * it.granted / it.asked)
    });
    let bound = match requests.most_value.saturating_sub(granted.value) {
        // The bound holds only for complete schedules. An incomplete one may have room for more
        // requests.
        _ if !is_complete || granted.count == requests.count => String::new(),
        0 => "; no schedule grants more value".to_owned(),
        more if granted.value == 0 => {
            format!("; no schedule grants a value of more than {}", number(more))
        }
        more => {
            let tenths = (1000 * more).div_ceil(granted.value);
            format!(
                "; no schedule grants more than {}.{}% more value",
                tenths / 10,
                tenths % 10
            )
        }
    };
    format!("{share}{firsts}{bound}.")
}

/// What follows the [`verdict`] if `uneven_load` outweighs this many requests.
pub(crate) fn load_advice(requests: usize) -> String {
    format!(
        " {} would fit, but `uneven_load` outweighs {}: write \
         `weights: {{uneven_load: 0}}`, or raise `declined`.",
        count(requests, "declined request"),
        agree(requests, "it", "them"),
    )
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_lone_request_is_in_the_singular() {
        let requests = Requests {
            count: 1,
            ..Requests::default()
        };
        let words = verdict(&requests, Granted::default(), false);
        assert_eq!(words, "0 of 1 request is granted.");
    }
}
