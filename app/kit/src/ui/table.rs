//! Tables of rows that are alike. On a narrow screen a row wraps like a card.

use leptos::{context::Provider, prelude::*};

use super::{Address, DragRow, Icon, LinkButton, NavLink, revealed};
use crate::Erase;

pub struct Column {
    label: &'static str,
    /// The address that sorts by this column.
    sort_url: Option<String>,
    /// The value of `aria-sort`.
    order: Option<&'static str>,
}

impl Column {
    pub fn new(label: &'static str) -> Self {
        Self { label, sort_url: None, order: None }
    }

    /// `descends` is absent while the table is sorted by something else.
    pub fn sorting(label: &'static str, url: String, descends: Option<bool>) -> Self {
        Self {
            label,
            sort_url: Some(url),
            order: descends.map(|descends| if descends { "descending" } else { "ascending" }),
        }
    }
}

#[component]
pub fn Table(
    #[prop(into)] columns: Vec<Column>,
    /// Adds a last column for each row's `Actions`.
    #[prop(optional)]
    with_actions: bool,
    /// Stands before the first column's label.
    #[prop(optional)]
    corner: Option<AnyView>,
    children: Children,
) -> AnyView {
    let mut corner = corner;
    let heading = |Column { label, sort_url, order }: Column| {
        let label = sort_url.map_or_else(|| label.erased(), |href| view! { <NavLink href label /> }.erased());
        view! { <th scope="col" aria-sort=order>{corner.take()} {label}</th> }
    };
    let headings = columns.into_iter().map(heading).collect_view();
    let actions =
        with_actions.then(|| view! { <th scope="col"><span class="visually-hidden">{t!(common.actions)}</span></th> });
    view! {
        <table class="table">
            <thead><tr>{headings} {actions}</tr></thead>
            <tbody>{children()}</tbody>
        </table>
    }
    .erased()
}

/// The thing that a row is about, which its icon buttons name.
#[derive(Clone)]
pub struct RowSubject {
    id: String,
    name: String,
}

impl RowSubject {
    /// It stays with the control when its row moves.
    pub(super) fn control_id(&self, label: &str) -> String {
        format!("row-{}-{}", self.id, label.replace(' ', "-"))
    }

    /// For people who do not see the row.
    pub(super) fn control_name(&self, label: &str) -> String {
        format!("{label}: {}", self.name)
    }
}

#[component]
pub fn Row(
    /// It belongs to the row above.
    #[prop(optional)]
    is_nested: bool,
    #[prop(optional_no_strip)] drag: Option<DragRow>,
    children: Children,
) -> AnyView {
    let Some(drag) = drag else {
        return view! { <tr class:nested=is_nested>{children()}</tr> }.erased();
    };
    view! {
        <tr
            class:nested=is_nested
            data-drop=move || drag.drop_side()
            on:dragover=move |event| drag.pass_over(&event)
            on:drop=move |event| drag.take_drop(&event)
        >
            {children()}
        </tr>
    }
    .erased()
}

#[component]
pub fn Cell(children: Children) -> AnyView {
    view! { <td><div>{children()}</div></td> }.erased()
}

/// A number or a date, which on a narrow screen needs its column's label beside it.
#[component]
pub fn FigureCell(label: &'static str, value: String, #[prop(optional, into)] detail: String) -> AnyView {
    view! { <td data-label=label><div><span class="figure">{value}</span> <Detail text=detail /></div></td> }.erased()
}

/// A row's buttons. `id` and `name` are those of its thing.
#[component]
pub fn Actions(#[prop(into)] id: String, #[prop(into)] name: String, children: Children) -> AnyView {
    view! { <td class="row-actions"><div><Provider value=RowSubject { id, name }>{children()}</Provider></div></td> }
        .erased()
}

#[component]
pub fn IconLink(icon: icondata_core::Icon, label: &'static str, href: String) -> AnyView {
    let row: RowSubject = expect_context();
    let keeps_scroll = Address::get().is_same_page(&href);
    view! {
        <a
            id=row.control_id(label)
            class="icon-button"
            href=href
            title=label
            aria-label=row.control_name(label)
            data-noscroll=keeps_scroll
        >
            <Icon icon />
        </a>
    }
    .erased()
}

#[component]
pub fn RowLink(href: String, #[prop(into)] label: String) -> AnyView {
    view! { <LinkButton class="row-link" href label /> }.erased()
}

#[component]
pub fn Plain(#[prop(into)] text: String) -> AnyView {
    styled("text", text)
}

#[component]
pub fn Muted(#[prop(into)] text: String) -> AnyView {
    styled("muted", text)
}

#[component]
pub fn Code(#[prop(into)] text: String) -> AnyView {
    styled("code", text)
}

/// A second line under what stands before it.
#[component]
pub fn Detail(#[prop(into)] text: String) -> AnyView {
    (!text.is_empty()).then(|| styled("detail", text)).erased()
}

fn styled(class: &'static str, text: String) -> AnyView {
    view! { <span class=class>{revealed(text)}</span> }.erased()
}
