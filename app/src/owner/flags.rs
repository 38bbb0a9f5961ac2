//! Feature flags.

use domain::link::Params;
use leptos::{prelude::*, server_fn::codec::Json};

use crate::{
    rpc::{Done, Failure},
    ui::sheet::{self, Sheet},
};
#[cfg(feature = "ssr")]
use {
    crate::{
        paths,
        ui::{
            Choice, Field, Input, Symbol, Tone,
            sheet::{Call, Command, FormSpec, Part, Row, Table},
        },
        visit,
    },
    domain::{
        Word,
        flags::{Flag, FlagRole, Rule, parse_percentage},
    },
    service::flags::FlagSetting,
};

pub fn page() -> AnyView {
    super::frame(|| sheet::view::<ListFlags>(&["flag"]))
}

#[server(prefix = "/fn", endpoint = "owner/flags/list", input = Json)]
async fn list_flags(params: Params) -> Result<Sheet, Failure> {
    let settings = visit::owner()?.flags().await?;
    Ok(Sheet {
        title: "Feature flags".to_owned(),
        intro: "A change takes effect on the next request. Anyone who lacks a feature gets a 404 from its pages and routes."
            .to_owned(),
        tables: vec![Table::new(&["Flag", "On for", ""], settings.iter().map(row).collect())],
        dialog: settings.iter().find(|setting| setting.flag.as_str() == params.get("flag")).map(dialog),
        ..Sheet::default()
    })
}

#[server(prefix = "/fn", endpoint = "owner/flags/save", input = Json)]
async fn save_flag(params: Params) -> Result<Done, Failure> {
    let owner = visit::owner()?;
    let roles = FlagRole::ALL.iter().copied().filter(|role| params.has(&format!("role_{role}"))).collect();
    let rule = match params.get("mode") {
        "roles" => Rule::Roles(roles),
        "percentage" => Rule::Percentage(parse_percentage(params.get("percentage"))?),
        "roles-percentage" => Rule::PercentageOfRoles(parse_percentage(params.get("percentage"))?, roles),
        mode => Rule::parse(mode).ok_or_else(|| domain::Error::invalid("mode", "Choose whom it is on for."))?,
    };
    owner.set_flag(Flag::parse_field("flag", params.get("flag"))?, &rule).await?;
    Ok(Done::afresh(paths::FLAGS))
}

#[cfg(feature = "ssr")]
fn row(setting: &FlagSetting) -> Row {
    let name = setting.flag.as_str();
    let description = match setting.flag {
        Flag::PromptLibrary => "The library, its admin pages and its API",
        Flag::OrgInvites => "Making invite links, and joining by one",
        Flag::PersonalCollections => "Favourites and personal collections",
        Flag::Mcp => "The MCP server at /mcp",
        Flag::TestRuns => "Running a prompt against the model endpoint",
    };
    let listed = |roles: &[FlagRole]| roles.iter().map(|role| format!("{role}s")).collect::<Vec<String>>().join(", ");
    let mut audience = vec![match (setting.overridden, &setting.rule) {
        (Some(true), _) | (None, Rule::On) => Part::Badge(Tone::Success, "Everyone".to_owned()),
        (Some(false), _) | (None, Rule::Off) => Part::Badge(Tone::Neutral, "Nobody".to_owned()),
        (None, Rule::Roles(roles)) => Part::Badge(Tone::Accent, listed(roles)),
        (None, Rule::PercentageOfRoles(share, roles)) => {
            Part::Badge(Tone::Accent, format!("{share}% of {}", listed(roles)))
        }
        (None, Rule::Percentage(share)) => Part::Badge(Tone::Accent, format!("{share}% of users")),
    }];
    audience.extend(
        setting
            .overridden
            .map(|_| Part::Detail(format!("Set by {}, which overrides this page", setting.flag.variable()))),
    );
    let edit = Part::icon(
        Symbol::Edit,
        "Edit",
        (name, name),
        Command::Open(Params::default().with("flag", name).url(paths::FLAGS)),
    );
    Row::new(vec![vec![Part::Code(name.to_owned()), Part::Detail(description.to_owned())], audience, vec![edit]])
}

#[cfg(feature = "ssr")]
fn dialog(setting: &FlagSetting) -> FormSpec {
    let mode = match setting.rule {
        Rule::On => "on",
        Rule::Off => "off",
        Rule::Roles(_) => "roles",
        Rule::Percentage(_) => "percentage",
        Rule::PercentageOfRoles(..) => "roles-percentage",
    };
    let modes = [
        ("on", "Everyone"),
        ("off", "Nobody"),
        ("roles", "Certain roles"),
        ("percentage", "A percentage of users"),
        ("roles-percentage", "A percentage of certain roles"),
    ];
    let mut fields =
        vec![Field::select("mode", "On for", modes.map(|(value, label)| Choice::new(value, label)).into()).value(mode)];
    for (role, label) in FlagRole::ALL.iter().zip(["Members", "Admins", "Owners"]) {
        fields.push(
            Field::new(Input::Checkbox, &format!("role_{role}"), label)
                .checked(setting.rule.roles().is_some_and(|roles| roles.contains(role))),
        );
    }
    let share = Field::new(Input::Text, "percentage", "Percentage").hint("The same people stay in as you raise it.");
    fields.push(share.value(&setting.rule.percentage().map(|share| share.to_string()).unwrap_or_default()));
    let call = Call::to::<SaveFlag>(Params::default().with("flag", setting.flag.as_str()));
    FormSpec::new(setting.flag.as_str(), call, fields, "Save", paths::FLAGS.to_owned())
}
