//! The state of every file that a request is about. Making one writes nothing.

use std::{
    collections::{BTreeMap, BTreeSet, HashSet},
    path::PathBuf,
};

use anyhow::{Context, Result, ensure};
use domain::{client::AcceptedFile, editors::Editor, limits, text::tag_key};
use editors::{
    files::lock::{LockedFile, Part},
    paths,
};
use serde_json::json;

use super::{
    folder::Folder,
    inputs,
    library_files::{LibraryFiles, Maker},
    request::Request,
    selection::{Override, Selection},
    state::{Change, File, State},
    stored_lock::StoredLock,
    wanted::{self, Key, Wanted},
};
use crate::{
    disk,
    project::Root,
    server::{Refused, Server},
    terminal::Progress,
};

/// How often the library may change between listing its items and fetching them.
const MOST_TRIES: usize = 5;

pub struct Survey {
    /// By path.
    pub files: Vec<File>,
    pub warnings: Vec<String>,
    /// Why each of the Rules Builder's rules was detected.
    pub reasons: Vec<String>,
    /// Only where the texts were fetched.
    pub bytes_in_every_request: Vec<(Editor, usize)>,
    pub(super) request: Request,
    pub(super) folder: Folder,
    pub(super) stored: StoredLock,
    pub(super) selection: Selection,
    /// The id of the one that we are signed in to.
    pub(super) organization: String,
    /// The targets that it answers for: the request's, and those that the same pull had last time.
    pub(super) scope: BTreeSet<String>,
    /// The lock's entries that stay whatever is done, since they are for other targets.
    pub(super) others: Vec<LockedFile>,
    /// The paths of people's own files on which the library's depend.
    pub(super) looked_at: BTreeSet<String>,
    /// Keeps a second command out of the folder.
    _hold: Option<std::fs::File>,
}

impl Survey {
    pub fn new(server: &Server, root: &Root, request: Request) -> Result<Self> {
        let progress = Progress::new(&format!("Asking {}", server.address()));
        let organization =
            if server.is_signed_in() || request.needs_sign_in() { server.organization()?.id } else { String::new() };
        let hold = root.path.is_dir().then(|| disk::hold(&root.path)).transpose()?;
        let (folder, stored) = (Folder(root.clone()), StoredLock::read(root)?);
        let last = stored.lock.pulls.get(&request.name).cloned().unwrap_or_default();
        let maker = Maker { server, request: &request, folder: &folder, lock: &stored.lock, progress: &progress };
        let (selection, library) = library_files(&maker)?;
        let rules =
            request.rules.as_ref().map(|choice| maker.built_rules(choice, &selection)).transpose()?.unwrap_or_default();
        let mut warnings = [selection.notes.clone(), library.notes, rules.notes].concat();
        let wanted = wanted::merged(library.wanted.into_iter().chain(rules.wanted).collect(), &folder, &mut warnings)?;
        warnings.extend(request.editors.iter().flat_map(|editor| wanted::section_warnings(&folder, editor, &wanted)));
        let mut seen: HashSet<String> = HashSet::new();
        warnings.retain(|warning| seen.insert(warning.clone()));
        let mut survey = Self {
            files: Vec::new(),
            warnings,
            reasons: rules.reasons,
            bytes_in_every_request: library.bytes_in_every_request,
            scope: &request.targets() | &last.targets,
            others: Vec::new(),
            looked_at: library.looked_at,
            request,
            folder,
            stored,
            selection,
            organization,
            _hold: hold,
        };
        survey.compare(wanted)?;
        survey.note_accepted_edits(server)?;
        survey.refuse_needless_losses(server, &last.organization)?;
        Ok(survey)
    }

    pub fn root(&self) -> &Root {
        &self.folder.0
    }

    pub fn overrides(&self) -> &[Override] {
        &self.selection.overrides
    }

    pub fn language(&self) -> domain::Language {
        self.request.library.as_ref().map(|library| library.language).unwrap_or_default()
    }

