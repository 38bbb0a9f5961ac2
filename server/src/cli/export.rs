use std::{
    io::{BufWriter, IsTerminal, Write},
    path::Path,
};

use anyhow::{Context, Result, ensure};
use service::{
    Operator,
    transfer::export::{Export, Format},
};

use super::{
    args::ExportArgs,
    export_folder::ExportFolder,
    target::{self, Content, beside},
};

pub async fn run(operator: &Operator, ExportArgs { org, format, out, force }: ExportArgs) -> Result<()> {
    let admin = operator.admin(&org).await?;
    if format == Format::Csv {
        admin.csv_losses().await?.iter().for_each(|loss| shelf::tell!("warning: CSV has no room for: {loss}"));
    }
    let mut export = admin.export(format).await?;
    let Some(path) = out else {
        ensure!(
            format != Format::Markdown || !std::io::stdout().is_terminal(),
            "Markdown is many files. Pass --out FOLDER or --out FILE.zip"
        );
        return pour(&mut export, std::io::stdout()).await;
    };
    if format == Format::Markdown && path.extension().is_none_or(|extension| !extension.eq_ignore_ascii_case("zip")) {
        return into_folder(&mut export, &path, force).await;
    }
    // A device or a pipe is written as it is. A file is replaced only once the export is whole.
    if path.metadata().is_ok_and(|existing| !existing.is_file()) {
        return pour(
            &mut export,
            std::fs::File::create(&path).with_context(|| format!("cannot write {}", path.display()))?,
        )
        .await;
    }
    let file = beside(&path)?;
    pour(&mut export, &file).await?;
    file.persist(&path)?;
    shelf::tell!("Wrote {}", path.display());
    Ok(())
}

/// It must run before the database is opened.
pub fn refuse_to_replace_data(path: &Path) -> Result<()> {
    ensure!(
        matches!(target::content(path), Content::Nothing | Content::Other),
        "{} looks like a database or a backup. Choose another name",
        path.display()
    );
    Ok(())
}

async fn pour(export: &mut Export, into: impl Write) -> Result<()> {
    let mut into = BufWriter::new(into);
    while let Some(bytes) = export.next_bytes().await? {
        into.write_all(&bytes)?;
    }
    Ok(into.flush()?)
}

async fn into_folder(export: &mut Export, path: &Path, force: bool) -> Result<()> {
    let mut folder = ExportFolder::open(path, force)?;
    while let Some(files) = export.next_files().await? {
        files.iter().try_for_each(|file| folder.put(file))?;
    }
    folder.finish()
}
