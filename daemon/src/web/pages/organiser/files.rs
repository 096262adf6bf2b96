//! An event's files, to download and to replace.

use maud::html;

use super::{Content, Desk, url};
use crate::serve::{EventHandle, Snapshot};
use crate::web::address::encoded;
use crate::web::http::response::{Answer, json};
use crate::web::pages::visit::Visit;

pub(super) fn show(desk: &Desk) -> Content {
    list(desk.visit, desk.handle, desk.snapshot)
}

pub(super) fn list(visit: &Visit, handle: &EventHandle, snapshot: &Snapshot) -> Content {
    visit.site.daemon.uploads()?;
    let (root, id) = (visit.site.root(), encoded(handle.id.as_str()).to_string());
    Ok(html! {
        p.quiet.lead { "Download a file, edit it, and put it back. You see what that would change first, and the old file is kept." }
        ul.card.rows.choices {
            @for (name, _) in snapshot.named_files() {
                li {
                    strong { (name) }
                    .buttons {
                        a.button href={ (root) "/api/events/" (id) "/files/" (encoded(&name)) } { "Download" }
                        label.button {
                            "Replace"
                            input.unseen type="file" aria-label={ "Replace " (name) }
                                data-upload={ (url(visit, handle, "/files?name=")) (encoded(&name)) };
                        }
                    }
                }
            }
        }
    })
}

/// Keeps an uploaded file in memory, and answers with the URL of its preview.
pub(super) fn receive(visit: &Visit, handle: &EventHandle, content: &[u8]) -> Answer {
    visit.site.daemon.uploads()?;
    let (name, digest) = (
        encoded(&visit.query.name),
        visit.site.uploaded.keep(content),
    );
    let preview = format!("/preview?do=file&name={name}&upload={}", digest.as_str());
    Ok(json(&url(visit, handle, &preview)))
}
