//! One group, and moving someone into it or out of it.

use convene_formats::{Booking, labels};
use maud::{Markup, html};

use super::Desk;
use super::meeting::{has_begun, people, when_and_where};
use crate::web::pages::agenda::is_same_day;
use crate::web::pages::words::{count, some_of};

/// The two halves of a group's page.
pub(super) fn halves(desk: &Desk, group: &Booking) -> (Markup, Markup) {
    let is_open = !desk.snapshot.is_over && !has_begun(desk, group);
    let left = html! {
        h2 { "A group of " (count(group.people.len(), "person", "people")) }
        (when_and_where(group))
        (people(desk, &group.people))
        @if !is_open { p.quiet { "It has begun, so it stays as it was published." } }
    };
    (
        left,
        html! { @if is_open { (leaving(desk, group)) (joining(desk, group)) } },
    )
}

fn leaving(desk: &Desk, group: &Booking) -> Markup {
    let that_day = desk
        .report
        .groups
        .iter()
        .filter(|it| is_same_day(it, group));
    let others: Vec<_> = that_day
        .filter(|it| it.id != group.id && !has_begun(desk, it))
        .collect();
    html! {
        @if !others.is_empty() {
            form.card.fields action=(desk.url("/preview")) aria-label="Move someone to another group" {
                h2 { "Move someone to another group" }
                (hidden(group))
                label { "Who" select name="name" { @for name in &group.people { option value=(name) { (name) } } } }
                label {
                    "Where to"
                    select name="to" { @for other in others {
                        optgroup label={ (labels::time(other)) " " (labels::venue(other)) } {
                            option value=(other.id) { "Join " (some_of(&other.people)) }
                            @for name in &other.people { option value={ (other.id) " " (name) } { "Swap with " (name) } }
                        }
                    } }
                }
                .buttons { button.primary { "Preview" } }
            }
        }
    }
}

fn joining(desk: &Desk, group: &Booking) -> Markup {
    let others = desk.event.people.iter().map(|it| it.1);
    html! {
        form.card.fields action=(desk.url("/preview")) aria-label="Bring someone into this group" {
            h2 { "Bring someone into this group" }
            (hidden(group))
            label {
                "Who"
                select name="name" {
                    @for name in others.filter(|&it| group.people.iter().all(|own| own != it)) { option value=(name) { (name) } }
                }
            }
            label {
                "In whose place"
                select name="to" {
                    option value=(group.id) { "Nobody’s" }
                    @for name in &group.people { option value={ (group.id) " " (name) } { (name) } }
                }
            }
            .buttons { button { "Preview" } }
        }
    }
}

fn hidden(group: &Booking) -> Markup {
    html! { input type="hidden" name="do" value="seat"; input type="hidden" name="id" value=(group.id); }
}
