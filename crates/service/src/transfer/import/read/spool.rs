//! Temporary files, for what an import cannot hold in memory.

use std::{
    io::{self, Read, Seek, SeekFrom, Write},
    sync::{Arc, Mutex, MutexGuard, PoisonError},
};

use domain::{Error, Result};
use serde::{Deserialize, Serialize, de::DeserializeOwned};
use tempfile::SpooledTempFile;

use crate::base::internal;

/// In memory while small, then in a file with no name.
pub fn spool() -> SpooledTempFile {
    SpooledTempFile::new(4 * 1024 * 1024)
}

pub fn no_room(cause: io::Error) -> Error {
    tracing::warn!(%cause, "cannot keep an import's records in the temporary folder");
    Error::Unavailable
}

/// Values that wait in a [`spool`], to be read back in any order. Its clones share the file.
#[derive(Clone, Debug)]
pub struct Store(Arc<Mutex<SpooledTempFile>>);

/// Where a value is in its [`Store`].
#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub struct Stored {
    start: u64,
    pub bytes: usize,
}

impl Default for Store {
    fn default() -> Self {
        Self(Arc::new(Mutex::new(spool())))
    }
}

impl Store {
    pub fn put(&self, value: &impl Serialize) -> Result<Stored> {
        let json = serde_json::to_vec(value).map_err(internal)?;
        let mut file = self.file();
        let start = file.seek(SeekFrom::End(0)).map_err(no_room)?;
        file.write_all(&json).map(|()| Stored { start, bytes: json.len() }).map_err(no_room)
    }

    pub fn get<T: DeserializeOwned>(&self, Stored { start, bytes }: Stored) -> Result<T> {
        let mut json = vec![0; bytes];
        let mut file = self.file();
        file.seek(SeekFrom::Start(start)).and_then(|_| file.read_exact(&mut json)).map_err(no_room)?;
        // Its depth was checked when it was first read.
        let mut reader = serde_json::Deserializer::from_slice(&json);
        reader.disable_recursion_limit();
        T::deserialize(&mut reader).map_err(internal)
    }

    fn file(&self) -> MutexGuard<'_, SpooledTempFile> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}
