//! Chooses which flaw or meeting the next move works on.

use super::crowd::Swap;
use super::gaps::Link;
use crate::MeetingId;
use crate::search::meetings::{Layout, Phase, ResourceId, Rng, Rule, Rules, State, Word};

/// The percentage of moves that aim at a broken rule: normally, and when that is urgent. Up to the
/// cumulative `AT_THE_UNFAIR`, moves aim at someone who breaks fairness. `AT_THE_IDLE` percent aim
/// at any day with a gap. The rest are random, which keeps the whole schedule moving.
const AT_BROKEN_RULES: [usize; 2] = [10, 25];
const AT_THE_UNFAIR: usize = 26;
const AT_THE_IDLE: usize = 72;

pub(crate) struct Selector<'s, 'a, W> {
    pub(super) layout: &'a Layout<'a, W>,
    pub(super) state: &'s State<'a, W>,
    pub(super) rules: &'s Rules<'a, W>,
    pub(super) rng: &'s mut Rng,
}

/// A move that has yet to be built.
#[derive(Clone, Copy)]
pub(crate) enum Proposal {
    Chain(Link),
    Swap(Swap),
    /// Another place for this meeting, or for its course.
    Place(MeetingId),
    /// Any move of this meeting.
    Meeting(MeetingId),
    /// Any move of this meeting, which breaks a rule or is left out.
    Culprit(MeetingId),
    /// Granting this request, or declining it.
    Request(MeetingId),
    /// Picking someone else for this meeting in place of this person.
    Trade(MeetingId, ResourceId),
}

/// What a move is meant to improve.
pub(super) enum Focus {
    /// The gaps in one day of one person.
    Day(ResourceId, u32),
    Other(Proposal),
}

impl<'s, 'a, W: Word> Selector<'s, 'a, W> {
    pub(crate) fn new(state: &'s State<'a, W>, rules: &'s Rules<'a, W>, rng: &'s mut Rng) -> Self {
        Self {
            layout: state.layout,
            state,
            rules,
            rng,
        }
    }

    pub(crate) fn draw(&mut self) -> Option<Proposal> {
        match self.focus()? {
            Focus::Day(person, day) => self.aim_at_gaps(person, day),
            Focus::Other(proposal) => Some(proposal),
        }
    }

