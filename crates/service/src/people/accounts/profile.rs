//! What people do to their own accounts.

use domain::{Error, Locale, NewPassword, OrgId, Result, Theme, phrase};
use store::{dialect, sql};

use super::{hash_password, links};
use crate::{User, people::members};

impl User {
    pub async fn has_password(&self) -> Result<bool> {
        sql!("SELECT 1 FROM users WHERE id = $1 AND password_hash IS NOT NULL", self.id())
            .exists(&mut self.read().await?)
            .await
    }

    pub async fn set_preferences(&self, theme: Option<Theme>, language: Option<Locale>) -> Result<()> {
        let mut tx = self.begin().await?;
        let update = "UPDATE users SET theme = coalesce($2, theme), language = coalesce($3, language) WHERE id = $1";
        sql!(update, self.id(), theme, language).execute(&mut tx).await?;
        tx.commit().await
    }

    /// Ends every other sign-in, and unused sign-in links. It asks for no old password, since this is also how a forgotten one is replaced.
    pub async fn set_password(&self, password: &str, again: &str) -> Result<()> {
        self.service.allow_own_sign_in()?;
        let checked = NewPassword::parse(password)?;
        if password != again {
            return Err(Error::invalid("password_again", phrase!(errors.passwords_differ)));
        }
        let hash = hash_password(checked).await?;
        let mut tx = self.begin_as_system().await?;
        links::end_unused(&mut tx, self.email()).await?;
        sql!("UPDATE users SET password_hash = $2 WHERE id = $1", self.id(), hash).execute(&mut tx).await?;
        sql!("DELETE FROM sessions WHERE user_id = $1 AND token_hash <> $2", self.id(), self.session_hash()?)
            .execute(&mut tx)
            .await?;
        tx.commit().await
    }

    pub async fn sign_out_everywhere(&self) -> Result<()> {
        let mut tx = self.begin_as_system().await?;
        links::end_unused(&mut tx, self.email()).await?;
        sql!("DELETE FROM sessions WHERE user_id = $1", self.id()).execute(&mut tx).await?;
        tx.commit().await
    }

    /// Prompts that they wrote and their member invites stay. It is refused to a last admin and to the last owner.
    pub async fn delete_account(&self) -> Result<()> {
        let mut tx = self.begin_as_system().await?;
        dialect::lock(&mut tx, "owners").await?;
        if sql!("SELECT id FROM users WHERE is_owner = 1 LIMIT 2").all::<domain::UserId>(&mut tx).await? == [self.id()]
        {
            return Err(Error::conflict("account", phrase!(errors.only_owner)));
        }
        // In one order, so that two deletions cannot wait for each other's locks.
        let joined =
            sql!("SELECT organization_id FROM memberships WHERE user_id = $1 ORDER BY organization_id", self.id());
        for org in joined.all::<OrgId>(&mut tx).await? {
            members::leave(&mut tx, org, self.id()).await?;
        }
        sql!("DELETE FROM sign_in_links WHERE email = $1", self.email()).execute(&mut tx).await?;
        sql!("DELETE FROM users WHERE id = $1", self.id()).execute(&mut tx).await?;
        tx.commit().await
    }
}
