//! API tokens.

use domain::link::Params;
use leptos::{prelude::*, server_fn::codec::Json};

use crate::{
    rpc::{Done, Failure},
    ui::{
        self, Tone,
        sheet::{self, Sheet},
    },
    viewer::{t, tr},
};
#[cfg(feature = "ssr")]
use {
    crate::{
        paths,
        ui::{
            Choice, Field, Input,
            sheet::{Call, Command, Control, FormSpec, Part, Row, Table, number, page_request},
        },
        visit::{self, Visit},
    },
    domain::{Reference, Timestamp},
    service::accounts::{NewToken, Token},
};

pub fn page() -> AnyView {
    super::frame(|| {
        // With no wasm the page comes back at the dialog's address, and the dialog must not cover the new token.
        let is_fresh = crate::shell::Shell::get().viewer.read_value().secret.is_some();
        (new_secret(), sheet::view::<ListTokens>(if is_fresh { &["org", "page"] } else { &["org", "page", "new"] }))
            .into_any()
    })
}

/// It goes when the page does.
fn new_secret() -> AnyView {
    let shell = crate::shell::Shell::get();
    on_cleanup(move || _ = shell.secret.try_set(None));
    ui::dynamic(move || {
        let Some(secret) = shell.secret.get() else { return ().into_any() };
        let shown = secret.clone();
        let copy = move || {
            let secret = secret.clone();
            crate::browser::spawn(async move { _ = shell.copy(&secret, tr("Copied", "Skopiowano")).await });
        };
        let content = view! {
            <p>{t("Copy your token now. It is not shown again.", "Skopiuj token teraz. Nie zobaczysz go ponownie.")}</p>
            <p class="secret"><code>{shown}</code> {ui::button("button small", t("Copy", "Kopiuj").into_any(), copy)}</p>
        };
        view! { <div class="page-notice">{ui::notice(Tone::Success, content.into_any())}</div> }.into_any()
    })
}

#[server(prefix = "/fn", endpoint = "settings/tokens/list", input = Json)]
async fn list_tokens(params: Params) -> Result<Sheet, Failure> {
    let visit = visit::current()?;
    let (page, list) = (visit.user()?.tokens(&page_request(&params)).await?, params.only(&["org", "page"]));
    let new = (visit.say("New token", "Nowy token"), list.clone().with("new", "token").url(paths::TOKENS));
    let columns = [
        visit.say("Name", "Nazwa"),
        visit.say("Access", "Dostęp"),
        visit.say("Last use", "Ostatnie użycie"),
        visit.say("Expires", "Wygasa"),
        "",
    ];
    let new = Some(new).filter(|_| !visit.viewer().organizations.is_empty());
    let table = Table::new(&columns, page.items.iter().map(|token| row(&visit, token)).collect()).or_empty(
        visit.say("No tokens yet", "Nie masz jeszcze tokenów"),
        visit.say(
            "A token lets your editor or a program read one organization's prompts.",
            "Token pozwala edytorowi lub programowi czytać prompty jednej organizacji.",
        ),
        new.clone(),
    );
    let dialog = |title: &str| {
        FormSpec::new(
            title,
            Call::to::<CreateToken>(Params::default()),
            fields(&visit, params.get("org")),
            visit.say("Create", "Utwórz"),
            list.url(paths::TOKENS),
        )
    };
    Ok(Sheet {
        title: visit.say("API tokens", "Tokeny API").to_owned(),
        intro: visit
            .say(
                "A token acts as you, and never does more than your role allows.",
                "Token działa w Twoim imieniu i nie ma większych uprawnień niż Ty.",
            )
            .to_owned(),
        tables: vec![table.paged(&page, &list, paths::TOKENS)],
        dialog: new.as_ref().filter(|_| params.has("new")).map(|(title, _)| dialog(title)),
        controls: new.into_iter().map(|(label, url)| Control::add(label, url)).collect(),
        ..Sheet::default()
    })
}

#[server(prefix = "/fn", endpoint = "settings/tokens/create", input = Json)]
async fn create_token(params: Params) -> Result<Done, Failure> {
    let new = NewToken {
        name: params.get("name").to_owned(),
        can_write: params.has("can_write"),
        expires_in_days: number("expires_in_days", params.get("expires_in_days"))?,
    };
    let (_, secret) =
        visit::current()?.user()?.create_token(Reference::optional(params.get("org")).as_ref(), &new).await?;
    Ok(Done { secret: Some(secret.expose().to_owned()), ..Done::default() }
        .then(params.only(&["org"]).url(paths::TOKENS)))
}

#[server(prefix = "/fn", endpoint = "settings/tokens/revoke", input = Json)]
async fn revoke_token(params: Params) -> Result<Done, Failure> {
    let visit = visit::current()?;
    visit.user()?.revoke_token(params.get("token")).await?;
    Ok(Done::saying(visit.say("Revoked", "Unieważniono")))
}

#[cfg(feature = "ssr")]
fn fields(visit: &Visit, org: &str) -> Vec<Field> {
    let organizations = visit.viewer().organizations.into_iter().map(|org| Choice::new(org.slug, &org.name));
    let access = [("", visit.say("Read", "Odczyt")), ("true", visit.say("Read and write", "Odczyt i zapis"))];
    let lifetimes = [
        ("", visit.say("Never", "Nigdy")),
        ("30", visit.say("In 30 days", "Za 30 dni")),
        ("90", visit.say("In 90 days", "Za 90 dni")),
        ("365", visit.say("In a year", "Za rok")),
    ];
    vec![
        Field::new(Input::Text, "name", visit.say("Name", "Nazwa"))
            .hint(visit.say("Where you will use it.", "Gdzie będzie używany.")),
        Field::select("org", visit.say("Organization", "Organizacja"), organizations.collect()).value(org),
        Field::select(
            "can_write",
            visit.say("Access", "Dostęp"),
            access.map(|(value, label)| Choice::new(value, label)).into(),
        ),
        Field::select(
            "expires_in_days",
            visit.say("Expires", "Wygasa"),
            lifetimes.map(|(value, label)| Choice::new(value, label)).into(),
        ),
    ]
}

#[cfg(feature = "ssr")]
fn row(visit: &Visit, token: &Token) -> Row {
    let name = &token.name;
    let organization =
        visit.viewer().organizations.into_iter().find(|org| org.id == token.organization_id).map(|org| org.name);
    let date = |time: Option<Timestamp>, never: &str| {
        Part::Figure(time.map_or(never.to_owned(), |time| time.date(visit.locale)))
    };
    let revoke = Command::ask::<RevokeToken>(
        Params::default().with("token", &token.id.to_string()),
        visit.language().pick(format!("Revoke “{name}”?"), format!("Unieważnić „{name}”?")),
        visit.say("Whatever uses it is refused from now on.", "Wszystko, co go używa, od razu straci dostęp."),
    );
    Row::new(vec![
        vec![Part::Text(name.clone()), Part::Detail(organization.unwrap_or_default())],
        vec![Part::Badge(
            Tone::Neutral,
            if token.can_write { visit.say("Read and write", "Odczyt i zapis") } else { visit.say("Read", "Odczyt") }
                .to_owned(),
        )],
        vec![date(token.last_used_at, visit.say("Not used", "Nieużywany"))],
        vec![if token.is_expired() {
            Part::Badge(Tone::Danger, visit.say("Expired", "Wygasł").to_owned())
        } else {
            date(token.expires_at, visit.say("No expiry", "Bezterminowy"))
        }],
        vec![Part::button(visit.say("Revoke", "Unieważnij"), revoke)],
    ])
}
