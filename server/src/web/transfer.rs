//! The admin pages' uploads, and the Import page's downloads.

use app::{
    import_upload::{ImportEvent, KeptLines, Upload},
    visit::Visit,
};
use axum::{
    Extension,
    body::Body,
    extract::Request,
    http::{Uri, header},
    response::{IntoResponse, Response},
};
use domain::{Error, Result, Word, link::Params, phrase};
use futures_util::StreamExt;
use service::{
    Admin,
    transfer::{
        export::Format,
        import::{Line, Source},
    },
};
use tokio::sync::mpsc;

use super::{CurrentVisit, body::Incoming, events, refuse};

const PROGRESS_EVERY: usize = 100;

pub async fn import(Extension(visit): CurrentVisit, uri: Uri, body: Body) -> Response {
    events::respond(&visit, start_import(&visit, &uri, body).await)
}

/// One file for a skill that is being edited.
pub async fn skill_file(Extension(visit): CurrentVisit, uri: Uri, content: Incoming) -> Response {
    let upload = async {
        let (admin, _) = admin(&visit, &uri)?;
        let (sender, receiver) = mpsc::channel(1);
        let _ = sender.try_send(admin.upload_file(content.file().await?).await?);
        Ok(receiver)
    };
    events::respond(&visit, upload.await)
}

pub async fn export(Extension(visit): CurrentVisit, request: Request) -> Response {
    match start_export(&visit, request.uri().clone()).await {
        Ok(response) => response,
        Err(error) => refuse(visit, request, error).await,
    }
}

fn admin(visit: &Visit, uri: &Uri) -> Result<(Admin, Params)> {
    let query = Params::parse(uri.query().unwrap_or_default());
    Ok((visit.member(&query)?.into_admin()?, query))
}

async fn start_import(visit: &Visit, uri: &Uri, body: Body) -> Result<mpsc::Receiver<ImportEvent>> {
    let (admin, _) = admin(visit, uri)?;
    let (upload, file) = receive(body).await?;
    let options = upload.options();
    let source = Source::Upload { content: file, files: upload.files, folder: upload.folder };
    let locale = visit.locale;
    let (sender, receiver) = mpsc::channel(4);
    tokio::spawn(async move {
        let mut lines = KeptLines::default();
        let mut on_line = |line: Line| {
            let read = lines.add(line);
            if read % PROGRESS_EVERY == 1 {
                // A slow reader misses some progress, and holds nothing up.
                let _ = sender.try_send(ImportEvent::RecordsRead(read));
            }
        };
        // Leaving the page drops the import, and so undoes it.
        let report = tokio::select! {
            report = admin.import(source, &options, &mut on_line) => report,
            () = sender.closed() => return,
        };
        let ending = match report {
            Ok(report) => {
                ImportEvent::Finished(domain::Locale::all().map(|each| lines.report(&report, each)).collect())
            }
            Err(error) => ImportEvent::Failed(error.phrase().get(locale)),
        };
        let _ = sender.send(ending).await;
    });
    Ok(receiver)
}

/// The first line tells of the files, which follow it.
async fn receive(body: Body) -> Result<(Upload, std::fs::File)> {
    let mut incoming = crate::upload::Upload::new(body)?;
    let form = incoming.first_line().await?;
    let file = incoming.rest().await?;
    Ok((serde_json::from_slice(&form).map_err(|_| Error::invalid("file", phrase!(common.outdated)))?, file))
}

async fn start_export(visit: &Visit, uri: Uri) -> Result<Response> {
    let (admin, query) = admin(visit, &uri)?;
    let format = Format::parse_field("format", query.get("format"))?;
    let (extension, content_type) = match format {
        Format::Json => ("json", "application/json"),
        Format::Csv => ("csv", "text/csv; charset=utf-8"),
        Format::Markdown => ("zip", "application/zip"),
    };
    let disposition = format!("attachment; filename=\"{}-prompts.{extension}\"", admin.organization().slug);
    // An error breaks the connection, so a part is never taken for the whole.
    let pieces = futures_util::stream::try_unfold(admin.export(format).await?, async |mut export| {
        Ok::<_, Error>(export.next_bytes().await?.map(|bytes| (bytes, export)))
    });
    Ok((
        [(header::CONTENT_TYPE, content_type), (header::CONTENT_DISPOSITION, &disposition)],
        Body::from_stream(pieces.fuse()),
    )
        .into_response())
}
