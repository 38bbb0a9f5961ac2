//! The editor's fields, as they are typed.

use domain::{
    Details, Language, PromptKind,
    skill::SkillFile,
    template::{Kind, Setting, Syntax},
};
use kit::seen::Seen;
use serde::{Deserialize, Serialize, de::DeserializeOwned};

/// The choice that stands for a collection or a segment that the save will make.
pub const NEW_PLACE: &str = "new";

/// An error comes under its field's name, so these are the names that the service uses.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct PromptForm {
    /// When the prompt last changed before this text was begun, so that a save notices what others did since.
    pub base: String,
    /// The prompt as it was then. Only an admin's editor has it.
    pub seen: Seen,
    pub title_en: String,
    pub description_en: String,
    pub markdown_body_en: String,
    pub title_pl: String,
    pub description_pl: String,
    pub markdown_body_pl: String,
    pub kind: PromptKind,
    /// A skill has `slug` in its place.
    pub name: String,
    /// Whether it is to forget the file that it was imported from.
    pub is_detached: bool,
    pub front_matter: String,
    /// The model's settings, as JSON.
    pub config: String,
    /// This and the next two count for a rule.
    pub globs: String,
    pub always_apply: bool,
    pub detect: String,
    /// This and the next count for a subagent.
    pub tools: String,
    pub model: String,
    /// This and the next count for a skill. It is its name, which unless it was imported is its slug too.
    pub slug: String,
    /// As JSON. Their content has been uploaded.
    pub files: String,
    pub tags: String,
    pub collection_id: String,
    /// The name of a new one.
    pub collection: String,
    pub segment_id: String,
    pub segment: String,
    pub note: String,
    pub variables: Vec<VariableForm>,
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct VariableForm {
    pub name: String,
    pub kind: Kind,
    pub description: String,
    /// One a line.
    pub choices: String,
    /// For a use that has none of its own.
    pub default: String,
}

/// Every function that an editor sends to has this argument.
#[derive(Deserialize)]
pub struct Sent {
    pub form: PromptForm,
}

/// Not strict, since a browser escapes the brackets in a field's name.
pub fn decode<T: DeserializeOwned>(encoded: &str) -> Option<T> {
    serde_qs::Config::new(5, false).deserialize_str(encoded).ok()
}

impl PromptForm {
    /// Reads a form as a browser sends it.
    pub fn sent(encoded: &str) -> Option<Self> {
        decode::<Sent>(encoded).map(|sent| sent.form)
    }

    /// Its title, description and body.
    pub fn texts(&self, language: Language) -> [&str; 3] {
        match language {
            Language::En => [&self.title_en, &self.description_en, &self.markdown_body_en],
            Language::Pl => [&self.title_pl, &self.description_pl, &self.markdown_body_pl],
        }
    }

    /// In the order of the service's names for them.
    pub fn texts_mut(&mut self) -> [&mut String; 6] {
        [
            &mut self.title_en,
            &mut self.description_en,
            &mut self.markdown_body_en,
            &mut self.title_pl,
            &mut self.description_pl,
            &mut self.markdown_body_pl,
        ]
    }

    pub fn body(&self, language: Language) -> &str {
        self.texts(language)[2]
    }

    pub fn syntax(&self) -> Syntax {
        Details { front_matter: self.front_matter.clone(), ..Details::of_kind(self.kind) }.syntax(self.settings())
    }

    pub fn skill_files(&self) -> Vec<SkillFile> {
        domain::values::from_json(&self.files).unwrap_or_default()
    }

    pub fn with_skill_files(self, files: &[SkillFile]) -> Self {
        Self {
            files: if files.is_empty() { String::new() } else { serde_json::to_string(files).unwrap_or_default() },
            ..self
        }
    }

    /// That of a variable of which nothing was said.
    pub fn usual_variable_kind(&self, name: &str) -> Kind {
        Kind::usual_for(name, self.kind.has_only_declared_variables())
    }

    pub fn settings(&self) -> Vec<Setting> {
        let setting = |form: &VariableForm| Setting {
            name: form.name.clone(),
            kind: form.kind,
            description: form.description.clone(),
            choices: domain::values::listed(form.choices.lines()),
            default: form.default.clone(),
        };
        self.variables.iter().map(setting).collect()
    }

    /// A variable's settings outlast its fields, which come and go as it is typed. Those that say nothing are dropped.
    pub fn keeping_variables_of(mut self, earlier: &Self) -> Self {
        if self.kind.has_only_declared_variables() != earlier.kind.has_only_declared_variables() {
            // The fields show what was usual for the earlier kind, which nobody chose.
            self.variables.retain(|variable| earlier.says_something(variable));
        }
        let is_gone = |old: &&VariableForm| self.variables.iter().all(|shown| shown.name != old.name);
        let gone: Vec<VariableForm> = earlier.variables.iter().filter(is_gone).cloned().collect();
        self.variables.extend(gone);
        self.variables = self.variables.iter().filter(|variable| self.says_something(variable)).cloned().collect();
        self
    }

    pub(super) fn says_something(&self, VariableForm { name, kind, description, default, .. }: &VariableForm) -> bool {
        *kind != self.usual_variable_kind(name) || !description.is_empty() || !default.is_empty()
    }

    pub fn says_the_same_as(&self, other: &Self) -> bool {
        let without_variables =
            |form: &Self| Self { base: String::new(), seen: Seen::default(), variables: Vec::new(), ..form.clone() };
        without_variables(self) == without_variables(other)
            && self.variables.len() == other.variables.len()
            && self.variables.iter().all(|variable| other.variables.contains(variable))
    }
}

#[cfg(feature = "ssr")]
impl PromptForm {
    pub fn text_input(&self, language: Language) -> service::library::TextInput {
        let [title, description, body] = self.texts(language);
        service::library::TextInput::new(title, description, body)
    }

    pub fn given_texts(&self) -> service::suggestions::GivenTexts {
        let [en, pl] = [Language::En, Language::Pl].map(|language| self.text_input(language));
        service::suggestions::GivenTexts { en, pl, ..Default::default() }
    }

    pub fn text_fields(&self) -> service::suggestions::Fields {
        let texts = [Language::En, Language::Pl].into_iter().flat_map(|language| self.texts(language));
        let names = service::suggestions::FIELDS.as_flattened().iter();
        names.zip(texts).map(|(name, text)| ((*name).to_owned(), text.to_owned())).collect()
    }

    /// Those that `fields` has take the place of its own.
    pub fn with_texts(mut self, fields: &service::suggestions::Fields) -> Self {
        for (text, name) in self.texts_mut().into_iter().zip(service::suggestions::FIELDS.as_flattened()) {
            fields.get(*name).inspect(|given| text.clone_from(given));
        }
        self
    }

    /// Its kind, its texts and what decides its variables.
    pub fn of_texts(prompt: &service::library::Prompt) -> Self {
        let variable = |setting: &Setting| VariableForm {
            name: setting.name.clone(),
            kind: setting.kind,
            description: setting.description.clone(),
            choices: setting.choices.join("\n"),
            default: setting.default.clone(),
        };
        let form = Self {
            kind: prompt.details.kind,
            variables: prompt.variables.iter().map(variable).collect(),
            ..Self::default()
        };
        form.with_texts(&service::suggestions::fields_of(&prompt.texts))
    }
}
