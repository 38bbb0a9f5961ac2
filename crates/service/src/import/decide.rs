//! Finds the prompt that a record is about, and plans for it. It only reads.
//!
//! A preview writes nothing, so what the earlier records of an import did is remembered here. The import itself goes by
//! the same memory, which is why the two agree.

use std::collections::{HashMap, HashSet};

use domain::{Error, Reference, Result, Translated, phrase};

use super::{
    Options,
    effect::Effect,
    plan::{self, Plan},
    present::{Hash, hash},
    record::Record,
};
use crate::{
    Admin,
    catalog::{record::PromptRecord, versions::fingerprint},
    db::{Conn, FromRow, sql},
    internal,
    slugs::{self, Slugged},
};

pub enum Decision {
    Create {
        slug: String,
        plan: Plan,
    },
    /// The plan may hold no change.
    Update {
        prompt: Box<PromptRecord>,
        plan: Plan,
    },
    RepeatsEarlierRecord,
}

pub struct Decider<'a> {
    admin: &'a Admin,
    options: &'a Options,
    by_slug: HashMap<Hash, EarlierRecord>,
    /// For Langfuse names that are new here.
    by_name: HashMap<Hash, EarlierRecord>,
    /// The texts that records have given.
    fingerprints: HashSet<Hash>,
}

/// The first record that came to a prompt. Hashes keep it small, for there may be 200,000.
#[derive(Clone, Copy)]
struct EarlierRecord {
    text: Hash,
    has_changed_it: bool,
    has_external_name: bool,
}

impl Decision {
    pub fn slug(&self) -> &str {
        match self {
            Self::Create { slug, .. } => slug,
            Self::Update { prompt, .. } => &prompt.slug,
            Self::RepeatsEarlierRecord => "",
        }
    }

    pub fn effects(&self) -> Vec<Effect> {
        match self {
            Self::Create { plan, .. } => plan.release.iter().map(|release| Effect::Created(release.status)).collect(),
            Self::Update { prompt, plan } => plan.effects(prompt.release()),
            Self::RepeatsEarlierRecord => vec![Effect::RepeatsEarlierRecord],
        }
    }
}

impl<'a> Decider<'a> {
    pub fn new(admin: &'a Admin, options: &'a Options) -> Self {
        Self { admin, options, by_slug: HashMap::new(), by_name: HashMap::new(), fingerprints: HashSet::new() }
    }

    pub async fn decide(&mut self, conn: &mut Conn, record: &Record) -> Result<Decision> {
        let decision = match (&record.external_name, &record.slug) {
            (Some(name), _) => self.by_external_name(conn, record, name).await?,
            (None, Some(slug)) => self.by_slug(conn, record, slug).await?,
            (None, None) => self.by_text(conn, record).await?,
        };
        self.remember(record, &decision);
        Ok(decision)
    }

    async fn by_external_name(&self, conn: &mut Conn, record: &Record, name: &str) -> Result<Decision> {
        if let Some(earlier) = self.by_name.get(&hash(name)) {
            return after_earlier(earlier, record, name);
        }
        let select = "SELECT * FROM prompts WHERE organization_id = $1 AND external_name = $2";
        if let Some(prompt) = sql!(select, self.admin.org_id(), name).optional(conn).await? {
            return self.update(conn, record, prompt).await;
        }
        if let Some(slug) = &record.slug {
            return self.by_slug(conn, record, slug).await;
        }
        // Programs that fetch by this name get that prompt today, and would get the new one.
        let as_slug = Reference::Slug(name.to_ascii_lowercase());
        let has_rival = match self.by_slug.get(&hash(&as_slug.to_string())) {
            Some(earlier) => !earlier.has_external_name,
            None => self.admin.record(conn, &as_slug).await?.is_some_and(|rival| rival.external_name.is_none()),
        };
        if has_rival {
            return Err(Error::conflict("name", phrase!(import_report.name_is_a_slug)));
        }
        self.create(conn, record).await
    }

    async fn by_slug(&self, conn: &mut Conn, record: &Record, slug: &str) -> Result<Decision> {
        match (self.admin.record(conn, &Reference::new(slug)).await?, self.by_slug.get(&hash(slug))) {
            (Some(prompt), _) => self.update(conn, record, prompt).await,
            (None, Some(earlier)) => after_earlier(earlier, record, slug),
            (None, None) => Ok(Decision::Create { slug: slug.to_owned(), plan: plan::create(record, self.options)? }),
        }
    }