    fn compare(&mut self, mut wanted: BTreeMap<Key, Wanted>) -> Result<()> {
        let cannot_be_here = |path: &str| cfg!(windows) && !paths::suits_windows(path);
        wanted.retain(|(path, _), _| !cannot_be_here(path));
        let mut pairs: Vec<(Key, Option<LockedFile>, Option<Wanted>)> = Vec::new();
        for locked in self.stored.lock.files.clone() {
            let key = (locked.path.clone(), locked.part);
            let rest = &locked.targets - &self.scope;
            match wanted.remove(&key) {
                Some(mut wanted) => {
                    wanted.entry.targets.extend(rest);
                    if wanted.entry.items.is_empty() && wanted.entry.is_from_library() {
                        wanted.entry.items.clone_from(&locked.items);
                    }
                    pairs.push((key, Some(locked), Some(wanted)));
                }
                None if !rest.is_empty() => self.others.push(LockedFile { targets: rest, ..locked }),
                None if cannot_be_here(&key.0)
                    || locked.items.iter().any(|item| self.selection.unknown.contains(&item.id)) =>
                {
                    self.others.push(locked)
                }
                None => pairs.push((key, Some(locked), None)),
            }
        }
        pairs.extend(wanted.into_iter().map(|(key, wanted)| (key, None, Some(wanted))));
        pairs.sort_by(|(one, ..), (other, ..)| one.cmp(other));
        for ((path, part), locked, wanted) in pairs {
            let present = self.folder.read(&path, part)?;
            self.files.push(File { path, part, locked, present, wanted, state: State::Current });
        }
        self.part_files_that_share_a_place()?;
        for file in &mut self.files {
            file.compare(file.wanted.as_ref().is_some_and(|wanted| self.folder.lacks_run_bit(&wanted.entry)));
        }
        // A file that only pointed to an item, and now says more, has become people's own.
        let chosen: HashSet<&str> = self.selection.items.iter().map(|item| item.listed.id.as_str()).collect();
        let is_peoples = |file: &File| {
            file.part == Part::OwnText
                && file.wanted.is_none()
                && file.is_edited()
                && file.items().iter().any(|item| chosen.contains(item.id.as_str()))
        };
        self.files.retain(|file| !is_peoples(file));
        Ok(())
    }

    /// Removing one name must not take the file of another, to which it leads by a link or by its letter case.
    fn part_files_that_share_a_place(&mut self) -> Result<()> {
        let leaving: Vec<usize> = (0..self.files.len())
            .filter(|place| self.files[*place].wanted.is_none() && self.files[*place].present.is_some())
            .collect();
        if leaving.is_empty() {
            return Ok(());
        }
        let staying = self.files.iter().filter(|file| file.wanted.is_some()).map(|file| (&file.path, file.part));
        let staying = staying.chain(self.others.iter().map(|file| (&file.path, file.part)));
        let staying: HashSet<(PathBuf, Part)> =
            staying.filter_map(|(path, part)| Some((self.folder.resolve(path).ok()?, part))).collect();
        let mut old_names: HashSet<(String, Option<Vec<u8>>)> = HashSet::new();
        for place in leaving {
            let file = &mut self.files[place];
            let is_a_link = file.part == Part::Whole && self.folder.0.path.join(&file.path).is_symlink();
            if !is_a_link && staying.contains(&(self.folder.resolve(&file.path)?, file.part)) {
                file.present = None;
            }
            let is_as_pulled = file
                .locked
                .as_ref()
                .zip(file.present.as_ref())
                .is_some_and(|(locked, present)| locked.is_untouched(present));
            old_names.extend(
                (is_as_pulled && file.part == Part::Whole).then(|| (tag_key(&file.path), file.present.clone())),
            );
        }
        for file in self.files.iter_mut().filter(|file| file.locked.is_none() && file.present.is_some()) {
            if old_names.contains(&(tag_key(&file.path), file.present.clone())) {
                file.present = None;
            }
        }
        Ok(())
    }

