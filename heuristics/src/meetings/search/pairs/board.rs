//! What the pair search knows of an event that suits it. It never changes, and workers share it.

use super::limits::Limits;
use super::tables::Tables;
use super::temper::Temper;
use crate::collections::{IndexLists, NONE, Word};
use crate::meetings::search::general::rules::own;
use crate::meetings::search::layout::{Layout, Spot};
use crate::meetings::{Person, Problem};
use crate::{SlotId, meetings::search::classes::Classes};

/// The most people or meetings times slots. The tables here are dense.
const MOST_CELLS: usize = 1 << 26;

/// An event in which all meetings are pairs for one slot at tables or booths, and all slots of all
/// days fit in one word.
pub(crate) struct Board<'a, W> {
    pub problem: &'a Problem,
    pub classes: &'a Classes,
    pub slots: usize,
    /// The slots that have not begun.
    pub open: W,
    /// For each slot, the slots of its day.
    pub day_of: Vec<W>,
    pub tables: Tables<'a, W>,
    pub limits: Option<Limits<W>>,
    pub pairs: Vec<[u32; 2]>,
    /// The slots that each meeting may take. A frozen one has its own.
    pub allowed: Vec<W>,
    pub movable: &'a [u32],
    /// The summed priority of the meetings that have no slot or place to go to.
    pub unplaceable: u64,
    pub frozen: Vec<(u32, Spot)>,
    pub agendas: &'a IndexLists,
    /// Each person's busy slots, or nothing if nobody has any.
    pub busy: Vec<W>,
    /// The idle periods that each person must have, or nothing if that is not known.
    pub least_idle: &'a [u32],
    /// Each `after` as the earlier and the later meeting, and those that each meeting is part of.
    pub orders: Vec<[u32; 2]>,
    pub orders_of: IndexLists,
    /// What each meeting costs in each slot, or nothing if that is always 0.
    own_costs: Vec<i32>,
    pub lightest: i64,
    pub heaviest: i64,
    pub is_repair: bool,
    pub temper: Temper,
}

impl<'a, W: Word> Board<'a, W> {
    /// The board of an event, if the pair search can take it.
    pub(crate) fn new<V: Word>(layout: &'a Layout<'a, V>, least_idle: &'a [u32]) -> Option<Self> {
        let problem = layout.problem;
        let slots = problem.slots.len();
        if slots > W::BITS as usize || !suits(layout) {
            return None;
        }
        let all = 0..slots as u32;
        let meetings = 0..problem.meetings.len() as u32;
        let day = |slot| &layout.day_slots[problem.slots[SlotId(slot)].day as usize];
        let tables = Tables::new(layout)?;
        let allowed = |meeting: u32| {
            let need = &layout.needs[meeting as usize];
            let home = if need.frozen { 1 << need.home.slot } else { 0 };
            let starts = need.days.clone().fold(0, |starts, day| {
                let today = layout.starts(meeting, day) & !layout.blocked(meeting, day);
                starts | today.widen() << layout.day_slots[day as usize].start
            });
            W::narrow(home) | W::narrow(starts) & tables.open_to(meeting)
        };
        let orders: Vec<[u32; 2]> = (meetings.clone())
            .flat_map(|later| {
                layout
                    .earlier
                    .of(later)
                    .iter()
                    .map(move |&earlier| [earlier, later])
            })
            .filter(|order| {
                !order
                    .iter()
                    .all(|&meeting| layout.needs[meeting as usize].frozen)
            })
            .collect();
        let ends = (0..)
            .zip(&orders)
            .flat_map(|(index, order)| order.map(|meeting| (meeting, index)));
        let priority = |meeting: u32| u64::from(problem.meetings[meeting as usize].priority);
        let anyone_busy = problem.people.iter().any(|person| !person.busy.is_empty());
        let busy = problem.people.iter().filter(|_| anyone_busy);
        Some(Self {
            problem,
            classes: &layout.classes,
            slots,
            open: (problem.now.0..slots as u32).fold(W::ZERO, |open, slot| open | W::ONE << slot),
            day_of: all
                .clone()
                .map(|slot| W::run(day(slot).start, day(slot).len() as u32))
                .collect(),
            limits: Limits::new(problem),
            pairs: problem
                .meetings
                .iter()
                .map(|it| [it.people[0].0, it.people[1].0])
                .collect(),
            allowed: meetings.clone().map(allowed).collect(),
            movable: &layout.movable,
            unplaceable: meetings
                .clone()
                .filter(|&m| !layout.needs[m as usize].frozen)
                .map(priority)
                .sum::<u64>()
                - layout.movable.iter().copied().map(priority).sum::<u64>(),
            frozen: (0..)
                .zip(&layout.needs)
                .filter(|it| it.1.frozen)
                .map(|(m, it)| (m, it.home))
                .collect(),
            agendas: &layout.agendas,
            busy: busy
                .map(|person| W::narrow(person.busy.bits(&all)))
                .collect(),
            least_idle,
            orders_of: IndexLists::new(meetings.len(), ends),
            orders,
            own_costs: own_costs(layout, &tables)?,
            tables,
            lightest: layout.lightest,
            heaviest: layout.heaviest,
            is_repair: layout.is_repair(),
            temper: Temper::of(layout.movable.len()),
        })
    }

