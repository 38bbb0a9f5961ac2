//! The editor's fields. Its tabs are radio buttons and CSS, so they work with no script.

use domain::{Language, Word};
use leptos::prelude::*;

use super::{Editor, server::NEW_PLACE};
use crate::{
    browser,
    ui::{Choice, Field, Input, dynamic},
};

pub fn view(editor: Editor) -> AnyView {
    // A refused field on the hidden tab would go unseen.
    let faulty_tab = move || {
        let failure = editor.form.failure.get()?;
        Language::ALL
            .iter()
            .copied()
            .find(|language| failure.details.iter().any(|(name, _)| name.ends_with(&format!("_{language}"))))
    };
    browser::effect(move || {
        editor.form.refusals.track();
        let id = untrack(faulty_tab).map(|language| format!("tab-{language}"));
        if let Some(tab) = id.and_then(|id| browser::element::<web_sys::HtmlInputElement>(&id)) {
            tab.set_checked(true);
        }
    });
    let first_tab = untrack(faulty_tab).unwrap_or_default();
    let tab = |language: &Language| {
        view! {
            <label>
                <input type="radio" name="tab" id=format!("tab-{language}") checked=*language == first_tab />
                {language.pick("English", "Polish")}
            </label>
        }
    };
    view! {
        <div class="editor-texts">
            <div class="tabs" role="radiogroup" aria-label="Language">{Language::ALL.iter().map(tab).collect_view()}</div>
            {Language::ALL.iter().map(|language| texts(editor, *language)).collect::<Vec<AnyView>>()}
        </div>
        <div class="editor-details stack">{details(editor)}</div>
    }
    .into_any()
}

fn saved_field(editor: Editor, field: Field) -> AnyView {
    editor.form.field(Field { value: editor.data.peek().values.get(&field.name).to_owned(), ..field })
}

fn texts(editor: Editor, language: Language) -> AnyView {
    let field = |input: Input, name: &str, en: &str, pl: &str| {
        Field::new(input, &format!("{name}_{language}"), language.pick(en, pl))
    };
    let title = Field { autofocus: language == Language::En, ..field(Input::Text, "title", "Title", "Polish title") };
    let description = field(Input::Text, "description", "Description (optional)", "Polish description (optional)");
    let body = field(Input::Area, "markdown_body", "Prompt, in Markdown", "Polish prompt, in Markdown")
        .hint(language.pick("", "Optional. Members get the Polish text once it has a title and a prompt."));
    let html = Memo::new(move |_| editor.previews.read().get(language.as_str()).to_owned());
    view! {
        <div class="editor-language" data-language=language.as_str()>
            {[title, description, body].map(|field| saved_field(editor, field))}
            <div class="editor-preview">
                <p class="label">"Preview"</p>
                <div class="markdown" role="group" aria-label="Preview" tabindex="0" lang=language.as_str() inner_html=move || html.get()></div>
                {(language != Language::En).then(|| original(editor))}
            </div>
        </div>
    }
    .into_any()
}

/// The text to translate from.
fn original(editor: Editor) -> AnyView {
    let text = move || {
        let values = editor.values.read();
        ["title_en", "description_en", "markdown_body_en"]
            .map(|name| values.get(name))
            .into_iter()
            .filter(|part| !part.is_empty())
            .collect::<Vec<&str>>()
            .join("\n\n")
    };
    let source = dynamic(move || editor.shell.hydrated.get().then(|| crate::ui::source(text())).into_any());
    view! { <details data-scripted=""><summary>"Show the English text"</summary><div tabindex="0" role="group" aria-label="English text">{source}</div></details> }.into_any()
}

fn details(editor: Editor) -> Vec<AnyView> {
    let editing = editor.data.peek();
    let mut collections: Vec<Choice> = editing.places.iter().map(|(collection, _)| collection.clone()).collect();
    collections.push(Choice::new(NEW_PLACE, "New collection…"));
    let chosen = Memo::new(move |_| editor.values.read().get("collection_id").to_owned());
    let segments = dynamic(move || {
        let (editing, chosen) = (editor.data.peek(), chosen.get());
        let own = editing
            .places
            .iter()
            .filter(|(collection, _)| collection.value == chosen)
            .flat_map(|(_, segments)| segments.clone());
        let choices = [Choice::new("", "None")].into_iter().chain(own).chain([Choice::new(NEW_PLACE, "New segment…")]);
        // Nested, so that a new list replaces the old control and with it the old choice.
        let field = Field::select("segment_id", "Segment", choices.collect());
        dynamic(move || saved_field(editor, field.clone()))
    });
    let is_published = editing.status == Some(domain::Status::Published);
    let tags_hint = if is_published {
        "Separate with commas. Members see a changed place or tag at once."
    } else {
        "Separate with commas."
    };
    vec![
        saved_field(editor, Field::select("collection_id", "Collection", collections)),
        saved_field(editor, Field::new(Input::Text, "collection", "Name of the new collection")),
        segments,
        saved_field(editor, Field::new(Input::Text, "segment", "Name of the new segment")),
        saved_field(editor, Field::new(Input::Text, "tags", "Tags").hint(tags_hint)),
        super::variables::view(editor),
        saved_field(
            editor,
            Field::new(Input::Text, "note", "Note for the history").hint("Optional. What changed, and why."),
        ),
    ]
}
