use std::{net::SocketAddr, path::PathBuf};

use clap::{Args, Parser, Subcommand};
use domain::{Email, Reference, Role};
use service::transfer::export::Format;
use shelf::args::{ImportFlags, PullArgs, word};

/// A self-hosted prompt library for teams.
#[derive(Parser)]
#[command(name = "promptshelf", version, after_help = AFTER_HELP)]
pub struct Cli {
    #[command(subcommand)]
    pub command: AnyCommand,
}

const AFTER_HELP: &str = "Start with `promptshelf serve`, and open the setup link that it prints.
Settings come from environment variables or a .env file. DATABASE_URL chooses the
database: sqlite://PATH (promptshelf.db by default) or postgres://...";

#[derive(Subcommand)]
pub enum AnyCommand {
    #[command(flatten)]
    Migrating(Command),
    /// Copy the whole instance into a file, also while it serves. `restore` loads it
    Backup {
        /// Where to write it. Only its owner can read it
        file: PathBuf,
    },
    /// The same as `shelf pull`: write a server's published prompts, rules, skills and subagents into a repository
    Pull(Box<PullArgs>),
    /// Try the database, mail, the identity provider, the model and the public URL, and say what to change
    Doctor,
    /// Succeed if the server on this machine is ready. It suits a container's health check
    Health {
        /// Where it listens [default: PROMPTSHELF_ADDR, or 127.0.0.1:3000]
        #[arg(long, value_parser = crate::settings::parse_address)]
        addr: Option<SocketAddr>,
    },
    /// Print a script that completes these commands in your shell
    Completions {
        /// Such as: promptshelf completions bash > /etc/bash_completion.d/promptshelf
        shell: clap_complete::Shell,
    },
}

// These open the database, and migrate it first.
#[derive(Subcommand)]
pub enum Command {
    /// Run the server. Until the instance has an owner, it prints a setup link to open
    Serve {
        /// Where to listen [default: PROMPTSHELF_ADDR, or 127.0.0.1:3000]
        #[arg(long, value_parser = crate::settings::parse_address)]
        addr: Option<SocketAddr>,
    },
    /// Load the starter library as the organization 10xdevs, and print two accounts to sign in with
    Demo,
    /// Manage accounts
    #[command(subcommand)]
    User(UserCommand),
    /// Manage organizations
    #[command(subcommand)]
    Org(OrgCommand),
    /// Manage who belongs to an organization
    #[command(subcommand)]
    Member(MemberCommand),
    /// Manage API tokens
    #[command(subcommand)]
    Token(TokenCommand),
    /// Print a link that signs someone in, once, within an hour. Pass it to them
    SignInLink {
        /// An existing account
        #[arg(value_parser = email)]
        email: Email,
    },
    /// Free an account from its identity at the provider, for someone who has a new one there
    Untie {
        /// An existing account
        #[arg(value_parser = email, required_unless_present = "all")]
        email: Option<Email>,
        /// Every account, as after a new app registration in Entra
        #[arg(long, conflicts_with = "email")]
        all: bool,
    },
    /// Manage the codes that new accounts need when BETA_MODE is on
    #[command(subcommand)]
    BetaCode(BetaCodeCommand),
    /// Bring prompts in from files, all or nothing. Try --dry-run first
    Import(ImportArgs),
    /// Write an organization's library out. `import` reads it back
    Export(ExportArgs),
    /// Load a backup into the empty database that DATABASE_URL names, of either engine
    Restore {
        /// A file that `backup` wrote
        file: PathBuf,
    },
}

#[derive(Subcommand)]
pub enum UserCommand {
    /// Make an account and print its random password. Then give it a library with `member add`
    Add {
        /// The address to sign in with
        #[arg(value_parser = email)]
        email: Email,
        /// Read the password from the first line of standard input instead
        #[arg(long)]
        password_stdin: bool,
        /// Let the account manage the instance. This works for an existing account too
        #[arg(long)]
        owner: bool,
    },
}

#[derive(Subcommand)]
pub enum OrgCommand {
    /// Make an organization. Then give it an admin with `member add`
    Add {
        /// Its name in links, such as acme
        slug: String,
        /// Its name on pages [default: the slug]
        #[arg(long)]
        name: Option<String>,
    },
}

#[derive(Subcommand)]
pub enum MemberCommand {
    /// Put an account into an organization, or change its role there
    Add {
        /// The organization's slug or id
        #[arg(value_parser = reference)]
        org: Reference,
        /// An account made with `user add`
        #[arg(value_parser = email)]
        email: Email,
        /// member or admin [default: member, or the role they have]
        #[arg(long, value_parser = word::<Role>)]
        role: Option<Role>,
        /// Add them even if their address was never confirmed
        #[arg(long)]
        force: bool,
    },
}

#[derive(Subcommand)]
pub enum TokenCommand {
    /// Print a new token, once. Send it as `Authorization: Bearer TOKEN`
    Add {
        /// The member whom the token acts as
        #[arg(value_parser = email)]
        email: Email,
        /// The organization's slug or id
        #[arg(long, value_parser = reference)]
        org: Reference,
        /// Allow changes too, as far as the member's role does
        #[arg(long)]
        write: bool,
    },
}

#[derive(Subcommand)]
pub enum BetaCodeCommand {
    /// Print a new code. Pass it to whoever may sign up
    Add {
        /// Whom it is for
        description: Option<String>,
        /// How many accounts it makes [default: 1]
        #[arg(value_parser = uses)]
        max_uses: Option<i64>,
    },
}

#[derive(Args)]
pub struct ImportArgs {
    /// The organization's slug or id
    #[arg(long, value_parser = reference)]
    pub org: Reference,
    #[command(flatten)]
    pub flags: ImportFlags,
}

#[derive(Args)]
pub struct ExportArgs {
    /// The organization's slug or id
    #[arg(long, value_parser = reference)]
    pub org: Reference,
    /// json (everything, with versions), csv or markdown
    #[arg(long, value_parser = word::<Format>)]
    pub format: Format,
    /// A file. For markdown a folder, unless it ends in .zip [default: standard output]
    #[arg(long, value_name = "PATH")]
    pub out: Option<PathBuf>,
    /// In a folder, overwrite files that were changed since the last export
    #[arg(long)]
    pub force: bool,
}

fn uses(text: &str) -> Result<i64, String> {
    domain::limits::uses(text.parse().unwrap_or_default()).map_err(|error| error.phrase().to_string())
}

fn email(text: &str) -> Result<Email, String> {
    Email::parse(text).map_err(|error| error.phrase().to_string())
}

fn reference(text: &str) -> Result<Reference, &'static str> {
    Reference::optional(text).ok_or("Give a slug or an id.")
}
