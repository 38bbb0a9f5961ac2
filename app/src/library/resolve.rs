//! From a link to the nearest valid view of the library.

use std::sync::Arc;

use domain::{
    Error, Language, PromptId, Reference, Result, Timestamp, flags::Flag, limits, search::Marked, text::tag_key,
};
use kit::{
    viewer::OrgSlug,
    visit::{self, Visit},
};
use service::{
    Member,
    library::{CollectionNode, Excerpt, Facets, PromptSummary, SegmentNode},
    paging::PageRequest,
    personal::PersonalCollection,
};

use super::model::{Card, Cards, FAVOURITES, Library, LibraryQuery, OwnCollection, Place, TagFilter};

const CARDS_PER_PAGE: i64 = 24;

pub struct Resolved {
    visit: Arc<Visit>,
    member: Member,
    last_visit: Timestamp,
    facets: Arc<Facets>,
    /// Absent where personal collections are switched off.
    personal: Option<Vec<PersonalCollection>>,
    given: (OrgSlug, LibraryQuery),
    valid: LibraryQuery,
    notices: Vec<String>,
}

impl Resolved {
    pub async fn new(org: OrgSlug, query: LibraryQuery) -> Result<Self> {
        let (member, knows_org) = match visit::member(&org) {
            Err(Error::NotFound(_)) => (visit::member(&OrgSlug::default())?, false),
            member => (member?, true),
        };
        let visit = visit::current()?;
        let mut resolved = Self {
            facets: member.facets().await?,
            personal: personal_collections(&visit).await?,
            last_visit: visit.user()?.note_visit(&member),
            visit,
            member,
            given: (org, query.clone()),
            valid: LibraryQuery::default(),
            notices: Vec::new(),
        };
        if knows_org {
            resolved.find_place(&query);
            resolved.take_filters(query);
        } else {
            resolved.note(t!(library.unknown_organization));
        }
        Ok(resolved)
    }

    fn note(&mut self, notice: impl Into<String>) {
        self.notices.push(notice.into());
    }

    fn find_place(&mut self, query: &LibraryQuery) {
        let facets = self.facets.clone();
        let mut candidates: Vec<&CollectionNode> = facets.collections.iter().collect();
        if let Some(wanted) = Reference::optional(&query.collection) {
            candidates.retain(|node| wanted.names(node.collection.id, &node.collection.slug));
            let Some(node) = candidates.first() else {
                return self.note(t!(library.unknown_collection));
            };
            self.valid.collection.clone_from(&node.collection.slug);
        }
        if let Some(wanted) = Reference::optional(&query.segment) {
            let mut pairs =
                candidates.iter().flat_map(|node| node.segments.iter().map(|inner| (&node.collection, &inner.segment)));
            let Some((collection, segment)) = pairs.find(|(_, segment)| wanted.names(segment.id, &segment.slug)) else {
                return self.note(t!(library.unknown_segment));
            };
            self.valid.collection.clone_from(&collection.slug);
            self.valid.segment.clone_from(&segment.slug);
        }
    }

    fn take_filters(&mut self, query: LibraryQuery) {
        self.valid.tag = query.tag.replace('\0', "");
        self.valid.search = query.search.replace('\0', " ");
        self.valid.kind = query.kind;
        self.valid.translated = query.translated;
        self.valid.recent = query.recent;
        self.valid.sort = query.sort;
        if own_collections(self.personal.as_deref()).iter().any(|own| own.slug == query.mine) {
            self.valid.mine = query.mine;
        } else if !query.mine.is_empty() {
            self.note(t!(library.unknown_personal));
        }
    }

    fn org(&self) -> OrgSlug {
        OrgSlug(self.member.organization().slug.clone())
    }

    fn place(&self) -> Option<(&CollectionNode, Option<&SegmentNode>)> {
        let node = self.facets.collections.iter().find(|node| node.collection.slug == self.valid.collection)?;
        Some((node, node.segments.iter().find(|inner| inner.segment.slug == self.valid.segment)))
    }

