//! A folder that we write into again and again. A list of what we wrote keeps us off everyone else's work.

use std::{
    collections::BTreeMap,
    fs,
    path::{Component, Path, PathBuf},
};

use anyhow::{Context, Result, bail, ensure};
use sha2::{Digest, Sha256};

use super::output;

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
    earlier: BTreeMap<String, String>,
    written: BTreeMap<String, String>,
    changes: usize,
    left_alone: usize,
}

impl ManagedFolder {
    pub fn open(root: &Path, purpose: &str, mode: Mode) -> Result<Self> {
        let list_path = root.join(format!(".promptshelf-{purpose}.json"));
        let earlier = match read(&list_path)? {
            Some(json) => serde_json::from_str(&json)
                .with_context(|| format!("{} is damaged. Delete it, and pass --force", list_path.display()))?,
            None => BTreeMap::new(),
        };
        Ok(Self {
            root: root.to_owned(),
            list_path,
            mode,
            earlier,
            written: BTreeMap::new(),
            changes: 0,
            left_alone: 0,
        })
    }

    pub fn put(&mut self, name: &str, text: &str) -> Result<()> {
        let path = self.path(name)?;
        if self.may_replace(name, read(&path)?.as_deref(), text)? {
            write(&path, text)?;
        }
        Ok(())
    }

    /// Decides whether `name`, which holds `present`, is to be given `wanted`, and notes the outcome.
    pub fn may_replace(&mut self, name: &str, present: Option<&str>, wanted: &str) -> Result<bool> {
        let ours = self.earlier.remove(name);
        let present = present.map(hash);
        let wanted = hash(wanted);
        if present.as_ref() == Some(&wanted) {
            self.written.insert(name.to_owned(), wanted);
            return Ok(false);
        }
        if present.is_some() && present != ours && self.mode != Mode::Force {
            return self.leave(name, ours).map(|()| false);
        }
        self.written.insert(name.to_owned(), wanted);
        self.change(if present.is_some() { "updated" } else { "created" }, name)
    }

    /// Removes what we wrote earlier and was not put this time.
    pub fn finish(mut self) -> Result<()> {
        for (name, ours) in std::mem::take(&mut self.earlier) {
            let path = self.path(&name)?;
            match read(&path)? {
                Some(present) if hash(&present) != ours && self.mode != Mode::Force => self.leave(&name, Some(ours))?,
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
        if self.mode == Mode::Check {
            ensure!(
                self.changes + self.left_alone == 0,
                "the files are out of date. Run the same command without --check"
            );
            return Ok(output!("Up to date")?);
        }
        write(&self.list_path, &format!("{:#}\n", serde_json::json!(self.written)))?;
        ensure!(
            self.left_alone == 0,
            "files that someone changed were left as they are: {}. Move those changes elsewhere, then pass --force",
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
        self.written.extend(ours.map(|ours| (name.to_owned(), ours)));
        Ok(output!("changed by someone, and left alone: {name}")?)
    }
}

/// Git may have turned the line endings, which is no change by a person.
fn hash(text: &str) -> String {
    format!("{:.32x}", Sha256::digest(text.replace("\r\n", "\n")))
}

pub fn read(path: &Path) -> Result<Option<String>> {
    match fs::read_to_string(path) {
        Err(error) if error.kind() == std::io::ErrorKind::NotFound => Ok(None),
        text => text.map(Some).with_context(|| format!("cannot read {}", path.display())),
    }
}

pub fn write(path: &Path, text: &str) -> Result<()> {
    path.parent()
        .map_or(Ok(()), fs::create_dir_all)
        .and_then(|()| fs::write(path, text))
        .with_context(|| format!("cannot write {}", path.display()))
}
