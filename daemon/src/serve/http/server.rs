//! Accepting connections. `warp::serve` sets no timeout and no limit, so its routes are served
//! through hyper directly.

use std::pin::pin;
use std::sync::Arc;
use std::time::Duration;

use hyper::server::conn::http1;
use hyper_util::rt::{TokioIo, TokioTimer};
use hyper_util::service::TowerToHyperService;
use tokio::io::{self, AsyncWriteExt};
use tokio::net::{TcpListener, TcpStream};
use tokio::sync::{Semaphore, watch};
use tokio::time::{sleep, timeout};
use tracing::debug;

use super::Routes;

/// Half the usual limit on open files, so that clients cannot keep the store from writing.
const CONNECTIONS: u32 = 512;

/// How long a client has to send a request's head, and so how long a connection may sit idle.
const HEAD_TIMEOUT: Duration = Duration::from_secs(10);

const LARGEST_HEAD: usize = 64 << 10;

/// After this long a connection takes no more requests, and has as long again to finish the last.
/// That is what ends a client who reads slowly or not at all.
const LIFETIME: Duration = Duration::from_mins(1);

/// Closing a socket with bytes unread resets it, and a client that is still sending a refused body
/// would never see why. So what it sends is thrown away for this long.
const LINGER: Duration = Duration::from_secs(2);

/// How long requests that are under way get when the daemon stops.
const LAST_REQUESTS: Duration = Duration::from_secs(1);

/// Serves until `stop` is ready.
pub(crate) async fn serve(listener: TcpListener, routes: Routes, stop: impl Future<Output = ()>) {
    let places = Arc::new(Semaphore::new(CONNECTIONS as usize));
    let (close, closing) = watch::channel(());
    let accept = async {
        while let Ok(place) = places.clone().acquire_owned().await {
            match listener.accept().await {
                Ok((stream, _)) => {
                    let conversation = converse(stream, routes.clone(), closing.clone());
                    tokio::spawn(async move {
                        conversation.await;
                        drop(place);
                    });
                }
                Err(why) => {
                    debug!("a connection could not be accepted: {why}");
                    // Out of file descriptors, trying again at once would spin.
                    sleep(Duration::from_millis(50)).await;
                }
            }
        }
    };
    tokio::select! {
        () = accept => {}
        () = stop => {}
    }
    drop((listener, close));
    let _ = timeout(LAST_REQUESTS, places.acquire_many(CONNECTIONS)).await;
}

async fn converse(mut stream: TcpStream, routes: Routes, mut closing: watch::Receiver<()>) {
    let _ = stream.set_nodelay(true);
    answer(&mut stream, routes, &mut closing).await;
    let _ = stream.shutdown().await;
    let mut sink = io::sink();
    tokio::select! {
        _ = io::copy(&mut stream, &mut sink) => {}
        _ = timeout(LINGER, closing.changed()) => {}
    }
}

async fn answer(stream: &mut TcpStream, routes: Routes, closing: &mut watch::Receiver<()>) {
    let service = TowerToHyperService::new(warp::service(routes));
    let mut connection = pin!(
        http1::Builder::new()
            .timer(TokioTimer::new())
            .header_read_timeout(HEAD_TIMEOUT)
            .max_header_size(LARGEST_HEAD)
            // Simple clients shut their side once they have sent the request.
            .half_close(true)
            .serve_connection(TokioIo::new(stream), service)
    );
    // A connection that fails is the client's affair, and not worth a line in the log.
    tokio::select! {
        _ = connection.as_mut() => return,
        _ = timeout(LIFETIME, closing.changed()) => {}
    }
    connection.as_mut().graceful_shutdown();
    let _ = timeout(LIFETIME, connection).await;
}
