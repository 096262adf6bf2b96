//! A meetings problem laid out for the search: what never changes, and all workers share.

mod calendar;
mod classes;
mod crowds;
mod durations;
mod seats;
mod windows;

pub(super) use self::calendar::{Calendar, Masks};
pub(super) use self::classes::{Classes, Kind};
pub(super) use self::crowds::Crowds;
use self::durations::Durations;
pub(super) use self::seats::{Seated, Seats};
use self::windows::Starts;
pub(super) use self::windows::{Window, Windows};
use super::{ClassId, IdVec, OrderId, ResourceId, Word};
use crate::bounds::Counting;
use crate::collections::IndexLists;
use crate::meetings::{Booths, Meeting, Person, Placement, Problem};
use crate::{CourseId, MeetingId, PersonId, SlotId, SlotSet};

/// Where a meeting is, as the search sees it: its slots and a class of places.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Spot {
    pub start: SlotId,
    /// The slot after its last.
    pub end: SlotId,
    pub class: ClassId,
}

impl Spot {
    /// The spot of a meeting that is left out. It takes no slot.
    pub(crate) const NOWHERE: Self = Self {
        start: SlotId(0),
        end: SlotId(0),
        class: ClassId::NO_PLACE,
    };

    pub(crate) fn is_placed(self) -> bool {
        self.end.0 != 0
    }

    pub(crate) fn length(self) -> u32 {
        self.end.0 - self.start.0
    }

    pub(crate) fn slots(self) -> impl Iterator<Item = SlotId> {
        (self.start.0..self.end.0).map(SlotId)
    }
}

/// Where a meeting's attendees are stored. A *pair* is a meeting of two people that takes one slot
/// from every start, and has no pin or course.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Attendance {
    Pair([ResourceId; 2]),
    Fixed,
    /// A pair with picked attendees. For this and for `Picked`, the attendees are in [`Seats`].
    PickedPair,
    Picked,
}

impl Attendance {
    /// Classifies a meeting by its `fixed` attendees and its number of [`Seats`].
    fn of(meeting: &Meeting, fixed: &[ResourceId], seats: usize, fits_any_slot: bool) -> Self {
        let may_be_pair = fits_any_slot && meeting.slot.is_none() && meeting.course.is_none();
        match (fixed, seats) {
            (&[a, b], 0) if may_be_pair => Self::Pair([a, b]),
            (_, 0) => Self::Fixed,
            (_, 2) if may_be_pair => Self::PickedPair,
            _ => Self::Picked,
        }
    }
}

/// The facts about a meeting that moves read most often, kept together for the cache.
#[derive(Clone, Debug)]
pub(crate) struct Need {
    pub attendance: Attendance,
    /// Its length in slots, or 0 if that depends on the start.
    pub length: u16,
    /// Whether it has not begun, and has at least one possible start and place.
    pub is_movable: bool,
    /// Whether it can use more than one class of places.
    pub has_choice: bool,
}

impl Need {
    pub(crate) fn is_pair(&self) -> bool {
        matches!(
            self.attendance,
            Attendance::Pair(_) | Attendance::PickedPair
        )
    }

    pub(crate) fn has_picks(&self) -> bool {
        matches!(self.attendance, Attendance::PickedPair | Attendance::Picked)
    }
}

pub(crate) struct Layout<'a, W> {
    pub problem: &'a Problem,
    pub calendar: Calendar,
    pub classes: Classes,
    pub durations: Durations,
    pub needs: IdVec<MeetingId, Need>,
    pub movable: Vec<MeetingId>,
    /// The movable meetings that are requests.
    pub requests: Vec<MeetingId>,
    pub frozen: Vec<(MeetingId, Spot)>,
    /// Each meeting's fixed attendees. For a frozen meeting, they include those who were picked.
    people: IndexLists<MeetingId, ResourceId>,
    pub seats: Seats,
    booths: Booths<'a>,
    /// For each meeting, whether its possible places depend on who is picked. It is empty if nobody
    /// is picked for any meeting.
    follows_picks: IdVec<MeetingId, bool>,
    /// For each person, the meetings that they attend or could be picked for. For a team, those
    /// that are held for it.
    pub meetings_of: IndexLists<ResourceId, MeetingId>,
    pub courses: IndexLists<CourseId, MeetingId>,
    /// Each `after` as its earlier and its later meeting. `orders_of` lists them by meeting.
    pub orders: IdVec<OrderId, [MeetingId; 2]>,
    pub orders_of: IndexLists<MeetingId, OrderId>,
    pub starts: Starts<W>,
    pub windows: Windows,
    /// The windows as `after` narrows them when all meetings are placed. It is empty if there is no
    /// `after`.
    pub narrowed: Windows,
    /// Whether a chain could push a meeting out of its window, because it has a pin, a `within` or
    /// an `after` on either side.
    pub is_confined: IdVec<MeetingId, bool>,
    /// The slots in which a person or a single room takes no meeting.
    pub blocked: Masks<W>,
    /// For each day, the slots that have not begun.
    pub future: Vec<W>,
    /// Each person's blocked slots, and those of their pinned meetings.
    pub reserved: Masks<W>,
    /// The slots in which a person is otherwise engaged, and so not idle.
    pub busy: Masks<W>,
    pub crowds: Crowds,
    pub counted: &'a Counting,
}

