//! Replicas of a schedule: saving and restoring those of a population, and keeping a helper's
//! replica in step with its leader.

use super::moves::{Proposal, Proposals, Scratch};
use super::timetabling::{BATCH, draw_many};
use super::{
    Change, IdVec, Move, Phase, ResourceId, Rng, SeatId, Seated, Shift, Spot, Timetabling, Word,
};
use crate::MeetingId;
use crate::engine::{Checkpoint, Neighbourhood, Replicated, Round, UNIT};

/// A sequence of moves that the leader has made, for its helpers to replay.
#[derive(Default)]
pub(super) struct Log<W> {
    shifts: Vec<Shift>,
    changes: Vec<Change<W>>,
    picks: Vec<(SeatId, ResourceId)>,
    /// Where each move's shifts, changes and picks end.
    ends: Vec<(usize, usize, usize)>,
    pub batches: usize,
}

impl<W: Word> Log<W> {
    pub(super) fn push(&mut self, made: &Move<W>) {
        self.shifts.extend_from_slice(made.shifts());
        self.changes.extend_from_slice(made.changes());
        self.picks.extend(made.new_picks());
        self.ends
            .push((self.shifts.len(), self.changes.len(), self.picks.len()));
    }
}

/// Where each meeting is, and who is picked.
pub(super) type Replica = (IdVec<MeetingId, Spot>, Seated);

impl<W: Word> Checkpoint for Timetabling<'_, W> {
    type Replica = Replica;

    fn save(&self) -> Replica {
        (self.state.spots.clone(), self.state.seated.clone())
    }

    fn restore(&mut self, (spots, seated): &Replica) {
        let differs = |&meeting: &MeetingId| {
            self.state.spots[meeting] != spots[meeting]
                || self.state.attendees(meeting) != self.state.layout.attendees(seated, meeting)
        };
        let differing: Vec<_> = spots.ids().filter(differs).collect();
        for &meeting in &differing {
            self.leave_out(meeting);
        }
        for meeting in differing {
            self.put(meeting, spots[meeting], seated);
        }
    }

    fn energy(&self) -> f64 {
        let rules = &self.rules;
        let penalty = |&meeting| {
            rules
                .left_out
                .penalty(self.state.layout, meeting, rules.phase) as f64
        };
        let left_out: f64 = rules.left_out.waiting().iter().map(penalty).sum();
        (rules.cost * UNIT) as f64 + left_out + rules.penalties.energy()
    }
}

pub(super) enum Update<W> {
    Snapshot(Replica, Phase, Round),
    Moves { log: Log<W>, is_prohibitive: bool },
}

impl<W: Word> Replicated for Timetabling<'_, W> {
    type Update = Update<W>;
    type Candidates = Vec<(Proposal, i64)>;

    fn snapshot(&self) -> Update<W> {
        Update::Snapshot(self.save(), self.rules.phase, self.round)
    }

    fn take_log(&mut self, keep_on: bool) -> Update<W> {
        let log = std::mem::replace(&mut self.log, keep_on.then(Log::default));
        Update::Moves {
            log: log.unwrap_or_default(),
            is_prohibitive: self.rules.is_prohibitive,
        }
    }

    fn follow(&mut self, update: &Update<W>, rng: &mut Rng) {
        match update {
            Update::Snapshot(replica, phase, round) => {
                self.enter(*phase, *round);
                self.restore(replica);
            }
            Update::Moves {
                log,
                is_prohibitive,
            } => {
                let mut starts = (0, 0, 0);
                for &ends in &log.ends {
                    self.pending.clear(&self.state);
                    for &(seat, person) in &log.picks[starts.2..ends.2] {
                        self.pending.repick(seat, person);
                    }
                    let shifts = &log.shifts[starts.0..ends.0];
                    self.pending.copy(shifts, &log.changes[starts.1..ends.1]);
                    self.force();
                    starts = ends;
                }
                if *is_prohibitive {
                    self.rules.turn_prohibitive();
                }
                for _ in 0..log.batches {
                    self.adapt(rng);
                }
            }
        }
    }

    fn candidates(&self, rng: &mut Rng, limit: impl Fn(&mut Rng) -> i64) -> Self::Candidates {
        let (mut candidates, mut passed, mut drawn) = (Vec::new(), Proposals::new(), 0);
        let scratch = &mut Scratch::new(self.state.layout);
        while drawn < BATCH {
            drawn += draw_many(&self.state, &self.rules, rng, &limit, scratch, &mut passed);
            candidates.extend(passed.iter().flatten());
        }
        candidates
    }

    fn try_candidates(&mut self, candidates: Self::Candidates, rng: &mut Rng) -> u64 {
        let tries = candidates
            .into_iter()
            .map(|candidate| self.try_move(candidate, rng));
        tries.map(u64::from).sum()
    }
}
