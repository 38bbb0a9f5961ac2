//! Which prompt each include of a version stands for. It goes by id, so a new slug breaks nothing.

use std::collections::{BTreeMap, BTreeSet, HashMap, btree_map::Entry};

use domain::{
    Error, OrgId, PromptId, PromptText, Result, Translated,
    include::{self, Mention, Pin, Target},
    limits, phrase,
};
use serde::{Deserialize, Serialize};
use store::{Conn, Sql, sql};

use super::{VersionId, fetched};
use crate::library::model::versions;

const NAMES_AT_ONCE: usize = 500;

/// By [`Target::key`]. `None` is a prompt that does not exist, and what is not here is plain text.
pub type Bindings = BTreeMap<String, Option<PromptId>>;

/// [`Bindings`] with slugs in place of ids, as an export holds them.
pub type Exported = BTreeMap<String, Option<String>>;

/// In a CSV or Markdown export, the slug of a partial that is plain text.
const PLAIN: &str = "";

/// How the includes of a new text are meant.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Reading {
    pub partials: Partials,
    /// What our export says of them, which comes before all else.
    pub listed: Exported,
}

/// What a `{{> slug}}` is that the text did not have before.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
pub enum Partials {
    /// An include, which must lead somewhere before the text is published.
    #[default]
    Includes,
    /// An include if some prompt has that slug, and otherwise text.
    IncludesIfKnown,
    /// Another tool's own syntax.
    Text,
}

impl From<Partials> for Reading {
    fn from(partials: Partials) -> Self {
        Self { partials, listed: Exported::new() }
    }
}

pub async fn of(conn: &mut Conn, (prompt, version): VersionId) -> Result<Bindings> {
    let select = "SELECT target, part_id FROM prompt_includes WHERE prompt_id = $1 AND version = $2";
    Ok(sql!(select, prompt, version).all::<(String, Option<PromptId>)>(conn).await?.into_iter().collect())
}

pub async fn exported(conn: &mut Conn, (prompt, version): VersionId) -> Result<Exported> {
    let select = "SELECT i.target, p.slug FROM prompt_includes i LEFT JOIN prompts p ON p.id = i.part_id
                  WHERE i.prompt_id = $1 AND i.version = $2";
    Ok(sql!(select, prompt, version).all::<(String, Option<String>)>(conn).await?.into_iter().collect())
}

/// For an export that holds one version of each prompt. It also lists what is plain text, since people add to such
/// files by hand, and for each pin to the very version that it holds, that version's [`fingerprint`].
pub async fn exported_alone(conn: &mut Conn, includer: VersionId, texts: &Translated<PromptText>) -> Result<Exported> {
    let mentions: Vec<Mention> = texts.iter().flat_map(|(_, text)| include::mentions(&text.body)).collect();
    if mentions.is_empty() {
        return Ok(Exported::new());
    }
    let select = "SELECT i.target, p.id, coalesce(p.live_version, p.latest_version) FROM prompt_includes i
                  JOIN prompts p ON p.id = i.part_id WHERE i.prompt_id = $1 AND i.version = $2";
    let held: Vec<(String, PromptId, i64)> = sql!(select, includer.0, includer.1).all(conn).await?;
    let mut listed = exported(conn, includer).await?;
    for Mention { target, pin, .. } in mentions {
        listed.entry(target.key()).or_insert_with(|| Some(PLAIN.to_owned()));
        let part = held.iter().find(|(key, _, version)| *key == target.key() && pin == Pin::Version(*version));
        if let Some((_, part, version)) = part
            && let Entry::Vacant(entry) = listed.entry(target.pinned_key(*version))
        {
            entry.insert(Some(fingerprint(&versions::content(conn, *part, *version).await?.texts.en.body)));
        }
    }
    Ok(listed)
}

/// Tells whether a body in an export was edited by hand. Editors change line endings by themselves.
pub fn fingerprint(body: &str) -> String {
    fetched::hash(&body.trim().replace("\r\n", "\n"))
}

