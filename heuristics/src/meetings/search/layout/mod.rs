//! A meetings problem laid out for the search: what never changes, and all workers share.

mod calendar;
mod classes;
mod durations;
mod windows;

pub(super) use self::calendar::{Calendar, Masks};
pub(super) use self::classes::{Classes, Kind};
use self::durations::Durations;
use self::windows::Starts;
pub(super) use self::windows::{Window, Windows};
use super::{ClassId, IdVec, OrderId, ResourceId, Word};
use crate::collections::IndexLists;
use crate::meetings::{Meeting, Person, Placement, Problem};
use crate::{CourseId, MeetingId, SlotId, SlotSet};

/// Where a meeting is, as the search sees it: its slots and a class of places.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Spot {
    pub start: SlotId,
    /// The slot after its last.
    pub end: SlotId,
    pub class: ClassId,
}

impl Spot {
    /// Where a meeting is that has been left out. It takes no slot.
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

/// What moves need most often of a meeting.
#[derive(Clone, Debug)]
pub(crate) struct Need {
    /// Its attendees, if they are two, and it fits in any one slot, has no pin and is in no course.
    pub pair: Option<[ResourceId; 2]>,
    /// Its slots, or 0 where that depends on the start.
    pub length: u16,
    /// Whether it has not begun, and has a start and a place to go to.
    pub is_movable: bool,
    /// Whether it can use more than one class of places.
    pub has_choice: bool,
}

pub(crate) struct Layout<'a, W> {
    pub problem: &'a Problem,
    pub calendar: Calendar,
    pub classes: Classes,
    pub durations: Durations,
    pub needs: IdVec<MeetingId, Need>,
    pub movable: Vec<MeetingId>,
    pub frozen: Vec<(MeetingId, Spot)>,
    attendees: IndexLists<MeetingId, ResourceId>,
    pub meetings_of: IndexLists<ResourceId, MeetingId>,
    pub courses: IndexLists<CourseId, MeetingId>,
    /// Each `after` as the earlier and the later meeting, and those that each meeting is part of.
    pub orders: IdVec<OrderId, [MeetingId; 2]>,
    pub orders_of: IndexLists<MeetingId, OrderId>,
    pub starts: Starts<W>,
    pub windows: Windows,
    /// The windows that `after` leaves if all meetings are placed. Empty if there is no `after`.
    pub narrowed: Windows,
    /// Whether a meeting has a `within` or an `after` on either side, and so a window to stray from.
    pub is_confined: IdVec<MeetingId, bool>,
    /// The slots in which a person or a single room takes no meeting.
    pub blocked: Masks<W>,
    /// For each day, the slots that have not begun.
    pub future: Vec<W>,
    /// Each person's blocked slots, and those of their pinned meetings.
    pub reserved: Masks<W>,
    /// The slots in which a person is otherwise engaged, and so not idle.
    pub busy: Masks<W>,
    /// The idle periods that each person must have, or nothing if that is not known.
    pub least_idle: &'a [u32],
}

impl<'a, W: Word> Layout<'a, W> {
    pub(super) fn new(problem: &'a Problem, least_idle: &'a [u32]) -> Self {
        let (calendar, durations) = (Calendar::new(&problem.slots), Durations::new(problem));
        let classes = Classes::new(problem, &durations);
        let (starts, windows) = Starts::new(problem, &calendar, &durations);
        let count = problem.meetings.len();
        let meetings = || (0..).map(MeetingId).zip(&problem.meetings);
        let attends =
            meetings().flat_map(|(id, it)| it.people.iter().map(move |p| (id, ResourceId(p.0))));
        let teaches = meetings().filter_map(|(id, it)| Some((it.course?, id)));
        let orders: IdVec<OrderId, _> = meetings()
            .flat_map(|(later, it)| it.after.iter().map(move |&earlier| [earlier, later]))
            .filter(|order| order.iter().any(|&it| problem.frozen(it).is_none()))
            .collect();
        let ends = orders.entries().flat_map(|(order, &[earlier, later])| {
            let second = (later != earlier).then_some((later, order));
            [(earlier, order)].into_iter().chain(second)
        });
        let need = |(id, meeting): (MeetingId, &Meeting)| Need {
            pair: <[_; 2]>::try_from(&meeting.people[..])
                .ok()
                .filter(|_| {
                    durations.is_single(id) && meeting.slot.is_none() && meeting.course.is_none()
                })
                .map(|pair| pair.map(|person| ResourceId(person.0))),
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
            frozen: Vec::new(),
            attendees: IndexLists::new(count, attends.clone()),
            meetings_of: IndexLists::new(
                problem.people.len(),
                attends.map(|(id, person)| (person, id)),
            ),
            courses: IndexLists::new(problem.courses.len(), teaches),
            orders_of: IndexLists::new(count, ends),
            orders,
            starts,
            windows,
            narrowed: Windows::default(),
            is_confined: meetings()
                .map(|(_, it)| it.within.is_some() || it.slot.is_some())
                .collect(),
            blocked: Masks::new(&calendar, blocked),
            reserved: Masks::default(),
            future: calendar.split(&future).collect(),
            busy: Masks::new(&calendar, people().map(|person| person.busy.clone())),
            least_idle,
            calendar,
            classes,
            durations,
        };
        layout.sort_meetings();
        let reserved = (0..).map(ResourceId).zip(people()).map(|(id, person)| {
            let pins = layout
                .meetings_of
                .of(id)
                .iter()
                .filter_map(|&it| problem.taken(it, layout.meeting(it).slot?));
            SlotSet::from_runs(pins)
                .union(&person.unavailable)
                .union(&person.busy)
        });
        layout.reserved = Masks::new(&layout.calendar, reserved);
        if !layout.orders.is_empty() {
            layout.narrowed = windows::narrow(&layout);
            for &meeting in layout.orders.iter().flatten() {
                layout.is_confined[meeting] = true;
            }
        }
        layout
    }

    /// Tells the frozen and the movable meetings from those that can never be placed.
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
                && self
                    .available_starts(meeting, self.windows[meeting])
                    .next()
                    .is_some()
            {
                self.needs[meeting].is_movable = true;
                self.movable.push(meeting);
            }
        }
    }

    pub(super) fn meeting(&self, meeting: MeetingId) -> &'a Meeting {
        &self.problem.meetings[meeting.index()]
    }

    /// A value for each person. There are none if all would be `usual`, so that a rule can see at
    /// once that the event does not use it.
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

    #[inline(always)]
    pub(super) fn attendees(&self, meeting: MeetingId) -> &[ResourceId] {
        match &self.needs[meeting].pair {
            Some(pair) => pair,
            None => self.attendees.of(meeting),
        }
    }

    /// What leaving a meeting out counts for, in the order of the score.
    pub(super) fn importance(&self, meeting: MeetingId) -> (u32, bool) {
        let meeting = self.meeting(meeting);
        (meeting.priority, meeting.published.is_some())
    }

    /// The spot of a meeting that fits from `start`.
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

    /// The starts on `day` that lie in `window`, and at which all attendees are available.
    #[inline(always)]
    pub(super) fn available(&self, meeting: MeetingId, window: Window, day: u32) -> W {
        let blocked = self.blocked_for(self.attendees(meeting), day);
        let starts = self.starts.on(window, &self.calendar, day);
        self.avoiding(meeting, day, starts, blocked)
    }

    /// The same over all days, in order.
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

    /// Those of `starts` from which the meeting overlaps nothing of `taken`.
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
