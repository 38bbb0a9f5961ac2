//! What a person should know of a version before members get it, and cannot be expected to notice.

mod scan;
mod secrets;

use std::collections::HashSet;

use domain::{Details, Language, Phrase, PromptId, PromptText, Reference, Result, Translated, serde_as_word};
pub(crate) use scan::{Findings, MOST_WARNINGS, PRIVATE_KEY, in_text_fields};
use strum::{Display, IntoStaticStr, VariantArray};

use super::{
    Audience, Pick, Prompt, PromptInput,
    includes::{self, Fault, Resolver, VersionId, binding},
    model::{content::Content, versions},
};
use crate::{Admin, base::queue::text_work};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Display, IntoStaticStr, VariantArray)]
#[strum(serialize_all = "snake_case")]
pub enum WarningCode {
    HiddenCharacters,
    Secret,
    UnknownInclude,
}

serde_as_word!(WarningCode);

#[derive(Clone, Debug, PartialEq)]
pub struct Warning {
    pub code: WarningCode,
    pub message: Phrase,
}

impl Warning {
    /// Whether the text can be published all the same, by someone who has been told.
    pub fn needs_consent(&self) -> bool {
        self.code != WarningCode::UnknownInclude
    }

    /// The warnings for one body while it is being written.
    pub async fn in_body(language: Language, body: String) -> Result<Vec<Self>> {
        let findings = text_work(body.len(), move || Findings::in_text(&body)).await?;
        Ok(findings.warnings(&scan::body_name(language)).collect())
    }

    pub fn joined(warnings: impl IntoIterator<Item = Self>) -> Phrase {
        Phrase::joined(warnings.into_iter().map(|warning| warning.message), " ")
    }
}

/// A version, as members would get it.
pub(crate) struct Inspection {
    pub warnings: Vec<Warning>,
    /// The prompts that it includes.
    pub parts: HashSet<PromptId>,
}

/// Where the includes of a text are to be looked up.
pub(crate) enum Includes {
    OfVersion(VersionId),
    /// It is not saved, and was written over this version, if over any.
    Unsaved(Option<VersionId>),
}

impl Admin {
    /// `prompt` is one that this admin was given, as it is stored.
    pub async fn warnings(&self, prompt: &Prompt) -> Result<Vec<Warning>> {
        Ok(self.inspect(prompt.content(), Includes::OfVersion((prompt.id, prompt.version))).await?.warnings)
    }

    pub async fn warnings_of_version(&self, prompt: &Reference, version: i64) -> Result<Vec<Warning>> {
        self.warnings(&self.stored_prompt(prompt, &Pick::Version(version)).await?).await
    }

    /// The warnings for the version that publishing would make live.
    pub async fn warnings_to_publish(&self, prompt: &Reference) -> Result<Vec<Warning>> {
        Ok(self.inspect_to_publish(prompt).await?.map(|(_, inspection)| inspection.warnings).unwrap_or_default())
    }

    /// The warnings for a save that gives every field, as the editor's does.
    pub async fn warnings_to_save(&self, prompt: Option<&Reference>, input: &PromptInput) -> Result<Vec<Warning>> {
        let base = match prompt {
            Some(prompt) => Some(self.require_row(&mut self.read().await?, prompt).await?),
            None => None,
        };
        let [en, pl] = [&input.en, &input.pl].map(|text| PromptText {
            title: text.title.clone().unwrap_or_default(),
            description: text.description.clone().unwrap_or_default(),
            body: text.body.clone().unwrap_or_default(),
        });
        let content = Content {
            texts: Translated { en, pl: Some(pl) },
            variables: input.variables.clone(),
            details: input.details.over(&Details::default())?,
            config: input.config.clone().unwrap_or_default(),
        };
        let base = base.map(|row| (row.id, row.latest_version));
        Ok(self.inspect(content, Includes::Unsaved(base)).await?.warnings)
    }

    /// Inspects the version that publishing would make live. Gives nothing for a prompt that is published already.
    pub(super) async fn inspect_to_publish(&self, prompt: &Reference) -> Result<Option<(VersionId, Inspection)>> {
        let mut moment = self.read_one_moment().await?;
        let row = self.find_row(&mut moment, prompt).await?;
        let Some(row) = row.filter(|row| row.live_version.is_none()) else { return Ok(None) };
        let id = (row.id, row.version_to_publish());
        let content = versions::content(&mut moment, id.0, id.1).await?;
        drop(moment);
        Ok(Some((id, self.inspect(content, Includes::OfVersion(id)).await?)))
    }

    pub(crate) async fn inspect(&self, mut content: Content, includes: Includes) -> Result<Inspection> {
        let mut inspection = Inspection { warnings: Vec::new(), parts: HashSet::new() };
        if includes::are_mentioned(&content.texts) {
            (content, inspection) = Box::pin(self.inspect_includes(content, includes)).await?;
        }
        let files = content.details.files.clone();
        let bytes: usize = content.texts.iter().map(|(_, text)| text.body.len()).sum();
        inspection.warnings.extend(text_work(bytes, move || in_text_fields(&content)).await?);
        for file in files {
            let scan = async {
                let content = self.file_content(&file).await?;
                text_work(content.len(), move || Findings::in_file(&content)).await
            };
            let findings = match self.cached_for_good(format!("findings {}", file.sha256), scan).await {
                // A save that names it is refused, with a better message.
                Err(domain::Error::NotFound(_)) => continue,
                findings => findings?,
            };
            inspection.warnings.extend(findings.warnings(&file.path.into()));
        }
        inspection.warnings.truncate(MOST_WARNINGS);
        Ok(inspection)
    }

    /// Also gives the content with its includes resolved.
    async fn inspect_includes(&self, content: Content, includes: Includes) -> Result<(Content, Inspection)> {
        let org = self.org_id();
        let mut moment = self.read_one_moment().await?;
        let bindings = match includes {
            Includes::OfVersion(id) => binding::with_gaps_filled(&mut moment, org, id, &content.texts).await?,
            Includes::Unsaved(base) => {
                binding::for_new_text(&mut moment, org, &content.texts, base, &binding::Reading::default()).await?
            }
        };
        let mut resolver = Resolver::new(&mut moment, Audience::Members);
        let content = resolver.unsaved(content, bindings).await?;
        let Resolver { mut faults, reached, .. } = resolver;
        faults.retain(|fault| matches!(fault, Fault::Missing(_)));
        let reasons = includes::explain(&mut moment, org, &faults).await?;
        let warnings = reasons.into_iter().map(|message| Warning { code: WarningCode::UnknownInclude, message });
        Ok((content, Inspection { warnings: warnings.collect(), parts: reached.into_keys().collect() }))
    }
}
