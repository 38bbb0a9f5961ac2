//! The page that an invite link opens. Opening it uses nothing up.

use domain::link::Params;
use leptos::{prelude::*, server_fn::codec::Json};

use crate::{
    rpc::{Done, Failure},
    ui::sheet::{Panel, panel},
};
#[cfg(feature = "ssr")]
use {
    super::login::SignOut,
    crate::{
        paths,
        ui::{
            Symbol,
            sheet::{Command, FormSpec, Look},
        },
        visit,
    },
    domain::{Error, Role},
    service::invites::Invitation,
};

pub fn page() -> AnyView {
    panel::view::<LoadInvitation>(&["path"])
}

#[server(prefix = "/fn", endpoint = "invites/page", input = Json)]
async fn load_invitation(params: Params) -> Result<Panel, Failure> {
    let (visit, token) = (visit::current()?, params.get("path").rsplit('/').next().unwrap_or_default());
    let checked = match &visit.user {
        Some(user) => user.check_invite(token, visit.from).await,
        None => visit.service.check_invite(token, visit.from).await,
    };
    let Invitation { organization, role } = match checked {
        Err(Error::DeadInvite(reason)) => {
            return Ok(Panel::new(Symbol::Alert, visit.say("This invite does not work", "To zaproszenie nie działa"))
                .saying(reason.phrase().get(visit.locale).as_str())
                .with_link(
                    Look::Button,
                    visit.say("Go to the start page", "Przejdź na stronę główną"),
                    Command::Load("/".to_owned()),
                ));
        }
        checked => checked?,
    };
    let (name, invite) = (&organization.name, Params::default().with("invite", token));
    if visit.user.as_ref().is_some_and(|user| user.member(Some(&organization.id.into())).is_ok()) {
        let library = Command::Load(paths::in_org(paths::LIBRARY, &organization.slug));
        return Ok(Panel::new(
            Symbol::Check,
            &visit.language().pick(format!("You are already in {name}"), format!("Należysz już do {name}")),
        )
        .with_link(Look::Primary, visit.say("Open the library", "Otwórz bibliotekę"), library));
    }
    let panel = Panel::new(Symbol::Ticket, &visit.language().pick(format!("Join {name}"), format!("Dołącz do {name}")))
        .saying(match role {
            Role::Member => visit.say(
                "You are invited to its prompt library as a member.",
                "Masz zaproszenie do biblioteki promptów jako członek zespołu.",
            ),
            Role::Admin => visit.say(
                "You are invited to its prompt library as an admin.",
                "Masz zaproszenie do biblioteki promptów jako administrator.",
            ),
        });
    let go = |path: &str| Command::Open(invite.url(path));
    Ok(match visit.user.as_ref().map(|user| user.email()) {
        Some(email) => panel
            .saying(visit.language().pick(format!("You are signed in as {email}."), format!("Twoje konto: {email}.")))
            .with_form(FormSpec::of::<AcceptInvite>(invite.clone(), Vec::new(), visit.say("Join", "Dołącz")))
            .with_link(
                Look::Link,
                visit.say("Use another account", "Użyj innego konta"),
                Command::post::<SignOut>(invite),
            ),
        None if visit.service.policy().sends_mail => panel.with_link(
            Look::Primary,
            visit.say("Continue with your email", "Kontynuuj z adresem e-mail"),
            go(paths::LOGIN),
        ),
        None => panel
            .with_link(Look::Primary, visit.say("Create an account", "Załóż konto"), go(paths::SIGN_UP))
            .with_link(Look::Button, visit.say("I have an account", "Mam już konto"), go(paths::LOGIN)),
    })
}

#[server(prefix = "/fn", endpoint = "invites/accept", input = Json)]
async fn accept_invite(params: Params) -> Result<Done, Failure> {
    let visit = visit::current()?;
    let joined = visit.user()?.redeem_invite(params.get("invite"), visit.from).await?;
    Ok(Done::afresh(paths::in_org(paths::LIBRARY, &joined.organization.slug)))
}
