//! The published prompts that one token and one URL offer.

use app::visit::Visit;
use domain::{
    Error, Language, PromptText, Reference, Result, TextSummary, Word,
    link::Params,
    template::{self, Kind, Missing},
};
use rmcp::model::JsonObject;
use service::{
    Member,
    catalog::{Prompt, PromptFilter, PromptSummary},
    paging::{Page, PageRequest},
    personal::FAVOURITES,
    usage::Use,
};

const PAGE_ROWS: i64 = 100;

#[derive(Clone)]
pub struct Offer {
    member: Member,
    filter: PromptFilter,
    pub language: Language,
}

impl Offer {
    pub async fn new(visit: &Visit, query: &Params) -> Result<Self> {
        let needs_token =
            || Error::Unauthorized("Send an API token as `Authorization: Bearer TOKEN`. Make one in Settings.".into());
        let member = visit.user.as_ref().filter(|user| user.is_token()).ok_or_else(needs_token)?.member(None)?;
        let language = query.optional("language").map(|word| Language::parse_field("language", word)).transpose()?;
        let collection = Reference::optional(query.get("collection"));
        if let Some(collection) = &collection {
            member.collection(collection).await.map_err(|error| match error {
                Error::NotFound(_) => Error::invalid("collection", "No such collection. Check the server's URL."),
                other => other,
            })?;
        }
        let personal = crate::api::Query(query.clone()).flag("favourites")?.then(|| Reference::new(FAVOURITES));
        Ok(Self {
            member,
            filter: PromptFilter { collection, personal, language, ..PromptFilter::default() },
            language: language.unwrap_or_default(),
        })
    }

    pub async fn page(&self, cursor: Option<String>) -> Result<Page<Prompt>> {
        let mut page = self
            .member
            .prompts::<PromptText>(&self.filter, &PageRequest { cursor, ..PageRequest::first(PAGE_ROWS) })
            .await?;
        // The arguments that are declared must be those of the version that this person will get.
        for prompt in page.items.iter_mut().filter(|prompt| prompt.trial.is_some()) {
            *prompt = self.member.prompt(&prompt.id.into()).await?;
        }
        Ok(page)
    }

    pub async fn search(&self, search: String, limit: i64) -> Result<Vec<PromptSummary>> {
        Ok(self
            .member
            .prompts(&PromptFilter { search, ..self.filter.clone() }, &PageRequest::first(limit))
            .await?
            .items)
    }

    pub async fn filled(&self, name: &str, arguments: Option<JsonObject>) -> Result<(Prompt, String)> {
        let only = PromptFilter { prompt: Some(Reference::new(name)), ..self.filter.clone() };
        let offered = self.member.prompts::<TextSummary>(&only, &PageRequest::first(1)).await?.items.pop();
        let prompt = self.member.prompt(&offered.ok_or_else(|| Error::not_found("No such prompt."))?.id.into()).await?;

        if let Some((name, _)) = arguments.iter().flatten().find(|(_, value)| !value.is_string()) {
            return Err(Error::invalid(name, "An argument must be text."));
        }
        let (mut values, variables) = (crate::api::as_text(arguments), prompt.variables_in(self.language));
        // Editors send an empty text for an argument that was skipped.
        values.retain(|_, value| !value.is_empty());
        for (name, value) in &values {
            let setting = variables.iter().map(|variable| &variable.setting).find(|setting| setting.name == *name);
            let setting = setting.ok_or_else(|| Error::invalid(name, "This prompt has no such argument."))?;
            if setting.kind == Kind::Choice && !setting.choices.contains(value) {
                return Err(Error::invalid(name, format!("Use one of: {}.", setting.choices.join(", "))));
            }
        }
        let text = template::fill(&prompt.text(self.language).body, &prompt.variables, &values, Missing::Keep)?.text;
        self.member.count(&prompt, Use::Fetch);
        Ok((prompt, text))
    }
}
