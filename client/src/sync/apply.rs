//! Writes what a survey found to be behind. If that is cut short, every file is whole and the next pull goes on.

use anyhow::Result;
use editors::files::{
    lock::{FORMAT, LOCK_FILE, LastPull, Lock, LockedFile},
    written::{self, Written},
};

use super::{
    inputs,
    state::{File, State},
    survey::Survey,
    wanted::Wanted,
};
use crate::{
    disk,
    terminal::{Progress, counted},
};

impl Survey {
    /// Whether a pull changes `file`.
    pub fn writes(&self, file: &File) -> bool {
        let is_named = || self.request.forced_paths.iter().any(|path| disk::is_within(&file.path, path));
        file.state == State::Behind || (file.is_edited() && (self.request.is_forced || is_named()))
    }

    /// Afterwards the survey has the files' new states.
    pub fn apply(&mut self) -> Result<()> {
        let changing: Vec<&File> = self.files.iter().filter(|file| self.writes(file)).collect();
        for file in self.stored.lock.files.iter().filter(|file| file.next.is_some()) {
            self.folder.resolve(&file.path).iter().for_each(|path| disk::remove_unfinished(path));
        }
        if !changing.is_empty() {
            let _progress = Progress::new(&format!("Writing {}", counted(changing.len(), "file")));
            self.write_lock(self.files.iter().filter_map(|file| self.entry_meanwhile(file)).collect(), false)?;
            // A new name may clash with an old one, as a file does with a folder, or on some systems `A` with `a`.
            for file in changing.iter().filter(|file| file.wanted.is_none()) {
                self.folder.remove(&file.path, file.part)?;
            }
            for File { path, present, wanted, .. } in changing {
                let Some(Wanted { entry, content, .. }) = wanted else { continue };
                let fitted = present.as_ref().and_then(|present| written::with_line_ends_of(present, path, content));
                self.folder.write(entry, fitted.as_ref().unwrap_or(content))?;
            }
        }
        let written: Vec<bool> = self.files.iter().map(|file| self.writes(file)).collect();
        for (file, is_written) in self.files.iter_mut().zip(written) {
            if is_written {
                (file.state, file.present) =
                    (State::Current, file.wanted.as_ref().map(|wanted| wanted.content.clone()));
            }
            // A file that was here before its item is ours only once it says the same.
            if file.state == State::Current || (file.state == State::Edited && file.locked.is_some()) {
                file.locked = file.wanted.as_ref().map(|wanted| wanted.entry.clone());
            }
        }
        let is_complete = self
            .files
            .iter()
            .all(|file| file.state == State::Current || (file.state == State::Edited && file.locked.is_some()));
        self.write_lock(self.files.iter().filter_map(|file| file.locked.clone()).collect(), is_complete)?;
        self.stored.old_lists.iter().try_for_each(|name| disk::remove(&self.root().path, name))
    }

    /// It fits the file both before and after it is written.
    fn entry_meanwhile(&self, file: &File) -> Option<LockedFile> {
        let Some(wanted) = file.wanted.as_ref().filter(|_| self.writes(file)) else { return file.locked.clone() };
        let mut entry = file.locked.clone().unwrap_or_else(|| wanted.entry.clone());
        if let Some(present) = file.present.as_ref().filter(|_| file.state == State::Behind) {
            entry.hash = Written::new(&file.path, present);
        }
        Some(LockedFile {
            next: Some(wanted.entry.hash.clone()),
            targets: &entry.targets | &wanted.entry.targets,
            ..entry
        })
    }

    fn write_lock(&self, mut files: Vec<LockedFile>, is_complete: bool) -> Result<()> {
        let earlier = self.stored.lock.pulls.get(&self.request.name);
        let mut last =
            LastPull { organization: self.organization.clone(), targets: self.scope.clone(), ..LastPull::default() };
        if last.organization.is_empty() {
            last.organization = earlier.map(|earlier| earlier.organization.clone()).unwrap_or_default();
        }
        files.extend(self.others.iter().cloned());
        files.sort_by(|one, other| (&one.path, one.part).cmp(&(&other.path, other.part)));
        if is_complete {
            last.targets = self.request.targets();
        }
        if is_complete && self.request.library.is_some() {
            last.watched = self.looked_at.clone();
            for file in self.files.iter().filter(|file| file.part.markers().is_none() && file.wanted.is_some()) {
                last.watched.remove(&file.path);
            }
            last.inputs = inputs::hash(&self.request, &self.selection, &files, &last.watched, &self.folder);
        }
        let mut pulls = self.stored.lock.pulls.clone();
        pulls.insert(self.request.name.clone(), last);
        disk::write_json(&self.root().settings_file(LOCK_FILE)?, &Lock { format: FORMAT, pulls, files })
    }
}
