//! The first run: a one-time link makes the instance's owner and its first organization.

mod starter;

use domain::{Email, Error, FieldErrors, NewPassword, Result, Role, phrase, text};
pub use starter::DemoAccount;
use store::{Conn, dialect, sql};

use crate::{
    Admin, Operator, Secret, Service,
    base::{now, secret},
    people::{
        accounts::{NewUser, SignIn, hash_password, sessions},
        members, organizations,
    },
};

pub struct Setup<'a> {
    pub token: &'a str,
    pub email: &'a str,
    pub password: &'a str,
    pub organization_name: &'a str,
    pub starter_library: bool,
}

impl Operator {
    /// A token for the setup page, unless the instance has an owner. Earlier ones stay good, as another node may have printed them.
    pub async fn setup_token(&self) -> Result<Option<Secret>> {
        if sql!("SELECT 1 FROM users WHERE is_owner = 1 LIMIT 1").exists(&mut self.0.db.read_as_system().await?).await?
        {
            return Ok(None);
        }
        let token = Secret::token("")?;
        let mut tx = self.0.db.write_as_system().await?;
        sql!("INSERT INTO setup_links (token_hash, created_at) VALUES ($1, $2)", token.hash(), now())
            .execute(&mut tx)
            .await?;
        tx.commit().await?;
        Ok(Some(token))
    }
}

impl Service {
    pub async fn has_accounts(&self) -> Result<bool> {
        sql!("SELECT 1 FROM users LIMIT 1").exists(&mut self.db.read_as_system().await?).await
    }

    pub async fn check_setup_token(&self, token: &str) -> Result<()> {
        check_token(&mut self.db.read_as_system().await?, token).await
    }

    pub async fn complete_setup(&self, setup: Setup<'_>) -> Result<SignIn> {
        self.check_setup_token(setup.token).await?;
        let mut problems = FieldErrors::default();
        let name = problems.check(text::title("organization_name", setup.organization_name))?;
        let email = problems.check(Email::parse(setup.email))?;
        let password = Some(setup.password).filter(|_| !self.policy.is_provider_only());
        let password = problems.check_given(password, NewPassword::parse)?;
        let Some((name, email)) = name.zip(email).filter(|_| problems.is_empty()) else {
            return Err(problems.into_error());
        };
        let password_hash = match password {
            Some(password) => Some(hash_password(password).await?),
            None => None,
        };

        let mut tx = self.db.write_as_system().await?;
        dialect::lock(&mut tx, "setup").await?;
        check_token(&mut tx, setup.token).await?;
        sql!("DELETE FROM setup_links").execute(&mut tx).await?;
        // They may have tried the provider's button before this page.
        let promote =
            "UPDATE users SET is_owner = 1 WHERE email = $1 AND confirmed_at IS NOT NULL AND $2 = 1 RETURNING id";
        let owner = match sql!(promote, email, self.policy.is_provider_only()).optional(&mut tx).await? {
            Some(owner) => owner,
            None => {
                NewUser { email: &email, password_hash, is_owner: true, is_confirmed: true, accepts_privacy: false }
                    .insert(&mut tx)
                    .await?
            }
        };
        let organization = organizations::create(&mut tx, name, None).await?;
        members::add(&mut tx, organization.id, owner, Role::Admin, Some(owner)).await?;
        let sign_in = sessions::start(&mut tx, owner, email).await?;
        match setup.starter_library {
            true => Admin::trusted(self, Some(owner), organization).commit_with_starter_library(tx).await?,
            false => tx.commit().await?,
        }
        Ok(sign_in)
    }
}

async fn check_token(conn: &mut Conn, token: &str) -> Result<()> {
    let open =
        "SELECT 1 FROM setup_links WHERE token_hash = $1 AND NOT EXISTS (SELECT 1 FROM users WHERE is_owner = 1)";
    if sql!(open, secret::hash(token)).exists(conn).await? {
        return Ok(());
    }
    Err(Error::forbidden(phrase!(errors.dead_setup_link)))
}
