//! Gives each key of the event file its meaning.

mod attendance;
mod busy;
mod closures;
mod commas;
mod drafts;
mod edits;
mod groups;
mod lists;
mod matrix;
mod meetings;
mod met;
mod particulars;
mod people;
mod places;
mod programme;
mod requests;
mod sessions;
mod sets;
mod settings;
mod slots;
mod standing;
mod time_sets;
mod timetable;
mod tracks;
mod travel;
mod walk_ins;
mod warnings;
mod wishes;
mod workbooks;

use convene_heuristics::meetings::{self as model, Person};
use convene_heuristics::{PersonId, Problem, SlotSet};
use rustc_hash::FxHashMap;

use crate::decode::document::keys::{self, Kind};
use crate::decode::document::{Node, Record, Spot, Tree};
use crate::decode::files::Files;
use crate::decode::text::Text;
use crate::error::{Error, Faults, Result};
use crate::event::calendar::Calendar;
use crate::{Event, Timeline, limits};
pub(crate) use drafts::id_of_people;
pub(crate) use groups::grid;
use lists::List;
pub(crate) use requests::RANK_VALUES;
use time_sets::TimeSets;
pub(crate) use walk_ins::Usual;

/// The state while an event is being read.
struct Reader<'a> {
    event: Event,
    kind: Kind,
    sets: TimeSets,
    /// The calendars that have been read, by file name. Several people may share one.
    calendars: FxHashMap<String, Calendar>,
    /// The kinds of warning that have been given.
    warnings: Vec<warnings::Warning>,
    /// The sheets that lists have been read from.
    taken: Vec<workbooks::Taken>,
    closures: closures::Closures,
    /// Those whom `only` leaves out, and who have been named all the same.
    absentees: Vec<PersonId>,
    /// The entries that add to a sheet's row, by the key of their list and their folded name, and
    /// whether the filter keeps that row.
    amended: FxHashMap<(&'static str, String), bool>,
    /// The number of candidates and optional guests over all meetings so far.
    further_attendees: usize,
    /// How many values of `email` were not valid addresses.
    bad_emails: usize,
    files: &'a mut Files,
}

/// Reads an event file, and the files that it names. It has the `default_name` if it gives none.
pub(crate) fn event_file(file: &Text, files: &mut Files, default_name: String) -> Result<Event> {
    let tree = Tree::parse(file)?;
    let node = Node::of_tree(Spot::Text(file, 0), &tree);
    if node.is_empty() {
        return Err(Error::new("the file is empty, apart from comments"));
    }
    let kind = settings::kind(node)?;
    let top = Record::new(node, &keys::EVENT, kind)?;
    files.code_page = top.read("encoding", settings::encoding)?;
    let mut reader = Reader::new(Event::of_meetings(Timeline::default()), kind, files);
    settings::read(&top, kind, &mut reader.event)?;
    reader.programme().is_declared = top.get("conference").is_some();
    if reader.event.name.is_empty() {
        reader.event.name = default_name;
    }

    // Slots come from `people` when that is a poll and the event has none of its own.
    let mut people = reader.lists(&top, "people", &keys::PERSON)?;
    for source in people.iter_mut().filter_map(|list| list.source.as_mut()) {
        source.mapping.elsewhere = sets::headings(&top);
    }
    let zone = top.read("timezone", settings::zone)?;
    let order = top.read("date_order", settings::date_order)?.flatten();
    let poll = people::poll(&people, order)?;
    let day_starts = top
        .read("day_starts", slots::time_of_day)?
        .map_or(0, |it| it.start);
    let own = top.read("slots", |node| {
        slots::read(
            node,
            zone.clone(),
            order,
            day_starts,
            kind,
            &mut reader.event.notes,
        )
    })?;
    let roster = reader.roster(&top, own, zone, &people, poll.as_ref())?;
    reader.event.timeline =
        slots::divide(&top, std::mem::take(&mut reader.event.timeline), day_starts)?;
    reader.event.timeline.date_order = order;
    reader.conference(&top)?;

    reader.event.problem = match kind {
        Kind::Meetings => Problem::Meetings(reader.meetings_problem(&top, roster)?),
        Kind::Groups => Problem::Groups(reader.groups_problem(&top, roster)?),
    };
    reader.note_absentees(&top);
    reader.drop_withdrawn();
    top.read("start_from", |node| reader.start_from(node))?;
    reader.note_no_zone(top.get("slots").map_or(top.at, |slots| slots.at));
    Ok(reader.event)
}

