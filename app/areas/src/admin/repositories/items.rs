//! One repository's items, with their versions.

use kit::{
    Erase,
    answer::{Failure, Paged},
    paths,
    ui::{
        Address, Cell, Column, FigureCell, LinkButton, Loaded, Muted, PageHeader, PagedList, Row, RowLink, Table,
        page_data,
    },
    viewer::OrgSlug,
};
use leptos::prelude::*;
use serde::{Deserialize, Serialize};

use super::{Repository, state_badges};

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Item {
    /// Absent for a prompt that was erased.
    slug: Option<String>,
    version: Option<i64>,
    live_version: Option<i64>,
    is_behind: bool,
    is_edited: bool,
}

#[server(prefix = "/fn", endpoint = "admin/repositories/items")]
async fn load_items(
    org: OrgSlug,
    repository: String,
    #[server(default)] page: u32,
) -> Result<(Repository, Paged<Item>), Failure> {
    let (named, request) = (domain::Reference::new(&repository), kit::answer::Paging::request(page));
    let (repository, found) = kit::visit::admin(&org)?.repository(&named, &request).await?;
    let items = Paged::new(found, page, |item| Item {
        slug: item.slug,
        version: item.version,
        live_version: item.live_version,
        is_behind: item.behind,
        is_edited: item.edited,
    });
    Ok((repository.into(), items))
}

#[component]
pub fn RepositoryItems(repository: String) -> AnyView {
    let address = Address::get();
    let found = page_data(
        move || (address.org(), address.page()),
        move |(org, page)| load_items(org, repository.clone(), page),
    );
    let content = move |(Repository { name, branch, reported_at, .. }, items): (Repository, Paged<Item>)| {
        let org = untrack(|| address.org());
        let rows = items.items.into_iter().map(|item| row(item, &org)).collect_view();
        let columns =
            [t!(common.prompt), t!(repositories.state), t!(repositories.version_there), t!(repositories.live_version)];
        view! {
            <PageHeader title=name intro=t!(repositories.reported_from, branch, time = reported_at)>
                <LinkButton href=org.url(paths::REPOSITORIES) label=t!(repositories.all) />
            </PageHeader>
            <PagedList paging=items.paging empty=view! { <p><Muted text=t!(repositories.no_items) /></p> }.erased()>
                <Table columns=columns.map(Column::new)>{rows}</Table>
            </PagedList>
        }
    };
    view! { <Loaded resource=found let:found>{move || content(found.get())}</Loaded> }.erased()
}

fn row(Item { slug, version, live_version, is_behind, is_edited }: Item, org: &OrgSlug) -> AnyView {
    let name = match slug {
        Some(slug) => {
            view! { <RowLink href=org.query().with("of", &slug).url(paths::HISTORY) label=slug.clone() /> }.erased()
        }
        None => view! { <Muted text=t!(repositories.erased) /> }.erased(),
    };
    let badges = state_badges(
        is_behind.then(|| t!(repositories.behind).to_owned()),
        is_edited.then(|| t!(repositories.edited).to_owned()),
    );
    let number =
        |version: Option<i64>, otherwise: &str| version.map_or(otherwise.to_owned(), |version| version.to_string());
    let (there, live) =
        (number(version, t!(repositories.not_pulled)), number(live_version, t!(repositories.not_published)));
    view! {
        <Row>
            <Cell>{name}</Cell>
            <Cell>{badges}</Cell>
            <FigureCell label=t!(repositories.version_there) value=there />
            <FigureCell label=t!(repositories.live_version) value=live />
        </Row>
    }
    .erased()
}
