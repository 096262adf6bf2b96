//! Ejection chains: a meeting takes a spot by force, and the meetings that it pushes out look for
//! other spots. This move also places meetings and leaves them out.

use super::Builder;
use crate::search::meetings::{Pricing, Shift, Spot, Word};
use crate::{MeetingId, SlotId};

/// The most meetings of one chain.
const LONGEST: usize = 10;
/// How many random free starts a displaced meeting tries.
const TRIES: usize = 3;
/// This many meetings are drawn that could make way, and the least important one is evicted.
const TOURNAMENT: usize = 4;

impl<W: Word> Builder<'_, '_, W> {
    /// Forces a meeting to `start`, which must be allowed for it. Each displaced meeting looks for
    /// a free spot. Up to `depth` of those that find none force their way in turn, and the rest are
    /// left out.
    pub(super) fn eject(
        &mut self,
        meeting: MeetingId,
        start: SlotId,
        mut depth: usize,
    ) -> Option<()> {
        let first = self.lift(meeting)?;
        self.force(first, start)?;
        let mut next = first + 1;
        while let Some(&Shift { meeting, .. }) = self.built.shifts.get(next) {
            if !self.resettle(next) && depth > 0 {
                depth -= 1;
                let start = self.aim(meeting, false)?;
                self.force(next, start)?;
            }
            next += 1;
        }
        Some(())
    }

    /// Forces a meeting to `start`, which must be allowed for it, and leaves out whatever is in its
    /// way.
    pub(crate) fn displace(&mut self, meeting: MeetingId, start: SlotId) -> Option<()> {
        let shift = self.lift(meeting)?;
        self.force(shift, start)
    }

    /// Looks for a free spot for a lifted meeting. It tries the published start, then its own or
    /// the one that the first meeting vacated, and then random ones. Returns whether it found one.
    fn resettle(&mut self, shift: usize) -> bool {
        let Shift { meeting, from, .. } = self.built.shifts[shift];
        let vacated = Some(self.built.shifts[0].from).filter(|spot| spot.is_placed());
        (0..TRIES + 2).any(|attempt| {
            let start = match attempt {
                0 => self.rules.published.start(meeting),
                1 => Some(
                    vacated
                        .filter(|_| self.rng.percent(50))
                        .unwrap_or(from)
                        .start,
                ),
                _ => self.aim(meeting, true),
            };
            if start
                .and_then(|start| self.put_if_free(shift, start, from.class))
                .is_none()
            {
                return false;
            }
            let is_illegal = self.must_make_way();
            if is_illegal {
                self.built.take_back(self.state, shift);
            }
            !is_illegal
        })
    }

    /// Puts a lifted meeting at `start`, and lifts every meeting that is in its way.
    fn force(&mut self, shift: usize, start: SlotId) -> Option<()> {
        let (layout, state) = (self.layout, self.state);
        let Shift { meeting, from, .. } = self.built.shifts[shift];
        let wish = layout.spot(meeting, start, from.class);
        let (day, mask) = layout.calendar.mask::<W>(wish);
        if layout.needs[meeting].has_picks() {
            let afresh = !from.is_placed() || self.rng.percent(50);
            self.staff(meeting, (day, mask), afresh);
        }
        for seat in 0..self.attendees(meeting).len() {
            let person = self.attendees(meeting)[seat];
            loop {
                let (kept, given) = self.built.taken(state, layout.calendar.agenda(person, day));
                (!(given & mask).any()).then_some(())?;
                if !(kept & mask).any() {
                    break;
                }
                self.evict(state.meeting_at(person, day, (kept & mask).first()))?;
            }
        }
        let spot = match self.free_class(meeting, wish) {
            Some(spot) => spot,
            None if from.is_placed() && self.rng.percent(50) => wish,
            None => Spot {
                class: self.rng.pick(&layout.classes.choice(meeting).by_fit)?,
                ..wish
            },
        };
        self.suits(meeting, spot.class).then_some(())?;
        while layout.classes.room(spot.class).is_some() && !self.has_room(meeting, spot) {
            let occupant = self.occupant(meeting, spot)?;
            self.evict(occupant)?;
        }
        self.built.put(state, shift, spot);
        while self.must_make_way() {
            let obstacle = self.obstacle()?;
            self.evict(obstacle)?;
        }
        Some(())
    }

    fn evict(&mut self, meeting: MeetingId) -> Option<usize> {
        (self.built.shifts.len() < LONGEST).then_some(())?;
        self.lift(meeting)
    }

    /// Whether the move must keep all rules, and breaks one as it stands.
    pub(super) fn must_make_way(&mut self) -> bool {
        self.keeps_rules
            && Pricing::new(self.state, self.rules, self.built, self.trial).breaks_a_rule()
    }

    /// A meeting outside the move that is involved in a violation that [`Self::must_make_way`]
    /// found.
    fn obstacle(&mut self) -> Option<MeetingId> {
        let (state, built, violations) = (self.state, &*self.built, &self.trial.violations);
        let draws = violations
            .iter()
            .cycle()
            .take(TOURNAMENT.max(violations.len()));
        let culprits = draws.filter_map(|it| self.rules.culprit(state, it.0, self.rng));
        let movable = culprits.filter(|&it| state.layout.needs[it].is_movable);
        let outside = movable.filter(|&it| built.shift_of(it).is_none());
        outside.min_by_key(|&it| state.layout.importance(it))
    }
}
