//! One person as the organiser sees them: their agenda in the draft, and their time to mark.

use convene_heuristics::PersonId;
use maud::{Markup, html};

use super::people::link_buttons;
use super::preview::{self, Pressed};
use super::{Content, Desk, Tab, still_page, unplaced};
use crate::serve::{EventHandle, Proposal, Refusal};
use crate::web::address::encoded;
use crate::web::http::form::field;
use crate::web::http::response::{Answer, see_other};
use crate::web::pages::availability::Grid;
use crate::web::pages::changes::Changed;
use crate::web::pages::frame::nothing;
use crate::web::pages::visit::Visit;
use crate::web::pages::{agenda, wishes};

pub(super) fn show(desk: &Desk) -> Content {
    let (person, grid) = find(desk)?;
    Ok(render(desk, person, &grid, None))
}

/// Handles the grid's form. It previews the marks, or stores them if the form has `apply`.
pub(super) fn receive(visit: &Visit, handle: &EventHandle, form: &[u8]) -> Answer {
    let snapshot = handle.snapshot();
    let desk = Desk::new(visit, handle, &snapshot)?;
    let (person, mut grid) = find(&desk)?;
    grid.marked = grid.read(form)?;
    let (name, slots) = (visit.query.name.clone(), grid.marked.clone());
    let proposal = Proposal::Marks { name, slots };
    let applies = field(form, "apply").is_some();
    let preview = match applies
        .then(|| preview::apply(visit, handle, &proposal, form))
        .transpose()?
    {
        Some(Pressed::Done(outcome)) => return Ok(see_other(&outcome)),
        Some(Pressed::Outdated(preview)) => preview,
        None => visit.site.daemon.preview(handle, proposal)?,
    };
    let offer = preview::offer(visit, handle, &preview, applies, &visit.query.with(|_| {}));
    Ok(still_page(
        visit,
        handle,
        Tab::People,
        &render(&desk, person, &grid, Some(offer)),
    ))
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
        @if let members @ [_, ..] = desk.event.members(person) {
            p.names { span { "A team of" } @for &member in members { (desk.person(&desk.event.people[member])) } }
        }
        .halves {
            div {
                (agenda::by_day(&agenda, &bookings, &Changed::new(&agenda.changes), Some(&desk.meeting_pages())))
                @if bookings.is_empty() { h3.day { "Agenda" } (nothing("The draft has nothing for them.")) }
                (wishes::of_agenda(&agenda, &html! { h3.day { "What they asked for" } }, Some(&desk.meeting_pages())))
                @if let Some(team) = desk.event.team_of(person).map(|it| &desk.event.people[it]) {
                    (wishes::of_agenda(&desk.report.agenda(team), &html! { h3.day { "What " (team) " asked for" } }, Some(&desk.meeting_pages())))
                }
                (unplaced::among(desk, |it| it.people.iter().any(|it| it == name)))
                @if !desk.report.is_groups() && !desk.snapshot.is_over {
                    .buttons.foot { a.button href={ (desk.url("/add?name=")) (encoded(name)) } { "Add a meeting" } }
                }
            }
            @if grid.is_open() {
                #availability {
                    h3.day { "Mark them unavailable" }
                    (grid.picker(desk.query))
                    form.card method="post" action={ (here) "#what-if" } data-unsaved[outcome.is_some()] {
                        (grid.fields(agenda.bookings()))
                        .buttons.foot {
                            button.primary[outcome.is_none()] { "Show what would change" }
                        }
                        @if let Some(outcome) = outcome { #what-if { h3.eyebrow { "What if" } (outcome) } }
                    }
                }
            }
        }
    }
}
