//! The files inside the binary, precompressed and named by their content.

use app::{Assets, Bundle};
use axum::{
    Router,
    http::{HeaderMap, header},
    response::{IntoResponse, Response},
    routing::get,
};
use leptos::config::LeptosOptions;
use tower_http::services::ServeDir;

struct Embedded {
    name: &'static str,
    plain: &'static [u8],
    gzip: &'static [u8],
    brotli: &'static [u8],
}

include!(concat!(env!("OUT_DIR"), "/assets.rs"));

fn is_bundle_embedded() -> bool {
    FILES.iter().any(|file| file.name.ends_with(".wasm"))
}

/// Where cargo-leptos put the bundle, when it is what started us.
fn development_site() -> Option<String> {
    std::env::var("LEPTOS_SITE_ROOT").ok().filter(|_| !is_bundle_embedded())
}

pub fn has_bundle() -> bool {
    is_bundle_embedded() || development_site().is_some()
}

pub fn for_pages() -> Assets {
    let bundle_root = if is_bundle_embedded() { Some(ROOT) } else { development_site().map(|_| "") };
    let bundle = bundle_root.map(|root| Bundle { root, chunks: CHUNKS });
    Assets { root: ROOT, bundle, options: LeptosOptions::builder().output_name("promptshelf").build() }
}

pub fn routes() -> Router {
    let route = |router: Router, file: &'static Embedded| {
        router.route(&format!("{ROOT}/{}", file.name), get(async move |headers: HeaderMap| respond(file, &headers)))
    };
    let router = FILES.iter().fold(Router::new(), route);
    match development_site() {
        Some(site) => router.nest_service("/pkg", ServeDir::new(format!("{site}/pkg"))),
        None => router,
    }
}

fn respond(file: &Embedded, request: &HeaderMap) -> Response {
    let offered = request.get(header::ACCEPT_ENCODING).and_then(|value| value.to_str().ok()).unwrap_or_default();
    let accepts = |encoding: &str| {
        offered.split(',').any(|offer| {
            let (name, weight) = offer.split_once(';').unwrap_or((offer, ""));
            name.trim() == encoding && weight.trim().trim_start_matches("q=").parse() != Ok(0.0)
        })
    };
    let compressed = [("br", file.brotli), ("gzip", file.gzip)].into_iter().find(|(encoding, _)| accepts(encoding));
    let content_type = match file.name.rsplit('.').next() {
        Some("css") => "text/css; charset=utf-8",
        Some("js") => "text/javascript; charset=utf-8",
        Some("wasm") => "application/wasm",
        Some("svg") => "image/svg+xml",
        _ => "application/octet-stream",
    };
    let headers = [
        (header::CONTENT_TYPE, content_type),
        (header::CACHE_CONTROL, "public, max-age=31536000, immutable"),
        (header::VARY, "Accept-Encoding"),
    ];
    let encoding = compressed.map(|(encoding, _)| [(header::CONTENT_ENCODING, encoding)]);
    (headers, encoding, compressed.map_or(file.plain, |(_, bytes)| bytes)).into_response()
}
