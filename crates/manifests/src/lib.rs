//! Reads a project's dependencies and their versions from its manifests. No error repeats what a manifest says.

mod dependency;
mod ecosystem;
mod format;
mod gemfile;
mod go;
mod gradle;
mod json;
mod python;
mod toml_files;
mod xml;

use std::collections::HashMap;

pub use dependency::Dependency;
use domain::{Error, Phrase, Result, Word, limits, manifest::Format, phrase, version::Version};
pub use ecosystem::Ecosystem;

/// In a rule's `detect`, it stands for any manifest of an ecosystem, as in `manifest:cargo`.
const ANY_MANIFEST: &str = "manifest:";

#[derive(Debug)]
pub struct Manifest {
    pub name: String,
    ecosystem: Ecosystem,
    /// Each as it was written, by the form in which its ecosystem compares names.
    dependencies: HashMap<String, Dependency>,
}

/// Why a manifest cannot be read.
enum Fault {
    Syntax { line: usize, reason: Phrase },
    PastLimit(Error),
}

impl Fault {
    fn at(text: &str, byte: usize, reason: Phrase) -> Self {
        Self::Syntax { line: text.bytes().take(byte).filter(|byte| *byte == b'\n').count() + 1, reason }
    }
}

type Dependencies = Result<Vec<Dependency>, Fault>;

impl Manifest {
    /// With no `name`, as for a pasted text, the content tells what it is.
    pub fn read(name: &str, content: &str) -> Result<Self> {
        let name: String = name.trim().chars().take(limits::TITLE_CHARS).collect();
        if content.len() > limits::MANIFEST_BYTES {
            return Err(Error::too_large("manifests", phrase!(manifests.too_large, name)));
        }
        let text = content.trim_start_matches('\u{feff}').replace("\r\n", "\n").replace('\r', "\n");
        let name = Some(name).filter(|name| !name.is_empty()).or_else(|| Some(format::guessed_name(&text)?.to_owned()));
        let name = name.ok_or_else(|| Error::invalid("manifests", phrase!(manifests.not_recognised)))?;
        let format =
            Format::named(&name).ok_or_else(|| Error::invalid("manifests", phrase!(manifests.unknown, name)))?;
        let (ecosystem, found) = format::read(format, &text);
        let found = found.map_err(|fault| match fault {
            Fault::Syntax { line, reason } => {
                Error::invalid("manifests", phrase!(manifests.unreadable, name, line, reason))
            }
            Fault::PastLimit(error) => {
                error.reworded(|reason| phrase!(manifests.past_limit, name, reason = reason.clone()))
            }
        })?;
        Ok(Self::listing(name, ecosystem, found))
    }

    /// One with no `name` is only a list, and does not suggest its ecosystem's language.
    pub fn listing(name: String, ecosystem: Ecosystem, listed: Vec<Dependency>) -> Self {
        let mut dependencies: HashMap<String, Dependency> = HashMap::new();
        for dependency in listed {
            for key in ecosystem.keys(&dependency.name) {
                let first = dependencies.entry(key).or_insert_with(|| dependency.clone());
                first.version = first.version.into_iter().chain(dependency.version).min();
            }
        }
        Self { name, ecosystem, dependencies }
    }

    /// With only the dependencies that some of `names` stand for.
    pub fn narrowed_to(mut self, names: &[String]) -> Self {
        let keys = names.iter().map(|wanted| self.ecosystem.key(Ecosystem::split(wanted).1));
        self.dependencies = keys.filter_map(|key| self.dependencies.remove_entry(&key)).collect();
        self
    }

    /// The dependency that one of a rule's `detect` names is, or for a language the manifest's own name.
    /// A name may start with its ecosystem, as `npm:react` does. Without one it counts in any.
    pub fn reason_for(&self, detect: &[String]) -> Option<&str> {
        detect.iter().find_map(|wanted| {
            if let Some(ecosystem) = wanted.strip_prefix(ANY_MANIFEST) {
                let is_it = Ecosystem::parse(ecosystem) == Some(self.ecosystem) && !self.name.is_empty();
                return is_it.then_some(self.name.as_str());
            }
            Some(self.find(wanted)?.name.as_str())
        })
    }

    /// The oldest that it allows of any of `names`.
    pub fn version_of(&self, names: &[String]) -> Option<Version> {
        names.iter().filter_map(|name| self.find(name)?.version).min()
    }

    fn find(&self, wanted: &str) -> Option<&Dependency> {
        let (ecosystem, name) = Ecosystem::split(wanted);
        let is_ours = ecosystem.is_none_or(|ecosystem| ecosystem == self.ecosystem);
        self.dependencies.get(&self.ecosystem.key(name)).filter(|_| is_ours)
    }
}
