//! What each hit shows of why it was found.

use std::{collections::HashMap, sync::Arc};

use domain::{Language, PromptId, PromptText, Result};
use search::Marker;
use store::{Db, paging::Page};

use super::in_turn;
use crate::library::{Audience, Excerpt, FullPage, Prompt, PromptSummary};

pub async fn add(
    db: &Arc<Db>,
    audience: Audience,
    hits: &mut [PromptSummary],
    marker: Marker,
    reader: Language,
) -> Result<()> {
    let marker = Arc::new(marker);
    let mut excerpts: HashMap<PromptId, Excerpt> = HashMap::new();
    let mut page = FullPage::open(db, Page::single(hits.to_vec()), audience).await?;
    while let Some(prompts) = page.next_portion().await? {
        let marker = marker.clone();
        let mark = move || Ok(prompts.iter().map(|prompt| (prompt.id, excerpt(prompt, &marker, reader))).collect());
        excerpts.extend::<Vec<(PromptId, Excerpt)>>(in_turn(mark).await?);
    }
    for hit in hits {
        hit.excerpt = excerpts.remove(&hit.id);
    }
    Ok(())
}

fn excerpt(prompt: &Prompt, marker: &Marker, reader: Language) -> Excerpt {
    let shown = prompt.text(reader);
    let others = || prompt.texts.iter().map(|(_, text)| text).filter(|text| !std::ptr::eq(*text, shown));
    let title = marker.whole(&shown.title);
    let tags = prompt.tags.join(", ");
    let snippet = marker
        .passage(prose(shown))
        .or_else(|| Some(title.clone()).filter(|title| !title.marks.is_empty()))
        .or_else(|| marker.passage(others().flat_map(prose)))
        .or_else(|| marker.passage(others().map(|text| text.title.as_str()).chain([tags.as_str()])))
        .unwrap_or_else(|| {
            Marker::opening(if shown.description.is_empty() { &shown.body } else { &shown.description })
        });
    Excerpt { title, snippet }
}

fn prose(text: &PromptText) -> [&str; 2] {
    [&text.description, &text.body]
}
