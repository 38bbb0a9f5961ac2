//! A prompt as callers get it, and the columns that it is read from.

use std::collections::BTreeMap;

use domain::{
    CollectionId, Details, OrgId, Origin, PromptId, PromptText, Result, SegmentId, Status, TextSummary, Timestamp,
    Translated, UserId,
    search::Marked,
    template::{self, Filled, Missing, Setting, Syntax, Variable},
    weigh_fields,
};
use editors::files::Entry;
use store::{FromRow, Row};

use super::content::{self, Content};
use crate::{
    base::queue::text_work,
    library::{Config, Summary, Trial},
};

/// A prompt with the texts of one version.
#[derive(Clone, Debug, PartialEq)]
pub struct Prompt<Text = PromptText> {
    pub id: PromptId,
    pub slug: String,
    pub organization_id: OrgId,
    pub collection_id: CollectionId,
    pub segment_id: Option<SegmentId>,
    pub texts: Translated<Text>,
    pub tags: Vec<String>,
    pub sort_order: i64,
    pub status: Status,
    /// The version that `texts` are from.
    pub version: i64,
    pub live_version: Option<i64>,
    pub trial: Option<Trial>,
    /// The variable settings of `version`. A summary has none.
    pub variables: Vec<Setting>,
    /// A summary has only the kind.
    pub details: Details,
    /// A summary's is empty.
    pub config: Config,
    /// Where includes were resolved, what a save needs to know these bodies again.
    pub resolved_from: Option<String>,
    /// The version of each prompt whose text was put in, however deep.
    pub included: Vec<(PromptId, i64)>,
    pub created_by: Option<UserId>,
    pub created_at: Timestamp,
    pub updated_at: Timestamp,
    /// Only a hit of the ranked search has one.
    pub excerpt: Option<Excerpt>,
}

impl Prompt {
    /// The text that a reader who wants `language` gets.
    pub fn text(&self, language: domain::Language) -> &PromptText {
        Some(self.texts.get(language)).filter(|text| text.is_complete()).unwrap_or(&self.texts.en)
    }

    /// What an editor's file is written from.
    pub fn entry(&self, language: domain::Language) -> Entry {
        let PromptText { title, description, body } = self.text(language).clone();
        Entry {
            slug: self.slug.clone(),
            collection: self.collection_id.to_string(),
            title,
            description,
            body,
            details: self.details.clone(),
        }
    }

    /// Its origin as members may see it: with every edit made in it.
    pub fn current_origin(&self) -> Option<Origin> {
        self.details.origin.is_known().then(|| self.entry(domain::Language::En).current_origin())?
    }

    pub fn variables_in(&self, language: domain::Language) -> Vec<Variable> {
        template::variables(&self.text(language).body, &self.syntax())
    }

    /// It takes the texts out of the prompt, since a copy of a long one would double what a request holds.
    pub async fn take_filled(
        &mut self,
        language: domain::Language,
        values: BTreeMap<String, String>,
        missing: Missing,
    ) -> Result<Filled> {
        let (body, syntax) = (std::mem::take(&mut self.texts).readable().take(language).body, self.syntax());
        text_work(body.len(), move || template::fill(&body, &syntax, &values, missing)).await?
    }

    pub fn syntax(&self) -> Syntax {
        self.details.syntax(self.variables.clone())
    }

    pub(crate) fn content(&self) -> Content {
        let Self { texts, variables, details, config, .. } = self.clone();
        Content { texts, variables, details, config }
    }

    pub(crate) fn with_content(self, Content { texts, variables, details, config }: Content) -> Self {
        Self { texts, variables, details, config, ..self }
    }
}

weigh_fields!(Prompt<Text> {
    id, slug, organization_id, collection_id, segment_id, texts, tags, sort_order, status, version, live_version, trial,
    variables, details, config, resolved_from, included, created_by, created_at, updated_at, excerpt,
});

/// What a hit shows of why it was found.
#[derive(Clone, Debug, PartialEq)]
pub struct Excerpt {
    /// The title in the reader's language.
    pub title: Marked,
    /// From a description or a body. Where none matches it is a title or the tags.
    pub snippet: Marked,
}

weigh_fields!(Excerpt { title, snippet });

impl Excerpt {
    /// The snippet, unless it only repeats the title.
    pub fn beside_title(&self) -> Option<&Marked> {
        Some(&self.snippet).filter(|snippet| **snippet != self.title)
    }
}

pub type PromptSummary = Prompt<TextSummary>;

impl Summary for PromptSummary {
    type Full = Prompt;

    fn version(&self) -> (PromptId, i64) {
        (self.id, self.version)
    }

    fn texts(&self) -> &Translated<TextSummary> {
        &self.texts
    }

    fn served_as(self, served: Prompt) -> Prompt {
        Prompt { excerpt: self.excerpt, ..served }
    }

    fn full(self, Content { texts, variables, details, config }: Content) -> Prompt {
        Prompt {
            id: self.id,
            slug: self.slug,
            organization_id: self.organization_id,
            collection_id: self.collection_id,
            segment_id: self.segment_id,
            texts,
            tags: self.tags,
            sort_order: self.sort_order,
            status: self.status,
            version: self.version,
            live_version: self.live_version,
            trial: self.trial,
            variables,
            details,
            config,
            resolved_from: None,
            included: Vec::new(),
            created_by: self.created_by,
            created_at: self.created_at,
            updated_at: self.updated_at,
            excerpt: self.excerpt,
        }
    }
}

pub const PROMPT_COLUMNS: &str = "p.id AS prompt, p.slug, p.organization_id, p.collection_id, p.segment_id, p.tags,
    p.sort_order, p.status, p.live_version, p.trial_version, p.trial_percentage, p.trial_started_at,
    p.created_by, p.created_at, page.version, page.kind, page.updated_at,";

impl FromRow for Prompt {
    fn from_row(row: &Row) -> Result<Self> {
        let Content { texts, variables, details, config } = Content::from_row(row)?;
        Ok(Self { config, ..Self::from_columns(row, texts, variables, details)? })
    }
}

impl FromRow for PromptSummary {
    fn from_row(row: &Row) -> Result<Self> {
        Self::from_columns(row, content::summaries(row)?, Vec::new(), Details::of_kind(row.get("kind")?))
    }
}

impl<Text> Prompt<Text> {
    fn from_columns(row: &Row, texts: Translated<Text>, variables: Vec<Setting>, details: Details) -> Result<Self> {
        Ok(Self {
            id: row.get("prompt")?,
            slug: row.get("slug")?,
            organization_id: row.get("organization_id")?,
            collection_id: row.get("collection_id")?,
            segment_id: row.get("segment_id")?,
            texts,
            tags: row.get("tags")?,
            sort_order: row.get("sort_order")?,
            status: row.get("status")?,
            version: row.get("version")?,
            live_version: row.get("live_version")?,
            trial: Trial::from_columns(row)?,
            variables,
            details,
            config: Config::default(),
            resolved_from: None,
            included: Vec::new(),
            created_by: row.get("created_by")?,
            created_at: row.get("created_at")?,
            updated_at: row.get("updated_at")?,
            excerpt: None,
        })
    }
}
