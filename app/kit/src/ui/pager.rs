use domain::paging::offered_pages;
use leptos::prelude::*;

use super::{Address, EmptyState, Muted, NavLink};
use crate::{Erase, answer::Paging};

/// One page of a list with links to the others, or `empty` where the list has nothing.
#[component]
pub fn PagedList(
    paging: Paging,
    empty: AnyView,
    /// For one of several lists on a page: its own parameter, and what its links are called.
    #[prop(optional)]
    own: Option<(&'static str, &'static str)>,
    children: Children,
) -> AnyView {
    let (parameter, label) = own.unwrap_or(("page", t!(paging.pages)));
    if paging.total == 0 {
        return empty;
    }
    if paging.number > paging.last() {
        let last_page = untrack(|| Address::get().with(parameter, &paging.last().to_string()));
        return view! {
            <EmptyState
                title=t!(paging.empty)
                text=t!(paging.ends_before)
                next_step=Some((t!(paging.go_to_last), last_page))
            />
        }
        .erased();
    }
    view! { {children()} <Pager paging parameter label /> }.erased()
}

#[component]
fn Pager(paging: Paging, parameter: &'static str, label: &'static str) -> AnyView {
    let address = Address::get();
    let first = paging.rows_before() + 1;
    let last = paging.total.min(paging.rows_before() + Paging::ROWS);
    let links = move || {
        let link = |number: Option<i64>| match number {
            Some(number) => view! {
                <NavLink
                    href=address.with(parameter, &number.to_string())
                    label=number.to_string()
                    is_current={number == paging.number}
                />
            }
            .erased(),
            None => view! { <Muted text="…" /> }.erased(),
        };
        offered_pages(paging.number, paging.last()).into_iter().map(link).collect_view()
    };
    view! {
        <div class="pager">
            <span role="status">{t!(paging.range, first, last, total = paging.total)}</span>
            {(paging.last() > 1).then(|| view! { <nav aria-label=label>{links}</nav> })}
        </div>
    }
    .erased()
}
