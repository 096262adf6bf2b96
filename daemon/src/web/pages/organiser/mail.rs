//! Mail: what has not arrived, the invitations to send, and what publishing the draft would send.

use convene_formats::Mail;
use maud::{Markup, html};

use super::{Content, Desk};
use crate::serve::Mailing;
use crate::web::pages::frame::nothing;
use crate::web::pages::paging::{Part, ROWS};
use crate::web::pages::words::{count, number, sentence, some_of};

pub(super) fn show(desk: &Desk) -> Content {
    let (daemon, links) = (&desk.visit.site.daemon, desk.visit.address.link(""));
    let is_of_draft = desk.query.view == "draft";
    let mailing = if is_of_draft {
        desk.handle.outbox.mail_of_draft(&links)?
    } else {
        desk.handle.outbox.invitations(&links)?
    };
    let (config, due) = (daemon.channels.mail(), mailing.recipients().len());
    let to = |view: &str| {
        desk.query
            .with(|it| (it.view, it.page) = (view.into(), None))
    };
    let standing = desk.handle.outbox.standings().mail;
    Ok(html! {
        .notices {
            @if let Err(why) = config { p.notice { (sentence(why)) } }
            @if desk.event.mail == Mail::Off {
                p.notice { "Changes are not mailed. To have them mailed, add " code { "mail: changes" } " to the event file." }
            }
            @if standing.pending > 0 { p.notice { (count(standing.pending, "message is", "messages are")) " on the way." } }
        }
        (undelivered(desk))
        .toolbar {
            nav.switch aria-label="View" {
                a href=(to("")) aria-current=[(!is_of_draft).then_some("true")] { "Invitations" }
                a href=(to("draft")) aria-current=[is_of_draft.then_some("true")] { "If you publish the draft" }
            }
            @if !is_of_draft {
                .buttons {
                    button.primary disabled[due == 0 || config.is_err() || desk.snapshot.is_over]
                        data-call={ "POST " (desk.api("/invitations")) }
                        data-ask={ "Invite " (count(due, "person", "people")) "?" }
                        data-consequence="Each is mailed their personal link, once."
                        data-done="The invitations are on their way." { "Send invitations" }
                }
            }
        }
        .notices {
            @if mailing.already > 0 { p.quiet { (count(mailing.already, "person has", "people have")) " been invited." } }
            @if !mailing.without_address.is_empty() { p.quiet { "No address: " (some_of(&mailing.without_address)) "." } }
        }
        @if due > 0 {
            (messages(desk, &mailing))
        } @else if is_of_draft {
            (nothing("Publishing the draft would mail nobody."))
        } @else {
            (nothing("There is nobody left to invite."))
        }
    })
}

fn messages(desk: &Desk, mailing: &Mailing) -> Markup {
    let part = Part::of(mailing.recipients().len(), desk.query.page);
    html! {
        ul.card.rows.letters {
            @for message in part.range().map(|it| mailing.show(it)) {
                li { details {
                    summary { strong { (message.name) } " " span.quiet { (message.email) " · " (message.subject) } }
                    p.details { (message.text) }
                } }
            }
        }
        (part.pager(desk.query, "messages"))
    }
}

fn undelivered(desk: &Desk) -> Markup {
    let all = desk.handle.outbox.undelivered();
    html! {
        @if !all.is_empty() {
            .toolbar {
                h2 { "Not delivered" }
                .buttons {
                    button data-call={ "POST " (desk.api("/outbox/retry")) } data-done="Trying again." { "Try again" }
                    @if all.iter().any(|it| it.refused) {
                        button data-call={ "DELETE " (desk.api("/outbox/refused")) } data-ask="Give up the refused mail?"
                            data-consequence="You need to tell these people in another way." data-done="It is given up." { "Give up" }
                    }
                }
            }
            .notices {
                ul.card.rows {
                    @for letter in all.iter().take(ROWS) {
                        li {
                            strong { (desk.person(&letter.name)) } " "
                            span.tag.bad[letter.refused] { @if letter.refused { "Refused" } @else { "Will be tried again" } }
                            small { @if letter.invitation { "Invitation. " } @else { "Change. " } (letter.reason) }
                        }
                    }
                    @if all.len() > ROWS { li.quiet { "And " (number(all.len() - ROWS)) " more." } }
                }
                p.quiet { "Once you correct an address in the event’s files, its mail goes out by itself." }
            }
        }
    }
}
