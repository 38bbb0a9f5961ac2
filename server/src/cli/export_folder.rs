//! A folder that is exported into again and again. A list of what was written keeps the export off everyone else's work.

use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};
use editors::files::{
    OutFile,
    written::{self, List, Written},
};
use shelf::{disk, output};

pub struct ExportFolder {
    root: PathBuf,
    /// Whether to overwrite and remove what a person changed.
    is_forced: bool,
    /// What was written before, and has not been met in this run.
    earlier: List,
    written: List,
    changes: usize,
    left_alone: usize,
}

impl ExportFolder {
    pub fn open(root: &Path, is_forced: bool) -> Result<Self> {
        let path = list_path(root)?;
        let earlier = disk::read(&path)?.map(|json| written::read_list(&json)).transpose();
        let earlier = earlier.with_context(|| format!("{} is damaged. Delete it, and pass --force", path.display()))?;
        Ok(Self {
            root: root.to_owned(),
            is_forced,
            earlier: earlier.unwrap_or_default(),
            written: List::new(),
            changes: 0,
            left_alone: 0,
        })
    }

    pub fn put(&mut self, OutFile { path: name, content, executable }: &OutFile) -> Result<()> {
        let (path, ours, new) =
            (disk::resolve(&self.root, name)?, self.earlier.remove(name), Written::new(name, content));
        let present = disk::read(&path)?;
        match present.as_deref() {
            Some(present) if new.is_on_disk(name, present, ours.as_ref()) && (!executable || disk::may_run(&path)) => {}
            Some(present) if !self.may_replace(name, present, ours.as_ref()) && present != content => {
                return self.leave(name, ours);
            }
            present => {
                let fitted = present.and_then(|present| written::with_line_ends_of(present, name, content));
                disk::write(&path, fitted.as_ref().unwrap_or(content), disk::run_bit(name, *executable))?;
                self.changed(if present.is_some() { "updated" } else { "created" }, name)?;
            }
        }
        self.written.insert(name.clone(), new);
        Ok(())
    }

    /// Removes what was written earlier and not this time.
    pub fn finish(mut self) -> Result<()> {
        for (name, ours) in std::mem::take(&mut self.earlier) {
            match disk::read(&disk::resolve(&self.root, &name)?)? {
                Some(present) if !self.may_replace(&name, &present, Some(&ours)) => self.leave(&name, Some(ours))?,
                Some(_) => disk::remove(&self.root, &name).and_then(|()| self.changed("removed", &name))?,
                None => {}
            }
        }
        disk::write_json(&list_path(&self.root)?, &self.written)?;
        ensure!(
            self.left_alone == 0,
            "files with other content were left as they are: {}. Commit or move what you need of them, then pass --force",
            self.left_alone
        );
        Ok(output!("{} changed, {} in all", self.changes, self.written.len())?)
    }

    fn may_replace(&self, name: &str, present: &[u8], ours: Option<&Written>) -> bool {
        self.is_forced || ours.is_some_and(|ours| ours.is_untouched(name, present))
    }

    fn changed(&mut self, verb: &str, name: &str) -> Result<()> {
        self.changes += 1;
        Ok(output!("{verb} {name}")?)
    }

    fn leave(&mut self, name: &str, ours: Option<Written>) -> Result<()> {
        self.left_alone += 1;
        let why = if ours.is_some() { "changed by someone" } else { "here already" };
        self.written.extend(ours.map(|ours| (name.to_owned(), ours)));
        Ok(output!("{why}, and left alone: {name}")?)
    }
}

fn list_path(root: &Path) -> Result<PathBuf> {
    disk::resolve(root, &written::list_name("export"))
}
