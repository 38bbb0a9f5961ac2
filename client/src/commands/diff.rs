//! `shelf diff`.

use std::{
    path::PathBuf,
    time::{Duration, Instant},
};

use anyhow::Result;
use console::Color;
use similar::{group_diff_ops, udiff::UnifiedHunkHeader};

use super::{Named, Opened, status};
use crate::{
    args::Place,
    disk, output,
    sync::{File, Request, State, Survey},
    tell,
    terminal::{print_coloured, print_json},
};

/// Past it, a comparison gives larger replacements.
const MOST_TIME: Duration = Duration::from_secs(2);
const CONTEXT_LINES: usize = 3;

pub fn run(place: &Place, paths: &[PathBuf], as_json: bool) -> Result<()> {
    let Opened { root, project, server } = Opened::new(place)?;
    let named = Named::new(&root, paths)?;
    let survey = Survey::new(&server, &root, Request::of_project(&project))?;
    if let Some(path) = named.0.iter().find(|path| !survey.files.iter().any(|file| disk::is_within(&file.path, path))) {
        anyhow::bail!("{path} is no file from the library. To list those that differ, run: {}", root.command("status"));
    }
    let files: Vec<&File> =
        survey.files.iter().filter(|file| file.state != State::Current && named.holds(&file.path)).collect();
    if as_json {
        let with_diff = |file: &&File| {
            let mut json = status::file_json(file);
            json["diff"] = unified(file).into();
            json
        };
        return Ok(print_json(&serde_json::json!({ "files": Vec::from_iter(files.iter().map(with_diff)) }))?);
    }
    if files.is_empty() {
        tell!("No file differs from the library");
    }
    for line in files.into_iter().flat_map(|file| Vec::from_iter(unified(file).lines().map(str::to_owned))) {
        match line.chars().next() {
            Some('+') => print_coloured(&line, Color::Green, "")?,
            Some('-') => print_coloured(&line, Color::Red, "")?,
            Some('@') => print_coloured(&line, Color::Cyan, "")?,
            _ => output!("{line}")?,
        }
    }
    Ok(())
}

/// For a file that is behind it shows what a pull would do, and for an edited one what was done here.
fn unified(file: &File) -> String {
    let here = ("here", file.present.as_deref().unwrap_or_default());
    let library = ("library", file.wanted.as_ref().map_or(&[][..], |wanted| &wanted.content));
    let (state, [old, new]) = match file.state {
        State::Current | State::Behind => ("behind", [here, library]),
        State::Edited => ("edited", [library, here]),
        State::Both => ("both edited and behind", [library, here]),
    };
    let heading = format!("{state}: {}\n", status::name(file));
    let [Ok(old_text), Ok(new_text)] =
        [old.1, new.1].map(|bytes| std::str::from_utf8(bytes).map(|text| text.replace("\r\n", "\n")))
    else {
        return heading + "The content differs, and is no text\n";
    };
    format!("{heading}--- {}/{2}\n+++ {}/{2}\n{3}", old.0, new.0, file.path, hunks(&old_text, &new_text))
}

fn hunks(old: &str, new: &str) -> String {
    let [old, new] = [old, new].map(|text| Vec::from_iter(text.split_inclusive('\n')));
    let mut text = String::new();
    for hunk in group_diff_ops(editors::diff::operations(&old, &new, Instant::now() + MOST_TIME), CONTEXT_LINES) {
        text.push_str(&format!("{}\n", UnifiedHunkHeader::new(&hunk)));
        for (tag, line) in hunk
            .iter()
            .flat_map(|operation| operation.iter_changes(&old, &new))
            .map(|change| (change.tag(), change.value()))
        {
            let end = if line.ends_with('\n') { "" } else { "\n\\ No newline at end of file\n" };
            text.push_str(&format!("{tag}{line}{end}"));
        }
    }
    text
}
