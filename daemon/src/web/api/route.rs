//! A route of the API. Its handler's types define its input and output, so that routing, parsing
//! and the `OpenAPI` document cannot disagree.

use std::future::ready;
use std::sync::Arc;

use schemars::SchemaGenerator;
use serde_json::{Value, json};
use tokio::sync::Semaphore;
use warp::Filter;
use warp::filters::BoxedFilter;
use warp::filters::path::Peek;
use warp::http::{HeaderMap, Method};

use super::payload::{Input, Output};
use crate::serve::{Daemon, EventHandle, Refusal};
use crate::web::address::Address;
use crate::web::http::request::{self, Segment};
use crate::web::http::response::{Answer, blocking};
use crate::web::http::{Routes, method};

/// One request to the API.
pub(super) struct Call {
    pub(super) daemon: Arc<Daemon>,
    /// The address that personal links begin with.
    pub(super) address: Address,
    pub(super) headers: HeaderMap,
    pub(super) query: String,
    pub(super) body: Vec<u8>,
    /// The decoded value of each placeholder in the route's path.
    values: Vec<String>,
}

impl Call {
    /// The event that the path's first placeholder names.
    pub(super) fn event(&self) -> Result<Arc<EventHandle>, Refusal> {
        self.daemon.event(self.values.first().map_or("", |it| it))
    }

    /// The value of the path's last placeholder.
    pub(super) fn name(&self) -> &str {
        self.values.last().map_or("", |it| it)
    }

    /// The value of the last placeholder, for a route in which that is `{number}`.
    pub(super) fn number(&self) -> u32 {
        self.name().parse().unwrap_or_default()
    }
}

pub(super) struct Route {
    pub(super) method: Method,
    /// Such as `/api/events/{id}/versions/{number}`.
    pub(super) path: String,
    about: &'static str,
    has_body: bool,
    /// How many requests are worked on at once. Others wait their turn.
    at_once: usize,
    handler: Arc<dyn Fn(&Call) -> Answer + Send + Sync>,
    describe: fn(&mut Value, &mut SchemaGenerator),
}

impl Route {
    /// `line` is a method and a path, in which `~` is short for `/api/events/{id}`.
    pub(super) fn new<I: Input + 'static, O: Output + 'static>(
        line: &str,
        about: &'static str,
        handler: fn(&Call, I) -> Result<O, Refusal>,
    ) -> Self {
        let (method, path) = line.split_once(' ').expect("a method and a path");
        Self {
            method: method.parse().expect("a method of HTTP"),
            path: path.replace('~', "/api/events/{id}"),
            about,
            has_body: I::HAS_BODY,
            at_once: Semaphore::MAX_PERMITS,
            handler: Arc::new(move |call| Ok(handler(call, I::read(call)?)?.respond())),
            describe: |operation, schemas| {
                I::describe(operation, schemas);
                O::describe(&mut operation["responses"], schemas);
            },
        }
    }

    pub(super) fn at_once(self, at_once: usize) -> Self {
        Self { at_once, ..self }
    }

    /// The route's `OpenAPI` operation object, without the parts that all routes share.
    pub(super) fn operation(&self, schemas: &mut SchemaGenerator) -> Value {
        let parameter = |name: &str| {
            let schema = match name {
                "number" => json!({"type": "integer", "minimum": 1, "maximum": u32::MAX}),
                _ => json!({"type": "string", "minLength": 1}),
            };
            json!({"name": name, "in": "path", "required": true, "schema": schema})
        };
        let placeholders = self.path.split('/').filter_map(placeholder);
        let parameters: Value = placeholders.map(parameter).collect();
        let mut operation = json!({"summary": self.about, "parameters": parameters});
        (self.describe)(&mut operation, schemas);
        operation
    }

    pub(super) fn filter(self, daemon: &Arc<Daemon>, public: Option<&Address>) -> Routes {
        let path = self.path;
        let find =
            move |rest: Peek| ready(values(&path, &rest).ok_or_else(warp::reject::not_found));
        let method: BoxedFilter<()> = match self.method {
            Method::POST => method::post().boxed(),
            Method::PUT => method::put().boxed(),
            Method::DELETE => method::delete().boxed(),
            _ => method::get().boxed(),
        };
        let body = if self.has_body {
            request::body()
        } else {
            warp::any().map(Vec::new).boxed()
        };
        let (daemon, handler) = (daemon.clone(), self.handler);
        let turns = Arc::new(Semaphore::new(self.at_once));
        let answer = move |values, address, headers, query, body| {
            let (daemon, handler) = (daemon.clone(), handler.clone());
            let turn = turns.clone().acquire_owned();
            async move {
                let (turn, call) = (
                    turn.await,
                    Call {
                        daemon,
                        address,
                        headers,
                        query,
                        body,
                        values,
                    },
                );
                blocking(move || {
                    // The handler keeps running if its client disconnects, so it must hold the
                    // permit itself.
                    let _turn = turn;
                    handler(&call)
                })
                .await
            }
        };
        let route = warp::path::peek().and_then(find).and(method);
        let route = route
            .and(Address::of_request(public))
            .and(warp::header::headers_cloned());
        let route = route.and(request::query()).and(body);
        route.then(answer).boxed()
    }
}

fn placeholder(segment: &str) -> Option<&str> {
    segment.strip_prefix('{')?.strip_suffix('}')
}

/// The value of each placeholder of `pattern`, if `path` matches it.
fn values(pattern: &str, path: &Peek) -> Option<Vec<String>> {
    let (mut sent, mut values) = (path.segments(), Vec::new());
    for wanted in pattern.split('/').skip(1) {
        let sent = sent.next()?;
        match placeholder(wanted) {
            Some("number") if sent.parse::<u32>().is_err() => return None,
            Some(_) => values.push(sent.parse::<Segment>().ok()?.0),
            None if sent == wanted => {}
            None => return None,
        }
    }
    sent.next().is_none().then_some(values)
}
