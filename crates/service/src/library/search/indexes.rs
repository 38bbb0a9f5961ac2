//! This node's indexes: where they live, when they catch up, and what is done when one fails.

use std::{
    collections::HashMap,
    path::{Path, PathBuf},
    sync::{Arc, Mutex, MutexGuard, PoisonError},
    time::{Duration, Instant},
};

use domain::{OrgId, Result};
use search::Index;
use store::{Db, sql};

use super::{
    Fault,
    catch_up::{Manifest, WRITERS},
    in_turn,
    library::{Library, Shelf},
    on_index,
};
use crate::{Member, Service, base::internal, library::Audience};

/// From this size on, an index is opened when the server starts, and stays open.
const LARGE_LIBRARY: i64 = 2_000;
const IDLE_TIME: Duration = Duration::from_secs(30 * 60);
/// How many nodes can share one cache folder.
const FOLDERS_TRIED: u32 = 8;

#[derive(Default)]
pub struct Indexes {
    /// With none, they live in memory.
    pub(super) folder: Option<PathBuf>,
    slots: Mutex<HashMap<Shelf, (Arc<Slot>, Instant)>>,
}

pub(super) struct Slot {
    shelf: Shelf,
    folder: Option<PathBuf>,
    /// Locked for as long as it catches up.
    index: tokio::sync::Mutex<Option<Index>>,
    current: Mutex<Option<Arc<Library>>>,
}

/// What is tried, in this order, until an index works.
#[derive(Clone, Copy, PartialEq)]
enum Attempt {
    AsItIs,
    Emptied,
    InMemory,
}

fn locked<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

impl Indexes {
    fn slot(&self, shelf: Shelf) -> Arc<Slot> {
        let new = || {
            let slot =
                Slot { shelf, folder: self.folder.clone(), index: Default::default(), current: Mutex::default() };
            (Arc::new(slot), Instant::now())
        };
        let mut slots = locked(&self.slots);
        let (slot, last_used) = slots.entry(shelf).or_insert_with(new);
        *last_used = Instant::now();
        slot.clone()
    }

    /// The one whose index is open in `folder`.
    pub(super) async fn slot_in(&self, org: OrgId, folder: &Path) -> Option<Arc<Slot>> {
        let open: Vec<Arc<Slot>> = locked(&self.slots).values().map(|(slot, _)| slot.clone()).collect();
        for slot in open.into_iter().filter(|slot| slot.shelf.org == org) {
            if slot.index.lock().await.as_ref().and_then(Index::folder) == Some(folder) {
                return Some(slot);
            }
        }
        None
    }
}

impl Service {
    /// Keeps search indexes under `folder`, in place of memory.
    pub fn with_cache_folder(self, folder: Option<PathBuf>) -> Self {
        let indexes = Indexes { folder: folder.map(|folder| folder.join("search")), ..Indexes::default() };
        Self { indexes: Arc::new(indexes), ..self }
    }

    /// Spares the first member who searches a large library the wait.
    pub async fn open_large_indexes(&self) -> Result<()> {
        let select =
            "SELECT organization_id FROM listings WHERE is_live = 1 GROUP BY organization_id HAVING count(*) >= $1";
        let large: Vec<OrgId> = sql!(select, LARGE_LIBRARY).all(&mut self.db.read_as_system().await?).await?;
        for org in large {
            self.indexes.slot(Shelf { org, audience: Audience::Members }).refresh(&self.db, None).await?;
        }
        Ok(())
    }

    /// Gives back the memory of indexes that nobody has searched lately. A large one goes only if it had to leave its
    /// folder, which may have room again.
    pub fn close_idle_indexes(&self) {
        let is_large = |slot: &Slot| slot.current().is_some_and(|library| library.size() as i64 >= LARGE_LIBRARY);
        let is_kept = |slot: &Arc<Slot>| Arc::strong_count(slot) > 1 || is_large(slot) && !slot.has_left_its_folder();
        locked(&self.indexes.slots).retain(|_, (slot, last_used)| last_used.elapsed() < IDLE_TIME || is_kept(slot));
    }
}

impl Member {
    /// With every change that was made before this request.
    pub(super) async fn library(&self, audience: Audience) -> Result<Arc<Library>> {
        let slot = self.service.indexes.slot(Shelf { org: self.org_id(), audience });
        let is_fresh =
            |library: &Arc<Library>| self.is_for_one_request && library.revision == self.organization().revision;
        match slot.current().filter(is_fresh) {
            Some(library) => Ok(library),
            None => slot.refresh(&self.service.db, None).await,
        }
    }

