//! Inputs keep their own values, so that hydration overwrites nothing. This reads and writes them.

use domain::link::Params;
use js_sys::Reflect;
use wasm_bindgen::JsCast;
use web_sys::{FormData, HtmlFormElement, HtmlInputElement, UrlSearchParams};

pub fn values(form_id: &str) -> Params {
    let encoded = || {
        let data = FormData::new_with_form(&super::element::<HtmlFormElement>(form_id)?).ok()?;
        Some(String::from(UrlSearchParams::new_with_str_sequence_sequence(&data).ok()?.to_string()))
    };
    Params::parse(&encoded().unwrap_or_default())
}

/// Gives each of the form's controls whose name is `wanted` its value from `values`.
pub fn fill(form_id: &str, values: &Params, wanted: &dyn Fn(&str) -> bool) {
    let Some(controls) = super::element::<HtmlFormElement>(form_id).map(|form| form.elements()) else { return };
    for control in (0..controls.length()).filter_map(|index| controls.item(index)) {
        let Some(name) = control.get_attribute("name").filter(|name| wanted(name)) else { continue };
        match control.dyn_ref::<HtmlInputElement>().filter(|input| input.type_() == "checkbox") {
            Some(checkbox) => checkbox.set_checked(values.has(&name)),
            None => drop(Reflect::set(&control, &"value".into(), &values.get(&name).into())),
        }
    }
}

pub fn submit(form_id: &str) {
    if let Some(form) = super::element::<HtmlFormElement>(form_id) {
        let _ = form.request_submit();
    }
}
