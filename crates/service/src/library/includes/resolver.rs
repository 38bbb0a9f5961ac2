//! Puts the text of a version's includes in their place. A broken include stays as it is written.
//!
//! It resolves one language at a time, into one string. A part is written there when it is first met, and copied from
//! there when it is met again. So memory holds the result, and the stored texts of the parts that are still being
//! expanded.

use std::{
    collections::{BTreeSet, HashMap},
    ops::Range,
    sync::Arc,
};

use domain::{
    Language, PromptId, Result, Status,
    chat::{self, Message},
    include::{self, Mention, Pin},
    limits,
};
use store::{Conn, sql};

use super::{
    Fault, VersionId,
    binding::{self, Bindings},
    settings::{Joiner, PartSettings},
};
use crate::library::{
    Audience,
    model::{content::Content, row::PromptRow, versions},
};

const MOST_FAULTS: usize = 20;

/// Resolves one prompt, and tells afterwards which parts and faults it met.
pub struct Resolver<'a> {
    conn: &'a mut Conn,
    audience: Audience,
    /// From the includer down to the part in hand. Text that is not saved has no id.
    path: Vec<(Option<VersionId>, String)>,
    written: Written,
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

/// What is resolved so far of one language.
#[derive(Default)]
struct Written {
    text: String,
    /// By the language that was asked for. `None` is a part that is at fault.
    parts: HashMap<(PromptId, Pin, Language), Option<Arc<Part>>>,
    joiner: Joiner,
}

struct Part {
    /// In [`Written::text`].
    range: Range<usize>,
    /// How many levels of includes lie below it.
    depth: usize,
    settings: PartSettings,
}

/// The parts that one text names itself.
type Used = HashMap<(PromptId, Pin), Arc<Part>>;

impl<'a> Resolver<'a> {
    pub fn new(conn: &'a mut Conn, audience: Audience) -> Self {
        Self {
            conn,
            audience,
            path: Vec::new(),
            written: Written::default(),
            faults: Vec::new(),
            reached: HashMap::new(),
            pinned: BTreeSet::new(),
            included: BTreeSet::new(),
        }
    }

    pub async fn stored(&mut self, includer: VersionId, content: Content) -> Result<Content> {
        let bindings = binding::of(self.conn, includer).await?;
        self.bound(includer, content, bindings).await
    }

    /// Resolves a stored version with `bindings`, and not with the bindings that are stored for it.
    pub async fn bound(&mut self, includer: VersionId, content: Content, bindings: Bindings) -> Result<Content> {
        self.resolve(Some(includer), content, bindings).await
    }

    pub async fn unsaved(&mut self, content: Content, bindings: Bindings) -> Result<Content> {
        self.resolve(None, content, bindings).await
    }

    /// The text that one `include`, as it is written in a version with these `bindings`, stands for.
    pub async fn one_include(&mut self, include: &str, language: Language, bindings: &Bindings) -> Result<String> {
        self.write(include, language, bindings, &mut Used::new()).await?;
        Ok(std::mem::take(&mut self.written).text)
    }

    async fn resolve(&mut self, id: Option<VersionId>, mut content: Content, bindings: Bindings) -> Result<Content> {
        if bindings.is_empty() {
            return Ok(content);
        }
        self.path.push((id, String::new()));
        let mut bodies: Vec<String> = Vec::new();
        let languages: Vec<Language> = content.texts.iter().map(|(language, _)| language).collect();
        for language in languages {
            let mut used = Used::new();
            let stored = &content.texts.get(language).body;
            let chat = match content.details.kind.has_messages() {
                true => Some(self.write_messages(stored, language, &bindings, &mut used).await?),
                false => self.write(stored, language, &bindings, &mut used).await.map(|()| None)?,
            };
            self.join_settings(&mut content, used);
            let text = std::mem::take(&mut self.written).text;
            let body = chat.unwrap_or(text);
            if body.len() > limits::RESOLVED_BYTES {
                self.note(Fault::TooLarge);
            }
            bodies.push(body);
        }
        self.path.pop();
        for (text, body) in [&mut content.texts.en].into_iter().chain(&mut content.texts.pl).zip(bodies) {
            text.body = body;
        }
        Ok(content)
    }

    /// Resolves a chat message by message, so that no included text can begin a message. Gives the resolved chat.
    async fn write_messages(
        &mut self,
        body: &str,
        language: Language,
        bindings: &Bindings,
        used: &mut Used,
    ) -> Result<String> {
        let mut messages = chat::read(body);
        for message in &mut messages {
            if let Message::Said { content, .. } = message {
                let start = self.written.text.len();
                self.write(content, language, bindings, used).await?;
                self.written.text[start..].clone_into(content);
            }
        }
        Ok(chat::write(&messages))
    }