/// Two lists of meetings with people: the fixed attendees, and the teams and candidates for whom a
/// meeting may also count.
fn attendances(
    problem: &Problem,
) -> (
    impl Iterator<Item = (MeetingId, ResourceId)> + Clone,
    impl Iterator<Item = (MeetingId, ResourceId)> + Clone,
) {
    let meetings = || (0..).map(MeetingId).zip(&problem.meetings);
    let attends = meetings().flat_map(|(id, it)| {
        let has_begun = problem.frozen(id).is_some();
        let picked = it.published_picks.iter().filter(move |_| has_begun);
        it.people
            .iter()
            .chain(picked)
            .map(move |p| (id, ResourceId(p.0)))
    });
    let may_attend = meetings().flat_map(|(id, it)| {
        let is_open = problem.frozen(id).is_none();
        let candidates = it.candidates().filter(move |_| is_open);
        it.teams()
            .chain(candidates)
            .map(move |p| (id, ResourceId(p.0)))
    });
    (attends, may_attend)
}

/// The values of [`Layout::orders`] and [`Layout::orders_of`].
fn orders(
    problem: &Problem,
) -> (
    IdVec<OrderId, [MeetingId; 2]>,
    IndexLists<MeetingId, OrderId>,
) {
    let meetings = (0..).map(MeetingId).zip(&problem.meetings);
    let orders: IdVec<OrderId, _> = meetings
        .flat_map(|(later, it)| it.after.iter().map(move |&earlier| [earlier, later]))
        .filter(|order| order.iter().any(|&it| problem.frozen(it).is_none()))
        .collect();
    let ends = orders.entries().flat_map(|(order, &[earlier, later])| {
        let second = (later != earlier).then_some((later, order));
        [(earlier, order)].into_iter().chain(second)
    });
    let orders_of = IndexLists::new(problem.meetings.len(), ends);
    (orders, orders_of)
}

impl<'a, W: Word> Layout<'a, W> {
    pub(super) fn new(problem: &'a Problem, counted: &'a Counting) -> Self {
        let (calendar, durations) = (Calendar::new(&problem.slots), Durations::new(problem));
        let classes = Classes::new(problem, &durations);
        let (starts, windows) = Starts::new(problem, &calendar, &durations);
        let count = problem.meetings.len();
        let meetings = || (0..).map(MeetingId).zip(&problem.meetings);
        let (attends, may_attend) = attendances(problem);
        let (fixed, seats) = (IndexLists::new(count, attends.clone()), Seats::new(problem));
        let booths = Booths::new(problem);
        let teaches = meetings().filter_map(|(id, it)| Some((it.course?, id)));

        let (orders, orders_of) = orders(problem);
        let need = |(id, meeting): (MeetingId, &Meeting)| Need {
            attendance: Attendance::of(
                meeting,
                fixed.of(id),
                seats.range(id).len(),
                durations.is_single(id),
            ),
            length: durations.fixed_length(id).unwrap_or(0) as u16,
            is_movable: false,
            has_choice: classes.choice(id).by_fit.len() > 1,
        };
        let people = || problem.people.iter();
        let rooms = classes
            .all
            .iter()
            .filter(|class| matches!(class.kind, Kind::Room(_)));
        let blocked = (people().map(|person| person.unavailable.union(&person.busy)))
            .chain(rooms.map(|room| classes.closed[room.places[0]].clone()));
        let future = SlotSet::from_runs(Some(problem.now.0..u32::MAX));
        let mut layout = Self {
            problem,
            needs: meetings().map(need).collect(),
            movable: Vec::new(),
            requests: Vec::new(),
            frozen: Vec::new(),
            people: fixed,
            follows_picks: meetings()
                .filter(|_| !seats.is_empty())
                .map(|it| booths.matter_to(it.0))
                .collect(),
            seats,
            booths,
            meetings_of: IndexLists::new(
                problem.people.len(),
                attends.chain(may_attend).map(|(id, person)| (person, id)),
            ),
            courses: IndexLists::new(problem.courses.len(), teaches),
            orders_of,
            orders,
            starts,
            windows,
            narrowed: Windows::default(),
            is_confined: meetings()
                .map(|(_, it)| it.slot.is_some() || problem.within(it).is_some())
                .collect(),
            blocked: Masks::new(&calendar, blocked),
            reserved: Masks::default(),
            future: calendar.split(&future).collect(),
            busy: Masks::new(&calendar, people().map(|person| person.busy.clone())),
            crowds: Crowds::default(),
            counted,
            calendar,
            classes,
            durations,
        };
        layout.sort_meetings();
        let reserved = (0..problem.people.len()).map(|it| layout.reserved_for(ResourceId::new(it)));
        layout.reserved = Masks::new(&layout.calendar, reserved);
        layout.crowds = Crowds::new(&layout);
        if !layout.orders.is_empty() {
            layout.narrowed = windows::narrow(&layout);
            for &meeting in layout.orders.iter().flatten() {
                layout.is_confined[meeting] = true;
            }
        }
        layout
    }