    pub async fn library(mut self) -> Result<Library> {
        let LibraryQuery { mine, kind, tag, search, translated, recent, .. } = &self.valid;
        let needs_count =
            *translated || *recent || kind.is_some() || [mine, tag, search].iter().any(|part| !part.is_empty());
        let cursor = Some(self.given.1.cursor.clone()).filter(|cursor| !cursor.is_empty());
        let (cards, counted) = match self.cards(cursor, needs_count).await {
            Err(Error::Validation(_)) => {
                self.note(t!(library.unknown_page));
                self.cards(None, needs_count).await?
            }
            cards => cards?,
        };
        let in_place = match self.place() {
            Some((node, inner)) => inner.map_or(node.prompts, |inner| inner.prompts),
            None => self.facets.collections.iter().map(|node| node.prompts).sum(),
        };
        let to_review = match self.member.clone().into_admin() {
            Ok(admin) if self.visit.flags.is_on(Flag::Suggestions) => admin.open_suggestion_count().await?,
            _ => 0,
        };
        let (mut heading, description) = self.heading();
        if !self.valid.tag.is_empty() {
            heading = t!(library.tagged, heading, tag = self.valid.tag);
        }
        Ok(Library {
            org: self.org(),
            heading,
            description,
            total: counted.unwrap_or(in_place),
            collections: self.collections(),
            personal: own_collections(self.personal.as_deref()),
            tags: self.tags(),
            kinds: self.facets.kinds_with(self.valid.kind),
            has_translations: self.facets.translated > 0,
            to_review,
            cards,
            query: self.valid,
            notices: self.notices,
        })
    }

    fn heading(&self) -> (String, String) {
        let language = self.visit.language();
        if let Some((node, inner)) = self.place() {
            let description =
                inner.map_or(node.collection.description_in(language), |inner| inner.segment.description_in(language));
            let name = self.facets.place_name(node.collection.id, inner.map(|inner| inner.segment.id), language);
            return (name, description.to_owned());
        }
        match self.personal.iter().flatten().find(|own| own.slug == self.valid.mine) {
            Some(own) => (own.name.clone(), own.description.clone()),
            None if self.valid.mine == FAVOURITES => (t!(library.favourites).to_owned(), String::new()),
            None if self.valid.recent => (t!(library.recent).to_owned(), t!(library.recent_intro).to_owned()),
            None => (t!(library.all).to_owned(), String::new()),
        }
    }

    /// Those that hold a prompt, or are on show.
    fn collections(&self) -> Vec<Place> {
        let language = self.visit.language();
        let place = |slug: &str, title: &str, prompts: i64| Place {
            slug: slug.to_owned(),
            title: title.to_owned(),
            prompts,
            segments: Vec::new(),
        };
        let collection = |node: &CollectionNode| {
            let is_current = node.collection.slug == self.valid.collection;
            let segments = node
                .segments
                .iter()
                .filter(|inner| inner.prompts > 0 || (is_current && inner.segment.slug == self.valid.segment))
                .map(|inner| place(&inner.segment.slug, inner.segment.title_in(language), inner.prompts));
            (node.prompts > 0 || is_current).then(|| Place {
                segments: segments.collect(),
                ..place(&node.collection.slug, &self.facets.name_of(&node.collection, language), node.prompts)
            })
        };
        self.facets.collections.iter().filter_map(collection).collect()
    }

    fn tags(&self) -> Vec<TagFilter> {
        let chosen = tag_key(&self.valid.tag);
        let mut tags: Vec<TagFilter> = Vec::new();
        for used in &self.facets.tags {
            tags.push(TagFilter {
                tag: used.tag.clone(),
                prompts: Some(used.prompts),
                is_chosen: tag_key(&used.tag) == chosen,
            });
        }
        if !self.valid.tag.is_empty() && !tags.iter().any(|tag| tag.is_chosen) {
            tags.insert(0, TagFilter { tag: self.valid.tag.clone(), prompts: None, is_chosen: true });
        }
        tags
    }

