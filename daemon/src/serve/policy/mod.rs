//! Decides whether a settled draft is published or held. Nothing here does I/O or reads the clock.

mod alarm;
mod time;

use std::fmt;

use convene_formats::Publish;
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

pub(super) use alarm::Alarm;
pub(super) use time::{Phase, TimeState, end, is_past_frozen};

/// A request of the organiser that stays in force across drafts.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub(super) enum Intent {
    /// A fresh plan. It lasts until it is published or discarded, or the event changes.
    Replan,
    /// An earlier version. It lasts until the files change or another version is published.
    Rollback,
}

/// Why a draft waits for a person. It is worked out anew for each draft.
#[derive(
    Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, JsonSchema, strum::IntoStaticStr,
)]
#[serde(rename_all = "snake_case")]
#[strum(serialize_all = "snake_case")]
pub(crate) enum Hold {
    OtherEvent,
    LostMarks,
    MassCancellation,
    Replan,
    Rollback,
    Damage,
    MassMove,
    Bystanders,
    Manual,
    FirstVersion,
}

impl fmt::Display for Hold {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::OtherEvent => {
                "fewer than half of the published people remain, so it looks like another event. \
                 Publishing it ends their links and clears their marks"
            }
            Self::LostMarks => {
                "someone with marks or a link has left, and a new name has come. If they were \
                 renamed, give the old name as their `was`"
            }
            Self::MassCancellation => "it would cancel over a tenth of what is still to come",
            Self::Replan => "it is a fresh plan, which may move everything",
            Self::Rollback => "the files have not changed since the rollback",
            Self::Damage => {
                "the latest version, the availability or the desk's edits in the store are damaged"
            }
            Self::MassMove => "it would move over a quarter of what is still to come",
            Self::Bystanders => "it would cancel a meeting that could still be held, to make room",
            Self::Manual => "the event has `publish: manual`",
            Self::FirstVersion => "a person publishes the first version",
        })
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Decision {
    /// The published version stays.
    Stand,
    Publish,
    Wait(Hold),
}

/// How a draft differs from the published version.
#[derive(Clone, Debug)]
pub(super) enum Difference {
    /// Nothing has been published yet.
    First(Concerns),
    None,
    Some(Concerns),
}

/// The reasons why a person should look at a draft before it is published.
#[derive(Clone, Debug, Default)]
pub(super) struct Concerns {
    pub(super) is_other_event: bool,
    pub(super) loses_marks: bool,
    pub(super) alarm: Option<Alarm>,
    pub(super) has_bystanders: bool,
}

/// All that a decision depends on.
#[derive(Clone, Debug)]
pub(super) struct Case {
    pub(super) mode: Publish,
    pub(super) phase: Phase,
    pub(super) difference: Difference,
    pub(super) intent: Option<Intent>,
    /// Whether the store has lost something that attendees rely on.
    pub(super) is_damaged: bool,
}

impl Case {
    pub(super) fn decide(&self) -> Decision {
        let concerns = match &self.difference {
            Difference::None => return Decision::Stand,
            Difference::Some(_) if self.phase == Phase::Over => return Decision::Stand,
            Difference::First(concerns) | Difference::Some(concerns) => concerns,
        };
        let alarm = concerns.alarm.as_ref().map(|alarm| alarm.hold);
        let is_first = matches!(self.difference, Difference::First(_));
        let holds = [
            (Hold::OtherEvent, concerns.is_other_event),
            (Hold::LostMarks, concerns.loses_marks),
            (
                Hold::MassCancellation,
                alarm == Some(Hold::MassCancellation),
            ),
            (Hold::Replan, self.intent == Some(Intent::Replan)),
            (Hold::Rollback, self.intent == Some(Intent::Rollback)),
            (Hold::Damage, self.is_damaged),
            (Hold::MassMove, alarm == Some(Hold::MassMove)),
            (Hold::Bystanders, concerns.has_bystanders),
            (Hold::Manual, self.mode == Publish::Manual),
            (Hold::FirstVersion, is_first && self.mode != Publish::Auto),
        ];
        let first = holds.into_iter().find(|&(_, applies)| applies);
        first.map_or(Decision::Publish, |(hold, _)| Decision::Wait(hold))
    }
}

#[cfg(test)]
mod tests {
    use Decision::{Stand, Wait};
    use Publish::{Auto, Manual, Repairs};

    use super::*;

    fn case(mode: Publish, difference: Difference) -> Case {
        Case {
            mode,
            phase: TimeState::EARLY.phase,
            difference,
            intent: None,
            is_damaged: false,
        }
    }

    fn plan() -> Difference {
        Difference::First(Concerns::default())
    }

    fn repair() -> Difference {
        Difference::Some(Concerns::default())
    }

    #[test]
    fn each_mode_publishes_what_its_name_says() {
        for (mode, first, later) in [
            (Auto, Decision::Publish, Decision::Publish),
            (Repairs, Wait(Hold::FirstVersion), Decision::Publish),
            (Manual, Wait(Hold::Manual), Wait(Hold::Manual)),
        ] {
            assert_eq!(case(mode, plan()).decide(), first);
            assert_eq!(case(mode, repair()).decide(), later);
            assert_eq!(case(mode, Difference::None).decide(), Stand);
        }
    }

    #[test]
    fn an_intent_outranks_the_mode() {
        for difference in [plan(), repair()] {
            let intent = Some(Intent::Replan);
            let case = Case {
                intent,
                ..case(Auto, difference)
            };
            assert_eq!(case.decide(), Wait(Hold::Replan));
        }
    }

    #[test]
    fn the_schedule_of_an_event_that_is_over_stands() {
        let case = Case {
            phase: Phase::Over,
            ..case(Auto, repair())
        };
        assert_eq!(case.decide(), Stand);
    }
}
