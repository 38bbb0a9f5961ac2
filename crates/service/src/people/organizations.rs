//! Organizations.

pub use crate::access::{Membership, Organization};
use domain::{Error, Reference, Result, Role, slug, text};
use store::{
    Conn, dialect,
    paging::{Key, List, Page, PageRequest},
    sql,
};

use super::members;
use crate::{
    Admin, Operator, Owner, User,
    access::{lock_organization, no_such_organization},
    base::{
        new_id, now,
        slugs::{self, Slugged},
    },
};

impl User {
    pub async fn organizations(&self, request: &PageRequest) -> Result<Page<Membership>> {
        let mut source =
            sql!("FROM memberships m JOIN organizations o ON o.id = m.organization_id WHERE m.user_id = $1", self.id());
        // A token is confined to one.
        if let [only] = self.memberships() {
            source.push(sql!("AND o.id = $1", only.organization.id));
        }
        let keys = vec![Key::int(sql!("m.created_at")), Key::text(sql!("o.id"))];
        List {
            order: "joined",
            columns: "o.*, m.role, m.visited_at, m.visited_before",
            source,
            keys,
            descending: false,
        }
        .page(&mut self.read().await?, request)
        .await
    }
}

impl Owner {
    pub async fn all_organizations(&self, request: &PageRequest) -> Result<Page<Organization>> {
        let source = sql!("FROM organizations WHERE 1 = 1");
        let keys = vec![Key::text(sql!("slug"))];
        List { order: "slug", columns: "*", source, keys, descending: false }
            .page(&mut self.0.service.db.read_as_system().await?, request)
            .await
    }

    /// The owner becomes its first admin.
    pub async fn create_organization(&self, name: &str) -> Result<Organization> {
        let mut tx = self.0.write_as_system().await?;
        let organization = create(&mut tx, text::title("name", name)?, None).await?;
        members::add(&mut tx, organization.id, self.0.id(), Role::Admin, Some(self.0.id())).await?;
        tx.commit().await?;
        Ok(organization)
    }

    /// Its slug stays, so that links last.
    pub async fn rename_organization(&self, org: &Reference, name: &str) -> Result<()> {
        let name = text::title("name", name)?;
        let mut tx = self.0.service.db.write_as_system().await?;
        let id = find(&mut tx, org).await?.id;
        lock_organization(&mut tx, id).await?;
        sql!("UPDATE organizations SET name = $2 WHERE id = $1", id, name).execute(&mut tx).await?;
        tx.commit().await
    }
}

impl Operator {
    pub async fn add_organization(&self, slug: &str, name: Option<&str>) -> Result<Organization> {
        let name = text::title("name", name.unwrap_or(slug))?;
        let mut tx = self.0.db.write_as_system().await?;
        let organization = create(&mut tx, name, Some(slug::parse("slug", slug)?)).await?;
        tx.commit().await?;
        Ok(organization)
    }

    pub async fn admin(&self, org: &Reference) -> Result<Admin> {
        let mut conn = self.0.db.read_as_system().await?;
        match find(&mut conn, org).await {
            Err(Error::NotFound(_)) => {
                let slugs: Vec<String> =
                    sql!("SELECT slug FROM organizations ORDER BY slug LIMIT 20").all(&mut conn).await?;
                let known = if slugs.is_empty() { "none".to_owned() } else { slugs.join(", ") };
                Err(Error::not_found(format!("No such organization: {org}. This database has: {known}.")))
            }
            found => Ok(Admin::trusted(&self.0, None, found?)),
        }
    }
}

pub(crate) async fn find(conn: &mut Conn, org: &Reference) -> Result<Organization> {
    let query = sql!("SELECT * FROM organizations WHERE id = $1 OR slug = $1", org);
    query.optional(conn).await?.ok_or_else(no_such_organization)
}

pub(crate) async fn create(tx: &mut Conn, name: String, chosen_slug: Option<String>) -> Result<Organization> {
    dialect::lock(tx, "organization slugs").await?;
    let taken = sql!("SELECT 1 FROM organizations WHERE 1 = 1");
    let slug = slugs::chosen_or_generated(tx, taken, chosen_slug, &name, Slugged::Organization).await?;
    let new = Organization { id: new_id(), slug, name, revision: 0, created_at: now() };
    let insert = "INSERT INTO organizations (id, slug, name, revision, created_at) VALUES ($1, $2, $3, 0, $4)";
    sql!(insert, new.id, new.slug, new.name, new.created_at).execute(tx).await?;
    Ok(new)
}
