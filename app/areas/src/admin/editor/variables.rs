//! The variables that the editor finds in the text, and what the admin says about each.

use domain::{
    Word,
    template::{self, Kind, Setting, Syntax},
};
use kit::{
    Erase, browser,
    ui::{Button, Choice, FormState, Hidden, Keyed, MOST_VARIABLES, Notice, SelectField, TextArea, TextField, Tone},
};
use leptos::{context::Provider, prelude::*};

use super::server::SavePrompt;
use crate::writing::{Editor, FORM_ID, VariableForm, announce_input};

#[derive(Clone, PartialEq)]
struct Found {
    english: Vec<String>,
    /// Absent where there is no Polish text.
    polish: Option<Vec<String>>,
    /// It decides what a variable of which nothing was said starts as.
    only_declared: bool,
}

#[component]
pub fn VariableSettings(editor: Editor) -> AnyView {
    let found = Memo::new(move |_| {
        let values = editor.values.read();
        // Also those that are not declared, so that they can be. A dotted name is found only by its setting.
        let dotted = values.variables.iter().filter(|variable| variable.name.contains('.'));
        let settings = dotted.map(|variable| Setting { name: variable.name.clone(), ..Setting::default() }).collect();
        let unset = Syntax { settings, argument_hint: values.syntax().argument_hint, ..Syntax::default() };
        let names = |body: &str| {
            template::variables(body, &unset)
                .into_iter()
                .take(MOST_VARIABLES)
                .map(|variable| variable.setting.name)
                .collect()
        };
        Found {
            english: names(&values.markdown_body_en),
            polish: (!values.markdown_body_pl.is_empty()).then(|| names(&values.markdown_body_pl)),
            only_declared: values.kind.has_only_declared_variables(),
        }
    });
    view! {
        <div class="editor-variables">
            <p class="label">{t!(editor.variables)}</p>
            <Keyed on=found let:found><FoundVariables editor found /></Keyed>
            <p class="field-help">{t!(editor.variables_hint, plain = "{{name}}", with_default = "${name:default}")}</p>
            <p class="field-help" data-kinds="rule skill">{t!(editor.declared_hint)}</p>
            <Button class="button small" on_click=move || insert(editor, None)>{t!(editor.insert_variable)}</Button>
        </div>
    }
    .erased()
}

#[component]
fn FoundVariables(editor: Editor, found: Found) -> AnyView {
    let Found { english, polish, .. } = found;
    let only_polish: Vec<String> = polish.iter().flatten().filter(|name| !english.contains(name)).cloned().collect();
    let only_english: Vec<String> =
        english.iter().filter(|name| polish.as_ref().is_some_and(|polish| !polish.contains(name))).cloned().collect();
    let warnings = [
        (!only_english.is_empty()).then(|| t!(editor.only_english, names = only_english.join(", "))),
        (!only_polish.is_empty()).then(|| t!(editor.only_polish, names = only_polish.join(", "))),
    ];
    let warnings = warnings.into_iter().flatten().map(|text| view! { <Notice tone=Tone::Warning>{text}</Notice> });
    let rows = english
        .into_iter()
        .chain(only_polish)
        .enumerate()
        .map(move |(index, name)| view! { <VariableRow editor index name /> });
    // Rows find their values by name. A refused form's go by position, which new text may have changed.
    let form = FormState::new(FORM_ID);
    view! { {warnings.collect_view()} <Provider value=form>{rows.collect_view()}</Provider> }.erased()
}

#[component]
fn VariableRow(editor: Editor, index: usize, name: String) -> AnyView {
    let known = editor.values.read().variables.iter().find(|variable| variable.name == name).cloned();
    let usual = VariableForm { kind: editor.values.read().usual_variable_kind(&name), ..VariableForm::default() };
    let VariableForm { kind, description, choices, default, .. } = known.unwrap_or(usual);
    let own = move |part: &str| format!("{}[{index}][{part}]", field!(SavePrompt.form.variables));
    let kinds = [
        Choice::new(Kind::Line, t!(editor.one_line)),
        Choice::new(Kind::Multiline, t!(editor.several_lines)),
        Choice::new(Kind::Choice, t!(editor.a_choice)),
        Choice::new(Kind::Ignored, t!(editor.not_a_variable)),
    ];
    let inserted = name.clone();
    view! {
        <details>
            <summary>{name.clone()}</summary>
            <Hidden name=own(field!(VariableForm.name)) value=name />
            <div class="stack">
                <SelectField
                    name=own(field!(VariableForm.kind))
                    label=t!(editor.kind)
                    choices=kinds
                    value=kind.as_str()
                />
                <TextArea name=own(field!(VariableForm.choices)) label=t!(editor.choices) value=choices />
                <TextField name=own(field!(VariableForm.description)) label=t!(editor.hint) value=description />
                <TextArea name=own(field!(VariableForm.default)) label=t!(editor.default_value) value=default />
                <Button class="button small" on_click=move || insert(editor, Some(&inserted))>
                    {t!(editor.insert_here)}
                </Button>
            </div>
        </details>
    }
    .erased()
}

/// Into the body on show. With no `name`, it puts in one that typing replaces.
fn insert(editor: Editor, name: Option<&str>) {
    let language = editor.language_on_show();
    let in_messages =
        || browser::select(&format!("[data-language='{language}'] .editor-messages [data-last-used] textarea"));
    let Some(body) = in_messages().or_else(|| editor.body_area(language)) else { return };
    let text = format!("{{{{{}}}}}", name.unwrap_or("name"));
    let start = body.selection_start().ok().flatten().unwrap_or_default();
    let end = start + u32::try_from(text.encode_utf16().count()).unwrap_or_default();
    let _ = body.set_range_text(&text);
    let _ =
        if name.is_none() { body.set_selection_range(start + 2, end - 2) } else { body.set_selection_range(end, end) };
    let _ = body.focus();
    announce_input(&body);
}
