//! Prompts as programs receive them.

use domain::{
    CollectionId, Details, Email, OrgId, Origin, PromptId, PromptKind, PromptText, Result, SegmentId, Status,
    TextSummary, Timestamp, Translated, UserId,
    chat::{self, Message},
    search::Marked,
    skill::SkillFile,
};
use serde::Serialize;
use serde_json::{Map, Value};
use service::{
    Admin, front_matter,
    library::{Config, Prompt, Version, Warning, WarningCode},
};
use sha2::{Digest, Sha256};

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
    /// Only with `hashes=true`. It changes whenever the texts or the fields of its kind do, also through an include.
    #[serde(skip_serializing_if = "Option::is_none")]
    hash: Option<String>,
    /// Only in the answer to `q`.
    #[serde(skip_serializing_if = "Option::is_none")]
    snippet: Option<Marked>,
    /// Only in a whole prompt from the admins' routes.
    #[serde(skip_serializing_if = "Option::is_none")]
    warnings: Option<Vec<WarningJson>>,
}

/// What an admin should know of a text before members get it.
#[derive(Serialize, utoipa::ToSchema)]
#[schema(as = Warning)]
pub struct WarningJson {
    /// `hidden_characters`, `secret` or `unknown_include`.
    #[schema(value_type = String)]
    code: WarningCode,
    message: String,
}

impl From<Warning> for WarningJson {
    fn from(Warning { code, message }: Warning) -> Self {
        Self { code, message: message.to_string() }
    }
}

impl PromptJson {
    pub async fn with_warnings(admin: &Admin, prompt: Prompt) -> Result<Self> {
        let warnings = admin.warnings(&prompt).await?.into_iter().map(WarningJson::from).collect();
        Ok(Self { warnings: Some(warnings), ..prompt.into() })
    }

    /// With a hash in place of its bodies, its descriptions and the fields of its kind.
    pub fn into_hash(self) -> Self {
        let mut hasher = Sha256::new();
        let hash = serde_json::to_writer(&mut hasher, &(&self.texts, &self.details)).map(|()| hasher.finalize());
        Self {
            hash: hash.ok().map(|hash| format!("{hash:.32x}")),
            texts: TextsJson { title_en: self.texts.title_en, title_pl: self.texts.title_pl, ..TextsJson::default() },
            details: DetailsJson { kind: self.details.kind, name: self.details.name, ..DetailsJson::default() },
            resolved_from: None,
            snippet: None,
            ..self
        }
    }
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
    /// What an editor calls it, with its folders. By default it is the slug, and then a version has none.
    #[serde(skip_serializing_if = "Option::is_none")]
    name: Option<String>,
    /// The file that it was imported from.
    #[serde(skip_serializing_if = "Option::is_none")]
    origin: Option<Option<OriginJson>>,
    /// What `pull` needs to write that file again. Its shape may change.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schema(value_type = Option<Object>)]
    origin_file: Option<Origin>,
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
    /// The only tools that a subagent may use. With none, it has all.
    #[serde(skip_serializing_if = "Option::is_none")]
    tools: Option<Vec<String>>,
    /// A subagent's.
    #[serde(skip_serializing_if = "Option::is_none")]
    model: Option<Option<String>>,
    /// A chat's. Its body is their readable form.
    #[serde(skip_serializing_if = "Option::is_none")]
    messages_en: Option<Vec<Message>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    messages_pl: Option<Option<Vec<Message>>>,
    /// The model's settings.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schema(value_type = Option<Value>)]
    config: Option<Config>,
}

#[derive(Serialize, utoipa::ToSchema)]
#[schema(as = Origin)]
pub struct OriginJson {
    /// As `pull --format` calls it. It is `markdown` for a file that no editor reads.
    editor: String,
    /// From the repository's root.
    path: String,
}

impl DetailsJson {
    /// A summary's `texts` have no bodies.
    fn new(details: Details, config: Config, texts: &TextsJson) -> Self {
        let Details { kind, name, front_matter, globs, always_apply, detect, files, tools, model, origin } = details;
        let Some(body) = &texts.markdown_body_en else { return Self { kind, ..Self::default() } };
        let is_rule = kind.has_scope();
        let is_chat = kind.has_messages();
        Self {
            kind,
            name: written(name),
            origin: Some(origin.is_known().then_some(OriginJson { editor: origin.editor, path: origin.path })),
            origin_file: None,
            tools: kind.has_tools().then_some(tools),
            model: kind.has_tools().then(|| written(model)),
            front_matter: Some(front_matter::to_object(&front_matter)),
            front_matter_yaml: written(front_matter),
            globs: is_rule.then_some(globs),
            always_apply: is_rule.then_some(always_apply),
            detect: is_rule.then_some(detect),
            files: kind.has_files().then_some(files),
            messages_en: is_chat.then(|| chat::read(body)),
            messages_pl: is_chat.then(|| texts.markdown_body_pl.as_ref()?.as_deref().map(chat::read)),
            config: Some(config),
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

impl From<Prompt> for PromptJson {
    fn from(prompt: Prompt) -> Self {
        let origin_file = prompt.current_origin();
        let mut json = Self::new(prompt);
        json.details.name.get_or_insert_with(|| json.slug.clone());
        json.details.origin_file = origin_file;
        json
    }
}

impl From<Prompt<TextSummary>> for PromptJson {
    fn from(summary: Prompt<TextSummary>) -> Self {
        Self::new(summary)
    }
}

impl PromptJson {
    fn new<Text>(prompt: Prompt<Text>) -> Self
    where
        TextsJson: From<Translated<Text>>,
    {
        let texts = TextsJson::from(prompt.texts);
        let details = DetailsJson::new(prompt.details, prompt.config, &texts);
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
            hash: None,
            warnings: None,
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
            details: DetailsJson::new(version.details, version.config, &texts),
            texts,
            created_by: version.created_by,
            created_by_email: version.author,
            suggested_by_email: version.suggested_by,
            created_at: version.created_at,
        }
    }
}
