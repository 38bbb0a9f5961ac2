//! `shelf pull`, which is also `promptshelf pull`.

use anyhow::Result;
use console::Color;
use serde_json::Value;

use super::{Named, Opened, Outcome, status, tell_warnings};
use crate::{
    args::PullArgs,
    output,
    project::Root,
    server::Server,
    sync::{Change, File, Request, State, Survey},
    tell,
    terminal::{counted, print_coloured, print_json},
};

pub fn run(arguments: &PullArgs, as_json: bool) -> Result<Outcome> {
    let Some(editor) = arguments.format else {
        let opened = Opened::new(&arguments.place)?;
        let report = opened.start_report();
        let (survey, outcome) =
            pull(&opened.server, &opened.root, Request::of_project(&opened.project), arguments, as_json)?;
        if !arguments.dry_run {
            report.send(&survey, &opened.server);
        }
        return Ok(outcome);
    };
    let server = Server::new(arguments.place.url.as_ref(), None, None)?;
    Ok(pull(&server, &Root::named(&arguments.place)?, Request::of_flags(arguments, editor), arguments, as_json)?.1)
}

fn pull(
    server: &Server,
    root: &Root,
    request: Request,
    arguments: &PullArgs,
    as_json: bool,
) -> Result<(Survey, Outcome)> {
    let is_real = !arguments.dry_run && !arguments.check;
    let Named(forced_paths) = Named::new(root, &arguments.paths)?;
    let request = Request {
        converts_all: arguments.convert,
        is_forced: arguments.force && forced_paths.is_empty(),
        needs_texts: arguments.force || arguments.convert,
        forced_paths,
        is_a_use: is_real,
        ..request
    };
    let mut survey = Survey::new(server, root, request)?;
    let lines = lines(&survey, is_real);
    let mut json = if as_json { status::to_json(&survey) } else { Value::Null };
    let changes = survey.files.iter().filter(|file| survey.writes(file)).count();
    let left = |state: State| survey.files.iter().filter(|file| file.state == state && !survey.writes(file)).count();
    // With a project file an edit can wait for its review, and is in the way only once the library has changed too.
    let (waiting, in_the_way) = if arguments.format.is_none() {
        (left(State::Edited), left(State::Both))
    } else {
        (0, left(State::Edited) + left(State::Both))
    };
    let total = survey.files.iter().filter(|file| file.wanted.is_some()).count();
    if is_real {
        survey.apply()?;
    }
    let outcome =
        if in_the_way > 0 || (arguments.check && changes + waiting > 0) { Outcome::FilesDiffer } else { Outcome::Done };
    if as_json {
        json["changed"] = if is_real { changes } else { 0 }.into();
        print_json(&json)?;
        return Ok((survey, outcome));
    }
    survey.reasons.iter().filter(|_| changes > 0).for_each(|reason| tell!("{reason}"));
    tell_warnings(&survey);
    for (verb, colour, name) in lines {
        print_coloured(&verb, colour, &format!(" {name}"))?;
    }
    match changes + waiting + in_the_way {
        0 => output!("Up to date: {}", counted(total, "file"))?,
        _ if is_real => output!("{changes} changed, {total} in all")?,
        _ => output!("{changes} would be changed, {total} in all. Nothing was written")?,
    }
    if arguments.check && changes > 0 {
        tell!("The files are out of date. Run the same command without --check");
    }
    match (waiting + in_the_way, arguments.format) {
        (0, _) => {}
        (left, Some(_)) => tell!(
            "Left as they are, since they have other content: {}. Commit or move what you need of them, then pass --force",
            counted(left, "file")
        ),
        (_, None) => tell!(
            "To see the edits, run `{}`. To suggest them, run `{}`. To drop them, run `{}`",
            root.command("diff"),
            root.command("push -m \"why\""),
            root.command("pull --force [PATH]")
        ),
    }
    Ok((survey, outcome))
}

/// What becomes of each file that is not current, and its name.
fn lines(survey: &Survey, is_real: bool) -> Vec<(String, Color, String)> {
    let would_be = if is_real { "" } else { "would be " };
    let line = |file: &File| {
        let (verb, colour) = match (survey.writes(file), file.change()?) {
            (true, Change::Create) if !survey.root().path.join(&file.path).is_file() => {
                (format!("{would_be}created"), Color::Green)
            }
            (true, Change::Create | Change::Update) => (format!("{would_be}updated"), Color::Yellow),
            (true, Change::Remove) => (format!("{would_be}removed"), Color::Red),
            _ if file.has_merge_conflict() => ("has a merge conflict, and is left alone:".to_owned(), Color::Red),
            _ if file.state == State::Edited => ("edited here, and left alone:".to_owned(), Color::Cyan),
            _ if file.locked.is_none() => ("here already, and left alone:".to_owned(), Color::Red),
            _ => ("changed both here and in the library, and left alone:".to_owned(), Color::Red),
        };
        Some((verb, colour, status::name(file)))
    };
    survey.files.iter().filter_map(line).collect()
}
