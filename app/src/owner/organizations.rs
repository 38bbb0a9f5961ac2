use domain::link::Params;
use leptos::{prelude::*, server_fn::codec::Json};

use crate::{
    rpc::{Done, Failure},
    ui::sheet::{self, Sheet},
};
#[cfg(feature = "ssr")]
use {
    crate::{
        paths,
        ui::{
            Field, Input, Symbol,
            sheet::{Call, Command, Control, FormSpec, Part, Row, Table, page_request},
        },
        visit,
    },
    domain::Reference,
};

pub fn page() -> AnyView {
    super::frame(|| sheet::view::<ListOrganizations>(&["page", "new", "rename"]))
}

#[server(prefix = "/fn", endpoint = "owner/organizations/list", input = Json)]
async fn list_organizations(params: Params) -> Result<Sheet, Failure> {
    let page = visit::owner()?.all_organizations(&page_request(&params)).await?;
    let list = params.only(&["page"]);
    let url = |name: &str, value: &str| list.clone().with(name, value).url(paths::ORGANIZATIONS);
    let rows = page.items.iter().map(|org| {
        let rename = Part::icon(Symbol::Edit, "Rename", (org.id, &org.name), Command::Open(url("rename", &org.slug)));
        let cells = [
            Part::Text(org.name.clone()),
            Part::Muted(org.slug.clone()),
            Part::Muted(org.created_at.date(Default::default())),
            rename,
        ];
        Row::new(cells.map(|part| vec![part]).into())
    });
    let dialog = |title: &str, slug: &str, name: &str, submit: &str| {
        let (call, name) = (
            Call::to::<SaveOrganization>(Params::default().with("rename", slug)),
            Field::new(Input::Text, "name", "Name").value(name),
        );
        FormSpec::new(title, call, vec![name], submit, list.url(paths::ORGANIZATIONS))
    };
    let dialog = match page.items.iter().find(|org| org.slug == params.get("rename")) {
        Some(org) => {
            Some(dialog("Rename the organization", &org.slug, &org.name, "Save").explained("Links to it keep working."))
        }
        None => params
            .has("new")
            .then(|| dialog("New organization", "", "", "Create").explained("You become its first admin.")),
    };
    let table = Table::new(&["Name", "In links", "Created", ""], rows.collect()).or_empty(
        "No organizations yet",
        "A library belongs to one.",
        Some(("Make the first", url("new", "organization"))),
    );
    Ok(Sheet {
        title: "Organizations".to_owned(),
        intro: "Each has its own library and its own members.".to_owned(),
        controls: vec![Control::add("New organization", url("new", "organization"))],
        tables: vec![table.paged(&page, &list, paths::ORGANIZATIONS)],
        dialog,
        ..Sheet::default()
    })
}

#[server(prefix = "/fn", endpoint = "owner/organizations/save", input = Json)]
async fn save_organization(params: Params) -> Result<Done, Failure> {
    let owner = visit::owner()?;
    match Reference::optional(params.get("rename")) {
        Some(org) => owner.rename_organization(&org, params.get("name")).await?,
        None => drop(owner.create_organization(params.get("name")).await?),
    }
    Ok(Done::afresh(paths::ORGANIZATIONS))
}
