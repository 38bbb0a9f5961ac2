//! Puts the text of a version's includes in their place. One that is at fault stays as it is written.

use std::{
    collections::{BTreeMap, BTreeSet, HashMap},
    sync::Arc,
};

use domain::{
    Language, PromptId, PromptKind, Result, Status,
    chat::{self, Message},
    include::{self, Mention, Pin},
    limits,
    template::{self, Kind, Setting, Syntax},
};
use futures_util::future::BoxFuture;

use super::{
    Fault, VersionId,
    binding::{self, Bindings},
};
use crate::{
    catalog::{Audience, content::Content, record::PromptRecord, versions},
    db::{Conn, sql},
};

const MOST_FAULTS: usize = 20;

/// It serves one whole, and tells afterwards what it met on the way.
pub struct Resolver<'a> {
    conn: &'a mut Conn,
    audience: Audience,
    /// From the whole down to the part in hand. Text that is not saved has no id.
    path: Vec<(Option<VersionId>, String)>,
    parts: HashMap<(PromptId, Pin), Option<Arc<Part>>>,
    pub faults: Vec<Fault>,
    /// Each prompt that was asked for, and whether by its live version.
    pub reached: HashMap<PromptId, bool>,
    pub pinned: BTreeSet<Pinned>,
    /// Each version whose text was read.
    pub included: BTreeSet<VersionId>,
}

/// A part that members get by a version or a label.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
pub struct Pinned {
    pub slug: String,
    pub part: VersionId,
    pub is_live: bool,
    /// The version that holds the pin, unless that is not saved.
    pub holder: Option<VersionId>,
}

struct Part {
    content: Content,
    /// How many levels of includes lie below it.
    depth: usize,
}

/// What the parts of one version bring with them.
#[derive(Default)]
struct Gathered {
    parts: HashMap<(PromptId, Pin), Arc<Part>>,
    /// Of the language in hand.
    bytes: usize,
}

impl<'a> Resolver<'a> {
    pub fn new(conn: &'a mut Conn, audience: Audience) -> Self {
        Self {
            conn,
            audience,
            path: Vec::new(),
            parts: HashMap::new(),
            faults: Vec::new(),
            reached: HashMap::new(),
            pinned: BTreeSet::new(),
            included: BTreeSet::new(),
        }
    }

    pub async fn stored(&mut self, whole: VersionId, content: Content) -> Result<Content> {
        let bindings = binding::of(self.conn, whole).await?;
        self.bound(whole, content, bindings).await
    }

    /// With other bindings than those that are stored for it.
    pub async fn bound(&mut self, whole: VersionId, content: Content, bindings: Bindings) -> Result<Content> {
        Ok(self.enter(Some(whole), String::new(), content, bindings).await?.content)
    }

    pub async fn unsaved(&mut self, content: Content, bindings: Bindings) -> Result<Content> {
        Ok(self.enter(None, String::new(), content, bindings).await?.content)
    }

    /// Puts the includes of `stored` back into a text that was written over its resolved form, wherever a part is still whole.
    pub async fn refold(
        &mut self,
        whole: VersionId,
        language: Language,
        stored: &str,
        changed: &str,
    ) -> Result<String> {
        let bindings = binding::of(self.conn, whole).await?;
        let (mut folded, mut rest, mut stored_to) = (String::new(), changed, 0);
        for Mention { range, .. } in include::mentions(stored).into_iter().take(limits::INCLUDED_PROMPTS) {
            let mention = &stored[range.clone()];
            let mut gathered = Gathered { bytes: mention.len(), ..Gathered::default() };
            let part = self.in_text(mention, language, &bindings, &mut gathered).await?;
            // The whole may say the same words itself.
            let said_before = stored[stored_to..range.start].matches(&part).count();
            let found = rest.match_indices(&part).nth(said_before).filter(|_| !changed.contains(mention));
            if let Some((start, _)) = found {
                folded.extend([&rest[..start], mention]);
                (rest, stored_to) = (&rest[start + part.len()..], range.end);
            }
        }
        Ok(folded + rest)
    }

