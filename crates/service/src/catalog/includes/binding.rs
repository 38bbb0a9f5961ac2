//! Which prompt each include of a version stands for. It goes by id, so a new slug breaks nothing.

use std::collections::{BTreeMap, BTreeSet, HashMap};

use domain::{
    Error, Language, OrgId, PromptId, PromptText, Result, Translated,
    include::{self, Target},
    limits, phrase,
};

use super::VersionId;
use crate::{
    catalog::versions,
    db::{Conn, Sql, sql},
};

const NAMES_AT_ONCE: usize = 500;

/// By [`Target::key`]. `None` is a prompt that does not exist, and what is not here is plain text.
pub type Bindings = BTreeMap<String, Option<PromptId>>;

/// The same with slugs, as an export holds it.
pub type Exported = BTreeMap<String, Option<String>>;

pub async fn of(conn: &mut Conn, (prompt, version): VersionId) -> Result<Bindings> {
    let select = "SELECT target, part_id FROM prompt_includes WHERE prompt_id = $1 AND version = $2";
    Ok(sql!(select, prompt, version).all::<(String, Option<PromptId>)>(conn).await?.into_iter().collect())
}

pub async fn exported(conn: &mut Conn, (prompt, version): VersionId) -> Result<Exported> {
    let select = "SELECT i.target, p.slug FROM prompt_includes i LEFT JOIN prompts p ON p.id = i.part_id
                  WHERE i.prompt_id = $1 AND i.version = $2";
    Ok(sql!(select, prompt, version).all::<(String, Option<String>)>(conn).await?.into_iter().collect())
}

/// What `texts` are bound to if they are saved now, as a change to `base`.
pub async fn for_new_text(
    conn: &mut Conn,
    org: OrgId,
    texts: &Translated<PromptText>,
    base: Option<VersionId>,
) -> Result<Bindings> {
    let mut wanted = targets(texts);
    let mut bindings = Bindings::new();
    if wanted.is_empty() {
        return Ok(bindings);
    }
    let (earlier_texts, inherited) = match base {
        Some(base) => (versions::content(conn, base.0, base.1).await?.texts, of(conn, base).await?),
        None => Default::default(),
    };
    let is_unchanged = |language: Language| {
        earlier_texts.iter().any(|(own, text)| own == language && text.body == texts.get(language).body)
    };
    // A new title must not turn what was plain text into an include.
    if texts.iter().all(|(language, _)| is_unchanged(language)) && texts.pl.is_some() == earlier_texts.pl.is_some() {
        return Ok(inherited);
    }
    // A translation must not turn what is plain text in the other language into an include.
    let untouched = texts.iter().filter(|(language, _)| is_unchanged(*language));
    for mention in untouched.flat_map(|(_, text)| include::mentions(&text.body)) {
        if !inherited.contains_key(&mention.target.key()) {
            wanted.remove(&mention.target);
        }
    }
    let earlier = targets(&earlier_texts);
    let parts = Parts::among(conn, org, &wanted).await?;
    for target in wanted {
        let known = inherited.get(&target.key());
        let part = known.copied().flatten().or_else(|| parts.find(&target));
        // A partial may be Handlebars' own, while a tag can mean nothing else.
        let is_new_tag = matches!(target, Target::Name(_)) && !earlier.contains(&target);
        if part.is_some() || known.is_some() || is_new_tag {
            bindings.insert(target.key(), part);
        }
        if bindings.len() > limits::INCLUDED_PROMPTS {
            return Err(Error::invalid("includes", phrase!(includes.too_many, most = limits::INCLUDED_PROMPTS)));
        }
    }
    Ok(bindings)
}

/// The exports of 0.1.0 list none, so their partials stay plain and their tags go by name, as in an upgrade.
pub async fn from_export(
    conn: &mut Conn,
    org: OrgId,
    texts: &Translated<PromptText>,
    listed: &Exported,
) -> Result<Bindings> {
    let mut bindings = Bindings::new();
    let slugs = listed.values().flatten().map(|slug| Target::Slug(slug.replace('\0', "?")));
    let parts = Parts::among(conn, org, &targets(texts).into_iter().chain(slugs).collect()).await?;
    for target in targets(texts) {
        let part = match (listed.get(&target.key()), &target) {
            (Some(Some(slug)), _) => Some(parts.by_slug.get(slug).copied()),
            (Some(None), _) => Some(None),
            (None, Target::Name(_)) => parts.find(&target).map(Some),
            (None, Target::Slug(_)) => None,
        };
        bindings.extend(part.map(|part| (target.key(), part)));
    }
    Ok(bindings)
}

pub async fn store(tx: &mut Conn, (prompt, version): VersionId, bindings: &Bindings) -> Result<()> {
    let upsert = "INSERT INTO prompt_includes (prompt_id, version, target, part_id) VALUES ($1, $2, $3, $4)
                  ON CONFLICT (prompt_id, version, target) DO UPDATE SET part_id = $4";
    for (target, part) in bindings {
        sql!(upsert, prompt, version, target, *part).execute(tx).await?;
    }
    Ok(())
}

/// Gives the includes that had no prompt the one that has their name now.
pub(super) async fn fill_gaps(
    tx: &mut Conn,
    org: OrgId,
    whole: VersionId,
    texts: &Translated<PromptText>,
) -> Result<()> {
    let known = of(tx, whole).await?;
    let gaps = targets(texts).into_iter().filter(|target| known.get(&target.key()) == Some(&None)).collect();
    let parts = Parts::among(tx, org, &gaps).await?;
    store(tx, whole, &gaps.iter().map(|target| (target.key(), parts.find(target))).collect()).await
}

fn targets(texts: &Translated<PromptText>) -> BTreeSet<Target> {
    texts.iter().flat_map(|(_, text)| include::mentions(&text.body)).map(|mention| mention.target).collect()
}

/// The prompts that some targets may stand for. A text can mention very many, so they are not asked for one by one.
#[derive(Default)]
struct Parts {
    by_slug: HashMap<String, PromptId>,
    by_name: HashMap<String, PromptId>,
}

impl Parts {
    async fn among(conn: &mut Conn, org: OrgId, targets: &BTreeSet<Target>) -> Result<Self> {
        let mut parts = Self::default();
        let written: Vec<String> = targets.iter().map(|target| target.as_written().to_owned()).collect();
        for some in written.chunks(NAMES_AT_ONCE) {
            for (column, found) in [("slug", &mut parts.by_slug), ("external_name", &mut parts.by_name)] {
                let select = sql!("SELECT")
                    .then(sql!(column))
                    .then(sql!(", id FROM prompts WHERE organization_id = $1 AND", org));
                found.extend(select.then(Sql::one_of(column, some)).all::<(String, PromptId)>(conn).await?);
            }
        }
        Ok(parts)
    }

    fn find(&self, target: &Target) -> Option<PromptId> {
        let named = self.by_name.get(target.as_written()).filter(|_| matches!(target, Target::Name(_)));
        named.or_else(|| self.by_slug.get(target.as_written())).copied()
    }
}
