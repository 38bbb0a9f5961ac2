//! What a pull asks of the server.

use std::time::Duration;

use anyhow::{Context, Result, anyhow, bail, ensure};
use domain::{
    Details, Language, Origin, PromptKind,
    skill::{self, SkillFile},
};
use editors::files::Entry;
use serde::{
    Deserialize,
    de::{DeserializeOwned, IgnoredAny},
};
use serde_json::Value;

use super::PullArgs;

/// A prompt as the API lists it. The fields of a kind are absent for other kinds.
#[derive(Deserialize)]
struct Fetched {
    slug: String,
    collection_id: String,
    title_en: String,
    title_pl: Option<String>,
    description_en: Option<String>,
    description_pl: Option<String>,
    markdown_body_en: String,
    markdown_body_pl: Option<String>,
    kind: PromptKind,
    name: Option<String>,
    tools: Option<Vec<String>>,
    model: Option<String>,
    origin_file: Option<Origin>,
    front_matter_yaml: Option<String>,
    globs: Option<Vec<String>>,
    always_apply: Option<bool>,
    files: Option<Vec<SkillFile>>,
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

pub struct Server {
    client: reqwest::Client,
    url: url::Url,
    token: Option<String>,
}

impl Server {
    pub fn new(url: &url::Url, needs_token: bool) -> Result<Self> {
        let token = std::env::var("PROMPTSHELF_TOKEN").ok().filter(|token| !token.trim().is_empty());
        ensure!(
            token.is_some() || !needs_token,
            "PROMPTSHELF_TOKEN is not set. Make a token in Settings, and put it there"
        );
        #[allow(deprecated, reason = "the other provider adds minutes to a build")]
        // It fails only when it was done before.
        let _ = rustls::crypto::ring::default_provider().install_default();
        Ok(Self {
            token,
            client: reqwest::Client::builder()
                .redirect(reqwest::redirect::Policy::none())
                .connect_timeout(Duration::from_secs(60))
                .read_timeout(Duration::from_secs(60))
                .build()?,
            url: url.clone(),
        })
    }

    pub async fn entries(&self, arguments: &PullArgs) -> Result<Vec<Entry>> {
        let collection = arguments.collection.as_deref().unwrap_or_default();
        if !collection.is_empty() {
            // A list would take a mistyped collection for an empty one, and every file would go.
            self.json::<IgnoredAny>(&["prompts", "collections", "by-slug"], &[("slug", collection)], None)
                .await
                .with_context(|| {
                    format!(
                        "cannot get the collection {collection}. --collection takes a slug, as in the library's address"
                    )
                })?;
        }
        let path: Vec<&str> =
            arguments.personal.as_deref().map_or(vec!["prompts"], |personal| vec!["collections", personal, "prompts"]);
        let pull = if arguments.check { "false" } else { "true" };
        let fetched: Vec<Fetched> = self.all(&path, &[("collection_id", collection), ("pull", pull)]).await?;
        fetched.into_iter().map(|fetched| fetched.entry(arguments.language)).collect()
    }

    /// Every page of a list.
    pub async fn all<T: DeserializeOwned>(&self, path: &[&str], query: &[(&str, &str)]) -> Result<Vec<T>> {
        let mut rows: Vec<T> = Vec::new();
        let mut cursor = String::new();
        loop {
            let query = [query, &[("limit", "200"), ("cursor", &cursor)]].concat();
            let Answer::<Vec<T>> { data, page } = self.json(path, &query, None).await?;
            rows.extend(data);
            let Some(next) = page.and_then(|page| page.next_cursor) else { return Ok(rows) };
            cursor = next;
        }
    }

    pub async fn post<T: DeserializeOwned>(&self, path: &[&str], body: Value) -> Result<T> {
        Ok(self.json(path, &[], Some(body)).await?.data)
    }

    /// Fetches a file of the skill's live version, as the list gave it, even for someone who is in a trial.
    pub async fn file(&self, skill: &str, path: &str) -> Result<Vec<u8>> {
        let route: Vec<&str> = ["prompts", skill, "files"].into_iter().chain(path.split('/')).collect();
        let response = self.send(&route, &[("label", "production")], None).await?;
        Ok(response.bytes().await.with_context(|| format!("cannot get {path} of the skill {skill}"))?.into())
    }

    async fn json<T: DeserializeOwned>(
        &self,
        path: &[&str],
        query: &[(&str, &str)],
        body: Option<Value>,
    ) -> Result<Answer<T>> {
        let response = self.send(path, query, body).await?;
        let status = response.status();
        response.json().await.map_err(|_| not_ours(status))
    }

    /// With a `body` it is a POST.
    async fn send(&self, path: &[&str], query: &[(&str, &str)], body: Option<Value>) -> Result<reqwest::Response> {
        let mut url = self.url.clone();
        url.path_segments_mut()
            .ok()
            .context("--url must start with https:// or http://")?
            .pop_if_empty()
            .push("api")
            .extend(path);
        url.query_pairs_mut().extend_pairs(query);
        let request = match body {
            Some(body) => self.client.post(url).json(&body),
            None => self.client.get(url),
        };
        let request = self.token.iter().fold(request, |request, token| request.bearer_auth(token.trim()));
        let response = request.send().await.context("cannot reach the server. Check --url")?;
        let status = response.status();
        if status.is_success() {
            return Ok(response);
        }
        let answer: Value = response.json().await.unwrap_or_default();
        let message = answer["error"]["message"].as_str().ok_or_else(|| not_ours(status))?;
        bail!("the server refused ({status}): {message}")
    }
}

fn not_ours(status: reqwest::StatusCode) -> anyhow::Error {
    anyhow!("the answer ({status}) is not Promptshelf's. Check --url")
}

impl Fetched {
    fn entry(self, language: Language) -> Result<Entry> {
        // It becomes a file's name.
        let slug = domain::slug::parse("slug", &self.slug)?;
        let name = self.name.unwrap_or_default();
        ensure!(name.is_empty() || skill::check_path(&name).is_ok(), "the name of {slug} is no plain path: {name:?}");
        let details = Details {
            kind: self.kind,
            name,
            front_matter: self.front_matter_yaml.unwrap_or_default(),
            globs: self.globs.unwrap_or_default(),
            always_apply: self.always_apply.unwrap_or_default(),
            files: self.files.unwrap_or_default(),
            tools: self.tools.unwrap_or_default(),
            model: self.model.unwrap_or_default(),
            origin: self.origin_file.unwrap_or_default(),
            ..Details::default()
        };
        let (title, description, body) =
            (self.title_en, self.description_en.unwrap_or_default(), self.markdown_body_en);
        let english =
            Entry { slug, collection: self.collection_id, title, description, body, details }.agreeing_with_origin();
        Ok(match (language, self.title_pl, self.markdown_body_pl) {
            (Language::Pl, Some(title), Some(body)) if !body.trim().is_empty() => {
                Entry { title, description: self.description_pl.unwrap_or_default(), body, ..english }
            }
            _ => english,
        })
    }
}
