//! The first run.

use domain::link::Params;
use leptos::{prelude::*, server_fn::codec::Json};

use crate::{
    rpc::{Done, Failure},
    ui::sheet::{Panel, panel},
};
#[cfg(feature = "ssr")]
use {
    super::common::{email_field, new_password_field},
    crate::{
        ui::{Field, Input, Symbol, sheet::FormSpec},
        visit,
    },
};

pub fn page() -> AnyView {
    panel::view::<LoadSetup>(&["token"])
}

#[server(prefix = "/fn", endpoint = "auth/setup-page", input = Json)]
async fn load_setup(params: Params) -> Result<Panel, Failure> {
    let visit = visit::current()?;
    let fields = vec![
        Field::new(Input::Text, "organization_name", visit.say("Organization name", "Nazwa organizacji")),
        email_field(&visit, &params),
        new_password_field(&visit),
        Field::new(
            Input::Checkbox,
            "starter_library",
            visit.say("Add the starter library", "Dodaj bibliotekę startową"),
        )
        .hint(visit.say("Prompts for developers, to keep or erase.", "Prompty dla programistów. Można je usunąć."))
        .checked(true),
    ];
    Ok(Panel::new(Symbol::Library, visit.say("Welcome to Promptshelf", "Witaj w Promptshelf"))
        .saying(visit.say(
            "Name your team and make your account. You will own this instance.",
            "Nazwij zespół i załóż konto. Ta instancja będzie należeć do Ciebie.",
        ))
        .with_form(FormSpec::of::<CompleteSetup>(
            params.only(&["token"]),
            fields,
            visit.say("Create the library", "Utwórz bibliotekę"),
        )))
}

#[server(prefix = "/fn", endpoint = "auth/setup", input = Json)]
async fn complete_setup(params: Params) -> Result<Done, Failure> {
    let setup = service::accounts::Setup {
        token: params.get("token"),
        email: params.get("email"),
        password: params.get("password"),
        organization_name: params.get("organization_name"),
        starter_library: params.has("starter_library"),
    };
    visit::set_session(Some(&visit::current()?.service.complete_setup(setup).await?))?;
    Ok(Done::afresh("/"))
}
