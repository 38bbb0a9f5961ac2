//! API tokens. Each belongs to one membership, and goes when that does.

use domain::{Email, Error, Reference, Result, TokenId};

use super::require_user;
use crate::{Operator, Secret, db::sql, members, new_id, now};

/// Lets people and secret scanners recognise a token.
const PREFIX: &str = "psk_";

impl Operator {
    pub async fn add_token(&self, email: &Email, org: &Reference, can_write: bool) -> Result<Secret> {
        let admin = self.admin(org).await?;
        let mut tx = admin.begin().await?;
        let user = require_user(&mut tx, email).await?;
        if members::role_of(&mut tx, admin.org_id(), user).await?.is_none() {
            let advice = format!("{email} is not a member. Add them with: promptshelf member add {org} {email}");
            return Err(Error::not_found(advice));
        }
        let token = Secret::token(PREFIX)?;
        let insert = "INSERT INTO api_tokens (id, token_hash, organization_id, user_id, can_write, created_at)
                      VALUES ($1, $2, $3, $4, $5, $6)";
        sql!(insert, new_id::<TokenId>(), token.hash(), admin.org_id(), user, can_write, now())
            .execute(&mut tx)
            .await?;
        tx.commit().await?;
        Ok(token)
    }
}
