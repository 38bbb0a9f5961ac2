use domain::{Reference, SuggestionId, SuggestionStatus};
use kit::{
    answer::{Done, Failure, Paged},
    ui::Choice,
    viewer::OrgSlug,
};
use leptos::prelude::*;
use serde::{Deserialize, Serialize};

use crate::writing::{Opened, PromptForm};

#[cfg(feature = "ssr")]
use {
    domain::{Error, Language},
    kit::{answer::Paging, locale, paths, visit},
    service::{
        library::Pick,
        suggestions::{Detail, FIELDS, SuggestionInput, details},
    },
};

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Own {
    pub id: SuggestionId,
    pub title: String,
    /// Where members can open the prompt.
    pub slug: Option<String>,
    pub is_new_prompt: bool,
    pub note: String,
    pub status: SuggestionStatus,
    pub reason: String,
    pub date: String,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Suggesting {
    pub opened: Opened,
    /// Only a new prompt has any to choose from.
    pub collections: Vec<Choice>,
    /// An admin may decide while the author edits. The editor then still opens, and sends a new suggestion.
    pub is_decided: bool,
}

#[server(prefix = "/fn", endpoint = "suggestions/list")]
pub async fn list_own(org: OrgSlug, #[server(default)] page: u32) -> Result<Paged<Own>, Failure> {
    let found = visit::member(&org)?.own_suggestions(None, Detail::Summary, &Paging::request(page)).await?;
    Ok(Paged::new(found, page, |own| Own {
        id: own.id,
        title: own.title,
        slug: own.published_slug,
        is_new_prompt: own.base_version.is_none(),
        note: own.note,
        status: own.status,
        reason: match own.status == SuggestionStatus::Accepted && own.live_version < own.accepted_version {
            true => t!(suggestions.not_live).to_owned(),
            false => own.reason,
        },
        date: own.updated_at.date(locale::current()),
    }))
}

/// With neither a `prompt` nor a `suggestion`, it is for a new prompt.
#[server(prefix = "/fn", endpoint = "suggestions/open")]
pub async fn open_editor(
    org: OrgSlug,
    prompt: Option<Reference>,
    suggestion: Option<Reference>,
) -> Result<Suggesting, Failure> {
    let member = visit::member(&org)?;
    let own = match &suggestion {
        Some(suggestion) => Some(member.own_suggestion(suggestion).await?),
        None => None,
    };
    let is_decided = own.as_ref().is_some_and(|own| own.require_open().is_err());
    let live = match own.as_ref().map_or(prompt, |own| own.prompt_id.map(Reference::from)) {
        Some(prompt) => Some(member.stored_prompt(&prompt, &Pick::Production).await?),
        None => None,
    };
    let mut form = live.as_ref().map_or_else(PromptForm::default, |live| PromptForm {
        base: live.version.to_string(),
        ..PromptForm::of_texts(live)
    });
    let mut collections: Vec<Choice> = Vec::new();
    if live.is_none() {
        let language: Language = locale::current().into();
        let facets = member.facets().await?;
        let in_use = facets.collections.iter().filter(|node| node.prompts > 0).map(|node| &node.collection);
        collections.push(Choice::new("", t!(suggestions.any_collection)));
        collections.extend(in_use.map(|collection| Choice::new(collection.id, facets.name_of(collection, language))));
    }
    let prompt = live.map(|live| live.id);
    let draft_name = format!(
        "suggestion:{}",
        suggestion.or(prompt.map(Reference::from)).map(|name| name.to_string()).unwrap_or_default()
    );
    if let Some(own) = own {
        form = PromptForm {
            base: own.base_version.map(|version| version.to_string()).unwrap_or_default(),
            kind: own.kind,
            note: own.note,
            collection_id: own.collection_id.map(|id| id.to_string()).unwrap_or_default(),
            ..form.with_texts(&own.texts)
        };
    }
    Ok(Suggesting { opened: Opened::new(&member, prompt, draft_name, form).await?, collections, is_decided })
}

#[server(prefix = "/fn", endpoint = "suggestions/send")]
pub async fn send_suggestion(
    org: OrgSlug,
    prompt: Option<Reference>,
    suggestion: Option<Reference>,
    form: PromptForm,
) -> Result<Done, Failure> {
    let member = visit::member(&org)?;
    if form.title_pl.trim().is_empty() && !form.markdown_body_pl.trim().is_empty() {
        return Err(Error::invalid("title_pl", t!(suggestions.needs_polish_title)).into());
    }
    let input = SuggestionInput {
        prompt,
        base_version: form.base.parse().ok(),
        texts: form.given_texts(),
        kind: Some(form.kind),
        collection: Some(Reference::optional(&form.collection_id)),
        note: Some(form.note),
        ..SuggestionInput::default()
    };
    let message = match suggestion {
        Some(own) => member.edit_suggestion(&own, &input).await.map(|_| t!(common.saved))?,
        None => member.suggest(&input).await.map(|_| t!(suggestions.sent))?,
    };
    Ok(Done::saying(message).then(org.url(paths::SUGGESTIONS)))
}

/// What was proposed, in each language that has any text.
#[server(prefix = "/fn", endpoint = "suggestions/texts")]
pub async fn load_texts(org: OrgSlug, suggestion: Reference) -> Result<Vec<String>, Failure> {
    let own = visit::member(&org)?.own_suggestion(&suggestion).await?;
    let texts = FIELDS.map(|names| {
        names
            .into_iter()
            .filter_map(|name| own.texts.get(name))
            .filter(|text| !text.is_empty())
            .cloned()
            .collect::<Vec<String>>()
    });
    let texts = texts.into_iter().filter(|parts| !parts.is_empty()).map(|parts| parts.join("\n\n"));
    let pushed = own.details.iter().filter(|(field, _)| *field != details::ORIGIN).map(|(field, value)| {
        format!("{}\n\n{}", details::file_path(field).unwrap_or(field), details::text(value).unwrap_or_default())
    });
    Ok(texts.chain(pushed).collect())
}

#[server(prefix = "/fn", endpoint = "suggestions/withdraw")]
pub async fn withdraw(org: OrgSlug, suggestion: Reference) -> Result<Done, Failure> {
    visit::member(&org)?.withdraw_suggestion(&suggestion).await?;
    Ok(Done::saying(t!(suggestions.now_withdrawn)))
}