    fn reserved_for(&self, person: ResourceId) -> SlotSet {
        let pins = self.meetings_of.of(person).iter().filter_map(|&it| {
            let pin = self
                .meeting(it)
                .slot
                .filter(|_| !self.meeting(it).is_request())?;
            self.problem
                .taken(it, pin)
                .filter(|_| self.people(it).contains(&person))
        });
        let own = self.person(person);
        SlotSet::from_runs(pins)
            .union(&own.unavailable)
            .union(&own.busy)
    }

    /// Fills in the lists of frozen meetings, movable meetings and requests. A meeting that can
    /// never be placed is in none of them.
    fn sort_meetings(&mut self) {
        for meeting in self.needs.ids() {
            if let Some(Placement { slot, place }) = self.problem.frozen(meeting) {
                let taken = self.problem.taken(meeting, slot);
                let spot = Spot {
                    start: slot,
                    end: SlotId(taken.map_or(slot.0 + 1, |taken| taken.end)),
                    class: self.classes.of(place).unwrap_or(ClassId::NO_PLACE),
                };
                self.frozen.push((meeting, spot));
            } else if !self.classes.choice(meeting).by_fit.is_empty()
                && (self.needs[meeting].has_picks()
                    || self.meeting(meeting).choose.iter().all(|it| it.count == 0))
                && self
                    .available_starts(meeting, self.windows[meeting])
                    .next()
                    .is_some()
            {
                self.needs[meeting].is_movable = true;
                self.movable.push(meeting);
                self.requests
                    .extend(self.meeting(meeting).value.and(Some(meeting)));
            }
        }
    }

    /// Whether the event has courses, and most of its meetings are [`Crowds`].
    pub(super) fn is_timetable(&self) -> bool {
        !self.crowds.is_empty() && !self.problem.courses.is_empty()
    }

