//! A prompt's versions: comparing them, making one live, labels and trials.

#[cfg(feature = "ssr")]
mod compare;
#[cfg(feature = "ssr")]
mod describe;

use domain::link::Params;
use leptos::{prelude::*, server_fn::codec::Json};

use crate::{
    rpc::{Done, Failure},
    ui::sheet::{self, Sheet},
};
#[cfg(feature = "ssr")]
use {
    super::prompts::prompt,
    crate::{paths, ui::sheet::number, visit},
};

pub fn page() -> AnyView {
    super::frame(|| sheet::view::<LoadHistory>(&["org", "of", "from", "to", "language", "page", "dialog", "version"]))
}

#[server(prefix = "/fn", endpoint = "admin/history/list", input = Json)]
async fn load_history(params: Params) -> Result<Sheet, Failure> {
    Ok(describe::sheet(&visit::admin(&params)?, &params).await?)
}

#[server(prefix = "/fn", endpoint = "admin/history/activate", input = Json)]
pub async fn activate_version(params: Params) -> Result<Done, Failure> {
    let (admin, version) = (visit::admin(&params)?, version(&params)?);
    admin.activate_version(&prompt(&params), version).await?;
    Ok(Done::saying(format!("Version {version} is live")))
}

/// With no `version`, removes the label.
#[server(prefix = "/fn", endpoint = "admin/history/label", input = Json)]
async fn set_label(params: Params) -> Result<Done, Failure> {
    let version = number("version", params.get("version"))?;
    visit::admin(&params)?.set_label(&prompt(&params), params.get("label"), version).await?;
    Ok(back_to_history(if version.is_some() { "Label set" } else { "Label removed" }, &params))
}

#[server(prefix = "/fn", endpoint = "admin/history/start-trial", input = Json)]
async fn start_trial(params: Params) -> Result<Done, Failure> {
    let (admin, percentage) =
        (visit::admin(&params)?, number("percentage", params.get("percentage"))?.unwrap_or_default());
    admin.start_trial(&prompt(&params), version(&params)?, percentage).await?;
    Ok(back_to_history("Trial started. Follow it on the Usage page.", &params))
}

#[server(prefix = "/fn", endpoint = "admin/history/end-trial", input = Json)]
pub async fn end_trial(params: Params) -> Result<Done, Failure> {
    visit::admin(&params)?.end_trial(&prompt(&params)).await?;
    Ok(Done::saying("Trial ended. Everyone sees the live version."))
}

#[cfg(feature = "ssr")]
fn version(params: &Params) -> domain::Result<i64> {
    Ok(number("version", params.get("version"))?.unwrap_or_default())
}

#[cfg(feature = "ssr")]
fn back_to_history(message: &str, params: &Params) -> Done {
    Done::saying(message).then(params.only(&["org"]).with("of", params.get("prompt")).url(paths::HISTORY))
}
