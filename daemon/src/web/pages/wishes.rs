//! What one person asked for, and what came of it.

use convene_formats::{Asked, Report, labels};
use maud::{Markup, html};

use super::agenda::linked;

pub(super) fn list(wishes: &[Asked], pages: Option<&str>) -> Markup {
    html! {
        ul.card.rows.wishes { @for wish in wishes {
            @let id = wish.outcome.map_or_else(|it| &it.id, |it| &it.id);
            li {
                span.tag.change[wish.outcome.is_ok()] { (wish.status()) }
                " " strong { (linked(&wish.wanted(), id, pages.filter(|_| !wish.has_lapsed))) }
                @if let Some(rank) = wish.rank { " " span.quiet { (labels::choice(rank)) } }
                small { (wish.detail()) }
            }
        } }
    }
}

/// The wishes of the person whose `agenda` this is, under a `heading`, if they have any.
pub(super) fn of_agenda(agenda: &Report, heading: &Markup, pages: Option<&str>) -> Markup {
    html! {
        @for (_, own) in convene_formats::wishes(agenda) { (heading) (list(&own, pages)) }
    }
}