    fn enter(
        &mut self,
        id: Option<VersionId>,
        slug: String,
        mut content: Content,
        bindings: Bindings,
    ) -> BoxFuture<'_, Result<Part>> {
        Box::pin(async move {
            if bindings.is_empty() {
                return Ok(Part { content, depth: 0 });
            }
            self.path.push((id, slug));
            let own_names = variable_names(&content);
            let is_chat = content.details.kind == PromptKind::Chat;
            let mut gathered = Gathered::default();
            let texts = [(Language::En, Some(&mut content.texts.en)), (Language::Pl, content.texts.pl.as_mut())];
            for (language, text) in texts {
                let Some(text) = text else { continue };
                gathered.bytes = text.body.len();
                text.body = match is_chat {
                    true => self.in_messages(&text.body, language, &bindings, &mut gathered).await?,
                    false => self.in_text(&text.body, language, &bindings, &mut gathered).await?,
                };
            }
            self.path.pop();
            let mut parts: Vec<_> = gathered.parts.into_iter().collect();
            parts.sort_by_key(|((part, _), _)| *part);
            join_settings(&mut content, &own_names, parts.iter().map(|(_, part)| &part.content));
            Ok(Part { content, depth: parts.iter().map(|(_, part)| part.depth + 1).max().unwrap_or_default() })
        })
    }

    /// One by one, so that no included text can begin a message.
    async fn in_messages(
        &mut self,
        body: &str,
        language: Language,
        bindings: &Bindings,
        gathered: &mut Gathered,
    ) -> Result<String> {
        let mut messages = chat::read(body);
        for message in &mut messages {
            if let Message::Said { content, .. } = message {
                *content = self.in_text(content, language, bindings, gathered).await?;
            }
        }
        Ok(chat::write(&messages))
    }

    async fn in_text(
        &mut self,
        text: &str,
        language: Language,
        bindings: &Bindings,
        gathered: &mut Gathered,
    ) -> Result<String> {
        let mut resolved = String::with_capacity(text.len());
        let mut copied = 0;
        for Mention { range, target, pin } in include::mentions(text) {
            let Some(bound) = bindings.get(&target.key()) else { continue };
            let Some(id) = *bound else {
                self.note(Fault::Missing(target));
                continue;
            };
            let Some(part) = self.part(id, &pin).await? else { continue };
            let texts = &part.content.texts;
            let body = &Some(texts.get(language)).filter(|text| text.is_complete()).unwrap_or(&texts.en).body;
            gathered.bytes = gathered.bytes + body.len() - range.len();
            if gathered.bytes > limits::RESOLVED_BYTES {
                self.note(Fault::TooLarge);
                break;
            }
            resolved.extend([&text[copied..range.start], body]);
            copied = range.end;
            gathered.parts.insert((id, pin), part);
        }
        Ok(resolved + &text[copied..])
    }

    async fn part(&mut self, id: PromptId, pin: &Pin) -> Result<Option<Arc<Part>>> {
        let key = (id, pin.clone());
        if !self.parts.contains_key(&key) {
            let part = self.read_part(id, pin).await?.map(Arc::new);
            self.parts.insert(key.clone(), part);
        }
        let part = self.parts.get(&key).cloned().flatten();
        // It may have been read for a place that is less deep.
        if part.as_ref().is_some_and(|part| self.path.len() + part.depth > limits::INCLUDE_DEPTH) {
            return Ok(self.refuse(Fault::TooDeep));
        }
        Ok(part)
    }

    async fn read_part(&mut self, part: PromptId, pin: &Pin) -> Result<Option<Part>> {
        let select = sql!("SELECT * FROM prompts WHERE id = $1", part);
        let Some(record) = select.optional::<PromptRecord>(self.conn).await? else { return Ok(None) };
        let slug = record.slug.clone();
        // For members the latest is the live one, or every draft that is saved would reach them.
        let follows_live = *pin == Pin::Live || (self.audience == Audience::Members && *pin == Pin::Latest);
        *self.reached.entry(part).or_default() |= follows_live;
        if record.status == Status::Archived || (follows_live && record.live_version.is_none()) {
            return Ok(self.refuse(Fault::Unpublished { part, slug }));
        }
        let version = match self.version_of(&record, if follows_live { &Pin::Live } else { pin }).await? {
            Ok(version) => version,
            Err(pin) => return Ok(self.refuse(Fault::BadPin { part, slug, pin })),
        };
        if let Some(start) = self.path.iter().position(|(id, _)| *id == Some((part, version))) {
            let between = self.path[start + 1..].iter().map(|(_, slug)| slug.clone());
            let circle = [slug.clone()].into_iter().chain(between).chain([slug]).collect();
            return Ok(self.refuse(Fault::Circle(circle)));
        }
        if self.path.len() > limits::INCLUDE_DEPTH {
            return Ok(self.refuse(Fault::TooDeep));
        }
        let content = versions::content(self.conn, part, version).await?;
        if content.details.kind == PromptKind::Chat {
            return Ok(self.refuse(Fault::NotText { part, slug }));
        }
        self.included.insert((part, version));
        if !follows_live {
            let holder = self.path.last().and_then(|(id, _)| *id);
            let is_live = record.live_version == Some(version);
            self.pinned.insert(Pinned { slug: slug.clone(), part: (part, version), is_live, holder });
        }
        let bindings = binding::of(self.conn, (part, version)).await?;
        self.enter(Some((part, version)), slug, content, bindings).await.map(Some)
    }

    /// Or else what was asked for, in the tag's words.
    async fn version_of(&mut self, record: &PromptRecord, pin: &Pin) -> Result<Result<i64, String>> {
        let (select, asked) = match pin {
            Pin::Live => return Ok(Ok(record.shown_version())),
            Pin::Latest => return Ok(Ok(record.latest_version)),
            Pin::Label(label) => (
                sql!("SELECT version FROM prompt_labels WHERE prompt_id = $1 AND label = $2", record.id, label),
                format!("label={label}"),
            ),
            Pin::Version(version) => (
                sql!("SELECT version FROM prompt_versions WHERE prompt_id = $1 AND version = $2", record.id, *version),
                format!("version={version}"),
            ),
        };
        Ok(select.optional(self.conn).await?.ok_or(asked))
    }

    fn note(&mut self, fault: Fault) {
        if self.faults.len() < MOST_FAULTS && !self.faults.contains(&fault) {
            self.faults.push(fault);
        }
    }

    fn refuse<T>(&mut self, fault: Fault) -> Option<T> {
        self.note(fault);
        None
    }
}

