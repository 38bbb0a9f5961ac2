//! The variable settings of a prompt that includes others. A variable of a part stays what it is there, unless the
//! including prompt says otherwise.

use std::{
    cell::LazyCell,
    collections::{BTreeMap, HashSet, btree_map::Entry},
};

use domain::{
    template::{self, Kind, Setting},
    weight::Weigh,
};

use crate::library::model::content::Content;

/// For the settings of all the parts of one text, at every depth.
const MOST_BYTES: usize = 32 * 1024 * 1024;

pub struct PartSettings {
    only_declared: bool,
    /// The part's own settings, and the settings of the parts that it includes.
    settings: Vec<Setting>,
}

/// Counts what the settings take, and past the limit takes no more.
#[derive(Default)]
pub struct Joiner {
    bytes: usize,
}

impl Joiner {
    pub fn is_full(&self) -> bool {
        self.bytes > MOST_BYTES
    }

    /// All that is needed of a part once its text is written.
    pub fn keep(&self, part: Content) -> PartSettings {
        let settings = if self.is_full() { Vec::new() } else { part.variables };
        PartSettings { only_declared: part.details.kind.has_only_declared_variables(), settings }
    }

    /// Adds to the settings of `content`, which has its stored texts. Each of `parts` comes with its resolved text.
    pub fn join<'a>(&mut self, content: &mut Content, parts: impl Iterator<Item = (&'a PartSettings, &'a str)>) {
        self.bytes += content.variables.iter().map(weight).sum::<usize>();
        let only_declared = content.details.kind.has_only_declared_variables();
        let own_names: LazyCell<HashSet<&str>, _> =
            LazyCell::new(|| content.texts.iter().flat_map(|(_, text)| template::used_names(&text.body)).collect());
        let mut joined: BTreeMap<String, Setting> =
            content.variables.drain(..).map(|setting| (setting.name.clone(), setting)).collect();
        for (part, text) in parts {
            // Where both treat a name with no setting alike, it needs none here either.
            let text = if part.only_declared == only_declared { "" } else { text };
            let set: HashSet<&str> = part.settings.iter().map(|setting| setting.name.as_str()).collect();
            let unset = template::used_names(text).filter(|name| !set.contains(name)).map(|name| Setting {
                name: name.to_owned(),
                kind: Kind::usual(part.only_declared),
                ..Setting::default()
            });
            for setting in part.settings.iter().cloned().chain(unset) {
                if self.is_full() {
                    break;
                }
                let would_hide_own = || setting.kind == Kind::Ignored && own_names.contains(setting.name.as_str());
                if !setting.is_plain(only_declared)
                    && !would_hide_own()
                    && let Entry::Vacant(entry) = joined.entry(setting.name.clone())
                {
                    self.bytes += weight(entry.insert(setting));
                }
            }
        }
        content.variables = joined.into_values().collect();
    }
}

fn weight(setting: &Setting) -> usize {
    size_of::<Setting>() + setting.heap_bytes()
}
