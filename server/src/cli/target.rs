//! The file that a backup or an export is written to.

use std::{
    fs::File,
    io::{self, Read},
    path::Path,
};

use anyhow::{Context, Result, ensure};
use service::transfer::backup::is_backup;
use tempfile::NamedTempFile;

pub enum Content {
    Nothing,
    Database,
    Backup,
    /// Another program's gzip file, or a file that cannot be read. It may be somebody's backup.
    Unknown,
    Other,
}

/// It must run before the database is opened, since closing any handle of a file drops the process's locks on it.
pub fn content(path: &Path) -> Content {
    if ["-wal", "-shm"].iter().any(|ending| path.to_string_lossy().ends_with(ending)) {
        return Content::Database;
    }
    if path.is_file() {
        return look_into(path).unwrap_or(Content::Unknown);
    }
    // A rename would also replace a device, a pipe or a link that leads nowhere.
    if path.symlink_metadata().is_ok() { Content::Other } else { Content::Nothing }
}

fn look_into(path: &Path) -> io::Result<Content> {
    let mut file = File::open(path)?;
    let mut start = Vec::<u8>::new();
    file.by_ref().take(16).read_to_end(&mut start)?;
    Ok(match start.as_slice() {
        [] => Content::Nothing,
        start if start.starts_with(b"SQLite format") => Content::Database,
        start if is_backup(start.chain(file)) => Content::Backup,
        [0x1f, 0x8b, ..] => Content::Unknown,
        _ => Content::Other,
    })
}

/// A file that only its owner can read, and that can take the place of `path` in one step.
pub fn beside(path: &Path) -> Result<NamedTempFile> {
    let folder = path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."));
    ensure!(folder.is_dir(), "there is no folder {}. Make it first", folder.display());
    NamedTempFile::new_in(folder).with_context(|| format!("cannot write in {}", folder.display()))
}
