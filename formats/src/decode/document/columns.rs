//! Decides which key each column of a table stands for.

use super::field::{Field, Form};
use super::headings::{self, Edge, Naming, exact_key, key_of, plain};
use super::keys::{self, Keys, Kind};
use super::record::admit;
use super::{Mapping, emit, ranks};
use crate::decode::sheet::{Cell, Row, SAMPLE};
use crate::decode::when::Day;
use crate::error::{Error, quote, quote_all};

/// A table's columns, sorted into those that are used, unused or in error.
pub(super) struct Columns<'a> {
    pub(super) fields: Vec<Field<'a>>,
    /// The headings of ignored columns that the organiser should be told about.
    pub(super) unused: Vec<Cell<'a>>,
    pub(super) faults: Vec<Error>,
}

/// Why a column is matched to a key, from the strongest reason to the weakest. If several columns
/// match one key, the strongest claim wins.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Claim {
    /// The event file's `columns` maps it to the key, at this position in that map.
    Mapped(usize),
    Exact,
    /// Its heading is another way to say `Name`, such as `Your full name`.
    Name,
    Alias,
}

impl<'a> Columns<'a> {
    pub(super) fn of(row: Row<'a>, keys: &Keys, kind: Kind, mapping: &Mapping) -> Self {
        let mut columns = Self {
            fields: Vec::new(),
            unused: Vec::new(),
            faults: Vec::new(),
        };
        let mut claims = Vec::new();
        let stamps = headings::form_stamps(row.cells().map(|it| it.text));
        let is_stamp =
            |cell: &Cell| stamps.contains(&cell.text) && mapping.find(cell.text).is_none();
        for cell in row.cells().filter(|cell| !is_stamp(cell)) {
            match claim(cell, keys, kind, mapping) {
                Ok(claim) => claims.extend(claim),
                Err(error) => columns.faults.push(error),
            }
        }
        pair_names(&mut claims, row, keys);
        claims.sort_by_key(|(claim, field)| (field.key, *claim));
        while let Some(key) = claims.last().map(|(_, field)| field.key) {
            let own = claims.split_off(claims.partition_point(|it| it.1.key < key));
            match key {
                "people" => columns.take_people(own),
                "to" if keys.is_of_a_request() => {
                    columns.fields.extend(own.into_iter().map(|it| it.1));
                }
                _ => columns.take_strongest(own),
            }
        }
        columns.complete_times(row, mapping);
        if keys.has("dates") {
            columns.pair_dates(row, mapping);
        }
        columns.fields.sort_by_key(|field| field.headings[0].column);

        let used = columns.fields.iter().flat_map(|field| &field.headings);
        let used: rustc_hash::FxHashSet<_> = used.map(|cell| cell.column).collect();
        // If the event file gives `columns`, an unused column is only reported when its heading
        // looks like a key.
        let is_reported = |cell: &Cell| {
            let is_mentioned = mapping.mentions(cell.text) || is_stamp(cell);
            let is_like_a_key = || match key_of(cell.text, keys) {
                Some(key) => key != "name",
                None => headings::near_miss(cell.text, keys).is_some(),
            };
            !used.contains(&cell.column)
                && !is_mentioned
                && (!mapping.has_columns() || is_like_a_key())
        };
        columns.unused = row.cells().filter(is_reported).collect();
        columns
    }

    pub(super) fn has(&self, key: &str) -> bool {
        self.fields.iter().any(|field| field.key == key)
    }

