//! The published prompts that one token and one URL offer.

use app::visit::Visit;
use domain::{
    Details, Error, Language, PromptKind, Reference, Result, Word,
    chat::{self, Message},
    flags::Flag,
    link::Params,
    search::fold,
    template::{self, Missing},
};
use rmcp::model::JsonObject;
use service::{
    Member,
    library::{Prompt, PromptFilter, PromptSummary},
    paging::{Page, PageRequest},
    personal::FAVOURITES,
    rules::Rulebook,
    usage::Use,
};

const PAGE_ROWS: i64 = 100;

#[derive(Clone)]
pub struct FilteredLibrary {
    member: Member,
    filter: PromptFilter,
    pub language: Language,
    pub has_rules_builder: bool,
}

impl FilteredLibrary {
    pub async fn new(visit: &Visit, query: &Params) -> Result<Self> {
        let needs_token = || {
            Error::Unauthorized(
                "Sign in by OAuth, or send an API token from Settings as `Authorization: Bearer TOKEN`.".into(),
            )
        };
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
            has_rules_builder: visit.flags.is_on(Flag::RulesBuilder),
        })
    }

    /// Each prompt is turned into what `declare` makes of it as soon as it is read, so few bodies are held at once.
    pub async fn page<T>(&self, cursor: Option<String>, declare: impl Fn(&Prompt) -> T) -> Result<Page<T>> {
        let request = PageRequest { cursor, ..PageRequest::first(PAGE_ROWS) };
        // An editor shows each as a command, which a rule or a skill is not.
        let filter = PromptFilter { only_commands: true, ..self.filter.clone() };
        let mut page = self.member.full_prompts(&filter, &request).await?;
        let mut items: Vec<T> = Vec::new();
        while let Some(prompts) = page.next_portion().await? {
            for prompt in prompts {
                // The arguments that are declared must be those of the version that this person will get.
                let prompt = if prompt.trial.is_some() { self.member.prompt(&prompt.id.into()).await? } else { prompt };
                items.push(declare(&prompt));
            }
        }
        Ok(Page { next_cursor: page.next_cursor, ..Page::single(items) })
    }

    pub async fn search(&self, query: String, kind: Option<PromptKind>, limit: i64) -> Result<Vec<PromptSummary>> {
        let filter = PromptFilter { query, kind, ..self.filter.clone() };
        Ok(self.member.prompts(&filter, &PageRequest::first(limit)).await?.items)
    }

    /// Those of a choice variable that hold what was `typed`, first the ones that start with it.
    pub async fn choices(&self, name: &str, variable: &str, typed: &str) -> Result<Vec<String>> {
        let variables = self.offered(name).await?.variables_in(self.language);
        let mut choices: Vec<String> = variables
            .into_iter()
            .filter(|own| own.setting.name == variable)
            .flat_map(|own| own.setting.choices)
            .collect();
        let typed = fold(typed);
        choices.retain(|choice| fold(choice).contains(&typed));
        choices.sort_by_cached_key(|choice| !fold(choice).starts_with(&typed));
        Ok(choices)
    }

    pub async fn rulebook(&self) -> Result<Rulebook> {
        Rulebook::open(Some(self.member.clone())).await
    }

    pub async fn skill_file(&self, name: &str, path: &str) -> Result<Vec<u8>> {
        self.member.skill_file(&self.offered(name).await?, path).await
    }

    async fn offered(&self, name: &str) -> Result<Prompt> {
        let only = PromptFilter { prompts: vec![Reference::new(name)], ..self.filter.clone() };
        let offered = self.member.prompts(&only, &PageRequest::first(1)).await?.items.pop();
        self.member.prompt(&offered.ok_or_else(|| Error::not_found("No such prompt."))?.id.into()).await
    }

    pub async fn filled(&self, name: &str, arguments: Option<JsonObject>) -> Result<FilledPrompt> {
        let mut prompt = self.offered(name).await?;
        if let Some((name, _)) = arguments.iter().flatten().find(|(_, value)| !value.is_string()) {
            return Err(Error::invalid(name, "An argument must be text."));
        }
        let mut values = crate::api::as_text(arguments);
        // Editors send an empty text for an argument that was skipped.
        values.retain(|_, value| !value.is_empty());
        let body = &prompt.text(self.language).body;
        let syntax = prompt.syntax();
        let known = template::fillable_among(&values.keys().map(String::as_str).collect(), body, &syntax);
        let messages = if syntax.is_chat { chat::read(body) } else { Vec::new() };
        let is_placeholder = |name: &String| messages.contains(&Message::Placeholder { placeholder: name.clone() });
        if let Some(name) = values.keys().find(|name| !known.contains(name.as_str()) && !is_placeholder(name)) {
            return Err(Error::invalid(name, "This prompt has no such argument."));
        }
        let description = self.description(&prompt);
        let text = prompt.take_filled(self.language, values, Missing::Keep).await?.only_choices()?;
        self.member.count(&prompt, Use::Fetch);
        Ok(FilledPrompt { details: prompt.details, description, text })
    }
}

pub struct FilledPrompt {
    pub details: Details,
    pub description: String,
    pub text: String,
}
