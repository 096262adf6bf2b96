//! `run`: starting the daemon, and stopping it.

use std::io::{self, Write};
use std::net::{SocketAddr, ToSocketAddrs};
use std::num::NonZero;
use std::path::{self, Path, PathBuf};
use std::process::ExitCode;
use std::sync::Arc;
use std::{fs, thread};

use clap::Args;
use clap::builder::FalseyValueParser;
use convene_formats::Moment;
use jiff::tz::TimeZone;
use tokio::net::TcpListener;
use tokio::runtime::Runtime;
use tracing::{info, warn};

use super::channels::ChannelArgs;
use super::logging::LogArgs;
use crate::failure::Failure;
use crate::serve::{Clock, Daemon, Engine, Senders, Store, Supervisor, spare_address_space};
use crate::web::{self, Address, DEFAULT_ADDRESS, Token, Web};

/// Two threads suffice for network I/O, because handlers and searches have threads of their own.
const NETWORK_THREADS: usize = 2;

/// How many requests are worked on at once. Others wait their turn.
const HANDLER_THREADS: usize = 128;

#[derive(Args, Debug)]
pub(crate) struct RunArgs {
    /// The directories that hold the events [default: configs if there is one, or else this one]
    #[arg(value_name = "DIR", env = "CONVENE_DIR")]
    directories: Vec<PathBuf>,
    /// Where to keep versions, drafts and availability
    #[arg(
        long,
        env = "CONVENE_STATE",
        value_name = "DIR",
        default_value = ".convene"
    )]
    state: PathBuf,
    /// The address to serve on. Any but loopback needs --token-file
    #[arg(long, env = "CONVENE_LISTEN", value_name = "ADDR", default_value = DEFAULT_ADDRESS)]
    listen: String,
    /// A second address, which serves only attendees' pages and needs no token
    #[arg(long, env = "CONVENE_ATTENDEE_LISTEN", value_name = "ADDR")]
    attendee_listen: Option<String>,
    /// How many cores the searches share [default: all]
    #[arg(long, env = "CONVENE_THREADS", value_name = "N", value_parser = crate::threads::parser())]
    threads: Option<usize>,
    /// A file that holds the token which requests must present
    #[arg(long, env = "CONVENE_TOKEN_FILE", value_name = "FILE")]
    token_file: Option<PathBuf>,
    /// The address in attendees' links, such as `https://meet.example.org` [default: the one asked]
    #[arg(long, env = "CONVENE_PUBLIC_URL", value_name = "URL")]
    public_url: Option<Address>,
    /// Let the organiser's page replace an event's files, and start events in the first DIR
    #[arg(long, env = "CONVENE_UPLOADS", value_parser = FalseyValueParser::new())]
    uploads: bool,
    /// Find edits by polling alone, without the system's file notifications
    #[arg(long, env = "CONVENE_POLL", value_parser = FalseyValueParser::new())]
    poll: bool,
    /// Start the clock at this time, to rehearse the day, such as 2030-03-12T10:05+01:00.
    /// Without an offset it is on the machine's clock, not the event's
    #[arg(long, env = "CONVENE_NOW", value_name = "TIME")]
    now: Option<Moment>,
    #[command(flatten)]
    log: LogArgs,
    #[command(flatten)]
    channels: ChannelArgs,
}

impl RunArgs {
    fn token(&self, address: SocketAddr) -> Result<Option<Token>, Failure> {
        match &self.token_file {
            Some(file) => Token::read(file).map(Some).map_err(Failure::usage),
            None if address.ip().is_loopback() => Ok(None),
            None => Err(Failure::usage(format_args!(
                "other machines can reach {address}, so listening there needs --token-file"
            ))),
        }
    }

    /// The directories to watch. Symbolic links are not resolved, because a deployment may swap
    /// one.
    fn roots(&self) -> Result<Vec<PathBuf>, Failure> {
        let mut named = self.directories.clone();
        if named.is_empty() {
            let has_configs = Path::new("configs").is_dir();
            named.push(if has_configs { "configs" } else { "." }.into());
        }
        let (mut roots, mut seen) = (Vec::new(), Vec::new());
        for directory in &named {
            let unusable = |why| {
                Failure::usage(format_args!(
                    "cannot watch {}: {why}. Name a directory of events, or see `convene --help` \
                     for the commands",
                    directory.display()
                ))
            };
            fs::read_dir(directory).map_err(unusable)?;
            let real = directory.canonicalize().map_err(unusable)?;
            if !seen.contains(&real) {
                seen.push(real);
                roots.push(path::absolute(directory).map_err(unusable)?);
            }
        }
        Ok(roots)
    }

    fn engine(&self) -> Engine {
        let all = || thread::available_parallelism().map_or(1, NonZero::get);
        Engine::new(self.threads.unwrap_or_else(all))
    }

    fn clock(&self) -> Clock {
        let time = self.now.map(|now| now.instant(&TimeZone::system()));
        time.map_or_else(Clock::default, Clock::set_to)
    }
}

