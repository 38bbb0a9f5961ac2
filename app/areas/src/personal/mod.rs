//! Managing one's personal collections.

use domain::Reference;
use icondata_lu as icons;
use kit::{
    Erase,
    answer::{Done, Failure},
    paths,
    seen::Seen,
    ui::{
        ActionButton, Actions, AddLink, Address, Cell, Column, Detail, EmptyState, FormDialog, Hidden, IconLink, Keyed,
        LinkButton, Loaded, OrgField, Page, PageHeader, Question, Row, RowLink, Table, TextField, page_data,
    },
    viewer::OrgSlug,
};
use leptos::prelude::*;
use serde::{Deserialize, Serialize};

#[cfg(feature = "ssr")]
use {domain::limits, kit::visit};

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct OwnCollection {
    /// Empty for one that is not yet made.
    slug: String,
    name: String,
    description: String,
}

#[server(prefix = "/fn", endpoint = "personal/list")]
async fn list_personal() -> Result<Vec<OwnCollection>, Failure> {
    let all = service::paging::PageRequest::first(limits::PERSONAL_COLLECTIONS);
    let page = visit::current()?.user()?.personal_collections(&all).await?;
    Ok(page.map(|own| OwnCollection { slug: own.slug, name: own.name, description: own.description }).items)
}

#[server(prefix = "/fn", endpoint = "personal/save")]
async fn save_personal(
    org: OrgSlug,
    mine: Option<Reference>,
    name: String,
    #[server(default)] description: String,
    #[server(default)] seen: Seen,
) -> Result<Done, Failure> {
    let visit = visit::current()?;
    let input = service::personal::PersonalInput {
        name: seen.changed("name", name),
        description: seen.changed("description", description),
    };
    match mine {
        Some(own) => visit.user()?.update_personal(&own, &input).await?,
        None => visit.user()?.create_personal(&input).await?,
    };
    Ok(Done::saying(t!(common.saved)).then(org.url(paths::PERSONAL)))
}

#[server(prefix = "/fn", endpoint = "personal/delete")]
async fn delete_personal(mine: Reference) -> Result<Done, Failure> {
    visit::current()?.user()?.delete_personal(&mine).await?;
    Ok(Done::saying(t!(common.deleted)))
}

#[component]
pub fn PersonalPage() -> AnyView {
    let collections = page_data(|| (), |()| list_personal());
    view! { <Page><Loaded resource=collections let:collections><OwnCollections collections /></Loaded></Page> }.erased()
}

#[component]
fn OwnCollections(collections: Signal<Vec<OwnCollection>>) -> AnyView {
    let address = Address::get();
    let org = address.org();
    let library = org.url(paths::LIBRARY);
    let new = org.query().with("new", "collection").url(paths::PERSONAL);
    let add = new.clone();
    let table = move || match collections.get() {
        all if all.is_empty() => view! {
            <EmptyState
                title=t!(personal.empty)
                text=t!(personal.empty_text)
                next_step=Some((t!(common.new_collection), new.clone()))
            />
        }
        .erased(),
        all => {
            let rows = all.into_iter().map(|own| view! { <OwnRow own org=org.clone() /> }).collect_view();
            view! { <Table columns=[Column::new(t!(common.name))] with_actions=true>{rows}</Table> }.erased()
        }
    };
    let edited = Memo::new(move |_| {
        let named = collections.get().into_iter().find(|own| own.slug == address.param("edit"));
        named.or_else(|| address.has("new").then(OwnCollection::default))
    });
    view! {
        <PageHeader title=t!(personal.title) intro=t!(personal.intro)>
            <LinkButton href=library label=t!(personal.back) />
            <AddLink href=add label=t!(common.new_collection) />
        </PageHeader>
        {table}
        <Keyed on=edited let:edited>{edited.map(|own| view! { <OwnDialog own /> })}</Keyed>
    }
    .erased()
}

#[component]
fn OwnRow(own: OwnCollection, org: OrgSlug) -> AnyView {
    let OwnCollection { slug, name, description } = own;
    let ask = Question::new(t!(common.ask_delete, name), t!(personal.prompts_stay));
    let open = view! { <RowLink href=org.query().with("mine", &slug).url(paths::LIBRARY) label=&name /> };
    let rename = org.query().with("edit", &slug).url(paths::PERSONAL);
    let call = DeletePersonal { mine: Reference::new(&slug) };
    view! {
        <Row>
            <Cell>{open} <Detail text=description /></Cell>
            <Actions id=slug name>
                <IconLink icon=icons::LuPencil label=t!(common.rename) href=rename />
                <ActionButton icon=icons::LuTrash2 label=t!(common.delete) call ask />
            </Actions>
        </Row>
    }
    .erased()
}

#[component]
fn OwnDialog(own: OwnCollection) -> AnyView {
    let action = ServerAction::<SavePersonal>::new();
    let title = if own.slug.is_empty() { t!(common.new_collection) } else { t!(common.rename) };
    let seen = Seen::default().with("name", &own.name).with("description", &own.description);
    view! {
        <FormDialog action title submit=t!(common.save) opened_by=&["new", "edit"]>
            <Hidden name=field!(SavePersonal.seen) value=seen.encode() />
            <OrgField />
            <Hidden name=field!(SavePersonal.mine) value=own.slug />
            <TextField name=field!(SavePersonal.name) label=t!(common.name) value=own.name autofocus=true />
            <TextField
                name=field!(SavePersonal.description)
                label=t!(common.optional_description)
                value=own.description
            />
        </FormDialog>
    }
    .erased()
}
