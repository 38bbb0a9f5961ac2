use domain::{Direction, Language, Reference};
use kit::{
    answer::{Done, Failure},
    locale,
    seen::Seen,
    viewer::OrgSlug,
};
use leptos::prelude::*;
use serde::{Deserialize, Serialize};

#[cfg(feature = "ssr")]
use {
    domain::{Error, text},
    kit::{paths, visit},
    service::library::{CollectionNode, GroupInput, SegmentNode},
};

/// A collection or a segment.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Group {
    pub id: Reference,
    pub slug: String,
    /// What the page calls it.
    pub name: String,
    pub texts: GroupTexts,
    pub prompts: i64,
    pub segments: Vec<Group>,
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct GroupTexts {
    pub title: String,
    pub description: String,
    pub title_pl: String,
    pub description_pl: String,
}

impl GroupTexts {
    pub fn as_seen(&self) -> Seen {
        let Self { title, description, title_pl, description_pl } = self;
        let english = Seen::default().with("title", title).with("description", description);
        english.with("title_pl", title_pl).with("description_pl", description_pl)
    }

    #[cfg(feature = "ssr")]
    fn changed_since(self, seen: &Seen) -> GroupInput {
        GroupInput {
            title: seen.changed("title", self.title),
            description: seen.changed("description", self.description),
            title_pl: seen.changed("title_pl", self.title_pl),
            description_pl: seen.changed("description_pl", self.description_pl),
            ..GroupInput::default()
        }
    }
}

impl Group {
    pub fn description(&self) -> &str {
        Language::from(locale::current()).or_english(&self.texts.description, &self.texts.description_pl)
    }

    pub fn is_named_by(&self, wanted: &Reference) -> bool {
        wanted.names(self.id.clone(), &self.slug)
    }
}

#[server(prefix = "/fn", endpoint = "admin/collections/list")]
pub async fn list_collections(org: OrgSlug) -> Result<Vec<Group>, Failure> {
    let facets = visit::admin(&org)?.all_facets().await?;
    let language = Language::from(locale::current());
    let texts = |[title, description, title_pl, description_pl]: [&String; 4]| GroupTexts {
        title: title.clone(),
        description: description.clone(),
        title_pl: title_pl.clone(),
        description_pl: description_pl.clone(),
    };
    let segment = |SegmentNode { segment, prompts }: &SegmentNode| Group {
        id: segment.id.into(),
        slug: segment.slug.clone(),
        texts: texts([&segment.title, &segment.description, &segment.title_pl, &segment.description_pl]),
        name: segment.title_in(language).to_owned(),
        prompts: *prompts,
        segments: Vec::new(),
    };
    let collection = |CollectionNode { collection, prompts, segments }: &CollectionNode| Group {
        id: collection.id.into(),
        slug: collection.slug.clone(),
        texts: texts([&collection.title, &collection.description, &collection.title_pl, &collection.description_pl]),
        name: facets.name_of(collection, language),
        prompts: *prompts,
        segments: segments.iter().map(segment).collect(),
    };
    Ok(facets.collections.iter().map(collection).collect())
}

/// Makes a segment in `collection`, or with none a collection.
#[server(prefix = "/fn", endpoint = "admin/collections/create")]
pub async fn create_group(org: OrgSlug, collection: Option<Reference>, texts: GroupTexts) -> Result<Done, Failure> {
    let admin = visit::admin(&org)?;
    let input = texts.changed_since(&Seen::default());
    refuse_namesake(&org, collection.as_ref(), None, &input).await?;
    let message = match collection {
        Some(collection) => admin.create_segment(&collection, &input).await.map(|_| t!(collections.segment_created))?,
        None => admin.create_collection(&input).await.map(|_| t!(collections.created))?,
    };
    Ok(Done::saying(message).then(org.url(paths::COLLECTIONS)))
}

#[server(prefix = "/fn", endpoint = "admin/collections/update")]
pub async fn update_group(
    org: OrgSlug,
    collection: Reference,
    segment: Option<Reference>,
    texts: GroupTexts,
    #[server(default)] seen: Seen,
    #[server(default)] page: String,
) -> Result<Done, Failure> {
    let admin = visit::admin(&org)?;
    let input = texts.changed_since(&seen);
    refuse_namesake(&org, segment.as_ref().map(|_| &collection), segment.as_ref().or(Some(&collection)), &input)
        .await?;
    match segment {
        Some(segment) => _ = admin.update_segment(&collection, &segment, &input).await?,
        None => _ = admin.update_collection(&collection, &input).await?,
    }
    Ok(Done::saying(t!(common.saved)).then(org.query().with("page", &page).url(paths::COLLECTIONS)))
}

#[server(prefix = "/fn", endpoint = "admin/collections/move")]
pub async fn move_group(
    org: OrgSlug,
    collection: Reference,
    segment: Option<Reference>,
    direction: Direction,
) -> Result<Done, Failure> {
    let admin = visit::admin(&org)?;
    match segment {
        Some(segment) => admin.move_segment(&collection, &segment, direction).await?,
        None => admin.move_collection(&collection, direction).await?,
    }
    Ok(crate::admin::common::moved(direction))
}

/// It takes the place of its sibling `target`.
#[server(prefix = "/fn", endpoint = "admin/collections/place")]
pub async fn place_group(
    org: OrgSlug,
    collection: Reference,
    segment: Option<Reference>,
    target: Reference,
) -> Result<Done, Failure> {
    let admin = visit::admin(&org)?;
    match segment {
        Some(segment) => admin.place_segment(&collection, &segment, &target).await?,
        None => admin.place_collection(&collection, &target).await?,
    }
    Ok(Done::saying(t!(ordering.moved)))
}

#[server(prefix = "/fn", endpoint = "admin/collections/delete")]
pub async fn delete_group(org: OrgSlug, collection: Reference, segment: Option<Reference>) -> Result<Done, Failure> {
    let admin = visit::admin(&org)?;
    match segment {
        Some(segment) => admin.delete_segment(&collection, &segment).await?,
        None => admin.delete_collection(&collection).await?,
    }
    Ok(Done::saying(t!(common.deleted)))
}

#[server(prefix = "/fn", endpoint = "admin/collections/move-prompts")]
pub async fn move_all_prompts(org: OrgSlug, collection: Reference, to: Reference) -> Result<Done, Failure> {
    visit::admin(&org)?.move_all_prompts(&collection, &to).await?;
    Ok(Done::saying(t!(collections.prompts_moved)).then(org.url(paths::COLLECTIONS)))
}

/// Lists show only names, so nobody could tell two of one name apart. `own` is the one that is being renamed.
#[cfg(feature = "ssr")]
async fn refuse_namesake(
    org: &OrgSlug,
    parent: Option<&Reference>,
    own: Option<&Reference>,
    input: &GroupInput,
) -> Result<(), Failure> {
    let Some(title) = input.title.as_deref().map(|title| text::tag_key(title.trim())) else { return Ok(()) };
    let mut siblings = list_collections(org.clone()).await?;
    if let Some(parent) = parent {
        siblings =
            siblings.into_iter().filter(|group| group.is_named_by(parent)).flat_map(|group| group.segments).collect();
    }
    siblings.retain(|group| own.is_none_or(|own| !group.is_named_by(own)));
    match siblings.iter().any(|group| text::tag_key(&group.texts.title) == title) {
        true => Err(Error::conflict("title", t!(collections.name_taken)).into()),
        false => Ok(()),
    }
}
