//! Events, their drafts and their versions.

use std::collections::VecDeque;

use convene_formats::Report;
use schemars::JsonSchema;
use serde::Serialize;

use super::desk::{Outcome, Trial, propose};
use super::payload::{Cached, File, Json, Metrics, Query};
use super::route::{Call, Route};
use crate::serve::{Point, Proposal, Refusal, Seen, Summary, Version, metrics};

type Result<T> = std::result::Result<T, Refusal>;

pub(super) fn routes() -> Vec<Route> {
    vec![
        Route::new("GET /metrics", "The metrics, for Prometheus", scrape),
        Route::new("GET /api/events", "Every event's summary", list),
        Route::new("GET ~", "The summary", summary),
        Route::new("GET ~/draft", "The best result so far", draft),
        Route::new("GET ~/published", "The published result", published),
        Route::new("GET ~/versions", "Every version, oldest first", versions),
        Route::new("GET ~/versions/{number}", "A version's result", version),
        Route::new("GET ~/history", "How the latest drafts stood", history),
        Route::new("POST ~/publish", "Publishes the draft", publish),
        Route::new(
            "POST ~/rollback/{number}",
            "Publishes a version again",
            rollback,
        ),
        Route::new(
            "POST ~/replan",
            "Starts a draft that may move anything",
            replan,
        ),
        Route::new("DELETE ~/replan", "Goes back to repairing", discard_replan),
    ]
}

/// The summary, with the version that this request made: a later one may be out already.
#[derive(Serialize, JsonSchema)]
struct Released {
    #[serde(flatten)]
    summary: Summary,
    version: u32,
}

fn scrape(call: &Call, (): ()) -> Result<File<Metrics>> {
    metrics::render(&call.daemon)
        .map(File::new)
        .map_err(Refusal::internal)
}

#[expect(clippy::unnecessary_wraps, reason = "every handler has this signature")]
fn list(call: &Call, (): ()) -> Result<Json<Vec<Summary>>> {
    Ok(Json(
        call.daemon.events().iter().map(|it| it.summary()).collect(),
    ))
}

fn summary(call: &Call, (): ()) -> Result<Json<Summary>> {
    Ok(Json(call.event()?.summary()))
}

fn draft(call: &Call, (): ()) -> Result<Cached<Report>> {
    Ok(call.event()?.snapshot().draft()?.json().into())
}

fn published(call: &Call, (): ()) -> Result<Cached<Report>> {
    Ok(call.event()?.snapshot().published()?.json().into())
}

fn versions(call: &Call, (): ()) -> Result<Json<Vec<Version>>> {
    Ok(Json(call.event()?.snapshot().versions.to_vec()))
}

fn version(call: &Call, (): ()) -> Result<Cached<Report>> {
    Ok(call.event()?.version(call.number())?.json().into())
}

fn history(call: &Call, (): ()) -> Result<Json<VecDeque<Point>>> {
    Ok(Json(VecDeque::clone(&call.event()?.snapshot().history)))
}

fn publish(call: &Call, Query(seen): Query<Seen>) -> Result<Json<Released>> {
    let event = call.event()?;
    let version = event.planner.publish(seen)?;
    Ok(Json(Released {
        summary: event.summary(),
        version,
    }))
}

fn rollback(call: &Call, trial: Trial) -> Result<Json<Outcome<Released>>> {
    let released = |summary, version| Released { summary, version };
    propose(call, trial, Proposal::Rollback(call.number()), released)
}

fn replan(call: &Call, (): ()) -> Result<Json<Summary>> {
    call.event()?.planner.replan()?;
    summary(call, ())
}

fn discard_replan(call: &Call, (): ()) -> Result<Json<Summary>> {
    call.event()?.planner.discard_replan()?;
    summary(call, ())
}
