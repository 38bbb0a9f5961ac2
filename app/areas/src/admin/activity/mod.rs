//! The audit log.

#[cfg(feature = "ssr")]
mod entries;

use domain::{Action, Word};
use kit::{
    Erase,
    answer::{Failure, Paged},
    paths,
    ui::{
        Address, Badge, Cell, Choice, Column, Detail, EmptyState, Filters, Loaded, Muted, PageHeader, PagedList, Plain,
        Row, SearchFilter, SelectField, Table, Tone, page_data,
    },
    viewer::OrgSlug,
};
use leptos::prelude::*;
use serde::{Deserialize, Serialize};

#[cfg(feature = "ssr")]
use kit::{answer::Paging, visit};

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Entry {
    action: Action,
    subject: String,
    detail: String,
    actor: String,
    time: String,
}

#[server(prefix = "/fn", endpoint = "admin/activity")]
async fn list_activity(
    org: OrgSlug,
    kind: Option<Action>,
    #[server(default)] search: String,
    #[server(default)] page: u32,
) -> Result<Paged<Entry>, Failure> {
    let found = visit::admin(&org)?.activity(kind, &search, &Paging::request(page)).await?;
    Ok(Paged::new(found, page, entries::in_words))
}

#[component]
pub fn ActivityPage() -> AnyView {
    let address = Address::get();
    let entries = page_data(
        move || (address.org(), Action::parse(&address.param("kind")), address.param("search"), address.page()),
        |(org, kind, search, page)| list_activity(org, kind, search, page),
    );
    let kinds = || {
        let all = Action::ALL.iter().map(|action| Choice::new(action, action_name(*action)));
        [Choice::new("", t!(activity.everything))].into_iter().chain(all).collect::<Vec<Choice>>()
    };
    view! {
        <Loaded resource=entries let:entries>
            <PageHeader title=t!(activity.title) intro=t!(activity.intro) />
            <Filters names=&["search", "kind"]>
                <SearchFilter label=t!(activity.search) />
                <SelectField name="kind" label=t!(activity.kind) choices=kinds() />
            </Filters>
            {move || view! { <EntryTable entries=entries.get() org=untrack(|| address.org()) /> }}
        </Loaded>
    }
    .erased()
}

#[component]
fn EntryTable(entries: Paged<Entry>, org: OrgSlug) -> AnyView {
    let empty = view! {
        <EmptyState
            title=t!(activity.empty)
            text=t!(activity.empty_text)
            next_step=Some((t!(activity.show_everything), org.url(paths::ACTIVITY)))
        />
    }
    .erased();
    let columns = [t!(activity.what), t!(activity.change), t!(activity.who), t!(activity.when)].map(Column::new);
    let rows = entries.items.into_iter().map(|entry| view! { <EntryRow entry /> }).collect_view();
    view! { <PagedList paging=entries.paging empty><Table columns>{rows}</Table></PagedList> }.erased()
}

#[component]
fn EntryRow(entry: Entry) -> AnyView {
    let Entry { action, subject, detail, actor, time } = entry;
    let tone = match action {
        Action::Published | Action::Joined => Tone::Success,
        Action::Erased | Action::Removed | Action::Revoked => Tone::Danger,
        _ => Tone::Neutral,
    };
    view! {
        <Row>
            <Cell><Plain text=subject /> <Detail text=detail /></Cell>
            <Cell><Badge tone text=action_name(action) /></Cell>
            <Cell><Plain text=actor /></Cell>
            <Cell><Muted text=time /></Cell>
        </Row>
    }
    .erased()
}

fn action_name(action: Action) -> &'static str {
    match action {
        Action::Created => t!(activity.created),
        Action::Changed => t!(activity.changed),
        Action::Published => t!(activity.published),
        Action::Unpublished => t!(activity.unpublished),
        Action::Archived => t!(activity.archived),
        Action::Restored => t!(activity.restored),
        Action::Erased => t!(activity.erased),
        Action::Imported => t!(activity.imported),
        Action::Suggested => t!(activity.suggested),
        Action::Withdrew => t!(activity.withdrew),
        Action::Accepted => t!(activity.accepted),
        Action::Declined => t!(activity.declined),
        Action::Invited => t!(activity.invited),
        Action::Revoked => t!(activity.revoked),
        Action::Joined => t!(activity.joined),
        Action::ChangedRole => t!(activity.changed_role),
        Action::Removed => t!(activity.removed),
        Action::Left => t!(activity.left),
    }
}
