use Rule::*;

use crate::harness::Reply;

#[derive(Clone, Copy, PartialEq)]
pub enum Rule {
    Anyone,
    /// Needs a secret that no visitor has, and refuses with this status.
    Secret(u16),
    SignedIn,
    /// By cookie or by a write token.
    SignedInWrites,
    Member,
    AdminReads,
    AdminWrites,
    Owner,
}

/// Who may use each endpoint, and its arguments: the path's variables, then `name=value` parameters, then a JSON body.
#[rustfmt::skip]
pub const ENDPOINTS: &[(Rule, &str, &str)] = &[
    (Anyone, "GET /", ""),
    (Anyone, "GET /auth/login", ""),
    (Secret(403), "GET /setup", "token=guess"),
    (SignedIn, "GET /prompts/request-access", ""),
    (Member, "GET /prompts", "prompt=PROMPT"),
    (Member, "GET /prompts/download", "prompt=PROMPT"),
    (AdminReads, "GET /prompts/admin", "edit=PROMPT"),
    (AdminReads, "GET /prompts/admin/collections", ""),
    (AdminReads, "GET /prompts/admin/members", ""),
    (AdminReads, "GET /prompts/admin/invites", ""),
    (AdminReads, "GET /prompts/admin/invites/stats", "invite=INVITE"),
    (Anyone, "GET /auth/signup", ""),
    (Anyone, "GET /auth/callback", "token=guess"),
    (Anyone, "GET /invites/{token}", "TOKEN"),
    (SignedIn, "GET /settings", ""),
    (Owner, "GET /admin/organizations", ""),
    (Owner, "GET /admin/invite-codes", ""),
    (Owner, "GET /admin/flags", ""),

    (Anyone, "POST /fn/language", "language=pl"),
    (Anyone, "POST /fn/auth/sign-in", "email=outsider@example.com password=correct+horse"),
    (Secret(403), "POST /fn/auth/setup", "token=guess email=a@example.com password=long+enough organization_name=A"),
    (Anyone, "POST /fn/auth/setup-page", ""),
    (Anyone, "POST /fn/auth/login", ""),
    (Anyone, "POST /fn/auth/send-link", "alternative=true"),
    (Anyone, "POST /fn/auth/sign-up-page", ""),
    (Secret(400), "POST /fn/auth/sign-up", "email=a@example.com password=long+enough invite=DEAD"),
    (Anyone, "POST /fn/auth/callback", "token=guess"),
    (Secret(403), "POST /fn/auth/follow-link", "token=guess"),
    (Anyone, "POST /fn/invites/page", "path=TOKEN"),
    (SignedIn, "POST /fn/invites/accept", "invite=LOBBY"),
    (SignedIn, "POST /fn/settings/page", ""),
    (SignedIn, "POST /fn/settings/theme", "theme=dark"),
    (SignedIn, "POST /fn/settings/password", "password=correct+horse password_again=correct+horse"),
    (SignedIn, "POST /fn/settings/leave", "org=lobby"),
    (Member, "POST /fn/library/page", ""),
    (Member, "POST /fn/library/more", ""),
    (Member, "POST /fn/library/prompt", "prompt=PROMPT"),
    (Member, "POST /fn/library/source", "prompt=PROMPT"),
    (AdminReads, "POST /fn/admin/prompts/list", ""),
    (AdminWrites, "POST /fn/admin/prompts/publish", "prompt=PROMPT on=false"),
    (AdminWrites, "POST /fn/admin/prompts/archive", "prompt=PROMPT"),
    (AdminWrites, "POST /fn/admin/prompts/restore", "prompt=PROMPT"),
    (AdminWrites, "POST /fn/admin/prompts/erase", "prompt=PROMPT"),
    (AdminWrites, "POST /fn/admin/prompts/move", "prompt=PROMPT direction=up"),
    (AdminReads, "POST /fn/admin/editor/load", "edit=PROMPT"),
    (AdminReads, "POST /fn/admin/editor/preview", "source=x"),
    (AdminWrites, "POST /fn/admin/editor/save", "prompt=PROMPT title_en=A markdown_body_en=x"),
    (AdminReads, "POST /fn/admin/collections/list", ""),
    (AdminWrites, "POST /fn/admin/collections/create", "title=A"),
    (AdminWrites, "POST /fn/admin/collections/update", "collection=COLLECTION title=A"),
    (AdminWrites, "POST /fn/admin/collections/move", "collection=COLLECTION direction=up"),
    (AdminWrites, "POST /fn/admin/collections/delete", "collection=EMPTY"),
    (AdminWrites, "POST /fn/admin/collections/move-prompts", "collection=COLLECTION to=EMPTY"),
    (AdminReads, "POST /fn/admin/members/list", ""),
    (AdminWrites, "POST /fn/admin/members/role", "user=USER role=admin"),
    (AdminWrites, "POST /fn/admin/members/remove", "user=USER"),
    (AdminWrites, "POST /fn/admin/invites/list", ""),
    (AdminWrites, "POST /fn/admin/invites/stats", "invite=INVITE"),
    (AdminWrites, "POST /fn/admin/invites/create", ""),
    (AdminWrites, "POST /fn/admin/invites/revoke", "invite=INVITE"),
    (AdminWrites, "POST /fn/admin/invites/remove", "invite=INVITE user=USER"),
    (Owner, "POST /fn/owner/codes/list", ""),
    (Owner, "POST /fn/owner/codes/create", ""),
    (Owner, "POST /fn/owner/codes/switch", "code=CODE"),
    (Owner, "POST /fn/owner/codes/delete", "code=CODE"),
    (Owner, "POST /fn/owner/flags/list", ""),
    (Owner, "POST /fn/owner/flags/save", "flag=org_invites mode=on"),
    (Owner, "POST /fn/owner/organizations/list", ""),
    (Owner, "POST /fn/owner/organizations/save", "rename=other name=Other"),

    (Anyone, "POST /api/auth/login", r#"{"email": "outsider@example.com", "password": "correct horse"}"#),
    (Secret(400), "POST /api/auth/signup", r#"{"email": "a@example.com", "password": "long enough", "inviteToken": "DEAD"}"#),
    (Secret(403), "POST /api/auth/magic-link", r#"{"email": "a@example.com"}"#),
    (Anyone, "POST /api/auth/validate-invite-code", r#"{"code": ""}"#),
    (Anyone, "POST /api/invites/validate", r#"{"token": "TOKEN"}"#),
    (SignedInWrites, "POST /api/invites/redeem", r#"{"token": "LOBBY"}"#),
    (Owner, "GET /api/admin/invite-codes", ""),
    (Owner, "POST /api/admin/invite-codes", ""),
    (Owner, "PATCH /api/admin/invite-codes/{id}", "CODE"),
    (Owner, "DELETE /api/admin/invite-codes/{id}", "CODE"),
    (AdminWrites, "GET /api/prompts/admin/invites", ""),
    (AdminWrites, "POST /api/prompts/admin/invites", ""),
    (AdminWrites, "DELETE /api/prompts/admin/invites/{id}", "INVITE"),
    (AdminWrites, "GET /api/prompts/admin/invites/{id}/stats", "INVITE"),
    (AdminWrites, "DELETE /api/prompts/admin/invites/{id}/users/{user}", "INVITE USER"),
    (SignedIn, "GET /api/flags", ""),
    (SignedIn, "GET /api/prompt-library/organizations", ""),
    (Member, "GET /api/prompts", ""),
    (Member, "GET /api/prompts/{id}", "PROMPT"),
    (Member, "GET /api/prompts/collections", ""),
    (Member, "GET /api/prompts/collections/by-slug", "slug=COLLECTION"),
    (Member, "GET /api/prompts/collections/{id}/segments", "COLLECTION"),
    (Member, "GET /api/prompts/segments/by-slug", "collection_id=COLLECTION slug=SEGMENT"),
    (AdminReads, "GET /api/prompts/admin/prompts", ""),
    (AdminWrites, "POST /api/prompts/admin/prompts", r#"{"title": "A", "markdown_body": "x", "collection_id": "COLLECTION"}"#),
    (AdminReads, "GET /api/prompts/admin/prompts/{id}", "PROMPT"),
    (AdminWrites, "PUT /api/prompts/admin/prompts/{id}", r#"PROMPT {"title": "A"}"#),
    (AdminWrites, "DELETE /api/prompts/admin/prompts/{id}", "PROMPT permanent=true"),
    (AdminWrites, "PATCH /api/prompts/admin/prompts/{id}/publish", "PROMPT"),
    (AdminWrites, "POST /api/prompts/admin/prompts/{id}/restore", "PROMPT"),
    (AdminReads, "GET /api/prompts/admin/prompts/{id}/versions", "PROMPT"),
    (AdminWrites, "POST /api/prompts/admin/prompts/{id}/versions/{n}/activate", "PROMPT 1"),
    (AdminReads, "GET /api/prompts/admin/prompt-collections", ""),
    (AdminWrites, "POST /api/prompts/admin/prompt-collections", r#"{"title": "A"}"#),
    (AdminWrites, "PUT /api/prompts/admin/prompt-collections/{id}", r#"COLLECTION {"title": "A"}"#),
    (AdminWrites, "DELETE /api/prompts/admin/prompt-collections/{id}", "EMPTY"),
    (AdminReads, "GET /api/prompts/admin/prompt-collections/{id}/segments", "COLLECTION"),
    (AdminWrites, "POST /api/prompts/admin/prompt-collections/{id}/segments", r#"COLLECTION {"title": "A"}"#),
    (AdminWrites, "PUT /api/prompts/admin/prompt-collections/{id}/segments/{segment}", r#"COLLECTION SEGMENT {"title": "A"}"#),
    (AdminWrites, "DELETE /api/prompts/admin/prompt-collections/{id}/segments/{segment}", "COLLECTION SEGMENT"),

    // Last, since they end the visitors' sign-ins.
    (SignedIn, "POST /fn/settings/end", ""),
    (Anyone, "POST /api/auth/logout", ""),
    (Anyone, "POST /fn/auth/sign-out", ""),
];

/// A page refuses by sending the visitor on, and the library by showing the nearest view that is theirs.
pub fn sends_elsewhere(endpoint: &str, status: u16, reply: &Reply) -> bool {
    let location = reply.header("location");
    match (endpoint, status) {
        ("GET /prompts" | "POST /fn/library/page" | "POST /fn/library/more" | "POST /fn/library/prompt", 404)
            if matches!(reply.status, 200 | 403) =>
        {
            true
        }
        (_, 401) => location.starts_with("/auth/login?next="),
        _ => location == "/prompts/request-access" || location.ends_with("notice=admins-only"),
    }
}
