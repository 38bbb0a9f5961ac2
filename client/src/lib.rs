//! The client of a Promptshelf server. It speaks to the REST API, and has no database, Leptos or Tantivy in it.

mod address;
pub mod args;
mod commands;
pub mod disk;
mod git;
mod project;
mod server;
mod sync;
pub mod terminal;

use std::process::ExitCode;

use args::{Command, PullArgs};
use commands::Outcome;

/// Runs a command, and prints its error if it has one.
pub fn run(command: Command, as_json: bool) -> ExitCode {
    exit_code(commands::run(command, as_json), as_json)
}

/// The same for a pull, so that the server's binary holds no other command.
pub fn pull(arguments: &PullArgs) -> ExitCode {
    exit_code(commands::pull::run(arguments, false), false)
}

fn exit_code(outcome: anyhow::Result<Outcome>, as_json: bool) -> ExitCode {
    ExitCode::from(match outcome {
        Ok(Outcome::Done) => 0,
        Ok(Outcome::FilesDiffer) => 1,
        Ok(Outcome::PartlyFailed) => 2,
        Err(error) => {
            terminal::tell_error(&error);
            if as_json {
                let _ = terminal::print_json(&serde_json::json!({ "error": format!("{error:#}") }));
            }
            2
        }
    })
}
