//! What each column of a sheet of earlier groups holds.

use std::collections::BTreeMap;

use super::History;
use crate::decode::document::headings::{self, plain};
use crate::decode::document::{Mapping, Node};
use crate::decode::sheet::{Cell, Row};
use crate::decode::when::Day;
use crate::error::Result;

/// Headings of a group's number or name.
const GROUPS: &[&str] = &["group", "table", "team", "pair", "match", "place", "room"];
/// Headings that tell one round from another, besides those of dates.
const ROUNDS: &[&str] = &[
    "round", "month", "week", "term", "year", "time", "slot", "sitting", "session",
];
/// Headings of names, besides those of any list of people.
const MEMBERS: &[&str] = &["member", "partner"];

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Holds {
    People,
    /// The number or name of a group.
    Group,
    Round,
    /// Each person's group in the round that the heading names.
    GroupInRound,
    /// Each person's partners in the round that the heading names.
    PeopleInRound,
}

impl Holds {
    pub(super) fn key(self) -> &'static str {
        match self {
            Self::People | Self::PeopleInRound => "people",
            Self::Group | Self::GroupInRound => "group",
            Self::Round => "round",
        }
    }

    /// What a heading says of its column.
    pub(super) fn by_heading(heading: &str, mapping: &Mapping) -> Option<Self> {
        if let Some((_, key)) = mapping.find(heading) {
            return [Self::People, Self::Group, Self::Round]
                .into_iter()
                .find(|it| Some(it.key()) == key);
        }
        let (role, plain) = (headings::role(heading), plain(heading));
        let first = plain.split('_').next().unwrap_or_default();
        let is_month = Day::parse(&format!("{heading} 2000")).is_some();
        let is_dated = heading.contains(|c: char| c.is_ascii_digit())
            || Day::parse(heading).is_some()
            || is_month;
        if mapping.has_columns() || headings::is_remark(heading) && !ROUNDS.contains(&first) {
            None
        } else if GROUPS.contains(&first) && !plain.contains("member") {
            Some(if is_dated {
                Self::GroupInRound
            } else {
                Self::Group
            })
        } else if headings::naming(heading).is_some() || MEMBERS.iter().any(|it| role.ends_with(it))
        {
            Some(Self::People)
        } else if is_dated {
            Some(Self::GroupInRound)
        } else {
            (ROUNDS.contains(&first) || headings::is_date(heading)).then_some(Self::Round)
        }
    }
}

/// Decides what each column holds, from its heading or else from the names in it.
pub(super) fn of<'a>(
    history: &History,
    header: Option<Row<'a>>,
    rows: &[Row<'a>],
    mapping: &Mapping,
) -> Result<BTreeMap<u32, Holds>> {
    let headings = header.into_iter().flat_map(Row::cells);
    let mut columns: BTreeMap<_, _> = headings
        .filter_map(|cell| Some((cell.column, Holds::by_heading(cell.text, mapping)?)))
        .collect();
    let is_settled = |columns: &BTreeMap<u32, Holds>, cell: Cell| match columns.get(&cell.column) {
        Some(&holds) => holds != Holds::GroupInRound,
        None => header.is_some_and(|it| {
            let heading = it.get(cell.column).text;
            mapping.has_columns() || !heading.is_empty() && headings::is_remark(heading)
        }),
    };
    for cell in rows.iter().flat_map(|row| row.cells()) {
        if !is_settled(&columns, cell) && history.has_a_name(cell)? {
            let holds = columns
                .entry(cell.column)
                .and_modify(|it| *it = Holds::PeopleInRound);
            holds.or_insert(Holds::People);
        }
    }
    Ok(columns)
}

impl History<'_> {
    pub(super) fn has_a_name(&self, cell: Cell) -> Result<bool> {
        Ok(self
            .names(Node::from(cell))?
            .into_iter()
            .any(|it| self.knows(it)))
    }
}
