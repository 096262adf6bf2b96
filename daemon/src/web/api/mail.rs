//! Invitations, previews of mail, and how sending goes.

use schemars::JsonSchema;
use serde::Serialize;

use super::desk::Previewing;
use super::payload::{Json, Query};
use super::route::{Call, Route};
use crate::serve::{Mailing, Refusal, Shown, Standings, Undelivered};

/// How many messages a preview shows in full.
const SHOWN: usize = 200;

pub(super) fn routes() -> Vec<Route> {
    vec![
        Route::new(
            "POST ~/invitations",
            "Mails each person their link, once",
            invite,
        ),
        Route::new(
            "GET ~/draft/mail",
            "The mail that publishing the draft would cause",
            of_draft,
        ),
        Route::new("GET ~/outbox", "How mail and webhooks stand", outbox),
        Route::new(
            "POST ~/outbox/retry",
            "Tries all mail that is owed at once",
            retry,
        ),
        Route::new(
            "DELETE ~/outbox/refused",
            "Gives up the mail that was refused",
            give_up,
        ),
    ]
}

/// Who gets a message.
#[derive(Serialize, JsonSchema)]
struct Audience {
    recipients: Vec<Recipient>,
    /// Those who would get one if they had an address.
    without_address: Vec<String>,
    /// How many had been invited already.
    already: usize,
    /// In a preview, the first 200 messages.
    #[serde(skip_serializing_if = "Option::is_none")]
    messages: Option<Vec<Shown>>,
}

#[derive(Serialize, JsonSchema)]
struct Recipient {
    name: String,
    email: String,
}

impl Audience {
    fn of(mailing: Mailing, is_preview: bool) -> Json<Self> {
        let recipient = |(name, email): (&str, &str)| Recipient {
            name: name.into(),
            email: email.into(),
        };
        let shown = 0..mailing.recipients().len().min(SHOWN);
        Json(Self {
            recipients: mailing.recipients().map(recipient).collect(),
            messages: is_preview.then(|| shown.map(|it| mailing.show(it)).collect()),
            without_address: mailing.without_address,
            already: mailing.already,
        })
    }
}

#[derive(Serialize, JsonSchema)]
struct Outbox {
    #[serde(flatten)]
    standings: Standings,
    /// The mail that has been tried and not taken.
    undelivered: Vec<Undelivered>,
}

fn invite(call: &Call, Query(previewing): Query<Previewing>) -> Result<Json<Audience>, Refusal> {
    let event = call.event()?;
    let mailing = if previewing.is_on() {
        event.outbox.invitations(&call.address.link(""))
    } else {
        event.outbox.invite()
    };
    Ok(Audience::of(mailing?, previewing.is_on()))
}

fn of_draft(call: &Call, (): ()) -> Result<Json<Audience>, Refusal> {
    let mailing = call.event()?.outbox.mail_of_draft(&call.address.link(""))?;
    Ok(Audience::of(mailing, true))
}

fn outbox(call: &Call, (): ()) -> Result<Json<Outbox>, Refusal> {
    let event = call.event()?;
    Ok(Json(Outbox {
        undelivered: event.outbox.undelivered(),
        standings: event.outbox.standings(),
    }))
}

fn retry(call: &Call, (): ()) -> Result<Json<Outbox>, Refusal> {
    call.event()?.outbox.retry_mail();
    outbox(call, ())
}

fn give_up(call: &Call, (): ()) -> Result<Json<Outbox>, Refusal> {
    call.event()?.outbox.drop_refused_mail();
    outbox(call, ())
}
