//! The lists of prompts that callers get, whether they search or not.

use domain::{Error, PromptText, Result, TextSummary};
use store::paging::{Page, PageRequest};

use super::{Audience, FullPage, PromptFilter, PromptSummary, markdown, search::SearchTerms};
use crate::{Admin, Member};

impl Member {
    /// Published prompts, as their live versions.
    pub async fn prompts(&self, filter: &PromptFilter, request: &PageRequest) -> Result<Page<PromptSummary>> {
        let list = self.list(Audience::Members, filter, request);
        if filter.is_cacheable() { self.cached(format!("list {filter:?} {request:?}"), list).await } else { list.await }
    }

    /// Like `prompts`, but where this person is in a prompt's trial, its summary is of the version on trial.
    pub async fn prompts_as_tried(&self, filter: &PromptFilter, request: &PageRequest) -> Result<Page<PromptSummary>> {
        let mut page = self.prompts(filter, request).await?;
        for summary in page.items.iter_mut().filter(|summary| self.tried_version(summary).is_some()) {
            let tried = match self.prompt(&summary.id.into()).await {
                Err(Error::NotFound(_)) => continue,
                tried => tried?,
            };
            summary.version = tried.version;
            summary.excerpt = None;
            summary.texts = tried.texts.map(|PromptText { title, description, body }| TextSummary {
                title,
                description,
                preview: markdown::preview(&body),
                body_bytes: body.len(),
            });
        }
        Ok(page)
    }

    /// The same as `prompts`, with their bodies.
    pub async fn full_prompts(&self, filter: &PromptFilter, request: &PageRequest) -> Result<FullPage<PromptSummary>> {
        let list = async {
            let summaries = self.list(Audience::Members, filter, request).await?;
            FullPage::open(&self.service.db, summaries, Audience::Members).await
        };
        if filter.is_cacheable() { self.cached(format!("full {filter:?} {request:?}"), list).await } else { list.await }
    }

    async fn list(
        &self,
        audience: Audience,
        filter: &PromptFilter,
        request: &PageRequest,
    ) -> Result<Page<PromptSummary>> {
        match SearchTerms::of(filter)? {
            // Boxed, or every list would carry a search's large future.
            Some(terms) => Box::pin(self.hits(audience, filter, &terms, request)).await,
            None => self.sorted(audience, filter, None, request).await,
        }
    }
}

impl Admin {
    /// Prompts of any status, as their latest versions.
    pub async fn latest_prompts(&self, filter: &PromptFilter, request: &PageRequest) -> Result<Page<PromptSummary>> {
        self.list(Audience::Admins, filter, request).await
    }

    pub async fn full_latest_prompts(
        &self,
        filter: &PromptFilter,
        request: &PageRequest,
    ) -> Result<FullPage<PromptSummary>> {
        FullPage::open(&self.service.db, self.latest_prompts(filter, request).await?, Audience::Admins).await
    }
}
