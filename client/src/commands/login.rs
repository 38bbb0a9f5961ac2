//! `shelf login` and `shelf logout`.

use anyhow::{Result, ensure};
use serde_json::json;

use crate::{
    address::Address,
    output,
    server::{
        Http, Server,
        logins::{self, Login},
    },
    tell,
    terminal::{Progress, print_json},
};

pub fn sign_in(url: Address, as_json: bool) -> Result<()> {
    // Better now than after the person has answered.
    logins::change(|_| Ok(()))?;
    if url.is_unprotected() {
        tell!("warning: {url} is plain HTTP, so anyone on the way can read your token");
    }
    let http = Http::new(url.clone())?;
    let codes = http.start_sign_in()?;
    tell!("Open this in a browser, on any device, and check that it shows the code {}:", codes.user_code);
    tell!("  {}", codes.verification_uri_complete);
    let tokens = {
        let _progress = Progress::new("Waiting for you to press Allow");
        http.finish_sign_in(&codes)?
    };
    let mut login = Login { url: url.clone(), org: String::new(), tokens };
    let organization = Server::with_login(http, login.clone()).organization()?;
    login.org.clone_from(&organization.slug);
    let replaced = logins::change(|logins| {
        let replaced: Vec<Login> = logins.extract_if(.., |other| other.is_for_same_library(&login)).collect();
        logins.push(login);
        Ok(replaced)
    })?;
    // One that stays ends by itself, and nothing here can use it.
    replaced.iter().for_each(|old| drop(revoke(old)));
    if as_json {
        return Ok(print_json(&json!({ "url": url, "org": organization.slug }))?);
    }
    output!("Signed in to {} at {url}", organization.name)?;
    Ok(output!("In a repository, run `shelf pull`, or `shelf init` if it has no promptshelf.toml yet")?)
}

pub fn sign_out(url: Option<&Address>, as_json: bool) -> Result<()> {
    let ended: Vec<Login> =
        logins::change(|logins| Ok(logins.extract_if(.., |login| url.is_none_or(|url| login.url == *url)).collect()))?;
    let mut failures: Vec<String> = Vec::new();
    for login in &ended {
        match revoke(login) {
            Ok(()) if as_json => {}
            Ok(()) => output!("Signed out of {} at {}", login.org, login.url)?,
            Err(error) => failures.push(format!(
                "{}/settings/connect ({})",
                login.url,
                error.to_string().split(". ").next().unwrap_or_default()
            )),
        }
    }
    ensure!(
        failures.is_empty(),
        "this computer has forgotten the sign-in, but the server was not told. Revoke it at {}",
        failures.join(", and at ")
    );
    match ended.len() {
        count if as_json => Ok(print_json(&json!({ "signed_out": count }))?),
        0 => Ok(output!("You were not signed in")?),
        _ => Ok(()),
    }
}

fn revoke(login: &Login) -> Result<()> {
    Http::new(login.url.clone())?.revoke(&login.tokens)
}
