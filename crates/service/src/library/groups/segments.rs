use domain::{CollectionId, Error, Language, Reference, Result, SegmentId, Timestamp, phrase, weigh_fields};
use serde::Serialize;
use store::{
    Conn,
    paging::{Page, PageRequest},
    row,
};

use super::{
    ordering::{self, Destination},
    siblings::Siblings,
};
use crate::{
    Admin, Member,
    activity::Action,
    library::{Direction, GroupInput},
};

row! {
    #[derive(Clone, Debug, PartialEq, Serialize, utoipa::ToSchema)]
    pub struct Segment {
        pub id: SegmentId,
        pub collection_id: CollectionId,
        pub slug: String,
        pub title: String,
        pub description: String,
        /// Empty when there is none.
        pub title_pl: String,
        /// Empty when there is none.
        pub description_pl: String,
        pub sort_order: i64,
        pub created_at: Timestamp,
        pub updated_at: Timestamp,
    }
}

weigh_fields!(Segment {
    id,
    collection_id,
    slug,
    title,
    description,
    title_pl,
    description_pl,
    sort_order,
    created_at,
    updated_at
});

impl Segment {
    pub fn title_in(&self, language: Language) -> &str {
        language.or_english(&self.title, &self.title_pl)
    }

    pub fn description_in(&self, language: Language) -> &str {
        language.or_english(&self.description, &self.description_pl)
    }
}

impl Member {
    pub async fn segments(&self, collection: &Reference, request: &PageRequest) -> Result<Page<Segment>> {
        let mut conn = self.read().await?;
        let collection = self.find_collection(&mut conn, collection).await?;
        self.segments_of(collection.id).list().page(&mut conn, request).await
    }

    pub async fn segment(&self, collection: &Reference, segment: &Reference) -> Result<Segment> {
        self.find_segment(&mut self.read().await?, collection, segment).await
    }

    pub(crate) async fn find_segment(
        &self,
        conn: &mut Conn,
        collection: &Reference,
        segment: &Reference,
    ) -> Result<Segment> {
        let collection = self.find_collection(conn, collection).await?;
        let missing = Error::NotFound(phrase!(errors.no_such_segment));
        self.segments_of(collection.id).find(conn, segment).await?.ok_or(missing)
    }

    pub(crate) fn segments_of(&self, collection: CollectionId) -> Siblings {
        Siblings::Segments(self.org_id(), collection)
    }
}

impl Admin {
    pub async fn create_segment(&self, collection: &Reference, input: &GroupInput) -> Result<Segment> {
        let mut tx = self.begin().await?;
        let collection = self.find_collection(&mut tx, collection).await?;
        let created: Segment = self.segments_of(collection.id).create(&mut tx, input).await?;
        self.log(&mut tx, Action::Created, &created.title, "segment").await?;
        tx.commit().await?;
        Ok(created)
    }

    pub async fn update_segment(
        &self,
        collection: &Reference,
        segment: &Reference,
        input: &GroupInput,
    ) -> Result<Segment> {
        let mut tx = self.begin().await?;
        let found = self.find_segment(&mut tx, collection, segment).await?;
        let updated: Segment =
            self.segments_of(found.collection_id).update(&mut tx, found.id.to_string(), input).await?;
        self.log(&mut tx, Action::Changed, &updated.title, "segment").await?;
        tx.commit().await?;
        Ok(updated)
    }

    pub async fn move_segment(&self, collection: &Reference, segment: &Reference, direction: Direction) -> Result<()> {
        let mut tx = self.begin().await?;
        let found = self.find_segment(&mut tx, collection, segment).await?;
        ordering::reorder_group(
            &mut tx,
            self.segments_of(found.collection_id),
            &found.id.to_string(),
            Destination::PastNeighbour(direction),
        )
        .await?;
        tx.commit().await
    }

    /// Puts a segment where `target` is. Those between shift by one.
    pub async fn place_segment(&self, collection: &Reference, segment: &Reference, target: &Reference) -> Result<()> {
        let mut tx = self.begin().await?;
        let found = self.find_segment(&mut tx, collection, segment).await?;
        ordering::place_group(&mut tx, self.segments_of(found.collection_id), &found.id.to_string(), target).await?;
        tx.commit().await
    }
}
