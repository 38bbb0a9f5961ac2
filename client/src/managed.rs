//! A folder that we write into again and again. A list of what we wrote keeps us off everyone else's work.

use std::{
    borrow::Cow,
    collections::HashMap,
    fs,
    path::{Path, PathBuf},
};

use anyhow::{Context, Result, ensure};
use editors::files::{
    OutFile, Repository, sections_in, with_section, without_sections,
    written::{self, List, OWN_TEXT, Written},
};
use encoding_rs::UTF_8;

use crate::{
    disk::{self, may_run, read, set_run_bit, write},
    output, tell,
};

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
    /// The list as it was found.
    listed: Option<List>,
    /// What we wrote before, and have not yet met in this run.
    earlier: List,
    written: List,
    /// The hash of what each file was given in this run. Through links, several names lead to one file.
    given: HashMap<PathBuf, String>,
    changes: usize,
    left_alone: usize,
}

/// Which item a file is for.
#[derive(Clone, Copy, Default)]
pub struct Item<'a> {
    pub slug: &'a str,
    /// A file that has one of these hashes is in the library, and may be replaced.
    pub imported: &'a [String],
}

impl ManagedFolder {
    pub fn open(root: &Path, purpose: &str, mode: Mode) -> Result<Self> {
        let list_path = disk::resolve(root, &written::list_name(purpose))?;
        let listed = read(&list_path)?.map(|json| written::read_list(&json)).transpose();
        let listed =
            listed.with_context(|| format!("{} is damaged. Delete it, and pass --force", list_path.display()))?;
        Ok(Self {
            root: root.to_owned(),
            list_path,
            mode,
            earlier: listed.clone().unwrap_or_default(),
            listed,
            written: List::new(),
            given: HashMap::new(),
            changes: 0,
            left_alone: 0,
        })
    }

    pub fn put(&mut self, file: &OutFile, item: Item<'_>) -> Result<()> {
        let path = self.path(&file.path)?;
        if self.is_given_another(&path, &file.path, &file.content) {
            return Ok(());
        }
        let present = read(&path)?;
        if let Some(content) = self.replacement(&file.path, present.as_deref(), &file.content, item)? {
            write(&path, &content)?;
            // The library keeps no run bit for an item's own Markdown, so the one on disk stays.
            return if file.executable || !file.path.ends_with(".md") {
                set_run_bit(&path, file.executable)
            } else {
                Ok(())
            };
        }
        // Some file systems show every file as one that may be run, so only a missing bit counts.
        let lacks_bit = file.executable && present.as_ref() == Some(&file.content) && !may_run(&path);
        if lacks_bit && self.change("updated", &file.path)? { set_run_bit(&path, true) } else { Ok(()) }
    }

    /// Puts `text` into a file of rules, around our sections.
    pub fn put_own_text(&mut self, name: &str, text: &str, item: Item<'_>) -> Result<()> {
        let path = self.path(name)?;
        if self.is_given_another(&path, name, text.as_bytes()) {
            return Ok(());
        }
        let whole = read(&path)?;
        match self.replacement(
            &format!("{name}{OWN_TEXT}"),
            own_text(whole.as_deref()).as_deref(),
            text.as_bytes(),
            item,
        )? {
            Some(text) => write(&path, with_sections_of(&text, &whole.unwrap_or_default()).as_bytes()),
            None => Ok(()),
        }
    }

