//! Reads a folder's lock, together with the lists that release 0.2.0 left there.

use anyhow::{Context, Result, ensure};
use domain::{Word, editors::Editor};
use editors::files::lock::{FORMAT, LOCK_FILE, Lock, OldList};
use serde::Deserialize;

use crate::{disk, project::Root};

pub struct StoredLock {
    pub lock: Lock,
    /// The names of those that it was read from, which go once the lock is written.
    pub old_lists: Vec<String>,
}

/// All that a later format must keep.
#[derive(Deserialize)]
struct Header {
    format: u32,
}

impl StoredLock {
    pub fn read(root: &Root) -> Result<Self> {
        let json = disk::read(&root.settings_file(LOCK_FILE)?)?;
        let mut stored = Self { lock: json.map_or(Ok(Lock::default()), |json| parse(&json))?, old_lists: Vec::new() };
        for list in OldList::all().filter(|_| !root.is_home) {
            let name = &list.file_name;
            let Some(json) = disk::read(&disk::resolve(&root.path, name)?)? else { continue };
            for file in list.read(&json).with_context(|| format!("{name} is damaged. Delete it, and pull again"))? {
                match stored.lock.files.iter_mut().find(|known| (&known.path, known.part) == (&file.path, file.part)) {
                    Some(known) => {
                        known.targets.extend(file.targets);
                        known.next = Some(file.hash).filter(|hash| hash.hash != known.hash.hash);
                    }
                    None => stored.lock.files.push(file),
                }
            }
            stored.old_lists.push(list.file_name);
        }
        Ok(stored)
    }
}

fn parse(json: &[u8]) -> Result<Lock> {
    let lock = Lock::read(json);
    let format = lock
        .as_ref()
        .map(|lock| lock.format)
        .or_else(|_| serde_json::from_slice(json).map(|header: Header| header.format));
    ensure!(!format.is_ok_and(|format| format > FORMAT), "a newer shelf wrote {LOCK_FILE}. Install that one");
    lock.ok().with_context(|| match json.windows(8).any(|start| start == b"\n<<<<<<<") {
        true => format!("{LOCK_FILE} has a merge conflict. Take one side, as with `git checkout --theirs {LOCK_FILE}`, and the same side for the pulled files. Then pull again"),
        false => format!("{LOCK_FILE} is damaged. Restore it with `git checkout {LOCK_FILE}` or delete it, and pull again"),
    })
}

/// The editors that earlier pulls wrote for.
pub fn pulled_editors(root: &Root) -> Result<Vec<Editor>> {
    let files = StoredLock::read(root)?.lock.files;
    Ok(files
        .iter()
        .flat_map(|file| &file.targets)
        .filter_map(|target| Editor::parse(target.trim_end_matches("-rules")))
        .collect())
}
