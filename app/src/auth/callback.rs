//! Where a sign-in link leads. Mail scanners open links, so only the button signs in.

use domain::link::Params;
use leptos::{prelude::*, server_fn::codec::Json};

use crate::{
    rpc::{Done, Failure},
    ui::sheet::{Panel, panel},
};
#[cfg(feature = "ssr")]
use {
    super::{
        common::{email_field, enter, newcomer_fields},
        login::SendLink,
    },
    crate::{
        paths,
        ui::{
            Symbol,
            sheet::{Command, FormSpec, Look},
        },
        visit::{self, Visit},
    },
    service::accounts::{LinkState, Pending},
};

pub fn page() -> AnyView {
    panel::view::<LoadCallback>(&["token"])
}

#[server(prefix = "/fn", endpoint = "auth/callback", input = Json)]
async fn load_callback(params: Params) -> Result<Panel, Failure> {
    let visit = visit::current()?;
    let state = visit.service.inspect_link(params.get("token")).await?;
    let (pending, title, submit, fields) = match &state {
        LinkState::Dead(pending) => return Ok(dead_link(&visit, pending.as_ref())),
        LinkState::SignsIn(pending) | LinkState::Reclaims(pending) => {
            (pending, visit.say("Welcome back", "Witaj ponownie"), visit.say("Sign in", "Zaloguj się"), Vec::new())
        }
        LinkState::MakesAccount { pending, needs_beta_code } => {
            let fields = newcomer_fields(&visit, *needs_beta_code).collect();
            (pending, visit.say("Welcome", "Witaj"), visit.say("Create account", "Załóż konto"), fields)
        }
    };
    let warning = matches!(state, LinkState::Reclaims(_)).then(|| {
        visit.say(
            "This account's address was never confirmed. Signing in confirms it, and its earlier password, sign-ins and API tokens stop working. You can set a new password in Settings.",
            "Adres tego konta nie był potwierdzony. Logowanie go potwierdzi, a dotychczasowe hasło, sesje i tokeny API przestaną działać. Nowe hasło ustawisz w Ustawieniach.",
        )
    });
    let email = &pending.email;
    let panel = Panel { warning: warning.map(str::to_owned), ..Panel::new(Symbol::Mail, title) };
    Ok(panel
        .saying(visit.language().pick(format!("Continue as {email}."), format!("Kontynuuj jako {email}.")))
        .with_form(FormSpec::of::<FollowLink>(params.only(&["token"]), fields, submit)))
}

#[server(prefix = "/fn", endpoint = "auth/follow-link", input = Json)]
async fn follow_link(params: Params) -> Result<Done, Failure> {
    let visit = visit::current()?;
    let (code, accepts_privacy) = (params.get("betaCode"), params.has("acceptPrivacy"));
    Ok(enter(visit.service.follow_link(params.get("token"), code, accepts_privacy, visit.from).await?)?)
}

#[cfg(feature = "ssr")]
fn dead_link(visit: &Visit, pending: Option<&Pending>) -> Panel {
    let known = pending.map_or_else(Params::default, |pending| {
        let (next, invite) =
            (pending.next_path.as_deref().unwrap_or_default(), pending.invite_token.as_deref().unwrap_or_default());
        Params::default().with("email", pending.email.as_str()).with("next", next).with("invite", invite)
    });
    let panel = Panel::new(Symbol::Alert, visit.say("This link no longer works", "Ten link już nie działa"))
        .saying(visit.say("A sign-in link works once, for an hour.", "Link do logowania działa raz, przez godzinę."));
    if visit.service.policy().sends_mail {
        let submit = visit.say("Email me a new link", "Wyślij mi nowy link");
        return panel.with_form(FormSpec::of::<SendLink>(
            known.only(super::common::PENDING),
            vec![email_field(visit, &known)],
            submit,
        ));
    }
    panel.saying(visit.say("Ask this server's operator for a new one.", "Poproś operatora serwera o nowy.")).with_link(
        Look::Button,
        visit.say("Use a password instead", "Użyj hasła"),
        Command::Load(known.url(paths::LOGIN)),
    )
}
