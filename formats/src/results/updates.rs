//! What each person is told when one schedule replaces another.
//!
//! A [`crate::Change`] describes what happened to a meeting. An [`Update`] describes what is
//! different on one person's agenda, which includes new fellow attendees and changed links.

use std::borrow::Cow;

use rustc_hash::{FxHashMap, FxHashSet};

use super::report::pair_up;
use super::write::labels;
use crate::names::fold;
use crate::{Booking, Declined, Event, Report};

/// The largest meeting whose attendees are told when someone else joins or leaves it.
const SMALL_MEETING: usize = 12;

/// A booking before and after. It lacks one of the two if it is new or cancelled.
type Pair<B> = (Option<B>, Option<B>);

/// The bookings in which two schedules differ, indexed by the people whom they concern.
#[derive(Debug)]
pub struct Difference {
    is_groups: bool,
    pairs: Vec<Pair<Booking>>,
    /// For each folded name, its positions in `pairs`.
    by_name: FxHashMap<String, Vec<usize>>,
    /// The cancelled requests as the later schedule lists them, by folded id.
    refused: FxHashMap<String, Declined>,
    /// The folded names in `by_name` that stand for tracks. The bookings in `pairs` lack them.
    lanes: FxHashSet<String>,
}

/// One thing that is different on someone's agenda, in words.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Update {
    /// The id of the meeting or group.
    pub id: String,
    /// What happened to it.
    pub kind: UpdateKind,
    /// What the meeting is called on this person's agenda.
    pub title: String,
    /// When and where it was, unless it is new or has not moved.
    pub from: Option<String>,
    /// When and where it is, unless it is cancelled.
    pub to: Option<String>,
    /// Who else attends, if that has changed or the group is new.
    pub company: Option<String>,
    /// Why it is cancelled, if it is a request of theirs or of their team.
    pub reason: Option<String>,
}

/// What happened to a booking. If several of these apply, the first is reported.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum UpdateKind {
    /// It is new to them.
    Added,
    /// They are no longer expected.
    Cancelled,
    /// It starts at another time.
    Moved,
    /// It is somewhere else.
    NewPlace,
    /// Other people come.
    NewCompany,
    /// Its end, title, details or link are different.
    Revised,
}

impl UpdateKind {
    /// A label of a word or two.
    pub fn label(self) -> &'static str {
        match self {
            Self::Added => "New",
            Self::Cancelled => "Cancelled",
            Self::Moved => "Moved",
            Self::NewPlace => "New place",
            Self::NewCompany => "New company",
            Self::Revised => "Updated",
        }
    }
}

impl Difference {
    /// Compares two schedules of one event.
    pub fn new(earlier: &Report, later: &Report) -> Self {
        let (mut pairs, mut by_name) = (Vec::new(), FxHashMap::<_, Vec<_>>::default());
        let is_lane = |name: &str| earlier.is_lane(name) || later.is_lane(name);
        let mut lanes = FxHashSet::default();
        for (was, is) in pair_up(earlier.bookings(), later.bookings()) {
            let shown = [was, is].map(|booking| booking.map(|it| it.without(is_lane)));
            if matches!(&shown, [Some(was), Some(is)] if was.looks_like(is)) {
                continue;
            }
            for name in was.into_iter().chain(is).flat_map(Booking::concerned) {
                by_name.entry(fold(name)).or_default().push(pairs.len());
                lanes.extend(is_lane(name).then(|| fold(name)));
            }
            let [was, is] = shown.map(|it| it.map(Cow::into_owned));
            pairs.push((was, is));
        }
        let cancelled = pairs
            .iter()
            .filter(|it| it.1.is_none())
            .flat_map(|it| &it.0);
        let cancelled: FxHashSet<_> = cancelled.map(|it| fold(&it.id)).collect();
        let refused = (later.declined.iter().chain(&later.lapsed)).filter_map(|it| {
            let id = fold(&it.id);
            cancelled.contains(&id).then(|| (id, it.clone()))
        });
        Self {
            is_groups: later.is_groups(),
            refused: refused.collect(),
            pairs,
            by_name,
            lanes,
        }
    }

