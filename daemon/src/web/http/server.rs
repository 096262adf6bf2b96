//! Accepting connections. `warp::serve` sets no timeout and no limit, so its routes are served
//! through hyper directly.

use std::collections::VecDeque;
use std::pin::pin;
use std::sync::{Arc, Mutex, MutexGuard};
use std::time::Duration;

use hyper::server::conn::http1;
use hyper_util::rt::{TokioIo, TokioTimer};
use hyper_util::service::TowerToHyperService;
use tokio::io::{self, AsyncWriteExt};
use tokio::net::{TcpListener, TcpStream};
use tokio::sync::{OwnedSemaphorePermit, Semaphore, watch};
use tokio::task::JoinSet;
use tokio::time::{sleep, timeout};
use tracing::debug;

use super::Routes;
use crate::mutex::lock;

/// Half the usual limit on open files, so that clients cannot keep the store from writing.
const CONNECTIONS: u32 = 512;

/// How long a client has to send a request's head, and so how long a connection may sit idle.
const HEAD_TIMEOUT: Duration = Duration::from_secs(10);

const LARGEST_HEAD: usize = 64 << 10;

/// After this long a connection takes no more requests, and gets as long again to finish the last
/// one. This disconnects a client that reads slowly or not at all.
const LIFETIME: Duration = Duration::from_mins(1);

/// How long input is discarded before a socket is closed. Closing it with unread bytes would reset
/// it, and a client still sending a refused body would never see the response.
const LINGER: Duration = Duration::from_secs(2);

/// How long requests that are under way get when the daemon stops.
const LAST_REQUESTS: Duration = Duration::from_secs(1);

/// How long to wait for an evicted connection to close before the next one is evicted.
const EVICTION: Duration = Duration::from_millis(20);

/// Serves each listener's routes until `stop` is ready.
pub(crate) async fn serve(listeners: Vec<(TcpListener, Routes)>, stop: impl Future<Output = ()>) {
    let connections = Arc::new(Connections {
        permits: Arc::new(Semaphore::new(CONNECTIONS as usize)),
        open: Mutex::default(),
    });
    let mut accepting = JoinSet::new();
    for (listener, routes) in listeners {
        accepting.spawn(accept(listener, routes, connections.clone()));
    }
    stop.await;
    accepting.shutdown().await;
    connections.open().clear();
    let _ = timeout(LAST_REQUESTS, connections.permits.acquire_many(CONNECTIONS)).await;
}

/// Dropping the sender asks a connection to close, as soon as it has no request under way.
type Closing = watch::Receiver<()>;

struct Connections {
    permits: Arc<Semaphore>,
    /// The connections that have not been asked to close, oldest first.
    open: Mutex<VecDeque<watch::Sender<()>>>,
}

impl Connections {
    /// A permit for one more connection. If there is none, the oldest connections are closed.
    async fn admit(&self) -> (OwnedSemaphorePermit, Closing) {
        loop {
            if self.permits.available_permits() == 0 {
                self.close_oldest();
            }
            if let Ok(Ok(permit)) = timeout(EVICTION, self.permits.clone().acquire_owned()).await {
                let (close, closing) = watch::channel(());
                self.open().push_back(close);
                return (permit, closing);
            }
        }
    }

    fn close_oldest(&self) {
        self.open().pop_front();
    }

    fn open(&self) -> MutexGuard<'_, VecDeque<watch::Sender<()>>> {
        let mut open = lock(&self.open);
        open.retain(|close| !close.is_closed());
        open
    }
}

async fn accept(listener: TcpListener, routes: Routes, connections: Arc<Connections>) {
    loop {
        match listener.accept().await {
            Ok((stream, _)) => {
                let (permit, closing) = connections.admit().await;
                let serving = serve_connection(stream, routes.clone(), closing);
                tokio::spawn(async move {
                    serving.await;
                    drop(permit);
                });
            }
            Err(why) => {
                debug!("a connection could not be accepted: {why}");
                // The likely cause is that no file descriptor is left. Trying again at once would
                // spin.
                connections.close_oldest();
                sleep(EVICTION).await;
            }
        }
    }
}

async fn serve_connection(mut stream: TcpStream, routes: Routes, mut closing: Closing) {
    let _ = stream.set_nodelay(true);
    answer(&mut stream, routes, &mut closing).await;
    let _ = stream.shutdown().await;
    let mut sink = io::sink();
    tokio::select! {
        _ = io::copy(&mut stream, &mut sink) => {}
        _ = timeout(LINGER, closing.changed()) => {}
    }
}

async fn answer(stream: &mut TcpStream, routes: Routes, closing: &mut Closing) {
    let service = TowerToHyperService::new(warp::service(routes));
    let mut connection = pin!(
        http1::Builder::new()
            .timer(TokioTimer::new())
            .header_read_timeout(HEAD_TIMEOUT)
            .max_header_size(LARGEST_HEAD)
            // Simple clients shut down their sending side once they have sent the request.
            .half_close(true)
            .serve_connection(TokioIo::new(stream), service)
    );
    // A failed connection is the client's problem, so it is not logged.
    tokio::select! {
        // A request that has already arrived is taken before the connection closes.
        biased;
        _ = connection.as_mut() => return,
        _ = timeout(LIFETIME, closing.changed()) => {}
    }
    connection.as_mut().graceful_shutdown();
    let _ = timeout(LIFETIME, connection).await;
}
