//! Made-up events of any size, for trying convene out and for measuring it.
//!
//! Each generator is a struct of parameters. The same parameters and seed give the same event.

mod b2b;
mod courses;
mod groups;
mod make_up;
mod requests;
pub(crate) mod template;
mod travel;

use rand::SeedableRng;
use rand_pcg::Pcg64Mcg;

use crate::decode::document::emit::Yaml;
use crate::error::{Error, Result};
pub use b2b::B2b;
pub use courses::Courses;
pub use groups::Groups;
pub use make_up::MakeUp;
pub use requests::Requests;
pub use travel::Travel;

/// A made-up event.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Generated {
    /// The event file.
    pub yaml: String,
    /// What it holds, in one line. The file starts with this as a comment.
    pub summary: String,
}

impl Generated {
    fn new(summary: String, yaml: &Yaml) -> Self {
        Self {
            yaml: format!("# {summary}\n{}", yaml.0),
            summary,
        }
    }
}

fn seeded_rng(seed: u64) -> Pcg64Mcg {
    Pcg64Mcg::seed_from_u64(seed)
}

/// Fails with `rule` as the reason, unless it `holds`.
fn require(holds: bool, rule: &str) -> Result<()> {
    if holds {
        Ok(())
    } else {
        Err(Error::new(format!("no such event can be made: {rule}")))
    }
}

/// Starts an event file that has undated slots, after checking them against the limits.
fn undated(name: &str, days: u32, per_day: u32) -> Result<Yaml> {
    crate::Timeline::undated(days.into(), per_day.into())?;
    let mut yaml = Yaml::default();
    yaml.line(format_args!(
        "name: {name}\nslots: {{days: {days}, per_day: {per_day}}}"
    ));
    Ok(yaml)
}

#[cfg(test)]
mod tests;
