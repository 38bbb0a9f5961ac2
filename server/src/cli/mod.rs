//! The command line. Results go to standard output, and progress and errors to standard error.

mod args;
mod backup;
mod export;
mod import;
mod managed;
mod people;
mod serve;

use anyhow::Result;
use args::{Cli, Command};
use clap::Parser;
use service::Service;

use crate::settings::Settings;

/// Prints a result. Unlike `println!`, it fails quietly when the reader has gone.
macro_rules! output {
    ($($text:tt)*) => {
        std::io::Write::write_fmt(&mut std::io::stdout(), format_args!("{}\n", format_args!($($text)*)))
    };
}
use output;

pub fn run() -> Result<()> {
    let command = Cli::parse().command;
    // Before any thread starts, since reading `.env` sets variables.
    let settings = Settings::from_environment()?;
    tracing_subscriber::fmt().with_writer(std::io::stderr).with_target(false).init();
    tokio::runtime::Runtime::new()?.block_on(async {
        if let Command::Backup { file } = &command {
            return backup::save(&settings.database_url, file).await;
        }
        let service = Service::open(&settings.database_url).await?;
        let outcome = dispatch(command, settings, &service).await;
        service.close().await;
        outcome
    })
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
        Command::BetaCode(command) => people::beta_code(&operator, command).await,
        Command::Export(arguments) => export::run(&operator, arguments).await,
        Command::Restore { file } => backup::restore(&operator, &file).await,
        Command::Backup { file } => backup::save(&settings.database_url, &file).await,
        Command::Import(arguments) => import::run(&operator, arguments).await,
    }
}
