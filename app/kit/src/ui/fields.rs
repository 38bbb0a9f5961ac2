//! Labelled inputs. Each holds its own value: `value` is only what it starts with.

use icondata_lu as icons;
use leptos::prelude::*;
use serde::{Deserialize, Serialize};

use super::{FormState, Icon, escape_text, form::error_key};
use crate::Erase;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Choice {
    pub value: String,
    pub label: String,
}

impl Choice {
    pub fn new(value: impl ToString, label: impl Into<String>) -> Self {
        Self { value: value.to_string(), label: label.into() }
    }
}

#[derive(Clone, Copy, Default, PartialEq)]
pub enum InputKind {
    #[default]
    Text,
    Email,
    Password,
    NewPassword,
    Search,
}

/// What ties a control to its form, its label and its error.
#[derive(Clone)]
struct Control {
    id: String,
    help_id: String,
    key: String,
    start_value: String,
    /// Empty while it is not at fault.
    error: Signal<String>,
}

impl Control {
    fn new(name: &str, own_value: String) -> Self {
        let form = FormState::get();
        let key = error_key(name).to_owned();
        form.error_keys.write_value().push(key.clone());
        let id = control_id(form.id, name);
        let start_value =
            form.start_values.read_untracked().as_ref().map_or(own_value, |values| values.get(name).to_owned());
        let own_key = key.clone();
        let error = move || form.failure.read().as_ref().map(|failure| failure.details.get(&own_key).to_owned());
        Self {
            help_id: format!("{id}-help"),
            id,
            key,
            start_value,
            error: Signal::derive(move || error().unwrap_or_default()),
        }
    }
}

/// A variable's name may hold spaces, which would split a reference to its id.
pub(super) fn control_id(form_id: &str, name: &str) -> String {
    format!("{form_id}-{}", name.replace(' ', "+"))
}

fn aria_invalid(error: Signal<String>) -> impl Fn() -> Option<&'static str> {
    move || (!error.read().is_empty()).then_some("true")
}

#[component]
fn Labelled(
    control: Control,
    kind: &'static str,
    label: String,
    hint: String,
    #[prop(optional_no_strip)] after_hint: Option<Children>,
    children: Children,
) -> AnyView {
    let Control { id, help_id, key, error, .. } = control;
    view! {
        <div class="field" data-input=kind data-name=key>
            <label for=id>{label}</label>
            {children()}
            <div class="field-help" id=help_id>
                <p class="field-error" hidden=move || error.read().is_empty()>{error}</p>
                {(!hint.is_empty()).then(|| view! { <p>{hint}</p> })}
                {after_hint.map(|content| content())}
            </div>
        </div>
    }
    .erased()
}

#[component]
pub fn TextField(
    #[prop(into)] name: String,
    #[prop(into)] label: String,
    #[prop(optional)] kind: InputKind,
    #[prop(optional, into)] value: String,
    #[prop(optional, into)] hint: String,
    #[prop(optional)] placeholder: Option<&'static str>,
    #[prop(optional)] autofocus: bool,
) -> AnyView {
    let (input_type, autocomplete) = match kind {
        InputKind::Text => ("text", "off"),
        InputKind::Search => ("search", "off"),
        InputKind::Email => ("email", "username"),
        InputKind::Password => ("password", "current-password"),
        InputKind::NewPassword => ("password", "new-password"),
    };
    let is_search = kind == InputKind::Search;
    let placeholder = if is_search { Some(label.clone()) } else { placeholder.map(str::to_owned) };
    let control = Control::new(&name, value);
    let Control { id, help_id, start_value, error, .. } = control.clone();
    view! {
        <Labelled control kind=input_type label hint>
            {is_search.then(|| view! { <Icon icon=icons::LuSearch /> })}
            <input
                id=id
                name=name
                type=input_type
                value=start_value
                placeholder=placeholder
                autocomplete=autocomplete
                autofocus=autofocus
                aria-describedby=help_id
                aria-invalid=aria_invalid(error)
            />
        </Labelled>
    }
    .erased()
}

#[component]
pub fn TextArea(
    #[prop(into)] name: String,
    #[prop(into)] label: String,
    #[prop(optional, into)] value: String,
    #[prop(optional, into)] hint: String,
    #[prop(optional_no_strip)] placeholder: Option<String>,
    /// It starts with several lines.
    #[prop(optional)]
    is_tall: bool,
) -> AnyView {
    let control = Control::new(&name, value);
    let Control { id, help_id, start_value, error, .. } = control.clone();
    // A parser drops the first line break after the tag, but setting `innerHTML` does not.
    let lead = if cfg!(feature = "ssr") { "\n" } else { "" };
    view! {
        <Labelled control kind="area" label hint>
            <textarea
                id=id
                name=name
                rows=if is_tall { "5" } else { "1" }
                placeholder=placeholder
                aria-describedby=help_id
                aria-invalid=aria_invalid(error)
                inner_html=format!("{lead}{}", escape_text(&start_value))
            ></textarea>
        </Labelled>
    }
    .erased()
}

#[component]
pub fn SelectField(
    #[prop(into)] name: String,
    #[prop(into)] label: String,
    #[prop(into)] choices: Vec<Choice>,
    #[prop(optional, into)] value: String,
    #[prop(optional, into)] hint: String,
    #[prop(optional)] autofocus: bool,
) -> AnyView {
    let control = Control::new(&name, value);
    let Control { id, help_id, start_value, error, .. } = control.clone();
    let option = move |Choice { value, label }: Choice| {
        let is_selected = value == start_value;
        view! { <option value=value selected=is_selected>{domain::hidden::revealed(&label)}</option> }
    };
    view! {
        <Labelled control kind="select" label hint>
            <select id=id name=name autofocus=autofocus aria-describedby=help_id aria-invalid=aria_invalid(error)>
                {choices.into_iter().map(option).collect_view()}
            </select>
        </Labelled>
    }
    .erased()
}

/// Its children stand below it, as part of its description.
#[component]
pub fn Checkbox(
    #[prop(into)] name: String,
    label: &'static str,
    #[prop(optional)] is_checked: bool,
    #[prop(optional, into)] hint: String,
    #[prop(optional)] children: Option<Children>,
) -> AnyView {
    let control = Control::new(&name, if is_checked { "true" } else { "" }.to_owned());
    let Control { id, help_id, start_value, error, .. } = control.clone();
    view! {
        <Labelled control kind="checkbox" label=label.to_owned() hint after_hint=children>
            <input
                id=id
                name=name
                type="checkbox"
                value="true"
                checked=!start_value.is_empty()
                autocomplete="off"
                aria-describedby=help_id
                aria-invalid=aria_invalid(error)
            />
        </Labelled>
    }
    .erased()
}
