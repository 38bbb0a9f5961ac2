//! Accepts connections, and gives up on clients that hold one without using it.

use std::{pin::pin, time::Duration};

use axum::{Router, extract::ConnectInfo};
use hyper::server::conn::http1;
use hyper_util::{
    rt::{TokioIo, TokioTimer},
    server::graceful::GracefulShutdown,
};
use tokio::net::{TcpListener, TcpStream};
use tower_service::Service;

use crate::body::CLIENT_TIME;
const SHUTDOWN_TIME: Duration = Duration::from_secs(30);

/// Serves until `stop`, then lets running requests finish.
pub async fn serve(listener: TcpListener, router: Router, stop: impl Future<Output = ()>) {
    let running = GracefulShutdown::new();
    let mut stop = pin!(stop);
    // This turns every handler into its final form now, and not on each request.
    let router: Router = router.with_state(());
    loop {
        let accepted = tokio::select! {
            accepted = listener.accept() => accepted,
            () = &mut stop => break,
        };
        let (stream, peer) = match accepted {
            Ok(accepted) => accepted,
            Err(cause) => {
                tracing::warn!(%cause, "cannot accept a connection");
                tokio::time::sleep(Duration::from_millis(100)).await;
                continue;
            }
        };
        tune(&stream);
        let router = router.clone();
        let answer = hyper::service::service_fn(move |mut request| {
            request.extensions_mut().insert(ConnectInfo(peer));
            router.clone().call(request)
        });
        let connection = http1::Builder::new()
            .timer(TokioTimer::new())
            .header_read_timeout(CLIENT_TIME)
            .serve_connection(TokioIo::new(stream), answer);
        tokio::spawn(running.watch(connection));
    }
    drop(listener);
    if tokio::time::timeout(SHUTDOWN_TIME, running.shutdown()).await.is_err() {
        tracing::warn!("stopping with requests still running");
    }
}

/// A socket that refuses an option works all the same.
fn tune(stream: &TcpStream) {
    let _ = stream.set_nodelay(true);
    #[cfg(target_os = "linux")]
    let _ = socket2::SockRef::from(stream).set_tcp_user_timeout(Some(CLIENT_TIME));
}
