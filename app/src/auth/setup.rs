use domain::link::Params;
use leptos::{
    prelude::*,
    server_fn::{ServerFn, codec::Json},
};

use crate::{
    rpc::{Done, Failure},
    shell::Shell,
    ui::{self, Field, Form, Input, Symbol},
    viewer::{t, tr},
};

pub fn page() -> AnyView {
    let form = Form::new("setup", CompleteSetup::PATH);
    let starter = || {
        Field::new(Input::Checkbox, "starter_library", tr("Add the starter library", "Dodaj bibliotekę startową"))
            .hint(tr(
                "Twelve prompts for developers, to keep or erase.",
                "Dwanaście promptów dla programistów. Można je usunąć.",
            ))
            .value("true")
    };
    let content = view! {
        <p>
            {t(
                "Name your team and make your account. You will own this instance.",
                "Nazwij zespół i załóż konto. Ta instancja będzie należeć do Ciebie.",
            )}
        </p>
        {form.hidden(&Shell::get().query.get_untracked().only(&["token"]))}
        {form.alert()}
        {form.translated(|| Field::new(Input::Text, "organization_name", tr("Organization name", "Nazwa organizacji")).autofocus())}
        {form.translated(|| Field::new(Input::Email, "email", tr("Email", "E-mail")))}
        {form.translated(|| {
            Field::new(Input::NewPassword, "password", tr("Password", "Hasło")).hint(tr("At least 8 characters.", "Co najmniej 8 znaków."))
        })}
        {form.translated(starter)}
        <button class="button primary">{t("Create the library", "Utwórz bibliotekę")}</button>
    };
    ui::panel(Symbol::Library, t("Welcome to Promptshelf", "Witaj w Promptshelf"), form.view(content.into_any()))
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
    let sign_in = crate::visit::current()?.service.complete_setup(setup).await?;
    crate::visit::set_session(Some(&sign_in))?;
    Ok(Done::afresh("/"))
}
