use std::time::Duration;

use domain::{InviteId, InviteState, Role};
use icondata_lu as icons;
use kit::{
    Erase,
    answer::{Done, Failure, Paged},
    browser::{self, Attempts},
    paths,
    ui::{
        ActionButton, Actions, AddLink, Address, Badge, Cell, Code, Column, CopyButton, Detail, EmptyState, FigureCell,
        IconLink, Keyed, Loaded, Muted, Notice, PageHeader, PagedList, Question, Row, Table, Tone, page_data,
    },
    viewer::OrgSlug,
};
use leptos::prelude::*;
use serde::{Deserialize, Serialize};

use super::{Invite, new::NewInviteDialog};
use crate::admin::common::role_name;

#[cfg(feature = "ssr")]
use {
    kit::{answer::Paging, visit},
    service::people::invites::Unsent,
    std::collections::HashMap,
};

/// How often the list loads again while a mail is waiting to be sent.
const LOOK_AGAIN: Duration = Duration::from_secs(2);

#[derive(Clone, PartialEq, Serialize, Deserialize)]
pub struct Invites {
    page: Paged<Invite>,
    sends_mail: bool,
}

#[server(prefix = "/fn", endpoint = "admin/invites/list")]
async fn list_invites(org: OrgSlug, #[server(default)] page: u32) -> Result<Invites, Failure> {
    let (admin, visit) = (visit::admin(&org)?, visit::current()?);
    let found = admin.invites(&Paging::request(page)).await?;
    let mut unsent: HashMap<InviteId, Unsent> = HashMap::new();
    for invite in found.items.iter().filter(|invite| invite.state() == InviteState::Active) {
        unsent.insert(invite.id, admin.unsent_mails(invite).await?);
    }
    let page = Paged::new(found, page, |invite| {
        let unsent = unsent.get(&invite.id).cloned().unwrap_or_default();
        Invite::new(invite, &visit).with_unsent(&unsent)
    });
    Ok(Invites { page, sends_mail: visit.service.policy().sends_mail })
}

#[server(prefix = "/fn", endpoint = "admin/invites/revoke")]
async fn revoke_invite(org: OrgSlug, invite: InviteId) -> Result<Done, Failure> {
    visit::admin(&org)?.revoke_invite(&invite.to_string()).await?;
    Ok(Done::saying(t!(common.revoked)))
}

#[component]
pub fn InvitesPage() -> AnyView {
    let address = Address::get();
    let invites = page_data(move || (address.org(), address.page()), |(org, page)| list_invites(org, page));
    let new_url = Signal::derive(move || address.with("new", "invite"));
    let is_creating = Memo::new(move |_| address.has("new"));
    let looks = Attempts::default();
    browser::watch(move || {
        let loaded = invites.get().flatten().and_then(Result::ok);
        if loaded.is_some_and(|loaded| loaded.page.items.iter().any(|invite| !invite.mail_waits_for.is_empty())) {
            looks.after(LOOK_AGAIN, move || invites.refetch());
        }
    });
    view! {
        <Loaded resource=invites let:invites>
            <PageHeader title=t!(invites.title) intro=t!(invites.intro)>
                <AddLink href=new_url label=t!(invites.new) />
            </PageHeader>
            {move || view! { <InviteTable invites=invites.get().page org=untrack(|| address.org()) /> }}
            <Keyed on=is_creating let:is_creating>
                {is_creating.then(|| view! { <NewInviteDialog sends_mail=invites.read_untracked().sends_mail /> })}
            </Keyed>
        </Loaded>
    }
    .erased()
}

#[component]
fn InviteTable(invites: Paged<Invite>, org: OrgSlug) -> AnyView {
    let empty = view! {
        <EmptyState
            title=t!(invites.empty)
            text=t!(invites.empty_text)
            next_step=Some((t!(invites.make_first), org.query().with("new", "invite").url(paths::INVITES)))
        />
    }
    .erased();
    let columns =
        [t!(invites.link), t!(common.state), t!(roles.role), t!(invites.uses), t!(common.expires)].map(Column::new);
    let rows = invites.items.into_iter().map(|invite| view! { <InviteRow invite org=org.clone() /> }).collect_view();
    view! { <PagedList paging=invites.paging empty><Table columns with_actions=true>{rows}</Table></PagedList> }
        .erased()
}

#[component]
fn InviteRow(invite: Invite, org: OrgSlug) -> AnyView {
    let state_name = invite.state_name();
    let waits =
        (!invite.mail_waits_for.is_empty()).then(|| t!(invites.mail_waits, list = invite.mail_waits_for.as_str()));
    let not_mailed = (!invite.not_mailed.is_empty()).then(|| t!(invites.not_mailed, list = invite.not_mailed.as_str()));
    let mail = view! {
        <Detail text=waits.unwrap_or_default() />
        {not_mailed.map(|text| view! { <Notice tone=Tone::Warning>{text}</Notice> })}
    }
    .erased();
    let Invite { id, url, state, role, uses, max_uses, expires_on, made_on, made_by, only_for, .. } = invite;
    let only_for = (!only_for.is_empty()).then(|| view! { <Detail text=t!(invites.only_for, list = only_for) /> });
    let is_active = state == InviteState::Active;
    let tone = match state {
        InviteState::Active => Tone::Success,
        InviteState::Revoked => Tone::Danger,
        InviteState::Expired | InviteState::UsedUp => Tone::Neutral,
    };
    let made = match made_by {
        Some(email) => t!(invites.made, email, date = made_on),
        None => t!(invites.made_by_gone, date = made_on),
    };
    let role = match role {
        Role::Admin => view! { <Badge tone=Tone::Warning text=role_name(role) /> }.erased(),
        Role::Member => view! { <Muted text=role_name(role) /> }.erased(),
    };
    let uses = match max_uses {
        Some(most) => t!(invites.used_of, uses, most),
        None => t!(invites.used, uses),
    };
    let copy = is_active.then(|| view! { <CopyButton text=url.clone() /> });
    let statistics = org.query().with("invite", &id.to_string()).url(paths::INVITE_STATS);
    let ask = Question::new(t!(invites.ask_revoke), t!(invites.revoke_consequence));
    let name = made.clone();
    view! {
        <Row>
            <Cell><Code text=url /> <Detail text=made /> {only_for} {mail}</Cell>
            <Cell><Badge tone text=state_name /></Cell>
            <Cell>{role}</Cell>
            <Cell><Muted text=uses /></Cell>
            <FigureCell label=t!(common.expires) value=expires_on />
            <Actions id=id.to_string() name>
                {copy}
                <IconLink icon=icons::LuChartColumn label=t!(invites.statistics) href=statistics />
                <ActionButton
                    icon=icons::LuX
                    label=t!(common.revoke)
                    call={RevokeInvite { org, invite: id }}
                    ask
                    is_disabled=!is_active
                />
            </Actions>
        </Row>
    }
    .erased()
}
