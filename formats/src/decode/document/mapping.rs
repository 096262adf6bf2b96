//! The keys `columns`, `only` and `one_per`, which let another system's export be read without
//! editing it.

use rustc_hash::{FxHashMap, FxHashSet};

use super::headings::plain;
use super::keys::{Keys, Kind};
use super::record::admit;
use super::{Node, Record};
use crate::decode::sheet::{Cell, Row};
use crate::error::{Error, Faults, Result, quote, quote_all};
use crate::names;

/// The event file's instructions for reading a sheet's columns and rows.
#[derive(Default)]
pub(crate) struct Mapping<'a> {
    /// Each heading with its key, or with `None` if the column is to be ignored.
    columns: Option<Vec<(Node<'a>, Option<&'static str>)>>,
    /// Each heading with the values that keep a row.
    only: Vec<(Node<'a>, Vec<Node<'a>>)>,
    /// The headings of the columns that tell whose row it is. Only their last row counts.
    one_per: Vec<Node<'a>>,
    pub(crate) cells: Option<Cells>,
    /// The headings of columns that another key of the event reads, such as `spread`.
    pub(crate) elsewhere: Vec<Node<'a>>,
}

/// What a matrix of requests holds.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Cells {
    Ranks,
    Scores,
    Marks,
}

impl Cells {
    pub(crate) fn key(self) -> &'static str {
        match self {
            Self::Ranks => "ranks",
            Self::Scores => "scores",
            Self::Marks => "marks",
        }
    }
}

/// Which rows of a sheet count.
#[derive(Default)]
pub(crate) struct Filter {
    /// Each column of `only` with its accepted values, normalised by [`names::fold`].
    accepted: Vec<(u32, Vec<String>)>,
    /// Each row that `one_per` replaces, with the next that agrees with it.
    replaced: FxHashMap<u32, u32>,
}

impl<'a> Mapping<'a> {
    /// Reads how to take the columns and rows of a sheet for a list that has `keys`.
    pub(crate) fn read(source: &Record<'a>, keys: &Keys, kind: Kind) -> Result<Self> {
        let pairs = |node: Node<'a>, what| node.pairs().ok_or_else(|| node.expected(what));
        let column = |(heading, key): (Node<'a>, Node<'a>)| {
            heading.parse("a heading", Some)?;
            if key.is_empty() {
                return Ok((heading, None));
            }
            let name = plain(key.parse("a key", Some)?);
            let found = keys.of_columns().find(|it| it.name == name);
            let key = key.at.check(admit(found, key.text()?, keys, kind, "key"))?;
            Ok((heading, Some(key)))
        };
        let condition = |(heading, values): (Node<'a>, Node<'a>)| {
            heading.parse("a heading", Some)?;
            let mut all: Vec<_> = values.entries().collect();
            all.extend(all.is_empty().then_some(values));
            let odd = all
                .iter()
                .find(|it| !it.is_empty() && it.as_text().is_none());
            odd.map_or(Ok(()), |it| Err(it.expected("a value of that column")))?;
            Ok((heading, all))
        };
        let columns = source.read("columns", |node| {
            let pairs = pairs(node, "headings and keys, such as {Requested by: people}")?;
            pairs.into_iter().map(column).collect()
        })?;
        let only = source.read("only", |node| {
            let pairs = pairs(node, "headings and values, such as {Status: [accepted]}")?;
            pairs.into_iter().map(condition).collect()
        })?;
        let only = only.unwrap_or_default();
        let one_per: Vec<_> = source.all("one_per").flat_map(Node::entries).collect();
        for heading in &one_per {
            heading.parse("a heading", Some)?;
        }
        let cells = source.read("cells", |node| {
            if !keys.is_of_a_request() {
                return Err(node
                    .error("`cells` is for a matrix of `requests`")
                    .cure("Remove it"));
            }
            node.choice(&[Cells::Ranks, Cells::Scores, Cells::Marks].map(|it| (it.key(), it)))
        })?;
        Ok(Self {
            columns,
            only,
            one_per,
            cells,
            elsewhere: Vec::new(),
        })
    }

    /// The one-based position of `heading` among those that `columns` maps to `key`, if it maps
    /// several to that key.
    pub(super) fn position_among(&self, heading: &str, key: &str) -> Option<u32> {
        let own = self.columns.iter().flatten().filter(|it| it.1 == Some(key));
        let position = own.clone().position(|it| is_heading(it.0, heading))?;
        (own.count() > 1).then_some(position as u32 + 1)
    }

    /// Whether the event file gives `columns`. Unmapped columns are then usually ignored without a
    /// note.
    pub(crate) fn has_columns(&self) -> bool {
        self.columns.is_some()
    }

    /// Whether `only` or `one_per` is given.
    pub(super) fn has_filter(&self) -> bool {
        !self.only.is_empty() || !self.one_per.is_empty()
    }

