//! The organiser's pages.

use serde_json::{Value, json};

use super::{between, browse, form, link, mark, page};
use crate::binary::{Folder, assert_has};
use crate::daemon::events::{FILE, forum, publishing, save, save_as, serving, with};
use crate::daemon::process::Daemon;

const PAGES: [&str; 12] = [
    "",
    "?view=places",
    "?view=list",
    "?view=pairs",
    "/changes",
    "/unplaced",
    "/people",
    "/versions",
    "/version?number=1",
    "/edits",
    "/add",
    "/print",
];

/// Ana meets at 09:00, 10:00 and 11:30, and so has two idle periods.
fn gappy() -> Value {
    let meeting = |(other, slot)| json!({"people": ["Ana", other], "slot": slot});
    let meetings = [("Ben", 1), ("Cy", 3), ("Di", 6)].map(meeting);
    let event = with(forum(0), "people", json!(["Ana", "Ben", "Cy", "Di"]));
    with(event, "meetings", meetings.to_vec())
}

#[test]
fn the_standing_counts_what_the_timetable_marks_whatever_its_weight() {
    let (_folder, daemon) = serving(&with(gappy(), "weights", json!({"idle_period": 7})));
    assert_has(
        &page(&daemon, "/"),
        &["Forum", "Optimal: 2 idle periods", "Not published"],
    );
    let text = page(&daemon, "/events/forum");
    assert_eq!(text.matches("cell idle").count(), 2);
    assert_has(
        between(&text, "Cost by term", "</dl>"),
        &["Idle periods", ">14<"],
    );
}

#[test]
fn an_impossible_event_says_why() {
    let mut event = gappy();
    event["meetings"][1]["slot"] = 1.into();
    let (_folder, daemon) = serving(&event);
    let (draft, text) = (
        daemon.get("/draft"),
        page(&daemon, "/events/forum/unplaced"),
    );
    assert_has(
        &text,
        &["No complete schedule exists: 1 meeting is unplaced"],
    );
    for said in [&draft["unplaced"][0]["reason"], &draft["why"][0]] {
        assert_has(&text, &[&said.as_str().unwrap()[1..]]);
    }
}

#[test]
fn a_load_error_has_its_file_and_line_with_or_without_a_draft() {
    let (folder, daemon) = serving(&forum(1));
    for (file, id) in [(FILE, "forum"), ("events/new.yaml", "new")] {
        save_as(&folder, file, &"name: Forum\nslotz: 3\n");
        daemon.wait_for(id, |it| it["state"] == "invalid");
        let text = page(&daemon, &format!("/events/{id}"));
        assert_has(&text, &[&format!("{id}.yaml, line 2")]);
        assert_eq!(text.contains("<table"), id == "forum");
    }
}

#[test]
fn markup_in_any_name_stays_text_on_every_page() {
    let odd = |name: &str| format!("<i x='\"'>{name}");
    let people = json!([odd("a"), odd("b"), "Cy"]);
    let meetings = json!({"people": people, "meetings": [{"people": people, "title": odd("t"), "id": odd("m")}]});
    let groups = json!({"people": people, "kind": "groups", "group_size": {"min": 2, "max": 3}});
    for mut event in [meetings, groups] {
        for key in ["slots", "search"] {
            event[key] = forum(0)[key].take();
        }
        let event = with(
            with(event, "name", odd("e")),
            "places",
            json!([{"name": odd("p")}]),
        );
        let (_folder, daemon) = serving(&with(event.clone(), "publish", "manual"));
        daemon.post("/publish");
        let own = link(&daemon, "Cy");
        mark(&daemon, &own, &[1, 2, 3, 4, 5, 6]);
        daemon
            .call("POST /edits", &json!({"add_person": odd("w")}).to_string())
            .json(200);
        let meeting = if event["kind"] == "groups" {
            "g1"
        } else {
            "%3Ci+x%3D%27%22%27%3Em"
        };
        let meeting = format!("/meeting?id={meeting}");
        let paths = PAGES.iter().copied().chain([
            "/person?name=Cy",
            "?q=%22%3E%3Ci%20x",
            &meeting,
            "/preview?do=undo&number=1",
            "/outcome?since=1&number=1",
        ]);
        for path in paths
            .map(|it| format!("/events/forum{it}"))
            .chain(["/".into(), own])
        {
            let text = page(&daemon, &path);
            assert!(
                text.contains("&lt;i x") && !text.contains("<i x"),
                "{path}: {text}"
            );
        }
    }
}

