//! The fields for a prompt's texts. The tabs are radio buttons and CSS, so they work with no script.

use domain::{Language, Word, hidden};
use kit::{
    Erase, browser,
    ui::{Button, FormAlert, FormState, Hidden, Keyed, Notice, Screen, TextArea, TextField, Tone, revealed},
};
use leptos::prelude::*;

use super::{
    consent::{WARNINGS, WarningsQuestion},
    form::Sent,
    includes::SlugCompletion,
    messages::MessageFields,
    state::{Editor, body_field},
};

pub fn language_name(language: Language) -> &'static str {
    language.pick(t!(common.english), t!(common.polish))
}

#[component]
pub fn RestoredNotice(editor: Editor) -> AnyView {
    let notice = move || {
        view! {
            <Notice tone=Tone::Accent>
                {t!(editor.restored)}
                " "
                <Button class="link" on_click=move || editor.discard_restored()>{t!(editor.discard_it)}</Button>
            </Notice>
        }
    };
    (move || editor.was_restored.get().then(notice)).erased()
}

#[component]
pub fn TextFields(editor: Editor, #[prop(optional)] first_tab: Language) -> AnyView {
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
    let first_tab = faulty_tab().unwrap_or(first_tab);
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
            {Language::ALL.iter().map(|&language| view! { <LanguageFields editor language is_first={language == first_tab} /> }).collect_view()}
        </div>
    }
    .erased()
}

#[component]
fn LanguageFields(editor: Editor, language: Language, is_first: bool) -> AnyView {
    let [title, description, body] = editor.values.read().texts(language).map(str::to_owned);
    let fields = match language {
        Language::En => view! {
            <TextField name=field!(Sent.form.title_en) label=t!(common.title) value=title autofocus=is_first />
            <TextField
                name=field!(Sent.form.description_en)
                label=t!(common.optional_description)
                value=description
            />
        }
        .erased(),
        Language::Pl => view! {
            <TextField name=field!(Sent.form.title_pl) label=t!(editor.polish_title) value=title autofocus=is_first />
            <TextField
                name=field!(Sent.form.description_pl)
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
                    <Remarks editor language />
                    {(language != Language::En).then(|| view! { <EnglishOriginal editor /> })}
                </div>
            </div>
        </div>
    }
    .erased()
}

/// What the server says of the body. A field cannot show marks, so a title or a description that needs any is repeated.
#[component]
fn Remarks(editor: Editor, language: Language) -> AnyView {
    let remarks = Memo::new(move |_| {
        let values = editor.values.read();
        let [title, description, _] = values.texts(language);
        let headings = [(t!(common.title), title), (t!(common.description), description)].into_iter();
        let headings = headings.filter(|(_, text)| hidden::runs(text).next().is_some());
        let headings = headings.map(|(label, text)| format!("{} {text}", t!(warnings.in_field, label)));
        let preview = editor.preview(language).read();
        headings.chain(preview.warnings.iter().chain(&preview.remarks).cloned()).collect::<Vec<String>>()
    });
    let notice = |text: String| view! { <Notice tone=Tone::Warning>{revealed(text)}</Notice> };
    let has_hidden =
        Memo::new(move |_| editor.values.read().texts(language).iter().any(|text| hidden::runs(text).next().is_some()));
    let remove = move || {
        let on_click = move || editor.remove_hidden_characters();
        view! { <Button class="button small" on_click>{t!(warnings.remove_hidden)}</Button> }
    };
    (move || remarks.get().into_iter().map(notice).collect_view(), move || has_hidden.get().then(remove)).erased()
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
                {move || is_hydrated.get().then(|| view! { <pre class="source" lang="en">{revealed(original.get())}</pre> })}
            </div>
        </details>
    }
    .erased()
}

/// An editor with only the texts, for a dialog's form. Its children are the few fields that go with them.
#[component]
pub fn TextsOnly(editor: Editor, #[prop(optional)] first_tab: Language, children: ChildrenFn) -> AnyView {
    let drawing = Memo::new(move |_| editor.redraws.get());
    let children = StoredValue::new(children);
    view! {
        <div class="editor-notices"><RestoredNotice editor /> <WarningsQuestion /> <FormAlert except=&[WARNINGS] /></div>
        <div class="dialog-body" on:input=move |_| editor.take_input()>
            <Keyed on=drawing let:_drawing>
                <Hidden name=field!(Sent.form.base) value=editor.values.read().base.clone() />
                <TextFields editor first_tab />
                <div class="editor-details stack">{children.read_value()()}</div>
            </Keyed>
        </div>
    }
    .erased()
}
