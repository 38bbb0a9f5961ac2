//! Reads and writes one part of a file at a time. The rest of a file of rules stays as it is.

use std::path::PathBuf;

use anyhow::{Context, Result, ensure};
use domain::editors::Editor;
use editors::files::{
    lock::{LockedFile, Part},
    sections_in, with_section,
};
use encoding_rs::UTF_8;

use crate::{disk, project::Root};

pub struct Folder(pub Root);

impl Folder {
    pub fn resolve(&self, path: &str) -> Result<PathBuf> {
        disk::resolve(&self.0.path, path)
    }

    /// Where the file goes that `editor` reads at `path` in a repository. A home folder may have no such place.
    pub fn place_for(&self, editor: &Editor, path: &str) -> Option<String> {
        if self.0.is_home { editor.path_at_home(path) } else { Some(path.to_owned()) }
    }

    /// Absent where there is none, and for any that cannot be read.
    pub fn text(&self, path: &str) -> Option<String> {
        Some(UTF_8.decode(&disk::read(&self.resolve(path).ok()?).ok()??).0.into_owned())
    }

    pub fn has(&self, path: &str) -> bool {
        self.resolve(path).is_ok_and(|path| path.exists())
    }

    pub fn read(&self, path: &str, part: Part) -> Result<Option<Vec<u8>>> {
        let Some(whole) = disk::read(&self.resolve(path)?)? else { return Ok(None) };
        if let Some(markers) = part.markers() {
            let (text, start, end) = (utf8(path, &whole)?, markers.start, markers.end);
            let has_none = !text.contains(start) && !text.contains(end);
            ensure!(
                has_none || markers.find(text).is_some(),
                "{path} has only one of {start} and {end}. Put the other back, or remove both"
            );
        }
        Ok(part.of(whole))
    }

    pub fn lacks_run_bit(&self, file: &LockedFile) -> bool {
        file.executable && self.resolve(&file.path).is_ok_and(|path| !disk::may_run(&path))
    }

    pub fn write(&self, LockedFile { path, part, executable, .. }: &LockedFile, content: &[u8]) -> Result<()> {
        let resolved = self.resolve(path)?;
        if *part == Part::Whole {
            return disk::write(&resolved, content, disk::run_bit(path, *executable));
        }
        let (whole, content) = (self.whole_text(path)?, utf8(path, content)?);
        let whole = match part.markers() {
            Some(markers) => markers.put_in(whole, content),
            None => sections_in(&whole).fold(content.to_owned(), with_section),
        };
        disk::write(&resolved, whole.as_bytes(), None)
    }

    /// It is empty where there is no file.
    fn whole_text(&self, path: &str) -> Result<String> {
        Ok(String::from_utf8_lossy(&disk::read(&self.resolve(path)?)?.unwrap_or_default()).into_owned())
    }

    /// A file goes once nothing is left in it.
    pub fn remove(&self, path: &str, part: Part) -> Result<()> {
        let rest = match part.markers() {
            Some(markers) => markers.removed_from(self.whole_text(path)?),
            None if part == Part::OwnText => sections_in(&self.whole_text(path)?).fold(String::new(), with_section),
            None => String::new(),
        };
        if rest.trim().is_empty() {
            disk::remove(&self.0.path, path)
        } else {
            disk::write(&self.resolve(path)?, rest.as_bytes(), None)
        }
    }
}

fn utf8<'a>(path: &str, bytes: &'a [u8]) -> Result<&'a str> {
    std::str::from_utf8(bytes).ok().with_context(|| format!("{path} is not UTF-8. Save it as that, and pull again"))
}
