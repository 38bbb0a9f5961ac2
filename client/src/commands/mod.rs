//! A file for each command.

mod diff;
mod import;
mod init;
mod login;
mod packing;
pub mod pull;
mod push;
mod pushed_files;
mod status;

use std::{
    path::{Path, PathBuf},
    thread::{self, JoinHandle},
};

use anyhow::{Context, Result};
use clap::CommandFactory;

use crate::{
    args::{Cli, Command, Place},
    disk::{self, is_within},
    git::{self, DefaultBranch},
    project::{Project, Root},
    server::Server,
    sync::Survey,
    tell, terminal,
};

pub enum Outcome {
    Done,
    /// Files are behind or edited, where the caller wanted to know.
    FilesDiffer,
    /// It has said what failed.
    PartlyFailed,
}

pub fn run(command: Command, as_json: bool) -> Result<Outcome> {
    let done = |()| Outcome::Done;
    match command {
        Command::Login { url } => login::sign_in(url, as_json).map(done),
        Command::Logout { url } => login::sign_out(url.as_ref(), as_json).map(done),
        Command::Init(arguments) => init::run(&arguments, as_json).map(done),
        Command::Pull(arguments) => pull::run(&arguments, as_json),
        Command::Status { check, place } => status::run(&place, check, as_json),
        Command::Diff { paths, place } => diff::run(&place, &paths, as_json).map(done),
        Command::Push(arguments) => push::run(&arguments, as_json),
        Command::Import { flags, url, org } => import::run(&flags, url.as_ref(), org.as_deref(), as_json).map(done),
        Command::Completions { shell } => terminal::print_completions(shell, Cli::command()).map(done),
    }
}

/// A folder that has a project file, with its server.
struct Opened {
    root: Root,
    project: Project,
    server: Server,
}

impl Opened {
    fn new(place: &Place) -> Result<Self> {
        let root = Root::find(place)?;
        let project = root.project()?;
        let server = Server::new(place.url.as_ref(), Some(&project.url), project.org.as_deref())?;
        Ok(Self { root, project, server })
    }

    /// Asks Git for the branch while the caller asks the server.
    fn start_report(&self) -> Report {
        let may_report = self.project.report != Some(false) && self.server.is_signed_in() && !self.root.is_home;
        let folder = self.root.path.clone();
        Report(may_report.then(|| thread::spawn(move || git::default_branch(&folder))))
    }
}

struct Report(Option<JoinHandle<Option<DefaultBranch>>>);

impl Report {
    /// The files are right whether or not the server takes it.
    fn send(self, survey: &Survey, server: &Server) {
        let branch = self.0.and_then(|asking| asking.join().ok()?);
        if let Some(Err(error)) = branch.map(|branch| survey.report(server, branch)) {
            tell!("warning: this repository's state was not reported: {error:#}");
        }
    }
}

fn tell_warnings(survey: &Survey) {
    survey.warnings.iter().for_each(|warning| tell!("warning: {warning}"));
}

/// The paths that a person typed, from the root. With none, all is meant.
struct Named(Vec<String>);

impl Named {
    fn new(root: &Root, typed: &[PathBuf]) -> Result<Self> {
        let name = |path: &PathBuf| {
            let inside = from_root(&root.path, path);
            inside.with_context(|| {
                format!(
                    "{} is not in {}. Name a file there, as `{}` lists them",
                    path.display(),
                    root.path.display(),
                    root.command("status")
                )
            })
        };
        typed.iter().map(name).collect::<Result<_>>().map(Self)
    }

    fn holds(&self, path: &str) -> bool {
        self.0.is_empty() || self.0.iter().any(|named| is_within(path, named))
    }
}

/// Links inside the root stay as they are typed, since the lock names files by them. A path that leads to nothing from
/// the working folder is taken from the root, which is how commands print it.
fn from_root(root: &Path, typed: &Path) -> Option<String> {
    let whole = std::path::absolute(if typed.exists() || !root.join(typed).exists() {
        typed.to_owned()
    } else {
        root.join(typed)
    })
    .ok()?;
    let start = whole.ancestors().filter(|folder| folder.canonicalize().is_ok_and(|folder| folder == root)).last()?;
    editors::paths::resolve(&disk::name_under(start, &whole)?, |_| None)
}
