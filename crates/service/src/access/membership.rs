//! What a handle knows of its organization, and the lock under which that stays true.

use domain::{Error, OrgId, Result, Role, Timestamp, UserId};
use serde::Serialize;
use store::{Conn, FromRow, Row, row, sql};

use crate::base::now;

row! {
    #[derive(Clone, Debug, PartialEq, Serialize, utoipa::ToSchema)]
    pub struct Organization {
        pub id: OrgId,
        pub slug: String,
        pub name: String,
        /// Rises with every change to its data.
        #[serde(skip)]
        pub(crate) revision: i64,
        pub created_at: Timestamp,
    }
}

#[derive(Clone, Debug, PartialEq, Serialize, utoipa::ToSchema)]
pub struct Membership {
    #[serde(flatten)]
    pub organization: Organization,
    pub role: Role,
    #[serde(skip)]
    pub(crate) visited_at: Option<Timestamp>,
    #[serde(skip)]
    pub(crate) visited_before: Option<Timestamp>,
}

impl FromRow for Membership {
    fn from_row(row: &Row) -> Result<Self> {
        Ok(Self {
            organization: Organization::from_row(row)?,
            role: row.get("role")?,
            visited_at: row.get("visited_at")?,
            visited_before: row.get("visited_before")?,
        })
    }
}

pub(crate) async fn role_of(conn: &mut Conn, org: OrgId, user: UserId) -> Result<Option<Role>> {
    sql!("SELECT role FROM memberships WHERE organization_id = $1 AND user_id = $2", org, user).optional(conn).await
}

/// The caller's own, under the organization's lock. If their account was deleted meanwhile, they are signed out.
pub(crate) async fn present_role(tx: &mut Conn, org: OrgId, user: UserId) -> Result<Option<Role>> {
    match role_of(tx, org, user).await? {
        None if !sql!("SELECT 1 FROM users WHERE id = $1", user).exists(tx).await? => Err(Error::signed_out()),
        role => Ok(role),
    }
}

/// Makes other changes to the organization wait for this transaction, and marks what was cached of it as stale.
pub(crate) async fn lock_organization(tx: &mut Conn, org: OrgId) -> Result<()> {
    // At least the time, so that a database put back to an earlier state never uses a revision twice.
    sql!(
        "UPDATE organizations SET revision = CASE WHEN revision < $2 THEN $2 ELSE revision + 1 END WHERE id = $1",
        org,
        now()
    )
    .execute(tx)
    .await
    .map(drop)
}
