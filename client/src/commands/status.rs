//! `shelf status`, and how any command names a file and its state.

use anyhow::Result;
use console::Color;
use editors::files::lock::{LockedItem, Part};
use serde_json::{Value, json};

use super::{Opened, Outcome, tell_warnings};
use crate::{
    args::Place,
    output,
    sync::{Change, File, Override, Request, State, Survey},
    tell,
    terminal::{counted, print_coloured, print_json},
};

pub fn run(place: &Place, is_check: bool, as_json: bool) -> Result<Outcome> {
    let opened = Opened::new(place)?;
    let report = opened.start_report();
    let survey = Survey::new(&opened.server, &opened.root, Request::of_project(&opened.project))?;
    report.send(&survey, &opened.server);
    if as_json {
        print_json(&to_json(&survey))?
    } else {
        print(&survey)?
    }
    let is_clean = survey.files.iter().all(|file| file.state == State::Current);
    Ok(if is_check && !is_clean { Outcome::FilesDiffer } else { Outcome::Done })
}

fn print(survey: &Survey) -> Result<()> {
    tell_warnings(survey);
    for Override { kind, name, from, overrides, left_out } in survey.overrides() {
        let slug = if left_out == name { String::new() } else { format!(" ({left_out})") };
        output!("The {kind} {name} from {from} overrides the one from {overrides}{slug}")?;
    }
    for file in &survey.files {
        let (word, colour) = match file.state {
            State::Current => continue,
            State::Behind => ("behind", Color::Yellow),
            State::Edited => ("edited", Color::Cyan),
            State::Both => ("both", Color::Red),
        };
        print_coloured(
            &format!("{word:<8}"),
            colour,
            &format!("{}{}", name(file), detail(file).map(|detail| format!(" ({detail})")).unwrap_or_default()),
        )?;
    }
    let [current, behind, edited, both] = counts(survey);
    if behind + edited + both == 0 {
        return Ok(output!("Up to date: {}", counted(current, "file"))?);
    }
    output!("{current} current, {behind} behind, {edited} edited, {both} both")?;
    let command = |words: &str| survey.root().command(words);
    if behind > 0 {
        tell!("To update what is behind, run: {}", command("pull"));
    }
    if edited + both > 0 {
        tell!(
            "To see the edits, run `{}`. To suggest them to the library: {}",
            command("diff"),
            command("push -m \"why\"")
        );
    }
    Ok(())
}

pub fn name(file: &File) -> String {
    match file.part {
        Part::Whole | Part::OwnText => file.path.clone(),
        Part::Section => format!("{}, the team's section", file.path),
        Part::RulesSection => format!("{}, the Rules Builder's section", file.path),
    }
}

fn detail(file: &File) -> Option<String> {
    let version = |items: &[LockedItem]| if let [item] = items { Some(item.version) } else { None };
    let pulled = file.locked.as_ref().and_then(|locked| version(&locked.items));
    let versions = pulled
        .zip(file.wanted.as_ref().and_then(|wanted| version(&wanted.entry.items)))
        .filter(|(old, new)| old != new);
    let edited = if file.is_edited() { "edited here, and " } else { "" };
    Some(match (file.change()?, versions) {
        _ if file.has_merge_conflict() => "a merge conflict".to_owned(),
        _ if file.state == State::Edited => return None,
        (Change::Update, _) if file.present.as_ref() == file.wanted.as_ref().map(|wanted| &wanted.content) => {
            "may not be run".to_owned()
        }
        (Change::Remove, _) => format!("{edited}no longer to be pulled"),
        (Change::Create, _) if file.locked.is_some() => "deleted here".to_owned(),
        (Change::Create, _) => "new".to_owned(),
        (Change::Update, _) if file.was_here_first() => "here already, with other text than the library's".to_owned(),
        (Change::Update, Some((old, new))) => format!("{edited}version {old}, while the library has {new}"),
        (Change::Update, None) => format!("{edited}changed in the library"),
    })
}

fn counts(survey: &Survey) -> [usize; 4] {
    [State::Current, State::Behind, State::Edited, State::Both]
        .map(|state| survey.files.iter().filter(|file| file.counts() && file.state == state).count())
}

pub fn to_json(survey: &Survey) -> Value {
    let [current, behind, edited, both] = counts(survey);
    json!({
        "current": current,
        "behind": behind,
        "edited": edited,
        "both": both,
        "files": Vec::from_iter(survey.files.iter().filter(|file| file.counts()).map(file_json)),
        "overrides": survey.overrides(),
        "warnings": survey.warnings,
    })
}

pub fn file_json(file: &File) -> Value {
    let version_in = |entry: Option<&editors::files::lock::LockedFile>, id: &str| {
        Some(entry?.items.iter().find(|item| item.id == id)?.version)
    };
    let item = |LockedItem { id, slug, .. }: &LockedItem| {
        let live_version = version_in(file.wanted.as_ref().map(|wanted| &wanted.entry), id);
        json!({ "id": id, "slug": slug, "version": version_in(file.locked.as_ref(), id), "live_version": live_version })
    };
    json!({ "path": file.path, "part": file.part, "state": file.state, "change": file.change(), "items": Vec::from_iter(file.items().iter().map(item)) })
}