    /// The slot in which a meeting was published.
    #[inline(always)]
    pub(crate) fn home(&self, meeting: u32) -> Option<u32> {
        Some(self.problem.meetings[meeting as usize].published?.slot?.0)
    }

    #[inline(always)]
    pub(crate) fn has_own_costs(&self) -> bool {
        !self.own_costs.is_empty()
    }

    #[inline(always)]
    pub(crate) fn own_cost(&self, meeting: u32, slot: u32) -> i64 {
        self.own_costs
            .get(meeting as usize * self.slots + slot as usize)
            .map_or(0, |&cost| cost.into())
    }
}

fn suits<V: Word>(layout: &Layout<V>) -> bool {
    let problem = layout.problem;
    let is_plain = |person: &Person| {
        // The past may be over a limit, which only the general search allows for.
        let has_limit = person.max_per_day.or(person.max_in_a_row).is_some();
        person.weights.isolated == 0
            && person.weights.place_change == 0
            && !(has_limit && problem.now.0 > 0)
    };
    let is_pair = |meeting: u32| {
        let need = &layout.needs[meeting as usize];
        let length = || layout.stretch(meeting, need.home.slot).mask.count();
        layout.attendees.of(meeting).len() == 2
            && (need.length == 1 || need.frozen && length() == 1)
    };
    !layout.movable.is_empty()
        && problem.people.len().max(problem.meetings.len()) * problem.slots.len() <= MOST_CELLS
        && problem.travel.is_empty()
        && problem.courses.is_empty()
        && problem.people.iter().all(is_plain)
        && (0..problem.meetings.len() as u32).all(is_pair)
}

/// The table of own costs, unless one of them is too great for it.
fn own_costs<V: Word, W: Word>(layout: &Layout<V>, tables: &Tables<W>) -> Option<Vec<i32>> {
    let has_costs = layout.problem.weights.overflow.is_some()
        || layout
            .needs
            .iter()
            .any(|need| need.published || need.has_preferences);
    let (meetings, slots) = (
        if has_costs { layout.needs.len() } else { 0 },
        layout.problem.slots.len(),
    );
    let mut costs = Vec::with_capacity(meetings * slots);
    for meeting in 0..meetings as u32 {
        for slot in 0..slots as u32 {
            let is_alone = layout.classes.len() == 1 && !layout.needs[meeting as usize].frozen;
            let class = match tables.kept(meeting, slot) {
                _ if is_alone => 0,
                // A class that no place has, since a published meeting without a place has `NONE`.
                NONE => layout.classes.len() as u32,
                class => class,
            };
            costs.push(
                own::cost(layout, meeting, Spot { slot, class }, slot + 1)
                    .try_into()
                    .ok()?,
            );
        }
    }
    Some(costs)
}