#[test]
fn a_long_list_comes_in_parts_and_can_be_searched() {
    let (_folder, daemon) = serving(&forum(60));
    let rows = |query| {
        page(&daemon, &format!("/events/forum?{query}"))
            .matches("scope=\"row\"")
            .count()
    };
    let queries = [
        "",
        "page=3",
        "page=99&across=99",
        "q=b6",
        "q=m60",
        "view=places&q=A60",
        "q=zz",
    ];
    assert_eq!(queries.map(rows), [50, 20, 20, 2, 2, 1, 0]);
}

#[test]
fn a_what_if_stores_nothing_until_it_is_applied() {
    let (_folder, daemon, slot) = publishing(&with(forum(2), "publish", "manual"));
    let path = "/events/forum/person?name=A1";
    let trial = mark(&daemon, path, &[slot]);
    assert_has(trial.text(), &["1 change affects 2 people", "m1: A1, B1"]);
    assert_eq!(daemon.get("/availability"), json!([]));

    browse(
        &daemon,
        &format!("POST {path}"),
        &(form(trial.text(), &[slot]) + "&apply"),
    );
    daemon.settled(2);
    assert_has(
        &page(&daemon, "/events/forum/changes"),
        &["1 change affects 2 people", "Draft waiting"],
    );
    assert_eq!(
        page(&daemon, "/events/forum")
            .matches("booked changed")
            .count(),
        2
    );
    let marked = page(&daemon, "/events/forum/people?view=marked");
    assert!(marked.contains("Cannot come: 2030-03-12") && !marked.contains(">B1<"));
}

#[test]
fn the_square_counts_new_and_earlier_company() {
    let (_folder, daemon) = serving(&json!({
        "kind": "groups",
        "search": {"patience": "200ms"},
        "slots": {"days": 1, "per_day": 1},
        "group_size": {"min": 2, "max": 2},
        "people": ["Ana", "Ben", {"name": "Cy", "unavailable": [1]}],
        "met": [["Ana", "Cy"]],
    }));
    let text = page(&daemon, "/events/forum?view=pairs");
    let row = |name| between(&text, &format!(">{name}</a>"), "</tr>");
    assert_has(row("Ana"), &["\"met\"", "\"earlier\"", "2 of 2"]);
    assert_has(row("Ben"), &["1 of 2"]);
    assert_has(&text, &["1 pair that never meets"]);
}

#[test]
fn a_page_is_sent_again_only_when_it_has_changed() {
    let (_folder, daemon) = serving(&forum(1));
    let paths = ["/".into(), "/events/forum".into(), link(&daemon, "A1")];
    let stamps = paths.map(|path| {
        (
            between(&page(&daemon, &path), "data-stamp=\"", "\"").to_owned(),
            path,
        )
    });
    let status = |(stamp, path): &(String, String)| {
        daemon
            .request(&format!("GET {path}"), &[("if-none-match", stamp)], "")
            .status
    };
    assert_eq!(stamps.each_ref().map(status), [304; 3]);
    daemon.post("/publish");
    assert_eq!(stamps.each_ref().map(status), [200; 3]);
}

#[test]
fn a_page_from_before_a_restart_is_not_taken_for_the_same() {
    let (folder, daemon) = serving(&forum(1));
    let own = format!("GET {}", link(&daemon, "A1"));
    let tag = daemon.request(&own, &[], "").headers["etag"].clone();
    let status = |daemon: &Daemon| {
        let headers = [("if-none-match", tag.to_str().unwrap())];
        daemon.request(&own, &headers, "").status
    };
    assert_eq!(status(&daemon), 304);
    drop(daemon);
    save(&folder, &with(forum(1), "name", "Renamed"));
    let daemon = Daemon::start(&folder);
    daemon.settled(1);
    assert_eq!(status(&daemon), 200);
}

#[test]
fn with_a_token_a_browser_is_asked_to_sign_in_and_gets_only_the_assets() {
    let folder = Folder::new();
    save(&folder, &forum(1));
    folder.write("token", "sesame");
    let daemon = Daemon::with(&folder, " --token-file token");
    let paths = PAGES.map(|it| format!("/events/forum{it}"));
    for path in paths
        .iter()
        .map(|it| &**it)
        .chain(["/", "/api/events/forum/links.csv"])
    {
        let answer = browse(&daemon, &format!("GET {path}"), "");
        assert_eq!(answer.status, 401);
        assert_has(answer.text(), &["action=\"/sign-in\""]);
        let policy = answer.headers["content-security-policy"].to_str().unwrap();
        assert!(policy.starts_with("default-src 'none'") && !policy.contains("unsafe"));
    }
    let sign_in = browse(&daemon, "GET /", "");
    assert_has(
        &page(
            &daemon,
            between(sign_in.text(), "stylesheet\" href=\"", "\""),
        ),
        &[":root"],
    );
    daemon.request("GET /", &[], "").error(401);
}
