//! The queue of members' suggestions.

mod editing;
#[cfg(feature = "ssr")]
mod parts;
mod review;
mod server;

use domain::{SuggestionStatus, Word};
use kit::{
    Erase,
    answer::Paged,
    ui::{
        Address, Badge, Cell, Choice, Column, Detail, EmptyState, Filters, KindBadge, Loaded, Muted, PageHeader,
        PagedList, Row, RowLink, SelectField, SuggestionBadge, Table, Tone, page_data, suggestion_status_name,
    },
};
use leptos::prelude::*;

use self::{
    review::ReviewSlot,
    server::{Queued, count_open, list_queue},
};

const ALL: &str = "all";

/// For the tab. It shows nothing while there are none, or they cannot be counted.
pub fn open_count() -> impl Fn() -> AnyView + Send + Sync + 'static {
    let address = Address::get();
    let count = page_data(move || address.org(), count_open);
    let badge = move || {
        let count = count.get().flatten()?.ok().filter(|count| *count > 0)?;
        Some(view! { " " <Badge tone=Tone::Accent text=count.to_string() /> })
    };
    move || view! { <Transition>{badge}</Transition> }.erased()
}

#[component]
pub fn QueuePage() -> AnyView {
    let address = Address::get();
    let status = move || match address.param("status").as_str() {
        ALL => None,
        word => SuggestionStatus::parse(word).or(Some(SuggestionStatus::Open)),
    };
    let queue = page_data(
        move || (address.org(), status(), address.page()),
        |(org, status, page)| list_queue(org, status, page),
    );
    let choices = || {
        let word = |status: SuggestionStatus| if status == SuggestionStatus::Open { "" } else { status.as_str() };
        let each =
            SuggestionStatus::ALL.iter().map(|status| Choice::new(word(*status), suggestion_status_name(*status)));
        each.chain([Choice::new(ALL, t!(suggestions.all))]).collect::<Vec<Choice>>()
    };
    view! {
        <Loaded resource=queue let:queue>
            <PageHeader title=t!(suggestions.title) intro=t!(suggestions.intro) />
            <Filters names=&["status"]><SelectField name="status" label=t!(suggestions.status) choices=choices() /></Filters>
            {move || view! { <QueueTable queue=queue.get() /> }}
        </Loaded>
        <ReviewSlot />
    }
    .erased()
}

#[component]
fn QueueTable(queue: Paged<Queued>) -> AnyView {
    let here = untrack(|| Address::get().query.get().only(&["org", "status", "page"]));
    let row = |Queued { id, title, is_new_prompt, kind, note, author, date, status, reason, .. }: Queued| {
        let href = here.clone().with("open", &id.to_string()).url(kit::paths::REVIEW);
        view! {
            <Row>
                <Cell>
                    <RowLink href label=title />
                    <KindBadge kind />
                    {is_new_prompt.then(|| view! { <Muted text=t!(suggestions.new_prompt) /> })}
                    <Detail text=note />
                </Cell>
                <Cell><Muted text=author /> <Detail text=date /></Cell>
                <Cell><SuggestionBadge status /> <Detail text=reason /></Cell>
            </Row>
        }
    };
    let rows = queue.items.into_iter().map(row).collect_view();
    let empty = view! { <EmptyState title=t!(suggestions.none) text=t!(suggestions.none_text) /> }.erased();
    let columns = [t!(common.prompt), t!(suggestions.from), t!(suggestions.status)].map(Column::new);
    view! { <PagedList paging=queue.paging empty><Table columns>{rows}</Table></PagedList> }.erased()
}
