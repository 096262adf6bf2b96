//! `apart`, `together` and `spread`: sets of people, written out or given by a column of the people's
//! sheets.

use std::collections::BTreeMap;

use convene_heuristics::PersonId;

use super::Reader;
use crate::decode::document::{Node, Record, Spot, is_heading};
use crate::decode::sheet::{Cell, Row, letters};
use crate::error::{Error, Result, quote, quote_all};
use crate::names;

/// The entries of those keys that may be the heading of a column.
pub(super) fn headings<'a>(top: &Record<'a>) -> Vec<Node<'a>> {
    let values = ["apart", "together", "spread"].map(|key| top.get(key));
    let entries = values.into_iter().flatten().flat_map(Node::entries);
    entries.filter(|it| it.as_text().is_some()).collect()
}

/// The cells above the first person of each sheet. `rows` says where each person was read.
fn cells_above<'a>(rows: &[Spot<'a>]) -> Vec<Cell<'a>> {
    let mut firsts: Vec<_> = (rows.iter())
        .filter_map(|at| match *at {
            Spot::Cell(sheet, row, _) => Some((sheet, row)),
            _ => None,
        })
        .collect();
    firsts.dedup_by(|a, b| std::ptr::eq(a.0, b.0));
    let above = firsts
        .into_iter()
        .flat_map(|(sheet, first)| sheet.rows().take_while(move |row| row.index() < first));
    above.flat_map(Row::cells).collect()
}

impl Reader<'_> {
    /// Reads the sets under `key`. `rows` says where each person was read.
    pub(super) fn sets_of_people(
        &mut self,
        top: &Record,
        key: &'static str,
        rows: &[Spot],
    ) -> Result<Vec<Vec<PersonId>>> {
        let above = cells_above(rows);
        let mut sets = Vec::new();
        for node in top.get(key).into_iter().flat_map(Node::entries) {
            let matches = above.iter().filter(|cell| is_heading(node, cell.text));
            let headings: Vec<_> = matches.copied().collect();
            if !headings.is_empty() {
                sets.extend(self.sets_under(key, &headings, rows)?);
            } else if let Some(text) = node.as_text()
                && (self.event.people.find(text).is_some() || node.items()?.len() == 1)
            {
                return Err(node.at.blame(self.no_set(key, text, &above)));
            } else {
                sets.push(self.people_in(&[node], false)?);
            }
        }
        Ok(sets)
    }

    /// The error for an entry that is neither a list of names nor one of the headings `above`.
    fn no_set(&self, key: &str, text: &str, above: &[Cell]) -> Error {
        let (name, example) = (quote(text), format!("{key}: [[Ana, Ben]]"));
        if self.event.people.find(text).is_some() {
            let error = Error::new(format!(
                "`{key}` is a list of lists, but {name} stands alone"
            ));
            return error.cure(format!("Write it like {example}"));
        }
        let headings = above.iter().map(|cell| cell.text);
        Error::new(format!("{name} is no column of the people's sheet"))
            .cure(match above {
                [] => format!("Keep the people in a sheet, or write a set like {example}"),
                _ => format!("Its headings are {}", quote_all(headings.clone())),
            })
            .suggest(names::nearest(text, headings))
    }

    /// A set for each value under `headings`, of which the lowest in each sheet counts. A cell may
    /// have several values, divided by semicolons.
    fn sets_under(
        &mut self,
        key: &'static str,
        headings: &[Cell],
        rows: &[Spot],
    ) -> Result<Vec<Vec<PersonId>>> {
        let mut sets = BTreeMap::<String, Vec<PersonId>>::new();
        for (person, &at) in (0..).map(PersonId).zip(rows) {
            let Spot::Cell(sheet, row, _) = at else {
                continue;
            };
            let heading = headings.iter().rfind(|it| std::ptr::eq(it.sheet, sheet));
            let Some((row, heading)) = sheet.row(row).zip(heading) else {
                continue;
            };
            for value in Node::from(row.get(heading.column).sound()?).split(&[';', '\n'])? {
                let set = sets.entry(names::fold(value.text()?)).or_default();
                set.extend((set.last() != Some(&person)).then_some(person));
            }
        }
        let sets: Vec<_> = sets.into_values().filter(|set| set.len() > 1).collect();
        if sets.is_empty() {
            let remark = format!(
                "no two people have the same value in this column, so it gives `{key}` no set"
            );
            self.note(Node::from(headings[0]).at, remark);
        }
        let readings = self.event.readings.iter_mut();
        let columns = readings
            .filter(|it| it.key == "people")
            .flat_map(|it| &mut it.columns);
        for column in columns {
            let is_it =
                |it: &Cell| column.column == letters(it.column) && column.heading == it.text;
            if headings.iter().any(is_it) {
                column.meaning.get_or_insert(key);
            }
        }
        Ok(sets)
    }
}
