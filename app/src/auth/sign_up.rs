//! Making an account with a password, where the server sends no mail.

use domain::link::Params;
use leptos::{prelude::*, server_fn::codec::Json};

use crate::{
    rpc::{Done, Failure},
    ui::sheet::{Panel, panel},
};
#[cfg(feature = "ssr")]
use {
    super::common::{PENDING, email_field, enter, new_password_field, newcomer_fields},
    crate::{
        paths,
        ui::{
            Symbol,
            sheet::{Command, FormSpec, Look},
        },
        visit,
    },
    service::accounts::Entered,
};

pub fn page() -> AnyView {
    panel::view::<LoadSignUp>(&["email", "next", "invite"])
}

#[server(prefix = "/fn", endpoint = "auth/sign-up-page", input = Json)]
async fn load_sign_up(params: Params) -> Result<Panel, Failure> {
    let visit = visit::current()?;
    let mut fields = vec![email_field(&visit, &params), new_password_field(&visit)];
    fields.extend(newcomer_fields(&visit, visit.service.policy().beta_mode && !params.has("invite")));
    let sign_in = Command::Open(params.only(PENDING).url(paths::LOGIN));
    Ok(Panel::new(Symbol::Library, visit.say("Create an account", "Załóż konto"))
        .with_form(FormSpec::of::<SignUp>(params.only(PENDING), fields, visit.say("Create account", "Załóż konto")))
        .with_link(Look::Link, visit.say("I have an account", "Mam już konto"), sign_in))
}

#[server(prefix = "/fn", endpoint = "auth/sign-up", input = Json)]
async fn sign_up(params: Params) -> Result<Done, Failure> {
    let visit = visit::current()?;
    let form = service::accounts::SignUp {
        email: params.get("email"),
        password: params.get("password"),
        invite: params.optional("invite"),
        beta_code: params.get("betaCode"),
        accepts_privacy: params.has("acceptPrivacy"),
        from: visit.from,
    };
    Ok(enter(Entered { next_path: params.optional("next").map(str::to_owned), ..visit.service.sign_up(form).await? })?)
}
