use app::visit::Visit;
use axum::{
    Extension,
    extract::Request,
    http::header,
    response::{IntoResponse, Response},
};
use domain::{Language, Reference, Result, Word, link::Params, slug, text};
use service::editor_files::EditorFormat;

use super::{CurrentVisit, refuse};

pub async fn prompt(Extension(visit): CurrentVisit, request: Request) -> Response {
    match source_file(&visit, &Params::parse(request.uri().query().unwrap_or_default())).await {
        Ok(response) => response,
        Err(error) => refuse(visit, request, error).await,
    }
}

async fn source_file(visit: &Visit, query: &Params) -> Result<Response> {
    let member = visit.member(query)?;
    let prompt = member.prompt(&Reference::new(query.get("prompt"))).await?;
    member.count(&prompt, service::usage::Use::Download);
    let text = prompt.text(Language::parse(query.get("language")).unwrap_or(visit.language()));
    // Clients that know RFC 6266 take the second name, and the rest the ASCII one.
    let ascii = text::markdown_file_name(&slug::from_title(&text.title, "prompt"));
    let encoded: String = form_urlencoded::byte_serialize(text::markdown_file_name(&text.title).as_bytes()).collect();
    let disposition = format!("attachment; filename=\"{ascii}\"; filename*=UTF-8''{encoded}");
    let headers = [(header::CONTENT_TYPE, "text/markdown; charset=utf-8"), (header::CONTENT_DISPOSITION, &disposition)];
    Ok((headers, text.body.clone()).into_response())
}

pub async fn editor_files(Extension(visit): CurrentVisit, request: Request) -> Response {
    match zipped(&visit, &Params::parse(request.uri().query().unwrap_or_default())).await {
        Ok(response) => response,
        Err(error) => refuse(visit, request, error).await,
    }
}

async fn zipped(visit: &Visit, query: &Params) -> Result<Response> {
    let member = visit.member(query)?;
    let format = EditorFormat::parse_field("format", query.get("format"))?;
    let zip = member.editor_files(&visit.library_filter(query), format).await?;
    let disposition = format!("attachment; filename=\"{}-{format}.zip\"", member.organization().slug);
    Ok(([(header::CONTENT_TYPE, "application/zip"), (header::CONTENT_DISPOSITION, &disposition)], zip).into_response())
}
