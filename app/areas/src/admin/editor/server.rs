use domain::{Reference, Status, link::Params};
use kit::{
    answer::{Done, Failure},
    viewer::OrgSlug,
};
use leptos::prelude::*;
use serde::{Deserialize, Serialize};

use super::difference::Origin;
use crate::{
    admin::common::Place,
    writing::{Consent, Opened, PromptForm},
};

#[cfg(feature = "ssr")]
use {
    super::difference::{DIFFERENCE, Difference},
    crate::{
        admin::common::{LIST_PARAMS, places, version_name},
        writing::{Merged, NEW_PLACE, WARNINGS},
    },
    domain::{Error, ErrorCode, Language, text},
    kit::{paths, visit},
    service::library::{self, Config, DetailsInput, Pick, Prompt, PromptInput},
};

/// The key of the failure of a save over someone else's change.
pub const CLASH: &str = "base_version";

/// What the editor starts from: an older version of a prompt, or for a new one the place that the list is showing.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(default)]
pub struct Start {
    pub version: Option<i64>,
    pub collection: String,
    pub segment: String,
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Editing {
    pub opened: Opened,
    pub origin: Origin,
    /// Absent for a new prompt.
    pub status: Option<Status>,
    /// The slugs of the prompts that include it.
    pub used_in: Vec<String>,
    /// How many of those a publish will change.
    pub followers: usize,
    /// Such as `Version 3 · members see version 2`.
    pub standing: String,
    /// Those of the version that is opened, which must be agreed to before it is published.
    pub warnings: String,
    pub places: Vec<Place>,
    /// The path of the file that it was imported from, or empty.
    pub imported_from: String,
}

#[server(prefix = "/fn", endpoint = "admin/editor/load")]
pub async fn load_editor(
    org: OrgSlug,
    prompt: Option<Reference>,
    #[server(default)] start: Start,
) -> Result<Editing, Failure> {
    let admin = visit::admin(&org)?;
    let places = places(&*admin.all_facets().await?);
    let Some(prompt) = prompt else {
        let opened = Opened::new(&admin, None, "new".to_owned(), starting_place(&places, &start)).await?;
        return Ok(Editing { opened, places, ..Editing::default() });
    };
    let mut prompt = admin.latest_prompt(&prompt).await?;
    let mut standing = standing(&prompt);
    let seen = form_of(&prompt).as_seen();
    if let Some(version) = start.version {
        let older = admin.stored_prompt(&prompt.id.into(), &Pick::Version(version)).await?;
        prompt.texts = older.texts;
        prompt.variables = older.variables;
        prompt.details = older.details;
        prompt.config = older.config;
        standing.push(t!(editor.starting_from, version));
    }
    let count = usize::try_from(admin.repositories_with(prompt.id).await?).unwrap_or_default();
    standing.extend((count > 0).then(|| t!(repositories.stands_in, count)));
    let version = start.version.unwrap_or(prompt.version);
    let warnings = admin.warnings_of_version(&prompt.id.into(), version).await?;
    let opened =
        Opened::new(&admin, Some(prompt.id), prompt.id.to_string(), PromptForm { seen, ..form_of(&prompt) }).await?;
    let uses = admin.used_in(prompt.id).await?;
    Ok(Editing {
        opened: Opened { version: Some(version), ..opened },
        origin: Origin { latest: Some(prompt.version), older: start.version },
        status: Some(prompt.status),
        followers: uses.iter().filter(|used| used.follows).count(),
        used_in: uses.into_iter().map(|used| used.slug).collect(),
        standing: standing.join(" · "),
        warnings: Consent::question(warnings),
        places,
        imported_from: prompt.details.origin.path,
    })
}

/// What a save is checked against, and the answers to what it then asks.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(default)]
pub struct Checks {
    pub origin: Origin,
    pub overwrite: bool,
    pub difference: Consent,
}

/// `list` is the query of the list to go back to.
#[server(prefix = "/fn", endpoint = "admin/editor/save")]
pub async fn save_prompt(
    org: OrgSlug,
    prompt: Option<Reference>,
    form: PromptForm,
    #[server(default)] publish: bool,
    #[server(default)] checks: Checks,
    #[server(default)] consent: Consent,
    #[server(default)] list: Params,
) -> Result<Done, Failure> {
    let admin = visit::admin(&org)?;
    let latest = match &prompt {
        Some(prompt) => Some(admin.latest_prompt(prompt).await?),
        None => None,
    };
    let Merged { form, clashes } = match &latest {
        Some(latest) => form.over(&form_of(latest)),
        None => Merged { form, clashes: Vec::new() },
    };
    let base_updated_at = latest.as_ref().map(|latest| latest.updated_at);
    let input = PromptInput {
        publish,
        base_updated_at,
        config: Some(Config::parse(&form.config)?),
        ..input_of(&form, latest.as_ref())
    };
    if let Some(live) = latest.as_ref().filter(|latest| latest.live_version.is_some() && !publish)
        && input.slug.as_ref().is_some_and(|name| name.trim() != live.slug)
    {
        return Err(Error::invalid("slug", t!(editor.live_skill_name, name = live.slug)).into());
    }

    let mut questions = Questions::default();
    if let Some(theirs) = latest.as_ref().filter(|_| !clashes.is_empty()) {
        let question = clash_question(&admin, theirs, &clashes).await?;
        questions.add(CLASH, &question, &question, checks.overwrite);
    }
    if publish {
        if let Some(latest) = &latest
            && let Some(found) = Difference::find(&admin, latest, checks.origin, &input).await?
        {
            let json = serde_json::json!(found).to_string();
            questions.add(DIFFERENCE, &found.reason, &json, checks.difference.is_given_to(&found.versions));
        }
        let warnings = Consent::question(admin.warnings_to_save(prompt.as_ref(), &input).await?);
        if !warnings.is_empty() {
            questions.add(WARNINGS, &warnings, &warnings, consent.is_given_to(&warnings));
        }
    }
    questions.require_answers()?;

    let saved = match prompt {
        Some(prompt) => admin.update_prompt(&prompt, &input).await?,
        None => admin.create_prompt(&input).await?,
    };
    let done = match saved.live_version {
        Some(live) if live != saved.version => Done::saying(t!(editor.saved_waiting, live)),
        Some(_) if publish => Done::saying(t!(editor.saved_and_published)),
        Some(_) => Done::saying(t!(common.saved)),
        None => Done::saying(t!(editor.draft_saved)),
    };
    Ok(done.then(list.only(LIST_PARAMS).url(paths::ADMIN)))
}

/// Names the other admin's tags and place, since the history does not keep those once they are saved over.
#[cfg(feature = "ssr")]
async fn clash_question(
    admin: &service::Admin,
    theirs: &service::library::Prompt,
    clashes: &[String],
) -> domain::Result<String> {
    let has = |part: &str| clashes.iter().any(|name| name.starts_with(part));
    let mut sentences: Vec<String> = vec![t!(editor.clash).to_owned()];
    if has("tags") {
        sentences.push(t!(editor.clash_of_tags, tags = theirs.tags.join(", ")));
    }
    if has("collection_id") {
        let language = kit::locale::current().into();
        let place = admin.all_facets().await?.place_name(theirs.collection_id, theirs.segment_id, language);
        sentences.push(t!(editor.clash_of_place, place));
    }
    Ok(sentences.join(" "))
}

/// A skill's `SKILL.md`, as the editor's fields.
#[server(prefix = "/fn", endpoint = "admin/editor/read-skill")]
pub async fn read_skill(org: OrgSlug, source: String) -> Result<PromptForm, Failure> {
    use service::front_matter::{Document, Field};
    visit::admin(&org)?;
    let mut document = Document::parse(&text::body("file", &source)?)?;
    let [slug, description_en] =
        ["name", "description"].map(|key| document.take(key).map(|field| field.text()).unwrap_or_default());
    Ok(PromptForm {
        slug,
        description_en: description_en.split_whitespace().collect::<Vec<&str>>().join(" "),
        front_matter: document.fields.iter().map(Field::written).collect(),
        markdown_body_en: document.body,
        ..PromptForm::default()
    })
}

/// All are asked at once, and those that were answered again, so that the form keeps their answers.
#[cfg(feature = "ssr")]
#[derive(Default)]
struct Questions {
    details: Params,
    first_unanswered: Option<String>,
}

#[cfg(feature = "ssr")]
impl Questions {
    fn add(&mut self, key: &str, question: &str, detail: &str, is_answered: bool) {
        self.details = std::mem::take(&mut self.details).with(key, detail);
        if !is_answered {
            self.first_unanswered.get_or_insert_with(|| question.to_owned());
        }
    }