    pub(super) fn meeting(&self, meeting: MeetingId) -> &'a Meeting {
        &self.problem.meetings[meeting.index()]
    }

    pub(super) fn person(&self, person: ResourceId) -> &'a Person {
        &self.problem.people[person.index()]
    }

    /// Collects a value for each person. The result is empty if all values are `usual`, so that a
    /// rule can see at once that the event does not use it.
    pub(super) fn personal<T: Copy + PartialEq>(
        &self,
        usual: T,
        of: impl Fn(&Person) -> T,
    ) -> IdVec<ResourceId, T> {
        let values: IdVec<_, _> = self.problem.people.iter().map(of).collect();
        if values.iter().all(|&value| value == usual) {
            IdVec::default()
        } else {
            values
        }
    }

    /// The fixed attendees of a meeting.
    #[inline(always)]
    pub(super) fn people(&self, meeting: MeetingId) -> &[ResourceId] {
        match &self.needs[meeting].attendance {
            Attendance::Pair(pair) => pair,
            _ => self.people.of(meeting),
        }
    }

    /// All attendees of a meeting, given who is `seated`. The picked ones come last.
    #[inline(always)]
    pub(super) fn attendees<'s>(
        &'s self,
        seated: &'s Seated,
        meeting: MeetingId,
    ) -> &'s [ResourceId] {
        match &self.needs[meeting].attendance {
            Attendance::Pair(pair) => pair,
            Attendance::Fixed => self.people.of(meeting),
            Attendance::PickedPair | Attendance::Picked => &(**seated)[self.seats.range(meeting)],
        }
    }

    pub(super) fn picked(&self, seated: &Seated, meeting: MeetingId) -> Vec<PersonId> {
        let picked = &self.attendees(seated, meeting)[self.meeting(meeting).people.len()..];
        picked.iter().map(|it| PersonId(it.0)).collect()
    }

    /// Whether a meeting may be in a class, given who is `seated`.
    #[inline(always)]
    pub(super) fn suits(&self, seated: &Seated, meeting: MeetingId, class: ClassId) -> bool {
        let booths_allow = |&place| {
            let attendees = self
                .attendees(seated, meeting)
                .iter()
                .map(|it| PersonId(it.0));
            self.booths.allow(meeting, place, attendees)
        };
        self.classes.choice(meeting).allows(class)
            && (self.follows_picks.get(meeting.index()) != Some(&true)
                || self.classes.all[class]
                    .places
                    .first()
                    .is_some_and(booths_allow))
    }

    /// How much it matters to place a meeting, in the order of the score: its priority, whether it
    /// is published, and its value as a request. A request has priority 0.
    pub(super) fn importance(&self, meeting: MeetingId) -> (u32, bool, u32) {
        let meeting = self.meeting(meeting);
        match meeting.value {
            Some(value) => (0, false, value),
            None => (meeting.priority, meeting.published.is_some(), 0),
        }
    }

    /// The cost of declining a meeting, or 0 if it is not a request.
    pub(super) fn stake(&self, meeting: MeetingId) -> i64 {
        i64::from(self.problem.weights.declined)
            * i64::from(self.meeting(meeting).value.unwrap_or(0))
    }

    /// The first slot in which a meeting at `spot` needs its place to be empty.
    #[inline(always)]
    pub(super) fn claims_from(&self, meeting: MeetingId, spot: Spot) -> SlotId {
        let class = &self.classes.all[spot.class];
        if class.needs_setting_up {
            self.problem
                .claims_from(meeting, spot.start, class.places[0])
        } else {
            spot.start
        }
    }

    /// The spot that a meeting takes from `start`, where it must fit.
    #[inline(always)]
    pub(super) fn spot(&self, meeting: MeetingId, start: SlotId, class: ClassId) -> Spot {
        let length = match self.needs[meeting].length {
            0 => self.durations.length(meeting, start),
            length => length.into(),
        };
        let end = SlotId(start.0 + length);
        Spot { start, end, class }
    }

    /// The slots of `day` that are blocked for any of `resources`.
    #[inline(always)]
    pub(super) fn blocked_for(&self, resources: &[ResourceId], day: u32) -> W {
        let mut blocked = W::ZERO;
        if !self.blocked.is_empty() {
            for &resource in resources {
                blocked |= self.blocked.of(self.calendar.agenda(resource, day));
            }
        }
        blocked
    }

    /// The starts on `day` that lie in `window`, and at which its fixed people are available.
    #[inline(always)]
    pub(super) fn available(&self, meeting: MeetingId, window: Window, day: u32) -> W {
        let blocked = self.blocked_for(self.people(meeting), day);
        let starts = self.starts.on(window, &self.calendar, day);
        self.avoiding(meeting, day, starts, blocked)
    }

    /// The [available](Self::available) starts of all days, in order.
    pub(super) fn available_starts(
        &self,
        meeting: MeetingId,
        window: Window,
    ) -> impl DoubleEndedIterator<Item = SlotId> {
        let days = self.calendar.days_between(window.first, window.end);
        days.flat_map(move |day| {
            let starts = self.available(meeting, window, day);
            let bits = (starts.first()..starts.end()).filter(move |&bit| starts.has(bit));
            bits.map(move |bit| self.calendar.slot(day, bit))
        })
    }

    /// Keeps those of `starts` from which the meeting overlaps no slot of `taken`.
    #[inline(always)]
    pub(super) fn avoiding(&self, meeting: MeetingId, day: u32, mut starts: W, taken: W) -> W {
        match self.needs[meeting].length {
            1 => starts &= !taken,
            0 => {
                for bit in starts.ones() {
                    let length = self.durations.length(meeting, self.calendar.slot(day, bit));
                    if (W::run(bit, length) & taken).any() {
                        starts ^= W::ONE << bit;
                    }
                }
            }
            length => (0..length.into()).for_each(|offset: u32| starts &= !(taken >> offset)),
        }
        starts
    }
}
