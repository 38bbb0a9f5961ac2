//! Prompts as programs send and receive them.

use domain::{
    CollectionId, Details, Email, OrgId, PromptId, PromptKind, PromptText, Reference, SegmentId, Status, TextSummary,
    Timestamp, Translated, UserId,
    chat::{self, Message},
    search::Marked,
    skill::SkillFile,
};
use serde::{Deserialize, Deserializer, Serialize};
use serde_json::{Map, Value};
use service::{
    catalog::{Config, DetailsInput, Place, Prompt, PromptInput, TextInput, Version},
    front_matter,
};

#[derive(Serialize, utoipa::ToSchema)]
#[schema(as = Prompt)]
pub struct PromptJson {
    id: PromptId,
    slug: String,
    organization_id: OrgId,
    collection_id: CollectionId,
    segment_id: Option<SegmentId>,
    #[serde(flatten)]
    texts: TextsJson,
    #[serde(flatten)]
    details: DetailsJson,
    tags: Vec<String>,
    sort_order: i64,
    status: Status,
    version: i64,
    live_version: Option<i64>,
    created_by: Option<UserId>,
    created_at: Timestamp,
    updated_at: Timestamp,
    /// Only where includes were resolved. A save that is given it knows these bodies again, and keeps the includes.
    #[serde(skip_serializing_if = "Option::is_none")]
    resolved_from: Option<String>,
    /// Only in the answer to `q`.
    #[serde(skip_serializing_if = "Option::is_none")]
    snippet: Option<Marked>,
}

#[derive(Serialize, utoipa::ToSchema)]
#[schema(as = Version)]
pub struct VersionJson {
    version: i64,
    is_live: bool,
    note: Option<String>,
    #[serde(flatten)]
    texts: TextsJson,
    #[serde(flatten)]
    details: DetailsJson,
    created_by: Option<UserId>,
    created_by_email: Option<Email>,
    /// The member whose suggestion it is.
    suggested_by_email: Option<Email>,
    created_at: Timestamp,
}

/// A part that was not written is null. A summary has previews where a whole prompt has bodies.
#[derive(Default, Serialize, utoipa::ToSchema)]
#[schema(as = Texts)]
pub struct TextsJson {
    title_en: String,
    title_pl: Option<String>,
    description_en: Option<String>,
    description_pl: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    markdown_body_en: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    markdown_body_pl: Option<Option<String>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    preview_en: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    preview_pl: Option<Option<String>>,
}

/// A summary has only the kind. A whole prompt has the fields of its kind.
#[derive(Default, Serialize, utoipa::ToSchema)]
#[schema(as = Details)]
pub struct DetailsJson {
    kind: PromptKind,
    /// The keys of its source file that we have no field for, in their order.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schema(value_type = Option<Object>)]
    front_matter: Option<Map<String, Value>>,
    /// The same as it is written to files, where there are any.
    #[serde(skip_serializing_if = "Option::is_none")]
    front_matter_yaml: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    globs: Option<Vec<String>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    always_apply: Option<bool>,
    /// The names of the packages that suggest a rule.
    #[serde(skip_serializing_if = "Option::is_none")]
    detect: Option<Vec<String>>,
    /// A skill's, besides its `SKILL.md`.
    #[serde(skip_serializing_if = "Option::is_none")]
    files: Option<Vec<SkillFile>>,
    /// A chat's. Its body is their readable form.
    #[serde(skip_serializing_if = "Option::is_none")]
    messages_en: Option<Vec<Message>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    messages_pl: Option<Option<Vec<Message>>>,
    /// The model's settings.
    #[serde(skip_serializing_if = "Option::is_none")]
    config: Option<Value>,
}

impl DetailsJson {
    /// A summary's `texts` have no bodies.
    fn new(details: Details, config: &Config, texts: &TextsJson) -> Self {
        let Details { kind, front_matter, globs, always_apply, detect, files } = details;
        let Some(body) = &texts.markdown_body_en else { return Self { kind, ..Self::default() } };
        let is_rule = kind == PromptKind::Rule;
        let is_chat = kind == PromptKind::Chat;
        Self {
            kind,
            front_matter: Some(front_matter::to_object(&front_matter)),
            front_matter_yaml: written(front_matter),
            globs: is_rule.then_some(globs),
            always_apply: is_rule.then_some(always_apply),
            detect: is_rule.then_some(detect),
            files: (kind == PromptKind::Skill).then_some(files),
            messages_en: is_chat.then(|| chat::read(body)),
            messages_pl: is_chat.then(|| texts.markdown_body_pl.as_ref()?.as_deref().map(chat::read)),
            config: Some(config.value()),
        }
    }
}

fn written(text: String) -> Option<String> {
    Some(text).filter(|text| !text.is_empty())
}

impl TextsJson {
    fn headings(en: (String, String), pl: (String, String)) -> Self {
        Self {
            title_en: en.0,
            description_en: written(en.1),
            title_pl: written(pl.0),
            description_pl: written(pl.1),
            ..Self::default()
        }
    }
}

impl From<Translated<PromptText>> for TextsJson {
    fn from(Translated { en, pl }: Translated<PromptText>) -> Self {
        let pl = pl.unwrap_or_default();
        let headings = Self::headings((en.title, en.description), (pl.title, pl.description));
        Self { markdown_body_en: Some(en.body), markdown_body_pl: Some(written(pl.body)), ..headings }
    }
}

impl From<Translated<TextSummary>> for TextsJson {
    fn from(Translated { en, pl }: Translated<TextSummary>) -> Self {
        let pl = pl.unwrap_or_default();
        let headings = Self::headings((en.title, en.description), (pl.title, pl.description));
        Self { preview_en: Some(en.preview), preview_pl: Some(written(pl.preview)), ..headings }
    }
}

