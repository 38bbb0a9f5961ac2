//! `promptshelf.toml`, and the folder that it is for. A repository's is someone else's text, and names no path.

use std::path::{Path, PathBuf};

use anyhow::{Context, Result, anyhow, bail, ensure};
use domain::{Language, editors::Editor};
use editors::files::lock::PROJECT_FILE;
use encoding_rs::UTF_8;
use etcetera::BaseStrategy;
use serde::Deserialize;

use crate::{
    address::Address,
    args::{Place, word},
    disk, git,
};

/// An unknown key is refused, since a slip in `collections` would remove every file.
#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Project {
    pub url: Address,
    pub org: Option<String>,
    pub editors: Vec<ProjectEditor>,
    pub collections: Option<Vec<String>>,
    #[serde(default)]
    pub include: Vec<String>,
    #[serde(default)]
    pub exclude: Vec<String>,
    #[serde(default)]
    pub language: Language,
    #[serde(default)]
    pub detect: bool,
    pub report: Option<bool>,
}

#[derive(Deserialize)]
#[serde(try_from = "String")]
pub struct ProjectEditor(pub Editor);

impl TryFrom<String> for ProjectEditor {
    type Error = String;

    fn try_from(text: String) -> Result<Self, String> {
        word(&text).map(Self).map_err(|choices| format!("“{text}” is no editor. {choices}"))
    }
}

/// The folder that editors' files go into.
#[derive(Clone)]
pub struct Root {
    pub path: PathBuf,
    /// Holds the project file and the lock. For a repository, it is `path`.
    pub settings: PathBuf,
    pub is_home: bool,
}

impl Root {
    /// The nearest folder that has a project file, looking no further up than the checkout's root. With none, that
    /// root, or else the folder itself.
    pub fn find(place: &Place) -> Result<Self> {
        if place.user {
            return Self::home();
        }
        let start = place.dir.as_deref().unwrap_or(Path::new("."));
        let start = start.canonicalize().with_context(|| format!("cannot open {}. Check --dir", start.display()))?;
        let top = git::root(&start);
        let mut within = start.ancestors().take_while(|folder| top.is_none_or(|top| folder.starts_with(top)));
        Ok(Self::at(within.find(|folder| folder.join(PROJECT_FILE).exists()).or(top).unwrap_or(&start)))
    }

    /// The very folder that is named, which need not exist yet.
    pub fn named(place: &Place) -> Result<Self> {
        if place.user { Self::home() } else { Ok(Self::at(place.dir.as_deref().unwrap_or(Path::new(".")))) }
    }

    fn at(folder: &Path) -> Self {
        Self { path: folder.to_owned(), settings: folder.to_owned(), is_home: false }
    }

    fn home() -> Result<Self> {
        let home = etcetera::home_dir().ok().and_then(|home| home.canonicalize().ok());
        Ok(Self { path: home.context(NO_HOME)?, settings: settings_folder()?, is_home: true })
    }

    /// A command as it is typed for this folder.
    pub fn command(&self, words: &str) -> String {
        format!("shelf {words}{}", if self.is_home { " --user" } else { "" })
    }

    /// `name` is the project file's or the lock's. A person's own may be a link into their dotfiles.
    pub fn settings_file(&self, name: &str) -> Result<PathBuf> {
        let path = self.settings.join(name);
        if self.is_home { Ok(path.canonicalize().unwrap_or(path)) } else { disk::resolve(&self.settings, name) }
    }

    pub fn project_text(&self) -> Result<Option<String>> {
        Ok(disk::read(&self.settings_file(PROJECT_FILE)?)?.map(|bytes| UTF_8.decode(&bytes).0.into_owned()))
    }

    pub fn project(&self) -> Result<Project> {
        let Some(text) = self.project_text()? else {
            bail!(
                "there is no {PROJECT_FILE} in {}. To make one, run: {}",
                self.settings.display(),
                self.command("init")
            )
        };
        Project::parse(&text)
    }
}

impl Project {
    pub fn parse(text: &str) -> Result<Self> {
        let project: Self = toml::from_str(text).map_err(|cause| {
            let line =
                cause.span().and_then(|span| text.get(..span.start)).unwrap_or_default().matches('\n').count() + 1;
            anyhow!(
                "{PROJECT_FILE}, line {line}: {}. Mend that, and run the same command again",
                cause.message().trim_end_matches('.')
            )
        })?;
        ensure!(
            project.collections.is_some() || !project.include.is_empty() || project.detect,
            "{PROJECT_FILE} names nothing to pull. Add a line such as: collections = [\"company\"]"
        );
        Ok(project)
    }
}

const NO_HOME: &str = "cannot find your home folder. Set HOME";

/// `~/.config/promptshelf`, or on Windows the same under `%APPDATA%`.
pub fn settings_folder() -> Result<PathBuf> {
    Ok(etcetera::choose_base_strategy().context(NO_HOME)?.config_dir().join("promptshelf"))
}
