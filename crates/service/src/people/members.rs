//! Who belongs to an organization. Every change here runs under the organization's lock.

use domain::{Email, Error, OrgId, Reference, Result, Role, Timestamp, UserId, Word, phrase};
use store::{
    Conn, Sql,
    paging::{Key, List, Page, PageRequest},
    row, sql,
};

use super::{organizations, users};
use crate::{
    Admin, Operator, User,
    access::{self, role_of},
    activity::{self, Action, Subject},
    base::{now, secret},
};

row! {
    #[derive(Clone, Debug)]
    pub struct Person {
        pub id: UserId,
        pub email: Email,
        pub role: Role,
        pub confirmed_at: Option<Timestamp>,
        pub joined_at: Timestamp,
    }
}

impl Admin {
    /// By address. `search` is any part of one.
    pub async fn members(&self, search: &str, request: &PageRequest) -> Result<Page<Person>> {
        let source =
            sql!("FROM memberships m JOIN users u ON u.id = m.user_id WHERE m.organization_id = $1", self.org_id());
        let source = source.then(Sql::containing("u.email", search)?);
        let keys = vec![Key::text(sql!("u.email"))];
        let columns = "u.id, u.email, m.role, u.confirmed_at, m.created_at AS joined_at";
        List { order: "email", columns, source, keys, descending: false }.page(&mut self.read().await?, request).await
    }

    pub async fn admin_count(&self) -> Result<i64> {
        let select = "SELECT count(*) FROM memberships WHERE organization_id = $1 AND role = 'admin'";
        sql!(select, self.org_id()).one(&mut self.read().await?).await
    }

    pub async fn change_role(&self, user: UserId, role: Role) -> Result<()> {
        let mut tx = self.begin().await?;
        role_of(&mut tx, self.org_id(), user).await?.ok_or_else(no_such_member)?;
        self.give_role(&mut tx, user, role).await?;
        tx.commit().await
    }

    pub async fn remove_member(&self, user: UserId) -> Result<()> {
        let mut tx = self.begin().await?;
        role_of(&mut tx, self.org_id(), user).await?.ok_or_else(no_such_member)?;
        self.remove(&mut tx, user).await?;
        tx.commit().await
    }

    /// Removes a member, and shuts their address out of every invite made so far.
    pub(crate) async fn remove(&self, tx: &mut Conn, user: UserId) -> Result<()> {
        end(tx, self.org_id(), user).await?;
        let email: Email = sql!("SELECT email FROM users WHERE id = $1", user).one(tx).await?;
        let upsert = "INSERT INTO removals (organization_id, email_hash, revision) SELECT id, $2, revision FROM organizations WHERE id = $1
                      ON CONFLICT (organization_id, email_hash) DO UPDATE SET revision = excluded.revision";
        sql!(upsert, self.org_id(), secret::hash(email.as_str())).execute(tx).await?;
        activity::log(tx, (self.org_id(), self.user_id), Action::Removed, Subject::Person(user), "").await
    }

    async fn give_role(&self, tx: &mut Conn, user: UserId, role: Role) -> Result<()> {
        let org = self.org_id();
        let actor = self.user_id;
        match role_of(tx, org, user).await? {
            None => add(tx, org, user, role, actor).await,
            Some(held) if held == role => Ok(()),
            Some(_) => {
                step_down(tx, org, user).await?;
                sql!("UPDATE memberships SET role = $3 WHERE organization_id = $1 AND user_id = $2", org, user, role)
                    .execute(tx)
                    .await?;
                activity::log(tx, (org, actor), Action::ChangedRole, Subject::Person(user), role.as_str()).await
            }
        }
    }
}

impl User {
    pub async fn leave(&self, org: &Reference) -> Result<()> {
        let org = self.member(Some(org))?.org_id();
        let mut tx = self.begin_as_system().await?;
        leave(&mut tx, org, self.id()).await?;
        tx.commit().await
    }
}

impl Operator {
    /// With no `role`, a newcomer becomes a member and anyone else stays as they are. Gives the role they now have.
    pub async fn add_member(&self, org: &Reference, email: &Email, role: Option<Role>, force: bool) -> Result<Role> {
        let admin = self.admin(org).await?;
        let mut tx = admin.begin().await?;
        let user = users::require_user(&mut tx, email).await?;
        if !force && sql!("SELECT 1 FROM users WHERE id = $1 AND confirmed_at IS NULL", user).exists(&mut tx).await? {
            return Err(Error::forbidden(format!(
                "{email} is unconfirmed: anyone could have signed up with it. Send its holder the link from \
                 `promptshelf sign-in-link {email}` first, or pass --force"
            )));
        }
        let role = role.or(role_of(&mut tx, admin.org_id(), user).await?).unwrap_or(Role::Member);
        admin.give_role(&mut tx, user, role).await?;
        tx.commit().await?;
        Ok(role)
    }
}

pub(crate) async fn add(tx: &mut Conn, org: OrgId, user: UserId, role: Role, actor: Option<UserId>) -> Result<()> {
    let insert = "INSERT INTO memberships (organization_id, user_id, role, created_at) VALUES ($1, $2, $3, $4)";
    sql!(insert, org, user, role, now()).execute(tx).await?;
    activity::log(tx, (org, actor), Action::Joined, Subject::Person(user), role.as_str()).await
}

pub(crate) async fn leave(tx: &mut Conn, org: OrgId, user: UserId) -> Result<()> {
    access::lock_organization(tx, org).await?;
    end(tx, org, user).await?;
    activity::log(tx, (org, Some(user)), Action::Left, Subject::Person(user), "").await
}

async fn end(tx: &mut Conn, org: OrgId, user: UserId) -> Result<()> {
    step_down(tx, org, user).await?;
    sql!("DELETE FROM memberships WHERE organization_id = $1 AND user_id = $2", org, user).execute(tx).await.map(drop)
}

/// What must happen before an admin stops being one. It does nothing for a member.
async fn step_down(tx: &mut Conn, org: OrgId, user: UserId) -> Result<()> {
    if role_of(tx, org, user).await? != Some(Role::Admin) {
        return Ok(());
    }
    let others = sql!(
        "SELECT 1 FROM memberships WHERE organization_id = $1 AND role = 'admin' AND user_id <> $2 LIMIT 1",
        org,
        user
    );
    if !others.exists(tx).await? {
        let name = organizations::find(tx, &org.into()).await?.name;
        let message = phrase!(errors.last_admin, name);
        return Err(Error::conflict("role", message));
    }
    // They have seen these links, and could come back by one.
    let revoke =
        "UPDATE invites SET revoked_at = $2 WHERE organization_id = $1 AND role = 'admin' AND revoked_at IS NULL";
    sql!(revoke, org, now()).execute(tx).await.map(drop)
}

pub fn no_such_member() -> Error {
    Error::not_found(phrase!(errors.no_such_member))
}
