//! A folder that we write into again and again. A list of what we wrote keeps us off everyone else's work.

#[cfg(unix)]
use std::os::unix::fs::PermissionsExt;
use std::{
    fs,
    io::ErrorKind,
    path::{Component, Path, PathBuf},
};

use anyhow::{Context, Result, bail, ensure};
use editors::files::{
    OutFile,
    written::{Hashes, hash, list_name, may_have_been, read_list},
};

use crate::output;

#[derive(Clone, Copy, PartialEq)]
pub enum Mode {
    Careful,
    /// Also overwrites and removes what a person changed.
    Force,
    /// Writes nothing, and fails if anything is out of date.
    Check,
}

pub struct ManagedFolder {
    root: PathBuf,
    list_path: PathBuf,
    mode: Mode,
    /// The hash of each thing that we wrote before, and have not yet met in this run.
    earlier: Hashes,
    written: Hashes,
    changes: usize,
    left_alone: usize,
}

impl ManagedFolder {
    pub fn open(root: &Path, purpose: &str, mode: Mode) -> Result<Self> {
        let list_path = root.join(list_name(purpose));
        let earlier = match read(&list_path)? {
            Some(json) => read_list(&json)
                .with_context(|| format!("{} is damaged. Delete it, and pass --force", list_path.display()))?,
            None => Hashes::new(),
        };
        Ok(Self { root: root.to_owned(), list_path, mode, earlier, written: Hashes::new(), changes: 0, left_alone: 0 })
    }

    pub fn put(&mut self, file: &OutFile) -> Result<()> {
        let path = self.path(&file.path)?;
        let present = read(&path)?;
        if self.may_replace(&file.path, present.as_deref(), &file.content)? {
            write(&path, &file.content)?;
            return set_run_bit(&path, file.executable);
        }
        // Some file systems show every file as one that may be run, so only a missing bit counts.
        let lacks_bit = file.executable && present.as_ref() == Some(&file.content) && !may_run(&path);
        if lacks_bit && self.change("updated", &file.path)? { set_run_bit(&path, true) } else { Ok(()) }
    }

    /// Decides whether `name`, which holds `present`, is to be given `wanted`, and notes the outcome.
    pub fn may_replace(&mut self, name: &str, present: Option<&[u8]>, wanted: &[u8]) -> Result<bool> {
        let ours = self.earlier.remove(name);
        let wanted = hash(wanted);
        if let Some(present) = present {
            // If the file is exactly as we wrote it, different line endings came from the server, and so are to be written.
            let is_as_written = ours == Some(hash(present));
            if wanted == hash(present) || (!is_as_written && may_have_been(present, &wanted)) {
                self.written.insert(name.to_owned(), wanted);
                return Ok(false);
            }
            if self.mode != Mode::Force && !ours.as_ref().is_some_and(|ours| may_have_been(present, ours)) {
                return self.leave(name, ours).map(|()| false);
            }
        }
        self.written.insert(name.to_owned(), wanted);
        // A file may be there with no section of ours in it.
        self.change(if self.root.join(name).is_file() { "updated" } else { "created" }, name)
    }

    pub fn wrote_before(&self, name: &str) -> bool {
        self.earlier.contains_key(name)
    }

    /// Removes what we wrote earlier and `is_wanted` no more. That must come first where a new name may clash with
    /// an old one, as a file does with a folder, or on some systems `A` with `a`.
    pub fn remove_others(&mut self, is_wanted: impl Fn(&str) -> bool) -> Result<()> {
        let unwanted: Vec<(String, String)> = self.earlier.extract_if(.., |name, _| !is_wanted(name)).collect();
        for (name, ours) in unwanted {
            let path = self.path(&name)?;
            match read(&path)? {
                Some(present) if !may_have_been(&present, &ours) && self.mode != Mode::Force => {
                    self.leave(&name, Some(ours))?
                }
                Some(_) if self.change("removed", &name)? => {
                    fs::remove_file(&path)?;
                    // This removes a folder only if it is empty.
                    path.ancestors()
                        .skip(1)
                        .take_while(|folder| *folder != self.root)
                        .for_each(|folder| drop(fs::remove_dir(folder)));
                }
                _ => {}
            }
        }
        Ok(())
    }

    /// Removes what we wrote earlier and was not put this time.
    pub fn finish(mut self) -> Result<()> {
        self.remove_others(|_| false)?;
        if self.mode == Mode::Check {
            ensure!(
                self.changes + self.left_alone == 0,
                "the files are out of date. Run the same command without --check"
            );
            return Ok(output!("Up to date")?);
        }
        write(&self.list_path, format!("{:#}\n", serde_json::json!(self.written)).as_bytes())?;
        ensure!(
            self.left_alone == 0,
            "files with other content were left as they are: {}. Commit or move what you need of them, then pass --force",
            self.left_alone
        );
        Ok(output!("{} changed, {} in all", self.changes, self.written.len())?)
    }

    /// Names come from a server and from a list that anyone can edit, so none may lead out of the folder.
    pub fn path(&self, name: &str) -> Result<PathBuf> {
        let path = self.root.join(name);
        let is_inside = Path::new(name).components().all(|part| matches!(part, Component::Normal(_)));
        let has_link = path.ancestors().take_while(|part| *part != self.root).any(Path::is_symlink);
        if !is_inside || has_link {
            bail!("{name} leads outside the folder or through a link, and was left alone. Pass the real folder");
        }
        Ok(path)
    }

    fn change(&mut self, verb: &str, name: &str) -> Result<bool> {
        self.changes += 1;
        output!("{}{verb} {name}", if self.mode == Mode::Check { "would be " } else { "" })?;
        Ok(self.mode != Mode::Check)
    }

    fn leave(&mut self, name: &str, ours: Option<String>) -> Result<()> {
        self.left_alone += 1;
        let why = if ours.is_some() { "changed by someone" } else { "here already" };
        self.written.extend(ours.map(|ours| (name.to_owned(), ours)));
        Ok(output!("{why}, and left alone: {name}")?)
    }
}

pub fn read(path: &Path) -> Result<Option<Vec<u8>>> {
    match fs::read(path) {
        Err(error)
            if [ErrorKind::NotFound, ErrorKind::NotADirectory, ErrorKind::IsADirectory].contains(&error.kind()) =>
        {
            Ok(None)
        }
        content => content.map(Some).with_context(|| format!("cannot read {}", path.display())),
    }
}

pub fn write(path: &Path, content: &[u8]) -> Result<()> {
    path.parent()
        .map_or(Ok(()), fs::create_dir_all)
        .and_then(|()| fs::write(path, content))
        .with_context(|| format!("cannot write {}", path.display()))
}

#[cfg(unix)]
fn may_run(path: &Path) -> bool {
    path.metadata().is_ok_and(|metadata| metadata.permissions().mode() & 0o100 != 0)
}

/// Whoever may read it may then run it.
#[cfg(unix)]
fn set_run_bit(path: &Path, is_on: bool) -> Result<()> {
    if may_run(path) == is_on {
        return Ok(());
    }
    let mode = path.metadata()?.permissions().mode();
    let mode = if is_on { mode | (mode & 0o444) >> 2 } else { mode & !0o111 };
    fs::set_permissions(path, fs::Permissions::from_mode(mode))
        .with_context(|| format!("cannot write {}", path.display()))
}

#[cfg(not(unix))]
fn may_run(_: &Path) -> bool {
    true
}

#[cfg(not(unix))]
fn set_run_bit(_: &Path, _: bool) -> Result<()> {
    Ok(())
}
