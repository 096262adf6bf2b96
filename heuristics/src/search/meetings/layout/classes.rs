//! Groups places that no rule tells apart into classes. The search only counts how many places of a
//! class are in use, so it never explores permutations of equal tables.

use std::rc::Rc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::durations::Durations;
use crate::meetings::{Meeting, Problem, Published, Suitable};
use crate::search::meetings::{CellId, ClassId, IdVec, ResourceId};
use crate::{LocationId, MeetingId, PersonId, PlaceId, SlotId, SlotSet};

/// The limit on pools times slots. Loads are kept in a dense table, so beyond this limit every
/// place is treated as a single room.
const MOST_CELLS: usize = 1 << 22;

/// How the search keeps a class from holding too many meetings.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Kind {
    /// It needs no limit. The class is either no place at all, or a booth that is free whenever its
    /// only owner is.
    Unlimited,
    /// It is a single room, and is booked like a person.
    Room(ResourceId),
    /// It is a pool of equal places, with a load for each slot. This is the cell of its first slot.
    Pool(CellId),
}

pub(crate) struct Class {
    pub kind: Kind,
    /// Its places, with the tightest fit first.
    pub places: Vec<PlaceId>,
    pub seats: u32,
    pub location: Option<LocationId>,
    /// Whether a meeting in it can have a setup time. Such a class is always a pool, even if it has
    /// only one place.
    pub needs_setting_up: bool,
    /// No setup can begin before this slot, because meetings that have begun hold the places until
    /// then.
    pub held_until: SlotId,
}

/// The classes that a meeting can use.
pub(crate) struct Choice {
    /// The classes, with the tightest fit first.
    pub by_fit: Vec<ClassId>,
    /// The same classes sorted by id, or `None` if the meeting can use every class that has places.
    sorted: Option<Vec<ClassId>>,
}

impl Choice {
    #[inline(always)]
    pub(crate) fn allows(&self, class: ClassId) -> bool {
        match &self.sorted {
            Some(sorted) => sorted.binary_search(&class).is_ok(),
            None => class != ClassId::NO_PLACE,
        }
    }
}

pub(crate) struct Classes {
    pub all: IdVec<ClassId, Class>,
    /// The number of people plus the number of single rooms.
    pub resources: usize,
    pub cells: usize,
    pub any_needs_setting_up: bool,
    /// When each place is unavailable, or taken by a meeting that has begun.
    pub closed: IdVec<PlaceId, SlotSet>,
    class_of: IdVec<PlaceId, ClassId>,
    choices: Vec<Choice>,
    choice_of: IdVec<MeetingId, u32>,
}

/// A set of places that suits some meetings, and what those meetings require of a class among them.
struct Demand {
    places: Rc<[PlaceId]>,
    /// Whether one of the meetings lasts several slots. Places in a class must then be closed at
    /// the same times.
    is_long: bool,
    /// Whether a cost of one of the meetings depends on which place it gets.
    minds_which: bool,
    sets_up: bool,
}

/// How a place is used by the meetings that it suits.
#[derive(Clone, Copy, Default)]
struct Use {
    /// Places have the same number here if exactly the same demands include them.
    part: usize,
    is_long: bool,
    alone: bool,
    sets_up: bool,
    /// See [`Class::held_until`].
    held_until: SlotId,
}

impl Classes {
    pub(super) fn new(problem: &Problem, durations: &Durations) -> Self {
        let (demands, demand_of) = demands(problem, durations);
        let closed = closures(problem);
        let uses = uses(problem, &demands);
        let mut groups = equal_places(problem, &uses, &closed);
        if groups.iter().filter(|it| it.len() > 1).count() * problem.slots.len() > MOST_CELLS {
            groups = closed.ids().map(|place| vec![place]).collect();
        }
        let mut classes = Self {
            all: IdVec::from_iter([Class {
                kind: Kind::Unlimited,
                places: Vec::new(),
                seats: u32::MAX,
                location: None,
                needs_setting_up: false,
                held_until: SlotId(0),
            }]),
            resources: problem.people.len(),
            cells: 0,
            any_needs_setting_up: uses.iter().any(|it| it.sets_up),
            class_of: IdVec::filled(problem.places.len(), ClassId::NO_PLACE),
            closed,
            choices: Vec::new(),
            choice_of: IdVec::default(),
        };
        let is_private = private_booths(problem);
        for places in groups {
            let first = places[0];
            let is_private = places.len() == 1 && is_private[first];
            classes.add(problem, places, uses[first], is_private);
        }
        // Meetings with the same demand can differ in size, and so in how they rank the classes by
        // overflow.
        let mut known = FxHashMap::default();
        for ((id, meeting), demand) in (0..).map(MeetingId).zip(&problem.meetings).zip(demand_of) {
            let size = problem.weights.overflow.map_or(0, |_| meeting.size);
            let choice = *known.entry((demand, size)).or_insert_with(|| {
                let choice = classes.choose(problem, id, &demands[demand].places, size);
                classes.choices.push(choice);
                classes.choices.len() as u32 - 1
            });
            classes.choice_of.push(choice);
        }
        classes
    }