    /// An edit that was pushed, accepted and published is in the library, though perhaps in other words.
    fn note_accepted_edits(&mut self, server: &Server) -> Result<()> {
        let hashes: Vec<String> = self.files.iter().filter_map(File::edits).flatten().map(|edit| edit.hash).collect();
        let mut accepted: Vec<AcceptedFile> = Vec::new();
        for hashes in hashes.chunks(limits::FILE_HASHES).filter(|_| server.is_signed_in()) {
            match server.post::<Vec<AcceptedFile>>(&["suggestions", "accepted"], &json!({ "hashes": hashes })) {
                // Suggestions are switched off.
                Err(error) if Refused::is_not_found(&error) => break,
                found => accepted.extend(found?),
            }
        }
        for file in &mut self.files {
            let is_accepted = |edit: &super::state::Edit<'_>| {
                let is_newer = |version: i64| {
                    version > edit.item.version || file.locked.as_ref().is_none_or(|locked| locked.items.is_empty())
                };
                accepted.iter().any(|found| {
                    found.hash == edit.hash && found.prompt_id.to_string() == edit.item.id && is_newer(found.version)
                })
            };
            if file.edits().is_some_and(|edits| edits.iter().all(is_accepted)) {
                file.state = State::Behind;
            }
        }
        Ok(())
    }

    /// Files must not go because of who is asking.
    fn refuse_needless_losses(&self, server: &Server, last_organization: &str) -> Result<()> {
        let (command, mut behind) = (
            self.root().command("pull --force"),
            self.files.iter().filter(|file| file.is_behind() && !self.request.is_forced),
        );
        if server.is_signed_in() {
            let is_another = !last_organization.is_empty() && last_organization != self.organization;
            ensure!(
                !(is_another && behind.any(|file| file.change() == Some(Change::Remove))),
                "the files here came from another organization or server, and this pull would remove some. Check the address and your sign-in. If the library has moved, run: {command}"
            );
            return Ok(());
        }
        let headings = |text: &[u8]| {
            HashSet::<String>::from_iter(
                String::from_utf8_lossy(text).lines().filter(|line| line.starts_with('#')).map(str::to_owned),
            )
        };
        let loses_a_rule = |file: &&File| {
            let left = file.wanted.as_ref().map(|wanted| headings(&wanted.content));
            let may_be_teams = file.locked.as_ref().is_some_and(|locked| !locked.built_in);
            may_be_teams
                && file
                    .present
                    .as_ref()
                    .is_some_and(|present| left.is_none_or(|left| !headings(present).is_subset(&left)))
        };
        match behind.find(loses_a_rule) {
            Some(File { path, .. }) => anyhow::bail!(
                "{path} may hold your team's rules, which a pull with no sign-in would remove. {}",
                server.sign_in_advice()
            ),
            None => Ok(()),
        }
    }
}

fn library_files(maker: &Maker<'_>) -> Result<(Selection, LibraryFiles)> {
    let Maker { server, request, folder, lock, .. } = *maker;
    let Some(choice) = &request.library else { return Ok(Default::default()) };
    let attempt = || {
        let selection = Selection::new(server, request, choice, folder, lock)?;
        if !request.needs_texts
            && let Some(wanted) = inputs::unchanged_files(request, &selection, lock, folder)?
        {
            let looked_at = lock.pulls.get(&request.name).map(|last| last.watched.clone()).unwrap_or_default();
            return Ok(Some((selection, LibraryFiles { wanted, looked_at, ..LibraryFiles::default() })));
        }
        Ok::<_, anyhow::Error>(maker.files(&selection.items, choice)?.map(|files| (selection, files)))
    };
    let found = std::iter::repeat_with(attempt).take(MOST_TRIES).find_map(Result::transpose);
    found.context("the library kept changing while it was read. Run the same command again")?
}
