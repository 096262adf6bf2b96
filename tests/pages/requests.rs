//! Requests in the daemon: on the pages, in a what-if, in the metrics and at the desk.

use serde_json::{Value, json};

use super::{between, link, page};
use crate::binary::assert_has;
use crate::daemon::events::{forum, serving, with};

/// Acme can see two of the three who ask.
fn fair() -> Value {
    let wish = |(from, rank)| json!({"from": from, "to": "Acme", "rank": rank});
    let people = json!([{"name": "Acme", "max_meetings": 2}, "Ana", "Ben", {"name": "Cy", "min_meetings": 1, "weights": {"shortfall": 1}}]);
    let event = with(with(forum(0), "people", people), "meetings", Value::Null);
    with(
        event,
        "requests",
        [("Ana", 1), ("Ben", 1), ("Cy", 3)].map(wish).to_vec(),
    )
}

#[test]
fn the_organiser_sees_who_got_what_and_what_a_declined_request_would_take() {
    let (_folder, daemon) = serving(&fair());
    let text = page(&daemon, "/events/forum/requests");
    assert_has(
        &text,
        &["2 of 3 requests are granted, and 100% of first choices"],
    );
    assert_has(
        between(&text, "Wishes granted", "</dl>"),
        &["1st choice", "2 of 2", "3rd choice", "0 of 1"],
    );
    assert_has(
        between(&text, "Under their minimum", "</dl>"),
        &["Cy", "0 of 1"],
    );
    assert_has(
        &page(&daemon, "/events/forum/meeting?id=Acme%20%2B%20Cy"),
        &["Cy asked", "Book here"],
    );
}

#[test]
fn a_what_if_and_the_metrics_cover_requests() {
    let (_folder, daemon) = serving(&fair());
    let answer = json!({"requests": [{"from": "Acme", "to": "Cy", "rank": 1}]}).to_string();
    let granted = &daemon.call("POST /what-if", &answer).json(200)["granted"];
    assert_eq!(*granted, json!({"count": 2, "value": 28}));
    let metric = |name| daemon.metric(&format!("convene_{name}{{event=\"forum\"}}"));
    let values = ["declined_requests", "granted_value", "people_under_minimum"].map(metric);
    assert_eq!(values, [1.0, 20.0, 1.0].map(Some));
}

#[test]
fn an_attendee_sees_their_own_wishes_alone() {
    let (_folder, daemon) = serving(&fair());
    daemon.post("/publish");
    let own = page(&daemon, &link(&daemon, "Cy"));
    assert_has(
        &own,
        &[
            "What you asked for",
            "Declined",
            "Acme already has 2 meetings",
        ],
    );
    let other = page(&daemon, &link(&daemon, "Acme"));
    assert!(
        !other.contains("Cy") && !other.contains("choice"),
        "{other}"
    );
}

#[test]
fn a_member_sees_the_wishes_of_their_own_team() {
    let people = json!([{"name": "Ana", "team": "Acme"}, {"name": "Ben", "team": "Borealis"}, {"name": "Cy", "withdrawn": true}]);
    let wishes = ["Borealis", "Cy"].map(|to| json!({"from": "Acme", "to": to}));
    let event = with(with(fair(), "people", people), "requests", wishes.to_vec());
    let (_folder, daemon) = serving(&event);
    daemon.post("/publish");
    assert_has(
        &page(&daemon, &link(&daemon, "Ana")),
        &[
            "Ben (Borealis)",
            "What Acme asked for",
            "Granted",
            "Cy is no longer taking part.",
        ],
    );
    let other = page(&daemon, &link(&daemon, "Ben"));
    assert!(!other.contains("asked for"), "{other}");
}
