//! Who is let in, and how much they may send.

use std::io::{Read, Write};
use std::net::TcpStream;
use std::time::Duration;

use super::events::{forum, save, save_as, serving};
use super::process::{Daemon, send};
use crate::binary::Folder;
use crate::pages::link;

const TOKEN: &str = "open+sesame";

fn guarded() -> (Folder, Daemon) {
    let folder = Folder::new();
    save(&folder, &forum(1));
    save_as(&folder, "token", &format!("{TOKEN}\r\n"));
    let daemon = Daemon::with(&folder, " --token-file token --log-level trace");
    (folder, daemon)
}

/// Opens a connection and sends these bytes and no more.
fn begin(daemon: &Daemon, bytes: &str) -> TcpStream {
    let mut stream = TcpStream::connect(&daemon.address).unwrap();
    stream
        .set_read_timeout(Some(Duration::from_secs(40)))
        .unwrap();
    stream.write_all(bytes.as_bytes()).unwrap();
    stream
}

fn status_line(stream: &mut TcpStream) -> String {
    let mut line = [0; 12];
    stream.read_exact(&mut line).unwrap();
    String::from_utf8_lossy(&line).into()
}

#[test]
fn on_loopback_a_foreign_host_or_origin_is_refused() {
    let (_folder, daemon) = serving(&forum(1));
    let publish = |header| {
        daemon
            .request("POST /api/events/forum/publish", &[header], "")
            .status
    };
    assert_eq!(publish(("host", "example.org")), 403);
    for origin in ["https://example.org", "http://127.0.0.1:1", "null"] {
        assert_eq!(publish(("origin", origin)), 403, "{origin}");
    }
    assert!(daemon.get("")["published"].is_null());
    let own = format!("http://{}", daemon.address);
    assert_eq!(publish(("origin", &own)), 200);
    assert_eq!(publish(("host", "localhost:8642")), 200);
}

#[test]
fn listening_beyond_loopback_needs_a_token_that_is_not_empty() {
    let folder = Folder::new();
    assert!(
        folder
            .run("run --listen 0.0.0.0:0", 2)
            .err
            .contains("--token-file")
    );
    save_as(&folder, "token", &"\n");
    let refusal = folder
        .run("run --listen 127.0.0.1:0 --token-file token", 2)
        .err;
    assert!(refusal.contains("token file"), "{refusal}");
}

#[test]
fn with_a_token_only_liveness_is_open_and_the_token_is_never_logged() {
    let (_folder, daemon) = guarded();
    assert_eq!(daemon.request("GET /healthz", &[], "").status, 200);
    for line in [
        "GET /",
        "GET /metrics",
        "GET /api/events",
        "POST /api/events/forum/replan",
        "GET /nothing",
    ] {
        assert_eq!(daemon.request(line, &[], "").status, 401, "{line}");
    }
    let list = |value: &str| {
        daemon
            .request("GET /api/events", &[("authorization", value)], "")
            .status
    };
    for wrong in [
        "Bearer",
        "Bearer open",
        "Bearer open+sesame2",
        "Basic open+sesame",
    ] {
        assert_eq!(list(wrong), 401, "{wrong}");
    }
    assert_eq!(list(&format!("Bearer {TOKEN}")), 200);
    assert!(!daemon.log().contains("sesame"));
}

#[test]
fn signing_in_gives_a_cookie_that_outlives_a_restart_and_works_from_our_pages_alone() {
    let (folder, daemon) = guarded();
    assert_eq!(
        daemon.request("POST /sign-in", &[], "token=open").status,
        401
    );
    let signed_in = daemon.request("POST /sign-in", &[], "token=open%2Bsesame");
    let set_cookie = signed_in.headers["set-cookie"].to_str().unwrap();
    assert!(set_cookie.contains("HttpOnly") && !set_cookie.contains("sesame"));
    let cookie = ("cookie", set_cookie.split(';').next().unwrap());

    drop(daemon);
    let daemon = Daemon::with(&folder, " --token-file token");
    assert_eq!(daemon.request("GET /api/events", &[cookie], "").status, 200);
    let foreign = [cookie, ("origin", "https://example.org")];
    assert_eq!(
        daemon
            .request("POST /api/events/forum/publish", &foreign, "")
            .status,
        403
    );
}

