//! From a filter that searches to one page of its hits.

use std::sync::Arc;

use domain::{PromptId, Result};
use search::{Among, Beginnings, Hit, Marker, Query};
use serde_json::{Value as Json, json};
use store::{
    paging::{self, Page, PageRequest},
    sql,
};

use super::{
    Fault, excerpts,
    library::{Library, Position},
};
use crate::{
    Member,
    library::{Audience, PromptFilter, PromptSummary, read::list::summaries_by_id},
};

/// What a filter searches for. With both, the query ranks the prompts that have the beginnings.
#[derive(Clone)]
pub struct SearchTerms {
    beginnings: Option<Beginnings>,
    query: Option<Query>,
}

#[derive(Default)]
struct Found {
    hits: Vec<Hit>,
    corrected: Option<String>,
    marker: Option<Marker>,
}

impl SearchTerms {
    /// `None` for a filter that does not search.
    pub fn of(filter: &PromptFilter) -> Result<Option<Self>> {
        let terms = Self { beginnings: Beginnings::parse(&filter.search)?, query: Query::parse(&filter.query) };
        Ok((terms.beginnings.is_some() || terms.query.is_some()).then_some(terms))
    }

    fn find(&self, library: &Library, allowed: Option<&[bool]>) -> search::Result<Found> {
        let among = allowed.map_or(Among::All, Among::Only);
        let begun = self.beginnings.as_ref().map(|words| words.find(&library.snapshot, among)).transpose()?;
        let Some(query) = &self.query else { return Ok(Found { hits: begun.unwrap_or_default(), ..Found::default() }) };
        let begun = begun.map(|hits| library.mask(hits.iter().map(|hit| hit.place)));
        let ranking = query.find(&library.snapshot, begun.as_deref().map_or(among, Among::Only))?;
        Ok(Found { hits: ranking.hits, corrected: ranking.corrected, marker: Some(ranking.marker) })
    }
}

impl Member {
    pub(in crate::library) async fn hits(
        &self,
        audience: Audience,
        filter: &PromptFilter,
        terms: &SearchTerms,
        request: &PageRequest,
    ) -> Result<Page<PromptSummary>> {
        request.check()?;
        let mut library = self.library(audience).await?;
        let Found { hits, corrected, marker } = match self.find(&library, audience, filter, terms).await {
            Err(Fault::Index(cause)) => {
                library = self.mended(audience, library, &cause).await?;
                self.find(&library, audience, filter, terms).await?
            }
            found => found?,
        };
        let mut page = if filter.sort.is_some() {
            let prompts: Vec<PromptId> = hits.iter().map(|hit| library.at(hit.place).prompt).collect();
            self.sorted(audience, filter, Some(&prompts), request).await?
        } else {
            let order = Order { library: &library, is_scored: marker.is_some(), descending: filter.reverse };
            let Page { items, next_cursor, total, .. } = order.page(hits, request)?;
            let items = summaries_by_id(&mut self.read().await?, self.org_id(), audience, &items).await?;
            Page { next_cursor, total, ..Page::single(items) }
        };
        if let Some(marker) = marker {
            excerpts::add(&self.service.db, audience, &mut page.items, marker, filter.reader).await?;
        }
        Ok(Page { corrected, ..page })
    }

    async fn find(
        &self,
        library: &Arc<Library>,
        audience: Audience,
        filter: &PromptFilter,
        terms: &SearchTerms,
    ) -> Result<Found, Fault> {
        let allowed = self.allowed(library, audience, filter).await?;
        let terms = terms.clone();
        library.read(move |library| terms.find(library, allowed.as_ref().map(|mask| mask.as_slice()))).await
    }

    /// For each place, whether the rest of the filter lets it through. `None` where it lets all through.
    async fn allowed(
        &self,
        library: &Library,
        audience: Audience,
        filter: &PromptFilter,
    ) -> Result<Option<Arc<Vec<bool>>>> {
        let conditions = filter.conditions();
        if audience == Audience::Members && conditions == PromptFilter::default() {
            return Ok(None);
        }
        let read = async {
            let mut conn = self.read().await?;
            let source = self.source(conn.engine, audience, &conditions, None)?;
            let ids: Option<String> = sql!("SELECT string_agg(l.prompt_id, ' ')").then(source).one(&mut conn).await?;
            let ids = ids.iter().flat_map(|ids| ids.split(' '));
            Ok(Arc::new(library.mask(ids.filter_map(|id| library.place_of(PromptId::parse(id)?)))))
        };
        match conditions.is_cacheable() {
            true => self.cached(format!("allowed {audience:?} {} {conditions:?}", library.revision), read).await,
            false => read.await,
        }
        .map(Some)
    }
}

/// Hits by their rank, and then as the library has them.
struct Order<'a> {
    library: &'a Library,
    is_scored: bool,
    descending: bool,
}

impl Order<'_> {
    fn name(&self) -> &'static str {
        if self.is_scored { "score" } else { "relevance" }
    }

    fn page(&self, mut hits: Vec<Hit>, request: &PageRequest) -> Result<Page<PromptId>> {
        let total = request.count.then_some(hits.len() as i64);
        if let Some(cursor) = &request.cursor {
            let last = paging::read_cursor(cursor, self.name(), self.descending, |keys| self.last_given(keys, &hits))?;
            let key = |hit: &Hit| (hit.rank, self.library.at(hit.place));
            hits.retain(|hit| if self.descending { key(hit) < last } else { key(hit) > last });
        }
        let in_order = |hit: &Hit| if self.descending { !hit.key() } else { hit.key() };
        let offset = usize::try_from(request.offset).unwrap_or(usize::MAX);
        let end = offset.saturating_add(request.limit as usize);
        let has_more = hits.len() > end;
        if has_more {
            hits.select_nth_unstable_by_key(end, in_order);
            hits.truncate(end);
        }
        hits.sort_unstable_by_key(in_order);
        let next_cursor = hits.last().filter(|_| has_more).map(|last| {
            let Position { sort_order, prompt } = self.library.at(last.place);
            paging::write_cursor(self.name(), self.descending, [json!(last.rank), json!(sort_order), json!(prompt)])
        });
        let items = hits.iter().skip(offset).map(|hit| self.library.at(hit.place).prompt).collect();
        Ok(Page { next_cursor, total, ..Page::single(items) })
    }

    fn last_given(&self, keys: &[Json], hits: &[Hit]) -> Option<(u32, Position)> {
        let [rank, sort_order, prompt] = keys else { return None };
        let position = Position { sort_order: sort_order.as_i64()?, prompt: PromptId::parse(prompt.as_str()?)? };
        // Any change to the library moves every score a little, so the walk goes on from where that prompt is now.
        let place = self.library.place_of(position.prompt).filter(|_| self.is_scored);
        let now = hits.iter().find(|hit| Some(hit.place) == place).map(|hit| hit.rank);
        Some((now.unwrap_or(u32::try_from(rank.as_u64()?).ok()?), position))
    }
}
