//! What collections and segments have in common.

use domain::{CollectionId, FieldErrors, OrgId, Reference, Result, limits, search, slug, text};
use serde::Deserialize;
use store::{
    Batched, Conn, FromRow, Sql, Value,
    paging::{Key, List},
    sql, values,
};
use uuid::Uuid;

use super::ordering;
use crate::{
    base::{
        new_id, now,
        slugs::{self, Slugged},
    },
    library::Place,
};

/// A collection's or a segment's fields. On a change, those left out stay as they are.
#[derive(Clone, Debug, Default, Deserialize, utoipa::ToSchema)]
pub struct GroupInput {
    pub title: Option<String>,
    pub slug: Option<String>,
    pub description: Option<String>,
    /// An empty one removes the translation.
    pub title_pl: Option<String>,
    pub description_pl: Option<String>,
    pub sort_order: Option<i64>,
}

impl GroupInput {
    pub fn titled(title: &str) -> Self {
        Self { title: Some(title.to_owned()), ..Self::default() }
    }

    /// What to create for a place that is missing. A place that is named only by id or slug cannot be created.
    pub(crate) fn for_missing(place: &Place) -> Option<Self> {
        match place {
            Place::Titled(title) => Some(Self::titled(title)),
            Place::Slugged { slug, title } => Some(Self { slug: Some(slug.clone()), ..Self::titled(title) }),
            Place::Existing(_) => None,
        }
    }

    pub(crate) fn checked(&self) -> Result<Self> {
        let mut problems = FieldErrors::default();
        let description = |text: &str| text::short("description", text, limits::DESCRIPTION_CHARS);
        let title_pl = |text: &str| text::line("title_pl", text, limits::TITLE_CHARS);
        let description_pl = |text: &str| text::short("description_pl", text, limits::DESCRIPTION_CHARS);
        let checked = Self {
            title: problems.check_given(self.title.as_deref(), |title| text::title("title", title))?,
            slug: problems.check_given(self.slug.as_deref(), |slug| slug::parse("slug", slug))?,
            description: problems.check_given(self.description.as_deref(), description)?,
            title_pl: problems.check_given(self.title_pl.as_deref(), title_pl)?,
            description_pl: problems.check_given(self.description_pl.as_deref(), description_pl)?,
            sort_order: problems.check_given(self.sort_order, ordering::check)?,
        };
        problems.finish().map(|()| checked)
    }
}

/// The rows among which slugs are unique and an order holds.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Siblings {
    Collections(OrgId),
    Segments(OrgId, CollectionId),
}

impl Siblings {
    pub fn table(self) -> Sql {
        sql!(if matches!(self, Self::Collections(_)) { "collections" } else { "segments" })
    }

    pub fn source(self) -> Sql {
        match self {
            Self::Collections(org) => sql!("FROM collections WHERE organization_id = $1", org),
            Self::Segments(org, collection) => {
                sql!("FROM segments WHERE organization_id = $1 AND collection_id = $2", org, collection)
            }
        }
    }

    pub fn list(self) -> List {
        let keys = vec![Key::int(sql!("sort_order")), Key::text(sql!("id"))];
        List { order: "position", columns: "*", source: self.source(), keys, descending: false }
    }

    pub async fn find<T: FromRow>(self, conn: &mut Conn, group: &Reference) -> Result<Option<T>> {
        sql!("SELECT *").then(self.source()).then(Sql::named(group)).optional(conn).await
    }

    /// The collection or segment that `place` names, if it exists.
    pub async fn look_up<T: FromRow>(self, conn: &mut Conn, place: &Place) -> Result<Option<T>> {
        let title = match place {
            Place::Existing(reference) => return self.find(conn, reference).await,
            Place::Slugged { slug, .. } => return self.find(conn, &Reference::new(slug)).await,
            Place::Titled(title) => text::title(self.kind().as_str(), title)?,
        };
        // With OR in place of the union, neither engine would keep to its indexes.
        let all = sql!("SELECT *").then(self.source());
        let by_title = all.clone().then(sql!("AND title_key = $1", search::sort_key(&title)));
        let by_slug = all.then(sql!("AND slug = $1", title));
        let best = sql!(") found ORDER BY CASE WHEN title = $1 THEN 0 ELSE 1 END, id LIMIT 1", title);
        sql!("SELECT * FROM (").then(by_title).then(sql!("UNION ALL")).then(by_slug).then(best).optional(conn).await
    }