    /// Uses every column of attendees, except those that only describe an attendee, such as
    /// `Company` beside `Speaker`.
    fn take_people(&mut self, claims: Vec<(Claim, Field<'a>)>) {
        let mapped = claims
            .iter()
            .filter(|it| matches!(it.0, Claim::Mapped(_)))
            .count();
        let own: rustc_hash::FxHashSet<_> = claims
            .iter()
            .map(|it| plain(it.1.headings[0].text))
            .collect();
        let has_speaker = own
            .iter()
            .any(|it| ["speaker", "presenter"].contains(&&*headings::role(it)));
        let attends = |(claim, field): &(Claim, Field)| {
            let heading = plain(field.headings[0].text);
            let is_body = headings::naming(&heading) == Some(Naming::Body);
            let is_second = heading
                .strip_suffix("_name")
                .is_some_and(|it| own.contains(it));
            matches!(claim, Claim::Mapped(_))
                || mapped < 2 && !is_second && !(is_body && (has_speaker || mapped > 0))
        };
        (self.fields).extend(claims.into_iter().filter(attends).map(|it| it.1));
    }

    /// Uses the strongest of the claims to one key, and any other columns that `columns` maps to
    /// the same key.
    fn take_strongest(&mut self, claims: Vec<(Claim, Field<'a>)>) {
        let mut claims = claims.into_iter();
        let Some((strongest, mut field)) = claims.next() else {
            return;
        };
        for (claim, other) in claims {
            match (strongest, claim) {
                (_, Claim::Mapped(_)) => {
                    field.headings.extend(other.headings);
                    field.form = match field.key {
                        "name" | "title" | "details" | "id" | "from" | "to" => Form::Name,
                        "slot" => Form::Start,
                        _ => Form::List,
                    };
                }
                (Claim::Exact, Claim::Exact) if !keys::is_descriptive(field.key) => {
                    let error =
                        other.headings[0].error(format!("the column `{}` is repeated", field.key));
                    self.faults.push(error.cure("Keep one of them"));
                }
                _ => {}
            }
        }
        if field.form == Form::Start {
            field.headings.sort_by_key(|it| !headings::is_date(it.text));
        }
        self.fields.push(field);
    }

    /// Combines a column of start times with the columns of dates and end times, if there are any.
    fn complete_times(&mut self, row: Row<'a>, mapping: &Mapping) {
        let beside = |is: fn(&str) -> bool| {
            let is_taken = |cell: &Cell| {
                let mut used = self.fields.iter().flat_map(|field| &field.headings);
                used.any(|it| it.column == cell.column) || mapping.find(cell.text).is_some()
            };
            row.cells().find(|cell| is(cell.text) && !is_taken(cell))
        };
        let (date, mut end) = (beside(headings::is_date), beside(headings::is_end));
        if let Some(at) = self.fields.iter().position(|it| it.key == "duration") {
            let heading = self.fields[at].headings[0];
            if plain(heading.text)
                .split('_')
                .any(|word| word.starts_with("min"))
            {
                self.fields[at].form = Form::Minutes;
            } else if headings::is_end(heading.text) && (self.has("slot") || self.has("at")) {
                end = self.fields.remove(at).headings.pop();
            }
        }
        let Some(start) = self
            .fields
            .iter_mut()
            .find(|it| matches!(it.key, "slot" | "at"))
        else {
            return;
        };
        let time = start.headings[start.headings.len() - 1];
        // A range under the heading `slot` only pins the start. Existing sheets rely on it not
        // setting the duration.
        let gives_length = end.is_some() || start.key == "slot" && plain(time.text) != "slot";
        if let Some(date) = date.filter(|_| start.key == "slot" && start.form == Form::Plain) {
            (start.headings, start.form) = (vec![date, time], Form::Start);
        }
        if gives_length && !self.has("duration") {
            self.fields.push(Field {
                key: "duration",
                headings: [time].into_iter().chain(end).collect(),
                form: Form::Length,
            });
        }
    }

    /// Reads a column of first dates and one of last dates as the range under `dates`, if `columns`
    /// maps both to that key or no column has it.
    fn pair_dates(&mut self, row: Row<'a>, mapping: &Mapping) {
        let given = self.fields.iter().position(|it| it.key == "dates");
        let is_candidate = |&cell: &Cell| {
            let is_a_date = |text: &str| Day::parse(text).is_some_and(|day| !day.is_weekday());
            headings::is_edge_date(cell.text)
                && mapping.find(cell.text).is_none()
                && (below(cell).next().is_none() || below(cell).any(is_a_date))
        };
        let candidates: Vec<_> = match given {
            Some(at) => self.fields[at].headings.clone(),
            None => row.cells().filter(is_candidate).collect(),
        };
        let [one, other] = candidates[..] else {
            return;
        };
        let headings = match [one, other].map(|it| headings::edge(it.text)) {
            [Some(Edge::First), Some(Edge::Last)] => vec![one, other],
            [Some(Edge::Last), Some(Edge::First)] => vec![other, one],
            _ => return,
        };
        self.fields.retain(|it| it.key != "dates");
        self.fields.push(Field {
            key: "dates",
            headings,
            form: Form::Dates,
        });
    }

    /// The value of `columns`, as YAML, that describes how this table was read.
    pub(super) fn mapping(&self) -> String {
        let fields = self.fields.iter().filter(|it| it.form != Form::Length);
        let pairs = fields.flat_map(|field| {
            let pair = |cell: &Cell| (emit::text(cell.text), Some(field.key.to_owned()));
            field.headings.iter().map(pair)
        });
        emit::map(pairs.take(40))
    }

    /// The note that lists the unused columns.
    pub(super) fn remark(&self) -> Option<Error> {
        let names = quote_all(self.unused.iter().map(|cell| cell.text));
        Some(self.unused.first()?.error(match self.unused.len() {
            1 => format!("the column {names} is not used"),
            _ => format!("the columns {names} are not used"),
        }))
    }
}

/// Matches the column under `cell` to a key, if it has one.
fn claim<'a>(
    cell: Cell<'a>,
    keys: &Keys,
    kind: Kind,
    mapping: &Mapping,
) -> Result<Option<(Claim, Field<'a>)>, Error> {
    let claimed = |claim, key| {
        let (headings, form) = (vec![cell], Form::Plain);
        Some((
            claim,
            Field {
                key,
                headings,
                form,
            },
        ))
    };
    if let Some((position, key)) = mapping.find(cell.text) {
        return Ok(key.and_then(|key| claimed(Claim::Mapped(position), key)));
    }
    let is_excused = mapping.has_columns() || mapping.filters_by(cell.text);
    let refuse = |error: Error| {
        let cure = "To keep a column of your own, start its heading with #, or give `columns`";
        if is_excused {
            Ok(None)
        } else {
            Err(cell.blame(error.also(cure)))
        }
    };
    if !is_excused {
        cell.sound()?;
    }
    if keys.is_of_a_request()
        && exact_key(cell.text, keys).is_none()
        && ranks::of_heading(cell.text).is_none()
    {
        let is_of_ranks =
            || below(cell).next().is_some() && below(cell).all(|it| ranks::parse(it).is_some());
        if plain(cell.text) == "priority" {
            let error = Error::new(
                "this column may hold ranks, of which 1 is best, or values, of which the highest is",
            );
            return refuse(error.cure("Head it `Rank` or `Value`"));
        } else if ["choice", "preference"].contains(&&*plain(cell.text)) && is_of_ranks() {
            return Ok(claimed(Claim::Alias, "rank"));
        }
    }
    let Some(key) = key_of(cell.text, keys) else {
        return headings::near_miss(cell.text, keys).map_or(Ok(None), |key| {
            let cause = format!("unknown column {} for {}", quote(cell.text), keys.what);
            refuse(Error::new(cause).suggest(Some(key)))
        });
    };
    let is_exact = exact_key(cell.text, keys).is_some();
    let found = keys.of_columns().find(|it| it.name == key);
    match admit(found, cell.text, keys, kind, "column") {
        Ok(_) if keys.is_recent(key) && is_of_another_kind(cell, key) => Ok(None),
        Err(error) if is_exact && !keys.is_recent(key) => refuse(error),
        Err(_) => Ok(None),
        Ok(_) if is_exact => Ok(claimed(Claim::Exact, key)),
        Ok(_) if headings::naming(cell.text) == Some(Naming::Name) => Ok(claimed(Claim::Name, key)),
        Ok(_) => Ok(claimed(Claim::Alias, key)),
    }
}

/// The first non-empty cells under a heading.
fn below(heading: Cell<'_>) -> impl Iterator<Item = &str> {
    let rows = heading
        .sheet
        .rows()
        .filter(move |row| row.index() > heading.row);
    rows.map(move |row| row.get(heading.column).text)
        .filter(|it| !it.is_empty())
        .take(SAMPLE)
}

/// Whether no cell under `heading` could be a value of `key`, as with `theatre` under `Setup`, or
/// `no` under `Optional`.
fn is_of_another_kind(heading: Cell, key: &str) -> bool {
    let is_yes_or_no =
        |text: &str| ["yes", "no", "y", "n", "x", "true", "false"].contains(&&*plain(text));
    let fits = |text: &str| match key {
        "setup" | "gap" => text.contains(|c: char| c.is_ascii_digit()),
        "optional" | "choose" | "closed" | "clash" => !is_yes_or_no(text),
        _ => true,
    };
    below(heading).next().is_some() && !below(heading).any(fits)
}

/// Merges the claims of a given-name column and a family-name column into one claim.
fn pair_names<'a>(claims: &mut Vec<(Claim, Field<'a>)>, row: Row<'a>, keys: &Keys) {
    let Some(key) = keys.naming() else {
        return;
    };
    let cells: Vec<_> = row.cells().take(SAMPLE).collect();
    let texts: Vec<_> = cells.iter().map(|cell| cell.text).collect();
    let pairs = headings::name_pairs(&texts);
    let mut halves = Vec::new();
    for (given, family, whose) in pairs {
        let headings: Vec<_> = [given]
            .into_iter()
            .chain(family)
            .map(|at| cells[at])
            .collect();
        let is_half = |field: &Field| {
            field.key == key
                && headings
                    .iter()
                    .any(|it| it.column == field.headings[0].column)
        };
        let own: Vec<_> = claims.extract_if(.., |it| is_half(&it.1)).collect();
        let mapped = own
            .iter()
            .filter(|it| matches!(it.0, Claim::Mapped(_)))
            .count();
        if own.is_empty() || mapped == 1 {
            claims.extend(
                own.into_iter()
                    .filter(|it| matches!(it.0, Claim::Mapped(_))),
            );
            continue;
        }
        let claim = if mapped > 0 { own[0].0 } else { Claim::Name };
        let is_whole = |(_, other): &(Claim, Field)| {
            let heading = other.headings[0].text;
            let is_theirs = plain(heading).trim_end_matches("_name") == whose;
            is_theirs || whose.is_empty() && headings::naming(heading) == Some(Naming::Name)
        };
        if mapped > 0 || !claims.iter().any(is_whole) {
            let form = Form::Name;
            halves.push((
                claim,
                Field {
                    key,
                    headings,
                    form,
                },
            ));
        }
    }
    claims.extend(halves);
}
