//! Works out who owns a calendar, and which invitations the owner has declined.

use convene_heuristics::SlotSet;
use rustc_hash::{FxHashMap, FxHashSet};

use super::components::{Component, Property};
use crate::error::Error;
use crate::names::fold;

/// With at least this many invitations, the only person who is in all of them is taken to be the
/// owner.
const FEWEST_TO_INFER_OWNER: usize = 3;

/// An entry during the event that someone has declined. People are identified by their normalised
/// addresses and names.
pub(super) struct Invitation {
    declined: Vec<String>,
    others: Vec<String>,
    pub(super) slots: SlotSet,
    /// The note to give if the owner is unknown. It points at the first attendee who declined.
    pub(super) line: Error,
}

/// The normalised addresses and name of an attendee or an organiser.
fn identities(person: &Property) -> impl Iterator<Item = String> + use<> {
    let address = fold(person.value);
    let address = address
        .strip_prefix("mailto:")
        .unwrap_or(&address)
        .to_owned();
    let others = ["EMAIL", "CN"].map(|name| person.parameter(name).map(fold));
    [address]
        .into_iter()
        .chain(others.into_iter().flatten())
        .filter(|it| !it.is_empty())
}

fn has_declined(person: &Property) -> bool {
    let status = person.parameter("PARTSTAT").unwrap_or_default();
    status.eq_ignore_ascii_case("DECLINED")
}

fn people<'c, 'a>(entry: &'c Component<'a>) -> impl Iterator<Item = &'c Property<'a>> {
    entry.all("ATTENDEE").chain(entry.all("ORGANIZER"))
}

/// The first attendee who has declined an entry.
pub(super) fn refusal<'c, 'a>(entry: &'c Component<'a>) -> Option<&'c Property<'a>> {
    entry.all("ATTENDEE").find(|it| has_declined(it))
}

/// The note for a `refusal` that may not be the owner's. `earlier` is the number of such notes so
/// far.
pub(super) fn remark(refusal: &Property, earlier: usize) -> Error {
    /// Only this many notes get a line number, because finding one takes a pass over the file.
    const MOST_LOCATED: usize = 20;
    let remark = Error::new("someone has declined this invitation");
    if earlier < MOST_LOCATED {
        refusal.blame(remark)
    } else {
        remark.in_file(&refusal.file.path)
    }
}

impl Invitation {
    pub(super) fn new(entry: &Component, slots: SlotSet, line: Error) -> Self {
        let known = |declined| {
            let people = people(entry).filter(|it| has_declined(it) == declined);
            people.flat_map(identities).collect()
        };
        Self {
            declined: known(true),
            others: known(false),
            slots,
            line,
        }
    }

    /// Whether the person with these `identities` has declined, or `None` if they are not in the
    /// invitation.
    pub(super) fn is_declined_by(&self, identities: &[String]) -> Option<bool> {
        let has = |people: &[String]| identities.iter().any(|it| people.contains(it));
        // If two attendees share a name and only one declined, the name may mean the other.
        let namesake = |it: &String| !it.contains('@') && self.others.contains(it);
        match (has(&self.declined), has(&self.others)) {
            (false, false) => None,
            (declined, _) => Some(
                declined
                    && identities
                        .iter()
                        .any(|it| self.declined.contains(it) && !namesake(it)),
            ),
        }
    }
}

/// The addresses and names of the calendar's owner, as far as the file shows them.
pub(super) fn owner(components: &[Component]) -> Vec<String> {
    let calendars = || components.iter().filter(|it| it.is("VCALENDAR"));
    let stated = calendars()
        .flat_map(|it| it.all("X-OWNER"))
        .flat_map(identities);
    let titles = calendars()
        .flat_map(|it| it.all("X-WR-CALNAME"))
        .map(|it| fold(&it.text()));
    let mut owner: Vec<_> = stated.chain(titles).collect();
    if owner.iter().any(|it| it.contains('@')) {
        return owner;
    }
    let invitations = components
        .iter()
        .filter(|it| it.get("ATTENDEE").is_some() && it.is("VEVENT"));
    let (mut counts, mut series) = (FxHashMap::<_, usize>::default(), FxHashSet::default());
    for entry in invitations.filter(|it| series.insert(it.get("UID").map(|it| it.value))) {
        let addresses: FxHashSet<_> = people(entry)
            .filter_map(|it| identities(it).next())
            .collect();
        for address in addresses {
            *counts.entry(address).or_default() += 1;
        }
    }
    counts.retain(|_, &mut count| count == series.len() && count >= FEWEST_TO_INFER_OWNER);
    if counts.len() == 1 {
        owner.extend(counts.into_keys());
    }
    owner
}
