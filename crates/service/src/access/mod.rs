//! The handles that prove who is asking. Only the checks in this module make one.

mod cached;
mod flags;
mod long_texts;
mod membership;
mod sign_in;

use std::{ops::Deref, sync::Weak};

use domain::{Email, Error, Locale, OrgId, Reference, Result, Role, Theme, UserId, phrase};
pub(crate) use flags::RULES_COLUMN;
pub use flags::{FlagSetting, Flags};
pub(crate) use long_texts::queue as long_texts_queue;
pub use membership::{Membership, Organization};
pub(crate) use membership::{lock_organization, present_role, role_of};
use store::{Conn, Scope, sql};
use tokio::sync::OnceCell;

use crate::{
    Service,
    base::queue::{Turn, TurnHolder},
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
    pub language: Option<Locale>,
    flags: Flags,
    credential: Credential,
    /// In the order joined. A token sees only its own organization.
    memberships: Vec<Membership>,
    is_for_one_request: bool,
    turn: Weak<OnceCell<Turn>>,
}

#[derive(Clone, PartialEq)]
enum Credential {
    Session {
        token_hash: String,
    },
    Token {
        can_write: bool,
    },
    /// A sign-in of `shelf`. It reads as any member does, and suggests.
    Device,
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
    can_suggest: bool,
    pub(crate) is_for_one_request: bool,
    /// The turn that its request takes when it reads a long prompt.
    pub(crate) turn: Weak<OnceCell<Turn>>,
}

/// May read all of one organization's data, and change it unless the token is read-only.
#[derive(Clone)]
pub struct Admin(Member);

/// May manage the instance.
pub struct Owner(pub(crate) User);

/// Whoever runs the program on the server, and so holds the database anyway.
pub struct Operator(pub(crate) Service);

impl Service {
    /// For the command line only: no request may lead here.
    pub fn operator(&self) -> Operator {
        Operator(self.clone())
    }
}

impl User {
    /// Promises that this handle ends with the request that it was just read for, which lets it use the cache.
    pub fn for_one_request(self) -> Self {
        Self { is_for_one_request: true, ..self }
    }

