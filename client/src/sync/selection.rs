//! Which items a request comes to.

use std::collections::{BTreeMap, BTreeSet, HashMap, HashSet};

use anyhow::Result;
use domain::{PromptKind, Word, editors::Editor};
use editors::files::lock::{Lock, LockedFile, Part};
use serde::Serialize;

use super::{
    entries::{self, Listed},
    folder::Folder,
    inputs,
    request::{LibraryChoice, PROJECT, Request, Source},
};
use crate::server::Server;

/// What asked for an item that release 0.2.0 pulled. Its list does not tell.
const EARLIER: &str = "0.2.0";

#[derive(Default)]
pub struct Selection {
    pub items: Vec<Chosen>,
    pub overrides: Vec<Override>,
    /// The ids of the items that are excluded, overridden or of an unknown kind.
    pub left_out: BTreeSet<String>,
    /// The ids of the last. A newer client may have written files for them.
    pub unknown: HashSet<String>,
    pub collection_ids: Vec<String>,
    pub notes: Vec<String>,
}

pub struct Chosen {
    pub listed: Listed,
    pub from: String,
    /// For an item that only an earlier pull asked for, the editors that it was pulled for.
    pub kept_for: Option<BTreeSet<String>>,
}

#[derive(Serialize)]
pub struct Override {
    pub kind: String,
    pub name: String,
    /// This and the next are a collection's slug, or `include`.
    pub from: String,
    pub overrides: String,
    /// The slug of the item that is left out.
    pub left_out: String,
}

/// An item, with the name of the source that it is in.
type Found<'a> = (Listed, &'a str);

impl Selection {
    pub fn new(
        server: &Server,
        request: &Request,
        choice: &LibraryChoice,
        folder: &Folder,
        lock: &Lock,
    ) -> Result<Self> {
        let mut selection = Self::default();
        let mut found = selection.asked_for(server, choice)?;
        let is_called =
            |item: &Listed, name: &str| [&item.slug, item.name()].iter().any(|own| own.eq_ignore_ascii_case(name));
        let is_excluded = |item: &Listed| choice.exclude.iter().any(|name| is_called(item, name));
        for name in choice.exclude.iter().filter(|name| !found.iter().any(|(item, _)| is_called(item, name))) {
            selection
                .notes
                .push(format!("these collections publish no “{name}”. Mend it under exclude, or take it out"));
        }
        selection.left_out.extend(found.extract_if(.., |(item, _)| is_excluded(item)).map(|(item, _)| item.id));
        let chosen = selection.without_overridden(found);

        let targets = request.library_targets();
        let files: Vec<&LockedFile> = inputs::of_targets(&lock.files, &targets).collect();
        let projects: HashSet<&str> = files
            .iter()
            .flat_map(|file| &file.items)
            .filter(|item| item.from == PROJECT)
            .map(|item| item.id.as_str())
            .collect();
        let from =
            |item: &Listed| if projects.contains(item.id.as_str()) { PROJECT.to_owned() } else { choice.from.clone() };
        selection.items =
            chosen.into_iter().map(|listed| Chosen { from: from(&listed), listed, kept_for: None }).collect();
        let has_everything = choice.sources.iter().any(|source| matches!(source, Source::Everything));
        if !(has_everything || (request.is_projects() && request.is_forced)) {
            let mut kept = selection.asked_for_earlier(server, choice, folder, &files)?;
            kept.retain(|item| !is_excluded(&item.listed));
            if request.is_projects() {
                selection.settle_with_project(&mut kept);
            }
            selection.add_in_locked_order(kept, &files);
        }
        for Chosen { listed, .. } in
            selection.items.extract_if(.., |item| PromptKind::parse(&item.listed.kind).is_none())
        {
            selection.notes.push(format!(
                "{} is skipped, since this shelf does not know the kind “{}”. Install a newer one",
                listed.slug, listed.kind
            ));
            selection.left_out.insert(listed.id.clone());
            selection.unknown.insert(listed.id);
        }
        Ok(selection)
    }

