use app::visit::Visit;
use axum::{
    Extension,
    extract::Request,
    http::header,
    response::{IntoResponse, Response},
};
use domain::{Error, Language, PromptText, Reference, Result, Word, link::Params, slug, text};
use service::{
    catalog::PromptFilter,
    editor_files::{AGENTS_FILE, EditorFormat, Entry, agents_section},
    export::Zipper,
    paging::PageRequest,
};

use super::{CurrentVisit, refuse};

const MOST_DOWNLOAD_BYTES: usize = 32 * 1024 * 1024;

pub async fn prompt(Extension(visit): CurrentVisit, request: Request) -> Response {
    match source_file(&visit, &Params::parse(request.uri().query().unwrap_or_default())).await {
        Ok(response) => response,
        Err(error) => refuse(visit, request, error).await,
    }
}

async fn source_file(visit: &Visit, query: &Params) -> Result<Response> {
    let member = visit.user()?.member(Reference::optional(query.get("org")).as_ref())?;
    let prompt = member.prompt(&Reference::new(query.get("prompt"))).await?;
    member.count(&prompt, service::usage::Use::Download);
    let text = prompt.text(Language::parse(query.get("language")).unwrap_or(visit.language));
    // Clients that know RFC 6266 take the second name, and the rest the ASCII one.
    let ascii = text::markdown_file_name(&slug::from_title(&text.title, "prompt"));
    let encoded: String = form_urlencoded::byte_serialize(text::markdown_file_name(&text.title).as_bytes()).collect();
    let disposition = format!("attachment; filename=\"{ascii}\"; filename*=UTF-8''{encoded}");
    let headers = [(header::CONTENT_TYPE, "text/markdown; charset=utf-8"), (header::CONTENT_DISPOSITION, &disposition)];
    Ok((headers, text.body.clone()).into_response())
}

/// A zip to unpack in a repository's root, with what `pull` would write there.
pub async fn editor_files(Extension(visit): CurrentVisit, request: Request) -> Response {
    match zipped(&visit, &Params::parse(request.uri().query().unwrap_or_default())).await {
        Ok(response) => response,
        Err(error) => refuse(visit, request, error).await,
    }
}

async fn zipped(visit: &Visit, query: &Params) -> Result<Response> {
    let member = visit.user()?.member(Reference::optional(query.get("org")).as_ref())?;
    let (format, language) = (EditorFormat::parse_field("format", query.get("format"))?, visit.language);
    let part = |name: &str| Reference::optional(query.get(name));
    let filter = PromptFilter {
        collection: part("collection"),
        segment: part("segment"),
        personal: part("mine"),
        tag: query.get("tag").to_owned(),
        search: query.get("search").to_owned(),
        language: query.has("translated").then_some(Language::Pl),
        ..PromptFilter::default()
    };
    let (mut zipper, mut zip, mut parts) = (Zipper::default(), Vec::<u8>::new(), String::new());
    let mut request = PageRequest::default();
    loop {
        let page = member.prompts::<PromptText>(&filter, &request).await?;
        for entry in page.items.iter().map(|prompt| Entry::of(prompt, language)) {
            match entry.file(format) {
                Some(file) => zip.extend(zipper.add(&[file])?),
                None => parts.push_str(&entry.agents_part()),
            }
        }
        if zip.len() + parts.len() > MOST_DOWNLOAD_BYTES {
            return Err(Error::forbidden(
                "This is more than a download holds (32 MiB). Choose a collection, or use promptshelf pull.",
            ));
        }
        request.cursor = page.next_cursor;
        if request.cursor.is_none() {
            break;
        }
    }
    if format == EditorFormat::AgentsMd {
        zip.extend(zipper.add(&[(AGENTS_FILE.to_owned(), agents_section(&parts) + "\n")])?);
    }
    zip.extend(zipper.finish()?);
    let disposition = format!("attachment; filename=\"{}-{format}.zip\"", member.organization().slug);
    Ok(([(header::CONTENT_TYPE, "application/zip"), (header::CONTENT_DISPOSITION, &disposition)], zip).into_response())
}
