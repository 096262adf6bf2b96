//! Starts the daemon on a port of its own, and talks to it.

use std::fs::{self, File};
use std::io::{BufRead, BufReader};
use std::path::PathBuf;
use std::process::{Child, ChildStdout, Command, Stdio};
use std::thread::sleep;
use std::time::{Duration, Instant};

use serde_json::Value;
use ureq::http::{HeaderMap, Request};

use crate::binary::Folder;

/// Only a test that fails waits this long.
const PATIENCE: Duration = Duration::from_secs(40);

/// A daemon that watches `events` in a folder, and is killed when dropped.
pub(crate) struct Daemon {
    child: Child,
    log: PathBuf,
    pub(crate) address: String,
    out: BufReader<ChildStdout>,
}

pub(crate) struct Answer {
    pub(crate) status: u16,
    pub(crate) headers: HeaderMap,
    pub(crate) body: Vec<u8>,
}

impl Answer {
    pub(crate) fn text(&self) -> &str {
        str::from_utf8(&self.body).unwrap()
    }

    /// The JSON body of an answer that must have this status.
    #[track_caller]
    pub(crate) fn json(&self, status: u16) -> Value {
        assert_eq!(self.status, status, "{}", self.text());
        serde_json::from_slice(&self.body).unwrap()
    }

    #[track_caller]
    pub(crate) fn error(&self, status: u16) -> String {
        self.json(status)["error"].as_str().unwrap().into()
    }
}

/// Sends one request, or fails if the daemon does not answer in full.
pub(crate) fn send(
    address: &str,
    request_line: &str,
    headers: &[(&str, &str)],
    body: &str,
) -> Result<Answer, ureq::Error> {
    let (method, path) = request_line.split_once(' ').unwrap();
    let mut request = Request::builder()
        .method(method)
        .uri(format!("http://{address}{path}"));
    for &(name, value) in headers {
        request = request.header(name, value);
    }
    let config = ureq::Agent::config_builder()
        .http_status_as_error(false)
        .max_redirects(0)
        .timeout_global(Some(PATIENCE))
        .proxy(None);
    let agent = config.build().new_agent();
    let response = match body {
        "" => agent.run(request.body(())?),
        _ => agent.run(request.body(body)?),
    };
    let (head, mut body) = response?.into_parts();
    Ok(Answer {
        status: head.status.as_u16(),
        headers: head.headers,
        body: body.read_to_vec()?,
    })
}

/// Tries until `attempt` gives `Ok`. Its last `Err` is what a failing test shows.
#[track_caller]
pub(crate) fn eventually<T>(mut attempt: impl FnMut() -> Result<T, String>) -> T {
    let began = Instant::now();
    loop {
        match attempt() {
            Ok(value) => return value,
            Err(last) => assert!(began.elapsed() < PATIENCE, "it never happened: {last}"),
        }
        sleep(Duration::from_millis(10));
    }
}

impl Daemon {
    pub(crate) fn start(folder: &Folder) -> Self {
        Self::with(folder, "")
    }

    /// Starts it with further options, each after a space.
    pub(crate) fn with(folder: &Folder, options: &str) -> Self {
        fs::create_dir_all(folder.path("events")).unwrap();
        let arguments = format!("run events --listen 127.0.0.1:0 --threads 2{options}");
        Self::from_command(folder, folder.command(&arguments))
    }

    pub(crate) fn from_command(folder: &Folder, mut command: Command) -> Self {
        let log = folder.path("log");
        command.stdout(Stdio::piped());
        let mut child = command.stderr(File::create(&log).unwrap()).spawn().unwrap();
        let mut daemon = Self {
            out: BufReader::new(child.stdout.take().unwrap()),
            child,
            log,
            address: String::new(),
        };
        daemon.address = daemon.next_address();
        daemon
    }

    /// The address on the next line of its output.
    pub(crate) fn next_address(&mut self) -> String {
        let mut line = String::new();
        self.out.read_line(&mut line).unwrap();
        let Some((_, address)) = line.trim().split_once("http://") else {
            panic!("it did not start: {}", self.log());
        };
        address.into()
    }

    pub(crate) fn pid(&self) -> u32 {
        self.child.id()
    }

    pub(crate) fn signal(&self, name: &str) {
        let kill = format!("kill -{name} {}", self.pid());
        Command::new("sh").args(["-c", &kill]).status().unwrap();
    }

    pub(crate) fn log(&self) -> String {
        fs::read_to_string(&self.log).unwrap()
    }

    /// Sends SIGTERM, which must end it with status 0.
    pub(crate) fn terminate(mut self) {
        self.signal("TERM");
        let status = eventually(|| self.child.try_wait().unwrap().ok_or("it runs on".into()));
        assert!(status.success(), "{status}");
    }

    pub(crate) fn request(&self, line: &str, headers: &[(&str, &str)], body: &str) -> Answer {
        send(&self.address, line, headers, body).unwrap()
    }

    /// A request below the event `forum`, such as `POST /publish`.
    pub(crate) fn call(&self, line: &str, body: &str) -> Answer {
        self.request(&line.replacen(' ', " /api/events/forum", 1), &[], body)
    }

    /// What the event `forum` has at `path`.
    #[track_caller]
    pub(crate) fn get(&self, path: &str) -> Value {
        self.call(&format!("GET {path}"), "").json(200)
    }

    #[track_caller]
    pub(crate) fn post(&self, path: &str) -> Value {
        self.call(&format!("POST {path}"), "").json(200)
    }

    /// Waits until the summary of the event `id` is as `wanted`.
    #[track_caller]
    pub(crate) fn wait_for(&self, id: &str, wanted: impl Fn(&Value) -> bool) -> Value {
        eventually(|| {
            let answer = self.request(&format!("GET /api/events/{id}"), &[], "");
            let summary = serde_json::from_slice(&answer.body).unwrap();
            let seen = || format!("{}\n{}", answer.text(), self.log());
            wanted(&summary).then_some(summary).ok_or_else(seen)
        })
    }

    /// Waits until `forum` has settled at exactly this revision, counted from the daemon's start.
    /// Each start goes on from the next thousand.
    #[track_caller]
    pub(crate) fn settled(&self, revision: u64) -> Value {
        self.wait_for("forum", |it| {
            it["state"] == "settled"
                && it["revision"].as_u64().map(|it| it % 1000) == Some(revision)
        })
    }

    /// Waits until `forum` is invalid, and gives the error.
    #[track_caller]
    pub(crate) fn invalid(&self) -> String {
        let summary = self.wait_for("forum", |it| it["state"] == "invalid");
        summary["error"].as_str().unwrap().into()
    }

    /// The value of a series, written with its labels as a scrape has it.
    pub(crate) fn metric(&self, series: &str) -> Option<f64> {
        let scrape = self.request("GET /metrics", &[], "");
        let mut lines = scrape.text().lines();
        lines.find_map(|line| line.strip_prefix(series)?.strip_prefix(' ')?.parse().ok())
    }
}

impl Drop for Daemon {
    fn drop(&mut self) {
        let _ = self.child.kill();
        let _ = self.child.wait();
    }
}
