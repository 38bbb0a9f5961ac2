//! Variables in a prompt's text. The browser, the API, MCP and test runs all fill them in here.

mod arguments;
mod filler;
mod foreign;
mod scan;
mod syntax;
#[cfg(test)]
mod tests;
mod typed;

use std::{
    collections::{BTreeMap, BTreeSet},
    ops::Range,
};

use filler::Filler;
use scan::{Owner, Slot};
use serde::{Deserialize, Serialize};
use strum::{Display, IntoStaticStr, VariantArray};
use syntax::Reader;
pub use syntax::Syntax;

use crate::{Error, Result, chat::Message, limits, phrase, serde_as_word, text};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, Display, IntoStaticStr, VariantArray)]
#[strum(serialize_all = "snake_case")]
pub enum Kind {
    #[default]
    Line,
    Multiline,
    Choice,
    /// It only looks like a variable, and is left as written.
    Ignored,
}

serde_as_word!(Kind);

/// What becomes of a variable that has neither a value nor a default.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, Display, IntoStaticStr, VariantArray)]
#[strum(serialize_all = "snake_case")]
pub enum Missing {
    #[default]
    Keep,
    Empty,
    Error,
}

serde_as_word!(Missing);

/// What an admin has said about a variable.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "openapi", derive(utoipa::ToSchema), schema(as = VariableSetting))]
#[serde(default)]
pub struct Setting {
    pub name: String,
    pub kind: Kind,
    pub description: String,
    pub choices: Vec<String>,
    /// For a use that has no default of its own. Empty when there is none.
    #[serde(skip_serializing_if = "String::is_empty")]
    pub default: String,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Variable {
    /// Where an admin has said nothing, it has the text's own hint, kind and choices.
    pub setting: Setting,
    pub default: Option<String>,
    /// The text asks for a value. Filling goes on without one, and lists it as missing.
    pub is_required: bool,
    /// It is written `$NAME`, and never counts as missing.
    pub is_argument: bool,
}

#[derive(Clone, Debug, PartialEq, Serialize)]
#[cfg_attr(feature = "openapi", derive(utoipa::ToSchema))]
pub struct Filled {
    pub text: String,
    /// The variables that had neither a value nor a default.
    pub missing: Vec<String>,
    /// The variables whose value is not one of their choices. It was put in all the same.
    pub invalid: Vec<InvalidChoice>,
    /// Only a chat prompt has them.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub messages: Option<Vec<Message>>,
}

#[derive(Clone, Debug, PartialEq, Serialize)]
#[cfg_attr(feature = "openapi", derive(utoipa::ToSchema))]
pub struct InvalidChoice {
    pub name: String,
    pub choices: Vec<String>,
}

impl Filled {
    /// The text, unless a value is not one of its variable's choices.
    pub fn only_choices(self) -> Result<String> {
        self.invalid.first().map_or(Ok(self.text), |invalid| Err(invalid.refusal()))
    }
}

impl InvalidChoice {
    fn refusal(&self) -> Error {
        Error::invalid(&self.name, phrase!(errors.one_of, choices = self.choices.join(", ")))
    }
}

impl Setting {
    pub fn checked(&self) -> Result<Self> {
        let line = |text: &str| text::line("variables", text, limits::DESCRIPTION_CHARS);
        let choices = self.choices.iter().filter(|choice| self.kind == Kind::Choice && !choice.trim().is_empty());
        let choices: Vec<String> = choices.map(|choice| line(choice)).collect::<Result<_>>()?;
        if self.kind == Kind::Choice && choices.is_empty() {
            return Err(Error::invalid("variables", phrase!(errors.no_choices, name = self.name)));
        }
        Ok(Self {
            name: line(&self.name)?,
            kind: self.kind,
            description: line(&self.description)?,
            choices,
            default: text::body("variables", &self.default)?,
        })
    }

    /// Whether it says no more than the absence of a setting does.
    pub fn is_plain(&self, only_declared: bool) -> bool {
        self.kind == Kind::usual_for(&self.name, only_declared)
            && self.description.is_empty()
            && self.default.is_empty()
    }
}

impl Kind {
    /// That of a name which has no setting.
    pub fn usual(only_declared: bool) -> Self {
        if only_declared { Self::Ignored } else { Self::Line }
    }

    /// The same for one name. A dotted one is often a template engine's, so it must be declared in any kind of text.
    pub fn usual_for(name: &str, only_declared: bool) -> Self {
        Self::usual(only_declared || name.contains('.'))
    }
}

impl Variable {
    /// The first use that says a thing decides it.
    fn learn_from(&mut self, slot: Slot<'_>) {
        self.is_required |= slot.is_required;
        if self.default.is_none() {
            self.default = slot.default.map(str::to_owned);
        }
        if self.setting.description.is_empty() {
            slot.hint.clone_into(&mut self.setting.description);
        }
        if self.setting.kind == Kind::Line {
            self.setting.kind = slot.kind;
            self.setting.choices = slot.choices;
        }
    }

