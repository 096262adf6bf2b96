//! The forms that add a meeting or a person.

use maud::{Markup, html};

use super::Desk;

/// How many people the form for a meeting has fields for.
const PEOPLE: usize = 4;

/// The most names that are suggested as one types. Any other can still be typed in full.
const SUGGESTED: usize = 5000;

pub(super) fn show(desk: &Desk) -> Markup {
    let preview = desk.url("/preview");
    html! {
        .pair {
            @if !desk.report.is_groups() {
                form.card.fields action=(preview) aria-label="Add a meeting" {
                    h2 { "Add a meeting" }
                    input type="hidden" name="do" value="add";
                    @for number in 1..=PEOPLE {
                        label {
                            "Person " (number) @if number > 2 { ", if any" }
                            input name="who" list="everyone" autocomplete="off" required[number == 1]
                                value=[(number == 1).then_some(&desk.query.name)];
                        }
                    }
                    label { "Title, if any" input name="title" autocomplete="off"; }
                    label { "Length in slots" input name="duration" type="number" min="1" value="1"; }
                    .buttons { button.primary { "Preview" } }
                    datalist #everyone {
                        @for (_, name) in desk.event.people.iter().take(SUGGESTED) { option value=(name) {} }
                    }
                }
            }
            form.card.fields action=(preview) aria-label="Add a person" {
                h2 { "Add a person" }
                input type="hidden" name="do" value="add_person";
                label { "Name" input name="name" required autocomplete="off"; }
                label { "Cannot come, if known" input name="unavailable" autocomplete="off"
                    placeholder=(if desk.event.timeline.is_dated() { "09:00-11:00" } else { "1..3" }); }
                .buttons { button.primary { "Preview" } }
            }
        }
    }
}
