//! The dialog in which a suggestion is written.

use domain::{Language, PromptKind, Reference, Word, link::Params};
use kit::{
    Erase, browser, paths,
    ui::{
        Address, Choice, Dialog, DialogFoot, Form, Hidden, Loaded, PageTitle, SelectField, Submit, TextField,
        dialog_data, kind_name,
    },
    viewer::OrgSlug,
};
use leptos::{prelude::*, server_fn::ServerFn};

use super::server::{SendSuggestion, Suggesting, open_editor};
use crate::writing::{Editor, FORM_ID, TextsOnly};

/// Holds the editor while the address asks for it.
#[component]
pub fn EditorSlot() -> AnyView {
    let address = Address::get();
    let wanted = Memo::new(move |_| {
        let [prompt, suggestion] = ["for", "edit"].map(|name| Reference::optional(&address.param(name)));
        (prompt.is_some() || suggestion.is_some() || address.has("new")).then(|| (address.org(), prompt, suggestion))
    });
    (move || wanted.get().map(|(org, prompt, suggestion)| view! { <LinkedEditor org prompt suggestion /> })).erased()
}

#[component]
fn LinkedEditor(org: OrgSlug, prompt: Option<Reference>, suggestion: Option<Reference>) -> AnyView {
    let edited = suggestion.as_ref().map(Reference::to_string).unwrap_or_default();
    let found = dialog_data(move || open_editor(org.clone(), prompt.clone(), suggestion.clone()));
    view! { <Loaded resource=found is_dialog=true let:found><SuggestionDialog found=found.get() edited=edited.clone() /></Loaded> }
        .erased()
}

/// `edited` is the id of a suggestion that was sent before.
#[component]
fn SuggestionDialog(found: Suggesting, edited: String) -> AnyView {
    let address = Address::get();
    let Suggesting { opened, collections, is_decided } = found;
    let edited = if is_decided { String::new() } else { edited };
    let standing = if is_decided { t!(suggestions.sent_as_new) } else { t!(suggestions.who_sees) };
    let org = opened.org.clone();
    let prompt = opened.prompt.map(|id| id.to_string()).unwrap_or_default();
    let first_tab = Language::parse(&untrack(|| address.param("language"))).unwrap_or_default();
    let title = match (opened.prompt, first_tab) {
        (None, _) => t!(suggestions.suggest_prompt),
        (_, Language::En) => t!(suggestions.suggest_change),
        (_, Language::Pl) => t!(suggestions.suggest_polish),
    };
    let submit = if edited.is_empty() { t!(suggestions.send) } else { t!(common.save) };
    let back = match untrack(|| address.query.read().optional("for").map(str::to_owned)) {
        Some(slug) => {
            let list = Params::parse(&untrack(|| address.param("list")));
            list.with("org", &org.0).with("prompt", &slug).url(paths::LIBRARY)
        }
        None => org.url(paths::SUGGESTIONS),
    };
    let editor = Editor::new(opened, SendSuggestion::PATH);
    browser::on_mount(move || editor.start());
    let action = ServerAction::<SendSuggestion>::new();
    view! {
        <PageTitle text=title of_dialog=true />
        <Dialog class="editor" title opened_by=&["new", "for", "edit", "language", "list"] on_close=Callback::new(move |()| editor.close(back.clone()))>
            <Form action id=FORM_ID on_success=editor.draft.forgetting()>
                <Hidden name=field!(SendSuggestion.org) value=org.0 />
                <Hidden name=field!(SendSuggestion.prompt) value=prompt />
                <Hidden name=field!(SendSuggestion.suggestion) value=edited />
                <TextsOnly editor first_tab><OtherFields editor collections=collections.clone() /></TextsOnly>
                <DialogFoot>
                    <span class="standing">{standing}</span>
                    <Submit label=submit />
                </DialogFoot>
            </Form>
        </Dialog>
    }
    .erased()
}

#[component]
fn OtherFields(editor: Editor, collections: Vec<Choice>) -> AnyView {
    let values = editor.values.get();
    let name = field!(SendSuggestion.form.kind);
    let of_prompt = match collections.is_empty() {
        true => view! { <Hidden name value=values.kind.as_str() /> }.erased(),
        false => {
            let choices: Vec<Choice> = PromptKind::ALL.iter().map(|kind| Choice::new(kind, kind_name(*kind))).collect();
            view! {
                <SelectField name label=t!(editor.used_as) choices value=values.kind.as_str() />
                <SelectField
                    name=field!(SendSuggestion.form.collection_id)
                    label=t!(common.collection)
                    choices=collections
                    value=values.collection_id
                />
            }
            .erased()
        }
    };
    view! {
        {of_prompt}
        <TextField name=field!(SendSuggestion.form.note) label=t!(suggestions.note) hint=t!(suggestions.note_hint) value=values.note />
    }
    .erased()
}