    /// What `name` is to be given, now that it holds `present`, if anything. It notes the outcome.
    pub fn replacement<'a>(
        &mut self,
        name: &str,
        present: Option<&[u8]>,
        wanted: &'a [u8],
        item: Item<'_>,
    ) -> Result<Option<Cow<'a, [u8]>>> {
        let ours = self.earlier.remove(name);
        let new = Written::new(name, wanted, item.slug);
        let mut content = Cow::Borrowed(wanted);
        if let Some(present) = present {
            // If the file is exactly as we wrote it, other spacing came from the server, and so is to be written.
            let is_as_written = ours.as_ref().is_some_and(|ours| ours.hash == written::hash(present));
            if present == wanted || (!is_as_written && new.is_untouched(name, present)) {
                self.written.insert(name.to_owned(), new);
                return Ok(None);
            }
            let is_in_library = ours.as_ref().is_some_and(|ours| ours.is_untouched(name, present))
                || written::is_as_imported(name, present, item.imported);
            if self.mode != Mode::Force && !is_in_library {
                return self.leave(name, ours).map(|()| None);
            }
            content = with_line_ends_of(present, name, wanted).map_or(content, Cow::Owned);
        }
        self.written.insert(name.to_owned(), new);
        // A file may be there with no section of ours in it.
        let verb = if self.root.join(file_of(name)).is_file() { "updated" } else { "created" };
        Ok(self.change(verb, name)?.then_some(content))
    }

    pub fn wrote_before(&self, name: &str) -> bool {
        self.earlier.contains_key(name)
    }

    /// Removes what we wrote earlier and `is_wanted` no more. That must come first where a new name may clash with
    /// an old one, as a file does with a folder, or on some systems `A` with `a`.
    pub fn remove_others(&mut self, is_wanted: impl Fn(&str) -> bool) -> Result<()> {
        let unwanted: Vec<(String, Written)> = self.earlier.extract_if(.., |name, _| !is_wanted(name)).collect();
        for (name, ours) in unwanted {
            let file = file_of(&name);
            let whole = read(&self.path(file)?)?;
            let is_own_text = file != name;
            let present = if is_own_text { own_text(whole.as_deref()) } else { whole.clone() };
            match present {
                Some(present) if !ours.is_untouched(&name, &present) && self.mode != Mode::Force => {
                    self.leave(&name, Some(ours))?
                }
                Some(_) if self.change("removed", &name)? => match with_sections_of(b"", &whole.unwrap_or_default()) {
                    sections if is_own_text && !sections.is_empty() => write(&self.path(file)?, sections.as_bytes())?,
                    _ => self.remove(file)?,
                },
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
        if self.listed.as_ref() != Some(&self.written) {
            let json = format!("{:#}\n", serde_json::json!(self.written)).into_bytes();
            let present = read(&self.list_path)?.unwrap_or_default();
            write(&self.list_path, &with_line_ends_of(&present, "", &json).unwrap_or(json))?;
        }
        ensure!(
            self.left_alone == 0,
            "files with other content were left as they are: {}. Commit or move what you need of them, then pass --force",
            self.left_alone
        );
        Ok(output!("{} changed, {} in all", self.changes, self.written.len())?)
    }

    pub fn path(&self, name: &str) -> Result<PathBuf> {
        disk::resolve(&self.root, name)
    }

    /// Whether a link leads to it.
    pub fn is_linked(&self, name: &str) -> bool {
        self.path(name).is_ok_and(|path| path != self.root.join(name))
    }

    fn is_given_another(&mut self, path: &Path, name: &str, content: &[u8]) -> bool {
        let hash = written::hash(content);
        let is_other = *self.given.entry(path.to_owned()).or_insert_with(|| hash.clone()) != hash;
        if is_other {
            tell!("warning: {name} is left out, since a link makes it the file of another item");
        }
        is_other
    }

    /// Of a link, it removes the link.
    fn remove(&self, name: &str) -> Result<()> {
        let path = self.root.join(name);
        fs::remove_file(&path).with_context(|| format!("cannot remove {name}"))?;
        // This removes a folder only if it is empty.
        path.ancestors()
            .skip(1)
            .take_while(|folder| *folder != self.root)
            .for_each(|folder| drop(fs::remove_dir(folder)));
        Ok(())
    }

    fn change(&mut self, verb: &str, name: &str) -> Result<bool> {
        self.changes += 1;
        output!("{}{verb} {}", if self.mode == Mode::Check { "would be " } else { "" }, file_of(name))?;
        Ok(self.mode != Mode::Check)
    }

    fn leave(&mut self, name: &str, ours: Option<Written>) -> Result<()> {
        self.left_alone += 1;
        let why = if ours.is_some() { "changed by someone" } else { "here already" };
        self.written.extend(ours.map(|ours| (name.to_owned(), ours)));
        Ok(output!("{why}, and left alone: {}", file_of(name))?)
    }
}

impl Repository for ManagedFolder {
    fn text(&self, path: &str) -> Option<String> {
        Some(UTF_8.decode(&read(&self.path(path).ok()?).ok()??).0.into_owned())
    }

    fn has(&self, path: &str) -> bool {
        self.path(path).is_ok_and(|path| path.exists())
    }

    fn pulled_slug(&self, path: &str) -> Option<&str> {
        Some(&self.earlier.get(&format!("{path}{OWN_TEXT}")).or(self.earlier.get(path))?.slug)
    }
}

fn file_of(name: &str) -> &str {
    name.strip_suffix(OWN_TEXT).filter(|file| editors::paths::is_any_rules_file(file)).unwrap_or(name)
}

/// What a file of rules says outside our sections, if anything.
fn own_text(whole: Option<&[u8]>) -> Option<Vec<u8>> {
    let Ok(text) = std::str::from_utf8(whole?) else { return whole.map(<[u8]>::to_vec) };
    Some(without_sections(text.to_owned())).filter(|text| !text.trim().is_empty()).map(String::into_bytes)
}

fn with_sections_of(text: &[u8], whole: &[u8]) -> String {
    sections_in(&String::from_utf8_lossy(whole)).fold(String::from_utf8_lossy(text).into_owned(), with_section)
}

/// A text keeps the line ends that it has on disk, unless it is a script, or they are all that the library changed.
fn with_line_ends_of(present: &[u8], name: &str, wanted: &[u8]) -> Option<Vec<u8>> {
    let (present, text) = (std::str::from_utf8(present).ok()?, std::str::from_utf8(wanted).ok()?);
    if !present.contains('\n')
        || written::is_script(name, wanted)
        || written::has_crlf(present) == written::has_crlf(text)
    {
        return None;
    }
    let unix = text.replace("\r\n", "\n");
    let fitted = if written::has_crlf(present) { unix.replace('\n', "\r\n") } else { unix };
    (fitted != present).then(|| fitted.into_bytes())
}