    #[inline(always)]
    #[expect(
        clippy::redundant_closure_for_method_calls,
        reason = "a method is not general enough over lifetimes"
    )]
    pub(super) fn focus(&mut self) -> Option<Focus> {
        let (layout, rules, tuning) = (self.layout, self.rules, self.rules.tuning);
        let waiting = rules.left_out.waiting();
        if !waiting.is_empty() && self.rng.percent(rules.phase.share_of_placing()) {
            return Some(Focus::Other(Proposal::Culprit(self.rng.pick(waiting)?)));
        }
        let rare = rules.share_of_requests + tuning.share_of_trades;
        if rare > 0 && self.rng.below(1000) < rare {
            return Some(Focus::Other(
                self.with_rng_copy(|it| it.at_requests_or_picks(rare))?,
            ));
        }
        let kind = self.rng.cycle(100);
        let is_urgent = tuning.is_repair || rules.is_prohibitive;
        let proposal = if kind < AT_BROKEN_RULES[usize::from(is_urgent)] && !rules.is_legal() {
            self.with_rng_copy(|it| it.at_a_broken_rule())?
        } else if kind < AT_THE_UNFAIR && !rules.penalties.broken(Rule::Fairness).is_empty() {
            self.with_rng_copy(|it| it.at_the_unfair())?
        } else if kind < tuning.share_of_repairing
            && !rules.published.displaced.members().is_empty()
        {
            self.with_rng_copy(|it| it.near_the_damage())?
        } else if kind >= 100 - tuning.share_of_meetings {
            Proposal::Meeting(self.rng.pick(&layout.movable)?)
        } else if kind >= 100 - AT_THE_IDLE
            && let Some(agenda) = self.rng.pick(rules.idle.flaws())
        {
            let (person, day) = layout.calendar.owner(agenda);
            return Some(Focus::Day(person, day));
        } else {
            let meeting = self.rng.pick(&layout.movable)?;
            match self.state.pair(meeting) {
                Some(pair) => return Some(Focus::Day(pair[kind % 2], self.day_of(meeting))),
                None => Proposal::Meeting(meeting),
            }
        };
        Some(Focus::Other(proposal))
    }

    /// Runs a rare step on a copy of the generator. The original's address then never escapes, so
    /// the compiler can keep it in registers.
    #[inline(always)]
    fn with_rng_copy<T>(&mut self, step: impl FnOnce(&mut Selector<W>) -> T) -> T {
        let mut rng = self.rng.clone();
        let result = step(&mut Selector::new(self.state, self.rules, &mut rng));
        *self.rng = rng;
        result
    }

    fn at_requests_or_picks(&mut self, shares: usize) -> Option<Proposal> {
        let requests = &self.rules.requests;
        if self.rng.below(shares) >= self.rules.share_of_requests {
            return self.at_a_pick();
        }
        let among = match self.rng.below(10) {
            _ if self.rules.phase == Phase::Grant => requests.wanted.members(),
            0 | 1 => &self.layout.requests,
            _ => requests.declined.members(),
        };
        self.rng.pick(among).map(Proposal::Request)
    }

    /// Proposes to give a seat to another candidate. Half the time it is a seat at the end of a
    /// run, in a day that has a gap.
    fn at_a_pick(&mut self) -> Option<Proposal> {
        if self.rng.percent(50)
            && let Some(agenda) = self.rng.pick(self.rules.idle.flaws())
        {
            let ((person, day), used) = (
                self.layout.calendar.owner(agenda),
                self.state.agendas[agenda].used,
            );
            let bit = (used & !(used << 1 & used >> 1)).draw(self.rng)?;
            return Some(Proposal::Trade(
                self.state.meeting_at(person, day, bit),
                person,
            ));
        }
        let (meeting, seat) = self.rng.pick(&self.layout.seats.all_picked)?;
        Some(Proposal::Trade(meeting, self.state.seated[seat]))
    }

    fn at_a_broken_rule(&mut self) -> Option<Proposal> {
        let constraint = self.rules.penalties.draw_broken(self.rng)?;
        let culprit = self.rules.culprit(self.state, constraint, self.rng)?;
        Some(Proposal::Culprit(culprit))
    }

    fn at_the_unfair(&mut self) -> Option<Proposal> {
        let person = ResourceId(self.rng.pick(self.rules.penalties.broken(Rule::Fairness))?);
        let meeting = self.rng.pick(self.layout.meetings_of.of(person))?;
        self.aim_at_gaps(person, self.day_of(meeting))
    }

    /// Proposes a move for a meeting that has left its published spot, or for one that is linked to
    /// it through a few attendees. This keeps a repair local.
    fn near_the_damage(&mut self) -> Option<Proposal> {
        let mut meeting = self.rng.pick(self.rules.published.displaced.members())?;
        if self.rng.percent(25) {
            return Some(Proposal::Meeting(meeting));
        }
        while self.rng.percent(35) {
            let person = self.rng.pick(self.state.attendees(meeting))?;
            meeting = self.rng.pick(self.layout.meetings_of.of(person))?;
        }
        let is_any_move = (self.rng).percent(self.rules.tuning.share_of_meetings.max(10));
        match self.rng.pick(self.state.attendees(meeting)) {
            Some(person) if !is_any_move => self.aim_at_gaps(person, self.day_of(meeting)),
            _ => Some(Proposal::Meeting(meeting)),
        }
    }

    fn day_of(&self, meeting: MeetingId) -> u32 {
        match self.layout.calendar.days() {
            1 => 0,
            _ => self.layout.calendar.day(self.state.spots[meeting].start),
        }
    }
}
