//! Finds the prompt that a record is about, and plans for it. It only reads.
//!
//! A preview writes nothing, so what the earlier records of an import did is remembered here. The import itself goes by
//! the same memory, which is why the two agree.

mod by_source;
mod by_text;
pub(super) mod effect;
mod holding;
mod pairing;
pub(super) mod pins;
pub(super) mod plan;
mod present;
mod pruning;
mod unused_names;

use std::{
    collections::{HashMap, HashSet},
    sync::Arc,
};

use domain::{Error, LastImport, PromptId, Reference, Result, phrase, slug};
use effect::Effect;
use plan::Plan;
use store::sql;
use unused_names::UnusedNames;

use super::{
    Options,
    connection::Connection,
    read::{
        digest::{Hash, content_key, hash},
        record::{Claim, Record, SourceName},
        source::SourceFacts,
    },
};
use crate::{
    Admin,
    base::{
        internal,
        slugs::{self, Slugged},
    },
    library::model::row::PromptRow,
};

pub enum Decision {
    Create {
        slug: String,
        plan: Plan,
    },
    /// The plan may hold no change.
    Update {
        prompt: Box<PromptRow>,
        plan: Plan,
    },
    RepeatsEarlierRecord,
    /// The file is a pull's copy of this prompt, and may be older than it.
    WasPulled {
        slug: String,
        is_edited: bool,
    },
}

pub struct Decider<'a> {
    admin: &'a Admin,
    options: &'a Options,
    by_slug: HashMap<Hash, FirstMatch>,
    /// For Langfuse names that are new here.
    by_name: HashMap<Hash, FirstMatch>,
    by_source: HashMap<Hash, FirstMatch>,
    /// What records have given, as [`content_key`] tells it.
    contents: HashSet<Hash>,
    unused: UnusedNames,
    pub source: Arc<SourceFacts>,
    /// The prompts of the import's collection that came from files, by their paths. It is read when first needed.
    by_path: Option<HashMap<Hash, PromptId>>,
    /// How many of the prompts that records came to were last imported from each source.
    earlier_sources: HashMap<String, usize>,
    /// Prompts that no record came to, and that are not to be pruned.
    still_held: HashSet<PromptId>,
}

/// The first record that came to a prompt. Hashes keep it small, for there may be 200,000.
#[derive(Clone, Copy)]
struct FirstMatch {
    text: Hash,
    has_made_it: bool,
    has_changed_it: bool,
    has_source_name: bool,
    has_external_name: bool,
}

impl Decision {
    pub fn slug(&self) -> &str {
        match self {
            Self::Create { slug, .. } | Self::WasPulled { slug, .. } => slug,
            Self::Update { prompt, .. } => &prompt.slug,
            Self::RepeatsEarlierRecord => "",
        }
    }

    pub fn plan(&self) -> Option<&Plan> {
        match self {
            Self::Create { plan, .. } | Self::Update { plan, .. } => Some(plan),
            Self::RepeatsEarlierRecord | Self::WasPulled { .. } => None,
        }
    }

    pub fn effects(&self) -> Vec<Effect> {
        match self {
            Self::Create { plan, .. } => plan.effects_as_new(),
            Self::Update { prompt, plan } => plan.effects(prompt.release()),
            Self::RepeatsEarlierRecord => vec![Effect::RepeatsEarlierRecord],
            Self::WasPulled { is_edited: false, .. } => vec![Effect::WasPulled],
            Self::WasPulled { is_edited: true, .. } => vec![Effect::WasPulledAndEdited],
        }
    }
}

impl<'a> Decider<'a> {
    pub fn new(admin: &'a Admin, options: &'a Options) -> Self {
        Self {
            admin,
            options,
            by_slug: HashMap::new(),
            by_name: HashMap::new(),
            by_source: HashMap::new(),
            contents: HashSet::new(),
            unused: UnusedNames::default(),
            source: Arc::default(),
            by_path: None,
            earlier_sources: HashMap::new(),
            still_held: HashSet::new(),
        }
    }

    /// Makes deciding on these faster, and changes no decision.
    pub async fn look_ahead(&mut self, db: &mut Connection<'_>, records: &[&Record]) -> Result<()> {
        self.unused = UnusedNames::among(db.get().await?, self.admin.org_id(), &self.source, records).await?;
        Ok(())
    }