/// Also those that a rule or a skill does not declare.
fn variable_names(content: &Content) -> BTreeSet<String> {
    let variables = content.texts.iter().flat_map(|(_, text)| template::variables(&text.body, &Syntax::default()));
    variables.map(|variable| variable.setting.name).collect()
}

/// A variable of a part stays what it is there, unless the whole says otherwise.
fn join_settings<'p>(whole: &mut Content, own_names: &BTreeSet<String>, parts: impl Iterator<Item = &'p Content>) {
    let only_declared = whole.details.kind.has_only_declared_variables();
    let mut joined: BTreeMap<String, Setting> =
        whole.variables.drain(..).map(|setting| (setting.name.clone(), setting)).collect();
    for part in parts {
        let usual = Kind::usual(part.details.kind.has_only_declared_variables());
        let unset = variable_names(part).into_iter().filter(|name| part.variables.iter().all(|set| set.name != *name));
        let unset = unset.map(|name| Setting { name, kind: usual, ..Setting::default() });
        for setting in part.variables.iter().cloned().chain(unset) {
            let would_hide_own = setting.kind == Kind::Ignored && own_names.contains(&setting.name);
            if !would_hide_own && !setting.is_plain(only_declared) {
                joined.entry(setting.name.clone()).or_insert(setting);
            }
        }
    }
    whole.variables = joined.into_values().collect();
}