    /// What is different for the person called `name`, in order of time. With the `event`, people
    /// who have only been renamed are recognised, and cause no update.
    pub fn updates(&self, name: &str, event: Option<&Event>) -> Vec<Update> {
        let viewer = Viewer::new(name, event);
        let positions = viewer.names.iter().filter_map(|it| self.by_name.get(it));
        let mut positions: Vec<_> = positions.flatten().copied().collect();
        positions.sort_unstable();
        positions.dedup();
        let is_lane = viewer.names.iter().any(|it| self.lanes.contains(it));
        let is_theirs = |it: &&Booking| is_lane || it.concerned().any(|name| viewer.is(name));
        let pairs = positions.into_iter().map(|at| &self.pairs[at]);
        let pairs =
            pairs.map(|(a, b)| (a.as_ref().filter(is_theirs), b.as_ref().filter(is_theirs)));
        let mut pairs: Vec<_> = pairs.collect();
        if self.is_groups {
            join_seats(&mut pairs);
        }
        pairs.sort_by_key(|&(was, is)| is.or(was).map(|it| (it.start.map(|at| at.clock), it.slot)));
        let update = |pair| self.update(pair, &viewer);
        pairs.into_iter().filter_map(update).collect()
    }

    fn update(&self, (was, is): Pair<&Booking>, viewer: &Viewer) -> Option<Update> {
        let booking = is.or(was)?;
        let has_new_company = was.zip(is).is_some_and(|(was, is)| {
            (self.is_groups || is.people.len() <= SMALL_MEETING)
                && viewer.company(was) != viewer.company(is)
        });
        let kind = match (was, is) {
            (None, _) => UpdateKind::Added,
            (_, None) => UpdateKind::Cancelled,
            (Some(was), Some(is)) if !was.same_time(is) => UpdateKind::Moved,
            (Some(was), Some(is)) if !was.same_place(is) || was.location != is.location => {
                UpdateKind::NewPlace
            }
            _ if has_new_company => UpdateKind::NewCompany,
            (Some(was), Some(is)) if viewer.sees_a_revision(was, is) => UpdateKind::Revised,
            _ => return None,
        };
        let others = labels::others(booking, |name| viewer.is(name));
        let parties: Vec<_> = booking.parties().collect();
        let subject = labels::subject_of(&booking.id, booking.title.as_deref(), &parties);
        let title = match (subject, others.is_empty()) {
            _ if self.is_groups => "Your group".into(),
            (Some(subject), true) => subject.into(),
            (Some(subject), false) => format!("{subject}: {others}"),
            (None, true) => "Your meeting".into(),
            (None, false) => others.clone(),
        };
        let has_stayed = matches!(kind, UpdateKind::NewCompany | UpdateKind::Revised);
        let is_new_group = self.is_groups && kind == UpdateKind::Added;
        let company = if others.is_empty() {
            "Now on your own".into()
        } else {
            format!("Now with {others}")
        };
        Some(Update {
            id: booking.id.clone(),
            kind,
            title,
            from: was.filter(|_| !has_stayed).map(whereabouts),
            to: is.map(whereabouts),
            company: (has_new_company || is_new_group).then_some(company),
            reason: self.reason(booking, viewer).filter(|_| is.is_none()),
        })
    }

    /// Why a cancelled request is not held, if the viewer may know that.
    fn reason(&self, booking: &Booking, viewer: &Viewer) -> Option<String> {
        let request = self.refused.get(&fold(&booking.id))?;
        let team = booking.team_of.iter().find(|it| viewer.is(it.0));
        let is_theirs = |name: &String| viewer.is(name) || team.is_some_and(|it| it.1 == name);
        let has_asked = request.askers().any(is_theirs);
        has_asked.then(|| request.reason.clone())
    }
}

fn whereabouts(booking: &Booking) -> String {
    let mut spot = booking.spot();
    spot.place = Some(labels::venue(booking)).filter(|it| !it.is_empty());
    labels::spot(&spot)
}

/// Merges each lost seat with a seat gained on the same day into one move, preferring a seat at the
/// same time.
fn join_seats(pairs: &mut [Pair<&Booking>]) {
    for lost in 0..pairs.len() {
        let (Some(was), None) = pairs[lost] else {
            continue;
        };
        let gained = pairs
            .iter()
            .enumerate()
            .filter_map(|(at, pair)| match pair {
                (None, Some(is)) if is.day_key() == was.day_key() => Some((!is.same_time(was), at)),
                _ => None,
            });
        if let Some((_, gained)) = gained.min() {
            pairs[gained].0 = pairs[lost].0.take();
        }
    }
}

