use domain::{Language, Reference, search::Marked};
use kit::{answer::Failure, viewer::OrgSlug};
use leptos::prelude::*;
use serde::{Deserialize, Serialize};

#[cfg(feature = "ssr")]
use {
    crate::library::{
        model::FAVOURITES,
        recent::MOST_RECENT,
        resolve::{Shown, own_collections, personal_collections},
    },
    domain::Sort,
    kit::visit,
    service::{
        library::{PromptFilter, PromptSummary},
        paging::PageRequest,
    },
};

#[cfg(feature = "ssr")]
const MOST_OFFERS: i64 = 8;
/// Of those that a person has used or kept, which are offered before anything is typed.
#[cfg(feature = "ssr")]
const MOST_OWN: usize = 100;

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Offers {
    /// What they answer.
    pub typed: String,
    pub corrected: Option<String>,
    pub items: Vec<Offer>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Offer {
    pub slug: String,
    pub title: Marked,
    pub summary: Marked,
    pub language: Language,
    /// Why it is offered when nothing is typed, such as `Favourite`.
    pub reason: String,
}

#[server(prefix = "/fn", endpoint = "library/offers")]
pub async fn load_offers(
    org: OrgSlug,
    #[server(default)] typed: String,
    #[server(default)] recent: Vec<Reference>,
) -> Result<Offers, Failure> {
    let visit = visit::current()?;
    let member = visit::member(&org)?;
    let all = PromptFilter { reader: visit.language(), ..PromptFilter::default() };
    let request = PageRequest::first(MOST_OFFERS);
    let offer = |prompt: PromptSummary, reason: &str| {
        let Shown { title, summary, language } = Shown::of(&prompt, visit.language());
        Offer { slug: prompt.slug, title, summary, language, reason: reason.to_owned() }
    };
    if !typed.trim().is_empty() {
        let hits = member.prompts_as_tried(&PromptFilter { query: typed.clone(), ..all }, &request).await?;
        let hits = hits.map(|prompt| offer(prompt, ""));
        return Ok(Offers { typed, corrected: hits.corrected, items: hits.items });
    }

    let personal = own_collections(personal_collections(&visit).await?.as_deref());
    let mut sources: Vec<(PromptFilter, &str)> = Vec::new();
    for prompt in recent.into_iter().take(MOST_RECENT) {
        sources.push((PromptFilter { prompts: vec![prompt], ..all.clone() }, t!(palette.recent)));
    }
    for own in &personal {
        let reason = if own.slug == FAVOURITES { t!(palette.favourite) } else { &own.name };
        sources.push((PromptFilter { personal: Some(Reference::new(&own.slug)), ..all.clone() }, reason));
    }
    let mut items: Vec<Offer> = Vec::new();
    for (filter, reason) in sources {
        let room = MOST_OWN.saturating_sub(items.len());
        if room == 0 {
            break;
        }
        for prompt in member.prompts_as_tried(&filter, &PageRequest::first(room as i64)).await?.items {
            if items.iter().all(|offered| offered.slug != prompt.slug) {
                items.push(offer(prompt, reason));
            }
        }
    }
    if items.is_empty() {
        let newest = member.prompts_as_tried(&PromptFilter { sort: Some(Sort::Updated), ..all }, &request).await?;
        items = newest.map(|prompt| offer(prompt, t!(palette.newest))).items;
    }
    Ok(Offers { typed, corrected: None, items })
}
