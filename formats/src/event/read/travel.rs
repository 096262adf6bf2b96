//! `travel`.

use convene_heuristics::meetings::Problem;
use convene_heuristics::{LocationId, Span};
use rustc_hash::FxHashMap;

use super::Reader;
use crate::decode::document::Node;
use crate::error::{Result, quote};
use crate::names;

impl Reader<'_> {
    pub(super) fn travel(&mut self, node: Node, problem: &mut Problem) -> Result<()> {
        const FORM: &str = "locations and times, such as {North: {South: 2}}";
        let used = self.event.locations.len();
        let mut mentions = FxHashMap::default();
        let mut given = FxHashMap::default();
        let mut origins = vec![];
        for (origin, row) in node.pairs().ok_or_else(|| node.expected(FORM))? {
            let from = self.known_location(origin)?;
            if origins.contains(&from) {
                return Err(twice(origin));
            }
            origins.push(from);
            mentions.entry(from).or_insert(origin);
            for (destination, time) in row.pairs().ok_or_else(|| row.expected(FORM))? {
                let to = self.known_location(destination)?;
                mentions.entry(to).or_insert(destination);
                if given.insert((from, to), self.span(time)?).is_some() {
                    return Err(twice(destination));
                }
            }
        }
        for (&(from, to), &time) in &given {
            if !matches!(time, Span::Slots(0) | Span::Minutes(0)) {
                problem.travel.insert(from, to, time);
                if !given.contains_key(&(to, from)) {
                    problem.travel.insert(to, from, time);
                }
            }
        }
        self.check_spelling(node, used, &mentions)
    }

    /// Looks for misspelt locations. No key lists the locations, so a typo would silently create
    /// one that takes no time to reach. The first `used` locations come from places and meetings,
    /// and `mentions` holds those in `travel`.
    fn check_spelling(
        &mut self,
        travel: Node,
        used: usize,
        mentions: &FxHashMap<LocationId, Node>,
    ) -> Result<()> {
        let locations = self.event.locations.clone();
        let is_shared =
            |&(id, _): &(LocationId, &str)| id.index() < used && mentions.contains_key(&id);
        let folded: Vec<_> = locations
            .iter()
            .map(|(_, name)| names::fold(name))
            .collect();
        let mut lone = Vec::new();
        for (id, name) in locations.iter().filter(|location| !is_shared(location)) {
            let is_mentioned = mentions.contains_key(&id);
            let on_other_side = |other: LocationId| {
                if is_mentioned {
                    other.index() < used
                } else {
                    mentions.contains_key(&other)
                }
            };
            let mut others = locations.iter().filter(|&(other, _)| on_other_side(other));
            if let Some((other, meant)) =
                others.find(|(other, _)| is_typo(&folded[id.index()], &folded[other.index()]))
            {
                let node = mentions
                    .get(&id)
                    .or(mentions.get(&other))
                    .unwrap_or(&travel);
                let side = if is_mentioned {
                    "is only in"
                } else {
                    "is not in"
                };
                let error = node.error(format!("the location {} {side} `travel`", quote(name)));
                return Err(error
                    .suggest(Some(meant))
                    .also("If not, give a time between the two"));
            }
            lone.extend((!is_mentioned).then(|| quote(name)));
        }
        if let Some(first) = lone.first().filter(|_| !mentions.is_empty()) {
            let others = if lone.len() > 1 { " and others" } else { "" };
            self.note(
                travel.at,
                format!(
                    "`travel` does not mention {first}{others}, so getting there takes no time"
                ),
            );
        }
        Ok(())
    }
}

/// Whether two names are one keystroke apart, and not just two of a series like `Hall A`, `Hall B`.
fn is_typo(one: &str, other: &str) -> bool {
    let stem = |name: &'_ str| {
        name.split(|c: char| !c.is_alphabetic())
            .filter(|word| word.len() > 2)
            .collect::<String>()
    };
    one.len().abs_diff(other.len()) <= 1
        && one.len().min(other.len()) >= 4
        && one.bytes().zip(other.bytes()).take(2).any(|(a, b)| a == b)
        && stem(one) != stem(other)
        && (one.len() != other.len()
            || one.as_bytes()[..one.len() - 1] != other.as_bytes()[..one.len() - 1])
        && strsim::osa_distance(one, other) == 1
}

fn twice(key: Node) -> crate::Error {
    let name = quote(key.as_text().unwrap_or_default());
    key.error(format!("the key {name} is repeated"))
        .cure("Keep one of them")
}
