//! Feature flags.

use domain::{
    Word,
    flags::{Flag, FlagRole, Rule},
    link::Params,
};
use icondata_lu as icons;
use kit::{
    Erase,
    answer::{Done, Failure},
    paths,
    ui::{
        Actions, Address, Badge, Cell, Checkbox, Choice, Code, Column, Detail, FormDialog, Hidden, IconLink, Keyed,
        Loaded, PageHeader, Row, SelectField, Table, TextField, Tone, page_data,
    },
};
use leptos::prelude::*;
use serde::{Deserialize, Serialize};

#[cfg(feature = "ssr")]
use kit::visit;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct FlagSetting {
    flag: Flag,
    rule: Rule,
    /// What the environment says, which wins over the rule.
    overridden: Option<bool>,
}

/// The kind of a [`Rule`].
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Mode {
    On,
    Off,
    Roles,
    Percentage,
    RolesPercentage,
}

impl Mode {
    fn of(rule: &Rule) -> Self {
        match rule {
            Rule::On => Self::On,
            Rule::Off => Self::Off,
            Rule::Roles(_) => Self::Roles,
            Rule::Percentage(_) => Self::Percentage,
            Rule::PercentageOfRoles(..) => Self::RolesPercentage,
        }
    }

    fn choice(self) -> Choice {
        match self {
            Self::On => Choice::new("on", t!(flags.everyone)),
            Self::Off => Choice::new("off", t!(flags.nobody)),
            Self::Roles => Choice::new("roles", t!(flags.certain_roles)),
            Self::Percentage => Choice::new("percentage", t!(flags.some_users)),
            Self::RolesPercentage => Choice::new("roles-percentage", t!(flags.some_of_roles)),
        }
    }
}

#[server(prefix = "/fn", endpoint = "owner/flags/list")]
async fn list_flags() -> Result<Vec<FlagSetting>, Failure> {
    let settings = visit::owner()?.flags().await?;
    Ok(settings
        .into_iter()
        .map(|set| FlagSetting { flag: set.flag, rule: set.rule, overridden: set.overridden })
        .collect())
}

#[server(prefix = "/fn", endpoint = "owner/flags/save")]
async fn save_flag(
    flag: Flag,
    mode: Mode,
    #[server(default)] percentage: String,
    #[server(default)] role_member: bool,
    #[server(default)] role_admin: bool,
    #[server(default)] role_owner: bool,
) -> Result<Done, Failure> {
    use domain::flags::parse_percentage;
    let owner = visit::owner()?;
    let ticked = [(FlagRole::Member, role_member), (FlagRole::Admin, role_admin), (FlagRole::Owner, role_owner)];
    let roles = ticked.into_iter().filter_map(|(role, is_ticked)| is_ticked.then_some(role)).collect();
    let rule = match mode {
        Mode::On => Rule::On,
        Mode::Off => Rule::Off,
        Mode::Roles => Rule::Roles(roles),
        Mode::Percentage => Rule::Percentage(parse_percentage(&percentage)?),
        Mode::RolesPercentage => Rule::PercentageOfRoles(parse_percentage(&percentage)?, roles),
    };
    owner.set_flag(flag, &rule).await?;
    Ok(Done::loading(paths::FLAGS))
}

#[component]
pub fn FlagsPage() -> AnyView {
    let flags = page_data(|| (), |()| list_flags());
    view! { <Loaded resource=flags let:flags><FlagList flags /></Loaded> }.erased()
}

#[component]
fn FlagList(flags: Signal<Vec<FlagSetting>>) -> AnyView {
    let address = Address::get();
    let edited =
        Memo::new(move |_| flags.get().into_iter().find(|setting| setting.flag.as_str() == address.param("flag")));
    view! {
        <PageHeader
            title=t!(flags.title)
            intro=t!(flags.intro)
        />
        <Table columns=[t!(flags.flag), t!(flags.on_for)].map(Column::new) with_actions=true>
            {move || flags.get().into_iter().map(|setting| view! { <FlagRow setting /> }).collect_view()}
        </Table>
        <Keyed on=edited let:edited>{edited.map(|setting| view! { <FlagDialog setting /> })}</Keyed>
    }
    .erased()
}

