use domain::Reference;
use icondata_lu as icons;
use kit::{
    Erase,
    answer::{Done, Failure, Paged},
    paths,
    seen::Seen,
    ui::{
        Actions, AddLink, Address, Cell, Column, EmptyState, FormDialog, Hidden, IconLink, Keyed, Loaded, Muted,
        PageHeader, PagedList, Plain, Row, Table, TextField, page_data,
    },
};
use leptos::prelude::*;
use serde::{Deserialize, Serialize};

#[cfg(feature = "ssr")]
use kit::{answer::Paging, locale, visit};

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Organization {
    /// Empty for one that is not yet made.
    slug: String,
    name: String,
    domains: String,
    created_on: String,
}

#[server(prefix = "/fn", endpoint = "owner/organizations/list")]
async fn list_organizations(#[server(default)] page: u32) -> Result<Paged<Organization>, Failure> {
    let owner = visit::owner()?;
    let found = owner.all_organizations(&Paging::request(page)).await?;
    let domains = owner.domains().await?;
    Ok(Paged::new(found, page, |org| Organization {
        domains: domains.get(&org.id).map(|own| own.join(", ")).unwrap_or_default(),
        slug: org.slug,
        name: org.name,
        created_on: org.created_at.date(locale::current()),
    }))
}

#[server(prefix = "/fn", endpoint = "owner/organizations/save")]
async fn save_organization(
    rename: Option<Reference>,
    name: String,
    #[server(default)] seen: Seen,
) -> Result<Done, Failure> {
    let owner = visit::owner()?;
    match rename {
        Some(org) if seen.has_changed("name", &name) => owner.rename_organization(&org, &name).await?,
        Some(_) => {}
        None => _ = owner.create_organization(&name).await?,
    }
    Ok(Done::loading(paths::ORGANIZATIONS))
}

#[server(prefix = "/fn", endpoint = "owner/organizations/domains")]
async fn save_domains(
    of: Reference,
    #[server(default)] domains: String,
    #[server(default)] seen: Seen,
) -> Result<Done, Failure> {
    let owner = visit::owner()?;
    if let Some(domains) = seen.changed("domains", domains) {
        owner.open_to_domains(&of, &domains).await?;
    }
    Ok(Done::saying(t!(common.saved)).then(paths::ORGANIZATIONS))
}

#[component]
pub fn OrganizationsPage() -> AnyView {
    let address = Address::get();
    let organizations = page_data(move || address.page(), list_organizations);
    view! { <Loaded resource=organizations let:organizations><Organizations organizations /></Loaded> }.erased()
}

#[component]
fn Organizations(organizations: Signal<Paged<Organization>>) -> AnyView {
    let address = Address::get();
    let url = move |name: &str, value: &str| {
        address.query.read_untracked().only(&["page"]).with(name, value).url(paths::ORGANIZATIONS)
    };
    let row = move |Organization { slug, name, domains, created_on }: Organization| {
        let open = url("domains", &slug);
        let rename = url("rename", &slug);
        let cells = [view! { <Plain text=&name /> }.erased(), view! { <Muted text=&slug /> }.erased()];
        view! {
            <Row>
                {cells.map(|content| view! { <Cell>{content}</Cell> }).collect_view()}
                <Cell><Muted text=domains /></Cell>
                <Cell><Muted text=created_on /></Cell>
                <Actions id=slug name>
                    <IconLink icon=icons::LuPencil label=t!(common.rename) href=rename />
                    <IconLink icon=icons::LuAtSign label=t!(domains.title) href=open />
                </Actions>
            </Row>
        }
    };
    let table = move || {
        let Paged { items, paging } = organizations.get();
        let empty = view! {
            <EmptyState
                title=t!(organizations.empty)
                text=t!(organizations.empty_text)
                next_step=Some((t!(organizations.make_first), url("new", "organization")))
            />
        }
        .erased();
        let columns =
            [t!(common.name), t!(organizations.in_links), t!(domains.label), t!(common.created)].map(Column::new);
        view! {
            <PagedList paging empty>
                <Table columns with_actions=true>{items.into_iter().map(row).collect_view()}</Table>
            </PagedList>
        }
    };
    let edited = Memo::new(move |_| {
        let named = organizations.get().items.into_iter().find(|org| org.slug == address.param("rename"));
        named.or_else(|| address.has("new").then(Organization::default))
    });
    let opened =
        Memo::new(move |_| organizations.get().items.into_iter().find(|org| org.slug == address.param("domains")));
    view! {
        <PageHeader title=t!(common.organizations) intro=t!(organizations.intro)>
            <AddLink href=Signal::derive(move || address.with("new", "organization")) label=t!(organizations.new) />
        </PageHeader>
        {table}
        <Keyed on=edited let:edited>{edited.map(|organization| view! { <OrganizationDialog organization /> })}</Keyed>
        <Keyed on=opened let:opened>{opened.map(|organization| view! { <DomainsDialog organization /> })}</Keyed>
    }
    .erased()
}

#[component]
fn OrganizationDialog(organization: Organization) -> AnyView {
    let action = ServerAction::<SaveOrganization>::new();
    let seen = Seen::default().with("name", &organization.name);
    let (title, explanation, submit) = match organization.slug.is_empty() {
        true => (t!(organizations.new), t!(organizations.first_admin), t!(common.create)),
        false => (t!(organizations.rename), t!(common.links_keep_working), t!(common.save)),
    };
    view! {
        <FormDialog action title explanation submit opened_by=&["new", "rename"]>
            <Hidden name=field!(SaveOrganization.seen) value=seen.encode() />
            <Hidden name=field!(SaveOrganization.rename) value=organization.slug />
            <TextField
                name=field!(SaveOrganization.name)
                label=t!(common.name)
                value=organization.name
                autofocus=true
            />
        </FormDialog>
    }
    .erased()
}

#[component]
fn DomainsDialog(organization: Organization) -> AnyView {
    let action = ServerAction::<SaveDomains>::new();
    let seen = Seen::default().with("domains", &organization.domains);
    view! {
        <FormDialog
            action
            title=t!(domains.title)
            explanation=t!(domains.explanation)
            submit=t!(common.save)
            opened_by=&["domains"]
        >
            <Hidden name=field!(SaveDomains.seen) value=seen.encode() />
            <Hidden name=field!(SaveDomains.of) value=organization.slug />
            <TextField
                name=field!(SaveDomains.domains)
                label=t!(domains.label)
                hint=t!(domains.hint)
                value=organization.domains
                autofocus=true
            />
        </FormDialog>
    }
    .erased()
}
