//! What a library can be filtered by, with counts.

use std::{
    collections::{BTreeSet, HashMap},
    sync::Arc,
};

use domain::{CollectionId, Language, PromptKind, Result, SegmentId, Word, text, weigh_fields};
use store::{Conn, row, sql};

use crate::{
    Admin, Member,
    library::{Audience, Collection, Segment},
};

const MOST_USED_TAGS: i64 = 30;

#[derive(Debug, PartialEq)]
pub struct Facets {
    pub collections: Vec<CollectionNode>,
    /// The most used first.
    pub tags: Vec<TagCount>,
    /// How many of the prompts have a title and a body in Polish.
    pub translated: i64,
    /// The kinds that at least one prompt has.
    pub kinds: Vec<PromptKind>,
    /// Where each collection stands in `collections`, and each segment in its collection. Both are sorted by id.
    collection_places: Vec<(CollectionId, usize)>,
    segment_places: Vec<(SegmentId, usize)>,
    /// The collections that share a title with another, sorted.
    namesakes: Vec<CollectionId>,
}

#[derive(Debug, PartialEq)]
pub struct CollectionNode {
    pub collection: Collection,
    pub prompts: i64,
    pub segments: Vec<SegmentNode>,
}

#[derive(Debug, PartialEq)]
pub struct SegmentNode {
    pub segment: Segment,
    pub prompts: i64,
}

row! {
    #[derive(Debug, PartialEq)]
    pub struct TagCount {
        pub tag: String,
        pub prompts: i64,
    }
}

weigh_fields!(Facets { collections, tags, translated, kinds, collection_places, segment_places, namesakes });
weigh_fields!(CollectionNode { collection, prompts, segments });
weigh_fields!(SegmentNode { segment, prompts });
weigh_fields!(TagCount { tag, prompts });

impl Facets {
    /// For a filter, which must go on offering what is `chosen`.
    pub fn kinds_with(&self, chosen: Option<PromptKind>) -> Vec<PromptKind> {
        PromptKind::ALL.iter().copied().filter(|kind| self.kinds.contains(kind) || chosen == Some(*kind)).collect()
    }

    /// The collection's title, followed by its slug if another collection has the same title.
    pub fn name_of(&self, collection: &Collection, language: Language) -> String {
        let title = collection.title_in(language);
        match self.namesakes.binary_search(&collection.id) {
            Ok(_) => format!("{title} ({})", collection.slug),
            Err(_) => title.to_owned(),
        }
    }

    /// Such as `Coding / Review`. Empty for a collection that is not here.
    pub fn place_name(&self, collection: CollectionId, segment: Option<SegmentId>, language: Language) -> String {
        match self.place(collection, segment) {
            Some((collection, Some(segment))) => {
                format!("{} / {}", self.name_of(collection, language), segment.title_in(language))
            }
            Some((collection, None)) => self.name_of(collection, language),
            None => String::new(),
        }
    }

    pub fn place(
        &self,
        collection: CollectionId,
        segment: Option<SegmentId>,
    ) -> Option<(&Collection, Option<&Segment>)> {
        let node = self.collections.get(place_of(&self.collection_places, collection)?)?;
        let inner = segment.and_then(|segment| node.segments.get(place_of(&self.segment_places, segment)?));
        Some((&node.collection, inner.map(|inner| &inner.segment).filter(|found| Some(found.id) == segment)))
    }
}

fn place_of<Id: Ord + Copy>(places: &[(Id, usize)], id: Id) -> Option<usize> {
    places.binary_search_by_key(&id, |(known, _)| *known).ok().map(|found| places[found].1)
}

fn sorted<Id: Ord>(places: impl Iterator<Item = (Id, usize)>) -> Vec<(Id, usize)> {
    let mut places: Vec<(Id, usize)> = places.collect();
    places.sort_unstable();
    places
}

