//! The rate limit on an attendee's saves. Each save starts a repair, and may publish a version.

use std::collections::HashMap;
use std::time::{Duration, Instant};

use crate::serve::Author;

/// How many saves may come at once.
const BURST: u32 = 10;

/// How long it takes to earn one more save.
const REFILL: Duration = Duration::from_mins(1);

/// A token bucket for each person and each agent, stored as the time at which it is full again.
#[derive(Default)]
pub(super) struct Throttle(HashMap<(String, Author), Instant>);

impl Throttle {
    /// Counts a save, or says how long until one is allowed.
    pub(super) fn admit(
        &mut self,
        person: &str,
        author: Author,
        now: Instant,
    ) -> Result<(), Duration> {
        let rested = self.0.entry((person.into(), author)).or_insert(now);
        let owed = rested.saturating_duration_since(now) + REFILL;
        let wait = owed.saturating_sub(REFILL * BURST);
        if !wait.is_zero() {
            return Err(wait);
        }
        *rested = now + owed;
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_burst_is_followed_by_one_save_a_minute() {
        let (mut throttle, start) = (Throttle::default(), Instant::now());
        let mut admitted = |seconds| {
            let now = start + Duration::from_secs(seconds);
            (0..99)
                .filter(|_| throttle.admit("Ana", Author::Hand, now).is_ok())
                .count()
        };
        assert_eq!(
            [0, 59, 60, 180, 86_400].map(&mut admitted),
            [10, 0, 1, 2, 10]
        );
    }
}
