//! The page that an invite link opens. Opening it uses nothing up.

use domain::Role;
use icondata_lu as icons;
use kit::{
    Erase,
    answer::{Done, Failure},
    paths,
    ui::{ActionButton, Form, FormAlert, Hidden, LinkButton, Loaded, PanelHeading, Screen, Submit, page_data},
    viewer::OrgSlug,
};
use leptos::prelude::*;
use leptos_router::hooks::use_params_map;
use serde::{Deserialize, Serialize};

use super::{entry::Destination, login::SignOut};

#[cfg(feature = "ssr")]
use {domain::DeadInvite, kit::visit};

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub enum Invitation {
    Open { organization: String, role: Role, sends_mail: bool, has_provider: bool },
    AlreadyIn { organization: String, org: OrgSlug },
    Dead { reason: String, is_for_another: bool },
}

#[server(prefix = "/fn", endpoint = "invites/page")]
async fn load_invitation(token: String) -> Result<Invitation, Failure> {
    let visit = visit::current()?;
    let checked = match &visit.user {
        Some(user) => user.check_invite(&token, visit.from).await,
        None => visit.service.check_invite(&token, visit.from).await,
    };
    let service::people::invites::Invitation { organization, role } = match checked {
        Err(domain::Error::DeadInvite(reason)) => {
            let is_for_another = matches!(reason, DeadInvite::OtherAddress | DeadInvite::Unproven);
            return Ok(Invitation::Dead { reason: reason.phrase().get(visit.locale), is_for_another });
        }
        checked => checked?,
    };
    if visit.user.as_ref().is_some_and(|user| user.member(Some(&organization.id.into())).is_ok()) {
        return Ok(Invitation::AlreadyIn { organization: organization.name, org: OrgSlug(organization.slug) });
    }
    let policy = visit.service.policy();
    Ok(Invitation::Open {
        organization: organization.name,
        role,
        sends_mail: policy.sends_mail,
        has_provider: policy.provider.is_some(),
    })
}

#[server(prefix = "/fn", endpoint = "invites/accept")]
async fn accept_invite(invite: String) -> Result<Done, Failure> {
    let visit = visit::current()?;
    let joined = visit.user()?.redeem_invite(&invite, visit.from).await?;
    Ok(Done::loading(paths::in_org(paths::LIBRARY, &joined.organization.slug)))
}

#[component]
pub fn InvitationPage() -> AnyView {
    let params = use_params_map();
    let token = move || params.read().get("token").unwrap_or_default();
    let invitation = page_data(token, load_invitation);
    view! {
        <Loaded resource=invitation let:invitation><InvitationCard invitation=invitation.get() token=token() /></Loaded>
    }
    .erased()
}

#[component]
fn InvitationCard(invitation: Invitation, token: String) -> AnyView {
    match invitation {
        Invitation::Dead { reason, is_for_another } => view! {
            <PanelHeading icon=icons::LuCircleAlert title=t!(invitation.dead) />
            <p>{reason}</p>
            {is_for_another.then(|| {
                let call = SignOut { destination: Destination { invite: Some(token), next: None } };
                view! { <ActionButton class="button primary" label=t!(invitation.other_account) call /> }
            })}
            <LinkButton href="/" is_external=true label=t!(common.start_page) />
        }
        .erased(),
        Invitation::AlreadyIn { organization, org } => view! {
            <PanelHeading icon=icons::LuCircleCheck title=t!(invitation.already_in, organization) />
            <LinkButton
                class="button primary"
                href=org.url(paths::LIBRARY)
                is_external=true
                label=t!(invitation.open_library)
            />
        }
        .erased(),
        Invitation::Open { organization, role, sends_mail, has_provider } => {
            let offer = match role {
                Role::Member => t!(invitation.as_member),
                Role::Admin => t!(invitation.as_admin),
            };
            view! {
                <PanelHeading icon=icons::LuTicket title=t!(invitation.title, organization) />
                <p>{offer}</p>
                <WaysToJoin token sends_mail has_provider />
            }
            .erased()
        }
    }
}

#[component]
fn WaysToJoin(token: String, sends_mail: bool, has_provider: bool) -> AnyView {
    let email = Screen::get().viewer.read_value().email.clone();
    let destination = Destination { invite: Some(token.clone()), next: None };
    let login = destination.query().url(paths::LOGIN);
    if !email.is_empty() {
        return view! {
            <p>{t!(invitation.signed_in_as, email)}</p>
            <Form action={ServerAction::<AcceptInvite>::new()}>
                <FormAlert />
                <Hidden name=field!(AcceptInvite.invite) value=token />
                <Submit label=t!(invitation.join) />
            </Form>
            <ActionButton class="link" label=t!(invitation.other_account) call={SignOut { destination }} />
        }
        .erased();
    }
    if sends_mail || has_provider {
        let label = if has_provider { t!(sso.to_join) } else { t!(invitation.with_email) };
        return view! { <LinkButton class="button primary" href=login label /> }.erased();
    }
    view! {
        <LinkButton class="button primary" href=destination.query().url(paths::SIGN_UP) label=t!(auth.sign_up_title) />
        <LinkButton href=login label=t!(auth.have_account) />
    }
    .erased()
}
