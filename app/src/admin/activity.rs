//! The audit log.

use domain::link::Params;
use leptos::{prelude::*, server_fn::codec::Json};

use crate::{
    rpc::Failure,
    ui::sheet::{self, Sheet},
};
#[cfg(feature = "ssr")]
use {
    crate::{
        paths,
        ui::{
            Choice, Field, Input, Tone,
            sheet::{Part, Row, Table, page_request},
        },
        visit,
    },
    domain::Word,
    service::activity::{Action, Entry},
};

pub fn page() -> AnyView {
    super::frame(|| sheet::view::<ListActivity>(&["org", "search", "kind", "page"]))
}

#[server(prefix = "/fn", endpoint = "admin/activity", input = Json)]
async fn list_activity(params: Params) -> Result<Sheet, Failure> {
    let page = visit::admin(&params)?
        .activity(Action::parse(params.get("kind")), params.get("search"), &page_request(&params))
        .await?;
    let kinds = [Choice::new("", "Everything")]
        .into_iter()
        .chain(Action::ALL.iter().map(|action| Choice::new(action, &label(*action))));
    let table = Table::new(&["What", "Change", "Who", "When"], page.items.iter().map(row).collect()).or_empty(
        "Nothing matches",
        "Changes to prompts, invites and members appear here.",
        Some(("Show everything", params.only(&["org"]).url(paths::ACTIVITY))),
    );
    Ok(Sheet {
        title: "Activity".to_owned(),
        intro: "Who changed what, newest first.".to_owned(),
        filters: vec![
            Field::new(Input::Search, "search", "Search by who acted").value(params.get("search")),
            Field::select("kind", "Kind of change", kinds.collect()).value(params.get("kind")),
        ],
        tables: vec![table.paged(&page, &params, paths::ACTIVITY)],
        ..Sheet::default()
    })
}

#[cfg(feature = "ssr")]
fn label(action: Action) -> String {
    let (first, rest) = action.as_str().split_at(1);
    first.to_uppercase() + &rest.replace('_', " ")
}

#[cfg(feature = "ssr")]
fn row(entry: &Entry) -> Row {
    let person =
        |email: &Option<domain::Email>| email.as_ref().map_or("A deleted account".to_owned(), ToString::to_string);
    let tone = match entry.action {
        Action::Published | Action::Joined => Tone::Success,
        Action::Erased | Action::Removed | Action::Revoked => Tone::Danger,
        _ => Tone::Neutral,
    };
    Row::new(vec![
        vec![
            Part::Text(if entry.subject.is_empty() { person(&entry.subject_email) } else { entry.subject.clone() }),
            Part::Detail(entry.detail.clone()),
        ],
        vec![Part::Badge(tone, label(entry.action))],
        vec![Part::Text(entry.user_id.map_or("Command line".to_owned(), |_| person(&entry.email)))],
        vec![Part::Muted(entry.created_at.date_and_time(Default::default()))],
    ])
}
