//! The command line. Results go to standard output, and progress and errors to standard error.

mod args;
mod backup;
mod doctor;
mod export;
mod export_folder;
mod health;
mod import;
mod people;
mod serve;
mod target;

use std::process::ExitCode;

use anyhow::{Result, anyhow};
use args::{AnyCommand, Cli, Command, ExportArgs};
use clap::{CommandFactory, Parser};
use service::Service;
use shelf::terminal;
use tokio::runtime::Runtime;
use tracing_subscriber::{filter::Targets, prelude::*};

use crate::settings::Settings;

pub fn run() -> ExitCode {
    let outcome = match Cli::parse().command {
        // It runs in other people's repositories, whose `.env` is none of its business.
        AnyCommand::Pull(arguments) => return shelf::pull(&arguments),
        AnyCommand::Backup { file } => {
            with_settings(async |settings| backup::save(&settings.database_url, &file).await)
        }
        AnyCommand::Doctor => with_settings(async |settings| doctor::run(&settings).await),
        AnyCommand::Health { addr } => {
            with_settings(async |settings| health::run(addr.unwrap_or(settings.address)).await)
        }
        AnyCommand::Completions { shell } => terminal::print_completions(shell, Cli::command()),
        AnyCommand::Migrating(command) => with_database(command),
    };
    outcome.inspect_err(terminal::tell_error).map_or(ExitCode::FAILURE, |()| ExitCode::SUCCESS)
}

fn with_settings(command: impl AsyncFnOnce(Settings) -> Result<()>) -> Result<()> {
    let settings = start()?;
    Runtime::new()?.block_on(command(settings))
}

fn with_database(command: Command) -> Result<()> {
    if let Command::Export(ExportArgs { out: Some(path), .. }) = &command {
        export::refuse_to_replace_data(path)?;
    }
    with_settings(async |settings| {
        let service = match needs_data(&command) {
            true => Service::open_existing(&settings.database_url).await?,
            false => Service::open(&settings.database_url).await?,
        };
        let outcome = dispatch(command, settings, &service).await;
        service.close().await;
        outcome.map_err(|error| match error.downcast_ref() {
            Some(domain::Error::NotFound(_)) => {
                anyhow!("{error}\nIf that is not what you expect, check that DATABASE_URL is the server's")
            }
            _ => error,
        })
    })
}

/// Whether it could only fail in a new database. Run in the wrong folder, it must not leave an empty one there.
fn needs_data(command: &Command) -> bool {
    use Command::{Export, Import, Member, SignInLink, Token, Untie};
    matches!(command, Member(_) | Token(_) | SignInLink { .. } | Untie { .. } | Export(_) | Import(_))
}

/// It must run before any thread starts, since reading `.env` sets variables.
fn start() -> Result<Settings> {
    let settings = Settings::from_environment()?;
    // Libraries' lines may quote a statement, a message or a request, so only their errors get through.
    let ours = Targets::new().with_targets(["promptshelf", "service", "store"].map(|name| (name, settings.log_level)));
    let filter = ours.with_default(tracing::Level::ERROR);
    let log = tracing_subscriber::fmt::layer().with_writer(std::io::stderr).with_target(false);
    let log =
        if settings.log_as_json { log.json().flatten_event(true).with_span_list(false).boxed() } else { log.boxed() };
    tracing_subscriber::registry().with(filter).with(log).init();
    Ok(settings)
}

async fn dispatch(command: Command, settings: Settings, service: &Service) -> Result<()> {
    let operator = service.operator();
    match command {
        Command::Serve { addr } => {
            serve::run(Settings { address: addr.unwrap_or(settings.address), ..settings }, service).await
        }
        Command::Demo => people::demo(&operator, &settings).await,
        Command::User(command) => people::user(&operator, command).await,
        Command::Org(command) => people::org(&operator, command).await,
        Command::Member(command) => people::member(&operator, command).await,
        Command::Token(command) => people::token(&operator, command).await,
        Command::SignInLink { email } => people::sign_in_link(&operator, &email, &settings).await,
        Command::Untie { email: Some(email), .. } => people::untie(&operator, &email).await,
        Command::Untie { email: None, .. } => people::untie_all(&operator).await,
        Command::BetaCode(command) => people::beta_code(&operator, command).await,
        Command::Export(arguments) => export::run(&operator, arguments).await,
        Command::Restore { file } => backup::restore(&operator, &file).await,
        Command::Import(arguments) => import::run(&operator, arguments).await,
    }
}
