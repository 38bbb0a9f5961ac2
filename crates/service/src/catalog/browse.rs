//! The lists of prompts that callers get, whether they search or not.

use domain::Result;

use super::{Audience, PromptFilter, PromptSummary, WholePage, finding::Sought};
use crate::{
    Admin, Member,
    paging::{Page, PageRequest},
};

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
        let list = async {
            let summaries = self.list(Audience::Members, filter, request).await?;
            WholePage::open(&self.service.db, summaries, Audience::Members).await
        };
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
        match Sought::of(filter)? {
            // Boxed, or every list would carry a search's large future.
            Some(sought) => Box::pin(self.hits(audience, filter, &sought, request)).await,
            None => self.sorted(audience, filter, None, request).await,
        }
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
        WholePage::open(&self.service.db, self.latest_prompts(filter, request).await?, Audience::Admins).await
    }
}
