//! What can be done to the ticked prompts at once, and undone.

use std::sync::Arc;

use domain::{
    Reference, Status,
    bulk::{BulkAction, BulkOutcome, Undo, Undone},
    limits,
    link::Params,
};
use icondata_lu as icons;
use kit::{
    Erase,
    browser::forms,
    ui::{Button, Choice, Dialog, DialogFields, DialogFoot, Icon, Keyed, LocalForm, Screen, SelectField, TextField},
    viewer::OrgSlug,
};
use leptos::{prelude::*, task::spawn_local};

use super::{
    model::PromptList,
    selection::Selection,
    server::{change_many, matching_prompts, undo_many},
};
use crate::admin::common::{Place, some_names};

const FORM_ID: &str = "bulk";

#[derive(Clone, Copy, PartialEq)]
enum Asking {
    Place,
    Tags,
}

#[derive(Clone, Copy)]
struct Bulk {
    screen: Screen,
    list: Signal<PromptList>,
    selection: Selection,
    asking: RwSignal<Option<Asking>>,
    is_running: RwSignal<bool>,
}

impl Bulk {
    fn select_all(self) {
        let PromptList { org, query, .. } = self.list.get_untracked();
        spawn_local(async move {
            match matching_prompts(org, query.clone()).await {
                Ok(prompts) if self.list.try_with_untracked(|list| list.query == query) == Some(true) => {
                    self.selection.replace(prompts)
                }
                Ok(_) => {}
                Err(failure) => self.screen.fail(&failure),
            }
        });
    }

    fn run(self, action: BulkAction) {
        if self.is_running.get_untracked() {
            return;
        }
        self.is_running.set(true);
        let screen = self.screen;
        let org = self.list.read_untracked().org.clone();
        let prompts = self.selection.prompts();
        spawn_local(async move {
            let outcome = change_many(org.clone(), prompts, action.clone()).await;
            self.is_running.try_set(false);
            let BulkOutcome { changed, undo, held_back } = match outcome {
                Ok(outcome) => outcome,
                Err(failure) => return screen.fail(&failure),
            };
            self.asking.try_set(None);
            self.selection.replace(Vec::new());
            screen.refresh();
            let titles: Vec<String> = held_back.into_iter().map(|prompt| prompt.title).collect();
            let held_back = (!titles.is_empty()).then(|| t!(warnings.held_back, titles = some_names(&titles)));
            let undo = Arc::new(move || take_back(screen, org.clone(), undo.clone()));
            match (changed, held_back) {
                (0, None) => screen.say(t!(bulk.nothing_changed)),
                (0, Some(held_back)) => screen.warn(&held_back),
                (_, None) => screen.offer_undo(confirmation(&action, changed), undo),
                (_, Some(held_back)) => {
                    screen.warn_with_undo(format!("{}. {held_back}", confirmation(&action, changed)), undo)
                }
            }
        });
    }
}

fn confirmation(action: &BulkAction, count: usize) -> String {
    let prompts = t!(counts.prompts, count);
    match action {
        BulkAction::Publish => t!(bulk.published, prompts),
        BulkAction::Unpublish => t!(bulk.unpublished, prompts),
        BulkAction::Archive => t!(bulk.archived, prompts),
        BulkAction::Restore => t!(bulk.restored, prompts),
        BulkAction::Move { .. } => t!(bulk.moved, prompts),
        BulkAction::Tag { .. } => t!(bulk.tagged, prompts),
    }
}

fn take_back(screen: Screen, org: OrgSlug, undo: Undo) {
    spawn_local(async move {
        match undo_many(org.clone(), undo.clone()).await {
            Ok(Undone { changed_since: 0, .. }) => screen.say(t!(bulk.undone)),
            Ok(Undone { restored, changed_since }) => screen.warn(&t!(bulk.partly_undone, restored, changed_since)),
            Err(failure) => {
                screen.warn_with_undo(failure.message, Arc::new(move || take_back(screen, org.clone(), undo.clone())))
            }
        }
        screen.refresh();
    });
}

#[component]
pub fn BulkBar(list: Signal<PromptList>, selection: Selection) -> AnyView {
    let bulk =
        Bulk { screen: Screen::get(), list, selection, asking: RwSignal::new(None), is_running: RwSignal::new(false) };
    let has_selection = Memo::new(move |_| selection.count() > 0);
    let asking = Memo::new(move |_| bulk.asking.get());
    let dialog = move |asking: Asking| match asking {
        Asking::Place => view! { <MoveDialog bulk /> }.erased(),
        Asking::Tags => view! { <TagDialog bulk /> }.erased(),
    };
    view! {
        {move || has_selection.get().then(|| view! { <BulkButtons bulk /> })}
        <Keyed on=asking let:asking>{asking.map(dialog)}</Keyed>
    }
    .erased()
}

