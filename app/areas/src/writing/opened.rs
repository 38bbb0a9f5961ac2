//! What an editor starts with, and the previews that the server renders for it.

use domain::{Language, PromptId, template::Syntax};
use kit::{answer::Failure, viewer::OrgSlug};
use leptos::prelude::*;
use serde::{Deserialize, Serialize};

use super::PromptForm;

#[cfg(feature = "ssr")]
use {
    domain::{Role, text},
    kit::{locale, rendering, visit},
    service::{Member, library::Warning},
};

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Opened {
    pub org: OrgSlug,
    /// Absent for a new prompt.
    pub prompt: Option<PromptId>,
    /// The version that an admin's editor was opened on.
    pub version: Option<i64>,
    /// What its unsaved text is kept under in the browser.
    pub draft_name: String,
    /// Includes are completed and resolved only for an admin, since they may name drafts.
    pub is_admin: bool,
    pub saved: PromptForm,
    /// In English and in Polish.
    pub previews: [Preview; 2],
}

/// A body as members would see it.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Preview {
    pub html: String,
    /// About its includes.
    pub remarks: Vec<String>,
    /// About hidden characters and secrets.
    pub warnings: Vec<String>,
}

#[cfg(feature = "ssr")]
impl Opened {
    pub async fn new(
        member: &Member,
        prompt: Option<PromptId>,
        draft_name: String,
        saved: PromptForm,
    ) -> domain::Result<Self> {
        // Text that could not be saved, as a suggestion or a clash may be, must still open.
        let preview =
            async |language| match Preview::of(member, prompt, language, saved.body(language), saved.syntax()).await {
                Err(error) if !error.fields().is_empty() => {
                    Ok(Preview { remarks: vec![error.phrase().get(locale::current())], ..Preview::default() })
                }
                preview => preview,
            };
        Ok(Self {
            org: OrgSlug(member.organization().slug.clone()),
            prompt,
            version: None,
            draft_name,
            is_admin: member.role() == Role::Admin,
            previews: [preview(Language::En).await?, preview(Language::Pl).await?],
            saved,
        })
    }
}

#[cfg(feature = "ssr")]
impl Preview {
    async fn of(
        member: &Member,
        prompt: Option<PromptId>,
        language: Language,
        body: &str,
        syntax: Syntax,
    ) -> domain::Result<Self> {
        let warnings = Warning::in_body(language, body.to_owned()).await?;
        let warnings: Vec<String> = warnings.iter().map(|warning| warning.message.get(locale::current())).collect();
        let Ok(admin) = member.clone().into_admin() else {
            return Ok(Self {
                html: rendering::body_html(&text::body("source", body)?, &syntax).await?,
                remarks: Vec::new(),
                warnings,
            });
        };
        let composed = admin.compose(prompt.map(Into::into).as_ref(), language, body, syntax).await?;
        Ok(Self {
            html: rendering::body_html(&composed.body, &composed.syntax).await?,
            remarks: composed.remarks.iter().map(|remark| remark.get(locale::current())).collect(),
            warnings,
        })
    }
}

#[server(prefix = "/fn", endpoint = "library/preview")]
pub async fn preview_markdown(
    org: OrgSlug,
    prompt: Option<PromptId>,
    #[server(default)] language: Language,
    source: String,
    #[server(default)] syntax: Syntax,
) -> Result<Preview, Failure> {
    Ok(Preview::of(&visit::member(&org)?, prompt, language, &source, syntax).await?)
}
