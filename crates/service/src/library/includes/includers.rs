//! Finds the prompts that include others. An includer may be a part of yet another prompt.

use std::collections::{BTreeSet, HashSet};

use domain::{PromptId, Result, limits};
use store::{Conn, Sql, sql};

use super::Resolver;
use crate::library::{
    Audience,
    model::{row::PromptRow, versions},
};

const IDS_AT_ONCE: usize = 500;

/// `None` unless that version includes `part`, however deep. Otherwise, whether it follows the part's live text.
pub(crate) async fn reach(conn: &mut Conn, includer: &PromptRow, version: i64, part: PromptId) -> Result<Option<bool>> {
    let stored = versions::content(conn, includer.id, version).await?;
    let mut resolver = Resolver::new(conn, Audience::Members);
    resolver.stored((includer.id, version), stored).await?;
    Ok(resolver.reached.get(&part).copied())
}

/// Every prompt that includes one of `prompts` in any version and at any depth, and each of `prompts` that has includes
/// itself. They are sorted by slug.
pub(crate) async fn includers_of(conn: &mut Conn, prompts: Vec<PromptId>) -> Result<Vec<PromptRow>> {
    let mut found: BTreeSet<PromptId> = includers_where(conn, "prompt_id", &prompts).await?.into_iter().collect();
    let mut asked: HashSet<PromptId> = prompts.iter().copied().collect();
    let mut level = prompts;
    for _ in 0..=limits::INCLUDE_DEPTH {
        level = includers_where(conn, "part_id", &level).await?;
        found.extend(&level);
        level.retain(|includer| asked.insert(*includer));
    }
    let mut includers: Vec<PromptRow> = Vec::new();
    for some in Vec::from_iter(found).chunks(IDS_AT_ONCE) {
        includers.extend(sql!("SELECT * FROM prompts WHERE").then(Sql::one_of("id", some)).all(conn).await?);
    }
    includers.sort_by(|a, b| a.slug.cmp(&b.slug));
    Ok(includers)
}

async fn includers_where(conn: &mut Conn, column: &'static str, ids: &[PromptId]) -> Result<Vec<PromptId>> {
    let mut includers: Vec<PromptId> = Vec::new();
    for some in ids.chunks(IDS_AT_ONCE) {
        let select = sql!("SELECT DISTINCT prompt_id FROM prompt_includes WHERE").then(Sql::one_of(column, some));
        includers.extend(select.all::<PromptId>(conn).await?);
    }
    Ok(includers)
}
