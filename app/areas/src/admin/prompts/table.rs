use domain::{Language, PromptId, Reference, Sort, Status, Word};
use icondata_lu as icons;
use kit::{
    Erase,
    answer::Paged,
    paths,
    ui::{
        ActionButton, ActionSwitch, Actions, Badge, Call, Cell, Column, Detail, DragHandle, DragItem, DragRow,
        Dragging, EmptyState, IconLink, KindBadge, MarkedText, MoveButtons, Muted, PagedList, Plain, Question, Row,
        Screen, Table, Tone,
    },
    viewer::OrgSlug,
};
use leptos::prelude::*;

use super::{
    model::{ListedPrompt, PromptList, PromptQuery},
    selection::{SelectBox, Selection},
    server::{ArchivePrompt, ErasePrompt, MovePrompt, PlacePrompt, PublishPrompt, RestorePrompt},
};
use crate::admin::common::history_url;

/// Where a prompt stands in a list that can be put in order.
#[derive(Clone, Copy)]
struct Position {
    drag: DragRow,
    is_first: bool,
    is_last: bool,
    within_segment: bool,
}

#[component]
pub fn PromptTable(list: Signal<PromptList>, selection: Selection) -> AnyView {
    let screen = Screen::get();
    let dragging = Dragging::new(move |held, target| {
        let PromptList { org, query, .. } = list.get_untracked();
        Call::from(PlacePrompt { org, prompt: held.id, target, within_segment: !query.segment.is_empty() }).run(screen);
    });
    (move || {
        let PromptList { org, query, prompts: Paged { items, paging }, .. } = list.get();
        let page = if paging.number > 1 { paging.number.to_string() } else { String::new() };
        let here = query.link(&org).with("page", &page);
        let prompts: Vec<PromptId> = items.iter().map(|prompt| prompt.id).collect();
        let corner = view! { <SelectBox selection prompts label=t!(bulk.select_page) /> }.erased();
        let row = |(index, prompt): (i64, ListedPrompt)| {
            let position = query.can_reorder().then(|| Position {
                drag: dragging.row(DragItem {
                    id: prompt.id.into(),
                    group: None,
                    position: usize::try_from(index).unwrap_or_default(),
                }),
                is_first: index == 0,
                is_last: index + 1 == paging.total,
                within_segment: !query.segment.is_empty(),
            });
            let edit_url = here.clone().with("edit", &prompt.slug).url(paths::ADMIN);
            view! { <PromptRow prompt org=org.clone() edit_url position selection /> }
        };
        let rows = (paging.rows_before()..).zip(items).map(row).collect_view();
        let columns = columns(&org, &query);
        let empty = view! { <NoPrompts org query /> }.erased();
        view! { <PagedList paging empty><Table columns corner with_actions=true>{rows}</Table></PagedList> }
    })
    .erased()
}

fn columns(org: &OrgSlug, query: &PromptQuery) -> [Column; 5] {
    let sorting = |label: &'static str, sort: Sort| {
        let is_current = query.order() == Some(sort);
        let next = PromptQuery { sort: Some(sort), reverse: is_current && !query.reverse, ..query.clone() };
        Column::sorting(
            label,
            next.link(org).url(paths::ADMIN),
            is_current.then_some((sort == Sort::Updated) != query.reverse),
        )
    };
    [
        sorting(t!(common.title), Sort::Title),
        sorting(t!(common.collection), Sort::Collection),
        sorting(t!(prompts.status), Sort::Status),
        Column::new(t!(prompts.languages)),
        sorting(t!(prompts.updated), Sort::Updated),
    ]
}

#[component]
fn NoPrompts(org: OrgSlug, query: PromptQuery) -> AnyView {
    if query.is_narrowed() || !query.collection.is_empty() {
        let next_step = Some((t!(common.show_all_prompts), org.url(paths::ADMIN)));
        return view! { <EmptyState title=t!(common.no_prompts_match) text=t!(common.try_fewer_filters) next_step /> }
            .erased();
    }
    view! {
        <EmptyState
            title=t!(prompts.empty)
            text=t!(prompts.empty_text)
            next_step=Some((t!(prompts.write_first), org.query().with("new", "prompt").url(paths::ADMIN)))
        />
    }
    .erased()
}

