use domain::link::Params;
use leptos::{
    prelude::*,
    server_fn::{ServerFn, codec::Json},
};

#[cfg(feature = "ssr")]
use crate::{paths, visit};
use crate::{
    rpc::{Done, Failure},
    shell::Shell,
    ui::{self, Field, Form, Input, Symbol},
    viewer::{t, tr},
};

pub fn page() -> AnyView {
    let form = Form::new("sign-in", SignIn::PATH);
    let content = view! {
        {form.hidden(&Shell::get().query.get_untracked().only(&["next"]))}
        {form.alert()}
        {form.translated(|| Field::new(Input::Email, "email", tr("Email", "E-mail")).autofocus())}
        {form.translated(|| Field::new(Input::Password, "password", tr("Password", "Hasło")))}
        <button class="button primary">{t("Sign in", "Zaloguj się")}</button>
    };
    ui::panel(Symbol::Library, t("Sign in", "Logowanie"), form.view(content.into_any()))
}

#[server(prefix = "/fn", endpoint = "auth/sign-in", input = Json)]
async fn sign_in(params: Params) -> Result<Done, Failure> {
    let sign_in = visit::current()?.service.sign_in(params.get("email"), params.get("password")).await?;
    visit::set_session(Some(&sign_in))?;
    Ok(Done::afresh(domain::link::local_path(params.get("next")).unwrap_or("/")))
}

#[server(prefix = "/fn", endpoint = "auth/sign-out", input = Json)]
pub async fn sign_out(params: Params) -> Result<Done, Failure> {
    drop(params);
    let visit = visit::current()?;
    if let Some(token) = &visit.session_token {
        visit.service.sign_out(token).await?;
    }
    visit::set_session(None)?;
    Ok(Done::afresh(paths::LOGIN))
}