    /// The keys that `columns` gives.
    pub(crate) fn keys(&self) -> impl Iterator<Item = &'static str> {
        self.columns.iter().flatten().filter_map(|&(_, key)| key)
    }

    /// The position of `heading` in `columns`, and the key that it is mapped to.
    pub(crate) fn find(&self, heading: &str) -> Option<(usize, Option<&'static str>)> {
        let elsewhere = self.elsewhere.iter().map(|&own| (own, None));
        let mut columns = self
            .columns
            .iter()
            .flatten()
            .copied()
            .chain(elsewhere)
            .enumerate();
        columns.find_map(|(at, (own, key))| is_heading(own, heading).then_some((at, key)))
    }

    /// Whether the event file refers to this heading at all.
    pub(crate) fn mentions(&self, heading: &str) -> bool {
        self.find(heading).is_some() || self.filters_by(heading)
    }

    /// Whether `only` or `one_per` looks at the column under this heading.
    pub(super) fn filters_by(&self, heading: &str) -> bool {
        let mut all = self.only.iter().map(|it| &it.0).chain(&self.one_per);
        all.any(|&it| is_heading(it, heading))
    }

    /// Checks that every heading in the mapping is among a sheet's `headings`, and builds the row
    /// filter.
    pub(crate) fn filter(&self, headings: &[Cell]) -> Result<Filter> {
        let column = |wanted: Node| {
            let found = headings.iter().find(|cell| is_heading(wanted, cell.text));
            found.map(|cell| cell.column).ok_or_else(|| {
                let (name, texts) = (
                    wanted.as_text().unwrap_or_default(),
                    headings.iter().map(|it| it.text),
                );
                let error = wanted.error(format!("the sheet has no column {}", quote(name)));
                let error = error.cure(format!("Its headings are {}", quote_all(texts.clone())));
                error.suggest(names::nearest(name, texts))
            })
        };
        let (mut faults, mut filter) = (Faults::default(), Filter::default());
        for &(heading, _) in self.columns.iter().flatten() {
            faults.keep(column(heading))?;
        }
        for (heading, values) in &self.only {
            let values = values
                .iter()
                .map(|it| names::fold(it.as_text().unwrap_or_default()));
            filter.accepted.extend(
                faults
                    .keep(column(*heading))?
                    .map(|it| (it, values.collect())),
            );
        }
        let mut identifying = Vec::new();
        for &heading in &self.one_per {
            identifying.extend(faults.keep(column(heading))?);
        }
        if !identifying.is_empty() {
            filter.replaced = replaced_rows(headings[0], &identifying);
        }
        faults.finish().map(|()| filter)
    }

    /// Notes the values of `only` that no row has and that are probably misspelt.
    pub(crate) fn notes<'s>(
        &self,
        filter: &Filter,
        rows: &(impl Iterator<Item = Row<'s>> + Clone),
    ) -> Vec<String> {
        let mut notes = Vec::new();
        for ((_, values), (column, folded)) in self.only.iter().zip(&filter.accepted) {
            let mut texts: Vec<_> = rows.clone().map(|row| row.get(*column).text).collect();
            texts.sort_unstable();
            texts.dedup();
            let found: FxHashSet<_> = texts.iter().map(|it| names::fold(it)).collect();
            let keeps_none = !folded.iter().any(|it| found.contains(it));
            for (value, name) in values.iter().zip(folded).filter(|it| !found.contains(it.1)) {
                let others = texts.iter().filter(|it| !folded.contains(&names::fold(it)));
                if keeps_none || names::nearest(name, others.copied()).is_some() {
                    let error = Error::new(format!("no row has {} in that column", quote(name)));
                    let error = error.cure(format!("It has {}", quote_all(texts.iter().copied())));
                    notes.push(value.at.blame(error).to_string());
                    break;
                }
            }
        }
        notes
    }
}

impl Filter {
    /// The columns that `only` looks at.
    pub(super) fn columns(&self) -> impl Iterator<Item = u32> {
        self.accepted.iter().map(|it| it.0)
    }

    /// The index of the row that replaces `row`, by `one_per`.
    pub(super) fn replacement(&self, row: Row) -> Option<u32> {
        self.replaced.get(&row.index()).copied()
    }

    /// Whether `row` is not replaced, and has an accepted value in every filtered column. It fails
    /// if the answer depends on a cell that holds a formula error.
    pub(crate) fn keeps(&self, row: Row) -> Result<bool> {
        if self.replaced.contains_key(&row.index()) {
            return Ok(false);
        }
        let mut doubt = Ok(true);
        for (column, values) in &self.accepted {
            match row.get(*column).sound() {
                Ok(cell) if !values.contains(&names::fold(cell.text)) => return Ok(false),
                Ok(_) => {}
                Err(error) => doubt = Err(error),
            }
        }
        doubt
    }
}

/// Each row below `heading` with the next that agrees with it in all of `columns`. A row that is
/// empty in all of them, or has a formula error there, agrees with none.
fn replaced_rows(heading: Cell, columns: &[u32]) -> FxHashMap<u32, u32> {
    let mut latest = FxHashMap::default();
    let below = heading.sheet.rows().filter(|row| row.index() > heading.row);
    let replaced = below.filter_map(|row| {
        let cells = columns.iter().map(|&column| row.get(column).sound().ok());
        let texts: Vec<_> = cells
            .map(|it| Some(names::fold(it?.text)))
            .collect::<Option<_>>()?;
        texts.iter().find(|text| !text.is_empty())?;
        Some((latest.insert(texts, row.index())?, row.index()))
    });
    replaced.collect()
}

pub(crate) fn is_heading(wanted: Node, heading: &str) -> bool {
    let fold = |text: &str| names::fold(text.trim_end_matches([':', '*', ' ']));
    wanted.as_text().is_some_and(|it| fold(it) == fold(heading))
}
