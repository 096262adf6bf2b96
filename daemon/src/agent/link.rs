//! The client for one personal link, with the last answer of its daemon.

use std::collections::BTreeSet;
use std::str::FromStr;
use std::thread::sleep;
use std::time::{Duration, Instant};

use convene_formats::labels::number;
use serde_json::Value;
use tracing::info;
use ureq::http::{Response, StatusCode};
use url::Url;

use super::Trouble;
use super::protocol::{Statement, View};
use crate::remote;

const TIMEOUT: Duration = Duration::from_secs(20);

/// How long to wait for an event's repair before going on to later events. A daemon publishes a
/// repair within 3.5 s.
const REPAIR_PATIENCE: Duration = Duration::from_secs(10);

/// A personal link. It does not implement `Debug`, because its URL is a secret.
pub(crate) struct Link {
    url: Url,
    client: ureq::Agent,
    /// The last view received. It is kept while the daemon is unreachable, because the meetings in
    /// it still take place.
    view: Option<View>,
    tag: String,
    /// The status of the last answer, if there was one.
    status: Option<StatusCode>,
    throttled_until: Option<Instant>,
    trouble: Trouble,
}

impl FromStr for Link {
    type Err = ();

    fn from_str(text: &str) -> Result<Self, ()> {
        let mut url = Url::parse(text).map_err(drop)?;
        let (root, rest) = url.path().rsplit_once("/me/").ok_or(())?;
        let token = rest
            .split('/')
            .next()
            .filter(|it| !it.is_empty())
            .ok_or(())?;
        url = url
            .join(&format!("{root}/me/{token}/agent"))
            .map_err(drop)?;
        matches!(url.scheme(), "http" | "https")
            .then_some(())
            .ok_or(())?;
        Ok(Self {
            client: remote::client(&url, TIMEOUT, 0),
            url,
            view: None,
            tag: String::new(),
            status: None,
            throttled_until: None,
            trouble: Trouble::default(),
        })
    }
}

impl Link {
    pub(super) fn view(&self) -> Option<&View> {
        self.view.as_ref()
    }

    /// The view, if the daemon has just confirmed it.
    pub(super) fn fresh_view(&self) -> Option<&View> {
        let is_fresh = matches!(self.status, Some(StatusCode::OK | StatusCode::NOT_MODIFIED));
        self.view().filter(|_| is_fresh)
    }

    /// Whether the daemon has answered that the link is unknown or cannot be used by an agent.
    pub(super) fn is_gone(&self) -> bool {
        matches!(
            self.status,
            Some(StatusCode::NOT_FOUND | StatusCode::CONFLICT)
        )
    }

    /// How much longer the daemon has asked the agent to wait before it sends another change.
    pub(super) fn throttled_for(&self) -> Option<Duration> {
        self.throttled_until?.checked_duration_since(Instant::now())
    }

    pub(super) fn refresh(&mut self) {
        let request = self.client.get(self.url.as_str());
        let answer = request.header("if-none-match", &self.tag).call();
        self.take(answer);
    }

    /// Sends the `unavailable` slots unless the daemon already has them, and waits for the repair.
    /// Returns whether the daemon has them.
    pub(super) fn tell(&mut self, unavailable: BTreeSet<u32>) -> bool {
        let Some(view) = self
            .view
            .as_ref()
            .filter(|it| it.unavailable != unavailable)
        else {
            return true;
        };
        if self.throttled_for().is_some() {
            return false;
        }
        let (count, timeline) = (number(unavailable.len() as u64), view.timeline.clone());
        let body = serde_json::json!(Statement {
            timeline,
            unavailable
        })
        .to_string();
        let answer = self
            .client
            .put(self.url.as_str())
            .content_type("application/json")
            .send(body);
        self.take(answer);
        if self.fresh_view().is_none() {
            return false;
        }
        info!(
            "{} now knows how many of its slots you cannot make: {count}",
            self.name()
        );
        let began = Instant::now();
        while self.fresh_view().is_some_and(|it| it.repairing) && began.elapsed() < REPAIR_PATIENCE
        {
            sleep(Duration::from_millis(200));
            self.refresh();
        }
        true
    }

    fn take(&mut self, answer: Result<Response<ureq::Body>, ureq::Error>) {
        self.status = None;
        let read = answer.map_err(|why| format!("no answer: {}", remote::cause(&why)));
        let trouble = read.and_then(|it| self.read(it)).err();
        self.trouble.set(&self.name(), trouble);
    }

    fn read(&mut self, mut answer: Response<ureq::Body>) -> Result<(), String> {
        let status = answer.status();
        let body = answer
            .body_mut()
            .read_to_vec()
            .map_err(|why| remote::cause(&why))?;
        if status == StatusCode::OK {
            let view = serde_json::from_slice(&body);
            self.view = Some(view.map_err(|_| "it does not answer as convene does")?);
            let tag = answer.headers().get("etag").and_then(|it| it.to_str().ok());
            self.tag = tag.unwrap_or_default().into();
        }
        self.status = Some(status);
        match status {
            StatusCode::OK | StatusCode::NOT_MODIFIED => Ok(()),
            StatusCode::TOO_MANY_REQUESTS => {
                let wait = remote::retry_after(&answer).unwrap_or(Duration::from_mins(1));
                self.throttled_until = Some(Instant::now() + wait);
                Err(format!("it takes no more changes for {} s", wait.as_secs()))
            }
            _ => {
                let refusal: Value = serde_json::from_slice(&body).unwrap_or_default();
                Err(refusal["error"]
                    .as_str()
                    .map_or_else(|| format!("it answered {status}"), str::to_owned))
            }
        }
    }

    /// The link's name in the log.
    fn name(&self) -> String {
        self.view()
            .map_or(remote::host(&self.url), |it| &it.event)
            .into()
    }
}
