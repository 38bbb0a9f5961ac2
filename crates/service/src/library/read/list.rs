//! Filtering and ordering prompts in the database.

use std::collections::HashMap;

use domain::{Language, OrgId, PromptId, PromptKind, Reference, Result, Sort, Status, Timestamp, Word, text};
use store::{
    Conn, Engine, Sql, dialect,
    paging::{Joined, Key, List, Page, PageRequest},
    sql,
};

use crate::{
    Member,
    base::now,
    library::{
        Audience, PromptSummary,
        model::{
            content::{SUMMARY_COLUMNS, TEXT_JOINS},
            prompt::PROMPT_COLUMNS,
        },
    },
};

const RECENT_DAYS: i64 = 30;

/// A collection or a segment that does not exist matches nothing.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct PromptFilter {
    pub collection: Option<Reference>,
    pub segment: Option<Reference>,
    /// One of the caller's personal collections.
    pub personal: Option<Reference>,
    /// If there are any, just those of them that the rest of the filter lets through.
    pub prompts: Vec<Reference>,
    pub kind: Option<PromptKind>,
    /// Only the kinds that a person calls up: prompts and chats.
    pub only_commands: bool,
    pub tag: String,
    /// The ranked search.
    pub query: String,
    /// Each of its words must begin a word of the prompt.
    pub search: String,
    /// Only prompts that have a title and a body in this language.
    pub language: Option<Language>,
    /// Only prompts that lack them in this language.
    pub missing_language: Option<Language>,
    /// Only prompts that changed then or later.
    pub updated_since: Option<Timestamp>,
    /// With none, archived prompts are left out.
    pub status: Option<Status>,
    /// With none, by position, and the best hits first when searching.
    pub sort: Option<Sort>,
    /// Whose titles the order goes by, and whose text a hit shows.
    pub reader: Language,
    /// Turns the order round. Dates and uses run downwards, and the rest upwards.
    pub reverse: bool,
}

impl PromptFilter {
    /// Where "recently" begins. It is a day's start, so that the list can be cached.
    pub fn start_of_recent() -> Timestamp {
        Timestamp::from_day(now().day() - RECENT_DAYS)
    }

    /// Whether its answer stays the same for as long as the library does.
    pub(crate) fn is_cacheable(&self) -> bool {
        self.personal.is_none() && self.sort != Some(Sort::Popular)
    }

    /// Without its searches and its order.
    pub(crate) fn conditions(&self) -> Self {
        let Self { query, search, sort, reader, reverse, .. } = Self::default();
        Self { query, search, sort, reader, reverse, tag: self.tag.trim().to_owned(), ..self.clone() }
    }
}

impl Member {
    /// The database's part of a list. It knows of a search only the prompts that were `found`.
    pub(crate) async fn sorted(
        &self,
        audience: Audience,
        filter: &PromptFilter,
        found: Option<&[PromptId]>,
        request: &PageRequest,
    ) -> Result<Page<PromptSummary>> {
        let mut conn = self.read().await?;
        let source = self.source(conn.engine, audience, filter, found)?;
        let sort = filter.sort.unwrap_or(Sort::Position);
        let keys = sort_keys(sort, filter.reader);
        let descending = matches!(sort, Sort::Updated | Sort::Popular) != filter.reverse;
        let list = List { order: sort.as_str(), columns: LISTING_COLUMNS, source, keys, descending };
        summaries(&mut conn, list, request).await
    }

