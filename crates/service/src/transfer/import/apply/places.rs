//! The collections and segments that an import puts prompts in, and makes where they are missing.
//!
//! Their names are read once and new ones are stored in batches, since a query for each would hold the lock for long.

use std::collections::{HashMap, hash_map::Entry};

use domain::{Action, CollectionId, Reference, Result, SegmentId, Timestamp, search, slug, text};
use store::{Conn, sql};
use uuid::Uuid;

use crate::{
    Admin,
    activity::{NewEntry, Subject},
    base::{internal, new_id, slugs},
    library::{
        GroupInput, Place,
        groups::{
            ordering,
            siblings::{self, NewGroup, Siblings},
        },
    },
    transfer::{
        formats::entries::{CollectionEntry, GroupEntry},
        import::connection::BackgroundWriter,
    },
};

pub struct Places<'a> {
    admin: &'a Admin,
    names: HashMap<Siblings, Names>,
    unstored: Vec<NewGroup>,
}

/// The names of an organization's collections, or of one collection's segments. Where several share a name, the oldest
/// has it.
#[derive(Default)]
struct Names {
    slugs: HashMap<String, Uuid>,
    titles: HashMap<String, Uuid>,
    title_keys: HashMap<String, Uuid>,
    last_sort_order: Option<i64>,
}

impl<'a> Places<'a> {
    pub fn new(admin: &'a Admin) -> Self {
        Self { admin, names: HashMap::new(), unstored: Vec::new() }
    }

    pub async fn collection(&mut self, db: &mut BackgroundWriter, place: &Place) -> Result<CollectionId> {
        self.found_or_made(db, self.admin.all_collections(), place).await.map(Into::into)
    }

    pub async fn segment(
        &mut self,
        db: &mut BackgroundWriter,
        collection: CollectionId,
        place: Option<&Place>,
    ) -> Result<Option<SegmentId>> {
        let Some(place) = place else { return Ok(None) };
        self.found_or_made(db, self.admin.segments_of(collection), place).await.map(|id| Some(id.into()))
    }

    /// Call it before a prompt is stored in any place that was given.
    pub async fn store_new(&mut self, tx: &mut Conn) -> Result<()> {
        let entry = |NewGroup { among, input, .. }: &NewGroup| {
            let subject = Subject::Thing(input.title.as_deref().unwrap_or_default());
            NewEntry::new(Action::Created, subject, among.kind().as_str())
        };
        self.admin.log_all(tx, self.unstored.iter().map(entry).collect()).await?;
        siblings::store_all(tx, std::mem::take(&mut self.unstored)).await
    }

    pub async fn add_missing(
        &mut self,
        db: &mut BackgroundWriter,
        collections: &[CollectionEntry],
        started_at: Timestamp,
    ) -> Result<()> {
        for entry in collections {
            let collection = self.add_entry(db, self.admin.all_collections(), &entry.group, started_at).await?;
            for segment in &entry.segments {
                self.add_entry(db, self.admin.segments_of(collection.into()), segment, started_at).await?;
            }
        }
        Ok(())
    }

    /// Creates a collection or a segment of our export. If it exists, it gains only the Polish texts that it lacks.
    async fn add_entry(
        &mut self,
        db: &mut BackgroundWriter,
        among: Siblings,
        entry: &GroupEntry,
        started_at: Timestamp,
    ) -> Result<Uuid> {
        let Some(id) = self.names(db, among).await?.by_slug(&entry.slug) else {
            return self.make(db, among, &entry.input()).await;
        };
        self.store_new(db.changes().await?.tx()).await?;
        let is_new = sql!("SELECT 1").then(among.source()).then(sql!(
            "AND id = $1 AND created_at >= $2",
            id.to_string(),
            started_at
        ));
        if is_new.exists(db.changes().await?.tx()).await? {
            // Prompts that stand before it in the file have made it, knowing only its slug.
            among.update::<String>(db.changes().await?.tx(), id.to_string(), &entry.input()).await?;
            let input = entry.input().checked()?;
            self.names(db, among).await?.note(id, &entry.slug, &input.title.unwrap_or_default(), input.sort_order);
        } else {
            among
                .add_missing_polish(db.changes().await?.tx(), &Reference::new(&entry.slug).to_string(), &entry.input())
                .await?;
        }
        Ok(id)
    }

    async fn found_or_made(&mut self, db: &mut BackgroundWriter, among: Siblings, place: &Place) -> Result<Uuid> {
        let names = self.names(db, among).await?;
        let found = match place {
            Place::Titled(title) => names.by_title(&text::title(among.kind().as_str(), title)?),
            Place::Slugged { slug, .. } => names.by_slug(slug),
            Place::Existing(_) => None,
        };
        match (found, GroupInput::for_missing(place)) {
            (Some(id), _) => Ok(id),
            (None, Some(input)) => self.make(db, among, &input).await,
            (None, None) => Err(internal("a record's place has no title")),
        }
    }

    async fn make(&mut self, db: &mut BackgroundWriter, among: Siblings, input: &GroupInput) -> Result<Uuid> {
        let (id, input): (Uuid, GroupInput) = (new_id(), input.checked()?);
        let title = input.title.as_deref().unwrap_or_default();
        let names = self.names(db, among).await?;
        let base = input.slug.clone().unwrap_or_else(|| slug::from_title(title, among.kind().as_str()));
        let slug = slugs::candidates(base, &id.to_string()).find(|slug| !names.slugs.contains_key(slug));
        let slug = slug.ok_or_else(|| internal("every slug is taken"))?;
        let sort_order = input.sort_order.unwrap_or(ordering::after(names.last_sort_order));
        names.note(id, &slug, title, Some(sort_order));
        if let Siblings::Collections(_) = among {
            self.names.insert(self.admin.segments_of(id.into()), Names::default());
        }
        self.unstored.push(NewGroup { among, id, slug, sort_order, input });
        Ok(id)
    }

    async fn names(&mut self, db: &mut BackgroundWriter, among: Siblings) -> Result<&mut Names> {
        Ok(match self.names.entry(among) {
            Entry::Occupied(known) => known.into_mut(),
            Entry::Vacant(unread) => {
                let select = sql!("SELECT id, slug, title, sort_order").then(among.source()).then(sql!("ORDER BY id"));
                let mut names = Names::default();
                for (id, slug, title, sort_order) in
                    select.all::<(String, String, String, i64)>(db.changes().await?.tx()).await?
                {
                    names.note(id.parse().map_err(internal)?, &slug, &title, Some(sort_order));
                }
                unread.insert(names)
            }
        })
    }
}

impl Names {
    fn note(&mut self, id: Uuid, slug: &str, title: &str, sort_order: Option<i64>) {
        self.slugs.entry(slug.to_owned()).or_insert(id);
        self.titles.entry(title.to_owned()).or_insert(id);
        self.title_keys.entry(search::sort_key(title)).or_insert(id);
        self.last_sort_order = self.last_sort_order.max(sort_order);
    }

    fn by_slug(&self, slug: &str) -> Option<Uuid> {
        self.slugs.get(&Reference::new(slug).to_string()).copied()
    }

    /// As [`Siblings::look_up`] finds it.
    fn by_title(&self, title: &str) -> Option<Uuid> {
        let loosely = || self.title_keys.get(&search::sort_key(title)).into_iter().chain(self.slugs.get(title)).min();
        self.titles.get(title).or_else(loosely).copied()
    }
}
