//! What the server does by itself. The service logs any failure, and the next round tries again.

use std::time::Duration;

use service::Service;

/// Never stopped in mid-write, and writes once more at the end.
pub async fn write_usage(service: Service, mut stopped: tokio::sync::oneshot::Receiver<()>) {
    let mut is_running = true;
    while is_running {
        is_running = tokio::time::timeout(Duration::from_secs(2), &mut stopped).await.is_err();
        let _ = service.flush_usage().await;
    }
}

pub async fn delete_expired(service: Service) {
    loop {
        let _ = service.delete_expired().await;
        tokio::time::sleep(Duration::from_secs(60 * 60)).await;
    }
}

/// It also finds what another node or a command erased, and what a stop left undone.
pub async fn remove_erased_text(service: Service) {
    loop {
        let seconds = if service.remove_erased_text().await.is_ok() { 5 } else { 60 };
        tokio::time::sleep(Duration::from_secs(seconds)).await;
    }
}

pub async fn tend_indexes(service: Service) {
    let _ = service.open_large_indexes().await;
    loop {
        tokio::time::sleep(Duration::from_secs(5 * 60)).await;
        service.close_idle_indexes();
    }
}
