//! `requests`: meetings that need not take place, and the wishes that they are made of.

use convene_heuristics::meetings::{Problem, Weights};
use convene_heuristics::{MeetingId, PersonId};
use rustc_hash::{FxHashMap, FxHashSet};

use super::drafts::Draft;
use super::matrix::Matrix;
use super::warnings::Warning;
use super::{List, Reader};
use crate::decode::document::headings::{self, Naming};
use crate::decode::document::{Node, Record, emit, ranks};
use crate::error::{Error, Faults, Result, quote, quote_all};
use crate::event::entry::{Asker, Entry};
use crate::{limits, names};

/// What ranks are worth unless `rank_values` says otherwise.
pub(crate) const RANK_VALUES: [u32; 10] = [10, 9, 8, 7, 6, 5, 4, 3, 2, 1];

/// What people write in a form in place of a wish.
#[rustfmt::skip]
const NO_WISH: &[&str] = &[
    "-", "--", "–", "—", "/", "none", "n/a", "nobody", "no one", "no preference",
];

/// One person's wish to meet the person or people that `to` names.
#[derive(Clone, Copy)]
pub(super) struct Wish<'a> {
    pub(super) from: Node<'a>,
    pub(super) to: Node<'a>,
    pub(super) rank: Option<u32>,
    pub(super) value: Option<u32>,
}

/// The drafts so far, and the request for each pair of people.
struct Requests<'d, 'a> {
    drafts: &'d mut Vec<Draft<'a>>,
    of_pair: FxHashMap<[PersonId; 2], Place>,
    /// The further requests that someone has made for a pair under other titles, as a parent does
    /// for each child. The titles are normalised by [`names::fold`].
    of_title: FxHashMap<([PersonId; 2], String), Place>,
}

#[derive(Clone, Copy)]
enum Place {
    Draft(usize),
    /// The request was in the event before this list was read.
    Added(MeetingId),
}

pub(super) fn rank_values(node: Node) -> Result<Vec<u32>> {
    let values = node
        .items()?
        .into_iter()
        .map(Node::number)
        .collect::<Result<Vec<_>>>()?;
    if values.is_empty() {
        return Err(node.expected("the value of at least one rank"));
    }
    Ok(values)
}

