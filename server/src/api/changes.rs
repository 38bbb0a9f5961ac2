//! A prompt as programs send it, to make one or to change one.

use domain::{Error, PromptKind, Reference, Result, Status, chat::Message, skill::SkillFile, template::Setting};
use serde::{Deserialize, Deserializer, Serialize};
use serde_json::{Map, Value};
use service::{
    front_matter,
    library::{Config, DetailsInput, Place, PromptInput, TextInput},
};

/// What our answers hold of a prompt or a version, and no save changes. A program may send these back.
const ONLY_IN_ANSWERS: [&str; 15] = [
    "created_at",
    "created_by",
    "created_by_email",
    "id",
    "is_live",
    "live_version",
    "organization_id",
    "origin",
    "origin_file",
    "preview_en",
    "preview_pl",
    "snippet",
    "suggested_by_email",
    "updated_at",
    "warnings",
];

/// A field that is left out stays as it is, and one that is null is cleared. The other fields of a fetched prompt
/// are ignored, and any field besides is refused.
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
    #[schema(value_type = Option<Vec<Setting>>)]
    variables: Option<Vec<SentSetting>>,
    kind: Option<PromptKind>,
    /// What an editor calls it. Null gives it the slug again.
    #[serde(deserialize_with = "nullable")]
    name: Option<String>,
    /// This and the next are a subagent's.
    #[serde(deserialize_with = "nullable")]
    tools: Option<Vec<String>>,
    #[serde(deserialize_with = "nullable")]
    model: Option<String>,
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
    /// A change is refused unless this is the latest version.
    base_version: Option<i64>,
    /// It counts as `base_version` where there is none.
    version: Option<i64>,
    /// A change is refused unless this is the present status.
    status: Option<Status>,
    #[serde(flatten)]
    #[schema(ignore)]
    others: Map<String, Value>,
}

/// A setting replaces the one of its name, so a mistyped field would clear the one that was meant.
#[derive(Serialize, Deserialize)]
struct SentSetting {
    #[serde(flatten)]
    setting: Setting,
    #[serde(flatten)]
    others: Map<String, Value>,
}

fn nullable<'de, D: Deserializer<'de>, T: Deserialize<'de> + Default>(field: D) -> Result<Option<T>, D::Error> {
    Ok(Some(Option::deserialize(field)?.unwrap_or_default()))
}

impl TryFrom<PromptChanges> for PromptInput {
    type Error = Error;

    fn try_from(changes: PromptChanges) -> Result<Self> {
        if let Some(unknown) = changes.others.keys().find(|field| !ONLY_IN_ANSWERS.contains(&field.as_str())) {
            return Err(Error::invalid(unknown, "There is no such field. /api/openapi.json lists them all."));
        }
        let settings = changes.variables.unwrap_or_default();
        if let Some(unknown) = settings.iter().find_map(|sent| sent.others.keys().next()) {
            return Err(Error::invalid("variables", format!("A variable has no field {unknown}.")));
        }
        // A program that sends back what it got must not make a version by that alone.
        let front_matter = match (changes.front_matter, changes.front_matter_yaml) {
            (Some(object), Some(yaml)) if front_matter::to_object(&yaml) == object => Some(yaml),
            (Some(object), _) => Some(front_matter::from_object(&object)),
            (None, yaml) => yaml,
        };
        Ok(Self {
            details: DetailsInput {
                kind: changes.kind,
                front_matter,
                globs: changes.globs,
                always_apply: changes.always_apply,
                detect: changes.detect,
                files: changes.files,
                name: changes.name,
                tools: changes.tools,
                model: changes.model,
                origin: None,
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
            variables: settings.into_iter().map(|sent| sent.setting).collect(),
            note: changes.note.unwrap_or_default(),
            activate: changes.activate,
            base_version: changes.base_version.or(changes.version),
            status: changes.status,
            ..Self::default()
        })
    }
}
