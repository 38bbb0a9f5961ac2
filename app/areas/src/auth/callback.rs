//! Where a sign-in link leads. Mail scanners open links, so only the button signs in.

use icondata_lu as icons;
use kit::{
    Erase,
    answer::{Done, Failure},
    ui::{Address, Form, FormAlert, Hidden, LinkButton, Loaded, Notice, PanelHeading, Submit, Tone, page_data},
};
use leptos::prelude::*;
use serde::{Deserialize, Serialize};

use super::{
    entry::{BetaCodeField, Destination, DestinationFields, EmailField, PrivacyField},
    login::SendLink,
};

#[cfg(feature = "ssr")]
use kit::visit;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub enum MailedLink {
    /// With `reclaims`, the account's address was never confirmed.
    SignsIn {
        email: String,
        reclaims: bool,
    },
    MakesAccount {
        email: String,
        needs_beta_code: bool,
        privacy_url: Option<String>,
    },
    /// The address is empty for a link that we never sent.
    Dead {
        email: String,
        destination: Destination,
        can_send_another: bool,
    },
}

#[server(prefix = "/fn", endpoint = "auth/callback")]
async fn inspect_link(token: String) -> Result<MailedLink, Failure> {
    use service::people::accounts::LinkState;
    let service = &visit::current()?.service;
    Ok(match service.inspect_link(&token).await? {
        LinkState::SignsIn(link) => MailedLink::SignsIn { email: link.email.to_string(), reclaims: false },
        LinkState::Reclaims(link) => MailedLink::SignsIn { email: link.email.to_string(), reclaims: true },
        LinkState::MakesAccount { pending, needs_beta_code } => MailedLink::MakesAccount {
            email: pending.email.to_string(),
            needs_beta_code,
            privacy_url: service.policy().privacy_url.clone(),
        },
        LinkState::Dead(link) => MailedLink::Dead {
            email: link.as_ref().map(|link| link.email.to_string()).unwrap_or_default(),
            destination: link
                .map(|link| Destination { next: link.next_path, invite: link.invite_token })
                .unwrap_or_default(),
            can_send_another: service.policy().sends_mail && !service.policy().is_provider_only(),
        },
    })
}

#[server(prefix = "/fn", endpoint = "auth/follow-link")]
async fn follow_link(
    token: String,
    #[server(default)] beta_code: String,
    #[server(default)] accept_privacy: bool,
) -> Result<Done, Failure> {
    let visit = visit::current()?;
    super::entry::enter(visit.service.follow_link(&token, &beta_code, accept_privacy, visit.from).await?)
}

#[component]
pub fn CallbackPage() -> AnyView {
    let address = Address::get();
    let link = page_data(move || address.param("token"), inspect_link);
    view! { <Loaded resource=link let:link><LinkCard link=link.get() /></Loaded> }.erased()
}

#[component]
fn LinkCard(link: MailedLink) -> AnyView {
    match link {
        MailedLink::SignsIn { email, reclaims } => {
            let warning = t!(auth.reclaims);
            view! {
                <LiveLink title=t!(auth.welcome_back) email submit=t!(auth.sign_in)>
                    {reclaims.then(|| view! { <Notice tone=Tone::Warning>{warning}</Notice> })}
                </LiveLink>
            }
            .erased()
        }
        MailedLink::MakesAccount { email, needs_beta_code, privacy_url } => view! {
            <LiveLink title=t!(auth.welcome) email submit=t!(auth.create_account)>
                {needs_beta_code.then(|| view! { <BetaCodeField name=field!(FollowLink.beta_code) /> })}
                {privacy_url.map(|url| view! { <PrivacyField name=field!(FollowLink.accept_privacy) url /> })}
            </LiveLink>
        }
        .erased(),
        MailedLink::Dead { email, destination, can_send_another } => {
            view! { <DeadLink email destination can_send_another /> }.erased()
        }
    }
}

#[component]
fn LiveLink(title: &'static str, email: String, submit: &'static str, children: Children) -> AnyView {
    let action = ServerAction::<FollowLink>::new();
    let token = Address::get().param("token");
    view! {
        <PanelHeading icon=icons::LuMail title />
        <p>{t!(auth.continue_as, email)}</p>
        <Form action>
            <FormAlert />
            <Hidden name=field!(FollowLink.token) value=token />
            {children()}
            <Submit label=submit />
        </Form>
    }
    .erased()
}

#[component]
fn DeadLink(email: String, destination: Destination, can_send_another: bool) -> AnyView {
    let remedy = match can_send_another {
        true => view! {
            <Form action={ServerAction::<SendLink>::new()}>
                <FormAlert />
                <DestinationFields argument=field!(SendLink.destination) destination />
                <EmailField name=field!(SendLink.email) value=email autofocus=true />
                <Submit label=t!(auth.send_new_link) />
            </Form>
        }
        .erased(),
        false => view! {
            <p>{t!(auth.ask_operator)}</p>
            <LinkButton href=destination.login_url(&email, "") is_external=true label=t!(auth.sign_in) />
        }
        .erased(),
    };
    view! {
        <PanelHeading icon=icons::LuCircleAlert title=t!(auth.dead_link) />
        <p>{t!(auth.dead_link_reason)}</p>
        {remedy}
    }
    .erased()
}
