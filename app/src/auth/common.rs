//! What the ways in share.

use domain::{
    Result,
    link::{Params, local_path},
};
use service::accounts::Entered;

use crate::{
    paths,
    rpc::Done,
    ui::{Field, Input},
    visit::{self, Visit},
};

/// What someone was on their way to, carried from screen to screen.
pub const PENDING: &[&str] = &["next", "invite"];

pub fn email_field(visit: &Visit, query: &Params) -> Field {
    Field::new(Input::Email, "email", visit.say("Email", "E-mail")).value(query.get("email"))
}

pub fn new_password_field(visit: &Visit) -> Field {
    Field::new(Input::NewPassword, "password", visit.say("Password", "Hasło"))
        .hint(visit.say("At least 8 characters.", "Co najmniej 8 znaków."))
}

/// What a new account must give besides its address.
pub fn newcomer_fields(visit: &Visit, needs_beta_code: bool) -> impl Iterator<Item = Field> {
    let code = Field::new(Input::Text, "betaCode", visit.say("Beta code", "Kod beta")).hint(
        visit.say("New accounts need a code or an invite link.", "Nowe konto wymaga kodu albo linku z zaproszeniem."),
    );
    let privacy = visit.service.policy().privacy_url.clone().map(|url| Field {
        link: Some((visit.say("Read the privacy policy", "Przeczytaj politykę prywatności").to_owned(), url)),
        ..Field::new(
            Input::Checkbox,
            "acceptPrivacy",
            visit.say("I accept the privacy policy", "Akceptuję politykę prywatności"),
        )
    });
    needs_beta_code.then_some(code).into_iter().chain(privacy)
}

/// Sets the cookie, and goes where the person was heading.
pub fn enter(entered: Entered) -> Result<Done> {
    visit::set_session(Some(&entered.sign_in))?;
    let library = entered.joined.map(|joined| paths::in_org(paths::LIBRARY, &joined.organization.slug));
    let explanation =
        entered.dead_invite.filter(|token| service::is_token(token)).map(|token| paths::invitation(&token));
    Ok(Done::afresh(
        library.or(explanation).as_deref().or(entered.next_path.as_deref().and_then(local_path)).unwrap_or("/"),
    ))
}