#[component]
fn BulkButtons(bulk: Bulk) -> AnyView {
    let select_all = move || {
        let count = usize::try_from(bulk.list.read().prompts.paging.total).unwrap_or_default();
        let label = match count > limits::BULK_PROMPTS {
            true => t!(bulk.select_first, count = limits::BULK_PROMPTS),
            false => t!(bulk.select_all, count),
        };
        (bulk.selection.count() < count.min(limits::BULK_PROMPTS))
            .then(|| view! { <Button class="link" on_click=move || bulk.select_all()>{label}</Button> })
    };
    let at_once = move |label: &'static str, action: BulkAction| {
        view! {
            <Button class="button small" on_click=move || bulk.run(action.clone())>{label}</Button>
        }
    };
    let asking = move |label: &'static str, asking: Asking| {
        view! {
            <Button class="button small" on_click=move || bulk.asking.set(Some(asking))>{label}</Button>
        }
    };
    let is_archive = bulk.list.read_untracked().query.status == Some(Status::Archived);
    let releases = match is_archive {
        true => vec![at_once(t!(prompts.restore), BulkAction::Restore)],
        false => vec![
            at_once(t!(bulk.publish), BulkAction::Publish),
            at_once(t!(bulk.unpublish), BulkAction::Unpublish),
            at_once(t!(prompts.archive), BulkAction::Archive),
        ],
    };
    view! {
        <div
            class="bulk-bar"
            role="group"
            aria-label=t!(bulk.title)
            aria-busy=move || bulk.is_running.get().then_some("true")
        >
            <strong role="status">{move || t!(bulk.selected, count = bulk.selection.count())}</strong>
            {select_all}
            <div class="actions">
                {releases}
                {asking(t!(bulk.ask_place), Asking::Place)}
                {asking(t!(bulk.ask_tags), Asking::Tags)}
                <Button class="icon-button" label=t!(bulk.clear) on_click=move || bulk.selection.replace(Vec::new())>
                    <Icon icon=icons::LuX />
                </Button>
            </div>
        </div>
    }
    .erased()
}

/// `action` reads the form.
#[component]
fn BulkDialog(
    bulk: Bulk,
    title: String,
    submit: &'static str,
    action: fn(&Params) -> BulkAction,
    children: Children,
) -> AnyView {
    let close = move || bulk.asking.set(None);
    view! {
        <Dialog class="small" title on_close=Callback::new(move |()| close())>
            <LocalForm id=FORM_ID class="" on_submit=Callback::new(move |()| bulk.run(action(&forms::values(FORM_ID))))>
                <DialogFields>{children()}</DialogFields>
                <DialogFoot>
                    <Button on_click=close>{t!(common.cancel)}</Button>
                    <button class="button primary">{submit}</button>
                </DialogFoot>
            </LocalForm>
        </Dialog>
    }
    .erased()
}

#[component]
fn MoveDialog(bulk: Bulk) -> AnyView {
    let mut choices: Vec<Choice> = Vec::new();
    for Place { slug, title, segments, .. } in &bulk.list.read().places {
        choices.push(Choice::new(slug, title));
        choices.extend(
            segments
                .iter()
                .map(|segment| Choice::new(format!("{slug}/{}", segment.slug), format!("{title} / {}", segment.title))),
        );
    }
    let action = |form: &Params| {
        let (collection, segment) = form.get("place").split_once('/').unwrap_or((form.get("place"), ""));
        BulkAction::Move { collection: Reference::new(collection), segment: Reference::optional(segment) }
    };
    let title = t!(bulk.move_title, prompts = t!(counts.prompts, count = bulk.selection.count()));
    view! {
        <BulkDialog bulk title submit=t!(bulk.move_them) action>
            <SelectField name="place" label=t!(collections.move_to) choices autofocus=true />
        </BulkDialog>
    }
    .erased()
}

#[component]
fn TagDialog(bulk: Bulk) -> AnyView {
    let action = |form: &Params| {
        let tags = |field: &str| {
            form.get(field).split(',').map(str::trim).filter(|tag| !tag.is_empty()).map(str::to_owned).collect()
        };
        BulkAction::Tag { add: tags("add"), remove: tags("remove") }
    };
    let title = t!(bulk.tag_title, prompts = t!(counts.prompts, count = bulk.selection.count()));
    view! {
        <BulkDialog bulk title submit=t!(common.save) action>
            <TextField name="add" label=t!(bulk.add_tags) hint=t!(editor.tags_hint) autofocus=true />
            <TextField name="remove" label=t!(bulk.remove_tags) />
        </BulkDialog>
    }
    .erased()
}
