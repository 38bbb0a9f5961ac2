//! The collections and segments that an import puts prompts in, and makes where they are missing.

use std::collections::HashMap;

use domain::{CollectionId, Reference, Result, SegmentId, Timestamp};

use crate::{
    Admin,
    catalog::{Collection, Place, Segment, group::Siblings},
    db::{Conn, FromRow, Sql, sql},
    formats::entries::{CollectionEntry, GroupEntry},
    internal,
};

/// It remembers what it finds until it makes one, which an earlier title might fit better.
pub struct Places<'a> {
    admin: &'a Admin,
    collections: HashMap<Place, CollectionId>,
    segments: HashMap<(CollectionId, Place), SegmentId>,
}

impl<'a> Places<'a> {
    pub fn new(admin: &'a Admin) -> Self {
        Self { admin, collections: HashMap::new(), segments: HashMap::new() }
    }

    pub async fn collection(&mut self, tx: &mut Conn, place: &Place) -> Result<CollectionId> {
        if let Some(known) = self.collections.get(place) {
            return Ok(*known);
        }
        let Collection { id, .. } = self.found_or_made(tx, self.admin.all_collections(), place).await?;
        self.collections.insert(place.clone(), id);
        Ok(id)
    }

    pub async fn segment(
        &mut self,
        tx: &mut Conn,
        collection: CollectionId,
        place: Option<&Place>,
    ) -> Result<Option<SegmentId>> {
        let Some(key) = place.map(|place| (collection, place.clone())) else { return Ok(None) };
        if let Some(known) = self.segments.get(&key) {
            return Ok(Some(*known));
        }
        let Segment { id, .. } = self.found_or_made(tx, self.admin.segments_of(collection), &key.1).await?;
        self.segments.insert(key, id);
        Ok(Some(id))
    }

    async fn found_or_made<T: FromRow>(&mut self, tx: &mut Conn, siblings: Siblings, place: &Place) -> Result<T> {
        if let Some(found) = siblings.look_up(tx, place).await? {
            return Ok(found);
        }
        *self = Self::new(self.admin);
        siblings.create_for(tx, place).await?.ok_or_else(|| internal("a record's place has no title"))
    }

    pub async fn add_missing(
        &mut self,
        tx: &mut Conn,
        collections: &[CollectionEntry],
        started_at: Timestamp,
    ) -> Result<()> {
        *self = Self::new(self.admin);
        for entry in collections {
            let collection: Collection = add_group(tx, self.admin.all_collections(), &entry.group, started_at).await?;
            for segment in &entry.segments {
                add_group::<Segment>(tx, self.admin.segments_of(collection.id), segment, started_at).await?;
            }
        }
        Ok(())
    }
}

/// One that is here keeps all that it has, and gains only the Polish texts that it lacks.
async fn add_group<T: FromRow>(
    tx: &mut Conn,
    siblings: Siblings,
    entry: &GroupEntry,
    started_at: Timestamp,
) -> Result<T> {
    let slug = Reference::new(&entry.slug);
    // Prompts that stand before it in the file have made it, knowing only its slug.
    let made_by_this_import = sql!("SELECT id")
        .then(siblings.source())
        .then(Sql::named(&slug))
        .then(sql!("AND created_at >= $1", started_at));
    if let Some(id) = made_by_this_import.optional(tx).await? {
        return siblings.update(tx, id, &entry.input()).await;
    }
    siblings.add_missing_polish(tx, &slug.to_string(), &entry.input()).await?;
    if let Some(existing) = siblings.find(tx, &slug).await? {
        return Ok(existing);
    }
    siblings.create(tx, &entry.input()).await
}
