//! `tracks`: the rooms and the hours of a group of talks, which do not overlap.

use convene_heuristics::PersonId;
use convene_heuristics::meetings::{Meeting, Person, Problem};

use super::meetings::any_of;
use super::people::repeated;
use super::places::first_and_others;
use super::{Reader, programme, settings};
use crate::decode::document::{Record, keys};
use crate::error::{Result, quote};
use crate::event::programme::Track;
use crate::{limits, names};

impl Reader<'_> {
    pub(super) fn tracks(&mut self, top: &Record) -> Result<()> {
        let lists = self.lists(top, "tracks", &keys::TRACK)?;
        self.each_of_all(&lists, limits::TRACKS, |reader, record| {
            let node = record.need("name")?;
            let places = record.read("place", |it| any_of(it, &reader.event.places, "place"))?;
            let track = Track {
                name: node.name()?.to_owned(),
                color: record.read("color", programme::color)?,
                places: places.unwrap_or_default(),
                within: reader.covered(record, "within")?,
                parallel: record.read("parallel", settings::flag)?.unwrap_or(false),
            };
            let programme = reader.programme();
            let (key, position) = (names::fold(&track.name), programme.tracks.len());
            programme.tracks.push(track);
            match programme.track_names.insert(key, position) {
                Some(_) => Err(repeated(node, node.name()?)),
                None => Ok(()),
            }
        })
    }

    /// The one of `tracks` that a meeting's record names.
    pub(super) fn track_of(&self, record: &Record) -> Result<Option<&Track>> {
        let programme = &self.event.programme;
        let Some(node) = record.get("track").filter(|_| !programme.tracks.is_empty()) else {
            return Ok(None);
        };
        let name = node.text()?;
        let position = programme.track_names.get(&names::fold(name));
        let position = position.ok_or_else(|| {
            let known = programme.tracks.iter().map(|it| it.name.as_str());
            node.error(format!("there is no track {}", quote(name)))
                .cure("Correct it, or add it to `tracks`")
                .suggest(names::nearest(name, known))
        })?;
        Ok(Some(&programme.tracks[*position]))
    }

    /// Gives a meeting its track's hours and places, unless `record` has its own. Returns the
    /// pseudo-person who keeps the track's talks from overlapping, if one is needed.
    pub(super) fn follow_track(
        &mut self,
        record: &Record,
        meeting: &mut Meeting,
        problem: &mut Problem,
    ) -> Result<Option<PersonId>> {
        let Some(track) = self.track_of(record)?.cloned() else {
            return Ok(None);
        };
        let is_silent = |keys: [&str; 2]| keys.iter().all(|key| record.get(key).is_none());
        if let Some(hours) = track.within.filter(|_| is_silent(["within", "slot"])) {
            self.sets.charge(record.at, hours.runs().len())?;
            let open = meeting.within.as_ref().map(|it| it.intersection(&hours));
            meeting.within = Some(open.unwrap_or(hours));
        }
        // A track with a single room needs no pseudo-person, because the room already prevents
        // overlaps.
        let needs_lane = !track.parallel && track.places.len() != 1;
        if meeting.needs_place && is_silent(["place", "place_type"]) {
            self.sets.charge(record.at, track.places.len())?;
            (meeting.place, meeting.other_places) = first_and_others(track.places);
        }
        let name = match record.read("lane", |node| node.positive(limits::PLACES))? {
            _ if !needs_lane => return Ok(None),
            None | Some(1) => format!("{} (track)", track.name),
            Some(lane) => format!("{} (track {lane})", track.name),
        };
        let lane = self.event.people.intern(&name);
        if lane.index() == problem.people.len() {
            limits::PEOPLE.check(self.event.people.len())?;
            // The pseudo-person has the event's weights, but none of the limits that `rules` sets
            // for people.
            let mut person = Person::default();
            person.weights = self.event.usual.attendee.weights;
            problem.people.push(person);
        }
        if let Err(position) = self.event.programme.lanes.binary_search(&lane) {
            self.programme().lanes.insert(position, lane);
        }
        Ok(Some(lane).filter(|it| !meeting.people.contains(it)))
    }
}