    pub async fn decide(&mut self, db: &mut Connection<'_>, record: &Record) -> Result<Decision> {
        self.read_paths(db, record).await?;
        if let Some(pulled) = record.pulled.as_ref().filter(|pulled| pulled.is_untouched)
            && self.is_taken(db, &pulled.slug).await?
            && self.own_prompt(db, record, record.source_name.as_ref()).await?.is_none()
        {
            // Its own file could no longer say what it does, so a pull put this one in its place.
            if let Some((prompt, None)) = self.pulled_from(db, record).await? {
                self.still_held.insert(prompt.id);
            }
            return Ok(Decision::WasPulled { slug: pulled.slug.clone(), is_edited: false });
        }
        let displaced = self.displaced_slug(db, record).await?;
        let source = record.source_name.as_ref().or(displaced.as_ref());
        let mut decision = match (&record.external_name, source, &record.slug) {
            (Some(name), ..) => self.by_external_name(db, record, name).await?,
            (_, Some(source), _) => self.by_source(db, record, source).await?,
            (.., Some(slug)) => self.by_slug(db, record, slug).await?,
            _ => self.by_text(db, record, None).await?,
        };
        if let (Decision::Create { .. }, Some(pulled)) = (&decision, &record.pulled)
            && let Some(prompt) = self.holder(db, &Reference::Slug(pulled.slug.clone())).await?
            && !self.is_within_reach(db, record, &prompt).await?
        {
            return Ok(Decision::WasPulled { slug: prompt.slug, is_edited: true });
        }
        self.note_source(record, source, &mut decision);
        holding::hold_back(db, self.admin.org_id(), record, &mut decision).await?;
        self.remember(record, source, &decision);
        Ok(decision)
    }

    fn note_source(&mut self, record: &Record, source: Option<&SourceName>, decision: &mut Decision) {
        let (plan, prompt) = match decision {
            Decision::Create { plan, .. } => (plan, None),
            Decision::Update { prompt, plan } => (plan, Some(&**prompt)),
            Decision::RepeatsEarlierRecord | Decision::WasPulled { .. } => return,
        };
        // A file that only repeats another source's prompt does not make it its own.
        let is_its_own = plan.last_import.is_some();
        if let Some(source) = source
            && (prompt.is_none_or(|prompt| prompt.source_name.is_none()) || (is_its_own && !source.paths.is_empty()))
            && prompt.and_then(|prompt| prompt.source_name.as_ref()).is_none_or(|name| !source.names().contains(name))
        {
            plan.source_name = Some(source.name.clone());
        }
        let is_export = record.is_ours || record.external_name.is_some();
        if is_export && prompt.is_none_or(|prompt| prompt.last_said().is_none()) {
            plan.last_import = Some(LastImport::default());
        }
        if let Some(last) = &mut plan.last_import {
            last.source = self.source.name();
        }
        if let Some(earlier) = prompt.and_then(PromptRow::last_said).filter(|_| is_its_own) {
            *self.earlier_sources.entry(earlier.source.clone()).or_default() += 1;
        }
    }

    /// A record's slug counts as a name of its own where another name, such as `C#` for `c`, took that slug first,
    /// and where the prompt that has it is another collection's import.
    async fn displaced_slug(&self, db: &mut Connection<'_>, record: &Record) -> Result<Option<SourceName>> {
        let Some(slug) = record.slug.as_ref().filter(|_| !record.is_ours) else { return Ok(None) };
        if let Some(holder) = self.holder(db, &Reference::new(slug)).await?
            && self.is_of_another_source(db, record, &holder).await?
        {
            let name = format!("{}{slug}", self.source.collection_key);
            return Ok(Some(SourceName::new(&name, slug.clone(), Claim::Nothing)));
        }
        let is_displaced = self.by_slug.get(&hash(slug)).is_some_and(|earlier| earlier.has_source_name)
            || self.by_source.contains_key(&hash(slug))
            || self.imported_from(db, slug).await?.is_some();
        Ok(is_displaced.then(|| SourceName::new(slug, slug.clone(), Claim::Nothing)))
    }

    async fn by_external_name(&self, db: &mut Connection<'_>, record: &Record, name: &str) -> Result<Decision> {
        if let Some(earlier) = self.by_name.get(&hash(name)) {
            return after_earlier(earlier, record, name);
        }
        let select = "SELECT * FROM prompts WHERE organization_id = $1 AND external_name = $2";
        if !self.unused.external_names.contains(name)
            && let Some(prompt) = sql!(select, self.admin.org_id(), name).optional(db.get().await?).await?
        {
            return self.update(db, record, prompt).await;
        }
        if let Some(slug) = &record.slug {
            return self.by_slug(db, record, slug).await;
        }
        // Programs that fetch by this name get that prompt today, and would get the new one.
        let as_slug = Reference::Slug(name.to_ascii_lowercase());
        let has_rival = match self.by_slug.get(&hash(&as_slug.to_string())) {
            Some(earlier) => !earlier.has_external_name,
            None => self.holder(db, &as_slug).await?.is_some_and(|rival| rival.external_name.is_none()),
        };
        if has_rival {
            return Err(Error::conflict("name", phrase!(import_report.name_is_a_slug)));
        }
        self.create(db, record, None).await
    }