    /// An item that is in several sources stands once, in the last.
    fn asked_for<'a>(&mut self, server: &Server, choice: &'a LibraryChoice) -> Result<Vec<Found<'a>>> {
        let mut found: Vec<Found<'a>> = Vec::new();
        for source in &choice.sources {
            let (listed, collection) = entries::of_source(server, source)?;
            self.collection_ids.extend(collection);
            let name = if let Source::Collection(slug) = source { slug.as_str() } else { "" };
            found.extend(listed.into_iter().map(|item| (item, name)));
        }
        let names: Vec<String> = choice.include.iter().map(|name| name.trim().to_lowercase()).collect();
        let included = entries::named(server, &names)?;
        for name in names.iter().filter(|name| included.iter().all(|item| ![&item.slug, &item.id].contains(name))) {
            self.notes.push(format!("the library publishes no “{name}”. Mend its slug under include, or take it out"));
        }
        found.extend(included.into_iter().map(|item| (item, "include")));
        let mut seen: HashSet<String> = HashSet::new();
        found.reverse();
        found.retain(|(item, _)| seen.insert(item.id.clone()));
        found.reverse();
        Ok(found)
    }

    fn without_overridden(&mut self, found: Vec<Found<'_>>) -> Vec<Listed> {
        let winners: HashMap<(String, String), &str> =
            found.iter().map(|(item, source)| (kind_and_name(item), *source)).collect();
        let mut chosen: Vec<Listed> = Vec::new();
        for (item, source) in found {
            match winners.get(&kind_and_name(&item)).filter(|winner| **winner != source) {
                Some(winner) => {
                    let (name, from, overrides) = (item.name().to_owned(), (*winner).to_owned(), source.to_owned());
                    self.overrides.push(Override { kind: item.kind, name, from, overrides, left_out: item.slug });
                    self.left_out.insert(item.id);
                }
                None => chosen.push(item),
            }
        }
        chosen
    }

    /// What other pulls wrote for these editors, and the library still publishes.
    fn asked_for_earlier(
        &self,
        server: &Server,
        choice: &LibraryChoice,
        folder: &Folder,
        files: &[&LockedFile],
    ) -> Result<Vec<Chosen>> {
        let of_old_lists: Vec<&&LockedFile> = files.iter().filter(|file| file.items.is_empty()).collect();
        let library =
            if of_old_lists.is_empty() { Vec::new() } else { entries::of_source(server, &Source::Everything)?.0 };
        let mut earlier: BTreeMap<String, (&str, BTreeSet<String>)> = BTreeMap::new();
        let mut note = |id: &str, from, file: &LockedFile| {
            earlier.entry(id.to_owned()).or_insert((from, BTreeSet::new())).1.extend(file.targets.clone())
        };
        for file in files {
            file.items
                .iter()
                .filter(|item| item.from != choice.from)
                .for_each(|item| note(&item.id, item.from.as_str(), file));
        }
        for file in of_old_lists {
            written_by_old_release(file, folder, &library)?.into_iter().for_each(|item| note(&item.id, EARLIER, file));
        }
        self.items.iter().map(|item| &item.listed.id).chain(&self.left_out).for_each(|id| _ = earlier.remove(id));
        let listed = entries::named(server, &Vec::from_iter(earlier.keys().cloned()))?;
        let chosen = |listed: Listed| {
            let (from, targets) = earlier.remove(&listed.id)?;
            Some(Chosen { listed, from: from.to_owned(), kept_for: Some(targets) })
        };
        Ok(listed.into_iter().filter_map(chosen).collect())
    }

    /// Or two pulls that each name a part of one section would each put it in another order.
    fn add_in_locked_order(&mut self, kept: Vec<Chosen>, files: &[&LockedFile]) {
        if !kept.is_empty() {
            let shared = files.iter().filter(|file| file.items.len() > 1).flat_map(|file| &file.items);
            let places: HashMap<&String, usize> = shared.map(|item| &item.id).zip(0..).collect();
            self.items.splice(..0, kept);
            self.items.sort_by_key(|item| places.get(&item.listed.id).copied().unwrap_or(usize::MAX));
        }
    }

    /// What the project file names wins, and the person is told of the rest.
    fn settle_with_project(&mut self, kept: &mut Vec<Chosen>) {
        let taken: HashSet<(String, String)> = self.items.iter().map(|item| kind_and_name(&item.listed)).collect();
        kept.retain(|item| !taken.contains(&kind_and_name(&item.listed)));
        if !kept.is_empty() {
            self.notes.push(format!(
                "an earlier pull wrote these, and they are kept though promptshelf.toml does not name them: {}. Add their collections there, or to remove them run: shelf pull --force",
                Vec::from_iter(kept.iter().map(|item| item.listed.slug.as_str())).join(", ")
            ));
        }
    }
}

/// A prompt and a chat are both commands.
fn kind_and_name(item: &Listed) -> (String, String) {
    let is_command = PromptKind::parse(&item.kind).is_some_and(PromptKind::is_command);
    (if is_command { String::new() } else { item.kind.clone() }, item.name().to_lowercase())
}

/// Release 0.2.0 named a file by its item's slug, and put an item into a section under its title.
fn written_by_old_release<'a>(file: &LockedFile, folder: &Folder, library: &'a [Listed]) -> Result<Vec<&'a Listed>> {
    if file.part == Part::Section {
        let section = String::from_utf8_lossy(&folder.read(&file.path, file.part)?.unwrap_or_default()).into_owned();
        let titles: HashSet<&str> = section.lines().filter_map(|line| line.strip_prefix("### ")).collect();
        let is_there = |item: &&Listed| {
            [&item.title_en].into_iter().chain(&item.title_pl).any(|title| titles.contains(title.as_str()))
        };
        return Ok(library.iter().filter(is_there).collect());
    }
    let folders = file.targets.iter().filter_map(|target| Editor::parse(target)).flat_map(|editor| editor.folders());
    let inner =
        folders.filter_map(|folder| file.path.strip_prefix(folder)?.strip_prefix('/')).min_by_key(|inner| inner.len());
    let slug = inner.and_then(|inner| inner.split(['/', '.']).next());
    Ok(library.iter().filter(|item| Some(item.slug.as_str()) == slug).collect())
}
