//! Limits on the size of an event. Each is checked before memory is allocated for that size.

use convene_heuristics::Slots;
use convene_heuristics::meetings::{Person, Weights};

use crate::error::{Error, Result};

/// A maximum, and the words for what it counts, for the error message.
#[derive(Clone, Copy)]
pub(crate) struct Limit(u64, &'static str);

pub(crate) const PEOPLE: Limit = Limit(100_000, "people");
pub(crate) const MEETINGS: Limit = Limit(1_000_000, "meetings");
pub(crate) const PLACES: Limit = Limit(20_000, "places");
pub(crate) const TRACKS: Limit = Limit(20_000, "tracks");
pub(crate) const SHEETS: Limit = Limit(20, "sheets in one list");
pub(crate) const REPEATS: Limit = Limit(100, "slots of one imported session");
pub(crate) const FRAB_ID: Limit = Limit(i32::MAX as u64, "for a `frab_id`");
pub(crate) const LOCATIONS: Limit = Limit(4_096, "locations");
pub(crate) const DAYS: Limit = Limit(400, "days");
pub(crate) const SLOTS_A_DAY: Limit = Limit(Slots::MAX_PER_DAY as u64, "slots a day");
pub(crate) const GROUP_PEOPLE: Limit = Limit(10_000, "people in a groups event");
pub(crate) const EARLIER_PAIRS: Limit =
    Limit(50_000_000, "meetings of pairs in the files of `met`");
pub(crate) const CHOICES: Limit = Limit(DAYS.0 * SLOTS_A_DAY.0, "times in a poll");
pub(crate) const LIST: Limit = Limit(MEETINGS.0, "meetings or other entries in a list");
pub(crate) const VALUES: Limit = Limit(16_000_000, "values in an event file");
pub(crate) const ALIASED: Limit = Limit(2_000_000, "values repeated by aliases");
pub(crate) const DEPTH: Limit = Limit(32, "levels of nesting");
pub(crate) const NAME_BYTES: Limit = Limit(1_000, "bytes in a name");
pub(crate) const TEXT_BYTES: Limit = Limit(20_000, "bytes in `details` or a `url`");
pub(crate) const ID_MEGABYTES: Limit = Limit(256, "MB of meeting ids");
pub(crate) const TEXT_MEGABYTES: Limit = Limit(256, "MB of `details` and `url` over all meetings");
pub(crate) const LINKS: Limit = Limit(20_000_000, "pairs of meetings linked by `after`");
pub(crate) const STRETCHES: Limit = Limit(50_000_000, "stretches of time over all time sets");
pub(crate) const OCCURRENCES: Limit = Limit(500_000, "occurrences in a calendar");
pub(crate) const FILE_MEGABYTES: Limit = Limit(256, "MB a file");
pub(crate) const CELLS: Limit = Limit(20_000_000, "filled cells in a CSV or XLSX file");
pub(crate) const COLUMNS: Limit = Limit(1_000_000, "columns in a CSV file");
pub(crate) const AREA: Limit = Limit(10_000_000, "cells in an XLS or ODS file");
pub(crate) const UNPACKED_MEGABYTES: Limit = Limit(256, "MB a file, when unpacked");
pub(crate) const ATTENDANCES: Limit = Limit(20_000_000, "attendees over all meetings");
pub(crate) const MINIMUM: Limit = Limit(Person::MAX_MINIMUM as u64, "for `min_meetings`");
pub(crate) const SET_UP: Limit = Limit(1 << 22, "places times slots, in an event with `setup`");
pub(crate) const NUMBER: Limit = Limit(Weights::MAX as u64, "for a weight, size or other number");

impl Limit {
    pub(crate) const fn most(self) -> usize {
        self.0 as usize
    }

    /// Returns `count` if it is within the limit.
    pub(crate) fn check(self, count: impl TryInto<u64>) -> Result<u32> {
        match count.try_into() {
            Ok(count) if count <= self.0 => Ok(count as u32),
            _ => Err(self.exceeded()),
        }
    }

    pub(crate) fn exceeded(self) -> Error {
        let most = crate::numbers::number(self.0);
        Error::new(format!("this is over the limit of {most} {}", self.1)).fatal()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_limit_is_inclusive_and_names_itself() {
        assert_eq!(MEETINGS.check(1_000_000).unwrap(), 1_000_000);
        let refusal = MEETINGS.check(1_000_001).unwrap_err().to_string();
        assert_eq!(refusal, "this is over the limit of 1,000,000 meetings");
        assert!(DAYS.exceeded().to_string().ends_with("of 400 days"));
    }
}
