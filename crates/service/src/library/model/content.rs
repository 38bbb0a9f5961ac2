//! What a version says, in full or in summary, and the columns that both are read from.

use domain::{
    Details, FieldErrors, PromptId, PromptText, Result, TextSummary, Translated, chat, skill, template::Setting,
    weigh_fields,
};
use editors::files::Entry;
use store::{FromRow, Row};

use crate::library::{Config, Prompt};

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Content {
    pub texts: Translated<PromptText>,
    pub variables: Vec<Setting>,
    pub details: Details,
    pub config: Config,
}

weigh_fields!(Content { texts, variables, details, config });

impl Content {
    /// The rules of its kind. An import is not held to them, since skills that break them still work in people's editors.
    pub fn check_specification(&self, slug: &str) -> Result<()> {
        let mut problems = FieldErrors::default();
        problems.check(self.check_messages())?;
        if self.details.kind.has_files() {
            problems.check(skill::check_name(self.details.name_or(slug)))?;
            for (language, text) in self.texts.iter().filter(|(_, text)| text.is_complete()) {
                problems.check(skill::check_description(&format!("description_{language}"), &text.description))?;
            }
        }
        problems.finish()
    }

    /// In English, and with no slug.
    pub fn entry(&self) -> Entry {
        let PromptText { title, description, body } = self.texts.en.clone();
        Entry { title, description, body, details: self.details.clone(), ..Entry::default() }
    }

    pub fn check_messages(&self) -> Result<()> {
        let mut chats = self.texts.iter().filter(|_| self.details.kind.has_messages());
        chats
            .try_for_each(|(language, text)| chat::check(&format!("markdown_body_{language}"), &chat::read(&text.body)))
    }
}

/// A row of a list, which stands for one version of a prompt.
pub trait Summary: Clone + Send + Sync + 'static {
    type Full: Clone + Send + Sync;

    fn version(&self) -> (PromptId, i64);

    fn texts(&self) -> &Translated<TextSummary>;

    fn full(self, content: Content) -> Self::Full;

    /// For a row whose prompt was read again, as members get it now.
    fn served_as(self, served: Prompt) -> Self::Full {
        self.full(served.content())
    }
}

/// Joins the texts of the version that `page` names.
pub const TEXT_JOINS: &str = "
    LEFT JOIN prompt_texts en ON en.prompt_id = page.prompt_id AND en.version = page.version AND en.language = 'en'
    LEFT JOIN prompt_texts pl ON pl.prompt_id = page.prompt_id AND pl.version = page.version AND pl.language = 'pl'";

pub const CONTENT_COLUMNS: &str = "en.title AS title_en, en.description AS description_en, en.body AS body_en,
    pl.title AS title_pl, pl.description AS description_pl, pl.body AS body_pl, variables, details, config";

/// Neither engine reads a body to tell its length.
pub const SUMMARY_COLUMNS: &str = "
    en.title AS title_en, en.description AS description_en, en.preview AS preview_en, octet_length(en.body) AS bytes_en,
    pl.title AS title_pl, pl.description AS description_pl, pl.preview AS preview_pl, octet_length(pl.body) AS bytes_pl";

impl FromRow for Content {
    fn from_row(row: &Row) -> Result<Self> {
        let text = |[title, description, body]: [&str; 3]| -> Result<PromptText> {
            Ok(PromptText { title: row.get(title)?, description: row.get(description)?, body: row.get(body)? })
        };
        let texts = Translated {
            en: text(["title_en", "description_en", "body_en"])?,
            pl: has_polish(row)?.then(|| text(["title_pl", "description_pl", "body_pl"])).transpose()?,
        };
        Ok(Self { texts, variables: row.get("variables")?, details: row.get("details")?, config: row.get("config")? })
    }
}

pub fn summaries(row: &Row) -> Result<Translated<TextSummary>> {
    let summary = |[title, description, preview, bytes]: [&str; 4]| -> Result<TextSummary> {
        Ok(TextSummary {
            title: row.get(title)?,
            description: row.get(description)?,
            preview: row.get(preview)?,
            body_bytes: usize::try_from(row.get::<i64>(bytes)?).unwrap_or_default(),
        })
    };
    Ok(Translated {
        en: summary(["title_en", "description_en", "preview_en", "bytes_en"])?,
        pl: has_polish(row)?.then(|| summary(["title_pl", "description_pl", "preview_pl", "bytes_pl"])).transpose()?,
    })
}

fn has_polish(row: &Row) -> Result<bool> {
    Ok(row.get::<Option<String>>("title_pl")?.is_some())
}
