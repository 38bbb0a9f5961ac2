//! An organization's members.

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
            Field, Input, Symbol, Tone,
            sheet::{Command, Control, Part, Row, Table, page_request},
        },
        visit,
    },
    domain::{Role, UserId, Word, flags::Flag},
    service::members::{Person, no_such_member},
};

pub fn page() -> AnyView {
    super::frame(|| sheet::view::<ListMembers>(&["org", "search", "page"]))
}

#[server(prefix = "/fn", endpoint = "admin/members/list", input = Json)]
async fn list_members(params: Params) -> Result<Sheet, Failure> {
    let page = visit::admin(&params)?.members(params.get("search"), &page_request(&params)).await?;
    let (visit, org) = (visit::current()?, params.only(&["org"]));
    let me = visit.user()?.id();
    let table =
        Table::new(&["Email", "Role", "Joined", ""], page.items.iter().map(|person| row(person, &org, me)).collect())
            .or_empty(
                "Nobody matches",
                "Search by any part of an address.",
                Some(("Show everyone", org.url(paths::MEMBERS))),
            );
    let invite = Control::add("Invite people", org.with("new", "invite").url(paths::INVITES));
    Ok(Sheet {
        title: "Members".to_owned(),
        intro: "A change takes effect on that person's next request, API tokens included.".to_owned(),
        controls: visit.flags.is_on(Flag::OrgInvites).then_some(invite).into_iter().collect(),
        filters: vec![Field::new(Input::Search, "search", "Search members").value(params.get("search"))],
        tables: vec![table.paged(&page, &params, paths::MEMBERS)],
        ..Sheet::default()
    })
}

#[server(prefix = "/fn", endpoint = "admin/members/role", input = Json)]
async fn change_role(params: Params) -> Result<Done, Failure> {
    let (admin, role) = (visit::admin(&params)?, Role::parse_field("role", params.get("role"))?);
    admin.change_role(person(&params)?, role).await?;
    Ok(after_change(&params, "Role changed")?)
}

#[server(prefix = "/fn", endpoint = "admin/members/remove", input = Json)]
async fn remove_member(params: Params) -> Result<Done, Failure> {
    visit::admin(&params)?.remove_member(person(&params)?).await?;
    Ok(after_change(&params, "Removed")?)
}

#[cfg(feature = "ssr")]
pub const REMOVAL: &str = "They lose access at once, and no invite link made before now lets them back in.";

#[cfg(feature = "ssr")]
fn person(params: &Params) -> domain::Result<UserId> {
    UserId::parse(params.get("user")).ok_or_else(no_such_member)
}

/// An admin who did it to themselves can no longer be on this page.
#[cfg(feature = "ssr")]
pub fn after_change(params: &Params, message: &str) -> domain::Result<Done> {
    Ok(if visit::current()?.user()?.id() == person(params)? { Done::afresh("/") } else { Done::saying(message) })
}

#[cfg(feature = "ssr")]
fn row(person: &Person, org: &Params, me: UserId) -> Row {
    let (email, target) = (person.email.as_str(), org.clone().with("user", &person.id.to_string()));
    let mut name = vec![Part::Text(email.to_owned())];
    name.extend((person.id == me).then(|| Part::Badge(Tone::Neutral, "You".to_owned())));
    if person.confirmed_at.is_none() {
        name.push(Part::Badge(Tone::Neutral, "Unconfirmed address".to_owned()));
        name.push(Part::Detail("They typed it when signing up, and have never signed in by a link.".to_owned()));
    }
    let (badge, label, other, consequence) = match person.role {
        Role::Member => (
            Part::Muted("Member".to_owned()),
            "Make admin",
            Role::Admin,
            "Admins can change and erase every prompt, and manage members.",
        ),
        Role::Admin => (
            Part::Badge(Tone::Accent, "Admin".to_owned()),
            "Make member",
            Role::Member,
            "This also revokes the organization's admin invite links.",
        ),
    };
    let change = Command::ask::<ChangeRole>(
        target.clone().with("role", other.as_str()),
        format!("Change the role of {email} to {other}?"),
        consequence,
    );
    let remove = Command::ask::<RemoveMember>(target, format!("Remove {email}?"), REMOVAL);
    let controls =
        vec![Part::button(label, change.harmless()), Part::icon(Symbol::Remove, "Remove", (person.id, email), remove)];
    Row::new(vec![name, vec![badge], vec![Part::Muted(person.joined_at.date(Default::default()))], controls])
}
