//! Listing, filtering and searching prompts.

use domain::{Language, OrgId, Reference, Result, Sort, Status, Word, search::Query, text};

use super::{
    Audience, PromptSummary, WholePage,
    content::{SUMMARY_COLUMNS, TEXT_JOINS},
    read::PROMPT_COLUMNS,
};
use crate::{
    Admin, Member,
    db::{
        Conn, Engine, Sql,
        dialect::{self, Needs, has_terms},
        sql,
    },
    paging::{Joined, Key, List, Page, PageRequest},
};

/// A collection or a segment that does not exist matches nothing.
#[derive(Clone, Debug, Default)]
pub struct PromptFilter {
    pub collection: Option<Reference>,
    pub segment: Option<Reference>,
    /// One of the caller's personal collections.
    pub personal: Option<Reference>,
    /// Just this prompt, if the rest of the filter lets it through.
    pub prompt: Option<Reference>,
    pub tag: String,
    pub search: String,
    /// Only prompts that have a title and a body in this language.
    pub language: Option<Language>,
    /// Only prompts that lack them in this language.
    pub missing_language: Option<Language>,
    /// With none, archived prompts are left out.
    pub status: Option<Status>,
    /// With none, by position, after title hits when searching.
    pub sort: Option<Sort>,
    /// Whose titles the order goes by.
    pub reader: Language,
    /// Turns the order round. Dates and uses run downwards, and the rest upwards.
    pub reverse: bool,
}

impl PromptFilter {
    /// Whether its answer stays the same for as long as the library does.
    fn is_cacheable(&self) -> bool {
        self.personal.is_none() && self.sort != Some(Sort::Popular)
    }
}

impl Member {
    /// Published prompts, as their live versions.
    pub async fn prompts(&self, filter: &PromptFilter, request: &PageRequest) -> Result<Page<PromptSummary>> {
        let list = self.list(Audience::Members, filter, request);
        if filter.is_cacheable() { self.cached(format!("list {filter:?} {request:?}"), list).await } else { list.await }
    }

    pub async fn whole_prompts(
        &self,
        filter: &PromptFilter,
        request: &PageRequest,
    ) -> Result<WholePage<PromptSummary>> {
        let list =
            async { WholePage::open(&self.service.db, self.list(Audience::Members, filter, request).await?).await };
        if filter.is_cacheable() {
            self.cached(format!("whole {filter:?} {request:?}"), list).await
        } else {
            list.await
        }
    }

    async fn list(
        &self,
        audience: Audience,
        filter: &PromptFilter,
        request: &PageRequest,
    ) -> Result<Page<PromptSummary>> {
        let query = Query::parse(&filter.search)?;
        let mut conn = self.read().await?;
        let is_narrow = query.is_some() || filter.personal.is_some() || filter.prompt.is_some();
        let organization = if is_narrow { dialect::organization_unindexed(conn.engine) } else { "l.organization_id" };
        let mut source = self.source(organization, audience, filter)?;
        let sort = filter.sort.unwrap_or(Sort::Position);
        let mut order = sort.as_str();
        let mut keys = sort_keys(sort, filter.reader);
        if let Some(query) = query {
            source.push(sql!("AND")).push(has_terms(conn.engine, &query.terms(), Needs::All));
            if filter.sort.is_none() {
                order = "relevance";
                keys.insert(0, rank(conn.engine, &query));
            }
        }
        let descending = matches!(sort, Sort::Updated | Sort::Popular) != filter.reverse;
        let list = List { order, columns: LISTING_COLUMNS, source, keys, descending };
        summaries(&mut conn, list, request).await
    }

    fn source(&self, organization: &'static str, audience: Audience, filter: &PromptFilter) -> Result<Sql> {
        let org = self.org_id();
        let mut source = sql!("FROM listings l WHERE")
            .then(sql!(organization))
            .then(sql!("= $1 AND", org))
            .then(audience.condition());
        match filter.status {
            Some(status) => source.push(sql!("AND l.status = $1", status)),
            None => source.push(sql!("AND l.status <> 'archived'")),
        };
        if let Some(collection) = &filter.collection {
            source.push(sql!("AND l.collection_id = (SELECT id FROM collections WHERE organization_id = $1", org));
            source.push(Sql::named(collection)).push(sql!(")"));
        }
        if let Some(segment) = &filter.segment {
            source.push(sql!("AND l.segment_id IN (SELECT id FROM segments WHERE organization_id = $1", org));
            source.push(Sql::named(segment)).push(sql!(")"));
        }
        if let Some(prompt) = &filter.prompt {
            source.push(sql!("AND l.prompt_id = (SELECT id FROM prompts WHERE organization_id = $1", org));
            source.push(Sql::named(prompt)).push(sql!(")"));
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

impl Admin {
    /// Prompts of any status, as their latest versions.
    pub async fn latest_prompts(&self, filter: &PromptFilter, request: &PageRequest) -> Result<Page<PromptSummary>> {
        self.list(Audience::Admins, filter, request).await
    }

    pub async fn whole_latest_prompts(
        &self,
        filter: &PromptFilter,
        request: &PageRequest,
    ) -> Result<WholePage<PromptSummary>> {
        WholePage::open(&self.service.db, self.latest_prompts(filter, request).await?).await
    }
}

/// A further condition, that the listing `l` has `tag`.
pub(super) fn tagged(org: OrgId, tag: &str) -> Sql {
    sql!(
        "AND l.id IN (SELECT listing_id FROM listing_tags WHERE organization_id = $1 AND tag_key = $2)",
        org,
        text::tag_key(tag)
    )
}

pub(crate) const LISTING_COLUMNS: &str = "l.prompt_id, l.version, l.updated_at";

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

/// 0 when the title holds every term, 1 when it holds some, else 2. Unlike a score, it
/// does not depend on other prompts, so it is the same on both engines and safe in a cursor.
fn rank(engine: Engine, query: &Query) -> Key {
    let terms = query.title_terms();
    let mut rank = sql!("CAST(CASE WHEN").then(has_terms(engine, &terms, Needs::All)).then(sql!("THEN 0"));
    if terms.len() > 1 {
        rank.push(sql!("WHEN")).push(has_terms(engine, &terms, Needs::Any)).push(sql!("THEN 1"));
    }
    Key::int(rank.then(sql!("ELSE 2 END AS BIGINT)")))
}
