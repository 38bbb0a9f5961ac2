//! The handles that prove who is asking. Only the checks in this module make one.

use std::ops::Deref;

use domain::{Email, Error, OrgId, Phrase, Reference, Result, Role, UserId};

use crate::{
    Service,
    db::{Conn, FromRow, Row, sql},
    now,
    orgs::{Membership, Organization},
    secret,
};

/// Someone who is signed in, with their memberships as of this request.
#[derive(Clone)]
pub struct User {
    pub(crate) service: Service,
    id: UserId,
    email: Email,
    is_owner: bool,
    credential: Credential,
    /// In the order joined. A token sees only its own organization.
    memberships: Vec<Membership>,
}

#[derive(Clone, Copy, PartialEq)]
enum Credential {
    Session,
    Token { can_write: bool },
}

/// May read what one organization has published.
#[derive(Clone)]
pub struct Member {
    pub(crate) service: Service,
    /// Absent when the operator acts from the command line.
    pub(crate) user_id: Option<UserId>,
    organization: Organization,
    role: Role,
    can_write: bool,
}

/// May read all of one organization's data, and change it unless the token is read-only.
#[derive(Clone)]
pub struct Admin(Member);

/// May manage the instance.
pub struct Owner(pub(crate) User);

/// Whoever runs the program on the server, and so holds the database anyway.
pub struct Operator(pub(crate) Service);

impl Service {
    pub async fn user_by_session(&self, token: &str) -> Result<Option<User>> {
        let rows = sql!(
            "SELECT u.id AS user_id, u.email, u.is_owner, m.role, o.id, o.slug, o.name, o.created_at
             FROM sessions s JOIN users u ON u.id = s.user_id
             LEFT JOIN memberships m ON m.user_id = u.id LEFT JOIN organizations o ON o.id = m.organization_id
             WHERE s.token_hash = $1 AND s.expires_at > $2 ORDER BY m.created_at, o.id",
            secret::hash(token),
            now()
        );
        self.user_from(&rows.rows(&mut self.db.read().await?).await?, Credential::Session)
    }

    pub async fn user_by_token(&self, token: &str) -> Result<Option<User>> {
        let rows = sql!(
            "SELECT u.id AS user_id, u.email, u.is_owner, m.role, o.id, o.slug, o.name, o.created_at, t.can_write
             FROM api_tokens t JOIN users u ON u.id = t.user_id JOIN organizations o ON o.id = t.organization_id
             JOIN memberships m ON m.user_id = t.user_id AND m.organization_id = t.organization_id
             WHERE t.token_hash = $1",
            secret::hash(token)
        );
        let rows = rows.rows(&mut self.db.read().await?).await?;
        let Some(row) = rows.first() else { return Ok(None) };
        self.user_from(&rows, Credential::Token { can_write: row.get("can_write")? })
    }

    /// For the command line only: no request may lead here.
    pub fn operator(&self) -> Operator {
        Operator(self.clone())
    }

    fn user_from(&self, rows: &[Row], credential: Credential) -> Result<Option<User>> {
        let Some(first) = rows.first() else { return Ok(None) };
        let has_memberships = first.get::<Option<Role>>("role")?.is_some();
        Ok(Some(User {
            service: self.clone(),
            id: first.get("user_id")?,
            email: first.get("email")?,
            is_owner: first.get("is_owner")?,
            credential,
            memberships: rows.iter().filter(|_| has_memberships).map(Membership::from_row).collect::<Result<_>>()?,
        }))
    }
}

impl User {
    pub fn id(&self) -> UserId {
        self.id
    }

    pub fn email(&self) -> &Email {
        &self.email
    }

    pub fn memberships(&self) -> &[Membership] {
        &self.memberships
    }

    /// The handle for `org`, or for the user's first organization.
    pub fn member(&self, org: Option<&Reference>) -> Result<Member> {
        let membership = match org {
            Some(org) => {
                let named = |m: &&Membership| org.names(m.organization.id, &m.organization.slug);
                self.memberships.iter().find(named).ok_or_else(no_such_organization)?
            }
            None => self.memberships.first().ok_or(Error::Forbidden(Phrase::new(
                "You belong to no organization yet. Ask an admin to invite you.",
                "Nie należysz jeszcze do żadnej organizacji. Poproś administratora o zaproszenie.",
            )))?,
        };
        Ok(Member {
            service: self.service.clone(),
            user_id: Some(self.id),
            organization: membership.organization.clone(),
            role: membership.role,
            can_write: self.credential != Credential::Token { can_write: false },
        })
    }

    pub fn admin(&self, org: Option<&Reference>) -> Result<Admin> {
        self.member(org)?.into_admin()
    }

    pub fn owner(&self) -> Result<Owner> {
        if !self.is_owner || self.credential != Credential::Session {
            return Err(Error::forbidden("Only the instance's owner can do this, signed in with a cookie."));
        }
        Ok(Owner(self.clone()))
    }
}

impl Member {
    pub fn organization(&self) -> &Organization {
        &self.organization
    }

    pub fn role(&self) -> Role {
        self.role
    }

    pub fn into_admin(self) -> Result<Admin> {
        match self.role {
            Role::Admin => Ok(Admin(self)),
            Role::Member => Err(Error::forbidden("Only an admin of this organization can do this.")),
        }
    }

    pub(crate) fn org_id(&self) -> OrgId {
        self.organization.id
    }

    pub(crate) async fn read(&self) -> Result<Conn> {
        self.service.db.read().await
    }

    pub fn require_write(&self) -> Result<()> {
        if self.can_write { Ok(()) } else { Err(Error::forbidden("This token is read-only. Use a write token.")) }
    }
}

impl Admin {
    /// Starts a change. Changes to one organization run one at a time, which settles their races.
    pub(crate) async fn begin(&self) -> Result<Conn> {
        self.require_write()?;
        let mut tx = self.service.db.write().await?;
        self.lock(&mut tx).await?;
        Ok(tx)
    }

    pub(crate) async fn lock(&self, tx: &mut Conn) -> Result<()> {
        sql!("UPDATE organizations SET revision = revision + 1 WHERE id = $1", self.org_id())
            .execute(tx)
            .await
            .map(drop)
    }

    /// For whoever is creating `organization` in the running transaction, or runs the command line.
    pub(crate) fn trusted(service: &Service, user_id: Option<UserId>, organization: Organization) -> Self {
        Self(Member { service: service.clone(), user_id, organization, role: Role::Admin, can_write: true })
    }
}

impl Deref for Admin {
    type Target = Member;

    fn deref(&self) -> &Member {
        &self.0
    }
}

pub(crate) fn no_such_organization() -> Error {
    Error::not_found(Phrase::new("No such organization.", "Nie ma takiej organizacji."))
}
