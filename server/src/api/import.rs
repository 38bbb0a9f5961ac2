//! An import of what a program sends.

use axum::{
    body::Body,
    http::{HeaderMap, header},
};
use domain::{Error, Outcome};
use serde::Serialize;
use service::transfer::import::{Line, Options, Source};

use super::{
    envelope::{Data, ok},
    extract::{AsAdmin, Query},
};
use crate::upload::Upload;

const MOST_LINES: usize = 5_000;
/// How many refused records the error names.
const MOST_REFUSED: usize = 50;

#[derive(Serialize, utoipa::ToSchema)]
pub struct ImportReport {
    created: usize,
    updated: usize,
    skipped: usize,
    refused: usize,
    /// False for a dry run.
    saved: bool,
    /// The counts in words.
    summary: String,
    /// Of the first 5,000 records. Those that were simply created are listed only by a dry run.
    lines: Vec<ImportLine>,
    notes: Vec<String>,
}

#[derive(Serialize, utoipa::ToSchema)]
pub struct ImportLine {
    /// `created`, `updated`, `skipped` or `refused`.
    outcome: String,
    /// Its file, and its row there.
    origin: String,
    title: String,
    /// All of it in one line.
    text: String,
}

pub async fn run(AsAdmin(admin): AsAdmin, query: Query, headers: HeaderMap, body: Body) -> Data<ImportReport> {
    let options = options(&query)?;
    admin.require_write()?;
    let name = query.0.optional("name").unwrap_or_else(|| name_by_type(&headers)).to_owned();
    let content = Upload::new(body)?.rest().await?;
    let (mut lines, mut refused): (Vec<ImportLine>, Vec<String>) = Default::default();
    let mut on_line = |line: Line| {
        if line.outcome == Outcome::Refused && refused.len() < MOST_REFUSED {
            refused.push(line.to_string());
        }
        if (options.dry_run || line.is_remarkable(&options)) && lines.len() < MOST_LINES {
            let (outcome, origin) = (line.outcome.to_string(), line.origin.to_string());
            lines.push(ImportLine { outcome, origin, text: line.to_string(), title: line.title });
        }
    };
    let report = Box::pin(admin.import(Source::Sent { content, name }, &options, &mut on_line)).await?;
    if let Some(refusal) = report.refusal(&options) {
        return Err(Error::invalid("file", format!("{refusal}\n{}", refused.join("\n"))).into());
    }
    Ok(ok(ImportReport {
        created: report.count(Outcome::Created),
        updated: report.count(Outcome::Updated),
        skipped: report.count(Outcome::Skipped),
        refused: report.count(Outcome::Refused),
        saved: report.is_saved,
        summary: report.to_string(),
        lines,
        notes: report.notes.iter().map(ToString::to_string).chain(report.advice(&options)).collect(),
    }))
}

fn options(query: &Query) -> domain::Result<Options> {
    let text = |name: &str| query.0.optional(name).map(str::to_owned);
    Ok(Options {
        collection: text("collection"),
        publish: query.flag("publish")?,
        prune: query.flag("prune")?,
        force: query.flag("force")?,
        // A slip in the spelling must not turn a preview into an import.
        dry_run: query.flag("dry_run")? || query.flag("dry-run")?,
        skip_refused: query.flag("skip_refused")?,
        encoding: text("encoding"),
        mapping: Options::mapping(query.0.iter().filter(|(name, _)| *name == "map").map(|(_, value)| value))?,
    })
}

fn name_by_type(headers: &HeaderMap) -> &'static str {
    let given = headers.get(header::CONTENT_TYPE).and_then(|value| value.to_str().ok()).unwrap_or_default();
    match given.split(';').next().unwrap_or_default().trim() {
        "text/csv" => "upload.csv",
        "text/markdown" => "upload.md",
        "application/json" => "upload.json",
        _ => "upload.zip",
    }
}