    /// A record with no name is a prompt's only if some version has exactly its texts.
    async fn by_text(&mut self, conn: &mut Conn, record: &Record) -> Result<Decision> {
        let texts = record.versions.first().map(|given| given.texts_over(&Translated::default())).transpose()?;
        let fingerprint = fingerprint(&texts.unwrap_or_default());
        if self.fingerprints.contains(&hash(&fingerprint)) {
            return Ok(Decision::RepeatsEarlierRecord);
        }
        let select = "SELECT p.*, v.version, v.was_live FROM prompt_versions v CROSS JOIN prompts p
                      WHERE v.fingerprint = $2 AND p.id = v.prompt_id AND p.organization_id = $1";
        let rows = sql!(select, self.admin.org_id(), fingerprint).rows(conn).await?;
        let same: Vec<(PromptRecord, i64, bool)> = rows
            .iter()
            .map(|row| Ok((PromptRecord::from_row(row)?, row.get("version")?, row.get("was_live")?)))
            .collect::<Result<_>>()?;
        let Some((prompt, version, was_live)) =
            same.into_iter().min_by_key(|(prompt, version, _)| (prompt.id, -version))
        else {
            return self.create(conn, record).await;
        };
        self.fingerprints.insert(hash(&fingerprint));
        if self.by_slug.get(&hash(&prompt.slug)).is_some_and(|earlier| earlier.has_changed_it) {
            return Ok(Decision::RepeatsEarlierRecord);
        }
        let plan = plan::repeat(record, &prompt, version, was_live, self.options);
        Ok(Decision::Update { prompt: Box::new(prompt), plan })
    }

    async fn update(&self, conn: &mut Conn, record: &Record, prompt: PromptRecord) -> Result<Decision> {
        let earlier = self.by_slug.get(&hash(&prompt.slug));
        if let Some(earlier) = earlier.filter(|earlier| earlier.has_changed_it || earlier.text == text_of(record)) {
            return after_earlier(earlier, record, &prompt.slug);
        }
        let present = self.admin.present(conn, prompt, record).await?;
        let plan = plan::update(record, &present, self.options)?;
        if earlier.is_some() && !plan.new_versions.is_empty() {
            return Err(named_twice(&present.prompt.slug));
        }
        Ok(Decision::Update { prompt: Box::new(present.prompt), plan })
    }

    async fn create(&self, conn: &mut Conn, record: &Record) -> Result<Decision> {
        let plan = plan::create(record, self.options)?;
        let first = &plan.new_versions.first().ok_or_else(|| internal("a record has no version"))?.content.texts;
        for slug in slugs::candidates(&first.en.title, Slugged::Prompt, &fingerprint(first)) {
            let taken =
                sql!("SELECT 1 FROM prompts WHERE organization_id = $1 AND slug = $2", self.admin.org_id(), slug);
            if !self.by_slug.contains_key(&hash(&slug)) && !taken.exists(conn).await? {
                return Ok(Decision::Create { slug, plan });
            }
        }
        Err(internal("every slug is taken"))
    }

    fn remember(&mut self, record: &Record, decision: &Decision) {
        let (plan, had_name) = match decision {
            Decision::Create { plan, .. } => (plan, false),
            Decision::Update { prompt, plan } => (plan, prompt.external_name.is_some()),
            Decision::RepeatsEarlierRecord => return,
        };
        let earlier = EarlierRecord {
            text: text_of(record),
            has_changed_it: plan.has_changes() || !plan.lineage.is_empty() || !plan.once_live.is_empty(),
            has_external_name: had_name || plan.external_name.is_some(),
        };
        self.by_slug.insert(hash(decision.slug()), earlier);
        self.by_name.extend(plan.external_name.as_ref().map(|name| (hash(name), earlier)));
        self.fingerprints.extend(plan.new_versions.iter().map(|new| hash(&fingerprint(&new.content.texts))));
    }
}

fn text_of(record: &Record) -> Hash {
    let Some(last) = record.versions.last() else { return Hash::default() };
    let parts = [&last.en, &last.pl].map(|text| [&text.title, &text.description, &text.body]);
    let parts: Vec<&str> = parts.as_flattened().iter().map(|part| part.as_deref().unwrap_or_default()).collect();
    hash(&parts.join("\0"))
}

fn after_earlier(earlier: &EarlierRecord, record: &Record, name: &str) -> Result<Decision> {
    if earlier.text == text_of(record) { Ok(Decision::RepeatsEarlierRecord) } else { Err(named_twice(name)) }
}

fn named_twice(name: &str) -> Error {
    Error::conflict("slug", phrase!(import_report.named_twice, name))
}