    /// Makes this handle wait its turn for a long prompt.
    pub fn taking_turns(self, holder: &TurnHolder) -> Self {
        Self { turn: holder.downgrade(), ..self }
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
            None => self.memberships.first().ok_or(Error::Forbidden(phrase!(errors.no_organization)))?,
        };
        Ok(Member {
            service: self.service.clone(),
            user_id: Some(self.id),
            organization: membership.organization.clone(),
            role: if self.is_device() { Role::Member } else { membership.role },
            can_write: self.can_write(),
            can_suggest: self.can_write() || self.is_device(),
            is_for_one_request: self.is_for_one_request,
            turn: self.turn.clone(),
        })
    }

    pub fn admin(&self, org: Option<&Reference>) -> Result<Admin> {
        self.member(org)?.into_admin()
    }

    pub fn owner(&self) -> Result<Owner> {
        if !self.is_owner || self.session_hash().is_err() {
            return Err(Error::forbidden(phrase!(errors.owner_only)));
        }
        Ok(Owner(self.clone()))
    }

    pub fn is_token(&self) -> bool {
        self.session_hash().is_err()
    }

    /// Whether it is a sign-in of `shelf`.
    pub fn is_device(&self) -> bool {
        self.credential == Credential::Device
    }

    fn can_write(&self) -> bool {
        matches!(self.credential, Credential::Session { .. } | Credential::Token { can_write: true })
    }

    pub(crate) fn require_write(&self) -> Result<()> {
        require_write(self.can_write())
    }

    pub(crate) fn session_hash(&self) -> Result<&str> {
        match &self.credential {
            Credential::Session { token_hash } => Ok(token_hash),
            Credential::Token { .. } | Credential::Device => {
                Err(Error::forbidden("A token cannot do this. Sign in with a cookie."))
            }
        }
    }

    pub(crate) fn organization_ids(&self) -> Vec<OrgId> {
        self.memberships.iter().map(|membership| membership.organization.id).collect()
    }

    pub(crate) async fn read(&self) -> Result<Conn> {
        self.service.db.read(Scope::Person { user: self.id, reads: &self.organization_ids(), manages: None }).await
    }

    /// Starts a change to what this person owns. Such changes run one at a time, and never beside the account's deletion.
    pub(crate) async fn write(&self) -> Result<Conn> {
        let scope = Scope::Person { user: self.id, reads: &self.organization_ids(), manages: None };
        self.lock(self.service.db.write(scope).await?).await
    }

    /// Like `write`, for a change to rows that a member cannot reach.
    pub(crate) async fn write_as_system(&self) -> Result<Conn> {
        self.lock(self.service.db.write_as_system().await?).await
    }

    /// Starts a change to the account, which needs a cookie.
    pub(crate) async fn begin(&self) -> Result<Conn> {
        self.check_session(self.write().await?).await
    }

    pub(crate) async fn begin_as_system(&self) -> Result<Conn> {
        self.check_session(self.write_as_system().await?).await
    }

    async fn lock(&self, mut tx: Conn) -> Result<Conn> {
        let locked = sql!("UPDATE users SET theme = theme WHERE id = $1", self.id).execute(&mut tx).await?;
        if locked > 0 { Ok(tx) } else { Err(Error::signed_out()) }
    }

    /// Checks the sign-in again under the account's lock, in case that just ended.
    async fn check_session(&self, mut tx: Conn) -> Result<Conn> {
        let session = sql!("SELECT 1 FROM sessions WHERE token_hash = $1", self.session_hash()?);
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

    pub(crate) async fn read_one_moment(&self) -> Result<Conn> {
        self.service.db.read_one_moment(self.scope()).await
    }

    fn scope(&self) -> Scope<'_> {
        let reads = std::slice::from_ref(&self.organization.id);
        let manages = (self.role == Role::Admin).then_some(self.organization.id);
        self.user_id.map_or(Scope::System, |user| Scope::Person { user, reads, manages })
    }

    pub fn require_write(&self) -> Result<()> {
        require_write(self.can_write)
    }

    pub(crate) fn require_suggesting(&self) -> Result<()> {
        require_write(self.can_suggest)
    }
}

fn require_write(can_write: bool) -> Result<()> {
    if can_write { Ok(()) } else { Err(Error::forbidden("This token is read-only. Use a write token.")) }
}

fn admins_only() -> Error {
    Error::forbidden(phrase!(errors.admins_only))
}

impl Admin {
    /// Starts a change. Changes to one organization run one at a time, which settles their races.
    pub(crate) async fn begin(&self) -> Result<Conn> {
        self.require_write()?;
        self.lock(self.service.db.write(self.scope()).await?).await
    }

    /// Like `begin`, for a great many rows.
    pub(crate) async fn begin_bulk(&self) -> Result<Conn> {
        self.require_write()?;
        self.lock(self.service.db.write_bulk(self.scope()).await?).await
    }

    pub(crate) async fn lock(&self, mut tx: Conn) -> Result<Conn> {
        lock_organization(&mut tx, self.org_id()).await?;
        // They may have lost the role while waiting, and must not make themselves a way back.
        match self.user_id {
            Some(user) if present_role(&mut tx, self.org_id(), user).await? != Some(Role::Admin) => Err(admins_only()),
            _ => Ok(tx),
        }
    }

    pub(crate) async fn snapshot(&self) -> Result<Conn> {
        self.service.db.snapshot(self.scope()).await
    }

    /// For whoever is creating `organization` in the running transaction, or runs the command line.
    pub(crate) fn trusted(service: &Service, user_id: Option<UserId>, organization: Organization) -> Self {
        Self(Member {
            service: service.clone(),
            user_id,
            organization,
            role: Role::Admin,
            can_write: true,
            can_suggest: true,
            is_for_one_request: false,
            turn: Default::default(),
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
    Error::not_found(phrase!(errors.no_such_organization))
}