#[component]
fn FlagRow(setting: FlagSetting) -> AnyView {
    let FlagSetting { flag, rule, overridden } = setting;
    let description = match flag {
        Flag::PromptLibrary => t!(flags.prompt_library),
        Flag::OrgInvites => t!(flags.org_invites),
        Flag::PersonalCollections => t!(flags.personal_collections),
        Flag::Mcp => t!(flags.mcp),
        Flag::Suggestions => t!(flags.suggestions),
        Flag::RulesBuilder => t!(flags.rules_builder),
        Flag::TestRuns => t!(flags.test_runs),
    };
    let (tone, audience) = match (overridden, rule) {
        (Some(true), _) | (None, Rule::On) => (Tone::Success, t!(flags.everyone).to_owned()),
        (Some(false), _) | (None, Rule::Off) => (Tone::Neutral, t!(flags.nobody).to_owned()),
        (None, Rule::Roles(roles)) => (Tone::Accent, listed(&roles)),
        (None, Rule::Percentage(share)) => (Tone::Accent, t!(flags.share_of_users, share)),
        (None, Rule::PercentageOfRoles(share, roles)) => {
            (Tone::Accent, t!(flags.share_of_roles, share, roles = listed(&roles)))
        }
    };
    let source = overridden.map(|_| t!(flags.overridden, variable = flag.variable()));
    let edit = Params::default().with("flag", flag.as_str()).url(paths::FLAGS);
    view! {
        <Row>
            <Cell><Code text=flag.as_str() /> <Detail text=description /></Cell>
            <Cell><Badge tone text=audience /> <Detail text=source.unwrap_or_default() /></Cell>
            <Actions id=flag.as_str() name=flag.as_str()>
                <IconLink icon=icons::LuPencil label=t!(common.edit) href=edit />
            </Actions>
        </Row>
    }
    .erased()
}

fn listed(roles: &[FlagRole]) -> String {
    let name = |role: &FlagRole| match role {
        FlagRole::Member => t!(flags.for_members),
        FlagRole::Admin => t!(flags.for_admins),
        FlagRole::Owner => t!(flags.for_owners),
    };
    roles.iter().map(name).collect::<Vec<&str>>().join(", ")
}

#[component]
fn FlagDialog(setting: FlagSetting) -> AnyView {
    let action = ServerAction::<SaveFlag>::new();
    let FlagSetting { flag, rule, .. } = setting;
    let modes = [Mode::On, Mode::Off, Mode::Roles, Mode::Percentage, Mode::RolesPercentage].map(Mode::choice);
    let mode = Mode::of(&rule).choice().value;
    let percentage = rule.percentage().map(|share| share.to_string()).unwrap_or_default();
    let has = move |role: FlagRole| rule.roles().is_some_and(|roles| roles.contains(&role));
    view! {
        <FormDialog action title=flag.as_str() submit=t!(common.save) opened_by=&["flag"]>
            <Hidden name=field!(SaveFlag.flag) value=flag.as_str() />
            <SelectField name=field!(SaveFlag.mode) label=t!(flags.on_for) choices=modes value=mode autofocus=true />
            <Checkbox name=field!(SaveFlag.role_member) label=t!(flags.members) is_checked=has(FlagRole::Member) />
            <Checkbox name=field!(SaveFlag.role_admin) label=t!(flags.admins) is_checked=has(FlagRole::Admin) />
            <Checkbox name=field!(SaveFlag.role_owner) label=t!(flags.owners) is_checked=has(FlagRole::Owner) />
            <TextField
                name=field!(SaveFlag.percentage)
                label=t!(flags.percentage)
                hint=t!(flags.percentage_hint)
                value=percentage
            />
        </FormDialog>
    }
    .erased()
}
