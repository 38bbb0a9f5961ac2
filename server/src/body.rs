//! Reads a request's body, for pages, the API and MCP alike.

use std::time::Duration;

use app::visit::Visit;
use axum::body::{Body, BodyDataStream};
use domain::{Error, Result, limits, phrase};
use futures_util::StreamExt;

/// For a request's head, for each part of its body, for the next request, and for a client to take an answer.
pub const CLIENT_TIME: Duration = Duration::from_secs(30);

/// A request's whole body, up to the limits of size and time.
pub async fn read(body: Body) -> Result<Vec<u8>> {
    read_at_most(limits::REQUEST_BYTES, body).await
}

/// A page's form. Someone who is signed in may send a prompt's texts, which a form's encoding makes much longer.
pub async fn read_form(visit: &Visit, body: Body) -> Result<Vec<u8>> {
    read_at_most(if visit.user().is_ok() { limits::FORM_BYTES } else { limits::REQUEST_BYTES }, body).await
}

pub async fn read_at_most(most_bytes: usize, body: Body) -> Result<Vec<u8>> {
    tokio::time::timeout(CLIENT_TIME, collect(most_bytes, body)).await.map_err(|_| too_slow())?
}

/// One file of a skill. It may take longer than other requests, so only a pause ends it.
pub async fn read_file(body: Body) -> Result<Vec<u8>> {
    let mut chunks = body.into_data_stream();
    let mut bytes = Vec::new();
    while let Some(chunk) = tokio::time::timeout(CLIENT_TIME, chunks.next()).await.map_err(|_| too_slow())? {
        bytes.extend_from_slice(&chunk.map_err(|_| cut_short())?);
        if bytes.len() as u64 > limits::SKILL_FILE_BYTES {
            discard(chunks).await;
            return Err(Error::too_large("file", phrase!(skill.upload_too_large)));
        }
    }
    Ok(bytes)
}

fn cut_short() -> Error {
    Error::invalid("body", phrase!(errors.request_cut_short))
}

pub fn too_slow() -> Error {
    Error::invalid("body", phrase!(errors.request_too_slow))
}

async fn collect(most_bytes: usize, body: Body) -> Result<Vec<u8>> {
    let mut chunks = body.into_data_stream();
    let mut bytes = Vec::new();
    while let Some(chunk) = chunks.next().await {
        bytes.extend_from_slice(&chunk.map_err(|_| cut_short())?);
        if bytes.len() > most_bytes {
            discard(chunks).await;
            return Err(Error::too_large("body", phrase!(errors.request_too_large, most = most_bytes >> 20)));
        }
    }
    Ok(bytes)
}

/// Many clients read no answer until they have sent everything, and would see a broken connection in place of ours.
async fn discard(mut chunks: BodyDataStream) {
    let drain = async { while let Some(Ok(_)) = chunks.next().await {} };
    let _ = tokio::time::timeout(Duration::from_secs(1), drain).await;
}
