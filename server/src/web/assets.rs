//! The files inside the binary, named by their content. They are kept only compressed.

use std::io::{self, Read};

use app::{Assets, Bundle};
use axum::{
    Router,
    body::Body,
    http::{HeaderMap, header},
    response::{IntoResponse, Response},
    routing::get,
};
use flate2::bufread::GzDecoder;
use futures_util::stream;
use leptos::config::LeptosOptions;
use mime_guess::mime;
use tower_http::services::ServeDir;

const PIECE_BYTES: u64 = 64 * 1024;

struct Embedded {
    name: &'static str,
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
    let media_type = mime_guess::from_path(file.name).first_or_octet_stream();
    let charset = if media_type.type_() == mime::TEXT { "; charset=utf-8" } else { "" };
    let content_type = format!("{media_type}{charset}");
    let headers = [
        (header::CONTENT_TYPE, content_type.as_str()),
        (header::CACHE_CONTROL, "public, max-age=31536000, immutable"),
        (header::VARY, "Accept-Encoding"),
    ];
    match compressed {
        Some((encoding, bytes)) => (headers, [(header::CONTENT_ENCODING, encoding)], bytes).into_response(),
        None => (headers, Body::from_stream(stream::iter(unzipped(file.gzip)))).into_response(),
    }
}

/// For the rare client that takes no compression. It goes in pieces, so that a request holds little memory.
fn unzipped(gzip: &'static [u8]) -> impl Iterator<Item = io::Result<Vec<u8>>> {
    let mut decoder = GzDecoder::new(gzip);
    std::iter::from_fn(move || {
        let mut piece: Vec<u8> = Vec::new();
        let read = decoder.by_ref().take(PIECE_BYTES).read_to_end(&mut piece);
        read.map(|bytes| (bytes > 0).then_some(piece)).transpose()
    })
}
