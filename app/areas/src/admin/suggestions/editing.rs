//! Accepting a suggestion with changes, which is also how a clash is settled.

use domain::Word;
use kit::{
    Erase, browser,
    ui::{
        Address, Choice, Dialog, DialogFoot, Form, Hidden, KindBadge, OrgField, PageTitle, SelectField, Submit,
        revealed,
    },
};
use leptos::{prelude::*, server_fn::ServerFn};

use super::server::{Accept, Queued, Review};
use crate::writing::{Editor, FORM_ID, Sent, TextsOnly};

#[component]
pub fn EditingDialog(review: Review, into_draft: bool) -> AnyView {
    let address = Address::get();
    let Review { suggestion, waiting, is_withdrawn, clashes, opened, collections, .. } = review;
    let editor = Editor::new(opened, Accept::PATH);
    browser::on_mount(move || editor.start());
    let title = t!(suggestions.edit_and_accept);
    let on_close = Callback::new(move |()| editor.close(untrack(|| address.without(&["dialog"]))));
    let advice = if clashes.is_empty() { "" } else { t!(suggestions.markers_left) };
    let note = StoredValue::new(suggestion.note.clone());
    let action = ServerAction::<Accept>::new();
    view! {
        <PageTitle text=title of_dialog=true />
        <Dialog class="editor" title opened_by=&["dialog"] on_close>
            <Form action id=FORM_ID on_success=editor.draft.forgetting()>
                <AcceptFields suggestion />
                <TextsOnly editor><OtherFields editor collections=collections.clone() note=note.get_value() /></TextsOnly>
                <DialogFoot>
                    <span class="standing">{advice}</span>
                    <AcceptButtons waiting into_draft is_withdrawn />
                </DialogFoot>
            </Form>
        </Dialog>
    }
    .erased()
}

#[component]
fn OtherFields(editor: Editor, collections: Vec<Choice>, note: String) -> AnyView {
    let values = editor.values.get();
    let collection = (!collections.is_empty()).then(|| {
        let name = field!(Sent.form.collection_id);
        view! { <SelectField name label=t!(common.collection) choices=collections value=values.collection_id /> }
    });
    view! {
        <Hidden name=field!(Sent.form.kind) value=values.kind.as_str() />
        <div><KindBadge kind=values.kind /></div>
        {collection}
        {(!note.is_empty()).then(|| view! { <p class="review-note">{revealed(note)}</p> })}
    }
    .erased()
}

#[component]
pub fn AcceptFields(suggestion: Queued) -> AnyView {
    view! {
        <OrgField />
        <Hidden name=field!(Accept.suggestion) value=suggestion.id.to_string() />
        <Hidden name=field!(Accept.revision) value=suggestion.revision.to_string() />
    }
    .erased()
}

/// While a draft is `waiting` the two would give different texts, so only the one on show is offered.
#[component]
pub fn AcceptButtons(waiting: Option<i64>, into_draft: bool, is_withdrawn: bool) -> AnyView {
    let publishes = !is_withdrawn && (waiting.is_none() || !into_draft);
    let class = if publishes { "button" } else { "button primary" };
    view! {
        {(waiting.is_none() || !publishes).then(|| view! { <Submit class label=t!(suggestions.accept_draft) /> })}
        {publishes.then(|| view! { <Submit sets=field!(Accept.publish) label=t!(suggestions.accept_live) /> })}
    }
    .erased()
}
