//! One person as the organiser sees them: their agenda in the draft, and their time to mark.

use convene_formats::Report;
use convene_heuristics::{PersonId, SlotSet};
use maud::{Markup, html};

use super::people::link_buttons;
use super::{Content, Desk, Tab, in_words, page, review};
use crate::serve::{Absence, EventHandle, Refusal, WhatIf};
use crate::web::http::response::{Answer, see_other};
use crate::web::pages::agenda;
use crate::web::pages::availability::{Grid, time_set};
use crate::web::pages::changes::{self, Changed};
use crate::web::pages::frame::nothing;
use crate::web::pages::paging::ROWS;
use crate::web::pages::visit::Visit;

pub(super) fn show(desk: &Desk) -> Content {
    let (person, grid) = find(desk)?;
    Ok(render(desk, person, &grid, None))
}

/// Takes the grid's form. It shows what the marks would do, or with `apply` it stores them.
pub(super) fn receive(visit: &Visit, handle: &EventHandle, form: &[u8]) -> Answer {
    if form_urlencoded::parse(form).any(|(name, _)| name == "apply") {
        let snapshot = handle.snapshot();
        let marks = find(&Desk::new(visit, handle, &snapshot)?)?.1.read(form)?;
        handle.mark(&visit.query.name, time_set(&marks))?;
        return Ok(see_other(&visit.query.after_saving()));
    }
    page(visit, handle, Tab::People, |desk| {
        let (person, mut grid) = find(desk)?;
        let marks = grid.read(form)?;
        let absence = Absence {
            name: visit.query.name.clone(),
            unavailable: time_set(&marks),
        };
        let edits = WhatIf {
            people: vec![absence],
            ..WhatIf::default()
        };
        let result = visit.site.daemon.what_if(desk.snapshot, edits)?;
        let stored: SlotSet = std::mem::replace(&mut grid.marked, marks);
        let frees_time = stored.intersection(&grid.marked) != stored;
        Ok(render(
            desk,
            person,
            &grid,
            Some(outcome(desk, &result, frees_time)),
        ))
    })
}

fn find<'a>(desk: &Desk<'a>) -> Result<(PersonId, Grid<'a>), Refusal> {
    let person = desk
        .event
        .find_person(&desk.query.name)
        .map_err(Refusal::missing)?;
    Ok((
        person,
        Grid::new(desk.draft, &desk.snapshot.marks, person, desk.query),
    ))
}

fn render(desk: &Desk, person: PersonId, grid: &Grid, outcome: Option<Markup>) -> Markup {
    let name = &desk.event.people[person];
    let agenda = desk.report.agenda(name);
    let bookings: Vec<_> = agenda.bookings().iter().collect();
    let links = desk.links();
    let here = desk.query.with(|_| {});
    html! {
        .toolbar {
            h2 { (name) }
            @if let Ok(links) = links { (link_buttons(desk, name, &links[person.index()])) }
        }
        .halves {
            div {
                (agenda::by_day(&agenda, &bookings, &Changed::new(&agenda.changes)))
                @if bookings.is_empty() { h3.day { "Agenda" } (nothing("The draft has nothing for them.")) }
            }
            @if grid.is_open() {
                #availability {
                    h3.day { "Mark them unavailable" }
                    (grid.picker(desk.query))
                    form.card method="post" action={ (here) "#what-if" } data-unsaved[outcome.is_some()] {
                        (grid.fields(agenda.bookings()))
                        .buttons.foot {
                            button.primary[outcome.is_none()] { "Show what would change" }
                            @if outcome.is_none() && desk.query.saved.is_some() { p.saved role="status" { "Applied." } }
                        }
                        @if let Some(outcome) = outcome { (outcome) }
                    }
                }
            }
        }
    }
}

fn outcome(desk: &Desk, result: &Report, frees_time: bool) -> Markup {
    let Report {
        changes, unplaced, ..
    } = result;
    html! {
        #what-if {
            h3.eyebrow { "What if" }
            p.verdict.short[!result.is_complete()] { (in_words(desk.event, result)) }
            p.quiet {
                @match desk.snapshot.published_number() {
                    None => "Nothing is published yet, so nobody has to be told.",
                    Some(version) if changes.is_empty() => { "Nothing in version " (version) " moves." },
                    Some(_) => (review::reach(changes)),
                }
                @if frees_time { " The time that you free is left out of this trial." }
            }
            (changes::list(result, &changes[..changes.len().min(ROWS)], None))
            @if desk.snapshot.published.is_none() { (review::reasons(&unplaced[..unplaced.len().min(ROWS)])) }
            .buttons {
                button.primary name="apply" { "Apply" }
                a.button href=(desk.query.with(|_| {})) { "Discard" }
            }
        }
    }
}
