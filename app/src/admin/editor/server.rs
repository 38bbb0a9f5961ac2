use domain::link::Params;
use leptos::{prelude::*, server_fn::codec::Json};
use serde::{Deserialize, Serialize};

use crate::{
    rpc::{Done, Failure},
    ui::Choice,
};
#[cfg(feature = "ssr")]
use {
    crate::{admin::prompts::LIST_PARAMS, paths, visit},
    domain::{Language, Reference, Status, Timestamp, Word, text},
    service::{
        catalog::{Facets, Place, Prompt, PromptInput, TextInput},
        markdown,
    },
};

/// The choice that stands for a collection or a segment that the save will make.
pub const NEW_PLACE: &str = "new";

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Editing {
    /// The form's fields, as saved.
    pub values: Params,
    /// The rendered body in each language.
    pub previews: Params,
    pub status: Option<domain::Status>,
    /// Such as `Version 3 · members see version 2`.
    pub standing: String,
    /// Each collection with its segments.
    pub places: Vec<(Choice, Vec<Choice>)>,
}

#[server(prefix = "/fn", endpoint = "admin/editor/load", input = Json)]
pub async fn load_editor(params: Params) -> Result<Editing, Failure> {
    let admin = visit::admin(&params)?;
    let facets = admin.all_facets().await?;
    let places = facets.collections.iter().map(|node| {
        let segments = node.segments.iter().map(|inner| Choice::new(inner.segment.id, &inner.segment.title));
        (Choice::new(node.collection.id, &node.collection.title), segments.collect())
    });
    let mut editing = Editing { places: places.collect(), ..Editing::default() };
    match Reference::optional(params.get("edit")) {
        None => editing.values = starting_place(&facets, &params),
        Some(prompt) => {
            let mut prompt = admin.latest_prompt(&prompt).await?;
            editing.standing = standing(&prompt);
            if let Ok(older) = params.get("from").parse() {
                let start = admin.pick_prompt(&prompt.id.into(), &service::catalog::Pick::Version(older)).await?;
                prompt.texts = start.texts;
                prompt.variables = start.variables;
                editing.standing.push_str(&format!(" · starting from version {older}"));
            }
            for language in Language::ALL.iter().filter(|language| prompt.texts.shown_in(**language) == **language) {
                editing.previews = editing
                    .previews
                    .with(language.as_str(), &markdown::render(&prompt.texts.get(*language).body).await?);
            }
            (editing.values, editing.status) = (values(&prompt), Some(prompt.status));
        }
    }
    editing.values = editing.values.with("org", &admin.organization().slug);
    Ok(editing)
}

#[server(prefix = "/fn", endpoint = "admin/editor/preview", input = Json)]
pub async fn preview_markdown(params: Params) -> Result<String, Failure> {
    visit::admin(&params)?;
    Ok(markdown::render(&text::body("source", params.get("source"))?).await?)
}

#[server(prefix = "/fn", endpoint = "admin/editor/save", input = Json)]
pub async fn save_prompt(params: Params) -> Result<Done, Failure> {
    let (admin, input) = (visit::admin(&params)?, input(&params));
    let saved = match Reference::optional(params.get("prompt")) {
        Some(prompt) => admin.update_prompt(&prompt, &input).await?,
        None => admin.create_prompt(&input).await?,
    };
    let message = match saved.live_version {
        Some(live) if live != saved.version => format!("Draft saved. Members still see version {live}."),
        Some(_) if input.publish => "Saved and published".to_owned(),
        Some(_) => "Saved".to_owned(),
        None => "Draft saved".to_owned(),
    };
    Ok(Done::saying(message).then(Params::parse(params.get("list")).only(LIST_PARAMS).url(paths::ADMIN)))
}

/// A new prompt starts in the collection and segment that the list is showing.
#[cfg(feature = "ssr")]
fn starting_place(facets: &Facets, query: &Params) -> Params {
    let listed = facets.collections.iter().find(|node| node.collection.slug == query.get("collection"));
    let Some(node) = listed.or(facets.collections.first()) else {
        return Params::default().with("collection_id", NEW_PLACE);
    };
    let segment = node.segments.iter().find(|inner| inner.segment.slug == query.get("segment"));
    let segment = segment.map(|inner| inner.segment.id.to_string()).unwrap_or_default();
    Params::default().with("collection_id", &node.collection.id.to_string()).with("segment_id", &segment)
}

#[cfg(feature = "ssr")]
fn values(prompt: &Prompt) -> Params {
    let mut values = Params::default()
        .with("prompt", &prompt.id.to_string())
        .with("base", &prompt.updated_at.0.to_string())
        .with("tags", &prompt.tags.join(", "))
        .with("collection_id", &prompt.collection_id.to_string())
        .with("segment_id", &prompt.segment_id.map(|id| id.to_string()).unwrap_or_default());
    for (language, text) in prompt.texts.iter() {
        values = values
            .with(&format!("title_{language}"), &text.title)
            .with(&format!("description_{language}"), &text.description)
            .with(&format!("markdown_body_{language}"), &text.body);
    }
    prompt.variables.iter().fold(values, super::variables::write)
}

#[cfg(feature = "ssr")]
fn standing(prompt: &Prompt) -> String {
    let state = match prompt.live_version {
        Some(live) if live != prompt.version => format!("members see version {live}"),
        _ if prompt.status == Status::Draft => "draft".to_owned(),
        _ => prompt.status.to_string(),
    };
    format!("Version {} · {state}", prompt.version)
}

#[cfg(feature = "ssr")]
fn input(form: &Params) -> PromptInput {
    let text = |language: Language| {
        let part = |name: &str| form.get(&format!("{name}_{language}"));
        TextInput::new(part("title"), part("description"), part("markdown_body"))
    };
    let place = |choice: &str, new_title: &str| match form.get(choice) {
        NEW_PLACE => Some(Place::Titled(form.get(new_title).to_owned())),
        chosen => Reference::optional(chosen).map(Place::Existing),
    };
    PromptInput {
        en: text(Language::En),
        pl: text(Language::Pl),
        tags: Some(text::split_tags(form.get("tags"))),
        collection: place("collection_id", "collection"),
        segment: Some(place("segment_id", "segment")),
        variables: super::variables::read(form),
        settings_make_a_version: true,
        note: form.get("note").to_owned(),
        activate: Some(false),
        publish: form.has("publish"),
        base_updated_at: form.get("base").parse().ok().map(Timestamp).filter(|_| !form.has("overwrite")),
        ..PromptInput::default()
    }
}