    fn invalid_choice(&self, value: &str) -> Option<InvalidChoice> {
        let Setting { name, kind, choices, .. } = &self.setting;
        let is_allowed = choices.iter().chain(&self.default).any(|choice| choice == value);
        (*kind == Kind::Choice && !is_allowed).then(|| InvalidChoice { name: name.clone(), choices: choices.clone() })
    }
}

/// Each variable once, in the order of first use, less those that are ignored or another program's. The list ends at
/// [`limits::VARIABLES`].
pub fn variables(text: &str, syntax: &Syntax) -> Vec<Variable> {
    let (Ok(found) | Err(found)) = variables_within_limit(text, &Reader::new(syntax));
    found
}

/// Past the limit, the error holds the first ones.
fn variables_within_limit<'a>(text: &'a str, reader: &Reader<'a>) -> Result<Vec<Variable>, Vec<Variable>> {
    let mut found: Vec<Variable> = Vec::new();
    let mut places: BTreeMap<&str, usize> = BTreeMap::new();
    let mut choices = 0;
    for slot in reader.ours(text) {
        let place = *places.entry(slot.name).or_insert_with(|| {
            let plain = || Setting { name: slot.name.to_owned(), ..Setting::default() };
            let setting = reader.settings.get(slot.name).map_or_else(plain, |known| (*known).clone());
            choices += setting.choices.len();
            found.push(Variable {
                default: Some(setting.default.clone()).filter(|default| !default.is_empty()),
                setting,
                is_required: false,
                is_argument: slot.owner == Owner::Argument,
            });
            found.len() - 1
        });
        choices -= found[place].setting.choices.len();
        found[place].learn_from(slot);
        choices += found[place].setting.choices.len();
        if found.len() + choices > limits::VARIABLES {
            return Err(found);
        }
    }
    Ok(found)
}

/// The name at each use of a variable, where no admin has said anything of any.
pub fn used_names(text: &str) -> impl Iterator<Item = &str> {
    scan::slots(text, None).filter(|slot| matches!(slot.owner, Owner::Ours | Owner::Argument)).map(|slot| slot.name)
}

/// Those of `names` whose value [`fill`] would put in: variables, and the names in other programs' forms.
pub fn fillable_among<'a>(names: &BTreeSet<&str>, text: &'a str, syntax: &'a Syntax) -> BTreeSet<&'a str> {
    let mut found: BTreeSet<&str> = BTreeSet::new();
    found.extend(Reader::new(syntax).fillable(text).map(|slot| slot.name).filter(|name| names.contains(name)));
    found
}

/// Puts values in exactly as given, in one pass. A use with no default of its own takes the variable's first.
/// Another program's form stays as written, unless `values` has its very name.
pub fn fill(text: &str, syntax: &Syntax, values: &BTreeMap<String, String>, missing: Missing) -> Result<Filled> {
    let mut filler = Filler::new(text, syntax, values, missing)?;
    if syntax.is_chat {
        let messages = filler.messages(text)?;
        return filler.finish(crate::chat::write(&messages), Some(messages));
    }
    let (filled, _) = filler.text(text)?;
    filler.finish(filled, None)
}

/// The text in pieces, with `true` for a use of one of our variables. With `values` it is filled, and keeps what is missing.
pub fn marked(text: &str, syntax: &Syntax, values: Option<&BTreeMap<String, String>>) -> Result<Vec<(String, bool)>> {
    let Some(values) = values else { return Ok(pieces(text, first_uses(&[text], syntax).concat())) };
    let (filled, uses) = Filler::new(text, syntax, values, Missing::Keep)?.text(text)?;
    Ok(pieces(&filled, uses))
}

/// Where our variables stand in each of `texts`. Together they have as many as are marked.
pub fn first_uses(texts: &[impl AsRef<str>], syntax: &Syntax) -> Vec<Vec<Range<usize>>> {
    let reader = Reader::new(syntax);
    let mut left = limits::MARKED_USES;
    let in_text = |text: &str| {
        let uses: Vec<Range<usize>> = reader.ours(text).map(|slot| slot.range).take(left).collect();
        left -= uses.len();
        uses
    };
    texts.iter().map(AsRef::as_ref).map(in_text).collect()
}

fn pieces(text: &str, uses: Vec<Range<usize>>) -> Vec<(String, bool)> {
    let mut pieces: Vec<(&str, bool)> = Vec::new();
    let mut copied = 0;
    for range in uses {
        pieces.push((&text[copied..range.start], false));
        copied = range.end;
        pieces.push((&text[range], true));
    }
    pieces.push((&text[copied..], false));
    pieces
        .into_iter()
        .filter(|(piece, _)| !piece.is_empty())
        .map(|(piece, is_use)| (piece.to_owned(), is_use))
        .collect()
}