    async fn by_slug(&self, db: &mut Connection<'_>, record: &Record, slug: &str) -> Result<Decision> {
        match (self.holder(db, &Reference::new(slug)).await?, self.by_slug.get(&hash(slug))) {
            (Some(prompt), _) => self.update(db, record, prompt).await,
            (None, Some(earlier)) => after_earlier(earlier, record, slug),
            (None, None) => Ok(Decision::Create { slug: slug.to_owned(), plan: plan::create(record, self.options)? }),
        }
    }

    async fn is_taken(&self, db: &mut Connection<'_>, slug: &str) -> Result<bool> {
        Ok(self.by_slug.contains_key(&hash(slug))
            || self.holder(db, &Reference::Slug(slug.to_owned())).await?.is_some())
    }

    async fn holder(&self, db: &mut Connection<'_>, name: &Reference) -> Result<Option<PromptRow>> {
        match name {
            Reference::Slug(slug) if self.unused.slugs.contains(slug) => Ok(None),
            _ => self.admin.find_row(db.get().await?, name).await,
        }
    }

    async fn update(&self, db: &mut Connection<'_>, record: &Record, prompt: PromptRow) -> Result<Decision> {
        let earlier = self.by_slug.get(&hash(&prompt.slug));
        if let Some(earlier) = earlier.filter(|earlier| earlier.has_changed_it || earlier.text == record.digest().text)
        {
            return after_earlier(earlier, record, &prompt.slug);
        }
        let present = self.admin.present(db.get().await?, prompt, record).await?;
        let plan = plan::update(record, &present, self.options)?;
        if earlier.is_some() && !plan.new_versions.is_empty() {
            return Err(named_twice(&present.prompt.slug));
        }
        Ok(Decision::Update { prompt: Box::new(present.prompt), plan })
    }

    async fn create(&self, db: &mut Connection<'_>, record: &Record, source: Option<&SourceName>) -> Result<Decision> {
        let plan = plan::create(record, self.options)?;
        let first = record.digest().first()?;
        let wanted = source.map_or(&[][..], |source| &source.slugs);
        let base =
            wanted.first().map_or(first.title_slug.clone(), |name| slug::from_title(name, Slugged::Prompt.as_str()));
        let numbered = slugs::candidates(base, &first.fingerprint);
        for slug in wanted.iter().cloned().chain(numbered) {
            if !self.is_taken(db, &slug).await? {
                return Ok(Decision::Create { slug, plan });
            }
        }
        Err(internal("every slug is taken"))
    }

    fn remember(&mut self, record: &Record, source: Option<&SourceName>, decision: &Decision) {
        let (plan, before) = match decision {
            Decision::Create { plan, .. } => (plan, None),
            Decision::Update { prompt, plan } => (plan, Some(prompt)),
            Decision::RepeatsEarlierRecord | Decision::WasPulled { .. } => return,
        };
        let earlier = FirstMatch {
            text: record.digest().text,
            has_made_it: before.is_none(),
            has_changed_it: plan.has_changes() || !plan.lineage.is_empty() || !plan.once_live.is_empty(),
            has_source_name: source.is_some(),
            has_external_name: before.is_some_and(|prompt| prompt.external_name.is_some())
                || plan.external_name.is_some(),
        };
        self.by_slug.insert(hash(decision.slug()), earlier);
        self.by_name.extend(plan.external_name.as_ref().map(|name| (hash(name), earlier)));
        self.by_source.extend(source.map(|source| (hash(&source.name), earlier)));
        self.contents.extend(plan.new_versions.iter().map(|new| new.content_key));
        if (source.is_some() || record.slug.is_none())
            && let Ok(first) = record.digest().first()
        {
            self.contents.insert(content_key(&first.fingerprint, &first.details, source));
        }
    }
}

fn after_earlier(earlier: &FirstMatch, record: &Record, name: &str) -> Result<Decision> {
    if earlier.text == record.digest().text { Ok(Decision::RepeatsEarlierRecord) } else { Err(named_twice(name)) }
}

fn named_twice(name: &str) -> Error {
    Error::conflict("slug", phrase!(import_report.named_twice, name))
}
