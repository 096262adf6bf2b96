//! The value of `--threads`.

use clap::builder::RangedU64ValueParser;

/// No machine has this many cores, so a larger number is a typing mistake.
const MOST: u64 = 1024;

pub(crate) fn parser() -> RangedU64ValueParser<usize> {
    RangedU64ValueParser::new().range(1..=MOST)
}