    pub(crate) fn source(
        &self,
        engine: Engine,
        audience: Audience,
        filter: &PromptFilter,
        found: Option<&[PromptId]>,
    ) -> Result<Sql> {
        let org = self.org_id();
        let is_narrow = found.is_some() || filter.personal.is_some() || !filter.prompts.is_empty();
        let mut source = listings(engine, org, audience, is_narrow);
        if let Some(found) = found {
            source.push(sql!("AND")).push(dialect::is_listing_of(engine, found));
        }
        match filter.status {
            Some(status) => source.push(sql!("AND l.status = $1", status)),
            None => source.push(sql!("AND l.status <> 'archived'")),
        };
        if let Some(kind) = filter.kind {
            source.push(sql!("AND l.kind = $1", kind));
        }
        if let Some(since) = filter.updated_since {
            source.push(sql!("AND l.updated_at >= $1", since));
        }
        if filter.only_commands {
            source.push(sql!("AND")).push(Sql::one_of("l.kind", &PromptKind::all_that(PromptKind::is_command)));
        }
        if let Some(collection) = &filter.collection {
            source.push(sql!("AND l.collection_id = (SELECT id FROM collections WHERE organization_id = $1", org));
            source.push(Sql::named(collection)).push(sql!(")"));
        }
        if let Some(segment) = &filter.segment {
            source.push(sql!("AND l.segment_id IN (SELECT id FROM segments WHERE organization_id = $1", org));
            source.push(Sql::named(segment)).push(sql!(")"));
        }
        if !filter.prompts.is_empty() {
            let names: Vec<String> = filter.prompts.iter().map(Reference::to_string).collect();
            let given = dialect::given_texts(engine, &names.iter().map(String::as_str).collect::<Vec<&str>>());
            let by = |column: &'static str| {
                let select = sql!("SELECT p.id FROM").then(given.clone()).then(sql!("CROSS JOIN prompts p WHERE"));
                select.then(sql!(column)).then(sql!("= given.value AND p.organization_id = $1", org))
            };
            source
                .push(sql!("AND l.prompt_id IN ("))
                .push(Sql::join(["p.id", "p.slug"].map(by), "UNION ALL"))
                .push(sql!(")"));
        }
        if let Some(personal) = &filter.personal {
            let held = "AND l.prompt_id IN (SELECT prompt_id FROM personal_items
                        WHERE collection_id = (SELECT id FROM personal_collections WHERE user_id = $1";
            source.push(sql!(held, self.user_id)).push(Sql::named(personal)).push(sql!("))"));
        }
        if !filter.tag.trim().is_empty() {
            text::refuse_nul("tag", &filter.tag)?;
            source.push(tagged(org, &filter.tag));
        }
        if let Some(language) = filter.language {
            source.push(sql!("AND l.languages LIKE $1", format!("% {language} %")));
        }
        if let Some(language) = filter.missing_language {
            source.push(sql!("AND l.languages NOT LIKE $1", format!("% {language} %")));
        }
        Ok(source)
    }
}

/// All that `audience` has. Where a further condition `is_narrow`, that is the one to look up.
fn listings(engine: Engine, org: OrgId, audience: Audience, is_narrow: bool) -> Sql {
    let organization = if is_narrow { dialect::organization_unindexed(engine) } else { "l.organization_id" };
    sql!("FROM listings l WHERE").then(sql!(organization)).then(sql!("= $1 AND", org)).then(audience.condition())
}

/// In the order of `prompts`, less those that `audience` does not have.
pub(crate) async fn summaries_by_id(
    conn: &mut Conn,
    org: OrgId,
    audience: Audience,
    prompts: &[PromptId],
) -> Result<Vec<PromptSummary>> {
    if prompts.is_empty() {
        return Ok(Vec::new());
    }
    let wanted = dialect::is_listing_of(conn.engine, prompts);
    let source = listings(conn.engine, org, audience, true).then(sql!("AND")).then(wanted);
    let keys = vec![Key::text(sql!("l.prompt_id"))];
    let list = List { order: "id", columns: LISTING_COLUMNS, source, keys, descending: false };
    let rows = summaries(conn, list, &PageRequest::first(prompts.len() as i64)).await?.items;
    let mut by_id: HashMap<PromptId, PromptSummary> = rows.into_iter().map(|prompt| (prompt.id, prompt)).collect();
    Ok(prompts.iter().filter_map(|prompt| by_id.remove(prompt)).collect())
}

/// A further condition, that the listing `l` has `tag`.
pub(crate) fn tagged(org: OrgId, tag: &str) -> Sql {
    sql!(
        "AND l.id IN (SELECT listing_id FROM listing_tags WHERE organization_id = $1 AND tag_key = $2)",
        org,
        text::tag_key(tag)
    )
}

pub(crate) const LISTING_COLUMNS: &str = "l.prompt_id, l.version, l.kind, l.updated_at";

/// A page of a list that selects [`LISTING_COLUMNS`], as prompts.
pub(crate) async fn summaries(conn: &mut Conn, list: List, request: &PageRequest) -> Result<Page<PromptSummary>> {
    let columns = vec![PROMPT_COLUMNS, SUMMARY_COLUMNS];
    let joins = sql!("LEFT JOIN prompts p ON p.id = page.prompt_id").then(sql!(TEXT_JOINS));
    list.page_joined(conn, request, Joined { columns, joins }).await
}

fn sort_keys(sort: Sort, reader: Language) -> Vec<Key> {
    let position = Key::int(sql!("l.sort_order"));
    let title = Key::text(sql!(reader.pick("l.title_key", "l.title_key_pl")));
    let mut keys = match sort {
        Sort::Position => vec![position],
        Sort::Title => vec![title],
        Sort::Updated => vec![Key::int(sql!("l.updated_at"))],
        Sort::Popular => vec![Key::int(sql!("l.uses"))],
        Sort::Collection => {
            vec![Key::text(sql!("(SELECT title_key FROM collections WHERE id = l.collection_id)")), position]
        }
        Sort::Status => vec![Key::text(sql!("l.status")), title],
    };
    keys.push(Key::text(sql!("l.prompt_id")));
    keys
}
