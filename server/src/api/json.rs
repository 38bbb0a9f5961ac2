//! Writes answers as JSON. Escapes can make that six times as long as its texts, so a long one waits in a temporary
//! file, and a list is written as it is read.

use std::io::{self, BufWriter, Seek, Write};

use axum::{
    body::{Body, Bytes},
    http::header,
    response::{IntoResponse, Response},
};
use domain::{Error, Result};
use futures_util::{Stream, StreamExt, TryStreamExt, stream};
use serde::Serialize;
use sha2::{Digest, Sha256};
use tempfile::{SpooledData, SpooledTempFile};
use tokio::io::AsyncReadExt;

use super::ApiError;

const IN_MEMORY_BYTES: usize = 4 * 1024 * 1024;
/// A list is sent in pieces of about this size.
const PIECE_BYTES: u64 = 2 * 1024 * 1024;
const CHUNK_BYTES: usize = 256 * 1024;

pub struct Json<T>(pub T);

impl<T: Serialize> IntoResponse for Json<T> {
    fn into_response(self) -> Response {
        Written::of(&self.0).and_then(Written::respond).unwrap_or_else(|error| ApiError(error).into_response())
    }
}

pub struct Written(BufWriter<SpooledTempFile>);

impl Written {
    fn new() -> Self {
        Self(BufWriter::new(SpooledTempFile::new(IN_MEMORY_BYTES)))
    }

    pub fn of(value: &impl Serialize) -> Result<Self> {
        let mut written = Self::new();
        written.value(value).map(|()| written)
    }

    fn text(&mut self, text: &str) -> Result<()> {
        self.0.write_all(text.as_bytes()).map_err(no_room)
    }

    fn value(&mut self, value: &impl Serialize) -> Result<()> {
        serde_json::to_writer(&mut self.0, value).map_err(|cause| no_room(cause.into()))
    }

    fn bytes(&mut self) -> Result<u64> {
        self.0.stream_position().map_err(no_room)
    }

    /// In hexadecimal.
    pub fn sha256(&mut self) -> Result<String> {
        let mut hasher = Sha256::new();
        self.0.rewind().and_then(|()| io::copy(self.0.get_mut(), &mut hasher)).map_err(no_room)?;
        Ok(format!("{:x}", hasher.finalize()))
    }

    pub fn respond(self) -> Result<Response> {
        self.into_body().map(respond)
    }

    fn into_body(mut self) -> Result<Body> {
        self.0.rewind().map_err(no_room)?;
        let file = match self.0.into_parts().0.into_inner() {
            SpooledData::InMemory(bytes) => return Ok(bytes.into_inner().into()),
            SpooledData::OnDisk(file) => tokio::fs::File::from_std(file),
        };
        Ok(Body::from_stream(
            stream::try_unfold(file, async |mut file| {
                let mut chunk: Vec<u8> = Vec::with_capacity(CHUNK_BYTES);
                let length = file.read_buf(&mut chunk).await?;
                Ok::<_, io::Error>((length > 0).then(|| (Bytes::from(chunk), file)))
            })
            .fuse(),
        ))
    }
}

/// An object whose first key is `data`, a list of `rows`, and whose others are those of `rest`. Also gives the number
/// of rows, if they all fit into the first piece. After that an error breaks the connection, so a part is never taken
/// for the whole.
pub async fn list<T: Serialize + 'static>(
    rows: impl Stream<Item = Result<T>> + Send + 'static,
    rest: &impl Serialize,
) -> Result<(Response, Option<usize>)> {
    let rest = serde_json::to_string(rest).map_err(|_| Error::Internal)?;
    let mut list = List { rows: rows.boxed(), count: 0, closing: Some(rest.replacen('{', "],", 1)) };
    let first = list.next_piece().await?;
    if list.closing.is_none() {
        return Ok((respond(first), Some(list.count)));
    }
    let later = stream::try_unfold(list, async |mut list| match list.closing {
        Some(_) => list.next_piece().await.map(|piece| Some((piece, list))),
        None => Ok(None),
    });
    let pieces = stream::iter([Ok(first)]).chain(later).map_err(axum::Error::new);
    Ok((respond(Body::from_stream(pieces.map_ok(Body::into_data_stream).try_flatten().fuse())), None))
}

struct List<T> {
    rows: stream::BoxStream<'static, Result<T>>,
    count: usize,
    /// Absent once it has been written.
    closing: Option<String>,
}

impl<T: Serialize> List<T> {
    async fn next_piece(&mut self) -> Result<Body> {
        let mut piece = Written::new();
        piece.text(if self.count == 0 { r#"{"data":["# } else { "" })?;
        while piece.bytes()? < PIECE_BYTES {
            let Some(row) = self.rows.try_next().await? else {
                piece.text(&self.closing.take().unwrap_or_default())?;
                break;
            };
            piece.text(if self.count == 0 { "" } else { "," })?;
            piece.value(&row)?;
            self.count += 1;
        }
        piece.into_body()
    }
}

fn respond(body: Body) -> Response {
    ([(header::CONTENT_TYPE, "application/json")], body).into_response()
}

fn no_room(cause: io::Error) -> Error {
    tracing::warn!(%cause, "cannot keep a long answer in the temporary folder");
    Error::Unavailable
}