    fn require_answers(self) -> Result<(), Failure> {
        let refusal =
            |question: String| Failure { details: self.details, ..Failure::new(ErrorCode::Conflict, &question) };
        self.first_unanswered.map(refusal).map_or(Ok(()), Err)
    }
}

#[cfg(feature = "ssr")]
fn starting_place(places: &[Place], start: &Start) -> PromptForm {
    let Some(collection) = places.iter().find(|place| place.slug == start.collection).or(places.first()) else {
        return PromptForm { collection_id: NEW_PLACE.to_owned(), ..PromptForm::default() };
    };
    let segment = collection.segments.iter().find(|segment| segment.slug == start.segment);
    PromptForm {
        collection_id: collection.id.to_string(),
        segment_id: segment.map(|segment| segment.id.to_string()).unwrap_or_default(),
        ..PromptForm::default()
    }
}

#[cfg(feature = "ssr")]
fn standing(prompt: &Prompt) -> Vec<String> {
    let state = match (prompt.live_version, prompt.status) {
        (Some(live), _) if live != prompt.version => t!(editor.members_see, live),
        (_, Status::Draft) => t!(editor.is_draft).to_owned(),
        (_, Status::Published) => t!(editor.is_published).to_owned(),
        (_, Status::Archived) => t!(editor.is_archived).to_owned(),
    };
    vec![version_name(prompt.version), state]
}

#[cfg(feature = "ssr")]
fn form_of(prompt: &Prompt) -> PromptForm {
    PromptForm {
        base: prompt.updated_at.0.to_string(),
        front_matter: prompt.details.front_matter.clone(),
        config: prompt.config.readable(),
        globs: prompt.details.globs.join(", "),
        always_apply: prompt.details.always_apply,
        detect: prompt.details.detect.join(", "),
        name: prompt.details.name.clone(),
        tools: prompt.details.tools.join(", "),
        model: prompt.details.model.clone(),
        slug: if prompt.details.kind.has_files() { prompt.details.name_or(&prompt.slug) } else { &prompt.slug }
            .to_owned(),
        tags: prompt.tags.join(", "),
        collection_id: prompt.collection_id.to_string(),
        segment_id: prompt.segment_id.map(|id| id.to_string()).unwrap_or_default(),
        ..PromptForm::of_texts(prompt)
    }
    .with_skill_files(&prompt.details.files)
}

#[cfg(feature = "ssr")]
fn input_of(form: &PromptForm, latest: Option<&Prompt>) -> PromptInput {
    let place = |choice: &str, new_title: &str| match choice {
        NEW_PLACE => Some(library::Place::Titled(new_title.to_owned())),
        chosen => Reference::optional(chosen).map(library::Place::Existing),
    };
    let is_rule = form.kind.has_scope();
    let is_skill = form.kind.has_files();
    let is_subagent = form.kind.has_tools();
    let has_own_name = latest.is_some_and(|latest| latest.details.kind.has_files() && !latest.details.name.is_empty());
    let name = match (is_skill, has_own_name) {
        (false, _) => form.name.as_str(),
        (true, true) => &form.slug,
        (true, false) => "",
    };
    PromptInput {
        details: DetailsInput {
            kind: Some(form.kind),
            front_matter: Some(form.front_matter.clone()),
            globs: is_rule.then(|| vec![form.globs.clone()]),
            always_apply: is_rule.then_some(form.always_apply),
            detect: is_rule.then(|| vec![form.detect.clone()]),
            files: is_skill.then(|| form.skill_files()),
            name: Some(name.to_owned()),
            tools: is_subagent.then(|| vec![form.tools.clone()]),
            model: is_subagent.then(|| form.model.clone()),
            origin: form.is_detached.then(Default::default),
        },
        slug: Some(form.slug.clone()).filter(|name| is_skill && !has_own_name && !name.trim().is_empty()),
        en: form.text_input(Language::En),
        pl: form.text_input(Language::Pl),
        tags: Some(text::split_tags(&form.tags)),
        collection: place(&form.collection_id, &form.collection),
        segment: Some(place(&form.segment_id, &form.segment)),
        variables: form.settings(),
        settings_make_a_version: true,
        note_makes_a_version: true,
        is_as_stored: true,
        note: form.note.clone(),
        activate: Some(false),
        ..PromptInput::default()
    }
}
