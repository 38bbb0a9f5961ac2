//! Prometheus metrics. They have a listener of their own, so that they are never public by accident.

use std::{sync::Arc, time::Duration};

use axum::{
    Router,
    http::{Method, StatusCode, header},
    routing::get,
};
use prometheus_client::{
    metrics::{
        counter::Counter,
        family::Family,
        histogram::{Histogram, exponential_buckets},
    },
    registry::Registry,
};

type Labels = Vec<(&'static str, String)>;

pub struct Metrics {
    registry: Registry,
    requests: Family<Labels, Counter>,
    durations: Family<Labels, Histogram>,
}

impl Default for Metrics {
    fn default() -> Self {
        let requests = Family::default();
        let durations =
            Family::<Labels, Histogram>::new_with_constructor(|| Histogram::new(exponential_buckets(0.000_25, 4.0, 9)));
        let mut registry = Registry::with_prefix("promptshelf");
        registry.register("http_requests", "Requests answered", requests.clone());
        registry.register("http_request_duration_seconds", "Time until an answer's head", durations.clone());
        Self { registry, requests, durations }
    }
}

impl Metrics {
    pub fn record(&self, method: &Method, route: &str, status: StatusCode, time: Duration) {
        // Anyone can invent methods, and each would be a series of its own.
        let is_known = [Method::GET, Method::POST, Method::PUT, Method::PATCH, Method::DELETE].contains(method);
        let mut labels: Labels =
            vec![("method", if is_known { method.as_str() } else { "other" }.to_owned()), ("route", route.to_owned())];
        self.durations.get_or_create(&labels).observe(time.as_secs_f64());
        labels.push(("status", status.as_str().to_owned()));
        self.requests.get_or_create(&labels).inc();
    }

    pub fn routes(self: Arc<Self>) -> Router {
        let report = async move || {
            let mut text = String::new();
            // Writing to a string cannot fail.
            let _ = prometheus_client::encoding::text::encode(&mut text, &self.registry);
            ([(header::CONTENT_TYPE, "application/openmetrics-text; version=1.0.0; charset=utf-8")], text)
        };
        Router::new().route("/metrics", get(report))
    }
}