impl Reader<'_> {
    pub(super) fn draft_requests<'a>(
        &mut self,
        lists: &'a [List<'a>],
        problem: &mut Problem,
        drafts: &mut Vec<Draft<'a>>,
    ) -> Result<()> {
        let entries = (0..)
            .map(MeetingId)
            .zip(&problem.meetings)
            .zip(&self.event.entries);
        let earlier =
            entries
                .filter(|it| it.1.askers[0].is_some())
                .filter_map(|((id, meeting), _)| {
                    let mut parties = meeting.parties();
                    Some((pair(parties.next()?, parties.next()?), Place::Added(id)))
                });
        let requests = &mut Requests {
            of_pair: earlier.collect(),
            of_title: FxHashMap::default(),
            drafts,
        };
        (lists.iter()).try_for_each(|list| self.draft_list(list, problem, requests))
    }

    fn draft_list<'a>(
        &mut self,
        list: &'a List<'a>,
        problem: &mut Problem,
        requests: &mut Requests<'_, 'a>,
    ) -> Result<()> {
        if let Some(matrix) = Matrix::find(list)? {
            let (nothing, mut faults) = (Record::empty(list.node.at, list.keys), Faults::default());
            for wish in matrix.wishes(self) {
                faults
                    .keep(wish.and_then(|wish| self.add_wish(wish, &nothing, problem, requests)))?;
            }
            return faults.finish();
        }
        let has_choices = list
            .source
            .as_ref()
            .is_some_and(|it| it.has_column(list.keys, "to"));
        let (mut answered, mut repeated) = (FxHashSet::default(), Vec::new());
        self.each(list, limits::MEETINGS, |reader, record| {
            let value = record.read("value", Node::number)?;
            let Some(wishes) = reader.wishes(record, list, has_choices, value)? else {
                let named = reader.named(record)?;
                let mut draft = reader.draft(record, named, problem)?;
                let heads = draft.meeting.people.len() + draft.meeting.choose.len();
                // Such a row's wishes are probably in columns that were not recognised.
                if list.source.is_some() && heads < 2 && draft.title.is_none() {
                    let error = Error::new("this row does not say whom or what is asked for");
                    return Err(error.cure(
                        "Give the columns of wishes the key `to` in `columns`, or add a `Title`",
                    ));
                }
                draft.meeting.value = Some(value.unwrap_or(1));
                requests.drafts.push(draft);
                return Ok(());
            };
            let is_a_form = |it: &&Wish| it.rank.is_some() && record.get("rank").is_none();
            if let Some(wish) = wishes.first().filter(is_a_form) {
                let title = record.get("title").and_then(Node::as_text).map(names::fold);
                let is_first = answered.insert((names::fold(wish.from.text()?), title));
                repeated.extend((!is_first).then_some(wish.from));
            }
            for wish in wishes {
                record.tolerate(reader.add_wish(wish, record, problem, requests))?;
            }
            reader.admit_newcomers(problem);
            Ok(())
        })?;
        if let Some(first) = repeated.first() {
            let names = quote_all(repeated.iter().filter_map(|it| it.as_text()));
            let remark = format!(
                "there is an earlier row too for {names}, and the choices of both count. For the last \
                 row alone, give `one_per` the heading of the names"
            );
            self.note(first.at, remark);
        }
        Ok(())
    }

    /// The wishes of a record, or `None` if it does not say who asked.
    fn wishes<'a>(
        &mut self,
        record: &Record<'a>,
        list: &List,
        has_choices: bool,
        value: Option<u32>,
    ) -> Result<Option<Vec<Wish<'a>>>> {
        let rank = record.read("rank", ranks::read)?;
        let (mut people, mut to): (Vec<_>, Vec<_>) =
            (record.all("people").collect(), record.all("to").collect());
        let (from, is_row) = (record.get("from"), list.source.is_some());
        if from.is_none() && to.is_empty() && record.get("rank").is_none() && !has_choices {
            return Ok(None);
        }
        if let Some(both) = people.first().filter(|_| !is_row) {
            let error = both.error("a request has either `people`, or `from`, `to` and `rank`");
            return Err(error.cure("Say who asked with `from`, and for whom with `to`"));
        }
        if has_choices {
            // A form often has a company column beside the respondent's name, so the name is sorted
            // first.
            people.sort_by_key(|&it| {
                record
                    .heading(it)
                    .and_then(headings::naming)
                    .unwrap_or(Naming::Name)
            });
        }
        let mut people = people.into_iter();
        let from = from
            .or_else(|| people.next())
            .map_or_else(|| record.need("from"), Ok)?;
        if to.is_empty() && has_choices {
            return self.asker(from).map(|_| Some(Vec::new()));
        } else if to.is_empty() {
            to.push(people.next().map_or_else(|| record.need("to"), Ok)?);
        }
        for unused in people {
            self.check_unused_person(record, list, unused)?;
        }
        to.retain(|it| !it.as_text().is_some_and(|text| self.is_no_wish(text)));
        let wish = |to| {
            let column = record.heading(to).zip(list.source.as_ref());
            let rank = rank.or_else(|| {
                column.and_then(|(heading, source)| ranks::of_column(heading, &source.mapping))
            });
            Wish {
                from,
                to,
                rank,
                value,
            }
        };
        Ok(Some(to.into_iter().map(wish).collect()))
    }

    fn is_no_wish(&self, text: &str) -> bool {
        NO_WISH.iter().any(|it| it.eq_ignore_ascii_case(text))
            && self.event.people.find(text).is_none()
    }

    /// Looks at a cell of people that is neither who asks nor who is asked for. It usually describes
    /// the one who asks, and is passed over.
    fn check_unused_person(&mut self, record: &Record, list: &List, cell: Node) -> Result<()> {
        let (Some(heading), Some(source)) = (record.heading(cell), &list.source) else {
            return Ok(());
        };
        if source.mapping.find(heading).is_some() {
            let error = cell.error("a wish is between two people, and this would be a third");
            return Err(error.fatal().cure(format!(
                "In `columns`, give {} the key `title` or `null`. For a parent's wishes for each \
                 child, the parent is `from` and the child is `title`",
                quote(heading)
            )));
        }
        let person = self.event.people.find(cell.text()?);
        if person.is_some_and(|it| self.event.teams.contains_key(&it))
            && self.is_first(Warning::TeamAsks)
        {
            let remark = format!(
                "each wish is the person's own, and not their team's. For the team to ask, write \
                 `columns: {{{}: from}}`",
                emit::text(heading)
            );
            self.note(cell.at, remark);
        }
        Ok(())
    }

    /// The request that a wish of `person` for `other` belongs to. If there is none yet, it is the
    /// next draft.
    fn request_for(
        &self,
        [person, other]: [PersonId; 2],
        title: Option<&str>,
        requests: &mut Requests,
    ) -> Place {
        let (pair, next) = (pair(person, other), Place::Draft(requests.drafts.len()));
        let first = *requests.of_pair.entry(pair).or_insert(next);
        let (its_title, entry) = match first {
            Place::Added(id) => (self.event.title(id), self.event.entry(id)),
            Place::Draft(position) => match requests.drafts.get(position) {
                Some(draft) => (draft.title, draft.entry),
                None => return next,
            },
        };
        let has_asked = entry.askers.iter().flatten().any(|it| it.person == person);
        match (title.map(names::fold), its_title) {
            (Some(title), Some(its)) if has_asked && title != names::fold(its) => {
                *requests.of_title.entry((pair, title)).or_insert(next)
            }
            _ => first,
        }
    }

    fn asker(&mut self, from: Node) -> Result<PersonId> {
        match self.people_in(&[from], true)?[..] {
            [person] => Ok(person),
            _ => Err(from.expected("the name of whoever asked")),
        }
    }

    /// Drafts a request for each person that a wish is for, with the other keys of `record`.
    fn add_wish<'a>(
        &mut self,
        wish: Wish,
        record: &Record<'a>,
        problem: &mut Problem,
        requests: &mut Requests<'_, 'a>,
    ) -> Result<()> {
        let (person, values) = (self.asker(wish.from)?, &self.event.rank_values);
        let by_rank = wish
            .rank
            .map(|rank| values[values.len().min(rank as usize) - 1]);
        let asker = Asker {
            person,
            rank: wish.rank,
            value: wish.value.or(by_rank).unwrap_or(1),
        };
        let is_one_name = record
            .heading(wish.to)
            .is_none_or(|it| !headings::is_plural(it));
        for other in self.people_in(&[wish.to], is_one_name)? {
            if other == person {
                let error = wish.to.error(format!(
                    "{} asks for a meeting with themselves",
                    quote(&self.event.people[person])
                ));
                return Err(error.cure("Name someone else, or take this wish out"));
            }
            let mut draft = self.draft(record, vec![person, other], problem)?;
            (draft.meeting.value, draft.entry.askers) = (Some(asker.value), [Some(asker), None]);
            let (meeting, entry) = match self.request_for([person, other], draft.title, requests) {
                Place::Draft(position) if position == requests.drafts.len() => {
                    wish.to.at.check(limits::MEETINGS.check(position + 1))?;
                    requests.drafts.push(draft);
                    continue;
                }
                Place::Draft(position) => {
                    let first = &mut requests.drafts[position];
                    join(first, draft);
                    (&mut first.meeting, &mut first.entry)
                }
                Place::Added(id) => (
                    &mut problem.meetings[id.index()],
                    &mut self.event.entries[id.index()],
                ),
            };
            let is_repeated = add_asker(entry, asker);
            meeting.value = Some(
                entry
                    .askers
                    .iter()
                    .flatten()
                    .map(|it| it.value)
                    .sum::<u32>()
                    .min(Weights::MAX),
            );
            if is_repeated && self.is_first(Warning::SameWish) {
                let [from, to] = [person, other].map(|it| quote(&self.event.people[it]));
                self.note(
                    wish.to.at,
                    format!(
                        "{from} asks for {to} again. Of such wishes, the one worth most counts"
                    ),
                );
            }
        }
        Ok(())
    }
}

