//! Favourites and personal collections. Only their owner can reach them, whatever anyone's role.

use domain::{
    Error, FieldErrors, OrgId, PersonalId, PromptId, Reference, Result, Timestamp, limits, phrase, search, text,
    weigh_fields,
};
use serde::{Deserialize, Serialize};
use store::{
    Conn, Sql,
    paging::{Key, List, Page, PageRequest},
    row, sql,
};

use crate::{
    User,
    base::{
        new_id, now,
        slugs::{self, Slugged},
    },
    library::{Audience, FullPage, PromptSummary, model::row::no_such_prompt, read::list},
};

/// The slug of the one collection that everybody has, and that is never listed, renamed or deleted.
pub const FAVOURITES: &str = "favourites";

row! {
    #[derive(Clone, Debug, PartialEq, Serialize, utoipa::ToSchema)]
    pub struct PersonalCollection {
        pub id: PersonalId,
        pub slug: String,
        pub name: String,
        pub description: String,
        pub created_at: Timestamp,
        pub updated_at: Timestamp,
    }
}

weigh_fields!(PersonalCollection { id, slug, name, description, created_at, updated_at });

/// On a change, what is left out stays as it is.
#[derive(Clone, Debug, Default, Deserialize, utoipa::ToSchema)]
pub struct PersonalInput {
    pub name: Option<String>,
    pub description: Option<String>,
}

impl PersonalInput {
    pub(crate) fn checked(&self) -> Result<Self> {
        let mut problems = FieldErrors::default();
        let name = |name: &str| text::required("name", text::line("name", name, limits::PERSONAL_NAME_CHARS)?);
        let description = |text: &str| text::line("description", text, limits::PERSONAL_DESCRIPTION_CHARS);
        let checked = Self {
            name: problems.check_given(self.name.as_deref(), name)?,
            description: problems.check_given(self.description.as_deref(), description)?,
        };
        problems.finish().map(|()| checked)
    }
}

impl User {
    /// The named ones, alphabetically.
    pub async fn personal_collections(&self, request: &PageRequest) -> Result<Page<PersonalCollection>> {
        let keys = vec![Key::text(sql!("name_key")), Key::text(sql!("id"))];
        let list = List { order: "name", columns: "*", source: self.named_ones(), keys, descending: false };
        let read = async { list.page(&mut self.read().await?, request).await };
        self.service.cached_until_any_write(format!("personal {} {request:?}", self.id()), read).await
    }

    pub async fn create_personal(&self, input: &PersonalInput) -> Result<PersonalCollection> {
        let mut tx = self.begin_personal().await?;
        let input = PersonalInput { name: Some(input.name.clone().unwrap_or_default()), ..input.clone() }.checked()?;
        if sql!("SELECT count(*)").then(self.named_ones()).one::<i64>(&mut tx).await? >= limits::PERSONAL_COLLECTIONS {
            let most = limits::PERSONAL_COLLECTIONS;
            let message = phrase!(errors.too_many_personal_collections, most);
            return Err(Error::conflict("name", message));
        }
        let name = input.name.unwrap_or_default();
        let slug =
            slugs::chosen_or_generated(&mut tx, sql!("SELECT 1").then(self.own()), None, &name, Slugged::Collection)
                .await?;
        let created = self.insert(&slug, &name, &input.description.unwrap_or_default()).one(&mut tx).await?;
        tx.commit().await?;
        Ok(created)
    }

    pub async fn update_personal(&self, collection: &Reference, input: &PersonalInput) -> Result<PersonalCollection> {
        let mut tx = self.begin_personal().await?;
        let id = find(&mut tx, self.named_ones(), collection).await?;
        let input = input.checked()?;
        let update = "UPDATE personal_collections SET name = coalesce($2, name), name_key = coalesce($3, name_key),
                          description = coalesce($4, description), updated_at = $5 WHERE id = $1 RETURNING *";
        let updated =
            sql!(update, id, input.name, input.name.as_deref().map(search::sort_key), input.description, now())
                .one(&mut tx)
                .await?;
        tx.commit().await?;
        Ok(updated)
    }

    /// Its prompts stay in the library.
    pub async fn delete_personal(&self, collection: &Reference) -> Result<()> {
        let mut tx = self.begin_personal().await?;
        let id = find(&mut tx, self.named_ones(), collection).await?;
        sql!("DELETE FROM personal_collections WHERE id = $1", id).execute(&mut tx).await?;
        tx.commit().await
    }

