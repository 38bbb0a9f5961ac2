//! The repositories that have reported, and how far each is behind.

mod items;

use domain::RepositoryId;
use icondata_lu as icons;
use kit::{
    Erase,
    answer::{Done, Failure, Paged},
    paths,
    ui::{
        ActionButton, Actions, Address, Badge, Cell, Column, Detail, EmptyState, Filters, Loaded, Muted, PageHeader,
        PagedList, Question, Row, RowLink, SearchFilter, Table, Tone, page_data,
    },
    viewer::OrgSlug,
};
use leptos::prelude::*;
use serde::{Deserialize, Serialize};

use self::items::RepositoryItems;

#[cfg(feature = "ssr")]
use kit::{answer::Paging, locale, visit};

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Repository {
    id: RepositoryId,
    name: String,
    branch: String,
    reported_at: String,
    behind: i64,
    edited: i64,
}

#[cfg(feature = "ssr")]
impl From<service::repositories::Repository> for Repository {
    fn from(found: service::repositories::Repository) -> Self {
        let service::repositories::Repository { id, name, branch, reported_at, behind, edited } = found;
        Self { id, name, branch, reported_at: reported_at.date_and_time(locale::current()), behind, edited }
    }
}

#[server(prefix = "/fn", endpoint = "admin/repositories/list")]
async fn list_repositories(
    org: OrgSlug,
    #[server(default)] search: String,
    #[server(default)] page: u32,
) -> Result<Paged<Repository>, Failure> {
    Ok(Paged::new(visit::admin(&org)?.repositories(&search, &Paging::request(page)).await?, page, Repository::from))
}

#[server(prefix = "/fn", endpoint = "admin/repositories/forget")]
async fn forget_repository(org: OrgSlug, repository: RepositoryId) -> Result<Done, Failure> {
    visit::admin(&org)?.forget_repository(&repository.into()).await?;
    Ok(Done::saying(t!(repositories.removed)))
}

#[component]
pub fn RepositoriesPage() -> AnyView {
    let address = Address::get();
    let opened = Memo::new(move |_| address.param("repository"));
    (move || match opened.get() {
        repository if repository.is_empty() => view! { <RepositoryList /> }.erased(),
        repository => view! { <RepositoryItems repository /> }.erased(),
    })
    .erased()
}

#[component]
fn RepositoryList() -> AnyView {
    let address = Address::get();
    let repositories = page_data(
        move || (address.org(), address.param("search"), address.page()),
        |(org, search, page)| list_repositories(org, search, page),
    );
    view! {
        <Loaded resource=repositories let:repositories>
            <PageHeader title=t!(repositories.title) intro=t!(repositories.intro) />
            {untrack(|| repositories.read().paging.total > 0 || address.has("search")).then(|| view! {
                <Filters names=&["search"]><SearchFilter label=t!(repositories.search) /></Filters>
            })}
            {move || view! { <RepositoryTable repositories=repositories.get() /> }}
        </Loaded>
    }
    .erased()
}

#[component]
fn RepositoryTable(repositories: Paged<Repository>) -> AnyView {
    let address = Address::get();
    let (org, is_search) = untrack(|| (address.org(), address.has("search")));
    let (title, text, next_step) = match is_search {
        true => (
            t!(repositories.no_match),
            t!(repositories.search_advice),
            (t!(repositories.all), org.url(paths::REPOSITORIES)),
        ),
        false => (t!(repositories.empty), t!(repositories.empty_text), (t!(connect.title), org.url(paths::CONNECT))),
    };
    let empty = view! { <EmptyState icon=icons::LuFolderGit2 title text next_step=Some(next_step) /> }.erased();
    let columns = [t!(repositories.repository), t!(repositories.state), t!(repositories.reported)].map(Column::new);
    let rows = repositories
        .items
        .into_iter()
        .map(|repository| view! { <RepositoryRow repository org=org.clone() /> })
        .collect_view();
    view! { <PagedList paging=repositories.paging empty><Table columns with_actions=true>{rows}</Table></PagedList> }
        .erased()
}

#[component]
fn RepositoryRow(repository: Repository, org: OrgSlug) -> AnyView {
    let Repository { id, name, branch, reported_at, behind, edited } = repository;
    let href = org.query().with("repository", &id.to_string()).url(paths::REPOSITORIES);
    let ask = Question::new(t!(repositories.ask_remove, name), t!(repositories.remove_consequence));
    let badges = state_badges(
        (behind > 0).then(|| t!(repositories.behind_count, behind)),
        (edited > 0).then(|| t!(repositories.edited_count, edited)),
    );
    let label = name.clone();
    view! {
        <Row>
            <Cell><RowLink href label /> <Detail text=branch /></Cell>
            <Cell>{badges}</Cell>
            <Cell><Muted text=reported_at /></Cell>
            <Actions id=id.to_string() name>
                <ActionButton icon=icons::LuTrash2 label=t!(common.remove) call={ForgetRepository { org, repository: id }} ask />
            </Actions>
        </Row>
    }
    .erased()
}

fn state_badges(behind: Option<String>, edited: Option<String>) -> AnyView {
    let current = (behind.is_none() && edited.is_none()).then(|| t!(repositories.current).to_owned());
    let badges = [(Tone::Warning, behind), (Tone::Accent, edited), (Tone::Success, current)];
    badges.into_iter().filter_map(|(tone, text)| text.map(|text| view! { <Badge tone text /> })).collect_view().erased()
}
