use domain::{CollectionId, Error, Language, OrgId, Reference, Result, Timestamp, phrase, weigh_fields};
use serde::Serialize;
use store::{
    Conn,
    paging::{Page, PageRequest},
    row, sql,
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
    pub struct Collection {
        pub id: CollectionId,
        pub organization_id: OrgId,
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

weigh_fields!(Collection {
    id,
    organization_id,
    slug,
    title,
    description,
    title_pl,
    description_pl,
    sort_order,
    created_at,
    updated_at
});

impl Collection {
    pub fn title_in(&self, language: Language) -> &str {
        language.or_english(&self.title, &self.title_pl)
    }

    pub fn description_in(&self, language: Language) -> &str {
        language.or_english(&self.description, &self.description_pl)
    }
}

impl Member {
    pub async fn collections(&self, request: &PageRequest) -> Result<Page<Collection>> {
        self.all_collections().list().page(&mut self.read().await?, request).await
    }

    pub async fn collection(&self, collection: &Reference) -> Result<Collection> {
        self.find_collection(&mut self.read().await?, collection).await
    }

    pub(crate) async fn find_collection(&self, conn: &mut Conn, collection: &Reference) -> Result<Collection> {
        let missing = Error::NotFound(phrase!(errors.no_such_collection));
        self.all_collections().find(conn, collection).await?.ok_or(missing)
    }

    pub(crate) fn all_collections(&self) -> Siblings {
        Siblings::Collections(self.org_id())
    }
}

impl Admin {
    pub async fn create_collection(&self, input: &GroupInput) -> Result<Collection> {
        let mut tx = self.begin().await?;
        let created: Collection = self.all_collections().create(&mut tx, input).await?;
        self.log(&mut tx, Action::Created, &created.title, "collection").await?;
        tx.commit().await?;
        Ok(created)
    }

    pub async fn update_collection(&self, collection: &Reference, input: &GroupInput) -> Result<Collection> {
        let mut tx = self.begin().await?;
        let id = self.find_collection(&mut tx, collection).await?.id;
        let updated: Collection = self.all_collections().update(&mut tx, id.to_string(), input).await?;
        self.log(&mut tx, Action::Changed, &updated.title, "collection").await?;
        tx.commit().await?;
        Ok(updated)
    }

    pub async fn move_collection(&self, collection: &Reference, direction: Direction) -> Result<()> {
        let mut tx = self.begin().await?;
        let id = self.find_collection(&mut tx, collection).await?.id;
        ordering::reorder_group(
            &mut tx,
            self.all_collections(),
            &id.to_string(),
            Destination::PastNeighbour(direction),
        )
        .await?;
        tx.commit().await
    }

    /// Puts a collection where `target` is. Those between shift by one.
    pub async fn place_collection(&self, collection: &Reference, target: &Reference) -> Result<()> {
        let mut tx = self.begin().await?;
        let id = self.find_collection(&mut tx, collection).await?.id;
        ordering::place_group(&mut tx, self.all_collections(), &id.to_string(), target).await?;
        tx.commit().await
    }

    /// Its segments go with it. It is refused while the collection holds a prompt, even an archived one.
    pub async fn delete_collection(&self, collection: &Reference) -> Result<()> {
        let mut tx = self.begin().await?;
        let found = self.find_collection(&mut tx, collection).await?;
        let held: i64 = sql!("SELECT count(*) FROM prompts WHERE collection_id = $1", found.id).one(&mut tx).await?;
        if held > 0 {
            let prompts = phrase!(counts.prompts, count = held);
            let advice = phrase!(errors.collection_not_empty, prompts);
            return Err(Error::conflict("collection", advice));
        }
        self.log(&mut tx, Action::Erased, &found.title, "collection").await?;
        sql!("DELETE FROM collections WHERE id = $1", found.id).execute(&mut tx).await?;
        tx.commit().await
    }
}
