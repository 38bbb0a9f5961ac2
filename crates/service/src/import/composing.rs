//! Includes are bound and checked once all records are saved, since a whole may stand before its part.

use domain::{OrgId, Phrase, PromptId, Result, Status, phrase};

use super::{decide::Decision, plan::Plan, record::Record};
use crate::{
    catalog::{
        includes::{self, Touched, VersionId, binding},
        listing,
        record::{PromptRecord, Release},
        versions,
    },
    db::{Conn, sql},
};

#[derive(Default)]
pub struct Composing {
    unbound: Vec<Unbound>,
    touched: Vec<Touched>,
    /// New prompts that are to go live with includes.
    arriving: Vec<PromptId>,
}

struct Unbound {
    id: VersionId,
    /// The version that was the latest here.
    base: Option<i64>,
    exported: Option<binding::Exported>,
}

impl Composing {
    pub fn note(&mut self, before: Option<&PromptRecord>, after: &PromptRecord, plan: &Plan, record: &Record) {
        let known = self.unbound.len();
        let mentioning = plan.new_versions.iter().filter(|new| includes::are_mentioned(&new.content.texts));
        self.unbound.extend(mentioning.map(|new| Unbound {
            id: (after.id, new.number),
            base: before.map(|before| before.latest_version),
            exported: new.exported_includes.clone(),
        }));
        let relabelled = Touched::relabelled(after.id);
        self.touched.extend(match before {
            None if self.unbound.len() == known => None,
            // What our export holds was stored, and must load again.
            None if record.is_ours => Some(Touched::restored(after.id)),
            None => {
                self.arriving.extend(after.live_version.map(|_| after.id));
                None
            }
            _ => Touched::between(before, after).or((!plan.labels.is_empty()).then_some(relabelled)),
        });
    }

    /// With `may_hold_back`, a new prompt whose includes are broken stays a draft. Gives a note for each.
    pub async fn finish(mut self, tx: &mut Conn, org: OrgId, may_hold_back: bool) -> Result<Vec<Phrase>> {
        for Unbound { id: (prompt, version), base, exported } in self.unbound {
            let texts = versions::content(tx, prompt, version).await?.texts;
            let bindings = match exported {
                Some(listed) => binding::from_export(tx, org, &texts, &listed).await?,
                None => binding::for_new_text(tx, org, &texts, base.map(|base| (prompt, base))).await?,
            };
            binding::store(tx, (prompt, version), &bindings).await?;
        }
        let mut held_back: Vec<(PromptRecord, Phrase)> = Vec::new();
        for id in self.arriving {
            let prompt: PromptRecord = sql!("SELECT * FROM prompts WHERE id = $1", id).one(tx).await?;
            let faults = if may_hold_back { includes::faults_of(tx, &prompt).await? } else { None };
            match faults {
                Some(reason) => held_back.push((prompt, reason)),
                None => self.touched.extend(Touched::between(None, &prompt)),
            }
        }
        let mut notes: Vec<Phrase> = Vec::new();
        for (mut prompt, reason) in held_back {
            prompt.set_release(Release { status: Status::Draft, live: None, trial: None });
            prompt.store(tx).await?;
            listing::rebuild(tx, &prompt).await?;
            notes.push(phrase!(includes.held_back, slug = prompt.slug, reason));
        }
        includes::settle(tx, &self.touched).await.map(|()| notes)
    }
}

/// Whether only saving can tell that `decision` breaks no include.
pub async fn is_at_stake(conn: &mut Conn, decision: &Decision) -> Result<bool> {
    let mentions = |plan: &Plan| plan.new_versions.iter().any(|new| includes::are_mentioned(&new.content.texts));
    match decision {
        Decision::Create { plan, .. } => {
            Ok(plan.release.is_some_and(|release| release.live.is_some()) && mentions(plan))
        }
        Decision::Update { prompt, plan } if plan.release.is_some() || !plan.labels.is_empty() => {
            let bound = sql!("SELECT 1 FROM prompt_includes WHERE prompt_id = $1 OR part_id = $1 LIMIT 1", prompt.id);
            Ok(mentions(plan) || bound.exists(conn).await?)
        }
        Decision::Update { .. } | Decision::RepeatsEarlierRecord | Decision::WasPulled { .. } => Ok(false),
    }
}