/// What `texts` are bound to if they are saved now, as a change to `base`.
pub async fn for_new_text(
    conn: &mut Conn,
    org: OrgId,
    texts: &Translated<PromptText>,
    base: Option<VersionId>,
    reading: &Reading,
) -> Result<Bindings> {
    let wanted = targets(texts);
    let mut bindings = Bindings::new();
    if wanted.is_empty() {
        return Ok(bindings);
    }
    let earlier = match base {
        Some(base) => Earlier::read(conn, base, texts).await?,
        None => Earlier::default(),
    };
    let parts = Parts::among(conn, org, wanted.iter().cloned().chain(slugs_in(&reading.listed))).await?;
    for target in wanted {
        let found = parts.find(&target);
        // With none it is plain text, and with `Some(None)` it leads nowhere.
        let binding = match (reading.listed.get(&target.key()), earlier.bindings.get(&target.key())) {
            (Some(listed), _) => parts.listed(listed.as_deref()),
            (_, Some(known)) => Some(known.or(found)),
            _ if earlier.stays_plain.contains(&target) => None,
            _ if earlier.targets.contains(&target) => found.map(Some),
            _ => match (&target, reading.partials) {
                (Target::Name(_), _) | (_, Partials::Includes) => Some(found),
                (_, Partials::IncludesIfKnown) => found.map(Some),
                (_, Partials::Text) => None,
            },
        };
        bindings.extend(binding.map(|part| (target.key(), part)));
        if bindings.len() > limits::INCLUDED_PROMPTS {
            return Err(Error::invalid("includes", phrase!(includes.too_many, most = limits::INCLUDED_PROMPTS)));
        }
    }
    Ok(bindings)
}

/// The includes of the version that a new text was written over.
#[derive(Default)]
struct Earlier {
    bindings: Bindings,
    targets: BTreeSet<Target>,
    /// If one of these was plain text, it stays so even where a prompt has its name by now.
    stays_plain: BTreeSet<Target>,
}

impl Earlier {
    async fn read(conn: &mut Conn, base: VersionId, new: &Translated<PromptText>) -> Result<Self> {
        let texts = versions::content(conn, base.0, base.1).await?.texts;
        let from_a_file = sql!("SELECT 1 FROM prompts WHERE id = $1 AND source_name IS NOT NULL", base.0);
        let is_another_tools = from_a_file.exists(conn).await?;
        // A new title or a translation must not turn the text that was left alone into an include.
        let kept = texts.iter().filter(|(language, text)| {
            is_another_tools || new.iter().any(|(own, new)| own == *language && new.body == text.body)
        });
        let stays_plain = kept.flat_map(|(_, text)| include::mentions(&text.body)).map(|found| found.target).collect();
        Ok(Self { bindings: of(conn, base).await?, targets: targets(&texts), stays_plain })
    }
}

/// The exports of 0.1.0 list none, so their partials stay plain and their tags go by name, as in an upgrade.
pub async fn from_export(
    conn: &mut Conn,
    org: OrgId,
    texts: &Translated<PromptText>,
    listed: &Exported,
) -> Result<Bindings> {
    let mut bindings = Bindings::new();
    let parts = Parts::among(conn, org, targets(texts).into_iter().chain(slugs_in(listed))).await?;
    for target in targets(texts) {
        let part = match (listed.get(&target.key()), &target) {
            (Some(listed), _) => parts.listed(listed.as_deref()),
            (None, Target::Name(_)) => parts.find(&target).map(Some),
            (None, Target::Slug(_)) => None,
        };
        bindings.extend(part.map(|part| (target.key(), part)));
    }
    Ok(bindings)
}

/// The version's bindings. An include that had no prompt is bound to the prompt that has its name now.
pub async fn with_gaps_filled(
    conn: &mut Conn,
    org: OrgId,
    includer: VersionId,
    texts: &Translated<PromptText>,
) -> Result<Bindings> {
    let mut bindings = of(conn, includer).await?;
    let gaps: Vec<Target> =
        targets(texts).into_iter().filter(|target| bindings.get(&target.key()) == Some(&None)).collect();
    let parts = Parts::among(conn, org, gaps.iter().cloned()).await?;
    bindings.extend(gaps.iter().map(|target| (target.key(), parts.find(target))));
    Ok(bindings)
}

fn slugs_in(listed: &Exported) -> Vec<Target> {
    listed.values().flatten().map(|slug| Target::Slug(slug.replace('\0', "?"))).collect()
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
    async fn among(conn: &mut Conn, org: OrgId, targets: impl Iterator<Item = Target>) -> Result<Self> {
        let mut parts = Self::default();
        let written: Vec<String> = targets.map(|target| target.as_written().to_owned()).collect();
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

    /// The binding that an export's `slug` stands for.
    fn listed(&self, slug: Option<&str>) -> Option<Option<PromptId>> {
        (slug != Some(PLAIN)).then(|| self.by_slug.get(slug?).copied())
    }

    fn find(&self, target: &Target) -> Option<PromptId> {
        let named = self.by_name.get(target.as_written()).filter(|_| matches!(target, Target::Name(_)));
        named.or_else(|| self.by_slug.get(target.as_written())).copied()
    }
}
