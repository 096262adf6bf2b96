//! The business matchmaking instances of the University of Girona, in `MiniZinc` data files.

use convene_heuristics::meetings::{Meeting, Person, Place, Problem};
use convene_heuristics::{MeetingId, PersonId, SlotId, SlotSet};

use super::{Header, Word};
use crate::decode::text::Text;
use crate::error::{Result, quote};
use crate::event::precedence;
use crate::{Event, Names, Timeline, limits, names};

/// The fairness limit under which the optima of these instances were published.
const FAIRNESS: u32 = 2;

const FIELDS: [&str; 11] = [
    "nBusiness",
    "nMeetings",
    "nTables",
    "nTotalSlots",
    "nMorningSlots",
    "requested",
    "forbidden",
    "fixed",
    "precedences",
    "meetingsxBusiness",
    "nMeetingsBusiness",
];

pub(super) fn read(file: &Text) -> Result<Event> {
    if file.content.contains('%') {
        return read(&file.without_comments('%'));
    }
    let fields = fields(file)?;
    let people = fields.need("nBusiness")?.count(limits::PEOPLE)?;
    let count = fields.need("nMeetings")?.count(limits::MEETINGS)?;
    let tables = fields.need("nTables")?.count(limits::PLACES)?;
    let slots = fields.need("nTotalSlots")?.count(limits::SLOTS_A_DAY)?;
    let morning = fields.need("nMorningSlots")?.index("slot", 0..=slots)?;
    if tables == 0 {
        return Err(fields.need("nTables")?.error("the event has no tables"));
    }
    let timeline = Timeline::undated(1, slots.into())?;

    let mut problem = Problem::default();
    problem.slots = timeline.slots().clone();
    problem.fairness = Some(FAIRNESS);
    problem.places = vec![Place::default(); tables as usize];
    problem.people = vec![Person::default(); people as usize];
    problem.meetings = requests(&fields, people, count, [0..morning, morning..slots])?;

    // In a list of slots, 0 stands for none.
    let slot = |word: Word| Ok(word.index("slot", 0..=slots)?.checked_sub(1).map(SlotId));
    if let Some(list) = fields.get("forbidden") {
        fields
            .need("nBusiness")?
            .confirm(sets(list).count(), "sets in `forbidden`")?;
        for (person, set) in problem.people.iter_mut().zip(sets(list)) {
            let slots = items(set).filter_map(|word| slot(word).transpose());
            person.unavailable = slots.collect::<Result<_>>()?;
        }
    }
    if let Some(list) = fields.get("fixed") {
        fields
            .need("nMeetings")?
            .confirm(items(list).count(), "slots in `fixed`")?;
        for (meeting, word) in problem.meetings.iter_mut().zip(items(list)) {
            meeting.slot = slot(word)?;
        }
    }
    let ids = Names::numbered("m", 1..=count);
    if let Some(list) = fields.get("precedences") {
        fields
            .need("nMeetings")?
            .confirm(sets(list).count(), "sets in `precedences`")?;
        for (meeting, set) in problem.meetings.iter_mut().zip(sets(list)) {
            for word in items(set) {
                meeting
                    .after
                    .push(MeetingId(word.index("meeting", 1..=count)?));
            }
            meeting.after.sort_unstable();
            meeting.after.dedup();
        }
        if let Some((meeting, error)) = precedence::cycle(&problem.meetings, &ids) {
            return Err(sets(list).nth(meeting.index()).unwrap_or(list).blame(error));
        }
    }

    let mut event = Event::new(timeline, convene_heuristics::Problem::Meetings(problem));
    event.people = Names::numbered("participant ", 1..=people);
    event.places = Names::numbered("Table ", 1..=tables);
    event.meetings = ids;
    Ok(event)
}

fn requests(
    fields: &Header,
    people: u32,
    count: u32,
    halves: [std::ops::Range<u32>; 2],
) -> Result<Vec<Meeting>> {
    let halves = halves.map(|half| SlotSet::from_runs([half]));
    let mut meetings = Vec::with_capacity(count as usize);
    let mut cells = items(fields.need("requested")?);
    while let Some(first) = cells.next() {
        let (Some(second), Some(session)) = (cells.next(), cells.next()) else {
            return Err(first.error("a request needs two participants and a session"));
        };
        let person = |word: Word| word.index("participant", 1..=people).map(PersonId);
        let pair = vec![person(first)?, person(second)?];
        if pair[0] == pair[1] {
            return Err(first.error(format!("participant {} meets itself", first.text)));
        }
        let mut meeting = Meeting::new(pair);
        meeting.within = halves
            .get(session.index("session", 1..=3)? as usize)
            .cloned();
        meetings.push(meeting);
        limits::MEETINGS
            .check(meetings.len())
            .map_err(|error| first.blame(error))?;
    }
    fields
        .need("nMeetings")?
        .confirm(meetings.len(), "requests")?;
    Ok(meetings)
}

fn fields(file: &Text) -> Result<Header<'_>> {
    let mut fields = Header::default();
    for statement in file.content.split(';').map(|text| Word::of(file, text)) {
        if statement.text.is_empty() {
            continue;
        }
        let Some((name, value)) = statement.text.split_once('=') else {
            return Err(statement.error("this is not of the form `name = value;`"));
        };
        let (name, value) = (name.trim(), Word::of(file, value));
        if !FIELDS.iter().any(|known| known.eq_ignore_ascii_case(name)) {
            let error = statement.error(format!("unknown field {}", quote(name)));
            return Err(error.suggest(names::nearest(name, FIELDS)));
        }
        if value.text.starts_with('[') != value.text.ends_with(']') {
            let error = statement.error(format!("the list `{name}` is not closed"));
            return Err(error.cure("Check that the file is whole"));
        }
        fields.add(name, value)?;
    }
    Ok(fields)
}

/// The items of a list, a set or a table, row by row.
fn items(list: Word<'_>) -> impl Iterator<Item = Word<'_>> {
    let divides = |byte: &u8| matches!(byte, b',' | b'|' | b'[' | b']' | ..=b' ');
    let mut rest = list.text;
    std::iter::from_fn(move || {
        rest = &rest[rest.bytes().position(|byte| !divides(&byte))?..];
        let length = rest.as_bytes().iter().position(divides);
        let text;
        (text, rest) = rest.split_at(length.unwrap_or(rest.len()));
        Some(Word { text, ..list })
    })
}

/// What is inside each pair of braces.
fn sets(list: Word<'_>) -> impl Iterator<Item = Word<'_>> {
    let mut rest = list.text;
    std::iter::from_fn(move || {
        rest = &rest[rest.bytes().position(|byte| byte == b'{')? + 1..];
        let text;
        (text, rest) = rest.split_at(rest.bytes().position(|byte| byte == b'}')?);
        Some(Word { text, ..list })
    })
}
