//! The places of an event as the pair search sees them. A meeting is either at the booth of one of
//! its two people, which is free whenever they are, or it takes one of the tables that all share.

use crate::collections::{IndexLists, NONE, Word};
use crate::meetings::Place;
use crate::meetings::search::classes::Classes;
use crate::meetings::search::layout::{Layout, Need, Spot};

pub(crate) struct Tables<'a, W> {
    classes: &'a Classes,
    needs: &'a [Need],
    /// The slots in which each class of places is open.
    open: Vec<W>,
    /// The classes of the shared tables, and the slots in which any of them is open.
    shared: &'a [u32],
    any_open: W,
    /// Whether each meeting is at a booth, or nothing if none is.
    at_booth: Vec<bool>,
}

impl<'a, W: Word> Tables<'a, W> {
    /// `None` if meetings compete for places in any other way, or a cost depends on which they get.
    pub(super) fn new<V: Word>(layout: &'a Layout<'a, V>) -> Option<Self> {
        let (problem, classes) = (layout.problem, &layout.classes);
        if classes.len() > 1 && (classes.identity_matters || problem.weights.overflow.is_some()) {
            return None;
        }
        let mut owners = vec![0_u32; classes.len()];
        for booth in problem.people.iter().filter_map(|person| person.booth) {
            owners[classes.of(Some(booth)) as usize] += 1;
        }
        let (mut shared, mut at_booth) = (None, Vec::new());
        for &meeting in &layout.movable {
            let choice = &classes.choice(meeting).by_fit[..];
            if choice.iter().all(|&class| owners[class as usize] == 1) {
                at_booth.resize(problem.meetings.len(), false);
                at_booth[meeting as usize] = true;
            } else {
                let shared = *shared.get_or_insert(choice);
                (std::ptr::eq(shared, choice) || shared == choice).then_some(())?;
            }
        }
        let shared = shared.unwrap_or_default();
        // A booth among them would also be taken by its owner's other meetings.
        (shared.iter().all(|&class| owners[class as usize] != 1)).then_some(())?;
        let slots = 0..problem.slots.len() as u32;
        let open = |place: &Place| !W::narrow(place.unavailable.bits(&slots));
        let open: Vec<W> = classes.traits.iter().map(open).collect();
        Some(Self {
            classes,
            needs: &layout.needs,
            any_open: (shared.iter()).fold(W::ZERO, |any, &class| any | open[class as usize]),
            open,
            shared,
            at_booth,
        })
    }

    /// How many of the shared tables a meeting takes: one or none.
    #[inline(always)]
    pub(super) fn taken_by(&self, meeting: u32) -> i32 {
        i32::from(self.at_booth.get(meeting as usize) != Some(&true))
    }

    /// The shared tables of a slot.
    pub(super) fn count(&self, slot: u32) -> i32 {
        self.shared
            .iter()
            .map(|&class| self.room(class, slot))
            .sum()
    }

    fn room(&self, class: u32, slot: u32) -> i32 {
        let is_open = self.open[class as usize].has(slot);
        i32::from(is_open) * self.classes.counts[class as usize] as i32
    }

    /// The slots in which some place for a meeting is open.
    pub(super) fn open_to(&self, meeting: u32) -> W {
        match &self.classes.choice(meeting).by_fit[..] {
            [_, ..] if self.taken_by(meeting) == 1 => self.any_open,
            booths => (booths.iter()).fold(W::ZERO, |any, &class| any | self.open[class as usize]),
        }
    }

    /// The class of its published place, if a meeting in `slot` can stay there, or else [`NONE`].
    pub(super) fn kept(&self, meeting: u32, slot: u32) -> u32 {
        let Need { home, frozen, .. } = self.needs[meeting as usize];
        let stays = frozen
            || home.slot == slot
                && home.class != NONE
                && self.classes.choice(meeting).allows(home.class)
                && self.room(home.class, slot) > 0;
        if stays { home.class } else { NONE }
    }

    /// Gives a class to each meeting that has a slot. No slot may be short of tables.
    pub(super) fn spots(&self, slots: &[u32]) -> Vec<Spot> {
        let spot = |(meeting, &slot): (u32, &u32)| match slot {
            NONE => Spot::NOWHERE,
            _ if self.classes.len() == 1 => Spot { slot, class: 0 },
            _ => Spot {
                slot,
                class: self.kept(meeting, slot),
            },
        };
        let mut spots: Vec<Spot> = (0..).zip(slots).map(spot).collect();
        if self.classes.len() > 1 {
            self.deal(&mut spots);
        }
        spots
    }

    /// Deals out what is left to the meetings that keep no place.
    fn deal(&self, spots: &mut [Spot]) {
        let mut taken = vec![0; self.classes.len()];
        let placed = (0..).zip(&*spots).filter(|it| it.1.is_placed());
        let in_slot = IndexLists::new(W::BITS as usize, placed.map(|(m, spot)| (spot.slot, m)));
        for slot in 0..W::BITS {
            let meetings = in_slot
                .of(slot)
                .iter()
                .filter(|&&m| !self.needs[m as usize].frozen);
            let (stay, move_in): (Vec<u32>, Vec<u32>) =
                meetings.partition(|&&meeting| spots[meeting as usize].class != NONE);
            for &meeting in &stay {
                taken[spots[meeting as usize].class as usize] += 1;
            }
            let mut tables = self.shared.iter().flat_map(|&class| {
                (taken[class as usize]..self.room(class, slot)).map(move |_| class)
            });
            for meeting in move_in {
                let mut booths = self.classes.choice(meeting).by_fit.iter().copied();
                let class = match self.taken_by(meeting) {
                    0 => booths.find(|&booth| self.room(booth, slot) > 0),
                    _ => tables.next(),
                };
                spots[meeting as usize].class = class.expect("a legal schedule has the room");
            }
            for meeting in stay {
                taken[spots[meeting as usize].class as usize] = 0;
            }
        }
    }
}
