//! A person's saved choices of rules. Only they can reach them.

use domain::{Error, FieldErrors, PersonalId, PromptId, Reference, Result, Timestamp, limits, phrase, text, version};
use serde::{Deserialize, Serialize};
use store::{
    Conn, Sql,
    paging::{Key, List, Page, PageRequest},
    row, sql,
};

use super::{built_in, no_such_rule, within_limit};
use crate::{
    User,
    base::{new_id, now},
    personal::PersonalInput,
};

row! {
    #[derive(Clone, Debug, PartialEq, Serialize, Deserialize, utoipa::ToSchema)]
    pub struct RuleCollection {
        pub id: PersonalId,
        pub name: String,
        pub description: String,
        /// The ids of its rules, with a version where one was chosen, as in `express@4`. A rule that is unpublished
        /// stays listed, and counts again when it is published.
        pub libraries: Vec<String>,
        pub created_at: Timestamp,
        pub updated_at: Timestamp,
    }
}

/// On a change, what is left out stays as it is.
#[derive(Clone, Debug, Default, Deserialize, utoipa::ToSchema)]
pub struct RuleCollectionInput {
    pub name: Option<String>,
    pub description: Option<String>,
    pub libraries: Option<Vec<String>>,
}

impl User {
    /// Alphabetically.
    pub async fn rule_collections(&self, request: &PageRequest) -> Result<Page<RuleCollection>> {
        let keys = vec![Key::text(sql!("name_key")), Key::text(sql!("id"))];
        let list = List { order: "name", columns: "*", source: self.own_rule_collections(), keys, descending: false };
        list.page(&mut self.read().await?, request).await
    }

    pub async fn create_rule_collection(&self, input: &RuleCollectionInput) -> Result<RuleCollection> {
        let mut tx = self.begin_rule_change().await?;
        let most = limits::PERSONAL_COLLECTIONS;
        if sql!("SELECT count(*)").then(self.own_rule_collections()).one::<i64>(&mut tx).await? >= most {
            return Err(Error::conflict("name", phrase!(errors.too_many_personal_collections, most)));
        }
        let blank = RuleCollection {
            id: new_id(),
            name: String::new(),
            description: String::new(),
            libraries: Vec::new(),
            created_at: now(),
            updated_at: now(),
        };
        self.save_rule_collection(tx, blank, input).await
    }

    pub async fn update_rule_collection(
        &self,
        collection: &Reference,
        input: &RuleCollectionInput,
    ) -> Result<RuleCollection> {
        let mut tx = self.begin_rule_change().await?;
        let before = self.find_rule_collection(&mut tx, collection).await?;
        self.save_rule_collection(tx, before, input).await
    }

    /// `change` gets the rules that it has at that moment.
    pub async fn change_rules_of(
        &self,
        collection: &Reference,
        change: impl FnOnce(&mut Vec<String>),
    ) -> Result<RuleCollection> {
        let mut tx = self.begin_rule_change().await?;
        let before = self.find_rule_collection(&mut tx, collection).await?;
        let mut rules = before.libraries.clone();
        change(&mut rules);
        let input = RuleCollectionInput { libraries: Some(rules), ..RuleCollectionInput::default() };
        self.save_rule_collection(tx, before, &input).await
    }

    pub async fn delete_rule_collection(&self, collection: &Reference) -> Result<()> {
        let mut tx = self.begin_rule_change().await?;
        let id = self.find_rule_collection(&mut tx, collection).await?.id;
        sql!("DELETE FROM rule_collections WHERE id = $1", id).execute(&mut tx).await?;
        tx.commit().await
    }

    async fn save_rule_collection(
        &self,
        mut tx: Conn,
        before: RuleCollection,
        input: &RuleCollectionInput,
    ) -> Result<RuleCollection> {
        let mut problems = FieldErrors::default();
        let texts =
            PersonalInput { name: input.name.clone().or(Some(before.name)), description: input.description.clone() };
        let texts = problems.check(texts.checked())?.unwrap_or_default();
        let given = input.libraries.as_ref().unwrap_or(&before.libraries);
        let libraries =
            problems.check(self.checked_rule_ids(&mut tx, given, &before.libraries).await)?.unwrap_or_default();
        problems.finish()?;
        let name = texts.name.unwrap_or_default();
        let namesake = sql!("AND name_key = $1 AND id <> $2", text::tag_key(&name), before.id);
        if sql!("SELECT 1").then(self.own_rule_collections()).then(namesake).exists(&mut tx).await? {
            return Err(Error::conflict("name", phrase!(rules.name_taken)));
        }
        let upsert = "INSERT INTO rule_collections (id, user_id, name, name_key, description, libraries, created_at, updated_at)
                      VALUES ($1, $2, $3, $4, $5, $6, $7, $7)
                      ON CONFLICT (id) DO UPDATE SET name = $3, name_key = $4, description = $5, libraries = $6, updated_at = $7
                      RETURNING *";
        let description = texts.description.unwrap_or(before.description);
        let saved = sql!(upsert, before.id, self.id(), name, text::tag_key(&name), description, libraries, now())
            .one(&mut tx)
            .await?;
        tx.commit().await.map(|()| saved)
    }

    /// Gives each id once. Its rule must be built in, published in one of the user's organizations, or `held` already.
    async fn checked_rule_ids(&self, tx: &mut Conn, ids: &[String], held: &[String]) -> Result<Vec<String>> {
        let mut checked: Vec<String> = Vec::new();
        for id in within_limit("libraries", ids)?.iter().map(|id| id.trim().to_ascii_lowercase()) {
            let published = sql!(
                "SELECT 1 FROM listings WHERE is_live = 1 AND kind = 'rule' AND prompt_id = $1 AND",
                PromptId::parse(&id)
            );
            let published = published.then(Sql::one_of("organization_id", &self.organization_ids()));
            if built_in::find(version::split(&id).0).is_none() && !held.contains(&id) && !published.exists(tx).await? {
                return Err(no_such_rule("libraries", &id));
            }
            checked.extend((!checked.contains(&id)).then_some(id));
        }
        Ok(checked)
    }

    async fn find_rule_collection(&self, tx: &mut Conn, collection: &Reference) -> Result<RuleCollection> {
        let id = PersonalId::parse(&collection.to_string());
        let found =
            sql!("SELECT *").then(self.own_rule_collections()).then(sql!("AND id = $1", id)).optional(tx).await?;
        found.ok_or_else(|| Error::not_found(phrase!(rules.no_such_collection)))
    }

    async fn begin_rule_change(&self) -> Result<Conn> {
        self.require_write()?;
        self.write().await
    }

    fn own_rule_collections(&self) -> Sql {
        sql!("FROM rule_collections WHERE user_id = $1", self.id())
    }
}
