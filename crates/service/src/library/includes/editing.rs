//! What an editor shows of includes.

use std::collections::{BTreeSet, HashMap};

use domain::{
    Details, Language, Phrase, PromptId, PromptKind, PromptText, Reference, Result, Status, Translated,
    include::{self, Target},
    phrase,
    template::Syntax,
    text,
};
use store::{Conn, Sql, sql};

use super::{
    Pinned, Resolver,
    binding::{self, Bindings, Reading},
    explain,
    includers::{includers_of, reach},
};
use crate::{
    Admin,
    library::{Audience, model::content::Content},
};

const MOST_COMPLETIONS: i64 = 8;

/// A text that is not saved, as members would get it.
pub struct Composed {
    pub body: String,
    pub syntax: Syntax,
    /// What would stop it from being published, which pinned versions members would read, and which parts have
    /// another slug now.
    pub remarks: Vec<Phrase>,
}

pub struct UsedIn {
    pub slug: String,
    /// Whether members get something else of it when the part is published anew.
    pub follows: bool,
}

impl Admin {
    /// `prompt` is the one that is being edited, whose includes keep their meaning.
    pub async fn compose(
        &self,
        prompt: Option<&Reference>,
        language: Language,
        body: &str,
        syntax: Syntax,
    ) -> Result<Composed> {
        let text = PromptText { body: text::body("source", body)?, ..PromptText::default() };
        let texts = match language {
            Language::En => Translated { en: text, pl: None },
            Language::Pl => Translated { en: PromptText::default(), pl: Some(text) },
        };
        let mut conn = self.read_one_moment().await?;
        let base = match prompt {
            Some(prompt) => self.find_row(&mut conn, prompt).await?.map(|row| (row.id, row.latest_version)),
            None => None,
        };
        let bindings = binding::for_new_text(&mut conn, self.org_id(), &texts, base, &Reading::default()).await?;
        let renamed = renamed_parts(&mut conn, body, &bindings).await?;
        let mut resolver = Resolver::new(&mut conn, Audience::Members);
        let kind = match syntax {
            Syntax { is_chat: true, .. } => PromptKind::Chat,
            Syntax { only_declared: true, .. } => PromptKind::Rule,
            _ => PromptKind::Prompt,
        };
        let typed =
            Content { texts, variables: syntax.settings, details: Details::of_kind(kind), ..Content::default() };
        let content = resolver.unsaved(typed, bindings).await?;
        let Resolver { faults, pinned, .. } = resolver;
        let pin = |Pinned { slug, part: (_, version), .. }: Pinned| phrase!(includes.pinned, slug, version);
        let mut remarks = explain(&mut conn, self.org_id(), &faults).await?;
        remarks.extend(pinned.into_iter().map(pin).chain(renamed));
        remarks.dedup();
        Ok(Composed {
            remarks,
            body: content.texts.take(language).body,
            syntax: Syntax { settings: content.variables, ..syntax },
        })
    }

    /// The prompts whose live text, or where there is none their latest, includes this one.
    pub async fn used_in(&self, part: PromptId) -> Result<Vec<UsedIn>> {
        let mut conn = self.read_one_moment().await?;
        let part = self.require_row(&mut conn, &part.into()).await?.id;
        let mut uses: Vec<UsedIn> = Vec::new();
        for includer in includers_of(&mut conn, vec![part]).await? {
            if includer.id != part
                && includer.status != Status::Archived
                && let Some(follows_live) = reach(&mut conn, &includer, includer.shown_version(), part).await?
            {
                uses.push(UsedIn {
                    follows: follows_live && includer.status == Status::Published,
                    slug: includer.slug,
                });
            }
        }
        Ok(uses)
    }

    /// The slugs of prompts that can be included and hold `typed`, first those that begin with it.
    pub async fn includable_slugs(&self, typed: &str) -> Result<Vec<String>> {
        let select = "SELECT p.slug FROM prompts p JOIN listings l ON l.prompt_id = p.id AND l.is_latest = 1
                      WHERE p.organization_id = $1 AND p.status <> 'archived' AND";
        let order = sql!(
            "ORDER BY CASE WHEN substr(p.slug, 1, length($1)) = $1 THEN 0 ELSE 1 END, p.slug LIMIT $2",
            typed.to_ascii_lowercase(),
            MOST_COMPLETIONS
        );
        sql!(select, self.org_id())
            .then(Sql::one_of("l.kind", &PromptKind::all_that(|kind| !kind.has_messages())))
            .then(Sql::containing("p.slug", typed)?)
            .then(order)
            .all(&mut self.read().await?)
            .await
    }
}

async fn renamed_parts(conn: &mut Conn, body: &str, bindings: &Bindings) -> Result<Vec<Phrase>> {
    let parts: Vec<PromptId> = bindings.values().flatten().copied().collect();
    let select = sql!("SELECT id, slug FROM prompts WHERE").then(Sql::one_of("id", &parts));
    let slugs: HashMap<PromptId, String> = select.all(conn).await?.into_iter().collect();
    let renamed = |target: Target| {
        let slug = slugs.get(bindings.get(&target.key())?.as_ref()?)?;
        let Target::Slug(written) = target else { return None };
        (written != *slug).then(|| phrase!(includes.renamed, written, slug))
    };
    let targets: BTreeSet<Target> = include::mentions(body).map(|mention| mention.target).collect();
    Ok(targets.into_iter().filter_map(renamed).collect())
}
