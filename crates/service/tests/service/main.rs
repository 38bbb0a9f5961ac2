//! The service against a real database: SQLite, or the PostgreSQL in `TEST_DATABASE_URL`.
#![allow(clippy::unwrap_used, clippy::expect_used, clippy::panic)]

mod accounts;
mod backup;
mod bulk;
mod care;
mod database;
mod domains;
mod events;
mod export;
mod groups;
mod import;
mod import_again;
mod import_as_saved;
mod import_batches;
mod import_composed;
mod import_exports;
mod import_formats;
mod import_langfuse;
mod import_limits;
mod import_meaning;
mod import_preview;
mod import_private;
mod import_property;
mod import_repositories;
mod import_skills;
mod invites;
mod kinds;
mod limits;
mod links;
mod mail_allowance;
mod members;
mod notices;
mod ordering;
mod paging;
mod personal;
mod prompts;
mod queues;
mod ranked;
mod released;
mod round_trip;
mod row_security;
mod search;
mod search_index;
mod settings;
mod slow_reader;
mod translations;
mod usage;
mod versions;

use domain::{ErrorCode, Reference, Result};
use service::{
    Member,
    library::{FullPage, PromptFilter, Summary},
    paging::PageRequest,
};

fn named(text: &str) -> Reference {
    Reference::new(text)
}

#[track_caller]
fn code<T>(result: Result<T>) -> ErrorCode {
    result.err().expect("an error").code()
}

#[track_caller]
fn faulty_fields<T>(result: Result<T>) -> Vec<String> {
    result.err().expect("an error").fields().iter().map(|(field, _)| field.clone()).collect()
}

async fn all_of<Row: Summary>(page: Result<FullPage<Row>>) -> Vec<Row::Full> {
    let mut page = page.unwrap();
    let mut rows = Vec::new();
    while let Some(portion) = page.next_portion().await.unwrap() {
        rows.extend(portion);
    }
    rows
}

/// The latest version of every prompt, in order.
async fn everything(admin: &service::Admin) -> Vec<service::library::Prompt> {
    all_of(admin.full_latest_prompts(&PromptFilter::default(), &PageRequest::first(1000)).await).await
}

async fn titles(member: &Member, filter: PromptFilter) -> Vec<String> {
    let page = member.prompts(&filter, &PageRequest::first(1000)).await.unwrap();
    page.items.into_iter().map(|prompt| prompt.texts.en.title).collect()
}

async fn found(member: &Member, search: &str) -> Vec<String> {
    titles(member, PromptFilter { search: search.to_owned(), ..PromptFilter::default() }).await
}

/// Runs all the tasks at once.
async fn race<T: Send + 'static>(tasks: impl IntoIterator<Item = impl Future<Output = T> + Send + 'static>) -> Vec<T> {
    tasks.into_iter().collect::<tokio::task::JoinSet<T>>().join_all().await
}
