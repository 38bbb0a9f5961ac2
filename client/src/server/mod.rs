//! The server's API, and who we are to it.

mod http;
pub mod logins;
mod oauth;

use std::{cell::RefCell, env, fmt, time::Duration};

use anyhow::{Context, Result, anyhow, bail, ensure};
pub use http::Http;
use logins::Login;
use reqwest::{Method, RequestBuilder, StatusCode};
use serde::{Deserialize, Serialize, de::DeserializeOwned};

use crate::address::Address;

const URL_VARIABLE: &str = "PROMPTSHELF_URL";
const TOKEN_VARIABLE: &str = "PROMPTSHELF_TOKEN";
/// The server answers an import only when it has stored all of it.
const IMPORT_PATIENCE: Duration = Duration::from_secs(30 * 60);
/// Of one list.
const MOST_ROWS: usize = 1_000_000;

pub struct Server {
    http: Http,
    credential: RefCell<Credential>,
    /// The slug or the id of the organization that it must be for.
    org: Option<String>,
}

enum Credential {
    None,
    Variable(String),
    Login(Login),
}

#[derive(Deserialize)]
pub struct Organization {
    pub id: String,
    pub slug: String,
    pub name: String,
}

/// An error in the server's own words.
#[derive(Debug)]
pub struct Refused {
    pub status: StatusCode,
    pub message: String,
    advice: String,
}

#[derive(Deserialize)]
struct Answer<T> {
    data: T,
    page: Option<Paged>,
}

#[derive(Deserialize)]
struct Paged {
    next_cursor: Option<String>,
}

impl Server {
    /// `given` is from the command line, and `in_project` from a project file. The token in the environment goes only
    /// to an address that the person or their environment names.
    pub fn new(given: Option<&Address>, in_project: Option<&Address>, org: Option<&str>) -> Result<Self> {
        let in_environment =
            || variable(URL_VARIABLE).map(|url| url.parse().map_err(|advice| anyhow!("{URL_VARIABLE}: {advice}")));
        let named: Option<Address> = given.cloned().map(Ok).or_else(in_environment).transpose()?;
        let org = org.map(str::to_lowercase);
        if let Some((address, token)) = named.clone().zip(variable(TOKEN_VARIABLE)) {
            return Ok(Self { http: Http::new(address)?, credential: Credential::Variable(token).into(), org });
        }
        let mut logins = logins::all()?;
        let address = named.or(in_project.cloned()).map_or_else(|| only_server(&logins), Ok)?;
        logins.retain(|login| login.url == address);
        logins.sort_by_key(|login| Some(&login.org) == org.as_ref());
        Ok(Self {
            http: Http::new(address)?,
            credential: logins.pop().map_or(Credential::None, Credential::Login).into(),
            org,
        })
    }

    pub fn with_login(http: Http, login: Login) -> Self {
        Self { http, credential: Credential::Login(login).into(), org: None }
    }

    /// A sign-in cannot write, so this takes only the token in the environment.
    pub fn for_import(given: Option<&Address>, org: Option<&str>) -> Result<Self> {
        ensure!(
            variable(TOKEN_VARIABLE).is_some(),
            "an import needs an admin's write token. Make one under Settings, Tokens, and put it into {TOKEN_VARIABLE}"
        );
        ensure!(
            given.is_some() || variable(URL_VARIABLE).is_some(),
            "name the server. Pass --url, or set {URL_VARIABLE}"
        );
        let server = Self::new(given, None, org)?;
        Ok(Self { http: Http::with_patience(server.http.address, IMPORT_PATIENCE)?, ..server })
    }

    pub fn address(&self) -> &Address {
        &self.http.address
    }

    pub fn is_signed_in(&self) -> bool {
        !matches!(*self.credential.borrow(), Credential::None)
    }

    /// What to do about having no sign-in.
    pub fn sign_in_advice(&self) -> String {
        let address = self.address();
        match variable(TOKEN_VARIABLE) {
            Some(_) => format!(
                "{TOKEN_VARIABLE} is never sent to an address that only a file names. If it is for this server, set {URL_VARIABLE}={address}"
            ),
            None => format!("In CI, set {URL_VARIABLE} and {TOKEN_VARIABLE}. Elsewhere, run: shelf login {address}"),
        }
    }

    /// The one that we are signed in to. It fails if that is not the one that was asked for.
    pub fn organization(&self) -> Result<Organization> {
        ensure!(self.is_signed_in(), "you are not signed in to {}. {}", self.address(), self.sign_in_advice());
        let found = self.all::<Organization>(&["prompt-library", "organizations"], &[])?.pop();
        let found = found
            .with_context(|| format!("you are in no organization. Ask an admin of {} for an invite", self.address()))?;
        let Some(wanted) = self.org.as_ref().filter(|wanted| ![&found.slug, &found.id].contains(wanted)) else {
            return Ok(found);
        };
        match *self.credential.borrow() {
            Credential::Variable(_) => {
                bail!("{TOKEN_VARIABLE} is for {}, and not for {wanted}. Put a token for {wanted} there", found.slug)
            }
            _ => bail!(
                "you are signed in to {}, and not to {wanted}. Run this, and choose that organization: shelf login {}",
                found.slug,
                self.address()
            ),
        }
    }

    pub fn get<T: DeserializeOwned>(&self, path: &[&str], query: &[(&str, &str)]) -> Result<T> {
        Ok(self.answer(Method::GET, path, query, Ok)?.data)
    }