/// The collections that share a title in either language. An empty one does not count for members, who never see it.
fn namesakes(collections: &[CollectionNode], audience: Audience) -> Vec<CollectionId> {
    let mut by_title: HashMap<(Language, String), Vec<CollectionId>> = HashMap::new();
    for node in collections.iter().filter(|node| node.prompts > 0 || audience == Audience::Admins) {
        for language in [Language::En, Language::Pl] {
            let title = text::tag_key(node.collection.title_in(language));
            by_title.entry((language, title)).or_default().push(node.collection.id);
        }
    }
    let sharing: BTreeSet<CollectionId> = by_title.into_values().filter(|ids| ids.len() > 1).flatten().collect();
    sharing.into_iter().collect()
}

impl Member {
    /// Counts published prompts.
    pub async fn facets(&self) -> Result<Arc<Facets>> {
        self.cached_facets(Audience::Members).await
    }

    async fn cached_facets(&self, audience: Audience) -> Result<Arc<Facets>> {
        let read = async { self.count_facets(&mut self.read_one_moment().await?, audience).await.map(Arc::new) };
        self.cached(format!("facets {audience:?}"), read).await
    }

    pub(crate) async fn count_facets(&self, conn: &mut Conn, audience: Audience) -> Result<Facets> {
        let org = self.org_id();
        let counts = sql!(
            "SELECT collection_id, segment_id, kind, count(*), count(CASE WHEN languages LIKE '% pl %' THEN 1 END)
             FROM listings WHERE organization_id = $1 AND",
            org
        );
        let counts = counts.then(audience.condition()).then(sql!("GROUP BY collection_id, segment_id, kind"));
        let mut in_collection: HashMap<CollectionId, i64> = HashMap::new();
        let mut in_segment: HashMap<SegmentId, i64> = HashMap::new();
        let mut translated = 0;
        let counts: Vec<(CollectionId, Option<SegmentId>, PromptKind, i64, i64)> = counts.all(conn).await?;
        let kinds =
            PromptKind::ALL.iter().copied().filter(|kind| counts.iter().any(|count| count.2 == *kind)).collect();
        for (collection, segment, _, prompts, in_polish) in counts {
            translated += in_polish;
            *in_collection.entry(collection).or_default() += prompts;
            if let Some(segment) = segment {
                *in_segment.entry(segment).or_default() += prompts;
            }
        }

        let mut segments: HashMap<CollectionId, Vec<SegmentNode>> = HashMap::new();
        let all = sql!("SELECT * FROM segments WHERE organization_id = $1 ORDER BY sort_order, id", org);
        for segment in all.all::<Segment>(conn).await? {
            let prompts = in_segment.get(&segment.id).copied().unwrap_or_default();
            segments.entry(segment.collection_id).or_default().push(SegmentNode { segment, prompts });
        }
        let all = sql!("SELECT * FROM collections WHERE organization_id = $1 ORDER BY sort_order, id", org);
        let node = |collection: Collection| CollectionNode {
            prompts: in_collection.get(&collection.id).copied().unwrap_or_default(),
            segments: segments.remove(&collection.id).unwrap_or_default(),
            collection,
        };
        let collections: Vec<CollectionNode> = all.all(conn).await?.into_iter().map(node).collect();

        let tags = sql!(
            "SELECT min(t.tag) AS tag, count(*) AS prompts FROM listing_tags t JOIN listings l ON l.id = t.listing_id
             WHERE t.organization_id = $1 AND",
            org
        );
        let most_used = sql!("GROUP BY t.tag_key ORDER BY count(*) DESC, t.tag_key LIMIT $1", MOST_USED_TAGS);
        let segment_places =
            collections.iter().flat_map(|node| node.segments.iter().map(|inner| inner.segment.id).zip(0..));
        Ok(Facets {
            collection_places: sorted(collections.iter().map(|node| node.collection.id).zip(0..)),
            segment_places: sorted(segment_places),
            namesakes: namesakes(&collections, audience),
            collections,
            translated,
            kinds,
            tags: tags.then(audience.condition()).then(most_used).all(conn).await?,
        })
    }
}

impl Admin {
    /// Counts prompts of every status.
    pub async fn all_facets(&self) -> Result<Arc<Facets>> {
        self.cached_facets(Audience::Admins).await
    }
}