    /// The collection or segment that `place` names. It is created if it is missing and `place` has a title.
    pub async fn resolve<T: FromRow>(self, tx: &mut Conn, place: &Place) -> Result<Option<T>> {
        match (self.look_up(tx, place).await?, GroupInput::for_missing(place)) {
            (None, Some(input)) => self.create(tx, &input).await.map(Some),
            (found, _) => Ok(found),
        }
    }

    pub async fn create<T: FromRow>(self, tx: &mut Conn, input: &GroupInput) -> Result<T> {
        let input = GroupInput { title: Some(input.title.clone().unwrap_or_default()), ..input.clone() }.checked()?;
        let (taken, title) = (sql!("SELECT 1").then(self.source()), input.title.as_deref().unwrap_or_default());
        let slug = slugs::chosen_or_generated(tx, taken, input.slug.clone(), title, self.kind()).await?;
        let sort_order = ordering::given_or_last(tx, input.sort_order, self.source()).await?;
        let id: Uuid = new_id();
        store_all(tx, vec![NewGroup { among: self, id, slug, sort_order, input }]).await?;
        sql!("SELECT *").then(self.source()).then(Sql::named(&Reference::Id(id))).one(tx).await
    }

    pub async fn update<T: FromRow>(self, tx: &mut Conn, id: String, input: &GroupInput) -> Result<T> {
        let input = input.checked()?;
        if input.slug.is_some() {
            let others = sql!("SELECT 1").then(self.source()).then(sql!("AND id <> $1", id));
            slugs::chosen_or_generated(tx, others, input.slug.clone(), "", self.kind()).await?;
        }
        let changes = sql!(
            "SET title = coalesce($2, title), title_key = coalesce($3, title_key), slug = coalesce($4, slug),
                 description = coalesce($5, description), sort_order = coalesce($6, sort_order), updated_at = $7,
                 title_pl = coalesce($8, title_pl), description_pl = coalesce($9, description_pl)
             WHERE id = $1 RETURNING *",
            id,
            input.title,
            input.title.as_deref().map(search::sort_key),
            input.slug,
            input.description,
            input.sort_order,
            now(),
            input.title_pl,
            input.description_pl
        );
        sql!("UPDATE").then(self.table()).then(changes).one(tx).await
    }

    /// Takes from `input` the Polish texts that the one with this slug lacks, and changes nothing else.
    pub async fn add_missing_polish(self, tx: &mut Conn, slug: &str, input: &GroupInput) -> Result<()> {
        let input = input.checked()?;
        for (column, text) in [("title_pl", input.title_pl), ("description_pl", input.description_pl)] {
            let Some(text) = text.filter(|text| !text.is_empty()) else { continue };
            let change = sql!("SET").then(sql!(column)).then(sql!("= $1, updated_at = $2", text, now()));
            let lacking = sql!("AND slug = $1 AND", slug).then(sql!(column)).then(sql!("= '')"));
            let which = sql!("WHERE id IN (SELECT id").then(self.source()).then(lacking);
            sql!("UPDATE").then(self.table()).then(change).then(which).execute(tx).await?;
        }
        Ok(())
    }

    pub fn kind(self) -> Slugged {
        if matches!(self, Self::Collections(_)) { Slugged::Collection } else { Slugged::Segment }
    }
}

pub struct NewGroup {
    pub among: Siblings,
    pub id: Uuid,
    pub slug: String,
    pub sort_order: i64,
    /// Checked. Only its texts count.
    pub input: GroupInput,
}

/// A segment may come with its collection.
pub async fn store_all(tx: &mut Conn, groups: Vec<NewGroup>) -> Result<()> {
    let (mut collections, mut segments): (Vec<Vec<Value>>, Vec<Vec<Value>>) = Default::default();
    for NewGroup { among, id, slug, sort_order, input } in groups {
        let [title, description, title_pl, description_pl] =
            [input.title, input.description, input.title_pl, input.description_pl].map(Option::unwrap_or_default);
        let (id, key, time) = (id.to_string(), search::sort_key(&title), now());
        let own = values![id, slug, title, key, description, title_pl, description_pl, sort_order, time, time];
        match among {
            Siblings::Collections(org) => collections.push([own, values![org]].concat()),
            Siblings::Segments(org, collection) => segments.push([own, values![org, collection]].concat()),
        }
    }
    let insert =
        "INSERT INTO collections (id, slug, title, title_key, description, title_pl, description_pl, sort_order,
                      created_at, updated_at, organization_id)";
    Batched(insert, "").rows(tx, collections).await?;
    let insert = "INSERT INTO segments (id, slug, title, title_key, description, title_pl, description_pl, sort_order,
                      created_at, updated_at, organization_id, collection_id)";
    Batched(insert, "").rows(tx, segments).await
}