    /// Every page of a list.
    pub fn all<T: DeserializeOwned>(&self, path: &[&str], query: &[(&str, &str)]) -> Result<Vec<T>> {
        let (mut rows, mut cursor) = (Vec::<T>::new(), String::new());
        loop {
            let query = [query, &[("limit", "500"), ("cursor", &cursor)]].concat();
            let Answer::<Vec<T>> { data, page } = self.answer(Method::GET, path, &query, Ok)?;
            let next = page.and_then(|page| page.next_cursor).filter(|next| *next != cursor);
            rows.extend(data);
            ensure!(rows.len() <= MOST_ROWS, "the library has over {MOST_ROWS} items. Pull one collection of it");
            let Some(next) = next else { return Ok(rows) };
            cursor = next;
        }
    }

    pub fn post<T: DeserializeOwned>(&self, path: &[&str], body: &impl Serialize) -> Result<T> {
        Ok(self.answer(Method::POST, path, &[], |request| Ok(request.json(body)))?.data)
    }

    /// For a route that answers with nothing.
    pub fn tell(&self, path: &[&str], body: &impl Serialize) -> Result<()> {
        self.send(Method::POST, path, &[], |request| Ok(request.json(body))).map(drop)
    }

    pub fn upload<T: DeserializeOwned>(
        &self,
        path: &[&str],
        query: &[(&str, &str)],
        file: &std::fs::File,
    ) -> Result<T> {
        let with_file = |request: RequestBuilder| {
            let request = request.header(reqwest::header::CONTENT_LENGTH, file.metadata()?.len());
            Ok(request.body(tokio::fs::File::from_std(file.try_clone()?)))
        };
        Ok(self.answer(Method::POST, path, query, with_file)?.data)
    }

    pub fn download(&self, path: &[&str], query: &[(&str, &str)]) -> Result<Vec<u8>> {
        Ok(self.send(Method::GET, path, query, Ok)?.body)
    }

    fn answer<T: DeserializeOwned>(
        &self,
        method: Method,
        path: &[&str],
        query: &[(&str, &str)],
        with_body: impl Fn(RequestBuilder) -> Result<RequestBuilder>,
    ) -> Result<Answer<T>> {
        let reply = self.send(method, path, query, with_body)?;
        serde_json::from_slice(&reply.body).map_err(|_| self.http.not_ours(&reply))
    }

    fn send(
        &self,
        method: Method,
        path: &[&str],
        query: &[(&str, &str)],
        with_body: impl Fn(RequestBuilder) -> Result<RequestBuilder>,
    ) -> Result<http::Reply> {
        let attempt = |token: Option<String>| {
            let request = with_body(self.http.request(method.clone(), &[&["api"], path].concat(), query))?;
            self.http.send(token.iter().fold(request, RequestBuilder::bearer_auth))
        };
        let mut reply = attempt(self.token(false)?)?;
        let is_login = matches!(*self.credential.borrow(), Credential::Login(_));
        if reply.status == StatusCode::UNAUTHORIZED && is_login {
            reply = attempt(self.token(true)?)?;
        }
        if reply.status.is_success() {
            return Ok(reply);
        }
        let answer: serde_json::Value = serde_json::from_slice(&reply.body).unwrap_or_default();
        let message = answer["error"]["message"].as_str().ok_or_else(|| self.http.not_ours(&reply))?.to_owned();
        let advice = match reply.status {
            StatusCode::UNAUTHORIZED if is_login || !self.is_signed_in() => {
                format!(" Run: shelf login {}", self.address())
            }
            StatusCode::UNAUTHORIZED | StatusCode::FORBIDDEN if !is_login => {
                format!(" Tokens are made under Settings, and go into {TOKEN_VARIABLE}")
            }
            status if status.is_server_error() => " Run the same command again in a while".to_owned(),
            _ => String::new(),
        };
        Err(Refused { status: reply.status, message, advice }.into())
    }

    fn token(&self, was_refused: bool) -> Result<Option<String>> {
        let mut credential = self.credential.borrow_mut();
        let login = match &mut *credential {
            Credential::None => return Ok(None),
            Credential::Variable(token) => return Ok(Some(token.clone())),
            Credential::Login(login) => login,
        };
        if was_refused || login.tokens.is_expiring() {
            login.tokens = logins::change(|logins| {
                let stored = logins.iter_mut().find(|stored| stored.is_for_same_library(login));
                let stored =
                    stored.with_context(|| format!("you have signed out. Run: shelf login {}", self.address()))?;
                // Another command may have renewed it while this one waited.
                if stored.tokens == login.tokens || stored.tokens.is_expiring() {
                    stored.tokens = self.http.renew(&stored.tokens)?;
                }
                Ok(stored.tokens.clone())
            })?;
        }
        Ok(Some(login.tokens.access.clone()))
    }
}

impl Refused {
    pub fn is_not_found(error: &anyhow::Error) -> bool {
        error
            .downcast_ref::<Self>()
            .is_some_and(|refused| [StatusCode::NOT_FOUND, StatusCode::METHOD_NOT_ALLOWED].contains(&refused.status))
    }
}

impl fmt::Display for Refused {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "the server refused: {}{}", self.message, self.advice)
    }
}

impl std::error::Error for Refused {}

fn variable(name: &str) -> Option<String> {
    Some(env::var(name).ok()?.trim().to_owned()).filter(|value| !value.is_empty())
}

fn only_server(logins: &[Login]) -> Result<Address> {
    match logins.first() {
        None if variable(TOKEN_VARIABLE).is_some() => bail!("name the server. Pass --url, or set {URL_VARIABLE}"),
        None => bail!("you are not signed in. Run: shelf login URL"),
        Some(first) if logins.iter().all(|login| login.url == first.url) => Ok(first.url.clone()),
        Some(first) => bail!("you are signed in to several servers. Name one, as in: --url {}", first.url),
    }
}
