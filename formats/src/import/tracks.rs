//! Infers rules for the tracks from a programme. Each track keeps its rooms and hours, and no more
//! of its talks may overlap than already do.

use std::collections::{BTreeMap, BTreeSet};
use std::ops::Range;

use super::days::Minute;
use super::plan::Plan;
use super::source::Source;
use crate::error::quote;

/// The rooms and hours to which talks are restricted. An empty field means no restriction.
#[derive(Clone, Default)]
pub(super) struct Scope {
    pub(super) rooms: BTreeSet<usize>,
    pub(super) hours: Vec<Range<Minute>>,
}

/// The rules of each track and each session, by its position in the [`Source`].
pub(super) struct Rules {
    pub(super) tracks: Vec<TrackRules>,
    pub(super) sessions: Vec<SessionRules>,
}

#[derive(Clone, Default)]
pub(super) struct TrackRules {
    pub(super) scope: Scope,
    /// Whether the track's talks may overlap freely.
    pub(super) is_parallel: bool,
}

#[derive(Clone)]
pub(super) struct SessionRules {
    /// It is empty unless it differs from the track's.
    pub(super) scope: Scope,
    /// The session's lane in its track, from 1. Talks in one lane may not overlap.
    pub(super) lane: usize,
}

/// The position of a session that has a time, and that time.
type Timed = (usize, Range<Minute>);

impl Rules {
    pub(super) fn of(source: &mut Source, plan: &Plan) -> Self {
        let unrestricted = SessionRules {
            scope: Scope::default(),
            lane: 1,
        };
        let mut rules = Self {
            tracks: vec![TrackRules::default(); source.tracks.len()],
            sessions: vec![unrestricted; source.sessions.len()],
        };
        let mut by_track = BTreeMap::<_, (Vec<Timed>, Minute)>::new();
        for (position, (session, span)) in source.sessions.iter().zip(&plan.spans).enumerate() {
            let (timed, minutes) = by_track.entry(session.track).or_default();
            timed.extend(span.clone().map(|span| (position, span)));
            *minutes += Minute::from(session.minutes);
        }
        for (track, (mut timed, minutes)) in by_track {
            timed.sort_by_key(|(_, span)| (span.start, span.end));
            match track {
                Some(track) if plan.is_scheduled => {
                    rules.keep_track(track, &timed, source, plan);
                    rules.note_overflow(track, minutes, source);
                }
                Some(track) => {
                    rules.assign_lanes(&timed);
                    rules.tracks[track].is_parallel = minutes > plan.open_minutes();
                }
                None if plan.is_scheduled => rules.keep_rooms(&timed, source, plan),
                None => {}
            }
        }
        rules
    }

    fn keep_track(&mut self, track: usize, timed: &[Timed], source: &Source, plan: &Plan) {
        let whole = scope(timed, source, plan);
        let is_same_day =
            |a: &Timed, b: &Timed| plan.days.end_of(a.1.start) == plan.days.end_of(b.1.start);
        let days = timed
            .chunk_by(is_same_day)
            .map(|day| (day, scope(day, source, plan)));
        let days: Vec<_> = days.collect();
        // If a track uses different rooms each day, each talk is restricted to the rooms and hours
        // of its own day.
        let moves = days.iter().map(|it| it.1.rooms.len()).sum::<usize>() == whole.rooms.len();
        for (day, scope) in days.iter().filter(|_| moves && days.len() > 1) {
            for &(position, _) in *day {
                self.sessions[position].scope = scope.clone();
            }
        }
        if whole.rooms.len() != 1 {
            self.assign_lanes(timed);
        }
        self.tracks[track].scope = whole;
    }

    /// Restricts the talks without a track to the rooms that such talks already use.
    fn keep_rooms(&mut self, timed: &[Timed], source: &Source, plan: &Plan) {
        let rooms = scope(timed, source, plan).rooms;
        for &(position, _) in timed.iter().filter(|_| rooms.len() < source.rooms.len()) {
            self.sessions[position].scope.rooms.clone_from(&rooms);
        }
    }

    /// Puts each talk in the first lane that is free, as in greedy interval colouring. The number
    /// of lanes is then the greatest number of simultaneous talks.
    fn assign_lanes(&mut self, timed: &[Timed]) {
        let (mut free, mut busy) = (BTreeSet::new(), BTreeSet::new());
        for (position, span) in timed {
            while let Some(&(end, lane)) = busy.first()
                && end <= span.start
            {
                busy.pop_first();
                free.insert(lane);
            }
            let lane = free.pop_first().unwrap_or(busy.len() + 1);
            busy.insert((span.end, lane));
            self.sessions[*position].lane = lane;
        }
    }

    fn note_overflow(&self, track: usize, minutes: Minute, source: &mut Source) {
        let Scope { rooms, hours } = &self.tracks[track].scope;
        let room: Minute = hours.iter().map(|it| it.end - it.start).sum();
        let room = room * rooms.len() as Minute;
        if (1..minutes).contains(&room) {
            source.notes.push(format!(
                "the track {} has {minutes} minutes of talks, and its rooms and hours hold {room}. \
                 To place them all, give it more in tracks.csv",
                quote(&source.tracks[track].name)
            ));
        }
    }
}

fn scope(timed: &[Timed], source: &Source, plan: &Plan) -> Scope {
    Scope {
        rooms: timed
            .iter()
            .filter_map(|it| source.sessions[it.0].room)
            .collect(),
        hours: plan.days.hours(timed.iter().map(|it| it.1.clone())),
    }
}
