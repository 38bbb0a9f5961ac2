//! `shelf import`. The server reads the files, so the result is that of its own command.

use std::{fs::File, path::Path};

use anyhow::{Context, Result, ensure};
use serde::Deserialize;
use serde_json::Value;

use super::packing;
use crate::{
    address::Address,
    args::ImportFlags,
    disk, git, output,
    server::{Refused, Server},
    tell,
    terminal::{Progress, print_json},
};

#[derive(Deserialize)]
struct Report {
    saved: bool,
    summary: String,
    lines: Vec<Line>,
    notes: Vec<String>,
}

#[derive(Deserialize)]
struct Line {
    text: String,
}

pub fn run(flags: &ImportFlags, url: Option<&Address>, org: Option<&str>, as_json: bool) -> Result<()> {
    let server = Server::for_import(url, org)?;
    let progress = Progress::new(&format!("Asking {}", server.address()));
    server.organization()?;
    let (name, content) = pack(&flags.path, &progress)?;
    progress.now("Importing");
    let switch = |is_on: bool| if is_on { "true" } else { "" };
    let mut query = vec![
        ("name", name.as_str()),
        ("collection", flags.collection.as_deref().unwrap_or_default()),
        ("encoding", flags.encoding.as_deref().unwrap_or_default()),
        ("publish", switch(flags.publish)),
        ("prune", switch(flags.prune)),
        ("force", switch(flags.force)),
        ("dry_run", switch(flags.dry_run)),
        ("skip_refused", switch(flags.skip_refused)),
    ];
    query.extend(flags.map.iter().map(|mapping| ("map", mapping.as_str())));
    let answer: Value = server.upload(&["prompts", "admin", "import"], &query, &content).map_err(|error| match error.is::<Refused>() {
        true => error,
        // A server that refuses an upload may close the connection before its answer is read.
        false => error.context("the import got no answer. Check that the token is an admin's write token, and what a proxy allows an upload"),
    })?;
    drop(progress);
    if as_json {
        return Ok(print_json(&answer)?);
    }
    let Report { saved, summary, lines, notes } =
        serde_json::from_value(answer).context("cannot read the server's report. Install the shelf of its release")?;
    lines.iter().try_for_each(|line| output!("{}", line.text))?;
    notes.iter().for_each(|note| tell!("{note}"));
    Ok(output!("{summary}{}", if saved { "" } else { " (dry run: nothing was changed)" })?)
}

/// Gives what the server is to call it, which for a folder ends with a slash, and its content.
fn pack(typed: &Path, progress: &Progress) -> Result<(String, File)> {
    let cannot_read = || format!("cannot read {}. Check the path", typed.display());
    let path = typed.canonicalize().with_context(cannot_read)?;
    let names = packing::unignored(&path)?;
    ensure!(
        !names.is_empty(),
        "{} is empty, or Git ignores it, and such files are never sent. To import it all the same, copy it out of the repository",
        typed.display()
    );
    if !path.is_dir() {
        return Ok((name_of(&path), File::open(&path).with_context(cannot_read)?));
    }
    let wrapper = path.file_name().unwrap_or_default().to_string_lossy();
    Ok((name_of(&path) + "/", packing::zipped(&path, &wrapper, &names, progress)?))
}

/// With as many of the folders above it as the server needs to place it: from the one that holds an editor's folder
/// on, and otherwise a file's own.
fn name_of(path: &Path) -> String {
    let folder = if path.is_dir() { path } else { path.parent().unwrap_or(path) };
    let within = |above: &&Path| git::root(folder).is_none_or(|top| above.starts_with(top));
    let hidden = folder
        .ancestors()
        .take_while(within)
        .find(|above| above.file_name().is_some_and(|name| name.as_encoded_bytes().starts_with(b".")));
    let first = hidden.and_then(Path::parent).unwrap_or(folder);
    disk::name_under(first.parent().unwrap_or(first), path).unwrap_or_default()
}
