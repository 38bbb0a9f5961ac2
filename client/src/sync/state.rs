//! A file's state, by its three texts: as it was pulled, on disk, and in the library.

use editors::files::{
    lock::{LockedFile, LockedItem, Part},
    pieces, written,
};
use serde::Serialize;

use super::wanted::Wanted;

#[derive(Clone, Copy, PartialEq, Serialize)]
#[serde(rename_all = "snake_case")]
pub enum State {
    Current,
    /// A pull changes it, and nothing is lost by that.
    Behind,
    Edited,
    /// It was edited, and the library has changed too.
    Both,
}

/// What it takes to make a file as the library has it.
#[derive(Clone, Copy, PartialEq, Serialize)]
#[serde(rename_all = "snake_case")]
pub enum Change {
    Create,
    Update,
    Remove,
}

pub struct File {
    pub path: String,
    pub part: Part,
    pub locked: Option<LockedFile>,
    pub present: Option<Vec<u8>>,
    pub wanted: Option<Wanted>,
    pub state: State,
}

/// What a person made of one item in a file.
pub struct Edit<'a> {
    pub item: &'a LockedItem,
    /// The server is asked by it whether the edit was accepted.
    pub hash: String,
    /// Only for an item in a section.
    pub piece: Option<String>,
}

impl File {
    pub fn compare(&mut self, lacks_run_bit: bool) {
        let (path, locked) = (&self.path, self.locked.as_ref());
        let is_as_pulled = |present: &[u8]| locked.is_some_and(|locked| locked.is_untouched(present));
        self.state = match (self.present.as_deref(), &self.wanted) {
            (None, None) => State::Current,
            (None, Some(_)) => State::Behind,
            (Some(present), None) if is_as_pulled(present) => State::Behind,
            (Some(_), None) => State::Both,
            (Some(present), Some(Wanted { entry, content, imported, .. })) => {
                let is_imported = |content: &[u8]| written::is_as_imported(path, content, imported);
                if entry.hash.is_on_disk(path, present, locked.map(|locked| &locked.hash)) {
                    if lacks_run_bit && present == content { State::Behind } else { State::Current }
                } else if is_as_pulled(present) || is_imported(present) {
                    State::Behind
                } else if locked.map_or_else(|| is_imported(content), |locked| locked.is_untouched(content)) {
                    State::Edited
                } else {
                    State::Both
                }
            }
        };
    }

    pub fn is_edited(&self) -> bool {
        matches!(self.state, State::Edited | State::Both)
    }

    pub fn is_behind(&self) -> bool {
        matches!(self.state, State::Behind | State::Both)
    }

    /// Whether it has other text than its item, and no pull has written it.
    pub fn was_here_first(&self) -> bool {
        self.state == State::Both && self.locked.is_none()
    }

    /// An item's own text may show one, as an example.
    pub fn has_merge_conflict(&self) -> bool {
        let conflicts =
            |text: &[u8]| text.split(|byte| *byte == b'\n').filter(|line| line.starts_with(b"<<<<<<< ")).count();
        self.is_edited()
            && self.present.as_deref().map_or(0, conflicts)
                > self.wanted.as_ref().map_or(0, |wanted| conflicts(&wanted.content))
    }

    /// Absent for a file that is current.
    pub fn change(&self) -> Option<Change> {
        (self.state != State::Current).then_some(match (&self.present, &self.wanted) {
            (_, None) => Change::Remove,
            (None, _) => Change::Create,
            _ => Change::Update,
        })
    }

    /// Whether it is on disk, or is to be.
    pub fn counts(&self) -> bool {
        self.present.is_some() || self.wanted.is_some()
    }

    /// The items as they were pulled, or as they are in the library where the lock does not tell.
    pub fn items(&self) -> &[LockedItem] {
        let pulled = self.locked.as_ref().filter(|locked| !locked.items.is_empty());
        pulled.or(self.wanted.as_ref().map(|wanted| &wanted.entry)).map_or(&[], |entry| &entry.items)
    }

    /// Absent where an edit cannot be told apart by items, as when a heading in a section is gone.
    pub fn edits(&self) -> Option<Vec<Edit<'_>>> {
        let present = self.present.as_deref().filter(|_| self.is_edited())?;
        if self.part.markers().is_none() {
            let [item] = self.items() else { return None };
            return Some(vec![Edit { item, hash: written::loose_hash(&self.path, present), piece: None }]);
        }
        let all = self.items().iter().zip(cut(present, self.items())?);
        let all = all.map(|(item, text)| Edit { item, hash: pieces::hash(&text), piece: Some(text) });
        let edits = all.filter(|edit| edit.item.piece.as_ref().is_some_and(|pulled| pulled.hash != edit.hash));
        Some(edits.collect::<Vec<Edit<'_>>>()).filter(|edits| !edits.is_empty())
    }

    /// What the library would write for one item of a section.
    pub fn wanted_piece(&self, id: &str) -> Option<String> {
        let Wanted { entry, content, .. } = self.wanted.as_ref()?;
        entry.items.iter().zip(cut(content, &entry.items)?).find_map(|(item, text)| (item.id == id).then_some(text))
    }
}

fn cut(section: &[u8], items: &[LockedItem]) -> Option<Vec<String>> {
    let starts = items.iter().map(|item| item.piece.as_ref()).collect::<Option<Vec<_>>>()?;
    pieces::cut(std::str::from_utf8(section).ok()?, &starts).filter(|cut| cut.has_our_frame).map(|cut| cut.texts)
}