    /// Appends `text` with its includes put in.
    async fn write(&mut self, text: &str, language: Language, bindings: &Bindings, used: &mut Used) -> Result<()> {
        let mut copied = 0;
        for Mention { range, target, pin } in include::mentions(text) {
            let Some(bound) = bindings.get(&target.key()) else { continue };
            let Some(id) = *bound else {
                self.note(Fault::Missing(target));
                continue;
            };
            self.written.text.push_str(&text[copied..range.start]);
            copied = range.start;
            if let Some(part) = self.write_part(id, &pin, language).await? {
                used.insert((id, pin), part);
                copied = range.end;
            }
        }
        self.written.text.push_str(&text[copied..]);
        Ok(())
    }

    /// It writes nothing of a part that is at fault.
    async fn write_part(&mut self, id: PromptId, pin: &Pin, language: Language) -> Result<Option<Arc<Part>>> {
        let key = (id, pin.clone(), language);
        let known = self.written.parts.get(&key).cloned();
        let known_bytes = known.iter().flatten().map(|part| part.range.len()).sum::<usize>();
        if self.written.text.len() + known_bytes > limits::RESOLVED_BYTES {
            return Ok(self.refuse(Fault::TooLarge));
        }
        match known {
            // It may have been read for a place that is less deep.
            Some(Some(part)) if self.path.len() + part.depth > limits::INCLUDE_DEPTH => Ok(self.refuse(Fault::TooDeep)),
            Some(part) => Ok(part.inspect(|part| self.written.text.extend_from_within(part.range.clone()))),
            None => {
                let part = Box::pin(self.write_new_part(id, pin, language)).await?.map(Arc::new);
                self.written.parts.insert(key, part.clone());
                Ok(part)
            }
        }
    }

    async fn write_new_part(&mut self, id: PromptId, pin: &Pin, language: Language) -> Result<Option<Part>> {
        let Some((slug, version, mut content)) = self.read_part(id, pin).await? else { return Ok(None) };
        let bindings = binding::of(self.conn, (id, version)).await?;
        let language =
            if content.texts.get(language).is_complete() { content.texts.shown_in(language) } else { Language::En };
        let start = self.written.text.len();
        let mut used = Used::new();
        self.path.push((Some((id, version)), slug));
        self.write(&content.texts.get(language).body, language, &bindings, &mut used).await?;
        self.path.pop();
        let depth = used.values().map(|part| part.depth + 1).max().unwrap_or_default();
        self.join_settings(&mut content, used);
        let settings = self.written.joiner.keep(content);
        Ok(Some(Part { range: start..self.written.text.len(), depth, settings }))
    }

    /// `content` still has its stored texts.
    fn join_settings(&mut self, content: &mut Content, used: Used) {
        let mut parts: Vec<((PromptId, Pin), Arc<Part>)> = used.into_iter().collect();
        parts.sort_by_key(|((id, _), part)| (*id, part.range.start));
        let Written { text, joiner, .. } = &mut self.written;
        joiner.join(content, parts.iter().map(|(_, part)| (&part.settings, &text[part.range.clone()])));
        if joiner.is_full() {
            self.note(Fault::TooManyVariables);
        }
    }

    /// The part's slug, the version that `pin` stands for, and that version's content.
    async fn read_part(&mut self, part: PromptId, pin: &Pin) -> Result<Option<(String, i64, Content)>> {
        let select = sql!("SELECT * FROM prompts WHERE id = $1", part);
        let Some(row) = select.optional::<PromptRow>(self.conn).await? else { return Ok(None) };
        let slug = row.slug.clone();
        // For members the latest is the live one, or every draft that is saved would reach them.
        let follows_live = *pin == Pin::Live || (self.audience == Audience::Members && *pin == Pin::Latest);
        *self.reached.entry(part).or_default() |= follows_live;
        if row.status == Status::Archived || (follows_live && row.live_version.is_none()) {
            return Ok(self.refuse(Fault::Unpublished { part, slug }));
        }
        let version = match self.version_of(&row, if follows_live { &Pin::Live } else { pin }).await? {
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
        if content.details.kind.has_messages() {
            return Ok(self.refuse(Fault::NotText { part, slug }));
        }
        self.included.insert((part, version));
        if !follows_live {
            let holder = self.path.last().and_then(|(id, _)| *id);
            let is_live = row.live_version == Some(version);
            self.pinned.insert(Pinned { slug: slug.clone(), part: (part, version), is_live, holder });
        }
        Ok(Some((slug, version, content)))
    }

    /// Or else what was asked for, in the tag's words.
    async fn version_of(&mut self, row: &PromptRow, pin: &Pin) -> Result<Result<i64, String>> {
        let (select, asked) = match pin {
            Pin::Live => return Ok(Ok(row.shown_version())),
            Pin::Latest => return Ok(Ok(row.latest_version)),
            Pin::Label(label) => (
                sql!("SELECT version FROM prompt_labels WHERE prompt_id = $1 AND label = $2", row.id, label),
                format!("label={label}"),
            ),
            Pin::Version(version) => (
                sql!("SELECT version FROM prompt_versions WHERE prompt_id = $1 AND version = $2", row.id, *version),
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