    /// Gives a library in place of one whose index has failed.
    pub(super) async fn mended(&self, audience: Audience, damaged: Arc<Library>, cause: &str) -> Result<Arc<Library>> {
        tracing::warn!(cause, "a search index is damaged, and is made again");
        self.service.indexes.slot(Shelf { org: self.org_id(), audience }).refresh(&self.service.db, Some(damaged)).await
    }
}

impl Library {
    pub(super) async fn read<T: Send + 'static>(
        self: &Arc<Self>,
        work: impl FnOnce(&Self) -> search::Result<T> + Send + 'static,
    ) -> Result<T, Fault> {
        let library = self.clone();
        in_turn(move || work(&library)).await
    }
}

impl Slot {
    fn current(&self) -> Option<Arc<Library>> {
        locked(&self.current).clone()
    }

    fn has_left_its_folder(&self) -> bool {
        self.folder.is_some()
            && self.index.try_lock().is_ok_and(|index| index.as_ref().is_some_and(Index::is_in_memory))
    }

    /// Catches up, and then writes anew each file that still holds a deleted document.
    pub(super) async fn purge(self: Arc<Self>, db: &Arc<Db>) -> Result<()> {
        self.clone().refresh(db, None).await?;
        let held = self.index.lock().await;
        let Some(index) = held.clone() else { return Ok(()) };
        let _turn = WRITERS.turn().await?;
        Ok(on_index(move || index.purge()).await?)
    }

    /// It runs as a task of its own, since typing gives up each search for the next, and would start it over and over.
    async fn refresh(self: Arc<Self>, db: &Arc<Db>, damaged: Option<Arc<Library>>) -> Result<Arc<Library>> {
        let db = db.clone();
        let asked_at = Instant::now();
        tokio::spawn(async move { self.catch_up(&db, asked_at, damaged).await }).await.map_err(internal)?
    }

    async fn catch_up(&self, db: &Arc<Db>, asked_at: Instant, damaged: Option<Arc<Library>>) -> Result<Arc<Library>> {
        let mut index = self.index.lock().await;
        let current = self.current();
        let is_damaged = current.as_ref().zip(damaged.as_ref()).is_some_and(|(one, other)| Arc::ptr_eq(one, other));
        let current = current.filter(|_| !is_damaged);
        if let Some(current) = current.as_ref().filter(|current| current.read_at > asked_at) {
            return Ok(current.clone());
        }
        let read_at = Instant::now();
        let select = sql!("SELECT revision FROM organizations WHERE id = $1", self.shelf.org);
        let revision: i64 = select.one(&mut db.read_as_system().await?).await?;
        if let Some(current) = current.filter(|current| current.revision == revision) {
            return Ok(current);
        }
        let manifest = Manifest::read(db, self.shelf).await?;
        let mut attempt = if is_damaged { Attempt::Emptied } else { Attempt::AsItIs };
        let snapshot = loop {
            let applied = async {
                let ready = self.prepare(index.take(), attempt).await?;
                manifest.apply(db, self.shelf, index.insert(ready).clone()).await
            };
            match applied.await {
                Err(Fault::Index(cause)) if attempt != Attempt::InMemory => {
                    attempt = if attempt == Attempt::AsItIs { Attempt::Emptied } else { Attempt::InMemory };
                    let place = if attempt == Attempt::InMemory { "memory" } else { "its folder" };
                    tracing::warn!(cause, "a search index cannot be used, and is made again in {place}");
                }
                applied => break applied?,
            }
        };
        let library = Arc::new(Library::new(revision, read_at, snapshot, manifest.positions));
        *locked(&self.current) = Some(library.clone());
        Ok(library)
    }

    async fn prepare(&self, held: Option<Index>, attempt: Attempt) -> Result<Index, Fault> {
        let name = format!("{}-{:?}", self.shelf.org, self.shelf.audience).to_lowercase();
        let stem = self.folder.as_ref().map(|folder| folder.join(name));
        on_index(move || {
            // Emptying it also gives a full disk its room back.
            let held = if attempt == Attempt::AsItIs { held } else { held.and_then(|index| index.emptied().ok()) };
            match (held, stem) {
                _ if attempt == Attempt::InMemory => Index::in_memory(),
                (Some(index), _) => Ok(index),
                (None, Some(stem)) => in_free_folder(&stem),
                (None, None) => Index::in_memory(),
            }
        })
        .await
    }
}

fn in_free_folder(stem: &Path) -> search::Result<Index> {
    let numbered = |number: u32| Index::in_folder(&stem.with_added_extension(number.to_string()));
    (2..=FOLDERS_TRIED).fold(numbered(1), |opened, number| opened.or_else(|_| numbered(number)))
}
