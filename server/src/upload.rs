//! An import's upload, which goes into a file that has no name.

use axum::body::{Body, BodyDataStream, Bytes};
use domain::{Error, Result, limits, phrase};
use futures_util::StreamExt;
use service::transfer::import::too_large;
use tokio::{fs::File, io::AsyncWriteExt};

use crate::body::{self, CLIENT_TIME};

pub struct Upload {
    chunks: BodyDataStream,
    file: File,
    length: u64,
}

impl Upload {
    pub fn new(body: Body) -> Result<Self> {
        Ok(Self {
            chunks: body.into_data_stream(),
            file: File::from_std(tempfile::tempfile().map_err(no_room)?),
            length: 0,
        })
    }

    /// Reads the first line, which is not written to the file.
    pub async fn first_line(&mut self) -> Result<Vec<u8>> {
        let mut line: Vec<u8> = Vec::new();
        while !line.ends_with(b"\n")
            && let Some(chunk) = self.next().await?
        {
            let end = chunk.iter().position(|byte| *byte == b'\n').map_or(chunk.len(), |end| end + 1);
            line.extend_from_slice(&chunk[..end]);
            if line.len() > limits::REQUEST_BYTES {
                return Err(too_large());
            }
            self.keep(&chunk[end..]).await?;
        }
        Ok(line)
    }

    pub async fn rest(mut self) -> Result<std::fs::File> {
        while let Some(chunk) = self.next().await? {
            self.keep(&chunk).await?;
        }
        self.file.flush().await.map_err(no_room)?;
        Ok(self.file.into_std().await)
    }

    async fn next(&mut self) -> Result<Option<Bytes>> {
        let chunk = tokio::time::timeout(CLIENT_TIME, self.chunks.next()).await.map_err(|_| body::too_slow())?;
        chunk.transpose().map_err(|_| Error::invalid("file", phrase!(import.cut_short)))
    }

    async fn keep(&mut self, bytes: &[u8]) -> Result<()> {
        self.length += bytes.len() as u64;
        if self.length > limits::IMPORT_BYTES {
            return Err(too_large());
        }
        self.file.write_all(bytes).await.map_err(no_room)
    }
}

fn no_room(cause: std::io::Error) -> Error {
    tracing::warn!(%cause, "cannot keep an upload in the temporary folder");
    Error::Unavailable
}
