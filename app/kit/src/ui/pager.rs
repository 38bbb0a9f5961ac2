use leptos::prelude::*;

use super::{Address, EmptyState, Muted, NavLink};
use crate::answer::Paging;

/// One page of a list with links to the others, or `empty` where the list has nothing.
#[component]
pub fn PagedList(paging: Paging, empty: AnyView, children: Children) -> AnyView {
    if paging.total == 0 {
        return empty;
    }
    if paging.number > paging.last() {
        let last_page = untrack(|| Address::get().with("page", &paging.last().to_string()));
        return view! {
            <EmptyState
                title=t!(paging.empty)
                text=t!(paging.ends_before)
                next_step=Some((t!(paging.go_to_last), last_page))
            />
        }
        .into_any();
    }
    view! { {children()} <Pager paging /> }.into_any()
}

#[component]
fn Pager(paging: Paging) -> AnyView {
    let address = Address::get();
    let first = paging.rows_before() + 1;
    let last = paging.total.min(paging.rows_before() + Paging::ROWS);
    let links = move || {
        let link = |number: Option<i64>| match number {
            Some(number) => view! {
                <NavLink
                    href=address.with("page", &number.to_string())
                    label=number.to_string()
                    is_current={number == paging.number}
                />
            }
            .into_any(),
            None => view! { <Muted text="…" /> }.into_any(),
        };
        offered_pages(paging).into_iter().map(link).collect_view()
    };
    view! {
        <div class="pager">
            <span role="status">{t!(paging.range, first, last, total = paging.total)}</span>
            {(paging.last() > 1).then(|| view! { <nav aria-label=t!(paging.pages)>{links}</nav> })}
        </div>
    }
    .into_any()
}

/// The first, the last and those near the current one. `None` is a gap.
fn offered_pages(paging: Paging) -> Vec<Option<i64>> {
    let near = (paging.number - 2).max(1)..=(paging.number + 2).min(paging.last());
    let mut offered: Vec<Option<i64>> = Vec::new();
    let mut previous = 0;
    for number in [1].into_iter().chain(near).chain([paging.last()]) {
        if number > previous + 1 {
            offered.push(None);
        }
        if number > previous {
            offered.push(Some(number));
        }
        previous = number;
    }
    offered
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn pages_far_from_the_current_one_are_gaps() {
        let offered = |number, pages: i64| {
            let numbers = offered_pages(Paging { number, total: pages * Paging::ROWS });
            numbers
                .iter()
                .map(|number| number.map_or("…".to_owned(), |number| number.to_string()))
                .collect::<Vec<_>>()
                .join(" ")
        };
        assert_eq!(
            [offered(1, 2), offered(1, 9), offered(4, 7), offered(6, 11)],
            ["1 2", "1 2 3 … 9", "1 2 3 4 5 6 7", "1 … 4 5 6 7 8 … 11"]
        );
    }
}
