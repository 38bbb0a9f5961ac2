//! Reading one prompt, and the columns that lists share with it.

use domain::{
    CollectionId, OrgId, PromptId, PromptText, Reference, Result, SegmentId, Status, TextSummary, Timestamp,
    Translated, UserId,
    template::{self, Setting, Variable},
};

use super::{Audience, Trial, record::no_such_prompt};
use crate::{
    Admin, Member,
    db::{Conn, FromRow, Row, Sql, sql},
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
    pub variables: Vec<Setting>,
    pub created_by: Option<UserId>,
    pub created_at: Timestamp,
    pub updated_at: Timestamp,
}

impl Prompt {
    /// The text that a reader who wants `language` gets.
    pub fn text(&self, language: domain::Language) -> &PromptText {
        Some(self.texts.get(language)).filter(|text| text.is_complete()).unwrap_or(&self.texts.en)
    }

    pub fn variables_in(&self, language: domain::Language) -> Vec<Variable> {
        template::variables(&self.text(language).body, &self.variables)
    }
}

impl<Text: TextColumns> Prompt<Text> {
    /// About how much memory it takes.
    pub(super) fn weight(&self) -> usize {
        size_of::<Self>()
            + 200 * (1 + self.tags.len() + self.variables.len())
            + self.texts.iter().map(|(_, text)| text.bytes()).sum::<usize>()
    }
}

pub type PromptSummary = Prompt<TextSummary>;

/// The two forms in which texts are read: whole, or with a preview in place of the body.
pub trait TextColumns: Clone + Send + Sync + 'static {
    const COLUMNS: &'static str;
    const IS_SHORT: bool;

    fn new(title: String, description: String, content: String) -> Self;

    fn bytes(&self) -> usize;
}

impl TextColumns for PromptText {
    const COLUMNS: &'static str = "en.title AS title_en, en.description AS description_en, en.body AS content_en,
        pl.title AS title_pl, pl.description AS description_pl, pl.body AS content_pl";
    const IS_SHORT: bool = false;

    fn new(title: String, description: String, body: String) -> Self {
        Self { title, description, body }
    }

    fn bytes(&self) -> usize {
        self.title.len() + self.description.len() + self.body.len()
    }
}

impl TextColumns for TextSummary {
    const COLUMNS: &'static str = "en.title AS title_en, en.description AS description_en, en.preview AS content_en,
        pl.title AS title_pl, pl.description AS description_pl, pl.preview AS content_pl";
    const IS_SHORT: bool = true;

    fn new(title: String, description: String, preview: String) -> Self {
        Self { title, description, preview }
    }

    fn bytes(&self) -> usize {
        self.title.len() + self.description.len() + self.preview.len()
    }
}

pub const PROMPT_COLUMNS: &str = "p.id AS prompt, p.slug, p.organization_id, p.collection_id, p.segment_id, p.tags,
    p.sort_order, p.status, p.live_version, p.trial_version, p.trial_percentage, p.trial_started_at, p.variables,
    p.created_by, p.created_at, page.version, page.updated_at,";

/// Joins the texts of the version that `page` names.
pub const TEXT_JOINS: &str = "
    LEFT JOIN prompt_texts en ON en.prompt_id = page.prompt_id AND en.version = page.version AND en.language = 'en'
    LEFT JOIN prompt_texts pl ON pl.prompt_id = page.prompt_id AND pl.version = page.version AND pl.language = 'pl'";

pub fn translated<Text: TextColumns>(row: &Row) -> Result<Translated<Text>> {
    let en = Text::new(row.get("title_en")?, row.get("description_en")?, row.get("content_en")?);
    let pl = match row.get::<Option<String>>("title_pl")? {
        Some(title) => Some(Text::new(title, row.get("description_pl")?, row.get("content_pl")?)),
        None => None,
    };
    Ok(Translated { en, pl })
}

impl<Text: TextColumns> FromRow for Prompt<Text> {
    fn from_row(row: &Row) -> Result<Self> {
        Ok(Self {
            id: row.get("prompt")?,
            slug: row.get("slug")?,
            organization_id: row.get("organization_id")?,
            collection_id: row.get("collection_id")?,
            segment_id: row.get("segment_id")?,
            texts: translated(row)?,
            tags: row.get("tags")?,
            sort_order: row.get("sort_order")?,
            status: row.get("status")?,
            version: row.get("version")?,
            live_version: row.get("live_version")?,
            trial: Trial::from_columns(row)?,
            variables: row.get("variables")?,
            created_by: row.get("created_by")?,
            created_at: row.get("created_at")?,
            updated_at: row.get("updated_at")?,
        })
    }
}

impl Member {
    /// A published prompt as this person is to see it: the live version, or the one on trial if they are in the trial.
    pub async fn prompt(&self, prompt: &Reference) -> Result<Prompt> {
        let live = self.live_prompt(prompt).await?;
        match live.trial.filter(|trial| self.user_id.is_some_and(|user| trial.includes(live.id, user))) {
            Some(trial) => self.at_version(live, trial.version).await,
            None => Ok(live),
        }
    }

    pub(super) async fn live_prompt(&self, prompt: &Reference) -> Result<Prompt> {
        let read = async { self.read_prompt(&mut self.read().await?, prompt, Audience::Members).await };
        self.cached(format!("prompt {prompt}"), Prompt::weight, read).await
    }

    pub(super) async fn at_version(&self, prompt: Prompt, version: i64) -> Result<Prompt> {
        if prompt.version == version {
            return Ok(prompt);
        }
        Ok(Prompt {
            texts: super::versions::texts(&mut self.read().await?, prompt.id, version).await?,
            version,
            ..prompt
        })
    }

    pub(super) async fn read_prompt(&self, conn: &mut Conn, prompt: &Reference, audience: Audience) -> Result<Prompt> {
        let select = sql!("SELECT").then(sql!(PROMPT_COLUMNS)).then(sql!(PromptText::COLUMNS));
        let from =
            sql!("FROM (SELECT * FROM prompts WHERE organization_id = $1", self.org_id()).then(Sql::named(prompt));
        let listing = sql!(") p JOIN listings page ON page.prompt_id = p.id AND").then(audience.condition());
        select.then(from).then(listing).then(sql!(TEXT_JOINS)).optional(conn).await?.ok_or_else(no_such_prompt)
    }
}

impl Admin {
    /// Any prompt's latest version.
    pub async fn latest_prompt(&self, prompt: &Reference) -> Result<Prompt> {
        self.read_prompt(&mut self.read().await?, prompt, Audience::Admins).await
    }

    /// Commits a change, and gives the prompt as the change left it.
    pub(super) async fn finish(&self, mut tx: Conn, prompt: PromptId) -> Result<Prompt> {
        let prompt = self.read_prompt(&mut tx, &prompt.into(), Audience::Admins).await?;
        tx.commit().await?;
        Ok(prompt)
    }
}
