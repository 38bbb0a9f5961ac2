//! Variables in a prompt's text. The browser, the API, MCP and test runs all fill them in here.

mod scan;
#[cfg(test)]
mod tests;

use std::collections::{BTreeMap, BTreeSet};

use serde::{Deserialize, Serialize};

use crate::{Error, Result, limits, text, words};

words! {
    #[derive(Default)]
    pub enum Kind {
        #[default]
        Line = "line",
        Multiline = "multiline",
        Choice = "choice",
        /// It only looks like a variable, and is left as written.
        Ignored = "ignored",
    }
}

words! {
    /// What becomes of a variable that has neither a value nor a default.
    #[derive(Default)]
    pub enum Missing {
        #[default]
        Keep = "keep",
        Empty = "empty",
        Error = "error",
    }
}

/// What an admin has said about a variable.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "openapi", derive(utoipa::ToSchema), schema(as = VariableSetting))]
#[serde(default)]
pub struct Setting {
    pub name: String,
    pub kind: Kind,
    pub description: String,
    pub choices: Vec<String>,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Variable {
    /// With no description from an admin, it has the text's own hint.
    pub setting: Setting,
    pub default: Option<String>,
}

#[derive(Clone, Debug, PartialEq, Serialize)]
#[cfg_attr(feature = "openapi", derive(utoipa::ToSchema))]
pub struct Filled {
    pub text: String,
    /// The variables that had neither a value nor a default.
    pub missing: Vec<String>,
}

impl Setting {
    pub fn checked(&self) -> Result<Self> {
        let line = |text: &str| text::line("variables", text, limits::DESCRIPTION_CHARS);
        let choices = self.choices.iter().filter(|choice| self.kind == Kind::Choice && !choice.trim().is_empty());
        let choices: Vec<String> = choices.map(|choice| line(choice)).collect::<Result<_>>()?;
        if self.kind == Kind::Choice && choices.is_empty() {
            return Err(Error::invalid("variables", format!("List the choices of the variable {}.", self.name)));
        }
        Ok(Self { name: line(&self.name)?, kind: self.kind, description: line(&self.description)?, choices })
    }

    /// Whether it says no more than the absence of a setting does.
    pub fn is_plain(&self) -> bool {
        self.kind == Kind::Line && self.description.is_empty()
    }
}

/// Each variable once, in the order of first use, less those that are ignored.
pub fn variables(text: &str, settings: &[Setting]) -> Vec<Variable> {
    let settings: BTreeMap<&str, &Setting> = settings.iter().map(|setting| (setting.name.as_str(), setting)).collect();
    let (mut found, mut places) = (Vec::<Variable>::new(), BTreeMap::<&str, usize>::new());
    for slot in scan::slots(text) {
        let place = *places.entry(slot.name).or_insert_with(|| {
            let plain = || Setting { name: slot.name.to_owned(), ..Setting::default() };
            found.push(Variable {
                setting: settings.get(slot.name).map_or_else(plain, |known| (*known).clone()),
                default: None,
            });
            found.len() - 1
        });
        let variable = &mut found[place];
        variable.default = variable.default.take().or_else(|| slot.default.map(str::to_owned));
        if variable.setting.description.is_empty() {
            slot.hint.clone_into(&mut variable.setting.description);
        }
    }
    found.retain(|variable| variable.setting.kind != Kind::Ignored);
    found
}

/// Puts values in exactly as given, in one pass. A use with no default of its own takes the variable's first.
pub fn fill(text: &str, settings: &[Setting], values: &BTreeMap<String, String>, missing: Missing) -> Result<Filled> {
    let variables = variables(text, settings);
    let defaults: BTreeMap<&str, Option<&str>> =
        variables.iter().map(|variable| (variable.setting.name.as_str(), variable.default.as_deref())).collect();
    let mut unfilled: BTreeSet<&str> = BTreeSet::new();
    let mut filled = Filled { text: String::with_capacity(text.len()), missing: Vec::new() };
    let mut copied = 0;
    for slot in scan::slots(text) {
        let Some(default) = defaults.get(slot.name) else { continue };
        let value = values.get(slot.name).map(String::as_str).or(slot.default).or(*default);
        if value.is_none() && unfilled.insert(slot.name) {
            filled.missing.push(slot.name.to_owned());
        }
        let otherwise = if missing == Missing::Empty { "" } else { &text[slot.range.clone()] };
        filled.text.extend([&text[copied..slot.range.start], value.unwrap_or(otherwise)]);
        copied = slot.range.end;
        if filled.text.len() > limits::FILLED_BYTES {
            return Err(Error::too_large("variables", "A filled prompt can be at most 16 MiB. Use shorter values."));
        }
    }
    filled.text.push_str(&text[copied..]);
    if missing == Missing::Error && !filled.missing.is_empty() {
        return Err(Error::invalid("variables", format!("Give a value for: {}.", filled.missing.join(", "))));
    }
    Ok(filled)
}
