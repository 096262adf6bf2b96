//! Places that no rule tells apart, gathered into classes. The search only counts how many of a
//! class are in use, which spares it every permutation of equal tables.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::collections::NONE;
use crate::meetings::{Meeting, Place, Problem};
use crate::{MeetingId, PlaceId, Span};

pub(crate) struct Classes {
    /// The places of each class. An event without places has one class, which has none.
    members: Vec<Vec<PlaceId>>,
    /// How many meetings each class holds at once.
    pub counts: Vec<u32>,
    /// What the places of each class have in common.
    pub traits: Vec<Place>,
    /// Whether each place is a class, since it can matter which of two equal ones is used.
    pub identity_matters: bool,
    class_of: Vec<u32>,
    /// The distinct lists of classes that meetings can use, and the one of each meeting.
    choices: Vec<Choice>,
    choice_of: Vec<u32>,
}

/// The classes that a meeting can use.
pub(crate) struct Choice {
    /// The tightest fit first.
    pub by_fit: Vec<u32>,
    /// In order of their numbers, or `None` if they are all the classes.
    sorted: Option<Vec<u32>>,
}

impl Choice {
    #[inline(always)]
    pub(super) fn allows(&self, class: u32) -> bool {
        self.sorted
            .as_ref()
            .is_none_or(|sorted| sorted.binary_search(&class).is_ok())
    }
}

impl Classes {
    pub(super) fn new(problem: &Problem) -> Self {
        let mut is_booth = vec![false; problem.places.len()];
        for booth in problem.people.iter().filter_map(|person| person.booth) {
            is_booth[booth.index()] = true;
        }
        let mut alone = is_booth.clone();
        for pinned in problem.meetings.iter().filter_map(|meeting| meeting.place) {
            alone[pinned.index()] = true;
        }
        let identity_matters = identity_matters(problem);
        if identity_matters {
            alone.fill(true);
        }
        let mut classes = Self {
            identity_matters,
            ..Self::gather(problem, &alone)
        };
        let open: Vec<u32> = (0..classes.len() as u32)
            .filter(|&class| {
                !classes
                    .members(class)
                    .iter()
                    .any(|place| is_booth[place.index()])
            })
            .collect();
        let mut known = FxHashMap::default();
        for meeting in &problem.meetings {
            let booth = |person: &crate::PersonId| problem.people[person.index()].booth;
            let booths: Vec<PlaceId> = meeting.people.iter().filter_map(booth).collect();
            let needs = (
                meeting.place_type,
                meeting.size,
                meeting.location,
                meeting.place,
                booths,
            );
            let choice = *known.entry(needs).or_insert_with_key(|(.., booths)| {
                let own: Vec<u32> = booths
                    .iter()
                    .map(|&booth| classes.of(Some(booth)))
                    .collect();
                let choice =
                    classes.choose(problem, meeting, if own.is_empty() { &open } else { &own });
                classes.choices.push(choice);
                classes.choices.len() as u32 - 1
            });
            classes.choice_of.push(choice);
        }
        classes
    }

    fn gather(problem: &Problem, alone: &[bool]) -> Self {
        let (mut members, mut traits, mut class_of) = (Vec::new(), Vec::new(), Vec::new());
        let mut known = FxHashMap::default();
        for (index, place) in problem.places.iter().enumerate() {
            let class = *known
                .entry((place, alone[index].then_some(index)))
                .or_insert_with(|| {
                    members.push(Vec::new());
                    traits.push(place.clone());
                    members.len() - 1
                });
            members[class].push(PlaceId::new(index));
            class_of.push(class as u32);
        }
        let mut counts: Vec<u32> = members.iter().map(|places| places.len() as u32).collect();
        if members.is_empty() {
            members.push(Vec::new());
            traits.push(Place::default());
            counts.push(problem.meetings.len() as u32);
        }
        Self {
            members,
            counts,
            traits,
            identity_matters: false,
            class_of,
            choices: Vec::new(),
            choice_of: Vec::new(),
        }
    }

    /// Those of `candidates` that meet the needs of `meeting`.
    fn choose(&self, problem: &Problem, meeting: &Meeting, candidates: &[u32]) -> Choice {
        let seats = |class: u32| self.traits[class as usize].capacity.unwrap_or(u32::MAX);
        let suits = |&class: &u32| {
            let place = &self.traits[class as usize];
            problem.places.is_empty()
                || (meeting.place.is_none() || self.of(meeting.place) == class)
                    && (meeting.place_type.is_none() || meeting.place_type == place.place_type)
                    && (meeting.location.is_none() || meeting.location == place.location)
                    && (problem.weights.overflow.is_some() || meeting.size <= seats(class))
        };
        let mut sorted: Vec<u32> = candidates.iter().copied().filter(suits).collect();
        sorted.sort_unstable();
        sorted.dedup();
        let mut by_fit = sorted.clone();
        by_fit.sort_by_key(|&class| {
            let typed = self.traits[class as usize].place_type.is_some();
            (
                meeting.size.saturating_sub(seats(class)),
                typed,
                seats(class),
            )
        });
        Choice {
            by_fit,
            sorted: (sorted.len() < self.len()).then_some(sorted),
        }
    }

    pub(super) fn len(&self) -> usize {
        self.members.len()
    }

    pub(super) fn members(&self, class: u32) -> &[PlaceId] {
        &self.members[class as usize]
    }

    /// The class of a place. Having no place is the one class of an event without places, and
    /// [`NONE`] in any other.
    pub(super) fn of(&self, place: Option<PlaceId>) -> u32 {
        match place {
            Some(place) => self.class_of.get(place.index()).copied().unwrap_or(NONE),
            None if self.class_of.is_empty() => 0,
            None => NONE,
        }
    }

    #[inline(always)]
    pub(super) fn choice(&self, meeting: u32) -> &Choice {
        &self.choices[self.choice_of[meeting as usize] as usize]
    }
}

/// Whether it can matter which of two equal places is used: for a cost, or because naming them
/// afterwards could not give every meeting its published place.
fn identity_matters(problem: &Problem) -> bool {
    let is_long = |index| {
        let meeting: &Meeting = &problem.meetings[index];
        let frozen = problem.frozen(MeetingId::new(index));
        match frozen.and_then(|at| problem.taken(MeetingId::new(index), at.slot)) {
            Some(taken) => taken.len() > 1,
            None => meeting.duration != Span::Slots(1),
        }
    };
    let keeps_place = |meeting: &Meeting| meeting.published.is_some_and(|at| at.place.is_some());
    let mut taken = FxHashSet::default();
    let mut spots = problem
        .meetings
        .iter()
        .filter_map(|it| it.published?.slot.zip(it.published?.place));
    spots.any(|spot| !taken.insert(spot))
        || problem.weights.course_places > 0 && !problem.courses.is_empty()
        || problem
            .people
            .iter()
            .any(|person| person.weights.place_change > 0)
        || problem.meetings.iter().any(keeps_place) && (0..problem.meetings.len()).any(is_long)
}
