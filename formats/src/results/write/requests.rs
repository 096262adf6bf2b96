//! The tables of requests: what each person asked for and got, and how wishes were met overall.

use std::borrow::Cow;

use super::labels;
use super::tables::{Cell, EMPTY, Table, sorted_by_name, table, text};
use crate::{Booking, Declined, Report, Wish};

/// One request, from the point of view of one person who asked for it.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Asked<'a> {
    /// Who asked. If the request does not record that, every party is assumed to have asked.
    pub name: &'a str,
    /// The rank that they gave it.
    pub rank: Option<u32>,
    /// The booking if it is granted, or else the reason for declining it.
    pub outcome: Result<&'a Booking, &'a Declined>,
    /// Whether it is among the report's `lapsed`, and so not on the waiting list.
    pub has_lapsed: bool,
}

impl<'a> Asked<'a> {
    /// Whom or what they asked for.
    pub fn wanted(&self) -> String {
        let (title, parties) = match self.outcome {
            Ok(booking) => (&booking.title, booking.parties().collect()),
            Err(declined) => (&declined.title, Vec::from_iter(&declined.people)),
        };
        let others: Vec<&str> = parties
            .into_iter()
            .map(String::as_str)
            .filter(|&it| it != self.name)
            .collect();
        match (title, others.join(", ")) {
            (Some(title), others) if others.is_empty() => title.clone(),
            (Some(title), others) => format!("{others}: {title}"),
            (None, others) => others,
        }
    }

    /// What became of it, in a word.
    pub fn status(&self) -> &'static str {
        match self.outcome {
            Ok(_) => "Granted",
            Err(_) if self.has_lapsed => "Lapsed",
            Err(_) => "Declined",
        }
    }

    /// When and where it is, or why it is not held.
    pub fn detail(&self) -> Cow<'a, str> {
        match self.outcome {
            Ok(booking) => labels::spot(&booking.spot()).into(),
            Err(declined) => Cow::Borrowed(&declined.reason),
        }
    }
}

/// The requests of each person who made any. People are sorted by name, and their requests by rank.
pub fn wishes(report: &Report) -> Vec<(&str, Vec<Asked<'_>>)> {
    fn askers<'a>(
        known: &'a [Wish],
        parties: impl Iterator<Item = &'a String>,
    ) -> impl Iterator<Item = (&'a str, Option<u32>)> {
        let assumed = parties
            .filter(|_| known.is_empty())
            .map(|name| (&**name, None));
        known.iter().map(|it| (&*it.name, it.rank)).chain(assumed)
    }
    let granted = report
        .meetings
        .iter()
        .filter(|it| it.value.is_some() || !it.asked_by.is_empty());
    let granted = granted
        .flat_map(|it| askers(&it.asked_by, it.parties()).map(move |asker| (asker, Ok(it), false)));
    let declined = report.declined.iter().map(|it| (it, false));
    let refused = declined.chain(report.lapsed.iter().map(|it| (it, true)));
    let refused = refused.flat_map(|(it, has_lapsed)| {
        askers(&it.asked_by, it.people.iter()).map(move |asker| (asker, Err(it), has_lapsed))
    });
    let asked = granted
        .chain(refused)
        .map(|((name, rank), outcome, has_lapsed)| {
            let asked = Asked {
                name,
                rank,
                outcome,
                has_lapsed,
            };
            (name, asked)
        });
    let mut by_name = sorted_by_name(asked);
    for (_, own) in &mut by_name {
        own.sort_by_key(|it| it.rank.unwrap_or(u32::MAX));
    }
    by_name
}

/// All the tables about requests that apply to this report.
pub(super) fn all(report: &Report) -> impl Iterator<Item = Table<'_>> {
    let has_wishes =
        report.granted.is_some() || !report.declined.is_empty() || !report.lapsed.is_empty();
    has_wishes
        .then(|| by_person(report))
        .into_iter()
        .chain(overall(report))
}

fn by_person(report: &Report) -> Table<'_> {
    let rows = wishes(report).into_iter().flat_map(|it| it.1).map(|it| {
        let rank = it.rank.map_or(EMPTY, |rank| Cell::Number(rank.into()));
        vec![
            text(it.name),
            rank,
            text(it.wanted()),
            text(it.status().to_lowercase()),
            text(it.detail()),
        ]
    });
    table(
        "Requests",
        ["Person", "Rank", "Asked for", "Outcome", "When, or why not"],
        rows,
    )
}

/// A table of the wishes granted at each rank, and one of the people under their `min_meetings`. An
/// empty table is left out.
pub(super) fn overall(report: &Report) -> impl Iterator<Item = Table<'_>> {
    let ranks = report.requests.as_ref().map_or(&[][..], |it| &it.ranks);
    let rows = ranks.iter().map(|it| {
        vec![
            text(labels::choice(it.rank)),
            text(format!("{} of {} granted", it.granted, it.asked)),
        ]
    });
    let short = report.shortfalls.iter().map(|it| {
        vec![
            text(&it.name),
            text(format!("{} of {}", it.meetings, it.minimum)),
        ]
    });
    let tables = [
        (!ranks.is_empty()).then(|| table("Choices", ["Rank", "Wishes"], rows)),
        (!report.shortfalls.is_empty())
            .then(|| table("Under their minimum", ["Person", "Meetings"], short)),
    ];
    tables.into_iter().flatten()
}
