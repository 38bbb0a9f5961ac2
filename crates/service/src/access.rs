//! The handles that prove who is asking. Only the checks in this module make one.

use std::{ops::Deref, sync::Arc};

use domain::{
    Email, Error, Language, OrgId, Phrase, Reference, Result, Role, Theme, Timestamp, UserId, flags::FlagRole,
};

use crate::{
    Service,
    db::{Conn, FromRow, Row, Scope, sql},
    flags::{Flags, RULES_COLUMN},
    now,
    orgs::{self, Membership, Organization},
    secret,
};

/// Someone who is signed in, with their memberships as of this request.
#[derive(Clone)]
pub struct User {
    pub(crate) service: Service,
    id: UserId,
    email: Email,
    is_owner: bool,
    pub theme: Theme,
    /// What they last chose, if they ever did.
    pub language: Option<Language>,
    flags: Flags,
    credential: Credential,
    /// In the order joined. A token sees only its own organization.
    memberships: Vec<Membership>,
    is_for_one_request: bool,
}

#[derive(Clone, PartialEq)]
enum Credential {
    Session { token_hash: String },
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
    pub(crate) is_for_one_request: bool,
}

/// May read all of one organization's data, and change it unless the token is read-only.
#[derive(Clone)]
pub struct Admin(Member);

/// May manage the instance.
pub struct Owner(pub(crate) User);

/// Whoever runs the program on the server, and so holds the database anyway.
pub struct Operator(pub(crate) Service);

const SIGN_IN_ROW_BYTES: usize = 4096;
const USER_COLUMNS: &str = "SELECT u.id AS user_id, u.email, u.is_owner, u.theme, u.language, m.role, o.id, o.slug, o.name, o.revision, o.created_at,";

impl Service {
    pub async fn user_by_session(&self, token: &str) -> Result<Option<User>> {
        let token_hash = secret::hash(token);
        let from = ", s.expires_at FROM sessions s JOIN users u ON u.id = s.user_id
                    LEFT JOIN memberships m ON m.user_id = u.id LEFT JOIN organizations o ON o.id = m.organization_id
                    WHERE s.token_hash = $1 ORDER BY m.created_at, o.id";
        let rows = self.sign_in_rows("session", from, &token_hash).await?;
        self.user_from(&rows, Credential::Session { token_hash })
    }

    pub async fn user_by_token(&self, token: &str) -> Result<Option<User>> {
        let from = ", t.expires_at, t.can_write, t.id AS token_id, t.last_used_at
                    FROM api_tokens t JOIN users u ON u.id = t.user_id JOIN organizations o ON o.id = t.organization_id
                    JOIN memberships m ON m.user_id = t.user_id AND m.organization_id = t.organization_id
                    WHERE t.token_hash = $1";
        let rows = self.sign_in_rows("token", from, &secret::hash(token)).await?;
        let Some(row) = rows.first() else { return Ok(None) };
        self.note_token_use(row.get("token_id")?, row.get("last_used_at")?);
        self.user_from(&rows, Credential::Token { can_write: row.get("can_write")? })
    }

    /// A row for each membership, or none if the sign-in is unknown or has expired.
    async fn sign_in_rows(&self, kind: &str, from: &'static str, token_hash: &str) -> Result<Arc<[Row]>> {
        let read = async {
            let select = sql!(USER_COLUMNS).then(sql!(RULES_COLUMN)).then(sql!(from, token_hash));
            Ok(Arc::<[Row]>::from(select.rows(&mut self.db.read_as_system().await?).await?))
        };
        let rows = self
            .cached_until_any_write(format!("{kind} {token_hash}"), |rows| rows.len() * SIGN_IN_ROW_BYTES, read)
            .await?;
        let expiry: Option<Timestamp> = rows.first().map(|row| row.get("expires_at")).transpose()?.flatten();
        Ok(if expiry.is_some_and(|expiry| expiry.0 <= now().0) { Arc::default() } else { rows })
    }

    /// For the command line only: no request may lead here.
    pub fn operator(&self) -> Operator {
        Operator(self.clone())
    }

    fn user_from(&self, rows: &[Row], credential: Credential) -> Result<Option<User>> {
        let Some(first) = rows.first() else { return Ok(None) };
        let has_memberships = first.get::<Option<Role>>("role")?.is_some();
        let memberships: Vec<Membership> =
            rows.iter().filter(|_| has_memberships).map(Membership::from_row).collect::<Result<_>>()?;
        let (id, is_owner): (UserId, bool) = (first.get("user_id")?, first.get("is_owner")?);
        let roles = memberships.iter().map(|m| if m.role == Role::Admin { FlagRole::Admin } else { FlagRole::Member });
        let roles: Vec<FlagRole> = roles.chain(is_owner.then_some(FlagRole::Owner)).collect();
        Ok(Some(User {
            service: self.clone(),
            id,
            email: first.get("email")?,
            is_owner,
            theme: first.get("theme")?,
            language: first.get("language")?,
            flags: self.evaluate_flags(first.get::<Option<String>>("rules")?.as_deref(), Some((id, &roles))),
            credential,
            memberships,
            is_for_one_request: false,
        }))
    }
}

