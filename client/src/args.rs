//! The commands and their flags.

use std::path::PathBuf;

use clap::{
    ArgGroup, Args, Parser, Subcommand,
    builder::{PossibleValue, PossibleValuesParser, TypedValueParser},
};
use domain::{Language, Word, editors::Editor};

use crate::address::Address;

/// Keeps a team's prompts, rules, skills and subagents current in your repositories.
#[derive(Parser)]
#[command(name = "shelf", version, after_help = AFTER_HELP)]
pub struct Cli {
    #[command(subcommand)]
    pub command: Command,
    /// Print the result as JSON, for a script
    #[arg(long, global = true)]
    pub json: bool,
}

const AFTER_HELP: &str = "Run `shelf login URL` once, and then `shelf pull` in any repository. One that has no
promptshelf.toml yet needs `shelf init` first. In CI, set PROMPTSHELF_URL and PROMPTSHELF_TOKEN.";

#[derive(Subcommand)]
pub enum Command {
    /// Sign this computer in, through a browser on any device
    Login {
        /// The server, such as https://prompts.example.com
        url: Address,
    },
    /// Sign this computer out, and revoke its access
    Logout {
        /// Only from this server [default: from all]
        url: Option<Address>,
    },
    /// Write promptshelf.toml, which says what this repository pulls, or add to it
    Init(InitArgs),
    /// Bring the files up to date with the library
    Pull(Box<PullArgs>),
    /// Show which files are behind the library, or were edited
    Status {
        /// Exit with 1 if any is
        #[arg(long)]
        check: bool,
        #[command(flatten)]
        place: Place,
    },
    /// Show the lines in which files differ from the library
    Diff {
        /// Only these files or folders
        paths: Vec<PathBuf>,
        #[command(flatten)]
        place: Place,
    },
    /// Send edited files to the library's admins, as suggestions
    Push(PushArgs),
    /// Bring prompts from files into the library, all or nothing. It needs an admin's write token in PROMPTSHELF_TOKEN
    Import {
        #[command(flatten)]
        flags: ImportFlags,
        /// The server [default: PROMPTSHELF_URL]
        #[arg(long)]
        url: Option<Address>,
        /// Refuse a token that is for another organization than this one
        #[arg(long, value_name = "SLUG")]
        org: Option<String>,
    },
    /// Print a script that completes these commands in your shell
    Completions {
        /// Such as: shelf completions bash > ~/.local/share/bash-completion/completions/shelf
        shell: clap_complete::Shell,
    },
}

/// Which folder a command works on, and with which server.
#[derive(Args)]
pub struct Place {
    /// Work on your home folder, whose files an editor reads in every project
    #[arg(long, conflicts_with = "dir")]
    pub user: bool,
    /// Work in this folder, and not in the current one
    #[arg(long, value_name = "FOLDER")]
    pub dir: Option<PathBuf>,
    /// The server [default: PROMPTSHELF_URL, the one in promptshelf.toml, or the one that you signed in to]
    #[arg(long)]
    pub url: Option<Address>,
}

#[derive(Args)]
pub struct InitArgs {
    /// An editor to write files for. Repeat it for several [default: those that are in use here]
    #[arg(long = "editor", value_name = "EDITOR", value_parser = editor(), ignore_case = true, value_delimiter = ',')]
    pub editors: Vec<Editor>,
    /// A collection to pull. Repeat it for several. Of two items with one kind and name, the later one's wins
    #[arg(long = "collection", value_name = "SLUG", value_delimiter = ',')]
    pub collections: Vec<String>,
    /// The organization, if you are signed in to several
    #[arg(long, value_name = "SLUG")]
    pub org: Option<String>,
    #[command(flatten)]
    pub place: Place,
}

const WITH_FLAGS: &str = "Without promptshelf.toml";

