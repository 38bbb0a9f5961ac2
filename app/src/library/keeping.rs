//! The star, and the menu that puts a prompt into personal collections.

use domain::{Reference, link::Params};
use icondata_lu as icons;
use kit::{
    Erase,
    answer::Failure,
    browser::forms,
    ui::{Address, Button, Icon, LocalForm, Screen, TextField},
    viewer::OrgSlug,
};
use leptos::{prelude::*, task::spawn_local};

use super::model::{FAVOURITES, OwnCollection};

#[cfg(feature = "ssr")]
use kit::visit;

const NEW_COLLECTION_FORM: &str = "keep";

#[server(prefix = "/fn", endpoint = "personal/keep")]
async fn keep_prompt(org: OrgSlug, prompt: Reference, mine: Reference, is_in: bool) -> Result<(), Failure> {
    Ok(visit::current()?.user()?.set_personal_item(&mine, Reference::optional(&org.0).as_ref(), &prompt, is_in).await?)
}

/// Makes a collection that holds the prompt.
#[server(prefix = "/fn", endpoint = "personal/keep-in-new")]
async fn keep_in_new(org: OrgSlug, prompt: Reference, name: String) -> Result<OwnCollection, Failure> {
    visit::member(&org)?.prompt(&prompt).await?;
    let input = service::personal::PersonalInput { name: Some(name), description: None };
    let created = visit::current()?.user()?.create_personal(&input).await?;
    keep_prompt(org, prompt, created.id.into(), true).await?;
    Ok(OwnCollection { slug: created.slug, name: created.name })
}

/// What was changed on this page, so that a card and the dialog agree without the list loading again.
#[derive(Clone, Copy)]
struct Changes(RwSignal<Vec<(Item, bool)>>);

/// A prompt in a personal collection.
#[derive(Clone, PartialEq)]
struct Item {
    org: OrgSlug,
    prompt: Reference,
    collection: String,
}

pub fn provide_changes() {
    provide_context(Changes(RwSignal::default()));
}

/// Whether the item is there, and what flips that. A change shows at once, and is taken back if the server refuses.
fn membership(item: Item, was_in: bool) -> (Signal<bool>, impl Fn() + Send + Sync + 'static) {
    let screen = Screen::get();
    let address = Address::get();
    let Changes(changes) = expect_context();
    let watched = item.clone();
    let is_in = Signal::derive(move || {
        changes.read().iter().rfind(|(changed, _)| *changed == watched).map_or(was_in, |(_, is_in)| *is_in)
    });
    let flip = move || {
        let item = item.clone();
        let wanted = !is_in.get_untracked();
        changes.write().push((item.clone(), wanted));
        spawn_local(async move {
            match keep_prompt(item.org.clone(), item.prompt.clone(), Reference::new(&item.collection), wanted).await {
                Ok(()) => {
                    screen.say(confirmation(&item.collection, wanted));
                    if address.query.try_with_untracked(|query| query.get("mine") == item.collection) == Some(true) {
                        screen.refresh();
                    }
                }
                Err(failure) => {
                    changes.try_update(|changes| changes.push((item, !wanted)));
                    screen.fail(&failure);
                }
            }
        });
    };
    (is_in, flip)
}

fn confirmation(collection: &str, is_in: bool) -> &'static str {
    match (collection == FAVOURITES, is_in) {
        (true, true) => t!(library.favourite_added),
        (true, false) => t!(library.favourite_removed),
        (false, true) => t!(library.kept),
        (false, false) => t!(library.unkept),
    }
}

#[component]
pub fn Star(org: OrgSlug, prompt: Reference, title: String, was_in: bool) -> AnyView {
    let (is_pressed, on_click) = membership(Item { org, prompt, collection: FAVOURITES.to_owned() }, was_in);
    view! {
        <Button class="icon-button" label=t!(library.favourite, title) is_pressed on_click>
            <Icon icon=icons::LuStar />
        </Button>
    }
    .erased()
}

/// `named` tells for each collection whether the prompt is in it.
#[component]
pub fn KeepMenu(org: OrgSlug, prompt: Reference, named: Vec<(OwnCollection, bool)>) -> AnyView {
    let screen = Screen::get();
    let named = RwSignal::new(named);
    let subject = StoredValue::new((org, prompt));
    let choice = move |(own, was_in): (OwnCollection, bool)| {
        let (org, prompt) = subject.get_value();
        let (is_pressed, on_click) = membership(Item { org, prompt, collection: own.slug }, was_in);
        view! { <Button class="" is_pressed on_click><Icon icon=icons::LuCircleCheck /> {own.name}</Button> }
    };
    let create = Callback::new(move |()| {
        let (org, prompt) = subject.get_value();
        let name = forms::values(NEW_COLLECTION_FORM).get("name").to_owned();
        spawn_local(async move {
            match keep_in_new(org, prompt, name).await {
                Ok(created) => {
                    named.try_update(|named| named.push((created, true)));
                    forms::fill(NEW_COLLECTION_FORM, &Params::default());
                    screen.refresh();
                }
                Err(failure) => screen.fail(&failure),
            }
        });
    });
    let label = t!(library.add_to_collection);
    view! {
        <button class="icon-button" popovertarget="keep-menu" data-scripted="" aria-label=label title=label>
            <Icon icon=icons::LuFolderPlus />
        </button>
        <div id="keep-menu" class="menu" popover="">
            {move || named.get().into_iter().map(choice).collect_view()}
            <LocalForm id=NEW_COLLECTION_FORM class="" on_submit=create>
                <TextField name="name" label=t!(common.new_collection) />
                <button class="button">{t!(library.add)}</button>
            </LocalForm>
        </div>
    }
    .erased()
}
