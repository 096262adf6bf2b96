//! The style sheet, scripts and icon, compiled into the binary.

use std::sync::LazyLock;

use warp::http::header::CACHE_CONTROL;
use warp::{Filter, Reply, path};

use crate::serve::Digest;
use crate::web::http::Routes;
use crate::web::http::method::get;
use crate::web::http::response::typed;

const SCRIPT: &str = "text/javascript; charset=utf-8";

const STYLE: &str = concat!(
    include_str!("assets/theme.css"),
    include_str!("assets/controls.css"),
    include_str!("assets/event.css"),
    include_str!("assets/timetable.css"),
    include_str!("assets/agenda.css"),
    include_str!("assets/personal.css"),
    include_str!("assets/desk.css"),
    include_str!("assets/print.css"),
);

const PROGRAMME_STYLE: &str = concat!(
    include_str!("assets/theme.css"),
    include_str!("assets/controls.css"),
    include_str!("assets/programme.css"),
);

/// Each asset's name, media type and text.
const ASSETS: [(&str, &str, &str); 13] = [
    ("programme.css", "text/css; charset=utf-8", PROGRAMME_STYLE),
    ("programme.js", SCRIPT, include_str!("assets/programme.js")),
    ("style.css", "text/css; charset=utf-8", STYLE),
    ("icon.svg", "image/svg+xml", include_str!("assets/icon.svg")),
    ("main.js", SCRIPT, include_str!("assets/main.js")),
    ("live.js", SCRIPT, include_str!("assets/live.js")),
    ("actions.js", SCRIPT, include_str!("assets/actions.js")),
    ("move.js", SCRIPT, include_str!("assets/move.js")),
    ("uploads.js", SCRIPT, include_str!("assets/uploads.js")),
    ("paint.js", SCRIPT, include_str!("assets/paint.js")),
    ("keys.js", SCRIPT, include_str!("assets/keys.js")),
    ("save.js", SCRIPT, include_str!("assets/save.js")),
    ("clock.js", SCRIPT, include_str!("assets/clock.js")),
];

/// An asset's URL. It contains a hash of all assets, so browsers may cache it for ever.
pub(super) fn url(root: &str, name: &str) -> String {
    static EDITION: LazyLock<Digest> = LazyLock::new(|| Digest::of(ASSETS.map(|asset| asset.2)));
    format!("{root}/assets/{}/{name}", &EDITION.as_str()[..8])
}

/// The routes below `/assets`.
pub(in crate::web) fn routes() -> Routes {
    let serve = |_edition: String, name: String| async move {
        let asset = ASSETS.into_iter().find(|asset| asset.0 == name);
        let (_, media_type, text) = asset.ok_or_else(warp::reject::not_found)?;
        let lasting = "max-age=31536000, immutable";
        let response = warp::reply::with_header(typed(media_type, text), CACHE_CONTROL, lasting);
        Ok::<_, warp::Rejection>(response.into_response())
    };
    let route = path!(String / String).and(get());
    route.and_then(serve).boxed()
}
