//! Reads the names of a project's dependencies from its manifests. No error repeats what a manifest says.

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

use domain::{Error, Phrase, Result, Word, limits, manifest::Format, phrase};
pub use ecosystem::Ecosystem;

/// In a rule's `detect`, it stands for any manifest of an ecosystem, as in `manifest:cargo`.
const ANY_MANIFEST: &str = "manifest:";

#[derive(Debug)]
pub struct Manifest {
    pub name: String,
    ecosystem: Ecosystem,
    /// Each as it was written, by the form in which its ecosystem compares names.
    dependencies: HashMap<String, String>,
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

type Names = Result<Vec<String>, Fault>;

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
        let (ecosystem, names) = format::read(format, &text);
        let names = names.map_err(|fault| match fault {
            Fault::Syntax { line, reason } => {
                Error::invalid("manifests", phrase!(manifests.unreadable, name, line, reason))
            }
            Fault::PastLimit(error) => {
                error.reworded(|reason| phrase!(manifests.past_limit, name, reason = reason.clone()))
            }
        })?;
        Ok(Self::listing(name, ecosystem, names))
    }

    /// One with no `name` is only a list, and does not suggest its ecosystem's language.
    pub fn listing(name: String, ecosystem: Ecosystem, names: Vec<String>) -> Self {
        let keys = |name: String| ecosystem.keys(&name).into_iter().map(move |key| (key, name.clone()));
        Self { name, ecosystem, dependencies: names.into_iter().rev().flat_map(keys).collect() }
    }

    /// With only the dependencies that [`Self::reason_for`] could give for some of `detect`.
    pub fn narrowed_to(mut self, detect: &[String]) -> Self {
        let keys = detect.iter().map(|wanted| self.ecosystem.key(Ecosystem::split(wanted).1));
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
            let (ecosystem, name) = Ecosystem::split(wanted);
            let found = self.dependencies.get(&self.ecosystem.key(name))?;
            ecosystem.is_none_or(|ecosystem| ecosystem == self.ecosystem).then_some(found.as_str())
        })
    }
}
