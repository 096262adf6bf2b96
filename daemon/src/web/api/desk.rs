//! The routes for the desk's edits, and the preview handling that other routes share.

use convene_formats::desk::Alternative;
use convene_formats::{Report, write_csv};
use jiff::Timestamp;
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::payload::{Csv, File, Json, Query, is_on};
use super::route::{Call, Route};
use crate::serve::{Digest, Entry, Proposal, Refusal, Request, Seen, Summary};

/// How many lists of options are worked out at once. Each takes a core for a moment.
const OPTIONS: usize = 4;

pub(super) fn routes() -> Vec<Route> {
    vec![
        Route::new("GET ~/edits", "The desk's edits, oldest first", list),
        Route::new("GET ~/edits.csv", "The same as a sheet", sheet),
        Route::new("POST ~/edits", "Makes an edit", edit),
        Route::new("DELETE ~/edits/{number}", "Undoes an edit", undo),
        Route::new(
            "GET ~/meetings/{meeting}/options",
            "The best other times for a meeting",
            options,
        )
        .at_once(OPTIONS),
    ]
}

#[derive(Deserialize, JsonSchema)]
pub(super) struct Previewing {
    /// Answer with what would happen, and store nothing.
    preview: Option<String>,
}

impl Previewing {
    pub(super) fn is_on(&self) -> bool {
        is_on(self.preview.as_deref())
    }
}

/// The query of a route that has a preview.
pub(super) type Trial = (Query<Previewing>, Query<Seen>);

#[derive(Serialize, JsonSchema)]
#[serde(untagged)]
#[schemars(rename = "{T}OrPreview")]
pub(super) enum Outcome<T> {
    Done(T),
    /// The result that it would give. Send `revision` and `digest` along to get just that.
    Preview {
        #[serde(flatten)]
        result: Box<Report>,
        revision: u64,
        digest: Digest,
    },
}

/// Previews or applies a proposal. `done` gets the summary, and the number of the edit or version.
pub(super) fn propose<T>(
    call: &Call,
    (Query(previewing), Query(seen)): Trial,
    proposal: Proposal,
    done: impl FnOnce(Summary, u32) -> T,
) -> Result<Json<Outcome<T>>, Refusal> {
    let event = call.event()?;
    if !previewing.is_on() {
        let number = event.planner.apply(proposal, seen)?;
        return Ok(Json(Outcome::Done(done(
            event.summary(),
            number.unwrap_or_default(),
        ))));
    }
    let preview = call.daemon.preview(&event, proposal)?;
    Ok(Json(Outcome::Preview {
        result: Box::new(Report::clone(&preview.draft.report)),
        revision: preview.revision(),
        digest: preview.draft.digest().clone(),
    }))
}

/// The summary, with the number of the edit that was made or undone.
#[derive(Serialize, JsonSchema)]
struct Edited {
    #[serde(flatten)]
    summary: Summary,
    number: u32,
}

/// An edit that is in force.
#[derive(Serialize, JsonSchema)]
struct Edit {
    number: u32,
    #[schemars(with = "String")]
    at: Timestamp,
    /// What was asked for.
    #[serde(flatten)]
    #[schemars(with = "serde_json::Map<String, serde_json::Value>")]
    request: Request,
    /// The same in words.
    description: String,
    /// Why it has no effect, if it has none.
    lapsed: Option<String>,
}

fn list(call: &Call, (): ()) -> Result<Json<Vec<Edit>>, Refusal> {
    let snapshot = call.event()?.snapshot();
    let lapses = snapshot.draft.as_ref().map(|it| it.lapses());
    let listed = |entry: &Entry| Edit {
        number: entry.number,
        at: entry.at,
        request: entry.request.clone(),
        description: entry.in_words(),
        lapsed: lapses.and_then(|it| it.get(&entry.number).cloned()),
    };
    Ok(Json(snapshot.edits.all().iter().map(listed).collect()))
}

fn sheet(call: &Call, (): ()) -> Result<File<Csv>, Refusal> {
    let header = ["number", "at", "description", "lapsed", "request"].map(String::from);
    let row = |it: Edit| {
        let request = serde_json::json!(it.request).to_string();
        [
            it.number.to_string(),
            it.at.to_string(),
            it.description,
            it.lapsed.unwrap_or_default(),
            request,
        ]
    };
    let (rows, mut file) = (list(call, ())?.0.into_iter().map(row), Vec::new());
    write_csv([header].into_iter().chain(rows), &mut file).map_err(Refusal::internal)?;
    Ok(File::new(file).named(&format!("{}-edits.csv", call.name())))
}

fn edit(
    call: &Call,
    (trial, Json(request)): (Trial, Json<Request>),
) -> Result<Json<Outcome<Edited>>, Refusal> {
    propose(call, trial, Proposal::Edit(request), |summary, number| {
        Edited { summary, number }
    })
}

fn undo(call: &Call, trial: Trial) -> Result<Json<Outcome<Edited>>, Refusal> {
    propose(
        call,
        trial,
        Proposal::Undo(call.number()),
        |summary, number| Edited { summary, number },
    )
}

fn options(call: &Call, (): ()) -> Result<Json<Vec<Alternative>>, Refusal> {
    call.daemon
        .alternatives(&call.event()?.snapshot(), call.name())
        .map(Json)
}