    /// Adds or removes a prompt; doing either twice is harmless. With no `org`, the prompt is from the first of the
    /// user's organizations that has it.
    pub async fn set_personal_item(
        &self,
        collection: &Reference,
        org: Option<&Reference>,
        prompt: &Reference,
        is_in: bool,
    ) -> Result<()> {
        let mut tx = self.begin_personal().await?;
        let id = find(&mut tx, self.own(), collection).await?;
        let theirs = sql!("SELECT organization_id, id FROM prompts WHERE")
            .then(self.in_organizations(org)?)
            .then(Sql::named(prompt));
        let named: Vec<(OrgId, PromptId)> = theirs
            .then(if is_in {
                sql!("AND status = 'published'")
            } else {
                sql!("AND id IN (SELECT prompt_id FROM personal_items WHERE collection_id = $1)", id)
            })
            // Row security would hide an unpublished one, and another organization's namesake would go in its place.
            .all(&mut self.service.db.read_as_system().await?)
            .await?;
        let first = self.organization_ids().into_iter().find_map(|org| named.iter().find(|(holder, _)| *holder == org));
        let change = match (first, is_in) {
            (Some(_), true) => {
                "INSERT INTO personal_items (collection_id, prompt_id) VALUES ($1, $2) ON CONFLICT DO NOTHING"
            }
            (Some(_), false) => "DELETE FROM personal_items WHERE collection_id = $1 AND prompt_id = $2",
            (None, true) => return Err(no_such_prompt()),
            (None, false) => return Ok(()),
        };
        sql!(change, id, first.map(|(_, prompt)| *prompt)).execute_unless_gone(&mut tx, no_such_prompt()).await?;
        tx.commit().await
    }

    /// By title. A prompt that is unpublished, or whose organization the user left, is out of view until it is back.
    pub async fn personal_prompts(
        &self,
        collection: &Reference,
        org: Option<&Reference>,
        request: &PageRequest,
    ) -> Result<Page<PromptSummary>> {
        let mut conn = self.read().await?;
        let id = match find(&mut conn, self.own(), collection).await {
            Err(Error::NotFound(_)) if *collection == Reference::new(FAVOURITES) => None,
            found => Some(found?),
        };
        let source = sql!(
            "FROM personal_items i JOIN listings l ON l.prompt_id = i.prompt_id WHERE i.collection_id = $1 AND",
            id
        );
        let source = source.then(Audience::Members.condition()).then(sql!("AND")).then(self.in_organizations(org)?);
        let keys = vec![Key::text(sql!("l.title_key")), Key::text(sql!("l.prompt_id"))];
        list::summaries(
            &mut conn,
            List { order: "title", columns: list::LISTING_COLUMNS, source, keys, descending: false },
            request,
        )
        .await
    }

    pub async fn whole_personal_prompts(
        &self,
        collection: &Reference,
        org: Option<&Reference>,
        request: &PageRequest,
    ) -> Result<FullPage<PromptSummary>> {
        FullPage::open(&self.service.db, self.personal_prompts(collection, org, request).await?, Audience::Members)
            .await
    }

    /// Which of `prompts` are in which of the user's collections, by the collection's slug.
    pub async fn personal_items(&self, prompts: &[PromptId]) -> Result<Vec<(PromptId, String)>> {
        let select =
            "SELECT i.prompt_id, c.slug FROM personal_collections c JOIN personal_items i ON i.collection_id = c.id
                      WHERE c.user_id = $1 AND";
        let read = async {
            sql!(select, self.id()).then(Sql::one_of("i.prompt_id", prompts)).all(&mut self.read().await?).await
        };
        self.service.cached_until_any_write(format!("items {} {prompts:?}", self.id()), read).await
    }

    async fn begin_personal(&self) -> Result<Conn> {
        self.require_write()?;
        let mut tx = self.write().await?;
        self.insert(FAVOURITES, "Favourites", "").execute(&mut tx).await?;
        Ok(tx)
    }

    fn insert(&self, slug: &str, name: &str, description: &str) -> Sql {
        let insert =
            "INSERT INTO personal_collections (id, user_id, slug, name, name_key, description, created_at, updated_at)
                      VALUES ($1, $2, $3, $4, $5, $6, $7, $7) ON CONFLICT (user_id, slug) DO NOTHING RETURNING *";
        sql!(insert, new_id::<PersonalId>(), self.id(), slug, name, search::sort_key(name), description, now())
    }

    fn own(&self) -> Sql {
        sql!("FROM personal_collections WHERE user_id = $1", self.id())
    }

    fn named_ones(&self) -> Sql {
        self.own().then(sql!("AND slug <> $1", FAVOURITES))
    }

    fn in_organizations(&self, only: Option<&Reference>) -> Result<Sql> {
        let ids: Vec<OrgId> = match only {
            Some(_) => vec![self.member(only)?.org_id()],
            None => self.organization_ids(),
        };
        Ok(Sql::one_of("organization_id", &ids))
    }
}

async fn find(conn: &mut Conn, among: Sql, collection: &Reference) -> Result<PersonalId> {
    let missing = Error::NotFound(phrase!(errors.no_such_personal_collection));
    sql!("SELECT id").then(among).then(Sql::named(collection)).optional(conn).await?.ok_or(missing)
}
