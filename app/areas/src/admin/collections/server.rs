use domain::{Direction, Language, Reference};
use kit::{
    answer::{Done, Failure},
    locale,
    viewer::OrgSlug,
};
use leptos::prelude::*;
use serde::{Deserialize, Serialize};

#[cfg(feature = "ssr")]
use {
    kit::{paths, visit},
    service::catalog::{CollectionNode, GroupInput, SegmentNode},
};

/// A collection or a segment.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Group {
    pub id: Reference,
    pub slug: String,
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

impl Group {
    pub fn title(&self) -> &str {
        in_page_language(&self.texts.title, &self.texts.title_pl)
    }

    pub fn description(&self) -> &str {
        in_page_language(&self.texts.description, &self.texts.description_pl)
    }

    pub fn is_named_by(&self, wanted: &Reference) -> bool {
        wanted.names(self.id.clone(), &self.slug)
    }
}

fn in_page_language<'a>(english: &'a str, polish: &'a str) -> &'a str {
    Language::from(locale::current()).or_english(english, polish)
}

#[server(prefix = "/fn", endpoint = "admin/collections/list")]
pub async fn list_collections(org: OrgSlug) -> Result<Vec<Group>, Failure> {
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
        prompts: *prompts,
        segments: Vec::new(),
    };
    let collection = |CollectionNode { collection, prompts, segments }: &CollectionNode| Group {
        id: collection.id.into(),
        slug: collection.slug.clone(),
        texts: texts([&collection.title, &collection.description, &collection.title_pl, &collection.description_pl]),
        prompts: *prompts,
        segments: segments.iter().map(segment).collect(),
    };
    Ok(visit::admin(&org)?.all_facets().await?.collections.iter().map(collection).collect())
}

/// Makes a segment in `collection`, or with none a collection.
#[server(prefix = "/fn", endpoint = "admin/collections/create")]
pub async fn create_group(org: OrgSlug, collection: Option<Reference>, texts: GroupTexts) -> Result<Done, Failure> {
    let admin = visit::admin(&org)?;
    let message = match collection {
        Some(collection) => {
            admin.create_segment(&collection, &texts.into()).await.map(|_| t!(collections.segment_created))?
        }
        None => admin.create_collection(&texts.into()).await.map(|_| t!(collections.created))?,
    };
    Ok(Done::saying(message).then(org.url(paths::COLLECTIONS)))
}

#[server(prefix = "/fn", endpoint = "admin/collections/update")]
pub async fn update_group(
    org: OrgSlug,
    collection: Reference,
    segment: Option<Reference>,
    texts: GroupTexts,
    #[server(default)] page: String,
) -> Result<Done, Failure> {
    let admin = visit::admin(&org)?;
    match segment {
        Some(segment) => _ = admin.update_segment(&collection, &segment, &texts.into()).await?,
        None => _ = admin.update_collection(&collection, &texts.into()).await?,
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

#[cfg(feature = "ssr")]
impl From<GroupTexts> for GroupInput {
    fn from(texts: GroupTexts) -> Self {
        Self {
            title: Some(texts.title),
            description: Some(texts.description),
            title_pl: Some(texts.title_pl),
            description_pl: Some(texts.description_pl),
            ..Self::default()
        }
    }
}
