//! Which prompt each include of a version stands for. It goes by id, so a new slug breaks nothing.

use std::collections::{BTreeMap, BTreeSet};

use domain::{
    Error, OrgId, PromptId, PromptText, Result, Translated,
    include::{self, Target},
    limits, phrase,
};

use super::VersionId;
use crate::{
    catalog::versions,
    db::{Conn, sql},
};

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
    let wanted = targets(texts);
    let mut bindings = Bindings::new();
    if wanted.is_empty() {
        return Ok(bindings);
    }
    let (earlier_texts, inherited) = match base {
        Some(base) => (versions::content(conn, base.0, base.1).await?.texts, of(conn, base).await?),
        None => Default::default(),
    };
    // A new title must not turn what was plain text into an include.
    if texts.iter().map(|(_, text)| &text.body).eq(earlier_texts.iter().map(|(_, text)| &text.body)) {
        return Ok(inherited);
    }
    let earlier = targets(&earlier_texts);
    for target in wanted {
        let known = inherited.get(&target.key());
        let part = match known {
            Some(Some(part)) => Some(*part),
            _ => look_up(conn, org, &target).await?,
        };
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
    for target in targets(texts) {
        let part = match (listed.get(&target.key()), &target) {
            (Some(Some(slug)), _) => Some(look_up(conn, org, &Target::Slug(slug.replace('\0', "?"))).await?),
            (Some(None), _) => Some(None),
            (None, Target::Name(_)) => look_up(conn, org, &target).await?.map(Some),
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
    for target in targets(texts).into_iter().filter(|target| known.get(&target.key()) == Some(&None)) {
        let part = look_up(tx, org, &target).await?;
        store(tx, whole, &[(target.key(), part)].into()).await?;
    }
    Ok(())
}

fn targets(texts: &Translated<PromptText>) -> BTreeSet<Target> {
    texts.iter().flat_map(|(_, text)| include::mentions(&text.body)).map(|mention| mention.target).collect()
}

async fn look_up(conn: &mut Conn, org: OrgId, target: &Target) -> Result<Option<PromptId>> {
    let select = sql!("SELECT id FROM prompts WHERE organization_id = $1 AND", org);
    if let Target::Name(name) = target
        && let Some(named) = select.clone().then(sql!("external_name = $1", name)).optional(conn).await?
    {
        return Ok(Some(named));
    }
    select.then(sql!("slug = $1", target.as_written())).optional(conn).await
}
