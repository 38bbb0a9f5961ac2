//! Joins what an admin changed in the editor with what others changed meanwhile, field by field.

use kit::seen::{Seen, is_same_text};

use super::form::{PromptForm, VariableForm};

/// Fields that are taken from one side together.
struct Part {
    name: &'static str,
    text: fn(&PromptForm) -> String,
    copy: fn(&mut PromptForm, &PromptForm),
}

macro_rules! part {
    ($($field:ident),+) => {
        Part {
            name: stringify!($($field)+),
            text: |form| [$(form.$field.to_string()),+].join("\n"),
            copy: |to, from| { $(to.$field.clone_from(&from.$field);)+ },
        }
    };
}

const PARTS: [Part; 20] = [
    part!(title_en),
    part!(description_en),
    part!(markdown_body_en),
    part!(title_pl),
    part!(description_pl),
    part!(markdown_body_pl),
    part!(kind),
    part!(front_matter),
    part!(config),
    part!(globs),
    part!(always_apply),
    part!(detect),
    part!(name),
    part!(is_detached),
    part!(tools),
    part!(model),
    part!(slug),
    part!(files),
    part!(tags),
    part!(collection_id, segment_id),
];

pub struct Merged {
    pub form: PromptForm,
    /// The names of the parts that both changed, each in their own way. The form has the admin's.
    pub clashes: Vec<String>,
}

impl PromptForm {
    pub fn as_seen(&self) -> Seen {
        let parts = PARTS.iter().map(|part| (part.name.to_owned(), (part.text)(self)));
        let variables = self.variables.iter().map(|variable| (part_name(variable), self.variable_text(Some(variable))));
        parts.chain(variables).fold(Seen::default(), |seen, (name, text)| seen.with(&name, &text))
    }

    /// With `current`'s value in each part that was not changed here.
    pub fn over(self, current: &Self) -> Merged {
        if self.base.is_empty() || self.base == current.base {
            return Merged { form: self, clashes: Vec::new() };
        }
        let mut clashes: Vec<String> = Vec::new();
        let mut is_own = |name: &str, own: String, theirs: String| {
            let is_own = self.seen.has_changed(name, &own);
            if is_own && self.seen.has_changed(name, &theirs) && !is_same_text(&own, &theirs) {
                clashes.push(name.to_owned());
            }
            is_own
        };
        let mut form = Self { variables: Vec::new(), ..self.clone() };
        for part in &PARTS {
            if !is_own(part.name, (part.text)(&self), (part.text)(current)) {
                (part.copy)(&mut form, current);
            }
        }
        form.variables.clone_from(&current.variables);
        for own in &self.variables {
            let theirs = current.variables.iter().find(|theirs| theirs.name == own.name);
            if is_own(&part_name(own), self.variable_text(Some(own)), current.variable_text(theirs)) {
                form.variables.retain(|theirs| theirs.name != own.name);
                form.variables.push(own.clone());
            }
        }
        Merged { form, clashes }
    }

    fn variable_text(&self, variable: Option<&VariableForm>) -> String {
        let text = |VariableForm { kind, description, choices, default, .. }: &VariableForm| {
            format!("{kind}\n{description}\n{choices}\n{default}")
        };
        variable.filter(|variable| self.says_something(variable)).map(text).unwrap_or_default()
    }
}

fn part_name(variable: &VariableForm) -> String {
    format!("variable {}", variable.name)
}
