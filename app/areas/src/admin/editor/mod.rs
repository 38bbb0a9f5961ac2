//! The dialog in which a prompt is written.

mod difference;
mod fields;
mod kind;
mod lookalike;
mod server;
mod skill_files;
mod test_run;
mod variables;

#[cfg(feature = "ssr")]
pub use test_run::TestEvent;

use domain::{Language, Reference, Status, flags::Flag};
use icondata_lu as icons;
use kit::{
    Erase, browser, paths,
    ui::{
        Address, Button, Checkbox, Dialog, DialogFoot, Form, FormAlert, FormState, Hidden, Icon, Keyed, Loaded, Notice,
        PageTitle, Screen, Submit, Tone, dialog_data, kept,
    },
    viewer::OrgSlug,
};
use leptos::{prelude::*, server_fn::ServerFn};

use self::{
    difference::{DIFFERENCE, DifferenceQuestion},
    fields::DetailFields,
    lookalike::LookalikeNotice,
    server::{CLASH, Editing, SavePrompt, Start, load_editor},
    test_run::TestDialog,
};
use super::common::LIST_PARAMS;
use crate::writing::{Editor, FORM_ID, RestoredNotice, TextFields, WARNINGS, WarningsQuestion};

/// Holds the editor while the address asks for it.
#[component]
pub fn EditorSlot() -> AnyView {
    let address = Address::get();
    let wanted = Memo::new(move |_| {
        (address.has("edit") || address.has("new"))
            .then(|| (address.org(), Reference::optional(&address.param("edit"))))
    });
    (move || wanted.get().map(|(org, prompt)| view! { <LinkedEditor org prompt /> })).erased()
}

#[component]
fn LinkedEditor(org: OrgSlug, prompt: Option<Reference>) -> AnyView {
    let address = Address::get();
    let start = untrack(|| Start {
        version: address.param("from").parse().ok(),
        collection: address.param("collection"),
        segment: address.param("segment"),
    });
    let editing = dialog_data(move || load_editor(org.clone(), prompt.clone(), start.clone()));
    view! { <Loaded resource=editing is_dialog=true let:editing><EditorDialog editing=editing.get() /></Loaded> }
        .erased()
}

#[component]
fn EditorDialog(mut editing: Editing) -> AnyView {
    let opened = std::mem::take(&mut editing.opened);
    let screen = Screen::get();
    let address = Address::get();
    let action = ServerAction::<SavePrompt>::new();
    let title = if opened.prompt.is_some() { t!(editor.title) } else { t!(prompts.new) };
    let prompt = opened.prompt.map(|id| id.to_string()).unwrap_or_default();
    let followers = (editing.followers > 0).then(|| t!(includes.will_change, count = editing.followers));
    let standing = [editing.standing.clone()].into_iter().chain(followers).collect::<Vec<String>>().join(" · ");
    let can_publish = editing.status != Some(Status::Archived);
    let editor = Editor::new(opened, SavePrompt::PATH);
    let warnings = editing.warnings.clone();
    let [latest, older] = [editing.origin.latest, editing.origin.older]
        .map(|version| version.map(|version| version.to_string()).unwrap_or_default());
    let editing = StoredValue::new(editing);
    browser::on_mount(move || editor.start());

    let list_query = move || address.query.read().only(LIST_PARAMS);
    let on_close = Callback::new(move |()| editor.close(list_query().url(paths::ADMIN)));
    let tested = kept(|| RwSignal::new(None::<Language>));
    let test_button = screen.has(Flag::TestRuns).then(|| {
        view! {
            <Button on_click=move || tested.set(Some(editor.language_on_show()))>
                <Icon icon=icons::LuPlay /> {t!(editor.test)}
            </Button>
        }
    });
    let version = Memo::new(move |_| editor.redraws.get());
    view! {
        <PageTitle text=title of_dialog=true />
        <Dialog class="editor" title opened_by=&["new", "edit", "from"] on_close>
            <Form action id=FORM_ID on_success=editor.draft.forgetting()>
                <Hidden name=field!(SavePrompt.org) value=editor.opened.read_value().org.0.clone() />
                <Hidden name=field!(SavePrompt.prompt) value=prompt />
                <Hidden name=field!(SavePrompt.checks.origin.latest) value=latest />
                <Hidden name=field!(SavePrompt.checks.origin.older) value=older />
                {move || view! { <Hidden name=field!(SavePrompt.list) value=list_query().encode() /> }}
                <EditorNotices editor warnings />
                <div class="dialog-body" on:input=move |_| editor.take_input()>
                    <Keyed on=version let:_version>
                        <Hidden name=field!(SavePrompt.form.base) value=editor.values.read().base.clone() />
                        <Hidden name=field!(SavePrompt.form.seen) value=editor.values.read().seen.encode() />
                        <TextFields editor />
                        <DetailFields editor editing />
                    </Keyed>
                </div>
                <DialogFoot>
                    <span class="standing">{standing}</span>
                    {test_button}
                    <Submit class="button" label=t!(editor.save_draft) />
                    {can_publish.then(|| view! {
                        <Submit sets=field!(SavePrompt.publish) label=t!(editor.save_and_publish) />
                    })}
                </DialogFoot>
            </Form>
        </Dialog>
        {move || tested.get().map(|language| view! {
            <TestDialog editor language on_close=Callback::new(move |()| tested.set(None)) />
        })}
    }
    .erased()
}

#[component]
fn EditorNotices(editor: Editor, warnings: String) -> AnyView {
    let form = FormState::get();
    let clashed = Memo::new(move |_| Some(form.failure.read().as_ref()?.details.optional(CLASH)?.to_owned()));
    let clash = |question: String| {
        view! {
            <Notice tone=Tone::Danger>
                <p>{question}</p>
                <Checkbox name=field!(SavePrompt.checks.overwrite) label=t!(editor.overwrite) />
            </Notice>
        }
    };
    let known =
        Signal::derive(
            move || if warnings.is_empty() || editor.is_untouched() { warnings.clone() } else { String::new() },
        );
    let is_new = editor.opened.read_value().prompt.is_none();
    view! {
        <div class="editor-notices">
            <RestoredNotice editor />
            {is_new.then(|| view! { <LookalikeNotice editor /> })}
            {move || clashed.get().map(clash)}
            <DifferenceQuestion argument=field!(SavePrompt.checks.difference) />
            <WarningsQuestion known />
            <FormAlert except=&[CLASH, DIFFERENCE, WARNINGS] />
        </div>
    }
    .erased()
}
