//! What the ways in share.

use domain::link::Params;
use kit::{
    Erase,
    answer::Failure,
    paths,
    ui::{Address, Checkbox, Hidden, InputKind, TextField},
};
use leptos::prelude::*;
use serde::{Deserialize, Serialize};

#[cfg(feature = "ssr")]
use kit::{answer::Done, visit};

/// What the operator has decided about coming in.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct EntryRules {
    pub sends_mail: bool,
    pub is_set_up: bool,
    pub beta_mode: bool,
    pub privacy_url: Option<String>,
    /// The identity provider's name.
    pub provider: Option<String>,
    pub is_provider_only: bool,
}

#[server(prefix = "/fn", endpoint = "auth/rules")]
pub async fn load_entry_rules() -> Result<EntryRules, Failure> {
    let service = &visit::current()?.service;
    let policy = service.policy();
    Ok(EntryRules {
        sends_mail: policy.sends_mail,
        is_set_up: service.has_accounts().await?,
        beta_mode: policy.beta_mode,
        privacy_url: policy.privacy_url.clone(),
        provider: policy.provider.as_ref().map(|provider| provider.name.clone()),
        is_provider_only: policy.is_provider_only(),
    })
}

/// What someone was on their way to, carried from screen to screen.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Destination {
    pub next: Option<String>,
    pub invite: Option<String>,
}

impl Destination {
    pub fn of(address: Address) -> Self {
        let query = address.query.read();
        Self { next: query.optional("next").map(str::to_owned), invite: query.optional("invite").map(str::to_owned) }
    }

    pub fn query(&self) -> Params {
        Params::default()
            .with("next", self.next.as_deref().unwrap_or_default())
            .with("invite", self.invite.as_deref().unwrap_or_default())
    }

    /// An empty `screen` is the usual one.
    pub fn login_url(&self, email: &str, screen: &str) -> String {
        self.query().with("email", email.trim()).with("screen", screen).url(paths::LOGIN)
    }
}

/// `argument` is the one that takes the [`Destination`].
#[component]
pub fn DestinationFields(argument: &'static str, destination: Destination) -> AnyView {
    let field = |(name, value): (&str, &str)| view! { <Hidden name=format!("{argument}[{name}]") value /> };
    destination.query().iter().map(field).collect_view().erased()
}

#[component]
pub fn EmailField(
    name: &'static str,
    #[prop(optional, into)] value: String,
    #[prop(optional)] autofocus: bool,
) -> AnyView {
    view! { <TextField kind=InputKind::Email name label=t!(common.email) value autofocus /> }.erased()
}

#[component]
pub fn NewPasswordField(name: &'static str) -> AnyView {
    view! { <TextField kind=InputKind::NewPassword name label=t!(common.password) hint=t!(common.password_length) /> }
        .erased()
}

#[component]
pub fn BetaCodeField(name: &'static str) -> AnyView {
    view! {
        <TextField
            name
            label=t!(auth.beta_code)
            hint=t!(auth.beta_code_hint)
        />
    }
    .erased()
}

#[component]
pub fn PrivacyField(name: &'static str, url: String) -> AnyView {
    view! {
        <Checkbox name label=t!(auth.accept_privacy)>
            <a href=url target="_blank" rel="noopener">{t!(auth.read_privacy)}</a>
        </Checkbox>
    }
    .erased()
}

/// Sets the cookie, and goes where the person was heading.
#[cfg(feature = "ssr")]
pub fn enter(entered: service::people::accounts::Entered) -> Result<Done, Failure> {
    visit::set_session(Some(&entered.sign_in))?;
    Ok(Done::loading(visit::way_on(&entered)))
}