impl User {
    /// Promises that this handle ends with the request that it was just read for, which lets it use the cache.
    pub fn for_one_request(self) -> Self {
        Self { is_for_one_request: true, ..self }
    }

    pub fn id(&self) -> UserId {
        self.id
    }

    pub fn email(&self) -> &Email {
        &self.email
    }

    pub fn memberships(&self) -> &[Membership] {
        &self.memberships
    }

    pub fn flags(&self) -> &Flags {
        &self.flags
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
            can_write: self.can_write(),
            is_for_one_request: self.is_for_one_request,
        })
    }

    pub fn admin(&self, org: Option<&Reference>) -> Result<Admin> {
        self.member(org)?.into_admin()
    }

    pub fn owner(&self) -> Result<Owner> {
        if !self.is_owner || self.session_hash().is_err() {
            return Err(Error::forbidden("Only the instance's owner can do this, signed in with a cookie."));
        }
        Ok(Owner(self.clone()))
    }

    pub fn is_token(&self) -> bool {
        self.session_hash().is_err()
    }

    fn can_write(&self) -> bool {
        self.credential != Credential::Token { can_write: false }
    }

    pub(crate) fn require_write(&self) -> Result<()> {
        require_write(self.can_write())
    }

    pub(crate) fn session_hash(&self) -> Result<&str> {
        match &self.credential {
            Credential::Session { token_hash } => Ok(token_hash),
            Credential::Token { .. } => Err(Error::forbidden("A token cannot do this. Sign in with a cookie.")),
        }
    }

    pub(crate) fn organization_ids(&self) -> Vec<OrgId> {
        self.memberships.iter().map(|membership| membership.organization.id).collect()
    }

    pub(crate) async fn read(&self) -> Result<Conn> {
        self.service.db.read(Scope::Person { user: self.id, reads: &self.organization_ids(), manages: None }).await
    }

    pub(crate) async fn write(&self) -> Result<Conn> {
        self.service.db.write(Scope::Person { user: self.id, reads: &self.organization_ids(), manages: None }).await
    }

    /// Starts a change to the account.
    pub(crate) async fn begin(&self) -> Result<Conn> {
        self.lock(self.write().await?).await
    }

    /// For leaving, which also changes rows of the organization that a member cannot reach.
    pub(crate) async fn begin_as_system(&self) -> Result<Conn> {
        self.lock(self.service.db.write_as_system().await?).await
    }

    /// Checks the sign-in again under the account's lock, in case that just ended.
    async fn lock(&self, mut tx: Conn) -> Result<Conn> {
        let session = sql!("SELECT 1 FROM sessions WHERE token_hash = $1", self.session_hash()?);
        sql!("UPDATE users SET theme = theme WHERE id = $1", self.id).execute(&mut tx).await?;
        if session.exists(&mut tx).await? { Ok(tx) } else { Err(Error::signed_out()) }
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
            Role::Member => Err(admins_only()),
        }
    }

    pub(crate) fn org_id(&self) -> OrgId {
        self.organization.id
    }

    pub(crate) async fn read(&self) -> Result<Conn> {
        self.service.db.read(self.scope()).await
    }

    fn scope(&self) -> Scope<'_> {
        let (reads, manages) =
            (std::slice::from_ref(&self.organization.id), (self.role == Role::Admin).then_some(self.organization.id));
        self.user_id.map_or(Scope::System, |user| Scope::Person { user, reads, manages })
    }

    pub(crate) fn require_write(&self) -> Result<()> {
        require_write(self.can_write)
    }
}

fn require_write(can_write: bool) -> Result<()> {
    if can_write { Ok(()) } else { Err(Error::forbidden("This token is read-only. Use a write token.")) }
}

fn admins_only() -> Error {
    Error::forbidden("Only an admin of this organization can do this.")
}

impl Admin {
    /// Starts a change. Changes to one organization run one at a time, which settles their races.
    pub(crate) async fn begin(&self) -> Result<Conn> {
        self.require_write()?;
        let mut tx = self.service.db.write(self.scope()).await?;
        orgs::lock(&mut tx, self.org_id()).await?;
        // They may have lost the role while waiting, and must not make themselves a way back.
        match self.user_id {
            Some(user) if crate::members::role_of(&mut tx, self.org_id(), user).await? != Some(Role::Admin) => {
                Err(admins_only())
            }
            _ => Ok(tx),
        }
    }

    /// For whoever is creating `organization` in the running transaction, or runs the command line.
    pub(crate) fn trusted(service: &Service, user_id: Option<UserId>, organization: Organization) -> Self {
        Self(Member {
            service: service.clone(),
            user_id,
            organization,
            role: Role::Admin,
            can_write: true,
            is_for_one_request: false,
        })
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
