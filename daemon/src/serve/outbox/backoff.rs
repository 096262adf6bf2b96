//! Exponential backoff.

use std::time::{Duration, Instant};

/// When to try again. The first wait is a second, and each is twice the one before.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Backoff {
    failures: u32,
    until: Option<Instant>,
}

impl Backoff {
    pub(super) fn is_due(self, now: Instant) -> bool {
        self.until.is_none_or(|until| now >= until)
    }

    /// Counts a failure. The wait is at most `longest`, unless the server has `asked` for more.
    pub(super) fn fail(&mut self, now: Instant, longest: Duration, asked: Option<Duration>) {
        let wait = Duration::from_secs(1 << self.failures.min(20)).min(longest);
        self.until = Some(now + wait.max(asked.unwrap_or_default()));
        self.failures = self.failures.saturating_add(1);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn waits_double_up_to_the_longest_unless_more_is_asked() {
        let (mut backoff, now) = (Backoff::default(), Instant::now());
        let waits = [0, 0, 0, 0, 0, 90].map(|asked| {
            backoff.fail(
                now,
                Duration::from_secs(10),
                Some(Duration::from_secs(asked)),
            );
            (0..99).find(|&it| backoff.is_due(now + Duration::from_secs(it)))
        });
        assert_eq!(waits, [1, 2, 4, 8, 10, 90].map(Some));
    }
}
