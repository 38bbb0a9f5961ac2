use std::process::ExitCode;

use clap::Parser;
use shelf::args::Cli;

fn main() -> ExitCode {
    let Cli { command, json } = Cli::parse();
    shelf::run(command, json)
}