/// The person who is told.
struct Viewer<'a> {
    /// Their name and their earlier ones, folded.
    names: Vec<String>,
    event: Option<&'a Event>,
}

impl<'a> Viewer<'a> {
    fn new(name: &str, event: Option<&'a Event>) -> Self {
        let mut names = vec![fold(name)];
        if let Some((event, person)) = event.and_then(|it| Some((it, it.people.find(name)?))) {
            names.push(fold(&event.people[person]));
            names.extend(event.people.former(person).map(fold));
        }
        Self { names, event }
    }

    fn is(&self, name: &str) -> bool {
        self.names.contains(&fold(name))
    }

    /// The other attendees of a booking, by their current names, folded.
    fn company(&self, booking: &Booking) -> FxHashSet<String> {
        let current_name = |name: &String| {
            let known = self
                .event
                .and_then(|it| Some(&it.people[it.people.find(name)?]));
            fold(known.unwrap_or(name))
        };
        let others = booking.people.iter().filter(|name| !self.is(name));
        others.map(current_name).collect()
    }

    fn sees_a_revision(&self, was: &Booking, is: &Booking) -> bool {
        let is_optional = |it: &Booking| it.optional.iter().any(|name| self.is(name));
        let has_same_end = was
            .end
            .zip(is.end)
            .map_or(was.last_slot == is.last_slot, |(a, b)| a.coincides(b));
        !has_same_end
            || was.title != is.title
            || is_optional(was) != is_optional(is)
            || was.all_details().ne(is.all_details())
            || was.links().ne(is.links())
    }
}

#[cfg(test)]
mod tests {
    use serde_json::{Value, json};

    use super::*;
    use crate::fixtures::event;

    fn told(earlier: Value, later: Value, name: &str, event: Option<&Event>) -> Vec<String> {
        let [earlier, later]: [Report; 2] =
            [earlier, later].map(|it| serde_json::from_value(it).unwrap());
        let updates = Difference::new(&earlier, &later).updates(name, event);
        let line = |it: Update| {
            let parts = [Some(it.kind.label().into()), it.from, it.to, it.company];
            parts.into_iter().flatten().collect::<Vec<_>>().join(" | ")
        };
        updates.into_iter().map(line).collect()
    }

    #[test]
    fn a_swap_of_seats_tells_everyone_at_both_tables_who_is_with_them() {
        let groups = |one: [&str; 2], other: [&str; 2]| {
            json!({"groups": [
                {"id": "g1", "slot": 1, "people": one},
                {"id": "g2", "slot": 1, "people": other},
                {"id": "g3", "slot": 1, "people": ["E", "F"]},
            ]})
        };
        let of = |name| {
            told(
                groups(["A", "B"], ["C", "D"]),
                groups(["A", "C"], ["B", "D"]),
                name,
                None,
            )
        };
        assert_eq!(of("A"), ["New company | slot 1 | Now with C"]);
        assert_eq!(of("B"), ["New company | slot 1 | Now with D"]);
        assert!(of("E").is_empty());
    }

    #[test]
    fn a_move_and_a_new_link_are_news_and_a_new_name_is_not() {
        let meeting = |slot: u32, other: &str, url: &str| json!({"meetings": [{"id": "m", "slot": slot, "people": ["A", other], "url": url}]});
        let renamed =
            "slots: {days: 1, per_day: 2}\npeople: [A, {name: Z, was: B}]\nmeetings: [[A, Z]]";
        let renamed = event(renamed).unwrap();
        let of = |name, later| told(meeting(1, "B", "http://a"), later, name, Some(&renamed));
        assert_eq!(
            of("Z", meeting(2, "Z", "http://a")),
            ["Moved | slot 1 | slot 2"]
        );
        assert_eq!(of("A", meeting(1, "B", "http://b")), ["Updated | slot 1"]);
        assert!(of("A", meeting(1, "Z", "http://a")).is_empty());
        assert!(of("Z", meeting(1, "Z", "http://a")).is_empty());
    }
}
