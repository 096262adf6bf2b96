//! The layouts of a sheet of earlier groups.

use std::collections::BTreeMap;

use rustc_hash::{FxHashMap, FxHashSet};

use super::History;
use super::columns::{self, Holds};
use crate::decode::document::headings::is_sum;
use crate::decode::document::{Mapping, Node};
use crate::decode::sheet::guard::unguard;
use crate::decode::sheet::{Cell, Row, Sheet};
use crate::decode::when::Day;
use crate::error::{Error, Result, quote};
use crate::event::poll::Mark;
use crate::event::reading::Reading;
use crate::names::fold;

/// The rows of a sheet, and what its columns hold.
struct Rows<'a> {
    rows: Vec<Row<'a>>,
    columns: BTreeMap<u32, Holds>,
}

impl Rows<'_> {
    fn holding(&self, what: Holds) -> Vec<u32> {
        let own = self.columns.iter().filter(|it| *it.1 == what);
        own.map(|it| *it.0).collect()
    }

    /// Puts the rows in order of their dates, if each has one.
    fn sort(&mut self) {
        for column in self.holding(Holds::Round) {
            let date = |row: &Row| {
                let cell = row.get(column);
                Day::parse(cell.text)?
                    .settle(|| cell.sheet.date_order())
                    .ok()?
                    .date()
            };
            if self.rows.iter().all(|row| date(row).is_some()) {
                return self.rows.sort_by_cached_key(date);
            }
        }
    }
}

