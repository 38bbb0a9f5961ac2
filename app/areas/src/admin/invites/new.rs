use domain::{Role, limits};
use kit::{
    Erase,
    answer::{Done, Failure, TypedNumber},
    ui::{Choice, FormDialog, OrgField, SelectField, TextArea, TextField},
    viewer::OrgSlug,
};
use leptos::prelude::*;
use serde::{Deserialize, Serialize};

use crate::admin::common::role_name;

#[cfg(feature = "ssr")]
use kit::{paths, visit};

/// The choice in a list that shows the field for a number of one's own.
const CUSTOM: &str = "custom";

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(default)]
pub struct OnlyFor {
    domains: String,
    emails: String,
}

#[server(prefix = "/fn", endpoint = "admin/invites/create")]
async fn create_invite(
    org: OrgSlug,
    #[server(default)] days: String,
    #[server(default)] days_custom: TypedNumber,
    #[server(default)] uses: String,
    #[server(default)] uses_custom: TypedNumber,
    role: Option<Role>,
    #[server(default)] only_for: OnlyFor,
) -> Result<Done, Failure> {
    let admin = visit::admin(&org)?;
    let chosen = |listed: &str, own: &TypedNumber, field: &str| match listed {
        CUSTOM => own.required(field).map(Some),
        _ => Ok(listed.parse().ok()),
    };
    let new = service::people::invites::NewInvite {
        days: chosen(&days, &days_custom, "days_custom")?,
        max_uses: chosen(&uses, &uses_custom, "uses_custom")?,
        role,
        allowed_domains: only_for.domains,
        emails: only_for.emails,
    };
    admin.create_invite(new).await.map_err(|error| {
        error
            .renamed("expiresInDays", "days_custom")
            .renamed("maxUses", "uses_custom")
            .renamed("allowedDomains", "domains")
    })?;
    Ok(Done::saying(t!(invites.created)).then(org.url(paths::INVITES)))
}

#[component]
pub fn NewInviteDialog(sends_mail: bool) -> AnyView {
    let action = ServerAction::<CreateInvite>::new();
    let days = |count: i64| Choice::new(count, t!(invites.days, count));
    let times = |count: i64| Choice::new(count, t!(invites.times, count));
    let lifetimes = [days(7), days(30), days(90), Choice::new(CUSTOM, t!(invites.other_days))];
    let uses = [
        Choice::new("", t!(invites.any_times)),
        times(10),
        times(50),
        times(100),
        Choice::new(CUSTOM, t!(invites.other_times)),
    ];
    view! {
        <FormDialog action title=t!(invites.new) submit=t!(common.create) opened_by=&["new"]>
            <OrgField />
            <SelectField name=field!(CreateInvite.days) label=t!(invites.lasts) choices=lifetimes autofocus=true />
            <TextField name=field!(CreateInvite.days_custom) label=t!(invites.own_days, most = limits::INVITE_DAYS) />
            <SelectField name=field!(CreateInvite.uses) label=t!(invites.can_be_used) choices=uses />
            <TextField name=field!(CreateInvite.uses_custom) label=t!(common.number_of_uses) />
            <SelectField
                name=field!(CreateInvite.role)
                label=t!(roles.role)
                choices=[Role::Member, Role::Admin].map(|role| Choice::new(role, role_name(role)))
                hint=t!(invites.admin_warning)
            />
            <TextField name="only_for[domains]" label=t!(invites.domains) hint=t!(invites.domains_hint) />
            {sends_mail.then(|| view! {
                <TextArea name="only_for[emails]" label=t!(invites.emails) hint=t!(invites.emails_hint) />
            })}
        </FormDialog>
    }
    .erased()
}