    /// One page of cards, and the total if it is to be counted.
    pub async fn cards(&self, cursor: Option<String>, count: bool) -> Result<(Cards, Option<i64>)> {
        let filter = service::library::PromptFilter {
            collection: self.place().map(|(node, _)| node.collection.id.into()),
            segment: self.place().and_then(|(_, inner)| Some(inner?.segment.id.into())),
            ..self.visit.library_filter(&self.valid.filter(&self.org()))
        };
        let request = PageRequest { cursor, count, ..PageRequest::first(CARDS_PER_PAGE) };
        let page = self.member.prompts_as_tried(&filter, &request).await?;
        let shown: Vec<PromptId> = page.items.iter().map(|prompt| prompt.id).collect();
        let kept = match self.personal {
            Some(_) => Some(self.visit.user()?.personal_items(&shown).await?),
            None => None,
        };
        let page = page.map(|prompt| {
            let is_favourite =
                kept.as_ref().map(|kept| kept.iter().any(|(id, slug)| *id == prompt.id && slug == FAVOURITES));
            self.card(prompt, is_favourite)
        });
        let (org, query) = if self.notices.is_empty() { self.given.clone() } else { (self.org(), self.valid.clone()) };
        Ok((
            Cards { items: page.items, org, query, next_cursor: page.next_cursor, corrected: page.corrected },
            page.total,
        ))
    }

    fn card(&self, prompt: PromptSummary, is_favourite: Option<bool>) -> Card {
        let Shown { title, summary, language } = Shown::of(&prompt, self.visit.language());
        Card {
            slug: prompt.slug,
            kind: prompt.details.kind,
            title,
            summary,
            place: self.facets.place_name(prompt.collection_id, prompt.segment_id, self.visit.language()),
            date: prompt.updated_at.date(self.visit.locale),
            is_new: prompt.updated_at > self.last_visit,
            language,
            is_favourite,
        }
    }
}

/// What a list shows of a prompt to one reader.
pub struct Shown {
    pub title: Marked,
    /// For a hit it is the passage that matched, unless only the title did.
    pub summary: Marked,
    pub language: Language,
}

impl Shown {
    pub fn of(prompt: &PromptSummary, reader: Language) -> Self {
        let language =
            if prompt.texts.get(reader).is_complete() { prompt.texts.shown_in(reader) } else { Language::En };
        let text = prompt.texts.get(language);
        let opening = || match language.or_english(&prompt.texts.en.description, &text.description) {
            "" => after_title(&text.preview, &text.title).to_owned().into(),
            description => description.to_owned().into(),
        };
        let excerpt = prompt.excerpt.as_ref();
        Self {
            title: excerpt.map_or_else(|| text.title.clone().into(), |excerpt| excerpt.title.clone()),
            summary: excerpt.and_then(Excerpt::beside_title).cloned().unwrap_or_else(opening),
            language,
        }
    }
}

/// Many texts open with their title as a heading. A sentence that only starts with it goes on in small letters.
fn after_title<'a>(preview: &'a str, title: &str) -> &'a str {
    let rest = preview.strip_prefix(title).and_then(|rest| rest.strip_prefix(' '));
    rest.filter(|rest| rest.starts_with(char::is_uppercase)).unwrap_or(preview)
}

/// Absent where they are switched off.
pub async fn personal_collections(visit: &Visit) -> Result<Option<Vec<PersonalCollection>>> {
    if !visit.flags.is_on(Flag::PersonalCollections) {
        return Ok(None);
    }
    Ok(Some(visit.user()?.personal_collections(&PageRequest::first(limits::PERSONAL_COLLECTIONS)).await?.items))
}

/// With favourites before the named ones.
pub fn own_collections(named: Option<&[PersonalCollection]>) -> Vec<OwnCollection> {
    let Some(named) = named else { return Vec::new() };
    let favourites = OwnCollection { slug: FAVOURITES.to_owned(), name: t!(library.favourites).to_owned() };
    [favourites]
        .into_iter()
        .chain(named.iter().map(|own| OwnCollection { slug: own.slug.clone(), name: own.name.clone() }))
        .collect()
}