    fn add(&mut self, problem: &Problem, mut places: Vec<PlaceId>, used: Use, is_private: bool) {
        places.sort_by_key(|&place| looseness(problem, place));
        let (first, slots) = (&problem.places[places[0].index()], problem.slots.len());
        let is_ever_closed = self.closed[places[0]].overlaps(&(problem.now.0..u32::MAX));
        let kind = if is_private && !is_ever_closed && !used.sets_up {
            Kind::Unlimited
        } else if places.len() > 1 || used.sets_up || is_private && self.cells < MOST_CELLS {
            self.cells += slots;
            Kind::Pool(CellId::new(self.cells - slots))
        } else {
            self.resources += 1;
            Kind::Room(ResourceId::new(self.resources - 1))
        };
        for &place in &places {
            self.class_of[place] = ClassId::new(self.all.len());
        }
        self.all.push(Class {
            kind,
            seats: first.capacity.unwrap_or(u32::MAX),
            location: first.location,
            needs_setting_up: used.sets_up,
            held_until: used.held_until,
            places,
        });
    }

    fn choose(
        &self,
        problem: &Problem,
        meeting: MeetingId,
        places: &[PlaceId],
        size: u32,
    ) -> Choice {
        let mut sorted: Vec<_> = places.iter().map(|&place| self.class_of[place]).collect();
        sorted.extend((!problem.takes_place(meeting)).then_some(ClassId::NO_PLACE));
        sorted.sort_unstable();
        sorted.dedup();
        let mut by_fit = sorted.clone();
        by_fit.sort_by_key(|&class| {
            let Class { places, seats, .. } = &self.all[class];
            let looseness = places.first().map(|&place| looseness(problem, place));
            (size.saturating_sub(*seats), looseness)
        });
        Choice {
            by_fit,
            sorted: (sorted.len() != self.all.len() - 1 || places.is_empty()).then_some(sorted),
        }
    }

    pub(crate) fn of(&self, place: Option<PlaceId>) -> Option<ClassId> {
        match place {
            Some(place) => self.class_of.get(place.index()).copied(),
            None => Some(ClassId::NO_PLACE),
        }
    }

    pub(crate) fn kind(&self, class: ClassId) -> Kind {
        self.all[class].kind
    }

    #[inline(always)]
    pub(crate) fn room(&self, class: ClassId) -> Option<ResourceId> {
        match self.kind(class) {
            Kind::Room(room) => Some(room),
            Kind::Unlimited | Kind::Pool(_) => None,
        }
    }

    /// The cell of a class in a slot, if it is a pool.
    pub(crate) fn cell(&self, class: ClassId, slot: SlotId) -> Option<CellId> {
        match self.kind(class) {
            Kind::Pool(first) => Some(CellId(first.0 + slot.0)),
            Kind::Unlimited | Kind::Room(_) => None,
        }
    }

    pub(crate) fn choice(&self, meeting: MeetingId) -> &Choice {
        &self.choices[self.choice_of[meeting] as usize]
    }
}

/// The sort key for the tightest fit: places without a type come before typed ones, and small ones
/// before large.
fn looseness(problem: &Problem, place: PlaceId) -> (bool, u32) {
    let place = &problem.places[place.index()];
    (
        place.place_type.is_some(),
        place.capacity.unwrap_or(u32::MAX),
    )
}

/// The distinct demands, and for each meeting the index of its demand.
fn demands(problem: &Problem, durations: &Durations) -> (Vec<Demand>, Vec<usize>) {
    let (mut suitable, mut demands) = (Suitable::new(problem), Vec::new());
    let movable = |meeting: MeetingId| problem.frozen(meeting).is_none();
    let meetings = || (0..).map(MeetingId).zip(&problem.meetings);
    let demand_of = meetings().map(|(id, meeting)| {
        let (number, places) = suitable.places(id);
        if number == demands.len() {
            demands.push(Demand {
                places,
                is_long: false,
                minds_which: false,
                sets_up: false,
            });
        }
        if movable(id) {
            let mut people = meeting.people.iter().copied().chain(meeting.candidates());
            demands[number].is_long |= !durations.is_single(id);
            demands[number].sets_up |= meeting.setup.is_some();
            demands[number].minds_which |= meeting.course.is_some()
                && problem.weights.course_places > 0
                || people.any(|it| problem.people[it.index()].weights.place_change > 0);
        }
        number
    });
    let demand_of = demand_of.collect();
    (demands, demand_of)
}

