use app::{paths, visit::Visit};
use axum::{Json, http::StatusCode};
use domain::{Email, Error, InviteId, InviteState, OrgId, Reference, Role, Timestamp, UserId};
use serde::{Deserialize, Serialize};
use service::people::{
    invites::{Invite, NewInvite, Redemption},
    organizations::Organization,
};

use super::{
    envelope::{ApiResult, Created, Data, InviteRefusal, created, ok},
    extract::{AsAdmin, AsMember, Body, Caller, Id, Query, SecondPathVariable},
    paging::{PageInfo, Paging},
};

#[derive(Deserialize, utoipa::ToSchema)]
#[serde(rename_all = "camelCase", deny_unknown_fields)]
pub struct InviteRequest {
    expires_in_days: Option<i64>,
    max_uses: Option<i64>,
    role: Option<Role>,
    /// An id or a slug, in place of `org`.
    organization_id: Option<String>,
    /// With this or `emails`, only a proven address among them can use it.
    allowed_domains: Option<Vec<String>>,
    /// Each gets the invite by mail.
    emails: Option<Vec<String>>,
}

#[derive(Serialize, utoipa::ToSchema)]
#[serde(rename_all = "camelCase")]
#[schema(as = Invite)]
pub struct InviteJson {
    id: InviteId,
    organization_id: OrgId,
    token: String,
    invite_url: String,
    role: Role,
    state: InviteState,
    allowed_domains: Vec<String>,
    emails: Vec<String>,
    max_uses: Option<i64>,
    uses: i64,
    /// The same as `uses`.
    current_uses: i64,
    /// Whether `state` is `active`.
    is_active: bool,
    expires_at: Timestamp,
    created_by: Option<UserId>,
    created_by_email: Option<Email>,
    created_at: Timestamp,
}

#[derive(Serialize, utoipa::ToSchema)]
#[serde(rename_all = "camelCase")]
pub struct InviteStats {
    total_redemptions: i64,
    new_users: i64,
    existing_users: i64,
    remaining_uses: Option<i64>,
    users: Vec<InvitedUser>,
    /// Of `users`.
    page: PageInfo,
}

#[derive(Serialize, utoipa::ToSchema)]
#[serde(rename_all = "camelCase")]
struct InvitedUser {
    id: UserId,
    email: Email,
    was_new_user: bool,
    /// Null once they are out of the organization.
    role: Option<Role>,
    joined_at: Timestamp,
}

#[derive(Deserialize, utoipa::ToSchema)]
pub struct InviteToken {
    token: String,
}

#[derive(Default, Serialize, utoipa::ToSchema)]
#[serde(rename_all = "camelCase")]
pub struct InviteValidity {
    valid: bool,
    #[serde(skip_serializing_if = "Option::is_none")]
    organization: Option<Organization>,
    #[serde(skip_serializing_if = "Option::is_none")]
    role: Option<Role>,
    #[serde(skip_serializing_if = "Option::is_none")]
    error: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    error_code: Option<&'static str>,
}

#[derive(Serialize, utoipa::ToSchema)]
#[serde(rename_all = "camelCase")]
pub struct Redeemed {
    success: bool,
    already_member: bool,
    organization: Organization,
}

pub async fn list(Caller(visit): Caller, AsAdmin(admin): AsAdmin, Paging(paging): Paging) -> ApiResult {
    Ok(paging.respond(admin.invites(&paging.request).await?.map(|invite| json(&visit, invite))))
}

pub async fn create(
    Caller(visit): Caller,
    AsMember(usual): AsMember,
    Query(query): Query,
    Body(request): Body<InviteRequest>,
) -> Created<InviteJson> {
    let member = match request.organization_id.as_deref().and_then(Reference::optional) {
        Some(org) => visit.user()?.member(Some(&org))?,
        None => usual.clone(),
    };
    if query.has("org") && member.organization().id != usual.organization().id {
        return Err(Error::invalid("organizationId", "It names another organization than `org` does.").into());
    }
    let new = NewInvite {
        days: request.expires_in_days,
        max_uses: request.max_uses,
        role: request.role,
        allowed_domains: request.allowed_domains.unwrap_or_default().join(","),
        emails: request.emails.unwrap_or_default().join(","),
    };
    created(json(&visit, member.into_admin()?.create_invite(new).await?))
}

pub async fn revoke(AsAdmin(admin): AsAdmin, Id(invite): Id) -> ApiResult<StatusCode> {
    admin.revoke_invite(&invite.to_string()).await?;
    Ok(StatusCode::NO_CONTENT)
}

pub async fn stats(
    AsAdmin(admin): AsAdmin,
    Id(invite): Id,
    Query(query): Query,
    Paging(paging): Paging,
) -> Data<InviteStats> {
    let (invite, page) = admin.invite_stats(&invite.to_string(), query.get("search"), &paging.request).await?;
    let page = page.map(|Redemption { user_id, email, is_new_user, role, joined_at }| InvitedUser {
        id: user_id,
        email,
        was_new_user: is_new_user,
        role,
        joined_at,
    });
    Ok(ok(InviteStats {
        total_redemptions: invite.uses,
        new_users: invite.new_users,
        existing_users: invite.uses - invite.new_users,
        remaining_uses: invite.max_uses.map(|most| most - invite.uses),
        users: page.items,
        page: PageInfo { next_cursor: page.next_cursor, total: page.total, corrected: None },
    }))
}

pub async fn remove(
    AsAdmin(admin): AsAdmin,
    Id(invite): Id,
    SecondPathVariable(user): SecondPathVariable,
) -> ApiResult<StatusCode> {
    admin.remove_invited(&invite.to_string(), &user).await?;
    Ok(StatusCode::NO_CONTENT)
}

pub async fn validate(Caller(visit): Caller, Body(given): Body<InviteToken>) -> ApiResult<Json<InviteValidity>> {
    Ok(Json(match visit.service.check_invite(&given.token, visit.from).await {
        Ok(found) => InviteValidity {
            valid: true,
            organization: Some(found.organization),
            role: Some(found.role),
            ..InviteValidity::default()
        },
        Err(Error::DeadInvite(reason)) => {
            let refusal = InviteRefusal::from(reason);
            InviteValidity {
                error: Some(refusal.error),
                error_code: Some(refusal.error_code),
                ..InviteValidity::default()
            }
        }
        Err(other) => return Err(other.into()),
    }))
}

pub async fn redeem(Caller(visit): Caller, Body(given): Body<InviteToken>) -> ApiResult<Json<Redeemed>> {
    let joined = visit.user()?.redeem_invite(&given.token, visit.from).await?;
    Ok(Json(Redeemed { success: true, already_member: joined.was_member, organization: joined.organization }))
}

fn json(visit: &Visit, invite: Invite) -> InviteJson {
    InviteJson {
        id: invite.id,
        invite_url: format!("{}{}", visit.public_url, paths::invitation(&invite.token)),
        role: invite.role,
        state: invite.state(),
        max_uses: invite.max_uses,
        uses: invite.uses,
        current_uses: invite.uses,
        is_active: invite.state() == InviteState::Active,
        organization_id: invite.organization_id,
        expires_at: invite.expires_at,
        created_by: invite.created_by,
        created_at: invite.created_at,
        created_by_email: invite.creator,
        allowed_domains: invite.allowed_domains,
        emails: invite.emails,
        token: invite.token,
    }
}
