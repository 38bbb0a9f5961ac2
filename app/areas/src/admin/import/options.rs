use domain::encodings::ENCODINGS;
use kit::{
    Erase,
    ui::{Checkbox, Choice, Keyed, LocalForm, Screen, SelectField, TextField},
};
use leptos::{ev, prelude::*};

use super::{
    state::{COLUMN_FIELD, FORM_ID, Importing},
    upload::Mapping,
};

#[component]
pub fn ImportOptions(importing: Importing) -> AnyView {
    let screen = Screen::get();
    let usual = Choice::new("", "UTF-8");
    let encodings: Vec<Choice> = [usual].into_iter().chain(ENCODINGS.map(|name| Choice::new(name, name))).collect();
    let mapping =
        Memo::new(move |_| importing.outcome().and_then(Result::ok).map(|report| report.mapping).unwrap_or_default());
    // In another encoding the headers read differently, so their mapping no longer holds.
    let preview = move |change: ev::Event| {
        let name = event_target::<web_sys::Element>(&change).get_attribute("name");
        if !screen.is_redrawing() {
            importing.preview_soon(name.as_deref() != Some("encoding"));
        }
    };
    view! {
        <div on:input=preview inert=move || importing.is_saving()>
            <LocalForm id=FORM_ID class="import-options">
                <TextField name="collection" label=t!(import.collection) placeholder="Imported" />
                <SelectField name="encoding" label=t!(import.encoding) choices=encodings />
                <Checkbox name="publish" label=t!(import.publish) />
                <Checkbox name="skip_refused" label=t!(import.skip_refused) />
                <Checkbox name="prune" label=t!(import.prune) />
                <Checkbox name="force" label=t!(import.force) />
                <Keyed on=mapping let:mapping><MappingFields mapping /></Keyed>
            </LocalForm>
        </div>
    }
    .erased()
}

/// Set as the server understood the columns.
#[component]
fn MappingFields(mapping: Mapping) -> AnyView {
    let Mapping { headers, mut choices } = mapping;
    choices.insert(0, Choice::new("", t!(import.leave_out)));
    let is_empty = headers.is_empty();
    let field = |(label, value): (String, String)| {
        view! {
            <SelectField name=format!("{COLUMN_FIELD}{label}") label choices=choices.clone() value />
        }
    };
    view! {
        <fieldset hidden=is_empty>
            <legend>{t!(import.columns)}</legend>
            {headers.into_iter().map(field).collect_view()}
        </fieldset>
    }
    .erased()
}
