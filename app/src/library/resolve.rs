//! From a link to the nearest valid view of the library.

use std::sync::Arc;

use domain::{Error, Language, Reference, Result, Word, flags::Flag, link::Params, search::Query};
use service::{
    Member,
    catalog::Sort,
    catalog::{Collection, Facets, PromptFilter, PromptSummary, Segment},
    paging::PageRequest,
    personal::{FAVOURITES, PersonalCollection},
};

use super::model::{Card, Cards};
use crate::visit;

const CARDS_PER_PAGE: i64 = 24;

pub struct View {
    pub(super) member: Member,
    pub(super) language: Language,
    pub(super) facets: Arc<Facets>,
    /// Absent where personal collections are switched off.
    pub(super) personal: Option<Vec<PersonalCollection>>,
    /// The link as it was given.
    pub(super) query: Params,
    /// The link with slugs for ids, less the parts that could not be followed.
    pub(super) valid: Params,
    pub(super) collection: Option<Collection>,
    pub(super) segment: Option<Segment>,
    pub(super) notices: Vec<String>,
}

impl View {
    pub async fn resolve(query: Params) -> Result<Self> {
        let visit = visit::current()?;
        let language = visit.language();
        let (member, knows_org) = match visit::member(&query) {
            Err(Error::NotFound(_)) => (visit::member(&Params::default())?, false),
            member => (member?, true),
        };
        let valid = Params::default().with("org", &member.organization().slug);
        let facets = member.facets().await?;
        let personal = match visit.flags.is_on(Flag::PersonalCollections) {
            true => Some(
                visit
                    .user()?
                    .personal_collections(&PageRequest::first(domain::limits::PERSONAL_COLLECTIONS))
                    .await?
                    .items,
            ),
            false => None,
        };
        let mut view = Self {
            member,
            language,
            facets,
            personal,
            query,
            valid,
            collection: None,
            segment: None,
            notices: Vec::new(),
        };
        if view.query.get("notice") == "admins-only" {
            view.note(
                "That page is for admins, so here is the library.",
                "Ta strona jest dostępna tylko dla administratorów, więc otworzyliśmy bibliotekę.",
            );
        }
        if knows_org {
            view.find_place();
            view.take_filters();
        } else {
            view.note(
                "This link names an organization that does not exist, or that you are not in. This is your own library.",
                "Ten link wskazuje organizację, która nie istnieje lub do której nie należysz. To jest Twoja biblioteka.",
            );
        }
        Ok(view)
    }

    pub(super) fn note(&mut self, en: &str, pl: &str) {
        self.notices.push(self.language.pick(en, pl).to_owned());
    }

    fn find_place(&mut self) {
        let facets = self.facets.clone();
        let mut candidates: Vec<_> = facets.collections.iter().collect();
        if let Some(wanted) = Reference::optional(self.query.get("collection")) {
            candidates.retain(|node| wanted.names(node.collection.id, &node.collection.slug));
            self.collection = candidates.first().map(|node| node.collection.clone());
            if self.collection.is_none() {
                return self
                    .note("The collection in this link was not found.", "Nie znaleziono kolekcji z tego linku.");
            }
        }
        if let Some(wanted) = Reference::optional(self.query.get("segment")) {
            let mut pairs =
                candidates.iter().flat_map(|node| node.segments.iter().map(|inner| (&node.collection, &inner.segment)));
            match pairs.find(|(_, segment)| wanted.names(segment.id, &segment.slug)) {
                Some((collection, segment)) => {
                    (self.collection, self.segment) = (Some(collection.clone()), Some(segment.clone()))
                }
                None => self.note("The segment in this link was not found.", "Nie znaleziono segmentu z tego linku."),
            }
        }
    }

    fn take_filters(&mut self) {
        let mut valid = self.valid.clone();
        valid = valid.with("collection", self.collection.as_ref().map_or("", |collection| &collection.slug));
        valid = valid.with("segment", self.segment.as_ref().map_or("", |segment| &segment.slug));
        valid = valid
            .with("tag", &self.query.get("tag").replace('\0', ""))
            .with("translated", self.query.get("translated"));
        valid = valid.with("sort", Sort::parse(self.query.get("sort")).map_or("", Word::as_str));
        let mine = self.query.get("mine");
        if self.personal.as_ref().is_some_and(|all| mine == FAVOURITES || all.iter().any(|known| known.slug == mine)) {
            valid = valid.with("mine", mine);
        } else if !mine.is_empty() {
            self.note(
                "This link names a personal collection that is not yours.",
                "Ten link wskazuje kolekcję osobistą, która nie jest Twoja.",
            );
        }
        match Query::parse(self.query.get("search")) {
            Ok(_) => valid = valid.with("search", self.query.get("search")),
            Err(error) => {
                let reason = error.phrase();
                let (en, pl) = (reason.to_string(), reason.get(domain::Locale::parse("pl").unwrap_or_default()));
                self.note(&format!("The search was left out. {en}"), &format!("Wyszukiwanie pominięto. {pl}"));
            }
        }
        self.valid = valid;
    }

    /// One page of cards, and the total if it is to be counted.
    pub async fn cards(&self, cursor: Option<String>, count: bool) -> Result<(Cards, Option<i64>)> {
        let filter = PromptFilter {
            collection: self.collection.as_ref().map(|collection| collection.id.into()),
            segment: self.segment.as_ref().map(|segment| segment.id.into()),
            ..visit::current()?.library_filter(&self.valid)
        };
        let request = PageRequest { cursor, count, ..PageRequest::first(CARDS_PER_PAGE) };
        let page = self.member.prompts(&filter, &request).await?;
        let shown: Vec<domain::PromptId> = page.items.iter().map(|prompt| prompt.id).collect();
        let kept =
            if self.personal.is_some() { Some(visit::current()?.user()?.personal_items(&shown).await?) } else { None };
        let page = page.map(|prompt| {
            let is_favourite =
                kept.as_ref().map(|kept| kept.iter().any(|(id, slug)| *id == prompt.id && slug == FAVOURITES));
            self.card(prompt, is_favourite)
        });
        // A card's link must keep the list's own query, or opening it would load the list again.
        let query = if self.notices.is_empty() { self.query.clone() } else { self.valid.clone() };
        Ok((Cards { items: page.items, query, next_cursor: page.next_cursor }, page.total))
    }

    fn card(&self, prompt: PromptSummary, is_favourite: Option<bool>) -> Card {
        let texts = prompt.texts.readable();
        let (language, text) = (texts.shown_in(self.language), texts.get(self.language));
        let place = match self.facets.place(prompt.collection_id, prompt.segment_id) {
            Some((collection, Some(segment))) => format!("{} / {}", collection.title, segment.title),
            Some((collection, None)) => collection.title.clone(),
            None => String::new(),
        };
        Card {
            is_favourite,
            slug: prompt.slug,
            title: text.title.clone(),
            summary: if text.description.is_empty() { &text.preview } else { &text.description }.clone(),
            place,
            date: prompt.updated_at.date(domain::Locale::parse(&self.language.to_string()).unwrap_or_default()),
            language,
            is_fallback: language != self.language,
        }
    }
}
