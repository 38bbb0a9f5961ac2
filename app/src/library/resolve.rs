//! From a link to the nearest valid view of the library.

use std::sync::Arc;

use domain::{Error, Language, Reference, Result, Role, TextSummary, link::Params, search::Query, text::tag_key};
use service::{
    Member,
    catalog::{Collection, Facets, PromptFilter, PromptSummary, Segment},
    paging::PageRequest,
};

use super::model::{Card, Cards, Filter, Library};
use crate::{paths, visit};

const CARDS_PER_PAGE: i64 = 24;

pub struct View {
    member: Member,
    language: Language,
    facets: Arc<Facets>,
    /// The link as it was given.
    query: Params,
    /// The link with slugs for ids, less the parts that could not be followed.
    valid: Params,
    collection: Option<Collection>,
    segment: Option<Segment>,
    notices: Vec<String>,
}

impl View {
    pub async fn resolve(query: Params) -> Result<Self> {
        let language = visit::current()?.language;
        let (member, knows_org) = match visit::member(&query) {
            Err(Error::NotFound(_)) => (visit::member(&Params::default())?, false),
            member => (member?, true),
        };
        let valid = Params::default().with("org", &member.organization().slug);
        let facets = member.facets().await?;
        let mut view =
            Self { member, language, facets, query, valid, collection: None, segment: None, notices: Vec::new() };
        if view.query.get("notice") == "admins-only" {
            view.note(
                "That page is for admins, so here is the library.",
                "Tamta strona jest dla administratorów. Oto biblioteka.",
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

    fn note(&mut self, en: &str, pl: &str) {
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
        match Query::parse(self.query.get("search")) {
            Ok(_) => valid = valid.with("search", self.query.get("search")),
            Err(error) => {
                let reason = error.phrase();
                let (en, pl) = (reason.get(Language::En), reason.get(Language::Pl));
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
            tag: self.valid.get("tag").to_owned(),
            search: self.valid.get("search").to_owned(),
            language: self.valid.has("translated").then_some(Language::Pl),
            ..PromptFilter::default()
        };
        let request = PageRequest { cursor, count, ..PageRequest::first(CARDS_PER_PAGE) };
        let page = self.member.prompts::<TextSummary>(&filter, &request).await?.map(|prompt| self.card(prompt));
        // A card's link must keep the list's own query, or opening it would load the list again.
        let query = if self.notices.is_empty() { self.query.clone() } else { self.valid.clone() };
        Ok((Cards { items: page.items, query, next_cursor: page.next_cursor }, page.total))
    }

    fn card(&self, prompt: PromptSummary) -> Card {
        let texts = prompt.texts.readable();
        let (language, text) = (texts.shown_in(self.language), texts.get(self.language));
        let place = match self.facets.place(prompt.collection_id, prompt.segment_id) {
            Some((collection, Some(segment))) => format!("{} / {}", collection.title, segment.title),
            Some((collection, None)) => collection.title.clone(),
            None => String::new(),
        };
        Card {
            slug: prompt.slug,
            title: text.title.clone(),
            summary: if text.description.is_empty() { &text.preview } else { &text.description }.clone(),
            place,
            date: prompt.updated_at.date(self.language),
            language,
            is_fallback: language != self.language,
        }
    }

    pub async fn library(mut self) -> Result<Library> {
        let is_narrowed = ["tag", "search", "translated"].iter().any(|name| self.valid.has(name));
        let (cards, total) = match self.cards(self.query.optional("cursor").map(str::to_owned), is_narrowed).await {
            Err(Error::Validation(_)) => {
                self.note(
                    "That page of the list was not found. This is the first.",
                    "Nie znaleziono tej strony listy. To jest pierwsza.",
                );
                self.cards(None, is_narrowed).await?
            }
            cards => cards?,
        };
        let places = self.places();
        let total = total.or(places.iter().find(|place| place.is_current).map(|place| place.count)).unwrap_or_default();
        let (heading, description) = match (&self.collection, &self.segment) {
            (Some(collection), Some(segment)) => {
                (format!("{} / {}", collection.title, segment.title), segment.description.clone())
            }
            (Some(collection), None) => (collection.title.clone(), collection.description.clone()),
            _ => (self.everything().to_owned(), String::new()),
        };
        Ok(Library {
            heading,
            description,
            count: self.language.count(total, ["prompt", "prompts"], ["prompt", "prompty", "promptów"]),
            places,
            tags: self.tags(),
            cards,
            empty: self.empty(),
            notices: self.notices,
        })
    }

    fn everything(&self) -> &'static str {
        self.language.pick("All prompts", "Wszystkie prompty")
    }

    fn places(&self) -> Vec<Filter> {
        let filter = |label: &str, count: i64, collection: &str, segment: &str| Filter {
            label: label.to_owned(),
            url: self.valid.clone().with("collection", collection).with("segment", segment).url(paths::LIBRARY),
            count,
            is_current: (collection, segment) == (self.valid.get("collection"), self.valid.get("segment")),
            is_nested: !segment.is_empty(),
        };
        let mut places =
            vec![filter(self.everything(), self.facets.collections.iter().map(|node| node.prompts).sum(), "", "")];
        for node in &self.facets.collections {
            let slug = &node.collection.slug;
            places.push(filter(&node.collection.title, node.prompts, slug, ""));
            places.extend(
                node.segments
                    .iter()
                    .map(|inner| filter(&inner.segment.title, inner.prompts, slug, &inner.segment.slug)),
            );
        }
        places
            .into_iter()
            .enumerate()
            .filter(|(index, place)| *index == 0 || place.count > 0 || place.is_current)
            .map(|(_, place)| place)
            .collect()
    }

    fn tags(&self) -> Vec<Filter> {
        let chosen = self.valid.get("tag");
        let filter = |tag: &str, count: i64| {
            let is_current = tag_key(tag) == tag_key(chosen);
            let url = self.valid.clone().with("tag", if is_current { "" } else { tag }).url(paths::LIBRARY);
            Filter { label: tag.to_owned(), url, count, is_current, is_nested: false }
        };
        let mut tags: Vec<Filter> = self.facets.tags.iter().map(|tag| filter(&tag.tag, tag.prompts)).collect();
        if !chosen.is_empty() && !tags.iter().any(|tag| tag.is_current) {
            tags.insert(0, filter(chosen, 0));
        }
        tags
    }

    fn empty(&self) -> (String, String, Option<(String, String)>) {
        let say = |en: &str, pl: &str| self.language.pick(en, pl).to_owned();
        let org = self.valid.only(&["org"]);
        if self.valid != org {
            let advice = say("Try other words, or fewer filters.", "Spróbuj innych słów lub usuń część filtrów.");
            let next_step = (say("Show all prompts", "Pokaż wszystkie prompty"), org.url(paths::LIBRARY));
            return (say("No prompts match", "Brak pasujących promptów"), advice, Some(next_step));
        }
        let title = say("Nothing is published yet", "Nic jeszcze nie opublikowano");
        if self.member.role() == Role::Member {
            return (
                title,
                say("Ask an admin to publish the first prompt.", "Poproś administratora o pierwszy prompt."),
                None,
            );
        }
        let next_step = (say("Write a prompt", "Napisz prompt"), org.with("new", "prompt").url(paths::ADMIN));
        (
            title,
            say("Members see a prompt as soon as you publish it.", "Zespół zobaczy prompt zaraz po publikacji."),
            Some(next_step),
        )
    }
}
