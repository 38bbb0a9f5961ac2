//! From a cookie or a token to a [`User`].

use std::sync::Arc;

use domain::{Result, Role, Timestamp, UserId, client::CLIENT_ID, flags::FlagRole};
use store::{FromRow, Row, sql};

use super::{Credential, Membership, RULES_COLUMN, User};
use crate::{
    Service,
    base::{now, secret},
};

const USER_COLUMNS: &str = "SELECT u.id AS user_id, u.email, u.is_owner, u.theme, u.language, m.role, m.visited_at,
    m.visited_before, o.id, o.slug, o.name, o.revision, o.created_at,";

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

    /// By an OAuth access token. Only MCP may take an editor's, which only reads.
    pub async fn user_by_app_token(&self, token: &str) -> Result<Option<User>> {
        let from = ", t.expires_at, g.client_id FROM app_tokens t JOIN app_grants g ON g.id = t.grant_id
                    JOIN users u ON u.id = g.user_id JOIN organizations o ON o.id = g.organization_id
                    JOIN memberships m ON m.user_id = g.user_id AND m.organization_id = g.organization_id
                    WHERE t.token_hash = $1 AND t.kind = 'access'";
        let rows = self.sign_in_rows("app", from, &secret::hash(token)).await?;
        let Some(row) = rows.first() else { return Ok(None) };
        let is_device = row.get::<String>("client_id")? == CLIENT_ID;
        self.user_from(&rows, if is_device { Credential::Device } else { Credential::Token { can_write: false } })
    }

    /// A row for each membership, or none if the sign-in is unknown or has expired.
    async fn sign_in_rows(&self, kind: &str, from: &'static str, token_hash: &str) -> Result<Arc<Vec<Row>>> {
        let read = async {
            let select = sql!(USER_COLUMNS).then(sql!(RULES_COLUMN)).then(sql!(from, token_hash));
            Ok(Arc::new(select.rows(&mut self.db.read_as_system().await?).await?))
        };
        let rows = self.cached_until_any_write(format!("{kind} {token_hash}"), read).await?;
        let expiry: Option<Timestamp> = rows.first().map(|row| row.get("expires_at")).transpose()?.flatten();
        Ok(if expiry.is_some_and(|expiry| expiry.0 <= now().0) { Arc::default() } else { rows })
    }

    fn user_from(&self, rows: &[Row], credential: Credential) -> Result<Option<User>> {
        let Some(first) = rows.first() else { return Ok(None) };
        let has_memberships = first.get::<Option<Role>>("role")?.is_some();
        let memberships: Vec<Membership> =
            rows.iter().filter(|_| has_memberships).map(Membership::from_row).collect::<Result<_>>()?;
        let id: UserId = first.get("user_id")?;
        let is_owner: bool = first.get("is_owner")?;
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
            turn: Default::default(),
        }))
    }
}