fn pair(a: PersonId, b: PersonId) -> [PersonId; 2] {
    [a.min(b), a.max(b)]
}

/// Records `asker` in the entry, and returns whether that person had already asked.
fn add_asker(entry: &mut Entry, asker: Asker) -> bool {
    let is_first = entry.askers[0].is_some_and(|it| it.person == asker.person);
    let own = &mut entry.askers[usize::from(!is_first)];
    let is_repeated = own.is_some();
    if own.is_none_or(|it| it.value < asker.value) {
        *own = Some(asker);
    }
    is_repeated
}

/// Merges `second` into `first`, a request between the same two people. The result lies in the time
/// that both allow, and takes its other keys from the first that gives any. It gets the lesser id,
/// so the order of the rows does not matter.
fn join<'a>(first: &mut Draft<'a>, mut second: Draft<'a>) {
    let within = [first.meeting.within.take(), second.meeting.within.take()];
    if first.entry.is_bare() {
        (first.meeting, first.course, first.after) = (second.meeting, second.course, second.after);
        first.entry.digest = second.entry.digest;
    }
    first.meeting.within = within
        .into_iter()
        .flatten()
        .reduce(|a, b| a.intersection(&b));
    first.title = first.title.or(second.title);
    let (own, other) = (&mut first.particulars, second.particulars);
    own.details = own.details.take().or(other.details);
    own.url = own.url.take().or(other.url);
    first.id = first.id.take().into_iter().chain(second.id).min();
}
