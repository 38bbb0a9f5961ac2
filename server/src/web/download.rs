use app::{RuleChoice, visit::Visit};
use axum::{
    Extension,
    extract::Request,
    response::{IntoResponse, Response},
};
use domain::{Language, Reference, Result, Word, editors::Editor, link::Params, slug, text};
use service::usage::Use;

use super::{CurrentVisit, or_refuse, query};
use crate::attachment;

pub async fn prompt(Extension(visit): CurrentVisit, request: Request) -> Response {
    let outcome = source_file(&visit, &query(&request)).await;
    or_refuse(outcome, visit, request).await
}

async fn source_file(visit: &Visit, query: &Params) -> Result<Response> {
    let member = visit.member(query)?;
    let prompt = member.prompt(&Reference::new(query.get("prompt"))).await?;
    member.count(&prompt, Use::Download);
    let language = Language::parse(query.get("language")).unwrap_or(visit.language());
    if prompt.details.kind.has_files() {
        return Ok(attachment::zip(&prompt.slug, member.skill_zip(&prompt, language).await?));
    }
    let text = prompt.text(language);
    let name = text::markdown_file_name(&text.title);
    let plain = text::markdown_file_name(&slug::from_title(&text.title, "prompt"));
    let headers = attachment::headers_with_fallback("text/markdown; charset=utf-8", &name, &plain);
    Ok((headers, text.body.clone()).into_response())
}

pub async fn editor_files(Extension(visit): CurrentVisit, request: Request) -> Response {
    let outcome = zipped(&visit, &query(&request)).await;
    or_refuse(outcome, visit, request).await
}

async fn zipped(visit: &Visit, query: &Params) -> Result<Response> {
    let member = visit.member(query)?;
    let editor = Editor::parse_field("format", query.get("format"))?;
    let download = member.editor_files(&visit.library_filter(query), &editor).await?;
    Ok(attachment::zip(&format!("{}-{}", member.organization().slug, editor.word), download))
}

pub async fn rules(Extension(visit): CurrentVisit, request: Request) -> Response {
    let outcome = rule_files(&visit, &query(&request)).await;
    or_refuse(outcome, visit, request).await
}

/// All of a choice's files as a zip, or the one that `file` names.
async fn rule_files(visit: &Visit, query: &Params) -> Result<Response> {
    let choice = RuleChoice::read(query);
    let rulebook = visit.rulebook(query.get("org")).await?.counted_as(Use::Download);
    let rules = rulebook.exactly("rules", &choice.rules)?;
    let files = rulebook.files(&rules, &choice.editor(), choice.single_file).await?;
    let Some(path) = query.optional("file") else {
        let headers = attachment::headers("application/zip", &format!("rules-{}.zip", choice.editor().word));
        return Ok((headers, service::rules::zipped(files).await?).into_response());
    };
    let file = files.into_iter().find(|file| file.path == path).ok_or_else(super::nothing_here)?;
    // With a type of text, a browser would add an ending of its own to the name.
    let headers = attachment::headers("application/octet-stream", path.rsplit('/').next().unwrap_or(path));
    Ok((headers, file.content).into_response())
}
