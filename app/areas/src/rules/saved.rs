//! A person's rule collections: opening, saving, renaming and deleting one.

use domain::{Reference, link::Params};
use icondata_lu as icons;
use kit::{
    Erase, browser, paths,
    seen::Seen,
    ui::{ActionButton, Badge, FormDialog, Hidden, Icon, Keyed, LinkButton, NavLink, Question, TextField, Tone},
};
use leptos::prelude::*;

use super::{
    choice::{Choosing, RuleChoice},
    model::{Catalog, SavedChoice},
    server::{ChangeChoice, DeleteChoice, SaveChoice},
};

#[component]
pub fn SavedChoices(catalog: Signal<Catalog>, choosing: Choosing) -> AnyView {
    let address = choosing.address;
    if catalog.read_untracked().saved.is_none() {
        let sign_in = move || paths::login_then(&address.without(&[]));
        return view! { <div class="rules-saved"><a href=sign_in rel="external">{t!(rules.sign_in_to_save)}</a></div> }
            .erased();
    }
    let all = Memo::new(move |_| catalog.read().saved.clone().unwrap_or_default());
    let open = Memo::new(move |_| all.get().into_iter().find(|saved| saved.id == address.param("saved")));
    let is_changed =
        Memo::new(move |_| open.read().as_ref().is_some_and(|open| open.rules != choosing.choice.read().rules));
    browser::on_mount(move || guard_changes(choosing, is_changed));
    let edited = Memo::new(move |_| match address.param("dialog").as_str() {
        "save" => Some(SavedChoice::default()),
        "rename" => open.get(),
        _ => None,
    });
    let save_as = move || {
        let href = address.with("dialog", "save");
        (!choosing.choice.read().rules.is_empty())
            .then(|| view! { <LinkButton class="button small" href label=t!(rules.save_as) /> })
    };
    view! {
        <div class="rules-saved">
            {move || view! { <SavedMenu all=all.get() query=address.query.get() /> }}
            {move || open.get().map(|open| view! { <OpenChoice open is_changed=is_changed.get() page=address.query.get() /> })}
            {save_as}
        </div>
        <Keyed on=edited let:edited>{edited.map(|saved| view! { <NameDialog saved choosing /> })}</Keyed>
    }
    .erased()
}

/// Back needs no guard, since it passes through the saved state on its way out.
fn guard_changes(choosing: Choosing, is_changed: Memo<bool>) {
    browser::guard_unload(move || is_changed.get());
    browser::guard_links(move |href| {
        let (path, query) = href.split_once('?').unwrap_or((href, ""));
        let stays = path == paths::RULES && Params::parse(query).get("saved") == choosing.address.param("saved");
        if stays || !is_changed.get() {
            return false;
        }
        let href = href.to_owned();
        let question = Question::new(t!(rules.ask_leave), t!(rules.not_saved));
        // The start page is the server's to choose.
        let leave = move || choosing.screen.go(if href == "/" { paths::LIBRARY } else { &href });
        choosing.screen.ask(question.answered_by(t!(editor.discard)).declined_by(t!(editor.keep_editing)), leave);
        true
    });
}

#[component]
fn SavedMenu(all: Vec<SavedChoice>, query: Params) -> AnyView {
    if all.is_empty() {
        return ().erased();
    }
    let link = |saved: SavedChoice| {
        let choice = RuleChoice { rules: saved.rules, ..RuleChoice::read(&query) };
        let href = choice.written_into(query.only(&["org"])).with("saved", &saved.id).url(paths::RULES);
        view! { <NavLink href label=saved.name is_current={saved.id == query.get("saved")} /> }
    };
    view! {
        <button class="button small" popovertarget="saved-choices">{t!(rules.collections)} <Icon icon=icons::LuChevronDown /></button>
        <nav id="saved-choices" class="menu" popover="" aria-label=t!(rules.collections) on:click=browser::close_popover>
            {all.into_iter().map(link).collect_view()}
            <NavLink href=query.only(&["org", "editor", "single"]).url(paths::RULES) label=t!(rules.start_again) />
        </nav>
    }
    .erased()
}

#[component]
fn OpenChoice(open: SavedChoice, is_changed: bool, page: Params) -> AnyView {
    let SavedChoice { id, name, description, rules } = open;
    let saved = Reference::new(&id);
    let update = ChangeChoice { page: page.clone(), saved: saved.clone(), seen: rules };
    let rename = page.clone().with("dialog", "rename").url(paths::RULES);
    let ask = Question::new(t!(common.ask_delete, name), t!(rules.rules_stay));
    view! {
        <p><strong>{name}</strong> " " {description}</p>
        {is_changed.then(|| view! {
            <Badge tone=Tone::Warning text=t!(rules.unsaved) />
            <ActionButton class="button small primary" call=update label=t!(rules.save_changes) />
        })}
        <LinkButton class="button small" href=rename label=t!(common.rename) />
        <ActionButton call={DeleteChoice { page, saved }} label=t!(common.delete) ask />
    }
    .erased()
}

#[component]
fn NameDialog(saved: SavedChoice, choosing: Choosing) -> AnyView {
    let action = ServerAction::<SaveChoice>::new();
    let is_new = saved.id.is_empty();
    let title = if is_new { t!(rules.save_title) } else { t!(common.rename) };
    let seen = Seen::default().with("name", &saved.name).with("description", &saved.description);
    view! {
        <FormDialog action title submit=t!(common.save) opened_by=&["dialog"]>
            <Hidden name=field!(SaveChoice.page) value=choosing.address.query.get_untracked().encode() />
            <Hidden name=field!(SaveChoice.saved) value=saved.id />
            <Hidden name=field!(SaveChoice.seen) value=seen.encode() />
            <TextField name=field!(SaveChoice.name) label=t!(common.name) value=saved.name autofocus=true />
            <TextField
                name=field!(SaveChoice.description)
                label=t!(common.optional_description)
                value=saved.description
            />
        </FormDialog>
    }
    .erased()
}
