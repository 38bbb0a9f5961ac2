//! Changes and new prompts that members propose, and admins decide on.

mod deciding;
pub mod details;
mod merge;
mod notices;
mod proposing;
mod pushed;
mod review;
mod texts;

pub use deciding::Acceptance;
use domain::{
    CollectionId, Email, Error, OrgId, PromptId, PromptKind, Reference, Result, SegmentId, SuggestionId,
    SuggestionStatus, Timestamp, UserId, phrase,
};
pub use merge::Clash;
pub use notices::{MailWishes, News, Notice, Waiting};
pub use proposing::SuggestionInput;
pub use pushed::PushOutcome;
pub use review::{MergedDetails, Review, Target};
use store::{
    Conn, Sql,
    paging::{Key, List, Page, PageRequest},
    row, sql,
};
pub use texts::{FIELDS, Fields, GivenTexts, of as fields_of};

use crate::{Admin, Member};

/// A page of long texts ends early, so that memory does not grow with it.
const PAGE_BYTES: i64 = 8 * 1024 * 1024;

const FROM: &str = "FROM suggestions s LEFT JOIN users u ON u.id = s.user_id
    LEFT JOIN prompts p ON p.id = s.prompt_id AND p.status = 'published' WHERE s.organization_id = $1";
const WHOLE: &str = "s.*, u.email, p.slug AS published_slug, p.live_version, octet_length(s.texts) + octet_length(s.details) AS text_bytes";
const SUMMARY: &str = "s.id, s.organization_id, s.user_id, s.prompt_id, s.base_version, s.title, s.note, s.kind,
    s.collection_id, s.segment_id, s.tags, s.status, s.revision, s.reason, s.accepted_version, s.created_at, s.updated_at,
    '{}' AS texts, '{}' AS details, u.email, p.slug AS published_slug, p.live_version, octet_length(s.texts) + octet_length(s.details) AS text_bytes";

row! {
    /// It holds nothing that its author did not write or see, except the decision.
    #[derive(Clone, Debug)]
    pub struct Suggestion {
        pub id: SuggestionId,
        pub organization_id: OrgId,
        /// This and `email` are absent once the account is deleted.
        pub user_id: Option<UserId>,
        pub email: Option<Email>,
        pub prompt_id: Option<PromptId>,
        /// Only while members can open the prompt.
        pub published_slug: Option<String>,
        pub live_version: Option<i64>,
        /// Absent for a new prompt.
        pub base_version: Option<i64>,
        pub title: String,
        pub note: String,
        pub kind: PromptKind,
        pub collection_id: Option<CollectionId>,
        pub segment_id: Option<SegmentId>,
        pub tags: Vec<String>,
        pub status: SuggestionStatus,
        pub revision: i64,
        pub reason: String,
        pub accepted_version: Option<i64>,
        pub created_at: Timestamp,
        pub updated_at: Timestamp,
        /// A summary has none.
        pub texts: Fields,
        /// What a pushed file changes besides. A summary has none.
        pub details: Fields,
        text_bytes: i64,
    }
}

#[derive(Clone, Copy, PartialEq)]
pub enum Detail {
    Summary,
    Full,
}

impl Member {
    /// Newest first.
    pub async fn own_suggestions(
        &self,
        status: Option<SuggestionStatus>,
        detail: Detail,
        request: &PageRequest,
    ) -> Result<Page<Suggestion>> {
        list(&mut self.read().await?, with_status(self.own(), status), true, detail, request).await
    }

    pub async fn own_suggestion(&self, suggestion: &Reference) -> Result<Suggestion> {
        find(&mut self.read().await?, self.own(), suggestion).await
    }

    fn own(&self) -> Sql {
        sql!(FROM, self.org_id()).then(sql!("AND s.user_id = $1", self.user_id))
    }
}

impl Admin {
    /// The open ones are a queue, with the oldest first. Any other list has the newest first.
    pub async fn suggestions(
        &self,
        status: Option<SuggestionStatus>,
        detail: Detail,
        request: &PageRequest,
    ) -> Result<Page<Suggestion>> {
        let source = with_status(sql!(FROM, self.org_id()), status);
        list(&mut self.read().await?, source, status != Some(SuggestionStatus::Open), detail, request).await
    }

    pub async fn suggestion(&self, suggestion: &Reference) -> Result<Suggestion> {
        self.find_suggestion(&mut self.read().await?, suggestion).await
    }

    pub async fn open_suggestion_count(&self) -> Result<i64> {
        let count =
            sql!("SELECT count(*) FROM suggestions WHERE organization_id = $1 AND status = 'open'", self.org_id());
        self.cached("open suggestions".to_owned(), async { count.one(&mut self.read().await?).await }).await
    }

    async fn find_suggestion(&self, conn: &mut Conn, suggestion: &Reference) -> Result<Suggestion> {
        find(conn, sql!(FROM, self.org_id()), suggestion).await
    }
}

impl Suggestion {
    pub fn require_open(&self) -> Result<()> {
        let reason = match self.status {
            SuggestionStatus::Open => return Ok(()),
            SuggestionStatus::Accepted => phrase!(suggestions.was_accepted),
            SuggestionStatus::Declined => phrase!(suggestions.was_declined),
            SuggestionStatus::Withdrawn => phrase!(suggestions.was_withdrawn),
        };
        Err(Error::conflict("status", reason))
    }
}

fn with_status(source: Sql, status: Option<SuggestionStatus>) -> Sql {
    status.into_iter().fold(source, |source, status| source.then(sql!("AND s.status = $1", status)))
}

async fn find(conn: &mut Conn, source: Sql, suggestion: &Reference) -> Result<Suggestion> {
    let select = sql!("SELECT").then(sql!(WHOLE)).then(source).then(sql!("AND s.id = $1", suggestion));
    select.optional(conn).await?.ok_or_else(|| Error::not_found(phrase!(suggestions.no_such)))
}

async fn list(
    conn: &mut Conn,
    source: Sql,
    descending: bool,
    detail: Detail,
    request: &PageRequest,
) -> Result<Page<Suggestion>> {
    let of = |columns| List {
        order: "time",
        columns,
        source: source.clone(),
        keys: vec![Key::text(sql!("s.id"))],
        descending,
    };
    let summaries: Page<Suggestion> = of(SUMMARY).page(conn, request).await?;
    if detail == Detail::Summary {
        return Ok(summaries);
    }
    let mut bytes = 0;
    let fitting = summaries.items.iter().take_while(|row| {
        bytes += row.text_bytes;
        bytes <= PAGE_BYTES
    });
    let limit = (fitting.count() as i64).max(1);
    of(WHOLE).page(conn, &PageRequest { limit, ..request.clone() }).await
}
