//! Inputs keep their own values, so that hydration overwrites nothing. This reads and writes them.

use domain::link::Params;
use js_sys::Reflect;
use serde::{Deserialize, Serialize};
use wasm_bindgen::JsCast;
use web_sys::{Element, FormData, HtmlFormElement, HtmlInputElement, UrlSearchParams};

/// As the browser would send it.
pub fn encoded(form_id: &str) -> String {
    let encode = || {
        let data = FormData::new_with_form(&super::element::<HtmlFormElement>(form_id)?).ok()?;
        Some(String::from(UrlSearchParams::new_with_str_sequence_sequence(&data).ok()?.to_string()))
    };
    encode().unwrap_or_default()
}

pub fn values(form_id: &str) -> Params {
    Params::parse(&encoded(form_id))
}

/// Gives each of the form's visible controls its value from `values`.
pub fn fill(form_id: &str, values: &Params) {
    for control in controls(&format!("#{form_id}")) {
        set_value(&control, values.get(&control.get_attribute("name").unwrap_or_default()));
    }
}

pub fn submit(form_id: &str) {
    if let Some(form) = super::element::<HtmlFormElement>(form_id) {
        let _ = form.request_submit();
    }
}

/// What the page's edited fields hold, by their ids.
#[derive(Default, Serialize, Deserialize)]
pub struct Typed(Vec<(String, String)>);

impl Typed {
    pub fn with_passwords() -> Self {
        Self(edited("body").iter().map(|field| (field.id(), value(field))).collect())
    }

    /// Use this for text that goes into storage.
    pub fn without_passwords() -> Self {
        let fields = edited("body").into_iter().filter(|field| property(field, "type") != "password");
        Self(fields.map(|field| (field.id(), value(&field))).collect())
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub fn extend(&mut self, later: Self) {
        self.0.extend(later.0);
    }

    /// Fills the fields in, as typing would. Returns the values whose fields are not on the page.
    pub fn type_again(mut self) -> Self {
        let bubbling = web_sys::EventInit::new();
        bubbling.set_bubbles(true);
        self.0.retain(|(id, typed)| {
            let Some(field) = super::element::<Element>(id) else { return true };
            if value(&field) != *typed {
                set_value(&field, typed);
                let input = web_sys::Event::new_with_event_init_dict("input", &bubbling);
                let _ = input.map(|input| field.dispatch_event(&input));
            }
            false
        });
        self
    }
}

/// The fields under `scope` that hold something else than they were drawn with.
pub fn edited(scope: &str) -> Vec<Element> {
    let is_edited = |control: &Element| match control.tag_name().as_str() {
        "SELECT" => {
            let drawn_with = control.query_selector("[selected]").ok().flatten().or(control.first_element_child());
            drawn_with.and_then(|option| option.get_attribute("value")).is_some_and(|start| start != value(control))
        }
        _ => match checkbox(control) {
            Some(checkbox) => checkbox.checked() != checkbox.default_checked(),
            None => property(control, "defaultValue") != value(control),
        },
    };
    controls(scope).into_iter().filter(is_edited).collect()
}

/// A ticked checkbox has `true`, and any other nothing.
pub fn value(control: &Element) -> String {
    match checkbox(control) {
        Some(checkbox) if !checkbox.checked() => String::new(),
        _ => property(control, "value"),
    }
}

pub fn set_value(control: &Element, value: &str) {
    match checkbox(control) {
        Some(checkbox) => checkbox.set_checked(!value.is_empty()),
        None => _ = Reflect::set(control, &"value".into(), &value.into()),
    }
}

fn controls(scope: &str) -> Vec<Element> {
    super::select_all(&format!("{scope} .field > :is(input, select, textarea)"))
}

fn checkbox(control: &Element) -> Option<&HtmlInputElement> {
    control.dyn_ref::<HtmlInputElement>().filter(|input| input.type_() == "checkbox")
}

fn property(control: &Element, name: &str) -> String {
    Reflect::get(control, &name.into()).ok().and_then(|value| value.as_string()).unwrap_or_default()
}
