use domain::{Language, Reference};
use kit::{answer::Failure, viewer::OrgSlug};
use leptos::prelude::*;

use super::model::{Cards, Library, LibraryQuery, OpenPrompt};

#[cfg(feature = "ssr")]
use {
    super::{
        about,
        model::ShownText,
        resolve::{self, Resolved},
    },
    domain::{
        PromptText, Translated, limits,
        template::{self, Syntax},
    },
    kit::{paths, visit},
    service::{Member, library::Prompt, usage::Use},
    std::collections::BTreeSet,
};

#[server(prefix = "/fn", endpoint = "library/page")]
pub async fn load_library(org: OrgSlug, #[server(default)] query: LibraryQuery) -> Result<Library, Failure> {
    Ok(Resolved::new(org, query).await?.library().await?)
}

#[server(prefix = "/fn", endpoint = "library/more")]
pub async fn load_more(
    org: OrgSlug,
    #[server(default)] query: LibraryQuery,
    after: Option<String>,
) -> Result<Cards, Failure> {
    Ok(Resolved::new(org, query).await?.cards(after, false).await?.0)
}

/// `None` when the link names no prompt that this person may read.
#[server(prefix = "/fn", endpoint = "library/prompt")]
pub async fn load_prompt(org: OrgSlug, prompt: Reference) -> Result<Option<OpenPrompt>, Failure> {
    let found = async {
        let member = visit::member(&org)?;
        Ok((member.prompt(&prompt).await?, member))
    };
    match found.await {
        Err(domain::Error::NotFound(_)) => Ok(None),
        found => {
            let (prompt, member) = found?;
            member.count(&prompt, Use::View);
            Ok(Some(opened(&member, prompt).await?))
        }
    }
}

/// The exact text of a prompt, or `None` if it has variables to fill in.
#[server(prefix = "/fn", endpoint = "library/ready")]
pub async fn load_if_ready(
    org: OrgSlug,
    prompt: Reference,
    #[server(default)] language: Language,
) -> Result<Option<String>, Failure> {
    let prompt = visit::member(&org)?.prompt(&prompt).await?;
    Ok(prompt.variables_in(language).is_empty().then(|| prompt.text(language).body.clone()))
}

/// The exact text, for a dialog that came without it.
#[server(prefix = "/fn", endpoint = "library/source")]
pub async fn load_source(
    org: OrgSlug,
    prompt: Reference,
    #[server(default)] language: Language,
) -> Result<String, Failure> {
    Ok(visit::member(&org)?.prompt(&prompt).await?.text(language).body.clone())
}

/// `None` for one that is not text, or is longer than a prompt can be.
#[server(prefix = "/fn", endpoint = "library/file")]
pub async fn load_file(org: OrgSlug, prompt: Reference, path: String) -> Result<Option<String>, Failure> {
    let member = visit::member(&org)?;
    let content = member.skill_file(&member.prompt(&prompt).await?, &path).await?;
    Ok(String::from_utf8(content).ok().filter(|text| text.len() <= limits::BODY_BYTES && !text.contains('\0')))
}

/// Told once the text has reached the clipboard, or a file that the browser made.
#[server(prefix = "/fn", endpoint = "library/copied")]
pub async fn count_use(org: OrgSlug, prompt: Reference, #[server(default)] is_download: bool) -> Result<(), Failure> {
    let member = visit::member(&org)?;
    member.count(&member.prompt(&prompt).await?, if is_download { Use::Download } else { Use::Copy });
    Ok(())
}

#[cfg(feature = "ssr")]
async fn opened(member: &Member, prompt: Prompt) -> domain::Result<OpenPrompt> {
    let visit = visit::current()?;
    let org = OrgSlug(member.organization().slug.clone());
    let mut breadcrumb: Vec<(String, String)> = Vec::new();
    let facets = member.facets().await?;
    if let Some((collection, segment)) = facets.place(prompt.collection_id, prompt.segment_id) {
        let link = org.query().with("collection", &collection.slug);
        breadcrumb.push((facets.name_of(collection, visit.language()), link.url(paths::LIBRARY)));
        if let Some(segment) = segment {
            breadcrumb.push((
                segment.title_in(visit.language()).to_owned(),
                link.with("segment", &segment.slug).url(paths::LIBRARY),
            ));
        }
    }
    let mut syntax = prompt.syntax();
    let unset = Syntax { argument_hint: syntax.argument_hint.clone(), ..Syntax::default() };
    let names: BTreeSet<&str> = prompt.variables.iter().map(|setting| setting.name.as_str()).collect();
    let used: BTreeSet<&str> =
        prompt.texts.iter().flat_map(|(_, text)| template::fillable_among(&names, &text.body, &unset)).collect();
    syntax.settings.retain(|setting| used.contains(setting.name.as_str()));
    let facts = about::facts(&prompt);
    let files = about::file_rows(&org, &prompt);

    let holders = visit.user()?.personal_items(&[prompt.id]).await?;
    let personal =
        resolve::own_collections(resolve::personal_collections(&visit).await?.as_deref()).into_iter().map(|own| {
            let holds_it = holders.iter().any(|(_, holder)| *holder == own.slug);
            (own, holds_it)
        });
    let personal = personal.collect();

    let is_polish_outdated = member.is_polish_outdated(&prompt).await?;
    let Translated { en, mut pl } = prompt.texts.readable();
    if let Some(pl) = pl.as_mut().filter(|pl| pl.description.is_empty()) {
        pl.description.clone_from(&en.description);
    }
    let mut texts = Translated { en: shown(en, &syntax).await?, pl: None };
    if let Some(pl) = pl {
        texts.pl = Some(shown(pl, &syntax).await?);
    }
    let changed_on = prompt.updated_at.date(visit.locale);
    Ok(OpenPrompt {
        org,
        slug: prompt.slug,
        breadcrumb,
        tags: prompt.tags,
        changed_on,
        texts,
        is_polish_outdated,
        kind: prompt.details.kind,
        facts,
        files,
        syntax,
        personal,
    })
}

#[cfg(feature = "ssr")]
async fn shown(text: PromptText, syntax: &Syntax) -> domain::Result<ShownText> {
    let html = kit::rendering::body_html(&text.body, syntax).await?;
    let source = Some(text.body).filter(|body| body.len() <= limits::BODY_BYTES);
    let file_name = domain::text::markdown_file_name(&text.title);
    Ok(ShownText { file_name, title: text.title, description: text.description, source, html })
}
