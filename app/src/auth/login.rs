//! The three screens of signing in: email, "check your inbox" and password.

use domain::link::Params;
use leptos::{prelude::*, server_fn::codec::Json};

use crate::{
    rpc::{Done, Failure},
    ui::sheet::{Panel, panel},
};
#[cfg(feature = "ssr")]
use {
    super::common::{PENDING, email_field, enter},
    crate::{
        paths,
        ui::{
            Field, Input, Symbol,
            sheet::{Command, FormSpec, Look},
        },
        visit::{self, Visit},
    },
    service::accounts::{Delivery, LinkRequest},
};

pub fn page() -> AnyView {
    panel::view::<LoadLogin>(&["screen", "email", "next", "invite"])
}

#[server(prefix = "/fn", endpoint = "auth/login", input = Json)]
async fn load_login(params: Params) -> Result<Panel, Failure> {
    let visit = visit::current()?;
    let screen = match (visit.service.policy().sends_mail, params.get("screen")) {
        (true, "sent" | "capped") => inbox_screen(&visit, &params),
        (false, _) | (true, "password") => password_screen(&visit, &params),
        (true, _) => email_screen(&visit, &params),
    };
    let not_set_up = visit.say(
        "This server is not set up yet. If it is yours, open the setup link that it printed when it started.",
        "Ten serwer nie jest jeszcze skonfigurowany. Jeśli jest Twój, otwórz link, który wypisał przy starcie.",
    );
    Ok(Panel { warning: (!visit.service.has_accounts().await?).then(|| not_set_up.to_owned()), ..screen })
}

#[server(prefix = "/fn", endpoint = "auth/send-link", input = Json)]
pub async fn send_link(params: Params) -> Result<Done, Failure> {
    if params.has("alternative") {
        return Ok(Done::default().then(screen_url(&params, "password")));
    }
    let visit = visit::current()?;
    let (email, next_path, invite) = (params.get("email"), params.optional("next"), params.optional("invite"));
    let delivery = visit
        .service
        .request_link(LinkRequest { email, language: visit.locale, next_path, invite, beta_code: "", from: visit.from })
        .await?;
    if delivery == Delivery::ToAccountsOnly {
        return Ok(Done::default().then(screen_url(&params, "capped")));
    }
    Ok(Done::saying(visit.say("Link sent", "Wysłano link")).then(screen_url(&params, "sent")))
}

#[server(prefix = "/fn", endpoint = "auth/sign-in", input = Json)]
async fn sign_in(params: Params) -> Result<Done, Failure> {
    if params.has("alternative") {
        return Ok(Done::default().then(screen_url(&params, "")));
    }
    let visit = visit::current()?;
    let invite = params.optional("invite");
    let sign_in = visit.service.sign_in(params.get("email"), params.get("password"), invite, visit.from).await?;
    let entered = visit.service.arrive(sign_in, invite, params.optional("next"), visit.from).await?;
    Ok(enter(entered)?)
}

#[server(prefix = "/fn", endpoint = "auth/sign-out", input = Json)]
pub async fn sign_out(params: Params) -> Result<Done, Failure> {
    let visit = visit::current()?;
    if let Some(token) = &visit.session_token {
        visit.service.sign_out(token).await?;
    }
    visit::set_session(None)?;
    Ok(Done::afresh(params.only(PENDING).url(paths::LOGIN)))
}

#[cfg(feature = "ssr")]
fn screen_url(params: &Params, screen: &str) -> String {
    params.only(PENDING).with("email", params.get("email").trim()).with("screen", screen).url(paths::LOGIN)
}

#[cfg(feature = "ssr")]
fn email_screen(visit: &Visit, query: &Params) -> Panel {
    let form = FormSpec::of::<SendLink>(
        query.only(PENDING),
        vec![email_field(visit, query)],
        visit.say("Email me a link", "Wyślij mi link"),
    );
    Panel::new(Symbol::Library, visit.say("Sign in", "Logowanie"))
        .saying(visit.say(
            "We will mail you a link that signs you in. If you are new here, it makes your account.",
            "Wyślemy Ci link do logowania. Jeśli nie masz jeszcze konta, link je założy.",
        ))
        .with_form(FormSpec {
            alternative: Some(visit.say("Use a password instead", "Użyj hasła").to_owned()), ..form
        })
}

#[cfg(feature = "ssr")]
fn inbox_screen(visit: &Visit, query: &Params) -> Panel {
    // Anyone can write this address, so only a real one is repeated as ours.
    let Ok(email) = domain::Email::parse(query.get("email")) else { return email_screen(visit, query) };
    let again = Command::post::<SendLink>(query.only(PENDING).with("email", email.as_str()));
    let (en, pl) = match query.get("screen") {
        "capped" => (
            format!(
                "This server has sent many mails this hour, so a link goes to {email} only if it has an account. If you are new, try again in an hour, or ask for an invite."
            ),
            format!(
                "Ten serwer wysłał w tej godzinie wiele wiadomości, więc link trafi na adres {email} tylko wtedy, gdy ma on konto. Jeśli go nie masz, spróbuj za godzinę albo poproś o zaproszenie."
            ),
        ),
        _ => (format!("A link is on its way to {email}."), format!("Wysłaliśmy link na adres {email}.")),
    };
    Panel::new(Symbol::Mail, visit.say("Check your inbox", "Sprawdź skrzynkę"))
        .saying(visit.language().pick(en, pl))
        .saying(
            visit.say(
                "It works once, for an hour, in any browser.",
                "Działa raz, przez godzinę, w dowolnej przeglądarce.",
            ),
        )
        .with_link(Look::Button, visit.say("Send it again", "Wyślij ponownie"), again)
        .with_link(
            Look::Link,
            visit.say("Use a password instead", "Użyj hasła"),
            Command::Open(screen_url(query, "password")),
        )
        .with_link(Look::Link, visit.say("Change the address", "Zmień adres"), Command::Open(screen_url(query, "")))
}

#[cfg(feature = "ssr")]
fn password_screen(visit: &Visit, query: &Params) -> Panel {
    let sends_mail = visit.service.policy().sends_mail;
    let password = Field::new(Input::Password, "password", visit.say("Password", "Hasło")).hint(match sends_mail {
        true => visit.say(
            "Forgot it? Come in by link, and set one in Settings.",
            "Nie pamiętasz? Wejdź przez link i ustaw nowe w Ustawieniach.",
        ),
        false => visit.say(
            "Locked out? Ask this server's operator for a sign-in link.",
            "Nie pamiętasz? Poproś operatora serwera o link do logowania.",
        ),
    });
    let form = FormSpec::of::<SignIn>(
        query.only(PENDING),
        vec![email_field(visit, query), password],
        visit.say("Sign in", "Zaloguj się"),
    );
    let panel = Panel::new(Symbol::Library, visit.say("Sign in", "Logowanie"));
    if sends_mail {
        return panel.with_form(FormSpec {
            alternative: Some(visit.say("Use a mailed link instead", "Użyj linku z wiadomości").to_owned()),
            ..form
        });
    }
    panel.with_form(form).with_link(
        Look::Link,
        visit.say("Create an account", "Załóż konto"),
        Command::Open(query.only(PENDING).url(paths::SIGN_UP)),
    )
}