#[derive(Args)]
#[command(group = ArgGroup::new("rules").multiple(true).requires("format").conflicts_with_all(["collection", "personal", "language"]))]
pub struct PullArgs {
    /// Also overwrite and remove files that someone edited
    #[arg(long)]
    pub force: bool,
    /// Drop only the edits in these files or folders
    #[arg(requires = "force", conflicts_with = "format")]
    pub paths: Vec<PathBuf>,
    /// Show what would change, and write nothing
    #[arg(long)]
    pub dry_run: bool,
    /// Write nothing, and exit with 1 if any file is behind or edited
    #[arg(long, conflicts_with = "force")]
    pub check: bool,
    /// Also convert what a repository has for other editors, though it has its own files for this one
    #[arg(long, conflicts_with = "rules")]
    pub convert: bool,
    #[command(flatten)]
    pub place: Place,
    /// Pull for this editor what the flags below name, or else the whole library
    #[arg(long, value_parser = editor(), ignore_case = true, help_heading = WITH_FLAGS)]
    pub format: Option<Editor>,
    /// This collection
    #[arg(long, value_name = "SLUG", requires = "format", conflicts_with = "personal", help_heading = WITH_FLAGS)]
    pub collection: Option<String>,
    /// This personal collection, such as favourites
    #[arg(long, value_name = "SLUG", requires = "format", help_heading = WITH_FLAGS)]
    pub personal: Option<String>,
    /// pl for the Polish text where there is one [default: en]
    #[arg(long, value_parser = word::<Language>, requires = "format", help_heading = WITH_FLAGS)]
    pub language: Option<Language>,
    /// Only the rules, built-in and the team's, that the manifests call for. It works without a sign-in too
    #[arg(long, group = "rules", help_heading = WITH_FLAGS)]
    pub detect: bool,
    /// Only the rules of this choice, which you saved in the Rules Builder
    #[arg(long, value_name = "NAME", group = "rules", help_heading = WITH_FLAGS)]
    pub rule_collection: Option<String>,
    /// Only these rules, as the Rules Builder's command names them. It works without a sign-in too
    #[arg(long = "rules", value_name = "ID,…", value_delimiter = ',', group = "rules", help_heading = WITH_FLAGS)]
    pub rule_ids: Vec<String>,
    /// Put those rules in one file, and not in one for each stack
    #[arg(long, requires = "rules", help_heading = WITH_FLAGS)]
    pub single_file: bool,
}

#[derive(Args)]
pub struct PushArgs {
    /// Only these files or folders. A new file or a new skill is sent only if it is named
    pub paths: Vec<PathBuf>,
    /// Tell the admins why
    #[arg(short, long, value_name = "NOTE")]
    pub message: Option<String>,
    /// The collection for new files [default: the last one in promptshelf.toml]
    #[arg(long, value_name = "SLUG")]
    pub collection: Option<String>,
    #[command(flatten)]
    pub place: Place,
}

#[derive(Args)]
pub struct ImportFlags {
    /// A repository, a folder or a zip, or one file: Markdown, text, an editor's own, CSV, TSV, xlsx or JSON
    pub path: PathBuf,
    /// The collection for all of a repository, and for other records that name none. It is made if missing [default: Imported]
    #[arg(long, value_name = "SLUG")]
    pub collection: Option<String>,
    /// Publish the prompts instead of leaving them as drafts
    #[arg(long)]
    pub publish: bool,
    /// Archive what an earlier import of this source brought, and it no longer holds
    #[arg(long)]
    pub prune: bool,
    /// Take the source's text even where the prompt was edited in the library since it was imported
    #[arg(long)]
    pub force: bool,
    /// Show what would happen, and change nothing
    #[arg(long)]
    pub dry_run: bool,
    /// Import the rest even if some records are refused
    #[arg(long)]
    pub skip_refused: bool,
    /// The encoding of text files, such as windows-1250, unless a byte-order mark names another [default: UTF-8]
    #[arg(long)]
    pub encoding: Option<String>,
    /// Say what a table's column holds, such as --map Question=title_en. The main fields are title_en, markdown_body_en,
    /// description_en, collection, segment, tags and status. Leave the field empty to ignore the column
    #[arg(long, value_name = "HEADER=FIELD")]
    pub map: Vec<String>,
}

/// Reads one of an enum's words. The error lists them.
pub fn word<W: Word>(text: &str) -> Result<W, String> {
    W::parse_field("", text).map_err(|error| error.phrase().to_string())
}

/// Its help lists the editors.
fn editor() -> impl TypedValueParser<Value = Editor> {
    let words = Editor::ALL.iter().map(|editor| PossibleValue::new(editor.word));
    PossibleValuesParser::new(words).try_map(|text| word::<Editor>(&text))
}
