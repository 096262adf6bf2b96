//! The facts behind a proof that no complete schedule exists.

use convene_heuristics::meetings::Problem;
use convene_heuristics::{Fact, MeetingId};

use super::{Words, agree, count, list, span};

every_variant_is_worded!(Fact, 22);

impl Words<'_> {
    /// A sentence for each fact of a proof. If the facts name no meeting, an opening sentence names
    /// one to which they apply.
    pub(crate) fn proof(self, problem: &Problem, facts: &[Fact]) -> Vec<String> {
        let subject = unnamed_subject(problem, facts).map(|meeting| {
            let meeting = self.meeting(meeting);
            format!("{meeting} needs a time at which all of its people are free")
        });
        let facts = facts.iter().map(|fact| self.fact(problem, fact));
        subject.into_iter().chain(facts).collect()
    }

    #[deny(clippy::wildcard_enum_match_arm)]
    #[expect(clippy::too_many_lines, reason = "one sentence for each fact")]
    fn fact(self, problem: &Problem, fact: &Fact) -> String {
        let wanted = |meeting: &MeetingId| &problem.meetings[meeting.index()];
        let load = |meetings: &[MeetingId], needs: u64| {
            let number = count(meetings.len(), "meeting");
            if needs == meetings.len() as u64 {
                number
            } else {
                format!("{number} of {} in all", count(needs, "slot"))
            }
        };
        match fact {
            Fact::PersonOverbooked {
                person,
                meetings,
                needs,
                slots,
            } => format!(
                "{} has {} but is free for {} in only {}: {} must fit in {}",
                self.person(*person),
                load(meetings, *needs),
                agree(meetings.len(), "it", "them"),
                count(slots.len(), "slot"),
                self.meetings(meetings),
                self.slots(slots)
            ),
            Fact::PlacesOverbooked {
                places,
                meetings,
                slots,
                needs,
                room,
            } => format!(
                "{} ({}) can only be in {} and in {}, which leaves room for {}",
                load(meetings, *needs),
                self.meetings(meetings),
                self.places(places),
                self.slots(slots),
                room
            ),
            Fact::Attends { person, meetings } => format!(
                "{} attends {}{}",
                self.person(*person),
                self.meetings(meetings),
                agree(meetings.len(), "", ", one at a time")
            ),
            Fact::NotFree { person, slots } => {
                format!(
                    "{} is not free {}",
                    self.person(*person),
                    self.during(slots)
                )
            }
            Fact::PinnedSlot { meeting, slot } => {
                format!(
                    "{} is pinned to {}",
                    self.meeting(*meeting),
                    self.slot(*slot)
                )
            }
            Fact::PinnedPlace { meeting, .. } => {
                format!(
                    "{} is pinned to {}",
                    self.meeting(*meeting),
                    self.named_places(wanted(meeting))
                )
            }
            Fact::Within { meeting, slots } if slots.is_empty() => format!(
                "no open slot lies in the window of {}{}",
                self.meeting(*meeting),
                self.clear_of_plenaries(slots)
            ),
            Fact::Within { meeting, slots } => {
                format!(
                    "{} must be within {}{}",
                    self.meeting(*meeting),
                    self.slots(slots),
                    self.clear_of_plenaries(slots)
                )
            }
            Fact::Lasts { meeting } => format!(
                "{} lasts {}, on one day and across no break",
                self.meeting(*meeting),
                span(wanted(meeting).duration)
            ),
            Fact::After { meeting, after } => {
                format!(
                    "{} comes after {}",
                    self.meeting(*meeting),
                    self.meeting(*after)
                )
            }
            Fact::Suits { meeting, places } if places.is_empty() => format!(
                "no place suits {}: {}",
                self.meeting(*meeting),
                self.needs(problem, wanted(meeting))
            ),
            Fact::Suits { meeting, places } => format!(
                "only {} {} {}",
                self.places(places),
                agree(places.len(), "suits", "suit"),
                self.meeting(*meeting)
            ),
            Fact::Places { places } => format!(
                "{} {} one meeting at a time, while available",
                self.places(places),
                agree(places.len(), "holds", "each hold")
            ),
            Fact::Travels { person } => {
                format!(
                    "{} needs time to travel between meetings",
                    self.person(*person)
                )
            }
            Fact::MaxInARow { person, limit } => format!(
                "{} meets for at most {} in a row",
                self.person(*person),
                count(limit, "slot")
            ),
            Fact::MaxPerDay { person, limit } => format!(
                "{} has at most {} a day",
                self.person(*person),
                count(limit, "meeting")
            ),
            Fact::Fairness { limit } => {
                format!("people's counts of idle periods may differ by at most {limit} (fairness)")
            }
            Fact::IdlePeriods {
                person,
                least,
                most,
            } if least == most => format!(
                "{} has {} in any schedule",
                self.person(*person),
                count(least, "idle period")
            ),
            Fact::IdlePeriods {
                person,
                least,
                most,
            } => format!(
                "{} has from {least} to {most} idle periods in any schedule",
                self.person(*person)
            ),
            Fact::Begun { meeting, slot } => {
                format!("{} began {}", self.meeting(*meeting), self.at(*slot))
            }
            Fact::Past { now } if now.index() < problem.slots.len() => {
                format!("the slots before {} have begun", self.slot(*now))
            }
            Fact::Past { .. } => "every slot has begun".to_owned(),
            Fact::MaxMeetings { person, limit } => format!(
                "{} has at most {}",
                self.person(*person),
                count(limit, "meeting")
            ),
            Fact::Gap { person } => {
                format!("{} needs a gap between meetings", self.person(*person))
            }
            Fact::Picks { meeting } => format!(
                "{} needs {}",
                self.meeting(*meeting),
                list(wanted(meeting).choose.iter().map(|it| self.pick(it)))
            ),
            Fact::Setup { places } => format!(
                "{} {} time to be set up between meetings",
                self.places(places),
                agree(places.len(), "needs", "need")
            ),
            _ => unreachable!("every fact is worded"),
        }
    }
}

/// If `facts` mention only people and times, a meeting that they make impossible: one that all of
/// those people attend, that must be held, and that has not begun.
fn unnamed_subject(problem: &Problem, facts: &[Fact]) -> Option<MeetingId> {
    let mut people = Vec::new();
    for fact in facts {
        match fact {
            Fact::NotFree { person, .. }
            | Fact::MaxPerDay { person, .. }
            | Fact::MaxMeetings { person, .. }
            | Fact::MaxInARow { person, .. } => people.push(*person),
            Fact::Past { .. } => {}
            _ => return None,
        }
    }
    let has_them = |&meeting: &MeetingId| {
        let own = &problem.meetings[meeting.index()];
        let attends = |person: &_| own.parties().any(|it| it == *person);
        problem.frozen(meeting).is_none() && !own.is_request() && people.iter().all(attends)
    };
    let ids = (0..problem.meetings.len()).map(MeetingId::new);
    ids.filter(|_| !facts.is_empty()).find(has_them)
}
