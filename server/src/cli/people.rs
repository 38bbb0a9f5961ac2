//! The commands that make accounts, organizations and tokens.

use anyhow::{Context, Result};
use domain::{Email, NewPassword};
use service::Operator;
use shelf::output;

use super::args::{BetaCodeCommand, MemberCommand, OrgCommand, TokenCommand, UserCommand};
use crate::settings::Settings;

pub async fn demo(operator: &Operator, settings: &Settings) -> Result<()> {
    for account in operator.load_demo().await? {
        let password = account.password.as_ref().map_or("(password unchanged)", |password| password.expose());
        output!("{:<7} {:<23} {password}", account.role.to_string(), account.email.as_str())?;
    }
    shelf::tell!(
        "The organization 10xDevs is ready. Run `promptshelf serve` and sign in at {}/prompts",
        settings.origin()
    );
    Ok(())
}

pub async fn user(operator: &Operator, command: UserCommand) -> Result<()> {
    let UserCommand::Add { email, password_stdin, owner } = command;
    if owner && !password_stdin && operator.make_owner(&email).await? {
        shelf::tell!("{email} had an account already, and is now an owner");
        return Ok(());
    }
    let password = password_stdin.then(read_password).transpose()?;
    let generated = operator.add_user(&email, password, owner).await?;
    shelf::tell!("Made the account {email}. Give it a library with: promptshelf member add ORG {email}");
    if let Some(password) = generated {
        shelf::tell!("Its password, shown only now:");
        output!("{}", password.expose())?;
    }
    Ok(())
}

fn read_password() -> Result<NewPassword> {
    let line = std::io::stdin().lines().next().transpose().context("cannot read the password from standard input")?;
    Ok(NewPassword::parse(&line.unwrap_or_default())?)
}

pub async fn org(operator: &Operator, command: OrgCommand) -> Result<()> {
    let OrgCommand::Add { slug, name } = command;
    let organization = operator.add_organization(&slug, name.as_deref()).await?;
    shelf::tell!(
        "Made {}. Give it an admin with: promptshelf member add {} EMAIL --role admin",
        organization.name,
        organization.slug
    );
    Ok(output!("{}", organization.id)?)
}

pub async fn member(operator: &Operator, command: MemberCommand) -> Result<()> {
    let MemberCommand::Add { org, email, role, force } = command;
    let role = operator.add_member(&org, &email, role, force).await?;
    Ok(output!("{email} is in {org} as {role}")?)
}

pub async fn token(operator: &Operator, command: TokenCommand) -> Result<()> {
    let TokenCommand::Add { email, org, write } = command;
    Ok(output!("{}", operator.add_token(&email, &org, write).await?.expose())?)
}

pub async fn untie(operator: &Operator, email: &Email) -> Result<()> {
    anyhow::ensure!(operator.untie(email).await?, "{email} is not tied to an identity provider");
    Ok(())
}

pub async fn untie_all(operator: &Operator) -> Result<()> {
    Ok(output!(
        "Accounts untied: {}. The next sign-in of each goes by its verified address.",
        operator.untie_all().await?
    )?)
}

pub async fn sign_in_link(operator: &Operator, email: &Email, settings: &Settings) -> Result<()> {
    let token = operator.sign_in_link(email).await?;
    Ok(output!("{}{}", settings.origin(), app::paths::sign_in_link(token.expose()))?)
}

pub async fn beta_code(operator: &Operator, command: BetaCodeCommand) -> Result<()> {
    let BetaCodeCommand::Add { description, max_uses } = command;
    Ok(output!("{}", operator.add_beta_code(&description.unwrap_or_default(), max_uses).await?.code)?)
}