fn closures(problem: &Problem) -> IdVec<PlaceId, SlotSet> {
    let mut closed: IdVec<_, _> = (problem.places.iter())
        .map(|place| place.unavailable.clone())
        .collect();
    for meeting in (0..problem.meetings.len()).map(MeetingId::new) {
        if let Some(at) = problem.frozen(meeting)
            && let Some((place, taken)) = at.place.zip(problem.taken(meeting, at.slot))
            && taken.end > problem.now.0
        {
            let rest = SlotSet::from_runs(Some(problem.now.0..taken.end));
            closed[place] = rest.union(&closed[place]);
        }
    }
    closed
}

/// Which places are booths that have one owner and hold no meeting without that owner.
fn private_booths(problem: &Problem) -> IdVec<PlaceId, bool> {
    let mut claims = IdVec::<PlaceId, u32>::filled(problem.places.len(), 0);
    let booth = |person: PersonId| problem.people[person.index()].booth;
    for booth in problem.people.iter().filter_map(|person| person.booth) {
        claims[booth] += 1;
    }
    for meeting in &problem.meetings {
        let is_without_its_owner =
            |&place: &PlaceId| meeting.people.iter().all(|&it| booth(it) != Some(place));
        for place in meeting
            .places()
            .filter(is_without_its_owner)
            .chain(meeting.teams().filter_map(booth))
        {
            claims[place] = 2;
        }
    }
    claims.iter().map(|&claims| claims == 1).collect()
}

fn uses(problem: &Problem, demands: &[Demand]) -> IdVec<PlaceId, Use> {
    let mut uses = IdVec::<PlaceId, _>::filled(problem.places.len(), Use::default());
    let mut parts = 0;
    for demand in demands {
        let mut split = FxHashMap::default();
        for &place in &*demand.places {
            let used = &mut uses[place];
            used.part = *split.entry(used.part).or_insert_with(|| {
                parts += 1;
                parts
            });
            used.sets_up |= demand.sets_up || problem.places[place.index()].setup.is_some();
            used.is_long |= demand.is_long || used.sets_up;
            used.alone |= demand.minds_which;
        }
    }
    for person in problem.meetings.iter().flat_map(Meeting::candidates) {
        if let Some(booth) = problem.people[person.index()].booth {
            uses[booth].alone = true;
        }
    }
    let (mut claimed, mut any_keeps_its_place) = (FxHashSet::default(), false);
    let earliest_setup = earliest_setup(problem);
    for (id, meeting) in (0..).map(MeetingId).zip(&problem.meetings) {
        let Some(Published {
            slot,
            place: Some(place),
        }) = meeting.published
        else {
            continue;
        };
        let used = &mut uses[place];
        if let Some(at) = problem.frozen(id) {
            let end = problem.taken(id, at.slot).map(|it| SlotId(it.end));
            used.held_until = used.held_until.max(
                end.filter(|&it| used.sets_up && it > earliest_setup)
                    .unwrap_or_default(),
            );
        } else {
            any_keeps_its_place = true;
            // If two meetings were published in one place at one time, only one can stay. The place
            // needs a class of its own to price that.
            used.alone |= slot.is_some_and(|slot| !claimed.insert((slot, place)));
        }
    }
    // A long meeting needs the same place throughout. A count of free places cannot guarantee that
    // once other meetings must keep their published places.
    uses.iter_mut()
        .for_each(|used| used.alone |= used.is_long && any_keeps_its_place);
    uses
}

/// The first slot in which a meeting that has not begun can need its place to be empty.
fn earliest_setup(problem: &Problem) -> SlotId {
    let setups = (problem.places.iter().map(|it| it.setup))
        .chain(problem.meetings.iter().map(|it| it.setup));
    let setups = setups
        .flatten()
        .filter(|_| problem.now.index() < problem.slots.len());
    setups
        .map(|it| problem.slots.before(problem.now, it))
        .min()
        .unwrap_or(problem.now)
}

/// Groups the places that are interchangeable: every meeting that one of them suits is suited by
/// the others too, at the same cost.
fn equal_places(
    problem: &Problem,
    uses: &IdVec<PlaceId, Use>,
    closed: &IdVec<PlaceId, SlotSet>,
) -> Vec<Vec<PlaceId>> {
    let (mut groups, mut known) = (Vec::<Vec<PlaceId>>::new(), FxHashMap::default());
    for ((id, used), place) in uses.entries().zip(&problem.places) {
        let key = (
            used.part,
            used.alone.then_some(id),
            used.is_long.then_some(&closed[id]),
            (place.setup, used.held_until),
            problem.weights.overflow.and(place.capacity),
            place.location.filter(|_| !problem.travel.is_empty()),
        );
        let group = *known.entry(key).or_insert_with(|| {
            groups.push(Vec::new());
            groups.len() - 1
        });
        groups[group].push(id);
    }
    groups
}