/// Runs the daemon until it is told to stop.
pub(crate) fn run(args: &RunArgs) -> Result<ExitCode, Failure> {
    let address = resolve("--listen", &args.listen)?;
    let for_attendees = args.attendee_listen.as_deref();
    let for_attendees = for_attendees.map(|text| resolve("--attendee-listen", text));
    let for_attendees = for_attendees.transpose()?;
    let (token, roots) = (args.token(address)?, args.roots()?);
    spare_address_space();
    let runtime = tokio::runtime::Builder::new_multi_thread()
        .worker_threads(NETWORK_THREADS)
        .max_blocking_threads(HANDLER_THREADS)
        .enable_all()
        .build()
        .map_err(Failure::other)?;
    let stop = runtime
        .block_on(async { stop_signal() })
        .map_err(Failure::other)?;
    let store = Store::open(&args.state).map_err(Failure::other)?;
    let (listener, address) = listen(&runtime, "--listen", address)?;
    let for_attendees = for_attendees.map(|it| listen(&runtime, "--attendee-listen", it));
    let for_attendees = for_attendees.transpose()?;

    let reached_at = for_attendees.as_ref().map_or(address, |it| it.1);
    let links = (args.public_url.as_ref())
        .map_or_else(|| format!("http://{reached_at}/me/"), |it| it.link(""));
    let channels = args.channels.channels(links, args.now.is_some())?;
    if args.public_url.is_none() && channels.mail().is_ok_and(|it| !it.server.is_local) {
        return Err(Failure::usage(
            "mail holds personal links, so --smtp needs --public-url: the address at which attendees reach the daemon",
        ));
    }

    args.log.install();
    if channels.is_rehearsal && (channels.mail.is_some() || channels.webhook.is_some()) {
        info!("this is a rehearsal with --now, so no mail and no webhook is sent");
    }
    let watched: Vec<_> = roots
        .iter()
        .map(|root| root.display().to_string())
        .collect();
    let watched = watched.join(", ");
    info!(%address, state = %store.root().display(), "watching {watched}");
    let daemon = Daemon::new(store, args.engine(), args.clock());
    let mut daemon = daemon.map_err(Failure::other)?;
    daemon.uploads = roots.first().filter(|_| args.uploads).cloned();
    daemon.channels = Arc::new(channels);
    let daemon = Arc::new(daemon);
    let supervision = Supervisor::start(daemon.clone(), roots, !args.poll);
    let supervision = supervision.map_err(Failure::other)?;
    let senders = Senders::start(&daemon).map_err(Failure::other)?;
    if daemon.events().is_empty() {
        warn!(
            "there are no events in {watched} yet. `convene init b2b` there makes one, and it is \
             picked up at once; `convene init --help` lists the other kinds"
        );
    }
    let _ = writeln!(io::stdout(), "convene is listening on http://{address}");

    let web = Web::new(&daemon, token, args.public_url.clone());
    let mut listeners = vec![(listener, web.for_everyone())];
    if let Some((listener, address)) = for_attendees {
        let _ = writeln!(io::stdout(), "attendees are served on http://{address}");
        listeners.push((listener, web.for_attendees()));
    }
    runtime.block_on(web::serve(listeners, stop));
    senders.stop();
    supervision.stop();
    runtime.shutdown_background();
    info!("stopped");
    Ok(ExitCode::SUCCESS)
}

/// The address that `text`, the value of `option`, names.
fn resolve(option: &str, text: &str) -> Result<SocketAddr, Failure> {
    // Prefer IPv4, because every client can reach `localhost` by it.
    let found = text.to_socket_addrs().ok();
    let found = found.and_then(|all| all.min_by_key(SocketAddr::is_ipv6));
    found.ok_or_else(|| {
        Failure::usage(format_args!(
            "{option} needs an address and a port, such as {DEFAULT_ADDRESS}, not `{text}`"
        ))
    })
}

/// Listens on `address`. It also returns the bound address, because port 0 picks a free port.
fn listen(
    runtime: &Runtime,
    option: &str,
    address: SocketAddr,
) -> Result<(TcpListener, SocketAddr), Failure> {
    let listener = runtime
        .block_on(TcpListener::bind(address))
        .map_err(|why| {
            Failure::other(format_args!(
                "cannot listen on {address}: {why}. {option} names another"
            ))
        })?;
    let address = listener.local_addr().map_err(Failure::other)?;
    Ok((listener, address))
}

/// Installs the signal handlers, and returns a future that completes on SIGTERM or SIGINT.
#[cfg(unix)]
fn stop_signal() -> io::Result<impl Future<Output = ()>> {
    use tokio::signal::unix::{SignalKind, signal};
    // With SIGXFSZ caught, exceeding the file size limit fails one write and does not kill the
    // process.
    drop(signal(SignalKind::from_raw(libc::SIGXFSZ))?);
    // SIGHUP comes from a closing terminal or from log rotation, and neither should stop the
    // daemon.
    drop(signal(SignalKind::hangup())?);
    let mut terminate = signal(SignalKind::terminate())?;
    let mut interrupt = signal(SignalKind::interrupt())?;
    Ok(async move {
        tokio::select! {
            _ = terminate.recv() => {}
            _ = interrupt.recv() => {}
        }
    })
}

#[cfg(windows)]
fn stop_signal() -> io::Result<impl Future<Output = ()>> {
    let mut interrupt = tokio::signal::windows::ctrl_c()?;
    Ok(async move { interrupt.recv().await.unwrap_or_default() })
}
