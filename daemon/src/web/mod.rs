//! The web layer: the API and the pages. It reads snapshots and acts through handles, and nothing
//! in [`crate::serve`] depends on it.
//!
//! There are two trees of routes. The attendees' tree is open to anyone, because a personal link is
//! itself a secret and a programme is public. The organiser's tree holds everything else, behind
//! the rules in [`access`].

mod access;
mod address;
mod api;
mod http;
mod pages;
mod sessions;
mod token;

use std::sync::Arc;

use warp::Filter;
use warp::filters::path::FullPath;

use crate::serve::Daemon;
use access::Access;
pub(crate) use address::{Address, DEFAULT_ADDRESS};
use http::method::get;
use http::response::{explain, typed, with_safe_defaults};
pub(crate) use http::serve;
use http::{Routes, any_of};
use pages::{Reader, Site};
pub(crate) use token::Token;

/// Everything that the daemon serves.
pub(crate) struct Web {
    site: Arc<Site>,
    access: Arc<Access>,
    /// These routes are built once, so that both listeners share their cache.
    programme: Routes,
}

impl Web {
    pub(crate) fn new(daemon: &Arc<Daemon>, token: Option<Token>, public: Option<Address>) -> Self {
        let site = Arc::new(Site::new(daemon.clone(), public.clone(), token.is_some()));
        Self {
            access: Arc::new(Access::new(daemon, token, public)),
            programme: pages::programme_routes(&site),
            site,
        }
    }

    /// The routes of `--listen`: both trees.
    pub(crate) fn for_everyone(&self) -> Routes {
        let trees = any_of([self.attendees_tree(), self.organisers_tree()]);
        let routes = self.access.guard(Access::admit_host).and(trees);
        self.answered(Reader::Organiser, routes.boxed())
    }

    /// The routes of `--attendee-listen`.
    pub(crate) fn for_attendees(&self) -> Routes {
        self.answered(Reader::Attendee, self.attendees_tree())
    }

    fn attendees_tree(&self) -> Routes {
        // Each branch handles its own rejections, so an attendee never reaches the organiser's
        // sign-in.
        let branch = |name, routes: Routes| {
            let routes = self.access.guard(Access::admit_attendee).and(routes);
            let routes = self.answered(Reader::Attendee, routes.boxed());
            warp::path(name).and(routes).boxed()
        };
        let programme = self.answered(Reader::Attendee, self.programme.clone());
        let health = warp::path::end().and(get());
        self.mounted(any_of([
            branch("me", pages::attendee_routes(&self.site)),
            // Any site may show a programme, so a request's origin does not matter.
            warp::path("programme").and(programme).boxed(),
            branch("assets", pages::asset_routes()),
            branch(
                "healthz",
                health.map(|| typed("text/plain", "ok\n")).boxed(),
            ),
        ]))
    }

    fn organisers_tree(&self) -> Routes {
        let Site { daemon, public, .. } = &*self.site;
        let routes = self.mounted(any_of([
            api::routes(daemon, public.as_ref()),
            pages::organiser_routes(&self.site),
            self.access.sign_out_route(),
        ]));
        let signed_in = self.access.guard(Access::admit_organiser).and(routes);
        let sign_in = any_of([
            pages::sign_in_route(&self.site),
            self.access.sign_in_route(),
        ]);
        let sign_in = self.answered(Reader::Newcomer, sign_in);
        let sign_in = self.mounted(warp::path("sign-in").and(sign_in).boxed());
        any_of([sign_in, signed_in.boxed()])
    }

    /// Serves `routes` both with and without the path of `--public-url`, because a proxy may or may
    /// not strip that prefix.
    fn mounted(&self, routes: Routes) -> Routes {
        let segments = self.site.root().split('/').skip(1);
        let prefix = segments
            .map(|segment| warp::path(segment.to_owned()).boxed())
            .reduce(|prefix, segment| prefix.and(segment).boxed());
        match prefix {
            Some(prefix) => any_of([prefix.and(routes.clone()).boxed(), routes]),
            None => routes,
        }
    }

    /// Turns every rejection by `routes` into a response that is worded for `reader`.
    fn answered(&self, reader: Reader, routes: Routes) -> Routes {
        let site = self.site.clone();
        warp::header::headers_cloned()
            .and(warp::path::full())
            .and(http::request::query())
            .and(routes.recover(explain).unify())
            .map(move |request, path: FullPath, query: String, answer| {
                let joint = if query.is_empty() { "" } else { "?" };
                let asked = format!("{}{joint}{query}", path.as_str());
                site.explain_to_browsers(reader, &request, &asked, answer)
            })
            .map(with_safe_defaults)
            .boxed()
    }
}
