//! The value of `--threads`.

use clap::builder::RangedU64ValueParser;

/// More threads than any machine has cores: a larger number is a slip.
const MOST: u64 = 1024;

pub(crate) fn parser() -> RangedU64ValueParser<usize> {
    RangedU64ValueParser::new().range(1..=MOST)
}
