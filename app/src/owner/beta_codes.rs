//! The codes that new accounts need in beta mode.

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
            Field, Input, Symbol,
            sheet::{Call, Command, Control, FormSpec, Part, Row, Table, number, page_request},
        },
        visit,
    },
    domain::Email,
    service::beta_codes::BetaCode,
};

pub fn page() -> AnyView {
    super::frame(|| sheet::view::<ListBetaCodes>(&["page", "new"]))
}

#[server(prefix = "/fn", endpoint = "owner/codes/list", input = Json)]
async fn list_beta_codes(params: Params) -> Result<Sheet, Failure> {
    let page = visit::owner()?.beta_codes(&page_request(&params)).await?;
    let list = params.only(&["page"]);
    let new_code = list.clone().with("new", "code").url(paths::BETA_CODES);
    let table = Table::new(&["Code", "State", "Used by", "Made", ""], page.items.iter().map(row).collect()).or_empty(
        "No codes yet",
        "A code lets someone make an account with no invite.",
        Some(("Make the first code", new_code.clone())),
    );
    let fields = vec![
        Field::new(Input::Text, "description", "Description").hint("Optional. Whom it is for."),
        Field::new(Input::Text, "maxUses", "Number of uses").value("1"),
    ];
    let intro = match visit::current()?.service.policy().beta_mode {
        true => "Beta mode is on: a new account needs one of these codes, or an invite.",
        false => "Beta mode is off, so nobody is asked for a code. Start the server with BETA_MODE=true to turn it on.",
    };
    Ok(Sheet {
        title: "Beta codes".to_owned(),
        intro: intro.to_owned(),
        controls: vec![Control::add("New code", new_code)],
        tables: vec![table.paged(&page, &list, paths::BETA_CODES)],
        dialog: params.has("new").then(|| {
            FormSpec::new(
                "New beta code",
                Call::to::<AddBetaCode>(Params::default()),
                fields,
                "Create",
                list.url(paths::BETA_CODES),
            )
        }),
        ..Sheet::default()
    })
}

#[server(prefix = "/fn", endpoint = "owner/codes/create", input = Json)]
async fn add_beta_code(params: Params) -> Result<Done, Failure> {
    let code =
        visit::owner()?.add_beta_code(params.get("description"), number("maxUses", params.get("maxUses"))?).await?;
    Ok(Done::saying(format!("Created {}", code.code)).then(paths::BETA_CODES.to_owned()))
}

#[server(prefix = "/fn", endpoint = "owner/codes/switch", input = Json)]
async fn switch_beta_code(params: Params) -> Result<Done, Failure> {
    let code = visit::owner()?.switch_beta_code(params.get("code"), Some(params.get("on") == "true")).await?;
    Ok(Done::saying(if code.is_active { "Switched on" } else { "Switched off" }))
}

#[server(prefix = "/fn", endpoint = "owner/codes/delete", input = Json)]
async fn delete_beta_code(params: Params) -> Result<Done, Failure> {
    visit::owner()?.delete_beta_code(params.get("code")).await?;
    Ok(Done::saying("Deleted"))
}

#[cfg(feature = "ssr")]
fn row((code, users): &(BetaCode, Vec<Email>)) -> Row {
    let target = Params::default().with("code", &code.id.to_string());
    let delete =
        Command::ask::<DeleteBetaCode>(target.clone(), format!("Delete {}?", code.code), "Accounts made with it stay.");
    let users: Vec<&str> = users.iter().map(Email::as_str).collect();
    Row::new(vec![
        vec![Part::Code(code.code.clone()), Part::Detail(code.description.clone())],
        vec![Part::toggle(
            format!("On: {}", code.code),
            Call::to::<SwitchBetaCode>(target),
            code.is_active,
            ("Off", "On"),
        )],
        vec![Part::Muted(format!("{} of {}", code.uses, code.max_uses)), Part::Detail(users.join(", "))],
        vec![
            Part::Muted(code.created_at.date(Default::default())),
            Part::Detail(code.creator.as_ref().map(Email::to_string).unwrap_or_default()),
        ],
        vec![
            Part::button("Copy", Command::Copy(code.code.clone())),
            Part::icon(Symbol::Delete, "Delete", (code.id, &code.code), delete),
        ],
    ])
}
