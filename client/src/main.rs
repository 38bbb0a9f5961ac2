use std::process::ExitCode;

use clap::Parser;
use shelf::{
    pull::{self, PullArgs},
    terminal,
};

/// Brings a Promptshelf library into a repository.
#[derive(Parser)]
#[command(name = "shelf", version)]
enum Command {
    /// Write a server's published prompts, rules, skills and subagents into a repository, for an editor. Put a token in PROMPTSHELF_TOKEN
    Pull(PullArgs),
}

fn main() -> ExitCode {
    let Command::Pull(arguments) = Command::parse();
    terminal::exit_code(pull::run(arguments))
}