impl<'a> Reader<'a> {
    fn new(event: Event, kind: Kind, files: &'a mut Files) -> Self {
        Self {
            event,
            kind,
            sets: TimeSets::default(),
            calendars: FxHashMap::default(),
            warnings: Vec::new(),
            taken: Vec::new(),
            closures: closures::Closures::default(),
            absentees: Vec::new(),
            amended: FxHashMap::default(),
            further_attendees: 0,
            bad_emails: 0,
            files,
        }
    }

    fn meetings_problem(&mut self, top: &Record, roster: people::Roster) -> Result<model::Problem> {
        let mut problem = model::Problem::default();
        problem.slots = self.event.timeline.slots().clone();
        let rules = top.part("rules", &keys::RULES, self.kind)?;
        let weights = top.part("weights", &keys::WEIGHTS, self.kind)?;
        problem.fairness = rules.read("fairness", Node::number)?;
        problem.weights = settings::weights(&weights)?;
        let mut usual = Person::default();
        people::limits_and_weights(&mut usual, &rules, &weights)?;
        usual.gap = rules.read("gap", |node| self.pause(node))?.flatten();
        if let Some(values) = rules.read("rank_values", requests::rank_values)? {
            self.event.rank_values = values;
        }
        self.event.usual.attendee = usual.clone();

        problem.places = self.places(top)?;
        match self.attendees(roster, &usual)? {
            Some(people) => problem.people = people,
            None => self.event.admits_anyone = true,
        }
        self.tracks(top)?;
        let closed = self.touched(top, "closed")?;
        self.event.open = (!closed.is_empty()).then(|| closed.complement(problem.slots.len()));
        self.meetings(top, &closed, &mut problem)?;
        top.read("travel", |node| self.travel(node, &mut problem))?;
        let setups = problem
            .places
            .iter()
            .map(|it| it.setup)
            .chain(problem.meetings.iter().map(|it| it.setup));
        if setups.flatten().next().is_some() {
            top.at
                .check(limits::SET_UP.check(problem.places.len() * problem.slots.len()))?;
        }
        Ok(problem)
    }

    /// Reads `meetings`, `requests` and `timetable`, whose ids must all differ.
    fn meetings(
        &mut self,
        top: &Record,
        closed: &SlotSet,
        problem: &mut model::Problem,
    ) -> Result<()> {
        let requests = self.lists(top, "requests", &keys::REQUEST)?;
        let timetable = self.lists(top, "timetable", &keys::CLASS)?;
        if requests.is_empty() && timetable.is_empty() {
            top.need("meetings")?;
        }
        let meetings = self.lists(top, "meetings", &keys::MEETING)?;
        let mut drafts = Vec::new();
        let mut faults = Faults::default();
        for list in &meetings {
            let drafted = self.draft_meetings(list, problem, &mut drafts);
            // If some rows of a sheet were read, reading goes on, so that repeated ids are reported
            // with the sheet's other errors.
            if drafts.is_empty() || list.source.is_none() {
                drafted?;
            } else {
                faults.keep(drafted)?;
            }
        }
        if !requests.is_empty() {
            faults.keep(self.draft_requests(&requests, problem, &mut drafts))?;
        }
        let mut series = None;
        if !timetable.is_empty() {
            let drafted = self.draft_make_ups(top, &timetable, closed, problem, &mut drafts);
            series = faults.keep(drafted)?;
        }
        faults.keep(self.add_drafts(drafts, problem))?;
        faults.finish()?;
        self.keep_in_order(series.unwrap_or_default(), problem);
        timetable::waive_impossible_times(problem);
        Ok(())
    }

    /// Reads the file of `start_from`. Only the daemon's first draft needs it, so a failure is a
    /// note and not an error.
    fn start_from(&mut self, node: Node) -> Result<()> {
        match self.files.read(node.text()?) {
            Ok((path, bytes)) => self.event.start_from = Some((path, bytes.into())),
            Err(error) => self.event.notes.push(node.at.blame(error).to_string()),
        }
        Ok(())
    }

    /// Adds a note for the organiser, with the location `at`.
    fn note(&mut self, at: Spot, remark: String) {
        self.event
            .notes
            .push(at.blame(Error::new(remark)).to_string());
    }
}

#[cfg(test)]
mod tests;
