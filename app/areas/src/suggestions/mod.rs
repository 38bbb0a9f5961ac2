//! A member's own suggestions, and the editor in which they are written.

mod editor;
mod server;

use domain::{Reference, SuggestionStatus};
use icondata_lu as icons;
use kit::{
    Erase,
    answer::Paged,
    paths,
    ui::{
        ActionButton, Actions, AddLink, Address, Cell, Column, Detail, Dialog, EmptyState, IconLink, LinkButton,
        Loaded, Muted, Page, PageHeader, PagedList, Plain, Question, Row, RowLink, SuggestionBadge, Table, dialog_data,
        page_data, revealed,
    },
    viewer::OrgSlug,
};
use leptos::prelude::*;

use self::{
    editor::EditorSlot,
    server::{Own, Withdraw, list_own, load_texts},
};

#[component]
pub fn SuggestionsPage() -> AnyView {
    let address = Address::get();
    let own = page_data(move || (address.org(), address.page()), |(org, page)| list_own(org, page));
    let library = Signal::derive(move || address.org().url(paths::LIBRARY));
    let new = Signal::derive(move || new_url(&address.org()));
    let shown = Memo::new(move |_| Some((address.org(), Reference::optional(&address.param("show"))?)));
    view! {
        <Page>
            <Loaded resource=own let:own>
                <PageHeader title=t!(suggestions.mine) intro=t!(suggestions.mine_intro)>
                    <LinkButton href=library label=t!(personal.back) />
                    <AddLink href=new label=t!(suggestions.suggest_prompt) />
                </PageHeader>
                {move || view! { <OwnTable own=own.get() org=untrack(|| address.org()) /> }}
            </Loaded>
            <EditorSlot />
            {move || shown.get().map(|(org, suggestion)| view! { <ProposedText org suggestion /> })}
        </Page>
    }
    .erased()
}

fn new_url(org: &OrgSlug) -> String {
    org.query().with("new", "prompt").url(paths::SUGGESTIONS)
}

#[component]
fn OwnTable(own: Paged<Own>, org: OrgSlug) -> AnyView {
    let next_step = Some((t!(suggestions.suggest_prompt), new_url(&org)));
    let empty =
        view! { <EmptyState title=t!(suggestions.none_of_mine) text=t!(suggestions.how_to) next_step /> }.erased();
    let columns = [t!(common.prompt), t!(suggestions.status)].map(Column::new);
    let rows = own.items.into_iter().map(|own| view! { <OwnRow own org=org.clone() /> }).collect_view();
    view! { <PagedList paging=own.paging empty><Table columns with_actions=true>{rows}</Table></PagedList> }.erased()
}

#[component]
fn OwnRow(own: Own, org: OrgSlug) -> AnyView {
    let Own { id, title, slug, is_new_prompt, note, status, reason, date } = own;
    let is_editable = is_new_prompt || slug.is_some();
    let heading = match slug {
        Some(slug) => {
            view! { <RowLink href=org.query().with("prompt", &slug).url(paths::LIBRARY) label=&title /> }.erased()
        }
        None => view! { <Plain text=&title /> }.erased(),
    };
    let url = |parameter: &str| org.query().with(parameter, &id.to_string()).url(paths::SUGGESTIONS);
    let (edit_url, show_url) = (url("edit"), url("show"));
    let ask = Question::new(t!(suggestions.ask_withdraw, title), t!(suggestions.withdraw_consequence));
    let actions = move || {
        match status {
        SuggestionStatus::Open => view! {
            {match is_editable {
                true => view! { <IconLink icon=icons::LuPencil label=t!(common.edit) href=edit_url /> },
                false => view! { <IconLink icon=icons::LuEye label=t!(suggestions.show_text) href=show_url /> },
            }}
            <ActionButton icon=icons::LuUndo2 label=t!(suggestions.withdraw) call={Withdraw { org, suggestion: id.into() }} ask />
        }
        .erased(),
        SuggestionStatus::Withdrawn => ().erased(),
        _ => view! { <IconLink icon=icons::LuEye label=t!(suggestions.show_text) href=show_url /> }.erased(),
    }
    };
    view! {
        <Row>
            <Cell>{heading} {is_new_prompt.then(|| view! { <Muted text=t!(suggestions.new_prompt) /> })} <Detail text=note /></Cell>
            <Cell><SuggestionBadge status /> <Muted text=date /> <Detail text=reason /></Cell>
            <Actions id=id.to_string() name=title>{actions()}</Actions>
        </Row>
    }
    .erased()
}

#[component]
fn ProposedText(org: OrgSlug, suggestion: Reference) -> AnyView {
    let texts = dialog_data(move || load_texts(org.clone(), suggestion.clone()));
    view! {
        <Loaded resource=texts is_dialog=true let:texts>
            <Dialog class="review" title=t!(suggestions.proposed_text) opened_by=&["show"]>
                <div class="dialog-body stack" tabindex="0">
                    {texts.get().into_iter().map(|text| view! { <pre class="source">{revealed(text)}</pre> }).collect_view()}
                </div>
            </Dialog>
        </Loaded>
    }
    .erased()
}