impl History<'_> {
    /// Adds the groups in a sheet, and returns how it was read. Returns `None` if the sheet names
    /// nobody in the event.
    pub(crate) fn add_sheet(
        &mut self,
        sheet: &Sheet,
        mapping: &Mapping,
    ) -> Result<Option<Reading>> {
        let mut rows = sheet.rows();
        let names_someone = |row: &Row| row.cells().any(|it| self.has_a_name(it).unwrap_or(true));
        let Some(first) = rows.find(names_someone) else {
            return Ok(None);
        };
        let (mut reading, before) = (Reading::of_sheet(sheet, "met", "table"), self.groups.len());
        let is_marked = |row: Row| {
            let mut below_names = row
                .cells()
                .filter(|it| self.knows(first.get(it.column).into()));
            below_names.any(|it| Mark::parse(it.text) == Some(Mark::Yes) && !self.knows(it.into()))
        };
        let header = if rows.clone().any(is_marked) {
            self.add_marked(first, rows, mapping)?;
            let mut names = first.cells().filter(|&it| self.knows(it.into()));
            if let Some(cell) = names.next() {
                let last = names.next_back().unwrap_or(cell).column;
                reading.add_columns(cell, last, Some("people"));
            }
            Some(first)
        } else {
            let is_heading = |cell: Cell| Holds::by_heading(cell.text, mapping).is_some();
            let above = sheet.rows().take_while(|row| row.index() < first.index());
            let header = above.max_by_key(|row| row.cells().filter(|&it| is_heading(it)).count());
            let header = header.filter(|row| row.cells().any(is_heading));
            let rows = self.rows(sheet, header, first, mapping)?;
            for cell in header.into_iter().flat_map(Row::cells) {
                let meaning = rows.columns.get(&cell.column).map(|it| it.key());
                reading.add_columns(cell, cell.column, meaning);
            }
            self.add_rows(&rows, first)?;
            header
        };
        reading.header = header.map(|row| [row.index() + 1; 2]);
        reading.entries = self.groups.len() - before;
        Ok(Some(reading))
    }

    /// Reads the layout with a column for each person and a row for each group, in which members
    /// are marked.
    fn add_marked<'a>(
        &mut self,
        header: Row<'a>,
        rows: impl Iterator<Item = Row<'a>>,
        mapping: &Mapping,
    ) -> Result<()> {
        let filter = mapping.filter(&header.cells().collect::<Vec<_>>())?;
        let mut columns = BTreeMap::new();
        let mut names = FxHashMap::default();
        for cell in header.cells() {
            let name = unguard(cell.text);
            match Holds::by_heading(cell.text, mapping) {
                Some(holds @ (Holds::Round | Holds::Group))
                    if self.people.find(&name).is_none() =>
                {
                    columns.insert(cell.column, holds);
                }
                _ if is_sum(cell.text) => {}
                _ => drop(names.insert(cell.column, name)),
            }
        }
        let rows = rows.filter(|row| !is_sum(row.first().text)).collect();
        let mut rows = Rows { rows, columns };
        rows.sort();
        for row in rows.rows {
            let mut group = Vec::new();
            for cell in row.cells().filter(|_| filter.keeps(row).unwrap_or(true)) {
                let Some(name) = names.get(&cell.column) else {
                    continue;
                };
                match Mark::parse(cell.text) {
                    Some(Mark::Yes) => group.push(Node::from(header.get(cell.column)).part(name)),
                    Some(Mark::No) => {}
                    _ if self.people.find(name).is_none() || cell.text == name => {}
                    _ => {
                        let error = cell.error(format!("{} is not a mark", quote(cell.text)));
                        return Err(error.cure("Put 1 under each member, and leave the rest empty"));
                    }
                }
            }
            self.add_from_file(group)?;
        }
        Ok(())
    }

    /// The data rows that `only` keeps. They start below `header`, or at `first` if there is no
    /// header.
    fn rows<'a>(
        &self,
        sheet: &'a Sheet,
        header: Option<Row<'a>>,
        first: Row<'a>,
        mapping: &Mapping,
    ) -> Result<Rows<'a>> {
        let filter =
            mapping.filter(&header.into_iter().flat_map(Row::cells).collect::<Vec<_>>())?;
        let top = header.map_or(first.index(), |row| row.index() + 1);
        let mut rows = Vec::new();
        for row in sheet.rows().filter(|row| row.index() >= top) {
            let is_header = header.is_some_and(|it| {
                row.cells()
                    .all(|cell| it.get(cell.column).text == cell.text)
            });
            if !is_header && !is_sum(row.first().text) && filter.keeps(row)? {
                rows.push(row);
            }
        }
        let columns = columns::of(self, header, &rows, mapping)?;
        let mut rows = Rows { rows, columns };
        rows.sort();
        Ok(rows)
    }

    fn add_rows(&mut self, rows: &Rows, first: Row) -> Result<()> {
        let people = [Holds::People, Holds::PeopleInRound]
            .map(|it| rows.holding(it))
            .concat();
        let names_in = |row: &Row<'_>| -> Result<usize> {
            let cells = row.cells().filter(|it| people.contains(&it.column));
            cells.map(|it| Ok(self.names(it.into())?.len())).sum()
        };
        let counts = rows.rows.iter().map(names_in).collect::<Result<Vec<_>>>()?;
        if self.lists_partners(rows, &people) {
            return self.add_partners(rows, &people);
        }
        // If most rows have several names, each row is a group. A few such rows prove nothing,
        // because an unknown name such as `Smith, Jo` is counted as two.
        if 2 * counts.iter().filter(|&&it| it > 1).count()
            > counts.iter().filter(|&&it| it > 0).count()
        {
            for row in &rows.rows {
                let cells = row.cells().filter(|it| people.contains(&it.column));
                let names = cells.map(|it| self.names(it.sound()?.into()));
                self.add_from_file(names.collect::<Result<Vec<_>>>()?.concat())?;
            }
            return Ok(());
        }
        let labels = [
            rows.holding(Holds::Group),
            rows.holding(Holds::GroupInRound),
        ];
        let labels = match labels {
            [groups, by_round] if by_round.is_empty() => {
                Vec::from_iter((!groups.is_empty()).then_some(groups))
            }
            [_, by_round] => by_round.into_iter().map(|column| vec![column]).collect(),
        };
        if labels.is_empty() {
            let error =
                Error::new("each row has one name, and no column says which group they were in");
            return Err(first.first().blame(
                error.cure("Put each group in a row of its own, or add a column headed `Group`"),
            ));
        }
        (labels.iter()).try_for_each(|columns| self.add_labelled(rows, &people, columns))
    }

    /// Reads the layout with a row for each person. People in the same round with the same text in
    /// the `labels` columns were a group.
    fn add_labelled(&mut self, rows: &Rows, people: &[u32], labels: &[u32]) -> Result<()> {
        let rounds = rows.holding(Holds::Round);
        let mut round = vec![String::new(); rounds.len()];
        let (mut groups, mut numbers) = (Vec::<Vec<Node>>::new(), FxHashMap::default());
        for &row in &rows.rows {
            // A round is often written only in its first row.
            for (text, cell) in round.iter_mut().zip(rounds.iter().map(|&it| row.get(it))) {
                if !cell.text.is_empty() {
                    *text = fold(cell.sound()?.text);
                }
            }
            let label = labels.iter().map(|&it| Ok(fold(row.get(it).sound()?.text)));
            let label: Vec<_> = label.collect::<Result<_>>()?;
            if label.iter().any(|it| it.contains(char::is_alphanumeric)) {
                let number = *numbers
                    .entry((round.clone(), label))
                    .or_insert(groups.len());
                groups.resize_with(groups.len().max(number + 1), Vec::new);
                let names = row.cells().filter(|it| people.contains(&it.column));
                groups[number].extend(names.map(Node::from));
            }
        }
        for group in groups {
            let mut seen = FxHashSet::default();
            if let Some(again) = group.iter().find(|it| !seen.insert(it.as_text())) {
                let error = again.error("this person is in a group of that name twice");
                return Err(
                    error.cure("Add a column headed `Round` or `Date` that tells the two apart")
                );
            }
            self.add_from_file(group)?;
        }
        Ok(())
    }

    /// Whether each row belongs to one person, with a column of partners for each round. This is
    /// assumed if most of the partnerships are mutual.
    fn lists_partners(&self, rows: &Rows, people: &[u32]) -> bool {
        let Some((&own, rounds)) = people.split_first() else {
            return false;
        };
        let mut named = FxHashSet::default();
        for row in &rows.rows {
            let person = self.people.find(row.get(own).text);
            for cell in row.cells().filter(|it| rounds.contains(&it.column)) {
                let partners = self.names(cell.into()).unwrap_or_default();
                let partners = partners
                    .iter()
                    .filter_map(|it| self.people.find(it.as_text()?));
                named.extend(partners.filter_map(|partner| Some((cell.column, person?, partner))));
            }
        }
        let mutual = named
            .iter()
            .filter(|&&(round, a, b)| named.contains(&(round, b, a)));
        4 * mutual.count() > 3 * named.len()
    }

    fn add_partners(&mut self, rows: &Rows, people: &[u32]) -> Result<()> {
        let rounds = rows.holding(Holds::Round);
        for &column in &people[1..] {
            let mut seen = FxHashSet::default();
            for row in rows
                .rows
                .iter()
                .filter(|row| row.get(column).text.contains(char::is_alphanumeric))
            {
                let own = Some(Node::from(row.get(people[0]))).filter(|it| !it.is_empty());
                let mut group = Vec::from_iter(own);
                group.extend(self.names(row.get(column).sound()?.into())?);
                let mut names: Vec<_> = group
                    .iter()
                    .filter_map(|it| it.as_text().map(fold))
                    .collect();
                names.sort_unstable();
                names.extend(rounds.iter().map(|&it| fold(row.get(it).text)));
                if seen.insert(names) {
                    self.add_from_file(group)?;
                }
            }
        }
        Ok(())
    }
}
