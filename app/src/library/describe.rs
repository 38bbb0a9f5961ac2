//! What surrounds the cards: the heading, the sidebar and the empty state.

use domain::{Error, Result, Role, text::tag_key};
use service::personal::FAVOURITES;

use super::{
    model::{Filter, Library},
    resolve::View,
};
use crate::paths;

impl View {
    pub async fn library(mut self) -> Result<Library> {
        let is_narrowed = ["mine", "tag", "search", "translated"].iter().any(|name| self.valid.has(name));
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
        let total =
            total.or(places.iter().find(|place| place.is_current).and_then(|place| place.count)).unwrap_or_default();
        let (heading, description) = match (&self.collection, &self.segment) {
            (Some(collection), Some(segment)) => {
                (format!("{} / {}", collection.title, segment.title), segment.description.clone())
            }
            (Some(collection), None) => (collection.title.clone(), collection.description.clone()),
            _ => {
                let personal = self.own_collections().into_iter().find(|(slug, ..)| *slug == self.valid.get("mine"));
                personal.map_or((self.everything().to_owned(), String::new()), |(_, name, description)| {
                    (name.to_owned(), description.to_owned())
                })
            }
        };
        Ok(Library {
            heading,
            description,
            count: domain::phrase!(counts.prompts, count = total)
                .get(domain::Locale::parse(&self.language.to_string()).unwrap_or_default()),
            places,
            personal: self.personal_links(),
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
            url: self
                .valid
                .clone()
                .without(&["mine"])
                .with("collection", collection)
                .with("segment", segment)
                .url(paths::LIBRARY),
            count: Some(count),
            is_current: !self.valid.has("mine")
                && (collection, segment) == (self.valid.get("collection"), self.valid.get("segment")),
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
            .filter(|(index, place)| *index == 0 || place.count > Some(0) || place.is_current)
            .map(|(_, place)| place)
            .collect()
    }

    /// The slug, name and description of each, favourites first.
    fn own_collections(&self) -> Vec<(&str, &str, &str)> {
        let Some(named) = &self.personal else { return Vec::new() };
        let named = named.iter().map(|own| (own.slug.as_str(), own.name.as_str(), own.description.as_str()));
        [(FAVOURITES, self.language.pick("Favourites", "Ulubione"), "")].into_iter().chain(named).collect()
    }

    fn personal_links(&self) -> Vec<Filter> {
        let link = |label: &str, url: String, is_current: bool| Filter {
            label: label.to_owned(),
            url,
            count: None,
            is_current,
            is_nested: false,
        };
        let others = self.valid.clone().without(&["collection", "segment"]);
        let own = self.own_collections().into_iter().map(|(slug, name, _)| {
            link(name, others.clone().with("mine", slug).url(paths::LIBRARY), slug == self.valid.get("mine"))
        });
        let manage =
            link(self.language.pick("Manage…", "Zarządzaj…"), self.valid.only(&["org"]).url(paths::PERSONAL), false);
        own.chain(self.personal.as_ref().map(|_| manage)).collect()
    }

    fn tags(&self) -> Vec<Filter> {
        let chosen = self.valid.get("tag");
        let filter = |tag: &str, count: i64| {
            let is_current = tag_key(tag) == tag_key(chosen);
            let url = self.valid.clone().with("tag", if is_current { "" } else { tag }).url(paths::LIBRARY);
            Filter {
                label: tag.to_owned(),
                url,
                count: Some(count).filter(|count| *count > 0),
                is_current,
                is_nested: false,
            }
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
        let narrowing = self.valid.clone().without(&["sort"]);
        if self.valid.has("mine") && narrowing.clone().without(&["mine"]) == org {
            let advice = say(
                "Star a prompt, or open one and add it to a collection.",
                "Oznacz prompt gwiazdką albo otwórz go i dodaj do kolekcji.",
            );
            return (
                say("Nothing here yet", "Jeszcze nic tu nie ma"),
                advice,
                Some((say("Show all prompts", "Pokaż wszystkie prompty"), org.url(paths::LIBRARY))),
            );
        }
        if narrowing != org {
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
