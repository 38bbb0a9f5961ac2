//! The editor's fields. Its tabs are radio buttons and CSS, so they work with no script.

use domain::{Language, Reference, Status, Word};
use kit::{
    Erase, browser,
    ui::{Choice, FormState, Keyed, Screen, SelectField, TextArea, TextField},
};
use leptos::prelude::*;

use super::{
    form::NEW_PLACE,
    includes::{IncludeRemarks, SlugCompletion, UsedIn},
    kind::{FoldedFields, KindFields},
    messages::MessageFields,
    server::SavePrompt,
    state::{Editor, body_field},
    variables::VariableSettings,
};
use crate::admin::common::{Place, language_name};

#[component]
pub fn TextFields(editor: Editor) -> AnyView {
    let form = FormState::get();
    // A refused field on the hidden tab would go unseen.
    let faulty_tab = move || {
        let failure = form.failure.get_untracked()?;
        Language::ALL
            .iter()
            .copied()
            .find(|language| failure.details.iter().any(|(name, _)| name.ends_with(&format!("_{language}"))))
    };
    browser::watch(move || {
        form.refusals.track();
        if let Some(tab) =
            faulty_tab().and_then(|language| browser::element::<web_sys::HtmlInputElement>(&format!("tab-{language}")))
        {
            tab.set_checked(true);
        }
    });
    let first_tab = faulty_tab().unwrap_or_default();
    let tab = |&language: &Language| {
        view! {
            <label>
                <input type="radio" name="tab" id=format!("tab-{language}") checked={language == first_tab} />
                {language_name(language)}
            </label>
        }
    };
    view! {
        <div class="editor-texts">
            <div class="tabs" role="radiogroup" aria-label=t!(common.language)>
                {Language::ALL.iter().map(tab).collect_view()}
            </div>
            {Language::ALL.iter().map(|&language| view! { <LanguageFields editor language /> }).collect_view()}
        </div>
    }
    .erased()
}

#[component]
fn LanguageFields(editor: Editor, language: Language) -> AnyView {
    let [title, description, body] = editor.values.read().texts(language).map(str::to_owned);
    let fields = match language {
        Language::En => view! {
            <TextField name=field!(SavePrompt.form.title_en) label=t!(common.title) value=title autofocus=true />
            <TextField
                name=field!(SavePrompt.form.description_en)
                label=t!(common.optional_description)
                value=description
            />
        }
        .erased(),
        Language::Pl => view! {
            <TextField name=field!(SavePrompt.form.title_pl) label=t!(editor.polish_title) value=title />
            <TextField
                name=field!(SavePrompt.form.description_pl)
                label=t!(editor.polish_description)
                value=description
            />
        }
        .erased(),
    };
    let label = t!(editor.preview);
    let preview = editor.preview(language);
    let html = Memo::new(move |_| preview.read().html.clone());
    let body_label = language.pick(t!(editor.body), t!(editor.polish_body));
    let hint = language.pick("", t!(editor.polish_hint));
    view! {
        <div class="editor-language" data-language=language.as_str()>
            {fields}
            <SlugCompletion editor>
                <MessageFields editor language />
                <TextArea name=body_field(language) label=body_label hint value=body />
            </SlugCompletion>
            <div class="editor-preview">
                <p class="label">{label}</p>
                <div
                    class="markdown"
                    role="group"
                    aria-label=label
                    tabindex="0"
                    lang=language.as_str()
                    data-placeholder=t!(editor.preview_placeholder)
                    inner_html=move || html.get()
                ></div>
                <div>
                    <IncludeRemarks preview />
                    {(language != Language::En).then(|| view! { <EnglishOriginal editor /> })}
                </div>
            </div>
        </div>
    }
    .erased()
}

/// The text to translate from.
#[component]
fn EnglishOriginal(editor: Editor) -> AnyView {
    let is_hydrated = Screen::get().is_hydrated;
    let original = Memo::new(move |_| {
        editor
            .values
            .read()
            .texts(Language::En)
            .into_iter()
            .filter(|part| !part.is_empty())
            .collect::<Vec<&str>>()
            .join("\n\n")
    });
    view! {
        <details data-scripted="">
            <summary>{t!(editor.show_english)}</summary>
            <div tabindex="0" role="group" aria-label=t!(editor.english_text)>
                {move || is_hydrated.get().then(|| view! { <pre class="source" lang="en">{original.get()}</pre> })}
            </div>
        </details>
    }
    .erased()
}

#[component]
pub fn DetailFields(editor: Editor) -> AnyView {
    let values = editor.values.get();
    let choices =
        |places: &[Place]| places.iter().map(|place| Choice::new(&place.id, &place.title)).collect::<Vec<Choice>>();
    let mut collections = choices(&editor.editing.read_value().places);
    collections.push(Choice::new(NEW_PLACE, t!(editor.new_collection)));
    let segments = Memo::new(move |_| {
        let chosen = Reference::new(&editor.values.read().collection_id);
        let own = editor
            .editing
            .read_value()
            .places
            .iter()
            .find(|place| place.id == chosen)
            .map(|place| choices(&place.segments));
        let none = Choice::new("", t!(editor.no_segment));
        [vec![none], own.unwrap_or_default(), vec![Choice::new(NEW_PLACE, t!(editor.new_segment))]].concat()
    });
    let tags_hint = match editor.editing.read_value().status {
        Some(Status::Published) => t!(editor.live_tags_hint),
        _ => t!(editor.tags_hint),
    };
    view! {
        <div class="editor-details stack">
            <KindFields editor />
            <SelectField
                name=field!(SavePrompt.form.collection_id)
                label=t!(common.collection)
                choices=collections
                value=values.collection_id
            />
            <TextField
                name=field!(SavePrompt.form.collection)
                label=t!(editor.collection_name)
                value=values.collection
            />
            <Keyed on=segments let:choices>
                <SelectField
                    name=field!(SavePrompt.form.segment_id)
                    label=t!(common.segment)
                    choices
                    value=editor.values.read().segment_id.clone()
                />
            </Keyed>
            <TextField name=field!(SavePrompt.form.segment) label=t!(editor.segment_name) value=values.segment />
            <TextField name=field!(SavePrompt.form.tags) label=t!(common.tags) hint=tags_hint value=values.tags />
            <VariableSettings editor />
            <UsedIn editor />
            <FoldedFields editor />
            <TextField
                name=field!(SavePrompt.form.note)
                label=t!(editor.note)
                hint=t!(editor.note_hint)
                value=values.note
            />
        </div>
    }
    .erased()
}
