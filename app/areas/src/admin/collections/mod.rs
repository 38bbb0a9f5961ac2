//! Collections and their segments. A call that names a `segment` is about that, and otherwise about its `collection`.

mod dialogs;
mod server;

use domain::{Reference, link::Params};
use icondata_lu as icons;
use kit::{
    Erase,
    answer::Paging,
    paths,
    ui::{
        ActionButton, Actions, AddLink, Address, Call, Cell, Column, Detail, DragHandle, DragItem, Dragging,
        EmptyState, FigureCell, IconLink, Loaded, MoveButtons, PageHeader, PagedList, Question, Row, RowLink, Screen,
        Table, page_data,
    },
    viewer::OrgSlug,
};
use leptos::prelude::*;

use self::{
    dialogs::GroupDialogs,
    server::{DeleteGroup, Group, MoveGroup, PlaceGroup, list_collections},
};

/// A row can be dragged only within its page, so the list has pages only when it is this long.
const MOST_ON_ONE_PAGE: usize = 2_000;

#[component]
pub fn CollectionsPage() -> AnyView {
    let screen = Screen::get();
    let address = Address::get();
    let collections = page_data(move || address.org(), list_collections);
    let page = Memo::new(move |_| address.page());
    let new_url = Signal::derive(move || dialog_url(&address.org().query(), "new"));
    let dragging = Dragging::new(move |held, target| {
        let (collection, segment) = match held.group {
            Some(collection) => (collection, Some(held.id)),
            None => (held.id, None),
        };
        Call::from(PlaceGroup { org: address.org(), collection, segment, target }).run(screen);
    });
    view! {
        <Loaded resource=collections let:collections>
            <PageHeader
                title=t!(common.collections)
                intro=t!(collections.intro)
            >
                <AddLink href=new_url label=t!(common.new_collection) />
            </PageHeader>
            {move || view! { <GroupTable collections=collections.get() page=page.get() org=untrack(|| address.org()) dragging /> }}
            <GroupDialogs collections />
        </Loaded>
    }
    .erased()
}

fn dialog_url(link: &Params, dialog: &str) -> String {
    link.clone().with("dialog", dialog).url(paths::COLLECTIONS)
}

#[component]
fn GroupTable(collections: Vec<Group>, page: u32, org: OrgSlug, dragging: Dragging) -> AnyView {
    if collections.is_empty() {
        return view! {
            <EmptyState
                title=t!(collections.empty)
                text=t!(collections.empty_text)
                next_step=Some((t!(collections.make_first), dialog_url(&org.query(), "new")))
            />
        }
        .erased();
    }
    let row = |siblings: &[Group], position: usize, parent: Option<&Group>| {
        let parent = parent.map(|collection| collection.slug.clone());
        view! {
            <GroupRow
                group=siblings[position].clone()
                parent
                position
                is_last={position + 1 == siblings.len()}
                org=org.clone()
                dragging
            />
        }
        .erased()
    };
    let mut all: Vec<(&[Group], usize, Option<&Group>)> = Vec::new();
    for (position, collection) in collections.iter().enumerate() {
        all.push((&collections, position, None));
        all.extend(
            (0..collection.segments.len()).map(|position| (&collection.segments[..], position, Some(collection))),
        );
    }
    let table = |shown: &[(&[Group], usize, Option<&Group>)]| {
        let rows: Vec<AnyView> =
            shown.iter().map(|(siblings, position, parent)| row(siblings, *position, *parent)).collect();
        view! { <Table columns=[t!(common.name), t!(prompts.title)].map(Column::new) with_actions=true>{rows}</Table> }
            .erased()
    };
    if all.len() <= MOST_ON_ONE_PAGE {
        return table(&all);
    }
    let paging = Paging { number: i64::from(page.max(1)), total: all.len() as i64 };
    let shown = table(all.chunks(Paging::ROWS as usize).nth(paging.number as usize - 1).unwrap_or_default());
    view! { <PagedList paging empty=().erased()>{shown}</PagedList> }.erased()
}

/// `parent` is the slug of a segment's collection.
#[component]
fn GroupRow(
    group: Group,
    parent: Option<String>,
    position: usize,
    is_last: bool,
    org: OrgSlug,
    dragging: Dragging,
) -> AnyView {
    let name = group.name.clone();
    let is_nested = parent.is_some();
    let own = Reference::new(&group.slug);
    let link = match &parent {
        Some(parent) => org.query().with("collection", parent).with("segment", &group.slug),
        None => org.query().with("collection", &group.slug),
    };
    let here = link.clone().with("page", &untrack(|| Address::get().param("page")));
    let drag = dragging.row(DragItem { id: own.clone(), group: parent.as_deref().map(Reference::new), position });
    let target =
        DeleteGroup { org, collection: Reference::new(link.get("collection")), segment: is_nested.then_some(own) };
    let DeleteGroup { org, collection, segment } = target.clone();
    let step = move |direction| {
        MoveGroup { org: org.clone(), collection: collection.clone(), segment: segment.clone(), direction }.into()
    };
    let consequence = match is_nested {
        true => t!(collections.prompts_stay),
        false => t!(collections.segments_go),
    };
    let ask = Question::new(t!(common.ask_delete, name), consequence);
    let must_be_emptied = !is_nested && group.prompts > 0;
    let heading = view! { <RowLink href=link.url(paths::ADMIN) label=&name /> <Detail text=group.description() /> };
    view! {
        <Row is_nested drag=Some(drag)>
            <Cell><DragHandle drag /> {heading}</Cell>
            <FigureCell label=t!(prompts.title) value=group.prompts.to_string() />
            <Actions id=group.id.to_string() name>
                {(!is_nested).then(|| view! {
                    <IconLink icon=icons::LuPlus label=t!(collections.add_segment) href=dialog_url(&here, "new") />
                })}
                <MoveButtons call=step is_first={position == 0} is_last />
                <IconLink icon=icons::LuPencil label=t!(common.rename) href=dialog_url(&here, "edit") />
                {match must_be_emptied {
                    true => view! {
                        <IconLink icon=icons::LuTrash2 label=t!(common.delete) href=dialog_url(&here, "empty") />
                    }.erased(),
                    false => view! {
                        <ActionButton icon=icons::LuTrash2 label=t!(common.delete) call=target ask />
                    }.erased(),
                }}
            </Actions>
        </Row>
    }
    .erased()
}
