use domain::Reference;
use serde::{Deserialize, Serialize};

#[cfg(feature = "ssr")]
use {
    domain::{Direction, Language},
    kit::{answer::Done, locale},
};

/// A collection or a segment, to choose from.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Place {
    pub id: Reference,
    pub slug: String,
    pub title: String,
    pub segments: Vec<Place>,
}

#[cfg(feature = "ssr")]
pub fn places(facets: &service::library::Facets) -> Vec<Place> {
    let language = Language::from(locale::current());
    let place = |id: Reference, slug: &str, title: &str, segments: Vec<Place>| Place {
        id,
        slug: slug.to_owned(),
        title: title.to_owned(),
        segments,
    };
    let collection = |node: &service::library::CollectionNode| {
        let segments = node.segments.iter().map(|inner| &inner.segment);
        let segments =
            segments.map(|segment| place(segment.id.into(), &segment.slug, segment.title_in(language), Vec::new()));
        let name = facets.name_of(&node.collection, language);
        place(node.collection.id.into(), &node.collection.slug, &name, segments.collect())
    };
    facets.collections.iter().map(collection).collect()
}

#[cfg(feature = "ssr")]
pub fn moved(direction: Direction) -> Done {
    Done::saying(match direction {
        Direction::Up => t!(ordering.moved_up),
        Direction::Down => t!(ordering.moved_down),
    })
}
