use leptos::prelude::*;

use super::{Column, Part, Row, Table, control};
use crate::{
    ui::{Symbol, badge, empty_state, nav_link},
    viewer::tr,
};

pub fn view(table: &Table) -> AnyView {
    let title = (!table.title.is_empty()).then(|| view! { <h2 class="table-title">{table.title.clone()}</h2> });
    (title, rows(table)).into_any()
}

fn rows(table: &Table) -> AnyView {
    if table.rows.is_empty() {
        let (title, text, next_step) = table.empty.clone();
        return empty_state(Symbol::Empty, title, text, next_step);
    }
    let row = |row: &Row| {
        let cells = row.cells.iter().zip(&table.columns).map(|(parts, column)| {
            view! { <td data-label=column.label.clone()><div>{parts.iter().map(part).collect::<Vec<AnyView>>()}</div></td> }
        });
        view! { <tr class:nested=row.is_nested>{cells.collect_view()}</tr> }
    };
    view! {
        <table class="table">
            <thead><tr>{table.columns.iter().map(heading).collect::<Vec<AnyView>>()}</tr></thead>
            <tbody>{table.rows.iter().map(row).collect_view()}</tbody>
        </table>
        {(!table.range.is_empty()).then(|| pager(table))}
    }
    .into_any()
}

fn heading(column: &Column) -> AnyView {
    let label = match (column.label.clone(), column.sort_url.clone()) {
        (label, Some(url)) => nav_link(url, label.into_any(), false),
        (label, None) if label.is_empty() => styled("visually-hidden", tr("Actions", "Działania")),
        (label, None) => label.into_any(),
    };
    view! { <th scope="col" aria-sort=column.sorted.clone()>{label}</th> }.into_any()
}

fn part(part: &Part) -> AnyView {
    match part {
        Part::Text(text) => styled("text", text),
        Part::Muted(text) => styled("muted", text),
        Part::Detail(text) => styled("detail", text),
        Part::Figure(text) => styled("figure", text),
        Part::Block(text) => styled("block", text),
        Part::Code(text) => styled("code", text),
        Part::Badge(tone, text) => badge(*tone, text.clone()),
        Part::Control(control) => control::view(control),
    }
}

fn styled(class: &'static str, text: &str) -> AnyView {
    view! { <span class=class>{text.to_owned()}</span> }.into_any()
}

fn pager(table: &Table) -> AnyView {
    let link = |(label, url): &(String, String)| match label.as_str() {
        "…" => styled("muted", label),
        _ => nav_link(
            if url.is_empty() { "#content".to_owned() } else { url.clone() },
            label.clone().into_any(),
            url.is_empty(),
        ),
    };
    view! {
        <div class="pager">
            <span role="status">{table.range.clone()}</span>
            {(!table.pages.is_empty()).then(|| view! { <nav aria-label="Pages">{table.pages.iter().map(link).collect::<Vec<AnyView>>()}</nav> })}
        </div>
    }
    .into_any()
}
