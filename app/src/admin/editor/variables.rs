//! The variables that the editor finds in the text, and what the admin says about each.

use domain::{
    Word,
    link::Params,
    template::{self, Kind, Setting},
};
use leptos::prelude::*;

use super::{Editor, FORM_ID};
use crate::{
    browser,
    ui::{self, Choice, Field, Input, Tone, dynamic, variables::MOST_SHOWN},
};

/// A setting's fields are named by one of these and the variable's name.
const KIND: &str = "kind:";
const DESCRIPTION: &str = "description:";
const CHOICES: &str = "choices:";

pub fn is_setting(field: &str) -> bool {
    [KIND, DESCRIPTION, CHOICES].iter().any(|prefix| field.starts_with(prefix))
}

/// The settings that a form's fields hold.
pub fn read(values: &Params) -> Vec<Setting> {
    let mut names: Vec<&str> = values
        .iter()
        .filter(|(field, _)| is_setting(field))
        .filter_map(|(field, _)| Some(field.split_once(':')?.1))
        .collect();
    names.dedup();
    let setting = |name: &str| {
        let field = |prefix: &str| values.get(&format!("{prefix}{name}"));
        let choices = field(CHOICES).lines().filter(|choice| !choice.is_empty()).map(str::to_owned).collect();
        Setting {
            name: name.to_owned(),
            kind: Kind::parse(field(KIND)).unwrap_or_default(),
            description: field(DESCRIPTION).to_owned(),
            choices,
        }
    };
    names.into_iter().map(setting).collect()
}

#[cfg(feature = "ssr")]
pub fn write(values: Params, Setting { name, kind, description, choices }: &Setting) -> Params {
    values
        .with(&format!("{KIND}{name}"), if *kind == Kind::Line { "" } else { kind.as_str() })
        .with(&format!("{DESCRIPTION}{name}"), description)
        .with(&format!("{CHOICES}{name}"), &choices.join("\n"))
}

pub fn view(editor: Editor) -> AnyView {
    let found = Memo::new(move |_| {
        let values = editor.values.read();
        let names = |body: &str| {
            template::variables(values.get(body), &[])
                .into_iter()
                .take(MOST_SHOWN)
                .map(|variable| variable.setting.name)
                .collect()
        };
        let pl: Option<Vec<String>> = values.has("markdown_body_pl").then(|| names("markdown_body_pl"));
        (names("markdown_body_en"), pl)
    });
    let list = dynamic(move || {
        let (en, pl): (Vec<String>, _) = found.get();
        let only_pl: Vec<String> = pl.iter().flatten().filter(|name| !en.contains(name)).cloned().collect();
        let only_en: Vec<String> =
            en.iter().filter(|name| pl.as_ref().is_some_and(|pl| !pl.contains(name))).cloned().collect();
        let warnings = [("English", &only_en), ("Polish", &only_pl)].map(|(language, names)| {
            (!names.is_empty()).then(|| {
                ui::notice(Tone::Warning, format!("Only the {language} text uses: {}", names.join(", ")).into_any())
            })
        });
        let all = [en, only_pl].concat();
        // Nested, so that other variables get new controls, with no text left over in them.
        (warnings, dynamic(move || all.iter().map(|name| row(editor, name)).collect::<Vec<AnyView>>().into_any()))
            .into_any()
    });
    view! {
        <div class="editor-variables">
            <p class="label">"Variables"</p>
            {list}
            <p class="field-help">"Write {{name}} or ${name:default}, and members get a field for it."</p>
            {ui::button("button small", "Insert a variable".into_any(), move || insert(editor, "name", true))}
        </div>
    }
    .into_any()
}

fn row(editor: Editor, name: &str) -> AnyView {
    let kinds =
        [("", "One line"), ("multiline", "Several lines"), ("choice", "A choice"), ("ignored", "Not a variable")];
    let fields = [
        Field::select(&format!("{KIND}{name}"), "Kind", kinds.map(|(value, label)| Choice::new(value, label)).into()),
        Field::new(Input::Area, &format!("{CHOICES}{name}"), "Choices, one a line"),
        Field::new(Input::Text, &format!("{DESCRIPTION}{name}"), "Hint for members"),
    ];
    let values = editor.values.read_untracked();
    let fields = fields
        .map(|field| Field { value: values.get(&field.name).to_owned(), ..field }.view(FORM_ID, Signal::default()));
    let inserted = name.to_owned();
    view! {
        <details>
            <summary>{name.to_owned()}</summary>
            <div class="stack">{fields} {ui::button("button small", "Insert at the cursor".into_any(), move || insert(editor, &inserted, false))}</div>
        </details>
    }
    .into_any()
}

/// Into the body on show. With `selects_name`, typing replaces the name.
fn insert(editor: Editor, name: &str, selects_name: bool) {
    let language = if browser::select::<web_sys::Element>("#tab-pl:checked").is_some() { "pl" } else { "en" };
    let Some(body) = browser::element::<web_sys::HtmlTextAreaElement>(&format!("{FORM_ID}-markdown_body_{language}"))
    else {
        return;
    };
    let (text, start) = (format!("{{{{{name}}}}}"), body.selection_start().ok().flatten().unwrap_or_default());
    let end = start + u32::try_from(text.encode_utf16().count()).unwrap_or_default();
    let _ = body.set_range_text(&text);
    let _ =
        if selects_name { body.set_selection_range(start + 2, end - 2) } else { body.set_selection_range(end, end) };
    let _ = body.focus();
    editor.take_input();
}
