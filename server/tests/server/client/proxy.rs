//! Stands between `shelf` and the server, notes what passes, and can change it.

use std::sync::{Arc, Mutex};

use axum::{Router, body::Body, extract::Request, response::Response};

pub struct Exchange {
    /// Its path and query.
    pub target: String,
    pub token: String,
    pub sent: Vec<u8>,
    pub status: u16,
    pub answer: String,
}

pub struct Proxy {
    pub url: String,
    exchanges: Arc<Mutex<Vec<Exchange>>>,
}

impl Proxy {
    pub async fn to(server: &str) -> Self {
        Self::changing(server, |_| ()).await
    }

    /// The status 0 breaks the connection half-way through the answer, and 307 leads to the address in `answer`.
    pub async fn changing(server: &str, change: impl Fn(&mut Exchange) + Clone + Send + Sync + 'static) -> Self {
        let listener = tokio::net::TcpListener::bind("127.0.0.1:0").await.unwrap();
        let proxy = Self { url: format!("http://{}", listener.local_addr().unwrap()), exchanges: Arc::default() };
        let (server, exchanges) = (crate::harness::Client::of(server), proxy.exchanges.clone());
        let pass_on = async move |request: Request| {
            let (head, body) = request.into_parts();
            let token = head.headers.get("authorization").map_or("", |value| value.to_str().unwrap()).to_owned();
            let target = head.uri.path_and_query().unwrap().to_string();
            let sent = axum::body::to_bytes(body, usize::MAX).await.unwrap().to_vec();
            let reply = server.with("authorization", &token).send(head.method.as_str(), &target, sent.clone()).await;
            let mut exchange = Exchange { target, token, sent, status: reply.status, answer: reply.text };
            change(&mut exchange);
            let response = Response::builder();
            let response = match exchange.status {
                307 => response.status(307).header("location", &exchange.answer).body(Body::empty()),
                0 => response.body(Body::from_stream(futures_util::stream::iter([Ok("{"), Err("cut")]))),
                status => response.status(status).body(exchange.answer.clone().into()),
            };
            exchanges.lock().unwrap().push(exchange);
            response.unwrap()
        };
        let router = Router::new().fallback(move |request: Request| {
            let pass_on = pass_on.clone();
            async move { pass_on(request).await }
        });
        tokio::spawn(async { axum::serve(listener, router).await });
        proxy
    }

    /// Since it was last asked.
    pub fn exchanges(&self) -> Vec<Exchange> {
        std::mem::take(&mut self.exchanges.lock().unwrap())
    }
}
