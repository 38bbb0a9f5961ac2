//! Answers that a browser saves and does not show.

use axum::{
    body::Body,
    http::{HeaderName, header},
    response::{IntoResponse, Response},
};
use domain::Error;
use service::transfer::Download;

pub fn headers(content_type: &str, name: &str) -> [(HeaderName, String); 2] {
    let plain: String =
        name.chars().map(|c| if c.is_ascii_alphanumeric() || ".-".contains(c) { c } else { '_' }).collect();
    headers_with_fallback(content_type, name, &plain)
}

/// Clients that know RFC 6266 take `name`, and the rest `plain`, which must be safe between quotes.
pub fn headers_with_fallback(content_type: &str, name: &str, plain: &str) -> [(HeaderName, String); 2] {
    let encoded = domain::link::escape(name);
    let disposition = format!("attachment; filename=\"{plain}\"; filename*=UTF-8''{encoded}");
    [(header::CONTENT_TYPE, content_type.to_owned()), (header::CONTENT_DISPOSITION, disposition)]
}

/// `slug` names the file. An error breaks the connection, so a part is never taken for the whole.
pub fn zip(slug: &str, download: Download) -> Response {
    let pieces = futures_util::stream::try_unfold(download, async |mut download| {
        Ok::<_, Error>(download.next_bytes().await?.map(|bytes| (bytes, download)))
    });
    let disposition = format!("attachment; filename=\"{slug}.zip\"");
    let headers = [(header::CONTENT_TYPE, "application/zip"), (header::CONTENT_DISPOSITION, &disposition)];
    (headers, Body::from_stream(futures_util::StreamExt::fuse(pieces))).into_response()
}
