//! `shelf push`.

use anyhow::Result;
use console::Color;
use domain::{SuggestionStatus, client::PushedFile};
use serde::Deserialize;
use serde_json::{Value, json};

use super::{
    Named, Opened, Outcome,
    pushed_files::{self, Push},
};
use crate::{
    args::PushArgs,
    output,
    server::{Refused, Server},
    sync::{Request, Survey},
    tell,
    terminal::{Progress, print_coloured, print_json},
};

#[derive(Deserialize)]
struct Pushed {
    outcome: String,
    suggestion: Suggestion,
}

#[derive(Deserialize)]
struct Suggestion {
    id: String,
    status: SuggestionStatus,
    prompt_title: String,
    reason: Option<String>,
}

pub fn run(arguments: &PushArgs, as_json: bool) -> Result<Outcome> {
    let Opened { root, project, server } = Opened::new(&arguments.place)?;
    let named = Named::new(&root, &arguments.paths)?;
    let survey = Survey::new(&server, &root, Request { needs_texts: true, ..Request::of_project(&project) })?;
    let collection = arguments.collection.as_ref().or(project.collections.iter().flatten().last());
    let (mut sent, mut failed): (Vec<Value>, Vec<Value>) = Default::default();
    for Push { name, file } in pushed_files::all(&survey, &named) {
        let file = file.map(|file| PushedFile {
            note: arguments.message.clone().unwrap_or_default(),
            collection_id: collection.cloned(),
            ..file
        });
        match file.and_then(|file| Ok((send(&server, &name, &file)?, file))) {
            Ok((pushed, file)) => {
                if !as_json {
                    print(&name, &pushed)?;
                    print_skill_files(&file)?;
                }
                sent.push(json!({ "path": name, "id": pushed.suggestion.id, "outcome": pushed.outcome, "status": pushed.suggestion.status }));
            }
            Err(error) => {
                tell!("error: {name} was not sent: {error:#}");
                failed.push(json!({ "path": name, "error": format!("{error:#}") }));
            }
        }
    }
    for file in survey.files.iter().filter(|file| file.was_here_first() && named.0.is_empty()) {
        tell!("{} was here before the library's, so it is sent only if you name it", file.path);
    }
    if as_json {
        print_json(&json!({ "suggestions": sent, "failed": failed }))?;
    } else if !sent.is_empty() {
        tell!(
            "Follow your suggestions at {}/prompts/suggestions. Once one is accepted, run: {}",
            server.address(),
            root.command("pull")
        );
    } else if failed.is_empty() {
        output!("Nothing is edited. To suggest a new file, name that very file: {}", root.command("push PATH"))?;
    }
    Ok(if failed.is_empty() { Outcome::Done } else { Outcome::PartlyFailed })
}

fn send(server: &Server, name: &str, file: &PushedFile) -> Result<Pushed> {
    let _progress = Progress::new(&format!("Sending {name}"));
    server.post(&["suggestions", "push"], file).map_err(|error| match Refused::is_not_found(&error) {
        true => error.context("suggestions are switched off, or its item has just gone. Ask an admin"),
        false => error,
    })
}

fn print(name: &str, Pushed { outcome, suggestion }: &Pushed) -> Result<()> {
    let title = &suggestion.prompt_title;
    let (word, colour, detail) = match (suggestion.status, outcome.as_str()) {
        (SuggestionStatus::Declined, _) => {
            let reason = suggestion.reason.as_deref().unwrap_or_default();
            ("declined", Color::Red, format!("“{reason}” To send it again, change the file or give another -m"))
        }
        (SuggestionStatus::Accepted, _) => {
            ("accepted", Color::Green, format!("“{title}” has it, and may be waiting to be published"))
        }
        (_, "created") => ("suggested", Color::Green, format!("“{title}”")),
        (_, "updated") => ("updated", Color::Yellow, format!("your suggestion for “{title}”")),
        _ => ("sent already", Color::Cyan, format!("your suggestion for “{title}” is waiting")),
    };
    Ok(print_coloured(word, colour, &format!(" {name}: {detail}"))?)
}

fn print_skill_files(skill: &PushedFile) -> Result<()> {
    for (path, text) in &skill.files {
        output!("  {} {path}", if text.is_some() { "with" } else { "without" })?;
    }
    for path in &skill.unnamed_files {
        output!("  {path} is new or gone, which is sent only when you name it or the skill")?;
    }
    Ok(())
}
