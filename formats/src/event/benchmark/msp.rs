//! Meetings with travel between them: `CSPLib` problem 046.

use convene_heuristics::meetings::{Meeting, Problem};
use convene_heuristics::{LocationId, PersonId, Span};

use super::{Header, Word, person_without_idle_cost};
use crate::decode::text::Text;
use crate::error::Result;
use crate::{Event, Names, Timeline, limits};

pub(super) fn read(file: &Text) -> Result<Event> {
    let mut header = Header::default();
    let (mut agendas, mut distances) = (Vec::new(), Vec::new());
    for line in file.content.lines() {
        if let Some((name, value)) = line.split_once('=') {
            header.add(name, Word::of(file, value))?;
        } else if let Some((label, row)) = line.split_once(':') {
            let (label, row) = (Word::of(file, label), Word::of(file, row));
            if label.text.ends_with(')') {
                agendas.push(row);
                limits::PEOPLE
                    .check(agendas.len())
                    .map_err(|error| row.blame(error))?;
            } else if label.text.parse::<u32>().is_ok() {
                distances.push(row);
                limits::LOCATIONS
                    .check(distances.len())
                    .map_err(|error| row.blame(error))?;
            }
        }
    }
    let stated = header.need("NumberOfMeetings")?;
    let count = stated.count(limits::LOCATIONS)?;
    stated.confirm(distances.len(), "rows of distances")?;
    header
        .need("NumberOfAgents")?
        .confirm(agendas.len(), "agents")?;
    let slots = header.need("DomainSize")?.count(limits::SLOTS_A_DAY)?;
    let timeline = Timeline::undated(1, slots.into())?;

    let mut problem = Problem::default();
    problem.slots = timeline.slots().clone();
    problem.people = vec![person_without_idle_cost(); agendas.len()];
    let mut attendees = vec![Vec::new(); count as usize];
    let mut attendances = 0_u64;
    for (agent, agenda) in agendas.iter().enumerate() {
        for word in agenda.words() {
            let meeting = word.index("meeting", 0..=count.saturating_sub(1))?;
            let people = attendees.get_mut(meeting as usize);
            let people = people.ok_or_else(|| word.error("the event has no meetings"))?;
            if people.last() != Some(&PersonId::new(agent)) {
                people.push(PersonId::new(agent));
            }
            attendances += 1;
            limits::ATTENDANCES
                .check(attendances)
                .map_err(|error| word.blame(error))?;
        }
    }
    for (from, (people, row)) in attendees.into_iter().zip(distances).enumerate() {
        let from = LocationId::new(from);
        let mut meeting = Meeting::new(people);
        meeting.location = Some(from);
        problem.meetings.push(meeting);
        let found = row.words().count();
        if found != count as usize {
            return Err(row.error(format!("this row has {found} distances, not {count}")));
        }
        for (to, word) in (0..).map(LocationId).zip(row.words()) {
            let distance = word.count(limits::NUMBER)?;
            if distance > 0 && to != from {
                problem.travel.insert(from, to, Span::Slots(distance));
            }
        }
    }

    let mut event = Event::new(timeline, convene_heuristics::Problem::Meetings(problem));
    event.people = Names::numbered("agent ", 0..agendas.len() as u32);
    event.meetings = Names::numbered("m", 0..count);
    event.locations = Names::numbered("site ", 0..count);
    Ok(event)
}
