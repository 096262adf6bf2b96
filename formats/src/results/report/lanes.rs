//! The pseudo-people who keep a track's talks apart. They are among a booking's `people`, but they
//! are nobody's company, and their joining or leaving a talk is no change.

use std::borrow::Cow;

use super::{Booking, Report};

impl Report {
    /// Whether `name` stands for one of the report's tracks. It also recognises a lane that the
    /// track no longer has, because a schedule from a sheet does not say which names are lanes.
    pub(crate) fn is_lane(&self, name: &str) -> bool {
        self.conference.as_ref().is_some_and(|conference| {
            let is_a_track = |track| conference.tracks.iter().any(|it| it.name == track);
            let listed = conference
                .lanes
                .binary_search_by(|it| it.as_str().cmp(name));
            listed.is_ok() || track_of(name).is_some_and(is_a_track)
        })
    }

    /// `booking` as it is shown, with only its real attendees.
    pub(crate) fn without_lanes<'a>(&self, booking: &'a Booking) -> Cow<'a, Booking> {
        booking.without(|name| self.is_lane(name))
    }
}

impl Booking {
    /// The booking without those of its `people` for whom `is_left_out` is true.
    pub(crate) fn without(&self, is_left_out: impl Fn(&str) -> bool) -> Cow<'_, Self> {
        let mut booking = Cow::Borrowed(self);
        if self.people.iter().any(|name| is_left_out(name)) {
            booking.to_mut().people.retain(|name| !is_left_out(name));
        }
        booking
    }
}

/// The track in a name of the form `Systems (track)` or `Systems (track 2)`.
fn track_of(name: &str) -> Option<&str> {
    let (track, lane) = name.strip_suffix(')')?.rsplit_once(" (track")?;
    (lane.is_empty() || lane.trim_start().parse::<u32>().is_ok()).then_some(track)
}
