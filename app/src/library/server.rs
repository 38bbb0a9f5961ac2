use domain::link::Params;
use leptos::{prelude::*, server_fn::codec::Json};

use super::model::{Cards, Library, OpenPrompt};
use crate::rpc::Failure;
#[cfg(feature = "ssr")]
use {
    super::{model::ShownText, resolve::View},
    crate::{paths, visit},
    domain::{Error, Language, PromptText, Reference, Translated, Word},
    service::usage::Use,
};

#[server(prefix = "/fn", endpoint = "library/page", input = Json)]
pub async fn load_library(params: Params) -> Result<Library, Failure> {
    Ok(View::resolve(params).await?.library().await?)
}

/// The cards after the cursor `after`.
#[server(prefix = "/fn", endpoint = "library/more", input = Json)]
pub async fn load_more(params: Params) -> Result<Cards, Failure> {
    let after = params.optional("after").map(str::to_owned);
    Ok(View::resolve(params.without(&["after"])).await?.cards(after, false).await?.0)
}

/// `None` when the link names no prompt that this person may read.
#[server(prefix = "/fn", endpoint = "library/prompt", input = Json)]
pub async fn load_prompt(params: Params) -> Result<Option<OpenPrompt>, Failure> {
    let found = async {
        let member = visit::member(&params)?;
        Ok((member.prompt(&Reference::new(params.get("prompt"))).await?, member))
    };
    let (prompt, member) = match found.await {
        Err(Error::NotFound(_)) => return Ok(None),
        found => found?,
    };
    let org = Params::default().with("org", &member.organization().slug);
    let mut breadcrumb: Vec<(String, String)> = Vec::new();
    if let Some((collection, segment)) = member.facets().await?.place(prompt.collection_id, prompt.segment_id) {
        let link = org.clone().with("collection", &collection.slug);
        breadcrumb.push((collection.title.clone(), link.url(paths::LIBRARY)));
        breadcrumb.extend(
            segment.map(|segment| (segment.title.clone(), link.with("segment", &segment.slug).url(paths::LIBRARY))),
        );
    }
    let tags = prompt.tags.iter().map(|tag| (tag.clone(), org.clone().with("tag", tag).url(paths::LIBRARY))).collect();
    member.count(&prompt, Use::View);
    let used =
        Language::ALL.iter().flat_map(|language| domain::template::fillable_names(&prompt.text(*language).body, &[]));
    let used: std::collections::HashSet<&str> = used.collect();
    let variables = prompt.variables.iter().filter(|setting| used.contains(setting.name.as_str())).cloned().collect();
    let personal = super::personal::holding(prompt.id).await?;
    let Translated { en, pl } = prompt.texts.readable();
    let pl = match pl {
        Some(pl) => Some(shown(pl).await?),
        None => None,
    };
    Ok(Some(OpenPrompt {
        link: org.with("prompt", &prompt.slug),
        breadcrumb,
        variables,
        personal,
        tags,
        texts: Translated { en: shown(en).await?, pl },
    }))
}

/// The exact text that a card's Copy gives.
#[server(prefix = "/fn", endpoint = "library/source", input = Json)]
pub async fn load_source(params: Params) -> Result<String, Failure> {
    let prompt = visit::member(&params)?.prompt(&Reference::new(params.get("prompt"))).await?;
    Ok(prompt.text(Language::parse(params.get("language")).unwrap_or_default()).body.clone())
}

/// Told once the text has reached the clipboard.
#[server(prefix = "/fn", endpoint = "library/copied", input = Json)]
pub async fn count_copy(params: Params) -> Result<(), Failure> {
    let member = visit::member(&params)?;
    member.count(&member.prompt(&Reference::new(params.get("prompt"))).await?, Use::Copy);
    Ok(())
}

#[cfg(feature = "ssr")]
async fn shown(text: PromptText) -> domain::Result<ShownText> {
    let html = service::markdown::render(&text.body).await?;
    Ok(ShownText { title: text.title, description: text.description, source: text.body, html })
}
