use std::net::IpAddr;

use domain::{DeadInvite, Email, Error, InviteId, InviteState, Result, Role, UserId, flags::Flag};
use store::{Conn, sql};

use super::{COLUMNS, Invite};
use crate::{
    Service, User, access,
    base::{now, rate_limits::FAILED_CHECKS, secret},
    people::{
        members,
        organizations::{self, Organization},
    },
};

/// What the holder of a live invite may know of it.
#[derive(Clone, Debug)]
pub struct Invitation {
    pub organization: Organization,
    pub role: Role,
}

#[derive(Clone, Debug)]
pub struct Joined {
    pub organization: Organization,
    pub was_member: bool,
}

impl Service {
    /// Uses nothing up. A live invite passes whatever the network's failures: its token is beyond guessing anyway.
    pub async fn check_invite(&self, token: &str, from: IpAddr) -> Result<Invitation> {
        self.public_flags().await?.require(Flag::OrgInvites)?;
        self.counting_failure(self.invitation(token, None).await, from).await
    }

    /// The invite's id if it would let someone in.
    pub(crate) async fn live_invite(&self, token: Option<&str>) -> Result<Option<InviteId>> {
        let Some(token) = token else { return Ok(None) };
        let is_on = self.public_flags().await?.is_on(Flag::OrgInvites);
        let invite = find(&mut self.db.read_as_system().await?, token).await?;
        Ok(invite.filter(|invite| is_on && invite.state() == InviteState::Active).map(|invite| invite.id))
    }

    async fn invitation(&self, token: &str, email: Option<&Email>) -> Result<Invitation> {
        let mut conn = self.db.read_as_system().await?;
        let invite = require_live(&mut conn, token, email).await?;
        Ok(Invitation {
            organization: organizations::find(&mut conn, &invite.organization_id.into()).await?,
            role: invite.role,
        })
    }

    /// Only unknown tokens count: a crowd that arrives late at a real invite is told why, and is not guessing.
    async fn counting_failure<T>(&self, outcome: Result<T>, from: IpAddr) -> Result<T> {
        if matches!(outcome, Err(Error::DeadInvite(DeadInvite::NotFound))) {
            FAILED_CHECKS.of_network(from).hit_in_own_transaction(self).await?;
        }
        outcome
    }
}

impl User {
    /// Like [`Service::check_invite`], for this person. A member is shown their own role, even on a dead invite.
    pub async fn check_invite(&self, token: &str, from: IpAddr) -> Result<Invitation> {
        self.flags().require(Flag::OrgInvites)?;
        let invite = find(&mut self.service.db.read_as_system().await?, token).await?;
        match invite.and_then(|invite| self.member(Some(&invite.organization_id.into())).ok()) {
            Some(member) => Ok(Invitation { organization: member.organization().clone(), role: member.role() }),
            None => self.service.counting_failure(self.service.invitation(token, Some(self.email())).await, from).await,
        }
    }

    pub async fn redeem_invite(&self, token: &str, from: IpAddr) -> Result<Joined> {
        self.flags().require(Flag::OrgInvites)?;
        self.require_write()?;
        let outcome = async {
            let mut tx = self.write_as_system().await?;
            let joined = redeem(&mut tx, token, (self.id(), self.email()), false).await?;
            tx.commit().await.map(|()| joined)
        };
        self.service.counting_failure(outcome.await, from).await
    }
}

/// A dead invite leaves the transaction usable. Someone who is a member already uses no place and keeps their role.
pub(crate) async fn redeem(
    tx: &mut Conn,
    token: &str,
    (user, email): (UserId, &Email),
    is_new_user: bool,
) -> Result<Joined> {
    let org = find(tx, token).await?.ok_or(Error::DeadInvite(DeadInvite::NotFound))?.organization_id;
    // Everything that decides is read after the lock.
    access::lock_organization(tx, org).await?;
    let organization = organizations::find(tx, &org.into()).await?;
    if access::role_of(tx, org, user).await?.is_some() {
        return Ok(Joined { organization, was_member: true });
    }
    let invite = require_live(tx, token, Some(email)).await?;
    if invite.is_limited()
        && sql!("SELECT 1 FROM users WHERE id = $1 AND confirmed_at IS NULL", user).exists(tx).await?
    {
        return Err(Error::DeadInvite(DeadInvite::Unproven));
    }
    let insert = "INSERT INTO invite_redemptions (invite_id, user_id, is_new_user, created_at) VALUES ($1, $2, $3, $4)
                  ON CONFLICT (invite_id, user_id) DO NOTHING";
    // Leaving and coming back takes no second place.
    if sql!(insert, invite.id, user, is_new_user, now()).execute(tx).await? > 0 {
        sql!("UPDATE invites SET uses = uses + 1, new_users = new_users + $2 WHERE id = $1", invite.id, is_new_user)
            .execute(tx)
            .await?;
    }
    members::add(tx, org, user, invite.role, Some(user)).await?;
    Ok(Joined { organization, was_member: false })
}

/// The invite, if it would let in this address, or anyone.
pub(crate) async fn require_live(conn: &mut Conn, token: &str, email: Option<&Email>) -> Result<Invite> {
    let invite = find(conn, token).await?.ok_or(Error::DeadInvite(DeadInvite::NotFound))?;
    let removed = "SELECT 1 FROM removals WHERE organization_id = $1 AND email_hash = $2 AND revision > $3";
    let removed =
        sql!(removed, invite.organization_id, email.map(|email| secret::hash(email.as_str())), invite.revision);
    let reason = match invite.state() {
        InviteState::Revoked => DeadInvite::Revoked,
        InviteState::Expired => DeadInvite::Expired,
        InviteState::UsedUp => DeadInvite::UsedUp,
        InviteState::Active if removed.exists(conn).await? => DeadInvite::Removed,
        InviteState::Active if email.is_some_and(|email| !invite.is_for(email)) => DeadInvite::OtherAddress,
        InviteState::Active => return Ok(invite),
    };
    Err(Error::DeadInvite(reason))
}

async fn find(conn: &mut Conn, token: &str) -> Result<Option<Invite>> {
    if !secret::is_token(token) {
        return Ok(None);
    }
    sql!("SELECT").then(sql!(COLUMNS)).then(sql!("FROM invites i WHERE i.token = $1", token)).optional(conn).await
}
