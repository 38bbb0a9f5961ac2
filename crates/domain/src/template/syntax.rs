//! Which of the things that look like variables are variables in one text.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

use super::{
    Kind, Setting,
    scan::{self, Owner, Slot},
};

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct Syntax {
    pub settings: Vec<Setting>,
    /// A name that has no setting is then plain text.
    pub only_declared: bool,
    /// The text is then that of messages, which are filled in one by one.
    pub is_chat: bool,
    /// With one, `$1` is an argument too.
    pub argument_hint: Option<String>,
}

impl From<Vec<Setting>> for Syntax {
    fn from(settings: Vec<Setting>) -> Self {
        Self { settings, ..Self::default() }
    }
}

pub(super) struct Reader<'a> {
    syntax: &'a Syntax,
    pub settings: BTreeMap<&'a str, &'a Setting>,
}

impl<'a> Reader<'a> {
    pub fn new(syntax: &'a Syntax) -> Self {
        Self { syntax, settings: syntax.settings.iter().map(|setting| (setting.name.as_str(), setting)).collect() }
    }

    /// Those that take a value when one is given by their name.
    pub fn fillable(&self, text: &'a str) -> impl Iterator<Item = Slot<'a>> {
        let usual = Kind::usual(self.syntax.only_declared);
        scan::slots(text, self.syntax.argument_hint.as_deref())
            .filter(move |slot| self.settings.get(slot.name).map_or(usual, |setting| setting.kind) != Kind::Ignored)
    }

    pub fn ours(&self, text: &'a str) -> impl Iterator<Item = Slot<'a>> {
        self.fillable(text).filter(|slot| self.is_ours(slot))
    }

    pub fn is_ours(&self, slot: &Slot<'_>) -> bool {
        match slot.owner {
            Owner::Ours | Owner::Argument => true,
            Owner::ForeignUnlessDeclared => self.settings.contains_key(slot.name),
            Owner::Foreign => false,
        }
    }
}
