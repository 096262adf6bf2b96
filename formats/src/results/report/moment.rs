//! Times as results give them.

use std::fmt;
use std::str::FromStr;

use jiff::Timestamp;
use jiff::civil::DateTime;
use jiff::fmt::temporal::Pieces;
use jiff::tz::{Offset, TimeZone};
use schemars::JsonSchema;
use serde::{Deserialize, Deserializer, Serialize, Serializer, de};

/// A time on the event's clock, with its offset from UTC if the event has a time zone.
///
/// It is written as `2030-03-12T14:00:00+01:00`, or as `2030-03-12T14:00:00` without a zone.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, JsonSchema)]
#[schemars(with = "String")]
pub struct Moment {
    /// What the clock on the wall shows.
    pub clock: DateTime,
    /// How far that clock is ahead of UTC.
    pub offset: Option<Offset>,
}

impl Moment {
    /// The instant that it names. Without an offset, its clock is taken to be in `zone`.
    pub fn instant(self, zone: &TimeZone) -> Timestamp {
        let instant = match self.offset {
            Some(offset) => offset.to_timestamp(self.clock),
            None => zone.to_timestamp(self.clock),
        };
        // Only the first and last day of the calendar can be out of range.
        instant.unwrap_or(if self.clock.year() < 0 {
            Timestamp::MIN
        } else {
            Timestamp::MAX
        })
    }

    /// The minutes that elapse between this moment and a `later` one of the same event.
    pub(crate) fn minutes_until(self, later: Self) -> i64 {
        let [start, end] = [self, later].map(|it| it.instant(&TimeZone::UTC));
        end.duration_since(start).as_mins()
    }

    /// Whether both name the same time: the same instant, or the same clock if either has no
    /// offset.
    pub(crate) fn coincides(self, other: Self) -> bool {
        if self.offset == other.offset || self.offset.is_none() || other.offset.is_none() {
            self.clock == other.clock
        } else {
            self.instant(&TimeZone::UTC) == other.instant(&TimeZone::UTC)
        }
    }
}

impl fmt::Display for Moment {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let clock = Pieces::from(self.clock);
        match self.offset {
            Some(offset) => clock.with_offset(offset).fmt(f),
            None => clock.fmt(f),
        }
    }
}

impl FromStr for Moment {
    type Err = jiff::Error;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        let pieces = Pieces::parse(text.trim())?;
        Ok(Self {
            clock: pieces.date().to_datetime(pieces.time().unwrap_or_default()),
            offset: pieces.to_numeric_offset(),
        })
    }
}

impl Serialize for Moment {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_str(self)
    }
}

impl<'de> Deserialize<'de> for Moment {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let text = String::deserialize(deserializer)?;
        text.parse().map_err(|_| {
            de::Error::invalid_value(
                de::Unexpected::Str(&text),
                &"a time such as 2030-03-12T14:00:00+01:00",
            )
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn moment(text: &str) -> Moment {
        text.parse().unwrap()
    }

    #[test]
    fn an_offset_is_written_only_where_there_is_one() {
        for text in [
            "2030-03-12T14:00:00+01:00",
            "2030-03-12T14:00:00+00:00",
            "2030-03-12T14:00:00-03:30",
            "2030-03-12T14:00:00",
        ] {
            assert_eq!(moment(text).to_string(), text);
        }
    }

    #[test]
    fn the_repeated_hour_of_a_clock_change_is_two_times() {
        let first = moment("2030-10-27T02:30+02:00");
        assert!(!first.coincides(moment("2030-10-27T02:30+01:00")));
        assert!(first.coincides(moment("2030-10-27T00:30Z")));
        assert!(first.coincides(moment("2030-10-27 02:30")));
    }
}