#[test]
fn a_cookie_that_was_signed_out_stays_dead_and_other_browsers_stay_signed_in() {
    let (folder, daemon) = guarded();
    let cookies = [(); 2].map(|()| {
        let signed_in = daemon.request("POST /sign-in", &[], "token=open%2Bsesame");
        let set_cookie = signed_in.headers["set-cookie"].to_str().unwrap();
        set_cookie.split(';').next().unwrap().to_owned()
    });
    let statuses = |daemon: &Daemon| {
        let list = |it: &String| daemon.request("GET /api/events", &[("cookie", it)], "");
        cookies.each_ref().map(|cookie| list(cookie).status)
    };
    let signed_out = daemon.request("POST /sign-out", &[("cookie", &cookies[0])], "");
    assert_eq!(signed_out.status, 303);
    assert_eq!(statuses(&daemon), [401, 200]);
    drop(daemon);
    let restarted = || Daemon::with(&folder, " --token-file token");
    assert_eq!(statuses(&restarted()), [401, 200]);
    save_as(&folder, "token", &"another");
    assert_eq!(statuses(&restarted()), [401, 401]);
}

#[test]
fn without_a_token_a_proxy_gets_only_the_attendees_routes() {
    let (_folder, daemon) = serving(&forum(1));
    let own = format!("GET {}", link(&daemon, "A1"));
    for name in ["x-forwarded-for", "forwarded", "x-real-ip"] {
        for host in ["localhost", "meet.example.org"] {
            let headers = [(name, "192.0.2.7"), ("host", host)];
            let status = |line| daemon.request(line, &headers, "").status;
            assert_eq!([&own, "GET /healthz"].map(status), [200; 2]);
            let organisers = ["GET /", "GET /metrics", "POST /api/events/forum/publish"];
            assert_eq!(organisers.map(status), [403; 3]);
        }
    }
    assert_eq!(daemon.log().matches("came through a proxy").count(), 1);
}

#[test]
fn the_attendees_address_serves_nothing_of_the_organisers() {
    let folder = Folder::new();
    save(&folder, &forum(1));
    let mut daemon = Daemon::with(&folder, " --attendee-listen 127.0.0.1:0");
    let address = daemon.next_address();
    daemon.settled(1);
    let host = [("host", "meet.example.org")];
    let status = |line: &str| send(&address, line, &host, "").unwrap().status;
    let own = format!("GET {}", link(&daemon, "A1"));
    let open = [&own, "GET /healthz", "GET /assets/1/style.css"];
    assert_eq!(open.map(status), [200; 3]);
    let closed = ["GET /", "GET /metrics", "GET /api/events", "POST /sign-in"];
    assert_eq!(closed.map(status), [404; 4]);
}

#[test]
fn idle_connections_make_room_for_a_new_one() {
    let (_folder, daemon) = serving(&forum(1));
    let request = "GET /healthz HTTP/1.1\r\nHost: localhost\r\n\r\n";
    let connect = |_| {
        let mut stream = begin(&daemon, request);
        assert_eq!(status_line(&mut stream), "HTTP/1.1 200");
        stream
    };
    let mut streams: Vec<_> = (0..520).map(connect).collect();
    streams[0].read_to_end(&mut Vec::new()).unwrap();
    // Had the last ones waited for a timeout, that would have closed this one as well.
    let mut kept = streams.swap_remove(20);
    let last = request.replace("\r\n\r\n", "\r\nConnection: close\r\n\r\n");
    kept.write_all(last.as_bytes()).unwrap();
    let mut answers = String::new();
    kept.read_to_string(&mut answers).unwrap();
    assert!(answers.contains("HTTP/1.1 200"), "{answers}");
}

#[test]
fn large_bodies_are_refused_and_slow_clients_are_dropped() {
    let (_folder, daemon) = serving(&forum(1));
    let head = "POST /api/events/forum/what-if HTTP/1.1\r\nHost: localhost\r\n";
    let mut slow_head = begin(&daemon, head);
    let mut slow_body = begin(&daemon, &format!("{head}Content-Length: 9\r\n\r\n{{"));

    let declared = format!("{head}Content-Length: 9000000\r\n\r\n");
    let chunk = " ".repeat(0x10_0001);
    let chunked = format!("{head}Transfer-Encoding: chunked\r\n\r\n100001\r\n{chunk}");
    for request in [declared, chunked] {
        assert_eq!(status_line(&mut begin(&daemon, &request)), "HTTP/1.1 413");
    }
    assert_eq!(status_line(&mut slow_body), "HTTP/1.1 408");
    slow_head.read_to_end(&mut Vec::new()).unwrap();
}

#[test]
fn unknown_things_get_a_plain_refusal() {
    let (_folder, daemon) = serving(&forum(1));
    for path in [
        "/api/nothing",
        "/api/events/..%2F..",
        "/api/events/forum/versions/x",
    ] {
        daemon.request(&format!("GET {path}"), &[], "").error(404);
    }
    for (line, allowed) in [
        ("GET /publish", "POST"),
        ("POST /people/Ana/availability", "GET, HEAD, PUT, DELETE"),
    ] {
        let answer = daemon.call(line, "");
        assert!(answer.error(405).ends_with(allowed));
        assert_eq!(answer.headers["allow"], allowed);
    }
    daemon.call("POST /publish?revision=soon", "").error(400);
}
