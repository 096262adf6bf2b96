//! Who meets whom in a groups event, as a matrix of people.

use std::collections::HashMap;

use convene_heuristics::{PersonId, Problem};
use maud::{Markup, html};

use super::Desk;
use super::schedule::NO_MATCH;
use crate::web::pages::frame::nothing;
use crate::web::pages::paging::Part;
use crate::web::pages::words::{number, some_of};

/// How often one person shares a group with each other person: before this event, and in it.
type Company = HashMap<PersonId, [u32; 2]>;

pub(super) fn show(desk: &Desk) -> Markup {
    let (people, search) = (&desk.event.people, desk.query.search());
    let everyone: Vec<_> = people.iter().collect();
    let found: Vec<_> = people.iter().filter(|it| search.finds(it.1)).collect();
    if found.is_empty() {
        return nothing(NO_MATCH);
    }
    let down = Part::of(found.len(), desk.query.page);
    let across = Part::of(everyone.len(), desk.query.across);
    let (rows, columns) = (&found[down.range()], &everyone[across.range()]);
    let companies = companies(desk, rows.iter().map(|it| it.0));
    html! {
        .card.scroll tabindex="0" role="region" aria-label="Who meets whom" {
            table.pairs {
                thead { tr {
                    td {}
                    @for (_, name) in columns { th scope="col" { span { (name) } } }
                    th.sum scope="col" { "Meets" }
                } }
                tbody { @for (person, name) in rows {
                    @let company = &companies[person];
                    tr {
                        th scope="row" { (desk.person(name)) }
                        @for (other, _) in columns {
                            @match company.get(other) {
                                _ if other == person => td.own {},
                                None => td {},
                                Some([1, 0]) => td.earlier { span.unseen { "earlier" } },
                                Some([times, 0]) => td.earlier { (times) span.unseen { " earlier" } },
                                Some([0, 1]) => td.met { span.unseen { "1" } },
                                Some([earlier, now]) => td.met { (earlier + now) },
                            }
                        }
                        td.sum { (number(company.len())) " of " (number(everyone.len() - 1)) }
                    }
                } }
            }
        }
        .below {
            ul.legend {
                li.key-met { "Meet (a number says how often in all)" }
                li.key-booked { "Met before" }
                li.key-free { "Never meet" }
            }
            (across.links("columns", |part| desk.query.with(|it| it.across = Some(part))))
            (down.pager(desk.query, "rows"))
        }
        (strangers(desk, rows, &companies))
    }
}

/// For each of `rows`, those whom they never meet.
fn strangers(
    desk: &Desk,
    rows: &[(PersonId, &str)],
    companies: &HashMap<PersonId, Company>,
) -> Markup {
    let of = |&(person, name)| {
        let is_stranger =
            |it: &(PersonId, &str)| it.0 != person && !companies[&person].contains_key(&it.0);
        let others = desk.event.people.iter().filter(is_stranger);
        let others: Vec<_> = others.map(|it| it.1.to_owned()).collect();
        (!others.is_empty()).then_some((name, others))
    };
    let all: Vec<(&str, _)> = rows.iter().filter_map(of).collect();
    html! {
        @if !all.is_empty() {
            h3.day { "Who never meets" }
            ul.card.rows { @for (name, others) in all { li { (desk.person(name)) " never meets " (some_of(&others)) } } }
        }
    }
}

fn companies(desk: &Desk, people: impl Iterator<Item = PersonId>) -> HashMap<PersonId, Company> {
    let mut companies: HashMap<_, _> = people.map(|person| (person, Company::new())).collect();
    let mut seat = |group: &[PersonId], when: usize| {
        for person in group {
            if let Some(company) = companies.get_mut(person) {
                for &other in group.iter().filter(|&other| other != person) {
                    company.entry(other).or_default()[when] += 1;
                }
            }
        }
    };
    if let Problem::Groups(problem) = &desk.event.problem {
        for group in &problem.met {
            seat(group, 0);
        }
    }
    for group in &desk.report.groups {
        let people = group
            .people
            .iter()
            .filter_map(|name| desk.event.people.find(name));
        seat(&people.collect::<Vec<_>>(), 1);
    }
    companies
}
