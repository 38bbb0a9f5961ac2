use domain::Word;
use leptos::prelude::*;
use serde::{Deserialize, Serialize};

use super::{Symbol, icon, parts::escape_text};

words! {
    pub enum Input {
        Text = "text",
        Email = "email",
        Password = "password",
        NewPassword = "new-password",
        Search = "search",
        Area = "area",
        Select = "select",
        Checkbox = "checkbox",
    }
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Choice {
    pub value: String,
    pub label: String,
}

impl Choice {
    pub fn new(value: impl ToString, label: &str) -> Self {
        Self { value: value.to_string(), label: label.to_owned() }
    }
}

/// A labelled input. It holds its own value: `value` is only what it starts with.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Field {
    pub input: Input,
    pub name: String,
    pub label: String,
    pub hint: String,
    /// A label and an address, shown after the hint.
    pub link: Option<(String, String)>,
    pub placeholder: Option<String>,
    pub value: String,
    pub choices: Vec<Choice>,
    pub autofocus: bool,
    /// Whether a text area starts with several lines.
    pub is_tall: bool,
}

impl Field {
    pub fn new(input: Input, name: &str, label: &str) -> Self {
        let (name, label) = (name.to_owned(), label.to_owned());
        Self {
            input,
            name,
            label,
            hint: String::new(),
            link: None,
            placeholder: None,
            value: String::new(),
            choices: Vec::new(),
            autofocus: false,
            is_tall: false,
        }
    }

    pub fn select(name: &str, label: &str, choices: Vec<Choice>) -> Self {
        Self { choices, ..Self::new(Input::Select, name, label) }
    }

    pub fn hint(self, hint: &str) -> Self {
        Self { hint: hint.to_owned(), ..self }
    }

    #[cfg(feature = "ssr")]
    pub fn checked(self, is_checked: bool) -> Self {
        self.value(if is_checked { "true" } else { "" })
    }

    pub fn value(self, value: &str) -> Self {
        Self { value: value.to_owned(), ..self }
    }

    /// `error` is empty while the field is not at fault.
    pub fn view(self, form_id: &str, error: Signal<String>) -> AnyView {
        // A variable's name may hold spaces, which would split a reference to its id.
        let id = format!("{form_id}-{}", self.name.replace(' ', "+"));
        let help_id = format!("{id}-help");
        let control = self.control(id.clone(), help_id.clone(), error);
        view! {
            <div class="field" data-input=self.input.as_str() data-name=self.name>
                <label for=id>{self.label}</label>
                {(self.input == Input::Search).then(|| icon(Symbol::Search))}
                {control}
                <div class="field-help" id=help_id>
                    <p class="field-error" hidden=move || error.read().is_empty()>{error}</p>
                    {(!self.hint.is_empty()).then(|| view! { <p>{self.hint}</p> })}
                    {self.link.map(|(label, href)| view! { <a href=href target="_blank" rel="noopener">{label}</a> })}
                </div>
            </div>
        }
        .into_any()
    }

    fn control(&self, id: String, help_id: String, error: Signal<String>) -> AnyView {
        let invalid = move || (!error.read().is_empty()).then_some("true");
        let (name, autofocus) = (self.name.clone(), self.autofocus);
        match self.input {
            Input::Area => {
                // A parser drops the first line break after the tag, but setting `innerHTML` does not.
                let lead = if cfg!(feature = "ssr") { "\n" } else { "" };
                let text = format!("{lead}{}", escape_text(&self.value));
                view! { <textarea rows=if self.is_tall { "5" } else { "1" } id=id name=name placeholder=self.placeholder.clone() aria-describedby=help_id aria-invalid=invalid inner_html=text></textarea> }
                    .into_any()
            }
            Input::Select => {
                let option = |choice: &Choice| {
                    view! { <option value=choice.value.clone() selected=choice.value == self.value>{choice.label.clone()}</option> }
                };
                let options = self.choices.iter().map(option).collect_view();
                view! { <select id=id name=name aria-describedby=help_id aria-invalid=invalid>{options}</select> }
                    .into_any()
            }
            input => {
                let (kind, autocomplete) = match input {
                    Input::Email => ("email", "username"),
                    Input::Password => ("password", "current-password"),
                    Input::NewPassword => ("password", "new-password"),
                    other => (other.as_str(), "off"),
                };
                let is_checkbox = input == Input::Checkbox;
                view! {
                    <input
                        id=id
                        name=name
                        type=kind
                        value=if is_checkbox { "true".to_owned() } else { self.value.clone() }
                        checked=is_checkbox && !self.value.is_empty()
                        placeholder=(input == Input::Search).then(|| self.label.clone()).or(self.placeholder.clone())
                        autocomplete=autocomplete
                        autofocus=autofocus
                        aria-describedby=help_id
                        aria-invalid=invalid
                    />
                }
                .into_any()
            }
        }
    }
}
