use anyhow::{Context, Result};
use service::Service;
use shelf::output;
use tokio::net::TcpListener;

use crate::{settings::Settings, web};

pub async fn run(mut settings: Settings, service: &Service) -> Result<()> {
    let listener = TcpListener::bind(settings.address).await;
    let listener = listener
        .with_context(|| format!("cannot listen on {}. Choose another address with --addr", settings.address))?;
    settings.address = listener.local_addr()?;
    if !web::has_bundle() {
        tracing::warn!("this build has no wasm, so copying and live search are off. Build it with scripts/run");
    }
    if service.bypasses_row_security().await? {
        tracing::warn!("the database role bypasses row security. Use an ordinary role that owns the database");
    }
    let stop = stop_signal()?;
    if let Some(token) = service.operator().setup_token().await? {
        output!("Set up this instance: {}{}?token={}", settings.origin(), app::paths::SETUP, token.expose())?;
    }
    output!("Listening on http://{}", settings.address)?;
    web::serve(listener, service.clone(), settings, stop).await
}

#[cfg(unix)]
fn stop_signal() -> Result<impl Future<Output = ()>> {
    use tokio::signal::unix::{SignalKind, signal};
    let mut interrupt = signal(SignalKind::interrupt())?;
    let mut terminate = signal(SignalKind::terminate())?;
    Ok(async move {
        tokio::select! {
            _ = interrupt.recv() => {}
            _ = terminate.recv() => {}
        }
    })
}

#[cfg(not(unix))]
fn stop_signal() -> Result<impl Future<Output = ()>> {
    Ok(async { drop(tokio::signal::ctrl_c().await) })
}
