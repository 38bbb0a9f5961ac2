//! The file that a backup or an export is written to.

use std::{fs::File, io::Read, path::Path};

use anyhow::{Context, Result, ensure};
use tempfile::NamedTempFile;

pub enum Content {
    Nothing,
    Database,
    Backup,
    Other,
}

/// It must run before the database is opened, since closing any handle of a file drops the process's locks on it.
pub fn content(path: &Path) -> Content {
    let mut start: Vec<u8> = Vec::new();
    if path.is_file() {
        // A file that cannot be read is reported when it is written.
        let _ = File::open(path).and_then(|file| file.take(16).read_to_end(&mut start));
    }
    let is_journal = ["-wal", "-shm"].iter().any(|ending| path.to_string_lossy().ends_with(ending));
    match start.as_slice() {
        start if is_journal || start.starts_with(b"SQLite format") => Content::Database,
        [0x1f, 0x8b, ..] => Content::Backup,
        [] => Content::Nothing,
        _ => Content::Other,
    }
}

/// A file that only its owner can read, and that can take the place of `path` in one step.
pub fn beside(path: &Path) -> Result<NamedTempFile> {
    let folder = path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."));
    ensure!(folder.is_dir(), "there is no folder {}. Make it first", folder.display());
    NamedTempFile::new_in(folder).with_context(|| format!("cannot write in {}", folder.display()))
}