#[component]
fn PromptRow(
    prompt: ListedPrompt,
    org: OrgSlug,
    edit_url: String,
    position: Option<Position>,
    selection: Selection,
) -> AnyView {
    let ListedPrompt {
        id,
        slug,
        kind,
        title: marked_title,
        snippet,
        collection,
        segment,
        status,
        version,
        has_unpublished_changes,
        is_on_trial,
        languages,
        updated_on,
    } = prompt;
    let title = marked_title.text.clone();
    let drag = position.map(|position| position.drag);
    let heading = view! {
        {drag.map(|drag| view! { <DragHandle drag /> })}
        <SelectBox selection prompts=vec![id] label=t!(bulk.select, title) />
        <a class="row-link" href=edit_url.clone() data-noscroll=""><MarkedText text=marked_title /></a>
        <KindBadge kind />
        {has_unpublished_changes.then(|| view! { <Badge tone=Tone::Warning text=t!(prompts.unpublished_changes) /> })}
        {is_on_trial.then(|| view! { <Badge tone=Tone::Accent text=t!(prompts.on_trial) /> })}
        {snippet.map(|text| view! { <p class="snippet"><MarkedText text /></p> })}
    };
    let language = |(language, is_complete): (Language, bool)| {
        let code = language.as_str().to_uppercase();
        match is_complete {
            true => view! { <Badge text=code /> }.erased(),
            false => view! { <Badge tone=Tone::Warning text=t!(prompts.unfinished, code) /> }.erased(),
        }
    };
    let status_cell = view! { <StatusSwitch org=org.clone() id title=title.clone() status version /> };
    let name = title.clone();
    view! {
        <Row drag>
            <Cell>{heading}</Cell>
            <Cell><Plain text=collection /> <Detail text=segment /></Cell>
            <Cell>{status_cell}</Cell>
            <Cell>{languages.into_iter().map(language).collect_view()}</Cell>
            <Cell><Muted text=updated_on /></Cell>
            <Actions id=id.to_string() name>
                {position.map(|position| view! { <Steps org=org.clone() id position /> })}
                <IconLink icon=icons::LuHistory label=t!(prompts.history) href=history_url(&org, &slug) />
                <IconLink icon=icons::LuPencil label=t!(common.edit) href=edit_url />
                <ArchiveButtons org prompt=id.into() title status />
            </Actions>
        </Row>
    }
    .erased()
}

#[component]
fn StatusSwitch(org: OrgSlug, id: PromptId, title: String, status: Status, version: i64) -> AnyView {
    if status == Status::Archived {
        return view! { <Badge text=t!(prompts.archived) /> }.erased();
    }
    let ask = Question::new(t!(prompts.ask_unpublish, title), t!(prompts.unpublish_consequence));
    view! {
        <ActionSwitch
            call=move |on| PublishPrompt { org: org.clone(), prompt: id.into(), on, shown: Some(version) }
            ask_off=ask.answered_by(t!(bulk.unpublish))
            was_on={status == Status::Published}
            label=t!(prompts.switch, title)
            on_text=t!(prompts.published)
            off_text=t!(prompts.draft)
        />
    }
    .erased()
}

#[component]
fn Steps(org: OrgSlug, id: PromptId, position: Position) -> AnyView {
    let Position { is_first, is_last, within_segment, .. } = position;
    let call = move |direction| MovePrompt { org: org.clone(), prompt: id.into(), direction, within_segment }.into();
    view! { <MoveButtons call is_first is_last /> }.erased()
}

#[component]
fn ArchiveButtons(org: OrgSlug, prompt: Reference, title: String, status: Status) -> AnyView {
    if status != Status::Archived {
        let ask = Question::new(t!(prompts.ask_archive, title), t!(prompts.archive_consequence));
        return view! {
            <ActionButton icon=icons::LuArchive label=t!(prompts.archive) call={ArchivePrompt { org, prompt }} ask />
        }
        .erased();
    }
    let restore = RestorePrompt { org: org.clone(), prompt: prompt.clone() };
    let ask = Question::new(t!(prompts.ask_erase, title), t!(prompts.erase_consequence));
    view! {
        <ActionButton icon=icons::LuArchiveRestore label=t!(prompts.restore) call=restore />
        <ActionButton icon=icons::LuTrash2 label=t!(prompts.erase) call={ErasePrompt { org, prompt }} ask />
    }
    .erased()
}