impl<Text> From<Prompt<Text>> for PromptJson
where
    TextsJson: From<Translated<Text>>,
{
    fn from(prompt: Prompt<Text>) -> Self {
        let texts = TextsJson::from(prompt.texts);
        let details = DetailsJson::new(prompt.details, &prompt.config, &texts);
        Self {
            id: prompt.id,
            slug: prompt.slug,
            organization_id: prompt.organization_id,
            collection_id: prompt.collection_id,
            segment_id: prompt.segment_id,
            texts,
            details,
            tags: prompt.tags,
            sort_order: prompt.sort_order,
            status: prompt.status,
            version: prompt.version,
            live_version: prompt.live_version,
            created_by: prompt.created_by,
            created_at: prompt.created_at,
            updated_at: prompt.updated_at,
            resolved_from: prompt.resolved_from,
            snippet: prompt.excerpt.map(|excerpt| excerpt.snippet),
        }
    }
}

impl From<Version> for VersionJson {
    fn from(version: Version) -> Self {
        let texts = TextsJson::from(version.texts);
        Self {
            version: version.version,
            is_live: version.is_live,
            note: written(version.note),
            details: DetailsJson::new(version.details, &version.config, &texts),
            texts,
            created_by: version.created_by,
            created_by_email: version.author,
            suggested_by_email: version.suggested_by,
            created_at: version.created_at,
        }
    }
}

/// A field that is left out stays as it is, and one that is null is cleared.
#[derive(Default, Deserialize, utoipa::ToSchema)]
#[serde(default)]
pub struct PromptChanges {
    #[serde(alias = "title", deserialize_with = "nullable")]
    title_en: Option<String>,
    #[serde(deserialize_with = "nullable")]
    title_pl: Option<String>,
    #[serde(alias = "description", deserialize_with = "nullable")]
    description_en: Option<String>,
    #[serde(deserialize_with = "nullable")]
    description_pl: Option<String>,
    #[serde(alias = "markdown_body", deserialize_with = "nullable")]
    markdown_body_en: Option<String>,
    #[serde(deserialize_with = "nullable")]
    markdown_body_pl: Option<String>,
    #[serde(deserialize_with = "nullable")]
    tags: Option<Vec<String>>,
    #[serde(deserialize_with = "nullable")]
    collection_id: Option<String>,
    #[serde(deserialize_with = "nullable")]
    segment_id: Option<String>,
    slug: Option<String>,
    sort_order: Option<i64>,
    /// These replace the settings of the same names.
    variables: Option<Vec<domain::template::Setting>>,
    kind: Option<PromptKind>,
    #[serde(deserialize_with = "nullable")]
    #[schema(value_type = Option<Object>)]
    front_matter: Option<Map<String, Value>>,
    /// It counts unless `front_matter` says something else.
    #[serde(deserialize_with = "nullable")]
    front_matter_yaml: Option<String>,
    #[serde(deserialize_with = "nullable")]
    globs: Option<Vec<String>>,
    always_apply: Option<bool>,
    #[serde(deserialize_with = "nullable")]
    detect: Option<Vec<String>>,
    /// All of a skill's files, each with the `sha256` of an upload or of a file that it has.
    #[serde(deserialize_with = "nullable")]
    files: Option<Vec<SkillFile>>,
    /// They make it a chat, and count in place of the body unless only that was changed.
    #[serde(alias = "messages", deserialize_with = "nullable")]
    messages_en: Option<Vec<Message>>,
    #[serde(deserialize_with = "nullable")]
    messages_pl: Option<Vec<Message>>,
    #[serde(deserialize_with = "nullable")]
    config: Option<Value>,
    /// As it was fetched.
    resolved_from: Option<String>,
    note: Option<String>,
    activate: Option<bool>,
    base_version: Option<i64>,
}

fn nullable<'de, D: Deserializer<'de>, T: Deserialize<'de> + Default>(field: D) -> Result<Option<T>, D::Error> {
    Ok(Some(Option::deserialize(field)?.unwrap_or_default()))
}

impl From<PromptChanges> for PromptInput {
    fn from(changes: PromptChanges) -> Self {
        // A program that sends back what it got must not make a version by that alone.
        let front_matter = match (changes.front_matter, changes.front_matter_yaml) {
            (Some(object), Some(yaml)) if front_matter::to_object(&yaml) == object => Some(yaml),
            (Some(object), _) => Some(front_matter::from_object(&object)),
            (None, yaml) => yaml,
        };
        Self {
            details: DetailsInput {
                kind: changes.kind,
                front_matter,
                globs: changes.globs,
                always_apply: changes.always_apply,
                detect: changes.detect,
                files: changes.files,
            },
            en: TextInput {
                title: changes.title_en,
                description: changes.description_en,
                body: changes.markdown_body_en,
            },
            pl: TextInput {
                title: changes.title_pl,
                description: changes.description_pl,
                body: changes.markdown_body_pl,
            },
            messages: [changes.messages_en, changes.messages_pl],
            config: changes.config.as_ref().map(Config::new),
            resolved_from: changes.resolved_from,
            tags: changes.tags,
            collection: changes.collection_id.map(|id| Place::Existing(Reference::new(&id))),
            segment: changes.segment_id.map(|id| Reference::optional(&id).map(Place::Existing)),
            slug: changes.slug,
            sort_order: changes.sort_order,
            variables: changes.variables.unwrap_or_default(),
            note: changes.note.unwrap_or_default(),
            activate: changes.activate,
            base_version: changes.base_version,
            ..Self::default()
        }
    }
}
